//! The summary of paths, and matches counted in groups.

use std::io::{self, Read};

use datapath::{
    Document, ErrorKind, JsonPath, Output, PathRow, PathSummary, Printer, Query, ReadOptions,
    Result, WarningKind,
};
use fastrand::Rng;

use crate::support::drip;

fn rng() -> Rng {
    Rng::with_seed(std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap()))
}

fn summary<R: Read + Send>(document: Document<'_, R>, depth: Option<usize>) -> PathSummary {
    let mut summary = PathSummary::new(depth);
    summary.add(document).unwrap();
    summary
}

fn listed(text: &str) -> Vec<String> {
    let show = |row: PathRow| format!("{} {}", row.path(), row.count());
    summary(Document::from_text(text), None).rows().map(show).collect()
}

#[track_caller]
fn assert_is_its_query(row: &PathRow, text: &str) {
    let path: JsonPath = row.path().parse().unwrap();
    let count = path.printer().output(Output::Nothing).print(Document::from_text(text), io::sink());
    assert_eq!(count.unwrap(), row.count(), "{} in {text:.2000}", row.path());
}

fn check_rows(text: &str, rng: &mut Rng) {
    let depth = rng.bool().then(|| rng.usize(0..5)).filter(|_| rng.bool());
    let rows: Vec<_> = summary(Document::from_text(text), depth).rows().collect();
    assert_eq!(rows[0].path(), "$");
    let every = 1 + rows.len() / 40;
    rows.iter()
        .skip(rng.usize(0..every))
        .step_by(every)
        .for_each(|row| assert_is_its_query(row, text));
    let dripped = summary(drip(text.as_bytes(), rng.usize(1..20)), depth);
    assert_eq!(dripped.rows().collect::<Vec<_>>(), rows, "{text}");
}

/// Names repeat, differ only in their escapes, need quotes, or are too many for one place.
fn random_json(rng: &mut Rng, depth: usize) -> String {
    const NAMES: &[&str] = &[
        "a",
        "a",
        "b",
        r"\u0061",
        "",
        "a.b",
        "*",
        "0",
        r#"q\"'"#,
        r"\n\u009b",
        "é",
        "s:a",
        "length",
    ];
    let children = |rng: &mut Rng, child: &dyn Fn(&mut Rng) -> String| {
        (0..rng.usize(0..5)).map(|_| child(rng)).collect::<Vec<_>>().join(",")
    };
    match rng.usize(if depth == 0 { 50..100 } else { 0..70 }) {
        0 => {
            let start = rng.usize(0..100);
            let member = |id| format!("\"{id}\":{}", if id % 9 == 0 { "{\"a\":[1]}" } else { "0" });
            format!(
                "{{{}}}",
                (start..start + rng.usize(200..270)).map(member).collect::<Vec<_>>().join(",")
            )
        }
        1 => r#"{"\ud800":1,"b":[2]}"#.into(),
        2..30 => {
            let member = |rng: &mut Rng| {
                format!("\"{}\":{}", rng.choice(NAMES).unwrap(), random_json(rng, depth - 1))
            };
            format!("{{{}}}", children(rng, &member))
        }
        30..50 => format!("[{}]", children(rng, &|rng| random_json(rng, depth - 1))),
        _ => rng.choice(["null", "true", "1.50", "\"\"", "\"x\"", "[]", "{}"]).unwrap().into(),
    }
}

#[test]
fn each_row_of_json_counts_what_its_query_finds() {
    let mut rng = rng();
    for round in 0..300 {
        let values = if round % 2 == 0 { 1 } else { rng.usize(2..6) };
        let lines: Vec<_> = (0..values).map(|_| random_json(&mut rng, 4)).collect();
        check_rows(&lines.join("\n"), &mut rng);
    }
}

#[cfg(feature = "xml")]
fn random_element(rng: &mut Rng, depth: usize) -> String {
    const NAMES: [&str; 7] = ["a", "b", "s:c", "t:c", "content", "s:d", "x-y.z"];
    let name = rng.choice(NAMES).unwrap();
    let attribute = |name| (rng.usize(0..8) == 0).then(|| format!(" {name}='1'"));
    let attributes: String = NAMES.into_iter().filter_map(attribute).collect();
    let child = |_| match rng.usize(0..80) {
        0 => (0..rng.usize(250..262)).map(|id| format!("<n{id}>1</n{id}>")).collect(),
        1..55 if depth > 0 => random_element(rng, depth - 1),
        _ => rng.choice(["text", "7", " ", "<![CDATA[c]]>", "<!-- -->"]).unwrap().into(),
    };
    format!("<{name}{attributes}>{}</{name}>", (0..=depth.min(3)).map(child).collect::<String>())
}

#[test]
#[cfg(feature = "xml")]
fn each_row_of_xml_counts_what_its_query_finds() {
    let mut rng = rng();
    for _ in 0..150 {
        check_rows(&random_element(&mut rng, 4), &mut rng);
    }
}

