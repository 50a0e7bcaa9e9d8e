//! Holds each vector scanner equal to the lexer, token for token and error for error.

use super::Reader;
use super::vector::{Job, Scanner};
use crate::tape::index::{TokenIndex, tag};
use crate::tape::{Tape, TextBuffer};
use crate::{Dialect, ReadOptions};

/// The tokens, the position reached, and the error if any.
type Outcome = (Vec<(u8, u32, u32)>, [u64; 3], Option<String>);

fn scan(text: &str, options: &ReadOptions, vector: Option<Scanner>) -> Outcome {
    let (mut reader, mut tape) =
        (Reader::new(options), Tape::over(TextBuffer::borrowing(text.as_bytes())));
    reader.vector = vector;
    tape.text.reveal(text.len());
    let error = reader.feed(&mut tape, true).err();
    let (rows, end) = (&tape.index, tape.frontier_position);
    // A vector scanner tags a number with its first byte, and the lexer gives all numbers one tag.
    let shared = |tag| if matches!(tag, b'-' | b'0'..=b'9') { tag::NUMBER } else { tag };
    let tokens = (TokenIndex::FIRST..rows.len())
        .map(|row| (shared(rows.tags[row]), rows.offsets[row], rows.spans[row]));
    (tokens.collect(), [end.line, end.column, end.offset], error.map(|error| format!("{error:?}")))
}

fn check(text: &str, options: ReadOptions) {
    let expected = scan(text, &options, None);
    for reader in Scanner::available() {
        assert_eq!(scan(text, &options, Some(reader)), expected, "{reader:?} on {text:?}");
    }
    if options.dialect == Dialect::Strict && options.max_depth > 100 {
        let peer = serde_json::from_str::<serde::de::IgnoredAny>(text);
        assert_eq!(expected.2.is_none(), peer.is_ok(), "{text:?}: {:?}", expected.2);
        // A reader that turned everything down would pass the comparison above.
        let has_long_number = text.contains(&"5".repeat(64));
        if peer.is_ok() && text.trim_start().starts_with(['[', '{']) && !has_long_number {
            assert!(
                Scanner::available()
                    .into_iter()
                    .all(|reader| accepts_whole(reader, text.trim_end())),
                "{text:?}"
            );
        }
    }
}

fn accepts_whole(reader: Scanner, text: &str) -> bool {
    let (mut index, mut grammar) =
        (TokenIndex::default(), super::grammar::Grammar::new(1024, true));
    index.reserve(text.len() + 64).unwrap();
    let job = Job {
        text: text.as_bytes(),
        start: 0,
        end: text.len(),
        index: &mut index,
        grammar: &mut grammar,
    };
    reader.scan(job).is_some_and(|progress| progress.end == text.len())
}

const STRICT: ReadOptions = ReadOptions::new().dialect(Dialect::Strict);

/// Every word of `length` letters or fewer.
fn words(letters: &[&str], length: usize) -> Vec<String> {
    let mut words = vec![String::new()];
    for _ in 0..length {
        words = words
            .iter()
            .flat_map(|word| letters.iter().map(move |letter| format!("{word}{letter}")))
            .collect();
        words.push(String::new());
    }
    words
}

#[test]
fn numbers_agree_across_a_block_edge() {
    for (turn, word) in words(&["0", "1", "-", "+", ".", "e"], 5).iter().enumerate() {
        // The second edge is also one between two groups of blocks.
        for edge in [64, 2048] {
            check(&format!("[\"{}\",{word}]", "a".repeat(edge - 9 + turn % 5)), STRICT);
        }
    }
    for number in
        ["-0.5E+10", "-01", "1.5.5", "1e5e5", "1e5.5", "1.e5", "1e+", "1x", "00", "-", "1.0e-07"]
    {
        let long = number.replace('5', &"5".repeat(130));
        for padding in 0..70 {
            for number in [number, &number.replace('5', &"5".repeat(25)), &long] {
                check(
                    &format!("[\"{}\",{number},{}0]", "a".repeat(1980 + padding), " ".repeat(64)),
                    STRICT,
                );
            }
        }
    }
}

#[test]
fn escapes_agree_across_a_block_edge() {
    for (turn, word) in words(&["\\", "\"", "u", "00e9", "0", "n", "x", "\t"], 4).iter().enumerate()
    {
        check(&format!("[\"{}{word}\"]", "é".repeat(27) + &"a".repeat(turn % 9)), STRICT);
    }
    for backslashes in 0..140 {
        for padding in [0, 1, 61, 62] {
            check(&format!("[\"{}{}\"]", "a".repeat(padding), "\\".repeat(backslashes)), STRICT);
        }
    }
}

