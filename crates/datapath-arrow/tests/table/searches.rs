//! Selections, computing, limits and several documents.

use std::io::{self, Read, Write};
use std::sync::mpsc;

use datapath::{Document, Result};
use datapath_arrow::{Format, Table};

use crate::support::{document, read, read_all, search, table, with_schema};

const LOG: &str = r#"{"s":"db","ms":3} {"ms":5,"s":"api","u":{"id":7}} {"s":"db","ms":9}"#;

#[test]
fn a_selection_orders_the_columns_even_of_no_rows() -> Result<()> {
    let selected = search("$").with_columns("u.id,s,absent".parse()?);
    read(&Table::new(&selected).limit(2), LOG).is(
        "u.id Int64, s Utf8, absent Utf8",
        &[r#"{"u.id":null,"s":"db","absent":null}"#, r#"{"u.id":7,"s":"api","absent":null}"#],
    );
    read(&Table::new(&selected).limit(0), LOG).is("u.id Utf8, s Utf8, absent Utf8", &[]);
    let itself = search("$").with_columns(".".parse()?);
    read(&Table::new(&itself), "[7]").is(". Int64", &[r#"{".":7}"#]);
    Ok(())
}

#[test]
fn documents_share_columns_groups_sorts_and_limits() -> Result<()> {
    let both = || vec![document(LOG), document(r#"[{"s":"api","ms":0.5}]"#)];
    let computed = search("$").with_columns("twice=ms * 2".parse()?);
    let rows = ["6.0", "10.0", "18.0", "1.0"].map(|it| format!("{{\"twice\":{it}}}"));
    assert_eq!(read_all(&Table::new(&computed), both()).rows, rows);
    let sorted = computed.sort_by("ms".parse()?);
    read_all(&Table::new(&sorted).limit(2), both()).is("twice Float64", &[&rows[3], &rows[0]]);
    let groups = search("$").group_by("s".parse()?).with_columns("n=sum(ms)".parse()?);
    read_all(&Table::new(&groups), both())
        .is("s Utf8, n Float64", &[r#"{"s":"db","n":12.0}"#, r#"{"s":"api","n":5.5}"#]);
    Ok(())
}

#[test]
fn matches_that_wait_keep_their_order() {
    let text = r#"{"b": {"a": ["x"]}, "c": {"a": []}, "a": ["y", "z"]}"#;
    let rows = [r#"{"value":"y"}"#, r#"{"value":"z"}"#, r#"{"value":"x"}"#];
    let table = Table::new(&search("$..a[*]"));
    read(&table, text).is("value Utf8", &rows);
    read(&table.schema(Some("value string".parse().unwrap())), text).is("value Utf8", &rows);
}

#[test]
fn a_late_misfit_has_the_same_place_on_any_threads() -> Result<()> {
    let line = format!("{{\"a\":1,\"pad\":\"{}\"}}\n", "-".repeat(100));
    let text = line.repeat(15_000) + "{\"a\":1.5}\n" + &line.repeat(5000);
    for (columns, place) in [("a", "line 15001, column 1"), ("a=a * 1", "row 15001 of the table")] {
        let table = Table::new(&search("$").with_columns(columns.parse()?));
        for threads in [1, 3] {
            let found =
                read(&table.clone().schema(Some("a long".parse()?)).threads(threads), &text);
            found.fails_with(&format!("conversion: {place}: `a` is a number, `1.5`"));
            assert_eq!(found.rows.len(), 15_000);
        }
    }
    Ok(())
}

#[test]
fn a_reader_ends_at_the_first_error() {
    let documents = || [r#"{"a":1} {"a":"#, r#"{"a":2}"#].map(document).into();
    read_all(&table(), documents()).fails_with("bad-document");
    let found = read_all(&with_schema("a long"), documents());
    found.fails_with("bad-document");
    assert_eq!(found.rows, [r#"{"a":1}"#]);
}

/// Lines without end. Its channel closes when it is dropped.
struct Endless(#[expect(dead_code, reason = "it is only dropped")] mpsc::Sender<()>);

impl Read for Endless {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        room.iter_mut().zip(b" 1\n".iter().cycle()).for_each(|(to, from)| *to = *from);
        Ok(room.len())
    }
}

#[test]
fn with_a_schema_rows_come_as_they_are_read_until_the_reader_is_dropped() {
    let (sender, closing) = mpsc::channel();
    let endless = Document::from_reader(Endless(sender));
    let mut batches = with_schema("value long").read([Ok(endless)]).unwrap();
    assert!(batches.next().unwrap().unwrap().num_rows() > 1000);
    drop(batches);
    assert!(closing.recv().is_err());
}

struct Full;

impl Write for Full {
    fn write(&mut self, _: &[u8]) -> io::Result<usize> {
        Err(io::ErrorKind::StorageFull.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_failure_of_the_output_keeps_its_kind_and_ends_the_search() {
    let endless = || Ok(Document::from_reader(Endless(mpsc::channel().0)));
    let written =
        with_schema("value long").write([endless(), endless()], Format::Arrow, Full, |_, it| {
            panic!("{it:?} is no outcome of a document");
        });
    let error = written.unwrap_err();
    assert!(error.is_output_failure());
    assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::StorageFull);
}
