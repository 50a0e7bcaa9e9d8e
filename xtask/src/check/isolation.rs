//! Keeps formats out of `datapath`'s engine and collectors, and the parsers out of its engine.

use std::path::Path;

use anyhow::ensure;

use super::modules::{files_of, tokens_of, words};

/// No part of an identifier may be one of these. `Token` is JSON's node.
const FORMATS: [&str; 6] = ["json", "xml", "yaml", "toml", "csv", "tsv"];

/// Each module, with the further identifiers that it may not have.
const RULES: [(&str, &[&str]); 2] =
    [("engine", &["Token", "token", "syntax", "encode"]), ("sink", &["Token"])];

pub fn breaches(folder: &Path) -> anyhow::Result<Vec<String>> {
    let mut breaches = Vec::new();
    for (module, forbidden) in RULES {
        let files = files_of(folder, module)?;
        ensure!(!files.is_empty(), "the module `{module}` has no file");
        for file in files {
            let mut words = words(tokens_of(&file)?);
            words.retain(|word| {
                forbidden.contains(&&**word)
                    || FORMATS.iter().any(|it| word.to_lowercase().contains(it))
            });
            words.dedup();
            let file = file.strip_prefix(folder)?.display();
            breaches.extend(words.iter().map(|word| format!("{file} names `{word}`")));
        }
    }
    Ok(breaches)
}

#[cfg(test)]
mod tests {
    use std::fs;

    #[test]
    fn a_format_or_a_parser_is_found_in_code_and_not_in_comments() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(
            folder.path().join("engine.rs"),
            "/// XML\nuse crate::syntax::Filter; fn f() { m!(tape.is_xml) }",
        )
        .unwrap();
        fs::write(
            folder.path().join("sink.rs"),
            "use crate::syntax; // JSON\ntype T = JsonLayout;",
        )
        .unwrap();
        let expected =
            ["engine.rs names `syntax`", "engine.rs names `is_xml`", "sink.rs names `JsonLayout`"];
        assert_eq!(super::breaches(folder.path()).unwrap(), expected);
    }
}
