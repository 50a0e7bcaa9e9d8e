//! Checks the order of tokens, 64 at a time, and pairs the brackets.

use smallvec::SmallVec;

use super::block::{Block, runs_from, table};
use crate::format::json::grammar::{Expect, Grammar, Open};
use crate::tape::index::TokenIndex;
use crate::tape::word::set_of;

/// Whether the tokens from `first_row` on continue the document. If not, `grammar` is unchanged.
///
/// Scalars at the top are rare, and are left to the lexer.
///
/// # Safety
///
/// The processor must have `B`'s instructions.
#[inline(always)]
pub(super) unsafe fn check<B: Block>(
    text: &[u8],
    first_row: usize,
    index: &mut TokenIndex,
    grammar: &mut Grammar,
) -> bool {
    let count = index.len() - first_row;
    if count == 0 {
        return true;
    }
    if grammar.single_value && grammar.expect == Expect::Root {
        return false;
    }
    // No more brackets than there are tokens can close.
    let (depth, lowest) = (grammar.depth, grammar.depth.saturating_sub(count));
    let saved = SmallVec::<[Open; 16]>::from_slice(&grammar.stack[lowest..=depth]);

    // SAFETY: the caller vouches for the processor.
    let expect = unsafe { follow::<B>(text, first_row, index, grammar) };
    match expect {
        Some(expect) => grammar.expect = expect,
        None => {
            grammar.stack[lowest..=depth].copy_from_slice(&saved);
            grammar.depth = depth;
        }
    }
    // Pairing leaves guesses on the brackets that are still open.
    for open in &grammar.stack[lowest..=grammar.depth] {
        index.spans[open.row()] = 0;
    }
    expect.is_some()
}

/// What may follow the last token, if all are in order.
#[inline(always)]
unsafe fn follow<B: Block>(
    text: &[u8],
    first_row: usize,
    index: &mut TokenIndex,
    grammar: &mut Grammar,
) -> Option<Expect> {
    let TokenIndex { tags, offsets, spans, .. } = index;
    let was = grammar.expect;
    let mut at_top = u64::from(matches!(was, Expect::FirstRoot | Expect::Root));
    let mut just_opened = u64::from(matches!(was, Expect::FirstName | Expect::FirstEntry));
    let mut needs_name = u64::from(matches!(was, Expect::FirstName | Expect::Name));
    let mut needs_colon = u64::from(was == Expect::Colon);
    let mut needs_separator = u64::from(was == Expect::Separator);
    let (mut last_is_name, mut ended) = (false, 0);

    let mut padded = [0; 64];
    for (chunk, row) in tags[first_row..].chunks(64).zip((first_row..).step_by(64)) {
        let bytes = match chunk.first_chunk() {
            Some(whole) => whole,
            None => {
                padded[..chunk.len()].copy_from_slice(chunk);
                &padded
            }
        };
        // SAFETY: the caller vouches for the processor.
        let block = unsafe { B::load(bytes) };
        let present = u64::MAX >> (64 - chunk.len());
        let (opens, closes) = (block.folded().equal(b'{'), block.folded().equal(b'}'));
        let (curly_opens, curly_closes) = (block.equal(b'{'), block.equal(b'}'));
        let (commas, colons, strings) = (block.equal(b','), block.equal(b':'), block.equal(b'"'));
        let literals = block.in_table(&const { table(b"tfn") });
        let scalars = literals | block.in_table(&const { table(b"0123456789-") });

        let was_in_object = u64::from(grammar.in_object());
        let brackets = opens | closes;
        let (enters_object, reaches_top) = pair(brackets, opens, curly_opens, row, spans, grammar)?;
        // The tokens whose innermost open bracket, just before them, is curly.
        let seeds = enters_object << 1 | was_in_object;
        let between = runs_from(seeds & !brackets, !brackets);
        let in_object = seeds | between << 1;

        let name_places = after(curly_opens | (commas & in_object), &mut needs_name);
        let names = name_places & strings;
        let value_ends = (closes | scalars | (strings & !names)) & !reaches_top;
        let separator_places = after(value_ends, &mut needs_separator);
        let top_places = after(reaches_top, &mut at_top);
        let errors = !(brackets | commas | colons | strings | scalars)
            | (name_places & !(strings | closes))
            | (after(names, &mut needs_colon) ^ colons)
            | (separator_places & !(commas | closes))
            | (commas & !separator_places)
            | (closes & !(separator_places | after(opens, &mut just_opened)))
            | ((closes & in_object) ^ curly_closes)
            | (top_places & !opens);
        // Every token after the end of the first value is one too many for a single value.
        let surplus = if grammar.single_value { ended | (reaches_top << 1) } else { 0 };
        ended = reaches_top >> 63;
        if (errors | surplus) & present != 0
            || !literals_are_spelled(text, literals, &offsets[row..])
        {
            return None;
        }
        last_is_name = names >> (chunk.len() - 1) & 1 == 1;
    }
    Some(match *tags.last()? {
        _ if grammar.depth == 0 => Expect::Root,
        _ if last_is_name => Expect::Colon,
        b'{' => Expect::FirstName,
        b'[' => Expect::FirstEntry,
        b':' => Expect::Value,
        b',' if grammar.in_object() => Expect::Name,
        b',' => Expect::Entry,
        _ => Expect::Separator,
    })
}

