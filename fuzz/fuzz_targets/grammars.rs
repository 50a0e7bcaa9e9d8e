//! Queries and paths: each prints as text that reads back the same, and runs alike on text and on
//! a value. The body is a line of query or path, and then a document.
#![no_main]

use std::fmt::{Debug, Display};
use std::str::FromStr;

use bytepath_fuzz::documents::{self, shown};
use bytepath_fuzz::{Case, edits, split_once};
use datapath::{
    Dialect, Document, Filter, Flags, Output, PojoPath, Printer, Query, ReadOptions, SearchPath,
    SelectionCriteria, TargetElements, Value, parse_list,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input)
        && let Some((line, document)) = split_once(case.body, b"\n")
        && let Ok(line) = str::from_utf8(line)
    {
        let dialect = case.pick(5, &[Dialect::Relaxed, Dialect::Lenient]);
        let (bytes, options) = (case.stretch(document), ReadOptions::new().dialect(dialect));
        match case.setting(4) % 3 {
            0 => check_parts(line),
            1 => check_query(&case, line, &bytes, options),
            _ if let Some(path) = round_trip::<PojoPath>(line) => {
                edits::check(&case, &path, &bytes, options);
            }
            _ => {}
        }
    }
});

fn round_trip<T>(text: &str) -> Option<T>
where
    T: FromStr<Err = datapath::Error> + Display + Debug + PartialEq + Serialize + DeserializeOwned,
{
    let parsed: T = text
        .parse()
        .inspect_err(|error: &datapath::Error| {
            assert!(!error.to_string().contains(char::is_control), "{error:?}");
        })
        .ok()?;
    let json = serde_json::to_string(&parsed).unwrap();
    assert_eq!(shown(parsed.to_string().parse::<T>()).as_ref(), Ok(&parsed));
    assert_eq!(serde_json::from_str::<T>(&json).unwrap(), parsed);
    Some(parsed)
}

fn check_parts(line: &str) {
    round_trip::<SearchPath>(line);
    round_trip::<Filter>(line);
    round_trip::<TargetElements>(line);
    round_trip::<Flags>(line);
    if let Some(criteria) = round_trip::<SelectionCriteria>(line) {
        assert_eq!(line.parse::<Query>().ok(), Query::new(criteria, Flags::NONE).ok());
    }
    let member: SearchPath = SearchPath::member(line).as_str().parse().expect("any name");
    assert_eq!(member.last_name(), Some(line));
    if let Some(items) = parse_list(line) {
        assert_eq!(parse_list(&Value::from(items.clone()).to_string()), Some(items));
    }
}

fn check_query(case: &Case<'_>, line: &str, bytes: &[u8], options: ReadOptions) {
    let Some(query) = round_trip::<Query>(line) else { return };
    let Some(value) = documents::check(case, bytes, options, &query) else { return };
    let Ok(result) = query.search(&value) else { return };
    let mut printed = Vec::new();
    let document = Document::from_reader(bytes).with_options(options);
    Printer::new(&query).output(Output::Results).print(document, &mut printed).unwrap();
    if let Ok(printed) = Document::from_slice(&printed).into_value() {
        assert_eq!(printed.to_string(), result.to_string(), "{query}");
    } else {
        // The result's own braces can take it past the limit on nesting.
        assert!(result.to_string().parse::<Value>().is_err());
    }
}
