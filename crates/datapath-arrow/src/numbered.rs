//! Gives a place to the error of a computed row, which has none in the document.

use datapath::{Collector, Error, Match, Result};

pub(crate) struct Numbered<C> {
    pub(crate) inner: C,
    rows: u64,
    is_part: bool,
    /// A part does not know how many rows come before it, so its error waits for its turn.
    failure: Option<Error>,
}

impl<C> Numbered<C> {
    pub(crate) fn new(inner: C) -> Self {
        Self { inner, rows: 0, is_part: false, failure: None }
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Result<()> {
        if error.position().is_some() || error.is_output_failure() {
            return Err(error);
        }
        if self.is_part {
            self.failure = Some(error);
            return Ok(());
        }
        Err(in_row(self.rows + 1, &error))
    }
}

pub(crate) fn in_row(row: u64, error: &Error) -> Error {
    Error::with_kind(error.kind(), &format!("row {row} of the table: {}", error.message()))
}

impl<C: Collector> Collector for Numbered<C> {
    fn part(&mut self) -> Self {
        Self { is_part: true, ..Self::new(self.inner.part()) }
    }

    #[inline]
    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        if self.failure.is_some() {
            return Ok(());
        }
        self.inner.take(found).map(|()| self.rows += 1).or_else(|error| self.fail(error))
    }

    fn commit(&mut self, part: Self) -> Result<()> {
        if self.failure.is_some() {
            return Ok(());
        }
        self.inner.commit(part.inner)?;
        self.rows += part.rows;
        part.failure.map_or(Ok(()), |error| self.fail(error))
    }

    fn asks_where(&self) -> bool {
        false
    }

    fn size(&self) -> usize {
        self.inner.size()
    }
}
