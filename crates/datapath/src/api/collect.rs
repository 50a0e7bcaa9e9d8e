//! Runs a search of one document into a collector, on as many threads as help.

use std::io::Read;

use crate::engine::{Findings, MatcherFor};
use crate::plan::Plan;
use crate::run::{Driver, Status, pieces};
use crate::tape::TextBuffer;
use crate::{Collector, Document, Result};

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
        let status = driver.run(plan, &mut source, matcher.erased());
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
