//! The streaming search equals the search on the owned value, for any chunking.

use datapath::{Document, Flags, Output, Printer, Query, ReadOptions, Value};
use proptest::prelude::*;

use crate::support::{drip, lines, shown, stream_every_way};

fn pick(choices: &'static [&'static str]) -> impl Strategy<Value = String> {
    proptest::sample::select(choices).prop_map(String::from)
}

/// Few names and values, so that paths hit, filters match and members repeat.
fn json() -> impl Strategy<Value = String> {
    let scalar = pick(&[
        "1",
        "2",
        "1.0",
        "-3e2",
        "true",
        "null",
        r#""a""#,
        r#""1""#,
        r#""\u0061é\n""#,
        "NaN",
    ]);
    scalar.prop_recursive(5, 48, 5, |inner| {
        let name = pick(&[r#""a""#, r#""a""#, r#""b""#, r#""b""#, r#""\u0061""#, r#""ab""#]);
        let member =
            (name, inner.clone()).prop_map(|(name, value)| format!("{name}: {value}")).boxed();
        let comma = || pick(&[",", ",", ",\n  ", " /* \" */ ,", ", // ]\n"]);
        prop_oneof![
            (prop::collection::vec(inner, 0..5), comma())
                .prop_map(|(entries, comma)| format!("[{}]", entries.join(&comma))),
            (prop::collection::vec(member.clone(), 0..5), comma())
                .prop_map(|(members, comma)| format!("{{{}}}", members.join(&comma))),
            prop::collection::vec(member, 1..4)
                .prop_map(|members| format!("{{{},}}", members.join(","))),
        ]
    })
}

fn path() -> impl Strategy<Value = String> {
    let first = pick(&["a", "a", "b", "[0]", "[-1]", "[*]", "[*]"]);
    let rest =
        prop::collection::vec(pick(&[".a", ".b", "[0]", "[1]", "[-1]", "[-2]", "[*]"]), 0..3);
    prop_oneof![1 => Just(".".to_owned()), 5 => (first, rest).prop_map(|(first, rest)| first + &rest.concat())]
}

fn query() -> impl Strategy<Value = Query> {
    let clause = (path(), pick(&["=1", "=*", "!=a", "==1", ">0", "<b", "~=a", "=*:*"]))
        .prop_map(|(key, test)| key + &test);
    let flags = prop_oneof![
        Just(Flags::NONE),
        Just(Flags::IGNORE_MISSING),
        Just(Flags::IGNORE_MISSING_PATH)
    ];
    (path(), prop::collection::vec(clause, 0..2), prop::collection::vec(path(), 0..3), flags)
        .prop_map(|(path, filter, select, flags)| {
            Query::builder(path)
                .filter(filter.join(";"))
                .select(select.join(","))
                .flags(flags)
                .build()
                .unwrap()
        })
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn streaming_equals_the_search_on_the_owned_value(json in json(), query in query(), step in 1..40usize) {
        let value: Value = json.parse().unwrap();
        let expected = shown(query.search(&value));
        prop_assert_eq!(&shown(query.search_document(Document::from_text(&json))), &expected);
        prop_assert_eq!(&shown(query.search_document(drip(json.as_bytes(), step))), &expected);

        let mut printed = Vec::new();
        let outcome = Printer::new(&query).output(Output::Results).print(Document::from_text(&json), &mut printed);
        let reparsed = outcome.map(|_| Document::from_slice(&printed).into_value().unwrap().to_string());
        prop_assert_eq!(&reparsed.unwrap_or_else(|error| error.kind().to_string()), &expected);

        let streamed = lines(&query, Document::from_text(&json));
        prop_assert_eq!(&lines(&query, drip(json.as_bytes(), step)), &streamed);
        let respelled = |lines: &[String]| -> Vec<_> {
            lines.iter().map(|line| line.parse::<Value>().map(|value| value.to_string()).ok()).collect()
        };
        let Ok(matches) = query.survivors(&value) else {
            prop_assert_eq!(respelled(&streamed).pop(), Some(None));
            return Ok(());
        };
        let expected: Vec<_> = matches.iter().map(|found| Some(found.to_string())).collect();
        let without_repeats = value.to_string();
        prop_assert_eq!(&respelled(&lines(&query, Document::from_text(&without_repeats))), &expected);
        // A match that is out cannot be taken back, so after one a stream cannot wait to see whether
        // its member repeats. It fails at the repeat, or at an error that the repeat would replace.
        let has_repeats = json.matches(':').count() > without_repeats.matches(':').count();
        let fails_after_a_match = matches!(*respelled(&streamed), [Some(_), .., None]);
        if !(has_repeats && fails_after_a_match) {
            prop_assert_eq!(respelled(&streamed), expected);
        }
    }
}

#[test]
fn an_error_comes_after_the_matches_before_it() {
    let found =
        stream_every_way("[{\"a\":1},\n {\"b\":1}, {\"a\":1}]", ".||a=1", ReadOptions::new());
    assert_eq!(found[0], r#"{"a":1}"#);
    assert!(
        found[1].starts_with("filter-not-applicable: line 2, column 2: the filter asks for `a`"),
        "{found:?}"
    );
    assert_eq!(found.len(), 2);
}

#[test]
fn a_member_may_repeat_until_it_has_given_a_match() {
    let stream =
        |query| stream_every_way(r#"{"a":[{"k":1}],"a":[{"k":2}]}"#, query, ReadOptions::new());
    assert_eq!(stream("a||k=2"), [r#"{"k":2}"#]);
    assert!(
        stream("a||k=1")[1]
            .starts_with("duplicate-key: line 1, column 16: the member `a` comes again")
    );
}

#[test]
fn an_error_after_a_match_does_not_wait_for_a_repeat() {
    let found = stream_every_way(r#"{"a":[1,{}],"a":1}"#, "a||||a.a", ReadOptions::new());
    assert!(matches!(&*found, [one, error] if one == "1" && error.starts_with("path-not-found")));
}

#[test]
fn values_in_a_row_are_searched_in_turn() {
    let lines = stream_every_way(
        "{\"a\":1}\r\n\r\n{\"a\":[2,3]} 4\n\u{feff}{\"a\":5}",
        "a",
        ReadOptions::new(),
    );
    assert_eq!(lines, ["1", "2", "3", "5"]);
}

#[test]
fn containers_that_outgrow_the_window_are_passed_held_and_counted_from_the_end() {
    let rows: Vec<_> =
        (0..30_000).map(|n| format!(r#"{{"n":[{n}],"é":"{}"}}"#, "x".repeat(n % 9))).collect();
    let json = format!(r#"{{"skip":[[{0}],{{}}],"rows":[{0}],"last":1}}"#, rows.join(","));
    let query = |query: &str| {
        let found = lines(&query.parse().unwrap(), Document::from_text(&json));
        assert_eq!(lines(&query.parse().unwrap(), drip(json.as_bytes(), 5000)), found);
        found
    };
    assert_eq!(query("last"), ["1"]);
    assert_eq!(query("rows[-2].n"), ["29998"]);
    assert_eq!(query("rows[-29999].n"), ["1"]);
    assert_eq!(query("skip[1]"), ["{}"]);
    assert_eq!(query("."), [json.as_str()]);
    let expected = format!(
        "path-not-found: line 1, column {}: in the path `lats`, the root has no member `lats` (it has `skip`, `rows`, `last`); did you mean `last`?",
        json.chars().count()
    );
    assert_eq!(query("lats"), [expected]);
}
