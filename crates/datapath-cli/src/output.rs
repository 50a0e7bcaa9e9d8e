//! Standard output: the file behind it, and what a terminal may be sent.

use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::sync::LazyLock;

use same_file::Handle;

use crate::file_kind::regular_size;
use crate::terminal;

static FILE: LazyLock<Option<Handle>> = LazyLock::new(|| {
    Handle::stdout().ok().filter(|handle| regular_size(handle.as_file()).is_some())
});

/// The regular file that standard output goes to, if it does. No command may read that.
pub fn file() -> Option<&'static Handle> {
    FILE.as_ref()
}

/// Standard output for any text that comes from a document.
pub fn text() -> Box<dyn Write + Send> {
    if io::stdout().is_terminal() {
        Box::new(Escaping { out: io::stdout(), undecided: Vec::new() })
    } else {
        Box::new(io::stdout())
    }
}

/// Standard output without the standard library's buffer, which would cut each write at a line end.
pub fn binary() -> io::Result<File> {
    #[cfg(not(windows))]
    let handle = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    #[cfg(windows)]
    let handle = std::os::windows::io::AsHandle::as_handle(&io::stdout()).try_clone_to_owned();
    handle.map(File::from)
}

/// As [`text`], for values in a [`datapath::Style`], which does the escaping itself where it colours.
pub fn values() -> Box<dyn Write + Send> {
    if terminal::has_color() { Box::new(io::stdout()) } else { text() }
}

/// Escapes all control characters but tabs and line ends.
struct Escaping<W: Write> {
    out: W,
    /// A carriage return or the start of a character, at the end of the last write.
    undecided: Vec<u8>,
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MOST: usize = 64 << 10;
        let bytes = &bytes[..bytes.len().min(MOST)];
        self.undecided.extend_from_slice(bytes);
        let open = match self.undecided.utf8_chunks().last().map(|chunk| chunk.invalid()) {
            Some([]) | None => usize::from(self.undecided.ends_with(b"\r")),
            Some(start) => start.len(),
        };
        let decided = self.undecided.drain(..self.undecided.len() - open);
        self.out.write_all(&escaped(decided.as_slice())).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl<W: Write> Drop for Escaping<W> {
    fn drop(&mut self) {
        // A terminal that has gone needs no more.
        drop(self.out.write_all(&escaped(&self.undecided)).and_then(|()| self.out.flush()));
    }
}

fn escaped(bytes: &[u8]) -> Vec<u8> {
    let mut shown = Vec::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        let text = chunk.valid();
        for (at, c) in text.char_indices() {
            let is_layout = matches!(c, '\t' | '\n') || text[at..].starts_with("\r\n");
            if terminal::steers(c) && !is_layout {
                shown.extend(terminal::visible(c.encode_utf8(&mut [0; 4])).bytes());
            } else {
                shown.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            }
        }
        // An edit keeps a legacy encoding, in which one byte can be a control too.
        for &byte in chunk.invalid() {
            // A Windows console takes nothing but UTF-8.
            if byte < 0xA0 || cfg!(windows) {
                shown.extend(byte.escape_ascii());
            } else {
                shown.push(byte);
            }
        }
    }
    shown
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_terminal_gets_no_control_character_wherever_the_writes_end() {
        let text = ["a\tb\n\u{1b}[2J\u{9b}å€\u{202e}\r\n\rx".as_bytes(), b"\x9b\xe5\r"].concat();
        let start = "a\tb\n\\u001b[2J\\u009bå€\\u202e\r\n\\u000dx".as_bytes();
        let legacy: &[u8] = if cfg!(windows) { b"\\xe5" } else { b"\xe5" };
        for length in 1..=text.len() {
            let mut shown = Vec::new();
            let mut out = Escaping { out: &mut shown, undecided: Vec::new() };
            for piece in text.chunks(length) {
                out.write_all(piece).and_then(|()| out.flush()).unwrap();
            }
            drop(out);
            assert_eq!(shown, [start, b"\\x9b", legacy, b"\\u000d"].concat());
        }
    }
}
