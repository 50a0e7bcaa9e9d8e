//! Counts matches by the values that the selection keeps of them.

use std::io::Write;

use indexmap::IndexMap;

use super::Divisible;
use crate::Result;
use crate::engine::trim::Trimmed;
use crate::engine::{Place, Sink};
use crate::error::limits;
use crate::model::decimal::Decimal;
use crate::model::node::{Kind, Node};
use crate::model::write;
use crate::plan::{Selection, Target};

/// What a group takes beside its text: its entry, its slot, and their room to grow.
const BYTES_A_GROUP: usize = 96;
/// Stands between the values of a group. Compact JSON never holds it.
const SEPARATOR: u8 = b'\n';

/// Groups in order of first appearance.
#[derive(Debug, Clone, Default)]
pub(crate) struct GroupTable {
    /// Each group under the one spelling that all equal values share.
    groups: IndexMap<Box<[u8]>, Count>,
    bytes: usize,
    pub(crate) matches: u64,
}

#[derive(Debug, Clone)]
struct Count {
    matches: u64,
    /// How the first match spelled its values, if not in the shared way.
    spelling: Option<Box<[u8]>>,
}

impl GroupTable {
    #[inline]
    fn add(&mut self, identity: &[u8], spelling: Option<&[u8]>, matches: u64) {
        self.matches += matches;
        match self.groups.get_mut(identity) {
            Some(count) => count.matches += matches,
            None => {
                self.bytes += size(identity, spelling);
                let spelling = spelling.map(Box::from);
                self.groups.insert(identity.into(), Count { matches, spelling });
            }
        }
    }

    /// Adds the groups of later matches. False, with nothing changed, if all would take more than
    /// `max_bytes`.
    pub(crate) fn merge(&mut self, later: &Self, max_bytes: usize) -> bool {
        let new = later.groups.iter().filter(|(identity, _)| !self.groups.contains_key(*identity));
        let growth = new.map(|(identity, count)| size(identity, count.spelling.as_deref()));
        if self.bytes + later.bytes > max_bytes && self.bytes + growth.sum::<usize>() > max_bytes {
            return false;
        }
        for (identity, count) in &later.groups {
            self.add(identity, count.spelling.as_deref(), count.matches);
        }
        true
    }

    /// Puts the largest group first. Groups of one size keep their order.
    pub(crate) fn sort(&mut self) {
        self.groups.sort_by(|_, ours, _, theirs| theirs.matches.cmp(&ours.matches));
    }

    /// The JSON of each group's values, and its size.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (impl Iterator<Item = &[u8]>, u64)> {
        self.groups.iter().map(|(identity, count)| {
            let values = count.spelling.as_deref().unwrap_or(identity);
            (values.split(|&byte| byte == SEPARATOR), count.matches)
        })
    }
}

fn size(identity: &[u8], spelling: Option<&[u8]>) -> usize {
    BYTES_A_GROUP + identity.len() + spelling.map_or(0, <[u8]>::len)
}

/// The values of one match.
#[derive(Clone, Default)]
pub(crate) struct Values {
    identity: Vec<u8>,
    /// Empty unless a number is not spelled as in the identity.
    spelling: Vec<u8>,
}

impl Values {
    #[inline]
    fn read<'a, N: Node<'a>>(&mut self, value: &Trimmed<'_, 'a, N>, selection: &Selection) {
        self.identity.clear();
        self.spelling.clear();
        if selection.is_empty() {
            return self.push(Some(value));
        }
        for (column, target) in selection.in_written_order().enumerate() {
            if column > 0 {
                self.identity.push(SEPARATOR);
                self.spelling.extend((!self.spelling.is_empty()).then_some(SEPARATOR));
            }
            self.push(picked(value, target, selection).as_ref());
        }
    }

