//! YAML and TOML as input, and the formats of output.

use datapath::{
    Dialect, Document, ErrorKind, Format, JsonPath, Map, Output, PushSearch, ReadOptions, Remedy,
    Search, Style, Value,
};
use fastrand::Rng;

use crate::computing::root;
use crate::random::{self, pick};
use crate::support::printed;

pub const YAML: ReadOptions = ReadOptions::new().format(Format::Yaml);
pub const TOML: ReadOptions = ReadOptions::new().format(Format::Toml);

#[track_caller]
fn assert_fails(text: &str, options: ReadOptions, parts: &[&str]) {
    let found = printed(&root(), text, options);
    assert!(parts.iter().all(|part| found.contains(part)), "{found}");
}

#[test]
fn yaml_follows_the_core_schema() {
    assert_eq!(roots("1\n...\ra: 1\nb: 2\n", YAML), roots("1\n...\na: 1\nb: 2\n", YAML));
    for (text, expected) in [
        (
            "[on, no, 12:30, 0755, 1_000, 2026-01-05]",
            r#"["on","no","12:30","0755","1_000","2026-01-05"]"#,
        ),
        (
            "[~, Null, TRUE, 1.10, +1, .5, 1., 0x1F, 0o17, -.inf, .NaN]",
            "[null,null,true,1.10,1,0.5,1.0,31,15,-Infinity,NaN]",
        ),
        ("[!!str 1, ! 1, !!int '1', !!bool yes, !Ref 1, !Ref a]", r#"["1","1",1,true,1,"a"]"#),
        ("1: a\n~: b\n? c\n", r#"{"1":"a","~":"b","c":null}"#),
        (
            "a: &a {x: 1, y: 1}\nb: {<<: *a, x: 2, '<<': 3}",
            r#"{"a":{"x":1,"y":1},"b":{"y":1,"x":2,"<<":3}}"#,
        ),
        ("a: |\r\n  x\r\n  y\r\n", r#"{"a":"x\ny\n"}"#),
        ("# top\n%YAML 1.2\n---\n1\n...\n2\n--- 3\n---\n\u{feff}--- 4", "1 2 3 null 4"),
        ("# nothing\n", ""),
    ] {
        assert_eq!(printed(&root(), text, YAML), expected, "{text}");
    }
}

#[test]
fn toml_keeps_the_spelling_of_dates_and_floats() {
    let text = "a.b = 1_000\nf = [+1.50, 0xFF, -inf]\r\nt = 2026-01-05 10:00:00Z\ns = '''\r\nx\r\ny'''\n[[r]]\n[r.q]\n[[r]]\n";
    let expected = r#"{"a":{"b":1000},"f":[1.50,255,-Infinity],"t":"2026-01-05 10:00:00Z","s":"x\ny","r":[{"q":{}},{}]}"#;
    assert_eq!(printed(&root(), text, TOML), expected);
}

#[test]
fn an_error_has_its_place_in_the_source() {
    assert_fails("a: 1\n---\né: 2\n\tb: 3\n", YAML, &[r#"{"a":1} bad-document: line 4"#]);
    assert_fails("é: !!int x\n", YAML, &["line 1, column 10", "its tag"]);
    assert_fails("a:\n  b:\u{a0}1\n  c: 2\n", YAML, &["line 3", "no-break space"]);
    assert_fails("a =\u{a0}\"b\"\n", TOML, &["line 1", "no-break space"]);
    assert_fails("a: 1\n[b]: 2\n", YAML, &["unsupported: line 2, column 1"]);
    assert_fails("image: {{ .Values.image }}\n", YAML, &["line 1", "template"]);
    assert_fails("a: &a [*a]\n", YAML, &["line 1, column 8", "no end"]);
    assert_fails("a: {<<: 1}\n", YAML, &["line 1, column 9", "merges a mapping"]);
    assert_fails("a: 1\na: 2\n", YAML.dialect(Dialect::Strict), &["duplicate-key: line 2"]);
    assert_fails("a = 1\n\"é\" = 2\na = 3\n", TOML, &["bad-document: line 3, column 1"]);
    assert_fails("a: 1", YAML.skip_bad_lines(true), &["unsupported", "line by line"]);

    let doubled = root().with_columns("x=a * 2".parse().unwrap());
    assert!(printed(&doubled, "a: 1\n---\n\n  a: b\n", YAML).contains("line 4, column 3"));
    let mut ports = "$..port"
        .parse::<JsonPath>()
        .unwrap()
        .stream(Document::from_text("[\"å\"]\n\"ø\".port = 80\n").with_options(TOML));
    let at = ports.next_match().unwrap().unwrap().position();
    assert_eq!((at.line(), at.column(), at.offset()), (2, 12, 19));
}

#[test]
fn bombs_and_deep_nesting_meet_a_limit() {
    let bomb = |entry: fn(usize) -> String| {
        "a0: &a0 {k: lol}\n".to_owned() + &String::from_iter((1..40).map(entry))
    };
    let limited = |text: &str, options| {
        Document::from_text(text).with_options(options).validate().unwrap_err().kind()
    };
    let long = "x".repeat(1000);
    for text in [
        bomb(|n| format!("a{n}: &a{n} [*a{0}, *a{0}]\n", n - 1)).replace("lol", &long),
        bomb(|n| format!("a{n}: &a{n} {{<<: *a{0}, x: *a{0}, y: *a{0}}}\n", n - 1))
            .replace("lol", &long),
        "[".repeat(100_000),
        "- ".repeat(100_000),
        format!("0x{}", "f".repeat(2000)),
    ] {
        assert_eq!(limited(&text, YAML), ErrorKind::LimitExceeded, "{text:.60}");
    }
    assert_eq!(limited(&"- a\n".repeat(100), YAML.max_record(99)), ErrorKind::LimitExceeded);
    for text in [format!("a = {}", "[".repeat(9000)), "a.".repeat(9000) + "a = 1"] {
        assert_eq!(limited(&text, TOML), ErrorKind::LimitExceeded, "{text:.60}");
    }
}

#[test]
fn documents_are_read_alike_on_any_threads_and_pushed() {
    let document = |n| {
        format!(
            "{}n: &n {n}\nm: *n\ntext: |\n  --- {:300}\n",
            ["---\n", "...\n%YAML 1.2\n--- # c\n"][usize::from(n % 1000 == 999)],
            "x"
        )
    };
    let text = String::from_iter((0..5000).map(document)) + "--- [\n";
    let search = Search::from("$.m".parse::<JsonPath>().unwrap());
    let file = tempfile::Builder::new().suffix(".yml").tempfile().unwrap();
    std::fs::write(&file, &text).unwrap();
    let mut out = Vec::new();
    let error =
        search.printer().threads(3).print(Document::open(&file).unwrap(), &mut out).unwrap_err();
    assert!(out == String::from_iter((0..5000).map(|n| format!("{n}\n"))).as_bytes());
    assert_eq!(error.position().unwrap().line() as usize, text.lines().count());

    let mut push = PushSearch::new(&search, YAML);
    push.feed(b"m: 1\n---\nm: 2\n");
    assert_eq!(push.next_match().unwrap().unwrap().to_string(), "1");
    assert!(push.next_match().unwrap().is_none());
    push.finish();
    assert_eq!(push.next_match().unwrap().unwrap().to_string(), "2");
}

#[test]
fn a_name_or_an_error_tells_the_format() {
    for (name, format) in [
        ("a.YML", Format::Yaml),
        ("a.tsv.gz", Format::Tsv),
        ("a.csv-20260105.xz", Format::Csv),
        ("2026.toml.1", Format::Toml),
        ("a.csv.json", Format::Auto),
        ("csv", Format::Auto),
    ] {
        assert_eq!(Format::of_path(name), format, "{name}");
    }
    for (text, format) in [
        ("[package]\n", Format::Toml),
        ("[[bin]] # a\n", Format::Toml),
        ("a = 1\n", Format::Toml),
        ("# c\n", Format::Toml),
        ("a: 1\n", Format::Yaml),
        ("a|b\n", Format::Csv),
    ] {
        let error = Document::from_text(text).validate().unwrap_err();
        assert!(
            matches!(error.remedy(), Some(Remedy::UseFormat(all)) if all.contains(&format)),
            "{error}"
        );
    }
    assert!(Document::from_text("1\n---\n2").with_options(YAML).into_value().is_err());
}

/// Text that YAML, TOML or a table could take for syntax.
pub fn tricky_text(random: &mut Rng) -> String {
    const PARTS: [&str; 44] = [
        "a",
        "b",
        "a",
        "é",
        "😀",
        " ",
        " ",
        "\n",
        "\n",
        "\t",
        "\r",
        ": ",
        ":",
        " #",
        "-",
        "---",
        "...",
        "?",
        ",",
        "[",
        "}",
        "*",
        "&",
        "!",
        "|",
        "'",
        "'''",
        "\"",
        "\\",
        "%",
        "=",
        "<<",
        "null",
        "no",
        "1",
        "0",
        ".",
        "e3",
        "0x",
        "2026-01-05",
        "\u{7f}",
        "\u{85}",
        "\u{feff}",
        "\0",
    ];
    (0..pick(random, &[0, 1, 1, 1, 2, 2, 3, 6])).map(|_| pick(random, &PARTS)).collect()
}

pub fn tricky_value(random: &mut Rng, depth: usize, has_null: bool) -> Value {
    match random.usize(..if depth == 0 { 3 } else { 7 }) {
        0 => pick(
            random,
            &["1", "-7", "1.50", "2.0e+3", "true", if has_null { "null" } else { "false" }],
        )
        .parse()
        .unwrap(),
        1 | 2 => tricky_text(random).into(),
        3 | 4 => Value::Array(
            (0..random.usize(..4)).map(|_| tricky_value(random, depth - 1, has_null)).collect(),
        ),
        _ => tricky_object(random, depth - 1, has_null),
    }
}

pub fn tricky_object(random: &mut Rng, depth: usize, has_null: bool) -> Value {
    Value::Object(Map::from_iter(
        (0..random.usize(..4))
            .map(|_| (tricky_text(random), tricky_value(random, depth, has_null))),
    ))
}

pub fn written(json: &str, output: Output, style: Style) -> datapath::Result<String> {
    let mut out = Vec::new();
    root()
        .printer()
        .output(output)
        .style(style)
        .guard_formulas(false)
        .print(Document::from_text(json), &mut out)?;
    Ok(String::from_utf8(out).unwrap())
}

pub fn roots(text: &str, options: ReadOptions) -> Vec<Value> {
    let read: datapath::Result<_> =
        root().stream(Document::from_text(text).with_options(options)).collect();
    read.unwrap_or_else(|error| panic!("{error} in\n{text}"))
}

#[test]
fn each_output_reads_back_as_it_was() {
    for mut random in random::cases(1500) {
        let values =
            Vec::from_iter((0..random.usize(1..4)).map(|_| tricky_value(&mut random, 3, true)));
        let json = String::from_iter(values.iter().map(|value| format!("{value}\n")));
        let style = Style::new().pretty(random.bool());
        let yaml = written(&json, Output::Yaml, style).unwrap();
        assert_eq!(roots(&yaml, YAML.dialect(Dialect::Strict)), values, "{yaml}");
        let whole: Value = written(&json, Output::Json, style).unwrap().parse().unwrap();
        assert_eq!(whole, if values.len() == 1 { values[0].clone() } else { Value::Array(values) });

        let object = tricky_object(&mut random, 3, false);
        let toml = written(&object.to_string(), Output::Toml, style).unwrap();
        assert_eq!(roots(&toml, TOML), [object], "{toml}");

        let mut row = || {
            Value::Object(Map::from_iter([
                ("a", "x".to_owned() + &tricky_text(&mut random)),
                ("b", tricky_text(&mut random) + "x"),
            ]))
        };
        let rows = [row(), row()];
        let table = ReadOptions::new().format(Format::Csv).csv_strings(true);
        for (output, options) in [(Output::Csv, table), (Output::Tsv, table.tsv_escapes(true))] {
            let text = written(&format!("{} {}", rows[0], rows[1]), output, Style::new()).unwrap();
            assert_eq!(roots(&text, options.encoding(datapath::Encoding::UTF_8)), rows, "{text}");
        }
    }
}

#[test]
fn output_is_laid_out_as_people_write_it() {
    let json = r#"{"on":["yes",{"n":1e3,"l":[[1],{}]}],"v":"0.2.0","at":"12:30","t":"a\nb\n"}"#;
    let yaml = "\"on\":\n  - \"yes\"\n  - n: 1.0e+3\n    l:\n      - - 1\n      - {}\nv: 0.2.0\nat: \"12:30\"\nt: |\n  a\n  b\n";
    assert_eq!(written(json, Output::Yaml, Style::new()).unwrap(), yaml);
    let json = r#"{"a":{"b":{"c d":[1,{"e":2}]}},"r":[{"x":1}],"k":"v"}"#;
    let toml = "k = \"v\"\n\n[a.b]\n\"c d\" = [1, { e = 2 }]\n\n[[r]]\nx = 1\n";
    assert_eq!(written(json, Output::Toml, Style::new()).unwrap(), toml);
    for (json, why) in [
        (r#"{"a":[{"b":null}]}"#, "`$.a[0].b` is null"),
        ("[1]", "is an array"),
        ("{} {}", "one match"),
        (r#"{"a":9223372036854775808}"#, "64 bits"),
    ] {
        let error = written(json, Output::Toml, Style::new()).unwrap_err();
        assert!(error.message().contains(why), "{error}");
    }
}
