//! Filters that are built from values.

use datapath::{Document, ErrorKind, Filter, FilterBuilder, Flags, Map, Query, SearchPath, Value};
use proptest::prelude::*;

/// Whether `record` passes. The query must read back the same.
#[track_caller]
fn passes(filter: FilterBuilder, record: &Value) -> bool {
    let filter = filter.build().unwrap();
    assert_eq!(Filter::from_shorthand(&filter.to_string()).unwrap(), filter);
    let query = Query::builder(".").filter(filter).flags(Flags::IGNORE_MISSING).build().unwrap();
    assert_eq!(query.to_string().parse::<Query>().unwrap(), query);
    let text = record.to_string();
    query.stream(Document::from_text(&text)).map(Result::unwrap).count() == 1
}

#[test]
fn values_keep_their_kinds() {
    let record = r#"{"a": {"n": 10.0}, "b": "1,2", "c": null, "d": [1], "e": "\"x\",\"y\""}"#;
    let (record, filter) = (record.parse().unwrap(), Filter::builder);
    for (filter, expected) in [
        (filter(), true),
        (filter().equals("a.n", 10).greater_than("a.n", 9).at_most("a.n", 10), true),
        (filter().less_than("a.n", -1.5), false),
        (filter().any_of("a.n", [1, 10]).equals("c", Value::Null).equals("d", 1), true),
        (filter().any_of("b", [1, 2]), false),
        (filter().any_of("e", ["x", "y"]), false),
        (filter().none_of("d[*]", [2, 1]), false),
    ] {
        assert_eq!(passes(filter.clone(), &record), expected, "{filter:?}");
    }
}

#[test]
fn bad_keys_and_bounds_are_refused() {
    let kind = |filter: FilterBuilder| filter.build().unwrap_err().kind();
    assert_eq!(kind(Filter::builder().equals("a..b", 1)), ErrorKind::BadPath);
    assert_eq!(kind(Filter::builder().equals("a.b=1;c", 1)), ErrorKind::BadPath);
    assert_eq!(kind(Filter::builder().at_least("a", f64::NAN)), ErrorKind::BadFilter);
    assert_eq!(kind(Filter::builder().at_least("a", true)), ErrorKind::BadFilter);
}

const SYNTAX: &str = r#"([*,;=!~<'"“”\\ \n.1a\[\]]|\|\||key|null| or |a\.b=){0,4}"#;

proptest! {
    #![proptest_config(ProptestConfig::with_cases(1000))]

    #[test]
    fn no_name_or_value_is_read_as_syntax(
        name in SYNTAX,
        found in SYNTAX,
        given in SYNTAX,
        list in prop::collection::vec(SYNTAX, 0..3),
    ) {
        let record = Value::from(Map::from_iter([(&*name, &*found)]));
        let key = SearchPath::member(&name);
        let (key, filter, given) = (key.as_str(), Filter::builder, &*given);
        for (filter, expected) in [
            (filter().equals(key, &*found).any_of(key, [given, &*found]), true),
            (filter().equals(key, given), found == given),
            (filter().any_of(key, list.clone()), list.contains(&found)),
            (filter().none_of(key, list.clone()), !list.contains(&found)),
            (filter().starts_with(key, given), found.starts_with(given)),
            (filter().ends_with(key, given), found.ends_with(given)),
            (filter().contains(key, given), found.contains(given)),
            (filter().less_than(key, given), *found < *given),
            (filter().at_least(key, given), *found >= *given),
        ] {
            prop_assert_eq!(passes(filter.clone(), &record), expected, "{:?}", filter);
        }
    }
}
