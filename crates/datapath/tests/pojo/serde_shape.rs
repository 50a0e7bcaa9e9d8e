//! `to_value` beside `serde_json::to_value`, for each of serde's attributes.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::marker::PhantomData;
use std::time::Duration;

use datapath::{Pojo, Query, Value};
use serde::ser::SerializeStruct;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::support::json_of;

/// Every attribute in serde's manual, by where it may stand.
const ATTRIBUTES: [(&str, &str); 3] = [
    (
        "container",
        "rename rename_all rename_all_fields deny_unknown_fields tag content untagged bound default \
         remote transparent from try_from into crate expecting variant_identifier field_identifier",
    ),
    (
        "variant",
        "rename alias rename_all skip skip_serializing skip_deserializing serialize_with \
         deserialize_with with bound borrow other untagged",
    ),
    (
        "field",
        "rename alias default flatten skip skip_serializing skip_deserializing skip_serializing_if \
         serialize_with deserialize_with with borrow bound getter",
    ),
];

/// These need a lifetime parameter, which the derive refuses.
const REFUSED: [&str; 2] = ["variant borrow", "field borrow"];
/// A type that has these has no `Serialize` to agree with. `compile.rs` derives each.
const NOT_WRITTEN: [&str; 4] = [
    "container remote",
    "field getter",
    "container variant_identifier",
    "container field_identifier",
];

#[track_caller]
fn check<T: Pojo + Serialize>(value: &T) {
    compare(value, serde_json::to_value(value), serde_json::to_string(value));
}

/// Not generic, so that it is compiled once for all the rows.
#[track_caller]
fn compare(
    value: &dyn Pojo,
    tree: serde_json::Result<serde_json::Value>,
    text: serde_json::Result<String>,
) {
    let ours = value.to_value();
    let Ok(expected) = tree else {
        return assert!(ours.is_err(), "serde refuses what is shown as {ours:?}");
    };
    let ours = ours.unwrap();
    assert_eq!(serde_json::Value::try_from(ours.clone()).unwrap(), expected);
    // `serde_json`'s value sorts its members, and its text has them in order.
    let in_order: Value = text.unwrap().parse().unwrap();
    assert_eq!(ours.to_string(), in_order.to_string());
    let names = ours.as_object().into_iter().flat_map(|members| members.keys());
    for path in names.chain([".", "secret", "[0]"]) {
        let Ok(query) = Query::builder(path).build() else { continue };
        let shown = |result: datapath::Result<_>| result.map_err(|error| error.kind());
        assert_eq!(shown(query.search(value)), shown(query.search(&ours)), "{path} in {ours}");
    }
}

