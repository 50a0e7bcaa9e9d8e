//! XML: chunks change no reading, match or edit, and an edited document says what it was told to.
#![no_main]

use std::io::Read;

use bytepath_fuzz::Case;
use bytepath_fuzz::documents::{self, shown};
use datapath::pojo::Edit;
use datapath::{Dialect, Document, Format, JsonPath, Monitor, Query, ReadOptions, Result, Value};
use encoding_detect::{Encoding, Verdict};

/// Paths that between them take each route through the engine.
const PATHS: [&str; 12] = [
    "$..b",
    "$.a.*",
    "$..*",
    "$.a.b[-1]",
    "$.a.b[-2].c",
    "$.a.b[::-1]",
    "$.a.b[1:-1].*",
    "$..b[?@.c == 1]",
    "$.a.*[?@ == $.a.c]",
    "$.a['c', 'b'][0]",
    "$..content",
    "$..b..c",
];
const POJO_PATHS: [&str; 6] = ["a.b", "a.c", "a.b.0.c", "a.b.1", "a.content", "a.d.e"];
const VALUES: [&str; 4] = ["v", "", "<\"é\"&amp;\r\n]]>", "Ã©"];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input) {
        check(&case);
    }
});

fn check(case: &Case<'_>) {
    let bytes = case.stretch(case.body);
    let dialect = if case.flag(7, 0) { Dialect::Strict } else { Dialect::Relaxed };
    let options = ReadOptions::new().format(Format::Xml).dialect(dialect);
    let whole = || Document::from_slice(&bytes).with_options(options);
    let chunked = || Document::from_reader(case.chunks(&bytes)).with_options(options);
    let query = documents::query(case);
    let says_less = |value: &Value| filters_an_object(&query, value);
    let is_readable = documents::check_unless(case, &bytes, options, &query, says_less).is_some();

    let path: JsonPath = case.pick(5, &PATHS).parse().expect("a valid path");
    assert_eq!(shown(matches(&path, whole())), shown(matches(&path, chunked())), "{path}");

    let (value, creates) = (VALUES[case.setting(7) >> 2 & 3], case.flag(7, 1));
    let pojo_path = case.pick(5, &POJO_PATHS).parse().expect("a valid path");
    let edit = match case.setting(6) % 4 {
        0 => Edit::set_all(&path, value),
        1 => Edit::remove_all(&path),
        2 => Edit::set(pojo_path, value),
        _ => Edit::remove(pojo_path),
    };
    let edit = edit.create(creates);
    let edited = shown(apply(&edit, whole()));
    assert_eq!(edited, shown(apply(&edit, chunked())), "{edit:?}");
    let Ok((changes, edited)) = edited else { return };
    if changes == 0 {
        assert_eq!(edited, bytes, "{edit:?}");
    }
    // Control bytes that an edit leaves behind may be dense enough to pass for binary or UTF-16.
    let has_controls =
        bytes.iter().any(|byte| byte.is_ascii_control() && !byte.is_ascii_whitespace());
    let monitor = Monitor::new();
    _ = chunked().with_monitor(&monitor).validate();
    let encoding = monitor.verdict().and_then(Verdict::encoding);
    let encoding = encoding.filter(|it| *it != Encoding::ASCII).unwrap_or(Encoding::UTF_8);
    let options = options.encoding(has_controls.then_some(encoding));
    let result = || Document::from_slice(&edited).with_options(options);
    if is_readable {
        assert_eq!(shown(result().validate()), Ok(()), "{edit:?}");
    }

    // A doctype can bring an attribute back as a default, and normalise a new value.
    let has_doctype = bytes.contains(&b'!') && bytes.contains(&b'D');
    let is_first_path = case.setting(5).is_multiple_of(PATHS.len());
    if is_readable && !has_doctype && is_first_path {
        let wrong = match case.setting(6) % 4 {
            0 => format!("$..b[?@ != {}]", Value::from(value)),
            1 => "$..b".into(),
            _ => return,
        };
        let wrong = matches(&wrong.parse().expect("a valid path"), result());
        assert_eq!(shown(wrong), Ok(Vec::new()), "{edit:?}");
    }
}

/// A filter compares the text inside an element, where the owned value has only an object.
fn filters_an_object(query: &Query, value: &Value) -> bool {
    let spelling = query.to_string();
    let filter = spelling.split("||").nth(1).filter(|filter| *filter != "NULL");
    filter.and_then(|filter| filter.get(..1)).is_some_and(|key| {
        let path: JsonPath = format!("$..{key}").parse().expect("a valid path");
        path.select(value).expect("a small value").iter().any(|it| it.to_string().contains('{'))
    })
}

/// Each match's path, position and JSON.
fn matches<R: Read>(path: &JsonPath, document: Document<'_, R>) -> Result<Vec<String>> {
    let (mut stream, mut matches) = (path.stream(document), Vec::new());
    while let Some(found) = stream.next_match()? {
        matches.push(format!("{} {} {found}", found.path().as_str(), found.position()));
    }
    Ok(matches)
}

fn apply<R: Read>(edit: &Edit, document: Document<'_, R>) -> Result<(u64, Vec<u8>)> {
    let mut out = Vec::new();
    edit.apply(document, &mut out).map(|changes| (changes, out))
}
