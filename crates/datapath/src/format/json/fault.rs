//! Words what is wrong with a text, and names the cause when it is a common one.

use super::grammar::{Expect, Grammar};
use super::lexer::{Lexer, RECORD_SEPARATOR};
use crate::error::quoted;
use crate::format::fault::malformed;
use crate::model::decimal::is_non_finite;
use crate::model::string;
use crate::tape::word;
use crate::{Dialect, Error, Format, Remedy};

/// How much of the offending line a diagnosis reads.
pub(super) const CONTEXT: usize = 200;

/// RFC 7464 ends each text with a line feed, so that a number that was cut short shows.
pub(super) fn cut_number() -> Error {
    malformed("this number runs into a record separator, so it may be cut short")
        .with_remedy(Remedy::SkipBadLines)
}

pub(super) fn empty() -> Error {
    malformed("the input is empty: it holds no JSON value")
}

/// `rest` starts with a control byte or a bad escape.
pub(super) fn in_string(rest: &[u8]) -> Error {
    match rest {
        [b'\n' | b'\r', ..] => {
            malformed("the line ends inside a string: a quote is missing, or the break needs `\\n`")
        }
        [b'\\', b'u', ..] => malformed("`\\u` needs four hexadecimal digits"),
        [b'\\', b'\'', ..] => {
            malformed("`\\'` is no JSON escape").with_remedy(Remedy::UseDialect(Dialect::Lenient))
        }
        [b'\\', after @ ..] => {
            let escaped = word::first_char(after).unwrap_or(char::REPLACEMENT_CHARACTER);
            let shown = quoted(format!("\\{escaped}"));
            malformed(format!("{shown} is no JSON escape; a backslash itself is written `\\\\`"))
        }
        _ => {
            let shown = quoted(&rest[..1]);
            malformed(format!("a string holds the control character {shown} unescaped"))
        }
    }
}

/// `line` starts with a token that cannot stand here. `next_line` is the first byte of the next
/// one, if this is the input's first token.
pub(super) fn unexpected(
    line: &[u8],
    next_line: Option<u8>,
    grammar: &Grammar,
    lexer: &Lexer,
) -> Error {
    let expected = match grammar.expect {
        Expect::Root if grammar.single_value || lexer.bare_root => "the end of the input",
        Expect::FirstRoot | Expect::Root | Expect::Value | Expect::Entry => "a value",
        Expect::FirstEntry => "a value or `]`",
        Expect::FirstName => "a name in double quotes or `}`",
        Expect::Name => "a name in double quotes",
        Expect::Colon => "`:`",
        Expect::Separator if grammar.in_object() => "`,` or `}`",
        Expect::Separator => "`,` or `]`",
    };
    let token = match line {
        [b'"', ..] => &line[..string::end(line, 0).0],
        _ => &line[..word::end(line, 0, lexer.dialect).max(1).min(line.len())],
    };
    let (cause, remedy) = diagnose(line, token, next_line, grammar, lexer);
    let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
    malformed(format!("expected {expected}, found {}{cause}", quoted(token))).with_remedy(remedy)
}

fn diagnose(
    line: &[u8],
    token: &[u8],
    next_line: Option<u8>,
    grammar: &Grammar,
    lexer: &Lexer,
) -> (Option<&'static str>, Option<Remedy>) {
    let relaxed =
        (lexer.dialect == Dialect::Strict).then_some(Remedy::UseDialect(Dialect::Relaxed));
    let lenient =
        (lexer.dialect != Dialect::Lenient).then_some(Remedy::UseDialect(Dialect::Lenient));
    let first = word::first_char(line).unwrap_or_default();
    let (expect, at_top) = (grammar.expect, grammar.depth == 0);
    let (cause, remedy) = match line {
        [b'`', b'`', b'`', ..] | [b'~', b'~', b'~', ..] => {
            ("this is a Markdown code fence, so remove the fence lines", None)
        }
        _ if word::is_curly_quote(first) => {
            ("curly quotes are not JSON, so replace them with straight ones (\")", None)
        }
        _ if first.is_whitespace() && !first.is_ascii() => {
            ("this is a non-breaking or other special space, so replace it with a plain one", None)
        }
        [RECORD_SEPARATOR, ..] if at_top => ("strict JSON has no record separators", relaxed),
        [b'/', b'/' | b'*', ..] => ("strict JSON has no comments", relaxed),
        _ if is_non_finite(token) && relaxed.is_some() => {
            ("strict JSON has only finite numbers", relaxed)
        }
        [b'}', ..] if expect == Expect::Name => ("strict JSON has no trailing commas", relaxed),
        [b']', ..] if expect == Expect::Entry => ("strict JSON has no trailing commas", relaxed),
        [b'\'', ..] if lenient.is_some() => ("JSON has no single quotes", lenient),
        [b'{' | b'[' | b'"' | b'0'..=b'9', ..]
            if expect == Expect::Root && grammar.single_value =>
        {
            ("the input holds more than one value", Some(Remedy::ReadAsJsonLines))
        }
        _ if at_top && !grammar.single_value && has_prefix(line) => {
            ("this line has text before its record", Some(Remedy::SkipPrefix))
        }
        _ if at_top && !grammar.single_value && is_stray(line, next_line, expect, lexer) => {
            ("this line is not JSON", Some(Remedy::SkipBadLines))
        }
        _ if at_top && let Some((cause, formats)) = other_format(line, expect, lexer) => {
            (cause, (!formats.is_empty()).then_some(Remedy::UseFormat(formats)))
        }
        _ if expect == Expect::FirstEntry && is_table_header(line, grammar.depth) => {
            ("this looks like TOML", Some(Remedy::UseFormat(&[Format::Toml])))
        }
        [b'#', ..] => ("JSON has no `#` comments", lenient),
        _ if token == b"None" => {
            ("this is Python's spelling of `null`, so write the data with `json.dumps`", None)
        }
        _ if word::lenient_literal(token).is_some() && token.iter().any(u8::is_ascii_uppercase) => {
            ("JSON writes this word in lower case", lenient)
        }
        _ if matches!(expect, Expect::Colon | Expect::Separator) || at_top => return (None, None),
        [b'0'..=b'9' | b'-' | b'+' | b'.', ..]
            if !matches!(expect, Expect::FirstName | Expect::Name) =>
        {
            ("this is no JSON number", None)
        }
        _ if first.is_alphanumeric() || matches!(first, '_' | '$') => {
            ("JSON quotes its names and strings", lenient)
        }
        _ => return (None, None),
    };
    (Some(cause), remedy)
}

