//! References, and the bounded expansion of declared entities.

use super::attributes::{Tag, end_tag_name};
use super::chars::{is_char, is_name};
use super::dtd::{Dtd, Entity};
use super::fault::{BARE_AMPERSAND, Flaws, malformed, mismatched_end};
use super::tokens::{self, TokenKind};
use super::{Piece, State};
use crate::error::{limits, quoted};
use crate::tape::xml::{decode, reference};
use crate::{Error, ErrorKind, Result};

/// Entities and defaults may add this much, plus [`FACTOR`] times the input before them.
const FLOOR: u64 = 8 << 20;
const FACTOR: u64 = 16;
/// The allowance grows no further than this, so that one reference late in a long input cannot fill
/// the memory.
const MOST_AT_ONCE: u64 = 64 << 20;
/// What a reference and a row count for beside their text, so that empty ones are bounded too.
const REFERENCE_COST: usize = 8;
pub(super) const STORED_ROW_COST: usize = 16;
/// Expansion is recursive, so this protects the call stack.
const MOST_NESTED: usize = 64;

/// The entities that are being expanded, and how much more they may add.
pub(super) struct Expansion {
    /// The addresses of their texts, outermost first.
    active: Vec<usize>,
    allowance: u64,
    /// How much of the input has been added to the allowance.
    counted: u64,
    /// How much of the input lies before the window.
    discarded: u64,
}

impl Expansion {
    pub(super) fn new() -> Self {
        Self { active: Vec::new(), allowance: FLOOR, counted: 0, discarded: 0 }
    }

    pub(super) fn is_unused(&self) -> bool {
        (self.allowance, self.counted) == (FLOOR, 0)
    }

    pub(super) fn follow_discard(&mut self, cut: usize) {
        self.discarded += cut as u64;
    }

    /// Accounts for `bytes` that are added at `offset` in the window.
    pub(super) fn spend(&mut self, bytes: usize, offset: usize) -> Result<()> {
        let fresh = (self.discarded + offset as u64).saturating_sub(self.counted);
        self.counted += fresh;
        let allowance = (self.allowance + fresh * FACTOR).min(MOST_AT_ONCE);
        self.allowance = allowance.checked_sub(bytes as u64).ok_or_else(|| {
            let message = format!(
                "entities and attribute defaults add more than {} MiB and {FACTOR} times the \
                 input, or more than {} MiB at once",
                FLOOR >> 20,
                MOST_AT_ONCE >> 20
            );
            Error::new(ErrorKind::LimitExceeded, message)
        })?;
        Ok(())
    }

    /// Starts on the `text` of an entity, unless that would be a cycle. [`Self::leave`] ends it.
    pub(super) fn enter<'e>(
        &mut self,
        reference: Piece<'_>,
        text: &'e [u8],
        flaws: &mut Flaws,
    ) -> Result<Option<Piece<'e>>> {
        let identity = text.as_ptr().addr();
        if self.active.contains(&identity) {
            let message = || format!("the entity {} refers to itself", quoted(reference.bytes));
            flaws.note_with(reference.start, message);
            return Ok(None);
        }
        if self.active.len() == MOST_NESTED {
            let message = format!("entities nest more than {MOST_NESTED} levels deep");
            return Err(Error::new(ErrorKind::LimitExceeded, message));
        }
        self.spend(text.len() + REFERENCE_COST, reference.start)?;
        self.active.push(identity);
        Ok(Some(reference.replaced_by(text)))
    }

    pub(super) fn leave(&mut self) {
        self.active.pop();
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum UsedIn {
    Content,
    Attribute,
}

/// Starts on the declared entity of `reference`, unless the reference must stay as written.
pub(super) fn enter<'d>(
    reference: Piece<'_>,
    used_in: UsedIn,
    dtd: &'d Dtd,
    state: &mut State,
) -> Result<Option<Piece<'d>>> {
    let flaws = &mut state.flaws;
    let flaw = match dtd.entity(reference::name(reference.bytes)) {
        Some(Entity::Internal(text)) => return state.expansion.enter(reference, text, flaws),
        Some(Entity::External) | None if used_in == UsedIn::Content => {
            flaws.unknown_entity(reference.start, reference.bytes, "external and is never loaded");
            return Ok(None);
        }
        Some(Entity::External) | None => "is external, which no attribute's may be",
        Some(Entity::Unparsed) => "names data that is no XML",
        Some(Entity::Malformed(why)) => why,
    };
    flaws.note_with(reference.start, || format!("the entity {} {flaw}", quoted(reference.bytes)));
    Ok(None)
}

pub(super) fn check_closed(reference: &[u8]) -> Result<()> {
    if reference.ends_with(b";") { Ok(()) } else { Err(malformed(BARE_AMPERSAND)) }
}

