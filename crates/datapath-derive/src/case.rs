//! Serde's rules for `rename_all`.

use syn::LitStr;

#[derive(Clone, Copy)]
pub struct Case(&'static str);

const NAMES: [&str; 8] = [
    "lowercase",
    "UPPERCASE",
    "PascalCase",
    "camelCase",
    "snake_case",
    "SCREAMING_SNAKE_CASE",
    "kebab-case",
    "SCREAMING-KEBAB-CASE",
];

impl Case {
    pub fn parse(name: &LitStr) -> syn::Result<Self> {
        let known = NAMES.into_iter().find(|known| *known == name.value());
        let why = || format!("unknown case; expected one of {}", NAMES.join(", "));
        known.map(Self).ok_or_else(|| syn::Error::new(name.span(), why()))
    }

    /// Renames a field, which is in snake case.
    pub fn field(self, name: &str) -> String {
        match self.0 {
            "PascalCase" => {
                name.split('_').map(|word| with_first(word, str::to_ascii_uppercase)).collect()
            }
            "camelCase" => with_first(&Self("PascalCase").field(name), str::to_ascii_lowercase),
            "UPPERCASE" | "SCREAMING_SNAKE_CASE" => name.to_ascii_uppercase(),
            "kebab-case" => name.replace('_', "-"),
            "SCREAMING-KEBAB-CASE" => name.to_ascii_uppercase().replace('_', "-"),
            _ => name.to_owned(),
        }
    }

    /// Renames a variant, which is in Pascal case.
    pub fn variant(self, name: &str) -> String {
        match self.0 {
            "PascalCase" => name.to_owned(),
            "camelCase" => with_first(name, str::to_ascii_lowercase),
            "lowercase" => name.to_ascii_lowercase(),
            "UPPERCASE" => name.to_ascii_uppercase(),
            _ => {
                let marked = name.char_indices().flat_map(|(at, c)| {
                    (at > 0 && c.is_uppercase())
                        .then_some('_')
                        .into_iter()
                        .chain([c.to_ascii_lowercase()])
                });
                self.field(&marked.collect::<String>())
            }
        }
    }
}

fn with_first(word: &str, change: fn(&str) -> String) -> String {
    let (first, rest) = word.split_at(word.chars().next().map_or(0, char::len_utf8));
    change(first) + rest
}
