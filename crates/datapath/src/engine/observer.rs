//! Gathers the [`Evidence`] for warnings while a search runs.
//!
//! Each question is watched only while it is open. A query that is right closes them with its first
//! few records, and then pays one test of a bit for each clause.

use std::sync::Arc;

use super::evaluator::walk_path;
use super::filtering::Inquiry;
use super::key_watch::KeyWatch;
use super::lookout::Lookout;
use super::trim::Trimmed;
use crate::error::evidence::{Clauses, Evidence, Fact, MOST_MEMBERS, MOST_SAMPLED, Sort, bit};
use crate::model::node::{Kind, Name, Node};
use crate::plan::{Key, Plan, Tolerance};
use crate::syntax::advice::{self, ClauseDoubt};

/// The names of an array's first few entries stand for those of all.
const ENTRIES_SAMPLED: usize = 4;
const LONGEST_SAMPLED_NAME: usize = 256;

/// The default observer has no questions.
#[derive(Default)]
pub(crate) struct Observer {
    evidence: Evidence,
    doubts: Option<Arc<[ClauseDoubt]>>,
    /// How many names deep the outline goes.
    depth: usize,
    samples_left: u32,
    lookout: Option<Lookout>,
    pub(super) key_watch: KeyWatch,
    /// Whether [`Observer::see_record`] has anything to do.
    is_busy: bool,
}

impl Observer {
    pub(crate) fn new(plan: &Plan) -> Self {
        let doubts: Arc<[_]> =
            plan.clauses.iter().map(|it| ClauseDoubt::of(it, plan.flags)).collect();
        let bits = |is_open: fn(&ClauseDoubt) -> bool| {
            (doubts.iter().enumerate()).filter(|(_, it)| is_open(it)).map(|(at, _)| bit(at)).sum()
        };
        let clauses = Clauses {
            absent: bits(|_| true),
            doubted: bits(|doubt| doubt.as_written.is_some()),
            numeric: bits(|doubt| !doubt.numbers.is_empty()),
            other_spellings: Vec::new(),
        };
        let absent_targets = plan.selection.targets().map(|target| bit(target.column)).sum();
        let search = advice::fingerprint(plan);
        Self {
            evidence: Evidence { search, clauses, absent_targets, ..Evidence::default() },
            doubts: Some(doubts),
            depth: advice::most_names(plan),
            samples_left: MOST_SAMPLED,
            lookout: Lookout::of(&plan.path, MOST_MEMBERS),
            key_watch: KeyWatch::of(plan),
            is_busy: true,
        }
    }

    /// An observer of the same open questions, for later text.
    pub(super) fn fork(&self) -> Self {
        let Evidence { clauses, absent_targets, .. } = &self.evidence;
        let clauses = Clauses { other_spellings: Vec::new(), ..*clauses };
        Self {
            evidence: Evidence { clauses, absent_targets: *absent_targets, ..Evidence::default() },
            doubts: self.doubts.clone(),
            lookout: self.lookout.as_ref().map(Lookout::fork),
            key_watch: self.key_watch.fork(),
            ..*self
        }
    }

    pub(super) fn join(&mut self, fork: &mut Self) {
        self.settle();
        fork.settle();
        self.evidence.join(&fork.evidence);
        self.key_watch.seen.join(&fork.key_watch.seen);
        self.samples_left = self.samples_left.min(MOST_SAMPLED - self.evidence.sampled);
        match &mut self.lookout {
            Some(lookout) if !self.evidence.has_record => {
                lookout.sighting = self.evidence.sighting;
            }
            lookout => *lookout = None,
        }
    }

    fn settle(&mut self) {
        if let Some(lookout) = &self.lookout {
            self.evidence.sighting = lookout.sighting;
        }
    }

    pub(crate) fn take_evidence(&mut self) -> Evidence {
        self.settle();
        let Self { mut evidence, key_watch, .. } = std::mem::take(self);
        evidence.condition_keys = key_watch.seen;
        let Clauses { absent, doubted, .. } = &evidence.clauses;
        if absent | doubted | evidence.absent_targets == 0 {
            // Where the sampling has stopped depends on the threads.
            evidence.outline = Default::default();
        }
        evidence
    }

