//! The compiled program against the evaluator, and any chunking and thread count against one.

use fastrand::Rng;

use crate::{Document, Flags, JsonPath, PushSearch, Query, ReadOptions, Result, Search, Value};

const NAMES: [&str; 8] =
    ["a", "ab", "b", "a.b", "a.b.c", "c", "a_rather_long_name_1", "a_rather_long_name_2"];
const KEYS: [&str; 9] =
    ["a", "ab", "b", "a.b", "a.b.c", "b.c", "\"a\".b", "a_rather_long_name_1", "c[0]"];
const SCALARS: [&str; 13] = [
    "1",
    "1.0",
    "2",
    "-3e0",
    "\"x\"",
    "\"\\u0078\"",
    "\"xy\"",
    "\"09\"",
    "\"longer than a word\"",
    "\"\"",
    "true",
    "false",
    "null",
];

fn pick<'t>(rng: &mut Rng, texts: &[&'t str]) -> &'t str {
    texts[rng.usize(..texts.len())]
}

/// `layout` decides the names and the nesting, and `rng` the scalars.
fn object(layout: &mut Rng, rng: &mut Rng, depth: usize) -> String {
    let blank = pick(layout, &["", "", "", " "]);
    let members: Vec<_> = (0..layout.usize(..7))
        .map(|_| {
            let name =
                pick(layout, &NAMES).replacen('b', pick(layout, &["b", "b", "b", "\\u0062"]), 1);
            let value = match layout.usize(..6) {
                0 | 1 if depth > 0 => object(layout, rng, depth - 1),
                2 if depth > 0 => format!("[{},{}]", pick(rng, &SCALARS), object(layout, rng, 0)),
                _ => pick(rng, &SCALARS).into(),
            };
            format!("\"{name}\":{blank}{value}")
        })
        .collect();
    format!("{{{}}}", members.join(&format!(",{blank}")))
}

/// Most records share a layout, as those of a log do.
fn records(rng: &mut Rng, count: usize) -> Vec<String> {
    let usual = rng.u64(..);
    let mut record = |_| {
        let mut layout = Rng::with_seed(if rng.usize(..5) > 0 { usual } else { rng.u64(..) });
        object(&mut layout, rng, 2)
    };
    (0..count).map(&mut record).collect()
}

fn condition(rng: &mut Rng, depth: usize) -> String {
    let query = pick(
        rng,
        &[
            "@.a",
            "@.b",
            "@.ab",
            "@.a.b",
            "@.b.a.c",
            "@['a.b']",
            "@.a_rather_long_name_2",
            "@.c[0]",
            "@",
        ],
    );
    let (operator, literal) = (pick(rng, &["==", "!=", "<", "<=", ">", ">="]), pick(rng, &SCALARS));
    match rng.usize(if depth > 0 { 0 } else { 3 }..9) {
        0 => format!("({} || {})", condition(rng, depth - 1), condition(rng, depth - 1)),
        1 => format!("({} && {})", condition(rng, depth - 1), condition(rng, depth - 1)),
        2 => format!("!({})", condition(rng, depth - 1)),
        3 => query.into(),
        4 => format!("search({query},'x|\\\\d')"),
        5 => format!("{literal}{operator}{query}"),
        6 => format!("{query}{operator}@.c"),
        _ => format!("{query}{operator}{literal}"),
    }
}

fn query(rng: &mut Rng) -> Query {
    let clause = |rng: &mut Rng| {
        let value =
            pick(rng, &["x", "x,xy", "1", "9", "\"1\"", "x*", "longer than a word", "true"]);
        [pick(rng, &KEYS), pick(rng, &["=", "=", "!=", "==", "<", ">="]), value].concat()
    };
    let filter: Vec<_> = (0..rng.usize(..3)).map(|_| clause(rng)).collect();
    let selection: Vec<_> = (0..rng.usize(..4)).map(|_| pick(rng, &KEYS)).collect();
    let flags =
        [Flags::IGNORE_MISSING, Flags::IGNORE_MISSING, Flags::IGNORE_MISSING_TARGET, Flags::NONE]
            [rng.usize(..4)];
    Query::builder(".")
        .filter(filter.join(";"))
        .select(selection.join(","))
        .flags(flags)
        .build()
        .unwrap()
}

