use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet, VecDeque};
use std::error::Error;
use std::rc::Rc;
use std::sync::Arc;
use std::{fmt, io};

use datapath::pojo::Mode::{CreateIfNull, FailIfNull};
use datapath::pojo::{self, ErrorChain, Navigator, PathContext, Pojo};

use crate::support::{get, get_in, harbour, json_of, remove, set, set_in, ship, shown};

#[test]
fn one_segment_reads_a_map_a_list_an_array_and_a_struct() {
    assert_eq!(get(&HashMap::from([("a".to_owned(), 1)]), "a"), "1");
    assert_eq!(
        get(&vec!["x", "y"], "1") + &get(&[3, 4], "0") + &get(&ship("Auk"), "name"),
        "y3Auk"
    );
    assert_eq!(get(&HashMap::<String, u8>::new(), "a"), "none");
    assert_eq!([get(&Vec::<u8>::new(), "0"), get(&[0u8; 0], "0")], ["none"; 2]);
}

#[test]
fn one_path_crosses_a_map_an_array_and_structs() {
    let root = BTreeMap::from([("north", [harbour()])].map(|(key, value)| (key.to_owned(), value)));
    assert_eq!(get(&root, "north.0.berths.7.0.name"), "Auk");
    assert_eq!(pojo::get_as(&root, "north.0.depth.@toString").unwrap(), Some("12".to_owned()));
    let name = pojo::get(&root, "north.0.name").unwrap().unwrap().as_borrowed().unwrap();
    assert!(std::ptr::eq(name.downcast_ref().unwrap(), &root["north"][0].name));
}