/// Declares each type twice. A type that is not generic is shown by its `Serialize`, and a generic
/// one by its attributes, so both ways are compared. `T` is `u8`.
macro_rules! table {
    ($([$($covers:literal),*] $(#[$attribute:meta])* $kind:ident $body:tt => $($value:expr),+;)*) => {{
        let mut covered = BTreeSet::new();
        $(
            covered.extend([$($covers),*]);
            {
                type T = u8;
                #[derive(Pojo, Serialize, Deserialize)]
                $(#[$attribute])*
                $kind X $body
                $(let value: X = $value; check(&value);)+
            }
            {
                #[derive(Pojo, Serialize, Deserialize)]
                $(#[$attribute])*
                $kind X<T> $body
                $(let value: X<u8> = $value; check(&value);)+
            }
        )*
        covered
    }};
}

#[derive(Pojo, Serialize, Deserialize, Default)]
struct Inner {
    p: u8,
    #[serde(skip_serializing, default)]
    secret: String,
}

impl Inner {
    fn is_empty(&self) -> bool {
        self.p == 0
    }
}

fn inner() -> Inner {
    Inner { p: 2, secret: "hunter2".into() }
}

#[derive(Pojo, Serialize, Deserialize)]
enum Plain {
    Unit,
    New(u8),
    Named { n: u8 },
}

#[derive(Pojo, Serialize, Deserialize)]
#[serde(tag = "kind")]
enum Kinded {
    Disk { path: String },
}

fn stars<V, S: Serializer>(_: &V, to: S) -> Result<S::Ok, S::Error> {
    to.serialize_str("***")
}

fn starred_map<V, S: Serializer>(_: &V, to: S) -> Result<S::Ok, S::Error> {
    to.collect_map([("stars", "***")])
}

fn is_zero(number: &u8) -> bool {
    *number == 0
}

fn seven() -> u8 {
    7
}

fn doubled<'de, D: Deserializer<'de>>(from: D) -> Result<u8, D::Error> {
    u8::deserialize(from).map(|number| number * 2)
}

mod as_text {
    use super::*;

    pub fn serialize<V: Display, S: Serializer>(value: &V, to: S) -> Result<S::Ok, S::Error> {
        to.collect_str(value)
    }

    pub fn deserialize<'de, D: Deserializer<'de>>(from: D) -> Result<u8, D::Error> {
        String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
    }
}

fn containers() -> BTreeSet<&'static str> {
    table! {
        ["container rename", "container deny_unknown_fields", "container expecting", "container crate"]
        #[serde(rename = "Other", deny_unknown_fields, expecting = "x", crate = "serde")]
        struct { a: T } => X { a: 1 };
        ["container rename_all"]
        #[serde(rename_all(serialize = "camelCase", deserialize = "kebab-case"))]
        struct { two_words: T } => X { two_words: 1 };
        ["container rename_all"]
        #[serde(rename_all(serialize = "camelCase"))]
        #[serde(rename_all(deserialize = "kebab-case"))]
        struct { two_words: T } => X { two_words: 1 };
        ["container rename_all_fields"]
        #[serde(rename_all = "snake_case", rename_all_fields = "UPPERCASE")]
        enum { TwoWords { a: T }, Unit, Pair(u8, u8), New(u8) }
            => X::TwoWords { a: 1 }, X::Unit, X::Pair(1, 2), X::New(1);
        ["container tag"]
        #[serde(tag = "t", rename = "Renamed")]
        struct { a: T } => X { a: 1 };
        ["container tag"]
        #[serde(tag = "t")]
        struct { a: T, #[serde(flatten)] f: Inner } => X { a: 1, f: inner() };
        ["container tag"]
        #[serde(tag = "t")]
        enum { Unit, Named { a: T }, New(Inner), Map(BTreeMap<String, u8>), Nothing(()), Enum(Plain), Twice(Kinded) }
            => X::Unit, X::Named { a: 1 }, X::New(inner()), X::Map([("k".into(), 1)].into()),
                X::Nothing(()), X::Enum(Plain::Unit), X::Enum(Plain::New(1)),
                X::Twice(Kinded::Disk { path: "p".into() });
        ["container content"]
        #[serde(tag = "t", content = "c")]
        enum { Unit, Named { a: T, c: u8, #[serde(skip_serializing)] secret: u8 }, New(Inner), Pair(u8, u8), Null(Option<u8>) }
            => X::Unit, X::Named { a: 1, c: 2, secret: 3 }, X::New(inner()), X::Pair(1, 2), X::Null(None);
        ["container untagged"]
        #[serde(untagged)]
        enum { Unit, Named { a: T }, New(Inner), Pair(u8, u8), Text(String), Enum(Plain) }
            => X::Unit, X::Named { a: 1 }, X::New(inner()), X::Pair(1, 2), X::Text("x".into()),
                X::Enum(Plain::Unit), X::Enum(Plain::Named { n: 1 });
        ["container bound"]
        #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))]
        struct { #[serde(skip_serializing_if = "Option::is_none")] a: Option<T> } => X { a: Some(1) }, X { a: None };
        ["container transparent"]
        #[serde(transparent)]
        struct { a: Vec<T>, #[serde(skip)] _b: u8 } => X { a: vec![1], _b: 2 };
        ["container transparent"]
        #[serde(transparent)]
        struct { marker: PhantomData<u8>, a: T } => X { marker: PhantomData, a: 1 };
        ["container transparent"]
        #[serde(transparent)]
        struct { #[serde(serialize_with = "stars")] a: Vec<u8>, #[serde(skip)] _b: PhantomData<T> } => X { a: vec![1], _b: PhantomData };
    }
}

fn variants() -> BTreeSet<&'static str> {
    table! {
        ["variant rename", "variant alias", "variant rename_all", "variant skip_deserializing"]
        enum {
            #[serde(rename(serialize = "out", deserialize = "in"), alias = "a")] A(T),
            #[serde(rename(deserialize = "in2"), rename_all = "UPPERCASE")] B { b: u8 },
            #[serde(skip_deserializing)] C,
        } => X::A(1), X::B { b: 1 }, X::C;
        ["variant skip", "variant skip_serializing"]
        enum { A(T), #[serde(skip)] B(u8), #[serde(skip_serializing)] C { secret: u8 } }
            => X::A(1), X::B(1), X::C { secret: 1 };
        ["variant other", "variant bound", "variant deserialize_with"]
        #[serde(tag = "t", content = "c")]
        enum {
            #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))] A(T),
            #[serde(deserialize_with = "doubled")] B(u8),
            #[serde(other)] Other,
        } => X::A(1), X::B(1), X::Other;
        ["variant untagged"]
        enum { A(T), #[serde(untagged)] B { b: u8 }, #[serde(untagged)] C(String), #[serde(untagged)] D }
            => X::A(1), X::B { b: 1 }, X::C("c".into()), X::D;
        ["variant untagged"]
        #[serde(tag = "t")]
        enum { A { a: T }, #[serde(untagged)] B(Inner) } => X::A { a: 1 }, X::B(inner());
    }
}

fn fields() -> BTreeSet<&'static str> {
    table! {
        ["field rename", "field alias"]
        struct {
            #[serde(rename = "x", alias = "y")] a: T,
            #[serde(rename(deserialize = "in"))] b: u8,
            #[serde(rename(serialize = "out"))] #[serde(rename(deserialize = "in2"))] c: u8,
        } => X { a: 1, b: 2, c: 3 };
        ["field default", "field skip_deserializing", "field deserialize_with", "field bound"]
        struct {
            #[serde(bound(serialize = "T: Serialize", deserialize = "T: Deserialize<'de>"))] a: T,
            #[serde(default = "seven")] b: u8,
            #[serde(skip_deserializing)] c: u8,
            #[serde(default, deserialize_with = "doubled")] d: u8,
        } => X { a: 1, b: 2, c: 3, d: 4 };
        ["field skip", "field skip_serializing"]
        struct { a: T, #[serde(skip)] _b: u8, #[serde(skip_serializing)] secret: u8, #[serde(skip)] #[pojo(read_only)] c: u8 }
            => X { a: 1, _b: 2, secret: 3, c: 4 };
        ["field skip_serializing"]
        enum { A(T, #[serde(skip_serializing)] u8, u8), B(#[serde(skip_serializing)] u8), C { #[serde(skip_serializing)] secret: u8 } }
            => X::A(1, 2, 3), X::B(1), X::C { secret: 1 };
        ["field skip_serializing_if"]
        struct {
            #[serde(skip_serializing_if = "Option::is_none")] a: Option<T>,
            #[serde(skip_serializing_if = "is_zero", serialize_with = "stars")] b: u8,
            #[serde(skip_serializing_if = "str::is_empty")] c: String,
        } => X { a: None, b: 0, c: "".into() }, X { a: Some(1), b: 1, c: "c".into() };
        ["field skip_serializing_if"]
        enum { A(T, #[serde(default, skip_serializing_if = "is_zero")] u8) } => X::A(1, 0), X::A(1, 2);
        ["field serialize_with", "field with"]
        struct { a: T, #[serde(serialize_with = "stars")] secret: Inner, #[serde(with = "as_text")] c: u8 }
            => X { a: 1, secret: inner(), c: 3 };
        ["field serialize_with"]
        struct { #[serde(serialize_with = "stars")] secret: Vec<T> } => X { secret: vec![1] };
        ["field serialize_with"]
        #[serde(tag = "t", content = "c")]
        enum { A(#[serde(serialize_with = "stars")] u8), B(T, #[serde(with = "as_text")] u8), C { #[serde(serialize_with = "stars")] secret: u8 } }
            => X::A(1), X::B(1, 2), X::C { secret: 1 };
        ["field serialize_with"]
        #[serde(tag = "t")]
        enum { A(#[serde(serialize_with = "starred_map")] Inner), B { b: T } } => X::A(inner());
        ["field flatten"]
        struct {
            a: T,
            #[serde(flatten)] inner: Inner,
            b: u8,
            #[serde(flatten, skip_serializing_if = "Option::is_none")] kinded: Option<Kinded>,
            #[serde(flatten)] rest: BTreeMap<String, u8>,
        } => X { a: 1, inner: inner(), b: 2, kinded: None, rest: BTreeMap::new() },
            X { a: 1, inner: inner(), b: 2, kinded: Some(Kinded::Disk { path: "p".into() }), rest: [("z".into(), 3), ("a".into(), 4), ("p".into(), 5)].into() };
        ["field flatten"]
        struct { a: T, #[serde(flatten)] plain: Plain, #[serde(flatten, skip_serializing)] secret: Inner }
            => X { a: 1, plain: Plain::Unit, secret: inner() }, X { a: 1, plain: Plain::New(2), secret: inner() },
                X { a: 1, plain: Plain::Named { n: 2 }, secret: inner() };
        ["field flatten"]
        struct { #[serde(flatten, serialize_with = "starred_map")] secret: Inner, a: T, #[serde(flatten)] open: Inner }
            => X { secret: inner(), a: 1, open: inner() };
        ["field flatten"]
        #[serde(tag = "t", content = "c")]
        enum { A { a: T, #[serde(flatten)] inner: Inner } } => X::A { a: 1, inner: inner() };
        ["field flatten"]
        struct { a: T, #[serde(flatten, skip_serializing_if = "Inner::is_empty")] inner: Inner }
            => X { a: 1, inner: inner() }, X { a: 1, inner: Inner::default() };
        ["field flatten"]
        enum { A { a: T, #[serde(flatten)] inner: Inner } } => X::A { a: 1, inner: inner() };
    }
}

/// These need more than a declaration, or work only on a type that is known to be `Serialize`.
fn conversions() -> BTreeSet<&'static str> {
    #[derive(Pojo, Serialize, Deserialize, Clone)]
    #[serde(into = "String", try_from = "u8")]
    struct Into {
        secret: u8,
    }
    #[derive(Pojo, Serialize, Deserialize, Default)]
    #[serde(from = "u8", default)]
    struct Made(u8);
    #[derive(Pojo, Serialize)]
    enum Rewritten {
        #[serde(serialize_with = "stars")]
        New(Inner),
        #[serde(serialize_with = "stars")]
        Named { secret: u8 },
        #[serde(with = "as_text")]
        Text(u8),
    }
    #[derive(Pojo, Serialize)]
    struct Newtypes(Unit, Starred, #[serde(skip)] (), Option<Box<Inner>>);
    #[derive(Pojo, Serialize)]
    struct Unit;
    #[derive(Pojo, Serialize)]
    struct Starred(#[serde(serialize_with = "stars")] u8);
    impl From<Into> for String {
        fn from(_: Into) -> Self {
            "***".into()
        }
    }
    impl From<u8> for Into {
        fn from(secret: u8) -> Self {
            Self { secret }
        }
    }
    impl From<u8> for Made {
        fn from(number: u8) -> Self {
            Self(number)
        }
    }

    check(&(Into { secret: 1 }, Made(1), Newtypes(Unit, Starred(1), (), Some(inner().into()))));
    check(&[Rewritten::New(inner()), Rewritten::Named { secret: 1 }, Rewritten::Text(1)]);
    let containers =
        ["container into", "container try_from", "container from", "container default"];
    containers.into_iter().chain(["variant serialize_with", "variant with"]).collect()
}

#[test]
fn to_value_equals_serde_json_for_every_attribute() {
    let rows = [containers(), variants(), fields(), conversions()].into_iter().flatten();
    let covered: BTreeSet<_> = rows.chain(REFUSED).chain(NOT_WRITTEN).map(String::from).collect();
    let all = ATTRIBUTES.iter().flat_map(|(place, names)| {
        names.split_whitespace().map(move |name| format!("{place} {name}"))
    });
    assert_eq!(covered, all.collect());
}

#[test]
fn a_serialize_that_is_written_by_hand_counts() {
    #[derive(Pojo)]
    struct Partial {
        user: String,
        secret: String,
    }
    #[derive(Pojo, Deserialize)]
    #[serde(transparent)]
    struct Starred<T>(T);
    #[derive(Pojo, Deserialize)]
    #[serde(transparent)]
    struct Counted(Vec<String>);
    #[derive(Pojo)]
    struct ByPojo {
        a: Vec<ByPojo>,
    }
    #[derive(Pojo, Deserialize)]
    struct Unflattened {
        user: String,
        #[serde(flatten)]
        secret: Inner,
    }
    impl Serialize for Unflattened {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            to.collect_map([("user", &self.user)])
        }
    }
    impl Serialize for Partial {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            let mut fields = to.serialize_struct("Partial", 2)?;
            fields.serialize_field("login", &self.user)?;
            fields.serialize_field("length", &self.secret.len())?;
            fields.end()
        }
    }
    impl<T> Serialize for Starred<T> {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            stars(self, to)
        }
    }
    impl Serialize for Counted {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            to.collect_seq(self.0.iter().map(String::len))
        }
    }
    impl Serialize for ByPojo {
        fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
            (self as &dyn Pojo).to_value().map_err(serde::ser::Error::custom)?.serialize(to)
        }
    }

    check(&Partial { user: "ann".into(), secret: "hunter2".into() });
    check(&Unflattened { user: "ann".into(), secret: inner() });
    check(&(Starred(inner()), Counted(vec!["hunter2".into()])));
    check(&ByPojo { a: vec![ByPojo { a: Vec::new() }] });
}

#[test]
fn the_exceptions_are_those_that_the_derive_documents() {
    #[derive(Pojo, Serialize)]
    #[pojo(computed(get = Self::twice))]
    struct Own {
        wait: Duration,
        #[pojo(skip)]
        _cache: u8,
        #[pojo(rename = "n")]
        number: f32,
        #[pojo(text)]
        port: u16,
    }
    #[derive(Pojo, Serialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        #[pojo(rename = "own")]
        Named {
            wait: Duration,
            #[serde(flatten)]
            own: Own,
        },
        Pair(Duration, u8),
        New(Duration),
    }
    #[derive(Pojo, Serialize)]
    #[serde(tag = "t")]
    enum Internal {
        #[pojo(rename = "own")]
        New(Own),
        #[serde(untagged)]
        Wait(Duration),
    }
    #[derive(Pojo, Serialize)]
    struct Generic<T> {
        #[serde(serialize_with = "stars", bound = "T: Display")]
        left_out: T,
    }
    impl Own {
        fn twice(&self) -> f32 {
            self.number * 2.0
        }
    }

    let wait = Duration::from_millis(1500);
    let own = || Own { wait, _cache: 1, number: 0.1, port: 80 };
    let members = r#""wait":1.5,"n":0.1,"port":"80","twice":0.2"#;
    assert_eq!(json_of(&own()), format!("{{{members}}}"));
    assert_eq!(
        json_of(&[
            Adjacent::Named { wait, own: own() },
            Adjacent::Pair(wait, 1),
            Adjacent::New(wait)
        ]),
        format!(
            r#"[{{"t":"own","c":{{{members}}}}},{{"t":"Pair","c":[1.5,1]}},{{"t":"New","c":1.5}}]"#
        )
    );
    assert_eq!(
        json_of(&[Internal::New(own()), Internal::Wait(wait)]),
        format!(r#"[{{"t":"own",{members}}},1.5]"#)
    );
    assert_eq!(json_of(&Generic { left_out: 1 }), "{}");
}
