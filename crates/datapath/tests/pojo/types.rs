use std::collections::BTreeMap;

use datapath::pojo::{Function, Navigator, PathContext, Pojo, Type};

use crate::derive::Shape;
use crate::support::{Harbour, Ship, shown};

fn declared<T: Pojo>(path: &str) -> [String; 2] {
    let count = Function::builder::<Vec<Ship>, usize>().get(|fleet, _| Ok(Some(fleet.len())));
    let navigator = Navigator::new().function("count", count);
    [false, true]
        .map(|fails| shown(navigator.get_type(Type::of::<T>(), path, fails, &PathContext::new())))
}

#[test]
fn types_follow_properties_containers_and_functions() {
    for (path, expected) in [
        ("berths.7.0.crew.3", "u8"),
        ("berths.7.@count", "usize"),
        ("pilot.deputy.deputy.name", "Option<String>"),
        ("name.bytes", "Vec<u8>"),
        ("extra", "Value"),
        ("extra.@toString", "String"),
        ("signals.0.class.name", "&str"),
    ] {
        assert_eq!(declared::<Harbour>(path), [expected; 2]);
    }
    assert_eq!(declared::<BTreeMap<String, (u8, [f32; 2])>>("a.1.0"), ["f32"; 2]);
    assert_eq!(declared::<Shape>("circle.radius"), ["f64"; 2]);
}

#[test]
fn an_unsafe_path_is_none_or_an_error() {
    for path in ["extra.a", "nothing", "ships.name", "depth.0", "name.@count"] {
        assert_eq!(declared::<Harbour>(path), ["none", "unsafe"], "{path}");
    }
    assert_eq!(declared::<Shape>("radius"), ["none", "unsafe"]);
    assert_eq!(declared::<Harbour>("name.@nothing"), ["unknown-function"; 2]);
    assert_eq!(declared::<Harbour>("name."), ["illegal-path"; 2]);
}

#[test]
fn a_type_lists_its_properties() {
    let properties: Vec<_> = Type::of::<Option<Ship>>().properties().collect();
    assert_eq!(properties, [("name", Type::of::<String>()), ("crew", Type::of::<Vec<u8>>())]);
    assert!(Type::of::<Option<datapath::Value>>().is_any() && !Type::of::<Ship>().is_any());
}
