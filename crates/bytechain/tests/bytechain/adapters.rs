//! Drives one pipeline through every adapter, with random chunking and faults.

use std::io::{self, BufRead, IoSlice, Read, Write};

use bytechain::{ByteRead, Chain, Metadata, Pipeline, Pool};
use fastrand::Rng;

use crate::faults::{Faulty, Retry};
use crate::support::{length, split, step_for};

/// Fills the vector with the output, even on failure.
type Adapter = fn(&mut Rng, Pipeline, &[u8], &mut Vec<u8>) -> io::Result<Metadata>;

const ADAPTERS: &[(&str, Adapter)] = &[
    ("push", push),
    ("push_chunk", push_chunk),
    ("reader", reader),
    ("writer", writer),
    #[cfg(feature = "tokio")]
    ("async_reader", async_adapters::reader),
    #[cfg(feature = "tokio")]
    ("async_writer", async_adapters::writer),
    #[cfg(all(feature = "http-body", feature = "stream"))]
    ("stream", crate::frames::stream),
    #[cfg(all(feature = "http-body", feature = "stream"))]
    ("body", crate::frames::body),
];

/// Checks that every adapter yields `expected` and returns every array, and answers how each ended.
pub fn run_all(
    rng: &mut Rng,
    make: impl Fn() -> Pipeline,
    input: &[u8],
    expected: &[u8],
) -> Vec<io::Result<Metadata>> {
    let run = |(name, adapter): &(&str, Adapter)| {
        let total = input.len().max(expected.len());
        let array_len = if rng.bool() { 16 + total / 300 } else { step_for(rng, total) };
        let pool = Pool::new(rng.usize(..4), array_len);
        let mut output = Vec::new();
        let ending = adapter(rng, make().with_pool(pool.clone()), input, &mut output);
        let differs_at = || output.iter().zip(expected).take_while(|(a, b)| a == b).count();
        assert!(output == expected, "{name}: the output differs at {}; {ending:?}", differs_at());
        assert_eq!(pool.borrowed(), 0, "{name}");
        ending
    };
    ADAPTERS.iter().map(run).collect()
}

/// Like [`run_all`], for a pipeline that must succeed.
pub fn check(
    rng: &mut Rng,
    make: impl Fn() -> Pipeline,
    input: &[u8],
    expected: &[u8],
) -> Vec<Metadata> {
    run_all(rng, make, input, expected).into_iter().map(Result::unwrap).collect()
}

fn push(
    rng: &mut Rng,
    mut pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let mut collect = |bytes: &[u8]| {
        assert!(!bytes.is_empty());
        output.extend_from_slice(bytes);
    };
    split(rng, input).into_iter().try_for_each(|piece| pipeline.push(piece, &mut collect))?;
    pipeline.finish(collect)?;
    assert!(pipeline.is_done());
    Ok(pipeline.into_metadata())
}

fn push_chunk(
    rng: &mut Rng,
    mut pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let mut chain = Chain::new();
    let mut pieces = split(rng, input).into_iter();
    let pushed = pieces.try_for_each(|piece| pipeline.push_chunk(piece.to_vec(), &mut chain));
    let finished = pushed.and_then(|()| pipeline.finish(|bytes| chain.extend_from_slice(bytes)));
    chain.chunks().for_each(|chunk| output.extend_from_slice(chunk));
    finished?;
    Ok(pipeline.into_metadata())
}

/// Calls `read` with buffers of random length until it answers 0; then answers the timeouts seen.
fn read_all(
    rng: &mut Rng,
    output: &mut Vec<u8>,
    mut read: impl FnMut(&mut [u8], bool) -> io::Result<usize>,
) -> io::Result<usize> {
    let mut buffer = vec![0; 100_000];
    let mut retry = Retry::default();
    loop {
        let len = 1 + length(rng, buffer.len() - 1);
        match retry.run(|| read(&mut buffer[..len], rng.u8(..4) == 0))? {
            0 => return Ok(retry.timeouts),
            count => output.extend_from_slice(&buffer[..count]),
        }
    }
}

