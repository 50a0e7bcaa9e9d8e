//! A slice, a reader, pushed bytes and an async reader give the same, however the bytes are cut.

use datapath::{
    Dialect, Document, Error, ErrorKind, Flags, JsonPath, Match, Matches, Monitor, PushSearch,
    Query, ReadOptions, Search,
};
use fastrand::Rng;

use crate::random::{self, pick};
use crate::support::drip;

fn describe(found: Result<Match<'_>, Error>) -> String {
    match found {
        Ok(found) => format!("{} {:?} {found}", found.path(), found.position()),
        Err(error) => {
            format!("{error:?} {:?} {:?} {:?}", error.position(), error.path(), error.segment())
        }
    }
}

fn pulled(mut matches: Matches<'_, impl std::io::Read>) -> Vec<String> {
    std::iter::from_fn(|| matches.next_match().transpose().map(describe)).collect()
}

fn pushed(search: &Search, bytes: &[u8], options: ReadOptions, random: &mut Rng) -> Vec<String> {
    let (mut search, mut found, mut rest) = (PushSearch::new(search, options), Vec::new(), bytes);
    let longest = pick(random, &[1, 5, 300]).max(bytes.len() / 50);
    while !rest.is_empty() {
        search.feed(rest.split_off(..random.usize(..=longest).min(rest.len())).unwrap());
        // The caller may also leave matches for later.
        for _ in 0..pick(random, &[0, 1, usize::MAX]) {
            let Some(next) = search.next_match().transpose() else { break };
            found.push(describe(next));
        }
    }
    search.finish();
    found.extend(std::iter::from_fn(|| search.next_match().transpose().map(describe)));
    found
}

/// Drops every future that is not ready at once, as a timeout would.
#[cfg(feature = "tokio")]
fn polled(search: &Search, bytes: &[u8], options: ReadOptions, step: usize) -> Vec<String> {
    use std::pin::{Pin, pin};
    use std::task::{Context, Poll, Waker};

    struct Hesitant<'a>(&'a [u8], usize, bool);

    impl tokio::io::AsyncRead for Hesitant<'_> {
        fn poll_read(
            mut self: Pin<&mut Self>,
            _: &mut Context<'_>,
            room: &mut tokio::io::ReadBuf<'_>,
        ) -> Poll<std::io::Result<()>> {
            self.2 = !self.2;
            if self.2 {
                return Poll::Pending;
            }
            let length = self.1.min(room.remaining()).min(self.0.len());
            room.put_slice(self.0.split_off(..length).unwrap());
            Poll::Ready(Ok(()))
        }
    }

    let mut search = datapath::AsyncSearch::new(search, Hesitant(bytes, step, false), options);
    let mut found = Vec::new();
    loop {
        if let Poll::Ready(next) =
            pin!(search.next_match()).poll(&mut Context::from_waker(Waker::noop()))
        {
            let Some(next) = next.transpose() else { return found };
            found.push(describe(next));
        }
    }
}

fn search(random: &mut Rng) -> Search {
    let search: Search = if random.bool() {
        random::json_path(random).parse::<JsonPath>().unwrap().into()
    } else {
        let path = pick(
            random,
            &[".", "a", "a.b", "a[*].a", "[*].c", "[-2]", "a.a[-1]", "b[1].a", "a.b[*]"],
        );
        let query = Query::builder(path).filter(pick(random, &["", "", "a=1", "b.c>0", ".~=a"]));
        let flags = pick(random, &[Flags::NONE, Flags::IGNORE_MISSING]);
        query.select(pick(random, &["", "", "a,b", "c.a"])).flags(flags).build().unwrap().into()
    };
    match random.usize(..6) {
        0 => search.with_predicate(random::condition(random, 1).parse().unwrap()),
        1 => search.in_document_order(true),
        _ => search,
    }
}

fn text(random: &mut Rng) -> String {
    let text = match random.usize(..6) {
        0 => (0..3).map(|_| random::json(random, 3) + "\n").collect(),
        1 => random::json(random, 4).replace("\"c\"", "\"a\"").replace(", ", " /* , */,"),
        2 if cfg!(feature = "xml") => random::xml(random, 3),
        _ => random::json(random, 4),
    };
    damaged(text, random)
}

/// Cuts one text in eight short, and gives another a stray character.
fn damaged(mut text: String, random: &mut Rng) -> String {
    if random.usize(..4) == 0 {
        let at = text.floor_char_boundary(random.usize(..text.len()));
        match random.bool() {
            true => text.truncate(at.max(text.ceil_char_boundary(1))),
            false => text.insert_str(at, pick(random, &["]", ",", "\"", "x", "<", "\n"])),
        }
    }
    text
}

