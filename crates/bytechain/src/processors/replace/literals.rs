use aho_corasick::{AhoCorasick, MatchKind};
use memchr::memmem;

use crate::{Chunk, Error, Result, StageBuffer};

pub(super) struct Literals {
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

impl Literals {
    pub(super) fn new(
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
        Ok(Self { pairs, searcher, longest, begins_pattern })
    }

    pub(super) fn len(&self) -> usize {
        self.pairs.len()
    }

    pub(super) fn lookahead(&self) -> usize {
        self.longest.saturating_sub(1)
    }

    pub(super) fn replace(
        &self,
        buffer: &mut StageBuffer<'_>,
        eos: bool,
        replaced: &mut u64,
    ) -> Result<()> {
        let mut undecided = if eos { 0 } else { self.undecided_len(buffer.as_slice()) };
        while let Some((at, (from, to))) = self.find(buffer.as_slice())
            && at < buffer.len() - undecided
        {
            buffer.skip(at)?;
            buffer.remove(from.len())?;
            buffer.insert_chunk(to)?;
            *replaced += 1;
            if buffer.is_full() {
                // The rest comes again in the next call.
                undecided = buffer.len();
                break;
            }
            if undecided > buffer.len() {
                undecided = self.undecided_len(buffer.as_slice());
            }
        }
        buffer.skip(buffer.len() - undecided)?;
        Ok(())
    }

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
        let reach = bytes.len().min(self.lookahead());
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
