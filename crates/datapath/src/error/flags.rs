//! The switches of a search.

use std::fmt;
use std::ops::{BitOr, BitOrAssign};
use std::str::FromStr;

use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

/// A set of search flags. Its string form joins their names with commas.
///
/// ```
/// use datapath::Flags;
///
/// let flags = Flags::VALUE_IS_REGEX | Flags::PARTIAL_REGEX;
/// assert_eq!(flags.to_string(), "value-is-regex,partial-regex");
/// assert_eq!(Flags::from_map_keys(["foundElemValIsRegex", "other"]), Flags::VALUE_IS_REGEX);
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Flags(u16);

/// Each flag, its name, and its key in the Java library's map.
const NAMES: [(Flags, &str, &str); 5] = [
    (Flags::VALUE_IS_REGEX, "value-is-regex", "foundElemValIsRegex"),
    (Flags::PARTIAL_REGEX, "partial-regex", "partialRegexMatch"),
    (
        Flags::IGNORE_MISSING_PATH,
        "ignore-missing-path",
        "ignoreIncompatibleSearchPathProvidedError",
    ),
    (
        Flags::IGNORE_MISSING_TARGET,
        "ignore-missing-target",
        "ignoreIncompatibleTargetElementProvidedError",
    ),
    (Flags::IGNORE_MISSING_KEY, "ignore-missing-key", "ignoreMissingFilterKey"),
];

impl Flags {
    /// No flag.
    pub const NONE: Self = Self(0);
    /// In `=` and `!=`, the document's text is a pattern that must match a whole alternative.
    pub const VALUE_IS_REGEX: Self = Self(1);
    /// With [`Flags::VALUE_IS_REGEX`], matching a part of an alternative is enough.
    pub const PARTIAL_REGEX: Self = Self(2);
    /// A missing part of the path, or of a nested filter key, finds nothing instead of failing.
    pub const IGNORE_MISSING_PATH: Self = Self(4);
    /// A nested target that is missing is left out.
    pub const IGNORE_MISSING_TARGET: Self = Self(8);
    /// A record that the filter does not apply to is dropped.
    pub const IGNORE_MISSING_KEY: Self = Self(16);
    /// All three `IGNORE` flags, for records that differ.
    pub const IGNORE_MISSING: Self = Self(4 | 8 | 16);

    /// Whether every flag of `other` is set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    /// Whether no flag is set.
    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The flags of both; `|` for constants.
    #[must_use]
    pub const fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    /// The flags that the keys of a Java-style option map turn on. Unknown keys are ignored.
    ///
    /// | Flag | Key in element-path-finder's map |
    /// |---|---|
    /// | `ignore-missing-path` | `ignoreIncompatibleSearchPathProvidedError` |
    /// | `ignore-missing-target` | `ignoreIncompatibleTargetElementProvidedError` |
    /// | `ignore-missing-key` | `ignoreMissingFilterKey` |
    /// | `value-is-regex` | `foundElemValIsRegex` |
    /// | `partial-regex` | `partialRegexMatch` |
    pub fn from_map_keys(keys: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let flag =
            |key: &str| NAMES.iter().find(|(_, _, known)| *known == key).map(|(flag, ..)| *flag);
        keys.into_iter().filter_map(|key| flag(key.as_ref())).collect()
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        self.union(other)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        *self = self.union(other);
    }
}

impl FromIterator<Flags> for Flags {
    fn from_iter<I: IntoIterator<Item = Flags>>(flags: I) -> Self {
        flags.into_iter().fold(Self::NONE, Self::union)
    }
}

impl FromStr for Flags {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self> {
        let flag = |name: &str| {
            NAMES.iter().find(|(_, known, _)| *known == name).map(|(flag, ..)| *flag).ok_or_else(
                || {
                    let known = NAMES.map(|(_, name, _)| name).join(", ");
                    Error::new(
                        ErrorKind::BadCriteria,
                        format!("{} is not one of the flags: {known}", quoted(name)),
                    )
                    .in_part(names, name)
                },
            )
        };
        names.split(',').filter(|name| !name.is_empty()).map(flag).collect()
    }
}

impl fmt::Display for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = NAMES
            .iter()
            .filter(|(flag, ..)| self.contains(*flag))
            .map(|(_, name, _)| *name)
            .collect();
        f.pad(&names.join(","))
    }
}

impl fmt::Debug for Flags {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Flags({self})")
    }
}

crate::spelling::serde_as_string!(Flags);