    #[inline]
    fn push<'a>(&mut self, value: Option<&impl Node<'a>>) {
        let (start, identity) = (self.identity.len(), &mut self.identity);
        match value {
            None => identity.extend_from_slice(b"null"),
            Some(value) => {
                value.write_json(identity);
                // Escapes can spell one text in many ways.
                if identity[start..].contains(&b'\\') {
                    identity.truncate(start);
                    write::compact(value, identity);
                }
            }
        }
        if !self.spelling.is_empty() {
            self.spelling.extend_from_slice(&identity[start..]);
        }

        if value.is_some_and(|value| value.kind() == Kind::Number)
            && let Some(shared) = shared_spelling(&identity[start..])
        {
            if self.spelling.is_empty() {
                self.spelling.clone_from(identity);
            }
            identity.truncate(start);
            identity.extend(shared);
        }
    }

    fn spelling(&self) -> Option<&[u8]> {
        (!self.spelling.is_empty()).then_some(&self.spelling)
    }
}

/// What `target` has reached in a match. Of one that is no object, only `.` reaches anything.
#[inline]
fn picked<'t, 'a, N: Node<'a>>(
    value: &Trimmed<'t, 'a, N>,
    target: &Target,
    selection: &Selection,
) -> Option<Trimmed<'t, 'a, N>> {
    match value {
        Trimmed::Selected(members) => (members.iter())
            .find(|(kept, _)| kept.column == target.column)
            .map(|(_, picked)| picked.as_node()),
        whole => (selection.nested.iter())
            .any(|(nested, path)| nested.column == target.column && path.segments.is_empty())
            .then(|| whole.clone()),
    }
}

/// The spelling that all numbers of this value share, unless `number` is that already.
fn shared_spelling(number: &[u8]) -> Option<Vec<u8>> {
    const DIGITS_THAT_FIT: usize = 38;
    let unsigned = number.strip_prefix(b"-").unwrap_or(number);
    if number != b"-0"
        && unsigned.len() <= DIGITS_THAT_FIT
        && unsigned.iter().all(u8::is_ascii_digit)
    {
        return None;
    }
    let mut shared = number[..number.len() - unsigned.len()].to_vec();
    match Decimal::parse(number)?.whole() {
        Some((_, 0)) => shared = b"0".into(),
        Some((_, magnitude)) => write!(shared, "{magnitude}").ok()?,
        None => {
            let unsigned = str::from_utf8(unsigned).ok()?;
            let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
            let (integer, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            let all = [integer, fraction].concat();
            let digits = all.trim_end_matches('0');
            let shift = integer.len() as i128 - digits.len() as i128;
            let exponent = i128::from(exponent.parse::<i64>().ok()?) + shift;
            write!(shared, "{}e{exponent}", digits.trim_start_matches('0')).ok()?;
        }
    }
    Some(shared)
}

pub(crate) struct GroupSink {
    pub(crate) table: GroupTable,
    values: Values,
    limit: u64,
    max_bytes: usize,
}

impl GroupSink {
    pub(crate) fn new(limit: Option<u64>, max_bytes: usize) -> Self {
        let limit = limit.unwrap_or(u64::MAX);
        Self { table: GroupTable::default(), values: Values::default(), limit, max_bytes }
    }

    #[inline]
    fn count(&mut self) -> Result<()> {
        self.table.add(&self.values.identity, self.values.spelling(), 1);
        if self.table.bytes > self.max_bytes {
            return Err(limits::too_many_groups(self.max_bytes));
        }
        Ok(())
    }
}

impl Sink for GroupSink {
    type Held = Values;

    #[inline]
    fn is_full(&self) -> bool {
        self.table.matches >= self.limit
    }

    #[inline]
    fn take<'a>(&mut self, value: Trimmed<'_, 'a, impl Node<'a>>, place: &Place<'_>) -> Result<()> {
        self.values.read(&value, &place.plan.selection);
        self.count().map_err(|error| place.locate(error))
    }

    fn hold<'a>(
        &mut self,
        value: Trimmed<'_, 'a, impl Node<'a>>,
        place: &Place<'_>,
    ) -> Result<(Values, usize)> {
        self.values.read(&value, &place.plan.selection);
        Ok((self.values.clone(), size(&self.values.identity, self.values.spelling())))
    }

    fn take_held(&mut self, values: Values) -> Result<()> {
        self.values = values;
        if self.is_full() { Ok(()) } else { self.count() }
    }
}

impl Divisible<'_> for GroupSink {
    fn fork(&self, _: Option<Self>) -> Self {
        Self::new(None, self.max_bytes)
    }

    fn join(&mut self, fork: &mut Self) -> Result<bool> {
        Ok(self.table.merge(&fork.table, self.max_bytes))
    }
}
