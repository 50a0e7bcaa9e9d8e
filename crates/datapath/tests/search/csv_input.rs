//! CSV as people save it, and beside the csv crate.

use datapath::{Document, Format, Map, Monitor, ReadOptions, Value};
use fastrand::Rng;

use crate::computing::root;
use crate::random::{self, pick};
use crate::support::{drip, printed};

const CSV: ReadOptions = ReadOptions::new().format(Format::Csv);

#[track_caller]
fn read(text: impl AsRef<[u8]>) -> String {
    printed(&root(), text, CSV)
}

#[track_caller]
fn assert_has(found: String, parts: &[&str]) {
    assert!(parts.iter().all(|part| found.contains(part)), "{found}");
}

#[test]
fn a_table_as_people_save_it_reads_as_the_clean_one() {
    let clean = "port,fare,note\nMåsøy,12.50,\nSkarvik,4.00,late\n";
    let expected =
        r#"{"port":"Måsøy","fare":12.50,"note":null} {"port":"Skarvik","fare":4.00,"note":"late"}"#;
    let german = clean.replace(',', ";").replace('.', ",");
    for text in [
        clean.into(),
        clean.trim_end().into(),
        clean.replace('\n', "\r\n") + "\u{1a}",
        clean.replace('\n', "\r"),
        clean.replace('\n', "\r\r\n"),
        clean.replace('\n', "\n\n"),
        clean.replace(',', "\t"),
        clean.replace(',', "|"),
        clean.replace(',', " | "),
        clean.replace(',', ", ").replace("late", "\"late\""),
        clean.replace("12.50", "\"12.50\"").replace("port", "\" port \""),
        format!("\u{feff}{clean},,\n,,\n \n"),
        format!("Fares of 2026\n\n,,\nby Ek,,\n{clean}"),
        format!("Fares, 2026\n{german}"),
        format!("sep=;\r\n{german};;\r\n"),
        german,
    ] {
        assert_eq!(read(&text), expected, "{text:?}");
    }
    let without_rows = "Fares of 2026\r\n\r\nport;fare\r\n";
    assert_eq!(printed(&root(), without_rows, CSV.delimiter(b';')), "");
    for ambiguous in [without_rows, "name\nAnna\nBob\n\nx;y\n"] {
        assert_has(read(ambiguous), &["bad-document", "either one column", "`;`"]);
    }
    assert_eq!(read("name\n\nEk, Kim\n"), r#"{"name":"Ek, Kim"}"#);
    assert_eq!(read("\"a\",\"b\"\n\"x;y\",\"z;w\"\n"), r#"{"a":"x;y","b":"z;w"}"#);
    let wide = "\u{feff}".to_owned() + &clean.replace(',', "\t");
    assert_eq!(read(Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes))), expected);
}

