//! Reads and changes the value at a PojoPath in a document, as it streams past.

mod addition;
mod cursor;
mod editor;
mod fresh;
mod gap;
mod layout;
mod lookup;
mod original;
mod output;

use std::io::{Read, Write};

use self::fresh::Fresh;
use crate::pojo::Navigator;
use crate::{Document, PojoPath, Result, Value};

/// The walk recurses at each segment.
const MAX_SEGMENTS: usize = 512;

/// One change to a JSON text that leaves every other byte as it is: indentation, line ends,
/// comments, member order, number spelling, the encoding and its mark.
///
/// The text streams through in constant memory, and each of its top values is changed. A new member
/// or entry is laid out like its neighbours.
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
    path: PojoPath,
    /// None to remove.
    value: Option<Fresh>,
    creates: bool,
    growth_limit: usize,
}

impl Edit {
    fn new(path: PojoPath, value: Option<Fresh>) -> Self {
        Self { path, value, creates: false, growth_limit: Navigator::DEFAULT_GROWTH_LIMIT }
    }

    /// Stores `value` at `path`. A missing key is inserted, and an array grows with nulls.
    pub fn set(path: PojoPath, value: impl Into<Value>) -> Self {
        Self::new(path, Some(Fresh::of_value(&value.into())))
    }

    /// As [`Edit::set`], for a value that keeps the spelling and spacing of `json`. If that has
    /// several lines, they are indented to their place, or joined in a record of one line.
    ///
    /// # Errors
    ///
    /// `bad-document` unless `json` is one value of RFC 8259; `limit-exceeded`.
    pub fn set_json(path: PojoPath, json: &str) -> Result<Self> {
        Ok(Self::new(path, Some(Fresh::of_json(json)?)))
    }

    /// Removes the member or entry at `path`, with its comma and its line, but no comment beside it.
    pub fn remove(path: PojoPath) -> Self {
        Self::new(path, None)
    }

    /// Lets a set create the parents that are null or missing: an array before an index, and
    /// otherwise an object.
    pub fn create(self, creates: bool) -> Self {
        Self { creates, ..self }
    }

    /// Sets how many entries one step may add to an array; 128 by default.
    pub fn growth_limit(self, entries: usize) -> Self {
        Self { growth_limit: entries, ..self }
    }

    /// Writes the changed document to `out`, which needs no buffer. Returns in how many of its top
    /// values something was stored or removed.
    ///
    /// Where a name on the path repeats, every member of that name is changed, and the last one
    /// decides the outcome. The document is never decoded lossily.
    ///
    /// # Errors
    ///
    /// Those of reading and of `out`. `segment-is-null` or `index-out-of-bounds` for a missing
    /// parent, `growth-limit`, and `unknown-property` or `access` where the path meets the wrong
    /// kind of value. `unsupported` for XML and compressed input, and `bad-encoding` where writing
    /// the text back would change other bytes.
    ///
    /// After an error, discard what was written. That is nothing for a file under 256 KiB.
    pub fn apply<R: Read>(&self, document: Document<'_, R>, mut out: impl Write) -> Result<u64> {
        editor::run(self, document, &mut out)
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
