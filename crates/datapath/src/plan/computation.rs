//! What is done with the matches of a path: unnesting, dropping repeats, groups, order and computed
//! columns, in that order.

use super::lifting::Lifter;
use super::{
    Aggregate, Column, Key, Operand, Operation, Path, Piece, PieceMut, Plan, Request, Source,
    Target, xml,
};
use crate::error::quoted;
use crate::{Error, ErrorKind, Result};

/// Each unnested array has a bit in a word.
const MOST_UNNESTED: usize = 32;

#[derive(Debug)]
pub(crate) struct Computation {
    /// Paths of names alone.
    pub(crate) unnest: Vec<Path>,
    /// What is read of each record: the tests that follow unnesting, the keys among the columns as
    /// its selection, and the keys of all inputs.
    pub(crate) record: Plan,
    pub(crate) unique: Vec<Input>,
    pub(crate) grouping: Option<Grouping>,
    /// Each with whether it is descending. With groups, these and the columns read only cells.
    pub(crate) order: Vec<(Input, bool)>,
    /// None stands for the next target of the record's selection. Without any, a row is the record.
    pub(crate) columns: Vec<Option<Input>>,
    /// Its selection has the names of the columns.
    pub(crate) rows: Plan,
}

/// A group's *cells* are its keys, and then its results.
#[derive(Debug, Default)]
pub(crate) struct Grouping {
    pub(crate) keys: Vec<Input>,
    /// What a group keeps of its records. Aggregates that can share it do.
    pub(crate) kept: Vec<(Aggregate, Input)>,
    /// Each aggregate, with its place among those.
    pub(crate) results: Vec<(Aggregate, usize)>,
}

/// A value that is read of a record, or of a group.
#[derive(Debug)]
pub(crate) struct Input {
    pub(crate) spelling: String,
    pub(crate) source: Source,
    /// The formula for a layout whose names repeat.
    pub(crate) adapted: Option<Operand>,
    /// Its number among the keys of the record's program, if slots may have it.
    pub(crate) key: Option<usize>,
}

pub(super) fn refusal(why: String) -> Error {
    Error::new(ErrorKind::BadPath, why)
}

pub(super) fn is_aggregate(operation: &Operation) -> bool {
    matches!(operation, Operation::Aggregate(..))
}

impl Column {
    pub(crate) fn has_aggregate(&self) -> bool {
        self.source.formula().is_some_and(|it| Piece::Operand(it).has(is_aggregate))
    }

    /// With the formulas of the `columns` that it names in place of those names.
    fn through(&self, columns: &[Column]) -> Self {
        let named = |name: &str| columns.iter().find(|it| it.name == name)?.source.formula();
        let mut column = self.without_dot();
        match &mut column.source {
            Source::Key(target) if let Some(formula) = named(&target.name) => {
                column.source = Source::Formula(formula.clone())
            }
            Source::Key(_) => {}
            Source::Formula(formula) => PieceMut::Operand(formula).for_each(&mut |piece| {
                if let PieceMut::Operand(operand) = piece
                    && let Operand::Singular(query) = operand
                    && let Some(formula) =
                        named(&query.spelling).filter(|_| *query.spelling != self.name)
                {
                    *operand = formula.clone();
                }
            }),
        }
        column
    }

    /// A key such as `.a`, as the path that jq's users mean by it.
    fn without_dot(&self) -> Self {
        let source = self.undotted.clone().map_or_else(|| self.source.clone(), Source::Key);
        Self { source, name: self.name.clone(), undotted: None }
    }
}

/// Numbers the inputs as it makes them.
pub(super) struct Inputs {
    first_key: usize,
    keys: Vec<Key>,
}

impl Inputs {
    pub(super) fn add(&mut self, spelling: &str, source: Source) -> Result<Input> {
        let mut adapted = source.formula().cloned();
        if adapted.as_ref().is_some_and(|it| Piece::Operand(it).has(is_aggregate)) {
            let why =
                "has an aggregate, which stands only among the columns, or in the order of groups";
            return Err(refusal(format!("{} {why}", quoted(spelling))));
        }
        adapted.iter_mut().for_each(|formula| xml::adapt(PieceMut::Operand(formula)));
        let key = match &source {
            Source::Key(target) => Some(target.key.clone()),
            Source::Formula(Operand::Singular(query))
                if !query.is_from_root && query.has_only_names() =>
            {
                Some(Key::Nested(Path { segments: query.segments.clone(), ..Path::default() }))
            }
            Source::Formula(_) => None,
        };
        let key = key.map(|key| {
            self.keys.push(key);
            self.first_key + self.keys.len() - 1
        });
        Ok(Input { spelling: spelling.into(), source, adapted, key })
    }

    fn of(&mut self, column: Column) -> Result<Input> {
        self.add(&column.name, column.source)
    }
}

