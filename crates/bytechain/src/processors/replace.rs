use std::fmt;
use std::sync::Arc;

use aho_corasick::{AhoCorasick, MatchKind};
use memchr::memmem;

use crate::{BoxError, Chunk, Error, Key, Metadata, Processor, Result, StageBuffer};

/// Replaces many byte patterns at once, across any chunk boundaries. Needs the `replace` feature.
///
/// The match that starts first wins, and among those the longest. Replacements are not searched
/// again. Only bytes that could still begin a match are held back. Clones share the search tables,
/// so build one and clone it for each stream.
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
pub struct Replace(Arc<Rules>);

struct Rules {
    /// Sorted by pattern, each pattern once.
    pairs: Vec<(Vec<u8>, Chunk)>,
    searcher: Searcher,
    longest: usize,
    begins_pattern: [bool; 256],
}

enum Searcher {
    One(Box<memmem::Finder<'static>>),
    Many(AhoCorasick),
}

impl Replace {
    /// The number of matches that all `Replace` stages of the pipeline have replaced:
    /// `"replacements"`. A value that was there before is counted on from.
    pub const REPLACEMENTS: Key<'static, u64> = Key::new("replacements");

    /// A stage for these pairs of pattern and replacement. Of equal patterns the first counts.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPattern`] or [`Error::PatternsTooLarge`].
    pub fn new(
        pairs: impl IntoIterator<Item = (impl AsRef<[u8]>, impl AsRef<[u8]>)>,
    ) -> Result<Self> {
        let mut pairs: Vec<(Vec<u8>, Chunk)> = pairs
            .into_iter()
            .map(|(from, to)| (from.as_ref().to_vec(), to.as_ref().to_vec().into()))
            .collect();
        if let Some(index) = pairs.iter().position(|(from, _)| from.is_empty()) {
            return Err(Error::EmptyPattern { index });
        }
        pairs.sort_by(|a, b| a.0.cmp(&b.0));
        pairs.dedup_by(|later, first| later.0 == first.0);

        let patterns = || pairs.iter().map(|(from, _)| from);
        let searcher = match &pairs[..] {
            [(from, _)] => Searcher::One(Box::new(memmem::Finder::new(from).into_owned())),
            _ => AhoCorasick::builder()
                .match_kind(MatchKind::LeftmostLongest)
                .build(patterns())
                .map(Searcher::Many)
                .map_err(|_| Error::PatternsTooLarge)?,
        };
        let mut begins_pattern = [false; 256];
        patterns().for_each(|from| begins_pattern[usize::from(from[0])] = true);
        let longest = patterns().map(Vec::len).max().unwrap_or(0);
        Ok(Self(Arc::new(Rules { pairs, searcher, longest, begins_pattern })))
    }
}

impl Rules {
    /// Where the first match starts, and its pair.
    #[inline]
    fn find(&self, bytes: &[u8]) -> Option<(usize, &(Vec<u8>, Chunk))> {
        match &self.searcher {
            Searcher::One(finder) => finder.find(bytes).map(|at| (at, &self.pairs[0])),
            Searcher::Many(automaton) => {
                automaton.find(bytes).map(|it| (it.start(), &self.pairs[it.pattern().as_usize()]))
            }
        }
    }

    /// The length of the longest end of `bytes` that more input could turn into a match.
    fn undecided_len(&self, bytes: &[u8]) -> usize {
        let reach = bytes.len().min(self.longest.saturating_sub(1));
        (1..=reach).rev().find(|len| self.is_unfinished(&bytes[bytes.len() - len..])).unwrap_or(0)
    }

    fn is_unfinished(&self, start: &[u8]) -> bool {
        // Patterns that extend `start` sort directly behind it.
        self.begins_pattern[usize::from(start[0])] && {
            let behind = self.pairs.partition_point(|(from, _)| **from <= *start);
            self.pairs.get(behind).is_some_and(|(from, _)| from.starts_with(start))
        }
    }
}

impl Processor for Replace {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        let rules = &*self.0;
        let mut undecided = if eos { 0 } else { rules.undecided_len(buffer.as_slice()) };
        let mut replaced = 0;
        while let Some((at, (from, to))) = rules.find(buffer.as_slice())
            && at < buffer.len() - undecided
        {
            buffer.skip(at)?;
            buffer.remove(from.len())?;
            buffer.insert_chunk(to)?;
            replaced += 1;
            if buffer.is_full() {
                // The rest comes again in the next call.
                undecided = buffer.len();
                break;
            }
            if undecided > buffer.len() {
                undecided = rules.undecided_len(buffer.as_slice());
            }
        }
        buffer.skip(buffer.len() - undecided)?;
        if replaced > 0 || eos {
            let total = metadata.get_or_default(Self::REPLACEMENTS);
            *total = total.saturating_add(replaced);
        }
        Ok(())
    }

    fn lookahead(&self) -> usize {
        self.0.longest.saturating_sub(1)
    }
}

impl fmt::Debug for Replace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // The patterns are often secrets to redact.
        f.debug_struct("Replace").field("patterns", &self.0.pairs.len()).finish()
    }
}
