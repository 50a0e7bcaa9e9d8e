//! Keeps an edit from changing what passes its condition only by accident.
//!
//! `@.rol != "admin"` holds for everyone if no one has `rol`. So a change that is due to a
//! comparison of unlike kinds stands only once that comparison has met like kinds, anywhere in the
//! document. A change that is due to a bare test of `false` never stands.

use smallvec::SmallVec;

use super::Visitor;
use super::evaluator::Evaluator;
use super::walker::Walk;
use crate::error::quoted;
use crate::model::node::{Kind, Node};
use crate::plan::{Condition, Literal, Operand, Plan, Selector, Subquery};
use crate::tape::Layout;
use crate::{Error, ErrorKind, Position, Remedy, Result};

/// The suspects to which a verdict is due.
type Causes = SmallVec<[usize; 2]>;

#[derive(Default)]
pub(super) struct Doubts {
    suspects: Vec<Suspect>,
    /// Those of the tests that are being evaluated.
    causes: Causes,
    /// Those of the tests that have let the walk come to where it is, with their depths.
    on_the_way: Vec<(usize, Causes)>,
}

/// A comparison that has not yet met like kinds, or a bare test.
struct Suspect {
    /// Where its first query starts, and how that is spelled.
    query: (usize, Box<str>),
    is_bare_test: bool,
    is_cleared: bool,
    /// What it has met instead, first.
    met: Option<String>,
    /// The first change that is due to it.
    blamed_at: Option<Position>,
}

/// The query that stands for `leaf`, unless its verdict is never an accident.
fn suspect_query(leaf: &Condition) -> Option<&Subquery> {
    let is_null =
        |operand: &Operand| matches!(operand, Operand::Literal(Literal { kind: Kind::Null, .. }));
    let query = match leaf {
        Condition::Compare(left, _, right) if !is_null(left) && !is_null(right) => {
            left.query().or(right.query())
        }
        Condition::Matches { subject, .. } => subject.query(),
        // A filter inside has said which values it wants.
        Condition::Exists(query) => Some(query).filter(|it| {
            it.segments.iter().flat_map(|it| &it.selectors).all(|it| it.test().is_none())
        }),
        _ => None,
    };
    query.filter(|query| !query.spelling.is_empty())
}

fn add_all(causes: &mut Causes, more: Causes) {
    for cause in more {
        causes.extend((!causes.contains(&cause)).then_some(cause));
    }
}

impl Doubts {
    /// None if the plan has nothing to doubt.
    pub(super) fn of(plan: &Plan) -> Option<Box<Self>> {
        let mut doubts = Self::default();
        plan.tests().for_each(|test| doubts.add(&test.condition));
        doubts.suspects.sort_by(|one, other| one.query.cmp(&other.query));
        doubts.suspects.dedup_by(|one, other| one.query == other.query);
        (!doubts.suspects.is_empty()).then(|| doubts.into())
    }

    fn add(&mut self, condition: &Condition) {
        condition.for_each_leaf(&mut |leaf| {
            self.suspects.extend(suspect_query(leaf).map(|query| Suspect {
                query: (query.start, query.spelling.clone()),
                is_bare_test: matches!(leaf, Condition::Exists(_)),
                is_cleared: false,
                met: None,
                blamed_at: None,
            }));
        });
        condition.for_each_query(&mut |query| {
            let selectors = query.segments.iter().flat_map(|segment| &segment.selectors);
            selectors.filter_map(Selector::test).for_each(|test| self.add(&test.condition));
        });
    }

    /// Whether tests must still be looked into.
    #[inline]
    pub(super) fn is_open(&self) -> bool {
        self.suspects.iter().any(|suspect| !suspect.is_cleared)
    }

    fn open_suspect(&self, leaf: &Condition) -> Option<usize> {
        let query = suspect_query(leaf)?;
        let order = |it: &Suspect| (it.query.0, &it.query.1).cmp(&(query.start, &query.spelling));
        self.suspects.binary_search_by(order).ok().filter(|&at| !self.suspects[at].is_cleared)
    }

    /// A test of a value inside `depth` containers has given its verdict.
    pub(super) fn note_test(&mut self, has_passed: bool, depth: usize) {
        let causes = std::mem::take(&mut self.causes);
        if has_passed && !causes.is_empty() {
            self.on_the_way.push((depth, causes));
        }
    }

    fn objections(&self) -> impl Iterator<Item = (&Suspect, Position)> {
        self.suspects.iter().filter(|it| !it.is_cleared).filter_map(|it| Some((it, it.blamed_at?)))
    }

    pub(super) fn has_objection(&self) -> bool {
        self.objections().next().is_some()
    }

