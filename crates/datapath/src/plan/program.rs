//! Conditions, clauses and targets, compiled over the fields that one pass binds.

use std::collections::HashMap;

use super::{
    Comparison, Condition, Key, Literal, Operand, Operator, Pattern, Plan, Segment, Selector,
    Subquery, joined_from,
};
use crate::Flags;
use crate::model::Kind;
use crate::model::decimal::Constant;
use crate::model::string::Opening;
use crate::pattern::i_regexp::Regex;
use crate::tape::NameSet;

/// A key of more steps is followed name by name. Each step doubles the ways to spell one.
const MOST_STEPS: usize = 4;
/// A condition's query has one spelling, and may be longer.
const DEEPEST_FIELD: usize = 16;

/// All that a search reads of a record.
#[derive(Debug, Clone)]
pub(crate) struct Program {
    pub(crate) fields: Fields,
    /// The path's filters, by segment and selector.
    pub(crate) filters: Vec<Vec<Option<Expr>>>,
    pub(crate) conditions: Vec<Expr>,
    /// The keys of the clauses, then those of the targets, and then the inputs.
    pub(crate) keys: Vec<Read>,
    /// The queries whose steps may also be one name with dots.
    pub(crate) dotted: Vec<Read>,
    /// The clauses, if each asks whether a member is one of some strings.
    pub(crate) string_tests: Vec<StringTest>,
    /// The slots of the targets, if each is a member of the record.
    pub(crate) member_slots: Vec<u32>,
}

/// A trie of names, with a slot for each. The first level has the record's own members.
#[derive(Debug, Clone)]
pub(crate) struct Fields {
    pub(crate) levels: Vec<Level>,
    pub(crate) slots: usize,
}

/// The names that are read of one object.
#[derive(Debug, Clone)]
pub(crate) struct Level {
    pub(crate) names: NameSet,
    /// Where the object is, and the slot that tells whether it has been gone through.
    pub(crate) inside: Option<(Field, u32)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Field {
    pub(crate) slot: u32,
    pub(crate) level: u32,
}

/// Where a key may be. If it has no field, it must be followed step by step.
#[derive(Debug, Clone, Default)]
pub(crate) struct Read {
    /// The first of these that is there counts.
    pub(crate) fields: Vec<Field>,
    /// The record's members that lead to them. Without any of these, the key is absent.
    pub(crate) starts: Vec<Field>,
}

/// The commonest clause, which a glance at the value mostly decides.
#[derive(Debug, Clone)]
pub(crate) struct StringTest {
    pub(crate) field: Field,
    pub(crate) openings: Vec<Opening>,
    pub(crate) is_negated: bool,
}

/// A value that an expression reads.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Term {
    Record,
    Field(Field),
    /// One of [`Program::dotted`].
    Dotted(u32),
}

#[derive(Debug, Clone)]
pub(crate) enum Expr {
    /// The first part that has the verdict `decisive` decides: true for `||`, false for `&&`.
    Until {
        decisive: bool,
        parts: Vec<Expr>,
    },
    Not(Box<Expr>),
    Exists(Term),
    /// The orders of the term beside the constant for which it holds: less, equal, greater.
    Number(Term, Constant, [bool; 3]),
    /// The same for a string.
    Order(Term, String, [bool; 3]),
    /// The term is this string or keyword.
    Is(Term, Literal, Opening),
    Matches(Term, Regex),
    /// What slots cannot express.
    Evaluate(Condition),
}

#[derive(Default)]
struct Compiler<'p> {
    levels: Vec<Level>,
    slots: u32,
    fields: HashMap<(u32, &'p str), Field>,
    /// The level inside each field that has one.
    insides: HashMap<Field, u32>,
    dotted: Vec<Read>,
}

impl Program {
    pub(super) fn compile(plan: &Plan) -> Self {
        let mut compiler = Compiler::default();
        let mut filters = Vec::new();
        if plan.path.selectors().any(|selector| selector.test().is_some()) {
            filters.extend(plan.path.segments.iter().map(|segment| {
                let tests = segment.selectors.iter().map(Selector::test);
                tests.map(|test| Some(compiler.expr(&test?.condition))).collect()
            }));
        }
        let conditions =
            plan.conditions.iter().map(|test| compiler.expr(&test.condition)).collect();
        let keys = (plan.clauses.iter().map(|clause| &clause.key))
            .chain(plan.selection.iter().map(|target| &target.key))
            .chain(&plan.inputs);
        let keys: Vec<_> = keys.map(|key| compiler.read(key)).collect();
        let string_tests = plan.clauses.iter().zip(&keys).map(|(clause, read)| {
            let openings =
                clause.test.openings().filter(|_| !plan.flags.contains(Flags::VALUE_IS_REGEX))?;
            Some(StringTest {
                field: *read.fields.first()?,
                openings,
                is_negated: clause.operator == Operator::NoneOf,
            })
        });
        let member_slots = (plan.selection.iter().zip(&keys[plan.clauses.len()..]))
            .map(|(target, read)| matches!(target.key, Key::Plain(_)).then(|| read.fields[0].slot));
        let string_tests = string_tests.collect::<Option<_>>().unwrap_or_default();
        let member_slots = member_slots.collect::<Option<_>>().unwrap_or_default();
        let fields = Fields { levels: compiler.levels, slots: compiler.slots as usize };
        Self {
            fields,
            filters,
            conditions,
            keys,
            dotted: compiler.dotted,
            string_tests,
            member_slots,
        }
    }
}

