//! Turns columns that speak of records into columns that read the cells of a group.

use super::computation::{Inputs, refusal};
use super::{Aggregate, Column, Grouping, Operand, Operation, Piece, PieceMut, Source};
use crate::Result;
use crate::error::quoted;

pub(super) struct Lifter<'l> {
    keys: &'l [Column],
    inputs: &'l mut Inputs,
    pub(super) grouping: Grouping,
}

fn cell(spelling: &str, number: usize) -> Operand {
    Operand::formula(spelling, Operation::Cell(number), Vec::new())
}

/// `@.a`, `.a` and `a` are one spelling.
fn bare(spelling: &str) -> &str {
    match spelling {
        "@" | "." => ".",
        _ => spelling.strip_prefix("@.").or(spelling.strip_prefix('.')).unwrap_or(spelling),
    }
}

impl<'l> Lifter<'l> {
    pub(super) fn new(keys: &'l [Column], inputs: &'l mut Inputs) -> Result<Self> {
        let own = keys
            .iter()
            .map(|key| inputs.add(&key.name, key.source.clone()))
            .collect::<Result<_>>()?;
        Ok(Self { keys, inputs, grouping: Grouping { keys: own, ..Grouping::default() } })
    }

    /// The key that has this name or this formula.
    fn key(&self, spelling: &str) -> Option<usize> {
        let is_formula = |key: &Column| {
            key.source.formula().is_some_and(|it| {
                !matches!(it, Operand::Length(_) | Operand::Count(_))
                    && bare(it.spelling()) == bare(spelling)
            })
        };
        self.keys
            .iter()
            .position(|key| bare(&key.name) == bare(spelling))
            .or_else(|| self.keys.iter().position(is_formula))
    }

    /// The keys, and then those of `columns` that are not among them.
    pub(super) fn columns(&mut self, columns: &[Column]) -> Result<Vec<Column>> {
        let is_taken = |name: &str| columns.iter().any(|it| it.name == name && it.has_aggregate());
        let mut all = Vec::new();
        for (number, key) in self.keys.iter().enumerate() {
            let mut name = key.name.clone();
            while is_taken(&name)
                || (name != key.name && self.keys.iter().any(|it| it.name == name))
            {
                name.insert(0, '.');
            }
            all.push(Column::computed(name, cell(&key.name, number)));
        }
        for column in columns {
            if column.has_aggregate() || self.keys.iter().all(|key| key.name != column.name) {
                all.push(self.lift(column)?);
            }
        }
        Ok(all)
    }

    pub(super) fn lift(&mut self, column: &Column) -> Result<Column> {
        let is_key = |it: &&Column| it.name == column.name && !column.has_aggregate();
        let mut formula = match &column.source {
            _ if let Some(number) = self.keys.iter().position(|it| is_key(&it)) => {
                cell(&column.name, number)
            }
            Source::Formula(formula) => formula.clone(),
            Source::Key(target) if let Some(number) = self.key(&target.name) => {
                cell(&column.name, number)
            }
            Source::Key(target) if target.name == "count" => return self.lift(&Column::count()),
            Source::Key(target) => return Err(no_key(&target.name)),
        };
        let mut outcome = Ok(());
        PieceMut::Operand(&mut formula).for_each(&mut |piece| {
            if let (PieceMut::Operand(operand), true) = (piece, outcome.is_ok()) {
                outcome = self.lift_operand(operand);
            }
        });
        outcome?;
        let whole = Piece::Operand(&formula);
        if whole.first_query().is_some() || whole.has(|it| matches!(it, Operation::Key)) {
            return Err(no_key(whole.first_query().map_or("key()", |query| &query.spelling)));
        }
        Ok(Column::computed(column.name.clone(), formula))
    }

    fn lift_operand(&mut self, operand: &mut Operand) -> Result<()> {
        let number = match &*operand {
            Operand::Formula(formula)
                if let Operation::Aggregate(aggregate, argument) = &formula.operation =>
            {
                Some(
                    self.keys.len()
                        + self.result(*aggregate, argument.as_ref(), &formula.spelling)?,
                )
            }
            Operand::Formula(_) | Operand::Singular(_) | Operand::All(_) => {
                self.key(operand.spelling())
            }
            _ => None,
        };
        if let Some(number) = number {
            *operand = cell(operand.spelling(), number);
        }
        Ok(())
    }

    /// The number of an aggregate that is spelled as `call`.
    fn result(
        &mut self,
        aggregate: Aggregate,
        argument: Option<&Operand>,
        call: &str,
    ) -> Result<usize> {
        let Grouping { kept, results, .. } = &mut self.grouping;
        let spelling = call.split_once('(').map_or("", |(_, rest)| rest[..rest.len() - 1].trim());
        let known = kept.iter().position(|(keeper, input)| {
            *keeper == aggregate.keeper() && input.spelling == spelling
        });
        let place = known.unwrap_or(kept.len());
        if let (None, Some(argument)) = (known, argument) {
            kept.push((
                aggregate.keeper(),
                self.inputs.add(spelling, Source::Formula(argument.clone()))?,
            ));
        }
        results.push((aggregate, place));
        Ok(results.len() - 1)
    }
}

fn no_key(spelling: &str) -> crate::Error {
    let advice = match super::names::likely_call(spelling) {
        Some(meant) => format!("; did you mean {}?", quoted(meant)),
        None => format!(": group by it too, or write {}", quoted(format!("first({spelling})"))),
    };
    refusal(format!(
        "{} is neither a key of the groups nor inside an aggregate{advice}",
        quoted(spelling)
    ))
}
