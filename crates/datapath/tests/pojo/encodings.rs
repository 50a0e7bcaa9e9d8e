//! Edits keep the document's encoding.

use std::io::Write;

use datapath::{Encoding, ReadOptions};
use encoding_detect::EncodingWriter;

use crate::support::{edit_bytes, setting};

fn encode(text: &str, encoding: Encoding, has_mark: bool) -> Vec<u8> {
    let new = if has_mark { EncodingWriter::with_bom } else { EncodingWriter::new };
    let mut writer = new(Vec::new(), encoding);
    writer.write_all(text.as_bytes()).unwrap();
    writer.finish().unwrap()
}

#[test]
fn setting_a_value_and_setting_it_back_gives_the_original_bytes() {
    let plain = "{\n  \"name\": \"Tåke \\u00e9 🌊\",\n  \"sizes\": [1.50,  2E3],\n  \"inner\": {\n\t\"a\": 1\n\n  }\n}\n";
    let commented = format!("/* før */{}// end", plain.replace(",\n", ", // note\n"));
    let encodings = [Encoding::UTF_8, Encoding::UTF_16LE, Encoding::UTF_16BE, Encoding::UTF_32LE];
    for text in [plain.to_owned(), plain.replace('\n', "\r\n"), commented] {
        for (encoding, has_mark) in
            encodings.into_iter().flat_map(|encoding| [(encoding, true), (encoding, false)])
        {
            let bytes = encode(&text, encoding, has_mark);
            for (path, old) in
                [("name", "\"Tåke \\u00e9 🌊\""), ("sizes.0", "1.50"), ("sizes", "[1.50,  2E3]")]
            {
                let changed =
                    edit_bytes(&setting(path, "\"新\""), &bytes, ReadOptions::new()).unwrap();
                assert_eq!(changed, encode(&text.replace(old, "\"新\""), encoding, has_mark));
                assert_eq!(
                    edit_bytes(&setting(path, old), &changed, ReadOptions::new()).unwrap(),
                    bytes
                );
            }
            let changed = edit_bytes(&setting("inner", "0"), &bytes, ReadOptions::new()).unwrap();
            let back =
                edit_bytes(&setting("inner", "{\n\t\"a\": 1\n\n  }"), &changed, ReadOptions::new());
            assert_eq!(back.unwrap(), bytes);
        }
    }
}

#[test]
fn what_an_encoding_lacks_is_escaped() {
    let named = |encoding| ReadOptions::new().encoding(encoding);
    let edit = setting("1", "\"é新🌊\"");
    let western = edit_bytes(&edit, b"[\"\xE5\", 0]", named(Encoding::WINDOWS_1252));
    assert_eq!(western.unwrap(), b"[\"\xE5\", \"\xE9\\u65b0\\ud83c\\udf0a\"]");
    assert!(edit_bytes(&edit, b"[0, 0]", named(Encoding::ASCII)).unwrap().is_ascii());
    assert_eq!(
        edit_bytes(&edit, b"[0, 0]", ReadOptions::new()).unwrap(),
        "[0, \"é新🌊\"]".as_bytes()
    );
}

#[test]
#[cfg(feature = "legacy")]
fn under_a_guess_new_characters_are_escaped_and_old_ones_stay() {
    let guessing = ReadOptions::new().guess_encoding(true);
    let before = b"{\"a\": 0, \"caf\xE9\": \"d\xE9j\xE0 vu\" /* \xE9t\xE9 */}";
    for (path, from, to) in [
        ("a", &b"0"[..], &br#""\u20ac\u00e9""#[..]),
        ("é", b"vu\"", b"vu\", \"\\u00e9\": \"\\u20ac\\u00e9\""),
    ] {
        let at = before.windows(from.len()).position(|window| window == from).unwrap();
        let expected = [&before[..at], to, &before[at + from.len()..]].concat();
        assert_eq!(edit_bytes(&setting(path, "\"€é\""), before, guessing).unwrap(), expected);
    }
}

#[test]
fn malformed_and_compressed_bytes_are_refused() {
    let refusal = |bytes, options| edit_bytes(&setting("1", "1"), bytes, options).unwrap_err();
    assert!(refusal(b"[\"\xFF\", 0]", ReadOptions::new().lossy(true)).starts_with("bad-encoding"));
    for packed in [&b"\x1f\x8b\x08\0\0\0\0\0"[..], b"\x28\xb5\x2f\xfd\0\0"] {
        assert!(
            refusal(packed, ReadOptions::new()).starts_with("unsupported: the input is compressed")
        );
    }
}

#[test]
#[cfg(feature = "legacy")]
fn bytes_that_would_not_come_back_the_same_are_refused() {
    let named = |label: &str| ReadOptions::new().encoding(label.parse::<Encoding>().unwrap());
    let edit = setting("1", "\"あ\"");
    assert_eq!(
        edit_bytes(&edit, b"[\"\x95\x5C\", 0]", named("shift_jis")).unwrap(),
        b"[\"\x95\x5C\", \"\x82\xA0\"]"
    );
    let shifting = edit_bytes(&edit, b"[\"\x1b$B$$\x1b(B\", 0]", named("iso-2022-jp"));
    assert_eq!(shifting.unwrap(), b"[\"\x1b$B$$\x1b(B\", \"\x1b$B$\"\x1b(B\"]");
    // A character that has two codes, and one that is only ever read.
    for bytes in [b"[\"\x87\x90\", 0]", b"[\"\xF0\x40\", 0]"] {
        let error = edit_bytes(&edit, bytes, named("shift_jis")).unwrap_err();
        assert!(error.starts_with("bad-encoding") && error.contains("offset 2"), "{error}");
    }
}

#[test]
#[cfg(feature = "legacy")]
fn an_encoding_that_shows_late_is_honoured_or_refused() {
    let late = |bytes: usize| {
        [b"[0,", &*b"10000000, ".repeat(bytes / 10), b"\"caf\xE9 cr\xE8me br\xFBl\xE9e\"]"].concat()
    };
    let run = |value, bytes: &[u8]| {
        let (mut out, options) = (Vec::new(), ReadOptions::new().guess_encoding(true));
        setting("0", value)
            .apply(datapath::Document::from_slice(bytes).with_options(options), &mut out)
            .map(|_| out)
    };
    assert!(
        run("\"é\"", &late(100_000)).unwrap()
            == [&b"[\"\\u00e9\""[..], &late(100_000)[2..]].concat()
    );
    assert!(run("1", &late(600_000)).unwrap() == [b"[1", &late(600_000)[2..]].concat());
    assert_eq!(run("\"é\"", &late(600_000)).unwrap_err().kind(), datapath::ErrorKind::BadEncoding);
}
