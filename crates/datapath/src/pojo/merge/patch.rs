//! The settings of all layers as one tree, in which each part knows where it came from.

use std::rc::Rc;

use indexmap::IndexMap;

use crate::{Error, ErrorKind, Result, Value};

/// A merge recurses at each level, in several large frames.
const MAX_DEPTH: usize = 64;

pub(super) fn check_depth(depth: usize) -> Result<()> {
    if depth <= MAX_DEPTH {
        return Ok(());
    }
    Err(Error::new(ErrorKind::LimitExceeded, format!("a layer nests {MAX_DEPTH} levels at most")))
}

/// A layer, or one variable of it.
pub(super) struct Origin {
    /// Later layers have higher numbers.
    pub(super) layer: usize,
    /// As a message shows it.
    pub(super) name: Option<String>,
    pub(super) spelling: Spelling,
    pub(super) ignores_unknown: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Spelling {
    Json,
    /// Every value is text, whatever it means.
    Text,
    /// Text that no message may repeat.
    HiddenText,
}

impl Origin {
    pub(super) fn blame(&self, error: Error) -> Error {
        match &self.name {
            Some(name) => error.prefixed(format_args!("in {name}: ")),
            None => error,
        }
    }
}

/// What replaces a value. It is no object.
#[derive(Clone)]
pub(super) struct Whole {
    pub(super) value: Value,
    pub(super) origin: Rc<Origin>,
    /// The last layer that gave another value than the one before it did, or else 0.
    pub(super) changed_in: usize,
}

/// The changes to one value: first `whole` replaces it, and then `members` are laid over it.
#[derive(Clone)]
pub(super) struct Patch {
    pub(super) whole: Option<Whole>,
    pub(super) members: Option<IndexMap<String, Patch>>,
    /// The last that gave any of it.
    pub(super) origin: Rc<Origin>,
}

impl Patch {
    pub(super) fn of_value(value: Value, origin: &Rc<Origin>) -> Result<Self> {
        Self::nested(value, origin, 0)
    }

    fn nested(value: Value, origin: &Rc<Origin>, depth: usize) -> Result<Self> {
        check_depth(depth).map_err(|error| origin.blame(error))?;
        let Value::Object(object) = value else {
            let whole = Whole { value, origin: origin.clone(), changed_in: 0 };
            return Ok(Self { whole: Some(whole), members: None, origin: origin.clone() });
        };
        let mut members = IndexMap::with_capacity(object.len());
        for (name, value) in object {
            members.insert(name, Self::nested(value, origin, depth + 1)?);
        }
        Ok(Self { whole: None, members: Some(members), origin: origin.clone() })
    }

    pub(super) fn of_text(path: Vec<String>, text: String, origin: &Rc<Origin>) -> Result<Self> {
        let leaf = Self::nested(text.into(), origin, path.len())?;
        Ok(path.into_iter().rfold(leaf, Self::under))
    }

    /// The patch whose one member this is.
    pub(super) fn under(self, name: String) -> Self {
        Self { whole: None, origin: self.origin.clone(), members: Some([(name, self)].into()) }
    }

    /// Adds the changes that come after these.
    pub(super) fn absorb(&mut self, later: Self) {
        self.origin = later.origin;
        if let Some(mut whole) = later.whole {
            if let Some(old) = &self.whole {
                let is_same = old.value == whole.value;
                whole.changed_in = if is_same { old.changed_in } else { whole.origin.layer };
            }
            (self.whole, self.members) = (Some(whole), None);
        }
        let Some(later) = later.members else { return };
        let members = self.members.get_or_insert_default();
        for (name, patch) in later {
            match members.get_mut(&name) {
                Some(earlier) => earlier.absorb(patch),
                None => drop(members.insert(name, patch)),
            }
        }
    }

    /// Forgets the members that came before `layer`.
    pub(super) fn keep_since(&mut self, layer: usize) {
        if let Some(members) = &mut self.members {
            members.retain(|_, member| member.origin.layer >= layer);
            members.values_mut().for_each(|member| member.keep_since(layer));
        }
    }

    /// Takes a null that it starts with, and tells whether there was one.
    pub(super) fn take_null(&mut self) -> bool {
        self.whole.take_if(|whole| whole.value.is_null()).is_some()
    }

    pub(super) fn is_empty(&self) -> bool {
        self.whole.is_none() && self.members.is_none()
    }

    pub(super) fn members(&self) -> impl Iterator<Item = (&String, &Self)> {
        self.members.iter().flatten()
    }

    /// The members, those of earlier layers first.
    pub(super) fn into_members(self) -> Vec<(String, Self)> {
        let mut members = Vec::from_iter(self.members.into_iter().flatten());
        members.sort_by_key(|(_, member)| member.origin.layer);
        members
    }

    pub(super) fn has_hidden_text(&self) -> bool {
        self.whole.as_ref().is_some_and(|whole| whole.origin.spelling == Spelling::HiddenText)
            || self.members().any(|(_, member)| member.has_hidden_text())
    }

    /// What it makes of nothing, for a type that only conversion can make.
    pub(super) fn to_value(&self) -> Value {
        match (&self.members, &self.whole) {
            (None, Some(whole)) => whole.value.clone(),
            _ => Value::Object(self.members().map(|(name, it)| (name, it.to_value())).collect()),
        }
    }
}
