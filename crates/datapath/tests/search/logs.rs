//! Untidy logs: bad lines, prefixes and record separators.

use std::io::Read;

use datapath::{Dialect, Document, Format, JsonPath, Monitor, Query, ReadOptions, Remedy};
use fastrand::Rng;

use crate::random::{self, pick};
use crate::support::{drip, stream_every_way};

const SKIPPING: ReadOptions = ReadOptions::new().skip_bad_lines(true);

/// What is printed or the error, and the warnings.
fn print<R: Read + Send>(
    document: Document<'_, R>,
    options: ReadOptions,
    path: &str,
    threads: usize,
) -> (String, Vec<String>) {
    let (monitor, mut out) = (Monitor::new(), Vec::new());
    let (path, document) = (path.parse::<JsonPath>().unwrap(), document.with_options(options));
    if let Err(error) =
        path.printer().threads(threads).print(document.with_monitor(&monitor), &mut out)
    {
        out.extend(error.to_string().bytes());
    }
    let warnings = monitor.warnings().iter().map(ToString::to_string).collect();
    (String::from_utf8(out).unwrap(), warnings)
}

/// The values of `n` and the warnings, which must not depend on the size of a read.
fn read(bytes: &[u8], options: ReadOptions) -> String {
    let whole = print(Document::from_slice(bytes), options, "$.n", 1);
    for step in [1, 5, 70_000].into_iter().filter(|step| bytes.len() / step < 10_000) {
        assert_eq!(print(drip(bytes, step), options, "$.n", 2), whole, "{step} bytes a read");
    }
    whole.0.replace('\n', " ") + &whole.1.concat()
}

/// A line that may be sound, and has no line feed.
fn line(random: &mut Rng, share_of_odd: f32) -> Vec<u8> {
    let value = random::json(random, 2).replace('\n', " ");
    let mut line =
        format!(r#"{{"n":{},"é":"{:60}","a":{value}}}"#, random.u16(..), "").into_bytes();
    if random.f32() >= share_of_odd {
        return line;
    }
    let at = random.usize(..line.len());
    match random.usize(..5) {
        0 => line.truncate(at),
        1 => drop(line.drain(..at)),
        2 => line[at] = pick(random, b"\"{}[],:x\\\0\xFF\xC3"),
        3 => line.insert(at, pick(random, b"\"{}[]\xE9")),
        _ => {
            let odd = [
                "",
                " \t",
                "panic: oh no",
                "[INFO] up [1]",
                "[1,2]",
                "7",
                "\"text\"",
                "{",
                "}",
                "{}{}",
                "{\"n\":{}",
                "{\"n\":[",
                "{\"n\":1} and more",
                "{\"n\":1} // a note",
                "/* {}",
                "{} */",
                "{\"n\":1,}",
                "{/*}",
                "{*/}",
                "\u{1e}{\"n\":2}",
                "<html>",
            ];
            line = pick(random, &odd).into();
        }
    }
    line
}

#[test]
fn skipping_equals_a_search_of_the_good_lines_on_any_number_of_threads() {
    for (case, mut random) in random::cases(40).enumerate() {
        let random = &mut random;
        let count = if case % 10 == 0 { 12_000 } else { random.usize(..120) };
        let (share_of_odd, end) = (pick(random, &[0.01, 0.1, 0.7]), pick(random, &["\n", "\r\n"]));
        let dialect = pick(random, &[Dialect::Relaxed, Dialect::Strict, Dialect::Lenient]);
        let plain = ReadOptions::new().dialect(dialect).format(Format::JsonLines);
        // Two odd lines could open a document.
        let (mut all, mut good, mut bad) = (b"0\n".to_vec(), b"0\n".to_vec(), Vec::new());
        for number in 2..count {
            let line = [line(random, share_of_odd), end.into()].concat();
            let text = str::from_utf8(&line).map(Document::from_text);
            match text.is_ok_and(|text| text.with_options(plain).validate().is_ok()) {
                true => good.extend(&line),
                false => bad.push(number),
            }
            all.extend(line);
        }
        if random.bool() {
            all.truncate(all.len().saturating_sub(end.len()));
        }
        let path = pick(random, &["$", "$.n", "$..a", "$[-1]"]);
        let (expected, _) =
            print(Document::from_text(str::from_utf8(&good).unwrap()), plain, path, 1);
        let options = SKIPPING.dialect(dialect);
        let step = if count > 1000 { 65_536 } else { random.usize(1..300) };
        for (threads, step) in [(1, step), (random.usize(2..5), usize::MAX)] {
            let (printed, warnings) = print(drip(&all, step), options, path, threads);
            assert!(printed == expected, "case {case} on {threads} threads");
            let start = bad
                .first()
                .map(|first| format!("line {first}, column 1: skipped {} line", bad.len()));
            assert_eq!(warnings.len(), start.iter().len());
            assert!(
                start.iter().all(|start| warnings[0].starts_with(start)),
                "{warnings:?} {start:?}"
            );
        }
    }
}

#[test]
fn lines_after_the_last_wanted_match_are_not_counted() {
    let (log, query) =
        (b"x\n{\"n\":1}\ny\n{\"n\":2}\nz\n{\"n\":3}\n", "n".parse::<Query>().unwrap());
    for (limit, step) in [(1, 1), (1, 99), (2, 1), (2, 99)] {
        let monitor = Monitor::new();
        let document = drip(log, step).with_options(SKIPPING).with_monitor(&monitor);
        datapath::Printer::new(&query).limit(limit).print(document, Vec::new()).unwrap();
        assert_eq!(monitor.skipped_lines(), limit);
    }
}

#[test]
fn a_long_bad_line_is_not_held_and_a_long_good_one_meets_the_limit() {
    let options = SKIPPING.max_record(1000);
    let log = |line: &str| format!("{{\"n\":1}}\n{line}\n{{\"n\":2}}\n");
    let one_skipped = "1 2 line 2, column 1: skipped 1 line, which is not valid JSON";
    assert_eq!(read(log(&"é".repeat(3000)).as_bytes(), options), one_skipped);
    assert_eq!(read(log(&"no ".repeat(1 << 20)).as_bytes(), SKIPPING), one_skipped);
    let long = read(log(&format!("[{}1]", "1,".repeat(3000))).as_bytes(), options);
    assert!(
        long.starts_with("1 line 2, column 1: the value that starts here must be held"),
        "{long}"
    );
    let long = format!("{{\"pad\":\"{}\",\"n\":7}}", "é".repeat(3 << 19));
    assert_eq!(read(log(&long).as_bytes(), SKIPPING), "1 7 2 ");
    let deep = read(log(&"[".repeat(9)).as_bytes(), SKIPPING.max_depth(8));
    assert!(deep.starts_with("1 line 2, column 9: the document nests"), "{deep}");
}

#[test]
fn malformed_bytes_spoil_only_their_line() {
    let skipped = |line| format!("line {line}, column 1: skipped 1 line, which is not valid JSON");
    let advice = format!("; {}", Remedy::NameEncoding);
    let log = b"\xEF\xBB\xBF{\"n\":\"\xC3\"}\n{\"n\":\"\xC3\xA9\"}\n";
    assert_eq!(read(log, SKIPPING), format!("\"é\" {}{advice}", skipped(1)));
    assert_eq!(read(log, SKIPPING.lossy(true)), "\"\u{fffd}\" \"é\" ");
    let zeros = [&[0; 3000][..], b"\n{\"n\":1}"].concat();
    assert_eq!(read(&zeros, SKIPPING), format!("1 {}", skipped(1)));

    let units = |text: &str| Vec::from_iter(text.encode_utf16());
    let wide =
        [units("{\"n\":\"\u{fffd}\"}\n{\"n\":\""), vec![0xD800], units("\"}\n{\"n\":\"Ċ\"}\n")]
            .concat();
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes = Vec::from_iter([0xFEFF].iter().chain(&wide).flat_map(|&unit| order(unit)));
        assert_eq!(read(&bytes, SKIPPING), format!("\"\u{fffd}\" \"Ċ\" {}{advice}", skipped(2)));
        let unmarked = Vec::from_iter(units("up\n{\"n\":\"é\"}\n").into_iter().flat_map(order));
        assert_eq!(read(&unmarked, SKIPPING), format!("\"é\" {}", skipped(1)));
    }
}

