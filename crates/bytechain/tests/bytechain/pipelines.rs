//! Random pipelines of hand-made stages, in all adapters.

use std::sync::Arc;

use bytechain::processors::Count;
use bytechain::{ByteRead, Chunk, Error, Key, Metadata, Pipeline, Processor, Provider, from_fn};
use fastrand::Rng;

use crate::adapters::{check, run_all};
use crate::buffers::read_step;
use crate::support::{assert_matches, find, for_seeds, length, noise, pick};

/// One edit of a script. Skips and removals often exceed what is buffered.
enum Step {
    Skip(usize),
    Remove(usize),
    Insert(Chunk),
    /// Waits for so many bytes and reverses them.
    Reverse(usize),
}

const TRAILER: &[u8] = b"<end>";

fn script(rng: &mut Rng, scale: usize) -> Arc<[Step]> {
    let step = |_| match rng.u8(..61) {
        0..20 => Step::Skip(length(rng, scale)),
        20..35 => Step::Remove(length(rng, scale)),
        35..45 => Step::Insert(noise(rng, 1500).into()),
        45..59 => Step::Reverse(length(rng, scale)),
        59 => Step::Skip(usize::MAX),
        _ => Step::Remove(usize::MAX),
    };
    (0..20).map(step).collect()
}

/// The script runs while there is input; the rest passes, and a trailer follows.
fn edit_whole(script: &[Step], mut input: &[u8]) -> Vec<u8> {
    let mut output = Vec::new();
    for step in script {
        let rest = input;
        let mut take = |count: usize| input.split_off(..count.min(rest.len())).unwrap();
        match *step {
            _ if rest.is_empty() => break,
            Step::Skip(count) => output.extend(take(count)),
            Step::Remove(count) => _ = take(count),
            Step::Insert(ref chunk) => output.extend_from_slice(chunk),
            Step::Reverse(count) if count > rest.len() => break,
            Step::Reverse(count) => output.extend(take(count).iter().rev()),
        }
    }
    [&output, input, TRAILER].concat()
}

fn scripted(script: Arc<[Step]>) -> impl Processor {
    let waits = script.iter().map(|step| if let Step::Reverse(count) = step { *count } else { 0 });
    let lookahead = waits.max().unwrap().saturating_sub(1);
    let (mut next, mut ended) = (0, false);
    from_fn(move |buffer, _, eos| {
        assert!(!ended && (eos || !buffer.is_empty()));
        ended = eos;
        while !buffer.is_empty() {
            match *script.get(next).unwrap_or(&Step::Skip(usize::MAX)) {
                Step::Skip(count) => assert_eq!(buffer.skip(count)?, count),
                Step::Remove(count) => buffer.remove(count)?,
                Step::Insert(ref chunk) => buffer.insert_chunk(chunk)?,
                Step::Reverse(count) => {
                    let Some(bytes) = buffer.as_slice().get(..count) else { break };
                    buffer.insert(bytes.iter().rev().copied().collect::<Vec<_>>())?;
                    buffer.remove(count)?;
                }
            }
            next += 1;
        }
        if eos {
            buffer.skip(usize::MAX)?;
            buffer.insert(TRAILER)?;
        }
        Ok(())
    })
    .with_lookahead(lookahead)
}

fn check_scripts(rng: &mut Rng, len: usize) {
    let mut input = vec![0; len];
    rng.fill(&mut input);
    let scripts: Vec<_> = (0..rng.usize(..4)).map(|_| script(rng, 1 + len / 2)).collect();
    let expected = scripts.iter().fold(input.clone(), |bytes, script| edit_whole(script, &bytes));
    let make = || {
        let counted = Pipeline::new().stage(Count::bytes());
        scripts.iter().cloned().map(scripted).fold(counted, Pipeline::stage)
    };
    for metadata in check(rng, make, &input, &expected) {
        assert_eq!(metadata.get(Count::BYTES), Some(&(len as u64)));
    }
}

#[test]
fn scripted_edits_equal_the_same_edits_of_the_whole() {
    for_seeds(400, |rng| {
        let len = length(rng, 5000);
        check_scripts(rng, len);
    });
}

#[test]
fn scripted_edits_of_inputs_longer_than_a_window() {
    for_seeds(12, |rng| check_scripts(rng, 600_000));
}

#[test]
fn a_script_that_is_given_all_at_once_ignores_the_chunks() {
    for_seeds(400, |rng| {
        let mut input = vec![0; length(rng, 6000)];
        rng.fill(&mut input);
        let script = script(rng, 1 + input.len() / 4);
        let (mut expected, mut rest) = (Vec::new(), &input[..]);
        for step in script.iter() {
            let mut take = |count: usize| rest.split_off(..count.min(rest.len())).unwrap();
            match *step {
                Step::Skip(count) => expected.extend(take(count)),
                Step::Remove(count) => _ = take(count),
                Step::Insert(ref chunk) => expected.extend_from_slice(chunk),
                Step::Reverse(_) => {}
            }
        }
        expected.extend(rest);
        let make = || {
            let mut script = Some(script.clone());
            Pipeline::new().stage(from_fn(move |buffer, _, _| {
                for step in script.take().as_deref().unwrap_or_default() {
                    match *step {
                        Step::Skip(count) => _ = buffer.skip(count)?,
                        Step::Remove(count) => buffer.remove(count)?,
                        Step::Insert(ref chunk) if chunk.len() % 2 == 0 => buffer.insert(chunk)?,
                        Step::Insert(ref chunk) => buffer.insert_chunk(chunk)?,
                        Step::Reverse(_) => {}
                    }
                }
                Ok(_ = buffer.skip_all())
            }))
        };
        check(rng, make, &input, &expected);
    });
}

