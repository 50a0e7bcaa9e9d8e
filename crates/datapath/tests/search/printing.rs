use std::io::{self, Read, Write};
use std::sync::mpsc;

use datapath::{Document, Output, Printer, Query, Style};

use crate::support::drip;

fn print<R: Read + Send>(
    printer: Printer<'_>,
    document: Document<'_, R>,
) -> (String, Result<u64, String>) {
    let mut out = Vec::new();
    let outcome = printer.print(document, &mut out).map_err(|error| error.to_string());
    (String::from_utf8(out).unwrap(), outcome)
}

#[test]
fn styles() {
    let query = ".".parse().unwrap();
    let styled =
        |style, json| print(Printer::new(&query).style(style), Document::from_text(json)).0;
    assert_eq!(
        styled(Style::new().raw(true), r#"["a", "\u00e9\n\"", "\ud800!", ["b"], 1.0]"#),
        "a\né\n\"\n\\ud800!\n[\"b\"]\n1.0\n"
    );
    let pretty = "{\n  \"a\": [\n    1,\n    {}\n  ],\n  \"b,\\\"\": []\n}\n";
    assert_eq!(styled(Style::new().pretty(true), r#"{"a":[1,{ }],"b,\"":[]}"#), pretty);
}

#[test]
fn colour_lets_no_raw_string_steer_a_terminal() {
    let (query, style) = (".".parse().unwrap(), Style::new().raw(true).color(true));
    let document = Document::from_text(r#""\u001b[2J\u009b\ra\tb\r\nå\u202e\u2069…""#);
    let printed = print(Printer::new(&query).style(style), document).0;
    assert_eq!(printed, "\\u001b[2J\\u009b\\u000da\tb\r\nå\\u202e\\u2069…\n");
}

#[test]
fn a_limit_stops_before_later_errors() {
    let query = "a".parse().unwrap();
    let printer = Printer::new(&query).limit(2).threads(4);
    let json = r#"{"a":[1,2,3 oops"#;
    assert_eq!(print(printer, Document::from_text(json)), ("1\n2\n".into(), Ok(2)));
    assert_eq!(
        print(printer.output(Output::Results), Document::from_text(json)),
        ("{\"a\":[1,2]}\n".into(), Ok(2))
    );
}

fn records(count: usize) -> Vec<String> {
    (0..count)
        .map(|n| {
            format!(r#"{{"n":{n},"odd":{},"note":"é{}"}}"#, n % 2 == 1, "x".repeat(200 + n % 50))
        })
        .collect()
}

#[test]
fn threads_change_nothing() {
    let query: Query = ".||odd=true||n".parse().unwrap();
    let long_line = format!(r#"{{"n":-1,"odd":true,"note":"{}"}}"#, "y".repeat(3 << 20));
    let flaws =
        ["", "{\n\"n\":0,\n\"odd\":true}", r#"{"n":0}"#, r#"{"n":0"#, "/*", "\u{1}", &long_line];
    for (turn, flaw) in flaws.into_iter().enumerate() {
        let mut records = records(7000);
        if !flaw.is_empty() {
            records[5500 + 100 * turn] = flaw.into();
        }
        for text in [records.join("\n"), format!("[{}]", records.join(",\n"))] {
            let mut bytes = text.into_bytes();
            if turn == 5 {
                bytes.iter_mut().filter(|byte| **byte == 1).for_each(|byte| *byte = 0xFF);
            }
            let alone = print(Printer::new(&query), Document::from_slice(&bytes));
            assert!(alone.0.lines().count() > 2700);
            assert_eq!(alone.1.is_ok(), matches!(turn, 0 | 1 | 6));
            assert_eq!(print(Printer::new(&query).threads(3), Document::from_slice(&bytes)), alone);
            assert_eq!(
                print(Printer::new(&query).threads(2), drip(&bytes, [65_536, 1000][turn % 2])),
                alone
            );
        }
    }
}

#[test]
fn documents_come_out_in_order_each_with_its_outcome() {
    let query = ".".parse().unwrap();
    let texts: Vec<_> =
        (0..12)
            .map(|n| {
                if n == 5 { "[5, oops".into() } else { records([6000, 1, 0, 40][n % 4]).join("\n") }
            })
            .collect();
    let run = |printer: Printer<'_>| {
        let (mut out, mut outcomes) = (Vec::new(), Vec::new());
        let documents = texts.iter().map(|text| Ok(Document::from_text(text)));
        printer.print_all(documents, &mut out, |number, outcome| {
            outcomes.push((number, outcome.ok()))
        });
        (out, outcomes)
    };
    let alone = run(Printer::new(&query));
    assert_eq!(alone.1[3..7], [(3, Some(40)), (4, Some(6000)), (5, None), (6, None)]);
    assert!(run(Printer::new(&query).threads(3)) == alone);
    assert_eq!(
        run(Printer::new(&query).limit(6003)).1,
        [(0, Some(6000)), (1, Some(1)), (2, None), (3, Some(2))]
    );
}

#[test]
fn a_failed_output_ends_the_search() {
    let (query, records) = (".".parse().unwrap(), records(9000));
    for text in [records.join("\n"), format!("[{}]", records.join(","))] {
        for threads in [1, 2] {
            let error = Printer::new(&query)
                .threads(threads)
                .print(Document::from_text(&text), &mut vec![0; 2 << 20][..])
                .unwrap_err();
            assert!(error.is_output_failure());
        }
    }
}

/// A pipe whose writer sends each line only once the last has been answered.
struct Dialogue {
    lines: std::vec::IntoIter<String>,
    answers: mpsc::Receiver<()>,
}

impl Read for Dialogue {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.answers.recv_timeout(std::time::Duration::from_secs(60)).map_err(io::Error::other)?;
        self.lines.next().unwrap_or_default().as_bytes().read(buffer)
    }
}

struct Answering(mpsc::Sender<()>);

impl Write for Answering {
    fn write(&mut self, lines: &[u8]) -> io::Result<usize> {
        lines
            .iter()
            .filter(|&&byte| byte == b'\n')
            .try_for_each(|_| self.0.send(()))
            .map_err(io::Error::other)?;
        Ok(lines.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_live_input_is_answered_line_by_line() {
    let query = ".".parse().unwrap();
    for (threads, first, comma) in [(1, "", ""), (4, "", ""), (4, "[", ",")] {
        let mut lines: Vec<_> =
            records(30).iter().map(|record| format!("{record}{comma}\n")).collect();
        lines[0].insert_str(0, first);
        lines.push("oops\n".into());
        let (answer, answers) = mpsc::channel();
        answer.send(()).unwrap();
        let document = Document::from_reader(Dialogue { lines: lines.into_iter(), answers });
        let error =
            Printer::new(&query).threads(threads).print(document, Answering(answer)).unwrap_err();
        assert_eq!(error.position().map(|position| position.line()), Some(31), "{error}");
    }
}

#[test]
fn every_thread_ends_with_a_slow_input() {
    let query = ".".parse().unwrap();
    for (count, end) in (1..8).flat_map(|count| [(count, ""), (count, "\n")]) {
        let text = records(count).join("\n") + end;
        let (out, outcome) = print(Printer::new(&query).threads(4), drip(text.as_bytes(), 100));
        assert_eq!((out.trim_end(), outcome), (text.trim_end(), Ok(count as u64)));
    }
}

#[test]
fn a_record_in_a_run_of_like_ones_is_printed_as_it_is_alone() {
    let usual = r#"{"a":1,"a rather long name":"x","c":null}"#;
    let odd = [
        r#"{"a":1,"a rather long name":"x","a":null}"#,
        r#"{"a":1,"a rather long name":"x","\u0061":null}"#,
        r#"{"a":1,"a rather long name":"x","c":{"d":1,"d":2}}"#,
        r#"{"a":[1, 2, 3,4,5]}"#,
        r#"{"a":1,"a rather long name":'x',"c":null}"#,
        r#"{"a":1/**/,"a rather long name":"x","c":null}"#,
        r#"{"a":1,"a rather long name":"x","c":null,}"#,
    ];
    let blank_at = |at: usize| [&usual[..at], &usual[at..]].join(" ");
    let outside = usual.match_indices([':', ',', '{', '}']).flat_map(|(at, _)| [at, at + 1]);
    let print = |text: &str| {
        let options = datapath::ReadOptions::new().dialect(datapath::Dialect::Lenient);
        // Shapes are learnt for the sake of a test's fields.
        let path = datapath::Search::from("$".parse::<datapath::JsonPath>().unwrap());
        let (path, mut out) = (path.with_predicate("@.a".parse().unwrap()), Vec::new());
        path.printer().print(Document::from_text(text).with_options(options), &mut out).unwrap();
        String::from_utf8(out).unwrap()
    };
    let run = format!("{usual}\n").repeat(130);
    for record in outside.map(blank_at).chain(odd.map(String::from)) {
        let expected = [&*run, &print(&record).repeat(130), &run].concat();
        assert_eq!(print(&[&*run, &format!("{record}\n").repeat(130), &run].concat()), expected);
    }
}
