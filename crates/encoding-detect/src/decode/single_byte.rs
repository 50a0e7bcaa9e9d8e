//! Decoding any single-byte encoding by table.

use crate::Encoding;

pub(super) struct Table {
    /// For each byte, up to three bytes of UTF-8 and then their number, which is 0 if it is
    /// unassigned.
    entries: [[u8; 4]; 256],
    extends_ascii: bool,
}

impl Table {
    pub(super) fn new(encoding: Encoding) -> Option<Box<Self>> {
        let entries = encoding.single_bytes()?.map(|character| {
            let mut entry = [0; 4];
            entry[3] = character.map_or(0, |c| c.encode_utf8(&mut entry).len() as u8);
            entry
        });
        Some(Box::new(Self { entries, extends_ascii: encoding.extends_ascii() }))
    }

    pub(super) fn is_assigned(&self, byte: u8) -> bool {
        self.entries[usize::from(byte)][3] != 0
    }

    /// Decodes until a byte is unassigned or fewer than four bytes of `output` are left, and
    /// returns the bytes read and written.
    pub(super) fn decode(&self, input: &[u8], output: &mut [u8]) -> (usize, usize) {
        const BLOCK: usize = 16;
        let (mut read, mut written) = (0, 0);
        while let Some(block) = input[read..].first_chunk::<BLOCK>()
            && let Some(target) = output[written..].first_chunk_mut::<{ 4 * BLOCK }>()
        {
            let is_ascii = u128::from_ne_bytes(*block) & u128::from_ne_bytes([0x80; BLOCK]) == 0;
            if is_ascii && self.extends_ascii {
                target[..BLOCK].copy_from_slice(block);
                written += BLOCK;
            } else {
                // No branch depends on the text, in which ASCII comes and goes unpredictably.
                let (mut len, mut unassigned) = (0, false);
                for half in block.as_chunks::<8>().0 {
                    // All loads come first, so that none waits for the address of a store.
                    for entry in
                        half.map(|byte| u32::from_le_bytes(self.entries[usize::from(byte)]))
                    {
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
        while let Some(entry @ [.., 1..=3]) =
            input.get(read).map(|&byte| self.entries[usize::from(byte)])
            && let Some(target) = output[written..].first_chunk_mut()
        {
            *target = entry;
            (read, written) = (read + 1, written + usize::from(entry[3]));
        }
        (read, written)
    }
}
