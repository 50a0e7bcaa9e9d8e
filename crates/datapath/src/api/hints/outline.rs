//! The names and kinds in a sample of a document.

use indexmap::IndexMap;

use crate::engine::{Event, Needs, Step};
use crate::input::samples::Sample;
use crate::model::decimal::Decimal;
use crate::model::node::{Kind, Name, Node};
use crate::plan::{Plan, Selector};
use crate::tape::{Layout, with_layout};
use crate::{Collector, Document, Match, ReadOptions, Result};

/// An outline is walked by recursion.
const DEEPEST: usize = 32;

/// All the values that one path has, with any index in place of each.
#[derive(Default)]
pub(super) struct Outline {
    pub(super) members: IndexMap<String, Outline>,
    entries: Option<Box<Outline>>,
    pub(super) has_number: bool,
    pub(super) has_string: bool,
    /// Whether a string spells a number.
    pub(super) has_quoted_number: bool,
    /// Whether it is XML, where an element is its own entry.
    is_element: bool,
}

impl Outline {
    pub(super) fn of<'s>(samples: impl Iterator<Item = &'s Sample>) -> Self {
        samples.fold(Self::default(), |outline, Sample { text, options }| {
            let text = str::from_utf8(text)
                .or_else(|cut| str::from_utf8(&text[..cut.valid_up_to()]))
                .unwrap_or_default();
            let document =
                Document::from_text(text).with_options(ReadOptions { assumed: None, ..*options });
            // A sample may end anywhere, and what comes before that error counts.
            crate::api::collect::run(&Plan::root(), document, Sampler(outline, true), None, 1)
                .collector
                .0
        })
    }

    /// In XML, a name also selects the elements that have a prefix before it.
    pub(super) fn member(&self, name: &str) -> Option<&Self> {
        let is_prefixed = |(full, it): &(&String, &Self)| {
            it.is_element && full.strip_suffix(name).is_some_and(|it| it.ends_with(':'))
        };
        self.members.get(name).or_else(|| Some(self.members.iter().find(is_prefixed)?.1))
    }

    /// What `selector` may select here.
    pub(super) fn children(&self, selector: &Selector) -> Vec<&Self> {
        let (itself, members) = match selector {
            _ if let Some(name) = selector.name() => {
                return self.member(name).into_iter().collect();
            }
            Selector::EntryOrSelf(_) | Selector::EachOrSelf | Selector::Spread => (true, false),
            Selector::Wildcard { .. } | Selector::Filter(_) => (self.is_element, true),
            _ => (self.is_element, false),
        };
        let members = self.members.values().filter(|_| members);
        itself.then_some(self).into_iter().chain(self.entries.as_deref()).chain(members).collect()
    }

    pub(super) fn add_with_descendants<'o>(&'o self, all: &mut Vec<&'o Self>) {
        all.push(self);
        self.members
            .values()
            .chain(self.entries.as_deref())
            .for_each(|child| child.add_with_descendants(all));
    }

    fn child(&mut self, step: Step<'_>) -> &mut Self {
        let Step::Name(name) = step else { return self.entries.get_or_insert_default() };
        let name = String::from_utf8_lossy(&name);
        let at = self
            .members
            .get_index_of(&*name)
            .unwrap_or_else(|| self.members.insert_full(name.into(), Self::default()).0);
        &mut self.members[at]
    }

    fn add<'a>(&mut self, value: &impl Node<'a>, depth: usize) {
        let (kind, is_element) = (value.kind(), value.follows_target_type());
        let is_quoted_number =
            || !self.has_quoted_number && Decimal::parse(&value.scalar_text()).is_some();
        self.has_quoted_number |=
            kind == Kind::String && !is_element && !value.is_cell() && is_quoted_number();
        self.has_number |= kind == Kind::Number && !is_element;
        self.has_string |= kind == Kind::String;
        self.is_element |= is_element;
        if depth < DEEPEST {
            value.entries().for_each(|entry| self.child(Step::Index(0)).add(&entry, depth + 1));
            value
                .members()
                .for_each(|(name, it)| self.child(Step::Name(name.text())).add(&it, depth + 1));
        }
    }
}

/// An outline, and whether the last value is done with.
struct Sampler(Outline, bool);

impl Collector for Sampler {
    fn part(&mut self) -> Self {
        Self(Outline::default(), true)
    }

    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        let (depth, is_complete) =
            (place.steps().count(), place.tape.index.after(place.at.row).is_some());
        let outline = place.steps().fold(&mut self.0, Outline::child);
        outline.is_element |= place.tape.names_repeat();
        if is_complete {
            with_layout!(place.tape, |L| outline.add(&L::unheld(place.tape, place.at.row), depth));
        }
        self.1 = is_complete || depth == DEEPEST;
        Ok(())
    }

    /// On one thread and in the order of the text, there are no parts.
    fn commit(&mut self, _: Self) -> Result<()> {
        Ok(())
    }

    fn needs(&self) -> Needs {
        Needs { order: false, every_value: true, ..Needs::MATCHES }
    }

    fn notice(&mut self, _: Event<'_>) -> Result<bool> {
        Ok(self.1)
    }
}
