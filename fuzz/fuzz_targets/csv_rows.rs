//! Chunks change no row, place or error of CSV. Where nothing is left to find out, its cells are
//! those of the csv crate.
#![no_main]

use bytepath_fuzz::{Case, documents};
use datapath::{Format, ReadOptions, Value};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let (bytes, table) = (case.stretch(case.body), ReadOptions::new().format(Format::Csv));
    let options = (table.skip_bad_lines(case.flag(4, 0)).tsv_escapes(case.flag(4, 1)))
        .delimiter(case.pick(5, &[None, None, Some(b';'), Some(b' ')]))
        .skip_lines(case.pick(6, &[None, None, Some(0), Some(2)]))
        .max_record(case.pick(7, &[1 << 20, 1 << 20, 40]));
    drop(documents::roots(&case, &bytes, options));

    // The csv crate splits a row at a lone carriage return, and drops quotes that are text here.
    let text = [b"a,b,c\n", &*bytes].concat();
    let (rows, ending) = documents::roots(&case, &text, table.delimiter(b',').csv_strings(true));
    let cells =
        |(row, _): &(Value, _)| match row {
            Value::Object(row) => Vec::from_iter(row.values().map(|cell| {
                if let Value::String(text) = cell { text.clone() } else { String::new() }
            })),
            _ => panic!("{row} is no object"),
        };
    let is_filled =
        |cells: &Vec<String>| !cells.concat().trim_matches([' ', '\t', '\u{1a}']).is_empty();
    let ours = Vec::from_iter(rows.iter().map(cells).filter(is_filled));
    let has_odd_quote = ours.iter().flatten().any(|cell| cell.starts_with('"'))
        || text.windows(2).any(|it| it == b"\" ");
    if ending.is_ok() && !text.contains(&b'\r') && !has_odd_quote {
        let records = csv::ReaderBuilder::new().flexible(true).from_reader(&*text).into_records();
        let theirs =
            records.map(|record| Vec::from_iter(record.unwrap().iter().take(3).map(String::from)));
        assert_eq!(ours, Vec::from_iter(theirs.filter(is_filled)));
    }
});