#[test]
#[cfg(feature = "legacy")]
fn only_records_lead_to_a_guess() {
    let read = |log: &[u8]| read(log, SKIPPING.guess_encoding(true));
    assert!(read(b"\xFF\x00\xD8 junk\n{\"n\":\"caf\xC3\xA9\"}\n").starts_with("\"café\" line 1"));
    assert!(read(b"{\"n\":\"\xFF\"}\n{\"n\":\"caf\xC3\xA9\"}\n").starts_with("\"café\" line 1"));
    assert!(read(b"up\n{\"n\":\"caf\xE9 cr\xE8me\"}\n").starts_with("\"café crème\" line 1"));
    assert_eq!(read(b"\x1E{\"n\":\"caf\xE9 cr\xE8me\"}\n"), "\"café crème\" ");
}

#[test]
fn a_prefix_is_passed_over_and_a_line_without_a_record_is_bad() {
    let options = ReadOptions::new().skip_prefix(true);
    let log =
        b"<13>[web] 10:00 {\"n\":1}\r\n\n{\"n\":2}\nweb | ready\nweb | {\"n\":3\nweb | {\"n\":4}";
    assert!(read(log, options).starts_with("1 2 line 4, column 1: this line has no `{`; "));
    assert!(
        read(log, options.skip_bad_lines(true)).starts_with("1 2 4 line 4, column 1: skipped 2 ")
    );
    assert!(
        read(b"a {\"n\":1,\nb {", options)
            .starts_with("line 1, column 10: the line ends inside an object")
    );

    let error = Document::from_text("10:00:01Z stdout F {\"n\":1}\n").validate().unwrap_err();
    assert_eq!(error.remedy(), Some(&Remedy::SkipPrefix));
}

