//! Strings, integers and numbers.

use super::fault::Fault;
use super::parser::Parser;
use crate::model::decimal::Decimal;
use crate::model::string::unit_escape;

/// The largest integer that every JSON implementation holds exactly.
const LARGEST_INTEGER: i64 = (1 << 53) - 1;

impl<'t> Parser<'t> {
    /// The content of the string whose quote stands here.
    pub(super) fn string(&mut self) -> Result<String, Fault> {
        let (start, quote) = (self.at, self.peek().unwrap_or('"'));
        let mut content = String::new();
        self.at += 1;
        loop {
            content.push_str(self.eat_while(|c| c != quote && c != '\\' && c >= ' '));
            match self.peek() {
                Some('\\') => content.push(self.escape(quote)?),
                Some(c) if c == quote => break,
                Some(_) => {
                    return Err(self.fault("a control character in a string must be escaped"));
                }
                None => return Err(self.fault("this string is not closed").at(start)),
            }
        }
        self.at += 1;
        Ok(content)
    }

    fn escape(&mut self, quote: char) -> Result<char, Fault> {
        let (character, length) = match self.rest()[1..].chars().next() {
            Some('b') => ('\u{8}', 2),
            Some('f') => ('\u{c}', 2),
            Some('n') => ('\n', 2),
            Some('r') => ('\r', 2),
            Some('t') => ('\t', 2),
            Some(c) if c == quote || c == '/' || c == '\\' => (c, 2),
            Some('u') => {
                let unit = |at: usize| unit_escape(self.rest().as_bytes().get(at..)?);
                match char::decode_utf16([0, 6].into_iter().map_while(unit)).next() {
                    Some(Ok(character)) => (character, 6 * character.len_utf16()),
                    Some(Err(_)) => {
                        return Err(self.fault("half of a surrogate pair is no character"));
                    }
                    None => return Err(self.fault("`\\u` needs four hexadecimal digits")),
                }
            }
            Some('\'' | '"') => {
                let fault = self.fault("only the string's own quote is escaped");
                return Err(fault.repair(self.at..self.at + 1, ""));
            }
            _ => {
                let fault = self.fault("this is no escape; a backslash itself is written `\\\\`");
                return Err(fault.repair(self.at..self.at, "\\"));
            }
        };
        self.at += length;
        Ok(character)
    }

    /// The index or bound that stands here, if one does.
    pub(super) fn integer(&mut self) -> Result<Option<i64>, Fault> {
        let start = self.at;
        let is_negative = self.eat("-");
        match self.eat_while(|c| c.is_ascii_digit()) {
            "" if !is_negative => Ok(None),
            "" => Err(self.expected("a digit")),
            digits if digits.starts_with('0') && (is_negative || digits.len() > 1) => {
                Err(self.fault("an index has no leading zero, and zero has no sign").at(start))
            }
            digits => {
                match digits.parse::<i64>().ok().filter(|number| *number <= LARGEST_INTEGER) {
                    Some(number) => Ok(Some(if is_negative { -number } else { number })),
                    None => {
                        Err(self.fault(format!("an index is {LARGEST_INTEGER} at most")).at(start))
                    }
                }
            }
        }
    }

    /// The spelling of the number that stands here.
    pub(super) fn number(&mut self) -> Result<&'t str, Fault> {
        let start = self.at;
        let mut word =
            self.eat_while(|c| c.is_ascii_alphanumeric() || matches!(c, '-' | '+' | '.' | ':'));
        if let Some((_, rest @ [b'+', ..])) =
            Decimal::parse_prefix(word.as_bytes()).filter(|_| self.grammar.is_extended())
        {
            (word, self.at) = (&word[..word.len() - rest.len()], self.at - rest.len());
        }
        match Decimal::parse(word.as_bytes()) {
            Some(_) => Ok(word),
            None => {
                let fault = self.fault(format!(
                    "{} is no number, and a string needs quotes",
                    crate::error::quoted(word)
                ));
                Err(fault.at(start).repair(start..self.at, super::fault::single_quoted(word)))
            }
        }
    }
}
