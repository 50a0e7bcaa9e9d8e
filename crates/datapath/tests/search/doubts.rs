//! Text whose encoding is in doubt.

use std::io::Read;

use datapath::{Document, ErrorKind, JsonPath, PathSummary, PojoPath, ReadOptions};

use crate::support::{drip, stream_every_way};

const GUESSING: ReadOptions = ReadOptions::new().guess_encoding(true);
const CLOSE: &[u8] = b"{\"city\":\"Oslo\",\"n\":1}\n{\"city\":\"Troms\xF8\",\"n\":2}\n";

/// What is printed, and the error.
fn print<R: Read + Send>(
    document: Document<'_, R>,
    path: &str,
    threads: usize,
) -> (String, String) {
    let (path, mut out) = (path.parse::<JsonPath>().unwrap(), Vec::new());
    let printed = path.printer().threads(threads).print(document, &mut out);
    (String::from_utf8(out).unwrap(), printed.err().map(|e| e.to_string()).unwrap_or_default())
}

#[test]
fn only_a_match_or_a_query_beyond_ascii_is_refused() {
    assert_eq!(stream_every_way(CLOSE, "n", GUESSING), ["1", "2"]);
    let cities = stream_every_way(CLOSE, "city", GUESSING);
    assert!(cities[0] == "\"Oslo\"" && cities[1].starts_with("bad-encoding: line 2, column 9: "));
    for query in [".||city=Tromsø||n", r".||city~=\xF8||n", ".||||på"] {
        let found = stream_every_way(CLOSE, query, GUESSING);
        assert!(found.last().unwrap().starts_with("bad-encoding"), "{query}: {found:?}");
    }
    let document = || Document::from_slice(b"{\"Troms\xF8\":1,\"n\":2}").with_options(GUESSING);
    let (all, n) = ("$.*".parse::<JsonPath>().unwrap(), "n".parse::<PojoPath>().unwrap());
    assert_eq!(all.printer().print(document(), Vec::new()).unwrap(), 2);
    all.printer().with_path(true).print(document(), Vec::new()).unwrap_err();
    assert_eq!(n.read(document()).unwrap().unwrap().to_string(), "2");
    assert_eq!(document().into_value().unwrap_err().kind(), ErrorKind::BadEncoding);
}

#[test]
fn a_summary_fails_only_for_what_its_rows_would_show() {
    let mut summary = PathSummary::new(None);
    summary.add(Document::from_text(r#"{"to":"Bodø"}"#)).unwrap();
    summary.add(Document::from_slice(CLOSE).with_options(GUESSING)).unwrap();
    let refused =
        summary.add(Document::from_slice(b"{\"at\":\"Troms\xF8\"}").with_options(GUESSING));
    assert_eq!(refused.unwrap_err().kind(), ErrorKind::BadEncoding);
    let examples = summary.rows().filter_map(|row| Some(row.example()?.to_string()));
    assert_eq!(Vec::from_iter(examples), ["\"Bodø\"", "\"Oslo\"", "1"]);
}

#[test]
fn a_late_doubt_has_one_place_for_any_reads_and_threads() {
    let plain = b"{\"t\":\"plain\",\"n\":1}\n".repeat(40_000);
    let legacy = b"{\"t\":\"Die Stra\xDFe f\xFChrt \xFCber eine sch\xF6ne Br\xFCcke\",\"n\":1}\n"
        .repeat(15_000);
    for (start, odd) in [(&plain, &b"Troms\xF8"[..]), (&legacy, "Müller".as_bytes())] {
        let log = [start, &plain, &b"{\"t\":\""[..], odd, b"\"}\n", &plain].concat();
        let lines = log.len() - plain.len();
        let before = log[..lines].iter().filter(|&&byte| byte == b'\n').count() - 1;
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, &log).unwrap();
        for options in [GUESSING, GUESSING.skip_bad_lines(true)] {
            let (out, error) = print(Document::from_slice(&log).with_options(options), "$.t", 1);
            assert_eq!(out.lines().count(), before);
            assert!(
                error.starts_with(&format!("line {}, column 6: the text ", before + 1)),
                "{error}"
            );
            let expected = (out, error);
            assert!(print(drip(&log, 65_001).with_options(options), "$.t", 3) == expected);
            let open = || Document::open(&file).unwrap().with_options(options);
            assert!(print(open(), "$.t", 2) == expected);
            let (numbers, error) = print(open(), "$.n", 2);
            assert_eq!((numbers.lines().count(), &*error), (before + 40_000, ""));
        }
    }
}

#[test]
#[cfg(feature = "xml")]
fn a_declaration_does_not_make_a_mixture_right() {
    let xml = b"<?xml version='1.0' encoding='ISO-8859-1'?><r><a>K\xF6ln</a><b>M\xC3\xBCller</b><n>4</n></r>";
    for options in [ReadOptions::new(), GUESSING] {
        assert_eq!(stream_every_way(xml, "r.n", options), ["4"]);
        assert!(stream_every_way(xml, "r.b", options)[0].contains("`Müller` in UTF-8"));
    }
}
