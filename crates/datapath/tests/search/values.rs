use std::collections::BTreeMap;

use datapath::{Document, ErrorKind, Number, Query, Value};
use serde::{Deserialize, Serialize};
use serde_json::Value as Json;

#[derive(Debug, PartialEq, Deserialize)]
enum Shape {
    Dot,
    Line(u8),
    Box { w: f32 },
}

#[derive(Debug, PartialEq, Deserialize)]
struct Part {
    id: u128,
    note: Option<String>,
    shapes: Vec<Shape>,
    stock: BTreeMap<u16, (bool, char)>,
}

#[test]
fn matches_become_the_callers_types() {
    let json = r#"[{"id":0,"id":18446744073709551616,"note":null,"x":[],"shapes":["Dot",{"Line":2},{"Box":{"w":1}}],"stock":{"7":[true,"\u00e9"]}},
        {"id":1,"shapes":[{"Line":300}],"stock":{}}]"#;
    let shapes = vec![Shape::Dot, Shape::Line(2), Shape::Box { w: 1.0 }];
    let expected =
        Part { id: 1 << 64, note: None, shapes, stock: BTreeMap::from([(7, (true, 'é'))]) };
    for query in [".", ".||||id,shapes,stock"] {
        let query: Query = query.parse().unwrap();
        let parts: Vec<_> = query.stream(Document::from_text(json)).typed::<Part>().collect();
        assert_eq!(parts[0].as_ref().unwrap(), &expected);
        let message = "line 2, column 9: invalid value: integer `300`, expected u8, in `Line`, in entry 0, in `shapes`";
        assert_eq!(parts[1].as_ref().unwrap_err().to_string(), message);
    }
}

