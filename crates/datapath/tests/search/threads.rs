//! Any number of threads prints what one does.

use datapath::{Document, JsonPath, Output, Query, ReadOptions, Search};
use fastrand::Rng;

use crate::random::{self, pick};
use crate::support::drip;

/// About two megabytes of records, in one of the shapes that threads share out.
fn document(random: &mut Rng) -> Vec<u8> {
    let (mut records, mut length) = (Vec::new(), 0);
    let padding = pick(random, &["x", "},{\\\"a\\\":", "]é\\\\"]).repeat(random.usize(20..200));
    while length < 2_000_000 {
        let (a, c) = (random::json(random, 1), random::json(random, 2).replace('\n', ""));
        records.push(format!(r#"{{"a":{},"b":"{padding}","c":{c}}}"#, a.replace('\n', "")));
        length += records[records.len() - 1].len();
    }
    let flaws = [
        "",
        "",
        "",
        "{\"a\":tru}",
        "{\"b\":1}",
        "/* , */ {\"a\":1}",
        "[1",
        "{\"a\":1}]",
        "\"\u{1}\"",
    ];
    if let flaw @ [_, ..] = pick(random, &flaws).as_bytes() {
        let at = random.usize(records.len() / 2..records.len());
        records[at] = String::from_utf8(flaw.into()).unwrap();
    }
    let entries = records.join(pick(random, &[",", ",\n  "]));
    let text = match random.usize(..6) {
        0 => records.join("\r\n"),
        1 => format!("{{\"a\":[{entries}],\"b\":2,\"a\":[]}}"),
        2 => format!("{{\"c\":[[{entries}]],\"a\":[{{\"a\":1}}]}}"),
        3 => {
            let members =
                records.iter().enumerate().map(|(id, record)| format!("\"{id}\":{record}"));
            format!("{{{}}}", members.collect::<Vec<_>>().join(","))
        }
        _ => format!("[{entries}]"),
    };
    text.bytes().map(|byte| if byte == 1 { 0xFF } else { byte }).collect()
}

fn search(random: &mut Rng) -> Search {
    match random.bool() {
        true => pick(
            random,
            &[
                "$..a",
                "$[*].a",
                "$[?@.a == 1].c",
                "$..[?@.c[0]].a",
                "$.a[*].c",
                "$.*[9000]",
                "$[-2,1].c",
            ],
        )
        .parse::<JsonPath>()
        .unwrap()
        .into(),
        false => pick(random, &[".||a=1||c", "a||a=1||a", "a[*].a", "[*].a", "b", "a[9999]"])
            .parse::<Query>()
            .unwrap()
            .into(),
    }
}

#[test]
fn output_errors_and_positions_are_those_of_one_thread() {
    for mut random in random::cases(10) {
        let (random, bytes) = (&mut random.fork(), document(&mut random));
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), &bytes).unwrap();
        for _ in 0..3 {
            let search = search(random).in_document_order(random.bool());
            let output =
                pick(random, &[Output::Matches, Output::Matches, Output::Nothing, Output::Results]);
            let printer = search.printer().output(output).with_path(random.usize(..5) == 0);
            let options = ReadOptions::new().max_record(pick(random, &[1 << 30, 100_000]));
            let print = |threads, step| {
                let mut out = Vec::new();
                let outcome = printer
                    .threads(threads)
                    .print(drip(&bytes, step).with_options(options), &mut out);
                (outcome.map_err(|error| format!("{error:?} {:?}", error.position())), out)
            };
            let (alone, shared) = (
                print(1, usize::MAX),
                print(random.usize(2..5), pick(random, &[usize::MAX, 65_536])),
            );
            let (mut out, file) =
                (Vec::new(), Document::open(file.path()).unwrap().with_options(options));
            let outcome = printer.threads(3).print(file, &mut out);
            let from_file =
                (outcome.map_err(|error| format!("{error:?} {:?}", error.position())), out);
            for shared in [shared, from_file] {
                assert_eq!(alone.0, shared.0, "{search:?}");
                assert!(alone.1 == shared.1, "{search:?} prints differently");
            }
        }
    }
}

#[test]
#[cfg(feature = "legacy")]
fn an_encoding_that_shows_late_in_a_file_is_found_as_by_one_thread() {
    let ascii = format!("{{\"n\":\"{}\"}}\n", "the tide is out ".repeat(60)).repeat(1600);
    for late in [&b"{\"n\":\"caf\xE9 cr\xE8me\"}\n"[..], "{\"n\":\"café\"}\n".as_bytes()] {
        let file = tempfile::NamedTempFile::new().unwrap();
        let bytes = [ascii.as_bytes(), late, ascii.as_bytes(), b"{\"n\":\"\xE9\"}\n"].concat();
        std::fs::write(file.path(), &bytes).unwrap();
        let [alone, shared] = [1, 3].map(|threads| {
            let (monitor, mut out) = (datapath::Monitor::new(), Vec::new());
            let document = Document::open(file.path()).unwrap().with_monitor(&monitor);
            let document = document.with_options(ReadOptions::new().guess_encoding(true));
            let outcome = "$.n"
                .parse::<JsonPath>()
                .unwrap()
                .printer()
                .threads(threads)
                .print(document, &mut out);
            assert_eq!(monitor.bytes_read(), bytes.len() as u64);
            (
                outcome.map_err(|error| error.to_string()),
                monitor.verdict(),
                String::from_utf8(out).unwrap(),
            )
        });
        assert!(alone == shared && alone.2.contains("café"), "{:?} {:?}", alone.0, shared.0);
    }
}

#[test]
fn matches_that_wait_keep_their_order_and_their_limit() {
    let record = |id| format!(r#"{{"id":{id},"pad":"{:200}","inner":{{"id":-{id}}}}}"#, "");
    let text = format!("{{\"rows\":[{}]}}", Vec::from_iter((1..=10_000).map(record)).join(","));
    let path: JsonPath = "$..[?@.id].id".parse().unwrap();
    let print = |threads, max_record| {
        let options = ReadOptions::new().max_record(max_record);
        let (mut out, document) = (Vec::new(), Document::from_text(&text).with_options(options));
        let outcome = path.printer().threads(threads).print(document, &mut out);
        (outcome.map_err(|error| (error.kind(), error.position())), out)
    };
    let ids = (1..=10_000).chain((1..=10_000).map(|id| -id));
    let expected: String = ids.map(|id| format!("{id}\n")).collect();
    assert!(print(3, 1 << 30) == (Ok(20_000), expected.into_bytes()));
    let refused = print(1, 400_000);
    assert!(refused.0.is_err() && refused == print(3, 400_000));
}
