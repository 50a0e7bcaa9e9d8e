//! Each cell of the two mode tables.

use datapath::Value;
use datapath::pojo::Mode::{self, CreateIfNull, FailIfNull, ReturnIfNull};
use datapath::pojo::{Navigator, PathContext};

use crate::support::{Harbour, get, get_in, harbour, json, json_of, remove, set, set_in, shown};

const MODES: [Mode; 3] = [ReturnIfNull, FailIfNull, CreateIfNull];

/// Each mode's answer, with a `+` if the root changed.
fn in_each_mode(call: impl Fn(&mut Harbour, Mode) -> String) -> [String; 3] {
    MODES.map(|mode| {
        let mut root = harbour();
        call(&mut root, mode) + if root == harbour() { "" } else { "+" }
    })
}

fn gets(path: &str) -> [String; 3] {
    in_each_mode(|root, mode| get_in(root, path, mode))
}

/// Also checks that a change is the one asked for.
fn sets(path: &str) -> [String; 3] {
    in_each_mode(|root, mode| {
        let old = set_in(root, path, mode, "9");
        assert!(*root == harbour() || get(root, path) == "9");
        old
    })
}

#[test]
fn null_root() {
    let expected = ["none", "segment-is-null", "segment-is-null"];
    assert_eq!(MODES.map(|mode| get_in(&mut None::<Harbour>, "name", mode)), expected);
    assert_eq!(MODES.map(|mode| set_in(&mut None::<Harbour>, "name", mode, 1)), expected);
    assert_eq!(MODES.map(|mode| set_in(&mut Value::Null, "name", mode, 1)), expected);
}

#[test]
fn get_meets_a_null_intermediate() {
    for path in ["pilot.name", "ships.1.name", "berths.8.0.name"] {
        assert_eq!(gets(path), ["none", "segment-is-null", "+"], "{path}");
    }
    assert_eq!(gets("pilot.nothing.@nothing"), ["none", "segment-is-null", "unknown-property"]);
}

