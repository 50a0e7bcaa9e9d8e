//! Builds the owned value from any `Serialize`.

use serde::Serialize;

use super::serializer::{Container, Name, Parts, Receiver, To, is_serde_json_text, member_name};
use crate::format::json;
use crate::model::serde_impls::into_name;
use crate::{Dialect, Map, Result, Value};

impl Value {
    /// The value that `source` serializes as, in the shape that `serde_json` would write.
    ///
    /// Members keep their order, a float that is not finite stays one, and a key that is no string
    /// becomes its JSON.
    ///
    /// ```
    /// let value = datapath::Value::from_serialize(&(7, Some("knots"), [0.5]))?;
    /// assert_eq!(value.to_string(), r#"[7,"knots",[0.5]]"#);
    /// # Ok::<(), datapath::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// `conversion` if `source` fails, and `limit-exceeded` beyond [`Value::MAX_DEPTH`].
    pub fn from_serialize<T: Serialize + ?Sized>(source: &T) -> Result<Self> {
        source.serialize(To(ValueMaker::ROOT))
    }
}

/// The value whose JSON `serde_json` has passed as a text.
pub(super) fn serde_json_value<T: Serialize + ?Sized>(text: &T) -> Result<Value> {
    json::parse(&member_name(text)?, Dialect::Relaxed)
}

#[derive(Clone, Copy)]
pub(super) struct ValueMaker {
    depth_left: usize,
}

impl ValueMaker {
    pub(super) const ROOT: Self = Self { depth_left: Value::MAX_DEPTH };

    fn inner(self) -> Result<Self> {
        Ok(Self { depth_left: self.depth_left.checked_sub(1).ok_or_else(Value::too_deep)? })
    }
}

impl Receiver for ValueMaker {
    type Ok = Value;
    type Parts = Unfinished;

    fn scalar(self, value: Value) -> Result<Value> {
        Ok(value)
    }

    fn unit_variant(self, name: Name) -> Result<Value> {
        Ok(name.into())
    }

    fn newtype_variant<T: Serialize + ?Sized>(self, name: Name, content: &T) -> Result<Value> {
        Ok(Map::from_iter([(name, self.inner()?.content(content)?)]).into())
    }

    fn open(self, container: Container, variant: Option<Name>) -> Result<Unfinished> {
        let inner = if variant.is_some() { self.inner()? } else { self }.inner()?;
        let value = match container {
            Container::Sequence => Value::Array(Vec::new()),
            Container::Map | Container::Struct(_) => Map::new().into(),
        };
        Ok(Unfinished { inner, value, variant })
    }
}

/// An array or an object that is being filled.
pub(super) struct Unfinished {
    inner: ValueMaker,
    value: Value,
    variant: Option<Name>,
}

impl Parts for Unfinished {
    type Ok = Value;

    fn entry<T: Serialize + ?Sized>(&mut self, entry: &T) -> Result<()> {
        if let Value::Array(entries) = &mut self.value {
            entries.push(self.inner.content(entry)?);
        }
        Ok(())
    }

    /// A key counts towards the depth too.
    fn name_of<T: Serialize + ?Sized>(&self, key: &T) -> Result<String> {
        self.inner.content(key).map(into_name)
    }

    fn member<T: Serialize + ?Sized>(&mut self, name: String, value: &T) -> Result<()> {
        if let Value::Object(members) = &mut self.value {
            members.insert(name, self.inner.content(value)?);
        }
        Ok(())
    }

    fn field<T: Serialize + ?Sized>(&mut self, name: Name, value: Option<&T>) -> Result<()> {
        match value {
            Some(text) if is_serde_json_text(name) => self.value = serde_json_value(text)?,
            Some(value) => self.member(name.into(), value)?,
            None => {}
        }
        Ok(())
    }

    fn finish(self) -> Result<Value> {
        Ok(match self.variant {
            Some(variant) => Map::from_iter([(variant, self.value)]).into(),
            None => self.value,
        })
    }
}