/// Whether a line seems to be a record after a time or a service's name, as containers log them.
fn has_prefix(line: &[u8]) -> bool {
    memchr::memmem::find(line, b" {\"").is_some_and(|end| {
        let prefix = &line[..end];
        let is_time = prefix.iter().any(u8::is_ascii_digit) && prefix.contains(&b':');
        (is_time || prefix.ends_with(b"|")) && !prefix.contains(&b'{')
    })
}

/// Whether a line that stands outside any value seems to be a stray one in a log of JSON.
fn is_stray(line: &[u8], next_line: Option<u8>, expect: Expect, lexer: &Lexer) -> bool {
    const LEVELS: [&str; 8] =
        ["TRACE", "DEBUG", "INFO", "WARN", "ERROR", "FATAL", "Warning", "Error"];
    let is_among_values = (expect == Expect::Root && !lexer.bare_root) || next_line == Some(b'{');
    let goes_on =
        matches!(line, [b',' | b';' | b'}' | b']' | b'#', ..] | [b':'] | [b':', b' ', ..]);
    (is_among_values && !goes_on)
        || LEVELS.iter().any(|level| line.starts_with(level.as_bytes()) && line.contains(&b' '))
}

/// What a line that stands outside any value looks like instead of JSON.
fn other_format(
    line: &[u8],
    expect: Expect,
    lexer: &Lexer,
) -> Option<(&'static str, &'static [Format])> {
    let line = line.trim_ascii_end();
    let is_start = expect == Expect::FirstRoot || lexer.bare_root;
    let after_name = &line[line
        .iter()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(byte))
        .count()..];
    let csv = ("this looks like CSV", &[Format::Csv][..]);
    let is_assignment =
        after_name.len() < line.len() && after_name.trim_ascii_start().starts_with(b"=");
    Some(match (line, after_name) {
        ([b'<', ..], _) => ("this looks like XML or HTML, not JSON", &[]),
        ([b'-', b'-', b'-', ..] | [b'-', b' ', ..] | [b'%', b'Y', ..], _)
        | (_, [b':'] | [b':', b' ', ..]) => ("this looks like YAML", &[Format::Yaml]),
        ([b's', b'e', b'p', b'=', _], _) => csv,
        _ if is_assignment => ("this looks like TOML", &[Format::Toml]),
        ([b'#', ..], _) if is_start => {
            ("JSON has no `#` comments, so this may be YAML or TOML", &[Format::Yaml, Format::Toml])
        }
        ([b','] | [b',', b'{', ..] | [b',', b' ', b'{', ..], _) => {
            ("values with commas between them need `[` and `]` around them", &[])
        }
        ([b',' | b';', ..], _) => csv,
        _ if is_start
            && !line.contains(&b'{')
            && line.iter().any(|byte| b",;\t|".contains(byte)) =>
        {
            csv
        }
        ([b'}' | b']', ..], _) => ("nothing is open here", &[]),
        _ if is_start => ("this is not JSON", &[]),
        _ => return None,
    })
}

/// Whether `line` is a bare name and the `depth` brackets that close a header of TOML.
fn is_table_header(line: &[u8], depth: usize) -> bool {
    let header = line.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii_end();
    let name = header.strip_suffix(if depth == 1 { &b"]"[..] } else { b"]]" });
    depth <= 2
        && name.is_some_and(|name| {
            name.first().is_some_and(u8::is_ascii_alphabetic) && !name.contains(&b',')
        })
}
