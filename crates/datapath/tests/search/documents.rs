//! Dialects, encodings, limits and the messages for bad input.

use std::io::{self, Read};

use datapath::{Dialect, Document, ErrorKind, Format, ReadOptions};

use crate::support::{drip, lines, stream_every_way};

const RELAXED: ReadOptions = ReadOptions::new();
const STRICT: ReadOptions = RELAXED.dialect(Dialect::Strict);
const LENIENT: ReadOptions = RELAXED.dialect(Dialect::Lenient);

/// The document's values, or its error, the same for any chunking.
fn read(text: impl AsRef<[u8]>, options: ReadOptions) -> String {
    stream_every_way(text, "[*]", options).join(" ")
}

#[test]
fn the_default_dialect_takes_what_people_write() {
    let text = "// head\r{\"a\": /**/ [1, NaN, -Infinity,], /* * / **/ \"b\": \"//\",} // tail";
    assert_eq!(read(text, RELAXED), r#"{"a":[1,NaN,-Infinity],"b":"//"}"#);
}

#[test]
fn lenient_json() {
    for (text, json) in [
        (
            "{a=1; 'b\\'' => TRUE, c: Null, d: 007, e: 1.50, NaN: NaN,} # end",
            r#"{"a":1,"b'":true,"c":null,"d":"007","e":1.50,"NaN":"NaN"}"#,
        ),
        (
            "{k: [a,,b], l: [,], m: [,a,], true: it's, q: 'say \"x\"'}",
            r#"{"k":["a",null,"b"],"l":[null],"m":[null,"a"],"true":"it's","q":"say \"x\""}"#,
        ),
        (r#"{a: 1, b: "\'\u00e9", a: 2}"#, r#"{"a":2,"b":"'é"}"#),
        ("word", r#""word""#),
    ] {
        assert_eq!(read(text, LENIENT), json);
    }
    for text in [
        "{a b}",
        "{,}",
        "{a:}",
        "[a\\b]",
        "{“a”: 1}",
        "some prose",
        "```json\n{}\n```",
        "{} word",
        "a,b\n1,2",
        "[a/b]",
    ] {
        assert!(read(text, LENIENT).contains("bad-document"), "{text}");
    }
}

#[test]
fn messages_name_the_place_and_the_cause() {
    for (text, options, message) in [
        ("", RELAXED, "line 1, column 1: the input is empty"),
        (" // nothing\n", RELAXED, "line 2, column 1: the input is empty"),
        (
            "{\"é\": [1,\n  2",
            RELAXED,
            "line 2, column 4: the input ends inside an array, so it may be truncated (in the value that starts on line 1)",
        ),
        ("{\"é\": \"a\\u00", RELAXED, "line 1, column 13: the input ends inside a string"),
        ("{} /* open", RELAXED, "line 1, column 11: the input ends inside a comment"),
        (
            "{}\n{\"a\":1\n{\"a\":2}",
            RELAXED,
            "line 3, column 1: expected `,` or `}`, found `{` (in the value that starts on line 2)",
        ),
        ("{\"a\":\"b\n\"}", RELAXED, "line 1, column 8: the line ends inside a string"),
        ("{\"a\":\"C:\\data\"}", RELAXED, "line 1, column 9: `\\d` is no JSON escape"),
        ("{\"a\":\"\x1b[2J\"}", RELAXED, "the control character `\\u{1b}` unescaped"),
        (
            "{\"a\":01}",
            RELAXED,
            "line 1, column 6: expected a value, found `01`: this is no JSON number",
        ),
        ("{'a':1}", RELAXED, "JSON has no single quotes; `Dialect::Lenient` accepts this"),
        ("{a:1}", RELAXED, "JSON quotes its names and strings; `Dialect::Lenient`"),
        ("{\"a\":None}", RELAXED, "Python"),
        ("```json\n{}\n```", RELAXED, "Markdown code fence"),
        ("{“a”: 1}", RELAXED, "curly quotes"),
        ("{\"a\":\u{a0}1}", RELAXED, "non-breaking"),
        ("name,age\nAda,36\n", RELAXED, "CSV"),
        ("id;name\n", RELAXED, "CSV"),
        ("\"name\",\"age\"\n", RELAXED, "CSV"),
        ("server:\n  port: 80\n", RELAXED, "YAML"),
        ("---\na: 1\n", RELAXED, "YAML"),
        ("- a\n- b\n", RELAXED, "YAML"),
        ("{},\n{}", RELAXED, "need `[` and `]` around them"),
        ("<a/>", RELAXED.format(Format::Json), "XML"),
        ("[1,]", STRICT, "no trailing commas; `Dialect::Relaxed` accepts this"),
        ("[/**/]", STRICT, "no comments"),
        ("[NaN]", STRICT, "only finite numbers"),
        (
            "{}\n{}",
            STRICT,
            "line 2, column 1: expected the end of the input, found `{`: the input holds more than one value",
        ),
    ] {
        let found = read(text, options);
        assert!(
            found.contains("bad-document: ") && found.contains(message),
            "{text:?} gave {found}"
        );
    }
}

#[test]
fn json_lines_may_be_strict_or_empty() {
    assert_eq!(read("1\n2\n", STRICT.format(Format::JsonLines)), "1 2");
    assert_eq!(read("", RELAXED.format(Format::JsonLines)), "");
}

#[test]
fn every_utf_reads_alike_with_or_without_a_mark() {
    let json = "{\"名前\": \"blå 😀\"}";
    for text in [json.to_owned(), format!("\u{feff}{json}")] {
        let encoded: [Vec<u8>; 5] = [
            text.clone().into_bytes(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect(),
            text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect(),
        ];
        for bytes in encoded {
            assert_eq!(read(bytes, STRICT), "{\"名前\":\"blå 😀\"}");
        }
    }
}

#[test]
fn a_stray_byte_is_placed_even_in_a_skipped_part() {
    for padding in [0, 200_000] {
        let bytes = [b"[\"\xC3\xA9\",".as_slice(), &b" ".repeat(padding), b"\n \"\xFF\"]"].concat();
        let expected = format!(
            "\"é\" bad-encoding: line 2, column 3: the bytes at offset {} are not valid UTF-8",
            padding + 9
        );
        assert!(stream_every_way(&bytes, "[0]", RELAXED).join(" ").starts_with(&expected));
        assert_eq!(read(&bytes, RELAXED.lossy(true)), "\"é\" \"\u{fffd}\"");
    }
}

#[test]
fn half_a_surrogate_pair_prints_as_written_and_is_no_string() {
    let json = r#"{"a":0,"a":"\ud800x"}"#;
    assert_eq!(read(json, STRICT), r#"{"a":"\ud800x"}"#);
    assert_eq!(Document::from_text(json).into_value().unwrap_err().kind(), ErrorKind::BadDocument);
}

#[test]
fn limits_are_exact() {
    assert_eq!(read("[[[1]]]", RELAXED.max_depth(3)), "[[1]]");
    assert!(read("[[[1]]]", RELAXED.max_depth(2)).starts_with("limit-exceeded: line 1, column 3"));
    assert_eq!(read("[[1, 2],\"abcd\",[3, 4]]", RELAXED.max_record(6)), "[1,2] \"abcd\" [3,4]");
    assert!(
        read("[0,[1,  2]]", RELAXED.max_record(6))
            .starts_with("0 limit-exceeded: line 1, column 4")
    );
    assert!(
        stream_every_way("[0,\"abcde\",0]", "[0]", RELAXED.max_record(6))[1]
            .starts_with("limit-exceeded: line 1, column 4")
    );
}

#[test]
fn endless_input_meets_a_limit() {
    for (head, filler) in [("", b'['), ("[\"", b'a'), ("[", b'1'), ("[[", b' ')] {
        let document = Document::from_reader(head.as_bytes().chain(io::repeat(filler)))
            .with_options(RELAXED.max_record(1 << 20));
        assert!(lines(&".".parse().unwrap(), document)[0].starts_with("limit-exceeded"));
    }
}

#[test]
fn no_depth_overflows_the_stack() {
    let depth = 100_000;
    let json = format!("{}1{}", r#"{"a":0,"a":["#.repeat(depth), "]}".repeat(depth));
    let document = || Document::from_text(&json).with_options(RELAXED.max_depth(usize::MAX));
    assert_eq!(lines(&".||a=*".parse().unwrap(), document()), [json.replace(r#""a":0,"#, "")]);
    assert_eq!(document().into_value().unwrap_err().kind(), ErrorKind::LimitExceeded);
}

#[test]
fn the_readers_own_error_is_kept() {
    struct Failing;
    impl Read for Failing {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::new(io::ErrorKind::TimedOut, "too slow"))
        }
    }
    for head in [&b"[1,"[..], b"\x1f\x8b\x08"] {
        let error = Document::from_reader(head.chain(Failing)).validate().unwrap_err();
        let expected =
            (head[0] == b'[' || cfg!(feature = "gzip")).then_some(io::ErrorKind::TimedOut);
        assert_eq!(error.io_error().map(io::Error::kind), expected);
    }
}

#[cfg(feature = "gzip")]
#[test]
fn gzip_is_unpacked_and_checked() {
    let pack = |text: &str| {
        let mut packed = Vec::new();
        flate2::read::GzEncoder::new(text.as_bytes(), flate2::Compression::fast())
            .read_to_end(&mut packed)
            .unwrap();
        packed
    };
    check_packed([pack("[1]\n"), pack("[2]\n")].concat(), "gzip");
}

#[cfg(feature = "zstd")]
#[test]
fn zstd_is_unpacked_and_checked() {
    let pack = |text: &str| {
        let mut packer = zstd::bulk::Compressor::new(1).unwrap();
        packer.include_checksum(true).unwrap();
        packer.compress(text.as_bytes()).unwrap()
    };
    let skippable = b"\x50\x2a\x4d\x18\x02\0\0\0ab".to_vec();
    check_packed([skippable, pack("[1]\n"), pack("[2]\n")].concat(), "Zstandard");
}

#[cfg(any(feature = "gzip", feature = "zstd"))]
fn check_packed(mut packed: Vec<u8>, format: &str) {
    assert_eq!(read(&packed, RELAXED), "1 2");
    let error = |bytes: &[u8]| Document::from_slice(bytes).validate().unwrap_err().to_string();
    assert_eq!(
        error(&packed[..packed.len() - 3]),
        format!("the {format} data ends early, so it may be truncated")
    );
    *packed.last_mut().unwrap() ^= 1;
    assert!(error(&packed).starts_with(&format!("the {format} data is damaged")));
}

#[test]
fn a_file_that_cannot_be_opened_is_named_with_its_cause() {
    use std::error::Error as _;

    let folder = tempfile::tempdir().unwrap();
    let (missing, shown) = (folder.path().join("gone.json"), "gone.json` cannot be opened: ");
    let error = Document::open(&missing).unwrap_err();
    assert!(error.to_string().contains(shown), "{error}");
    let cause = error.source().unwrap().downcast_ref::<io::Error>().unwrap();
    assert_eq!((error.kind(), cause.kind()), (ErrorKind::Io, io::ErrorKind::NotFound));
    let converted = io::Error::from(error);
    assert!(converted.kind() == io::ErrorKind::NotFound && converted.to_string().contains(shown));
    let error = Document::open(folder.path()).unwrap_err();
    assert!(error.message().contains(folder.path().to_str().unwrap()) && error.source().is_some());
}

#[test]
fn strict_reading_takes_xml_only_if_that_is_named() {
    for xml in ["<a>1</a>", "<?xml version='1.0' encoding='ANSI'?><a>1</a>"] {
        let readers = [drip(xml.as_bytes(), 1).with_options(STRICT).into_value()];
        let slices = [Document::from_text(xml), Document::from_slice(xml.as_bytes())];
        for read in slices.map(|it| it.with_options(STRICT).into_value()).into_iter().chain(readers)
        {
            assert!(read.unwrap_err().message().contains("looks like XML"));
        }
    }
    let named = Document::from_text("<a>1</a>").with_options(STRICT.format(Format::Xml));
    assert_eq!(named.validate().is_ok(), cfg!(feature = "xml"));
}

#[test]
fn under_strict_reading_a_repeated_member_is_valid_and_fills_nothing() {
    #[derive(Debug, serde::Deserialize)]
    struct User {
        admin: bool,
    }
    let (root, path) =
        ("$".parse::<datapath::JsonPath>().unwrap(), "u".parse::<datapath::PojoPath>().unwrap());
    let json = r#"{"admin":false,"\u0061dmin":true}"#;
    let nested = format!(r#"{{"u":[{json}]}}"#);
    let strict = |json| Document::from_text(json).with_options(STRICT);
    let query = |text: &str| text.parse::<datapath::Query>().unwrap();
    for error in [
        root.stream(strict(json)).typed::<User>().next().unwrap().unwrap_err(),
        query(".||||admin").stream(strict(json)).typed::<User>().next().unwrap().unwrap_err(),
        root.stream(strict(&nested)).next().unwrap().unwrap_err(),
        strict(json).into_value().unwrap_err(),
        drip(nested.as_bytes(), 1).with_options(STRICT).into_value().unwrap_err(),
        query("u").search_document(strict(&nested)).unwrap_err(),
        path.read(strict(&nested)).unwrap_err(),
    ] {
        assert!(
            error.kind() == ErrorKind::DuplicateKey && error.message().contains("`admin` twice"),
            "{error}"
        );
    }
    strict(json).validate().unwrap();
    assert_eq!(root.printer().print(strict(json), Vec::new()).unwrap(), 1);
    assert!(root.stream(Document::from_text(json)).typed::<User>().next().unwrap().unwrap().admin);
    strict(r#"{"a":{"a":1},"b":[{"a":1},{"a":1}]}"#).into_value().unwrap();
}
