//! Tells which files hold documents.

use std::io::{self, Write};
use std::path::Path;
use std::sync::LazyLock;

use regex::bytes::Regex;

use crate::{Document, Encoding, ErrorKind, ReadOptions, Result};

static ENDING: LazyLock<Regex> = LazyLock::new(|| {
    const FORMAT: &str = r"\.(?:json|jsonc|jsonl|ndjson|geojson|xml|(log))";
    const PACKING: &str = r"(?:\.(?:gz|zst|bz2|xz))?";
    const ROTATION: &str = r"(?:[._-][0-9][0-9._:+TZ-]*)?";
    Regex::new(&format!("(?i-u){FORMAT}{PACKING}{ROTATION}{PACKING}$")).expect("it is valid")
});

/// Whether the file has the name of a document, or is a log of objects. A log that cannot be read
/// counts, so that its error is seen.
pub(super) fn is_document(path: &Path) -> bool {
    let name = path.file_name().unwrap_or_default().as_encoded_bytes();
    ENDING.captures(name).is_some_and(|ending| {
        ending.get(1).is_none() || first_byte(path).map_or(true, |first| first == Some(b'{'))
    })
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
