//! A stage that expands its input makes only as much as its consumer takes.

use std::io::{self, BufRead, ErrorKind, IoSlice, Read, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use bytechain::processors::Count;
use bytechain::{BufferStream, ByteRead, Chunk, Pipeline, Processor, from_fn};

use crate::adapters::{check, run_all};
use crate::support::for_seeds;

const FACTOR: usize = 1000;
const INPUT: &[u8] = &[7; 100_000];

/// The ways to write a stage that repeats each byte [`FACTOR`] times.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Style {
    OneByteACall,
    SharedChunks,
    UntilFull,
    AllItIsOffered,
    AllAtTheEnd,
    /// It takes the input in, and has output left when there is no more, as a decompressor does.
    FromItsOwnState,
}

const STYLES: [Style; 6] = [
    Style::OneByteACall,
    Style::SharedChunks,
    Style::UntilFull,
    Style::AllItIsOffered,
    Style::AllAtTheEnd,
    Style::FromItsOwnState,
];

/// The stage, and how many bytes it has made.
fn expanding(style: Style) -> (impl Processor, Arc<AtomicUsize>) {
    let made = Arc::new(AtomicUsize::new(0));
    let (count, mut owed) = (made.clone(), std::collections::VecDeque::new());
    let stage = from_fn(move |buffer, _, eos| {
        assert!(!buffer.is_full());
        let most = match style {
            Style::OneByteACall | Style::SharedChunks => 1,
            Style::AllAtTheEnd => usize::from(eos),
            _ => buffer.len(),
        };
        let taken = &buffer.as_slice()[..most.min(buffer.len())];
        if style == Style::FromItsOwnState {
            owed.extend(taken);
            buffer.remove(taken.len())?;
            while !buffer.is_full()
                && let Some(byte) = owed.pop_front()
            {
                buffer.insert([byte; FACTOR])?;
                count.fetch_add(FACTOR, SeqCst);
            }
            if !owed.is_empty() {
                buffer.call_again();
            }
            return Ok(());
        }
        for &byte in taken {
            buffer.remove(1)?;
            match style {
                Style::SharedChunks => buffer.insert_chunk(&Chunk::from(vec![byte; FACTOR]))?,
                _ => buffer.insert([byte; FACTOR])?,
            }
            count.fetch_add(FACTOR, SeqCst);
            if style == Style::UntilFull && buffer.is_full() {
                break;
            }
        }
        Ok(())
    });
    (stage.with_lookahead(INPUT.len()), made)
}

/// Runs `consume` over each style, which must then have made a small part of its 100 MB.
fn assert_bounded(consume: impl Fn(Pipeline)) {
    for style in STYLES {
        let (stage, made) = expanding(style);
        consume(Pipeline::new().stage(Count::bytes()).stage(stage).stage(Count::bytes()));
        // One call cannot be interrupted, and the first is offered 4 KiB.
        let most = if style == Style::AllItIsOffered { 4096 * FACTOR } else { 1 << 20 };
        assert!((1..=most).contains(&made.load(SeqCst)), "{style:?} made {made:?}");
    }
}

fn refusing_after(most: usize) -> impl Processor {
    from_fn(move |buffer, _, _| {
        buffer.skip(buffer.len().min(most - buffer.position() as usize))?;
        if buffer.is_empty() { Ok(()) } else { Err("too large".into()) }
    })
}

#[test]
fn a_later_stage_refuses_before_more_is_made() {
    assert_bounded(|pipeline| {
        let error = pipeline.stage(refusing_after(200_000)).apply(INPUT).unwrap_err();
        assert_eq!(error.to_string(), "stage 3 failed at byte 200000: too large");
    });
}

#[test]
fn a_stage_waits_for_its_reader() {
    for len in [1, 4096, 200_000] {
        assert_bounded(|pipeline| pipeline.reader(INPUT).read_exact(&mut vec![0; len]).unwrap());
    }
    assert_bounded(|pipeline| assert_eq!(pipeline.reader(INPUT).fill_buf().unwrap()[0], 7));
}

#[test]
fn a_stage_waits_for_its_sink() {
    assert_bounded(|pipeline| {
        let mut writer = pipeline.writer(BufferStream::new().bounded(10));
        assert!(writer.write_vectored(&[IoSlice::new(&INPUT[..50_000]); 2]).unwrap() > 0);
        for _ in 0..10 {
            assert_eq!(writer.close().unwrap_err().kind(), ErrorKind::WouldBlock);
        }
    });
}

