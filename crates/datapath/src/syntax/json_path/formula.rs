//! What expressions have beyond RFC 9535: arithmetic, bare names, parameters and more functions.

use super::expression::{BareWord, Term};
use super::fault::Fault;
use super::parser::{Grammar, Parser};
use super::segments::{continues_name, is_singular, starts_name};
use crate::Kind;
use crate::compute::{Arithmetic, FUNCTIONS, Period, REPLACE_WITH_GROUPS, Takes};
use crate::error::quoted;
use crate::plan::{
    Aggregate, Comparison, Condition, Literal, Operand, Operation, PieceMut, Segment, Selector,
    Subquery, join_names, names,
};

type Operators = &'static [(char, Arithmetic)];
const SUMS: Operators = &[('+', Arithmetic::Add), ('-', Arithmetic::Subtract)];
const PRODUCTS: Operators =
    &[('*', Arithmetic::Multiply), ('/', Arithmetic::Divide), ('%', Arithmetic::Remainder)];

fn literal(kind: Kind, text: &str) -> Operand {
    Operand::Literal(Literal { kind, text: text.into() })
}

impl Parser<'_> {
    /// What can stand beside a comparison.
    pub(super) fn sum(&mut self, bare_word: BareWord) -> Result<Term, Fault> {
        if !self.grammar.is_extended() {
            return self.term(bare_word);
        }
        self.chain(SUMS, bare_word, |parser, bare_word| {
            parser.chain(PRODUCTS, bare_word, Self::factor)
        })
    }

    /// One `part`, or several with `operators` between them.
    fn chain(
        &mut self,
        operators: Operators,
        bare_word: BareWord,
        part: fn(&mut Self, BareWord) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        let (start, first) = (self.at, part(self, bare_word)?);
        match (start..self.at, self.operator(operators)?) {
            (_, None) => Ok(first),
            (span, Some(operator)) => self.rest_of_chain(operators, (first, span, operator), part),
        }
    }

    /// The chain whose first part and operator have been read.
    fn rest_of_chain(
        &mut self,
        operators: Operators,
        (first, span, mut operator): (Term, std::ops::Range<usize>, Arithmetic),
        part: fn(&mut Self, BareWord) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        let start = span.start;
        let (mut operands, mut between) = (vec![self.operand(first, span)?], Vec::new());
        self.nest()?;
        loop {
            let (next_start, next) = (self.at, part(self, BareWord::Member)?);
            operands.push(self.operand(next, next_start..self.at)?);
            between.push(operator);
            match self.operator(operators)? {
                Some(next) => operator = next,
                None => {
                    self.nesting -= 1;
                    return Ok(Term::Value(self.formula(
                        start,
                        Operation::Arithmetic(between),
                        operands,
                    )));
                }
            }
        }
    }

    /// Takes one of `operators` with its blanks, or nothing.
    fn operator(&mut self, operators: Operators) -> Result<Option<Arithmetic>, Fault> {
        let end = self.at;
        self.skip_blanks();
        let (at, next) = (self.at, self.peek());
        let Some(&(sign, operator)) = operators.iter().find(|(sign, _)| Some(*sign) == next) else {
            self.at = end;
            return Ok(None);
        };
        self.at += 1;
        self.skip_blanks();
        if sign == '-' && (at == end || self.at == at + 1) {
            let fault = self.fault("`-` needs a blank on each side, since names hold hyphens");
            return Err(fault.at(at).repair(end..self.at, " - "));
        }
        Ok(Some(operator))
    }

    fn factor(&mut self, bare_word: BareWord) -> Result<Term, Fault> {
        let negated = self.rest().strip_prefix('-');
        match negated.is_some_and(|rest| !rest.starts_with(|c: char| c.is_ascii_digit())) {
            true => self.negation(),
            false => self.term(bare_word),
        }
    }

    fn negation(&mut self) -> Result<Term, Fault> {
        let start = self.at;
        self.at += 1;
        self.nest()?;
        let negated = self.factor(BareWord::Member)?;
        self.nesting -= 1;
        let operands = vec![literal(Kind::Number, "0"), self.operand(negated, start + 1..self.at)?];
        Ok(Term::Value(self.formula(
            start,
            Operation::Arithmetic(vec![Arithmetic::Subtract]),
            operands,
        )))
    }

    /// The formula that has been read since `start`.
    fn formula(&self, start: usize, operation: Operation, operands: Vec<Operand>) -> Operand {
        Operand::formula(self.text[start..self.at].trim_end(), operation, operands)
    }

    /// The rest of a name that may hold hyphens, but not at its end.
    pub(super) fn hyphenated(&mut self) {
        let name = self.eat_while(|c| continues_name(c) || c == '-');
        self.at -= name.len() - name.trim_end_matches('-').len();
    }

    /// The query without `@` that starts here.
    pub(super) fn bare_query(&mut self) -> Result<Term, Fault> {
        let (start, mut segments) = (self.at, Vec::new());
        let is_step = |rest: &str| rest.starts_with(|c| starts_name(c) || "\"'[*.".contains(c));
        if self.peek().is_some_and(starts_name) {
            self.hyphenated();
            segments.push(Segment::of(Selector::Name(self.text[start..self.at].into()), self.at));
            if let Some(':' | '@' | '$' | '#') = self.peek() {
                self.eat_while(|c| !".[]()<>=!&|, \t\n\r".contains(c));
                let meant = format!(
                    "[{}]",
                    crate::syntax::foreign::string_literal(&self.text[start..self.at])
                );
                let why = "a name that is not only letters, digits, `_` and `-` goes in brackets and quotes";
                return Err(self.fault(why).at(start).repair(start..self.at, meant));
            }
        } else if self.rest().strip_prefix('.').is_some_and(|rest| !is_step(rest)) {
            self.at += 1;
        }
        segments.extend(self.segments(start)?);
        let is_bare = |segment: &Segment| !self.text[..segment.end].ends_with([']', '"', '\'']);
        let bare: Vec<_> = segments.iter().map(is_bare).collect();
        join_names(&mut segments, &bare, Selector::Name);
        Ok(Term::Query(Subquery {
            is_from_root: false,
            start,
            spelling: self.text[start..self.at].into(),
            segments,
        }))
    }

    /// Whether `$` and a name stand here.
    pub(super) fn is_at_parameter(&self) -> bool {
        self.rest().strip_prefix('$').is_some_and(|rest| rest.starts_with(starts_name))
    }

    pub(super) fn parameter_name(&mut self) -> &str {
        let start = self.at;
        self.at += 1;
        self.eat_while(continues_name);
        &self.text[start..self.at]
    }

    pub(super) fn parameter(&mut self) -> Result<Term, Fault> {
        let (start, name) = (self.at, Box::<str>::from(self.parameter_name()));
        if self.eat("(") {
            self.nest()?;
            self.skip_blanks();
            let arguments = self.arguments(&name, |_| Takes::Any)?;
            self.nesting -= 1;
            return self
                .with_steps(start, self.formula(start, Operation::OwnCall(name, None), arguments));
        }
        self.with_steps(start, self.formula(start, Operation::Parameter, Vec::new()))
    }

    /// `value`, which has been read since `start`, with any names and indexes that follow it.
    fn with_steps(&mut self, start: usize, value: Operand) -> Result<Term, Fault> {
        let (first, steps) = (self.at, self.segments(start)?);
        if !steps.iter().all(is_singular) {
            return Err(self
                .fault("only names and indexes can follow a function or a parameter")
                .at(first));
        }
        Ok(Term::Value(if steps.is_empty() {
            value
        } else {
            self.formula(start, Operation::Steps(steps), vec![value])
        }))
    }

    /// An expression as a value, which may be a condition's verdict or all that a query selects.
    pub(super) fn any_value(&mut self, bare_word: BareWord) -> Result<Operand, Fault> {
        self.skip_blanks();
        let start = self.at;
        Ok(
            match if bare_word == BareWord::String {
                self.sum(bare_word)?
            } else {
                self.expression()?
            } {
                Term::Value(operand) => operand,
                Term::Query(query) if query.segments.iter().all(is_singular) => {
                    Operand::Singular(query)
                }
                Term::Query(query) => Operand::All(query),
                Term::Logical(condition) => {
                    self.formula(start, Operation::Test(*condition), Vec::new())
                }
            },
        )
    }

    /// The arguments up to and with the `)`. `takes` is asked about each place.
    fn arguments(
        &mut self,
        name: &str,
        takes: impl Fn(usize) -> Takes,
    ) -> Result<Vec<Operand>, Fault> {
        let mut arguments = Vec::new();
        while !(arguments.is_empty() && self.eat(")")) {
            self.skip_blanks();
            let (start, takes) = (self.at, takes(arguments.len()));
            let is_text = matches!(takes, Takes::Pattern | Takes::Period);
            let argument =
                self.any_value(if is_text { BareWord::String } else { BareWord::Member })?;
            if let (Takes::Period, Operand::Literal(period)) = (takes, &argument) {
                Period::parse(period.text.as_bytes())
                    .map_err(|error| self.fault(error.message()).at(start))?;
            }
            arguments.push(argument);
            self.skip_blanks();
            if self.eat(")") {
                break;
            } else if !self.eat(",") {
                return Err(self.unclosed(name));
            }
        }
        Ok(arguments)
    }

    pub(super) fn unclosed(&self, name: &str) -> Fault {
        let fault = self.expected(&format!("the `)` of `{name}`"));
        if self.peek().is_none() { fault.repair(self.at..self.at, ")") } else { fault }
    }

    /// The call from `start` of a function that the RFC lacks, from after its `(` to its end.
    pub(super) fn call(&mut self, name: &str, start: usize) -> Result<Term, Fault> {
        let function = FUNCTIONS.iter().find(|function| function.name == name);
        let (mut operation, least, most) = match (name, function, Aggregate::named(name)) {
            ("if", ..) => (Operation::If(self.test_of_if()?), 1, 2),
            ("coalesce", ..) => (Operation::Coalesce, 1, usize::MAX),
            ("key", ..) => (Operation::Key, 0, 0),
            (_, Some(function), _) => {
                (Operation::Call(function, None), function.least, function.most)
            }
            (_, _, Some(aggregate)) if self.grammar == Grammar::Columns && !self.in_aggregate => {
                let count = usize::from(aggregate != Aggregate::Count);
                (Operation::Aggregate(aggregate, None), count, count)
            }
            (_, _, Some(_)) => {
                let why = "is an aggregate, which stands in a column, and in no condition on records or other aggregate";
                return Err(self.fault(format!("{} {why}", quoted(name))).at(start));
            }
            _ => return Err(self.unknown_function(name, start)),
        };
        let outer = self.in_aggregate;
        self.in_aggregate |= matches!(operation, Operation::Aggregate(..));
        let mut operands =
            self.arguments(name, |place| function.map_or(Takes::Any, |it| it.takes(place)))?;
        self.in_aggregate = outer;
        if !(least..=most).contains(&operands.len()) {
            let [least, most, given] = [least, most, operands.len()]
                .map(|it| it.saturating_add(usize::from(name == "if")));
            let wanted = match most - least {
                0 => format!("{least}"),
                1 => format!("{least} or {most}"),
                _ => format!("at least {least}"),
            };
            let plural = if wanted.ends_with(" 1") || wanted == "1" { "" } else { "s" };
            return Err(self
                .fault(format!("`{name}` takes {wanted} argument{plural}, and is given {given}"))
                .at(start));
        }
        match (&mut operation, &operands[..]) {
            (Operation::Aggregate(_, argument), _) => *argument = operands.pop(),
            (Operation::Call(function, _), [_, _, Operand::Literal(_)]) if name == "replace" => {
                *function = &REPLACE_WITH_GROUPS
            }
            _ => {}
        }
        let mut call = self.formula(start, operation, operands);
        if let Operand::Formula(formula) = &mut call {
            formula.compile_pattern().map_err(|error| Fault {
                kind: error.kind(),
                ..self.fault(error.message()).at(start)
            })?;
        }
        self.with_steps(start, call)
    }

    /// The first argument of `if` and its comma. A value alone holds there unless it is false, null
    /// or missing, and not whenever it exists.
    fn test_of_if(&mut self) -> Result<Condition, Fault> {
        let is_true = |value: Operand| {
            let value = Operand::formula(
                value.spelling(),
                Operation::Coalesce,
                vec![value.clone(), literal(Kind::Bool, "false")],
            );
            Condition::Not(Box::new(Condition::Compare(
                value,
                Comparison::Equal,
                literal(Kind::Bool, "false"),
            )))
        };
        let start = self.at;
        let mut test = match self.expression()? {
            Term::Value(value) => is_true(value),
            other => self.lone_term(other, start)?,
        };
        PieceMut::Condition(&mut test).for_each(&mut |piece| {
            if let PieceMut::Condition(leaf) = piece
                && let Condition::Exists(query) = leaf
                && query.segments.iter().all(is_singular)
            {
                *leaf = is_true(Operand::Singular(query.clone()));
            }
        });
        if self.eat(",") { Ok(test) } else { Err(self.expected("`,` and a value")) }
    }

    pub(super) fn unknown_function(&self, name: &str, start: usize) -> Fault {
        let advice = if names::is_like_percentile(name) {
            "; percentiles go from `p1` to `p99`"
        } else {
            ""
        };
        let fault = self.fault(format!("there is no function {}{advice}", quoted(name))).at(start);
        match names::likely_function(name) {
            _ if name == "select" => fault.repair(start..start + name.len(), ""),
            Some(meant) => fault.repair(start..start + name.len(), meant),
            None => fault,
        }
    }
}
