//! Holds the modules of `datapath` to the order in which its root declares them.
//!
//! It reads tokens, so it sees the paths inside macros, and none in comments. A name that the root
//! exports counts as a use of the module that it comes from. So does `.parse()` into a type
//! whose `FromStr` is there.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, anyhow};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// Each use of a later module in the source under `folder`.
pub fn back_edges(folder: &Path) -> anyhow::Result<Vec<String>> {
    let root = Root::read(&tokens_of(&folder.join("lib.rs"))?);
    anyhow::ensure!(root.order.len() > 1, "{} declares no modules", folder.display());
    let (mut breaches, mut parsers) = (Vec::new(), Vec::new());
    for (rank, module) in root.order.iter().enumerate() {
        for file in files_of(folder, module)? {
            let words = words(tokens_of(&file)?);
            parsers.extend(
                words
                    .windows(3)
                    .filter(|it| it[..2] == ["FromStr", "for"])
                    .map(|it| (rank, it[2].clone())),
            );
        }
    }
    for (rank, module) in root.order.iter().enumerate() {
        let files = files_of(folder, module)?;
        anyhow::ensure!(!files.is_empty(), "the module `{module}` has no file");
        let mut scan = Scan::default();
        for file in files {
            let inside = file.strip_prefix(folder)?;
            let depth = inside.components().count() - usize::from(inside.ends_with("mod.rs"));
            let tokens = tokens_of(&file)?;
            scan.read(&tokens, depth);
            for (later, name) in
                parsers.iter().filter(|(later, name)| *later > rank && parses(&tokens, name))
            {
                breaches.push(format!(
                    "{} parses a `{name}`, which the later module `{}` does",
                    inside.display(),
                    root.order[*later]
                ));
            }
            for name in std::mem::take(&mut scan.root_names) {
                let used = root.exports.get(&name).unwrap_or(&name);
                if name == "*" || root.order[rank + 1..].contains(used) {
                    breaches.push(format!(
                        "{} uses `crate::{name}`, from the later module `{used}`",
                        inside.display()
                    ));
                }
            }
        }
        // A public module may show a later one's type at its released path, but not use it.
        for (source, name) in &scan.reexports {
            if root.order[rank + 1..].contains(source) && scan.words.contains(name) {
                breaches.push(format!("{module} uses `{name}`, from the later module `{source}`"));
            }
        }
    }
    Ok(breaches)
}

pub(super) fn tokens_of(file: &Path) -> anyhow::Result<Vec<TokenTree>> {
    let text = fs::read_to_string(file).with_context(|| file.display().to_string())?;
    let stream: TokenStream =
        text.parse().map_err(|error| anyhow!("{}: {error}", file.display()))?;
    Ok(stream.into_iter().collect())
}

/// The module's files, apart from its tests, which may use anything.
pub(super) fn files_of(folder: &Path, module: &str) -> anyhow::Result<Vec<PathBuf>> {
    let (mut files, mut unread) =
        (Vec::new(), vec![folder.join(module), folder.join(format!("{module}.rs"))]);
    while let Some(path) = unread.pop() {
        if path.file_stem().is_some_and(|stem| stem == "tests") {
            continue;
        } else if path.is_dir() {
            for entry in fs::read_dir(&path)? {
                unread.push(entry?.path());
            }
        } else if path.is_file() && path.extension().is_some_and(|extension| extension == "rs") {
            files.push(path);
        }
    }
    files.sort();
    Ok(files)
}

/// Whether a function calls `.parse::<name>()`, or a bare `.parse()` and returns a `name`.
fn parses(tokens: &[TokenTree], name: &str) -> bool {
    fn calls(tokens: &[TokenTree], texts: &[&str]) -> bool {
        (0..tokens.len()).any(|at| match &tokens[at] {
            TokenTree::Group(group) => calls(&Vec::from_iter(group.stream()), texts),
            _ => {
                starts_with(&tokens[at..], texts)
                    && (texts.len() > 2 || matches!(tokens.get(at + 2), Some(TokenTree::Group(_))))
            }
        })
    }
    let mut returns_it = false;
    for (at, token) in tokens.iter().enumerate() {
        match token {
            _ if starts_with(&tokens[at..], &["mod", "tests"]) => break,
            _ if starts_with(&tokens[at..], &["-", ">"]) => {
                let is_body = |it: &&TokenTree| matches!(it, TokenTree::Group(body) if body.delimiter() == Delimiter::Brace);
                returns_it = statement(&tokens[at..])
                    .iter()
                    .take_while(|it| !is_body(it))
                    .any(|it| is_spelled(it, name));
            }
            TokenTree::Group(body) if body.delimiter() == Delimiter::Brace => {
                let body = Vec::from_iter(body.stream());
                let is_bare = std::mem::take(&mut returns_it) && calls(&body, &[".", "parse"]);
                if is_bare
                    || calls(&body, &[".", "parse", ":", ":", "<", name])
                    || parses(&body, name)
                {
                    return true;
                }
            }
            _ => {}
        }
    }
    false
}

fn is_spelled(token: &TokenTree, text: &str) -> bool {
    !matches!(token, TokenTree::Group(_)) && token.to_string() == text
}