#[test]
fn creating_builds_a_map_a_list_and_an_inner_array_at_once() {
    #[derive(Pojo)]
    struct Root {
        map: Option<BTreeMap<String, Vec<Vec<String>>>>,
    }
    let mut root = Root { map: None };
    assert_eq!(get_in(&mut root, "map.key.1.2", CreateIfNull), "");
    assert_eq!(json_of(&root), r#"{"map":{"key":[[],["","",""]]}}"#);
}

#[test]
fn a_set_is_read_appended_to_and_replaced_by_index() {
    let mut signals = BTreeSet::from([10, 20]);
    assert_eq!(
        get(&signals, "1") + &set(&mut signals, "2", "30") + &set(&mut signals, "0", 15),
        "20none10"
    );
    assert_eq!(signals, [15, 20, 30].into());
    assert_eq!(set(&mut signals, "0", "x"), "conversion");

    let mut hashed = HashSet::from([1, 2, 3, 4]);
    let second = get(&hashed, "1");
    assert_eq!(set(&mut hashed, "1", 9), second);
    assert!(hashed.len() == 4 && hashed.contains(&9) && !hashed.contains(&second.parse().unwrap()));

    let mut ordered = indexmap::IndexSet::from([(3, 3), (1, 1), (2, 2)]);
    assert_eq!(set(&mut ordered, "1", (7, 7)) + &set(&mut ordered, "1.0", 8), "[1,1]access");
    assert_eq!(json_of(&ordered), "[[3,3],[7,7],[2,2]]");
}

#[test]
fn a_set_just_past_the_end_grows_and_returns_nothing() {
    let (mut list, mut queue, mut small) =
        (vec![1], VecDeque::from([1]), smallvec::SmallVec::from([1]));
    for sequence in [&mut list as &mut dyn Pojo, &mut queue, &mut small] {
        assert_eq!(set_in(sequence, "1", FailIfNull, 2) + &json_of(sequence), "none[1,2]");
        assert_eq!(remove(sequence, "0") + &json_of(sequence), "1[2]");
    }
}

#[test]
fn a_reused_context_never_serves_an_old_value_or_another_roots() {
    let (navigator, context) = (Navigator::new(), PathContext::new());
    let (mut one, other) = (vec![vec![1]], vec![vec![2]]);
    let read = |root: &dyn Pojo| shown(navigator.get(root, "0.0", FailIfNull, &context));
    assert_eq!(read(&one) + &read(&other), "12");
    let old = navigator.set(&mut one, "0.0", FailIfNull, &context, 3).unwrap().unwrap();
    assert_eq!(old.downcast::<i32>().unwrap(), 1);
    assert_eq!(read(&one) + &read(&other), "32");
    one.insert(0, vec![4]);
    assert_eq!(read(&one), "4");
}

#[test]
fn what_has_a_fixed_length_or_is_shared_refuses() {
    assert_eq!([set(&mut [1], "1", 2), set(&mut (1, "a"), "2", 2)], ["creation"; 2]);
    assert_eq!(set(&mut harbour(), "name.@toString", "x"), "unsupported");
    let mut shared = (Rc::new(ship("Auk")), Arc::new(vec![1]));
    assert_eq!(get(&shared, "0.name") + &get_in(&mut shared, "1.0", CreateIfNull), "Auk1");
    assert_eq!(
        [set(&mut shared, "0.name", "x"), get_in(&mut shared, "1.1", CreateIfNull)],
        ["access"; 2]
    );
    assert_eq!(set(&mut shared, "1", "5,6") + &get(&shared, "1"), "[1][5,6]");
}

#[derive(Debug)]
struct Failure(&'static str, Option<Box<dyn Error + Send + Sync>>);

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl Error for Failure {
    fn source(&self) -> Option<&(dyn Error + 'static)> {
        Some(&**self.1.as_ref()?)
    }
}

#[test]
fn the_classic_examples_work() {
    let error =
        Failure("top", Some(Failure("middle", Some(io::Error::other("Deep").into())).into()));
    assert_eq!(get(&ErrorChain::new(&error), "cause.cause.message.bytes.0"), "68");
    let boxed: Box<dyn Error> = Box::new(error);
    assert_eq!(
        get(&boxed, "cause.cause.message.bytes.0") + &get(&boxed, "cause.cause.cause.message"),
        "68none"
    );
    assert_eq!(get(&"é", "bytes") + &get(&7u8, "class.name"), "[195,169]u8");
    assert_eq!(get(&harbour(), "ships.class.simpleName"), "Vec<Option<Ship>>");
    assert_eq!(get(&harbour(), "class.name"), "pojo::support::Harbour");
}

#[test]
fn the_map_view_looks_paths_up() {
    let (navigator, context, root) = (Navigator::new(), PathContext::new(), harbour());
    let map = navigator.as_map(&root, &context);
    assert_eq!(shown(map.get("ships.0.name")) + &shown(map.get("nothing")), "Ternunknown-property");
    let paths = ["depth", "pilot", "pilot.name", "ships.9"];
    assert_eq!(paths.map(|path| map.contains_key(path).unwrap()), [true, false, false, false]);
}

#[test]
fn the_recognizer_is_told_each_value_reached_once() {
    let mut seen = Vec::new();
    let context = PathContext::new()
        .recognizer(|path, value| seen.push(format!("{path}:{}", value.type_of())));
    let (navigator, mut root) = (Navigator::new(), harbour());
    navigator.get(&root, "ships.0.name", FailIfNull, &context).unwrap();
    navigator.get(&root, "ships.1", FailIfNull, &context).unwrap();
    navigator.set(&mut root, "pilot.deputy.name", CreateIfNull, &context, "Ada").unwrap();
    navigator.get_or_create(&mut root, "pilot.name.bytes", &context).unwrap();
    drop(context);
    assert_eq!(
        seen.join(" "),
        "ships:Vec<Option<Ship>> ships.0:Ship ships.0.name:String ships:Vec<Option<Ship>> \
         pilot:Pilot pilot.deputy:Pilot pilot:Pilot pilot.name:String pilot.name.bytes:Vec<u8>"
    );
}
