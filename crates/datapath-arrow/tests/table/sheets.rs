//! Spreadsheets, as the XML inside them.

use std::io::{Cursor, read_to_string};

use datapath_arrow::Format;

use crate::support::{document, table, with_schema, write};

fn errors(text: &str) -> Vec<String> {
    write(&table(), Format::Xlsx, vec![document(text)]).1
}

/// Each cell as its place, its type and its content.
fn cells(text: &str) -> Vec<String> {
    let (file, errors) = write(&table(), Format::Xlsx, vec![document(text)]);
    assert_eq!(errors, [""; 0]);
    let mut archive = zip::ZipArchive::new(Cursor::new(file)).unwrap();
    let xml = read_to_string(archive.by_name("xl/worksheets/sheet1.xml").unwrap()).unwrap();
    let sheet = roxmltree::Document::parse(&xml).unwrap();
    assert!(!sheet.descendants().any(|it| it.has_tag_name("f")), "{xml}");
    let describe = |cell: roxmltree::Node<'_, '_>| {
        let content = cell.descendants().find(roxmltree::Node::is_text)?.text()?;
        Some(format!("{} {} {content}", cell.attribute("r")?, cell.attribute("t").unwrap_or("n")))
    };
    sheet.descendants().filter(|it| it.has_tag_name("c")).filter_map(describe).collect()
}

#[test]
fn each_cell_has_its_own_type() {
    for (value, expected) in [
        ("true", "b 1"),
        ("-12.50", "n -12.5"),
        ("999999999999999", "n 999999999999999"),
        ("1000000000000000", "inlineStr 1000000000000000"),
        ("0.30000000000000004", "inlineStr 0.30000000000000004"),
        ("1e400", "inlineStr 1e400"),
        ("NaN", "inlineStr NaN"),
        (r#""00123""#, "inlineStr 00123"),
        (r#""=1+1""#, "inlineStr =1+1"),
        (r#""{=A1}""#, "inlineStr {=A1}"),
        (r#"{"b": [1, null]}"#, r#"inlineStr {"b":[1,null]}"#),
    ] {
        let found = cells(&format!(r#"{{"=a": null}} {{"b": {value}, "=a": 1}}"#));
        assert_eq!(
            found,
            ["A1 inlineStr =a", "B1 inlineStr b", "A3 n 1", &format!("B3 {expected}")]
        );
    }
}

#[test]
fn the_limits_of_a_sheet_are_errors() {
    let long = |count| format!("{{}}\n{{\"a\": \"x{}\"}}", "😀".repeat(count));
    assert_eq!(cells(&long(16_383)).len(), 2);
    let error = "limit-exceeded: line 2, column 1: a sheet has at most 32767 characters in a cell, \
        and `a` has 32769";
    assert_eq!(errors(&long(16_384)), [error]);
    let wide = |count| String::from_iter((0..count).map(|it| format!("{{\"k{it}\":null}}")));
    assert_eq!(cells(&wide(16_384)).last().unwrap(), "XFD1 inlineStr k16383");
    assert!(errors(&wide(16_385))[0].contains("16384 columns"));
    let tall = "{}\n".repeat(1_048_574) + "7\n";
    assert_eq!(cells(&tall)[1], "A1048576 n 7");
    assert!(errors(&(tall + "{}"))[0].contains("1048575 rows"));
    assert!(errors(r#"{"a": "\ud800"}"#)[0].starts_with("conversion: line 1, column 1: `a`"));
}

#[test]
fn a_sheet_takes_no_schema() {
    let (file, errors) = write(&with_schema("a long"), Format::Xlsx, vec![document("{}")]);
    assert!(file.is_empty() && errors[0].starts_with("unsupported"));
}
