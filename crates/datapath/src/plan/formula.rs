//! The values that an expression computes, beyond those of RFC 9535.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use super::{Condition, Literal, Operand, Segment};
use crate::compute::{Arithmetic, Function, Takes};
use crate::error::quoted;
use crate::pattern::i_regexp::{self, Regex};
use crate::{Error, ErrorKind, Kind, Result, Value};

#[derive(Debug, Clone)]
pub(crate) struct Formula {
    pub(crate) spelling: Box<str>,
    pub(crate) operation: Operation,
    pub(crate) operands: Vec<Operand>,
}

#[derive(Debug, Clone)]
pub(crate) enum Operation {
    /// With its pattern, once that is known.
    Call(&'static Function, Option<Box<Regex>>),
    /// An operator for each operand after the first, applied from the left.
    Arithmetic(Vec<Arithmetic>),
    /// The first operand if the condition holds, and otherwise the second.
    If(Condition),
    Coalesce,
    /// A condition, as true or false.
    Test(Condition),
    /// Names and indexes, into the one operand.
    Steps(Vec<Segment>),
    /// The name or the index of the value under test.
    Key,
    /// It has the parameter's spelling, and gives way to a literal when that is bound.
    Parameter,
    /// A function of the caller's, with its parameter's spelling. None until that is bound.
    OwnCall(Box<str>, Option<OwnFunction>),
    /// It is computed over records, and gives way to a cell. Its argument is no operand of its own.
    Aggregate(Aggregate, Option<Operand>),
    /// A key or an aggregate of a group, by its number.
    Cell(usize),
}

type Body = dyn Fn(&[Value]) -> Result<Value> + Send + Sync;

pub(crate) struct OwnFunction(pub(crate) AssertUnwindSafe<Arc<Body>>);

impl Clone for OwnFunction {
    fn clone(&self) -> Self {
        Self(AssertUnwindSafe(Arc::clone(&self.0)))
    }
}

impl fmt::Debug for OwnFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("OwnFunction").finish_non_exhaustive()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aggregate {
    Count,
    Sum,
    Average,
    Min,
    Max,
    /// The value at so many hundredths.
    Percentile(u8),
    Distinct,
    First,
    Last,
    List,
}

impl Aggregate {
    pub(crate) const NAMED: [(&str, Self); 10] = [
        ("count", Self::Count),
        ("sum", Self::Sum),
        ("avg", Self::Average),
        ("min", Self::Min),
        ("max", Self::Max),
        ("median", Self::Percentile(50)),
        ("distinct", Self::Distinct),
        ("first", Self::First),
        ("last", Self::Last),
        ("list", Self::List),
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        let share =
            name.strip_prefix('p').filter(|it| it.starts_with(|c| ('1'..='9').contains(&c)));
        let percentile = share.and_then(|it| it.parse().ok()).filter(|&it| it < 100);
        let named = Self::NAMED.iter().find(|(known, _)| *known == name);
        named.map(|(_, it)| *it).or(percentile.map(Self::Percentile))
    }

    /// The one that stands for all those which keep the same of their values.
    pub(crate) fn keeper(self) -> Self {
        match self {
            Self::Average => Self::Sum,
            Self::Percentile(_) => Self::Percentile(0),
            other => other,
        }
    }

    pub(crate) fn takes(self) -> Takes {
        match self {
            Self::Sum | Self::Average | Self::Percentile(_) => Takes::Number,
            Self::Min | Self::Max => Takes::Ordered,
            _ => Takes::Any,
        }
    }
}

impl Operand {
    pub(crate) fn formula(spelling: &str, operation: Operation, operands: Vec<Self>) -> Self {
        Self::Formula(Box::new(Formula { spelling: spelling.into(), operation, operands }))
    }

    pub(crate) fn operation(&self) -> Option<&Operation> {
        if let Self::Formula(formula) = self { Some(&formula.operation) } else { None }
    }

    /// How a message calls it.
    pub(crate) fn spelling(&self) -> &str {
        match self {
            Self::Literal(literal) => &literal.text,
            Self::Formula(formula) => &formula.spelling,
            Self::Length(operand) => operand.spelling(),
            Self::Singular(query) | Self::Value(query) | Self::Count(query) | Self::All(query) => {
                &query.spelling
            }
        }
    }
}

impl Formula {
    /// Compiles a function's pattern, unless that is a parameter which is not yet bound.
    pub(crate) fn compile_pattern(&mut self) -> Result<()> {
        let Operation::Call(function, compiled @ None) = &mut self.operation else { return Ok(()) };
        let mut operands = self.operands.iter().enumerate();
        let why = match operands.find(|(place, _)| function.takes(*place) == Takes::Pattern) {
            None => return Ok(()),
            Some((_, pattern)) if let Some(Operation::Parameter) = pattern.operation() => {
                return Ok(());
            }
            Some((_, Operand::Literal(Literal { kind: Kind::String, text }))) => {
                let regex = i_regexp::compile_with_groups(text)?;
                *compiled = Some(regex.ok_or_else(|| i_regexp::invalid(text))?.into());
                return Ok(());
            }
            Some((_, other)) => format!(
                "the pattern of `{}` is a string in quotes or a parameter that holds one, and {} is neither",
                function.name,
                quoted(other.spelling())
            ),
        };
        Err(Error::new(ErrorKind::BadRegex, why))
    }
}
