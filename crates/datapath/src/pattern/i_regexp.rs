//! I-Regexp (RFC 9485), the patterns of JSONPath's `match` and `search`, with `\d`, `\s`, `\w`, `\b`
//! and a leading `(?i)`.

use std::iter::Peekable;
use std::ops::Range;
use std::str::Chars;
use std::sync::OnceLock;

use regex_automata::hybrid::dfa::DFA;
use regex_automata::util::captures::Captures;
use regex_automata::util::iter::Searcher;
use regex_automata::{Input, meta};

use super::{self as pattern, MAX_COMPILED_BYTES};
use crate::error::{Result, quoted, starts_char};
use crate::{Error, ErrorKind};

const IGNORE_CASE: &str = "(?i)";
/// A pattern that is no larger than this when compiled is quick enough on any text.
const SMALL_BYTES: usize = 64 << 10;
/// At worst, a match takes time for each byte of the compiled pattern times each byte of the text.
/// This much is a fraction of a second.
const MOST_PRODUCT: u64 = 1 << 32;
/// To find one match after another can take a pass over the text for each. In a short text that does
/// not matter, and a long one may be passed this often, beside a fraction of a second.
const SHORT_TEXT: usize = 2 << 10;
const MOST_PASSES: usize = 8;
const BYTES_TO_SPARE: usize = 1 << 27;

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
        // With a fresh cache, the outcome depends on nothing but the pattern and the text.
        let search = |automaton: &DFA| {
            let input = Input::new(text).earliest(true);
            automaton.try_search_fwd(&mut automaton.create_cache(), &input).ok()
        };
        self.automaton()
            .and_then(search)
            .map(|found| found.is_some())
            .ok_or_else(|| self.too_costly(text))
    }

    /// Gives `take` each match with its groups, for as long as it asks for more.
    ///
    /// # Errors
    ///
    /// `limit-exceeded` as for [`Self::is_match`], and if the text would be passed over too often.
    pub(crate) fn for_each_match(
        &self,
        text: &[u8],
        mut take: impl FnMut(Range<usize>, &Captures) -> Result<bool>,
    ) -> Result<()> {
        let size = if text.len() > 64 { self.size() } else { 0 };
        let (mut groups, mut searcher) =
            (self.compiled.create_captures(), Searcher::new(Input::new(text)));
        let mut meter = (text.len() > SHORT_TEXT)
            .then(|| self.automaton())
            .flatten()
            .map(|it| (it, it.create_cache()));
        let (mut bytes_left, mut slow_work_left) =
            (BYTES_TO_SPARE + MOST_PASSES * text.len(), MOST_PRODUCT);
        loop {
            let rest = searcher.input().get_span().len();
            // Only the automaton tells how far a search looks. Where it gives up, the worst is assumed.
            let metered = meter.as_mut().and_then(|(automaton, cache)| {
                let (before, clearings) = (cache.search_total_len(), cache.clear_count());
                let end = automaton.try_search_fwd(cache, searcher.input()).ok()?;
                let passed = if cache.clear_count() == clearings {
                    cache.search_total_len() - before
                } else {
                    rest
                };
                Some((passed, end.map_or(0, |end| end.offset() - searcher.input().start())))
            });
            let (passed, slowly) = metered.unwrap_or((rest, rest));
            let slow_work = if size > SMALL_BYTES { size as u64 * slowly as u64 } else { 0 };
            let left = bytes_left.checked_sub(passed).zip(slow_work_left.checked_sub(slow_work));
            (bytes_left, slow_work_left) = left.ok_or_else(|| self.too_costly(text))?;
            let found = searcher.advance(|input| {
                self.compiled.search_captures(input, &mut groups);
                Ok(groups.get_match())
            });
            match found {
                None => return Ok(()),
                // An empty match does not split a character.
                Some(found) if !text.get(found.start()).is_none_or(|&byte| starts_char(byte)) => {}
                Some(found) if !take(found.range(), &groups)? => return Ok(()),
                Some(_) => {}
            }
        }
    }

    fn automaton(&self) -> Option<&DFA> {
        let build = || {
            let config = DFA::config().skip_cache_capacity_check(true).unicode_word_boundary(true);
            let config =
                config.minimum_cache_clear_count(Some(3)).minimum_bytes_per_state(Some(10));
            DFA::builder()
                .configure(config)
                .thompson(regex_automata::nfa::thompson::Config::new().utf8(false))
                .build(&self.translated)
                .ok()
                .map(Box::new)
        };
        self.automaton.get_or_init(build).as_deref()
    }

    #[cold]
    fn too_costly(&self, text: &[u8]) -> Error {
        let (source, length) = (quoted(&self.source), text.len());
        let message = format!(
            "the pattern {source} can be in too many states to be tried on a text of {length} bytes"
        );
        Error::new(ErrorKind::LimitExceeded, message)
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
    compile_as(source, is_whole, false)
}

/// The same for a pattern whose matches are used, and not only counted. It also has `(?:` and the
/// quantifiers that take as little as they can.
pub(crate) fn compile_with_groups(source: &str) -> Result<Option<Regex>> {
    compile_as(source, false, true)
}

/// The RFC lets such a pattern match nothing, which is never what was meant.
pub(crate) fn invalid(source: &str) -> Error {
    let why = format!(
        "the pattern {} is invalid; beyond I-Regexp there are only `\\d`, `\\s`, `\\w`, `\\b` and a leading `(?i)`",
        quoted(source)
    );
    Error::new(ErrorKind::BadRegex, why)
}

fn compile_as(source: &str, is_whole: bool, has_groups: bool) -> Result<Option<Regex>> {
    pattern::check_length(source)?;
    let Some(body) = translate(source, has_groups) else { return Ok(None) };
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
    translate(source, false).is_some()
}

/// The same pattern as the `regex` crate spells it.
fn translate(source: &str, has_groups: bool) -> Option<String> {
    let flags = if source.starts_with(IGNORE_CASE) { IGNORE_CASE } else { "" };
    let (mut rest, mut out) = (source[flags.len()..].chars().peekable(), String::from(flags));
    let (mut depth, mut follows_atom, mut may_be_lazy) = (0usize, false, false);
    while let Some(c) = rest.next() {
        match c {
            '*' | '+' | '?' if follows_atom => out.push(c),
            '?' if has_groups && may_be_lazy => out.push(c),
            '{' if follows_atom => quantity(&mut rest, &mut out)?,
            '*' | '+' | '?' | '{' | '}' | ']' => return None,
            '(' => {
                depth += 1;
                let is_plain =
                    has_groups && rest.clone().take(2).eq("?:".chars()) && rest.nth(1).is_some();
                out.push_str(if has_groups && !is_plain { "(" } else { "(?:" });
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
            '\\' if let Some(sign) =
                rest.next_if(|&next| has_groups && (next == '$' || next == '/')) =>
            {
                push_literal(sign, &mut out)
            }
            '\\' => push_literal(escaped(rest.next()?)?, &mut out),
            letter => push_literal(letter, &mut out),
        }
        may_be_lazy = follows_atom && matches!(c, '*' | '+' | '?' | '{');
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
