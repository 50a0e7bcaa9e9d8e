//! Which encoding an input is found to be in.

use encoding_detect::{Certainty, Encoding, Options, detect};

use crate::support::{WIDE, check, check_with_every_fallback, encode};

#[test]
fn a_mark_decides() {
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8]) {
        for text in
            ["\u{FEFF}", "\u{FEFF}plain", "\u{FEFF}😀 😎", "\u{FEFF}\u{0A15}\u{4E00}\u{010A}"]
        {
            let bytes = encode(text, encoding);
            check_with_every_fallback(&bytes, encoding.name());
            let verdict = detect(&bytes);
            assert_eq!((verdict.certainty(), verdict.bom()), (Certainty::Mark, encoding.bom()));
        }
    }
}

#[test]
fn ascii_is_ascii() {
    let printable: Vec<u8> = (0x20..0x7F).collect();
    for bytes in [
        &b""[..],
        b"a",
        b"::",
        b"()",
        b".\0",
        b"one\0two",
        b"abc\0def\0",
        b"./a\0./b\0./src/main.rs\0",
        b"Bush hid the facts",
        b"\x1B[1;31merror\x1B[0m: \x1B(B\x1B[mno\x07\n",
        b"8=FIX.4.2\x019=65\x0135=A\x0149=SERVER\x0156=CLIENT\x0134=177\x01",
        b"1\t2\t3\t4\t5\t6\t7\t8\t9\t0\t1\t2\t3\t4\t5\t6\t",
        b"A0B0C0D0E0F0A0B0C0D0E0F0A0B0C0D0",
        b"N\x08NA\x08AM\x08ME\x08E\n",
        b"0a0b0c0d0e0f0A0B0C0D0E0F0a0b0c0d",
        b"a\tb\tc\td\te\tf\tg\th\ti\tj\tk\tl\tm\tn\t",
        b"#\t.\t#\t@\t.\t#\t*\t.\t$\t#\t+\tA\t.\t#\n",
        &printable,
    ] {
        check_with_every_fallback(bytes, "ASCII");
    }
}

#[test]
fn a_little_utf8_is_enough() {
    let consecutive: String = ('\0'..'\u{4000}').collect();
    for text in ["é", "→ go", "€ 5", "naïve", "日本", "😀", "é\0è\0", &consecutive] {
        check_with_every_fallback(text.as_bytes(), "UTF-8");
    }
}

#[test]
fn malformed_utf8_takes_the_fallback() {
    let latin1_range: Vec<u8> = (0x20..=0xFF).collect();
    for bytes in [
        &b"\xE0\x80\x80"[..],
        b"\xED\xA0\x80",
        b"\xF4\x90\x80\x80",
        b"\xC0\xAF",
        b"caf\xE9",
        b"caf\xC3\xA9 \xE2\x82",
        &latin1_range,
    ] {
        check(Options::new(), bytes, "ISO-8859-1");
    }
}

#[test]
fn short_json_is_found_in_every_unicode_encoding() {
    let documents = [
        "1",
        "0",
        "12",
        "[]",
        "{}",
        "\"\"",
        "\"a\"",
        "[1]",
        "null",
        "-1.5",
        "1\n",
        "[\"\x7F\"]",
        "{\"a\":1}",
        "\"é\"",
        "\"中\"",
        "\"😀\"",
        "[\"\u{FFFF}\"]",
        "[\"\u{10FFFF}\"]",
        "\"\u{80}\"",
    ];
    for json in documents {
        check_with_every_fallback(json.as_bytes(), if json.is_ascii() { "ASCII" } else { "UTF-8" });
        for encoding in WIDE {
            check_with_every_fallback(&encode(json, encoding), encoding.name());
        }
    }
}

#[test]
fn json_with_a_stray_control_byte_stays_text() {
    for json in ["[]", "123", "\"a\"", "[1,2]", "{\"a\":1}", "[\"é\"]", "{\"key\": [true, null]}\n"]
    {
        for (at, control) in (0..=json.len()).flat_map(|at| (0..0x20).map(move |c| (at, c))) {
            if json.is_char_boundary(at) {
                let mut bytes = json.as_bytes().to_vec();
                bytes.insert(at, control);
                check_with_every_fallback(&bytes, if json.is_ascii() { "ASCII" } else { "UTF-8" });
            }
        }
    }
}

#[test]
fn unmarked_utf16_and_utf32_are_found_in_every_script() {
    let texts = [
        "hi",
        "नमस्तेभारतवासी",
        "すきなたべものはさかなです",
        "┌──────┬──────┐",
        "plain ASCII text",
        "héllo wörld",
        "😀 😎",
        "Привет",
        "достопримечательность",
        "今天天气很好我们一起去公园散步吧",
        "這個檔案的編碼沒有辦法從名稱得知",
        "きょうはとても良い天気ですから、",
        "오늘은날씨가좋아서공원에갑니다요",
        "วันนี้อากาศดีมากเลย",
        "καλημέρασεόλουςσας",
        "שלוםלכולםובוקרטוב",
        "صباحالخيرللجميعهنا",
        "आजमौसमबहुतअच्छाहै",
        "დილამშვიდობისაყველას",
        "Բարիլույսբոլորին",
        "እንደምንአደራችሁሁላችሁም",
        "இன்றுவானிலைநன்றாக",
    ];
    for (text, encoding) in texts.into_iter().flat_map(|text| WIDE.map(|e| (text, e))) {
        check_with_every_fallback(&encode(text, encoding), encoding.name());
        check_with_every_fallback(&encode(&text.repeat(100), encoding), encoding.name());
    }
}

#[test]
fn ctrl_z_padding_is_neither_utf16_nor_binary() {
    for padding in [1, 2, 3, 113, 114, 2000] {
        for text in ["Hi\r\n", "A short note.\r\n"] {
            check_with_every_fallback(&[text.as_bytes(), &vec![0x1A; padding]].concat(), "ASCII");
        }
        let bytes = [&b"Un caf\xE9 noir.\r\n"[..], &vec![0x1A; padding]].concat();
        check(encoding_detect::Options::new(), &bytes, "ISO-8859-1");
    }
}
