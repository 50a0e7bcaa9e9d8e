//! What a search has seen that decides whether a warning is due.
//!
//! A search starts with a list of open questions, and only ever closes them. Whatever is limited
//! to the first so many things is kept with its number. So the evidence of the pieces of a
//! document, joined in order, is that of the whole.

use indexmap::IndexMap;

/// How many records lend their names to the outline.
pub(crate) const MOST_SAMPLED: u32 = 1000;
/// How many members on the path are compared with its lookalikes.
pub(crate) const MOST_MEMBERS: u64 = 10_000;
const MOST_FACTS: usize = 2048;

#[derive(Debug, Clone, Default)]
pub(crate) struct Evidence {
    /// Tells searches apart.
    pub(crate) search: u64,
    pub(crate) clauses: Clauses,
    pub(crate) condition_keys: ConditionKeys,
    /// A bit for each target, in written order, that no record has had.
    pub(crate) absent_targets: u64,
    pub(crate) has_record: bool,
    pub(crate) has_object: bool,
    pub(crate) has_match: bool,
    pub(crate) has_matching_object: bool,
    /// Whether a condition that only an object can pass has met an array.
    pub(crate) has_dropped_array: bool,
    /// What the first records hold, each with the number of the first that does.
    pub(crate) outline: IndexMap<Fact, u32>,
    pub(crate) sampled: u32,
    pub(crate) sighting: Sighting,
}

/// The open questions about a filter, with a bit for each of its first 64 clauses.
#[derive(Debug, Clone, Default)]
pub(crate) struct Clauses {
    /// No record has had its key.
    pub(crate) absent: u64,
    /// Its value looks like a mistake, and has matched nothing as written.
    pub(crate) doubted: u64,
    /// It spells a number, which the document has not yet spelled otherwise.
    pub(crate) numeric: u64,
    /// The first other spelling for each bit that has left `numeric`.
    pub(crate) other_spellings: Vec<OtherSpelling>,
}

#[derive(Debug, Clone)]
pub(crate) struct OtherSpelling {
    pub(crate) bit: u64,
    pub(crate) number: String,
    pub(crate) place: Fact,
}

/// The open questions about the keys of JSONPath conditions, with a bit for each.
#[derive(Debug, Clone, Default)]
pub(crate) struct ConditionKeys {
    /// No tested object has had it.
    pub(crate) absent: u64,
    /// How many objects have been searched for near keys.
    pub(crate) sampled: u32,
    pub(crate) near: Vec<NearKey>,
}

/// The first names that were met in place of a key.
#[derive(Debug, Clone)]
pub(crate) struct NearKey {
    pub(crate) key: usize,
    /// The number of the object that has them.
    pub(crate) sample: u32,
    pub(crate) names: Vec<String>,
}

impl ConditionKeys {
    pub(crate) const MOST_SAMPLED: u32 = 256;

    pub(crate) fn near_key(&self, key: usize) -> Option<&NearKey> {
        self.near.iter().find(|near| near.key == key)
    }

    /// A condition may well ask for what is missing, so only a near key makes a warning due. Once
    /// none can be found any more, the other keys need no watching.
    pub(crate) fn drop_keys_without_advice(&mut self) {
        if self.sampled == Self::MOST_SAMPLED {
            self.absent &= self.near.iter().map(|near| bit(near.key)).sum::<u64>();
        }
    }

    /// Adds what was seen in the text that follows.
    pub(crate) fn join(&mut self, later: &Self) {
        for near in &later.near {
            let sample = self.sampled + near.sample;
            if sample < Self::MOST_SAMPLED && self.near_key(near.key).is_none() {
                self.near.push(NearKey { sample, ..near.clone() });
            }
        }
        self.absent &= later.absent;
        self.sampled = Self::MOST_SAMPLED.min(self.sampled + later.sampled);
        self.drop_keys_without_advice();
    }
}

/// The first lookalike of the path that was met.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Sighting {
    /// How many members have been looked at.
    pub(crate) members: u64,
    /// The member's number, and which lookalike it is.
    pub(crate) first: Option<(u64, usize)>,
}

/// A record has a value under these names, whatever arrays lie between them.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Fact {
    pub(crate) names: Vec<String>,
    pub(crate) sort: Sort,
    pub(crate) is_entry: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Sort {
    String,
    /// A number or a boolean.
    Literal,
    Other,
}

/// The bit of the clause or target at `place`, and zero if it has none.
pub(crate) fn bit(place: usize) -> u64 {
    if place < 64 { 1 << place } else { 0 }
}

impl Evidence {
    pub(crate) fn note(&mut self, fact: Fact, record: u32) {
        if record < MOST_SAMPLED && !self.is_outline_full() {
            self.outline.entry(fact).or_insert(record);
        }
    }

    pub(crate) fn is_outline_full(&self) -> bool {
        self.outline.len() >= MOST_FACTS
    }

    /// Adds the evidence of the text that follows.
    pub(crate) fn join(&mut self, later: &Self) {
        let (ours, theirs) = (&mut self.clauses, &later.clauses);
        let spellings = theirs.other_spellings.iter().filter(|it| ours.numeric & it.bit != 0);
        ours.other_spellings.extend(spellings.cloned());
        ours.absent &= theirs.absent;
        ours.doubted &= theirs.doubted;
        ours.numeric &= theirs.numeric;
        self.condition_keys.join(&later.condition_keys);
        self.absent_targets &= later.absent_targets;
        self.has_record |= later.has_record;
        self.has_object |= later.has_object;
        self.has_match |= later.has_match;
        self.has_dropped_array |= later.has_dropped_array;
        self.has_matching_object |= later.has_matching_object;
        for (fact, record) in &later.outline {
            self.note(fact.clone(), self.sampled + record);
        }
        self.sampled = MOST_SAMPLED.min(self.sampled + later.sampled);
        let Sighting { members, first } = &mut self.sighting;
        let theirs = later.sighting.first.map(|(member, which)| (*members + member, which));
        *first = first.or(theirs.filter(|(member, _)| *member < MOST_MEMBERS));
        *members += later.sighting.members;
    }
}