/// Values are compared as text, since the order of members counts.
fn shown(values: Result<Vec<Value>>) -> Result<Vec<String>, String> {
    values
        .map(|all| all.iter().map(Value::to_string).collect())
        .map_err(|error| format!("{}: {}", error.kind(), error.message()))
}

#[test]
fn the_program_gives_what_the_evaluator_gives() {
    let mut with_matches = 0;
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let records = records(rng, 150);
        let (lines, array) = (records.join("\n"), format!("[{}]", records.join(",")));
        let value: Value = array.parse().unwrap();
        let stream =
            |search: &Search, text| shown(search.stream(Document::from_text(text)).collect());

        let condition = condition(rng, 2);
        let path: JsonPath = format!("$[?{condition}]").parse().unwrap();
        let expected = shown(path.select(&value).map(|all| all.into_iter().cloned().collect()));
        let narrowed = Search::from("$".parse::<JsonPath>().unwrap())
            .with_predicate(condition.parse().unwrap());
        assert_eq!(stream(&path.search, &array), expected, "seed {seed}: {path}");
        assert_eq!(stream(&narrowed, &lines), expected, "seed {seed}: {condition}");

        let query = query(rng);
        let expected = shown(query.survivors(&value));
        assert_eq!(stream(&query.search, &array), expected, "seed {seed}: {query}");
        assert_eq!(stream(&query.search, &lines), expected, "seed {seed}: {query}");
        let mut printed = Vec::new();
        if query.search.printer().print(Document::from_text(&lines), &mut printed).is_ok() {
            let printed = String::from_utf8(printed).unwrap();
            assert!(!printed.contains(": ") && !printed.contains(", "), "seed {seed}: {query}");
            assert_eq!(
                shown(printed.lines().map(str::parse).collect()),
                expected,
                "seed {seed}: {query}"
            );
        }
        with_matches += usize::from(expected.is_ok_and(|all| !all.is_empty()));
    }
    assert!(with_matches > 80, "only {with_matches} queries had a match");
}

#[test]
fn chunks_and_threads_change_neither_matches_nor_errors() {
    let mut failures = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let (query, records) = (query(rng), records(rng, 40));
        let search = if rng.bool() {
            query.search.clone().with_predicate(condition(rng, 1).parse().unwrap())
        } else {
            query.search.clone()
        };
        let print = |text: &str, threads| {
            let mut out = Vec::new();
            let outcome =
                search.printer().threads(threads).print(Document::from_text(text), &mut out);
            (String::from_utf8(out).unwrap(), outcome.err().map(|error| error.to_string()))
        };

        let text = records.join("\n");
        let (mut push, mut out, mut failure) =
            (PushSearch::new(&search, ReadOptions::new()), String::new(), None);
        for chunk in text.as_bytes().chunks(rng.usize(1..40)).map(Some).chain([None]) {
            match chunk {
                Some(chunk) => push.feed(chunk),
                None => push.finish(),
            }
            while let Some(found) = push
                .next_match()
                .unwrap_or_else(|error| failure.replace(error.to_string()).and(None))
            {
                out += &format!("{found}\n");
            }
        }
        failures += usize::from(failure.is_some());
        assert_eq!((out, failure), print(&text, 1), "seed {seed}: {query}");

        // Only a late piece has most of the records, and so settles what the others leave open.
        if seed % 4 == 0 {
            let text = format!("{}\n", records[0]).repeat((900 << 10) / (records[0].len() + 1))
                + &text
                + "\n"
                + &format!("{}\n", records[0]).repeat((600 << 10) / (records[0].len() + 1));
            assert!(print(&text, 3) == print(&text, 1), "seed {seed}: {query}");
        }
    }
    assert!((4..36).contains(&failures), "{failures} searches failed");
}
