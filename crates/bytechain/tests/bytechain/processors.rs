use bytechain::processors::{Count, LineEnds, Tee};
use bytechain::{Key, Pipeline};

use crate::adapters::check;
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
