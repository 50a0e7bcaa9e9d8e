//! CSV and TSV, and the labels before a match.

use datapath::{Document, ErrorKind, JsonPath, Monitor, Output, Printer, Query, Search, Style};
use fastrand::Rng;
use regex::Regex;
use serde_json::{Value, json};

use crate::random::{self, pick};

fn print(printer: Printer<'_>, documents: &[&str], monitors: &[Monitor]) -> String {
    let documents = documents.iter().zip(1..).map(|(text, number)| {
        let monitor = monitors.get(number - 1).cloned().unwrap_or_default();
        Ok(Document::from_text(text).with_name(format!("={number}")).with_monitor(&monitor))
    });
    let mut out = Vec::new();
    printer.print_all(documents, &mut out, |_, outcome| assert!(outcome.is_ok(), "{outcome:?}"));
    String::from_utf8(out).unwrap()
}

fn csv(search: impl Into<Search>, documents: &[&str]) -> String {
    let (search, monitors) = (search.into(), [(); 3].map(|()| Monitor::new()));
    let table = print(search.printer().output(Output::Csv).threads(3), documents, &monitors);
    search.warnings_after(&monitors).iter().fold(table, |all, warning| all + warning.message())
}

fn path(text: &str) -> JsonPath {
    text.parse().unwrap()
}

fn text(random: &mut Rng) -> String {
    let pieces =
        ["a", "é", "한", ",", "\"", "\n", "\r", "\t", "\\", "\\n", "=", "+", "-", "@", " ", "'"];
    (0..random.usize(..4)).map(|_| pick(random, &pieces)).collect()
}

fn read_back(table: &str, output: Output) -> Vec<Vec<String>> {
    if output == Output::Csv {
        let rows = csv::ReaderBuilder::new().has_headers(false).from_reader(table.as_bytes());
        return rows
            .into_records()
            .map(|row| row.unwrap().iter().map(Into::into).collect())
            .collect();
    }
    let unescaped = |cell: &str| {
        let part = |part: &str| part.replace("\\t", "\t").replace("\\n", "\n").replace("\\r", "\r");
        Vec::from_iter(cell.split("\\\\").map(part)).join("\\")
    };
    assert!(!table.contains('\r'));
    table.split_terminator('\n').map(|row| row.split('\t').map(unescaped).collect()).collect()
}

#[test]
fn an_independent_reader_gets_back_what_was_written() {
    let harmless = Regex::new(r"^([+-][0-9]|@\pL+[0-9]?)$").unwrap();
    for (case, mut random) in random::cases(300).enumerate() {
        let random = &mut random;
        let names =
            Vec::from_iter((0..random.usize(1..5)).map(|at| text(random) + &at.to_string()));
        let (output, guards) = (pick(random, &[Output::Csv, Output::Tsv]), random.bool());
        let is_guarded = |text: &str| {
            let starts = if output == Output::Tsv { "=+-@\t\r\"" } else { "=+-@\t\r" };
            guards && text.starts_with(|c| starts.contains(c)) && !harmless.is_match(text)
        };
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::String(text) if is_guarded(text) => format!("'{text}"),
            Value::String(text) => text.clone(),
            other => other.to_string(),
        };
        let (mut header, mut rows) = (Vec::new(), Vec::new());
        // Threads have started by the time that the long case has its first match.
        let mut documents = vec![if case == 0 { "[]\n".repeat(300_000) } else { String::new() }];
        for row in 0..if case == 0 { 20_000 } else { random.usize(1..6) } {
            let mut members = Vec::new();
            for name in &names {
                let (text, number) = (text(random), random.i8(..));
                let value = [
                    json!(text),
                    json!(text),
                    json!(number),
                    json!(null),
                    json!(true),
                    json!([text, {"a": 1}]),
                ][random.usize(..6)]
                .clone();
                // In the long case the last name comes late, in some thread's piece.
                let is_early = case == 0 && row < 15_000 && Some(name) == names.last();
                let is_there = (row == 0 && *name == names[0]) || (random.bool() && !is_early);
                members.extend(is_there.then_some((name, value)));
            }
            random.shuffle(&mut members);
            documents.extend((row > 0 && case > 0 && random.bool()).then(String::new));
            for (name, _) in &members {
                header.extend((!header.contains(name)).then_some(*name));
            }
            rows.push(members.clone());
            let members = Vec::from_iter(
                members.iter().map(|(name, value)| format!("{}:{value}", json!(name))),
            );
            *documents.last_mut().unwrap() += &format!("[{{{}}}]\n", members.join(","));
        }
        let mut expected = vec![Vec::from_iter(header.iter().map(|name| cell(&json!(name))))];
        expected.extend(rows.iter().map(|members| {
            let value_of = |name| members.iter().find(|member| member.0 == name).map(|it| &it.1);
            Vec::from_iter(header.iter().map(|name| value_of(*name).map(cell).unwrap_or_default()))
        }));
        // In the second, each match waits for the end of its array.
        let path = path(pick(random, &["$[*]", "$[9,*]"]));
        let printer = path.printer().output(output).guard_formulas(guards).threads(3);
        let table = print(printer, &Vec::from_iter(documents.iter().map(|text| &**text)), &[]);
        assert!(read_back(&table, output) == expected, "case {case}: {table:.2000}");
    }
}

