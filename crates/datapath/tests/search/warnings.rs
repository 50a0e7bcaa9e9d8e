//! The warnings that depend on what a search has met.

use std::io::{self, Read};

use datapath::{
    Document, Flags, JsonPath, Monitor, Output, Query, Remedy, Search, Value, Warning, WarningKind,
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
fn a_case_that_finds_something_gets_only_warnings_that_are_due() {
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
    assert_eq!(warned, include_str!("due_warnings.txt").lines().collect::<Vec<_>>());
}

#[test]
fn threads_and_reads_change_no_warning() {
    use WarningKind::{AbsentName, DottedName, NumberSpelling, QuotedValue};
    let padding = "p".repeat(700);
    let record = |id: usize| {
        let more = match id {
            900 => r#","early":1,"a.b":1"#,
            1100 => r#","later":1"#,
            1500 => r#","t":"'q'","n":5.0"#,
            1900 => r#","n":5.00"#,
            2600 => r#","c.d":1"#,
            _ => "",
        };
        format!(r#"{{"id":{id},"pad":"{padding}","t":"q","n":5{more}}}"#)
    };
    let log = (0..2700).map(record).collect::<Vec<_>>().join("\n");
    let selection = |text: &str| Some(Remedy::UseSelection(text.into()));
    for (query, expected) in [
        (".||||earyl", Some((AbsentName, selection("early")))),
        (".||||latre", Some((AbsentName, None))),
        (".||id=1||later", None),
        (".||t='q'", None),
        (".||t=\"q\"", Some((QuotedValue, Some(Remedy::UseFilter("t=q".into()))))),
        (".||n=5", Some((NumberSpelling, Some(Remedy::UseFilter("n==5".into()))))),
        (
            "a.b||||||ignore-missing-path",
            Some((DottedName, Some(Remedy::Respell("[\"a.b\"]".into())))),
        ),
        ("c.d||||||ignore-missing-path", None),
    ] {
        let search = Search::from(query.parse::<Query>().unwrap());
        let alone = review(&search, Document::from_text(&log), 1).unwrap();
        let found: Vec<_> = alone.1.iter().map(|it| (it.kind(), it.remedy().cloned())).collect();
        assert_eq!(found, Vec::from_iter(expected), "{query}");
        assert_eq!(review(&search, Document::from_text(&log), 3).unwrap(), alone, "{query}");
        assert_eq!(review(&search, drip(log.as_bytes(), 5000), 1).unwrap(), alone, "{query}");
    }
}

#[test]
fn a_condition_is_respelled_only_if_an_early_object_has_a_near_key() {
    use WarningKind::{AbsentName, DottedName};
    let padding = "p".repeat(5000);
    let record = |id: usize| {
        let more = match id {
            200 => r#","early":1,"a.b":{"c":1},"name":1"#,
            255 => r#","last":1"#,
            256 => r#","later":1"#,
            500 => r#","names":1"#,
            _ => "",
        };
        format!(r#"{{"id":{id},"pad":"{padding}"{more}}}"#)
    };
    let records = (0..600).map(record).collect::<Vec<_>>();
    let (log, array) = (records.join("\n"), format!("[{}]", records.join(",")));
    for (condition, expected) in [
        ("@.earyl==1", Some((AbsentName, "@.early==1"))),
        ("1 > @['lsat'] && !@.ID", Some((AbsentName, "1 > @.last && !@.id"))),
        ("@.a.b.c[0]", Some((DottedName, r#"@["a.b"].c[0]"#))),
        ("@.latre==1", None),
        ("@.names==1", None),
        ("@.absent || @.id.x || @.early.x", None),
    ] {
        let whole: JsonPath = "$".parse().unwrap();
        let as_predicate = Search::from(whole).with_predicate(condition.parse().unwrap());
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
fn any_filter_can_be_reviewed_and_its_advice_parses() {
    const PIECES: [&str; 27] = [
        "a", "b.c", "1", "1.0", "é", "=", "=", "==", "!=", ">", "<", "~=", " ", " or ", " and ",
        "||", "&&", ",", ";", "\"", "'", "“", "*", "[", "]", ".", "{",
    ];
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap());
    let (mut rng, mut advised) = (fastrand::Rng::with_seed(seed), 0);
    for _ in 0..4000 {
        let mut text =
            |most| (0..rng.usize(0..most)).map(|_| rng.choice(PIECES).unwrap()).collect::<String>();
        let (filter, selection, path) = (format!("a{}={}", text(2), text(8)), text(4), text(6));
        _ = (
            datapath::SearchPath::from_shorthand(&path),
            datapath::PojoPath::from_shorthand(&path),
        );
        let query =
            Query::builder(".").filter(&filter).select(selection).flags(Flags::IGNORE_MISSING);
        let Ok(search) = query.build().map(Search::from) else { continue };
        let reviewed = review(&search, Document::from_text(r#"{"a":1.00,"b.c":["x"]}"#), 1);
        for warning in reviewed.iter().flat_map(|(_, warnings)| warnings) {
            let parses = match warning.remedy() {
                Some(Remedy::UseFilter(it)) => it.parse::<datapath::Filter>().is_ok(),
                Some(Remedy::UsePredicate(it)) => it.parse::<datapath::Predicate>().is_ok(),
                Some(Remedy::UseSelection(it)) => it.parse::<datapath::TargetElements>().is_ok(),
                _ => continue,
            };
            assert!(parses, "{filter}: {warning}");
            advised += 1;
        }
    }
    assert!(advised > 300, "{advised}");
}
