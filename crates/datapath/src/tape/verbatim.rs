//! Shows in one pass that a container can be printed as it stands, as most records can.

use super::{Token, index};
use crate::model::string;

/// Beyond these, the answer is left to the thorough way.
const DEEPEST: usize = 32;
const MOST_NAMES: usize = 64;

/// Whether a container of plain JSON is sure to have no blank between its tokens, and no name twice.
#[inline]
pub(super) fn is_verbatim(container: Token<'_>) -> bool {
    after(container, DEEPEST).is_some()
}

/// The row after a container that is verbatim.
#[inline(always)]
fn after(container: Token<'_>, depth_left: usize) -> Option<usize> {
    if container.tag() == b'{' {
        after_object(container, depth_left)
    } else {
        after_array(container, depth_left)
    }
}

fn after_object(object: Token<'_>, depth_left: usize) -> Option<usize> {
    let (text, end) = (object.text, object.last().row + 1);
    let (tags, offsets) = (&object.index.tags[..end], &object.index.offsets[..end]);
    let (mut names, mut row) =
        (Names { prints: [0; MOST_NAMES], count: 0, classes: 0 }, object.row + 1);
    if row + 1 == end {
        return (offsets[row] == offsets[object.row] + 1).then_some(end);
    }
    while let (members, true) =
        names.add_members(text, &tags[row..], &offsets[row..], offsets[row - 1])?
    {
        row = after(object.with_row(row + 4 * members + 2), depth_left.checked_sub(1)?)? + 1;
        (!follows_blank(text, offsets[row - 1])).then_some(())?;
    }
    Some(end)
}

fn after_array(array: Token<'_>, depth_left: usize) -> Option<usize> {
    let (end, mut row) = (array.last().row + 1, array.row + 1);
    let (tags, offsets) = (&array.index.tags[..end], &array.index.offsets[..end]);
    while row < end {
        (offsets[row] == offsets[row - 1] + 1).then_some(())?;
        row = match tags[row] {
            b']' => break,
            tag if index::opens(tag) => after(array.with_row(row), depth_left.checked_sub(1)?)? + 1,
            _ => row + 2,
        };
        (!follows_blank(array.text, offsets[row - 1])).then_some(())?;
    }
    Some(end)
}

#[inline(always)]
fn follows_blank(text: &[u8], offset: u32) -> bool {
    text.get((offset as usize).wrapping_sub(1)).is_none_or(|&byte| byte <= b' ')
}

/// The names of an object, as numbers that equal ones share.
struct Names {
    prints: [u16; MOST_NAMES],
    count: usize,
    /// One bit for each class of prints spares most of the comparisons.
    classes: u64,
}

impl Names {
    /// Goes through members of four rows each, up to the value of the first that holds a container.
    /// Tells how many came before that one, and whether there is one.
    #[inline(always)]
    fn add_members(
        &mut self,
        text: &[u8],
        tags: &[u8],
        offsets: &[u32],
        mut before: u32,
    ) -> Option<(usize, bool)> {
        let (first, mut classes) = (self.count, self.classes);
        let members = offsets.as_chunks::<4>().0.iter().zip(tags.as_chunks::<4>().0);
        for (count, (&[name, colon, value, comma], &[_, _, tag, _])) in (first..).zip(members) {
            (name == before + 1 && value == colon + 1).then_some(())?;
            let print = print_of(text, name as usize, colon as usize)?;
            *self.prints.get_mut(count)? = print;
            if classes >> (print % 64) & 1 != 0 && self.has_before(count) {
                return None;
            }
            classes |= 1 << (print % 64);
            if index::opens(tag) {
                (self.count, self.classes) = (count + 1, classes);
                return Some((count - first, true));
            }
            (!follows_blank(text, comma)).then_some(())?;
            before = comma;
        }
        Some((offsets.len() / 4, false))
    }

    #[inline(always)]
    fn has_before(&self, at: usize) -> bool {
        self.prints[..at].contains(&self.prints[at])
    }
}

/// The print of the name from `start` to `end`. None if it may have an escape, or a blank follows it.
#[inline(always)]
fn print_of(text: &[u8], start: usize, end: usize) -> Option<u16> {
    let word = |end: usize| Some(u64::from_le_bytes(*text.get(..end)?.last_chunk()?));
    let mix = |print: u64, word: u64| {
        (!string::has_backslash(word)).then(|| (print ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15))
    };
    // The word that ends with the name lies in the text, wherever the text ends.
    let (last, mut at, mut print) =
        (word(end).filter(|last| (last >> 56) as u8 == b'"')?, start + 9, 0);
    while at < end {
        (print, at) = (mix(print, word(at)?)?.rotate_left(26), at + 8);
    }
    Some((mix(print, last >> (8 * (at - end)))? >> 48) as u16)
}