#[test]
fn columns_come_from_the_selection_or_from_all_matches() {
    let select = |targets| Query::builder(".").select(targets).build().unwrap();
    assert_eq!(
        csv(select("b,a.x,c"), &[r#"{"c":1,"a":{"x":[]},"b":2}"#, "{}"]),
        "b,a.x,c\n2,[],1\n,,\n"
    );
    assert_eq!(csv(select("a"), &["[]"]), "a\n");
    assert_eq!(csv(path("$[*]"), &["[]"]), "");
    assert_eq!(csv(path("$[*]"), &["[]", r#"[1.50,null,{"a":1}]"#]), "value,a\n1.50,\n,\n,1\n");
    assert_eq!(csv(path("$"), &[r#"{"a":1,"\u0062":2,"a":"\ud800"}"#]), "a,b\n\\ud800,2\n");
    assert_eq!(
        csv(path("$"), &[r#"{"a":1,"b":2}"#, r#"{"c":3,"a":4}"#, r#"{"d":5,"c":6} 7"#]),
        "a,b,c,d,value\n1,2,,,\n4,,3,,\n,,6,5,\n,,,,7\n"
    );
    assert_eq!(csv(path("$"), &["{} {}"]), "value\n{}\n{}\n");
    assert_eq!(csv(path("$"), &[r#"{} {"a":""} {"a":1,"a":null}"#]), "a\n\"\"\n\"\"\n\"\"\n");
    assert_eq!(
        csv(path("$..*"), &[r#"[{"a":{"b":1}},{"a":2}]"#]).lines().next(),
        Some("a,b,value")
    );
}

#[test]
fn rows_outlast_memory_errors_and_limits_on_any_number_of_threads() {
    let (note, count) = ("x".repeat(500), 12_000);
    let long = format!("{{\"note\":\"{note}\"}}\n").repeat(count) + "{\"late\":1} {\"lost\":";
    let (documents, path) = ([&*long, "oops", r#"{"id":2,"note":"a"} {"last":3}"#], path("$"));
    let run = |printer: Printer<'_>| {
        let (mut out, mut counts) = (Vec::new(), Vec::new());
        let documents = documents.map(|text| Ok(Document::from_text(text)));
        let report = |number, count: datapath::Result<u64>| counts.push((number, count.ok()));
        printer.output(Output::Csv).print_all(documents, &mut out, report);
        (String::from_utf8(out).unwrap(), counts)
    };
    let table = |header, row: &str, rest| format!("{header}\n{}{rest}", row.repeat(count));
    let whole = table("note,late,id,last", &format!("{note},,,\n"), ",1,,\na,,2,\n,,,3\n");
    for threads in [1, 2, 7] {
        let (printed, counts) = run(path.printer().threads(threads));
        assert_eq!(counts, [(0, None), (1, None), (2, Some(2))]);
        assert!(printed == whole, "{threads}");
    }
    let limited = table("note,late,id", &format!("{note},,\n"), ",1,\na,,2\n");
    assert!(run(path.printer().limit(count as u64 + 2)).0 == limited);

    let (printer, mut out) = (path.printer().output(Output::Csv), Vec::new());
    printer.print(Document::from_text(r#"{"a":1} {"b":2} oops"#), &mut out).unwrap_err();
    assert_eq!(out, b"a,b\n1,\n,2\n");
    let mut outcomes = Vec::new();
    let documents = ["1", "2"].map(|text| Ok(Document::from_text(text)));
    printer.print_all(documents, &mut [0; 3][..], |_, outcome| outcomes.push(outcome));
    assert!(matches!(&*outcomes, [Ok(1), Err(error)] if error.is_output_failure()));
}

#[test]
fn a_table_may_be_wide_but_not_without_end() {
    let keys =
        |count, between| Vec::from_iter((0..count).map(|n| format!("\"{n}\":1"))).join(between);
    let (wide, path) = (format!("{{{}}}", keys(40_000, ",")), path("$"));
    assert!(csv(path.clone(), &[&wide]).ends_with(&format!(",39999\n{}1\n", "1,".repeat(39_999))));
    for (keys, cause) in [
        (keys(100_000, "}\n{"), "such as `16385`"),
        (keys(1_000_001, ","), "more than 1000000 columns"),
        (format!("\"{}\":1", "x".repeat((64 << 20) + 1)), "header"),
    ] {
        for threads in [1, 3] {
            let (text, mut out) = (format!("{{{keys}}}"), Vec::new());
            let printer = path.printer().output(Output::Csv).threads(threads);
            let error = printer.print(Document::from_text(&text), &mut out).unwrap_err();
            assert_eq!((error.kind(), out.len()), (ErrorKind::LimitExceeded, 0));
            assert!(error.message().contains(cause), "{error}");
        }
    }
}

#[test]
fn the_guard_stops_formulas_and_spares_data() {
    let path = path("$");
    let cell = |output, value: Value| {
        let printer = path.printer().output(output).style(Style::new().raw(true));
        read_back(&print(printer, &[&value.to_string()], &[]), output).remove(1).remove(0)
    };
    let spared = "-12.50 +47 -.5 -1e-3 @timestamp @odata.type @_år a=1 a;b a; a;-1;@b 1-2";
    let guarded = "=1 - -1+2 --1 -inf -1e -A1 +1(2) @ @SUM(A1) @a|b @a-b \t1 \r1";
    for output in [Output::Csv, Output::Tsv] {
        spared.split(' ').for_each(|text| assert_eq!(cell(output, json!(text)), text));
        guarded
            .split(' ')
            .for_each(|text| assert_eq!(cell(output, json!(text)), format!("'{text}")));
    }
    for (text, in_csv, in_tsv) in [
        ("\"=1+1\"", "\"=1+1\"", "'\"=1+1\""),
        ("a;=1+1", "a;'=1+1", "a;=1+1"),
        ("-1;-1+2;@a(),;+b", "'-1;'-1+2;'@a(),;'+b", "'-1;-1+2;@a(),;+b"),
        ("a long text comes first;\"=1\"", "a long text comes first;'\"=1\"", ""),
    ] {
        assert_eq!(cell(Output::Csv, json!(text)), in_csv);
        assert_eq!(cell(Output::Tsv, json!(text)), if in_tsv.is_empty() { text } else { in_tsv });
    }
    for (before, after) in (0..40).flat_map(|before| [(before, 0), (before, 9), (before, 20)]) {
        for sign in ['=', '+', '-', '@'] {
            let text = |guard| format!("{:x<before$};{guard}{sign}({:x<after$}", "", "");
            assert_eq!(cell(Output::Csv, json!(text(""))), text("'"));
        }
    }
    assert_eq!(cell(Output::Csv, json!([["a;=1"]])), r#"["a;'=1"]"#);
    let document = r#"{"@id":"=1","=a;=b":2}"#;
    assert_eq!(csv(path.clone(), &[document]), "@id,'=a;'=b\n'=1,2\n");
    let unguarded = path.printer().output(Output::Csv).guard_formulas(false);
    assert_eq!(print(unguarded, &[document], &[]), "@id,=a;=b\n=1,2\n");
}

#[test]
fn a_label_shares_its_name_with_no_member() {
    let path = path("$");
    let printer = path.printer().output(Output::Csv).with_line(true);
    let documents = ["{}\n{\"line\":7,\".line\":8,\"file\":9}"];
    assert_eq!(print(printer, &documents, &[]), "line,..line,.line,file\n1,,,\n2,7,8,9\n");
}

#[test]
#[cfg(feature = "xml")]
fn xml_keeps_its_spellings_in_a_table() {
    let xml = "<r><e id='1.10' on='True'><n>Null</n><t>a</t><t>b</t></e></r>";
    assert_eq!(csv(path("$.r.e"), &[xml]), "id,on,n,t\n1.10,True,Null,\"[\"\"a\"\",\"\"b\"\"]\"\n");
}

#[test]
fn labels_stand_before_each_line_or_in_columns_of_their_own() {
    let (path, documents) = (path("$.a"), ["{\n\"a\":[1]}", "{\"a\":2}"]);
    let printer = path.printer().with_name(true).with_line(true).with_path(true).threads(2);
    let print = |printer| print(printer, &documents, &[]);
    assert_eq!(print(printer), "=1:2:$['a']\t[1]\n=2:1:$['a']\t2\n");
    assert_eq!(
        print(printer.with_path(false).style(Style::new().pretty(true))),
        "=1:2:[\n=1:2:  1\n=1:2:]\n=2:1:2\n"
    );
    assert_eq!(
        print(printer.output(Output::Csv)),
        "file,line,path,value\n'=1,2,$['a'][0],1\n'=2,1,$['a'],2\n"
    );
    assert_eq!(print(printer.output(Output::Results)), "=1:{\"a\":[1]}\n=2:{\"a\":2}\n");
}

#[test]
fn no_control_character_reaches_a_terminal_in_a_label() {
    let (path, mut out) = (path("$.*"), Vec::new());
    let printer = path.printer().with_name(true).with_path(true).style(Style::new().color(true));
    let document = Document::from_text("{\"£\u{9b}\u{7f}\":[]}").with_name("\u{7}");
    printer.print(document, &mut out).unwrap();
    assert_eq!(String::from_utf8(out).unwrap(), "\\u0007:$['£\\u009b\\u007f']\t[]\n");
}

#[test]
fn a_negative_number_is_no_formula_unless_it_is_a_word() {
    assert_eq!(csv(path("$[*]"), &["[-1,-Infinity]"]), "value\n-1\n'-Infinity\n");
}

#[test]
fn lines_are_right_far_into_a_document_and_for_matches_in_reverse() {
    let count = 60_000;
    let text = format!("[0{}]", String::from_iter((1..count).map(|id| format!(",\n{id}"))));
    for (spelling, ids) in
        [("$[*]", Vec::from_iter(0..count)), ("$[::-1]", Vec::from_iter((0..count).rev()))]
    {
        let printed = print(path(spelling).printer().with_line(true).threads(2), &[&text], &[]);
        assert!(printed == String::from_iter(ids.iter().map(|id| format!("{}:{id}\n", id + 1))));
    }
}
