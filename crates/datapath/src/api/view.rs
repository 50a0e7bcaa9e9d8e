//! Lends the values of a match where they lie in the read buffer.

use std::borrow::Cow;

use crate::engine::with_value;
use crate::model::node::{Name, Node};
use crate::{Kind, Match, Result};

/// A match or a value inside one, as [`Match::view`] lends it. Nothing is built or parsed, and
/// numbers keep their spelling.
///
/// Text is UTF-8, with one exception: where an escape names half of a surrogate pair, the text is
/// [owned](Cow::Owned), and has the three bytes that such a code point would take.
pub trait View<'a>: Sized + sealed::Sealed {
    /// Which kind of value it is.
    fn kind(&self) -> Kind;

    /// Whether its format has only text, as XML and CSV do, so that its kind is a guess.
    fn is_guessed(&self) -> bool;

    /// A string's content, or another scalar's spelling. Empty for an array or an object.
    fn text(&self) -> Cow<'a, [u8]>;

    /// Empty unless it is an array.
    fn entries(&self) -> impl Iterator<Item = Self>;

    /// Empty unless it is an object. A name that repeats has its first place and its last value.
    fn members(&self) -> impl Iterator<Item = (impl MemberName<'a>, Self)>;

    /// The same without the search for names that repeat, each of which then comes as often.
    fn members_as_written(&self) -> impl Iterator<Item = (impl MemberName<'a>, Self)>;

    /// As [`Match::write_json`].
    fn write_json(&self, out: &mut Vec<u8>);
}

/// The name of a member of a [`View`].
pub trait MemberName<'a> {
    /// Its text, under the rule of [`View`].
    fn text(&self) -> Cow<'a, [u8]>;

    /// Whether that is `text`. This is quicker than asking for it.
    fn is(&self, text: &[u8]) -> bool {
        *self.text() == *text
    }
}

impl<'a> MemberName<'a> for &'a [u8] {
    fn text(&self) -> Cow<'a, [u8]> {
        Cow::Borrowed(self)
    }
}

/// Reads a [`View`], whose type depends on the format of the document.
///
/// ```
/// use datapath::{Document, JsonPath, Result, View, Viewer};
///
/// struct Spellings(Vec<Vec<u8>>);
///
/// impl Viewer for Spellings {
///     fn view<'a>(&mut self, value: impl View<'a>) -> Result<()> {
///         self.0.extend(value.members().map(|(_, member)| member.text().into_owned()));
///         Ok(())
///     }
/// }
///
/// let document = Document::from_text(r#"{"fare": 0, "to": "Oslo", "fare": 1.50}"#);
/// let (mut matches, mut spellings) = ("$".parse::<JsonPath>()?.stream(document), Spellings(vec![]));
/// matches.next_match()?.unwrap().view(&mut spellings)?;
/// assert_eq!(spellings.0, [b"1.50", b"Oslo"]);
/// # Ok::<(), datapath::Error>(())
/// ```
pub trait Viewer {
    /// Reads a match. It may nest as deep as [`max_depth`](crate::ReadOptions::max_depth) allows.
    ///
    /// # Errors
    ///
    /// Any of its own.
    fn view<'a>(&mut self, value: impl View<'a>) -> Result<()>;
}

impl Match<'_> {
    /// Lends its value to `viewer`.
    ///
    /// # Errors
    ///
    /// The viewer's, with the match's position even if the collector does not
    /// [ask where](crate::Collector::asks_where); a computed row then has none. Under
    /// [`Dialect::Strict`](crate::Dialect::Strict), a member that repeats is `duplicate-key`.
    #[inline]
    pub fn view(&self, viewer: &mut impl Viewer) -> Result<()> {
        self.check_repeats()?;
        let viewed = with_value!(self.place, |value| match value.whole() {
            Some(whole) => viewer.view(Lent(*whole)),
            None => viewer.view(Lent(value)),
        });
        viewed.map_err(|error| self.place.locate(error))
    }
}

struct Lent<N>(N);

impl<'a, N: Node<'a>> View<'a> for Lent<N> {
    #[inline(always)]
    fn kind(&self) -> Kind {
        self.0.kind()
    }

    #[inline(always)]
    fn is_guessed(&self) -> bool {
        self.0.follows_target_type() || self.0.is_cell()
    }

    #[inline(always)]
    fn text(&self) -> Cow<'a, [u8]> {
        if self.0.follows_target_type() && self.0.kind() != Kind::String {
            // XML's spelling may have blanks around it.
            return self.0.by_value().scalar_text();
        }
        self.0.scalar_text()
    }

    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = Self> {
        self.0.entries().map(Lent)
    }

    #[inline(always)]
    fn members(&self) -> impl Iterator<Item = (impl MemberName<'a>, Self)> {
        Members(self.0.distinct_members())
    }

    #[inline(always)]
    fn members_as_written(&self) -> impl Iterator<Item = (impl MemberName<'a>, Self)> {
        Members(self.0.members())
    }

    #[inline]
    fn write_json(&self, out: &mut Vec<u8>) {
        self.0.write_compact(out);
    }
}

impl<'a, N: Name<'a>> MemberName<'a> for Lent<N> {
    #[inline]
    fn text(&self) -> Cow<'a, [u8]> {
        self.0.text()
    }

    #[inline(always)]
    fn is(&self, text: &[u8]) -> bool {
        self.0.is_bytes(text)
    }
}

/// Unlike `map`, it is always inlined, which keeps each member in registers.
struct Members<I>(I);

impl<K, N, I: Iterator<Item = (K, N)>> Iterator for Members<I> {
    type Item = (Lent<K>, Lent<N>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(|(name, value)| (Lent(name), Lent(value)))
    }
}

mod sealed {
    pub trait Sealed {}

    impl<N> Sealed for super::Lent<N> {}
}
