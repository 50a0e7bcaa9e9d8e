use datapath::{Context, ErrorKind, MutableContext};

fn context(text: &str) -> Context {
    text.parse().unwrap()
}

#[test]
fn kinds_and_texts() {
    for (text, kinds, representation) in [
        ("'a b'", [true, false, false], "a b"),
        ("1.50", [true, false, false], "1.50"),
        ("{a: [x]}", [false, true, false], r#"{"a":["x"]}"#),
        ("[1]", [false, false, true], "[1]"),
        ("null", [false; 3], "null"),
    ] {
        let context = context(text);
        assert_eq!([context.is_primitive(), context.is_recursible(), context.is_array()], kinds);
        assert_eq!(context.string_representation(), representation);
    }
    assert_eq!(context("'a b'").to_string(), "\"a b\"");
}

#[test]
fn objects() {
    let object = context("{'a.b': {z: 1, y: 2}}");
    let path = object.start_search_path().unwrap();
    let result =
        object.find_element(&datapath::Query::new(path, Default::default()).unwrap()).unwrap();
    assert_eq!(result.to_string(), object.to_string());

    let inner = object.member_value("a.b").unwrap().unwrap();
    assert_eq!(inner.top_level_element_names(), Some(vec!["z", "y"]));
    assert_eq!(inner.entry_set().unwrap()[1].1.to_string(), "2");
    assert!(inner.start_search_path().is_none() && !object.contains_element("a").unwrap());
    assert!(object.member_value("a").unwrap().is_none());
}

#[test]
fn arrays() {
    let array = context("[1.0, x, {k: 1}]");
    assert_eq!(array.as_array().unwrap().len(), 3);
    assert!(
        array.entry_from_array(1).unwrap().unwrap().is_primitive()
            && array.entry_from_array(3).unwrap().is_none()
    );
    assert_eq!(
        ["1.0", "1", "x", r#"{"k":1}"#].map(|text| array.array_contains(text).unwrap()),
        [true, false, true, true]
    );
    assert!(array.top_level_element_names().is_none());
}

#[test]
fn the_wrong_kind_is_an_error() {
    let mut scalar = context("1");
    let errors = [
        scalar.contains_element("a").err(),
        scalar.member_value("a").err(),
        scalar.entry_set().err(),
        scalar.as_array().err(),
        scalar.entry_from_array(0).err(),
        scalar.array_contains("1").err(),
        scalar.add_member("a", 1).err(),
        scalar.add_entry_to_array(1).err(),
    ];
    assert_eq!(
        errors.map(|error| error.map(|error| error.kind())),
        [Some(ErrorKind::WrongKind); 8]
    );
}

#[test]
fn changes_leave_earlier_results_alone() {
    let mut object: MutableContext = context("{a: 1, b: 2}");
    let earlier = object.find_element(&"a".parse().unwrap()).unwrap();
    let mut list = context("[]");
    list.add_entry_to_array(context("{k: v}")).unwrap();
    object.add_member("a", list).unwrap();
    object.add_member("c", true).unwrap();
    assert_eq!(object.to_string(), r#"{"a":[{"k":"v"}],"b":2,"c":true}"#);
    assert_eq!(earlier.to_string(), r#"{"a":1}"#);
}

#[test]
fn the_factory_takes_exactly_one_value() {
    for text in ["", " \n", "{a: 1} {b: 2}", "{a: 1", "[1] x", "<a>"] {
        assert_eq!(text.parse::<Context>().unwrap_err().kind(), ErrorKind::BadDocument, "{text}");
    }
}
