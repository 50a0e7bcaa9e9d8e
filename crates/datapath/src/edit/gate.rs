//! The way of an edit's output to whoever writes it. It is held back while a change is in doubt.

use std::io::{self, Read, Seek, Write};
use std::sync::mpsc::{Receiver, Sender, channel};

use tempfile::SpooledTempFile;

use crate::{Error, Result};

/// Beyond this, output waits in a file that has no name, so that no ending leaves it behind.
const MOST_IN_MEMORY: usize = 1 << 20;

enum Portion {
    Text(Vec<u8>),
    Spooled(SpooledTempFile),
}

pub(crate) struct Gate {
    pub(super) is_closed: bool,
    waiting: Option<SpooledTempFile>,
    released: Sender<Portion>,
}

/// What has passed a gate.
pub(crate) struct Released {
    portions: Receiver<Portion>,
    spooled: Option<SpooledTempFile>,
}

fn spool_error(error: io::Error) -> Error {
    Error::from_output(io::Error::new(
        error.kind(),
        format!("it must wait in a temporary file: {error}"),
    ))
}

impl Gate {
    pub(crate) fn new() -> (Self, Released) {
        let (released, portions) = channel();
        (Self { is_closed: false, waiting: None, released }, Released { portions, spooled: None })
    }

    pub(crate) fn pass(&mut self, text: Vec<u8>) -> Result<()> {
        if self.is_closed {
            let waiting = self.waiting.get_or_insert_with(|| SpooledTempFile::new(MOST_IN_MEMORY));
            return waiting.write_all(&text).map_err(spool_error);
        }
        // Without a receiver the edit is being dropped.
        if let Some(mut waiting) = self.waiting.take() {
            waiting.rewind().map_err(spool_error)?;
            _ = self.released.send(Portion::Spooled(waiting));
        }
        _ = self.released.send(Portion::Text(text));
        Ok(())
    }
}

impl Released {
    /// The next portion, if there is one at the moment.
    pub(crate) fn next(&mut self) -> Result<Option<Vec<u8>>> {
        loop {
            if let Some(spooled) = &mut self.spooled {
                let mut text = Vec::new();
                if spooled
                    .take(MOST_IN_MEMORY as u64 / 4)
                    .read_to_end(&mut text)
                    .map_err(spool_error)?
                    > 0
                {
                    return Ok(Some(text));
                }
            }
            self.spooled = match self.portions.try_recv() {
                Ok(Portion::Text(text)) => return Ok(Some(text)),
                Ok(Portion::Spooled(spooled)) => Some(spooled),
                Err(_) => return Ok(None),
            };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_keeps_its_kind() {
        let (folder, (mut gate, _released)) = (tempfile::tempdir().unwrap(), Gate::new());
        gate.is_closed = true;
        gate.waiting = Some(SpooledTempFile::new_in(4, folder.path().join("missing")));
        gate.pass(b"fits".into()).unwrap();
        let error = gate.pass(b"needs the file".into()).unwrap_err();
        assert_eq!(error.io_error().map(io::Error::kind), Some(io::ErrorKind::NotFound));
        assert!(error.to_string().contains("it must wait in a temporary file: "), "{error}");
    }
}
