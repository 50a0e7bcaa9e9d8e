//! JSONPath on a stream gives what it gives on a value, in any chunks, and so do its edits. The
//! advice of its warnings parses. The body is a line with the expression, and then a document.
#![no_main]

use std::io::Read;

use bytepath_fuzz::documents::shown;
use bytepath_fuzz::{Case, split_once};
use datapath::pojo::Edit;
use datapath::{
    Document, ErrorKind, Format, JsonPath, Monitor, ReadOptions, Remedy, Search, Value,
};

/// Stacked descents can give millions of matches, which would only slow the search for faults.
const MOST_MATCHES: usize = 2000;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    if let Some(case) = Case::new(input)
        && let Some((line, document)) = split_once(case.body, b"\n")
        && let Some(path) =
            str::from_utf8(line).ok().and_then(|line| JsonPath::from_shorthand(line).ok())
        && let Ok(text) = String::from_utf8(case.stretch(document))
    {
        check(&case, &path, &text);
    }
});

type Matches = (Vec<[String; 3]>, Result<(), (ErrorKind, String)>);

/// Each match's path, JSON and position, and how the search ended.
fn matches(search: &Search, document: Document<'_, impl Read>) -> Matches {
    let (mut stream, mut found) = (search.stream(document), Vec::new());
    loop {
        match stream.next_match() {
            Ok(Some(next)) if found.len() < MOST_MATCHES => {
                found.push([
                    next.path().to_string(),
                    next.to_string(),
                    format!("{:?}", next.position()),
                ]);
            }
            other => return (found, shown(other.map(drop))),
        }
    }
}

fn check(case: &Case<'_>, path: &JsonPath, text: &str) {
    let options = ReadOptions::new().format(Format::Json).encoding(datapath::Encoding::UTF_8);
    let limited = options.max_record(case.pick(4, &[1 << 20, 1 << 20, 16, 200]));
    let search = Search::from(path).in_document_order(case.flag(5, 0));
    assert_eq!(
        matches(&search, Document::from_slice(text.as_bytes()).with_options(limited)),
        matches(&search, Document::from_reader(case.chunks(text.as_bytes())).with_options(limited)),
    );

    // The owned value has no repeated members, which only a stream selects twice.
    let Ok(value) = text.parse::<Value>() else { return };
    let plain = format!("{value:#}");
    let document = || Document::from_reader(case.chunks(plain.as_bytes())).with_options(options);
    let monitor = Monitor::new();
    let (streamed, ending) = matches(&path.into(), document().with_monitor(&monitor));
    for warning in Search::from(path).warnings_after([&monitor]) {
        assert!(!warning.to_string().contains(char::is_control), "{warning:?}");
        if let Some(Remedy::Respell(spelling)) = warning.remedy() {
            assert!(spelling.parse::<JsonPath>().is_ok(), "{warning}");
        }
    }
    if ending.is_err() || streamed.len() == MOST_MATCHES {
        return;
    }
    let Ok(expected) = path.select_with_paths(&value) else { return };
    let expected = expected.iter().map(|(path, value)| [path.to_string(), value.to_string()]);
    assert!(expected.eq(streamed.iter().map(|[path, json, _]| [path.clone(), json.clone()])));

    let edits =
        [Edit::set_all(path, "new"), Edit::remove_all(path), Edit::append_to_all(path, "new")];
    let (edit, mut edited) = (&edits[case.setting(6) % edits.len()], Vec::new());
    let outcome =
        shown(edit.apply(document(), &mut edited).map(|_| String::from_utf8(edited).unwrap()));
    assert_eq!(outcome, shown(edit.apply_to_text(&plain)));
    if let Ok(edited) = outcome {
        edited.parse::<Value>().expect("an edit leaves JSON");
        assert!(!streamed.is_empty() || edited == plain);
    }
}
