mod known;
mod signatures;

use std::hash::{Hash, Hasher};
use std::{fmt, iter};

use crate::{BoxError, Key, Metadata, Processor, StageBuffer};

/// A format that can be told from its first bytes. Types form a tree: EPUB is a kind of ZIP.
///
/// Two types are equal if their ids are.
///
/// ```
/// use bytechain::processors::ContentType;
///
/// let jpeg = ContentType::detect(b"\xFF\xD8\xFF\xE0").unwrap();
/// assert_eq!((jpeg.id(), jpeg.mime_type()), ("jpeg", "image/jpeg"));
/// assert_eq!(ContentType::detect(b"BMW is no bitmap"), None);
/// ```
#[derive(Clone, Copy)]
pub struct ContentType {
    id: &'static str,
    title: &'static str,
    mime_type: &'static str,
    extensions: &'static [&'static str],
    signature: fn(&[u8]) -> bool,
    parent: Option<&'static ContentType>,
}

impl ContentType {
    /// A type of your own, for [`Sniff::with_type`]. `signature` is shown the start of a stream,
    /// which may be of any length, even empty.
    pub const fn new(
        id: &'static str,
        title: &'static str,
        mime_type: &'static str,
        extensions: &'static [&'static str],
        signature: fn(&[u8]) -> bool,
    ) -> Self {
        Self { id, title, mime_type, extensions, signature, parent: None }
    }

    /// Makes this a special case of `parent`: it matches only where that does, and then wins.
    #[must_use]
    pub const fn with_parent(self, parent: &'static ContentType) -> Self {
        Self { parent: Some(parent), ..self }
    }

    /// The built-in types.
    pub fn known() -> impl Iterator<Item = &'static Self> {
        known::KNOWN.iter()
    }

    /// The built-in type with this id.
    pub fn by_id(id: &str) -> Option<&'static Self> {
        Self::known().find(|known| known.id == id)
    }

    /// The most specific built-in type that `head`, the start of a stream, matches.
    pub fn detect(head: &[u8]) -> Option<&'static Self> {
        most_specific(known::KNOWN, head)
    }

    /// A short lower-case name, such as `jpeg`.
    pub fn id(&self) -> &'static str {
        self.id
    }

    /// A name for people, such as `JPEG image`.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// The MIME type, such as `image/jpeg`.
    pub fn mime_type(&self) -> &'static str {
        self.mime_type
    }

    /// File name extensions without the dot, the usual one first.
    pub fn extensions(&self) -> &'static [&'static str] {
        self.extensions
    }

    /// The type that this is a special case of.
    pub fn parent(&self) -> Option<&'static Self> {
        self.parent
    }

    /// This type, then its ancestors.
    fn lineage(&self) -> impl Iterator<Item = &Self> {
        iter::successors(Some(self), |child| child.parent)
    }

    /// Asks the ancestors first, so that a signature may rely on theirs.
    fn matches(&self, head: &[u8]) -> bool {
        self.parent.is_none_or(|parent| parent.matches(head)) && (self.signature)(head)
    }
}

/// The deepest match, and of equally deep ones the first.
fn most_specific<'a>(types: &'a [ContentType], head: &[u8]) -> Option<&'a ContentType> {
    types.iter().rev().filter(|it| it.matches(head)).max_by_key(|it| it.lineage().count())
}

impl PartialEq for ContentType {
    fn eq(&self, other: &Self) -> bool {
        self.id == other.id
    }
}

impl Eq for ContentType {}

impl Hash for ContentType {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.id.hash(state);
    }
}

impl fmt::Debug for ContentType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("ContentType").field(&self.id).finish()
    }
}

/// Writes the title.
impl fmt::Display for ContentType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.title)
    }
}

/// Records the stream's [`ContentType`], and forwards everything unchanged.
///
/// It holds back the first 4,096 bytes until all of them are there or the stream ends, so that
/// later stages find the type in the metadata before they see a byte. Without a match it sets
/// nothing.
///
/// The most specific match wins, so an EPUB is not reported as ZIP. Text with a byte order mark is
/// `text/plain` unless it is HTML or XML in UTF-8; other plain text, JSON and CSV included, matches
/// nothing. A signature shows what a stream claims to be, not that it is valid or safe.
///
/// ```
/// use bytechain::Pipeline;
/// use bytechain::processors::Sniff;
///
/// let mut pipeline = Pipeline::new().stage(Sniff::new());
/// pipeline.apply(b"%PDF-1.7 ...")?;
/// assert_eq!(pipeline.metadata().require(Sniff::MIME_TYPE)?, "application/pdf");
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Sniff {
    own_types: Vec<ContentType>,
    lookahead: usize,
    own_key: Option<Key<'static, ContentType>>,
    is_done: bool,
}

impl Sniff {
    /// The MIME type of the match: `"mimetype"`.
    pub const MIME_TYPE: Key<'static, String> = Key::new("mimetype");

    /// The match: `"content_type"`.
    pub const CONTENT_TYPE: Key<'static, ContentType> = Key::new("content_type");

    /// A stage that knows the [built-in types](ContentType::known).
    pub fn new() -> Self {
        Self { own_types: Vec::new(), lookahead: 4096, own_key: None, is_done: false }
    }

    /// Adds a type. Where an added type matches, the built-in ones are not tried.
    #[must_use]
    pub fn with_type(mut self, content_type: ContentType) -> Self {
        self.own_types.push(content_type);
        self
    }

    /// Sets how many bytes are looked at. 64 tell most formats; tar needs 265, and office documents
    /// pass for ZIP unless their first entries are in sight.
    #[must_use]
    pub fn with_lookahead(self, lookahead: usize) -> Self {
        Self { lookahead, ..self }
    }

    /// Records the match under `key` alone, so that one pipeline can sniff before and after an
    /// edit.
    ///
    /// ```
    /// use bytechain::processors::{ContentType, Sniff};
    /// use bytechain::{Key, Pipeline};
    ///
    /// const AS_SENT: Key<ContentType> = Key::new("as_sent");
    ///
    /// let mut pipeline = Pipeline::new().stage(Sniff::new().with_key(AS_SENT));
    /// pipeline.apply(b"%PDF-1.7 ...")?;
    /// assert_eq!(pipeline.metadata().require(AS_SENT)?.mime_type(), "application/pdf");
    /// assert_eq!(pipeline.metadata().get(Sniff::MIME_TYPE), None);
    /// # Ok::<(), bytechain::Error>(())
    /// ```
    #[must_use]
    pub fn with_key(self, key: Key<'static, ContentType>) -> Self {
        Self { own_key: Some(key), ..self }
    }
}

impl Default for Sniff {
    fn default() -> Self {
        Self::new()
    }
}

impl Processor for Sniff {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        if self.is_done || (buffer.len() < self.lookahead && !eos) {
            return Ok(());
        }
        let head = &buffer.as_slice()[..buffer.len().min(self.lookahead)];
        if let Some(found) =
            most_specific(&self.own_types, head).or_else(|| ContentType::detect(head))
        {
            if self.own_key.is_none() {
                metadata.set(Self::MIME_TYPE, found.mime_type.into());
            }
            metadata.set(self.own_key.unwrap_or(Self::CONTENT_TYPE), *found);
        }
        self.is_done = true;
        buffer.skip(usize::MAX)?;
        Ok(())
    }

    fn lookahead(&self) -> usize {
        self.lookahead
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
