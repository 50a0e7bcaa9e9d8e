//! What expressions do with values: arithmetic, functions, order and identity. It knows no query,
//! and takes every value as a [`Datum`], so it is compiled once for all kinds of node.

mod functions;
pub(crate) mod identity;
mod number;
pub(crate) mod order;
mod text;
mod time;

pub(crate) use functions::{Budget, FUNCTIONS, Function, REPLACE_WITH_GROUPS, Scope};
pub(crate) use number::{Arithmetic, Exact, Short};
pub(crate) use time::Period;

use crate::error::limits::{out_of_memory, reserve};
use crate::error::quoted;
use crate::format::json;
use crate::model::node::{Kind, Node, Text, into_str};
use crate::model::{decimal, packed, write};
use crate::tape::index::TokenIndex;
use crate::tape::{Tape, Token, word};
use crate::{Error, ErrorKind, Format, Number, ReadOptions, Result, Value};

/// A value by its kind and text: a string's content, another scalar's spelling, or a container's
/// compact JSON. What is missing is null.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Datum<'a> {
    pub(crate) kind: Kind,
    pub(crate) text: Text<'a>,
}

/// What a function or an aggregate takes in one place.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Takes {
    Any,
    /// Any value, to put it in order.
    Ordered,
    Number,
    Text,
    /// A string, a number or a boolean, for its text.
    Scalar,
    /// The same, for the number that it spells.
    Spelling,
    /// A string or a number.
    Time,
    List,
    Object,
    /// A string that is compiled with the query.
    Pattern,
    Period,
}

/// For text that this crate has written, or that a record holds in a string.
const OWN_TEXT: ReadOptions = ReadOptions::new()
    .format(Format::JsonLines)
    .max_depth(usize::MAX)
    .max_record(ReadOptions::LARGEST_MAX_RECORD);

impl<'a> Datum<'a> {
    pub(crate) const NULL: Self = Self { kind: Kind::Null, text: Text::Borrowed(b"null") };

    #[inline]
    pub(crate) fn new(kind: Kind, text: impl Into<Text<'a>>) -> Self {
        Self { kind, text: text.into() }
    }

    pub(crate) fn of_bool(flag: bool) -> Self {
        Self::new(Kind::Bool, if flag { &b"true"[..] } else { b"false" })
    }

    pub(crate) fn of_count(count: impl itoa::Integer) -> Self {
        Self::new(Kind::Number, itoa::Buffer::new().format(count).as_bytes().to_vec())
    }

    /// `node` for a place that `takes` it.
    #[inline(always)]
    pub(crate) fn of<'n: 'a>(node: &impl Node<'n>, takes: Takes) -> Self {
        if !matches!(takes, Takes::Any | Takes::List | Takes::Object)
            && let Some(text) = node.inner_text()
        {
            return Self::of_untyped(text, takes);
        }
        match node.kind() {
            kind if kind.is_scalar() => Self::new(kind, node.scalar_text()),
            kind => {
                let mut json = Vec::new();
                node.write_compact(&mut json);
                Self::new(kind, json)
            }
        }
    }

    /// As [`Datum::of`], where the node may be a table's cell.
    #[inline(always)]
    pub(crate) fn read<'n: 'a>(node: &impl Node<'n>, takes: Takes) -> Result<Self> {
        let number = match takes {
            Takes::Number | Takes::Time | Takes::Ordered => node.cell_number()?,
            Takes::Spelling => node.cell_number().ok().flatten(),
            _ => None,
        };
        Ok(number.map_or_else(|| Self::of(node, takes), |number| Self::new(Kind::Number, number)))
    }

    /// Text that has no kind of its own is a number if it spells one, and one can be taken.
    pub(crate) fn of_untyped(text: Text<'a>, takes: Takes) -> Self {
        match takes {
            Takes::Number | Takes::Time | Takes::Ordered if text.is_empty() => Self::NULL,
            Takes::Number | Takes::Time | Takes::Ordered => match decimal::as_typed(&text) {
                Some(number) => Self::new(Kind::Number, number.into_owned()),
                None => {
                    let (kind, text) = word::by_value(text);
                    Self::new(kind, text)
                }
            },
            _ => Self::new(Kind::String, text),
        }
    }

