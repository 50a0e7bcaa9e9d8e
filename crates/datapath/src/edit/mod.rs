//! Reads the value at a PojoPath in a document, and changes it or the matches of a JSONPath, as
//! the text streams past.

mod addition;
mod change;
mod compare;
#[cfg(any(feature = "toml", feature = "yaml"))]
mod converted;
mod difference;
mod draft;
mod editor;
mod gap;
pub(crate) mod gate;
mod json;
mod layout;
mod lookup;
mod new_value;
mod original;
mod output;
mod patch;
mod recording;
mod repertoire;
mod revision;
mod route;
mod run;
mod spelling;
mod target;
mod value;
#[cfg(feature = "xml")]
mod xml;

use std::io::{Read, Write};
use std::panic::AssertUnwindSafe;
use std::sync::Arc;

use self::change::{Change, Computed, Mapper};
pub use self::difference::Difference;
use self::new_value::NewValue;
pub use self::patch::Patch;
use self::target::Target;
pub use self::value::EditValue;
use crate::pojo::Navigator;
use crate::{Dialect, Document, Expression, Match, PojoPath, Result, Search, Value};

/// One change to JSON, XML, YAML or TOML that leaves every other byte as it is: indentation, line
/// ends, comments, quotes, member order, number spelling, the encoding and its mark.
///
/// JSON and XML stream through in constant memory, and YAML a document at a time. Each top-level
/// value is changed. A new member or entry is laid out like its neighbours. `docs/editing.md` in the
/// repository has the rules of each format.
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
    /// Whether a new name in XML is an attribute's, if that has been said.
    makes_attributes: Option<bool>,
}

impl Edit {
    fn new(target: Target, change: Change) -> Self {
        Self {
            target,
            change,
            creates: false,
            is_forced: false,
            growth_limit: Navigator::DEFAULT_GROWTH_LIMIT,
            makes_attributes: None,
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

    /// Adds `value` as the last entry of every match. One that is no array is `wrong-kind`. In XML it
    /// adds an element after the last one that has a match's name.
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

    /// Gives every match the name `name`, in its place. If another member has that name, the error is
    /// `duplicate-key`. A match that is no member is `wrong-kind`.
    pub fn rename_all(matches: impl Into<Search>, name: impl Into<String>) -> Self {
        Self::new(Target::Matches(matches.into()), Change::Rename(name.into()))
    }

    /// Applies a merge patch (RFC 7386) to every match: the members of an object are merged, null
    /// removes one, and anything else replaces the old value.
    ///
    /// Here and in the edits that compute, each match is held whole.
    pub fn merge_all(matches: impl Into<Search>, patch: impl Into<Value>) -> Self {
        Self::new(Target::Matches(matches.into()), Change::Computed(Computed::Merge(patch.into())))
    }

    /// Stores the value of `expression` in place of every match, which is its `@`. The search
    /// [binds](Search::bind) its parameters.
    ///
    /// What is missing computes as null. So unless the expression has a `null` or the edit is
    /// [forced](Edit::force), null in place of another value is `wrong-kind`.
    pub fn update_all(matches: impl Into<Search>, expression: Expression) -> Self {
        let search = matches.into().change(|plan| plan.update = Some(expression.formula.clone()));
        Self::new(Target::Matches(search), Change::Computed(Computed::Update(expression)))
    }

    /// Stores what `map` gives in place of every match. Only the parts that differ are written anew.
    /// An error of `map` ends the edit.
    ///
    /// ```
    /// use datapath::pojo::Edit;
    /// use datapath::{Document, JsonPath};
    ///
    /// let lower = Edit::map_all("$[*].mail".parse::<JsonPath>()?, |mail| {
    ///     Ok(mail.to_typed::<String>()?.to_lowercase().into())
    /// });
    /// let (json, mut out) = (r#"[{"mail": "A@x"}, {"mail": "b@x"}]"#, Vec::new());
    /// assert_eq!(lower.apply_and_count(Document::from_text(json), &mut out)?, 1);
    /// assert_eq!(out, br#"[{"mail": "a@x"}, {"mail": "b@x"}]"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    pub fn map_all(
        matches: impl Into<Search>,
        map: impl Fn(&Match<'_>) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        let map = Computed::Map(Mapper(AssertUnwindSafe(Arc::new(map))));
        Self::new(Target::Matches(matches.into()), Change::Computed(map))
    }

    /// Applies `patch` to each top-level value. Nothing is written unless all of it applies to all.
    pub fn patch(patch: Patch) -> Self {
        Self::new(Target::Matches(Search::root()), Change::Computed(Computed::Patch(patch)))
    }

    /// Says whether a new name in XML is an attribute's or a child element's. By default it is an
    /// attribute's in an element that has attributes other than `xmlns` and no content.
    pub fn create_attributes(self, are_attributes: bool) -> Self {
        Self { makes_attributes: Some(are_attributes), ..self }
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
    /// top-level values the edit had something to apply to.
    ///
    /// Where a name on the path repeats, every member of that name is changed, and for a PojoPath
    /// the last one decides the outcome. The document is never decoded lossily.
    ///
    /// # Errors
    ///
    /// Those of reading and of `out`. `segment-is-null` or `index-out-of-bounds` for a missing
    /// parent, `growth-limit`, and `unknown-property` or `access` where the path meets the wrong
    /// kind of value. `unsupported` for compressed input and for what a format cannot say in one
    /// obvious way, and `bad-encoding` where writing the text back would change other bytes.
    ///
    /// After an error, discard what was written. That is nothing for a file under 256 KiB.
    pub fn apply<R: Read>(&self, document: Document<'_, R>, mut out: impl Write) -> Result<u64> {
        self.run(document, &mut out).map(|counts| counts.roots)
    }

    /// As [`Edit::apply`], but returns how many values were stored, added, renamed or removed. A match
    /// for which the same value was computed does not count.
    ///
    /// # Errors
    ///
    /// As there.
    pub fn apply_and_count<R: Read>(
        &self,
        document: Document<'_, R>,
        mut out: impl Write,
    ) -> Result<u64> {
        self.run(document, &mut out).map(|counts| counts.values)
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
