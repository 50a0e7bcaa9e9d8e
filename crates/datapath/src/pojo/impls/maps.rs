//! Maps, whose keys a segment's text is converted to.

use std::any::Any;
use std::collections::{BTreeMap, HashMap};
use std::hash::{BuildHasher, Hash};

use indexmap::IndexMap;

use crate::error::quoted;
use crate::model::deserializer::within;
use crate::model::node::{Kind, Node};
use crate::pojo::build::{Builder, misfit};
use crate::pojo::from_text::object_in_text;
use crate::pojo::node::PojoNode;
use crate::pojo::path::Segment;
use crate::pojo::reflect::{Boxed, Mapping, View, ViewMut};
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, Ref, Type, failure};
use crate::{Map, Result, Value};

fn parse_key<K: Pojo>(text: &str) -> Result<K> {
    K::pojo_parse(text).map_or_else(|| Builder::plain().adopt(Box::new(text.to_owned())), Ok)
}

/// Finds a key that cannot be made from its text, as a `&'static str` cannot.
fn find_by_text<'m>(map: &'m dyn Mapping, text: &str) -> Option<&'m dyn Pojo> {
    map.pairs().find(|(key, _)| key.text().is_ok_and(|key| key == text)).map(|(_, value)| value)
}

/// Converts each member of a map, of a struct, or of a JSON object in a text.
fn collect<M: Pojo + Default, K: Pojo, V: Pojo>(
    source: &dyn Pojo,
    builder: &Builder<'_>,
    insert: fn(&mut M, K, V) -> Option<V>,
) -> Result<M> {
    let mut map = M::default();
    let mut add = |key: K, name: &dyn Pojo, value: &dyn Pojo| {
        let value =
            builder.convert(value).map_err(|error| within(error, quoted(name.to_string())))?;
        match insert(&mut map, key, value) {
            Some(_) => Err(failure::conversion(format_args!(
                "{} repeats an earlier key",
                quoted(name.to_string())
            ))),
            None => Ok(()),
        }
    };
    let json = object_in_text(source).transpose()?;
    let source = json.as_ref().map_or(source, |json| json);
    if let View::Map(members) = View::plain(source) {
        members.pairs().try_for_each(|(key, value)| add(builder.convert(key)?, key, value))?;
        return Ok(map);
    }
    let node = PojoNode::new(Ref::borrowed(source));
    if node.kind() != Kind::Object {
        return node.check().and(Err(misfit(Type::of::<M>(), source)));
    }
    for (name, value) in node.members() {
        add(parse_key(&name)?, &name.into_owned(), &*value.into_ref()?)?;
    }
    Ok(map)
}

/// `$texts` is the same map with `String` keys, in which a lookup needs no key to be made.
macro_rules! map {
    ([$($generics:tt)*] $type:ty, $texts:ty, $key:ty => $value:ty, $remove:ident, $pairs:ident) => {
        impl<$($generics)*> Pojo for $type {
            fn pojo_shape() -> Shape {
                Shape::Map(Type::of::<$value>())
            }

            fn pojo_view(&self) -> View<'_> {
                View::Map(self)
            }

            fn pojo_view_mut(&mut self) -> ViewMut<'_> {
                ViewMut::Map(self)
            }

            fn pojo_child(&self, segment: &Segment<'_>) -> Option<&dyn Pojo> {
                match (self as &dyn Any).downcast_ref::<$texts>() {
                    Some(texts) => texts.get(segment.name())?.pojo_present(),
                    None => self.get(&<$key>::pojo_parse(segment.name())?)?.pojo_present(),
                }
            }

            fn pojo_slot(&mut self, segment: &Segment<'_>) -> Option<&mut dyn Pojo> {
                if (self as &dyn Any).is::<$texts>() {
                    return Some((self as &mut dyn Any).downcast_mut::<$texts>()?.get_mut(segment.name())?);
                }
                Some(self.get_mut(&<$key>::pojo_parse(segment.name())?)?)
            }

            fn pojo_create(_: &Builder<'_>) -> Result<Self> {
                Ok(Self::default())
            }

            fn pojo_convert(source: &dyn Pojo, builder: &Builder<'_>) -> Result<Self> {
                collect::<Self, $key, $value>(source, builder, |map, key, value| map.insert(key, value))
            }
        }

        impl<$($generics)*> Mapping for $type {
            fn key_type(&self) -> Type {
                Type::of::<$key>()
            }

            fn value_type(&self) -> Type {
                Type::of::<$value>()
            }

            fn value(&self, key: &str) -> Result<Option<&dyn Pojo>> {
                let value = match (self as &dyn Any).downcast_ref::<$texts>() {
                    Some(texts) => texts.get(key),
                    None => match parse_key::<$key>(key) {
                        Ok(key) => self.get(&key),
                        Err(error) => return find_by_text(self, key).ok_or(error).map(Some),
                    },
                };
                Ok(value.map(|value| value as &dyn Pojo))
            }

            fn value_mut(&mut self, key: &str) -> Result<Option<&mut dyn Pojo>> {
                Ok(self.get_mut(&parse_key::<$key>(key)?).map(|value| value as &mut dyn Pojo))
            }

            fn pairs(&self) -> Box<dyn Iterator<Item = (&dyn Pojo, &dyn Pojo)> + '_> {
                Box::new(self.$pairs().map(|(key, value)| (key as &dyn Pojo, value as &dyn Pojo)))
            }

            fn put(&mut self, key: &str, value: Boxed, builder: &Builder<'_>) -> Result<Option<Boxed>> {
                let old = self.insert(parse_key::<$key>(key)?, builder.adopt::<$value>(value)?);
                Ok(old.map(|old| Box::new(old) as Boxed))
            }

            fn take(&mut self, key: &str) -> Result<Option<Boxed>> {
                Ok(self.$remove(&parse_key::<$key>(key)?).map(|old| Box::new(old) as Boxed))
            }
        }
    };
}

map!([K: Pojo + Ord, V: Pojo] BTreeMap<K, V>, BTreeMap<String, V>, K => V, remove, iter);
map!(
    [K: Pojo + Hash + Eq, V: Pojo, S: BuildHasher + Default + 'static] HashMap<K, V, S>,
    HashMap<String, V, S>, K => V, remove, iter
);
map!(
    [K: Pojo + Hash + Eq, V: Pojo, S: BuildHasher + Default + 'static] IndexMap<K, V, S>,
    IndexMap<String, V, S>, K => V, shift_remove, iter
);
map!([] Map, Self, String => Value, remove, owned_names);
map!([] serde_json::Map<String, serde_json::Value>, Self, String => serde_json::Value, remove_in_order, iter);

trait RemoveInOrder {
    fn remove_in_order(&mut self, key: &str) -> Option<serde_json::Value>;
}

/// Once any crate enables `serde_json`'s `preserve_order`, its `remove` moves the last member.
impl RemoveInOrder for serde_json::Map<String, serde_json::Value> {
    fn remove_in_order(&mut self, key: &str) -> Option<serde_json::Value> {
        let old = self.get_mut(key)?.take();
        self.retain(|name, _| name != key);
        Some(old)
    }
}
