//! Takes a document through an edit, with the editor that its format needs.

use std::cell::RefCell;
use std::io::{Read, Write};

use super::change::{Change, Computed, Counts};
use super::editor::Editor;
use super::original::Recorder;
use super::output::Output;
use super::{Edit, route};
use crate::plan::Plan;
use crate::run::{Driver, TextSource};
use crate::tape::TextBuffer;
use crate::{Document, Error, ErrorKind, Monitor, ReadOptions, Remedy, Result};

impl Edit {
    pub(super) fn run<R: Read>(
        &self,
        document: Document<'_, R>,
        out: &mut dyn Write,
    ) -> Result<Counts> {
        let (plan, options) = (self.target.plan(&self.change)?, document.options);
        check(&options)?;
        // The caller's monitor may have the verdict on an earlier document.
        let (original, own_monitor, monitor) =
            (RefCell::default(), Monitor::new(), document.monitor.clone());
        let document = document.with_options(options.lossy(false)).with_monitor(&own_monitor);
        let mut source = document.decode(|supply| Recorder {
            supply,
            original: &original,
            monitor: monitor.clone(),
        });
        let output = Output::new(&original, own_monitor.clone(), out);
        let outcome = self.edit_text(&plan, &options, &mut source, output);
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

    fn edit_text(
        &self,
        plan: &Plan,
        options: &ReadOptions,
        source: &mut dyn TextSource,
        mut output: Output<'_>,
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
                super::converted::edit(&mut editor, &mut driver, plan, options, source)
            }
            _ => driver.run(plan, source, &mut editor).map(drop),
        };
        // A refusal that is still waiting came before whatever ended the run.
        editor.failure.map_or(outcome, Err)?;
        let (mut output, counts) = match editor.json.output {
            // The JSON editor pauses before the first row of XML.
            #[cfg(feature = "xml")]
            output if driver.tape().is_xml => {
                let mut editor = super::xml::XmlEditor::new(self, output, driver.max_record())?;
                let outcome = driver.run(plan, source, &mut editor);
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
