//! Pauses the search at each match, so that the caller can look at it where it lies.

use std::collections::VecDeque;

use super::MatchPath;
use crate::Result;
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink, Spot};
use crate::model::node::Node;
use crate::tape::excerpt::Excerpt;

#[derive(Default)]
pub(crate) struct Inbox {
    pub(crate) ready: VecDeque<Ready>,
}

pub(crate) enum Ready {
    OnTape(Spot),
    Held(HeldMatch),
}

/// A match that has left the tape, with all that the caller might ask of it.
pub(crate) struct HeldMatch {
    pub(crate) excerpt: Excerpt,
    pub(crate) path: Box<str>,
}

impl Sink for Inbox {
    type Held = HeldMatch;
    const COPIES: usize = 0;

    fn wants_paths(&self) -> bool {
        true
    }

    #[inline]
    fn is_full(&self) -> bool {
        !self.ready.is_empty()
    }

    #[inline]
    fn take<'a>(&mut self, _: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        self.ready.push_back(Ready::OnTape(place.spot));
        Ok(())
    }

    fn hold<'a>(
        &mut self,
        _: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(HeldMatch, usize)> {
        let excerpt = place.tape.excerpt(place.spot.row)?;
        let path: Box<str> = MatchPath::of(place.steps()).as_str().into();
        let size = excerpt.size() + path.len();
        Ok((HeldMatch { excerpt, path }, size))
    }

    fn take_held(&mut self, held: HeldMatch) -> Result<()> {
        self.ready.push_back(Ready::Held(held));
        Ok(())
    }
}