#[test]
fn get_meets_a_null_last_segment() {
    assert_eq!(gets("pilot"), ["none", "none", r#"{"name":null,"deputy":null}+"#]);
    assert_eq!(gets("ships.1"), ["none", "none", r#"{"name":"","crew":[]}+"#]);
    assert_eq!(gets("berths.8"), ["none", "none", "[]+"]);
}

#[test]
fn get_meets_an_index_beyond_the_end() {
    assert_eq!(gets("ships.0.crew.2"), ["none", "index-out-of-bounds", "0+"]);
    assert_eq!(gets("ships.5.name"), ["none", "index-out-of-bounds", "+"]);
    assert_eq!(gets("signals.2"), ["none", "index-out-of-bounds", "+"]);
    assert_eq!(gets("tides.2"), ["none", "index-out-of-bounds", "creation"]);
}

#[test]
fn get_meets_an_unknown_name() {
    assert_eq!(gets("nothing"), ["unknown-property"; 3]);
    assert_eq!(gets("ships.name"), ["unknown-property"; 3]);
    assert_eq!(gets("name.@nothing"), ["unknown-function"; 3]);
    assert_eq!(gets("depth.0"), ["access"; 3]);
    assert_eq!(gets("ships.0.name.bytes.0"), ["84"; 3]);
}

#[test]
fn set_meets_null_in_the_parent_path() {
    for path in ["pilot.deputy.name", "ships.1.name", "berths.8.0.name", "extra.a.1.b.c"] {
        assert_eq!(sets(path)[..2], ["none", "segment-is-null"], "{path}");
        assert!(sets(path)[2].ends_with('+'), "{path}");
    }
}

#[test]
fn set_meets_an_index_beyond_the_end_in_the_parent_path() {
    assert_eq!(sets("ships.4.crew.0"), ["none", "index-out-of-bounds", "none+"]);
}

#[test]
fn set_inserts_and_grows_at_the_last_segment() {
    assert_eq!(sets("extra.new"), ["none+"; 3]);
    assert_eq!(sets("ships.0.crew.4"), ["none+"; 3]);
    assert_eq!(sets("ships.0.crew.1"), ["2+"; 3]);
    assert_eq!(sets("depth"), ["12+"; 3]);
}

#[test]
fn a_shared_root_is_never_created_in() {
    let (navigator, context, root) = (Navigator::new(), PathContext::new(), harbour());
    assert_eq!(shown(navigator.get(&root, "depth", CreateIfNull, &context)), "12");
    assert_eq!(shown(navigator.get(&root, "pilot", CreateIfNull, &context)), "access");
}

#[test]
fn growth_pads_and_is_limited() {
    let (mut optional, mut plain) = (vec![Some(1)], vec![1]);
    assert_eq!(set(&mut optional, "3", 4) + &set(&mut plain, "3", 4), "nonenone");
    assert_eq!((optional, &plain), (vec![Some(1), None, None, Some(4)], &vec![1, 0, 0, 4]));
    assert_eq!(set(&mut plain, "132", 1), "growth-limit");
    assert_eq!((set(&mut plain, "131", 1), plain.len()), ("none".into(), 132));
    assert_eq!(set(&mut json("{}"), "a.2000000000", 1), "growth-limit");
    assert_eq!(get_in(&mut harbour(), "ships.2000000000.name", CreateIfNull), "growth-limit");

    let (strict, context) = (Navigator::new().growth_limit(1), PathContext::new());
    assert_eq!(shown(strict.set(&mut plain, "133", FailIfNull, &context, 1)), "growth-limit");
    assert_eq!(shown(strict.set(&mut plain, "132", FailIfNull, &context, 1)), "none");
}

#[test]
fn in_json_the_next_segment_decides_what_is_created() {
    let (mut ours, mut theirs) = (json("{}"), serde_json::json!({}));
    set(&mut ours, r#"a.1.b."0""#, true);
    set(&mut theirs, r#"a.1.b."0""#, true);
    assert_eq!([ours.to_string(), theirs.to_string()], [r#"{"a":[null,{"b":{"0":true}}]}"#; 2]);
    let mut any: Vec<Box<dyn datapath::Pojo>> = vec![Box::new(())];
    assert_eq!(set(&mut any, "0.a", 1), "creation");
}

#[test]
fn a_failure_deep_in_created_values_leaves_nothing_behind() {
    assert_eq!(set(&mut harbour(), "berths.9.3.crew.2", "many"), "conversion");
    assert_eq!(set(&mut harbour(), "pilot.deputy.deputy.age", 1), "unknown-property");
    assert_eq!(set(&mut harbour(), "extra.p.q.0.500", 1), "growth-limit");
    assert_eq!(set(&mut harbour(), "name.bytes.0", 1), "access");
    assert_eq!(set(&mut harbour(), &format!("extra{}", ".a".repeat(100_000)), 1), "limit-exceeded");
    assert_eq!(set(&mut harbour(), &format!("extra{}", ".n".repeat(255)), 1), "none");
}

#[test]
fn storing_null_keeps_the_slot_and_removing_does_not() {
    let mut root = harbour();
    assert_eq!(set(&mut root, "extra.a.0", ()), "1");
    assert_eq!(set(&mut root, "depth", ()), "conversion");
    assert_eq!(json_of(&root.extra), r#"{"a":[null,{"b":null}],"x.y":"dot"}"#);
    assert_eq!(remove(&mut root, "extra.a.0"), "none");
    assert_eq!(remove(&mut root, r#"extra."x.y""#), "dot");
    assert_eq!(json_of(&root.extra), r#"{"a":[{"b":null}]}"#);

    set(&mut root, "pilot.name", "Ada");
    assert_eq!(
        (remove(&mut root, "pilot.name"), get(&root, "pilot.name")),
        ("Ada".into(), "none".into())
    );
    assert_eq!(remove(&mut root, "signals.0") + &remove(&mut root, "berths.7.0.crew.0"), "bell1");
    let before = root.clone();
    let misses =
        ["berths.8", "berths.8.0", "ships.9", "pilot.deputy.name", "depth", "tides.0", "nothing"];
    let expected = ["none", "none", "none", "none", "access", "access", "unknown-property"];
    assert_eq!(misses.map(|path| remove(&mut root, path)), expected);
    assert_eq!(root, before);
}
