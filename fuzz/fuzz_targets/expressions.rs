//! Columns, conditions and sort keys: what parses reads back the same, and so does what is
//! suggested. Rows are JSON, and the same printed or streamed, in any chunks. The body is a line
//! with the expression, and then a document.
#![no_main]

use std::fmt::Display;
use std::str::FromStr;

use bytepath_fuzz::{Case, split_once};
use datapath::{Document, Error, JsonPath, ReadOptions, Remedy, Search, Value};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input)
        && let Some((line, document)) = split_once(case.body, b"\n")
        && let Some(search) = str::from_utf8(line).ok().and_then(|line| search(&case, line))
    {
        check(&case, &search, document);
    }
});

fn parsed<T: FromStr<Err = Error> + Display>(text: &str) -> Option<T> {
    let check = |error: &Error| {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
        if let Some(Remedy::Respell(spelling)) = error.remedy() {
            assert!(spelling.parse::<T>().is_ok(), "{error}");
        }
    };
    let value = text.parse::<T>().inspect_err(check).ok()?;
    assert_eq!(value.to_string().parse::<T>().unwrap().to_string(), value.to_string());
    Some(value)
}

fn search(case: &Case<'_>, line: &str) -> Option<Search> {
    let mut search = Search::from("$".parse::<JsonPath>().ok()?).bind("s", "a").bind("n", 2);
    if case.flag(5, 0) {
        search = search.unnest("a".parse().ok()?);
    }
    Some(match case.setting(4) % 6 {
        0 => search.with_columns(parsed(line)?),
        1 => search.with_predicate(parsed(line)?),
        2 => search.sort_by(parsed(line)?),
        3 => search.count_by(parsed(line)?),
        4 => search.unique_by(parsed(line)?),
        _ => search.group_by(parsed("a")?).with_columns(parsed(line)?),
    })
}

fn check(case: &Case<'_>, search: &Search, bytes: &[u8]) {
    let options = ReadOptions::new().encoding(datapath::Encoding::UTF_8);
    let mut printed = Vec::new();
    let ending =
        search.printer().print(Document::from_slice(bytes).with_options(options), &mut printed);
    let printed = String::from_utf8(printed).unwrap();
    let mut stream = search.stream(Document::from_reader(case.chunks(bytes)).with_options(options));
    for line in printed.split_terminator('\n') {
        assert_eq!(stream.next_match().unwrap().unwrap().to_string(), line);
        // Half of a surrogate pair is JSON, and no owned value.
        assert!(line.parse::<Value>().is_ok() || line.to_lowercase().contains(r"\ud"), "{line}");
    }
    assert_eq!(
        stream.next_match().map(|more| more.is_some()).map_err(|error| error.to_string()),
        ending.map(|_| false).map_err(|error| error.to_string())
    );
}
