use std::marker::PhantomData;
use std::ops::Range;

use datapath::pojo::Mode::{CreateIfNull, FailIfNull, ReturnIfNull};
use datapath::pojo::{self, Pojo};
use serde::Serialize;

use crate::support::{get, get_in, json, json_of, remove, set, set_in};

#[derive(Pojo, Serialize, Debug, PartialEq)]
#[serde(rename_all = "snake_case", rename_all_fields = "camelCase")]
pub enum Shape {
    SinglePoint,
    Circle {
        radius: f64,
        is_filled: bool,
    },
    Line(i8, i8),
    #[serde(rename = "text")]
    Label(String),
}

#[derive(Pojo, Serialize)]
#[serde(tag = "type", rename_all = "kebab-case")]
enum Store {
    InMemory,
    Disk { path: String },
    Fleet(crate::support::Ship),
}

#[derive(Pojo, Serialize)]
#[serde(untagged)]
enum Limit {
    Count(u32),
    Span { from: u8, to: u8 },
    Unlimited,
}

/// Also checks that the value comes back from its JSON, and from itself.
#[track_caller]
fn looks_as_serde_has_it<T: Pojo + Serialize>(value: T) {
    let expected = serde_json::to_string(&value).unwrap();
    assert_eq!(json_of(&value), expected);
    for source in [&json(&expected) as &dyn Pojo, &value] {
        assert_eq!(json_of(&source.convert::<T>().unwrap()), expected);
    }
}

#[test]
fn values_have_the_shape_that_serde_gives_them() {
    #[derive(Pojo, Serialize)]
    struct Others(Unit, Newtype, Transparent, Clash, PhantomData<u8>);
    #[derive(Pojo, Serialize)]
    struct Unit;
    #[derive(Pojo, Serialize)]
    struct Newtype(Option<u8>);
    #[derive(Pojo, Serialize)]
    #[serde(transparent)]
    struct Transparent {
        inner: Vec<u8>,
    }
    #[derive(Pojo, Serialize)]
    #[serde(rename_all = "lowercase")]
    enum Clash {
        File { file: Option<Box<Clash>> },
    }

    let circle = Shape::Circle { radius: 1.5, is_filled: true };
    looks_as_serde_has_it([
        Shape::SinglePoint,
        circle,
        Shape::Line(1, -1),
        Shape::Label("x".into()),
    ]);
    looks_as_serde_has_it([
        Store::InMemory,
        Store::Disk { path: "p".into() },
        Store::Fleet(crate::support::ship("Auk")),
    ]);
    looks_as_serde_has_it([Limit::Count(3), Limit::Span { from: 1, to: 2 }, Limit::Unlimited]);
    let clash = Clash::File { file: Some(Box::new(Clash::File { file: None })) };
    looks_as_serde_has_it(Others(
        Unit,
        Newtype(None),
        Transparent { inner: vec![1] },
        clash,
        PhantomData,
    ));
    looks_as_serde_has_it(crate::support::harbour());
}

