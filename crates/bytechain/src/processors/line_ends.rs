use crate::{BoxError, Metadata, Processor, StageBuffer};

/// Makes every line end the same. `\r\n`, a lone `\n` and a lone `\r` each count as one.
///
/// It holds nothing back, so an interactive stream is not delayed. The text must be in an encoding
/// where those bytes mean nothing else, such as UTF-8 but not UTF-16.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::LineEnds;
///
/// assert_eq!(Pipeline::new().stage(LineEnds::lf()).apply(b"a\r\nb\rc\n")?, b"a\nb\nc\n");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct LineEnds {
    ending: &'static [u8],
    /// The last byte was a `\r`, whose line end has been written.
    after_return: bool,
}

impl LineEnds {
    /// Ends lines with `\n`.
    pub fn lf() -> Self {
        Self { ending: b"\n", after_return: false }
    }

    /// Ends lines with `\r\n`.
    pub fn crlf() -> Self {
        Self { ending: b"\r\n", after_return: false }
    }

    /// Where the next line end that may need an edit begins.
    fn find(&self, bytes: &[u8]) -> Option<usize> {
        match self.ending {
            b"\n" => memchr::memchr(b'\r', bytes),
            _ => memchr::memchr2(b'\r', b'\n', bytes),
        }
    }
}

impl Processor for LineEnds {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        _: bool,
    ) -> Result<(), BoxError> {
        let bytes = buffer.as_slice();
        if self.after_return && bytes.starts_with(b"\n") {
            buffer.remove(1)?;
        }
        self.after_return = bytes.ends_with(b"\r");
        while let Some(at) = self.find(buffer.as_slice()) {
            buffer.skip(at)?;
            match (buffer.as_slice().starts_with(b"\r\n"), self.ending) {
                (true, b"\n") => buffer.remove(1)?,
                (true, _) => _ = buffer.skip(2)?,
                (false, ending) => {
                    buffer.remove(1)?;
                    buffer.insert(ending)?;
                }
            }
        }
        buffer.skip_all();
        Ok(())
    }

    fn lookahead(&self) -> usize {
        0
    }
}
