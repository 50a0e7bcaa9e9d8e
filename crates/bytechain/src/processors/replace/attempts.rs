//! A search that can stop for more input and go on, and that knows where an undecided match would
//! start. No engine of regex-automata tells that, so this steps through its NFA.

use std::mem;
use std::ops::Range;

use regex_automata::nfa::thompson::{self, NFA, State, WhichCaptures};
use regex_automata::util::prefilter::Prefilter;
use regex_automata::util::primitives::StateID;
use regex_automata::{MatchKind, Span};
use regex_syntax::hir::Hir;

use crate::{Error, Result};

/// The part of a stream that is in sight.
pub(super) struct Text<'a> {
    pub(super) bytes: &'a [u8],
    /// The stream position of the first byte.
    pub(super) offset: u64,
    /// From this index on, nothing can be decided. It lies beyond the bytes if none are to come.
    pub(super) horizon: usize,
}

impl Text<'_> {
    pub(super) fn index(&self, position: u64) -> usize {
        (position - self.offset) as usize
    }

    pub(super) fn position(&self, index: usize) -> u64 {
        self.offset + index as u64
    }
}

pub(super) struct Automaton {
    nfa: NFA,
    /// Finds the literals that every match starts with.
    prefixes: Option<Prefilter>,
}

impl Automaton {
    pub(super) fn new(hir: &Hir) -> Result<Self> {
        let config = thompson::Config::new().utf8(false).which_captures(WhichCaptures::None);
        let nfa = thompson::Compiler::new().configure(config).build_from_hir(hir);
        Ok(Self {
            nfa: nfa.map_err(|_| Error::PatternsTooLarge)?,
            prefixes: Prefilter::from_hir_prefix(MatchKind::LeftmostFirst, hir),
        })
    }

    /// The first index from `at` on where a match could start.
    fn candidate(&self, bytes: &[u8], at: usize) -> usize {
        let Some(prefixes) = &self.prefixes else { return at };
        let maybe_cut = (bytes.len() + 1).saturating_sub(prefixes.max_needle_len());
        if at >= maybe_cut {
            return at;
        }
        let found = prefixes.find(bytes, Span::from(at..bytes.len()));
        found.map_or(maybe_cut, |found| found.start.min(maybe_cut))
    }
}

/// The ways in which a match may be under way, stepped together a byte at a time.
#[derive(Clone, Default)]
pub(super) struct Attempts {
    position: u64,
    /// Each state with the position where its attempt started, the preferred one first.
    live: Vec<(StateID, u64)>,
    /// A match, which yields to any of the live attempts.
    best: Option<Range<u64>>,
    spare: Vec<(StateID, u64)>,
    stack: Vec<StateID>,
    /// For each state, the last step in which an attempt came to it.
    visits: Vec<u64>,
    steps: u64,
}

impl Attempts {
    /// The position of the next byte to step over.
    pub(super) fn position(&self) -> u64 {
        self.position
    }

    /// No match that is still to be found starts before this position.
    pub(super) fn first_undecided(&self) -> u64 {
        self.live.first().map_or(self.position, |&(_, start)| start)
    }

    pub(super) fn restart_at(&mut self, position: u64) {
        self.live.clear();
        (self.position, self.best) = (position, None);
    }

    /// Goes on until a match is certain, or to the horizon. After a match it must be restarted.
    pub(super) fn find(&mut self, automaton: &Automaton, text: &Text<'_>) -> Option<Range<usize>> {
        self.visits.resize(automaton.nfa.states().len(), 0);
        loop {
            let mut at = text.index(self.position);
            if self.live.is_empty() {
                if let Some(best) = self.best.take() {
                    return Some(text.index(best.start)..text.index(best.end));
                }
                at = automaton.candidate(text.bytes, at);
                self.position = text.position(at);
            }
            if at >= text.horizon {
                return None;
            }
            self.step(&automaton.nfa, text.bytes, at);
        }
    }

    fn step(&mut self, nfa: &NFA, bytes: &[u8], at: usize) {
        let mut current = mem::replace(&mut self.live, mem::take(&mut self.spare));
        if self.best.is_none() {
            current.push((nfa.start_anchored(), self.position));
        }
        self.steps += 1;
        for (state, start) in current.drain(..) {
            if self.follow(nfa, state, start, bytes, at) {
                self.best = Some(start..self.position);
                break;
            }
        }
        self.spare = current;
        self.position += 1;
    }

    /// Takes each way from `state` over the byte at `at`, in order of preference, until one ends
    /// in a match. Answers whether one did.
    fn follow(&mut self, nfa: &NFA, state: StateID, start: u64, bytes: &[u8], at: usize) -> bool {
        self.stack.clear();
        self.stack.push(state);
        while let Some(state) = self.stack.pop() {
            if mem::replace(&mut self.visits[state], self.steps) == self.steps {
                continue;
            }
            let mut advance = |next: Option<StateID>| self.live.extend(next.map(|it| (it, start)));
            match nfa.state(state) {
                State::ByteRange { trans } => {
                    advance(trans.matches(bytes, at).then_some(trans.next))
                }
                State::Sparse(transitions) => advance(transitions.matches(bytes, at)),
                State::Dense(transitions) => advance(transitions.matches(bytes, at)),
                State::Look { look, next } => {
                    self.stack.extend(nfa.look_matcher().matches(*look, bytes, at).then_some(next));
                }
                State::Union { alternates } => self.stack.extend(alternates.iter().rev()),
                State::BinaryUnion { alt1, alt2 } => self.stack.extend([alt2, alt1]),
                State::Capture { next, .. } => self.stack.push(*next),
                State::Fail => {}
                State::Match { .. } => return true,
            }
        }
        false
    }
}
