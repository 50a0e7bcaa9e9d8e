//! Threads change nothing in a large file of XML or JSON, in UTF-8 or UTF-16, wherever the input
//! stands among its records.
#![no_main]

use bytepath_fuzz::Case;
use bytepath_fuzz::documents::shown;
use datapath::{Document, JsonPath, Monitor, Search};

/// What comes before the records, a record around its padding, and what comes after them.
const SHAPES: [[&str; 4]; 4] = [
    ["<l>", "<r><a>1</a><b>", "</b></r>\n", "</l>"],
    ["<!DOCTYPE l [<!ENTITY e '<a/>'>]><l>", "<r a='1' b='", "'/>", "</l>"],
    ["{\"l\":{\"r\":[", "{\"a\":1,\"b\":\"", "\"},", "{}]}}"],
    ["", "{\"a\":1,\"b\":\"", "\"}\n", ""],
];

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let [head, before, after, tail] = case.pick(0, &SHAPES);
    let is_wide = case.flag(1, 0);
    let store = |text: &str| match is_wide {
        true => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        false => text.as_bytes().to_vec(),
    };
    let record = store(&[before, &"x".repeat(2000 + case.setting(2)), "𝄞", after].concat());
    let records = |kibibytes: usize| record.repeat((kibibytes << 10) / record.len());
    // What is no UTF-8 goes in as it is, and may so split a unit or a pair.
    let body = str::from_utf8(case.body).map_or_else(|_| case.body.to_vec(), store);
    let (first, second) = body.split_at(case.setting(3) * 2 % (body.len() + 1));
    let (lead, gap) = (records(1000 + 2 * case.setting(4)), records(2 * case.setting(5)));
    let parts: [&[u8]; 8] =
        [&store("\u{feff}"), &store(head), &lead, first, &gap, second, &records(500), &store(tail)];
    let file = std::env::temp_dir().join(format!("bytepath-fuzz-{}", std::process::id()));
    std::fs::write(&file, parts.concat()).unwrap();

    let paths = [
        "$..a",
        "$.l.r[?@.a != 1]",
        "$.l.*.a",
        "$.l.a",
        "$.l.r[-1].a",
        "$.l.content",
        "$.a",
        "$.l.r[*]",
        "$",
    ];
    let path: JsonPath = case.pick(6, &paths).parse().unwrap();
    let mut search = Search::from(path.clone());
    if case.flag(1, 1) {
        search = search.with_predicate("@.a".parse().unwrap());
    }
    let print = |threads| {
        let (monitor, mut out) = (Monitor::new(), Vec::new());
        let document = Document::open(&file).unwrap().with_monitor(&monitor);
        let count = shown(search.printer().threads(threads).print(document, &mut out));
        let warnings = count.is_ok().then(|| format!("{:?}", monitor.warnings()));
        (count, warnings, String::from_utf8(out).expect("the output is UTF-8"))
    };
    assert_eq!(print(1), print(2), "{path}");
    std::fs::remove_file(&file).unwrap();
});
