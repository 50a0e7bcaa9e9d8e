//! The rules of a stage buffer, the pipeline's states and the metadata.

use std::panic::{AssertUnwindSafe, catch_unwind};

use bytechain::processors::{Count, Sniff};
use bytechain::{
    BoxError, ByteRead, Chain, Chunk, Error, Key, Metadata, Pipeline, Processor, StageBuffer,
    from_fn,
};

use crate::support::assert_matches;

const LOG: Key<Vec<String>> = Key::new("log");

/// Runs `first` in the first call, and logs and forwards what later calls are offered.
fn once(first: fn(&mut StageBuffer) -> Result<(), BoxError>) -> impl Processor {
    let mut first = Some(first);
    from_fn(move |buffer, metadata, eos| {
        if let Some(first) = first.take() {
            return first(buffer);
        }
        let end = if eos { "$" } else { "" };
        let entry = format!("{}:{}{end}", buffer.position(), buffer.as_slice().escape_ascii());
        metadata.get_or_default(LOG).push(entry);
        buffer.skip_all();
        Ok(())
    })
}

/// The output and the log, or the error.
fn run(mut pipeline: Pipeline, pieces: &[&str]) -> String {
    let mut output = Vec::new();
    let mut collect = |bytes: &[u8]| output.extend_from_slice(bytes);
    let pushed = pieces.iter().try_for_each(|piece| pipeline.push(piece.as_bytes(), &mut collect));
    match pushed.and_then(|()| pipeline.finish(collect)) {
        Ok(()) => {
            let log = pipeline.metadata().get(LOG).cloned().unwrap_or_default();
            format!("{} | {}", output.escape_ascii(), log.join(" "))
        }
        Err(error) => error.to_string(),
    }
}

fn run_once(first: fn(&mut StageBuffer) -> Result<(), BoxError>) -> String {
    run(Pipeline::new().stage(once(first)), &["ab", "cd", "ef"])
}

#[test]
fn an_excess_applies_unseen_to_later_input() {
    assert_eq!(run_once(|b| Ok(_ = (b.skip(3)?, b.skip(2)?))), "abcdef | 5:f 6:$");
    assert_eq!(run_once(|b| Ok(_ = (b.remove(3)?, b.remove(2)?))), "f | 5:f 6:$");
    assert_eq!(run_once(|b| Ok(_ = (b.remove(3)?, b.insert("X")?))), "Xdef | 3:d 4:ef 6:$");
    assert_eq!(run_once(|b| Ok(_ = (b.skip(usize::MAX)?, b.skip(9)?))), "abcdef | 6:$");
    assert_eq!(run_once(|b| Ok(_ = (b.skip(1)?, b.remove(usize::MAX)?))), "a | 6:$");
    assert_eq!(run_once(|b| Ok(b.remove(100)?)), " | 6:$");
}

#[test]
fn edits_queue_behind_a_pending_one() {
    assert_eq!(run_once(|b| Ok(b.skip(3).and(b.remove(1))?)), "abcef | 4:ef 6:$");
    assert_eq!(run_once(|b| Ok(b.skip(3).and(b.insert("X"))?)), "abcXdef | 3:d 4:ef 6:$");
    assert_eq!(run_once(|b| Ok(_ = b.remove(4).and(b.skip(usize::MAX))?)), "ef | 6:$");
    assert_eq!(run_once(|b| Ok(b.skip(usize::MAX).and(b.insert("X"))?)), "abcdefX | 6:$");
}

#[test]
fn a_queued_insertion_comes_as_soon_as_the_skip_is_done() {
    let mut pipeline = Pipeline::new().stage(once(|b| Ok(b.skip(2).and(b.insert("X"))?)));
    let mut output = Vec::new();
    for piece in [b"a", b"b"] {
        pipeline.push(piece, |bytes| output.extend_from_slice(bytes)).unwrap();
    }
    assert_eq!(output, b"abX");
}

#[test]
fn a_stages_own_error_is_the_source() {
    use std::error::Error as _;
    use std::num::ParseIntError;

    let make = || Pipeline::new().stage(once(|_| Ok(_ = "x".parse::<u8>()?)));
    let error = make().apply(b"a").unwrap_err();
    assert!(error.source().unwrap().is::<ParseIntError>());
    for ending in crate::adapters::run_all(&mut crate::support::seeded(), make, b"a", b"") {
        assert!(ending.unwrap_err().source().unwrap().is::<ParseIntError>());
    }
}

