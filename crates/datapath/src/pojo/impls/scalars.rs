//! Booleans, numbers and texts.

use std::borrow::Cow;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::duration::to_duration;
use crate::pojo::build::{Builder, misfit, misfit_because, parse_text};
use crate::pojo::reflect::View;
use crate::pojo::types::Shape;
use crate::pojo::{Pojo, PojoPath, Type};
use crate::{Number, Result};

/// A type without parts. One that has an `empty` value can be created.
macro_rules! scalar {
    ($type:ty: $shape:ident, |$this:ident| $view:expr, |$source:ident| $convert:expr
        $(, empty: $empty:expr)? $(, parse: $parse:expr)?) => {
        impl Pojo for $type {
            fn pojo_shape() -> Shape {
                Shape::$shape
            }

            fn pojo_view(&self) -> View<'_> {
                let $this = self;
                $view
            }

            fn pojo_copy(&self) -> Option<Self> {
                Some(Clone::clone(self))
            }

            // Inline, so that a program compiles the conversions of only its own types.
            #[inline]
            fn pojo_convert($source: &dyn Pojo, _: &Builder<'_>) -> Result<Self> {
                $convert
            }

            $(fn pojo_create(_: &Builder<'_>) -> Result<Self> {
                Ok($empty)
            })?

            $(#[inline]
            fn pojo_parse(text: &str) -> Option<Self> {
                $parse(text).ok()
            })?
        }
    };
}

scalar!(bool: Scalar, |flag| View::Bool(*flag), |source| to_bool(source), empty: false);

fn to_bool(source: &dyn Pojo) -> Result<bool> {
    match View::plain(source) {
        View::Bool(flag) => Ok(flag),
        View::Text(text) => match &*text.trim().to_ascii_lowercase() {
            "true" | "yes" | "on" | "1" => Ok(true),
            "false" | "no" | "off" | "0" => Ok(false),
            _ => Err(misfit_because(Type::of::<bool>(), source, "write true or false")),
        },
        _ => Err(misfit(Type::of::<bool>(), source)),
    }
}

/// The source as a `T`, if it is a whole number in range, or the text of one.
fn to_integer<T: TryFrom<i128> + TryFrom<u128>>(source: &dyn Pojo) -> Option<T> {
    let signed = |number: i128| T::try_from(number).ok();
    let unsigned = |number: u128| T::try_from(number).ok();
    let decimal =
        |number: &Number| number.as_u128().map_or_else(|| signed(number.as_i128()?), unsigned);
    // A float's shortest spelling is not its value, so it is cast.
    let float = |float: f64| match float {
        _ if float.fract() != 0.0 => None,
        0.0.. => unsigned(Some(float as u128).filter(|_| float < u128::MAX as f64)?),
        _ => signed(Some(float as i128).filter(|_| float >= i128::MIN as f64)?),
    };
    match View::plain(source) {
        View::Signed(number) => signed(number),
        View::Unsigned(number) => unsigned(number),
        View::F32(number) => float(number.into()),
        View::F64(number) => float(number),
        View::Decimal(number) => decimal(&number),
        View::Text(text) => match text.trim().parse() {
            Ok(number) => signed(number),
            Err(_) => decimal(&text.trim().parse().ok()?),
        },
        _ => None,
    }
}

macro_rules! integers {
    ($view:ident($wide:ty): $($integer:ty)*) => {$(
        scalar!(
            $integer: Scalar,
            |number| View::$view(*number as $wide),
            |source| to_integer(source).ok_or_else(|| {
                let range = format!("it takes whole numbers from {} to {}", Self::MIN, Self::MAX);
                misfit_because(Type::of::<Self>(), source, range)
            }),
            empty: 0,
            parse: str::parse
        );
        scalar!(
            NonZero<$integer>: Scalar,
            |number| View::$view(number.get() as $wide),
            |source| to_integer(source).and_then(Self::new).ok_or_else(|| misfit(Type::of::<Self>(), source))
        );
    )*};
}

