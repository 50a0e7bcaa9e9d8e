//! Reads the value at a PojoPath in a document, and changes it or the matches of a JSONPath, as
//! the text streams past.

mod addition;
mod draft;
mod editor;
mod gap;
mod gate;
mod layout;
mod lookup;
mod new_value;
mod original;
mod output;
mod repertoire;
mod route;
mod spelling;
mod target;
mod value;
#[cfg(feature = "xml")]
mod xml;

use std::cell::RefCell;
use std::io::{Read, Write};

use self::editor::Editor;
use self::new_value::NewValue;
use self::original::Recorder;
use self::output::Output;
use self::target::Target;
pub use self::value::EditValue;
use crate::plan::Plan;
use crate::pojo::Navigator;
use crate::run::{Driver, TextSource};
use crate::tape::TextBuffer;
use crate::{Dialect, Document, Error, ErrorKind, Monitor, PojoPath, Remedy, Result, Search};

/// One change to JSON or XML that leaves every other byte as it is: indentation, line ends,
/// comments, member order, number spelling, the encoding and its mark.
///
/// The text streams through in constant memory, and each of its top-level values is changed. A new
/// member or entry is laid out like its neighbours.
///
/// In XML a scalar replaces the value of an attribute, or the text of an element that has no child
/// elements, and is escaped. A missing last name becomes a last child element.
///
/// ```
/// use datapath::pojo::Edit;
///
/// let settings = "{\n  \"port\": 80, // public\n  \"ratio\": 1.50\n}\n";
/// let settings = Edit::set("port".parse()?, 8080).apply_to_text(settings)?;
/// let settings = Edit::set("tls.on".parse()?, true).create(true).apply_to_text(&settings)?;
/// let settings = Edit::remove("ratio".parse()?).apply_to_text(&settings)?;
/// assert_eq!(settings, "{\n  \"port\": 8080, // public\n  \"tls\": {\n    \"on\": true\n  }\n}\n");
/// # Ok::<(), datapath::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use]
pub struct Edit {
    target: Target,
    change: Change,
    creates: bool,
    is_forced: bool,
    growth_limit: usize,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Change {
    Set(EditValue),
    Append(EditValue),
    Remove,
}

impl Edit {
    fn new(target: Target, change: Change) -> Self {
        Self {
            target,
            change,
            creates: false,
            is_forced: false,
            growth_limit: Navigator::DEFAULT_GROWTH_LIMIT,
        }
    }

    /// Stores `value` at `path`. A missing key is inserted, and an array grows with nulls.
    pub fn set(path: PojoPath, value: impl Into<EditValue>) -> Self {
        Self::new(Target::Path(path), Change::Set(value.into()))
    }

    /// As [`Edit::set`], for a value that keeps the spelling and spacing of `json`. If that has
    /// several lines, they are indented to their place, or joined in a record of one line.
    ///
    /// # Errors
    ///
    /// `bad-document` unless `json` is one value of RFC 8259; `limit-exceeded`.
    pub fn set_json(path: PojoPath, json: &str) -> Result<Self> {
        Ok(Self::set(path, strict_json(json)?))
    }

    /// Removes the member or entry at `path`, with its comma and its line, but no comment beside it.
    pub fn remove(path: PojoPath) -> Self {
        Self::new(Target::Path(path), Change::Remove)
    }

    /// Stores `value` in place of every match of a [`JsonPath`](crate::JsonPath), which as a
    /// [`Search`] may have predicates.
    ///
    /// The matches are those of the document as it was, and one inside another is passed over.
    ///
    /// ```
    /// use datapath::JsonPath;
    /// use datapath::pojo::Edit;
    ///
    /// let path = |text: &str| text.parse::<JsonPath>();
    /// let json = r#"[{"id": 1, "tags": ["a"]}, {"id": 2, "tags": [], "pin": 4711}]"#;
    /// let json = Edit::set_all(path("$..pin")?, "hidden").apply_to_text(json)?;
    /// let json = Edit::append_to_all(path("$[*].tags")?, "new").apply_to_text(&json)?;
    /// let json = Edit::remove_all(path("$[?@.id == 1]")?).apply_to_text(&json)?;
    /// assert_eq!(json, r#"[{"id": 2, "tags": ["new"], "pin": "hidden"}]"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn set_all(matches: impl Into<Search>, value: impl Into<EditValue>) -> Self {
        Self::new(Target::Matches(matches.into()), Change::Set(value.into()))
    }