#[test]
fn any_serde_format_can_be_searched() {
    let value: Value = serde_json::from_str(r#"{"z":[1,-2,0.5],"a":null}"#).unwrap();
    assert_eq!(serde_json::to_string(&value).unwrap(), r#"{"z":[1,-2,0.5],"a":null}"#);
    let query: Query = "z||z<0.7".parse().unwrap();
    assert_eq!(serde_json::to_string(&query.search(&value).unwrap()).unwrap(), r#"{"z":[-2,0.5]}"#);
    let peer = serde_json::Value::try_from(value.clone()).unwrap();
    assert_eq!(query.search(&peer).unwrap(), query.search(&value).unwrap());
    assert_eq!(Value::from(peer), value);
}

#[test]
fn numbers_convert_only_when_exact() {
    let number = |text: &str| text.parse::<Number>().unwrap();
    assert_eq!(
        ["1e3", "7.0", "-0", "1.5", "1e19", "1e999999999999", "120e-1"]
            .map(|text| number(text).as_i64()),
        [Some(1000), Some(7), Some(0), None, None, None, Some(12)]
    );
    assert_eq!((number("-1").as_u64(), number("1e999").as_f64()), (None, None));
    assert_eq!(number(&i128::MIN.to_string()).as_i128(), Some(i128::MIN));
    assert!(serde_json::to_string(&number("1e999")).is_err() && "01".parse::<Number>().is_err());
    assert_eq!(Value::from([0.1f32, 1e30, f32::NAN]).to_string(), "[0.1,1e30,NaN]");
}

#[test]
fn the_deepest_value_can_be_cloned_compared_and_dropped() {
    let nested = |depth| format!("{}1{}", "{\"a\":".repeat(depth), "}".repeat(depth));
    let value: Value = nested(Value::MAX_DEPTH).parse().unwrap();
    assert!(value.clone() == value);
    assert_eq!(value.to_typed::<Value>().unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(
        nested(Value::MAX_DEPTH + 1).parse::<Value>().unwrap_err().kind(),
        ErrorKind::LimitExceeded
    );
}

#[derive(Serialize, Deserialize)]
#[cfg_attr(feature = "derive", derive(datapath::Pojo))]
struct Readings {
    wide: Vec<f64>,
    narrow: Vec<f32>,
}

#[derive(Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    rest: T,
}

/// Every bit pattern is as likely as another in half of them, and the rest are everyday sizes.
fn random_readings(count: usize) -> Readings {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut rng = fastrand::Rng::with_seed(seed);
    let edges = [
        (96.36279947347471, 7.038531e-26),
        (-0.0, -0.0),
        (f64::MAX, f32::MAX),
        (f64::MIN_POSITIVE, f32::MIN_POSITIVE),
        (5e-324, 1e-45),
        (1e23, 1e20),
    ];
    let random = std::iter::repeat_with(|| match rng.bool() {
        true => (f64::from_bits(rng.u64(..)), f32::from_bits(rng.u32(..))),
        false => (rng.f64() * 100.0, rng.f32() * 100.0),
    });
    let finite = random.filter(|(wide, narrow)| wide.is_finite() && narrow.is_finite());
    let (wide, narrow) = edges.into_iter().chain(finite).take(count).unzip();
    Readings { wide, narrow }
}

#[test]
fn floats_pass_unchanged_through_every_conversion() {
    let readings = random_readings(100_000);
    let all = |readings: &Readings| -> Vec<f64> {
        readings.wide.iter().copied().chain(readings.narrow.iter().map(|&f| f.into())).collect()
    };
    let sent = all(&readings);
    let check = |route: &str, found: Readings| {
        let found = all(&found);
        assert_eq!(found.len(), sent.len(), "{route}");
        for (found, sent) in found.iter().zip(&sent) {
            assert!(found.to_bits() == sent.to_bits(), "{route}: {sent:?} became {found:?}");
        }
    };
    let check_ours = |route, value: &Value| check(route, value.to_typed().unwrap());
    let check_peer = |route, json: Json| check(route, serde_json::from_value(json).unwrap());
    let ours = Value::from_serialize(&readings).unwrap();
    let peer = serde_json::to_value(&readings).unwrap();

    check_ours("from_serialize", &ours);
    check_ours("our text", &ours.to_string().parse().unwrap());
    check_ours("serde_json's text", &peer.to_string().parse().unwrap());
    check_ours("From", &peer.clone().into());
    check_ours("Deserialize", &serde_json::from_value(peer.clone()).unwrap());
    check_ours("from_serialize of serde_json's", &Value::from_serialize(&peer).unwrap());
    check_peer("TryFrom", ours.clone().try_into().unwrap());
    check_peer("Serialize", serde_json::to_value(&ours).unwrap());
    check_peer("to_typed", ours.to_typed().unwrap());
    check("flatten", ours.to_typed::<Flattened<_>>().unwrap().rest);
    let (query, text) = (".".parse::<Query>().unwrap(), ours.to_string());
    check("stream", query.stream(Document::from_text(&text)).typed().next().unwrap().unwrap());

    #[cfg(feature = "derive")]
    {
        let sources: [&dyn datapath::Pojo; 3] = [&readings, &ours, &peer];
        for source in sources {
            check("convert", source.convert().unwrap());
            check_ours("to_value", &source.to_value().unwrap());
            check_peer("convert to serde_json's", source.convert().unwrap());
        }
    }
}

#[test]
fn a_number_beyond_an_f32_is_refused() {
    let error = "[1e39]".parse::<Value>().unwrap().to_typed::<Vec<f32>>().unwrap_err();
    assert_eq!(error.to_string(), "`1e39` is too large for an f32, in entry 0");
    assert_eq!(Value::from(f32::NEG_INFINITY).to_typed::<f32>().unwrap(), f32::NEG_INFINITY);
}

#[test]
fn wide_integers_fill_what_serde_json_fills() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Small { n: i64 },
        Large { n: f64 },
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "t")]
    enum Internal {
        A { n: f64 },
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "t", content = "n")]
    enum Adjacent {
        A(f64),
    }

    for n in ["18446744073709551616", "-9223372036854775809", &u128::MAX.to_string()] {
        let value: Value = format!(r#"{{"n":{n},"t":"A"}}"#).parse().unwrap();
        let n: f64 = n.parse().unwrap();
        assert_eq!(value.to_typed::<Untagged>().unwrap(), Untagged::Large { n });
        assert_eq!(value.to_typed::<Internal>().unwrap(), Internal::A { n });
        assert_eq!(value.to_typed::<Adjacent>().unwrap(), Adjacent::A(n));
        let peer = Json::try_from(value.clone()).unwrap();
        assert_eq!(peer["n"].as_f64(), Some(n));
        assert_eq!(value.to_typed::<Json>().unwrap(), peer);
        assert_eq!(value.to_typed::<Flattened<Json>>().unwrap().rest["n"].as_f64(), Some(n));
        assert_eq!(value.to_typed::<Value>().unwrap(), value);
    }
    assert_eq!(Value::from(i128::MIN).to_typed::<i128>().unwrap(), i128::MIN);
}