#[test]
fn one_value_is_found_among_bad_lines_and_no_edit_drops_a_line() {
    let document = |log| Document::from_text(log).with_options(SKIPPING);
    assert_eq!(document("up\n[1]\n200 OK\n").into_value().unwrap().to_string(), "[1]");
    for (log, cause) in
        [("up\n", "is empty"), ("1\nup\n2\n", "line 3, column 1: the input holds more")]
    {
        assert!(document(log).into_value().unwrap_err().to_string().contains(cause));
    }
    let edit = datapath::pojo::Edit::set("n".parse().unwrap(), 1);
    let refusal = edit.apply(document("{}\nup\n"), Vec::new()).unwrap_err();
    assert_eq!(refusal.kind(), datapath::ErrorKind::Unsupported);
    assert_eq!(edit.apply_to_text("{}\nup\n").unwrap_err().remedy(), None);
}

#[test]
fn a_record_separator_is_a_blank_between_top_values_only() {
    let values =
        |text: &str, dialect| stream_every_way(text, ".", ReadOptions::new().dialect(dialect));
    for dialect in [Dialect::Relaxed, Dialect::Lenient] {
        assert_eq!(values("\x1e1\n\x1e\x1etrue\x1e{}\n", dialect), ["1", "true", "{}"]);
        assert!(values("\x1e12\x1e345\n", dialect)[0].contains("may be cut short"));
        assert!(values("{\"a\":\x1e1}", dialect)[0].starts_with("bad-document"));
    }
    assert!(values("\x1e{}\n", Dialect::Strict)[0].contains("no record separators"));
}

#[test]
fn input_that_opens_as_a_document_is_refused() {
    for document in [
        "[\n{\"n\":1},\n{\"n\":2}\n]\n",
        "[\r\n\r\n{\"n\":1}\r\n]",
        "[{\"n\":1},\n {\"n\":2}]\n",
        "[{\"n\":1}\n,{\"n\":2}\n]\n",
        "{\"rows\":[\n{\"n\":1}\n]}\n",
        "{\n  \"a\":\n  {\"n\":1}\n}\n",
        "{\n  a: [\n  {\"n\":1}\n]}\n",
        "\u{feff}\n// settings\n/* more\n */\n{\n\"a\":\n{\"n\":1}\n}",
        "\x1e[\n  {\"n\":1}\n]\n",
        "<?xml version='1.0'?><a>\n{\"n\":1}\n</a>",
    ] {
        for options in [SKIPPING, SKIPPING.skip_prefix(true)] {
            let printed = read(document.as_bytes(), options);
            assert!(
                printed.starts_with("line ") && printed.contains("fragments"),
                "{document}: {printed}"
            );
        }
    }
}

#[test]
fn a_log_is_read_wherever_its_first_line_is_cut() {
    let first = r#"{"a":[{"b":"x y"},[1, 2]],"c": {"d":null}}"#;
    for cut in (1..first.len()).flat_map(|at| [&first[..at], &first[at..]]) {
        for (rest, values) in [("{\"n\":1}\n", "1"), ("{\"n\":1}\n\n{\"n\":2}\n{\"n\":3}", "1 2 3")]
        {
            assert_eq!(
                read(format!("{cut}\n{rest}").as_bytes(), SKIPPING),
                format!("{values} line 1, column 1: skipped 1 line, which is not valid JSON")
            );
        }
    }
}

#[test]
fn a_cut_text_of_a_sequence_spoils_no_other() {
    let text = r#"{"n":7,"a":["b",12]}"#;
    for cut in (1..text.len()).map(|at| &text[..at]).chain(["12"]) {
        let log = format!("\x1e{{\"n\":1}}\n\x1e{cut}\x1e{{\"n\":2}}\n\x1e\x1e{{\"n\":3}}\n");
        let expected = "1 2 3 line 2, column 1: skipped 1 line, which is not valid JSON";
        assert_eq!(read(log.as_bytes(), SKIPPING), expected, "{cut}");
    }
    let long = format!("\x1e[{}\x1e{{\"n\":2}}\n", "no ".repeat(1000));
    assert!(read(long.as_bytes(), SKIPPING.max_record(300)).starts_with("2 line 1"));
}

#[test]
fn a_short_first_line_of_a_live_pipe_is_answered() {
    struct Silent;
    impl Read for Silent {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            Err(std::io::ErrorKind::TimedOut.into())
        }
    }
    let all = [
        ReadOptions::new(),
        SKIPPING,
        #[cfg(feature = "legacy")]
        ReadOptions::new().guess_encoding(true),
    ];
    for (line, options) in
        ["1\n", "[]\n", "{\"a\":\"é\"}\n"].iter().flat_map(|l| all.map(|o| (l, o)))
    {
        let (printed, _) =
            print(Document::from_reader(line.as_bytes().chain(Silent)), options, "$", 2);
        assert_eq!(printed, format!("{line}timed out"));
    }
    let mut text = Vec::new();
    Document::from_reader(b"ready\n".chain(Silent)).copy_text(&mut text).unwrap_err();
    assert_eq!(text, b"ready\n");
}
