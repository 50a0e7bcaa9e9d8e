//! Encoding text into a buffer.

use super::single_byte::Table;
use crate::encoding::Kind;
#[cfg(feature = "legacy")]
use crate::extra::{Extra, euc_tw};
use crate::unicode::{ByteOrder, Wide};
use crate::{EncodeError, Encoding};

/// With this much room, an encoder can write its next character and any escape before it.
#[cfg(feature = "legacy")]
const SHIFT_ROOM: usize = 16;

pub(super) struct Encoder {
    pub(super) encoding: Encoding,
    method: Method,
}

enum Method {
    /// UTF-8 is its own output.
    Transparent,
    Wide(Wide),
    SingleByte(Box<Table>),
    #[cfg(feature = "legacy")]
    MultiByte(encoding_rs::Encoder),
    #[cfg(feature = "legacy")]
    EucTw,
    Refused(EncodeError),
}

impl Encoder {
    /// `None` stands for a binary verdict.
    pub(super) fn new(encoding: Option<Encoding>) -> Self {
        let Some(encoding) = encoding else {
            return Self {
                encoding: Encoding::UTF_8,
                method: Method::Refused(EncodeError::Binary),
            };
        };
        let method = match (encoding.single_bytes(), encoding.0) {
            (Some(characters), _) => Method::SingleByte(Table::new(characters)),
            (_, Kind::Utf8) => Method::Transparent,
            (_, Kind::Wide(wide)) => Method::Wide(wide),
            #[cfg(feature = "legacy")]
            (_, Kind::Whatwg(whatwg)) => Method::MultiByte(whatwg.new_encoder()),
            #[cfg(feature = "legacy")]
            (_, Kind::Extra(Extra::EucTw)) => Method::EucTw,
            _ => Method::Refused(EncodeError::Unsupported { encoding }),
        };
        Self { encoding, method }
    }

    pub(super) fn can_write(&self) -> bool {
        !matches!(self.method, Method::Refused(_))
    }

    /// Ends any shift state.
    #[cfg_attr(not(feature = "legacy"), expect(unused_variables, clippy::ptr_arg))]
    pub(super) fn finish(&mut self, output: &mut Vec<u8>) {
        #[cfg(feature = "legacy")]
        if let Method::MultiByte(encoder) = &mut self.method {
            output.reserve(SHIFT_ROOM);
            _ = encoder.encode_from_utf8_to_vec_without_replacement("", output, true);
        }
    }

    /// Appends `text` up to the first character that the encoding cannot hold, and returns the
    /// length of that much text.
    pub(super) fn encode(&mut self, text: &str, output: &mut Vec<u8>) -> usize {
        use ByteOrder::{Big, Little};
        let code_points = text.chars().map(u32::from);
        match &mut self.method {
            Method::Refused(_) => return 0,
            Method::SingleByte(table) => return table.encode(text, output),
            #[cfg(feature = "legacy")]
            Method::MultiByte(encoder) => return encode_multi_byte(encoder, text, output),
            #[cfg(feature = "legacy")]
            Method::EucTw => return euc_tw::encode(text, output),
            Method::Transparent => output.extend_from_slice(text.as_bytes()),
            Method::Wide(Wide::Utf16(Little)) => {
                append(text.encode_utf16().map(u16::to_le_bytes), output)
            }
            Method::Wide(Wide::Utf16(Big)) => {
                append(text.encode_utf16().map(u16::to_be_bytes), output)
            }
            Method::Wide(Wide::Utf32(Little)) => append(code_points.map(u32::to_le_bytes), output),
            Method::Wide(Wide::Utf32(Big)) => append(code_points.map(u32::to_be_bytes), output),
        }
        text.len()
    }

    /// Why `character`, which is at `offset` in the text, was not encoded.
    pub(super) fn refusal(&self, character: char, offset: u64) -> EncodeError {
        let encoding = self.encoding;
        match self.method {
            Method::Refused(error) => error,
            _ => EncodeError::Unmappable { encoding, character, offset },
        }
    }
}

fn append<const LEN: usize>(units: impl Iterator<Item = [u8; LEN]>, output: &mut Vec<u8>) {
    units.for_each(|unit| output.extend_from_slice(&unit));
}

#[cfg(feature = "legacy")]
fn encode_multi_byte(
    encoder: &mut encoding_rs::Encoder,
    text: &str,
    output: &mut Vec<u8>,
) -> usize {
    use encoding_rs::EncoderResult::Unmappable;
    // In short pieces, so that text full of unmappable characters is not searched again and again.
    const PIECE: usize = 128;
    let mut bytes = [0; 2 * PIECE + SHIFT_ROOM];
    let (encoding, mut total) = (encoder.encoding(), 0);
    loop {
        let piece = &text[total..text.floor_char_boundary(total + PIECE)];
        let piece = &piece[..piece.find(|c| is_substituted(encoding, c)).unwrap_or(piece.len())];
        let (result, read, written) =
            encoder.encode_from_utf8_without_replacement(piece, &mut bytes, false);
        output.extend_from_slice(&bytes[..written]);
        total += read;
        match result {
            Unmappable(_) => return text.floor_char_boundary(total - 1),
            _ if piece.is_empty() => return total,
            _ => {}
        }
    }
}

/// Whether the WHATWG encoder would write a look-alike, which reads back as another character.
#[cfg(feature = "legacy")]
fn is_substituted(encoding: &'static encoding_rs::Encoding, character: char) -> bool {
    use encoding_rs::{EUC_JP, GB18030, GBK, ISO_2022_JP, SHIFT_JIS};
    match u32::from(character) {
        0xA5 | 0x203E => [SHIFT_JIS, EUC_JP].contains(&encoding),
        0x2212 => [SHIFT_JIS, EUC_JP, ISO_2022_JP].contains(&encoding),
        0xFF61..=0xFF9F => encoding == ISO_2022_JP,
        0xE78D..=0xE796 | 0xE81E | 0xE826 | 0xE82B | 0xE82C | 0xE832 | 0xE843 | 0xE854 | 0xE864 => {
            [GBK, GB18030].contains(&encoding)
        }
        _ => false,
    }
}
