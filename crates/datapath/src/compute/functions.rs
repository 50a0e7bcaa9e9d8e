//! The table of functions. Those of RFC 9535, and those that need not evaluate every argument, are
//! part of the language instead.

use super::number::MOST_DIGITS;
use super::{Datum, Exact, Takes, refusal, text, time};
use crate::error::quoted;
use crate::model::decimal;
use crate::model::node::{Kind, Name, Node};
use crate::pattern::i_regexp::Regex;
use crate::{Error, ErrorKind, Result};

/// It is given arguments of the kinds that it takes, none of which is null.
type Body = for<'a> fn(&mut [Datum<'a>], &mut Scope<'_>) -> Result<Datum<'a>>;

#[derive(Debug)]
pub(crate) struct Function {
    pub(crate) name: &'static str,
    /// The last stands for any further arguments too.
    takes: &'static [Takes],
    pub(crate) least: usize,
    pub(crate) most: usize,
    pub(crate) body: Body,
}

/// What a function has beside its arguments.
pub(crate) struct Scope<'s> {
    pub(crate) pattern: Option<&'s Regex>,
    pub(crate) budget: &'s mut Budget,
}

/// How much text an expression may still make. Nested functions could otherwise double it at each
/// level.
pub(crate) struct Budget(usize);

impl Budget {
    const FREE: usize = 1 << 20;
    const A_BYTE_READ: usize = 64;
    const MOST: usize = 1 << 30;

    pub(crate) fn new() -> Self {
        Self(Self::FREE)
    }

    #[inline]
    pub(crate) fn earn(&mut self, bytes_read: usize) {
        self.0 =
            self.0.saturating_add(bytes_read.saturating_mul(Self::A_BYTE_READ)).min(Self::MOST);
    }

    #[inline]
    pub(crate) fn spend(&mut self, bytes: usize) -> Result<()> {
        self.0 = self.0.checked_sub(bytes).ok_or_else(|| {
            let why = format!(
                "an expression may make {} bytes of text, and {} for each that it reads, up to 1 GiB",
                Self::FREE,
                Self::A_BYTE_READ
            );
            Error::new(ErrorKind::LimitExceeded, why)
        })?;
        Ok(())
    }
}

impl Function {
    const fn new(name: &'static str, takes: &'static [Takes], body: Body) -> Self {
        Self { name, takes, least: takes.len(), most: takes.len(), body }
    }

    const fn last_is_optional(self) -> Self {
        Self { least: self.least - 1, ..self }
    }

    pub(crate) fn takes(&self, place: usize) -> Takes {
        self.takes[place.min(self.takes.len() - 1)]
    }
}

pub(crate) static FUNCTIONS: [Function; 20] = {
    use Takes::*;
    [
        Function::new("type", &[Any], |it, _| {
            Ok(Datum::new(Kind::String, it[0].kind.name().as_bytes()))
        }),
        Function::new("number", &[Spelling], number),
        Function::new("string", &[Any], |it, _| Ok(Datum::new(Kind::String, take(it).text))),
        Function::new("keys", &[Object], keys),
        Function::new("json", &[Text], parse),
        Function::new("lower", &[Text], |it, _| Ok(text::recase(&it[0], str::to_lowercase))),
        Function::new("upper", &[Text], |it, _| Ok(text::recase(&it[0], str::to_uppercase))),
        Function::new("trim", &[Text], text::trim),
        Function::new("substr", &[Text, Number, Number], text::substr).last_is_optional(),
        Function::new("split", &[Text, Text], text::split),
        Function::new("join", &[List, Text], text::join),
        Function { least: 1, most: usize::MAX, ..Function::new("concat", &[Scalar], text::concat) },
        Function::new("replace", &[Text, Pattern, Text], |it, scope| {
            text::replace(it, scope, false)
        }),
        Function::new("extract", &[Text, Pattern], text::extract),
        Function::new("abs", &[Number], |it, _| Ok(Exact::parse(&it[0].text)?.abs().to_datum())),
        Function::new("floor", &[Number], |it, _| cut(it, |sign, _| sign.min(0))),
        Function::new("ceil", &[Number], |it, _| cut(it, |sign, _| sign.max(0))),
        Function::new("round", &[Number, Number], |it, _| {
            cut(it, |sign, is_half| sign * i128::from(is_half))
        })
        .last_is_optional(),
        Function::new("time", &[Time], time::seconds),
        Function::new("bucket", &[Time, Period], time::bucket),
    ]
};

/// `replace` where the query itself spells the replacement, so that a `$1` in it is no data.
pub(crate) static REPLACE_WITH_GROUPS: Function =
    Function::new("replace", &[Takes::Text, Takes::Pattern, Takes::Text], |it, scope| {
        text::replace(it, scope, true)
    });

/// The first argument.
pub(super) fn take<'a>(arguments: &mut [Datum<'a>]) -> Datum<'a> {
    std::mem::replace(&mut arguments[0], Datum::NULL)
}

/// The value of an argument that counts something.
pub(super) fn integer(argument: &Datum<'_>) -> Result<i64> {
    let whole = Exact::parse(&argument.text)?.to_integer().and_then(|it| it.try_into().ok());
    whole.ok_or_else(|| refusal(format!("{} is no integer of 64 bits", quoted(&argument.text))))
}

fn number<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let value = take(arguments);
    match decimal::as_typed(&value.text) {
        _ if value.kind == Kind::Number => Ok(value),
        Some(number) => Ok(Datum::new(Kind::Number, number.into_owned())),
        None if value.text.trim_ascii().is_empty() => Ok(Datum::NULL),
        None => Err(refusal(format!("the string {} spells no number", quoted(&value.text)))),
    }
}

fn keys<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    arguments[0].look_inside(|object| {
        Datum::list(
            object.distinct_members().map(|(name, _)| Datum::new(Kind::String, Name::text(&name))),
        )
    })
}

fn parse<'a>(arguments: &mut [Datum<'a>], _: &mut Scope<'_>) -> Result<Datum<'a>> {
    let string = &arguments[0];
    // The scanner trusts its text to be UTF-8.
    crate::model::node::into_str(string.lend().text)?;
    string.look_inside(|value| Ok(Datum::of(&value, Takes::Any).into_owned())).map_err(|error| {
        match error.kind() {
            ErrorKind::BadDocument => refusal(format!(
                "the string {} is no JSON: {}",
                quoted(&string.text),
                error.message()
            )),
            _ => error,
        }
    })
}

fn cut<'a>(arguments: &mut [Datum<'a>], step: fn(i128, bool) -> i128) -> Result<Datum<'a>> {
    // No number has a digit beyond these places.
    let places = arguments.get(1).map_or(Ok(0), integer)?.clamp(-MOST_DIGITS - 1, MOST_DIGITS);
    Ok(Exact::parse(&arguments[0].text)?.cut_to(places as i32, step).to_datum())
}
