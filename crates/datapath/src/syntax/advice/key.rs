//! Suggests a spelling for a key or a target that no record has.

use indexmap::IndexSet;

use crate::error::evidence::{Evidence, Fact};
use crate::error::{Names, WarningKind, quoted};
use crate::plan::Key;
use crate::syntax::foreign::string_literal;
use crate::syntax::{jq, key};

/// One step of a key.
#[derive(Clone, PartialEq)]
pub(super) enum Step {
    Name(String),
    /// With its brackets.
    Index(String),
}

impl Step {
    pub(super) fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }
}

pub(super) fn steps(key: &str) -> Option<Vec<Step>> {
    Some(match key::parse(key).ok()? {
        Key::Plain(name) => vec![Step::Name(name)],
        Key::Nested(path) => (path.selectors().enumerate())
            .map(|(at, selector)| match selector.name() {
                Some(name) => Step::Name(name.into()),
                None => Step::Index(path.spelling_of(at).into()),
            })
            .collect(),
    })
}

/// A name as a key or a target, in quotes if either would read it otherwise.
pub(super) fn spell(name: &str) -> String {
    let literal = string_literal(name);
    let is_bare = !name.is_empty()
        && literal.len() == name.len() + 2
        && !name.contains(['.', '[', ',', ';', '=', '<', '>'])
        && !name.ends_with(['!', '~']);
    if is_bare { name.into() } else { format!("[{literal}]") }
}

fn spell_steps(steps: &[Step]) -> String {
    let mut key = String::new();
    for step in steps {
        let spelled = match step {
            Step::Name(name) => spell(name),
            Step::Index(index) => index.clone(),
        };
        key.extend([if key.is_empty() || spelled.starts_with('[') { "" } else { "." }, &spelled]);
    }
    key
}

/// `key` without the blanks, braces, quotes and roots that other languages put around one.
pub(crate) fn tidy(key: &str) -> String {
    let mut bare = key.trim_matches(|c: char| c.is_whitespace() || c == '{' || c == '}');
    if bare.starts_with('[') && !bare.contains(']') {
        bare = bare[1..].trim_start();
    } else if !bare.contains('[') {
        bare = bare.trim_end_matches(']').trim_end();
    }
    if let Some(name) = super::reading::unquote(bare) {
        return spell(&name);
    }
    let is_rooted = |rest: &&str| rest.starts_with(['.', '[']);
    jq::to_search_path(bare.strip_prefix(['@', '$']).filter(is_rooted).unwrap_or(bare))
}

/// The names that the first records of a search have.
pub(super) struct Outline<'e> {
    pub(super) facts: Vec<&'e Fact>,
    paths: IndexSet<Vec<&'e str>>,
}

impl<'e> Outline<'e> {
    pub(super) fn of(evidence: &'e Evidence) -> Self {
        let numbers = evidence.clauses.other_spellings.iter().map(|number| &number.place);
        let facts: Vec<_> = evidence.outline.keys().chain(numbers).collect();
        let paths = facts.iter().map(|fact| fact.names.iter().map(String::as_str).collect());
        Self { paths: paths.collect(), facts }
    }

    fn has(&self, steps: &[Step]) -> bool {
        self.paths.contains(&steps.iter().filter_map(Step::name).collect::<Vec<_>>())
    }

    /// The key that was probably meant, and a message that no `owner`, such as "record", has `key`.
    pub(super) fn suggest(&self, key: &str, owner: &str) -> (String, (WarningKind, String)) {
        let absent = format!("no {owner} has {}", quoted(key));
        let tidy = tidy(key);
        let written = steps(&tidy).unwrap_or_default();
        if let Some(joined) =
            self.with_dotted_names(&mut Vec::new(), &written).filter(|it| *it != written)
        {
            let why = format!("{absent}, since dots separate steps, but one has that very name");
            return (spell_steps(&joined), (WarningKind::DottedName, why));
        }
        let (mended, why) = match self.nearest(written) {
            Ok(None) if tidy == key => (tidy, absent),
            Ok(None) if tidy == key.trim() => {
                let why = format!("{absent}, in which the blank is part of the name");
                return (tidy, (WarningKind::StrayBlank, why));
            }
            Ok(None) => {
                let why = format!("{absent}, and the nearest name is {}", quoted(&tidy));
                (tidy, why)
            }
            Ok(Some(steps)) => {
                let nearest = spell_steps(&steps);
                let why = format!("{absent}, and the nearest name is {}", quoted(&nearest));
                (nearest, why)
            }
            Err(names) => {
                let listed = names.listed().map(|names| format!(" (the names there are {names})"));
                (tidy, absent + &listed.unwrap_or_default())
            }
        };
        (mended, (WarningKind::AbsentName, why))
    }

    /// `done` and `rest` as a key that is there, if need be with some names joined by their dots.
    fn with_dotted_names(&self, done: &mut Vec<Step>, rest: &[Step]) -> Option<Vec<Step>> {
        let Some(first) = rest.first() else { return Some(done.clone()) };
        let names: Vec<_> = rest.iter().map_while(Step::name).collect();
        (1..=names.len().max(1)).find_map(|count| {
            done.push(if count == 1 {
                first.clone()
            } else {
                Step::Name(names[..count].join("."))
            });
            let found =
                self.has(done).then(|| self.with_dotted_names(done, &rest[count..])).flatten();
            done.pop();
            found
        })
    }

    /// Replaces each name that no record has with the nearest one, and gives none if nothing
    /// changed. If a name has no near one, the error lists the names in its place.
    fn nearest(&self, mut steps: Vec<Step>) -> Result<Option<Vec<Step>>, Names> {
        let mut is_changed = false;
        for at in 0..steps.len() {
            let Some(wanted) = steps[at].name().filter(|_| !self.has(&steps[..=at])) else {
                continue;
            };
            let parent: Vec<_> = steps[..at].iter().filter_map(Step::name).collect();
            let mut names = Names::default();
            for path in &self.paths {
                if let Some([name]) = path.strip_prefix(&*parent) {
                    names.consider(wanted, name.as_bytes());
                }
            }
            let Some(name) = names.nearest_name() else { return Err(names) };
            (steps[at], is_changed) = (Step::Name(name.into()), true);
        }
        Ok(is_changed.then_some(steps))
    }
}
