//! Segments and selectors.

use super::fault::{Fault, single_quoted};
use super::parser::{Grammar, Parser};
use crate::model::node::ArrayIndex;
use crate::plan::{Segment, Selector, Slice, Test};

pub(super) fn starts_name(c: char) -> bool {
    c.is_ascii_alphabetic() || c == '_' || !c.is_ascii()
}

pub(super) fn continues_name(c: char) -> bool {
    starts_name(c) || c.is_ascii_digit()
}

/// Whether `segment` selects one value at most.
pub(super) fn is_singular(segment: &Segment) -> bool {
    matches!(segment.only(), Some(Selector::Name(_) | Selector::Entry(_) | Selector::Parameter(_)))
}

impl Parser<'_> {
    pub(super) fn whole_path(&mut self) -> Result<Vec<Segment>, Fault> {
        if self.grammar == Grammar::Shorthand {
            let ends_path = |rest: &str| rest.is_empty() || rest.trim_start().starts_with('|');
            self.at = usize::from(self.text.strip_prefix('.').is_some_and(ends_path));
            self.shorthand(0..self.at, "$".into(), "")?;
        } else if !self.eat("$") {
            let (range, root) = match self.peek() {
                _ if self.text == "." => (0..1, "$"),
                Some(blank) if blank.is_ascii_whitespace() => (0..1, ""),
                Some('@') => (0..1, "$"),
                Some('.' | '[') | None => (0..0, "$"),
                Some(_) => (0..0, "$."),
            };
            return Err(self.expected("`$`, the root").repair(range, root));
        }
        let segments = self.segments(0)?;
        let (end, rest) = (self.at..self.text.len(), self.rest().trim_start());
        match rest.chars().next() {
            _ if end.is_empty() => Ok(segments),
            None => Err(self.fault("a path does not end in a blank").repair(end, "")),
            Some('|') => {
                Err(self.fault("there are no pipes: write one path, with `[?…]` for jq's `select`"))
            }
            Some('?') => Err(self
                .fault("what is missing is no error, so no `?` is needed")
                .repair(self.at..self.text.len() - rest.len() + 1, "")),
            Some(first) if starts_name(first) && self.at == 1 => {
                Err(self.expected("`.` or `[`").repair(1..1, "."))
            }
            Some(_) => Err(self.expected("`.` or `[`")),
        }
    }

    /// The segments of the query whose `$` or `@` is at `start`.
    pub(super) fn segments(&mut self, start: usize) -> Result<Vec<Segment>, Fault> {
        let (mut segments, nesting) = (Vec::new(), self.nesting);
        loop {
            let end = self.at;
            self.skip_blanks();
            if !matches!(self.peek(), Some('.' | '[')) {
                (self.at, self.nesting) = (end, nesting);
                return Ok(segments);
            }
            let is_descendant = self.rest().starts_with("..");
            let selectors =
                if self.peek() == Some('[') { self.bracketed()? } else { self.dotted(start)? };
            let segment = Segment {
                selectors: selectors.into(),
                is_descendant,
                end: self.at,
                ..Segment::nothing()
            };
            // The evaluator recurses at these, so their number must be bounded.
            if self.in_filter || !is_singular(&segment) {
                self.nest()?;
            }
            segments.push(segment);
        }
    }

    /// What follows `.` or `..`.
    fn dotted(&mut self, query_start: usize) -> Result<Vec<Selector>, Fault> {
        let dot = self.at;
        let is_descendant = self.eat("..");
        if !is_descendant {
            self.at += ".".len();
        }
        // In brackets, `.a` becomes `['a']` but `..a` becomes `..['a']`.
        let (name_start, replaced) = (self.at, if is_descendant { self.at } else { dot });
        let name = match self.peek() {
            Some('*') => {
                self.at += 1;
                return Ok(vec![Selector::Wildcard { is_bracketed: false }]);
            }
            Some('[') => {
                if !is_descendant {
                    self.shorthand(dot..self.at, String::new(), "a bracket follows without a dot")?;
                }
                return self.bracketed();
            }
            Some('"' | '\'') => self.string()?,
            Some(first) if starts_name(first) && self.grammar.is_extended() => {
                self.hyphenated();
                self.text[name_start..self.at].into()
            }
            Some(first) if starts_name(first) => {
                self.eat_while(|c| continues_name(c) || c == '-').into()
            }
            _ => return Err(self.bad_dotted_name(replaced, name_start)),
        };
        let is_plain = name == self.text[name_start..self.at] && !name.contains('-');
        match self.peek() {
            Some('(') if !is_descendant => return Err(self.method_call(query_start, dot)),
            Some('/' | '+') if self.grammar.is_extended() => {}
            Some(':' | '/' | '@' | '$' | '#' | '+') if is_plain => {
                return Err(self.bad_dotted_name(replaced, name_start));
            }
            _ if is_plain || self.grammar.is_extended() => {}
            _ => {
                let why =
                    "a name that is not only letters, digits and `_` goes in brackets and quotes";
                self.shorthand(replaced..self.at, format!("[{}]", single_quoted(&name)), why)?;
            }
        }
        Ok(vec![Selector::Name(name)])
    }

    /// The fault for a name from `name_start` that cannot follow a dot.
    fn bad_dotted_name(&mut self, replaced: usize, name_start: usize) -> Fault {
        // XPath marks an attribute so, and JSON-LD has such names.
        let after_sign = self.text[name_start..].strip_prefix('@');
        let is_marked = after_sign.is_some_and(|name| name.starts_with(char::is_alphabetic));
        let fault = match self.at == name_start {
            true if is_marked => self.fault(
                "an XML attribute is named without `@`, and a JSON name with it needs brackets",
            ),
            true => self.expected("a name or `*`"),
            false => self.fault(
                "a name that is not only letters, digits and `_` goes in brackets and quotes",
            ),
        };
        self.eat_while(|c| !".[]()<>=!&|, \t\n\r".contains(c));
        let bracketed = match &self.text[name_start..self.at] {
            "" if replaced == name_start => "*".into(),
            "" => String::new(),
            index if index.parse::<i64>().is_ok() => format!("[{index}]"),
            name => format!("[{}]", single_quoted(name)),
        };
        fault.repair(replaced..self.at, bracketed)
    }

    fn bracketed(&mut self) -> Result<Vec<Selector>, Fault> {
        if self.eat("[]") {
            self.shorthand(self.at - 2..self.at, "[*]".into(), "every entry is written `[*]`")?;
            return Ok(vec![Selector::Wildcard { is_bracketed: true }]);
        }
        let mut selectors = Vec::new();
        self.at += 1;
        loop {
            self.skip_blanks();
            selectors.push(self.selector()?);
            self.skip_blanks();
            if self.eat("]") {
                return Ok(selectors);
            }
            if !self.eat(",") {
                let fault = self.expected("`,` or `]`");
                return Err(if self.peek().is_none() {
                    fault.repair(self.at..self.at, "]")
                } else {
                    fault
                });
            }
        }
    }

    fn selector(&mut self) -> Result<Selector, Fault> {
        match self.peek() {
            Some('\'' | '"') => self.string().map(Selector::Name),
            Some('-' | ':' | '0'..='9') => self.index_or_slice(),
            _ if self.is_at_parameter() => Ok(Selector::Parameter(self.parameter_name().into())),
            _ if self.eat("*") => Ok(Selector::Wildcard { is_bracketed: true }),
            _ if self.eat("?") => {
                let (start, in_filter) = (self.at, std::mem::replace(&mut self.in_filter, true));
                let condition = self.condition()?;
                self.in_filter = in_filter;
                Ok(Selector::Filter(Box::new(Test::new(&self.text[start..self.at], condition))))
            }
            _ => Err(self.foreign_selector()),
        }
    }

    fn index_or_slice(&mut self) -> Result<Selector, Fault> {
        let mut parts = [self.integer()?, None, None];
        for at in 1..parts.len() {
            self.skip_blanks();
            match (self.eat(":"), parts[0]) {
                (false, Some(index)) if at == 1 => {
                    // No array is as long as a number that overflows.
                    let distance = usize::try_from(index.unsigned_abs()).unwrap_or(usize::MAX);
                    let index = if index < 0 {
                        ArrayIndex::FromEnd(distance)
                    } else {
                        ArrayIndex::FromStart(distance)
                    };
                    return Ok(Selector::Entry(index));
                }
                (false, _) => break,
                (true, _) => self.skip_blanks(),
            }
            parts[at] = self.integer()?;
        }
        let [start, end, step] = parts;
        Ok(Selector::Slice(Slice { start, end, step: step.unwrap_or(1) }))
    }
}
