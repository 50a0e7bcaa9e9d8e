use std::fmt;

use crate::{BoxError, Metadata, Processor, StageBuffer};

/// Shows a closure every byte once and in order, and forwards everything unchanged.
///
/// No slice is empty. Where one ends depends on the chunks, so the closure should not care, as a
/// hasher does not.
///
/// ```
/// use std::sync::{Arc, Mutex};
///
/// use bytechain::Pipeline;
/// use bytechain::processors::Inspect;
/// use sha2::{Digest, Sha256};
///
/// let hasher = Arc::new(Mutex::new(Sha256::new()));
/// let shared = hasher.clone();
/// let hash = Inspect::new(move |bytes| shared.lock().unwrap().update(bytes));
/// Pipeline::new().stage(hash).apply(b"abc")?;
/// assert_eq!(hasher.lock().unwrap().finalize_reset(), Sha256::digest(b"abc"));
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Clone)]
pub struct Inspect<F>(F);

impl<F: FnMut(&[u8])> Inspect<F> {
    /// A stage that calls `inspect`.
    pub fn new(inspect: F) -> Self {
        Self(inspect)
    }
}

impl<F: FnMut(&[u8]) + Send + 'static> Processor for Inspect<F> {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        _: &mut Metadata,
        _: bool,
    ) -> Result<(), BoxError> {
        if !buffer.is_empty() {
            (self.0)(buffer.as_slice());
            buffer.skip_all();
        }
        Ok(())
    }

    fn lookahead(&self) -> usize {
        0
    }
}

impl<F> fmt::Debug for Inspect<F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inspect").finish_non_exhaustive()
    }
}
