//! Filter expressions, with the typing rules of their functions.

use super::fault::{Fault, single_quoted};
use super::parser::{Grammar, Parser};
use super::segments::{continues_name, is_singular, starts_name};
use crate::error::quoted;
use crate::pattern::i_regexp;
use crate::plan::{Comparison, Condition, Literal, Operand, Operation, Pattern, Subquery, names};
use crate::{ErrorKind, Kind};

/// What can stand beside an operator, before it is known whether one follows.
pub(super) enum Term {
    Value(Operand),
    Query(Subquery),
    /// Each level of nesting has many terms on the stack. So this is boxed, and the functions that
    /// recur leave the rest of their work to others.
    Logical(Box<Condition>),
}

impl From<Condition> for Term {
    fn from(condition: Condition) -> Self {
        Self::Logical(condition.into())
    }
}

/// What a bare word here would most likely be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum BareWord {
    Member,
    String,
}

impl Parser<'_> {
    pub(super) fn whole_condition(&mut self) -> Result<Condition, Fault> {
        self.in_filter = true;
        let condition = self.condition()?;
        if self.peek().is_some() {
            Err(self.expected("an operator or the end"))
        } else {
            Ok(condition)
        }
    }

    pub(super) fn whole_value(&mut self) -> Result<Operand, Fault> {
        self.in_filter = true;
        let value = self.any_value(BareWord::Member)?;
        self.skip_blanks();
        if self.peek().is_some() { Err(self.expected("an operator or the end")) } else { Ok(value) }
    }

    /// A logical expression, with the blanks around it.
    pub(super) fn condition(&mut self) -> Result<Condition, Fault> {
        self.skip_blanks();
        let (start, term) = (self.at, self.expression()?);
        self.lone_term(term, start)
    }

    /// The same, or a value.
    pub(super) fn expression(&mut self) -> Result<Term, Fault> {
        self.nest()?;
        let any = self.joined("||", Condition::Any, |parser| {
            parser.joined("&&", Condition::All, Self::basic_expression)
        })?;
        self.nesting -= 1;
        self.foreign_operator().map_or(Ok(any), Err)
    }

    /// One `part`, or several with `operator` between them.
    fn joined(
        &mut self,
        operator: &str,
        join: fn(Vec<Condition>) -> Condition,
        part: fn(&mut Self) -> Result<Term, Fault>,
    ) -> Result<Term, Fault> {
        let mut parts = Vec::new();
        loop {
            self.skip_blanks();
            let (start, next) = (self.at, part(self)?);
            self.skip_blanks();
            let goes_on = self.rest().starts_with(operator);
            if parts.is_empty() && !goes_on {
                return Ok(next);
            }
            parts.push(self.lone_term(next, start)?);
            if !self.eat(operator) {
                return Ok(Term::from(join(parts)));
            }
        }
    }

    /// A comparison, a test or an expression in parentheses, perhaps after `!`.
    fn basic_expression(&mut self) -> Result<Term, Fault> {
        let is_negated = self.eat("!");
        self.skip_blanks();
        let (start, left) = (self.at, self.sum(BareWord::Member)?);
        self.after_left(is_negated, left, start)
    }

    fn after_left(&mut self, is_negated: bool, left: Term, start: usize) -> Result<Term, Fault> {
        let left_end = self.at;
        self.skip_blanks();
        let Some(operator) = self.comparison(start)? else {
            return Ok(match is_negated {
                true => Term::from(Condition::Not(Box::new(self.lone_term(left, start)?))),
                false => left,
            });
        };
        let compared = self.compare(left, start..left_end, operator)?;
        if is_negated {
            let fault = self.fault("`!` before a comparison needs parentheses").at(start);
            return Err(fault.repair(start..self.at, format!("({})", &self.text[start..self.at])));
        }
        Ok(Term::from(compared))
    }

    /// The comparison operator that stands here, after a term from `start`, if one does.
    fn comparison(&mut self, start: usize) -> Result<Option<&'static str>, Fault> {
        if self.rest().starts_with("=~") {
            return Err(self.match_operator(start));
        }
        if let Some(fault) = self.foreign_operator() {
            return Err(fault);
        }
        Ok(["==", "!=", "<=", ">=", "<", ">"].into_iter().find(|operator| self.eat(operator)))
    }

    fn compare(
        &mut self,
        left: Term,
        span: std::ops::Range<usize>,
        operator: &str,
    ) -> Result<Condition, Fault> {
        let left = self.operand(left, span)?;
        self.skip_blanks();
        // After a name, or in an equation with a function, a word has more likely lost its quotes.
        let takes_name = match (&left, left.operation()) {
            (Operand::Literal(_), _)
            | (_, Some(Operation::Arithmetic(_) | Operation::Parameter)) => true,
            (Operand::Singular(_), _) => false,
            _ => operator.starts_with(['<', '>']),
        };
        let is_member = takes_name && self.grammar.is_extended();
        let right = self.value(if is_member { BareWord::Member } else { BareWord::String })?;
        Ok(match operator {
            "==" => Condition::Compare(left, Comparison::Equal, right),
            "!=" => Condition::Not(Box::new(Condition::Compare(left, Comparison::Equal, right))),
            "<" => Condition::Compare(left, Comparison::Less, right),
            "<=" => Condition::Compare(left, Comparison::LessOrEqual, right),
            ">" => Condition::Compare(right, Comparison::Less, left),
            _ => Condition::Compare(right, Comparison::LessOrEqual, left),
        })
    }

    /// The condition for a term that is compared with nothing.
    pub(super) fn lone_term(&self, term: Term, start: usize) -> Result<Condition, Fault> {
        match term {
            Term::Query(query) => Ok(Condition::Exists(query)),
            Term::Logical(condition) => Ok(*condition),
            Term::Value(_) => {
                let value = quoted(self.text[start..self.at].trim_end());
                Err(self
                    .fault(format!("{value} is a value, and must be compared with something"))
                    .at(start))
            }
        }
    }

    /// The term that stands here, which must be one value.
    fn value(&mut self, bare_word: BareWord) -> Result<Operand, Fault> {
        let (start, term) = (self.at, self.sum(bare_word)?);
        self.operand(term, start..self.at)
    }

    pub(super) fn operand(
        &self,
        term: Term,
        span: std::ops::Range<usize>,
    ) -> Result<Operand, Fault> {
        let why = match term {
            Term::Value(operand) => return Ok(operand),
            Term::Query(query) if query.segments.iter().all(is_singular) => {
                return Ok(Operand::Singular(query));
            }
            Term::Query(_) => {
                "can select several values, so it is not one value; a filter inside it, as in `@.a[?@ == 1]`, tests each, and `count(…)` counts them"
            }
            Term::Logical(_) => "is true or false by itself, and `!` negates it",
        };
        Err(self.fault(format!("{} {why}", quoted(&self.text[span.clone()]))).at(span.start))
    }

    pub(super) fn term(&mut self, bare_word: BareWord) -> Result<Term, Fault> {
        if !self.eat("(") {
            return self.plain_term(bare_word);
        }
        let inner = if self.grammar.is_extended() {
            self.expression()
        } else {
            self.condition().map(Term::from)
        }?;
        if self.eat(")") { Ok(inner) } else { Err(self.expected("an operator or `)`")) }
    }

    fn plain_term(&mut self, bare_word: BareWord) -> Result<Term, Fault> {
        let literal = |kind, text: &str| {
            Ok(Term::Value(Operand::Literal(Literal { kind, text: text.into() })))
        };
        let start = self.at;
        let is_extended = self.grammar.is_extended();
        match self.peek() {
            _ if self.is_at_parameter() => self.parameter(),
            Some(root @ ('@' | '$')) => {
                self.at += 1;
                if self.peek().is_some_and(starts_name) {
                    let mut fault = self.expected("`.` or `[`").repair(self.at..self.at, ".");
                    // Logs and XML have these names.
                    let name = self.eat_while(continues_name);
                    if root == '@'
                        && ["timestamp", "version", "metadata", "id", "type", "context"]
                            .contains(&name)
                    {
                        fault = fault.repair(start..self.at, format!("@[\"@{name}\"]"));
                    }
                    return Err(Fault {
                        why: fault.why
                            + r#"; a name that starts with `@` is written as in `@["@id"]`"#,
                        ..fault
                    });
                }
                let segments = self.segments(start)?;
                let spelling = self.text[start..self.at].into();
                Ok(Term::Query(Subquery {
                    is_from_root: root == '$',
                    start: start + 1,
                    spelling,
                    segments,
                }))
            }
            Some('\'' | '"') => literal(Kind::String, &self.string()?),
            Some('-' | '0'..='9') => literal(Kind::Number, self.number()?),
            Some('p')
                if let Some((name, _)) = self.rest().split_once('(')
                    && name.contains('.')
                    && names::is_like_percentile(name) =>
            {
                Err(self.unknown_function(name, start))
            }
            Some(first) if starts_name(first) => match self.eat_while(continues_name) {
                name if self.peek() == Some('(') && name != "not" => self.function(name, start),
                word @ ("true" | "false") => literal(Kind::Bool, word),
                "null" => literal(Kind::Null, "null"),
                word => {
                    let end = std::mem::replace(&mut self.at, start);
                    if is_extended
                        && !self.is_misspelt(word, end)
                        && let Some(query) = self.bare_name(bare_word)?
                    {
                        return Ok(query);
                    }
                    self.at = end;
                    Err(self.bare_word(word, start, bare_word))
                }
            },
            Some('.' | '[')
                if is_extended
                    && !self.rest()[1..].starts_with(|c: char| {
                        c.is_ascii_digit() && self.rest().starts_with('.')
                    })
                    && !(bare_word == BareWord::String && self.peek() == Some('[')) =>
            {
                self.bare_query()
            }
            Some('.' | '[') if let BareWord::Member = bare_word => {
                let is_alone = self
                    .rest()
                    .strip_prefix('.')
                    .is_some_and(|rest| !rest.starts_with(starts_name));
                Err(self
                    .expected("`@`, the value under test")
                    .repair(start..start + usize::from(is_alone), "@"))
            }
            _ => Err(self.expected("`@`, `$`, a function or a literal")),
        }
    }

    /// Whether `word`, which ends at `end`, is a keyword or a call that is written in another way.
    fn is_misspelt(&self, word: &str, end: usize) -> bool {
        let is_keyword =
            ["true", "false", "null", "not"].iter().any(|it| it.eq_ignore_ascii_case(word))
                || word == "None";
        let rest = &self.text[end..];
        (is_keyword && !rest.starts_with(['.', '[', '-'])) || rest.trim_start().starts_with('(')
    }

    /// The query that starts with a name here. Where a string is likelier, only arithmetic makes it one.
    fn bare_name(&mut self, bare_word: BareWord) -> Result<Option<Term>, Fault> {
        if bare_word == BareWord::Member {
            return self.bare_query().map(Some);
        }
        let query = self.bare_query().ok();
        let is_operand =
            [" + ", " - ", " * ", " / ", " % "].iter().any(|it| self.rest().starts_with(it))
                || self
                    .rest()
                    .strip_prefix(['*', '+'])
                    .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        Ok(query.filter(|_| is_operand))
    }

    /// The fault for `word`, which has just been read.
    fn bare_word(&mut self, word: &str, start: usize, meaning: BareWord) -> Fault {
        let (why, replacement) = match (&*word.to_ascii_lowercase(), meaning) {
            ("not", _) => ("is written `!`", "!".into()),
            (keyword @ ("true" | "false" | "null"), _) => {
                ("is written in lower case", keyword.into())
            }
            // Python's `None` means null, but `none` is more likely a string.
            ("none" | "nil", _) if !word.starts_with("none") => {
                ("is written `null`", "null".into())
            }
            _ if self.rest().trim_start().starts_with('(') => {
                ("must stand right before its `(`", {
                    self.skip_blanks();
                    word.into()
                })
            }
            (_, BareWord::Member) => ("needs `@.` before it to be a member", format!("@.{word}")),
            (_, BareWord::String) => {
                self.eat_while(|c| !"])&|, \t\n\r".contains(c));
                (
                    "needs quotes to be a string, or `@.` to be a member",
                    match &self.text[start..self.at] {
                        text if self.grammar.is_extended() => {
                            crate::syntax::foreign::string_literal(text)
                        }
                        text => single_quoted(text),
                    },
                )
            }
        };
        self.fault(format!("{} {why}", quoted(word))).at(start).repair(start..self.at, replacement)
    }

    /// The call whose `(` stands here.
    fn function(&mut self, name: &str, start: usize) -> Result<Term, Fault> {
        self.nest()?;
        self.at += 1;
        self.skip_blanks();
        let term = match name {
            "length" => Term::Value(Operand::Length(Box::new(self.value(BareWord::Member)?))),
            "count" if self.rest().starts_with('*') => {
                return Err(self
                    .fault("`count()` counts the matches, without a `*`")
                    .repair(self.at..self.at + 1, ""));
            }
            "count" if !self.rest().starts_with(')') => {
                Term::Value(Operand::Count(self.query_argument()?))
            }
            "value" => Term::Value(Operand::Value(self.query_argument()?)),
            "match" | "search" => Term::from(self.pattern_arguments(name == "match")?),
            _ => {
                let call = self.call(name, start);
                self.nesting -= 1;
                return call;
            }
        };
        self.skip_blanks();
        self.nesting -= 1;
        if self.eat(")") { Ok(term) } else { Err(self.unclosed(name)) }
    }

    fn query_argument(&mut self) -> Result<Subquery, Fault> {
        let fault = self.expected("a query from `@` or `$`");
        if let Term::Query(query) = self.term(BareWord::Member)? { Ok(query) } else { Err(fault) }
    }

    fn pattern_arguments(&mut self, is_whole: bool) -> Result<Condition, Fault> {
        let subject = self.value(BareWord::Member)?;
        self.skip_blanks();
        if !self.eat(",") {
            return Err(self.expected("`,` and a pattern"));
        }
        self.skip_blanks();
        let start = self.at;
        let pattern = match self.value(BareWord::String)? {
            Operand::Literal(Literal { kind: Kind::String, text }) => {
                let too_large = |error: crate::Error| Fault {
                    kind: ErrorKind::BadRegex,
                    ..self.fault(error.message()).at(start)
                };
                let regex = i_regexp::compile(&text, is_whole).map_err(too_large)?;
                let is_stored =
                    matches!(self.grammar, Grammar::StoredPath | Grammar::StoredPredicate);
                if regex.is_none() && !is_stored {
                    return Err(self.invalid_pattern(&text, start));
                }
                Pattern::Compiled(regex)
            }
            source => Pattern::FromDocument { source, is_whole },
        };
        Ok(Condition::Matches { subject, pattern })
    }

    fn invalid_pattern(&self, pattern: &str, start: usize) -> Fault {
        let why = i_regexp::invalid(pattern).message().to_owned();
        let fault = Fault { kind: ErrorKind::BadRegex, ..self.fault(why).at(start) };
        let foreign = [("(?:", "("), (r"\/", "/"), (r"\$", "[$]"), ("*?", "*"), ("+?", "+")];
        let meant = foreign
            .iter()
            .fold(pattern.to_owned(), |pattern, (theirs, ours)| pattern.replace(theirs, ours));
        if i_regexp::is_valid(&meant) {
            fault.repair(start..self.at, single_quoted(&meant))
        } else {
            fault
        }
    }
}
