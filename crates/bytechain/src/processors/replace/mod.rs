#[cfg(feature = "regex")]
mod attempts;
mod literals;
#[cfg(feature = "regex")]
mod regex;

use std::fmt;
use std::sync::Arc;

use crate::{BoxError, Key, Metadata, Processor, Result, StageBuffer};
use literals::Literals;

/// Replaces many byte patterns at once, or a regular expression, across any chunk boundaries. Needs
/// the `replace` feature.
///
/// Replacements are not searched again. Only bytes that could still begin a match are held back.
/// Clones share the search tables, so build one and clone it for each stream.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::Replace;
///
/// let replace = Replace::new([("cat", "dog"), ("dog", "cat"), ("catalog", "list")])?;
/// let mut pipeline = Pipeline::new().stage(replace);
/// assert_eq!(pipeline.apply(b"cat, dog, catalog")?, b"dog, cat, list");
/// assert_eq!(pipeline.metadata().get(Replace::REPLACEMENTS), Some(&3));
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Clone)]
pub struct Replace(Search);

#[derive(Clone)]
enum Search {
    Literals(Arc<Literals>),
    #[cfg(feature = "regex")]
    Regex(Box<regex::Search>),
}

impl Replace {
    /// The number of matches that all `Replace` stages of the pipeline have replaced:
    /// `"replacements"`. A value that was there before is counted on from.
    pub const REPLACEMENTS: Key<'static, u64> = Key::new("replacements");

    /// A stage for these pairs of pattern and replacement. The match that starts first wins, and
    /// among those the longest. Of equal patterns the first counts.
    ///
    /// # Errors
    ///
    /// [`EmptyPattern`](crate::Error::EmptyPattern) or
    /// [`PatternsTooLarge`](crate::Error::PatternsTooLarge).
    pub fn new(
        pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
    ) -> Result<Self> {
        Ok(Self(Search::Literals(Arc::new(Literals::new(pairs)?))))
    }

    /// A stage that does what the regex crate's `replace_all` does to the whole stream. Needs the
    /// `regex` feature.
    ///
    /// The syntax is that crate's, and `\b`, `^` and `$` see across chunks. In `replacement`, `$1`
    /// and `${name}` stand for a group, or for nothing if there is none, and `$$` for `$`. The
    /// stream need not be UTF-8, but only patterns with `(?-u)` match bytes that are not: to hide a
    /// value whatever it holds, write `(?-u:\S)+`. An empty match splits a character only if the
    /// pattern can match such bytes.
    ///
    /// No match ever passes unreplaced. One of more than `longest` bytes fails the stream with
    /// [`MatchTooLong`](crate::Error::MatchTooLong) before any of it is forwarded. So does text
    /// that could still become a match 64 KiB beyond that length, as an endless word does for
    /// `\w+@`. A bounded pattern, such as `\w{1,64}@`, never fails if `longest` covers it.
    ///
    /// ```
    /// use bytechain::Pipeline;
    /// use bytechain::processors::Replace;
    ///
    /// let hide = Replace::regex(r"\b(token|key)=\w+", "$1=***", 16)?;
    /// let apply = |text: &str| Pipeline::new().stage(hide.clone()).apply(text.as_bytes());
    /// assert_eq!(apply("key=abc monkey=abc")?, b"key=*** monkey=abc");
    /// assert!(apply("key=0123456789abcdef").is_err());
    /// # Ok::<(), bytechain::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`InvalidRegex`](crate::Error::InvalidRegex) or
    /// [`PatternsTooLarge`](crate::Error::PatternsTooLarge).
    #[cfg(feature = "regex")]
    pub fn regex(pattern: &str, replacement: impl AsRef<[u8]>, longest: usize) -> Result<Self> {
        let search = regex::Search::new(pattern, replacement.as_ref(), longest)?;
        Ok(Self(Search::Regex(Box::new(search))))
    }
}

impl Processor for Replace {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let mut replaced = 0;
        let result = match &mut self.0 {
            Search::Literals(literals) => literals.replace(buffer, eos, &mut replaced),
            #[cfg(feature = "regex")]
            Search::Regex(search) => search.replace(buffer, eos, &mut replaced),
        };
        if replaced > 0 || eos {
            let total = metadata.get_or_default(Self::REPLACEMENTS);
            *total = total.saturating_add(replaced);
        }
        Ok(result?)
    }

    fn lookahead(&self) -> usize {
        match &self.0 {
            Search::Literals(literals) => literals.lookahead(),
            #[cfg(feature = "regex")]
            Search::Regex(search) => search.reach(),
        }
    }

    fn lookbehind(&self) -> usize {
        match &self.0 {
            Search::Literals(_) => 0,
            #[cfg(feature = "regex")]
            Search::Regex(_) => char::MAX_LEN_UTF8,
        }
    }
}

impl fmt::Debug for Replace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The patterns are often secrets to redact.
        let patterns = match &self.0 {
            Search::Literals(literals) => literals.len(),
            #[cfg(feature = "regex")]
            Search::Regex(_) => 1,
        };
        f.debug_struct("Replace").field("patterns", &patterns).finish()
    }
}
