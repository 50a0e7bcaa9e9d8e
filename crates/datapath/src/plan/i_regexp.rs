//! I-Regexp (RFC 9485), the patterns of JSONPath's `match` and `search`, with `\d`, `\s`, `\w`, `\b`
//! and a leading `(?i)`.

use std::iter::Peekable;
use std::str::Chars;
use std::sync::OnceLock;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::{Input, meta};

use super::pattern::{self, MAX_COMPILED_BYTES};
use crate::error::{Result, quoted};
use crate::{Error, ErrorKind};

const IGNORE_CASE: &str = "(?i)";
/// A pattern that is no larger than this when compiled is quick enough on any text.
const SMALL_BYTES: usize = 64 << 10;
/// At worst, a match takes time for each byte of the compiled pattern times each byte of the text.
/// This much is a fraction of a second.
const MOST_PRODUCT: u64 = 1 << 32;

#[derive(Debug, Clone)]
pub(crate) struct Regex {
    compiled: meta::Regex,
    source: String,
    translated: String,
    /// For long texts. It gives up where `compiled` would fall back on a slow method.
    automaton: OnceLock<Option<Box<DFA>>>,
}

impl Regex {
    /// The memory of the compiled pattern, which also tells how long compiling took.
    pub(crate) fn size(&self) -> usize {
        self.compiled.memory_usage()
    }

    /// # Errors
    ///
    /// `limit-exceeded` if the pattern is large, the text long, and no quick method copes.
    pub(crate) fn is_match(&self, text: &[u8]) -> Result<bool> {
        let size = if text.len() > 64 { self.size() } else { 0 };
        if size <= SMALL_BYTES || size as u64 * text.len() as u64 <= MOST_PRODUCT {
            return Ok(self.compiled.is_match(text));
        }
        let automaton = self.automaton.get_or_init(|| {
            let config = DFA::config().skip_cache_capacity_check(true);
            let config =
                config.minimum_cache_clear_count(Some(3)).minimum_bytes_per_state(Some(10));
            DFA::builder().configure(config).build(&self.translated).ok().map(Box::new)
        });
        // With a fresh cache, the outcome depends on nothing but the pattern and the text.
        let search = |automaton: &DFA| {
            let input = Input::new(text).earliest(true);
            automaton.try_search_fwd(&mut automaton.create_cache(), &input).ok()
        };
        automaton.as_deref().and_then(search).map(|found| found.is_some()).ok_or_else(|| {
            let (source, length) = (quoted(&self.source), text.len());
            let message = format!(
                "the pattern {source} can be in too many states to be tried on a text of {length} bytes"
            );
            Error::new(ErrorKind::LimitExceeded, message)
        })
    }
}

/// The general categories that `\p{…}` may name: each first letter, with its second letters.
const CATEGORIES: [(char, &str); 7] = [
    ('L', "lmotu"),
    ('M', "cen"),
    ('N', "dlo"),
    ('P', "cdefios"),
    ('Z', "lps"),
    ('S', "ckmo"),
    ('C', "cfno"),
];

/// Compiles a pattern that must match a whole text or, unless `is_whole`, a part of one. None if
/// it is invalid.
///
/// # Errors
///
/// `bad-regex` if it is too long, too deep or too large.
pub(crate) fn compile(source: &str, is_whole: bool) -> Result<Option<Regex>> {
    pattern::check_length(source)?;
    let Some(body) = translate(source) else { return Ok(None) };
    if source.starts_with(IGNORE_CASE) {
        pattern::check_cost(&body, source)?;
    }
    let translated = if is_whole { format!(r"\A(?:{body})\z") } else { body };
    let config = meta::Config::new().nfa_size_limit(Some(MAX_COMPILED_BYTES)).utf8_empty(false);
    let compiled = meta::Builder::new().configure(config).build(&translated).map_err(|error| {
        let why = match error.syntax_error() {
            Some(regex_syntax::Error::Parse(error)) => error.kind().to_string(),
            Some(regex_syntax::Error::Translate(error)) => error.kind().to_string(),
            _ => format!("it takes more than {MAX_COMPILED_BYTES} bytes when compiled"),
        };
        pattern::bad_regex(source, why)
    })?;
    Ok(Some(Regex { compiled, source: source.into(), translated, automaton: OnceLock::new() }))
}

pub(crate) fn is_valid(source: &str) -> bool {
    translate(source).is_some()
}