    /// The array of `entries`.
    pub(crate) fn list<'e>(entries: impl IntoIterator<Item = Datum<'e>>) -> Result<Self> {
        let mut json = vec![b'['];
        for entry in entries {
            json.extend((json.len() > 1).then_some(b','));
            entry.write(&mut json)?;
        }
        json.push(b']');
        Ok(Self::new(Kind::Array, json))
    }

    #[inline]
    pub(crate) fn is_null(&self) -> bool {
        self.kind == Kind::Null
    }

    pub(crate) fn lend(&self) -> Datum<'_> {
        Datum::new(self.kind, &*self.text)
    }

    pub(crate) fn into_owned(self) -> Datum<'static> {
        Datum::new(self.kind, self.text.into_owned())
    }

    pub(crate) fn into_value(self) -> Result<Value> {
        Ok(match self.kind {
            Kind::String => Value::String(into_str(self.text)?.into()),
            Kind::Number => Value::Number(Number::from_valid(into_str(self.text)?)),
            _ => self.look_inside(|root| root.to_value())?,
        })
    }

    /// Appends its JSON.
    #[inline]
    pub(crate) fn write(&self, out: &mut Vec<u8>) -> Result<()> {
        if self.kind != Kind::String {
            return reserve(out, self.text.len() + 2).map(|()| out.extend_from_slice(&self.text));
        }
        reserve(out, write::most_bytes(&self.text) + 2)?;
        write::string(&self.text, out);
        Ok(())
    }

    /// Lends `look` the JSON in its text as a node.
    pub(crate) fn look_inside<T>(&self, look: impl FnOnce(Token<'_>) -> Result<T>) -> Result<T> {
        look(json::scan(&self.text, &OWN_TEXT)?.token(TokenIndex::FIRST))
    }

    /// Fails unless it is of a kind that `takes` stands for. `spelling` is where it comes from.
    #[inline]
    pub(crate) fn check(&self, takes: Takes, spelling: &str) -> Result<()> {
        let wanted = match (takes, self.kind) {
            (Takes::Any | Takes::Ordered, _)
            | (Takes::Number | Takes::Time | Takes::Scalar | Takes::Spelling, Kind::Number)
            | (
                Takes::Text
                | Takes::Time
                | Takes::Scalar
                | Takes::Spelling
                | Takes::Pattern
                | Takes::Period,
                Kind::String,
            )
            | (Takes::Scalar | Takes::Spelling, Kind::Bool)
            | (Takes::List, Kind::Array)
            | (Takes::Object, Kind::Object) => return Ok(()),
            (Takes::Number | Takes::Spelling, _) => "a number",
            (Takes::Time, _) => "a time",
            (Takes::List, _) => "an array",
            (Takes::Object, _) => "an object",
            (Takes::Text | Takes::Scalar | Takes::Pattern | Takes::Period, _) => "a string",
        };
        Err(self.wrong_kind(takes, wanted, spelling))
    }

    #[cold]
    fn wrong_kind(&self, takes: Takes, wanted: &str, spelling: &str) -> Error {
        let advice = match (takes, self.kind) {
            (Takes::Number, Kind::String) if decimal::as_typed(&self.text).is_some() => {
                format!("; {} converts it", quoted(format!("number({spelling})")))
            }
            (Takes::Text, Kind::Number | Kind::Bool) => {
                format!("; {} converts it", quoted(format!("string({spelling})")))
            }
            (Takes::Number, Kind::Array) => {
                format!("; an aggregate takes each entry of {}", quoted(format!("{spelling}[*]")))
            }
            _ => String::new(),
        };
        let (source, kind, shown) = (quoted(spelling), self.kind, quoted(&self.text));
        refusal(format!("{source} must be {wanted}, but is {kind}, {shown}{advice}"))
    }

    /// Appends it in a form that [`Packed`] reads without parsing. Equal data give equal bytes.
    #[inline(always)]
    pub(crate) fn pack(&self, out: &mut Vec<u8>) -> Result<()> {
        u32::try_from(self.text.len()).map_err(|_| out_of_memory())?;
        reserve(out, self.text.len() + HEAD).map(|()| packed::scalar(self.kind, &self.text, out))
    }

    /// Packs what `write` appends, as a string.
    #[inline]
    pub(crate) fn pack_written(
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>) -> Result<()>,
    ) -> Result<()> {
        packed::scalar(Kind::String, b"", out);
        let start = out.len();
        write(out)?;
        let length = u32::try_from(out.len() - start).map_err(|_| out_of_memory())?;
        out[start + 1 - HEAD..start].copy_from_slice(&length.to_le_bytes());
        Ok(())
    }
}

/// A packed datum starts with its kind and its length.
const HEAD: usize = 5;

/// [Packed](Datum::pack) data, end to end.
pub(crate) struct Packed<'a>(pub(crate) &'a [u8]);

impl<'a> Iterator for Packed<'a> {
    type Item = Datum<'a>;

    #[inline]
    fn next(&mut self) -> Option<Datum<'a>> {
        const KINDS: [Kind; 6] =
            [Kind::Null, Kind::Bool, Kind::Number, Kind::String, Kind::Array, Kind::Object];
        let (&[kind, length @ ..], rest) = self.0.split_first_chunk::<HEAD>()?;
        let (text, rest) = rest.split_at(u32::from_le_bytes(length) as usize);
        self.0 = rest;
        Some(Datum::new(KINDS[usize::from(kind)], text))
    }
}

/// Makes `tape` hold the values of `lines`, which this crate has written as compact JSON.
pub(crate) fn index_rows(lines: &[u8], tape: &mut Tape<'_>) -> Result<()> {
    // The old tape's buffers go back to the thread first, and so serve the new one.
    *tape = Tape::over(crate::tape::TextBuffer::borrowing(b""));
    *tape = Tape::default();
    tape.text.push(lines)?;
    json::Reader::new(&OWN_TEXT).feed(tape, true)
}

/// The error for a value that a computation cannot take.
#[cold]
pub(crate) fn refusal(why: impl Into<String>) -> Error {
    Error::new(ErrorKind::WrongKind, why)
}
