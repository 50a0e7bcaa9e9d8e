//! Pauses the search at each match, so that the caller can look at it where it lies.

use std::collections::VecDeque;

use super::MatchPath;
use crate::Result;
use crate::engine::{Collector, Match, Needs, Part, ValueRef};
use crate::error::limits::out_of_memory;
use crate::tape::excerpt::Excerpt;
use crate::tape::index::TokenIndex;

#[derive(Default)]
pub(crate) struct Inbox {
    pub(crate) ready: VecDeque<Ready>,
    /// What its matches take, if it is a part. They must then leave the tape.
    bytes: Option<usize>,
}

pub(crate) enum Ready {
    OnTape(ValueRef),
    Held(HeldMatch),
}

/// A match that has left the tape, with all that the caller might ask of it.
pub(crate) struct HeldMatch {
    pub(crate) excerpt: Excerpt,
    pub(crate) path: Box<str>,
    pub(crate) parts: Box<[Part]>,
}

impl Collector for Inbox {
    fn part(&mut self) -> Self {
        Self { ready: VecDeque::new(), bytes: Some(0) }
    }

    #[inline]
    fn take(&mut self, Match { place, .. }: &Match<'_>) -> Result<()> {
        let Some(bytes) = &mut self.bytes else {
            self.ready.push_back(Ready::OnTape(place.at));
            return Ok(());
        };
        let held = HeldMatch {
            excerpt: place.tape.excerpt(place.at.row)?,
            path: MatchPath::of(place.steps()).as_str().into(),
            parts: place
                .parts
                .iter()
                .map(|part| part.moved_down(place.at.row - TokenIndex::FIRST))
                .collect(),
        };
        *bytes +=
            size_of::<Ready>() + held.excerpt.size() + held.path.len() + size_of_val(&*held.parts);
        self.ready.push_back(Ready::Held(held));
        Ok(())
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        self.ready.try_reserve(part.ready.len()).map_err(|_| out_of_memory())?;
        self.ready.append(&mut part.ready);
        self.bytes = self.bytes.map(|bytes| bytes + part.size());
        Ok(())
    }

    fn size(&self) -> usize {
        self.bytes.unwrap_or(0)
    }

    fn needs(&self) -> Needs {
        Needs { paths: true, positions: true, pauses: true, copies: 0, ..Needs::MATCHES }
    }
}
