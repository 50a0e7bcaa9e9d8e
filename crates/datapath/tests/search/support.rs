use std::io::{self, Read};

use datapath::{Document, Query, ReadOptions, Result, SearchResult, Value};

/// Gives at most `step` bytes a read, and is interrupted before every other read.
pub struct Drip<'a> {
    rest: &'a [u8],
    step: usize,
    interrupts: bool,
}

impl Read for Drip<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.interrupts = !self.interrupts;
        if self.interrupts {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let length = self.step.min(buffer.len());
        self.rest.read(&mut buffer[..length])
    }
}

pub fn drip(bytes: &[u8], step: usize) -> Document<'static, Drip<'_>> {
    Document::from_reader(Drip { rest: bytes, step, interrupts: false })
}

/// The result's JSON, or the error's kind.
pub fn shown(outcome: Result<SearchResult>) -> String {
    outcome.map_or_else(|error| error.kind().to_string(), |result| result.to_string())
}

/// Searches the owned value, the slice and a reader of single bytes, which must all agree.
pub fn search_every_way(json: &str, query: &Query) -> String {
    let owned = shown(query.search(&json.parse::<Value>().unwrap()));
    assert_eq!(
        shown(query.search_document(Document::from_slice(json.as_bytes()))),
        owned,
        "slice: {query} on {json}"
    );
    assert_eq!(
        shown(query.search_document(drip(json.as_bytes(), 1))),
        owned,
        "reader: {query} on {json}"
    );
    owned
}

/// What `search` prints of `text`, and then its error with the place. Chunks must change neither.
#[cfg(feature = "csv")]
#[track_caller]
pub fn printed(search: &datapath::Search, text: impl AsRef<[u8]>, options: ReadOptions) -> String {
    let (bytes, printer) = (text.as_ref(), search.printer());
    let shown = |outcome: Result<u64>, out: Vec<u8>| {
        let error = outcome.err().map(|error| format!("{}: {error}", error.kind()));
        (String::from_utf8(out).unwrap() + &error.unwrap_or_default()).trim_end().replace('\n', " ")
    };
    let mut out = Vec::new();
    let expected =
        shown(printer.print(Document::from_slice(bytes).with_options(options), &mut out), out);
    for step in [1 + bytes.len() / 300, 7 + bytes.len() / 20] {
        let mut out = Vec::new();
        assert_eq!(
            shown(printer.print(drip(bytes, step).with_options(options), &mut out), out),
            expected
        );
    }
    expected
}

/// Each match's JSON, and last the error if there is one.
pub fn lines<R: Read>(query: &Query, document: Document<'_, R>) -> Vec<String> {
    let (mut matches, mut lines) = (query.stream(document), Vec::new());
    loop {
        match matches.next_match() {
            Ok(Some(found)) => lines.push(found.to_string()),
            Ok(None) => return lines,
            Err(error) => lines.push(format!("{}: {error}", error.kind())),
        }
    }
}

/// Streams the slice and readers of several chunk sizes, which must all agree.
pub fn stream_every_way(bytes: impl AsRef<[u8]>, query: &str, options: ReadOptions) -> Vec<String> {
    let (bytes, query) = (bytes.as_ref(), query.parse().unwrap());
    let expected = lines(&query, Document::from_slice(bytes).with_options(options));
    for step in [1, 7, 4096] {
        assert_eq!(
            lines(&query, drip(bytes, step).with_options(options)),
            expected,
            "{step} bytes a read"
        );
    }
    expected
}