#[cfg(feature = "tokio")]
#[test]
fn a_stage_waits_for_its_async_consumer() {
    use std::pin::{Pin, pin};
    use std::task::{Context, Waker};

    use tokio::io::{AsyncReadExt, AsyncWrite};

    use crate::adapters::async_adapters::poll_once;

    assert_bounded(|pipeline| {
        assert_eq!(poll_once(pipeline.async_reader(INPUT).read_u8()).unwrap(), 7);
    });
    assert_bounded(|pipeline| {
        let (sink, _unread) = tokio::io::duplex(10);
        let mut writer = pipeline.async_writer(sink);
        let context = &mut Context::from_waker(Waker::noop());
        assert!(Pin::new(&mut writer).poll_write(context, INPUT).is_ready());
        assert!(pin!(writer.close()).poll(context).is_pending());
    });
}

#[test]
fn later_portions_fit_a_stage_that_expands_all_it_is_offered() -> io::Result<()> {
    let (stage, made) = expanding(Style::AllItIsOffered);
    let mut reader = Pipeline::new().stage(stage).reader(INPUT);
    let read = io::copy(&mut reader.by_ref().take(10_000_000), &mut io::sink())?;
    assert!(made.load(SeqCst) - (read as usize) < 1 << 20, "{made:?}");
    Ok(())
}

#[cfg(feature = "replace")]
#[test]
fn replace_stops_at_a_full_portion() {
    use bytechain::processors::Replace;

    for len in [400, FACTOR] {
        let replace = Replace::new([([7], vec![1; len])]).unwrap();
        let mut reader = Pipeline::new().stage(replace.clone()).reader(INPUT);
        reader.read_exact(&mut [0]).unwrap();
        let replaced = *reader.metadata().get(Replace::REPLACEMENTS).unwrap() as usize;
        assert!(replaced * len < 1 << 20, "{replaced}");
    }

    // All of this is held back for the long pattern, and so replaced at the end.
    let replace = Replace::new([(vec![7], vec![1; FACTOR]), (vec![7; 2001], vec![])]).unwrap();
    let make = || Pipeline::new().stage(replace.clone());
    for metadata in check(&mut crate::support::seeded(), make, &INPUT[..2000], &vec![1; 2_000_000])
    {
        assert_eq!(metadata.get(Replace::REPLACEMENTS), Some(&2000));
    }
}

#[test]
fn waiting_changes_neither_the_output_nor_the_place_of_an_error() {
    // It holds bytes back, and so has some when it must wait.
    let first_of_three = from_fn(|buffer, _, _| {
        while !buffer.is_full() && buffer.len() >= 300 {
            buffer.insert(buffer.peek_array::<100>()?)?;
            buffer.remove(300)?;
        }
        Ok(())
    });
    for style in STYLES {
        for_seeds(2, |rng| {
            let mut input = vec![0; 300 * rng.usize(6..9)];
            rng.fill(&mut input);
            let expanded = input.iter().map(|&it| vec![it; FACTOR]).collect::<Vec<_>>().concat();
            let thinned = expanded.chunks(300).map(|it| &it[..100]).collect::<Vec<_>>().concat();
            let make = || Pipeline::new().stage(expanding(style).0).stage(first_of_three.clone());
            check(rng, make, &input, &thinned);

            let most = rng.usize(..expanded.len());
            let late = || Pipeline::new().stage(expanding(style).0).stage(refusing_after(most));
            for ending in run_all(rng, late, &input, &expanded[..most]) {
                let message = format!("stage 1 failed at byte {most}: too large");
                assert_eq!(ending.unwrap_err().to_string(), message);
            }

            if style != Style::AllAtTheEnd {
                let most = most / FACTOR;
                let early =
                    || Pipeline::new().stage(refusing_after(most)).stage(expanding(style).0);
                for ending in run_all(rng, early, &input, &expanded[..most * FACTOR]) {
                    let message = format!("stage 0 failed at byte {most}: too large");
                    assert_eq!(ending.unwrap_err().to_string(), message);
                }
            }
        });
    }
}

#[test]
fn each_of_two_expanding_stages_waits() {
    for_seeds(6, |rng| {
        let [first, second] = [(); 2].map(|()| STYLES[rng.usize(..STYLES.len())]);
        let input = [rng.u8(..), rng.u8(..)];
        let expected = input.map(|byte| vec![byte; FACTOR * FACTOR]).concat();
        let make = || Pipeline::new().stage(expanding(first).0).stage(expanding(second).0);
        check(rng, make, &input, &expected);
    });
}