#[test]
fn rows_come_in_order_of_first_appearance() {
    let rows = listed(r#"{"b":{"x":1},"a":[1,2]} {"b":{"y":1},"a":{"z":1}}"#);
    assert_eq!(rows, ["$ 2", "$.b 2", "$.b.x 1", "$.a 2", "$.a[:] 2", "$.b.y 1", "$.a.z 1"]);
}

#[test]
fn the_example_is_the_first_that_shows_something_and_is_short() {
    let json = format!(r#"[null, "", "{}", 1]"#, "é".repeat(99));
    let row = summary(Document::from_text(&json), None).rows().last().unwrap();
    assert_eq!(row.example().unwrap().as_str().unwrap(), "é".repeat(60) + "…");
    assert_eq!(row.types().collect::<Vec<_>>(), [("string", 2), ("null", 1), ("number", 1)]);
}

fn object(names: usize, value: impl Fn(usize) -> String) -> String {
    let members: Vec<_> = (0..names).map(|id| format!("\"k{id}\":{}", value(id))).collect();
    format!("{{{}}}", members.join(","))
}

#[test]
fn names_fold_beyond_256() {
    assert_eq!(listed(&object(256, |_| "0".into())).len(), 257);
    assert_eq!(listed(&object(257, |_| "{\"v\":1}".into())), ["$ 1", "$.* 257", "$.*.v 257"]);
}

/// The rows and the cut, which threads and small reads must leave as they are.
fn in_every_way(text: &str) -> (Vec<PathRow>, Option<WarningKind>) {
    let outcome = |it: PathSummary| (it.rows().collect(), it.cut().map(|cut| cut.kind()));
    let expected = outcome(summary(Document::from_text(text), None));
    assert_eq!(outcome(summary(drip(text.as_bytes(), 999), None)), expected);
    let mut threaded = PathSummary::new(None).threads(3);
    threaded.add(Document::from_text(text)).unwrap();
    assert_eq!(outcome(threaded), expected);
    expected
}

#[test]
fn threads_change_no_row() {
    let mut rng = rng();
    let padding = "p".repeat(300);
    let mut record = |id: usize| {
        format!(
            r#"{{"pad":"{padding}","by":{{"k{}":{id}}},"v":{}}}"#,
            id / 15,
            random_json(&mut rng, 2)
        )
    };
    let records: Vec<_> = (0..5000).map(&mut record).collect();
    let keyed = object(records.len(), |id| records[id].clone());
    for text in [records.join("\n"), format!("{{\"all\":[{}]}}", records.join(",")), keyed] {
        let (rows, cut) = in_every_way(&text);
        assert_eq!(cut, None);
        assert_is_its_query(rows.iter().find(|row| row.path().ends_with(".by.*")).unwrap(), &text);
    }
}

#[test]
fn wide_records_under_ids_fold_without_a_cut() {
    let (rows, cut) = in_every_way(&object(300, |_| object(200, |_| "0".into())));
    assert_eq!((rows.len(), cut), (202, None));
    assert!(rows[1..].iter().all(|row| row.count() == 300));
}

#[test]
fn a_cut_is_reported_and_leaves_the_counts_true() {
    let wide = object(200, |_| object(200, |_| "0".into()));
    let bushy = (0..4).fold("0".to_owned(), |inner, _| object(14, |_| inner.clone())).repeat(2);
    let deep = "[".repeat(400) + &"]".repeat(400);
    for text in [wide, bushy, deep] {
        let (rows, cut) = in_every_way(&text);
        assert_eq!(cut, Some(WarningKind::PathsCut));
        rows.iter().rev().take(2).for_each(|row| assert_is_its_query(row, &text));
    }
}

fn groups(text: &str, keys: &str, threads: usize, options: ReadOptions) -> Result<Vec<String>> {
    let (query, mut outcome) = (Query::builder(".").select(keys).build()?, Ok(0));
    let documents = [Ok(Document::from_text(text).with_options(options))];
    let groups =
        Printer::new(&query).threads(threads).count_groups(documents, |_, it| outcome = it);
    outcome.map(|_| {
        groups.iter().map(|(values, size)| format!("{} {size}", values.join(" "))).collect()
    })
}

#[test]
fn equal_values_share_a_group_under_their_first_spelling() {
    let values =
        r#"[12.0, 12, 1.2e1, "12", "\u0061", "a", 0.50, 5e-1, -0, 0, -12, 1e400, 10e399, NaN]"#;
    let expected = ["12.0 3", "\"a\" 2", "0.50 2", "-0 2", "1e400 2", "\"12\" 1", "-12 1", "NaN 1"];
    assert_eq!(groups(values, "", 1, ReadOptions::new()).unwrap(), expected);
    let records = r#"{"a":1.0,"b":{"c":2.0}} {"b":{"c":2},"a":1} {"a":null} 7"#;
    let counted = groups(records, "a,b.c,z", 1, ReadOptions::new()).unwrap();
    assert_eq!(counted, ["1.0 2.0 null 2", "null null null 2"]);
}

#[test]
fn threads_change_neither_groups_nor_where_they_overflow() {
    let (mut rng, padding) = (rng(), "p".repeat(200));
    let record =
        |id: usize| format!("{{\"pad\":\"{padding}\",\"k\":{}}}\n", rng.usize(0..=id / 10));
    let log: String = (0..8000).map(record).collect();
    let all = groups(&log, "k", 1, ReadOptions::new()).unwrap();
    assert_eq!(groups(&log, "k", 3, ReadOptions::new()).unwrap(), all);
    let errors =
        [1, 3].map(|n| groups(&log, "k", n, ReadOptions::new().max_record(50_000)).unwrap_err());
    assert_eq!(errors[0].kind(), ErrorKind::LimitExceeded);
    assert_eq!(errors[0].to_string(), errors[1].to_string());
}
