//! `Replace::regex` at any chunking against the regex crate on the whole text.

use bytechain::processors::Replace;
use bytechain::{Error, Pipeline};
use fastrand::Rng;

use crate::adapters::{check, run_all};
use crate::support::{assert_matches, for_seeds, length, seeded};

const ATOMS: &[&str] = &[
    "a",
    "b",
    "ab",
    "abb",
    " ",
    "é",
    "語",
    "😀",
    r"\n",
    ".",
    "(?s:.)",
    "[ab]",
    "[^a]",
    r"\s",
    r"\S",
    "[a-zé語]",
    "(?i:É)",
    "",
    r"\b",
    r"\B",
    r"(?-u:\b)",
    r"\b{start}",
    r"\b{end-half}",
    "^",
    "$",
    "(?m:^)",
    "(?m:$)",
    "(?Rm:^)",
    "(?Rm:$)",
];
const REPEATS: &[&str] = &["*", "+", "?", "*?", "+?", "??", "{2}", "{0,3}", "{1,2}?"];
const CHARACTERS: &[&str] = &["a", "b", " ", "é", "\n", "語", "\r", "😀", "ab", "-"];

fn pattern(rng: &mut Rng, depth: u32) -> String {
    let kind = if depth == 0 { 0 } else { rng.u8(..8) };
    let mut part = || pattern(rng, depth - 1);
    match kind {
        0 => rng.choice(ATOMS).unwrap().to_string(),
        1..4 => part() + &part(),
        4 => format!("(?:{}|{})", part(), part()),
        5 => format!("({})", part()),
        _ => format!("(?:{}){}", part(), rng.choice(REPEATS).unwrap()),
    }
}

fn text(rng: &mut Rng, most: usize) -> String {
    let alphabet = &CHARACTERS[..rng.usize(1..=CHARACTERS.len())];
    (0..length(rng, most)).map(|_| *rng.choice(alphabet).unwrap()).collect()
}

/// The output of pushing `input` in pieces of `len` bytes, and how that ended.
fn in_pieces(replace: &Replace, input: &[u8], len: usize) -> (Vec<u8>, Result<(), String>) {
    let (mut pipeline, mut output) = (Pipeline::new().stage(replace.clone()), Vec::new());
    let mut collect = |bytes: &[u8]| output.extend_from_slice(bytes);
    let pushed = input.chunks(len).try_for_each(|piece| pipeline.push(piece, &mut collect));
    let ending = pushed.and_then(|()| pipeline.finish(collect));
    (output, ending.map_err(|error| error.to_string()))
}

/// With `longest` no more than the longest match, which is all that a caller must know.
fn check_text(rng: &mut Rng, pattern: &str, replacement: &str, texts: &[String]) {
    let oracle = ::regex::Regex::new(pattern).unwrap();
    let lengths = texts.iter().flat_map(|text| oracle.find_iter(text)).map(|it| it.len());
    let replace = Replace::regex(pattern, replacement, lengths.max().unwrap_or(0)).unwrap();
    for text in texts {
        let expected = oracle.replace_all(text, replacement);
        for len in [1, 2, 3, 7, usize::MAX].into_iter().filter(|&len| text.len() / len < 1000) {
            let (output, ending) = in_pieces(&replace, text.as_bytes(), len);
            let found = (&*String::from_utf8_lossy(&output), ending);
            assert_eq!(found, (&*expected, Ok(())), "{pattern:?} on {text:?} by {len}");
        }
    }
    let make = || Pipeline::new().stage(replace.clone());
    let expected = oracle.replace_all(&texts[0], replacement);
    for metadata in check(rng, make, texts[0].as_bytes(), expected.as_bytes()) {
        let count = oracle.find_iter(&texts[0]).count() as u64;
        assert_eq!(metadata.get(Replace::REPLACEMENTS), Some(&count));
    }
}

#[test]
fn random_patterns_equal_the_regex_crate() {
    for_seeds(400, |rng| {
        let depth = rng.u32(1..5);
        let (pattern, texts) = (pattern(rng, depth), [(); 4].map(|()| text(rng, 60)));
        let replacement = rng.choice(["", "#", "<$0>", "<$2|${1}$$>"]).unwrap();
        check_text(rng, &pattern, replacement, &texts);
    });
}

