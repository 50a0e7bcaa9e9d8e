//! The batches of a search, as an Arrow reader.

use std::fmt;
use std::sync::mpsc::{Receiver, sync_channel};
use std::thread::{self, JoinHandle};

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use datapath::{Error, Result};

use crate::batcher::Sink;
use crate::failure::of_encoding;

/// The rows of a [`Table`](crate::Table), in batches of about 1 MiB.
///
/// A thread searches a batch or two ahead, and stops when it finds the reader dropped. An error comes
/// after the rows before it, as an [`ArrowError::ExternalError`] that holds a [`datapath::Error`],
/// and ends the batches.
#[must_use]
pub struct Batches {
    schema: SchemaRef,
    ready: Receiver<RecordBatch>,
    search: Option<JoinHandle<Result<()>>>,
}

impl Batches {
    pub(crate) fn of(
        schema: SchemaRef,
        search: impl FnOnce(&mut Sink<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (sender, ready) = sync_channel(1);
        let send = move || search(&mut |batch| sender.send(batch).map_err(of_encoding));
        let search = thread::Builder::new().spawn(send).map_err(Error::from)?;
        Ok(Self { schema, ready, search: Some(search) })
    }
}

impl Iterator for Batches {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Ok(batch) = self.ready.recv() {
            return Some(Ok(batch));
        }
        let ending = self.search.take()?.join().unwrap_or_else(|it| std::panic::resume_unwind(it));
        ending.err().map(|error| Err(ArrowError::ExternalError(error.into())))
    }
}

impl RecordBatchReader for Batches {
    fn schema(&self) -> SchemaRef {
        self.schema.clone()
    }
}

impl fmt::Debug for Batches {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batches").field("schema", &self.schema).finish_non_exhaustive()
    }
}
