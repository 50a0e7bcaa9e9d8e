//! A search as its caller has put it together, in any order, and the plan that comes of it.

use std::sync::Arc;

use super::parameters::Binder;
use super::{Column, Computation, Literal, OwnFunction, Path, PieceMut, Plan, Source};
use crate::Result;

#[derive(Debug, Clone)]
pub(crate) struct Request {
    /// With its parameters still unbound.
    pub(crate) plan: Plan,
    pub(crate) parameters: Vec<(String, Literal)>,
    pub(crate) functions: Vec<(String, OwnFunction)>,
    pub(crate) unnest: Vec<Path>,
    pub(crate) unique: Vec<Column>,
    pub(crate) groups: Vec<Column>,
    /// Whether the largest group comes first, unless there is an `order`.
    pub(crate) ranks_groups: bool,
    /// Each with whether it is descending.
    pub(crate) order: Vec<(Column, bool)>,
    /// They take the place of the plan's selection, if one of them is computed.
    pub(crate) columns: Vec<Column>,
}

impl Request {
    pub(crate) fn of(plan: Plan) -> Self {
        Self {
            plan,
            parameters: Vec::new(),
            functions: Vec::new(),
            unnest: Vec::new(),
            unique: Vec::new(),
            groups: Vec::new(),
            ranks_groups: false,
            order: Vec::new(),
            columns: Vec::new(),
        }
    }

    /// What is kept of each match.
    pub(crate) fn selected(&self) -> Vec<Column> {
        let keys = self.plan.selection.iter().cloned().map(Column::from);
        self.columns.iter().cloned().chain(keys).collect()
    }

    /// The plan. If there can be none, it is one that refuses to run.
    pub(crate) fn resolve(&self) -> Plan {
        self.clone().into_plan().unwrap_or_else(|error| {
            let mut plan = self.plan.clone();
            plan.refusal = Some((error.kind(), error.message().into()));
            plan
        })
    }

    fn into_plan(mut self) -> Result<Plan> {
        let mut binder =
            Binder { values: &self.parameters, functions: &self.functions, outcome: Ok(()) };
        self.plan.change(|plan| {
            binder.segments(&mut plan.path.segments);
            plan.conditions.iter_mut().for_each(|test| binder.test(test));
            plan.update.iter_mut().for_each(|it| binder.expression(PieceMut::Operand(it)));
        });
        let keys = self
            .unique
            .iter_mut()
            .chain(&mut self.groups)
            .chain(self.order.iter_mut().map(|it| &mut it.0));
        let mut computes = !self.unnest.is_empty();
        for column in keys.chain(&mut self.columns) {
            computes = true;
            if let Source::Formula(formula) = &mut column.source {
                binder.expression(PieceMut::Operand(formula));
            }
        }
        binder.outcome?;
        if computes {
            let computation = Computation::of(&self)?;
            self.plan.change(|plan| {
                if !computation.unnest.is_empty() {
                    (plan.conditions, plan.clauses) = (Vec::new(), Vec::new());
                }
                (plan.selection, plan.computation) = (Vec::new(), Some(Arc::new(computation)));
            });
        }
        Ok(self.plan)
    }
}