/// Runs the stack over one block's brackets. Gives those after which the innermost open bracket
/// is curly, and those after which none is open.
#[inline(always)]
fn pair(
    mut brackets: u64,
    opens: u64,
    curly_opens: u64,
    first_row: usize,
    spans: &mut [u32],
    grammar: &mut Grammar,
) -> Option<(u64, u64)> {
    grammar.reserve(opens.count_ones() as usize + 1);
    // With this length, the bounds check is also the check on depth.
    let length = grammar.stack.len().min(grammar.max_depth.saturating_add(2));
    let (stack, mut depth) = (&mut grammar.stack[..length], grammar.depth);
    let (mut enters_object, mut reaches_top) = (0, 0);
    let mut top = stack[depth];
    // Opening and closing do the same writes, since a branch on which it is would be mispredicted.
    while brackets != 0 {
        let bit = brackets.trailing_zeros();
        brackets &= brackets - 1;
        let row = first_row + bit as usize;
        let span = (row - top.row()) as u32;
        (spans[top.row()], spans[row]) = (span, span);
        *stack.get_mut(depth + 1)? = Open::new(row, curly_opens >> bit & 1 == 1);
        depth = (depth + 2 * (opens >> bit & 1) as usize).wrapping_sub(1);
        top = *stack.get(depth)?;
        enters_object |= u64::from(top.is_object()) << bit;
        if depth == 0 {
            std::hint::cold_path();
            reaches_top |= 1 << bit;
        }
    }
    grammar.depth = depth;
    (depth <= grammar.max_depth).then_some((enters_object, reaches_top))
}

/// The tokens that follow one of `mask`. `carry` passes the last token on to the next block.
#[inline(always)]
fn after(mask: u64, carry: &mut u64) -> u64 {
    mask << 1 | std::mem::replace(carry, mask >> 63)
}

#[inline(always)]
fn literals_are_spelled(text: &[u8], mut literals: u64, offsets: &[u32]) -> bool {
    const fn literal(spelling: &[u8; 8], length: u32) -> (u64, u64, u32) {
        (u64::from_le_bytes(*spelling), (1 << (8 * length)) - 1, 8 * length)
    }
    /// By bits 3 and 4 of the first letter: the spelling, its mask and its width.
    static LITERALS: [(u64, u64, u32); 4] =
        [literal(b"false   ", 5), literal(b"null    ", 4), literal(b"true    ", 4), (0, 0, 0)];
    static ENDS_LITERAL: [bool; 256] = set_of(b" \t\n\r,]}");

    let (mut wrong, mut ended) = (0, true);
    while literals != 0 {
        let start = offsets[literals.trailing_zeros() as usize] as usize;
        literals &= literals - 1;
        let word = match text.get(start..start + 8).and_then(<[u8]>::first_chunk) {
            Some(word) => u64::from_le_bytes(*word),
            None => short_word(&text[start..]),
        };
        let (spelling, mask, width) = LITERALS[(word >> 3 & 3) as usize];
        wrong |= (word ^ spelling) & mask;
        ended &= ENDS_LITERAL[usize::from((word >> width) as u8)];
    }
    wrong == 0 && ended
}

#[cold]
#[inline(always)]
fn short_word(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))
}
