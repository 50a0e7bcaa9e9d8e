//! The grammar of declarations.

use crate::error::quoted;
use crate::format::xml::Piece;
use crate::format::xml::chars::{name_chars_end, name_end};
use crate::format::xml::fault::Flaws;
use crate::format::xml::vector::blanks_end;

/// The error is what was expected where the cursor has stopped.
pub(in crate::format::xml) type Parsed<T = ()> = Result<T, &'static str>;

#[derive(Clone, Copy)]
pub(in crate::format::xml) struct Cursor<'t> {
    piece: Piece<'t>,
    at: usize,
}

pub(super) enum Declaration<'t> {
    Entity {
        name: &'t [u8],
        is_parameter: bool,
        definition: Definition<'t>,
    },
    Attributes {
        element: &'t [u8],
        attributes: Vec<AttributeDefinition<'t>>,
    },
    /// One that only validation needs.
    Other,
}

pub(super) enum Definition<'t> {
    Value(Piece<'t>),
    External,
    Unparsed,
}

pub(super) struct AttributeDefinition<'t> {
    pub(super) name: &'t [u8],
    /// Whether its type is any but `CDATA`.
    pub(super) is_tokens: bool,
    pub(super) default: Option<Piece<'t>>,
}

impl<'t> Cursor<'t> {
    pub(in crate::format::xml) fn new(piece: Piece<'t>) -> Self {
        Self { piece, at: 0 }
    }

