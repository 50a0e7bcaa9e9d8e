//! A view of a document's reading from outside.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use encoding_detect::Verdict;

use super::samples::Samples;
use crate::error::{SkippedLines, Warning};

/// Tells, from any thread and also afterwards, how far a document has been read and in what
/// encoding. Clones share their figures.
///
/// ```
/// use datapath::{Document, Encoding, Monitor};
///
/// let monitor = Monitor::new();
/// Document::from_slice(b"\xFF\xFE7\0").with_monitor(&monitor).into_value()?;
/// assert_eq!(monitor.bytes_read(), 4);
/// assert_eq!(monitor.verdict().and_then(|verdict| verdict.encoding()), Some(Encoding::UTF_16LE));
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Monitor(Arc<Figures>);

#[derive(Debug, Default)]
struct Figures {
    bytes_read: AtomicU64,
    verdict: OnceLock<Verdict>,
    warnings: Mutex<Vec<Warning>>,
    skipped: Mutex<Option<SkippedLines>>,
    samples: Mutex<Samples>,
}

impl Monitor {
    /// A monitor that has seen nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The bytes taken from the input so far, before unpacking and decoding.
    pub fn bytes_read(&self) -> u64 {
        self.0.bytes_read.load(Relaxed)
    }

    /// The encoding and how it is known; `None` while only ASCII has been read.
    pub fn verdict(&self) -> Option<Verdict> {
        self.0.verdict.get().copied()
    }

    /// What was read in spite of a doubt, in the order in which it was met, and last one warning
    /// for all [skipped lines](Self::skipped_lines).
    pub fn warnings(&self) -> Vec<Warning> {
        let skipped = lock(&self.0.skipped).map(SkippedLines::warning);
        lock(&self.0.warnings).iter().cloned().chain(skipped).collect()
    }

    /// How many [bad lines](crate::ReadOptions::skip_bad_lines) the search has passed over so far.
    pub fn skipped_lines(&self) -> u64 {
        lock(&self.0.skipped).map_or(0, |skipped| skipped.count)
    }

    /// Moves what `later` holds for [`Search::warnings_after`](crate::Search::warnings_after) into
    /// this monitor, so that a search of many documents need not keep it for each.
    pub fn take_over(&self, later: &Self) {
        let later = std::mem::take(&mut *later.samples());
        self.samples().take_over(later);
    }

    pub(crate) fn warn(&self, warning: Warning) {
        lock(&self.0.warnings).push(warning);
    }

    pub(crate) fn add_skipped(&self, later: SkippedLines) {
        later.add_to(&mut lock(&self.0.skipped));
    }

    pub(crate) fn samples(&self) -> MutexGuard<'_, Samples> {
        lock(&self.0.samples)
    }

    pub(crate) fn count(&self, bytes: usize) {
        self.0.bytes_read.fetch_add(bytes as u64, Relaxed);
    }

    pub(crate) fn record(&self, verdict: Verdict) {
        self.0.verdict.get_or_init(|| verdict);
    }
}

/// Poison is ignored: a panic ends the search anyway, and a monitor's figures stay sound.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