#[test]
fn unconsumed_bytes_are_offered_again_with_more() {
    assert_eq!(run_once(|_| Ok(())), "abcdef | 0:abcd 4:ef 6:$");
}

#[test]
fn each_stage_ends_once_after_everything_upstream_even_without_input() {
    let pipeline = Pipeline::new().stage(once(|b| Ok(b.insert("x")?))).stage(once(|_| Ok(())));
    assert_eq!(run(pipeline, &[""]), "x | 0:x$");
}

#[test]
fn a_stage_that_only_inserts_does_not_hang() {
    let stuck = from_fn(|buffer, _, _| Ok(buffer.insert("x")?)).with_lookahead(2);
    assert_eq!(
        run(Pipeline::new().stage(stuck), &["abc"]),
        "stage 0 held back more than its lookahead of 2 bytes at byte 0"
    );
}

#[test]
fn a_pipeline_stays_finished_or_failed() {
    let mut finished = Pipeline::new().stage(once(|b| Ok(b.insert("x")?)));
    assert_eq!(finished.apply(b"").unwrap(), b"x");
    finished.finish(|_| panic!("ended twice")).unwrap();
    assert_matches!(finished.push(b"a", |_| {}), Err(Error::Closed));

    let mut failed = Pipeline::new().stage(once(|_| Err("no".into())));
    for _ in 0..2 {
        assert_eq!(failed.apply(b"a").unwrap_err().to_string(), "stage 0 failed at byte 0: no");
    }
    assert!(failed.finish(|_| {}).is_err() && !failed.is_done());

    let mut panicked = Pipeline::new().stage(once(|_| panic!("expected")));
    assert!(catch_unwind(AssertUnwindSafe(|| panicked.apply(b"a"))).is_err());
    assert_matches!(panicked.finish(|_| {}), Err(Error::Closed));
}

#[test]
fn done_comes_early_only_if_every_stage_says_so() {
    let sniff = || Box::new(Sniff::new().with_lookahead(3)) as Box<dyn Processor>;
    let mut early = Pipeline::new().stage(sniff());
    let mut late = Pipeline::new().stage(sniff()).stage(Count::bytes());
    assert!(!early.is_done());
    early.push(b"abc", |_| {}).unwrap();
    late.push(b"abc", |_| {}).unwrap();
    assert_eq!((early.is_done(), late.is_done()), (true, false));
}

#[test]
fn long_runs_and_inserted_chunks_are_not_copied() {
    let (input, inserted) = (Chunk::from(vec![1; 3000]), Chunk::from(vec![2; 1000]));
    let expected = [input.as_ptr(), inserted.as_ptr(), input[2000..].as_ptr()];
    let edit = from_fn(move |buffer, _, _| {
        buffer.skip(1000)?;
        buffer.remove(1000)?;
        buffer.insert_chunk(&inserted)?;
        Ok(_ = buffer.skip_all())
    });
    let mut output = Chain::new();
    Pipeline::new().stage(edit).stage(Count::bytes()).push_chunk(input, &mut output).unwrap();
    assert_eq!(output.chunks().map(<[u8]>::as_ptr).collect::<Vec<_>>(), expected);
}

#[test]
fn metadata_is_typed() {
    let (number, text) = (Key::<u32>::new("n"), Key::<&str>::new("n"));
    let mut metadata = Metadata::new();
    let message = |metadata: &Metadata| metadata.require(number).unwrap_err().to_string();
    assert_eq!(message(&metadata), "metadata `n` should be u32 but is missing");
    metadata.set(text, "one");
    assert_eq!(message(&metadata), "metadata `n` should be u32 but is &str");
    assert_eq!((metadata.remove(number), metadata.contains("n")), (None, true));

    let copy = metadata.clone();
    metadata.set(number, 1);
    assert_eq!((metadata.len(), metadata.get(text), copy.get(text)), (1, None, Some(&"one")));
    assert_eq!((metadata.remove(number), metadata.is_empty()), (Some(1), true));
}
