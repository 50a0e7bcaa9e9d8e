//! Encoding text into a buffer.

use crate::Encoding;
use crate::encoding::Kind;
use crate::unicode::{ByteOrder, Wide};

pub(super) struct Encoder {
    pub(super) encoding: Encoding,
    #[cfg(feature = "legacy")]
    legacy: Option<encoding_rs::Encoder>,
}

impl Encoder {
    pub(super) fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            #[cfg(feature = "legacy")]
            legacy: match encoding.0 {
                Kind::Legacy(legacy) => Some(legacy.new_encoder()),
                _ => None,
            },
        }
    }

    /// Appends `text` up to the first character that the encoding cannot hold, and returns the
    /// length of that much text. `last` ends any shift state.
    #[cfg_attr(not(feature = "legacy"), expect(unused_variables))]
    pub(super) fn encode(&mut self, text: &str, output: &mut Vec<u8>, last: bool) -> usize {
        use ByteOrder::{Big, Little};
        let code_points = text.chars().map(u32::from);
        match self.encoding.0 {
            Kind::Ascii => return encode_single_bytes(&[], text, output),
            Kind::Western(western) => {
                return encode_single_bytes(western.upper_half(), text, output);
            }
            #[cfg(feature = "legacy")]
            Kind::Legacy(_) => {
                return self.legacy.as_mut().map_or(0, |e| encode_legacy(e, text, output, last));
            }
            Kind::Utf8 => output.extend_from_slice(text.as_bytes()),
            Kind::Wide(Wide::Utf16(Little)) => {
                append(text.encode_utf16().map(u16::to_le_bytes), output)
            }
            Kind::Wide(Wide::Utf16(Big)) => {
                append(text.encode_utf16().map(u16::to_be_bytes), output)
            }
            Kind::Wide(Wide::Utf32(Little)) => append(code_points.map(u32::to_le_bytes), output),
            Kind::Wide(Wide::Utf32(Big)) => append(code_points.map(u32::to_be_bytes), output),
        }
        text.len()
    }
}

fn append<const LEN: usize>(units: impl Iterator<Item = [u8; LEN]>, output: &mut Vec<u8>) {
    units.for_each(|unit| output.extend_from_slice(&unit));
}

fn encode_single_bytes(upper_half: &[char], text: &str, output: &mut Vec<u8>) -> usize {
    for (at, character) in text.char_indices() {
        let is_at = |byte: &u8| upper_half.get(usize::from(byte & 0x7F)) == Some(&character);
        let same_value = u8::try_from(character).ok().filter(|byte| byte.is_ascii() || is_at(byte));
        match same_value.or_else(|| (0x80..=0xFF).find(is_at)) {
            Some(byte) => output.push(byte),
            None => return at,
        }
    }
    text.len()
}

#[cfg(feature = "legacy")]
fn encode_legacy(
    encoder: &mut encoding_rs::Encoder,
    text: &str,
    output: &mut Vec<u8>,
    last: bool,
) -> usize {
    use encoding_rs::EncoderResult::{InputEmpty, OutputFull, Unmappable};
    let encoding = encoder.encoding();
    let text = &text[..text.find(|c| is_substituted(encoding, c)).unwrap_or(text.len())];
    let mut total = 0;
    loop {
        output.reserve(text.len() - total + 16);
        let (result, read) =
            encoder.encode_from_utf8_to_vec_without_replacement(&text[total..], output, last);
        total += read;
        match result {
            InputEmpty => return total,
            OutputFull => {}
            Unmappable(_) => return text.floor_char_boundary(total - 1),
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
