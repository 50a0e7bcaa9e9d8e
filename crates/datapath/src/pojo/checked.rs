//! Types that serde makes by way of another, with `from` or `try_from`. That other type is
//! called the raw type.

use std::fmt::Display;

use super::build::{Builder, misfit};
use super::node::PojoNode;
use super::record::RecordType;
use super::reflect::Boxed;
use super::shown::Sight;
use super::{Pojo, Ref, Type, failure};
use crate::model::node::Node;
use crate::{Error, Result, Value};

/// Which of serde's conversions a new value of a type must go through.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Gate {
    Open,
    From,
    TryFrom,
    /// As `TryFrom`, and `into` converts a value back to the raw type.
    TryFromAndInto,
}

impl Gate {
    pub(super) fn may_refuse(self) -> bool {
        matches!(self, Self::TryFrom | Self::TryFromAndInto)
    }
}

/// What becomes of a member that the raw type lacks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum UnknownNames {
    Refuse,
    Ignore,
}

/// The outcome of converting by way of the raw type.
#[derive(Debug)]
pub enum Attempt<T> {
    /// The raw type cannot be made in this way.
    Impossible,
    /// The source does not fit the raw type.
    Misfit(Error),
    /// The source fits the raw type, and this is the result of `from` or `try_from`.
    Converted(Result<T>),
}

impl<T: Pojo> Attempt<T> {
    pub(super) fn from_raw<Raw>(raw: Result<Raw>) -> Self
    where
        T: TryFrom<Raw, Error: Display>,
    {
        raw.map_or_else(Self::Misfit, |raw| {
            Self::Converted(T::try_from(raw).map_err(|why| failure::refusal(Type::of::<T>(), &why)))
        })
    }

    pub(super) fn boxed(self) -> Attempt<Boxed> {
        match self {
            Self::Impossible => Attempt::Impossible,
            Self::Misfit(error) => Attempt::Misfit(error),
            Self::Converted(Ok(value)) => Attempt::Converted(Ok(Box::new(value))),
            Self::Converted(Err(error)) => Attempt::Converted(Err(error)),
        }
    }

    /// Tries another way, unless `try_from` has been called. The first misfit is kept.
    #[must_use]
    pub fn or_else(self, other: impl FnOnce() -> Self) -> Self {
        match self {
            Self::Converted(_) => self,
            Self::Impossible => other(),
            Self::Misfit(_) => {
                Some(other()).filter(|other| matches!(other, Self::Converted(_))).unwrap_or(self)
            }
        }
    }
}

/// A way from a value back to its raw type.
#[derive(Clone, Copy, PartialEq)]
enum WayBack {
    Fields,
    Serialize,
}

impl RecordType {
    /// Converts what fits the raw type, or else what fits the type's own fields.
    pub(super) fn convert_checked(
        &self,
        source: &dyn Pojo,
        builder: &Builder<'_>,
    ) -> Result<Boxed> {
        let raw_misfit = match (self.convert_through)(source, UnknownNames::Refuse, builder) {
            Attempt::Converted(outcome) => return outcome,
            Attempt::Misfit(error) => Some(error),
            Attempt::Impossible => None,
        };
        match self.convert_parts(source, builder) {
            Ok(parts) if self.gate.may_refuse() => {
                self.recheck(&*parts, None, builder).map_err(|error| match raw_misfit {
                    Some(misfit) if error.kind() == crate::ErrorKind::Access => misfit,
                    _ => error,
                })
            }
            parts => parts.map_err(|error| raw_misfit.unwrap_or(error)),
        }
    }

    /// What becomes of `value` on its way to the raw type and back.
    fn round_trip(
        &self,
        way: WayBack,
        value: &dyn Pojo,
        unknown: UnknownNames,
        builder: &Builder<'_>,
    ) -> Option<Result<Boxed>> {
        let json = match way {
            WayBack::Fields => stored_json(value).ok()?,
            WayBack::Serialize => (self.downcast)(value)?.serialized()?.ok()?,
        };
        match (self.convert_through)(&json, unknown, builder) {
            Attempt::Converted(outcome) => Some(outcome),
            Attempt::Misfit(_) | Attempt::Impossible => None,
        }
    }

    /// What `try_from` makes of a value whose fields were written directly.
    ///
    /// The way back to the raw type may lose or distort something. So a result that differs from
    /// `changed` counts only if that way is meant to lead back, and leaves the `old` value as it is.
    pub(super) fn recheck(
        &self,
        changed: &dyn Pojo,
        old: Option<&dyn Pojo>,
        builder: &Builder<'_>,
    ) -> Result<Boxed> {
        (self.downcast)(changed).ok_or_else(|| misfit(self.owner(), changed))?;
        let has_into = self.gate == Gate::TryFromAndInto;
        let ways = if has_into {
            [WayBack::Serialize, WayBack::Fields]
        } else {
            [WayBack::Fields, WayBack::Serialize]
        };
        let old = old.filter(|&old| (self.downcast)(old).is_some());
        for way in ways {
            let pass = |value, unknown| self.round_trip(way, value, unknown, builder);
            let Some(new) = pass(changed, UnknownNames::Ignore).transpose()? else { continue };
            let is_faithful = |old| {
                let back = pass(old, UnknownNames::Ignore);
                let distorts = matches!(back, Some(Ok(back)) if !are_alike(&*back, old));
                // The raw type may not know the field that was written.
                let ignores =
                    are_alike(&*new, old) && pass(changed, UnknownNames::Refuse).is_none();
                !distorts && !ignores
            };
            let leads_back = has_into || way == WayBack::Fields;
            if are_alike(&*new, changed) || (leads_back && old.is_none_or(is_faithful)) {
                return Ok(new);
            }
        }
        Err(failure::access(format_args!(
            "`{}` is checked by `try_from` and cannot be made again from its fields; set it as a whole",
            self.owner()
        )))
    }
}

pub(super) fn stored_json(value: &dyn Pojo) -> Result<Value> {
    PojoNode::seen(Ref::borrowed(value), Sight::Stored).to_value()
}

/// Whether both hold the same, in any order, since two equal hash sets differ in that.
fn are_alike(one: &dyn Pojo, other: &dyn Pojo) -> bool {
    fn sorted(json: &Value) -> String {
        let mut parts: Vec<_> = match json {
            Value::Array(entries) => entries.iter().map(sorted).collect(),
            Value::Object(members) => {
                members.iter().map(|(name, value)| format!("{name:?}:{}", sorted(value))).collect()
            }
            scalar => return scalar.to_string(),
        };
        parts.sort_unstable();
        format!("[{}]", parts.join(","))
    }
    matches!((stored_json(one), stored_json(other)), (Ok(one), Ok(other)) if sorted(&one) == sorted(&other))
}