/// Checks a reference from `&` to `;`, but not the entity that is declared for it.
pub(super) fn check_reference(reference: Piece<'_>, dtd: &Dtd, flaws: &mut Flaws) -> Result<()> {
    let Piece { bytes, start, .. } = reference;
    let name = reference::name(bytes);
    if reference::predefined(name).is_some() {
        return Ok(());
    }
    if name.starts_with(b"#") {
        let Some(c) = reference::numbered(name) else {
            return Err(malformed(format!("{} names no character", quoted(bytes))));
        };
        if !is_char(c) {
            flaws.note_with(start, || format!("{} names no character of XML", quoted(bytes)));
        } else if name.starts_with(b"#X") {
            flaws.note_with(start, || format!("{} needs a small `x`", quoted(bytes)));
        }
    } else if !is_name(name) {
        flaws.note(start, BARE_AMPERSAND);
    } else if dtd.entity(name).is_none() {
        let is_known = reference::html(name).is_some();
        if dtd.is_complete() && (is_known || flaws.is_strict) {
            flaws.note_with(start, || format!("the entity {} is not declared", quoted(bytes)));
        } else if !is_known {
            flaws.unknown_entity(start, bytes, "not declared in the document");
        }
    }
    Ok(())
}

/// The text before the first reference in an attribute's value, that reference, and the rest.
fn split_value(value: Piece<'_>) -> Result<Option<[Piece<'_>; 3]>> {
    let text = value.bytes;
    let Some(start) = memchr::memchr(b'&', text) else { return Ok(None) };
    let length = memchr::memchr3(b';', b'&', b' ', &text[start + 1..]);
    let end = length.map_or(text.len(), |length| start + length + 2);
    check_closed(&text[start..end])?;
    Ok(Some([0..start, start..end, end..text.len()].map(|range| value.part(range))))
}

/// Checks an attribute's value, and tells whether it refers to a declared entity.
pub(super) fn check_value(mut value: Piece<'_>, dtd: &Dtd, flaws: &mut Flaws) -> Result<bool> {
    if let Some(at) = memchr::memchr(b'<', value.bytes) {
        flaws.note(value.offset(at), "a `<` in an attribute's value is written `&lt;`");
    }
    let mut has_entity = false;
    while let Some([_, reference, rest]) = split_value(value)? {
        check_reference(reference, dtd, flaws)?;
        has_entity |= dtd.declares(reference.bytes);
        value = rest;
    }
    Ok(has_entity)
}

/// Fills `out` with a checked value. One that `is_tokens` keeps only single spaces between words.
pub(super) fn expand_value(
    value: Piece<'_>,
    is_tokens: bool,
    dtd: &Dtd,
    state: &mut State,
    out: &mut Vec<u8>,
) -> Result<()> {
    append_value(value, dtd, state, out)?;
    if is_tokens {
        let mut last = b' ';
        out.retain(|&byte| std::mem::replace(&mut last, byte) != b' ' || byte != b' ');
        out.pop_if(|byte| *byte == b' ');
    }
    Ok(())
}

fn append_value(
    mut value: Piece<'_>,
    dtd: &Dtd,
    state: &mut State,
    out: &mut Vec<u8>,
) -> Result<()> {
    limits::reserve(out, value.bytes.len())?;
    while let Some([before, reference, rest]) = split_value(value)? {
        decode::attribute(before.bytes, value.line_ends(), out);
        if !dtd.declares(reference.bytes) {
            reference::expand(reference.bytes, out);
        } else if let Some(text) = enter(reference, UsedIn::Attribute, dtd, state)? {
            check_value(text, dtd, &mut state.flaws)?;
            append_value(text, dtd, state, out)?;
            state.expansion.leave();
        } else {
            out.extend_from_slice(reference.bytes);
        }
        value = rest;
    }
    decode::attribute(value.bytes, value.line_ends(), out);
    if out.len() > state.max_record { Err(limits::too_long(state.max_record)) } else { Ok(()) }
}

/// Fails if expanding an entity with this text could run into a fault. Its flaws are found when
/// it is used.
pub(super) fn check_replacement(text: &[u8]) -> Result<()> {
    let (dtd, flaws) = (Dtd::default(), &mut Flaws::new(true));
    let (mut rest, mut open) =
        (Piece { bytes: text, start: 0, reference_end: Some(0) }, Vec::new());
    if !text.contains(&b'<') {
        return check_value(rest, &dtd, flaws).map(drop);
    }
    while !rest.bytes.is_empty() {
        let (kind, length) = tokens::first(rest.bytes)?;
        let token = rest.part(0..length);
        match kind {
            TokenKind::StartTag => {
                let mut tag = Tag::new(token, flaws)?;
                while let Some(attribute) = tag.next(flaws)? {
                    check_value(attribute.value, &dtd, flaws)?;
                }
                open.extend((!tag.is_empty).then_some(tag.name));
            }
            TokenKind::EndTag => {
                let (expected, found) = (open.pop(), end_tag_name(token.bytes));
                if expected != Some(found) {
                    return Err(mismatched_end(expected, found));
                }
            }
            TokenKind::Reference => {
                check_closed(token.bytes).and_then(|()| check_reference(token, &dtd, flaws))?;
            }
            _ => {}
        }
        rest = rest.part(length..rest.bytes.len());
    }
    open.last().map_or(Ok(()), |name| Err(malformed(format!("{} is not closed", quoted(name)))))
}
