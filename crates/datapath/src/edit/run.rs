//! Takes a document through an edit, with the editor that its format needs.
//!
//! That is a future, which is pending whenever the input is. So one function serves a reader, for
//! which it never is, and a pipeline's stage, which must keep its state between two chunks.

use std::io::{Read, Write};
use std::pin::pin;
use std::sync::Arc;
use std::task::{Context, Poll, Waker};

use super::change::{Change, Computed, Counts};
use super::editor::Editor;
use super::gate::{Gate, Released};
use super::original::Recorder;
use super::output::Output;
use super::{Edit, route};
use crate::encode::write_out;
use crate::engine::{Reading, Visitor};
use crate::input::Decoder;
use crate::plan::Plan;
use crate::run::{Decoding, Driver, Status, Supply, TextSource, wait_for_input};
use crate::tape::TextBuffer;
use crate::{Document, Error, ErrorKind, Monitor, ReadOptions, Remedy, Result};

/// Writes what has been released before each read, which may take long.
struct Writing<'o, S> {
    supply: S,
    released: Released,
    out: &'o mut dyn Write,
}

impl<S> Writing<'_, S> {
    fn write(&mut self) -> Result<()> {
        while let Some(text) = self.released.next()? {
            write_out(self.out, &text)?;
        }
        Ok(())
    }
}

impl<S: Supply> Supply for Writing<'_, S> {
    fn fill(&mut self, room: &mut [u8]) -> Poll<Result<usize>> {
        self.write()?;
        self.supply.fill(room)
    }

    fn may_stall(&self) -> bool {
        self.supply.may_stall()
    }
}

async fn drive(
    driver: &mut Driver<'_>,
    plan: &Plan,
    source: &mut impl TextSource,
    editor: &mut (impl Visitor + Reading),
) -> Result<()> {
    while driver.run(plan, source, editor)? == Status::Waiting {
        wait_for_input().await;
    }
    Ok(())
}

impl Edit {
    pub(super) fn run<R: Read>(
        &self,
        document: Document<'_, R>,
        out: &mut dyn Write,
    ) -> Result<Counts> {
        let ((supply, options, monitor), (gate, released)) = (document.into_parts(), Gate::new());
        let mut writing = Writing { supply, released, out };
        let outcome = self.run_at_once(&mut writing, options, monitor, gate);
        writing.write().and(outcome)
    }

    fn run_at_once(
        &self,
        supply: &mut dyn Supply,
        options: ReadOptions,
        monitor: Option<Monitor>,
        gate: Gate,
    ) -> Result<Counts> {
        let mut running = pin!(self.run_on(supply, options, monitor, gate));
        match running.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(outcome) => outcome,
            Poll::Pending => unreachable!("a reader waits for its bytes by itself"),
        }
    }

    pub(crate) async fn run_on<S: Supply + ?Sized>(
        &self,
        supply: &mut S,
        options: ReadOptions,
        monitor: Option<Monitor>,
        gate: Gate,
    ) -> Result<Counts> {
        let plan = self.target.plan(&self.change)?;
        check(&options)?;
        // The caller's monitor may have the verdict on an earlier document.
        let (original, own_monitor) = (Arc::default(), Monitor::new());
        let recorder =
            Recorder { supply, original: Arc::clone(&original), monitor: monitor.clone() };
        let mut source =
            Decoding::new(Decoder::new(options.lossy(false), Some(own_monitor.clone())), recorder);
        let output = Output::new(original, own_monitor.clone(), gate);
        let outcome = self.edit_text(&plan, &options, &mut source, output).await;
        if let Some(monitor) = &monitor {
            own_monitor.verdict().into_iter().for_each(|verdict| monitor.record(verdict));
            own_monitor.warnings().into_iter().for_each(|warning| monitor.warn(warning));
            if let Ok(counts) = outcome {
                own_monitor.samples().conclude(counts.roots > 0);
                monitor.take_over(&own_monitor);
            }
        }
        let counts = *outcome.as_ref().unwrap_or(&Counts::default());
        let roots = outcome.map(|counts| counts.roots).map_err(|error| match error.remedy() {
            Some(Remedy::SkipBadLines | Remedy::SkipPrefix) => error.with_remedy(None),
            _ => error,
        });
        route::explain_foreign(roots, &plan.path, monitor.as_ref()).map(|_| counts)
    }

    async fn edit_text(
        &self,
        plan: &Plan,
        options: &ReadOptions,
        source: &mut impl TextSource,
        mut output: Output,
    ) -> Result<Counts> {
        let mut driver = Driver::new(TextBuffer::default(), options);
        if !self.is_forced {
            driver.walker().doubt_changes(plan);
        }
        output.out.is_closed = matches!(self.change, Change::Computed(Computed::Patch(_)));
        let mut editor = Editor::new(self, output, driver.max_record());
        let outcome = match options.format {
            #[cfg(any(feature = "toml", feature = "yaml"))]
            format if format.is_converted() => {
                super::converted::edit(&mut editor, &mut driver, plan, options, source).await
            }
            _ => drive(&mut driver, plan, source, &mut editor).await,
        };
        // A refusal that is still waiting came before whatever ended the run.
        editor.failure.map_or(outcome, Err)?;
        let (mut output, counts) = match editor.json.output {
            // The JSON editor pauses before the first row of XML.
            #[cfg(feature = "xml")]
            output if driver.tape().is_xml => {
                let mut editor = super::xml::XmlEditor::new(self, output, driver.max_record())?;
                let outcome = drive(&mut driver, plan, source, &mut editor).await;
                editor.failure.map_or(outcome, Err)?;
                (editor.output, editor.counts)
            }
            output => (output, editor.counts),
        };
        driver.walker().judge_changes()?;
        if !options.format.is_converted() {
            output.catch_up(driver.tape(), driver.tape().text().len());
        }
        output.finish().map(|()| counts)
    }
}

/// Fails unless a document that is read so can be edited.
fn check(options: &ReadOptions) -> Result<()> {
    if options.format.is_table() {
        let why =
            "a table is not edited; select the columns that are to stay, and print those as CSV";
        return Err(Error::new(ErrorKind::Unsupported, why).with_remedy(Remedy::SelectColumns));
    }
    if options.skip_bad_lines || options.skip_prefix || options.range_start.is_some() {
        let why = "an edit keeps every other byte, so it cannot skip lines or take a range";
        return Err(Error::new(ErrorKind::Unsupported, why));
    }
    Ok(())
}
