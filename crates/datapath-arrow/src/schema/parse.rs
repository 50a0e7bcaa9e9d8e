//! Reads the string form of a schema, which is close to that of Spark's SQL.

use std::str::FromStr;

use datapath::{Error, ErrorKind, Result};

use super::{
    Fixed, MOST_COLUMNS, MOST_DIGITS, MOST_LEVELS, Members, OwnColumn, Schema, Type,
    too_many_columns,
};
use crate::failure::quoted;

const TYPES: &str = "a type: boolean, tinyint, smallint, int, long, float, double, decimal(p,s), \
    string, json, date, timestamp, array<…> or struct<…>";

impl FromStr for Schema {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parser = Parser { text, rest: text.trim_start(), columns: 0 };
        let row = parser.members(0)?;
        let leaves_out_others = parser.eat("...");
        if !parser.rest.is_empty() {
            return Err(parser.expected(if leaves_out_others { "the end" } else { "`,`" }));
        }
        let own = OwnColumn::among(row.members().map(|(name, _)| name));
        Ok(Self { row, own, leaves_out_others, is_found: false })
    }
}

struct Parser<'t> {
    text: &'t str,
    /// It starts with no blank.
    rest: &'t str,
    columns: usize,
}

impl<'t> Parser<'t> {
    fn members(&mut self, level: usize) -> Result<Type> {
        let mut members = Members::new();
        loop {
            let (start, name) = (self.rest, self.name()?);
            if members.contains_key(name.as_bytes()) {
                return Err(self.error_at(start, &format!("the name {} repeats", quoted(&name))));
            }
            self.columns += 1;
            if self.columns > MOST_COLUMNS {
                return Err(too_many_columns("the schema names more"));
            }
            self.eat(":");
            members.insert(name.into_bytes().into(), self.one_type(level)?);
            if !self.eat(",") || self.rest.starts_with("...") {
                return Ok(Type::Struct(members.into()));
            }
        }
    }

    fn name(&mut self) -> Result<String> {
        let Some(mut rest) = self.rest.strip_prefix('`') else {
            return match self.word(|c| c.is_alphanumeric() || "_@$.-".contains(c)) {
                "" => Err(self.expected("a name")),
                name => Ok(name.into()),
            };
        };
        let mut name = String::new();
        while let Some((part, after)) = rest.split_once('`') {
            name += part;
            let Some(after) = after.strip_prefix('`') else {
                self.rest = after.trim_start();
                return Ok(name);
            };
            name.push('`');
            rest = after;
        }
        Err(self.error_at(self.rest, "the backtick is never closed"))
    }

    fn one_type(&mut self, level: usize) -> Result<Type> {
        let start = self.rest;
        let word = self.word(char::is_alphanumeric).to_ascii_lowercase();
        Ok(match &*word {
            "boolean" | "bool" => Type::Bool,
            "tinyint" | "byte" => Type::Fixed(Fixed::TinyInt),
            "smallint" | "short" => Type::Fixed(Fixed::SmallInt),
            "int" | "integer" => Type::Fixed(Fixed::Int),
            "long" | "bigint" => Type::Fixed(Fixed::Long),
            "float" | "real" => Type::Fixed(Fixed::Float),
            "double" => Type::Fixed(Fixed::Double),
            "decimal" => Type::Fixed(self.decimal()?),
            "date" => Type::Fixed(Fixed::Date),
            "timestamp" => Type::Fixed(Fixed::Timestamp),
            "string" | "varchar" => Type::Text,
            "json" => Type::Json,
            "array" | "struct" if level == MOST_LEVELS => {
                let why =
                    format!("types nest at most {MOST_LEVELS} deep, and json takes any value");
                return Err(self.error_at(start, &why));
            }
            "array" | "struct" => {
                self.expect("<")?;
                let inner = match &*word {
                    "array" => Type::List(self.one_type(level + 1)?.into()),
                    _ => self.members(level + 1)?,
                };
                self.expect(">").map(|()| inner)?
            }
            _ => {
                self.rest = start;
                return Err(self.expected(TYPES));
            }
        })
    }

    fn decimal(&mut self) -> Result<Fixed> {
        self.expect("(")?;
        let digits = self.number(1, MOST_DIGITS)?;
        let scale = if self.eat(",") { self.number(0, digits)? } else { 0 };
        self.expect(")").map(|()| Fixed::Decimal { digits, scale })
    }

    fn number(&mut self, least: u8, most: u8) -> Result<u8> {
        let (start, number) = (self.rest, self.word(|c| c.is_ascii_digit()).parse().ok());
        number.filter(|it| (least..=most).contains(it)).ok_or_else(|| {
            self.rest = start;
            self.expected(&format!("a number from {least} to {most}"))
        })
    }

    fn word(&mut self, is_inside: impl Fn(char) -> bool) -> &'t str {
        let end = self.rest.find(|c| !is_inside(c)).unwrap_or(self.rest.len());
        let (word, rest) = self.rest.split_at(end);
        self.rest = rest.trim_start();
        word
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.strip_prefix(token).map(|rest| self.rest = rest.trim_start()).is_some()
    }

    fn expect(&mut self, token: &str) -> Result<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        let found = if self.rest.is_empty() { "the end".into() } else { quoted(self.rest) };
        self.error_at(self.rest, &format!("found {found}, and expected {what}"))
    }

    fn error_at(&self, rest: &str, why: &str) -> Error {
        let place = self.text[..self.text.len() - rest.len()].chars().count() + 1;
        let message = format!("in the schema, at character {place}: {why}");
        Error::with_kind(ErrorKind::BadCriteria, &message)
    }
}