#[test]
fn a_redactor_that_takes_one_record_a_call_sees_them_all_at_the_end() {
    // It wants 64 bytes in sight, so several lines are left when the stream ends.
    let redact = from_fn(|buffer, _, eos| {
        if eos || buffer.len() >= 64 {
            let len = buffer.find(b"\n").map_or(buffer.len(), |at| at + 1);
            if buffer.starts_with(b"secret") {
                buffer.remove(len)?;
            } else {
                buffer.skip(len)?;
            }
        }
        if eos && buffer.is_empty() {
            buffer.insert(TRAILER)?;
        }
        Ok(())
    });
    for_seeds(100, |rng| {
        let line = |_| if rng.bool() { "secret\n" } else { "plain\n" };
        let input: String = (0..30).map(line).collect();
        let expected = [input.replace("secret\n", "").as_bytes(), TRAILER].concat();
        check(rng, || Pipeline::new().stage(redact.clone()), input.as_bytes(), &expected);
    });
}

#[test]
fn whatever_a_stage_reads_is_forwarded() {
    for_seeds(100, |rng| {
        let input = noise(rng, 200);
        let make = || {
            let (mut rng, input) = (crate::support::seeded(), input.clone());
            let read = from_fn(move |buffer, _, _| {
                let start = buffer.position() as usize;
                let consumed = read_step(&mut rng, buffer, &input[start..][..buffer.len()]);
                assert_eq!(buffer.position(), (start + consumed) as u64);
                Ok(())
            });
            Pipeline::new().stage(read)
        };
        check(rng, make, &input, &input);
    });
}

#[test]
fn a_count_before_an_edit_sees_the_unedited_input() {
    const XS: Key<usize> = Key::new("xs");
    const NOTE: Key<&str> = Key::new("note");

    let provider = Provider::new(|| {
        from_fn(|buffer, metadata, _| {
            while let Ok(byte) = buffer.next_byte() {
                *metadata.get_or_default(XS) += usize::from(byte == b'x');
            }
            Ok(())
        })
    })
    .stage(|| {
        from_fn(|buffer, _, _| {
            if buffer.starts_with(b"xx") {
                buffer.remove(2)?;
                buffer.insert("y")?;
            } else if buffer.as_slice() != b"x" {
                buffer.skip(1)?;
            }
            Ok(())
        })
    });
    for_seeds(100, |rng| {
        let input = String::from_utf8(pick(rng, b"xxa", 100)).unwrap();
        let make = || provider.pipeline().with_metadata(Metadata::new().with(NOTE, "kept"));
        for metadata in check(rng, make, input.as_bytes(), input.replace("xx", "y").as_bytes()) {
            assert_eq!(metadata.get(XS), Some(&input.matches('x').count()));
            assert_eq!(metadata.get(NOTE), Some(&"kept"));
        }
    });
}

#[test]
fn a_failure_comes_after_the_output_that_preceded_it() {
    let make = || {
        Pipeline::new().stage(Count::bytes()).stage(from_fn(|buffer, _, _| {
            buffer.skip(buffer.find(b"!").unwrap_or(buffer.len()))?;
            if buffer.is_empty() { Ok(()) } else { Err("bad byte".into()) }
        }))
    };
    for_seeds(200, |rng| {
        let input = [noise(rng, 9000), b"!".to_vec(), noise(rng, 100)].concat();
        let at = find(&input, b"!").unwrap();
        for ending in run_all(rng, make, &input, &input[..at]) {
            assert_eq!(
                ending.unwrap_err().to_string(),
                format!("stage 1 failed at byte {at}: bad byte")
            );
        }
    });
}

#[test]
fn holding_back_more_than_declared_is_an_error() {
    for_seeds(100, |rng| {
        let lookahead = length(rng, 3000);
        let make = || Pipeline::new().stage(from_fn(|_, _, _| Ok(())).with_lookahead(lookahead));
        let input = vec![7; lookahead + 1];
        check(rng, make, &input[1..], &input[1..]);
        for ending in run_all(rng, make, &input, b"") {
            let error = ending.unwrap_err().downcast::<Error>().unwrap();
            assert_matches!(error, Error::LookaheadExceeded { stage: 0, position: 0, .. });
            assert!(error.to_string().contains(&format!(" {lookahead} bytes")));
        }
    });
}
