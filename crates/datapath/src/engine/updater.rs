//! Computes what an edit stores in place of a match.

use super::Location;
use super::records::Evaluations;
use crate::compute::{Datum, Takes};
use crate::model::node::{Kind, Node};
use crate::plan::{Operand, Piece};
use crate::tape::{TapeNode, with_layout};
use crate::{Error, ErrorKind, Remedy, Result};

pub(crate) struct Updater {
    evaluations: Evaluations,
    /// The number of the root that `evaluations` know.
    root: u64,
}

impl Updater {
    pub(crate) fn new() -> Self {
        Self { evaluations: Evaluations::for_document(), root: 0 }
    }

    /// The value of the plan's update for the complete match at `place`.
    ///
    /// What is missing computes as null, so a misspelt name would wipe out every match. Unless the
    /// edit `is_forced`, null must therefore be asked for, or be there already.
    pub(crate) fn value(
        &mut self,
        place: &Location<'_>,
        is_forced: bool,
    ) -> Result<Datum<'static>> {
        let Some(formula) = &place.plan.update else { return Ok(Datum::NULL) };
        self.evaluations.prepare_for(place, &mut self.root);
        let (value, old) = with_layout!(place.tape, |L| {
            let node = place.node::<L>().regrouped(false);
            let value = self.evaluations.evaluate(place.plan, node, |evaluator| {
                evaluator.compute(formula, &node, Takes::Any).map(Datum::into_owned)
            });
            (value?, node.kind())
        });
        if value.is_null() && old != Kind::Null && !is_forced && !names_null(formula) {
            let why = "the expression has no value here, so null would replace the match";
            return Err(Error::new(ErrorKind::WrongKind, why).with_remedy(Remedy::Force));
        }
        Ok(value)
    }
}

fn names_null(formula: &Operand) -> bool {
    let mut has_null = false;
    Piece::Operand(formula).for_each(&mut |piece| {
        has_null |= matches!(piece, Piece::Operand(Operand::Literal(it)) if it.kind == Kind::Null);
    });
    has_null
}