#[test]
fn names_that_are_the_same_integer_key_are_refused() {
    let read = |json: &str| {
        let whole = json.parse::<Value>().unwrap().to_typed::<BTreeMap<i64, u8>>();
        let query: Query = ".".parse().unwrap();
        let streamed = query.stream(Document::from_text(json)).typed().next().unwrap();
        assert_eq!(streamed.as_ref().ok(), whole.as_ref().ok());
        whole.map_err(|error| error.to_string())
    };
    for (first, second) in
        [("1", "01"), ("+1", "1"), ("01", "001"), ("0", "-0"), ("123456789", "+123456789")]
    {
        let message = format!("the names `{first}` and `{second}` are the same key");
        assert_eq!(read(&format!(r#"{{"{first}":1,"7":2,"{second}":3}}"#)), Err(message));
    }
    assert_eq!(read(r#"{"01":1,"02":2,"01":3}"#), Ok(BTreeMap::from([(1, 3), (2, 2)])));
}

#[test]
fn a_raw_value_comes_from_a_match_and_from_a_value() {
    #[derive(serde::Deserialize)]
    struct Event {
        body: Box<serde_json::value::RawValue>,
    }
    let (text, body) = (r#"{"body": {"n": 1.50, "s": ["a\n"]}}"#, r#"{"n":1.50,"s":["a\n"]}"#);
    let root: datapath::JsonPath = "$".parse().unwrap();
    let first =
        |text| root.stream(datapath::Document::from_text(text)).typed::<Event>().next().unwrap();
    assert_eq!(first(text).unwrap().body.get(), body);
    assert_eq!(text.parse::<Value>().unwrap().to_typed::<Event>().unwrap().body.get(), body);

    let error = first(r#"{"body": [NaN]}"#).err().unwrap();
    assert!(error.message().ends_with("which this value is not, in `body`"), "{error}");
}

#[test]
fn numbers_of_serde_json_compare_exactly() {
    let numbers = ["-2", "-0.5", "0", "0.1", "1", "1.0", "9007199254740992", "9007199254740993"];
    let rank = |at: usize| if at == 5 { 4 } else { at };
    for (a, b) in (0..8).flat_map(|a| (0..8).map(move |b| (a, b))) {
        let (order, a, b) = (rank(a).cmp(&rank(b)), numbers[a], numbers[b]);
        let value: serde_json::Value = format!(r#"[{{"a":{a},"b":{b}}}]"#).parse().unwrap();
        for (sign, expected) in [("<", order.is_lt()), (">=", order.is_ge()), ("==", order.is_eq())]
        {
            for (left, right) in [("@.a", "@.b"), ("@.a", b), (a, "@.b")] {
                let path: datapath::JsonPath = format!("$[?{left}{sign}{right}]").parse().unwrap();
                assert_eq!(path.select(&value).unwrap().len() == 1, expected, "{path} on {value}");
            }
        }
    }
}
