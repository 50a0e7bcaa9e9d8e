use std::io::ErrorKind;
use std::sync::{Arc, Mutex};

use bytechain::processors::{ContentType, Count, Inspect, Limit, LineEnds, Sniff, Tee};
use bytechain::{Key, Pipeline, from_fn};

use crate::adapters::{check, run_all};
use crate::support::{for_seeds, length, pick};

#[test]
fn line_ends_and_counts_equal_those_of_the_whole() {
    const BYTES_AFTER: Key<u64> = Key::new("after");

    for_seeds(200, |rng| {
        let (len, alphabet) = (length(rng, 2000), &"\r\naaaaaaaaaaaa"[..rng.usize(2..14)]);
        let input = String::from_utf8(pick(rng, alphabet.as_bytes(), len)).unwrap();
        let unix = input.replace("\r\n", "\n").replace('\r', "\n");
        for (stage, expected) in
            [(LineEnds::lf(), &unix), (LineEnds::crlf(), &unix.replace('\n', "\r\n"))]
        {
            let make = || {
                let counted = Pipeline::new().stage(Count::bytes()).stage(stage.clone());
                counted.stage(Count::lines()).stage(Count::bytes().with_key(BYTES_AFTER))
            };
            for metadata in check(rng, make, input.as_bytes(), expected.as_bytes()) {
                let counts = [Count::BYTES, Count::LINES, BYTES_AFTER]
                    .map(|key| *metadata.get(key).unwrap() as usize);
                assert_eq!(counts, [input.len(), unix.lines().count(), expected.len()]);
            }
        }
    });
}

/// UTF-16 and UTF-32, in both byte orders.
const WIDE: [fn(&str) -> Vec<u8>; 4] = [
    |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    |text| text.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect(),
    |text| text.chars().flat_map(|it| u32::from(it).to_be_bytes()).collect(),
];

#[test]
fn line_ends_keep_marked_text_in_its_encoding() {
    // Most of these hold the byte of a line end, or make one with a neighbour.
    let alphabet = ['\r', '\n', 'a', '上', '不', '\u{A0D}', '\u{D0A}', '\u{D00}', 'Ā', '\u{1F60A}'];
    for_seeds(100, |rng| {
        let rest = (0..length(rng, 200)).map(|_| rng.choice(alphabet).unwrap());
        let input: String = ['\u{FEFF}', 'a'].into_iter().chain(rest).collect();
        let unix = input.replace("\r\n", "\n").replace('\r', "\n");
        let (encode, cut) = (rng.choice(WIDE).unwrap(), &b"\r"[..rng.usize(..2)]);
        for (stage, expected) in
            [(LineEnds::lf(), &unix), (LineEnds::crlf(), &unix.replace('\n', "\r\n"))]
        {
            let [input, expected] = [&input, expected].map(|it| [&encode(it), cut].concat());
            check(rng, || Pipeline::new().stage(stage.clone()), &input, &expected);
        }
    });
}

#[test]
fn line_ends_refuse_wide_text_without_a_mark_but_not_other_zeros() {
    let rng = &mut crate::support::seeded();
    let make = || Pipeline::new().stage(LineEnds::lf());
    for encode in WIDE {
        let input = encode("да\nнет\r\n");
        let is_little_endian = input[0] == 0x34;
        let len = crate::support::find(&input, b"\n").unwrap() + usize::from(is_little_endian);
        for ending in run_all(rng, make, &input, &input[..len]) {
            assert!(ending.unwrap_err().to_string().contains("without a byte order mark"));
        }
    }
    check(rng, make, b"\0\0\0log\r\n\0\0\nb\r\0", b"\0\0\0log\n\0\0\nb\n\0");
    for short in [&b"\xFF"[..], b"\xFF\xFE\0", b"\0\0\xFE"] {
        check(rng, make, short, short);
    }
}

#[test]
fn a_limit_forwards_exactly_what_it_allows() {
    for_seeds(50, |rng| {
        let limit = length(rng, 100_000);
        let make = || Pipeline::new().stage(Limit::new(limit as u64));
        let input = vec![1; limit + 1 + length(rng, 1000)];
        check(rng, make, &input[..limit], &input[..limit]);
        for ending in run_all(rng, make, &input, &input[..limit]) {
            let error = ending.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::FileTooLarge);
            let cause = format!("the stream is longer than its limit of {limit} bytes");
            assert_eq!(error.to_string(), format!("stage 0 failed at byte {limit}: {cause}"));
        }
    });
}

#[test]
fn inspect_shows_every_byte_once() {
    for_seeds(30, |rng| {
        let (input, seen) = (crate::support::noise(rng, 100_000), Arc::new(Mutex::new(Vec::new())));
        let make = || {
            let seen = seen.clone();
            let inspect = Inspect::new(move |bytes| {
                assert!(!bytes.is_empty());
                seen.lock().unwrap().extend_from_slice(bytes);
            });
            Pipeline::new().stage(inspect).stage(Sniff::new())
        };
        let runs = check(rng, make, &input, &input).len();
        assert!(*seen.lock().unwrap() == input.repeat(runs));
    });
}