/// Offers `write` all of `input` in random slices.
fn write_all(
    rng: &mut Rng,
    input: &[u8],
    retry: &mut Retry,
    mut write: impl FnMut(&[IoSlice<'_>], bool) -> io::Result<usize>,
) -> io::Result<()> {
    let mut slices: Vec<_> = split(rng, input).into_iter().map(IoSlice::new).collect();
    let mut rest = &mut slices[..];
    while !rest.is_empty() {
        let count = rng.usize(1..=3).min(rest.len());
        let written = retry.run(|| write(&rest[..count], rng.u8(..8) == 0))?;
        IoSlice::advance_slices(&mut rest, written);
    }
    Ok(())
}

fn reader(
    rng: &mut Rng,
    pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let mut reader = pipeline.reader(Faulty::new(rng, input, input.len()));
    let timeouts = read_all(rng, output, |buffer, is_buffered| {
        if !is_buffered {
            return reader.read(buffer);
        }
        let count = reader.fill_buf()?.read(buffer)?;
        reader.consume(count);
        Ok(count)
    })?;
    assert!(reader.is_done());
    assert_eq!(reader.read(&mut [0])?, 0);
    let (source, metadata) = reader.into_parts();
    assert_eq!(timeouts, source.timeouts);
    Ok(metadata)
}

fn writer(
    rng: &mut Rng,
    pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let mut writer = pipeline.writer(Faulty::new(rng, Vec::new(), input.len()));
    let mut retry = Retry::default();
    let written = write_all(rng, input, &mut retry, |slices, flushes| {
        if flushes {
            writer.flush()?;
        }
        if let [bytes] = slices { writer.write(bytes) } else { writer.write_vectored(slices) }
    });
    let closed = written.and_then(|()| retry.run(|| writer.close()));
    output.clone_from(&writer.get_ref().inner);
    closed?;
    let (sink, metadata) = writer.finish()?;
    assert!(sink.is_flushed);
    assert_eq!(retry.timeouts, sink.timeouts);
    Ok(metadata)
}

#[cfg(feature = "tokio")]
pub mod async_adapters {
    use std::pin::pin;
    use std::sync::Arc;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
    use std::task::{Context, Poll, Wake, Waker};

    use tokio::io::{AsyncBufReadExt, AsyncReadExt, AsyncWriteExt};

    use super::*;

    struct Woken(AtomicBool);

    impl Wake for Woken {
        fn wake(self: Arc<Self>) {
            self.0.store(true, SeqCst);
        }
    }

    /// Polls once and cancels. Being pending without a wake-up would hang a real task.
    pub fn poll_once<T>(future: impl Future<Output = io::Result<T>>) -> io::Result<T> {
        let woken = Arc::new(Woken(AtomicBool::new(false)));
        match pin!(future).poll(&mut Context::from_waker(&Waker::from(woken.clone()))) {
            Poll::Ready(result) => result,
            Poll::Pending if woken.0.load(SeqCst) => Err(io::ErrorKind::WouldBlock.into()),
            Poll::Pending => panic!("pending without a wake-up"),
        }
    }

    pub fn reader(
        rng: &mut Rng,
        pipeline: Pipeline,
        input: &[u8],
        output: &mut Vec<u8>,
    ) -> io::Result<Metadata> {
        let mut reader = pipeline.async_reader(Faulty::new(rng, input, input.len()));
        let timeouts = read_all(rng, output, |buffer, is_buffered| {
            if !is_buffered {
                return poll_once(reader.read(buffer));
            }
            let count = Read::read(&mut poll_once(reader.fill_buf())?, buffer)?;
            reader.consume(count);
            Ok(count)
        })?;
        assert_eq!(timeouts, reader.get_ref().timeouts);
        Ok(reader.into_parts().1)
    }

    pub fn writer(
        rng: &mut Rng,
        pipeline: Pipeline,
        input: &[u8],
        output: &mut Vec<u8>,
    ) -> io::Result<Metadata> {
        let mut writer = pipeline.async_writer(Faulty::new(rng, Vec::new(), input.len()));
        let mut retry = Retry::default();
        let ended = write_all(rng, input, &mut retry, |slices, flushes| {
            if flushes {
                poll_once(writer.flush())?;
            }
            match slices {
                [bytes] => poll_once(writer.write(bytes)),
                _ => poll_once(writer.write_vectored(slices)),
            }
        })
        .and_then(|()| retry.run(|| poll_once(writer.shutdown())));
        let (sink, metadata) = writer.into_parts();
        *output = sink.inner;
        ended?;
        assert_eq!((sink.is_flushed, sink.timeouts), (true, retry.timeouts));
        Ok(metadata)
    }
}