    /// Fails if a change so far is in doubt.
    pub(super) fn judge(&self) -> Result<()> {
        self.objections()
            .next()
            .map_or(Ok(()), |(suspect, position)| Err(suspect.refusal().at(position)))
    }
}

impl Suspect {
    fn refusal(&self) -> Error {
        let (query, met) = (&self.query.1, self.met.as_deref().unwrap_or_default());
        let why = match self.is_bare_test {
            true => format!(
                "{} alone asks whether it is there, and holds for `false` too; {} asks for its value",
                quoted(&**query),
                quoted(format!("{query}==true"))
            ),
            false => format!(
                "{} is never of the kind that it is compared with: it is {met}",
                quoted(&**query)
            ),
        };
        let message = format!("the edit is refused, since it would change this only because {why}");
        Error::new(ErrorKind::FilterNotApplicable, message).with_remedy(Remedy::Force)
    }
}

impl<'a, N: Node<'a>> Evaluator<N> {
    /// As [`Evaluator::holds`], and notes what the verdict is due to.
    #[inline(never)]
    pub(super) fn holds_with_causes(&mut self, condition: &Condition, node: &N) -> Result<bool> {
        let outer = self.swap_causes(Causes::new());
        let (verdict, causes) = self.weigh(condition, node)?;
        self.swap_causes(outer);
        self.doubts.iter_mut().for_each(|doubts| add_all(&mut doubts.causes, causes.clone()));
        Ok(verdict)
    }

    fn swap_causes(&mut self, causes: Causes) -> Causes {
        self.doubts
            .as_mut()
            .map(|doubts| std::mem::replace(&mut doubts.causes, causes))
            .unwrap_or_default()
    }

    /// Every part is evaluated, since any may be cleared by this value.
    fn weigh(&mut self, condition: &Condition, node: &N) -> Result<(bool, Causes)> {
        match condition {
            Condition::Any(parts) | Condition::All(parts) => {
                let decisive = matches!(condition, Condition::Any(_));
                let (mut deciding, mut others) = (None::<Causes>, Causes::new());
                for part in parts {
                    match self.weigh(part, node)? {
                        (verdict, causes) if verdict != decisive => add_all(&mut others, causes),
                        (_, causes)
                            if deciding.as_ref().is_none_or(|it| causes.len() < it.len()) =>
                        {
                            deciding = Some(causes)
                        }
                        _ => {}
                    }
                }
                Ok(deciding.map_or((!decisive, others), |causes| (decisive, causes)))
            }
            Condition::Not(part) => {
                self.weigh(part, node).map(|(verdict, causes)| (!verdict, causes))
            }
            leaf => {
                let verdict = self.holds(leaf, node)?;
                if let Some(suspect) =
                    self.doubts.as_ref().and_then(|doubts| doubts.open_suspect(leaf))
                {
                    let accident = self.accident(leaf, node)?;
                    let Some(doubts) = &mut self.doubts else {
                        return Ok((verdict, Causes::new()));
                    };
                    let Suspect { is_bare_test, is_cleared, met, .. } =
                        &mut doubts.suspects[suspect];
                    *is_cleared = accident.is_none() && !*is_bare_test;
                    if let Some(kind) = accident {
                        met.get_or_insert_with(|| {
                            kind.map_or("missing".into(), |kind| kind.to_string())
                        });
                        doubts.causes.push(suspect);
                    }
                }
                // The filters inside its queries have left theirs there too.
                Ok((verdict, self.swap_causes(Causes::new())))
            }
        }
    }
}

impl<V: Visitor + ?Sized, L: Layout> Walk<'_, V, L> {
    /// The walk has left the values inside `depth` or more containers.
    #[inline(always)]
    pub(super) fn leave_tested(&mut self, depth: usize) {
        if V::SEES_GAPS
            && let Some(doubts) = &mut self.walker.workspace.evaluations.doubts
        {
            while doubts.on_the_way.pop_if(|(tested, _)| *tested >= depth).is_some() {}
        }
    }

    /// The visitor has made a change at the cursor.
    #[inline]
    pub(super) fn blame_change(&mut self) -> Result<()> {
        let Some(doubts) = &mut self.walker.workspace.evaluations.doubts else { return Ok(()) };
        let Doubts { suspects, on_the_way, .. } = &mut **doubts;
        for &cause in on_the_way.iter().flat_map(|(_, causes)| causes) {
            let suspect = &mut suspects[cause];
            let position = *suspect.blamed_at.get_or_insert_with(|| {
                self.tape.position_at(self.tape.offset_of(self.walker.cursor))
            });
            if suspect.is_bare_test {
                return Err(suspect.refusal().at(position));
            }
        }
        self.visitor.hold_output(doubts.has_objection());
        Ok(())
    }
}
