//! Any `Pojo` as a node, so that the search and the JSON writer serve it too.

use std::any::Any;
use std::borrow::Cow;
use std::cell::RefCell;
use std::iter;
use std::rc::Rc;

use super::path::Segment;
use super::record::{Form, Record, Tagging};
use super::reflect::{Held, View};
use super::step::Child;
use super::{Pojo, Ref};
use crate::model::node::ArrayIndex;
use crate::model::node::{Kind, Name, Node, Text};
use crate::{Error, Result, Value};

#[derive(Clone)]
pub(super) struct PojoNode<'a> {
    value: Ref<'a>,
    /// Whether this is an enum's content, inside the object that names its variant.
    is_content: bool,
    /// A node's methods cannot fail, so the first property that does is noted here.
    failure: Rc<RefCell<Option<Error>>>,
}

type Entries<'a> = Box<dyn Iterator<Item = PojoNode<'a>> + 'a>;
type Members<'a> = Box<dyn Iterator<Item = (Cow<'a, str>, PojoNode<'a>)> + 'a>;

impl<'a> PojoNode<'a> {
    pub(super) fn new(value: Ref<'a>) -> Self {
        Self::content_of(value, false)
    }

    pub(super) fn content_of(value: Ref<'a>, is_content: bool) -> Self {
        Self { value, is_content, failure: Rc::default() }
    }

    pub(super) fn into_ref(self) -> Ref<'a> {
        self.value
    }

    pub(super) fn try_into_ref(self) -> Result<Ref<'a>> {
        self.check().map(|()| self.value)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.failure.take().map_or(Ok(()), Err)
    }

    fn beside(&self, value: Result<Option<Ref<'a>>>) -> Self {
        let value = value.unwrap_or_else(|error| {
            self.failure.borrow_mut().get_or_insert(error);
            None
        });
        let value = value.unwrap_or(Ref::borrowed(&()));
        Self { value, is_content: false, failure: self.failure.clone() }
    }

    fn lent(&self, value: &'a dyn Pojo) -> Self {
        self.beside(Ok(Ref::present(Held::Lent(value))))
    }

    /// A part of a computed value, which only a step can lend.
    fn step(&self, segment: &Segment<'_>) -> Self {
        self.beside(self.value.child(segment).map(|child| match child {
            Child::Found(value) => Some(value),
            Child::Null | Child::Beyond(_) => None,
        }))
    }

    fn borrowed_view(&self) -> Option<View<'a>> {
        self.value.as_borrowed().map(View::plain)
    }

    fn is_wrapped(&self, record: &dyn Record) -> bool {
        record.record_type().tagging == Tagging::External && !self.is_content
    }

    /// The one member of the object that names an enum's variant.
    fn variant_member(&self, record: &dyn Record) -> (Cow<'a, str>, Self) {
        let (name, form) = (record.variant().name, record.variant().form);
        let content = match form {
            Form::Newtype => self.step(&Segment::property(name)),
            _ => Self { is_content: true, ..self.clone() },
        };
        (name.into(), content)
    }

    fn record_members(&self, record: &dyn Record) -> Members<'a> {
        if self.is_wrapped(record) {
            return Box::new(iter::once(self.variant_member(record)));
        }
        let (this, variant) = (self.clone(), record.variant());
        let tag = match record.record_type().tagging {
            Tagging::Internal(tag) => Some((tag.into(), self.step(&Segment::property(tag)))),
            _ => None,
        };
        if variant.form == Form::Newtype {
            let content = self.step(&Segment::property(variant.name));
            return Box::new(tag.into_iter().chain(content.members()));
        }
        let fields = variant.fields.iter();
        let member = move |name: &'static str| (name.into(), this.step(&Segment::property(name)));
        Box::new(tag.into_iter().chain(fields.map(|field| field.name).map(member)))
    }
}

fn key_text(key: &dyn Pojo) -> Cow<'_, str> {
    key.text().unwrap_or_default()
}

impl<'a> Name<'a> for Cow<'a, str> {
    fn text(&self) -> Text<'a> {
        into_bytes(self.clone())
    }

    fn is(&self, name: &str) -> bool {
        self == name
    }
}

