//! Puts the values of parameters in their places. That happens after parsing, so none is syntax.

use super::{
    Condition, Literal, Operand, Operation, OwnFunction, Pattern, PieceMut, Segment, Selector, Test,
};
use crate::compute::Exact;
use crate::error::quoted;
use crate::model::node::ArrayIndex;
use crate::pattern::i_regexp;
use crate::{Error, ErrorKind, Kind, Result};

/// Binds what it is shown, and keeps the first error.
pub(super) struct Binder<'v> {
    /// Each name without its `$`.
    pub(super) values: &'v [(String, Literal)],
    pub(super) functions: &'v [(String, OwnFunction)],
    pub(super) outcome: Result<()>,
}

impl<'v> Binder<'v> {
    fn value_of(&self, spelling: &str) -> Option<&'v Literal> {
        self.values.iter().find(|(name, _)| *name == spelling[1..]).map(|(_, value)| value)
    }

    fn note(&mut self, outcome: Result<()>) {
        if self.outcome.is_ok() {
            self.outcome = outcome;
        }
    }

    pub(super) fn test(&mut self, test: &mut Test) {
        self.expression(PieceMut::Condition(&mut test.condition));
        *test = Test::new(
            &test.spelling,
            std::mem::replace(&mut test.condition, Condition::All(Vec::new())),
        );
    }

    pub(super) fn segments(&mut self, segments: &mut [Segment]) {
        for selector in segments.iter_mut().flat_map(|segment| &mut segment.selectors) {
            match selector {
                Selector::Filter(test) => self.test(test),
                Selector::Parameter(spelling) if let Some(value) = self.value_of(spelling) => {
                    let bound = selector_for(spelling, value).map(|bound| *selector = bound);
                    self.note(bound);
                }
                _ => {}
            }
        }
    }

    pub(super) fn expression(&mut self, expression: PieceMut<'_>) {
        expression.for_each(&mut |piece| match piece {
            PieceMut::Query(query) => self.segments(&mut query.segments),
            PieceMut::Operand(operand) => self.operand(operand),
            PieceMut::Condition(Condition::Matches { pattern, .. }) => {
                if let Pattern::FromDocument {
                    source: Operand::Literal(Literal { kind: Kind::String, text }),
                    is_whole,
                } = pattern
                {
                    let regex = i_regexp::compile(text, *is_whole)
                        .and_then(|it| it.ok_or_else(|| i_regexp::invalid(text)));
                    self.note(regex.map(|regex| *pattern = Pattern::Compiled(Some(regex))));
                }
            }
            PieceMut::Condition(_) => {}
        });
    }

    fn operand(&mut self, operand: &mut Operand) {
        let Operand::Formula(formula) = operand else { return };
        match &mut formula.operation {
            Operation::Parameter if let Some(value) = self.value_of(&formula.spelling) => {
                *operand = Operand::Literal(value.clone());
            }
            Operation::OwnCall(spelling, function) => {
                *function = self
                    .functions
                    .iter()
                    .rfind(|(name, _)| *name == spelling[1..])
                    .map(|(_, it)| it.clone());
            }
            Operation::Steps(segments) => self.segments(segments),
            Operation::Aggregate(_, Some(argument)) => self.expression(PieceMut::Operand(argument)),
            _ => self.note(formula.compile_pattern()),
        }
    }
}

fn selector_for(spelling: &str, Literal { kind, text }: &Literal) -> Result<Selector> {
    let whole = || Exact::parse(text.as_bytes()).ok()?.to_integer();
    match kind {
        // A shell has only strings, so one that spells an index is that too.
        Kind::String => Ok(match text.parse::<usize>() {
            Ok(index) if index.to_string() == *text => {
                Selector::Property { name: text.clone(), index: Some(index) }
            }
            _ => Selector::Name(text.clone()),
        }),
        Kind::Number if let Some(index) = whole() => {
            let distance = usize::try_from(index.unsigned_abs()).unwrap_or(usize::MAX);
            Ok(Selector::Entry(if index < 0 {
                ArrayIndex::FromEnd(distance)
            } else {
                ArrayIndex::FromStart(distance)
            }))
        }
        _ => {
            let why = format!(
                "{} selects by a name or an index, but is bound to {}",
                quoted(spelling),
                quoted(text)
            );
            Err(Error::new(ErrorKind::BadPath, why))
        }
    }
}