fn stored(text: &str, random: &mut Rng) -> Vec<u8> {
    let mut bytes: Vec<u8> = match random.usize(..8) {
        0 => format!("\u{feff}{text}").into(),
        1 => format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => text.into(),
    };
    #[cfg(feature = "gzip")]
    if random.usize(..8) == 0 {
        return crate::unpacking::gzip(&bytes);
    }
    #[cfg(feature = "zstd")]
    if random.usize(..8) == 0 {
        bytes = zstd::encode_all(&*bytes, 1).unwrap();
        bytes.truncate(bytes.len() - pick(random, &[0, 0, 2]));
    }
    bytes.shrink_to_fit();
    bytes
}

/// Returns how many cases have a match, and how many an error.
fn compare_ways(cases: usize, document: fn(&mut Rng) -> (String, ReadOptions)) -> (usize, usize) {
    let (mut with_matches, mut with_errors) = (0, 0);
    for mut random in random::cases(cases) {
        let (random, search) = (&mut random.fork(), search(&mut random));
        let (text, options) = document(random);
        let bytes = stored(&text, random);
        let options =
            options.dialect(pick(random, &[Dialect::Relaxed, Dialect::Relaxed, Dialect::Lenient]));
        let options =
            if random.usize(..4) == 0 { options.max_record(random.usize(8..600)) } else { options };
        let expected = pulled(search.stream(Document::from_slice(&bytes).with_options(options)));
        let case = format!("{search:?} with {options:?} on {text}");
        let step = pick(random, &[1, 1, 2, 7, 50]);
        assert_eq!(
            pulled(search.stream(drip(&bytes, step).with_options(options))),
            expected,
            "reader: {case}"
        );
        assert_eq!(pushed(&search, &bytes, options, random), expected, "push: {case}");
        #[cfg(feature = "tokio")]
        assert_eq!(polled(&search, &bytes, options, step), expected, "async: {case}");
        with_matches += usize::from(expected.first().is_some_and(|first| first.starts_with('$')));
        with_errors += usize::from(expected.last().is_some_and(|last| last.starts_with("Error")));
    }
    (with_matches, with_errors)
}

#[test]
fn every_way_gives_the_same_matches_places_and_errors() {
    let (with_matches, with_errors) =
        compare_ways(1500, |random| (text(random), ReadOptions::new()));
    assert!(with_matches > 150 && with_errors > 300, "{with_matches} and {with_errors}");
}

