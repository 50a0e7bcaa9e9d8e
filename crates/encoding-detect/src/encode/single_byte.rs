//! Encoding into any single-byte encoding by table.

pub(super) struct Table {
    /// The byte of each character below U+0100.
    low: [Option<u8>; 256],
    /// The other characters, in order.
    high: Vec<(char, u8)>,
}

impl Table {
    pub(super) fn new(characters: [Option<char>; 256]) -> Box<Self> {
        let mut table = Box::new(Self { low: [None; 256], high: Vec::new() });
        for (byte, character) in (0..=0xFF).zip(characters) {
            match character {
                Some(low @ ..='\u{FF}') => table.low[low as usize] = Some(byte),
                Some(high) => table.high.push((high, byte)),
                None => {}
            }
        }
        table.high.sort_unstable();
        table
    }

    /// Appends `text` up to the first character that has no byte, and returns the length of that
    /// much text.
    pub(super) fn encode(&self, text: &str, output: &mut Vec<u8>) -> usize {
        for (at, character) in text.char_indices() {
            let byte = self.low.get(character as usize).copied().unwrap_or_else(|| {
                let found = self.high.binary_search_by_key(&character, |&(known, _)| known);
                found.ok().map(|place| self.high[place].1)
            });
            match byte {
                Some(byte) => output.push(byte),
                None => return at,
            }
        }
        text.len()
    }
}