    /// It watches the path until that has reached something.
    #[inline]
    pub(super) fn lookout(&mut self) -> Option<&mut Lookout> {
        self.lookout.as_mut().filter(|lookout| lookout.is_awake())
    }

    #[inline]
    pub(super) fn inquiry(&mut self) -> Inquiry<'_> {
        Inquiry { open: &mut self.evidence.clauses, doubts: &self.doubts }
    }

    #[inline]
    pub(super) fn is_busy(&self) -> bool {
        self.is_busy
    }

    /// Notes which targets a match has.
    #[inline(never)]
    pub(super) fn see_match<N>(&mut self, value: &Trimmed<'_, '_, N>) {
        if let Trimmed::Selected(members) = value {
            self.evidence.has_matching_object = true;
            for (target, _) in members.iter().filter(|(_, picked)| !picked.is_empty()) {
                self.evidence.absent_targets &= !bit(target.column);
            }
        }
    }

    pub(super) fn see_dropped_array(&mut self) {
        self.evidence.has_dropped_array = true;
    }

    /// Call last for each record.
    #[inline(never)]
    pub(super) fn see_record<'a>(&mut self, plan: &Plan, value: &impl Node<'a>, is_match: bool) {
        let evidence = &mut self.evidence;
        (evidence.has_record, self.lookout) = (true, None);
        evidence.has_match |= is_match;
        evidence.has_object |= value.kind() == Kind::Object;
        if !is_match && evidence.absent_targets != 0 {
            evidence.absent_targets &= !targets_in(plan, value, evidence.absent_targets);
        }
        let is_open =
            evidence.clauses.absent | evidence.clauses.doubted | evidence.absent_targets != 0;
        if is_open && self.samples_left > 0 {
            self.add_to_outline(value, &mut Vec::new(), false);
            self.evidence.sampled += 1;
            self.samples_left -= 1;
        }
        self.is_busy = self.evidence.absent_targets != 0
            || (!self.evidence.has_match && !plan.doubts.is_empty())
            || (!self.evidence.has_object && self.evidence.clauses.absent != 0)
            || (is_open && self.samples_left > 0);
    }

    fn add_to_outline<'a>(
        &mut self,
        value: &impl Node<'a>,
        names: &mut Vec<String>,
        is_entry: bool,
    ) {
        let sort = match value.kind() {
            Kind::String => Sort::String,
            Kind::Number | Kind::Bool => Sort::Literal,
            _ => Sort::Other,
        };
        self.evidence.note(Fact { names: names.clone(), sort, is_entry }, self.evidence.sampled);
        for entry in value.entries().take(if is_entry { 0 } else { ENTRIES_SAMPLED }) {
            self.add_to_outline(&entry, names, true);
        }
        if names.len() == self.depth {
            return;
        }
        for (name, member) in value.members() {
            let name = name.text();
            match str::from_utf8(&name) {
                _ if self.evidence.is_outline_full() => return,
                Ok(name) if name.len() <= LONGEST_SAMPLED_NAME => names.push(name.into()),
                _ => continue,
            }
            self.add_to_outline(&member, names, false);
            names.pop();
        }
    }
}

/// Which of the targets in `wanted` a record has.
fn targets_in<'a>(plan: &Plan, record: &impl Node<'a>, wanted: u64) -> u64 {
    let plain = plan.selection.plain.iter().filter(|target| wanted & bit(target.column) != 0);
    let plain = plain.filter(|target| record.member(&target.name).is_some());
    let nested = plan.selection.nested.iter().filter(|(target, path)| {
        let mut is_there = false;
        if wanted & bit(target.column) != 0 {
            _ = walk_path(record.clone(), path, Tolerance::of_absence(true), |_| is_there = true);
        }
        is_there
    });
    plain.chain(nested.map(|(target, _)| target)).map(|target| bit(target.column)).sum()
}

/// Gives `take` each value that `key` names in `record`.
pub(super) fn values_at<'a, N: Node<'a>>(key: &Key, record: &N, take: impl FnMut(N)) {
    match key {
        Key::Plain(name) => record.member(name).into_iter().for_each(take),
        Key::Nested(path) => _ = walk_path(record.clone(), path, Tolerance::of_absence(true), take),
    }
}
