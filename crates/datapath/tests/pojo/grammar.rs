use datapath::pojo::{self, Edit, Function, Functions, Navigator, PathContext, Type};
use datapath::{ErrorKind, PojoPath};

use crate::support::{get, harbour, json};

#[test]
fn accessors_describe_the_last_segment() {
    for (text, parent, segment, index, function) in [
        ("a.b.c", Some("a.b"), "c", None, None),
        ("a.3", Some("a"), "3", Some(3), None),
        ("@f", None, "@f", None, Some("f")),
        ("a.007", Some("a"), "007", Some(7), None),
        ("_id.2147483647", Some("_id"), "2147483647", Some(2_147_483_647), None),
        (r#""x.y"."@\u00e9""#, Some(r#""x.y""#), "@é", None, None),
        (r#"a."3""#, Some("a"), "3", None, None),
        ("a.-1", Some("a"), "-1", None, None),
    ] {
        let path: PojoPath = text.parse().unwrap();
        assert_eq!(path.parent(), parent.map(|parent| parent.parse().unwrap()));
        assert_eq!(
            (path.as_str(), path.segment(), path.index(), path.function()),
            (text, segment, index, function)
        );
    }
    assert_eq!((PojoPath::SEPARATOR, PojoPath::FUNCTION_PREFIX), ('.', '@'));
}

#[test]
fn the_whole_path_is_checked_before_any_of_it_is_followed() {
    let illegal = [
        "",
        ".",
        ".a",
        "a.",
        "a..b",
        "@",
        "1a",
        "2147483648",
        "99999999999999999999999",
        "\"a",
        "\"a\"b",
        r#""\x""#,
    ];
    for path in illegal {
        assert_eq!(path.parse::<PojoPath>().unwrap_err().kind(), ErrorKind::IllegalPath, "{path}");
        for parent in ["pilot", "name", "nothing"] {
            assert_eq!(get(&harbour(), &format!("{parent}.{path}")), "illegal-path");
        }
    }
}

#[test]
fn every_key_is_reachable() {
    let map =
        json(r#"{"x.y": 1, "": 2, "@f": 3, "007": 4, "7": 5, "1a": 6, "class": 7, "a\"b": 8}"#);
    let paths = [r#""x.y""#, r#""""#, r#""@f""#, "007", "7", r#""1a""#, "class", "a\"b"];
    assert_eq!(paths.map(|path| get(&map, path)).concat(), "12345678");
}

#[test]
fn errors_name_the_path_the_segment_and_near_properties() {
    let error = pojo::get(&harbour(), "ships.0.nmae.bytes").unwrap_err();
    assert_eq!((error.path(), error.segment()), (Some("ships.0.nmae.bytes"), Some("nmae")));
    assert_eq!(
        error.to_string(),
        "in the path `ships.0.nmae.bytes`, at `nmae`: `Ship` has no property `nmae` (it has `name`, `crew`); did you mean `name`?"
    );
    let error = pojo::get(&harbour(), "a.1\u{1b}.c").unwrap_err();
    assert!(
        error
            .to_string()
            .starts_with(r"in the path `a.1\u{1b}.c`, at `1\u{1b}`: an index is all digits")
    );
}

#[test]
fn shared_types_cross_threads() {
    fn shareable<T: Send + Sync + Clone + std::fmt::Debug>() {}
    fn sendable<T: Send>() {}
    shareable::<(Navigator, PojoPath, Function, Functions, Type, Edit)>();
    sendable::<PathContext<'_>>();
}
