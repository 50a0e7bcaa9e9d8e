//! Relaxed and lenient JSON, JSON Lines and XML: chunks and threads change nothing, and what is
//! accepted prints as JSON with the same value.
#![no_main]

use bytepath_fuzz::Case;
use bytepath_fuzz::documents::{self, shown};
use datapath::{Dialect, Document, Format, Output, Printer, Query, ReadOptions, Style, Value};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input) {
        check(&case);
    }
});

fn check(case: &Case<'_>) {
    let (bytes, query) = (case.stretch(case.body), documents::query(case));
    let options = ReadOptions::new()
        .dialect(case.pick(5, &[Dialect::Relaxed, Dialect::Lenient]))
        .format(case.pick(6, &[Format::Auto, Format::Json, Format::JsonLines, Format::Xml]))
        .lossy(case.flag(7, 0));
    let value = documents::check(case, &bytes, options, &query);
    if let Some(value) = &value {
        for printed in [value.to_string(), format!("{value:#}")] {
            assert_eq!(shown(printed.parse::<Value>()).as_ref(), Ok(value));
            if !printed.contains("NaN") && !printed.contains("Infinity") {
                serde_json::from_str::<serde::de::IgnoredAny>(&printed).expect("strict JSON");
            }
        }
    }
    let strict = Document::from_slice(&bytes).with_options(options.dialect(Dialect::Strict));
    if let Ok(strict) = strict.into_value() {
        assert_eq!(Some(strict), value, "strict JSON means the same in every dialect");
    }
    if case.flag(7, 1) {
        check_threads(case, &bytes, options, &query);
    }
}

fn check_threads(case: &Case<'_>, bytes: &[u8], options: ReadOptions, query: &Query) {
    let printer = Printer::new(query)
        .output(if case.flag(7, 2) { Output::Results } else { Output::Matches })
        .style(Style::new().raw(case.flag(7, 3)).pretty(case.flag(7, 4)));
    let print = |threads| {
        let document = Document::from_reader(case.chunks(bytes)).with_options(options);
        let mut out = Vec::new();
        let count = shown(printer.threads(threads).print(document, &mut out));
        (count, String::from_utf8(out).expect("the output is UTF-8"))
    };
    assert_eq!(print(1), print(2), "{query}");
}