impl<'p> Compiler<'p> {
    fn new_slot(&mut self) -> u32 {
        self.slots += 1;
        self.slots - 1
    }

    /// The member `name` of `parent`, or else of the record.
    fn field(&mut self, parent: Option<Field>, name: &'p str) -> Field {
        let level = match parent {
            Some(parent) if let Some(&level) = self.insides.get(&parent) => level,
            None if !self.levels.is_empty() => 0,
            _ => {
                let (level, inside) =
                    (self.levels.len() as u32, parent.map(|it| (it, self.new_slot())));
                self.levels.push(Level { names: NameSet::new(), inside });
                self.insides.extend(parent.map(|parent| (parent, level)));
                level
            }
        };
        if let Some(&field) = self.fields.get(&(level, name)) {
            return field;
        }
        let field = Field { slot: self.new_slot(), level };
        self.levels[level as usize].names.insert(name, field.slot);
        self.fields.insert((level, name), field);
        field
    }

    fn read(&mut self, key: &'p Key) -> Read {
        let mut read = Read::default();
        match key {
            Key::Plain(name) => read.fields.push(self.field(None, name)),
            Key::Nested(path) => {
                let are_names = path.selectors().all(|step| step.name().is_some());
                if are_names && (1..=MOST_STEPS).contains(&path.segments.len()) {
                    self.add_spellings(None, &path.segments, 0, &mut read);
                }
            }
        }
        read
    }

    /// Adds each way to cut the steps from `first` on into names, the shortest names first.
    fn add_spellings(
        &mut self,
        parent: Option<Field>,
        steps: &'p [Segment],
        first: usize,
        read: &mut Read,
    ) {
        let Some(step) = steps.get(first) else { return read.fields.extend(parent) };
        for (last, member) in
            [(first, &step.selectors[0])].into_iter().chain(joined_from(steps, first))
        {
            let field = self.field(parent, member.name().unwrap_or_default());
            read.starts.extend(parent.is_none().then_some(field));
            self.add_spellings(Some(field), steps, last + 1, read);
        }
    }

    fn term(&mut self, query: &'p Subquery) -> Option<Term> {
        let name = |segment: &'p Segment| match segment.only()? {
            Selector::Name(name) => Some(&**name),
            _ => None,
        };
        let names: Vec<_> = query.segments.iter().map(name).collect::<Option<_>>()?;
        if query.segments.iter().any(|segment| !segment.joined.is_empty()) {
            return (names.len() <= MOST_STEPS).then(|| {
                let mut read = Read::default();
                self.add_spellings(None, &query.segments, 0, &mut read);
                self.dotted.push(read);
                Term::Dotted(self.dotted.len() as u32 - 1)
            });
        }
        (!query.is_from_root && names.len() <= DEEPEST_FIELD).then(|| {
            let field = names.into_iter().fold(None, |parent, name| Some(self.field(parent, name)));
            field.map_or(Term::Record, Term::Field)
        })
    }

    fn expr(&mut self, condition: &'p Condition) -> Expr {
        self.over_slots(condition).unwrap_or_else(|| Expr::Evaluate(condition.clone()))
    }

    fn over_slots(&mut self, condition: &'p Condition) -> Option<Expr> {
        Some(match condition {
            Condition::Any(parts) | Condition::All(parts) => Expr::Until {
                decisive: matches!(condition, Condition::Any(_)),
                parts: parts.iter().map(|part| self.expr(part)).collect(),
            },
            Condition::Not(part) => Expr::Not(Box::new(self.expr(part))),
            Condition::Exists(query) => Expr::Exists(self.term(query)?),
            Condition::Compare(left, comparison, right) => {
                let (is_less, is_equal) =
                    (*comparison != Comparison::Equal, *comparison != Comparison::Less);
                let (query, literal, orders) = match (left, right) {
                    (Operand::Singular(query), Operand::Literal(it)) => {
                        (query, it, [is_less, is_equal, false])
                    }
                    (Operand::Literal(it), Operand::Singular(query)) => {
                        (query, it, [false, is_equal, is_less])
                    }
                    _ => return None,
                };
                let term = self.term(query)?;
                match literal.kind {
                    Kind::Array | Kind::Object => return None,
                    Kind::Number => {
                        Expr::Number(term, Constant::new(literal.text.as_bytes()), orders)
                    }
                    _ if *comparison == Comparison::Equal => {
                        let opening = if literal.kind == Kind::String {
                            Opening::of(literal.text.as_bytes())
                        } else {
                            Opening::default()
                        };
                        Expr::Is(term, literal.clone(), opening)
                    }
                    Kind::String => Expr::Order(term, literal.text.clone(), orders),
                    _ => return None,
                }
            }
            Condition::Matches {
                subject: Operand::Singular(query),
                pattern: Pattern::Compiled(Some(regex)),
            } => Expr::Matches(self.term(query)?, regex.clone()),
            Condition::Matches { .. } => return None,
        })
    }
}
