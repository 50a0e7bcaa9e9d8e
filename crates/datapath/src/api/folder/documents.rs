//! Tells which files hold documents.

use std::io::{self, Write};
use std::path::Path;

use crate::{Document, Encoding, ErrorKind, Format, ReadOptions, Result};

/// Whether the file has the name of a document, or is a log of objects. A log that cannot be read
/// counts, so that its error is seen.
pub(super) fn is_document(path: &Path) -> bool {
    match &*Format::extension(path) {
        "json" | "jsonc" | "jsonl" | "ndjson" | "geojson" | "xml" => true,
        "log" => first_byte(path).map_or(true, |first| first == Some(b'{')),
        _ => Format::of_path(path).is_converted() && Format::of_path(path).is_built(),
    }
}

/// The first byte of the file's text that is not blank.
fn first_byte(path: &Path) -> Result<Option<u8>> {
    let read = |options: ReadOptions| {
        let mut first = FirstByte(None);
        let copied = Document::open(path)?.with_options(options.lossy(true)).copy_text(&mut first);
        if first.0.is_some() { Ok(first.0) } else { copied.map(|()| None) }
    };
    match read(ReadOptions::new()) {
        // A crash, or a rotation that truncates, leaves zeros in a log.
        Err(error) if error.kind() == ErrorKind::BinaryInput => {
            read(ReadOptions::new().encoding(Encoding::UTF_8))
        }
        first => first,
    }
}

/// Fails once it has its byte, so that no more is read.
struct FirstByte(Option<u8>);

impl Write for FirstByte {
    fn write(&mut self, text: &[u8]) -> io::Result<usize> {
        self.0 = text.iter().copied().find(|byte| !b" \t\r\n\0\x1e".contains(byte));
        if self.0.is_some() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(text.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
