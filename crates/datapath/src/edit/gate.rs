//! Keeps an edit's output back while a change in it is in doubt.

use std::io::{self, Seek, Write};

use tempfile::SpooledTempFile;

/// Beyond this, output waits in a file that has no name, so that no ending leaves it behind.
const MOST_IN_MEMORY: usize = 1 << 20;

pub(super) struct Gate<'o> {
    pub(super) is_closed: bool,
    waiting: Option<SpooledTempFile>,
    out: &'o mut dyn Write,
}

impl<'o> Gate<'o> {
    pub(super) fn new(out: &'o mut dyn Write) -> Self {
        Self { is_closed: false, waiting: None, out }
    }

    fn release(&mut self) -> io::Result<()> {
        let Some(mut waiting) = self.waiting.take() else { return Ok(()) };
        waiting.rewind().and_then(|()| io::copy(&mut waiting, self.out)).map(drop)
    }
}

impl Write for Gate<'_> {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        if !self.is_closed {
            return self.release().and_then(|()| self.out.write(text));
        }
        let waiting = self.waiting.get_or_insert_with(|| SpooledTempFile::new(MOST_IN_MEMORY));
        waiting.write(text).map_err(|error| {
            io::Error::new(error.kind(), format!("it must wait in a temporary file: {error}"))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_closed { Ok(()) } else { self.release().and_then(|()| self.out.flush()) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_its_kind() {
        let (folder, mut full) = (tempfile::tempdir().unwrap(), &mut [0; 0][..]);
        let mut gate = Gate::new(&mut full);
        gate.is_closed = true;
        gate.waiting = Some(SpooledTempFile::new_in(4, folder.path().join("missing")));
        gate.write_all(b"fits").unwrap();
        let error = gate.write_all(b"needs the file").unwrap_err();
        assert_eq!(error.kind(), io::ErrorKind::NotFound);
        assert!(error.to_string().starts_with("it must wait in a temporary file: "), "{error}");

        gate.is_closed = false;
        assert_eq!(gate.flush().unwrap_err().kind(), io::ErrorKind::WriteZero);
    }
}
