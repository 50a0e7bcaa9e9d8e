//! Finds the members of an element that share a name.

use smallvec::SmallVec;

use super::node::XmlName;
use super::{Namesakes, XmlNode, name_class, same_name};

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
    if links.len() - start > FEW {
        link_many(object, links, start);
    } else {
        link_few(object, links, start);
    }
}

#[inline]
fn link_few(object: XmlNode<'_>, links: &mut [Link], start: usize) {
    let name = |link: Link| object.name_at(link.row as usize).bytes();
    let mut classes = 0;
    for place in start..links.len() {
        let own = name(links[place]);
        let class = name_class(own);
        if classes & class != 0
            && let Some(earlier) = (start..place).rfind(|&at| same_name(name(links[at]), own))
        {
            join(links, earlier, place);
        }
        classes |= class;
    }
}

#[inline(never)]
fn link_many(object: XmlNode<'_>, links: &mut [Link], start: usize) {
    let name = |link: Link| object.name_at(link.row as usize).bytes();
    // Equal names mostly follow each other, and only the first of such a series is hashed.
    let mut series_starts = vec![start as u32];
    for place in start + 1..links.len() {
        if same_name(name(links[place - 1]), name(links[place])) {
            join(links, place - 1, place);
        } else {
            series_starts.push(place as u32);
        }
    }
    let first_of = |series: usize| series_starts[series] as usize;
    let namesakes = Namesakes::find(series_starts.len(), |series| name(links[first_of(series)]));
    for (earlier, later) in namesakes.pairs() {
        join(links, first_of(earlier + 1) - 1, first_of(later));
    }
}

#[inline]
fn join(links: &mut [Link], earlier: usize, later: usize) {
    links[earlier].next = later as u32;
    links[later].is_first = false;
}

/// In the cache, this marks the last member of a name. Zero marks one that has not been linked.
const LAST: u32 = u32::MAX;

/// Keeps the links of a wide element. Without them, going through each of its arrays would take
/// quadratic time.
pub(super) fn cache_links(object: XmlNode<'_>, links: &Links) {
    if links.len() <= FEW || links.iter().all(|link| link.is_first) {
        return;
    }
    let mut cache = object.index.stored.link_cache();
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
    let matches = |other: &XmlName<'_>| same_name(other.bytes(), wanted);
    if let Some(near) = later.by_ref().take(FEW).find(matches) {
        return Some(near);
    }
    let mut later = later.peekable();
    later.peek()?;
    let known = name.index.stored.link_cache().get(name.row).copied();
    match known {
        None | Some(0) => later.find(matches),
        Some(LAST) => None,
        Some(row) => Some(XmlName { row: row as usize, ..name }),
    }
}
