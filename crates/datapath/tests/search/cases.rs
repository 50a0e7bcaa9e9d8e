use datapath::{Query, Value};

use crate::support::{search_every_way, shown};

#[test]
fn every_case_passes_on_a_value_a_slice_and_a_reader() {
    let cases: Vec<Value> =
        include_str!("cases.jsonl").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(cases.len(), 193);
    for case in cases {
        let text = |name| case.get(name).and_then(Value::as_str).unwrap_or_default();
        let flags = case.get("flags").and_then(Value::as_array).unwrap_or_default();
        let flags = flags
            .iter()
            .map(|flag| flag.as_str().unwrap().parse::<datapath::Flags>().unwrap())
            .collect();
        let query = Query::builder(text("path"))
            .filter(text("filter"))
            .select(text("select"))
            .flags(flags)
            .build();
        let json = case.get("doc").unwrap().to_string();
        let found =
            query.map_or_else(|error| shown(Err(error)), |query| search_every_way(&json, &query));
        assert_eq!(
            found,
            case.get("expect").map_or(text("error").into(), Value::to_string),
            "{}",
            text("id")
        );
    }
}
