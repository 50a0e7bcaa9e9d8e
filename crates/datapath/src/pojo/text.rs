//! Fields that are marked `#[pojo(text)]`. Paths see a copy of the field that has texts in place of
//! the foreign values, and a changed copy is parsed and stored.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::fmt::Display;
use std::hash::{BuildHasher, Hash, Hasher};
use std::marker::PhantomData;
use std::rc::Rc;
use std::str::FromStr;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::build::{Builder, misfit, misfit_because};
use super::reflect::View;
use super::types::Shape;
use super::{Pojo, Type, failure};
use crate::Result;
use crate::error::quoted;

/// A type that is written as text.
pub trait Textual: Display + FromStr<Err: Display> + 'static {}

impl<T: Display + FromStr<Err: Display> + 'static> Textual for T {}

/// The text of a `T`.
#[allow(missing_debug_implementations)]
pub struct TextOf<T>(String, PhantomData<fn() -> T>);

impl<T: Textual> TextOf<T> {
    fn new(text: impl Display) -> Self {
        Self(text.to_string(), PhantomData)
    }

    fn parse(&self) -> Result<T> {
        self.0.parse().map_err(|why| misfit_because(Type::of::<Self>(), self, why))
    }

    /// Refuses a second text for one key, such as `01` after `1`, since a map would keep only one.
    fn parse_key(&self, spellings: &mut HashSet<String>) -> Result<T> {
        let key = self.parse()?;
        if spellings.insert(key.to_string()) {
            return Ok(key);
        }
        Err(failure::conversion(format_args!("{} repeats an earlier key", quoted(&self.0))))
    }
}

impl<T> PartialEq for TextOf<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for TextOf<T> {}

impl<T> Hash for TextOf<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T: Textual> Pojo for TextOf<T> {
    fn pojo_shape() -> Shape {
        Shape::Text
    }

    fn pojo_view(&self) -> View<'_> {
        View::Text(self.0.as_str().into())
    }

    fn pojo_copy(&self) -> Option<Self> {
        Some(Self::new(&self.0))
    }

    /// A key is spelled as the map spells it, so that it is found.
    fn pojo_parse(text: &str) -> Option<Self> {
        text.parse::<T>().ok().map(Self::new)
    }

    fn pojo_convert(source: &dyn Pojo, _: &Builder<'_>) -> Result<Self> {
        let text = Self::new(
            View::plain(source).into_text().ok_or_else(|| misfit(Type::of::<Self>(), source))?,
        );
        text.parse().map(|_| text)
    }
}

/// A type's name with each `TextOf<T>` as `T`, which is what the caller declared.
pub(super) fn without_text_of(name: &str) -> String {
    let (mut plain, mut is_text_of) = (String::new(), Vec::new());
    for piece in name.split_inclusive(['<', '>']) {
        let before = piece.strip_suffix(concat!(module_path!(), "::TextOf<"));
        if piece.ends_with('<') {
            is_text_of.push(before.is_some());
        }
        let closes = piece.strip_suffix('>').filter(|_| is_text_of.pop() == Some(true));
        plain += before.or(closes).unwrap_or(piece);
    }
    plain
}

/// A [`Textual`] type, bare or inside options, pointers and collections. The compiler infers
/// `Nesting`, which only keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "`#[pojo(text)]` cannot show `{Self}` as text",
    note = "the type needs `Display` and `FromStr`, and may be inside `Option`, `Box`, `Rc`, `Arc`, a list, a set or a map"
)]
#[allow(missing_docs)]
pub trait AsText<Nesting>: Sized {
    /// The same nesting, of texts.
    type Texts: Pojo;

    fn to_texts(&self) -> Self::Texts;
    fn from_texts(texts: Self::Texts) -> Result<Self>;
}

impl<T: Textual> AsText<()> for T {
    type Texts = TextOf<T>;

    fn to_texts(&self) -> TextOf<T> {
        TextOf::new(self)
    }

    fn from_texts(text: TextOf<T>) -> Result<T> {
        text.parse()
    }
}

impl<T: AsText<N>, N> AsText<(N,)> for Option<T> {
    type Texts = Option<T::Texts>;

    fn to_texts(&self) -> Self::Texts {
        self.as_ref().map(T::to_texts)
    }

    fn from_texts(texts: Self::Texts) -> Result<Self> {
        texts.map(T::from_texts).transpose()
    }
}

impl<T: AsText<N>, N, const LENGTH: usize> AsText<(N,)> for [T; LENGTH] {
    type Texts = [T::Texts; LENGTH];

    fn to_texts(&self) -> Self::Texts {
        self.each_ref().map(T::to_texts)
    }

    fn from_texts(texts: Self::Texts) -> Result<Self> {
        let entries = texts.into_iter().map(T::from_texts).collect::<Result<Vec<_>>>()?;
        entries.try_into().map_err(|_| failure::conversion("the length is fixed"))
    }
}

macro_rules! pointers {
    ($($pointer:ident)*) => {$(
        impl<T: AsText<N>, N> AsText<(N,)> for $pointer<T> {
            type Texts = T::Texts;

            fn to_texts(&self) -> Self::Texts {
                T::to_texts(self)
            }

            fn from_texts(texts: Self::Texts) -> Result<Self> {
                T::from_texts(texts).map(Self::new)
            }
        }
    )*};
}

pointers!(Box Rc Arc);

macro_rules! sequences {
    ($([$($generics:tt)*] $type:ty => $texts:ident),*) => {$(
        impl<T: AsText<N>, N, $($generics)*> AsText<(N,)> for $type
        where
            Self: FromIterator<T>,
            $texts<T::Texts>: Pojo + FromIterator<T::Texts>,
        {
            type Texts = $texts<T::Texts>;

            fn to_texts(&self) -> Self::Texts {
                self.iter().map(T::to_texts).collect()
            }

            fn from_texts(texts: Self::Texts) -> Result<Self> {
                texts.into_iter().map(T::from_texts).collect()
            }
        }
    )*};
}

sequences!(
    [] Vec<T> => Vec, [] VecDeque<T> => Vec, [] Box<[T]> => Vec,
    [] BTreeSet<T> => IndexSet, [S] HashSet<T, S> => IndexSet, [S] IndexSet<T, S> => IndexSet
);

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty),*) => {$(
        impl<K: Textual, T: AsText<N>, N, $($generics)*> AsText<(N,)> for $type
        where
            Self: FromIterator<(K, T)>,
        {
            type Texts = IndexMap<TextOf<K>, T::Texts>;

            fn to_texts(&self) -> Self::Texts {
                self.iter().map(|(key, value)| (TextOf::new(key), value.to_texts())).collect()
            }

            fn from_texts(texts: Self::Texts) -> Result<Self> {
                let mut spellings = HashSet::new();
                texts
                    .into_iter()
                    .map(|(key, value)| Ok((key.parse_key(&mut spellings)?, T::from_texts(value)?)))
                    .collect()
            }
        }
    )*};
}

maps!([] BTreeMap<K, T>, [S: BuildHasher] HashMap<K, T, S>, [S: BuildHasher] IndexMap<K, T, S>);
