//! Any number of threads prints what one does.

use datapath::{Document, JsonPath, Monitor, Output, Query, ReadOptions, Search};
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
        let bytes = document(&mut random);
        compare_with_one_thread(&mut random, &bytes, search);
    }
}

fn compare_with_one_thread(random: &mut Rng, bytes: &[u8], search: fn(&mut Rng) -> Search) {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    for _ in 0..3 {
        let search = search(random).in_document_order(random.bool());
        let output =
            pick(random, &[Output::Matches, Output::Matches, Output::Nothing, Output::Results]);
        let printer = search.printer().output(output).with_path(random.usize(..5) == 0);
        let options = ReadOptions::new().max_record(pick(random, &[1 << 30, 100_000]));
        let print = |threads, reader: Option<usize>| {
            let (monitor, mut out, printer) =
                (Monitor::new(), Vec::new(), printer.threads(threads));
            let outcome = match reader {
                Some(step) => printer.print(
                    drip(bytes, step).with_options(options).with_monitor(&monitor),
                    &mut out,
                ),
                None => printer.print(
                    Document::open(file.path())
                        .unwrap()
                        .with_options(options)
                        .with_monitor(&monitor),
                    &mut out,
                ),
            };
            // After an error, the reader may have been ahead by any amount.
            let told = outcome
                .is_ok()
                .then(|| format!("{:?} {}", monitor.warnings(), monitor.bytes_read()));
            ((outcome.map_err(|error| format!("{error:?} {:?}", error.position())), told), out)
        };
        let (alone, step) = (print(1, Some(usize::MAX)), pick(random, &[usize::MAX, 65_536]));
        for shared in [print(random.usize(2..5), Some(step)), print(3, None)] {
            assert_eq!(alone.0, shared.0, "{search:?}");
            assert!(alone.1 == shared.1, "{search:?} prints differently");
        }
    }
}

#[test]
fn utf_16_is_read_as_by_one_thread() {
    for mut random in random::cases(6) {
        let text = String::from_utf8_lossy(&document(&mut random)).replace('é', "é𝄞");
        // Half a pair stands for the malformed byte.
        let units = text.encode_utf16().map(|unit| if unit == 0xFFFD { 0xD800 } else { unit });
        let order = pick(&mut random, &[u16::to_le_bytes, u16::to_be_bytes]);
        let bytes = Vec::from_iter([0xFEFF].into_iter().chain(units).flat_map(order));
        compare_with_one_thread(&mut random, &bytes, search);
    }
}

/// About two megabytes of elements, with a few late ones that differ from the rest.
#[cfg(feature = "xml")]
fn elements(random: &mut Rng) -> String {
    let padding = pick(random, &["x", "&amp;é", "<![CDATA[><r ]]>", "<!-- <r> -->"]).repeat(12);
    let record = |id: usize| match id % 7 {
        0 => format!(r#"<r id="{id}" a="1" pad="{:200}"/>"#, ">"),
        1 => format!("<r id='{id}'><a>1</a><r><a>2</a></r></r>"),
        _ => format!(r#"<r id="{id}"><a>{}</a><b>{padding}{:200}</b></r>"#, id % 3, ""),
    };
    let mut records = Vec::from_iter((0..8000).map(record));
    let odd = [
        "<late><a>1</a></late>",
        "<late><a>1</a></late>",
        "<p:late><a>1</a></p:late>",
        "text",
        "<r><a>&known;</a></r>",
        "<r><a>&unknown;</a></r>",
        "<r a='1' a='2'>R&D</r>",
        "</list><list>",
        "<r><a></r>",
    ];
    for _ in 0..random.usize(..5) {
        records[random.usize(3000..8000)] = pick(random, &odd).into();
    }
    let doctype = pick(random, &["", "<!DOCTYPE top [<!ENTITY known '1'>]>"]);
    let space = pick(random, &["", "", "", " xml:space='preserve'"]);
    let records = records.join(pick(random, &["", "\r\n  "]));
    format!("{doctype}<top><head/><list{space}>{records}</list><a>9</a></top>")
}

#[test]
#[cfg(feature = "xml")]
fn xml_is_read_as_by_one_thread() {
    fn search(random: &mut Rng) -> Search {
        let paths = [
            "$.top.list.r[?@.a == 1].id",
            "$..a",
            "$.top.list.*.a",
            "$.top.list.r[7000]",
            "$.top.list.r[-1].id",
            "$.top.list.late",
            "$..late[*].a",
            "$.top.a",
        ];
        let queries =
            ["top.list.r||a=1||id", "top.list.late.a", "top.list.late", "top.list.content"];
        match random.usize(..3) {
            0 => pick(random, &queries).parse::<Query>().unwrap().into(),
            _ => pick(random, &paths).parse::<JsonPath>().unwrap().into(),
        }
    }
    for mut random in random::cases(14) {
        let text = elements(&mut random);
        compare_with_one_thread(&mut random, text.as_bytes(), search);
    }
}

/// Where paths are wanted, each element takes the walker's usual way.
#[test]
#[cfg(feature = "xml")]
fn elements_that_are_tested_in_a_run_pass_as_they_do_one_by_one() {
    for mut random in random::cases(8) {
        let text = elements(&mut random);
        let tests =
            ["r[?@.a == 1].id", "r[?!@.b]", "late[?@.a]", "r[?@.id > 7990].a", "content[?@]"];
        let path: JsonPath = format!("$.top.list.{}", pick(&mut random, &tests)).parse().unwrap();
        let step = pick(&mut random, &[usize::MAX, 999]);
        let [quick, usual] = [false, true].map(|with_path| {
            let (printer, mut out) = (path.printer().with_path(with_path), Vec::new());
            let count = printer.print(drip(text.as_bytes(), step), &mut out);
            let out = String::from_utf8(out).unwrap();
            let values = out.lines().map(|line| line.rsplit('\t').next().map(String::from));
            (count.map_err(|error| error.to_string()), Vec::from_iter(values))
        });
        assert!(quick == usual, "{path}: {:?} {:?}", quick.0, usual.0);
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
            let (monitor, mut out) = (Monitor::new(), Vec::new());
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
