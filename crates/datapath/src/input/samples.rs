//! The first text of the documents that a search has read, from which hints are drawn.

use std::fmt;

use crate::ReadOptions;

/// How much text the samples of one search have together.
pub(crate) const MOST_SAMPLED: usize = 64 << 10;

#[derive(Clone)]
pub(crate) struct Sample {
    /// UTF-8, apart from where it is cut.
    pub(crate) text: Vec<u8>,
    pub(crate) options: ReadOptions,
}

#[derive(Clone, Default)]
pub(crate) struct Samples {
    /// That of the document which is being read.
    pub(crate) growing: Option<Sample>,
    /// Those of the documents that were searched without an error.
    pub(crate) searched: Vec<Sample>,
    bytes: usize,
    pub(crate) has_match: bool,
}

impl Samples {
    /// The document that was being read has been searched without an error.
    pub(crate) fn conclude(&mut self, has_match: bool) {
        let searched = self.growing.take().into_iter().collect();
        self.take_over(Self { searched, has_match, ..Self::default() });
    }

    pub(crate) fn take_over(&mut self, later: Self) {
        self.has_match |= later.has_match;
        for mut sample in later.searched {
            sample.text.truncate(MOST_SAMPLED - self.bytes);
            self.bytes += sample.text.len();
            self.searched.extend(Some(sample).filter(|sample| !sample.text.is_empty()));
        }
    }
}

/// The text is the user's, and does not belong in a log.
impl fmt::Debug for Samples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Samples").field("bytes", &self.bytes).finish_non_exhaustive()
    }
}
