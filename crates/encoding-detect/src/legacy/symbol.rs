//! What one character costs beside another: spelling, case and punctuation.

use super::model::{BOUNDARY, FOREIGN, Language};

/// Real documents have a bad byte here and there, and are still in their encoding.
pub(super) const MALFORMED: f32 = 60.0;
/// Naming one letter from outside the alphabet.
const FOREIGN_LETTER: f32 = 5.0;
/// A letter of another script, or one that touches such a letter.
const MIXED_SCRIPTS: f32 = 9.0;
/// A symbol that touches a letter on a side where it does not belong.
const MISPLACED_SYMBOL: f32 = 6.0;

/// The cost of saying which ASCII character other than a letter stands beside non-ASCII text.
pub(super) fn boundary_cost(character: char) -> f32 {
    match character {
        ' ' => 0.5,
        '\n' | '\r' | '.' | ',' => 3.0,
        '@' | '[' | '\\' | ']' | '^' | '_' | '`' | '{' | '|' | '}' | '~' => 8.0,
        _ => 5.5,
    }
}

/// What a byte stands for.
#[derive(Clone, Copy)]
pub(super) struct Symbol {
    /// Its place in the model of the language.
    pub(super) index: usize,
    /// The cost that the model leaves out.
    cost: f32,
    role: Role,
    is_latin: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Lower,
    Upper,
    Caseless,
    /// A non-letter that may touch a letter on either side.
    Separator,
    /// One that follows a letter, and may lead to another.
    Apostrophe,
    /// One that may come just before a letter.
    Opener,
    /// One that may come just after a letter.
    Closer,
    /// One that stands apart from letters.
    Sign,
    /// A line or a block, which comes in runs.
    Drawing,
}

impl Symbol {
    pub(super) fn new(character: char, language: &Language) -> Self {
        use Role::*;
        let (role, cost) = match character {
            'a'..='z' | 'A'..='Z' => return Self::letter(character, language),
            '\0'..='\x7F' => (Separator, boundary_cost(character)),
            '\u{80}'..='\u{9F}' => (Sign, 28.0),
            char::REPLACEMENT_CHARACTER => (Sign, MALFORMED),
            '’' => (Apostrophe, 6.5),
            '\u{A0}' | '،' => (Separator, 6.5),
            '“' | '”' | '«' | '»' | '–' | '—' => (Separator, 8.0),
            '…' | '؟' | '؛' => (Closer, 8.5),
            '„' | '‘' => (Opener, 8.5),
            '¿' | '¡' if matches!(language.tag, "es" | "gl") => (Opener, 7.0),
            '·' if matches!(language.tag, "ca" | "el") => (Separator, 8.0),
            'º' | 'ª' if matches!(language.tag, "es" | "gl" | "it" | "pt") => (Closer, 9.0),
            '\u{200C}' if matches!(language.tag, "fa" | "ur") => (Separator, 4.0),
            '€' | '£' | '©' | '•' | '§' | '№' => (Sign, 10.0),
            '°' | '®' | '™' => (Closer, 10.5),
            '\u{AD}' | '´' | '·' | '׳' | '״' | '־' | '\u{200C}'..='\u{200F}' => {
                (Separator, 12.5)
            }
            '²' | '³' | 'º' | 'ª' | '›' => (Closer, 13.0),
            'µ' | '‚' | '‹' | '¿' | '¡' => (Opener, 13.0),
            '×' | '±' | '½' | '¼' | '¥' | '¢' | '₪' | '₫' | '฿' | '―' => (Sign, 13.0),
            '\u{2500}'..='\u{259F}' => (Drawing, 15.0),
            'ˆ' | 'ˇ' | 'ƒ' => (Sign, 18.0),
            _ if character.is_alphabetic() || language.symbol(character).is_some() => {
                return Self::letter(character, language);
            }
            _ => (Sign, 16.0),
        };
        Self { index: BOUNDARY, cost, role, is_latin: false }
    }

    fn letter(character: char, language: &Language) -> Self {
        let role = match character {
            // In text that is all capitals, ß stays.
            'ß' => Role::Caseless,
            _ if character.is_uppercase() => Role::Upper,
            _ if character.is_lowercase() => Role::Lower,
            _ => Role::Caseless,
        };
        // The models know the Romanian letters in the form that most code pages have.
        let lower = match character.to_lowercase().next().unwrap_or(character) {
            'ș' => 'ş',
            'ț' => 'ţ',
            lower => lower,
        };
        let is_latin = lower < 'Ͱ';
        match language.symbol(lower) {
            Some(index) => Self { index, cost: 0.0, role, is_latin },
            None if !language.is_latin() && is_latin && !lower.is_ascii() => {
                Self { index: FOREIGN, cost: FOREIGN_LETTER + MIXED_SCRIPTS, role, is_latin }
            }
            None => Self { index: FOREIGN, cost: FOREIGN_LETTER, role, is_latin },
        }
    }

    pub(super) fn cost_after(
        self,
        previous: Self,
        repeats: bool,
        all_capitals: bool,
        language: &Language,
    ) -> f32 {
        use Role::*;
        let placement = match (previous.role, self.role) {
            (Drawing, Drawing) => return if repeats { 1.0 } else { 7.0 },
            (Separator | Opener | Closer | Sign, _) if repeats => return self.cost.min(4.0),
            (Lower, Upper) => 9.0,
            (Upper, Upper) if all_capitals => 0.2,
            (Upper, Upper) => 1.2,
            (Separator, Apostrophe) => 4.0,
            (Upper, Lower) => 0.6,
            (Lower | Upper | Caseless, Opener | Sign | Drawing) => MISPLACED_SYMBOL,
            (Closer | Sign | Drawing, Lower | Upper | Caseless) => MISPLACED_SYMBOL,
            (Separator | Apostrophe | Opener, Upper) => 2.0,
            (Separator | Opener, Lower) => 0.4,
            _ => 0.0,
        };
        let spelling = match (previous.index, self.index) {
            (BOUNDARY, BOUNDARY) => 1.0,
            (first, second)
                if first.min(second) > BOUNDARY && previous.is_latin != self.is_latin =>
            {
                language.pair_cost(first, second) + MIXED_SCRIPTS
            }
            (first, second) => language.pair_cost(first, second),
        };
        self.cost + placement + spelling
    }
}
