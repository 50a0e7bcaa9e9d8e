//! The path of `get`, `set` and `remove`.

use std::str::FromStr;

use datapath::{Error, JsonPath, PojoPath, Remedy};

/// Brackets mean what they do in `query`. Those that a PojoPath cannot say make it a JSONPath.
pub enum Address {
    One(PojoPath),
    Each(JsonPath),
}

impl FromStr for Address {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        PojoPath::from_shorthand(text).map(Self::One).or_else(|error| match error.remedy() {
            Some(Remedy::UseJsonPath(path))
                if text.contains('[')
                    && !text.starts_with("$[")
                    && !text.starts_with("$.")
                    && !text.replace("||", "").contains('|') =>
            {
                path.parse().map(Self::Each)
            }
            _ => Err(error),
        })
    }
}