#[test]
fn every_case_renames_as_serde_does() {
    macro_rules! check {
        ($($case:literal)*) => {$({
            #[derive(Pojo, Serialize)]
            #[serde(rename_all = $case, deny_unknown_fields)]
            struct Fields {
                r#type: Variants,
                two_words_2: u8,
                #[serde(default, rename(serialize = "Own", deserialize = "other"), alias = "x")]
                _renamed: u8,
            }
            #[derive(Pojo, Serialize)]
            #[serde(rename_all = $case)]
            enum Variants {
                TwoWordsX2,
            }
            looks_as_serde_has_it(Fields { r#type: Variants::TwoWordsX2, two_words_2: 1, _renamed: 2 });
        })*};
    }
    check!("lowercase" "UPPERCASE" "PascalCase" "camelCase" "snake_case" "SCREAMING_SNAKE_CASE" "kebab-case" "SCREAMING-KEBAB-CASE");
}

#[test]
fn an_enum_shows_its_current_variant_and_can_be_switched() {
    let mut shapes = vec![Shape::Circle { radius: 1.0, is_filled: false }];
    let paths = ["0.radius", "0.circle.isFilled", "0.line", "0.line.0", "0.size"];
    assert_eq!(
        paths.map(|path| get(&shapes, path)),
        ["1.0", "false", "none", "none", "unknown-property"]
    );
    assert_eq!(set(&mut shapes, "0.circle.radius", 2) + &get(&shapes, "0.radius"), "1.02.0");
    assert_eq!(
        [ReturnIfNull, FailIfNull].map(|mode| set_in(&mut shapes, "0.line.1", mode, 5)),
        ["none", "segment-is-null"]
    );
    assert_eq!(set(&mut shapes, "0.line.1", 500), "conversion");
    set(&mut shapes, "0.line.1", 5);
    set(&mut shapes, "1", "single_point");
    set(&mut shapes, "2", json(r#"{"text": 7}"#));
    assert_eq!(shapes, [Shape::Line(0, 5), Shape::SinglePoint, Shape::Label("7".into())]);
    assert_eq!(
        set(&mut shapes, "1.text", "x") + &get(&shapes, "1.text") + &get(&shapes, "1.0"),
        "single_pointxx"
    );
    assert_eq!(get_in(&mut shapes, "3", CreateIfNull), "creation");
    let error = pojo::set(&mut shapes, "0", "cirlce").unwrap_err();
    assert!(error.to_string().ends_with("did you mean `circle`?"), "{error}");

    let mut store = Store::InMemory;
    set(&mut store, "fleet.name", "Auk");
    assert_eq!(
        set(&mut store, "name", "Tern") + &get(&store, "type") + &get(&store, "name"),
        "AukfleetTern"
    );
    set(&mut store, "type", "disk");
    assert_eq!(json_of(&store), r#"{"type":"disk","path":""}"#);
}

#[test]
fn newtypes_are_seen_through() {
    #[derive(Pojo)]
    struct Port(u16);
    #[derive(Pojo)]
    struct Ports(Vec<Port>);
    let mut ports = Ports(Vec::new());
    assert_eq!(
        set(&mut ports, "0", "80") + &set(&mut ports, "0.0", 81) + &get(&ports, "0"),
        "none8081"
    );
    assert_eq!(pojo::get(&ports, "0").unwrap().unwrap().downcast_ref::<Port>().unwrap().0, 81);
}

#[derive(Pojo)]
#[pojo(computed(get = Self::area), computed(get = Self::double), rename_all = "UPPERCASE")]
#[pojo(computed(name = "size", get = Self::size, set = Self::resize))]
struct Sail {
    #[pojo(rename = "w")]
    width: u32,
    height: u32,
    #[pojo(read_only)]
    makers: Vec<String>,
    #[pojo(skip)]
    _cache: std::cell::Cell<u8>,
    #[pojo(serde)]
    wind: Option<Range<u8>>,
}

impl Sail {
    fn new(width: u32, height: u32) -> Self {
        Self { width, height, makers: vec!["Loft".into()], _cache: 0.into(), wind: None }
    }

    fn area(&self) -> u32 {
        self.width * self.height
    }

    fn double(&self) -> Self {
        Self::new(self.width.wrapping_mul(2), self.height)
    }

    fn size(&self) -> (u32, u32) {
        (self.width, self.height)
    }

    fn resize(&mut self, size: (u32, u32)) -> Result<(), &'static str> {
        (self.width, self.height) = Some(size).filter(|size| size.0 > 0).ok_or("too narrow")?;
        Ok(())
    }
}

#[test]
fn attributes_rename_hide_protect_and_compute() {
    let mut sail = Sail::new(2, 3);
    let paths = ["w", "HEIGHT", "area", "double.double.area", "double.MAKERS.0", "width", "_CACHE"];
    assert_eq!(
        paths.map(|path| get(&sail, path)),
        ["2", "3", "6", "24", "Loft", "unknown-property", "unknown-property"]
    );
    let mut write = |path, value: &'static str| shown_set(&mut sail, path, value);
    assert_eq!(
        ["area", "MAKERS", "MAKERS.0", "double.w", "size.0"].map(|path| write(path, "0")),
        ["access"; 5]
    );
    assert_eq!(write("size", "4,5") + &write("size.1", "6") + &get(&sail, "area"), "[2,3]524");
}

fn shown_set(sail: &mut Sail, path: &str, value: impl Pojo) -> String {
    crate::support::shown(pojo::set(sail, path, value))
}

#[test]
fn a_foreign_type_is_reached_through_serde() {
    let mut sail = Sail::new(2, 3);
    assert_eq!(shown_set(&mut sail, "WIND", json(r#"{"start": 2, "end": 6}"#)), "none");
    assert_eq!(
        shown_set(&mut sail, "WIND.end", 7) + &shown_set(&mut sail, "WIND.end", 700),
        "6conversion"
    );
    assert_eq!(shown_set(&mut sail, "WIND.start", "3"), "2");
    assert_eq!(sail.wind, Some(3..7));
    assert_eq!((remove(&mut sail, "WIND"), sail.wind), (r#"{"start":3,"end":7}"#.into(), None));
}

#[test]
fn a_text_type_goes_through_display_and_from_str() {
    #[derive(Pojo)]
    #[pojo(text)]
    struct Hex(u8);
    impl std::fmt::Display for Hex {
        fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            write!(f, "{:x}", self.0)
        }
    }
    impl std::str::FromStr for Hex {
        type Err = std::num::ParseIntError;
        fn from_str(text: &str) -> Result<Self, Self::Err> {
            u8::from_str_radix(text, 16).map(Self)
        }
    }
    let mut list = vec![Hex(255)];
    assert_eq!(
        set(&mut list, "0", "10") + &set(&mut list, "0", "z") + &set(&mut list, "2", "1"),
        "ffconversioncreation"
    );
    assert_eq!(list[0].0, 16);
}

#[test]
fn generic_and_recursive_types_derive() {
    #[derive(Pojo)]
    struct Tree<T, I: Iterator, Marker, const N: usize> {
        value: T,
        item: Option<I::Item>,
        pair: [u8; N],
        children: Vec<Self>,
        marker: PhantomData<Marker>,
    }
    #[derive(Pojo)]
    struct Even<T>(T, Option<Box<Odd<T>>>);
    #[derive(Pojo)]
    struct Odd<T>(T, Option<Box<Even<T>>>);
    #[derive(Pojo)]
    enum Never {}

    let mut forest = Vec::<Tree<f32, Range<u8>, std::fs::File, 2>>::new();
    set(&mut forest, "0.children.0.item", "7");
    assert_eq!(
        json_of(&forest[0].children),
        r#"[{"value":0.0,"item":7,"pair":[0,0],"children":[],"marker":null}]"#
    );
    let mut even = Even(0, None);
    assert_eq!(set(&mut even, "1.1.0", 2) + &json_of(&even), "0[0,[0,[2,null]]]");
    assert_eq!(set(&mut Vec::<Never>::new(), "0", "x"), "conversion");
}

#[test]
fn creation_uses_default_where_there_is_one() {
    #[derive(Pojo)]
    struct Server {
        port: u16,
        host: String,
    }
    impl Default for Server {
        fn default() -> Self {
            Self { port: 80, host: "localhost".into() }
        }
    }
    let mut servers = Vec::<Server>::new();
    set(&mut servers, "0.host", "a");
    set(&mut servers, "1", json(r#"{"port": 1}"#));
    assert_eq!(json_of(&servers), r#"[{"port":80,"host":"a"},{"port":1,"host":"localhost"}]"#);
    assert_eq!(set(&mut vec![Limit::Unlimited], "0.Span", json(r#"{"from": 1}"#)), "conversion");
}