fn into_bytes(text: Cow<'_, str>) -> Text<'_> {
    match text {
        Cow::Borrowed(text) => Cow::Borrowed(text.as_bytes()),
        Cow::Owned(text) => Cow::Owned(text.into_bytes()),
    }
}

impl<'a> Node<'a> for PojoNode<'a> {
    type Name = Cow<'a, str>;
    type Entries = Entries<'a>;
    type Members = Members<'a>;

    fn kind(&self) -> Kind {
        match View::plain(&*self.value) {
            View::Null => Kind::Null,
            View::Bool(_) => Kind::Bool,
            View::Text(_) => Kind::String,
            View::Sequence(_) => Kind::Array,
            View::Record(record)
                if record.variant().form == Form::Tuple && !self.is_wrapped(record) =>
            {
                Kind::Array
            }
            View::Map(_) | View::Record(_) => Kind::Object,
            _ => Kind::Number,
        }
    }

    fn scalar_text(&self) -> Text<'a> {
        fn text(view: View<'_>) -> Text<'_> {
            match view {
                View::Null => Cow::Borrowed(b"null"),
                other => other.into_text().map(into_bytes).unwrap_or_default(),
            }
        }
        self.borrowed_view()
            .map_or_else(|| text(View::plain(&*self.value)).into_owned().into(), text)
    }

    fn entries(&self) -> Entries<'a> {
        let this = self.clone();
        let length = match (self.borrowed_view(), View::plain(&*self.value)) {
            (Some(View::Sequence(sequence)), _) => {
                return Box::new(sequence.entries().map(move |entry| this.lent(entry)));
            }
            (_, View::Sequence(sequence)) => sequence.length(),
            (_, View::Record(record)) if self.kind() == Kind::Array => {
                record.variant().fields.iter().filter(|field| !field.is_computed).count()
            }
            _ => 0,
        };
        Box::new((0..length).map(move |index| this.step(&Segment::entry(index))))
    }

    fn members(&self) -> Members<'a> {
        let this = self.clone();
        match (self.borrowed_view(), View::plain(&*self.value)) {
            (Some(View::Map(map)), _) => {
                Box::new(map.pairs().map(move |(key, value)| (key_text(key), this.lent(value))))
            }
            (_, View::Map(map)) => {
                let keys: Vec<_> = map.pairs().map(|(key, _)| key_text(key).into_owned()).collect();
                Box::new(keys.into_iter().map(move |key| {
                    let value = this.step(&Segment::property(&*key));
                    (key.into(), value)
                }))
            }
            (_, View::Record(record)) if self.kind() == Kind::Object => self.record_members(record),
            _ => Box::new(iter::empty()),
        }
    }

    fn member(&self, name: &str) -> Option<Self> {
        match View::plain(&*self.value) {
            View::Map(map) if map.key_type().is::<String>() => {
                map.value(name).ok()??;
            }
            // Only the property that is asked for is computed.
            View::Record(record)
                if !record.record_type().is_enum() && self.kind() == Kind::Object =>
            {
                record.variant().fields.iter().find(|field| field.name == name)?;
            }
            _ => return self.members().find(|(found, _)| found == name).map(|(_, value)| value),
        }
        Some(self.step(&Segment::property(name)))
    }

    fn entry(&self, index: ArrayIndex) -> Option<Self> {
        match self.borrowed_view() {
            Some(View::Sequence(sequence)) => {
                Some(self.lent(sequence.entry(index.resolve(|| sequence.length())?)?))
            }
            _ => self.entries().nth(index.resolve(|| self.entries().count())?),
        }
    }

    /// Computed properties may go on for ever, so this goes by the value, whose depth is limited.
    fn text(&self) -> Text<'a> {
        if self.kind().is_scalar() {
            return self.scalar_text();
        }
        let json = self.to_value().map_err(|error| self.beside(Err(error)));
        json.map(|json| json.to_string().into_bytes()).unwrap_or_default().into()
    }

    fn to_value(&self) -> Result<Value> {
        if let Some(json) = (&*self.value as &dyn Any).downcast_ref::<Value>() {
            return Ok(json.clone());
        }
        let value = crate::model::node::build_value(self, Value::MAX_DEPTH);
        self.check().and(value)
    }
}