fn starts_with(tokens: &[TokenTree], texts: &[&str]) -> bool {
    tokens.len() >= texts.len()
        && tokens.iter().zip(texts).all(|(token, text)| is_spelled(token, text))
}

/// Every identifier in `tokens`, at any depth.
pub(super) fn words(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<String> {
    let words_of = |token| match token {
        TokenTree::Ident(word) => vec![word.to_string()],
        TokenTree::Group(group) => words(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(words_of).collect()
}

/// The tokens before the next `;`.
fn statement(tokens: &[TokenTree]) -> &[TokenTree] {
    &tokens[..tokens.iter().position(|token| is_spelled(token, ";")).unwrap_or(tokens.len())]
}

/// What lib.rs declares.
#[derive(Default)]
struct Root {
    order: Vec<String>,
    /// The module of each name that the root imports.
    exports: HashMap<String, String>,
}

impl Root {
    fn read(tokens: &[TokenTree]) -> Self {
        let mut root = Self::default();
        for rest in (0..tokens.len()).map(|at| &tokens[at..]) {
            if starts_with(rest, &["mod"]) {
                root.order.extend(rest.get(1).map(ToString::to_string));
            } else if starts_with(rest, &["use"]) {
                let mut words = words(statement(rest).to_vec())
                    .into_iter()
                    .filter(|word| !["use", "crate", "self"].contains(&&**word));
                let module = words.next().unwrap_or_default();
                root.exports.extend(words.map(|name| (name, module.clone())));
            }
        }
        root.exports.retain(|name, _| !root.order.contains(name));
        root
    }
}

/// What the files of one module refer to.
#[derive(Default)]
struct Scan {
    /// What follows `crate::`, or as many `super::` as lead there.
    root_names: Vec<String>,
    /// The module and name of each `pub use crate::module::Name`.
    reexports: Vec<(String, String)>,
    /// Every identifier outside those.
    words: HashSet<String>,
}

impl Scan {
    /// Reads tokens of a module that lies `depth` below the root.
    fn read(&mut self, tokens: &[TokenTree], depth: usize) {
        let mut rest = tokens;
        while let [token, after @ ..] = rest {
            let supers =
                rest.chunks(3).take_while(|chunk| starts_with(chunk, &["super", ":", ":"])).count();
            if starts_with(rest, &["pub", "use", "crate"])
                && let [_, _, _, module, name] = &*words(statement(rest).to_vec())
            {
                self.reexports.push((module.clone(), name.clone()));
                rest = &rest[statement(rest).len()..];
                continue;
            } else if starts_with(rest, &["crate", ":", ":"]) {
                self.note_root_names(rest.get(3));
            } else if supers >= depth {
                self.note_root_names(rest.get(3 * supers));
            }
            match (token, after) {
                (TokenTree::Ident(word), [_, TokenTree::Group(body), others @ ..])
                    if word == "mod" =>
                {
                    self.read(&Vec::from_iter(body.stream()), depth + 1);
                    rest = others;
                    continue;
                }
                (TokenTree::Ident(word), _) => drop(self.words.insert(word.to_string())),
                (TokenTree::Group(group), _) => self.read(&Vec::from_iter(group.stream()), depth),
                _ => {}
            }
            rest = after;
        }
    }

    fn note_root_names(&mut self, token: Option<&TokenTree>) {
        match token {
            Some(TokenTree::Group(list)) if list.delimiter() == Delimiter::Brace => {
                let list = Vec::from_iter(list.stream());
                list.split(|token| is_spelled(token, ","))
                    .for_each(|item| self.note_root_names(item.first()));
            }
            other => self.root_names.extend(other.map(ToString::to_string)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The breaches when `low/inner.rs` holds `text`.
    fn breaches(text: &str) -> Vec<String> {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("low")).unwrap();
        for (file, text) in [
            (
                "lib.rs",
                "mod base; pub mod low; mod high; pub use base::Kind; pub use high::{Printer, Query};",
            ),
            ("base.rs", ""),
            ("low/mod.rs", "mod inner; pub use crate::high::Edit;"),
            ("low/inner.rs", text),
            ("high.rs", "use crate::{Kind, low::inner}; impl FromStr for Kind {}"),
        ] {
            fs::write(folder.path().join(file), text).unwrap();
        }
        back_edges(folder.path()).unwrap()
    }

    #[test]
    fn a_planted_back_edge_is_found_however_it_is_spelled() {
        for text in [
            "use crate::high::Printer;",
            "use crate::{Kind, Query};",
            "use crate::{base, high::{self as other}};",
            "use crate::*;",
            "fn f() { let _ = vec![crate::Printer::new()]; }",
            "macro_rules! m { () => { $crate::high::run() } }",
            "use super::super::high;",
            "mod nested { use super::super::super::Query; }",
            "use super::Edit;",
            "fn f(text: &str) -> Result<Kind> { text.parse().map_err(other) }",
            "impl A { fn f() { g(text.parse::<Kind>()); } }",
        ] {
            assert_eq!(breaches(text).len(), 1, "{text}");
        }
    }

    #[test]
    fn earlier_modules_comments_and_own_names_are_no_breach() {
        let text = "/// See [`crate::Query`].\npub(crate) use crate::{Kind, base::x}; use super::high; mod m { use super::super::high; }";
        assert_eq!(breaches(text), [""; 0]);
    }
}
