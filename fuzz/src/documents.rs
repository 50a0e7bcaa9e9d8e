//! What must hold of every document, whatever its format.

use std::io::Read;

use datapath::{Document, ErrorKind, Query, ReadOptions, Result, Value};
use encoding_detect::{Encoding, Fallback, Options};

use crate::Case;

/// Queries that between them take each route through the streaming search.
const QUERIES: [&str; 16] = [
    ".",
    "a",
    "a.b",
    "a[*]",
    "a[*].b",
    "[*]",
    "[1]",
    "a[-1]",
    "a[0].b[1]",
    "[*].a[*]",
    "a.b[*].c",
    "a[-2].b",
    ".||a=1||",
    "a||b>1||b,c",
    "a.b||c=x*||c",
    "a[*]||||b.c",
];

pub fn query(case: &Case<'_>) -> Query {
    case.pick(4, &QUERIES).parse().expect("a valid query")
}

/// An outcome in a form that can be compared, the error's text and position included.
pub fn shown<T>(outcome: Result<T>) -> Result<T, (ErrorKind, String)> {
    outcome.map_err(|error| (error.kind(), error.to_string()))
}

/// Everything that the ways of reading one document gave.
#[derive(Debug, PartialEq)]
pub struct Readings {
    checked: Result<(), (ErrorKind, String)>,
    value: Result<Value, (ErrorKind, String)>,
    matches: Vec<String>,
    ending: Result<(), (ErrorKind, String)>,
}

impl Readings {
    pub fn of<'a, R: Read>(query: &'a Query, open: impl Fn() -> Document<'a, R>) -> Self {
        let (mut stream, mut matches) = (query.stream(open()), Vec::new());
        let ending = loop {
            match stream.next_match() {
                Ok(Some(found)) => matches.push(found.to_string()),
                other => break shown(other.map(drop)),
            }
        };
        let (checked, value) = (shown(open().validate()), shown(open().into_value()));
        Self { checked, value, matches, ending }
    }
}

/// Checks that chunks change nothing, and that a streaming search finds what a search of the owned
/// value does. Gives that value, if the document has one.
pub fn check(case: &Case<'_>, bytes: &[u8], options: ReadOptions, query: &Query) -> Option<Value> {
    check_unless(case, bytes, options, query, |_| false)
}

/// The same, where the value is not searched if it `says_less` than the document.
pub fn check_unless(
    case: &Case<'_>,
    bytes: &[u8],
    options: ReadOptions,
    query: &Query,
    says_less: impl Fn(&Value) -> bool,
) -> Option<Value> {
    let slice = || Document::from_slice(bytes).with_options(options);
    let chunked = || Document::from_reader(case.chunks(bytes)).with_options(options);
    let (in_place, in_chunks) = (Readings::of(query, slice), Readings::of(query, chunked));
    if looks_like_utf8(bytes) {
        assert_eq!(in_place, in_chunks, "{query}");
    } else {
        // Only a reader sniffs text that starts as UTF-8, and may call it binary or UTF-16.
        let whole = Readings::of(query, || Document::from_reader(bytes).with_options(options));
        assert_eq!(whole, in_chunks, "{query}");
    }

    let value = in_chunks.value.ok()?;
    let collected = query.search_document(chunked());
    let is_refused = collected.as_ref().is_err_and(|it| it.kind() == ErrorKind::LimitExceeded);
    if is_refused || says_less(&value) {
        return Some(value);
    }
    let kind = |error: datapath::Error| error.kind();
    assert_eq!(collected.map_err(kind), query.search(&value).map_err(kind), "{query}");
    if in_chunks.ending.is_ok() {
        let streamed: Result<Vec<Value>> = in_chunks.matches.iter().map(|s| s.parse()).collect();
        assert_eq!(shown(streamed), shown(query.survivors(&value)), "{query}");
    }
    Some(value)
}

fn looks_like_utf8(bytes: &[u8]) -> bool {
    let decoded = Options::new().fallback(Fallback::None).strict(false).decode(bytes);
    decoded.is_ok_and(|decoded| [Encoding::ASCII, Encoding::UTF_8].contains(&decoded.encoding()))
}

/// Each root with its place, and how the reading ended.
pub type Roots = (Vec<(Value, String)>, Result<(), (ErrorKind, String)>);

/// The roots of `bytes`, which chunks must not change.
pub fn roots(case: &Case<'_>, bytes: &[u8], options: ReadOptions) -> Roots {
    fn read(document: Document<'_, impl Read>) -> Roots {
        let root = "$".parse::<datapath::JsonPath>().expect("a valid path");
        let (mut stream, mut roots) = (root.stream(document), Vec::new());
        loop {
            let next = stream.next_match().and_then(|next| {
                next.map(|root| Ok((root.to_value()?, format!("{:?}", root.position()))))
                    .transpose()
            });
            match next {
                Ok(Some(root)) => roots.push(root),
                other => return (roots, shown(other.map(drop))),
            }
        }
    }
    let options = options.encoding(Encoding::UTF_8);
    let whole = read(Document::from_slice(bytes).with_options(options));
    assert_eq!(whole, read(Document::from_reader(case.chunks(bytes)).with_options(options)));
    whole
}