/// The same pattern as the `regex` crate spells it.
fn translate(source: &str) -> Option<String> {
    let flags = if source.starts_with(IGNORE_CASE) { IGNORE_CASE } else { "" };
    let (mut rest, mut out) = (source[flags.len()..].chars().peekable(), String::from(flags));
    let (mut depth, mut follows_atom) = (0usize, false);
    while let Some(c) = rest.next() {
        match c {
            '*' | '+' | '?' if follows_atom => out.push(c),
            '{' if follows_atom => quantity(&mut rest, &mut out)?,
            '*' | '+' | '?' | '{' | '}' | ']' => return None,
            '(' => {
                depth += 1;
                out.push_str("(?:");
            }
            ')' => {
                depth = depth.checked_sub(1)?;
                out.push(c);
            }
            '|' => out.push(c),
            // The RFC's grammar calls these letters, but its mappings to other dialects leave them
            // anchors, and so does the JSONPath compliance suite.
            '^' | '$' => out.extend(['(', '?', ':', c, ')']),
            '.' => out.push_str(r"[^\n\r]"),
            '[' => class(&mut rest, &mut out)?,
            '\\' if matches!(rest.peek(), Some('p' | 'P')) => category(&mut rest, &mut out)?,
            '\\' if let Some(edge) = rest.next_if(|&next| next == 'b' || next == 'B') => {
                out.extend(['\\', edge])
            }
            '\\' if let Some(class) = short_class(&mut rest) => out.push_str(class),
            '\\' => push_literal(escaped(rest.next()?)?, &mut out),
            letter => push_literal(letter, &mut out),
        }
        follows_atom = !matches!(c, '*' | '+' | '?' | '{' | '(' | '|');
    }
    (depth == 0).then_some(out)
}

/// The class of `\d`, `\s`, `\w` or their opposites, whose backslash has been read.
fn short_class(rest: &mut Peekable<Chars<'_>>) -> Option<&'static str> {
    let class = match rest.peek()? {
        'd' => "[0-9]",
        'D' => "[^0-9]",
        's' => r"\s",
        'S' => r"\S",
        'w' => r"\w",
        'W' => r"\W",
        _ => return None,
    };
    rest.next().map(|_| class)
}

fn push_literal(c: char, out: &mut String) {
    out.extend(regex_syntax::is_meta_character(c).then_some('\\'));
    out.push(c);
}

fn escaped(c: char) -> Option<char> {
    match c {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        _ => r"()*+-.?[\]^{|}".contains(c).then_some(c),
    }
}

/// Copies `n}`, `n,}` or `n,m}`.
fn quantity(rest: &mut Peekable<Chars<'_>>, out: &mut String) -> Option<()> {
    let number = |rest: &mut Peekable<Chars<'_>>| {
        let digits = std::iter::from_fn(|| rest.next_if(char::is_ascii_digit)?.to_digit(10));
        digits.reduce(|number, digit| number.saturating_mul(10).saturating_add(digit))
    };
    let least = number(rest)?;
    let most = if rest.next_if_eq(&',').is_some() { number(rest) } else { Some(least) };
    rest.next_if_eq(&'}').filter(|_| most.is_none_or(|most| least <= most))?;
    out.push_str(&format!("{{{least},{}}}", most.map(|most| most.to_string()).unwrap_or_default()));
    Some(())
}

/// Copies `p{Lu}` or `P{L}`, whose backslash has been read.
fn category(rest: &mut Peekable<Chars<'_>>, out: &mut String) -> Option<()> {
    out.extend(['\\', rest.next()?, rest.next_if_eq(&'{')?]);
    let first = rest.next()?;
    let (_, seconds) = CATEGORIES.iter().find(|(letter, _)| *letter == first)?;
    out.push(first);
    out.extend(rest.next_if(|second| seconds.contains(*second)));
    out.push(rest.next_if_eq(&'}')?);
    Some(())
}

/// Copies a class whose `[` has been read.
fn class(rest: &mut Peekable<Chars<'_>>, out: &mut String) -> Option<()> {
    let member = |c: char, rest: &mut Peekable<Chars<'_>>| match c {
        '\\' => escaped(rest.next()?),
        '-' | '[' | ']' => None,
        letter => Some(letter),
    };
    out.push('[');
    out.extend(rest.next_if_eq(&'^'));
    let mut is_first = true;
    loop {
        match rest.next()? {
            ']' if !is_first => break,
            '-' if is_first || rest.peek() == Some(&']') => push_literal('-', out),
            '\\' if matches!(rest.peek(), Some('p' | 'P')) => category(rest, out)?,
            '\\' if let Some(class) = short_class(rest) => out.push_str(class),
            c => {
                let low = member(c, rest)?;
                push_literal(low, out);
                if rest.clone().nth(1) != Some(']') && rest.next_if_eq(&'-').is_some() {
                    let high = member(rest.next()?, rest).filter(|high| low <= *high)?;
                    out.push('-');
                    push_literal(high, out);
                }
            }
        }
        is_first = false;
    }
    out.push(']');
    Some(())
}
