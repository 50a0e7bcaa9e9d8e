//! What a processor sees behind and ahead of its place does not depend on the chunks.

use std::sync::Arc;

use bytechain::{ByteRead, Error, Pipeline, Processor, from_fn};

use crate::adapters::{check, run_all};
use crate::support::{assert_matches, for_seeds, length, seeded};

#[test]
fn behind_is_the_consumed_input_whatever_became_of_it() {
    for_seeds(60, |rng| {
        let mut input = vec![0; length(rng, 200_000)];
        rng.fill(&mut input);
        let (input, lookbehind) = (Arc::new(input), length(rng, 100_000));
        // Records that are kept and dropped in turn, each behind an insertion.
        let len = 1 + input.len() / 200 + length(rng, 900);
        let factor = if rng.bool() { 1 } else { 10_000 };
        let expected = input.chunks(len).enumerate().map(|(index, record)| {
            [&vec![7; factor][..], if index % 2 == 0 { record } else { &[] }].concat()
        });
        let make = || {
            let input = input.clone();
            let stage = from_fn(move |buffer, _, eos| {
                let position = buffer.position() as usize;
                let start = position.saturating_sub(lookbehind);
                assert!(buffer.behind() == &input[start..position]);
                assert!(buffer.behind_and_ahead() == &input[start..position + buffer.len()]);
                if buffer.len() > len / 2 || (eos && !buffer.is_empty()) {
                    buffer.insert(vec![7; factor])?;
                    match position / len % 2 {
                        0 => _ = buffer.skip(len)?,
                        _ => buffer.remove(len)?,
                    }
                }
                Ok(())
            });
            let boxed: Box<dyn Processor> = Box::new(stage.with_lookbehind(lookbehind));
            Pipeline::new().stage(boxed)
        };
        check(rng, make, &input, &expected.collect::<Vec<_>>().concat());
    });
}

#[test]
fn a_stage_that_only_forwards_can_look_behind() {
    let stage = from_fn(|buffer, _, eos| {
        buffer.skip_all();
        Ok(buffer.insert(if eos { buffer.behind() } else { &[] })?)
    });
    let make = || Pipeline::new().stage(stage.clone().with_lookbehind(3));
    check(&mut seeded(), make, b"abcdef", b"abcdefdef");
}

#[test]
fn an_undeclared_lookahead_fails_at_every_chunking_or_at_none() {
    let drop_lines = from_fn(|buffer, _, _| match buffer.find(b"\n") {
        Some(end) => Ok(buffer.remove(end + 1)?),
        None => Ok(()),
    });
    let rng = &mut seeded();
    for (lookahead, most) in [(0, 65_536), (1024, 66_560), (70_000, 140_000)] {
        let make = || Pipeline::new().stage(drop_lines.clone().with_lookahead(lookahead));
        let input = |len| [&b"first\n"[..], &vec![b'a'; len], b"\nlast\n"].concat();
        for len in [lookahead + 1, most] {
            check(rng, make, &input(len), b"");
            assert_eq!(make().apply(&input(len)).unwrap(), b"");
        }
        for len in [most + 1, most + 20_000] {
            let endings = run_all(rng, make, &input(len), b"").into_iter();
            let errors = endings.map(|ending| ending.unwrap_err().downcast().unwrap());
            for error in errors.chain([make().apply(&input(len)).unwrap_err()]) {
                assert_matches!(error, Error::LookaheadExceeded { position: 6, .. });
            }
        }
    }
}
