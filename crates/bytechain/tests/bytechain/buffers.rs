//! The chain, the ring and the lookahead cursor.

use std::collections::VecDeque;
use std::io::{BufRead, IoSlice, IoSliceMut, Write};

use bytechain::{ByteOrder, ByteRead, Chain, Chunk, Error, Pool, RotatingBuffer, SliceReader};
use bytes::{Buf, BufMut, BytesMut};
use fastrand::Rng;

use crate::faults::{Faulty, Liar, Retry};
use crate::support::{
    Releases, assert_matches, find, for_seeds, inner_error, length, noise, split,
};

/// Does one random read of the common contract, checks it against `model`, the unread bytes, and
/// answers how many bytes it consumed.
pub fn read_step(rng: &mut Rng, buffer: &mut impl ByteRead, model: &[u8]) -> usize {
    assert_eq!((buffer.bytes_available(), buffer.has_next()), (model.len(), !model.is_empty()));
    let chunks: Vec<_> = (0..buffer.chunk_count()).map(|i| buffer.chunk_at(i).unwrap()).collect();
    assert_eq!(chunks.concat(), model);
    assert!(chunks.iter().all(|chunk| !chunk.is_empty()));
    assert_matches!(buffer.chunk_at(chunks.len()), Err(Error::IndexOutOfBounds { .. }));
    assert_eq!(buffer.peek().ok(), model.first().copied());

    let needle = noise(rng, 9);
    assert_eq!(buffer.find(&needle), find(model, &needle));
    assert_eq!(buffer.starts_with(&needle), model.starts_with(&needle));
    let present = &model[length(rng, model.len())..];
    assert_eq!(buffer.find(present), find(model, present));

    let wanted = length(rng, 24);
    let count = wanted.min(model.len());
    assert!(buffer.starts_with(&model[..count]));
    assert_eq!(buffer.require(wanted).is_ok(), wanted == count);
    match rng.u8(..6) {
        0 => assert_eq!(buffer.skip(wanted), count),
        1 => {
            let mut bytes = vec![0; wanted];
            assert_eq!(buffer.fill(&mut bytes), count);
            assert_eq!(bytes[..count], model[..count]);
        }
        2 => {
            assert_eq!(buffer.next_byte().ok(), model.first().copied());
            return model.len().min(1);
        }
        3 => {
            let bytes = model.first_chunk().copied();
            let little = buffer.peek_value(ByteOrder::LittleEndian).ok();
            assert_eq!(little, bytes.map(i32::from_le_bytes));
            assert_eq!(buffer.read_value(ByteOrder::BigEndian).ok(), bytes.map(u32::from_be_bytes));
            return bytes.map_or(0, |bytes| bytes.len());
        }
        _ => {
            let appetite = length(rng, 24);
            let mut seen = Vec::new();
            let mut processor = |bytes: &[u8]| {
                assert!(!bytes.is_empty());
                let taken = bytes.len().min(appetite - seen.len());
                seen.extend_from_slice(&bytes[..taken]);
                taken
            };
            assert_eq!(buffer.process(&mut processor, wanted).unwrap(), count.min(appetite));
            assert_eq!(seen, model[..count.min(appetite)]);
            return seen.len();
        }
    }
    count
}

/// Like [`read_step`], with the standard traits too.
fn any_step(rng: &mut Rng, buffer: &mut (impl ByteRead + BufRead + Buf), model: &[u8]) -> usize {
    let count = length(rng, 24).min(model.len());
    match rng.u8(..8) {
        0 => assert_eq!(buffer.copy_to_bytes(count), model[..count]),
        1 => {
            let mut bytes = vec![0; count];
            let (a, b) = bytes.split_at_mut(count / 2);
            assert_eq!(
                buffer.read_vectored(&mut [IoSliceMut::new(a), IoSliceMut::new(b)]).unwrap(),
                count
            );
            assert_eq!(bytes, model[..count]);
        }
        2 => {
            let mut line = Vec::new();
            buffer.read_until(0xFF, &mut line).unwrap();
            assert_eq!(line, model[..find(model, b"\xFF").map_or(model.len(), |at| at + 1)]);
            return line.len();
        }
        _ => return read_step(rng, buffer, model),
    }
    count
}

