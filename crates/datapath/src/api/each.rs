//! Gives typed matches to a closure on every core.
//!
//! The search's threads convert the matches of their pieces. A piece may have been cut at a wrong
//! place, so its values go to the closure, on threads of their own, only once it is committed.

use std::io::{self, Read};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::{panic, thread};

use serde::de::DeserializeOwned;

use super::collect::thread_count;
use crate::input::lock;
use crate::{Collector, Document, Error, Match, Result, Search};

/// A batch ends after so many matches, or so many bytes of their text.
const MOST_VALUES: usize = 1024;
const MOST_BYTES: usize = 128 << 10;

/// Values, and the number of the first.
type Batch<T> = (u64, Vec<T>);

struct Batches<T> {
    values: Vec<T>,
    bytes: usize,
    /// How many have been sent.
    sent: u64,
    /// A part has none.
    sender: Option<SyncSender<Batch<T>>>,
}

impl<T: DeserializeOwned + Send> Collector for Batches<T> {
    fn part(&mut self) -> Self {
        Self { values: Vec::new(), bytes: 0, sent: 0, sender: None }
    }

    fn take(&mut self, found: &Match<'_>) -> Result<()> {
        self.values.push(found.to_typed()?);
        self.bytes += found.place.span() + size_of::<T>();
        self.flush_if_full()
    }

    fn commit(&mut self, mut part: Self) -> Result<()> {
        if self.values.is_empty() {
            self.values = part.values;
        } else {
            self.values.append(&mut part.values);
        }
        self.bytes += part.bytes;
        self.flush_if_full()
    }

    fn asks_where(&self) -> bool {
        false
    }

    fn size(&self) -> usize {
        self.bytes
    }

    fn flush(&mut self) -> Result<()> {
        let Some(sender) = self.sender.as_ref().filter(|_| !self.values.is_empty()) else {
            return Ok(());
        };
        let batch = (self.sent, std::mem::take(&mut self.values));
        (self.sent, self.bytes) = (self.sent + batch.1.len() as u64, 0);
        // Only a failure of the closure ends its threads, and that is reported in place of this.
        sender.send(batch).map_err(|_| Error::from_output(io::ErrorKind::BrokenPipe.into()))
    }
}

impl<T: DeserializeOwned + Send> Batches<T> {
    fn flush_if_full(&mut self) -> Result<()> {
        if self.values.len() < MOST_VALUES && self.bytes < MOST_BYTES {
            Ok(())
        } else {
            self.flush()
        }
    }
}

/// Lowers the number of the first match that is not wanted, if the closure panics.
struct StopOnPanic<'s>(&'s AtomicU64);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0.store(0, Ordering::Relaxed);
        }
    }
}

/// Takes batches until there are no more, or a match before the next has failed. Gives its own failure.
fn work<T, E>(
    batches: &Mutex<Receiver<Batch<T>>>,
    end: &AtomicU64,
    take: &impl Fn(u64, T) -> Result<(), E>,
) -> Option<(u64, E)> {
    let _guard = StopOnPanic(end);
    loop {
        let (first, values) = lock(batches).recv().ok()?;
        for (number, value) in (first..).zip(values) {
            if number >= end.load(Ordering::Relaxed) {
                return None;
            }
            if let Err(error) = take(number, value) {
                end.fetch_min(number, Ordering::Relaxed);
                return Some((number, error));
            }
        }
    }
}

pub(super) fn run<T: DeserializeOwned + Send, E: From<Error> + Send, R: Read + Send>(
    search: &Search,
    document: Document<'_, R>,
    threads: usize,
    take: &(impl Fn(u64, T) -> Result<(), E> + Sync),
) -> Result<u64, E> {
    let threads = thread_count(threads);
    let ((sender, receiver), end) = (sync_channel(threads), &AtomicU64::new(u64::MAX));
    // The search ends when the last worker has dropped the receiver.
    let receivers = Vec::from_iter(std::iter::repeat_n(Arc::new(Mutex::new(receiver)), threads));
    thread::scope(|scope| {
        let spawn = |batches: Arc<_>| {
            thread::Builder::new().spawn_scoped(scope, move || work(&batches, end, take))
        };
        let workers = receivers
            .into_iter()
            .map(spawn)
            .collect::<io::Result<Vec<_>>>()
            .map_err(Error::from)?;
        let (batches, mut outcome) =
            (Batches { values: Vec::new(), bytes: 0, sent: 0, sender: Some(sender) }, Ok(0));
        let printer = search.printer().threads(threads);
        let mut batches = printer.collect([Ok(document)], batches, |_, only| outcome = only);
        let outcome = outcome.and(batches.flush()).map(|()| batches.sent);
        drop(batches);
        let failures = workers
            .into_iter()
            .filter_map(|it| it.join().unwrap_or_else(|it| panic::resume_unwind(it)));
        failures
            .min_by_key(|(number, _)| *number)
            .map_or_else(|| Ok(outcome?), |(_, error)| Err(error))
    })
}
