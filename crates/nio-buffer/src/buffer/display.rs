//! Text forms of a buffer.

use core::fmt::{self, Display, Write};

use crate::element::sealed::Class;
use crate::{Buffer, ByteBuffer, Element, Error, Storage};

impl<T: Element, S: Storage> fmt::Debug for Buffer<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(T::BUFFER_NAME)
            .field("mark", &self.marked_position())
            .field("position", &self.position())
            .field("limit", &self.limit())
            .field("capacity", &self.capacity())
            .field("order", &self.order)
            .field("read_only", &self.is_read_only())
            .field("direct", &self.is_direct())
            .finish_non_exhaustive()
    }
}

/// Java's `toString`: the cursor, as in `ByteBuffer[pos=1 lim=5 cap=8]`. A char buffer shows its
/// remaining text instead, with U+FFFD for an unpaired surrogate, unless it was freed.
impl<T: Element, S: Storage> Display for Buffer<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if T::CLASS == Class::Char
            && let Ok(units) = self.iter()
        {
            let mut text = char::decode_utf16(units.map(bytemuck::cast))
                .map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER));
            return match (f.width(), f.precision()) {
                (None, None) => text.try_for_each(|character| f.write_char(character)),
                _ => f.pad(&alloc::string::String::from_iter(text)),
            };
        }
        let (position, limit, capacity) = (self.position(), self.limit(), self.capacity());
        f.pad(&alloc::format!("{}[pos={position} lim={limit} cap={capacity}]", T::BUFFER_NAME))
    }
}

impl<S: Storage> ByteBuffer<S> {
    /// Shows the remaining bytes, 16 to a line, after the index of each line's first.
    ///
    /// ```
    /// let buffer = nio_buffer::ByteBuffer::wrap(b"Hello, world!\r\n\0");
    /// assert_eq!(
    ///     buffer.hex_dump()?.to_string(),
    ///     "00000000  48 65 6c 6c 6f 2c 20 77  6f 72 6c 64 21 0d 0a 00  |Hello, world!...|\n",
    /// );
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn hex_dump(&self) -> Result<impl Display + '_, Error> {
        let bytes = self.iter()?;
        Ok(fmt::from_fn(move |f| {
            let mut bytes = bytes.clone();
            for index in (self.position()..self.limit()).step_by(LINE) {
                write_line(f, index, core::array::from_fn(|_| bytes.next()))?;
            }
            Ok(())
        }))
    }
}

const LINE: usize = 16;

fn write_line(f: &mut fmt::Formatter<'_>, index: usize, line: [Option<u8>; LINE]) -> fmt::Result {
    write!(f, "{index:08x}")?;
    for (column, byte) in line.iter().enumerate() {
        f.write_str(if column % 8 == 0 { "  " } else { " " })?;
        match byte {
            Some(byte) => write!(f, "{byte:02x}")?,
            None => f.write_str("  ")?,
        }
    }
    f.write_str("  |")?;
    for byte in line.into_iter().flatten() {
        f.write_char(if matches!(byte, b' '..=b'~') { byte.into() } else { '.' })?;
    }
    f.write_str("|\n")
}