#[test]
fn chain_equals_a_vec() {
    for_seeds(300, |rng| {
        let (pool, releases) = (Pool::new(2, rng.usize(1..20)), Releases::default());
        let mut chain = Chain::with_factory(pool.clone());
        let mut model = Vec::new();
        let mut position = 0;
        // Parts that were split off or cloned must not see later writes.
        let mut kept = VecDeque::new();
        let lends_room = rng.bool();
        for _ in 0..60 {
            let bytes = noise(rng, 40);
            assert_eq!((chain.len(), chain.is_empty()), (model.len(), model.is_empty()));
            if lends_room && rng.u8(..8) == 0 {
                assert!(chain.chunk_mut().len() > 0);
            }
            let consumed = match rng.u8(..8) {
                choice @ 0..4 => {
                    match choice {
                        0 if rng.bool() => chain.put(&bytes[..]),
                        0 if rng.bool() => chain.put_slice(&bytes),
                        0 => chain.extend_from_slice(&bytes),
                        1 => assert_eq!(
                            chain.write_vectored(&[IoSlice::new(&bytes)]).unwrap(),
                            bytes.len()
                        ),
                        2 => chain.extend(split(rng, &bytes).into_iter().map(<[u8]>::to_vec)),
                        _ => chain.append(Chunk::with_release(bytes.clone(), releases.hook())),
                    }
                    model.extend(bytes);
                    0
                }
                4 => {
                    let count = length(rng, model.len());
                    kept.push_back((chain.clone(), model.clone()));
                    kept.push_back((chain.split_to(count).unwrap(), model[..count].to_vec()));
                    count
                }
                5 => {
                    let (mut ahead, mut at) = (chain.lookahead(), 0);
                    for _ in 0..4 {
                        at += any_step(rng, &mut ahead, &model[at..]);
                        assert_eq!(ahead.position(), position + at as u64);
                    }
                    0
                }
                _ => any_step(rng, &mut chain, &model),
            };
            model.drain(..consumed);
            position += consumed as u64;
            assert_eq!(chain.position(), position);
            if rng.u8(..3) == 0
                && let Some((part, expected)) = kept.pop_front()
            {
                assert_eq!(part.to_vec(), expected);
                assert_eq!(part == chain, expected == model);
            }
        }
        assert_eq!(chain, Chain::from_iter([model.clone()]));
        let mut sink = Faulty::new(rng, Vec::new(), model.len());
        Retry::default().run(|| chain.write_to(&mut sink)).unwrap();
        assert_eq!(sink.inner, model);
        drop(kept);
        if lends_room {
            // The last room may still wait for its bytes.
            drop(chain);
        }
        assert_eq!((pool.borrowed(), releases.outstanding()), (0, 0));
    });
}

#[test]
fn ring_equals_a_vec_as_it_wraps_around() {
    for_seeds(300, |rng| {
        let initial: Vec<_> =
            (0..rng.usize(1..5)).map(|_| rng.usize(1..8)).map(|len| vec![0x80; len]).collect();
        let rest = noise(rng, 400);
        let all = [initial.concat(), rest.clone()].concat();
        let mut ring = RotatingBuffer::new(initial).unwrap();
        let mut source = Faulty::new(rng, &rest[..], 8);
        let (mut at, mut ended) = (0, false);
        while at < all.len() {
            if !ended && rng.bool() {
                ended = Retry::default().run(|| ring.refill(&mut source)).unwrap();
                let held = ring.current_index() + ring.bytes_available();
                assert_eq!(held == ring.capacity(), !ended);
            }
            let buffered = &all[at..all.len() - source.inner.len()];
            at += any_step(rng, &mut ring, buffered);
            assert_eq!(ring.position(), at as u64);
        }
    });
}

#[test]
fn ring_tells_where_its_cursor_stands() {
    let mut ring = RotatingBuffer::new([b"abc".to_vec(), vec![], b"de".to_vec()]).unwrap();
    assert!(!ring.refill(&mut crate::faults::Silent).unwrap());
    ring.skip(1);
    assert_eq!((ring.current_chunk(), ring.current_index()), (&b"abc"[..], 1));
    assert!(ring.next_chunk());
    assert_eq!((ring.current_chunk(), ring.current_index()), (&b"de"[..], 0));
    assert!(!ring.next_chunk());
    assert_matches!(ring.peek(), Err(Error::Underflow { wanted: 1, available: 0 }));
    assert!(!ring.next_chunk());
}

#[test]
fn a_resumed_lookahead_stays_unless_overtaken() {
    let mut source = &b"abcdefgh"[..];
    let mut ring = RotatingBuffer::empty(2, 2).unwrap();
    ring.refill(&mut source).unwrap();
    ring.skip(2);
    ring.refill(&mut source).unwrap();
    assert_eq!(ring.lookahead_at(4).peek().unwrap(), b'e');
    assert_eq!(ring.lookahead_at(1).position(), 2);
    assert_eq!(ring.lookahead_at(u64::MAX).position(), 6);
}