impl Computation {
    pub(super) fn of(request: &Request) -> Result<Self> {
        let (mut columns, mut order) = (request.selected(), request.order.clone());
        let is_grouped = !request.groups.is_empty() || columns.iter().any(Column::has_aggregate);
        let mut record = Plan::root();
        record.flags = request.plan.flags;
        if !request.unnest.is_empty() {
            record.path = request.plan.path.clone();
            (record.conditions, record.clauses) =
                (request.plan.conditions.clone(), request.plan.clauses.clone());
        }
        if !is_grouped {
            record.selection.extend(columns.iter().filter_map(|it| it.source.target().cloned()));
        }
        let mut inputs =
            Inputs { first_key: record.clauses.len() + record.selection.len(), keys: Vec::new() };
        let unique =
            request.unique.iter().map(|key| inputs.of(key.without_dot())).collect::<Result<_>>()?;
        let mut grouping = None;
        if is_grouped {
            if columns.is_empty() {
                columns.push(Column::count());
            }
            if request.ranks_groups && order.is_empty() {
                order.push((Column::count(), true));
            }
            let of_records: Vec<_> =
                columns.iter().filter(|it| !it.has_aggregate()).cloned().collect();
            let keys: Vec<_> = request.groups.iter().map(|key| key.through(&of_records)).collect();
            let mut lifter = Lifter::new(&keys, &mut inputs)?;
            for (key, _) in &mut order {
                *key = lifter.lift(&key.through(&columns))?;
            }
            columns = lifter.columns(&columns)?;
            grouping = Some(lifter.grouping);
        } else {
            order.iter_mut().for_each(|(key, _)| *key = key.through(&columns));
        }
        let mut rows = Plan::root();
        rows.selection.extend(columns.iter().map(|column| match &column.source {
            Source::Key(target) => target.clone(),
            Source::Formula(_) => {
                Target::new(Key::Plain(column.name.clone()), column.name.clone(), String::new())
            }
        }));
        let order =
            order.into_iter().map(|(key, is_descending)| Ok((inputs.of(key)?, is_descending)));
        let order = order.collect::<Result<_>>()?;
        let computed = |column: Column| {
            column.source.formula().is_some().then(|| inputs.of(column)).transpose()
        };
        let columns = columns.into_iter().map(computed).collect::<Result<_>>()?;
        record.change(|record| record.inputs = inputs.keys);
        Ok(Self {
            unnest: arrays_of(&request.unnest)?,
            record,
            unique,
            grouping,
            order,
            columns,
            rows,
        })
    }

    pub(crate) fn inputs(&self) -> impl Iterator<Item = &Input> + Clone {
        let of_groups = self
            .grouping
            .iter()
            .flat_map(|it| it.keys.iter().chain(it.kept.iter().map(|it| &it.1)));
        (self.unique.iter().chain(of_groups))
            .chain(self.order.iter().map(|(key, _)| key))
            .chain(self.columns.iter().flatten())
    }

    /// Whether no row can be given before the input has ended.
    pub(crate) fn holds_rows(&self) -> bool {
        self.grouping.is_some() || !self.order.is_empty()
    }

    /// Whether an array stands for its entries.
    pub(crate) fn takes_entries(&self) -> bool {
        let mut reads_member =
            self.record.selection.iter().any(|target| target.key.starts_with_name());
        for formula in self.inputs().filter_map(|input| input.source.formula()) {
            Piece::Operand(formula)
                .for_each_query(&mut |query| reads_member |= query.first_member().is_some());
        }
        reads_member || self.holds_rows() || !self.unique.is_empty() || !self.unnest.is_empty()
    }
}

/// The arrays that `paths` unnest, in order. Each `[*]` on the way stands for one.
fn arrays_of(paths: &[Path]) -> Result<Vec<Path>> {
    let mut arrays = Vec::new();
    for path in paths {
        let mut names = Path { spelling: path.spelling.clone(), ..Path::default() };
        let mut path = path.clone();
        path.join_names(super::Selector::Member);
        for segment in &path.segments {
            match segment.only() {
                Some(step) if step.name().is_some() => names.segments.push(segment.clone()),
                Some(step) if step.is_each() => arrays.push(names.clone()),
                _ => {
                    return Err(refusal(format!(
                        "{} cannot be unnested: it may have names and `[*]`, and no index",
                        quoted(&path.spelling)
                    )));
                }
            }
        }
        arrays.extend(
            (!path.selectors().next_back().is_some_and(|last| last.is_each())).then_some(names),
        );
    }
    if arrays.len() > MOST_UNNESTED {
        return Err(Error::new(
            ErrorKind::LimitExceeded,
            format!("{MOST_UNNESTED} arrays at most can be unnested"),
        ));
    }
    Ok(arrays)
}
