//! Follows a path through any `Serialize`, which is stopped as soon as the answer is known.

use std::cell::Cell;

use serde::Serialize;

use super::from_serialize::{Unfinished, ValueMaker};
use super::read::Walk;
use super::serializer::{Container, Name, Parts, Receiver, is_serde_json_text};
use super::step::BYTES;
use super::{Mode, PojoPath, failure};
use crate::{Error, ErrorKind, Kind, Result, Value};

impl PojoPath {
    /// The value at this path in any `Serialize`, as a get in [`Mode::ReturnIfNull`] would find it
    /// in the value's JSON. Only that value, and the keys of the maps on the way, are serialized.
    ///
    /// ```
    /// #[derive(serde::Serialize)]
    /// struct Ferry<'a> {
    ///     stops: &'a [&'a str],
    /// }
    ///
    /// let path: datapath::PojoPath = "stops.1".parse()?;
    /// let stop = path.read_serialized(&Ferry { stops: &["Alder", "Birch"] })?;
    /// assert_eq!(stop, Some("Birch".into()));
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `unknown-property` for a field that a struct lacks, `unknown-function`, `access` for an
    /// index on what is no sequence, and `conversion` if serializing fails.
    pub fn read_serialized<T: Serialize + ?Sized>(&self, root: &T) -> Result<Option<Value>> {
        let (walk, answer) = (Walk::plain(self.route(), Mode::ReturnIfNull), Cell::new(None));
        walk.check_functions()?;
        let outcome = Seeker { walk: &walk, at: 0, answer: &answer }.seek(root);
        answer.take().unwrap_or_else(|| outcome.map(|()| None))
    }
}

/// Applies segment `at` to what is serialized into it.
#[derive(Clone, Copy)]
struct Seeker<'s> {
    walk: &'s Walk<'s, 's>,
    at: usize,
    /// Kept here, since the caller's `Serialize` may reword the error that stops it.
    answer: &'s Cell<Option<Result<Option<Value>>>>,
}

impl<'s> Seeker<'s> {
    fn name(self) -> &'s str {
        self.walk.route.segments[self.at].name()
    }

    fn index(self) -> Option<usize> {
        self.walk.route.segments[self.at].index()
    }

    fn next(self) -> Self {
        Self { at: self.at + 1, ..self }
    }

    /// Whether the rest of the path needs all of the value.
    fn needs_whole(self) -> bool {
        self.walk.route.segments.get(self.at).is_none_or(|segment| segment.is_function())
    }

    fn seek<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        let outcome = if self.needs_whole() {
            Value::from_serialize(value).and_then(|value| self.scalar(value))
        } else {
            self.content(value)
        };
        outcome.or_else(|error| self.fail(self.at.saturating_sub(1), error))
    }

    /// Keeps the first answer, and stops the serializing.
    fn stop<T>(self, answer: impl FnOnce() -> Result<Option<Value>>) -> Result<T> {
        self.answer.set(Some(self.answer.take().unwrap_or_else(answer)));
        Err(Error::new(ErrorKind::Conversion, "the path needs no more of the value"))
    }

    fn fail<T>(self, at: usize, error: Error) -> Result<T> {
        self.stop(|| Err(self.walk.route.error_at(at, error)))
    }

    fn nothing<T>(self) -> Result<T> {
        self.stop(|| Ok(None))
    }

    /// The seeker of a variant's content, if the segment names that variant.
    fn in_variant(self, variant: &str) -> Result<Self> {
        if self.name() == variant { Ok(self.next()) } else { self.nothing() }
    }
}

impl<'s> Receiver for Seeker<'s> {
    type Ok = ();
    type Parts = OnPath<'s>;

    fn scalar(self, value: Value) -> Result<()> {
        if self.at == self.walk.route.len() {
            return self.stop(|| Ok(Some(value).filter(|value| !value.is_null())));
        }
        self.stop(|| self.walk.finish_in(&value, self.at))
    }

    fn unit_variant(self, name: Name) -> Result<()> {
        if self.name() == BYTES { self.scalar(name.into()) } else { self.nothing() }
    }

    fn newtype_variant<T: Serialize + ?Sized>(self, name: Name, content: &T) -> Result<()> {
        self.in_variant(name)?.seek(content)
    }

    #[inline(always)]
    fn open(self, container: Container, variant: Option<Name>) -> Result<OnPath<'s>> {
        let seeker = variant.map_or(Ok(self), |name| self.in_variant(name))?;
        let is_text = matches!(container, Container::Struct(name) if is_serde_json_text(name));
        let task = match container {
            _ if is_text || seeker.needs_whole() => {
                Task::Gather(ValueMaker::ROOT.open(container, None)?)
            }
            Container::Sequence if let Some(index) = seeker.index() => Task::Entry { left: index },
            Container::Sequence => {
                return seeker
                    .fail(seeker.at, failure::name_on_sequence(Kind::Array, seeker.name()));
            }
            Container::Map => Task::Key,
            Container::Struct(owner) => Task::Field { owner, others: Vec::new() },
        };
        Ok(OnPath { seeker, task })
    }
}

/// A container on the path.
struct OnPath<'s> {
    seeker: Seeker<'s>,
    task: Task,
}

/// What is wanted of a container: one part, or all of it.
enum Task {
    Entry { left: usize },
    Key,
    Field { owner: Name, others: Vec<Name> },
    Gather(Unfinished),
}

impl Parts for OnPath<'_> {
    type Ok = ();

    fn entry<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        match &mut self.task {
            Task::Entry { left: 0 } => return self.seeker.next().seek(entry),
            Task::Entry { left } => *left -= 1,
            Task::Gather(container) => container.entry(entry)?,
            _ => {}
        }
        Ok(())
    }

    fn member<T: Serialize + ?Sized>(&mut self, name: String, value: &T) -> Result<()> {
        if name == self.seeker.name() { self.seeker.next().seek(value) } else { Ok(()) }
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: Option<&T>) -> Result<()> {
        match &mut self.task {
            Task::Gather(container) => container.field(name, value)?,
            _ if name == self.seeker.name() => return self.seeker.next().seek(&value),
            Task::Field { others, .. } => others.push(name),
            _ => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<()> {
        let seeker = self.seeker;
        match self.task {
            Task::Entry { .. } | Task::Key => seeker.nothing(),
            Task::Gather(container) => seeker.scalar(container.finish()?),
            Task::Field { owner, .. } if seeker.index().is_some() => {
                seeker.fail(seeker.at, failure::not_a_sequence(format_args!("`{owner}`")))
            }
            Task::Field { owner, others } => {
                let error =
                    failure::unknown_property(format_args!("`{owner}`"), seeker.name(), others);
                seeker.fail(seeker.at, error)
            }
        }
    }
}