#[test]
fn a_second_sniff_records_under_its_own_key() {
    const INNER: Key<ContentType> = Key::new("inner");

    let make = || {
        let unwrap = from_fn(|buffer, _, _| {
            buffer.remove(if buffer.position() == 0 { 8 } else { 0 })?;
            Ok(_ = buffer.skip_all())
        });
        Pipeline::new().stage(Sniff::new()).stage(unwrap).stage(Sniff::new().with_key(INNER))
    };
    let input = b"%PDF-1.7\xFF\xD8\xFF\xE0";
    for metadata in check(&mut crate::support::seeded(), make, input, &input[8..]) {
        assert_eq!(metadata.get(Sniff::MIME_TYPE).unwrap(), "application/pdf");
        let ids = [Sniff::CONTENT_TYPE, INNER].map(|key| metadata.get(key).unwrap().id());
        assert_eq!(ids, ["pdf", "jpeg"]);
    }
}

#[test]
fn tee_flushes_its_copy_at_the_end() {
    type Buffered = Tee<std::io::BufWriter<Vec<u8>>>;

    let mut pipeline = Pipeline::new().stage(Buffered::new(std::io::BufWriter::new(Vec::new())));
    assert_eq!(pipeline.apply(b"abc").unwrap(), b"abc");
    assert_eq!(pipeline.processor::<Buffered>().unwrap().get_ref().get_ref(), b"abc");
}

#[cfg(feature = "replace")]
mod replace {
    use bytechain::Error;
    use bytechain::processors::Replace;

    use super::*;
    use crate::support::{assert_matches, noise};

    fn replace_whole(pairs: &[(Vec<u8>, Vec<u8>)], mut input: &[u8]) -> (Vec<u8>, u64) {
        let (mut output, mut count) = (Vec::new(), 0);
        while let [first, rest @ ..] = input {
            let matches = pairs.iter().rev().filter(|(from, _)| input.starts_with(from));
            if let Some((from, to)) = matches.max_by_key(|(from, _)| from.len()) {
                output.extend(to);
                input = &input[from.len()..];
                count += 1;
            } else {
                output.push(*first);
                input = rest;
            }
        }
        (output, count)
    }

    #[test]
    fn equals_leftmost_longest_on_the_whole() {
        for_seeds(400, |rng| {
            let alphabet = &b"a\xFFb\0"[..rng.usize(1..=4)];
            let mut pairs = Vec::new();
            for _ in 0..rng.usize(..6) {
                let len = 1 + length(rng, 150);
                let to = if rng.u8(..20) == 0 { vec![b'a'; 600] } else { noise(rng, 5) };
                pairs.push((pick(rng, alphabet, len), to));
            }
            // Whole and cut-off patterns between the noise.
            let mut input = Vec::new();
            for _ in 0..length(rng, 40) {
                let len = length(rng, 20);
                input.extend(pick(rng, alphabet, len));
                if let Some((from, _)) = rng.choice(&pairs) {
                    input.extend(&from[..from.len() - length(rng, from.len())]);
                }
            }
            let (expected, count) = replace_whole(&pairs, &input);
            let replace = Replace::new(pairs).unwrap();
            for metadata in check(rng, || Pipeline::new().stage(replace.clone()), &input, &expected)
            {
                assert_eq!(metadata.get(Replace::REPLACEMENTS), Some(&count));
            }
        });
    }

    #[test]
    fn a_pattern_may_be_longer_than_a_window() {
        let mut pattern = vec![0; 150_000];
        crate::support::seeded().fill(&mut pattern);
        let replace = Replace::new([(&pattern, "!")]).unwrap();
        let input = [&pattern[..100_000], &pattern, b"."].concat();
        let output = Pipeline::new().stage(replace).apply(&input).unwrap();
        assert!(output == [&pattern[..100_000], b"!."].concat());
    }

    #[test]
    fn holds_back_only_what_may_still_match() {
        let replace = Replace::new([("secret", "*"), ("ab", "1"), ("abc", "2")]).unwrap();
        let mut pipeline = Pipeline::new().stage(replace);
        for (input, expected) in
            [("ok\n", "ok\n"), ("a sec", "a "), ("ret", "*"), ("ab", ""), ("d", "1d"), ("abc", "2")]
        {
            let mut output = Vec::new();
            pipeline.push(input.as_bytes(), |bytes| output.extend_from_slice(bytes)).unwrap();
            assert_eq!(output, expected.as_bytes());
        }
    }

    #[test]
    fn an_empty_pattern_is_refused() {
        assert_matches!(
            Replace::new([("a", ""), ("", "b")]),
            Err(Error::EmptyPattern { index: 1 })
        );
    }
}
