use std::collections::BTreeMap;

use datapath::{PojoPath, Value};
use serde::{Serialize, Serializer};

use crate::derive::Shape;
use crate::support::{get, harbour, shown};

fn read(root: &impl Serialize, path: &str) -> String {
    shown(path.parse::<PojoPath>().unwrap().read_serialized(root))
}

#[test]
fn a_serialized_value_gives_what_the_derived_one_gives() {
    let root = harbour();
    let paths = "depth pilot pilot.name ships ships.0.crew.1 ships.1.name ships.9 berths.7.0 berths.8 signals.1 \
                 tides.0 extra.a.1 extra.a.1.b name.bytes.0 ships.0.@toString nothing ships.name ships.0.0 depth.0 \
                 depth.x name.@nothing";
    for path in paths.split(' ') {
        let found = path.parse::<PojoPath>().unwrap().read_serialized(&root);
        let found =
            shown(found.map(|found| found.map(|json| (&json as &dyn datapath::Pojo).to_string())));
        assert_eq!(found, get(&root, path), "{path}");
    }
    let error = "ships.0.nmae".parse::<PojoPath>().unwrap().read_serialized(&root).unwrap_err();
    assert_eq!(
        error.to_string(),
        datapath::pojo::get(&root, "ships.0.nmae").unwrap_err().to_string()
    );
}

#[test]
fn only_the_target_is_serialized() {
    struct Broken;
    impl Serialize for Broken {
        fn serialize<S: Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
            Err(serde::ser::Error::custom("broken"))
        }
    }
    struct Endless;
    impl Serialize for Endless {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            serializer.collect_seq(0u64..)
        }
    }
    #[derive(Serialize)]
    struct Root<'a> {
        before: Broken,
        #[serde(skip_serializing_if = "Option::is_none")]
        absent: Option<u8>,
        map: BTreeMap<&'a str, (Broken, Endless)>,
    }
    let root = Root { before: Broken, absent: None, map: [("a", (Broken, Endless))].into() };
    assert_eq!(
        ["map.a.1.5", "absent", "absent.x", "map.a.0"].map(|path| read(&root, path)),
        ["5", "none", "none", "conversion"]
    );
    let error = "map.a.0".parse::<PojoPath>().unwrap().read_serialized(&root).unwrap_err();
    assert_eq!(error.to_string(), "in the path `map.a.0`, at `0`: broken");
}

#[test]
fn variants_are_named_as_in_json() {
    let shapes = [
        Shape::Circle { radius: 1.0, is_filled: true },
        Shape::Line(1, 2),
        Shape::Label("x".into()),
        Shape::SinglePoint,
    ];
    let paths =
        ["0.circle.radius", "0.circle", "0.line", "1.line", "1.line.1", "2.text", "3", "3.text"];
    let expected = [
        "1.0",
        r#"{"radius":1.0,"isFilled":true}"#,
        "none",
        "[1,2]",
        "2",
        r#""x""#,
        r#""single_point""#,
        "none",
    ];
    assert_eq!(paths.map(|path| read(&shapes, path)), expected);
    assert_eq!(
        Value::from_serialize(&shapes).unwrap().to_string(),
        serde_json::to_string(&shapes).unwrap()
    );
}

#[test]
fn from_serialize_keeps_what_json_libraries_lose() {
    let odd = (u128::MAX, f32::NAN, 0.1f32, BTreeMap::from([((1, 2), ())]), c"a");
    let expected = format!(r#"[{},NaN,0.1,{{"[1,2]":null}},[97]]"#, u128::MAX);
    assert_eq!(Value::from_serialize(&odd).unwrap().to_string(), expected);
}

#[test]
fn the_texts_that_serde_json_passes_become_their_values() {
    use std::sync::LazyLock;

    use serde::ser::SerializeStruct;

    /// Writes what `serde_json` does under its features `raw_value` and `arbitrary_precision`.
    #[derive(datapath::Pojo)]
    struct Disguised(&'static str, &'static str);
    impl Serialize for Disguised {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct(self.0, 1)?;
            fields.serialize_field(self.0, self.1)?;
            fields.end()
        }
    }
    let raw = |text| Disguised("$serde_json::private::RawValue", text);
    let root =
        (raw(r#" {"a": [1.50, "\u00e9"]} "#), Disguised("$serde_json::private::Number", "1e999"));
    let expected = r#"[{"a":[1.50,"é"]},1e999]"#;
    assert_eq!(Value::from_serialize(&root).unwrap().to_string(), expected);
    assert_eq!(crate::support::json_of(&root), expected);
    assert_eq!(["0.a.0", "0.b", "1"].map(|path| read(&root, path)), ["1.50", "none", "1e999"]);
    static DEEP: LazyLock<String> = LazyLock::new(|| "[".repeat(2000) + &"]".repeat(2000));
    for text in ["", "[1", "1 2", "<a/>", DEEP.as_str()] {
        let (ours, parsed) = (Value::from_serialize(&raw(text)), text.parse::<Value>());
        assert_eq!(ours.unwrap_err().kind(), parsed.unwrap_err().kind(), "{text}");
    }
}