integers!(Signed(i128): i8 i16 i32 i64 i128 isize);
integers!(Unsigned(u128): u8 u16 u32 u64 u128 usize);

/// Few decimal fractions are a float exactly, so one that is written out becomes the nearest.
/// Whole numbers and other floats must keep their value.
macro_rules! floats {
    ($($float:ty: $view:ident),*) => {$(
        scalar!($float: Scalar, |number| View::$view(*number), |source| {
            let nearest = |text: &str| {
                let is_numeral = text.bytes().any(|byte| byte.is_ascii_digit());
                text.parse::<Self>().ok().filter(|float| !(float.is_infinite() && is_numeral))
            };
            let narrowed = |wide: f64| Some(wide as Self).filter(|&float| f64::from(float) == wide || wide.is_nan());
            match View::plain(source) {
                View::Text(text) => nearest(text.trim()),
                View::F32(float) => narrowed(float.into()),
                View::F64(float) => narrowed(float),
                other => other.number().and_then(|number| {
                    nearest(number.as_str()).filter(|float| keeps_value(&number, f64::from(*float), (*float).into()))
                }),
            }
            .ok_or_else(|| misfit(Type::of::<Self>(), source))
        }, empty: 0.0);
    )*};
}

floats!(f32: F32, f64: F64);

/// Whether `float`, whose shortest spelling is `shortest`, may stand for `number`. `serde_json`
/// spells an `f32` as the `f64` that it widens to.
fn keeps_value(number: &Number, float: f64, shortest: Number) -> bool {
    let equals = |other: &Number| number.compare(other).is_some_and(std::cmp::Ordering::is_eq);
    let is_written_whole =
        number.as_str().bytes().all(|byte| byte.is_ascii_digit() || byte == b'-');
    let is_whole = is_written_whole || number.as_i128().is_some();
    !is_whole
        || format!("{float:.0}").parse().is_ok_and(|exact| equals(&exact))
        || (!is_written_whole && (equals(&shortest) || equals(&float.into())))
}

scalar!(Number: Scalar, |number| View::Decimal(Cow::Borrowed(number)), |source| parse_text(source), empty: 0.into());

scalar!(Duration: Scalar, |span| View::F64(span.as_secs_f64()), |source| to_duration(source), empty: Self::ZERO);

fn to_text<T: Pojo>(source: &dyn Pojo) -> Result<String> {
    View::plain(source)
        .into_text()
        .map(Cow::into_owned)
        .ok_or_else(|| misfit(Type::of::<T>(), source))
}

macro_rules! strings {
    ($($string:ty),*) => {$(
        scalar!($string: Text, |text| View::Text(Cow::Borrowed(text)), |source| to_text::<Self>(source).map(Into::into), empty: "".into());
    )*};
}

strings!(String, Box<str>, Rc<str>, Arc<str>, Cow<'static, str>);

scalar!(&'static str: Text, |text| View::Text(Cow::Borrowed(text)), |source| {
    Err(misfit_because(Type::of::<Self>(), source, "only a `&'static str` can be stored there"))
}, empty: "");

macro_rules! paths {
    ($($path:ty),*) => {$(
        scalar!($path: Text, |path| View::Text(path.to_string_lossy()), |source| {
            match source.downcast_ref::<PathBuf>() {
                Some(path) => Ok(path.as_path().into()),
                None => Ok(Path::new(&to_text::<Self>(source)?).into()),
            }
        }, empty: Path::new("").into());
    )*};
}

paths!(PathBuf, Box<Path>, Rc<Path>, Arc<Path>);

macro_rules! displayed {
    ($($type:ty),*) => {$(
        scalar!($type: Text, |value| View::Text(value.to_string().into()), |source| parse_text(source));
    )*};
}

displayed!(IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, SocketAddrV4, SocketAddrV6, PojoPath);
scalar!(char: Text, |c| View::Text(c.to_string().into()), |source| parse_text(source), empty: '\0');
