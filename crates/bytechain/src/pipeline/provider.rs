use std::fmt;
use std::sync::Arc;

use crate::{Pipeline, Pool, Processor};

/// A recipe for pipelines: it makes fresh processors for each stream, on any thread.
///
/// ```
/// use bytechain::{Provider, from_fn};
///
/// let drop_header = Provider::new(|| {
///     from_fn(|buffer, _, _| {
///         if buffer.position() == 0 {
///             buffer.remove(2)?;
///         }
///         buffer.skip_all();
///         Ok(())
///     })
/// });
/// assert_eq!(drop_header.pipeline().apply(b"> one")?, b"one");
/// assert_eq!(drop_header.pipeline().apply(b"> two")?, b"two");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Clone)]
pub struct Provider {
    factories: Vec<Arc<dyn Fn(Pipeline) -> Pipeline + Send + Sync>>,
    pool: Pool,
}

impl Provider {
    /// A provider whose first stage comes from `factory`.
    pub fn new<P: Processor>(factory: impl Fn() -> P + Send + Sync + 'static) -> Self {
        Self { factories: Vec::new(), pool: super::default_pool() }.stage(factory)
    }

    /// Adds a stage after the others.
    #[must_use]
    pub fn stage<P: Processor>(mut self, factory: impl Fn() -> P + Send + Sync + 'static) -> Self {
        self.factories.push(Arc::new(move |pipeline| pipeline.stage(factory())));
        self
    }

    /// Sets the pool that all of its pipelines share.
    #[must_use]
    pub fn with_pool(self, pool: Pool) -> Self {
        Self { pool, ..self }
    }

    /// A pipeline for one stream.
    pub fn pipeline(&self) -> Pipeline {
        let empty = Pipeline::new().with_pool(self.pool.clone());
        self.factories.iter().fold(empty, |pipeline, add_stage| add_stage(pipeline))
    }
}

impl fmt::Debug for Provider {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Provider")
            .field("stages", &self.factories.len())
            .field("pool", &self.pool)
            .finish()
    }
}
