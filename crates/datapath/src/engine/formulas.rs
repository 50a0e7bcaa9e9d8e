//! Computes the value of an operand.

use smallvec::SmallVec;

use super::condition::Item;
use super::evaluator::{Evaluator, Halt};
use crate::compute::{Budget, Datum, Exact, Function, Scope, Takes};
use crate::error::quoted;
use crate::model::node::{Kind, Node};
use crate::pattern::i_regexp::Regex;
use crate::plan::{Formula, Operand, Operation, Segment, Tolerance};
use crate::{Error, Result};

impl<'a, N: Node<'a>> Evaluator<N> {
    /// The value of `operand` with `node` as `@`, for a place that `takes` it.
    pub(super) fn compute<'x>(
        &mut self,
        operand: &'x Operand,
        node: &N,
        takes: Takes,
    ) -> Result<Datum<'x>>
    where
        'a: 'x,
    {
        self.value(operand, node, takes, &mut Budget::new())
    }

    /// Gives `take` each value that `operand` reaches.
    pub(super) fn compute_each(
        &mut self,
        operand: &Operand,
        node: &N,
        takes: Takes,
        take: &mut dyn FnMut(Datum<'_>) -> Result<()>,
    ) -> Result<()> {
        match operand {
            Operand::Formula(_) => take(self.compute(operand, node, takes)?),
            _ => self
                .items(operand, node)?
                .into_iter()
                .try_for_each(|item| take(item.into_datum(takes)?)),
        }
    }

    fn value<'x>(
        &mut self,
        operand: &'x Operand,
        node: &N,
        takes: Takes,
        budget: &mut Budget,
    ) -> Result<Datum<'x>>
    where
        'a: 'x,
    {
        let value = match operand {
            Operand::Formula(formula) => return self.formula(formula, node, takes, budget),
            _ => {
                let mut items = self.items(operand, node)?;
                // An element that does not repeat is a list of one.
                let is_list = matches!(operand, Operand::All(_))
                    || items.len() > 1
                    || matches!(&*items, [Item::Node(only)] if takes == Takes::List && only.follows_target_type());
                match is_list {
                    true => Datum::list(items.iter().map(|item| item.to_datum(Takes::Any)))?,
                    false => items.pop().map_or(Ok(Datum::NULL), |item| item.into_datum(takes))?,
                }
            }
        };
        budget.earn(value.text.len());
        Ok(value)
    }

    fn formula<'x>(
        &mut self,
        formula: &'x Formula,
        node: &N,
        takes: Takes,
        budget: &mut Budget,
    ) -> Result<Datum<'x>>
    where
        'a: 'x,
    {
        let operands = &formula.operands;
        let read = match &formula.operation {
            Operation::Call(function, pattern) => {
                let arguments =
                    self.arguments(formula, node, |place| function.takes(place), budget)?;
                return arguments.map_or(Ok(Datum::NULL), |mut arguments| {
                    call(function, pattern.as_deref(), &mut arguments, budget)
                        .map_err(|error| within(formula, error))
                });
            }
            Operation::Arithmetic(operators) => {
                let Some(numbers) = self.arguments(formula, node, |_| Takes::Number, budget)?
                else {
                    return Ok(Datum::NULL);
                };
                let result = Exact::parse(&numbers[0].text).and_then(|first| {
                    let mut others = operators.iter().zip(&numbers[1..]);
                    others.try_fold(first, |left, (&operator, right)| {
                        left.apply(operator, &Exact::parse(&right.text)?)
                    })
                });
                return result
                    .map(|result| result.to_datum())
                    .map_err(|error| within(formula, error));
            }
            Operation::OwnCall(_, Some(function)) => {
                let value = |operand| self.value(operand, node, Takes::Any, budget)?.into_value();
                let arguments = operands.iter().map(value).collect::<Result<Vec<_>>>()?;
                let result = (function.0)(&arguments).map_err(|error| within(formula, error))?;
                Datum::of(&&result, Takes::Any).into_owned()
            }
            Operation::If(test) => {
                let chosen = operands.get(usize::from(!self.holds(test, node)?));
                return chosen
                    .map_or(Ok(Datum::NULL), |chosen| self.value(chosen, node, takes, budget));
            }
            Operation::Coalesce => {
                let mut values =
                    operands.iter().map(|operand| self.value(operand, node, takes, budget));
                return values
                    .find(|value| !value.as_ref().is_ok_and(Datum::is_null))
                    .unwrap_or(Ok(Datum::NULL));
            }
            Operation::Test(test) => Datum::of_bool(self.holds(test, node)?),
            Operation::Steps(steps) => {
                return follow(&self.value(&operands[0], node, Takes::Any, budget)?, steps);
            }
            Operation::Key => self.memory().key.clone().unwrap_or(Datum::NULL),
            Operation::Cell(number) => self.memory().cells[*number].clone(),
            // A plan that has one of these does not run.
            Operation::Parameter | Operation::OwnCall(_, None) | Operation::Aggregate(..) => {
                Datum::NULL
            }
        };
        budget.earn(read.text.len());
        Ok(read)
    }

    /// The values of the operands. None if one is null, once all have been found of the right kind.
    fn arguments<'x>(
        &mut self,
        formula: &'x Formula,
        node: &N,
        takes: impl Fn(usize) -> Takes,
        budget: &mut Budget,
    ) -> Result<Option<SmallVec<[Datum<'x>; 3]>>>
    where
        'a: 'x,
    {
        let mut values = SmallVec::new();
        for (place, operand) in formula.operands.iter().enumerate() {
            let value = self.value(operand, node, takes(place), budget)?;
            if !value.is_null() {
                value
                    .check(takes(place), operand.spelling())
                    .map_err(|error| within(formula, error))?;
                values.push(value);
            }
        }
        Ok((values.len() == formula.operands.len()).then_some(values))
    }
}

fn call<'x>(
    function: &Function,
    pattern: Option<&Regex>,
    arguments: &mut [Datum<'x>],
    budget: &mut Budget,
) -> Result<Datum<'x>> {
    let given: usize = arguments.iter().map(|argument| argument.text.len()).sum();
    let result = (function.body)(arguments, &mut Scope { pattern, budget })?;
    budget.spend(result.text.len().saturating_sub(given)).map(|()| result)
}

fn follow(value: &Datum<'_>, steps: &[Segment]) -> Result<Datum<'static>> {
    if value.kind != Kind::Object && value.kind != Kind::Array {
        return Ok(Datum::NULL);
    }
    value.look_inside(|root| {
        let mut found = Datum::NULL;
        let walked =
            Evaluator::new(Tolerance::of_absence(true)).walk(root, steps, 0, &mut |node| {
                found = Datum::of(&node, Takes::Any).into_owned();
                true
            });
        if let Err(Halt::Failed(error)) = walked { Err(error) } else { Ok(found) }
    })
}

#[cold]
fn within(formula: &Formula, error: Error) -> Error {
    Error::new(error.kind(), format!("in {}, {}", quoted(&*formula.spelling), error.message()))
}
