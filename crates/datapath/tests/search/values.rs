use std::collections::BTreeMap;

use datapath::{Document, ErrorKind, Number, Query, Value};
use serde::Deserialize;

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
fn survivors_become_the_callers_types() {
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
