//! Visits the pieces of an expression, each after those inside it. The filters in its queries and
//! the arguments of its aggregates have scopes of their own, and are not entered.

use super::{Condition, Operand, Operation, Pattern, Subquery};

macro_rules! pieces {
    ($(#[$doc:meta])* $name:ident, $iter:ident, $visit:ty, |$this:ident| $lent:expr $(, $mut:tt)?) => {
        $(#[$doc])*
        pub(crate) enum $name<'c> {
            Condition(&'c $($mut)? Condition),
            Operand(&'c $($mut)? Operand),
            Query(&'c $($mut)? Subquery),
        }

        impl<'c> $name<'c> {
            pub(crate) fn for_each($($mut)? self, visit: &mut $visit) {
                let $this = &$($mut)? self;
                match $lent {
                    $name::Query(_) | $name::Operand(Operand::Literal(_)) => {}
                    $name::Condition(Condition::Any(parts) | Condition::All(parts)) => {
                        parts.$iter().for_each(|part| $name::Condition(part).for_each(visit))
                    }
                    $name::Condition(Condition::Not(part)) => $name::Condition(part).for_each(visit),
                    $name::Condition(
                        Condition::Compare(left, _, right)
                        | Condition::Matches { subject: left, pattern: Pattern::FromDocument { source: right, .. } },
                    ) => [left, right].into_iter().for_each(|it| $name::Operand(it).for_each(visit)),
                    $name::Condition(Condition::Matches { subject, .. }) => $name::Operand(subject).for_each(visit),
                    $name::Operand(Operand::Length(of)) => $name::Operand(of).for_each(visit),
                    $name::Condition(Condition::Exists(query))
                    | $name::Operand(
                        Operand::Singular(query) | Operand::Value(query) | Operand::Count(query) | Operand::All(query),
                    ) => visit($name::Query(query)),
                    $name::Operand(Operand::Formula(formula)) => {
                        if let Operation::If(test) | Operation::Test(test) = &$($mut)? formula.operation {
                            $name::Condition(test).for_each(visit);
                        }
                        formula.operands.$iter().for_each(|it| $name::Operand(it).for_each(visit));
                    }
                }
                visit(self);
            }
        }
    };
}

pieces!(
    #[derive(Clone, Copy)]
    Piece,
    iter,
    (dyn FnMut(Piece<'c>) + '_),
    |this| *this
);
pieces!(PieceMut, iter_mut, (dyn FnMut(PieceMut<'_>) + '_), |this| this.lend(), mut);

impl PieceMut<'_> {
    fn lend(&mut self) -> PieceMut<'_> {
        match self {
            Self::Condition(condition) => PieceMut::Condition(condition),
            Self::Operand(operand) => PieceMut::Operand(operand),
            Self::Query(query) => PieceMut::Query(query),
        }
    }
}

impl<'c> Piece<'c> {
    pub(crate) fn for_each_query(self, visit: &mut impl FnMut(&'c Subquery)) {
        self.for_each(&mut |piece| {
            if let Self::Query(query) = piece {
                visit(query);
            }
        });
    }

    pub(crate) fn first_query(self) -> Option<&'c Subquery> {
        let mut first = None;
        self.for_each_query(&mut |query| first = first.or(Some(query)));
        first
    }

    /// Whether one of its formulas has an operation that passes `test`.
    pub(crate) fn has(self, test: fn(&Operation) -> bool) -> bool {
        let mut has = false;
        self.for_each(&mut |piece| {
            has |= matches!(piece, Self::Operand(it) if it.operation().is_some_and(test))
        });
        has
    }
}