#[test]
#[cfg(all(feature = "csv", feature = "toml", feature = "yaml"))]
fn so_it_does_in_yaml_toml_and_csv() {
    use datapath::{Format, Output, Style};

    let (with_matches, with_errors) = compare_ways(300, |random| {
        let (format, output, records) = pick(
            random,
            &[
                (Format::Yaml, Output::Yaml, 2),
                (Format::Toml, Output::Toml, 1),
                (Format::Csv, Output::Csv, 3),
            ],
        );
        let record =
            |_| format!(r#"{{"a":{},"b":{}}}"#, random::json(random, 3), random::json(random, 2));
        // TOML has no null.
        let json = String::from_iter((0..records).map(record)).replace("null", "0");
        let text = crate::formats::written(&json, output, Style::new()).unwrap();
        (damaged(text, random), ReadOptions::new().format(format))
    });
    assert!(with_matches > 30 && with_errors > 60, "{with_matches} and {with_errors}");
}

#[test]
fn paths_and_positions_lead_to_the_match_in_a_long_document() {
    for mut random in random::cases(4) {
        let text = format!("\u{feff}{}", random::long_json(&mut random, 400_000));
        let value: datapath::Value = text.parse().unwrap();
        let mut matches = "$..c".parse::<JsonPath>().unwrap().stream(drip(text.as_bytes(), 50_000));
        let mut count = 0;
        while let Some(found) = matches.next_match().unwrap() {
            let (path, position) =
                (found.path().as_str().parse::<JsonPath>().unwrap(), found.position());
            assert_eq!(path.select(&value).unwrap(), [&found.to_value().unwrap()]);
            count += 1;
            if count % 20 == 0 {
                let (before, rest) = text.split_at(position.offset() as usize);
                let there = serde_json::Deserializer::from_str(rest)
                    .into_iter::<serde_json::Value>()
                    .next();
                assert_eq!(there.unwrap().unwrap(), found.to_typed::<serde_json::Value>().unwrap());
                let line = before.trim_start_matches('\u{feff}').rsplit('\n').next().unwrap();
                assert_eq!(position.line() as usize, before.matches('\n').count() + 1);
                assert_eq!(position.column() as usize, line.chars().count() + 1);
            }
        }
        assert!(count > 100);
    }
}

#[test]
fn a_pushed_record_is_given_as_soon_as_it_is_complete() {
    let monitor = Monitor::new();
    let query: Query = "rows".parse().unwrap();
    let mut search = PushSearch::new(query, ReadOptions::new()).with_monitor(&monitor);
    let mut next = |bytes: &str| {
        search.feed(bytes.as_bytes());
        search.next_match().unwrap().map(|found| found.to_string())
    };
    assert_eq!(next(r#"{"rows": [{"n": 1"#), None);
    assert_eq!(next("}").as_deref(), Some(r#"{"n":1}"#));
    assert_eq!(next(", 2"), None);
    assert_eq!(next("3]").as_deref(), Some("23"));
    assert_eq!(monitor.bytes_read(), 23);
    search.finish();
    assert!(search.next_match().unwrap_err().message().contains("truncated"));
    assert!(search.next_match().unwrap().is_none());
    search.feed(b"}");
    assert_eq!(search.next_match().unwrap_err().kind(), ErrorKind::BadDocument);
}

#[test]
fn the_iterator_outlives_its_query_and_moves_to_a_thread() {
    fn slow(log: &'static str) -> impl Iterator<Item = datapath::Result<u64>> + Send + 'static {
        let query: Query = "ms||ms>100".parse().unwrap();
        query.stream(Document::from_reader(log.as_bytes())).typed()
    }
    let times = slow(r#"{"ms": 870} {"ms": 3} {"ms": 130}"#);
    assert_eq!(std::thread::spawn(|| times.map(Result::unwrap).sum::<u64>()).join().unwrap(), 1000);
}

#[test]
fn a_match_lends_its_strings_with_and_without_a_selection() {
    #[derive(serde::Deserialize, Debug, PartialEq)]
    struct Stop<'a> {
        town: &'a str,
        #[serde(borrow, rename = "at.note", alias = "note")]
        note: Option<std::borrow::Cow<'a, str>>,
    }
    let json =
        r#"[{"town": "Alder", "note": "a\nb", "at": {"note": "a\nb"}}, {"town": "B\u0069rch"}]"#;
    for query in [".", ".||||town,at.note||ignore-missing-target"] {
        let mut matches = query.parse::<Query>().unwrap().stream(Document::from_text(json));
        let first = matches.next_match().unwrap().unwrap();
        let stop: Stop<'_> = first.to_typed().unwrap();
        assert_eq!(stop, Stop { town: "Alder", note: Some("a\nb".into()) });
        assert!(json.as_bytes().as_ptr_range().contains(&stop.town.as_ptr()));
        let escaped = matches.next_match().unwrap().unwrap().to_typed::<Stop<'_>>().unwrap_err();
        assert_eq!(
            (escaped.kind(), escaped.position().unwrap().offset()),
            (ErrorKind::Conversion, 60)
        );
    }
}

#[test]
fn an_error_gives_its_path_and_step_as_data() {
    let json = r#"{"rows": [{"size": {"w": 1}}]}"#;
    for (query, path, step) in [
        ("rows[0].sise.w", "rows[0].sise.w", "sise"),
        ("rows[3]", "rows[3]", "[3]"),
        ("rows.size", "rows.size", "size"),
        ("rows||size.h=1", "size.h", "h"),
        ("rows||kind=1", "kind", "kind"),
        ("rows||||size[\"a.b\"]", "size[\"a.b\"]", "[\"a.b\"]"),
    ] {
        let query: Query = query.parse().unwrap();
        let streamed = query.stream(Document::from_text(json)).next().unwrap().unwrap_err();
        for error in
            [streamed, query.search(&json.parse::<datapath::Value>().unwrap()).unwrap_err()]
        {
            assert_eq!((error.path(), error.segment()), (Some(path), Some(step)));
        }
    }
}

#[cfg(feature = "tokio")]
#[test]
fn an_async_search_is_a_stream_that_lets_other_tasks_run() {
    use std::pin::pin;
    use std::task::{Context, Poll, Waker};

    use futures_core::Stream;

    let log = "{\"ms\": 1}\n".repeat(300_000) + "{\"ms\": 870}";
    let query: Query = "ms||ms>100".parse().unwrap();
    let search = datapath::AsyncSearch::new(query, log.as_bytes(), ReadOptions::new());
    let (mut stream, mut pauses) = (pin!(search.typed::<u64>()), 0);
    let mut next = || loop {
        match stream.as_mut().poll_next(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(next) => return next.map(Result::unwrap),
            Poll::Pending => pauses += 1,
        }
    };
    assert_eq!([next(), next()], [Some(870), None]);
    assert!(pauses > 1);
}

#[test]
fn a_held_value_that_is_cut_short_meets_its_limit_however_it_arrives() {
    let text = "[[1, /* one * two **/ 'three', // four\n \"five\\u0035\" # six\n, 7.0e7, true]]";
    let query: Query = ".".parse().unwrap();
    let lenient = ReadOptions::new().dialect(Dialect::Lenient);
    let whole = |text, limit| {
        pulled(query.stream(Document::from_text(text).with_options(lenient.max_record(limit))))
    };
    for length in 1..text.len() {
        for limit in 1..=length {
            let text = &text[..length];
            let dripped = drip(text.as_bytes(), 1).with_options(lenient.max_record(limit));
            assert_eq!(pulled(query.stream(dripped)), whole(text, limit), "{limit} for {text}");
        }
    }
    assert!(whole("[[1, /* one", 9)[0].contains("limit-exceeded: line 1, column 2"));
    assert!(whole("[[1, /* one", 10)[0].contains("the input ends inside a comment"));
}
