//! Decoding any single-byte encoding by table.

use std::array;

use crate::Encoding;
use crate::encoding::Kind;

/// For each byte, up to three bytes of UTF-8 and then their number, which is 0 if it is unassigned.
pub(super) struct Table([[u8; 4]; 256]);

impl Table {
    pub(super) fn new(encoding: Encoding) -> Option<Box<Self>> {
        match encoding.0 {
            Kind::Western(western) => {
                Some(Self::with(|byte| Some(western.upper_half()[usize::from(byte - 0x80)])))
            }
            #[cfg(feature = "legacy")]
            Kind::Legacy(legacy) if legacy.is_single_byte() => Some(Self::with(|byte| {
                legacy.decode_without_bom_handling_and_without_replacement(&[byte])?.chars().next()
            })),
            _ => None,
        }
    }

    fn with(non_ascii: impl Fn(u8) -> Option<char>) -> Box<Self> {
        Box::new(Self(array::from_fn(|byte| {
            let (byte, mut entry) = (byte as u8, [0; 4]);
            let character = if byte.is_ascii() { Some(byte.into()) } else { non_ascii(byte) };
            entry[3] = character.map_or(0, |c| c.encode_utf8(&mut entry).len() as u8);
            entry
        })))
    }

    pub(super) fn is_assigned(&self, byte: u8) -> bool {
        self.0[usize::from(byte)][3] != 0
    }

    /// Decodes until a byte is unassigned or fewer than four bytes of `output` are left, and
    /// returns the bytes read and written.
    pub(super) fn decode(&self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        const BLOCK: usize = 16;
        let (mut read, mut written) = (0, 0);
        while let Some(block) = input[read..].first_chunk::<BLOCK>()
            && let Some(target) = output[written..].first_chunk_mut::<{ 4 * BLOCK }>()
        {
            if u128::from_ne_bytes(*block) & u128::from_ne_bytes([0x80; BLOCK]) == 0 {
                target[..BLOCK].copy_from_slice(block);
                written += BLOCK;
            } else {
                // No branch depends on the text, in which ASCII comes and goes unpredictably.
                let (mut len, mut unassigned) = (0, false);
                for half in block.as_chunks::<8>().0 {
                    // All loads come first, so that none waits for the address of a store.
                    for entry in half.map(|byte| u32::from_le_bytes(self.0[usize::from(byte)])) {
                        target[len..len + 4].copy_from_slice(&entry.to_le_bytes());
                        len += (entry >> 24 & 3) as usize;
                        unassigned |= entry >> 24 == 0;
                    }
                }
                if unassigned {
                    break;
                }
                written += len;
            }
            read += BLOCK;
        }
        while let Some(entry @ [.., 1..=3]) = input.get(read).map(|&byte| self.0[usize::from(byte)])
            && let Some(target) = output[written..].first_chunk_mut()
        {
            *target = entry;
            (read, written) = (read + 1, written + usize::from(entry[3]));
        }
        (read, written)
    }
}