#[test]
fn every_byte_agrees_in_every_place() {
    for c in (0..=127u8).map(char::from).chain(['é', '\u{a0}', '\u{feff}']) {
        for template in [
            "[_]",
            "[1_]",
            "[true_]",
            "[tru_]",
            "[_alse]",
            "[\"_\"]",
            "[\"\\_\"]",
            "[\"\\u00_0\"]",
            "{\"a\"_1}",
            "[1]_",
            "[1.5_]",
            "[false_",
        ] {
            check(&template.replace('_', &c.to_string()), STRICT);
        }
    }
    for word in [
        "ffalse", "alse", "talse", "nalse", "ftrue", "fnull", "nulll", "truee", "fals", "t", "f",
        "n",
    ] {
        check(&format!("[{word},0,0]"), STRICT);
    }
}

#[test]
fn token_orders_agree_across_a_block_edge() {
    for (turn, word) in words(&["{", "}", "[", "]", ",", ":", "\"a\"", "1 "], 4).iter().enumerate()
    {
        let lead = "0,".repeat(27 + turn % 4);
        for (open, close) in [("[", "]]"), ("{", "}]"), ("{\"k\":", "}]"), ("[]]", "")] {
            check(&format!("[{lead}{open}{word}{close}"), STRICT);
        }
        check(&format!("{{}}{word}"), ReadOptions::new());
    }
}

#[test]
fn tokens_agree_from_none_in_a_group_of_blocks_to_one_in_every_byte() {
    let mut random = fastrand::Rng::with_seed(seed());
    for widest_gap in [0, 0, 1, 3, 9, 70, 5000] {
        for length in [1, 60, 2040, 4100] {
            let mut text = String::from("[");
            while text.len() < length {
                for token in [&["7", ","][..], &["[", "]", ","]][random.usize(..2)] {
                    text.extend([*token, &" ".repeat(random.usize(..=widest_gap))]);
                }
            }
            for more in 0..9 {
                check(&format!("{text}{}0]", "1,".repeat(more)), STRICT);
            }
        }
    }
}

#[test]
fn damaged_documents_agree_in_every_dialect() {
    let record = r#"{"id": -12.5e3, "tags": ["blå\n", "\u00e9\\", true, null, [], {}], "in": {"x": [[0, false]]}}"#;
    let damage =
        ["", ",", "]", "}", "\"", "\\", "/* c */", "// c\n", "\n", "NaN", "'", "x", ":", "[", "0"];
    let mut random = fastrand::Rng::with_seed(seed());
    for turn in 0..600 {
        let records = vec![record; if turn % 20 == 0 { 400 } else { random.usize(1..8) }];
        let mut text =
            if random.bool() { format!("[{}]", records.join(",\n")) } else { records.join("\n") };
        let at = text.floor_char_boundary(random.usize(..text.len()));
        text.replace_range(
            at..text.ceil_char_boundary(at + random.usize(..2)),
            damage[random.usize(..damage.len())],
        );
        let dialect = [Dialect::Strict, Dialect::Relaxed, Dialect::Lenient][turn % 3];
        check(&text, ReadOptions::new().dialect(dialect));
        check(
            &text,
            ReadOptions::new()
                .dialect(dialect)
                .max_depth(random.usize(3..7))
                .max_record(random.usize(6..300)),
        );
    }
}

#[test]
fn comments_agree_wherever_they_stand() {
    let tokens = ["{", r#""a//b""#, ":", "[", "1", ",", r#""/* é \"""#, ",", "true", "]", "}"];
    let gaps =
        ["", "", "", " ", "\n", "/**/", "/* é \" */", "/*/ */", "// \" */\n", "//\r", "/* a\nb */"];
    let damage = ["", "", "", "/", "/*", "//", "\"", "'/* */'", "*/", "\\", "\"\n//\"\n"];
    let mut random = fastrand::Rng::with_seed(seed());
    for turn in 0..60 {
        let gaps = &gaps[..[4, 8, gaps.len()][turn % 3]];
        let mut text = String::from("[/**/");
        let mut stretch = |text: &mut String, length: usize| {
            while text.len() < length {
                for token in tokens.iter().chain(&[","]) {
                    text.extend([*token, gaps[random.usize(..gaps.len())]]);
                }
            }
        };
        stretch(&mut text, 20_000 + 500 * turn);
        text += damage[turn % damage.len()];
        stretch(&mut text, 55_000);
        check(
            &(text + "0]"),
            ReadOptions::new().dialect([Dialect::Relaxed, Dialect::Lenient][turn % 2]),
        );
    }
}

fn seed() -> u64 {
    std::env::var("PROPTEST_RNG_SEED").map_or(1, |seed| seed.parse().unwrap())
}
