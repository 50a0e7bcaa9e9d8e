//! Lets other threads read the text that follows a child of an open element.

use super::{EndSearch, Expansion, Progress, Reader, Run, Shapes, State};

/// What earlier children leave behind for later ones. A piece that changes it is read again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Traces {
    parent_has_text: bool,
    given_warnings: [bool; 2],
}

impl Reader {
    fn traces(&self) -> Traces {
        let State { elements, flaws, .. } = &self.state;
        Traces { parent_has_text: elements.has_run(), given_warnings: flaws.given_warnings() }
    }

    /// Whether the text so far ends with a child inside `depth` brackets.
    pub(crate) fn is_between_records(&self, depth: usize) -> bool {
        let State { elements, run, expansion, .. } = &self.state;
        // A piece cannot know how much entities may still add.
        let stands_alone = |traces| traces == self.traces() && expansion.is_unused();
        self.progress == Progress::Reading
            && elements.objects() == depth
            && elements.follows_child
            && elements.undecided.is_none()
            && run.start.is_none()
            && self.search.is_fresh()
            && self.forked_with.is_none_or(stands_alone)
    }

    /// The name of the child that is open inside `depth` brackets.
    pub(crate) fn open_record(&self, depth: usize) -> Option<&[u8]> {
        self.state.elements.name_at(depth)
    }

    /// A reader for later text that starts where this one [is](Self::is_between_records).
    pub(crate) fn fork(&self) -> Self {
        let state = State {
            elements: self.state.elements.clone(),
            run: Run::default(),
            flaws: self.state.flaws.fork(),
            expansion: Expansion::new(),
            shapes: Shapes::default(),
            ..self.state
        };
        Self {
            state,
            dtd: self.dtd.clone(),
            cursor: 0,
            search: EndSearch::default(),
            progress: Progress::Reading,
            warnings: Vec::new(),
            forked_with: Some(self.traces()),
        }
    }

    /// Goes past `length` bytes that a fork has read.
    pub(crate) fn skip(&mut self, length: usize) {
        self.state.expansion.follow_discard(length);
    }
}
