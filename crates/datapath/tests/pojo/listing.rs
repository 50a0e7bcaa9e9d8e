//! The paths of a value and of a type.

use std::collections::BTreeMap;
use std::time::Duration;

use datapath::pojo::{self, Navigator, PathContext, PathInfo, Pojo, Type};

use crate::derive::Shape;
use crate::support::{Pilot, harbour, json};

#[derive(Pojo)]
#[pojo(computed(get = Self::again))]
struct Config {
    #[pojo(read_only)]
    id: Id,
    wait: Option<Duration>,
    shapes: Vec<Shape>,
    store: Store,
    pilot: Pilot,
    #[serde(flatten)]
    rest: BTreeMap<String, u8>,
}

#[derive(Pojo)]
struct Id((u8, u8));

#[derive(Pojo)]
#[serde(tag = "type", rename_all = "lowercase")]
enum Store {
    Memory,
    Disk { path: String },
}

impl Config {
    fn new() -> Self {
        Self {
            id: Id((1, 2)),
            wait: None,
            shapes: vec![Shape::SinglePoint, Shape::Line(3, 4)],
            store: Store::Disk { path: "p".into() },
            pilot: Pilot::default(),
            rest: [("a.b".into(), 5), ("wait".into(), 6), ("*".into(), 7)].into(),
        }
    }

    fn again(&self) -> Self {
        Self::new()
    }
}

fn leaves(listed: &[PathInfo], line: impl Fn(&PathInfo) -> String) -> Vec<String> {
    listed.iter().filter(|info| info.is_leaf()).map(line).collect()
}

#[test]
fn a_type_lists_every_variant_and_stops_at_itself() {
    let listed = Type::of::<Config>().paths().unwrap();
    let expected = [
        "id.0: u8",
        "id.1: u8",
        "wait: Option<Duration>",
        "shapes.*.circle.radius: f64",
        "shapes.*.circle.isFilled: bool",
        "shapes.*.line.0: i8",
        "shapes.*.line.1: i8",
        "shapes.*.text: String",
        "store.type: Store",
        "store.disk.path: String",
        "pilot.name: Option<String>",
        "pilot.deputy: Option<Box<Pilot>>",
        "*: u8",
        "again: Config",
    ];
    assert_eq!(leaves(&listed, |info| format!("{}: {}", info.path(), info.declared())), expected);
    let read_only: Vec<_> =
        listed.iter().filter(|info| info.is_read_only()).map(PathInfo::path).collect();
    assert_eq!(read_only, ["id", "id.0", "id.1", "again"]);
    assert_eq!(Type::of::<Option<Store>>().variants().collect::<Vec<_>>(), ["memory", "disk"]);
    for info in listed.iter().filter(|info| info.path() != "store.type") {
        let path = info.path().replace('*', "0");
        let declared =
            Navigator::new().get_type(Type::of::<Config>(), &path, true, &PathContext::new());
        assert_eq!(declared.unwrap(), Some(info.declared()), "{path}");
    }
}

#[test]
fn a_value_lists_what_it_holds() {
    let line = |info: &PathInfo| {
        format!("{}={}", info.path(), info.value().map_or("?".into(), ToString::to_string))
    };
    let expected = [
        "id.0=1",
        "id.1=2",
        "wait=null",
        r#"shapes.0="single_point""#,
        "shapes.1.line.0=3",
        "shapes.1.line.1=4",
        r#"store.type="disk""#,
        r#"store.disk.path="p""#,
        "pilot.name=null",
        "pilot.deputy=null",
        r#""*"=7"#,
        r#""a.b"=5"#,
        "rest.wait=6",
        "again=?",
    ];
    assert_eq!(leaves(&pojo::paths(&Config::new()).unwrap(), line), expected);
}

#[test]
fn every_listed_path_gets_its_value() {
    let odd = json(r#"{"": 1, "@a": [], "1a": {}, "007": 2, "\"": 3, "9999999999": 4, "a\nb": 5}"#);
    let keyed = BTreeMap::from([("a", BTreeMap::from([((1, 2), [3, 4]), ((5, 6), [7, 8])]))]);
    let roots: [&dyn Pojo; 4] = [&Config::new(), &harbour(), &odd, &keyed];
    for root in roots {
        let listed = pojo::paths(root).unwrap();
        assert!(listed.len() >= 7);
        for info in listed {
            let found = pojo::get(root, info.path()).unwrap();
            if let Some(value) = info.value() {
                assert_eq!(
                    &found.map(|found| found.to_value().unwrap()).unwrap_or_default(),
                    value
                );
            }
        }
    }
}

#[test]
fn a_deep_value_is_refused() {
    let deep = json(&format!("{}{}", "[".repeat(300), "]".repeat(300)));
    assert_eq!(pojo::paths(&deep).unwrap_err().kind().to_string(), "limit-exceeded");
}
