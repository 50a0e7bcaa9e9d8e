//! The one check between a match and whoever takes it: does the way the text was read allow it?

use encoding_detect::Doubt;

use super::{Location, Step, with_value};
use crate::error::quoted;
use crate::model::node::{Name, Node};
use crate::plan::{Piece, Plan};
use crate::tape::{Layout, with_layout};
use crate::{Error, ErrorKind, Result};

/// It is off for UTF-8 in the default dialect, and then costs a match one branch.
#[derive(Clone, Copy, Default)]
pub(crate) struct Guard {
    /// Set from the place on where the encoding is in doubt.
    pub(crate) doubt: Option<Doubt>,
    /// Whether matches become owned values, which strict reading does not let lose a member.
    pub(crate) refuses_repeats: bool,
}

impl Guard {
    /// Checks the match at `place`, which is given out with its path if `shows_path`.
    #[inline(always)]
    pub(crate) fn check(&self, place: &Location<'_>, shows_path: bool) -> Result<()> {
        match self {
            Self { doubt: None, refuses_repeats: false } => Ok(()),
            _ => with_value!(place, |shown| self.look_into(&shown, place, shows_path))
                .map_err(|error| place.locate(error)),
        }
    }

    #[cold]
    fn look_into<'a>(
        &self,
        shown: &impl Node<'a>,
        place: &Location<'_>,
        shows_path: bool,
    ) -> Result<()> {
        if let Some(doubt) = self.doubt {
            let mut text = Vec::new();
            shown.write_compact(&mut text);
            let is_doubtful = |step| matches!(step, Step::Name(name) if !name.is_ascii());
            if !text.is_ascii() || (shows_path && place.steps().any(is_doubtful)) {
                return Err(Error::of_doubt(doubt));
            }
        }
        if self.refuses_repeats { refuse_repeats_at(place) } else { Ok(()) }
    }
}

/// Whether the plan names a character beyond ASCII, as it is or by an escape.
pub(crate) fn asks_beyond_ascii(plan: &Plan) -> bool {
    let is_beyond = |escape: &str| match escape.as_bytes() {
        [b'u', b'0', b'0', b'0'..=b'7', ..] | [b'x', b'0'..=b'7', ..] => false,
        [b'u' | b'U' | b'x', next, ..] => next.is_ascii_hexdigit() || *next == b'{',
        [b'p' | b'P', next, ..] => next.is_ascii_uppercase() || *next == b'{',
        _ => false,
    };
    let inputs = plan.computation.iter().flat_map(|it| it.inputs()).map(|input| &input.source);
    let mut has_literal = false;
    let expressions = plan.tests().map(|test| Piece::Condition(&test.condition));
    for expression in
        expressions.chain(inputs.clone().filter_map(|it| Some(Piece::Operand(it.formula()?))))
    {
        // A parameter's value is in no spelling.
        expression.for_each(&mut |piece| {
            has_literal |= matches!(piece, Piece::Operand(it) if !it.spelling().is_ascii())
        });
    }
    let mut spellings = (plan.conditions.iter().map(|test| &*test.spelling))
        .chain(plan.clauses.iter().map(|clause| &*clause.spelling))
        .chain(
            plan.selection
                .iter()
                .chain(inputs.filter_map(|it| it.target()))
                .map(|target| &*target.name),
        )
        .chain(plan.path.selectors().filter_map(|selector| selector.name()))
        .chain([&*plan.path.spelling]);
    has_literal
        || spellings
            .any(|spelling| !spelling.is_ascii() || spelling.split('\\').skip(1).any(is_beyond))
        || plan
            .computation
            .as_ref()
            .is_some_and(|computation| asks_beyond_ascii(&computation.record))
}

/// Fails if an object in the complete value at `place` has a member twice. XML's elements may repeat.
pub(crate) fn refuse_repeats_at(place: &Location<'_>) -> Result<()> {
    with_layout!(place.tape, |L| if L::NAMES_REPEAT {
        Ok(())
    } else {
        refuse_repeats(place.node::<L>())
    })
}

/// It keeps its own stack, since scanned text may nest deeper than the call stack allows.
pub(crate) fn refuse_repeats<'a>(value: impl Node<'a>) -> Result<()> {
    let (mut open, mut names) = (vec![value], Vec::new());
    while let Some(node) = open.pop() {
        names.clear();
        let members = node.members().map(|(name, value)| {
            names.push(name.text());
            value
        });
        open.extend(members.chain(node.entries()).filter(|child| !child.kind().is_scalar()));
        names.sort_unstable();
        if let Some([name, _]) = names.array_windows().find(|[name, next]| name == next) {
            let why = format!(
                "an object in this value has the member {} twice, and strict reading drops neither",
                quoted(name)
            );
            return Err(Error::new(ErrorKind::DuplicateKey, why));
        }
    }
    Ok(())
}
