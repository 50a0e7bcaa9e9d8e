//! Finds the members of an element that share a name.

use smallvec::SmallVec;

use super::node::XmlName;
use super::{NameTable, XmlNode};
use crate::model::node::Name;

/// Up to this many members, comparing them all is quicker than hashing.
const FEW: usize = 32;

/// A member, and the way to the next one of the same name.
#[derive(Clone, Copy)]
pub(super) struct Link {
    /// The row of its name.
    pub(super) row: u32,
    /// The place of the next one's link, or zero.
    pub(super) next: u32,
    pub(super) is_first: bool,
}

pub(super) type Links = SmallVec<[Link; FEW]>;

/// Appends a link for each member of `object`.
pub(super) fn link(object: XmlNode<'_>, links: &mut Links) {
    let start = links.len();
    links.extend(object.names().map(|name| Link { row: name.row as u32, next: 0, is_first: true }));
    let name = |link: Link| object.name_at(link.row as usize).bytes();
    let mut last_of = NameTable::default();
    let (mut seen, is_wide) = (0u64, links.len() - start > FEW);
    let mut place = start;
    while place < links.len() {
        let (own, first) = (name(links[place]), place);
        // Equal names mostly follow each other, and need one look-up together.
        while links.get(place + 1).is_some_and(|&next| same(name(next), own)) {
            (links[place].next, links[place + 1].is_first) = (place as u32 + 1, false);
            place += 1;
        }
        let class = name_class(own);
        let earlier = match is_wide {
            true => last_of.insert(own, place, |earlier| name(links[earlier])),
            false if seen & class == 0 => None,
            false => (start..first).rfind(|&earlier| same(name(links[earlier]), own)),
        };
        if let Some(earlier) = earlier {
            (links[earlier].next, links[first].is_first) = (first as u32, false);
        }
        (seen, place) = (seen | class, place + 1);
    }
}

/// One bit that equal names share, and most others do not.
#[inline(always)]
pub(crate) fn name_class(name: &[u8]) -> u64 {
    let byte = |byte: Option<&u8>| byte.map_or(0, |&byte| usize::from(byte));
    1 << ((byte(name.first()) + 5 * byte(name.last()) + 11 * name.len()) % 64)
}

/// Names are short, and a call of `memcmp` costs more than comparing them.
#[inline(always)]
pub(crate) fn same(ours: &[u8], theirs: &[u8]) -> bool {
    fn ends<const N: usize>(name: &[u8]) -> (Option<&[u8; N]>, Option<&[u8; N]>) {
        (name.first_chunk(), name.last_chunk())
    }
    ours.len() == theirs.len()
        && match ours.len() {
            0..2 => ours.first() == theirs.first(),
            2..4 => ends::<2>(ours) == ends(theirs),
            4..8 => ends::<4>(ours) == ends(theirs),
            8..=16 => ends::<8>(ours) == ends(theirs),
            _ => ours == theirs,
        }
}

/// In the cache, a member that is the last of its name. Zero is one that is not known.
const LAST: u32 = u32::MAX;

/// Keeps the links of a wide element. Without them, going through each of its arrays would take
/// quadratic time.
pub(super) fn remember(object: XmlNode<'_>, links: &Links) {
    if links.len() <= FEW || links.iter().all(|link| link.is_first) {
        return;
    }
    let mut cache = object.index.stored.namesakes();
    let rows = cache.len().max(links[links.len() - 1].row as usize + 1);
    cache.resize(rows, 0);
    for link in links {
        cache[link.row as usize] =
            if link.next == 0 { LAST } else { links[link.next as usize].row };
    }
}

/// The next member that has the same name.
pub(super) fn next_namesake(name: XmlName<'_>) -> Option<XmlName<'_>> {
    let wanted = name.bytes();
    let mut later = name.and_later().skip(1);
    let matches = |other: &XmlName<'_>| same(other.bytes(), wanted);
    if let Some(near) = later.by_ref().take(FEW).find(matches) {
        return Some(near);
    }
    let mut later = later.peekable();
    later.peek()?;
    let known = name.index.stored.namesakes().get(name.row).copied();
    match known {
        None | Some(0) => later.find(matches),
        Some(LAST) => None,
        Some(row) => Some(XmlName { row: row as usize, ..name }),
    }
}

/// The member called `wanted`, which is an array if there are several.
#[inline]
pub(super) fn gathered<'a>(object: XmlNode<'a>, wanted: &str) -> Option<XmlNode<'a>> {
    let mut names = object.names();
    let first = names.find(|name| name.is(wanted))?;
    Some(object.value_of(first, names.any(|name| name.is(wanted))))
}
