//! Runs the computation of a search, for which several documents are one input.

use std::io::{self, Read};
use std::sync::{Arc, Mutex};

use super::Printer;
use super::collect::{self, Run};
use super::printer::{Out, Report};
use crate::engine::{Findings, Flattening, Needs};
use crate::input::lock;
use crate::plan::Computation;
use crate::sink::{Forward, Seen, Setup, SpillFile, Stage, Total};
use crate::{Collector, Document, Result};

/// What the documents of one run share.
pub(super) struct Shared {
    /// Those of the collector that gets the rows.
    needs: Needs,
    flattening: Flattening,
    shows_name: bool,
    /// Documents take turns if it is used.
    seen: Mutex<Seen>,
    spill: Arc<SpillFile>,
}

impl Shared {
    pub(super) fn new(needs: Needs, flattening: Flattening, shows_name: bool) -> Self {
        Self { needs, flattening, shows_name, seen: Mutex::default(), spill: Arc::default() }
    }

    fn stage<R>(
        &self,
        computation: &Arc<Computation>,
        document: &Document<'_, R>,
        limit: Option<u64>,
        documents_at_once: usize,
    ) -> Stage {
        let setup = Setup {
            computation: computation.clone(),
            needs: self.needs,
            flattening: self.flattening,
            name: document.name.clone().filter(|_| self.shows_name && computation.holds_rows()),
            limit,
            max_bytes: document.options.max_record,
            documents_at_once,
            spill: self.spill.clone(),
        };
        Stage::new(setup, std::mem::take(&mut lock(&self.seen)))
    }

    /// What has been found out about the filter of a stage that is done, wherever that is tested.
    fn end(
        &self,
        stage: &mut Stage,
        outcome: Result<Findings>,
        is_in_range: bool,
    ) -> Result<Findings> {
        *lock(&self.seen) = stage.take_seen();
        let mut findings = outcome?;
        if !is_in_range {
            findings.join(stage.take_findings());
        }
        Ok(findings)
    }
}

impl Printer<'_> {
    /// Gives `collector` the matches or the rows of `document` as they come.
    pub(super) fn pass_on<C: Collector, R: Read + Send>(
        &self,
        document: Document<'_, R>,
        collector: C,
        shared: &Shared,
    ) -> Run<C> {
        let plan = &*self.search.plan;
        let Some(computation) = &plan.computation else {
            return collect::run(plan, document, collector, self.limit, self.threads);
        };
        let (stage, is_in_range) = (
            shared.stage(computation, &document, self.limit, 1),
            document.options.range_start.is_some(),
        );
        // The stage counts for itself, and is not asked before the first match.
        let (limit, threads) = (
            self.limit.filter(|&limit| limit == 0),
            if self.limit.is_some() { 1 } else { self.threads },
        );
        let Run { collector: mut forward, outcome, .. } =
            collect::run(plan, document, Forward::new(stage, collector), limit, threads);
        let outcome = shared.end(&mut forward.stage, outcome, is_in_range);
        Run { matches: forward.stage.matches(), collector: forward.into_collector(), outcome }
    }

    /// The groups or the sorted rows of those `documents` that have no error. None if all have one.
    pub(super) fn gather<'a, R: Read + Send>(
        &self,
        computation: &Arc<Computation>,
        documents: impl IntoIterator<Item = Result<Document<'a, R>>, IntoIter: Send>,
        shared: &Shared,
        report: &mut Report<'_, u64>,
    ) -> Option<Total> {
        /// As many as may be searched, or wait for their turn, on a few cores.
        const MOST_AT_ONCE: usize = 16;
        let documents = documents.into_iter();
        let at_once =
            if self.threads == 1 || documents.size_hint().1 == Some(1) { 1 } else { MOST_AT_ONCE };
        let gather = |printer: &Self, document: Document<'a, R>, _: &mut Out<'_>, _: &mut u64| {
            let (known, is_in_range) =
                (lock(&shared.seen).len(), document.options.range_start.is_some());
            let stage = shared.stage(computation, &document, self.limit, at_once);
            let Run { collector: mut stage, outcome, .. } =
                collect::run(&self.search.plan, document, stage, None, printer.threads);
            let findings = shared
                .end(&mut stage, outcome, is_in_range)
                .inspect_err(|_| lock(&shared.seen).truncate(known))?;
            Ok(((stage.take_total(), stage.matches()), findings))
        };
        let mut all = None::<Total>;
        self.limit(None).run_all(documents, &mut io::sink(), &gather, &mut |number, outcome| {
            let added = outcome.and_then(|(total, matches)| {
                match (&mut all, total) {
                    (Some(all), Some(later)) => all.absorb(later)?,
                    (_, first) => all = all.take().or(first),
                }
                Ok(matches)
            });
            report(number, added);
        });
        all
    }
}
