//! Columns that are named beforehand.

use datapath::ReadOptions;
use datapath_arrow::{Format, Schema, Table};

use crate::support::{described, document, drain, read, read_all, search, with_schema, write};

#[test]
fn a_value_fits_exactly_or_is_an_error() {
    for (of, fitting, read_back, misfits) in [
        ("boolean", "true false", "", r#"1 "true""#),
        ("tinyint", "-128 127", "", "128 -129"),
        ("smallint", "-32768", "", "32768"),
        ("int", "2147483647 1.0 2e3 -0", "2147483647 1 2000 0", "2147483648 1.5 1e-1"),
        ("long", "-9223372036854775808", "", r#"9223372036854775808 "1" NaN true [1] 1e40"#),
        ("float", "0.1 16777216", "0.1 16777216.0", "16777217 0.123456789 1e39"),
        ("double", "0.1 NaN", "", "9007199254740993 1e309 1e-400 0.10000000000000001"),
        ("decimal(4,2)", "-99.99 1.500 0e99", "-99.99 1.50 0.00", "100 0.001 Infinity"),
        ("string", r#""a" 1.50 [true]"#, r#""a" "1.50" "[true]""#, r#""\ud800""#),
        ("json", r#""a" 1.50 "\ud800""#, "", ""),
        ("date", r#""1969-12-31""#, "-1", r#""2026-02-30" "2026-01-05T10:00" 20260105"#),
        (
            "timestamp",
            r#""1970-01-01T01:00:01.000002+01:00""#,
            "1000002",
            r#""2026-01-05T10:00:00" "2026-01-05T10:00:00.0000001Z" "2016-12-31T23:59:60Z" 1"#,
        ),
        ("array<int>", "[1,null] []", "", r#"1 {} ["a"]"#),
        (
            "struct<b int>",
            r#"{"b":"x","b":2} {"b":1,"b":null}"#,
            r#"{"b":2} {"b":null}"#,
            r#"{"b":1,"b":""}"#,
        ),
        ("struct<b int>", r#"{"b":1} {}"#, r#"{"b":1} {"b":null}"#, r#"[] 1 {"c":1}"#),
    ] {
        let table = with_schema(&format!("a {of}"));
        let rows = |values: &str| {
            Vec::from_iter(values.split(' ').chain(["null"]).map(|it| format!("{{\"a\":{it}}}")))
        };
        let (text, read_back) =
            (rows(fitting).join(" "), rows(if read_back.is_empty() { fitting } else { read_back }));
        assert_eq!(read(&table, &text).rows, read_back, "{of}");
        for misfit in misfits.split_terminator(' ') {
            let found = read(&table, &format!("{text}\n {{\"a\":{misfit}}} {{}}"));
            found.fails_with("conversion: line 2, column 2: `a");
            assert_eq!(found.rows, read_back, "{misfit}");
        }
    }
}

#[test]
fn an_error_names_the_way_to_the_value() {
    let (table, row) = (with_schema("a array<struct<b long>>"), r#"{"a": [{}, {"b": "\u001b"}]}"#);
    read(&table, row).fails_with(r"`a[1].b` is a string, `\u{1b}`, which `long` cannot hold");
    read(&table, "7").fails_with("the match is a number, and the schema has no column `value`");
}

#[test]
fn other_members_are_left_out_only_on_request() {
    let row = r#"{"x": 1, "a": {"y": 2, "b": 3}}"#;
    read(&with_schema("a struct<b long>"), row).fails_with("`x` has no column in the schema");
    read(&with_schema("a struct<b long>, ..."), row).is("a struct<b Int64>", &[r#"{"a":{"b":3}}"#]);
}

#[test]
fn text_of_xml_and_csv_is_what_its_column_asks_for() {
    let schema = "id decimal(20), fare double, up boolean, n string, tags array<string>";
    let table = Table::new(&search("$.r")).schema(Some(schema.parse().unwrap()));
    let row = r#"{"id":12345678901234567891,"fare":1.1,"up":true,"n":"7","tags":["a"]}"#;
    let xml = "<r id='12345678901234567891' up='true' n='7'><fare> 1.10 </fare><tags>a</tags></r>";
    assert_eq!(read(&table, xml).rows, [row]);
    read(&table, "<r fare='007'/>").fails_with("`fare` is a string, `007`");
    read(&table, "<r fare='1e5x'/>").fails_with("`fare` is a string");
    let csv = document("id,fare,up,n,tags\n12345678901234567891,1.10,true,7,a\n");
    let csv = csv.with_options(ReadOptions::new().format(datapath::Format::Csv));
    assert_eq!(read_all(&with_schema(schema), vec![csv]).rows, [row]);
}

#[test]
fn half_a_row_is_taken_back_and_the_next_document_goes_on() {
    let documents = [r#"{"s":"a","l":[1]} {"s":"b","l":[2,"x"]}"#, r#"{"l":[3]}"#].map(document);
    let table = with_schema("s string, l array<long>");
    let (out, errors) = write(&table, Format::Arrow, documents.into());
    assert_eq!(errors.len(), 1);
    drain(arrow_ipc::reader::StreamReader::try_new(&out[..], None).unwrap())
        .is("s Utf8, l array<Int64>", &[r#"{"s":"a","l":[1]}"#, r#"{"s":null,"l":[3]}"#]);
}

#[test]
fn a_schema_is_read_as_spark_writes_it_and_a_fault_has_its_place() {
    let schema = " `a``b c`: ARRAY < STRUCT<@id:BIGINT,x.y decimal( 5 , 2 )> >,å bool ";
    let expected = "a`b c array<struct<@id Int64, x.y Decimal128(5, 2)>>, å Boolean";
    read(&with_schema(schema), "[]").is(expected, &[]);
    let (deep, wide) =
        ("a ".to_owned() + &"array<".repeat(9999), (0..5000).map(|it| format!("a{it} int,")));
    for (schema, piece) in [
        ("", "character 1: found the end, and expected a name"),
        ("å lng, b int", "character 3: found `lng, b int`, and expected a type"),
        ("a int, a int", "character 8: the name `a` repeats"),
        ("a int b int", "character 7: found `b int`, and expected `,`"),
        ("a int,", "character 7"),
        ("a int, ..., b int", "expected the end"),
        ("a struct<b int, ...>", "expected `>`"),
        ("a struct<>", "expected a name"),
        ("`a int", "never closed"),
        ("a decimal(39)", "a number from 1 to 38"),
        ("a decimal(3,4)", "a number from 0 to 3"),
        (&deep, "at most 30 deep"),
        (&String::from_iter(wide), "at most 4096 columns"),
    ] {
        let error = described(&schema.parse::<Schema>().unwrap_err());
        assert!(error.contains(piece), "{error}");
    }
}
