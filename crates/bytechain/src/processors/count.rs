use crate::{BoxError, Key, Metadata, Processor, StageBuffer};

/// Counts the bytes or lines that pass, and keeps the count so far in the metadata.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::Count;
///
/// let mut pipeline = Pipeline::new().stage(Count::bytes()).stage(Count::lines());
/// pipeline.apply(b"one\ntwo")?;
/// assert_eq!(pipeline.metadata().get(Count::BYTES), Some(&7));
/// assert_eq!(pipeline.metadata().get(Count::LINES), Some(&2));
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Count {
    key: Key<'static, u64>,
    counts_lines: bool,
    line_feeds: u64,
    in_line: bool,
}

impl Count {
    /// Where [`bytes`](Self::bytes) records: `"bytes"`.
    pub const BYTES: Key<'static, u64> = Key::new("bytes");

    /// Where [`lines`](Self::lines) records: `"lines"`.
    pub const LINES: Key<'static, u64> = Key::new("lines");

    /// Counts bytes.
    pub fn bytes() -> Self {
        Self { key: Self::BYTES, counts_lines: false, line_feeds: 0, in_line: false }
    }

    /// Counts lines: each `\n`, and a last line that lacks one.
    pub fn lines() -> Self {
        Self { key: Self::LINES, counts_lines: true, ..Self::bytes() }
    }

    /// Records under another key, so that one pipeline can count before and after an edit.
    #[must_use]
    pub fn with_key(self, key: Key<'static, u64>) -> Self {
        Self { key, ..self }
    }
}

impl Processor for Count {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let bytes = buffer.as_slice();
        buffer.skip_all();
        let mut count = buffer.position();
        if self.counts_lines {
            self.line_feeds += memchr::memchr_iter(b'\n', bytes).count() as u64;
            self.in_line = bytes.last().map_or(self.in_line, |&last| last != b'\n');
            count = self.line_feeds + u64::from(eos && self.in_line);
        }
        metadata.set(self.key, count);
        Ok(())
    }

    fn lookahead(&self) -> usize {
        0
    }
}
