//! Runs a search of one document into a collector, on as many threads as help.

use std::io::Read;

use crate::engine::{Findings, MatcherFor};
use crate::error::escape_controls;
use crate::plan::Plan;
use crate::run::{Driver, Status, pieces};
use crate::tape::TextBuffer;
use crate::{Collector, Document, Error, ErrorKind, Flags, Result, Search};

impl Search {
    /// Makes its matches the rows of a table, as [`Output::Csv`](crate::Output::Csv) does. An array
    /// at the root or after a name then stands for its entries, and a target that is missing is no
    /// error, since it only leaves its cell empty.
    pub fn in_rows(self) -> Self {
        self.change(|plan| {
            (plan.flags, plan.makes_rows) = (plan.flags | Flags::IGNORE_MISSING_TARGET, true)
        })
    }

    /// The names of the columns that it selects or computes. None if it keeps its matches whole.
    pub fn column_names(&self) -> impl Iterator<Item = &str> {
        self.plan.columns().iter().map(|target| &*target.name)
    }
}

impl Error {
    /// The error of a [`Collector`] or a [`Viewer`](crate::Viewer).
    pub fn with_kind(kind: ErrorKind, message: &str) -> Self {
        Self::new(kind, escape_controls(message))
    }
}

/// What has come of one document.
pub(super) struct Run<C> {
    pub(super) collector: C,
    /// Those before an error too.
    pub(super) matches: u64,
    pub(super) outcome: Result<Findings>,
}

/// How many threads `wanted` stands for.
pub(super) fn thread_count(wanted: usize) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    if wanted == 0 { cores() } else { wanted }.min(64)
}

pub(super) fn run<C: Collector, R: Read + Send>(
    plan: &Plan,
    document: Document<'_, R>,
    collector: C,
    limit: Option<u64>,
    threads: usize,
) -> Run<C> {
    let (options, monitor) = (document.options, document.monitor.clone());
    let mut matcher = MatcherFor::new(collector, options.max_record, options.is_strict(), limit);
    // A thread does not know on which line its piece starts, and under a limit nothing is read ahead.
    let outcome = if threads > 1 && limit.is_none() && !matcher.needs.positions {
        // Threads take their pieces as text of their own, which a borrowed slice is not.
        let mut driver = Driver::new(TextBuffer::default(), &options);
        let mut source = document.decode();
        pieces::run(&mut driver, plan, &mut source, &mut matcher, threads)
            .map(|()| driver.take_findings())
    } else {
        let (mut driver, mut source) = document.start();
        let status = driver.search(plan, &mut source, matcher.erased());
        status.map(|status| {
            if status == Status::Ended { driver.take_findings() } else { Findings::default() }
        })
    };
    let outcome = matcher.collector().flush().and(outcome);
    if let (Ok(_), Some(monitor)) = (&outcome, monitor) {
        monitor.samples().conclude(matcher.count > 0);
    }
    Run { matches: matcher.count, collector: matcher.into_collector(), outcome }
}
