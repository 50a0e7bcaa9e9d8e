//! A view of a document's reading from outside.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use encoding_detect::Verdict;

use crate::error::Warning;
use crate::error::evidence::Evidence;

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
    evidence: Mutex<Option<Evidence>>,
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

    /// What was read in spite of a doubt, in the order in which it was met.
    pub fn warnings(&self) -> Vec<Warning> {
        self.0.warnings.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    pub(crate) fn warn(&self, warning: Warning) {
        self.0.warnings.lock().unwrap_or_else(PoisonError::into_inner).push(warning);
    }

    /// What has been seen by the search with this fingerprint, if that was the last.
    pub(crate) fn evidence(&self, search: u64) -> Option<Evidence> {
        let evidence = self.0.evidence.lock().unwrap_or_else(PoisonError::into_inner);
        evidence.as_ref().filter(|evidence| evidence.search == search).cloned()
    }

    pub(crate) fn add_evidence(&self, later: Evidence) {
        match &mut *self.0.evidence.lock().unwrap_or_else(PoisonError::into_inner) {
            Some(earlier) if earlier.search == later.search => earlier.join(&later),
            other => *other = Some(later),
        }
    }

    pub(crate) fn count(&self, bytes: usize) {
        self.0.bytes_read.fetch_add(bytes as u64, Relaxed);
    }

    pub(crate) fn record(&self, verdict: Verdict) {
        self.0.verdict.get_or_init(|| verdict);
    }
}
