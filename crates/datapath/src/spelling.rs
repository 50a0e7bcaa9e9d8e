//! The traits of types that are stored as the text that they are parsed from.

/// Serde through `Display`, and `FromStr` or a parser that also takes what earlier releases stored.
macro_rules! serde_as_string {
    ($type:ty) => {
        $crate::spelling::serde_as_string!($type, from_str);
    };
    ($type:ty, $parse:ident) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_str(self)
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let text = <String as serde::Deserialize>::deserialize(deserializer)?;
                Self::$parse(&text).map_err(serde::de::Error::custom)
            }
        }
    };
}

/// The traits of a type that keeps the text it was parsed from in a field, by default `spelling`.
macro_rules! spelled {
    ($type:ident) => {
        $crate::spelling::spelled!($type, from_str, spelling);
    };
    ($type:ident, $parse:ident, $($field:tt)+) => {
        $crate::spelling::serde_as_string!($type, $parse);

        impl $type {
            /// The text that this was parsed from.
            pub fn as_str(&self) -> &str {
                &self.$($field)+
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.as_str())
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_tuple(stringify!($type)).field(&self.as_str()).finish()
            }
        }

        /// Compares spellings.
        impl PartialEq for $type {
            fn eq(&self, other: &Self) -> bool {
                self.as_str() == other.as_str()
            }
        }

        impl Eq for $type {}

        impl std::hash::Hash for $type {
            fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
                self.as_str().hash(state);
            }
        }
    };
}

pub(crate) use {serde_as_string, spelled};
