//! Regular expressions: here those of a filter, from the query (`~=`) and from the document
//! (`value-is-regex`).

pub(crate) mod i_regexp;

use std::ops::Range;

use regex::bytes::{Regex, RegexBuilder};
use regex_syntax::ast::{self, Ast, ClassPerl, ClassPerlKind, ClassSetItem};

use crate::error::quoted;
use crate::model::node::{Text, into_str};
use crate::{Error, ErrorKind, Result};

/// Parsing comes before the cap on compiled size, and needs a bound of its own.
const MAX_PATTERN_BYTES: usize = 64 << 10;
/// Folding the case of a wide class takes milliseconds.
const MAX_FOLDED_CLASSES: usize = 64;
pub(crate) const MAX_COMPILED_BYTES: usize = 10 << 20;

pub(crate) fn from_query(pattern: &str) -> Result<Regex> {
    survey(pattern)?;
    compile(pattern, pattern)
}

/// Whether `pattern` matches the whole of some subject or, if `partial`, a part of one.
pub(crate) fn matches_any<'s>(
    pattern: Text<'_>,
    mut subjects: impl Iterator<Item = &'s str>,
    partial: bool,
) -> Result<bool> {
    let pattern =
        into_str(pattern).map_err(|error| Error::new(ErrorKind::BadRegex, error.message()))?;
    if pattern.len() <= MAX_PATTERN_BYTES && !pattern.contains(regex_syntax::is_meta_character) {
        return Ok(subjects.any(|subject| {
            if partial { subject.contains(&*pattern) } else { subject == pattern }
        }));
    }
    let survey = survey(&pattern)?;
    let mut rewritten = String::from(if partial { "(?:" } else { r"\A(?:" });
    let mut copied = 0;
    for (span, ascii) in survey.perl_classes {
        rewritten.extend([&pattern[copied..span.start], ascii]);
        copied = span.end;
    }
    rewritten.push_str(&pattern[copied..]);
    // The line feed ends a trailing `#` comment, and `(?x)` makes it mean nothing otherwise.
    rewritten.push_str(if partial { "(?x)\n)" } else { "(?x)\n)\\z" });
    let regex = compile(&rewritten, &pattern)?;
    Ok(subjects.any(|subject| regex.is_match(subject.as_bytes())))
}

fn compile(pattern: &str, as_written: &str) -> Result<Regex> {
    RegexBuilder::new(pattern).size_limit(MAX_COMPILED_BYTES).build().map_err(|error| {
        // A syntax error draws the pattern first and gives the cause last.
        let report = error.to_string();
        bad_regex(
            as_written,
            report.lines().last().unwrap_or_default().trim_start_matches("error: "),
        )
    })
}

pub(crate) fn bad_regex(pattern: &str, why: impl std::fmt::Display) -> Error {
    Error::new(
        ErrorKind::BadRegex,
        format!("the pattern {} cannot be used: {why}", quoted(pattern)),
    )
}

#[derive(Default)]
struct Survey {
    /// Each `\d`, `\s` and `\w`, with the ASCII class that Java means by it.
    perl_classes: Vec<(Range<usize>, &'static str)>,
    folds_case: bool,
    classes: usize,
}

pub(crate) fn check_length(pattern: &str) -> Result<()> {
    if pattern.len() > MAX_PATTERN_BYTES {
        let why = format_args!("it is longer than {MAX_PATTERN_BYTES} bytes");
        return Err(bad_regex(pattern, why));
    }
    Ok(())
}

/// Fails if `pattern`, which stands for `as_written`, would take too long to compile.
pub(crate) fn check_cost(pattern: &str, as_written: &str) -> Result<()> {
    survey_as(pattern, as_written).map(drop)
}

fn survey(pattern: &str) -> Result<Survey> {
    check_length(pattern)?;
    survey_as(pattern, pattern)
}

fn survey_as(pattern: &str, as_written: &str) -> Result<Survey> {
    let tree = ast::parse::Parser::new()
        .parse(pattern)
        .map_err(|error| bad_regex(as_written, error.kind()))?;
    let Ok(survey) = ast::visit(&tree, Survey::default());
    if survey.folds_case && survey.classes > MAX_FOLDED_CLASSES {
        return Err(bad_regex(
            as_written,
            format_args!("it ignores case in more than {MAX_FOLDED_CLASSES} classes"),
        ));
    }
    Ok(survey)
}

impl Survey {
    fn note_perl_class(&mut self, class: &ClassPerl) {
        let [plain, negated] = match class.kind {
            ClassPerlKind::Digit => ["[[:digit:]]", "[[:^digit:]]"],
            ClassPerlKind::Space => ["[[:space:]]", "[[:^space:]]"],
            ClassPerlKind::Word => ["[[:word:]]", "[[:^word:]]"],
        };
        let span = class.span.start.offset..class.span.end.offset;
        self.perl_classes.push((span, if class.negated { negated } else { plain }));
        self.classes += 1;
    }

    fn note_flags(&mut self, flags: &ast::Flags) {
        self.folds_case |= flags.flag_state(ast::Flag::CaseInsensitive) == Some(true);
    }
}

impl ast::Visitor for Survey {
    type Output = Self;
    type Err = std::convert::Infallible;

    fn finish(self) -> Result<Self, Self::Err> {
        Ok(self)
    }

    fn visit_pre(&mut self, tree: &Ast) -> Result<(), Self::Err> {
        match tree {
            Ast::ClassPerl(class) => self.note_perl_class(class),
            Ast::ClassUnicode(_) | Ast::ClassBracketed(_) => self.classes += 1,
            Ast::Flags(set) => self.note_flags(&set.flags),
            Ast::Group(group) => group.flags().into_iter().for_each(|flags| self.note_flags(flags)),
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_item_pre(&mut self, item: &ClassSetItem) -> Result<(), Self::Err> {
        match item {
            ClassSetItem::Perl(class) => self.note_perl_class(class),
            ClassSetItem::Unicode(_) | ClassSetItem::Bracketed(_) => self.classes += 1,
            _ => {}
        }
        Ok(())
    }

    fn visit_class_set_binary_op_pre(
        &mut self,
        _: &ast::ClassSetBinaryOp,
    ) -> Result<(), Self::Err> {
        self.classes += 2;
        Ok(())
    }
}