#[test]
fn no_row_is_dropped_split_or_merged_in_silence() {
    for (text, expected) in [
        ("a,b\n1,2\n,\n3,4\n", r#"{"a":1,"b":2} {"a":null,"b":null} {"a":3,"b":4}"#),
        ("a,b\nx\ry,5\" nail\n", r#"{"a":"x\ry","b":"5\" nail"}"#),
        ("a\tb\n\"Terna\" of Ek\tC:\\new\n", r#"{"a":"\"Terna\" of Ek","b":"C:\\new"}"#),
        ("a,b\n1,2,,\n3\n", r#"{"a":1,"b":2} {"a":3}"#),
        (
            "name\nAnn\nEk, Åsa\nBo\n\"\"\n",
            r#"{"name":"Ann"} {"name":"Ek, Åsa"} {"name":"Bo"} {"name":""}"#,
        ),
        ("price\n12,50\n9,25\n", r#"{"price":"12,50"} {"price":"9,25"}"#),
        ("a,,a,a_2\n1,2,3,4\n", r#"{"a":1,"column_2":2,"a_3":3,"a_2":4}"#),
        ("a,b\n", ""),
    ] {
        assert_eq!(read(text), expected);
    }
    assert_has(read("a,b\n1,2\n3,4,5\n"), &[r#"{"a":1,"b":2} bad-document: line 3, column 5"#]);
    assert_has(read("a,b\n1,\"x\n2,y\n"), &["line 2, column 3", "never closed"]);
    assert_has(read("a,b\n1,\"x\n2,\"y\"\n3,z\n"), &["line 2, column 3", "middle of a cell"]);
    assert_has(read("a,b;c\n1,2;3\n"), &["`,` and `;`", "delimiter"]);
    assert_has(read("name\nEk, Åsa\nLind, Bo\n"), &["line 2", "one column"]);
    assert_has(read("Fares, 2026\na;b, net;c\n1;2,5;3\n"), &["`,` and `;`"]);
    assert_has(read(" \n"), &["empty"]);
    assert_has(read(b"a,b\n1,2\n3,\xFF\n"), &[r#"{"a":1,"b":2} bad-encoding: line 3, column 3"#]);
}

#[test]
fn options_settle_what_the_text_leaves_open() {
    for (text, options, expected) in [
        ("a,b;c\n1,2;3\n", CSV.delimiter(b';').csv_strings(true), r#"{"a,b":"1,2","c":"3"}"#),
        ("Fares, 2026\na,b\n1,2\n", CSV.skip_lines(1), r#"{"a":1,"b":2}"#),
        ("a,\n1,2\n", CSV.skip_lines(0), r#"{"a":1,"column_2":2}"#),
        ("1\n2;x\n", CSV.columns(&["a", "b"]), r#"{"a":1} {"a":2,"b":"x"}"#),
        ("a\tb\n\"x\\ty\t\\\\\n", CSV.tsv_escapes(true), r#"{"a":"\"x\ty","b":"\\"}"#),
    ] {
        assert_eq!(printed(&root(), text, options), expected);
    }
    let (text, monitor) = ("a,b\n1,2\n3,4,5\n6,7\n8,\"9\n10,11\n", Monitor::new());
    let options = CSV.skip_bad_lines(true);
    assert_eq!(printed(&root(), text, options), r#"{"a":1,"b":2} {"a":6,"b":7} {"a":10,"b":11}"#);
    Document::from_text(text).with_options(options).with_monitor(&monitor).validate().unwrap();
    assert_eq!((monitor.skipped_lines(), monitor.warnings()[0].position().unwrap().line()), (2, 3));
}

#[test]
fn a_column_holds_numbers_only_if_that_loses_nothing() {
    for (cells, expected) in [
        ("1.5 2.0 -3 1e3", "1.5 2.0 -3 1e3"),
        ("1.50 2.25", "1.50 2.25"),
        ("1.9 1.10", r#""1.9" "1.10""#),
        ("90210 02134", r#""90210" "02134""#),
        ("1 4111111111111111", r#""1" "4111111111111111""#),
        ("1 n/a", r#""1" "n/a""#),
    ] {
        let text = format!("a\n{}\n", cells.replace(' ', "\n"));
        assert_eq!(read(text).replace(r#"{"a":"#, "").replace('}', ""), expected);
    }
    let late = read(format!("a\n{}007\nx\n2\n", "1\n".repeat(1000)));
    assert!(late.ends_with(r#"{"a":1} {"a":"007"} {"a":"x"} {"a":2}"#));
}

#[test]
fn text_counts_as_the_value_that_it_spells() {
    let text = "id,v,p,on\n1,1.9,\"9,50\",TRUE\n2,1.10,\"12,25\",false\n3,n/a,,\n";
    let ids = |search: datapath::Search| {
        printed(&search.with_columns("id".parse().unwrap()), text, CSV)
            .replace(|c: char| !c.is_numeric(), "")
    };
    for (condition, expected) in [
        ("v > 1.5", "1"),
        ("v == 1.1", "2"),
        ("v == '1.1'", ""),
        ("id == '2'", "2"),
        ("p > 10", "2"),
        ("p == '9,50'", "1"),
        ("p * 2 == 19", "1"),
        ("number(p) < 10", "1"),
        ("@.p > @.id", "12"),
        ("on == true", "1"),
        ("match(id, '[13]')", "13"),
    ] {
        assert_eq!(ids(root().with_predicate(condition.parse().unwrap())), expected, "{condition}");
    }
    for (filter, expected) in [("p>10", "2"), ("p=9.5", "1"), ("v=1.10", "2"), ("on=true", "1")] {
        assert_eq!(
            ids(root().with_filter(&filter.parse().unwrap()).unwrap()),
            expected,
            "{filter}"
        );
    }
    assert_eq!(ids(root().sort_by("p desc".parse().unwrap())), "213");
    assert_eq!(
        printed(&root().with_columns("s=sum(p)".parse().unwrap()), text, CSV),
        r#"{"s":21.75}"#
    );

    #[derive(serde::Deserialize, PartialEq, Debug)]
    struct Row {
        id: String,
        p: f64,
        on: bool,
    }
    let first = root().stream(Document::from_text(text).with_options(CSV)).typed::<Row>().next();
    assert_eq!(first.unwrap().unwrap(), Row { id: "1".into(), p: 9.5, on: true });
}

#[test]
fn a_mark_that_may_part_thousands_is_no_number() {
    for text in [
        "n,m\n\"1,250\",1\n900,2\n",
        "n;m\n1.250;1\n12,50;2\n",
        "n;m\n1.250;1,5\n",
        "n,m\n\"1,250.50\",1\n",
    ] {
        assert!(read(text).starts_with(r#"{"n":"1"#), "{text}");
        for search in [
            root().with_predicate("n > 1".parse().unwrap()),
            root().with_predicate("@.n > @.m".parse().unwrap()),
            root().with_filter(&"n>1".parse().unwrap()).unwrap(),
            root().with_columns("sum(n)".parse().unwrap()),
            root().sort_by("n".parse().unwrap()),
        ] {
            assert_has(printed(&search, text, CSV), &["wrong-kind: line 2", "thousands"]);
        }
    }
}

#[test]
fn a_cell_or_a_row_without_end_meets_a_limit() {
    let limited = |text: String| printed(&root(), text, CSV.max_record(5000));
    assert_has(
        limited(format!("a,b\n1,2\n3,\"{}", "x\n".repeat(9000))),
        &["2} limit-exceeded: line 3"],
    );
    assert_has(limited(format!("a,b\n{}", "x".repeat(9000))), &["limit-exceeded: line 2"]);
    assert_has(limited(format!("a,b\n1,2\n{}", ",\n".repeat(9000))), &["limit-exceeded: line 3"]);
    let wide =
        Document::from_text(&"a,".repeat(1 << 20)).with_options(CSV.delimiter(b',')).validate();
    assert_has(wide.unwrap_err().to_string(), &["1048576 cells"]);
}

/// A table that the csv crate has written, with its separator.
fn table(random: &mut Rng, rows: usize) -> (Vec<u8>, u8) {
    const PARTS: [&str; 14] = [
        "a",
        "é",
        "12",
        " ",
        ",",
        ";",
        "\t",
        "|",
        "\"",
        "\n",
        "\r\n",
        "\\",
        "\u{1}",
        "a cell of more than thirty-two bytes",
    ];
    let (separator, width) = (pick(random, b",;\t|"), random.usize(2..6));
    let mut writer = csv::WriterBuilder::new()
        .delimiter(separator)
        .quote_style(pick(random, &[csv::QuoteStyle::Necessary, csv::QuoteStyle::Always]))
        .terminator(pick(random, &[csv::Terminator::CRLF, csv::Terminator::Any(b'\n')]))
        .from_writer(Vec::new());
    writer.write_record((0..width).map(|column| format!("c{column}"))).unwrap();
    for row in 0..rows {
        let cells = (1..width)
            .map(|_| String::from_iter((0..random.usize(..4)).map(|_| pick(random, &PARTS))));
        writer.write_record(cells.chain([row.to_string()])).unwrap();
    }
    (writer.into_inner().unwrap(), separator)
}

#[test]
fn it_reads_what_the_csv_crate_does_in_any_chunks_and_on_any_threads() {
    for (number, mut random) in random::cases(300).enumerate() {
        let rows = if number < 3 { 30_000 } else { random.usize(1..40) };
        let (bytes, separator) = table(&mut random, rows);
        let (mut theirs, mut expected) =
            (csv::ReaderBuilder::new().delimiter(separator).from_reader(&bytes[..]), String::new());
        let names = theirs.headers().unwrap().clone();
        for record in theirs.records().map(Result::unwrap) {
            expected += &format!(
                "{}\n",
                Value::Object(Map::from_iter(names.iter().zip(record.iter().map(Value::from))))
            );
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &bytes).unwrap();
        let (search, options, mut outs) = (root(), CSV.csv_strings(true), [Vec::new(), Vec::new()]);
        let step = if number < 3 { 70_000 } else { random.usize(1..100) };
        search
            .printer()
            .threads(2)
            .print(drip(&bytes, step).with_options(options), &mut outs[0])
            .unwrap();
        search
            .printer()
            .threads(3)
            .print(Document::open(&file).unwrap().with_options(options), &mut outs[1])
            .unwrap();
        for out in outs {
            assert!(
                String::from_utf8(out).unwrap().replace(":null", ":\"\"") == expected,
                "case {number}"
            );
        }
    }
}

#[test]
fn threads_place_an_error_as_one_does() {
    let row = format!("{},\"two\nlines\"\n", "x".repeat(200));
    let text = format!("a,b\n{0}1,2,3\n{0}", row.repeat(6000));
    let error =
        root().printer().threads(3).print(Document::from_text(&text).with_options(CSV), Vec::new());
    assert_has(error.unwrap_err().to_string(), &["line 12002, column 5"]);
}
