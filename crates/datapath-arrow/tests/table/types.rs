//! The types that are found without a schema.

use datapath::{Format, ReadOptions};

use crate::support::{document, read, read_all, table};

#[test]
fn a_column_gets_the_first_type_that_holds_every_value() {
    let [most, too_many] = [38, 39].map(|digits| "7".repeat(digits));
    for (values, expected, read_back) in [
        ("true null", "Boolean", ""),
        ("null", "Utf8", ""),
        (r#""=1+1" "007" """#, "Utf8", ""),
        ("9223372036854775807 -9223372036854775808", "Int64", ""),
        ("1 2.50 1e3", "Float64", "1.0 2.5 1000.0"),
        ("0.30000000000000004 5e-324 1.7976931348623157e308 -0.0", "Float64", ""),
        ("9007199254740992 0.5", "Float64", "9007199254740992.0 0.5"),
        ("NaN -Infinity 1", "Float64", "NaN -inf 1.0"),
        ("9007199254740993 0.5", "Decimal128(17, 1)", "9007199254740993.0 0.5"),
        ("18446744073709551615 -1 0", "Decimal128(20, 0)", ""),
        ("9223372036854775809", "Decimal128(19, 0)", ""),
        ("0.10000000000000001 0", "Decimal128(17, 17)", "0.10000000000000001 0.00000000000000000"),
        (&most, "Decimal128(38, 0)", ""),
        (&too_many, "json", ""),
        (&format!("{most} 0.5"), "json", ""),
        ("1e400", "json", ""),
        ("1e-400", "json", ""),
        ("4e-324", "json", ""),
        ("1e99999999999999999999", "json", ""),
        ("NaN 18446744073709551615", "json", ""),
        (r#"1 "1""#, "json", ""),
        ("true 1", "json", ""),
        ("[1] 1", "json", ""),
        (r#""a" "\ud800""#, "json", ""),
        (r#"{"\ud800":1} {"a":1}"#, "json", ""),
        ("{} null", "json", ""),
        ("[] null", "array<Utf8>", ""),
        (r#"[1,"a"] [null]"#, "array<json>", ""),
        ("[[1],[]] [null,[2]]", "array<array<Int64>>", ""),
        (r#"{"b":1} {} null"#, "struct<b Int64>", r#"{"b":1} {"b":null} null"#),
        (r#"{"b":"x","b":2}"#, "struct<b Int64>", r#"{"b":2}"#),
    ] {
        let rows =
            |values: &str| Vec::from_iter(values.split(' ').map(|it| format!("{{\"a\":{it}}}")));
        let found = read(&table(), &rows(values).join("\n"));
        let read_back = rows(if read_back.is_empty() { values } else { read_back });
        assert_eq!((found.columns, found.rows), (format!("a {expected}"), read_back), "{values}");
    }
}

#[test]
fn a_match_that_is_no_object_goes_in_the_column_value() {
    read(&table(), r#"[1, {"a": true}, null]"#).is(
        "value Int64, a Boolean",
        &[r#"{"value":1,"a":null}"#, r#"{"value":null,"a":true}"#, r#"{"value":null,"a":null}"#],
    );
    read(&table(), "{}").is("value Utf8", &[r#"{"value":null}"#]);
    read(&table(), "[]").is("value Utf8", &[]);
    read(&table(), "{}\n{\"\\ud800\": 1}").fails_with("conversion: line 2, column 1: a name");
}

#[test]
fn the_last_record_has_its_say() {
    let text = "{\"a\":1,\"b\":2}\n".repeat(350_000) + r#"{"a":"x","b":0.5,"c":true}"#;
    let found = read(&table().threads(2), &text);
    assert_eq!((&*found.columns, found.rows.len()), ("a json, b Float64, c Boolean", 350_001));
    assert_eq!(
        found.rows[349_999..],
        [r#"{"a":1,"b":2.0,"c":null}"#, r#"{"a":"x","b":0.5,"c":true}"#]
    );
}

#[test]
fn what_nests_too_deep_for_readers_is_json_text() {
    let row = format!("{{\"a\":{}{}}}", "[".repeat(5000), "]".repeat(5000));
    let deep = document(&row).with_options(ReadOptions::new().max_depth(6000));
    let columns = format!("a {}json{}", "array<".repeat(30), ">".repeat(30));
    read_all(&table(), vec![deep]).is(&columns, &[&row]);
}

#[test]
fn xml_and_csv_have_only_text() {
    let xml = "<r><p id='1'><t>1984</t><n> 2 </n><k v='a'/></p>\
        <p id='2'><t>Emma</t><n>3</n><n>4</n><k v='b'/><k w='true'/></p></r>";
    read(&datapath_arrow::Table::new(&crate::support::search("$.r.p")), xml).is(
        "id Int64, t Utf8, n array<Int64>, k array<struct<v Utf8, w Boolean>>",
        &[
            r#"{"id":1,"t":"1984","n":[2],"k":[{"v":"a","w":null}]}"#,
            r#"{"id":2,"t":"Emma","n":[3,4],"k":[{"v":"b","w":null},{"v":null,"w":true}]}"#,
        ],
    );
    let csv = "zip,n\n".to_owned() + &"0150,1\n".repeat(1500) + "9690,n/a\n";
    let csv = document(&csv).with_options(ReadOptions::new().format(Format::Csv));
    let found = read_all(&table(), vec![csv]);
    assert_eq!(found.columns, "zip Utf8, n Utf8");
    assert_eq!(found.rows[1499..], [r#"{"zip":"0150","n":"1"}"#, r#"{"zip":"9690","n":"n/a"}"#]);
}

#[test]
fn endless_names_meet_a_limit_at_any_depth() {
    let keyed =
        |count| String::from_iter((0..count).map(|it| format!("{{\"a\":{{\"k{it}\":1}}}}\n")));
    let widest = table().limit(4095).read([Ok(document(&keyed(5000)))]).unwrap();
    assert_eq!(widest.map(|batch| batch.unwrap().num_rows()).sum::<usize>(), 4095);
    read(&table(), &keyed(4096)).fails_with("limit-exceeded: a table has at most 4096 columns");
    let long = String::from_iter((0..5).map(|it| format!("{{\"{it}{}\":1}}", "n".repeat(1 << 20))));
    read(&table(), &long).fails_with("limit-exceeded: the names");
}