#[test]
fn a_ring_that_cannot_be_allocated_is_an_error() {
    let most = isize::MAX as usize;
    for (count, len) in [(1, usize::MAX), (usize::MAX, 1), (most, 1), (most, most), (3, most)] {
        assert_matches!(RotatingBuffer::empty(count, len), Err(Error::Allocation { .. }));
    }
    #[cfg(target_pointer_width = "64")]
    assert_matches!(
        bytechain::LookaheadReader::with_chunks((), 1, most),
        Err(Error::Allocation { .. })
    );
}

#[test]
fn bad_arguments_are_errors_that_consume_nothing() {
    assert_matches!(RotatingBuffer::new(Vec::<Vec<u8>>::new()), Err(Error::NoChunks));
    assert_matches!(RotatingBuffer::empty(2, 0), Err(Error::NoChunks));
    let refill = RotatingBuffer::empty(1, 4).unwrap().refill(&mut Liar);
    assert_matches!(inner_error(refill), Error::InvalidCount { claimed: 5, offered: 4 });

    let mut chain = Chain::from_iter(["ab", "c"]);
    let messages = [
        chain.split_to(4).unwrap_err(),
        chain.read_value::<f64>(ByteOrder::BigEndian).unwrap_err(),
        chain.chunk_at(2).unwrap_err(),
        chain.process(&mut |_: &[u8]| 2, 1).unwrap_err(),
    ];
    let expected = [
        "too few bytes: wanted 4, 3 available",
        "too few bytes: wanted 8, 3 available",
        "chunk index 2 is out of bounds: the chunk count is 2",
        "2 bytes were claimed of 1 offered",
    ];
    assert_eq!(messages.map(|error| error.to_string()), expected);
    assert_eq!(chain.to_vec(), b"abc");
}

#[test]
fn a_chain_writes_many_chunks_in_few_calls() {
    struct Calls(usize);

    impl Write for Calls {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            unreachable!()
        }

        fn write_vectored(&mut self, slices: &[IoSlice<'_>]) -> std::io::Result<usize> {
            self.0 += 1;
            std::io::sink().write_vectored(slices)
        }

        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }

    let mut calls = Calls(0);
    Chain::from_iter(["chunk"; 100]).write_to(&mut calls).unwrap();
    assert_eq!(calls.0, 2);
}

#[test]
fn a_slice_reader_consumes_from_what_it_was_given() {
    fn check(rng: &mut Rng, mut source: impl Buf + AsRef<[u8]>) {
        let mut model = source.as_ref().to_vec();
        for _ in 0..10 {
            model.drain(..read_step(rng, &mut SliceReader::new(&mut source), &model));
            assert_eq!(source.as_ref(), model);
        }
        let mut owning = SliceReader::new(source);
        let len = model.len();
        for _ in 0..2 {
            model.drain(..read_step(rng, &mut owning, &model));
        }
        assert_eq!(owning.position(), len - model.len());
        assert_eq!(owning.into_inner().as_ref(), model);
    }

    for_seeds(100, |rng| {
        let bytes = noise(rng, 100);
        check(rng, &bytes[..]);
        check(rng, BytesMut::from(&bytes[..]));
        check(rng, BytesMut::from(&bytes[..]).freeze());
    });
}

#[test]
#[allow(unsafe_code)]
fn room_that_was_lent_survives_a_clone_and_is_not_content() {
    let pool = Pool::new(4, 4);
    let mut chain = Chain::with_factory(pool.clone());
    let mut clones = Vec::new();
    for byte in *b"abcdef" {
        // As when a read is not ready, and is tried again.
        chain.chunk_mut();
        chain.chunk_mut().write_byte(0, byte);
        assert_eq!(chain.len(), clones.len());
        clones.push(chain.clone());
        // SAFETY: that byte was written.
        unsafe { chain.advance_mut(1) };
    }
    for (len, mut clone) in clones.into_iter().enumerate() {
        clone.put_u8(b'!');
        assert_eq!(clone.to_vec(), [&b"abcdef"[..len], b"!"].concat());
    }
    assert_eq!(chain.to_vec(), b"abcdef");
    drop(chain);
    assert_eq!(pool.borrowed(), 0);
}

#[test]
#[should_panic = "cannot advance past the chunk"]
#[allow(unsafe_code)]
fn advancing_past_the_room_panics() {
    let mut chain = Chain::new();
    chain.put_u8(1);
    let room = chain.chunk_mut().len();
    // SAFETY: a chain checks the count.
    unsafe { chain.advance_mut(room + 1) };
}