    /// As [`Edit::set_all`], for a value as [`Edit::set_json`] takes it.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn set_all_json(matches: impl Into<Search>, json: &str) -> Result<Self> {
        Ok(Self::set_all(matches, strict_json(json)?))
    }

    /// Adds `value` as the last entry of every match. One that is no array is `wrong-kind`.
    pub fn append_to_all(matches: impl Into<Search>, value: impl Into<EditValue>) -> Self {
        Self::new(Target::Matches(matches.into()), Change::Append(value.into()))
    }

    /// As [`Edit::append_to_all`], for a value as [`Edit::set_json`] takes it.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn append_to_all_json(matches: impl Into<Search>, json: &str) -> Result<Self> {
        Ok(Self::append_to_all(matches, strict_json(json)?))
    }

    /// Removes every match, as [`Edit::remove`] does one. The root cannot be removed.
    pub fn remove_all(matches: impl Into<Search>) -> Self {
        Self::new(Target::Matches(matches.into()), Change::Remove)
    }

    /// Lets a set create the parents that are null or missing: an array before an index, and
    /// otherwise an object. For a JSONPath, it adds a last name that is missing to each object that
    /// the rest reaches, if the predicates hold with nothing as `@`.
    pub fn create(self, creates: bool) -> Self {
        Self { creates, ..self }
    }

    /// Makes the edit even where a condition holds only by accident, which is otherwise
    /// `filter-not-applicable`: where a comparison never meets two values of one kind anywhere in the
    /// document, as `@.rol != "admin"` does if the member is `role`, or where a bare test meets `false`.
    /// Comparisons with null are exempt. While such a doubt is open, output waits in a temporary file.
    pub fn force(self, is_forced: bool) -> Self {
        Self { is_forced, ..self }
    }

    /// Sets how many entries one step may add to an array; 128 by default.
    pub fn growth_limit(self, entries: usize) -> Self {
        Self { growth_limit: entries, ..self }
    }

    /// Writes the changed document to `out`, which needs no buffer. Returns in how many of its
    /// top-level values something was stored or removed.
    ///
    /// Where a name on the path repeats, every member of that name is changed, and for a PojoPath
    /// the last one decides the outcome. The document is never decoded lossily.
    ///
    /// # Errors
    ///
    /// Those of reading and of `out`. `segment-is-null` or `index-out-of-bounds` for a missing
    /// parent, `growth-limit`, and `unknown-property` or `access` where the path meets the wrong
    /// kind of value. `unsupported` for compressed input and for what XML cannot say in one
    /// obvious way, and `bad-encoding` where writing the text back would change other bytes.
    ///
    /// After an error, discard what was written. That is nothing for a file under 256 KiB.
    pub fn apply<R: Read>(&self, document: Document<'_, R>, mut out: impl Write) -> Result<u64> {
        let (plan, options) = (self.target.plan(&self.change)?, document.options);
        if options.format.is_converted() {
            let why = "a table is not edited; select the columns that are to stay, and print those as CSV";
            return Err(Error::new(ErrorKind::Unsupported, why).with_remedy(Remedy::SelectColumns));
        }
        if options.is_line_by_line() {
            let why = "an edit keeps every other byte, so it cannot skip lines or take a range";
            return Err(Error::new(ErrorKind::Unsupported, why));
        }
        // The caller's monitor may have the verdict on an earlier document.
        let (original, own_monitor, monitor) =
            (RefCell::default(), Monitor::new(), document.monitor.clone());
        let document = document.with_options(options.lossy(false)).with_monitor(&own_monitor);
        let mut source = document.decode(|supply| Recorder {
            supply,
            original: &original,
            monitor: monitor.clone(),
        });
        let driver = Driver::new(TextBuffer::default(), &options);
        let output = Output::new(&original, own_monitor.clone(), &mut out);
        let outcome = self.run(&plan, driver, &mut source, output);
        if let Some(monitor) = &monitor {
            own_monitor.verdict().into_iter().for_each(|verdict| monitor.record(verdict));
            own_monitor.warnings().into_iter().for_each(|warning| monitor.warn(warning));
            if let Ok(changed) = outcome {
                own_monitor.samples().conclude(changed > 0);
                monitor.take_over(&own_monitor);
            }
        }
        let outcome = outcome.map_err(|error| match error.remedy() {
            Some(Remedy::SkipBadLines | Remedy::SkipPrefix) => error.with_remedy(None),
            _ => error,
        });
        route::explain_foreign(outcome, &plan.path, monitor.as_ref())
    }

    fn run(
        &self,
        plan: &Plan,
        mut driver: Driver<'_>,
        source: &mut dyn TextSource,
        output: Output<'_>,
    ) -> Result<u64> {
        if !self.is_forced {
            driver.walker().doubt_changes(plan);
        }
        let mut editor = Editor::new(self, output, driver.max_record());
        let outcome = driver.run(plan, source, &mut editor);
        // A refusal that is still waiting came before whatever ended the run.
        editor.failure.map_or(outcome, Err)?;
        let (mut output, changed) = match editor.output {
            // The JSON editor pauses before the first row of XML.
            #[cfg(feature = "xml")]
            output if driver.tape().is_xml => {
                let mut editor = xml::XmlEditor::new(self, output)?;
                let outcome = driver.run(plan, source, &mut editor);
                editor.failure.map_or(outcome, Err)?;
                (editor.output, editor.has_changed.into())
            }
            output => (output, editor.changed_values),
        };
        driver.walker().judge_changes()?;
        output.finish(driver.tape()).map(|()| changed)
    }

    /// The changed text.
    ///
    /// # Errors
    ///
    /// As [`Edit::apply`].
    pub fn apply_to_text(&self, json: &str) -> Result<String> {
        let mut changed = Vec::with_capacity(json.len());
        self.apply(Document::from_text(json), &mut changed)?;
        Ok(crate::model::node::into_str(changed.into())?.into_owned())
    }
}

fn strict_json(json: &str) -> Result<EditValue> {
    NewValue::of_json(json, Dialect::Strict).map(EditValue::exactly)
}
