//! The warnings that depend on what a search has met.

use std::io::{self, Read};

use datapath::{
    Document, Filter, Flags, JsonPath, Monitor, Output, Query, Remedy, Search, Value, Warning,
    WarningKind,
};

use crate::support::drip;

/// The number of matches and the warnings, unless the search fails.
fn review<R: Read + Send>(
    search: &Search,
    document: Document<'_, R>,
    threads: usize,
) -> Option<(u64, Vec<Warning>)> {
    let (printer, monitor) = (search.printer().output(Output::Nothing), Monitor::new());
    let count = printer.threads(threads).print(document.with_monitor(&monitor), io::sink()).ok()?;
    Some((count, search.warnings_after([&monitor])))
}

#[test]
fn a_case_that_finds_something_gets_no_hint() {
    let mut warned = Vec::new();
    for line in include_str!("cases.jsonl").lines() {
        let case: Value = line.parse().unwrap();
        let text = |name| case.get(name).and_then(Value::as_str).unwrap_or_default();
        let flags = case.get("flags").and_then(Value::as_array).unwrap_or_default().iter();
        let flags = flags.map(|flag| flag.as_str().unwrap().parse::<Flags>().unwrap()).collect();
        let query = Query::builder(text("path")).filter(text("filter")).select(text("select"));
        let Ok(search) = query.flags(flags).build().map(Search::from) else { continue };
        let json = case.get("doc").unwrap().to_string();
        let reviewed = review(&search, Document::from_text(&json), 1);
        assert_eq!(review(&search, drip(json.as_bytes(), 1), 1), reviewed, "{line}");
        if let Some((1.., warnings)) = reviewed {
            warned.extend(warnings.iter().map(|warning| warning.message().to_owned()));
        }
    }
    assert_eq!(warned, [""; 0]);
}

#[test]
fn a_condition_is_respelled_only_if_an_early_record_has_a_near_name() {
    use WarningKind::{AbsentName, DottedName};
    let padding = "p".repeat(1000);
    let record = |id: usize| {
        let more = match id {
            20 => r#","early":1,"a.b":{"c":1},"name":1"#,
            200 => r#","later":1"#,
            900 => r#","names":1"#,
            _ => "",
        };
        format!(r#"{{"id":{id},"pad":"{padding}"{more}}}"#)
    };
    let records = (0..1500).map(record).collect::<Vec<_>>();
    let (log, array) = (records.join("\n"), format!("[{}]", records.join(",")));
    for (condition, expected) in [
        ("@.earyl==1", Some((AbsentName, "@.early==1"))),
        ("!@['ID']", Some((AbsentName, "!@.id"))),
        ("@.a.b.c[0]", Some((DottedName, r#"@["a.b"].c[0]"#))),
        ("@.latre==1", None),
        ("@.names==1", None),
        ("@.absent || @.id.x || @.early.x", None),
    ] {
        let as_predicate = Search::from("$".parse::<JsonPath>().unwrap())
            .with_predicate(condition.parse().unwrap());
        let as_filter = Search::from(format!("$[?{condition}]").parse::<JsonPath>().unwrap());
        for (search, text, [start, end]) in
            [(as_predicate, &log, ["", ""]), (as_filter, &array, ["$[?", "]"])]
        {
            let alone = review(&search, Document::from_text(text), 1).unwrap();
            let found = Vec::from_iter(alone.1.iter().map(|it| (it.kind(), it.remedy().cloned())));
            let remedy = |meant| Some(Remedy::Respell(format!("{start}{meant}{end}")));
            assert_eq!(found, Vec::from_iter(expected.map(|(kind, meant)| (kind, remedy(meant)))));
            assert_eq!(
                review(&search, Document::from_text(text), 3).unwrap(),
                alone,
                "{condition}"
            );
            assert_eq!(
                review(&search, drip(text.as_bytes(), 7000), 1).unwrap(),
                alone,
                "{condition}"
            );
        }
    }
}

#[test]
fn any_text_can_be_parsed_and_reviewed_and_a_refused_filter_can_be_stored() {
    const PIECES: [&str; 28] = [
        "a", "b.c", "1", "1.0", "é", "=", "=", "==", "!=", ">", "<", "~=", " ", " or ", " and ",
        "||", "&&", ",", ";", "\"", "'", "“", "”", "*", "[", "]", ".", "{",
    ];
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut rng, mut migrated) = (fastrand::Rng::with_seed(seed), 0);
    for _ in 0..3000 {
        let mut text =
            |most| (0..rng.usize(0..most)).map(|_| rng.choice(PIECES).unwrap()).collect::<String>();
        let (filter, selection, path) = (format!("a={}", text(8)), text(4), text(6));
        _ = (
            datapath::SearchPath::from_shorthand(&path),
            datapath::PojoPath::from_shorthand(&path),
        );
        // The release took any value after `=`.
        if filter.parse::<Filter>().is_err()
            && !filter.contains([';', '~'])
            && !filter.starts_with("a==")
        {
            let stored: Filter = serde_json::from_value(filter.as_str().into())
                .unwrap_or_else(|error| panic!("{filter}: {error}"));
            assert_eq!(stored.as_str().parse::<Filter>().unwrap(), stored);
            migrated += 1;
        }
        let query =
            Query::builder(".").filter(&filter).select(selection).flags(Flags::IGNORE_MISSING);
        let Ok(query) = query.build() else { continue };
        assert_eq!(query.to_string().parse::<Query>().unwrap(), query);
        assert_eq!(serde_json::from_value::<Query>(query.to_string().into()).unwrap(), query);
        review(&query.into(), Document::from_text(r#"{"a":1.00,"b.c":["x"]}"#), 1);
    }
    assert!(migrated > 50, "{migrated}");
}