#[test]
fn texts_longer_than_a_window_equal_the_regex_crate() {
    let rng = &mut seeded();
    let text: String = (0..60_000).map(|_| *rng.choice(CHARACTERS).unwrap()).collect();
    let long = "$0".to_owned() + &"!".repeat(400);
    for (pattern, replacement) in [
        (r"\b(?<first>\w)\w*\b", "${first}."),
        (r"(?m)^a.*$", "#"),
        (r"(?s)語😀.*?😀語", "#"),
        (r"(?s).{3}-\B", "<$0>"),
        (r"😀b", &long),
    ] {
        check_text(rng, pattern, replacement, std::slice::from_ref(&text));
    }
}

#[test]
fn bytes_that_are_no_text_equal_the_regex_crate_for_bytes() {
    for_seeds(150, |rng| {
        // With such a part a pattern can match any byte, and its empty matches split characters.
        let pattern =
            format!(r"{}(?-u:[\x80-\xFF]){}", pattern(rng, 2), rng.choice(REPEATS).unwrap());
        let oracle = ::regex::bytes::Regex::new(&pattern).unwrap();
        let replace = Replace::regex(&pattern, "<$0>", 1000).unwrap();
        let mut input = text(rng, 60).into_bytes();
        input.retain(|_| rng.u8(..5) > 0);
        let expected = oracle.replace_all(&input, b"<$0>").into_owned();
        for len in [1, 2, 5, 1000] {
            let found = in_pieces(&replace, &input, len);
            assert_eq!(found, (expected.clone(), Ok(())), "{pattern:?} on {input:?} by {len}");
        }
    });
}

fn assert_too_long(replace: &Replace, input: &[u8], output: &[u8], position: usize) {
    let message = format!(
        "stage 0 failed at byte {position}: a match may be longer than the 20 bytes that were declared"
    );
    for len in [1, 1000, usize::MAX] {
        assert_eq!(in_pieces(replace, input, len), (output.to_vec(), Err(message.clone())));
    }
    let make = || Pipeline::new().stage(replace.clone());
    for ending in run_all(&mut seeded(), make, input, output) {
        assert_eq!(ending.unwrap_err().to_string(), message);
    }
}

#[test]
fn a_match_beyond_longest_fails_before_any_of_it_passes() {
    for (pattern, end) in [(r"<[a-z]+", " "), (r"<[a-z]+>", ">"), (r"(?s)<.*?>", ">")] {
        let replace = Replace::regex(pattern, "#", 20).unwrap();
        for len in [20, 70_000] {
            let input = format!("ok <a{end} <{}{end} tail", "s".repeat(len));
            let output = if end == " " { "ok #  " } else { "ok # " };
            assert_too_long(&replace, input.as_bytes(), output.as_bytes(), 7);
        }
    }
}

#[test]
fn an_attempt_that_comes_to_nothing_has_the_same_margin_at_every_chunking() {
    let replace = Replace::regex("[a-z]+@", "#", 20).unwrap();
    let input = |len| format!("a@ {} b@", "x".repeat(len));
    let most = 20 + 65_536 - 1;
    for len in [1, 1000, usize::MAX] {
        let expected = format!("# {} #", "x".repeat(most)).into_bytes();
        assert!(in_pieces(&replace, input(most).as_bytes(), len) == (expected, Ok(())));
    }
    assert_too_long(&replace, input(most + 1).as_bytes(), b"# ", 3);

    let bounded = Replace::regex("[a-z]{1,19}@", "#", 20).unwrap();
    let expected = format!("# {} #", "x".repeat(200_000)).into_bytes();
    assert!(in_pieces(&bounded, input(200_000).as_bytes(), 50_000) == (expected, Ok(())));
}

#[test]
fn holds_back_only_what_may_still_match() {
    let mut pipeline = Pipeline::new().stage(Replace::regex(r"\bpin \d+", "#", 1000).unwrap());
    for (input, expected) in [("ok\n", "ok\n"), ("a pi", "a "), ("n 12", ""), ("3 spin", "# spin")]
    {
        let mut output = Vec::new();
        pipeline.push(input.as_bytes(), |bytes| output.extend_from_slice(bytes)).unwrap();
        assert_eq!(output, expected.as_bytes());
    }
}

#[test]
fn a_bad_pattern_is_refused() {
    assert!(Replace::regex("a(", "", 9).unwrap_err().to_string().ends_with("unclosed group"));
    assert_matches!(Replace::regex("a{9999}{9999}", "", 9), Err(Error::PatternsTooLarge));
}
