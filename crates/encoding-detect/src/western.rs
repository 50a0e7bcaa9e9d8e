//! The three single-byte encodings that need no feature.

/// ISO-8859-1 and the two encodings that replace some of its characters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Western {
    Latin1,
    Latin9,
    Windows1252,
}

#[cfg(feature = "std")]
impl Western {
    /// The characters of the bytes `80` to `FF`.
    pub(crate) const fn upper_half(self) -> &'static [char; 128] {
        match self {
            Self::Latin1 => &const { latin1_with(0x80, &[]) },
            Self::Latin9 => &const { latin1_with(0xA4, &LATIN9_FROM_A4) },
            Self::Windows1252 => &const { latin1_with(0x80, &WINDOWS_FROM_80) },
        }
    }
}

#[cfg(feature = "std")]
const LATIN9_FROM_A4: [char; 27] = [
    '€', '¥', 'Š', '§', 'š', '©', 'ª', '«', '¬', '\u{AD}', '®', '¯', '°', '±', '²', '³', 'Ž', 'µ',
    '¶', '·', 'ž', '¹', 'º', '»', 'Œ', 'œ', 'Ÿ',
];

#[cfg(feature = "std")]
const WINDOWS_FROM_80: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8D}', 'Ž', '\u{8F}',
    '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9D}', 'ž', 'Ÿ',
];

#[cfg(feature = "std")]
const fn latin1_with(first: u8, replacements: &[char]) -> [char; 128] {
    let mut half = ['\0'; 128];
    let mut index = 0;
    while index < half.len() {
        let byte = 0x80 + index as u8;
        let replaced = byte >= first && ((byte - first) as usize) < replacements.len();
        half[index] = if replaced { replacements[(byte - first) as usize] } else { byte as char };
        index += 1;
    }
    half
}