    pub(super) fn rest(&self) -> Piece<'t> {
        self.piece.part(self.at..self.piece.bytes.len())
    }

    pub(super) fn take(&mut self, length: usize) -> Piece<'t> {
        self.at += length;
        self.piece.part(self.at - length..self.at)
    }

    /// Notes that `expected` should have come here, in `place`.
    pub(in crate::format::xml) fn note(&self, expected: &str, place: &str, flaws: &mut Flaws) {
        let Piece { bytes, start, .. } = self.rest();
        flaws.note_with(start, || {
            let word = bytes.split(u8::is_ascii_whitespace).next().unwrap_or_default();
            let found = match word {
                [] if bytes.is_empty() => "its end".into(),
                [] => "a blank".into(),
                _ => quoted(word),
            };
            format!("in {place}, expected {expected}, found {found}")
        });
    }

    pub(in crate::format::xml) fn eat(&mut self, word: &str) -> bool {
        let is_there = self.rest().bytes.starts_with(word.as_bytes());
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    fn eat_any(&mut self, words: &[&str]) -> bool {
        words.iter().any(|word| self.eat(word))
    }

    /// Tells whether there were any.
    pub(in crate::format::xml) fn skip_blanks(&mut self) -> bool {
        let start = self.at;
        self.at = blanks_end(self.piece.bytes, start);
        self.at > start
    }

    pub(super) fn blanks(&mut self) -> Parsed {
        self.skip_blanks().then_some(()).ok_or("a blank")
    }

    pub(super) fn name(&mut self) -> Parsed<&'t [u8]> {
        let end = name_end(self.piece.bytes, self.at).ok_or("a name")?;
        Ok(self.take(end - self.at).bytes)
    }

    fn name_token(&mut self) -> Parsed<&'t [u8]> {
        let token = self.take(name_chars_end(self.piece.bytes, self.at) - self.at).bytes;
        if token.is_empty() { Err("a word") } else { Ok(token) }
    }

    /// What stands between the quotes that come next.
    fn literal(&mut self) -> Parsed<Piece<'t>> {
        let [quote @ (b'"' | b'\''), rest @ ..] = self.rest().bytes else { return Err("a quote") };
        let length = memchr::memchr(*quote, rest).ok_or("a text whose quote is closed")?;
        Ok(self.take(length + 2).part(1..length + 1))
    }

    pub(in crate::format::xml) fn literal_that(
        &mut self,
        is_valid: impl Fn(&[u8]) -> bool,
        expected: &'static str,
    ) -> Parsed<Piece<'t>> {
        let start = self.at;
        let literal = self.literal()?;
        if is_valid(literal.bytes) {
            return Ok(literal);
        }
        self.at = start;
        Err(expected)
    }

    fn public_id(&mut self) -> Parsed {
        let allows =
            |byte: &u8| byte.is_ascii_alphanumeric() || b" \r\n-'()+,./:=?;!*#@$_%".contains(byte);
        self.blanks()?;
        self.literal_that(|id| id.iter().all(allows), "a public identifier").map(drop)
    }

    pub(super) fn external_id(&mut self) -> Parsed {
        if self.eat("PUBLIC") {
            self.public_id()?;
        } else if !self.eat("SYSTEM") {
            return Err("`SYSTEM` or `PUBLIC`");
        }
        self.blanks()?;
        self.literal().map(drop)
    }

    pub(super) fn close(&mut self) -> Parsed {
        self.skip_blanks();
        self.eat(">").then_some(()).ok_or("`>`")
    }

    pub(super) fn declaration(&mut self) -> Parsed<Declaration<'t>> {
        let declaration = if self.eat("<!ENTITY") {
            self.entity()?
        } else if self.eat("<!ATTLIST") {
            self.attribute_list()?
        } else if self.eat("<!ELEMENT") {
            self.name_between_blanks()?;
            self.content_model().map(|()| Declaration::Other)?
        } else if self.eat("<!NOTATION") {
            self.name_between_blanks()?;
            self.notation_id().map(|()| Declaration::Other)?
        } else {
            return Err("a declaration");
        };
        self.close().map(|()| declaration)
    }

    fn name_between_blanks(&mut self) -> Parsed<&'t [u8]> {
        self.blanks()?;
        let name = self.name()?;
        self.blanks().map(|()| name)
    }

    fn entity(&mut self) -> Parsed<Declaration<'t>> {
        let mut ahead = *self;
        let is_parameter = ahead.skip_blanks() && ahead.eat("%");
        if is_parameter {
            *self = ahead;
        }
        let name = self.name_between_blanks()?;
        let definition = if matches!(self.rest().bytes, [b'"' | b'\'', ..]) {
            Definition::Value(self.literal()?)
        } else {
            self.external_id()?;
            if !is_parameter && self.skip_blanks() && self.eat("NDATA") {
                self.blanks()?;
                self.name().map(|_| Definition::Unparsed)?
            } else {
                Definition::External
            }
        };
        Ok(Declaration::Entity { name, is_parameter, definition })
    }

    fn notation_id(&mut self) -> Parsed {
        if !self.eat("PUBLIC") {
            return self.external_id();
        }
        self.public_id()?;
        if self.skip_blanks() && !self.rest().bytes.starts_with(b">") {
            self.literal()?;
        }
        Ok(())
    }

    fn attribute_list(&mut self) -> Parsed<Declaration<'t>> {
        self.blanks()?;
        let (element, mut attributes) = (self.name()?, Vec::new());
        while self.skip_blanks() && !self.rest().bytes.starts_with(b">") {
            let name = self.name()?;
            self.blanks()?;
            let is_tokens = !self.eat("CDATA");
            if is_tokens {
                self.token_type()?;
            }
            self.blanks()?;
            let mut default = None;
            if !self.eat_any(&["#REQUIRED", "#IMPLIED"]) {
                if self.eat("#FIXED") {
                    self.blanks()?;
                }
                default = Some(self.literal()?);
            }
            attributes.push(AttributeDefinition { name, is_tokens, default });
        }
        Ok(Declaration::Attributes { element, attributes })
    }

    fn token_type(&mut self) -> Parsed {
        if self.eat_any(&["IDREFS", "IDREF", "ID", "ENTITY", "ENTITIES", "NMTOKENS", "NMTOKEN"]) {
            return Ok(());
        }
        let is_notation = self.eat("NOTATION");
        if is_notation {
            self.blanks()?;
        }
        self.eat("(").then_some(()).ok_or("an attribute's type")?;
        let choice = if is_notation { Self::name } else { Self::name_token };
        self.skip_blanks();
        choice(self)?;
        self.more_choices(choice).map(drop)
    }

    /// Reads `| a | b )`, and tells whether there was a choice in it.
    fn more_choices(&mut self, choice: fn(&mut Self) -> Parsed<&'t [u8]>) -> Parsed<bool> {
        let mut has_any = false;
        loop {
            self.skip_blanks();
            if !self.eat("|") {
                return self.eat(")").then_some(has_any).ok_or("`|` or `)`");
            }
            self.skip_blanks();
            choice(self)?;
            has_any = true;
        }
    }

    fn content_model(&mut self) -> Parsed {
        if self.eat_any(&["EMPTY", "ANY"]) {
            return Ok(());
        }
        self.eat("(").then_some(()).ok_or("`EMPTY`, `ANY` or `(`")?;
        self.skip_blanks();
        if !self.eat("#PCDATA") {
            return self.children();
        }
        let has_names = self.more_choices(Self::name)?;
        (self.eat("*") || !has_names).then_some(()).ok_or("`*`")
    }

    /// Reads nested groups after their first `(`, without recursion.
    fn children(&mut self) -> Parsed {
        // The separator of each open group, or zero before its first.
        let mut groups = vec![0];
        loop {
            self.skip_blanks();
            if self.eat("(") {
                groups.push(0);
                continue;
            }
            self.name()?;
            loop {
                self.eat_any(&["?", "*", "+"]);
                let Some(separator) = groups.last_mut() else { return Ok(()) };
                self.skip_blanks();
                match self.rest().bytes.first() {
                    Some(b')') => groups.pop(),
                    Some(&next @ (b'|' | b',')) if [0, next].contains(separator) => {
                        (*separator, self.at) = (next, self.at + 1);
                        break;
                    }
                    _ => return Err("`)`, or one of `|` and `,` throughout a group"),
                };
                self.at += 1;
            }
        }
    }
}
