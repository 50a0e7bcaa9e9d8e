use std::collections::{BTreeMap, HashMap, VecDeque};
use std::net::SocketAddr;
use std::num::NonZero;
use std::path::PathBuf;
use std::time::Duration;

use datapath::{Pojo, Value};

use crate::support::{Ship, get, harbour, json, json_of, set, ship};

fn to<T: Pojo>(source: impl Pojo) -> String {
    (&source as &dyn Pojo)
        .convert::<T>()
        .map_or_else(|error| error.kind().to_string(), |value| json_of(&value))
}

#[test]
fn text_becomes_scalars_and_back() {
    assert_eq!([to::<u8>("007"), to::<u8>(" +7 "), to::<u8>("7.0"), to::<i8>("0.7e1")], ["7"; 4]);
    assert_eq!(
        [to::<u8>("256"), to::<u8>("-1"), to::<u8>("7.5"), to::<u8>(""), to::<u8>(true)],
        ["conversion"; 5]
    );
    assert_eq!(
        [to::<bool>("TRUE"), to::<bool>("off"), to::<bool>("ture")],
        ["true", "false", "conversion"]
    );
    assert_eq!(
        [to::<f32>("0.1"), to::<f32>("1e39"), to::<f64>("-inf")],
        ["0.1", "conversion", "-Infinity"]
    );
    assert_eq!(
        [to::<String>(1.5), to::<String>(false), to::<String>(json("1.50"))],
        [r#""1.5""#, r#""false""#, r#""1.50""#]
    );
    assert_eq!(
        [to::<String>(vec![1]), to::<char>("ab"), to::<NonZero<u8>>(0), to::<Duration>(-1)],
        ["conversion"; 4]
    );
    assert_eq!(
        to::<SocketAddr>("[::1]:80") + &to::<PathBuf>("a/b") + &to::<Duration>("1.5"),
        r#""[::1]:80""a/b"1.5"#
    );
    assert_eq!(to::<u128>(u128::MAX.to_string()), u128::MAX.to_string());
}

#[test]
fn numbers_convert_only_when_exact() {
    assert_eq!(
        [to::<u8>(3.0), to::<f32>(0.5), to::<f32>(1 << 24), to::<f64>(json("0.1"))],
        ["3", "0.5", "16777216.0", "0.1"]
    );
    assert_eq!(to::<u64>(2f64.powi(63)), "9223372036854775808");
    assert_eq!([to::<f64>(1u64 << 63), to::<f64>(json("1e30"))], ["9.223372036854776e18", "1e30"]);
    let inexact = [
        to::<u8>(3.5),
        to::<f32>(0.1),
        to::<f32>((1 << 24) + 1),
        to::<f64>(u64::MAX),
        to::<i64>(f64::NAN),
    ];
    assert_eq!(inexact, ["conversion"; 5]);
    let beyond = [
        to::<u128>(2f64.powi(128)),
        to::<i8>(-129),
        to::<f64>(json("9007199254740993")),
        to::<f64>(json("1e999")),
    ];
    assert_eq!(beyond, ["conversion"; 4]);
}

#[test]
fn sequences_convert_entry_by_entry_and_from_text() {
    assert_eq!(to::<VecDeque<String>>([1, 2]) + &to::<[u8; 2]>(("1", 2.0)), r#"["1","2"][1,2]"#);
    assert_eq!(to::<Vec<Vec<String>>>("<{[1,2]}>,3"), r#"[["1","2"],["3"]]"#);
    assert_eq!(to::<Vec<Vec<Vec<u8>>>>("<{[<{[1,2]}>,3]}> , 4"), "[[[1,2],[3]],[[4]]]");
    assert_eq!(
        to::<Vec<String>>(" a , ,<{[ b,é ]}>,") + &to::<Vec<u8>>(" "),
        r#"["a",""," b,é ",""][]"#
    );
    assert_eq!(
        [to::<Vec<u8>>("<{[1"), to::<Vec<u8>>("<{[1]}>2"), to::<[u8; 2]>("1"), to::<Vec<u8>>(1)],
        ["conversion"; 4]
    );
}

#[test]
fn objects_become_maps_and_structs() {
    assert_eq!(to::<BTreeMap<u8, f32>>(json(r#"{"2": "1", "1": 2}"#)), r#"{"1":2.0,"2":1.0}"#);
    assert_eq!(to::<Ship>(json(r#"{"crew": "4"}"#)), r#"{"name":"","crew":[4]}"#);
    assert_eq!(to::<BTreeMap<String, Value>>(ship("Auk")), r#"{"crew":[1,2],"name":"Auk"}"#);
    let message =
        |source: &str| (&json(source) as &dyn Pojo).convert::<Vec<Ship>>().unwrap_err().to_string();
    assert!(
        message(r#"[{"crew": [1, 300]}]"#).ends_with("from 0 to 255, in `1`, in `crew`, in `0`")
    );
    assert!(message(r#"[{"nmae": "x"}]"#).ends_with("did you mean `name`?"));
}

#[test]
fn keys_are_converted_for_reading_and_writing() {
    let mut map = HashMap::<i64, u16>::new();
    assert_eq!(
        set(&mut map, "007", "80") + &set(&mut map, "-3", 443) + &get(&map, "7") + &get(&map, "-3"),
        "nonenone80443"
    );
    assert_eq!([get(&map, "x"), set(&mut map, "x", 1)], ["conversion"; 2]);
    assert_eq!(get(&harbour(), "berths.70000"), "conversion");
}

#[test]
fn a_value_of_the_right_type_is_moved_in_whole() {
    #[derive(Pojo)]
    struct Unique {
        #[pojo(skip)]
        secret: u8,
    }
    let mut slots: (Option<Box<Unique>>, Box<dyn Pojo>) = (None, Box::new(()));
    set(&mut slots, "0", Unique { secret: 7 });
    set(&mut slots, "1", Unique { secret: 8 });
    let old = datapath::pojo::remove(&mut slots, "1").unwrap().unwrap();
    set(&mut slots, "0", old);
    assert_eq!(slots.0.unwrap().secret, 8);
}

#[test]
fn deep_values_are_refused_without_overflowing_the_stack() {
    #[derive(Pojo)]
    struct Nest(Vec<Nest>);
    assert_eq!(to::<Nest>("x"), "limit-exceeded");
    let deep = json(&format!("{}null{}", r#"{"deputy":"#.repeat(300), "}".repeat(300)));
    assert_eq!(to::<crate::support::Pilot>(deep), "limit-exceeded");
}
