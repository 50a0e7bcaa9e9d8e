use std::io::{self, BufRead, ErrorKind, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::thread;

use bytechain::Outcome::{Count, End};
use bytechain::{BufferStream, ByteRead, Chunk, Error, Pool, StreamInput, StreamOutput};

use crate::support::{Releases, assert_matches, for_seeds, inner_error, length};

#[test]
fn content_spans_a_hundred_squirts() {
    let pool = Pool::new(100, 4);
    let content: Vec<u8> = (0..=255).cycle().take(400).collect();
    let mut stream = BufferStream::with_factory(pool.clone());
    content.chunks(3).for_each(|bytes| stream.write_all(bytes).unwrap());
    assert_eq!((pool.borrowed(), stream.lookahead().chunk_count()), (100, 100));
    stream.close_output();
    let mut read = Vec::new();
    stream.read_to_end(&mut read).unwrap();
    assert_eq!((read, pool.len()), (content, 100));
}

#[test]
fn a_transfer_shares_a_squirt_until_both_streams_are_past_it() {
    let releases = Releases::default();
    let chunk = Chunk::with_release("0123456789", releases.hook());
    let third = chunk[2..].as_ptr();
    let (mut source, mut target) = (BufferStream::with_content(chunk), BufferStream::new());
    source.skip(2).unwrap();
    assert_eq!(source.transfer(5, &mut target).unwrap(), Count(5));
    assert_eq!(target.fill_buf().unwrap().as_ptr(), third);
    assert_eq!(io::read_to_string(&mut source).unwrap(), "789");
    assert_eq!(source.transfer(5, &mut target).unwrap(), End);
    assert_eq!(releases.outstanding(), 1);
    target.consume(5);
    assert_eq!(releases.outstanding(), 0);
    assert_eq!(target.fill_buf().unwrap_err().kind(), ErrorKind::WouldBlock);
}

#[test]
fn tiny_transfers_do_not_pin_an_array_each() {
    let pool = Pool::default();
    let (mut source, mut target) = (BufferStream::with_factory(pool.clone()), BufferStream::new());
    for _ in 0..1000 {
        source.write_bytes(b"x").unwrap();
        source.transfer(1, &mut target).unwrap();
    }
    assert_eq!((target.available(), pool.borrowed()), (Count(1000), 1));
}

#[test]
fn either_side_may_close_first() {
    let mut stream = BufferStream::with_content("abc");
    assert_matches!(stream.write_bytes(b""), Err(Error::Closed));
    assert_eq!((stream.available(), stream.room()), (Count(3), 0));
    stream.close_input();
    assert_eq!(stream.available(), End);

    let mut stream = BufferStream::new().bounded(1);
    stream.close_input();
    assert_eq!(stream.write_bytes(b"abc").unwrap(), 3);
    assert_matches!(stream.skip(1), Err(Error::Closed));
    stream.close_output();
    assert_matches!(stream.append("abc").unwrap_err().error(), Error::Closed);
}

#[test]
fn callbacks_cannot_claim_more_than_they_were_lent() {
    let mut stream = BufferStream::with_factory(Pool::null(4));
    let populated = stream.populate(|space| {
        space.unfilled()[0] = b'a';
        space.advance(1)?;
        Ok(space.advance(4)?)
    });
    assert_matches!(inner_error(populated), Error::InvalidCount { claimed: 4, offered: 3 });
    assert_matches!(stream.read_chunk(|_| 2), Err(Error::InvalidCount { claimed: 2, offered: 1 }));
    assert_eq!(stream.fill_buf().unwrap(), b"a");
}

#[test]
fn a_shared_stream_survives_a_panic_and_a_transfer_to_itself() {
    let mut stream = BufferStream::new().into_sync();
    stream.write_bytes(b"abc").unwrap();
    assert!(catch_unwind(AssertUnwindSafe(|| stream.read_chunk(|_| panic!("expected")))).is_err());
    assert_matches!(stream.input().transfer(1, &mut stream), Err(Error::SelfTransfer));
    assert_eq!(stream.available(), Count(3));
}

#[test]
fn opposite_transfers_do_not_deadlock() {
    let [a, b] = ["left", "right"].map(|content| {
        let mut stream = BufferStream::new();
        stream.append(content).unwrap();
        stream.into_sync()
    });
    thread::scope(|scope| {
        for (mut from, mut to) in [(a.input(), b.output()), (b.input(), a.output())] {
            scope.spawn(move || (0..50_000).for_each(|_| _ = from.transfer(2, &mut to).unwrap()));
        }
    });
    assert_eq!(a.available().count().unwrap() + b.available().count().unwrap(), 9);
}

#[test]
fn writes_from_several_threads_do_not_interleave() {
    let mut stream = BufferStream::with_factory(Pool::new(4, 3)).into_sync();
    thread::scope(|scope| {
        for byte in 0..4 {
            let mut output = stream.output();
            scope.spawn(move || (0..500).for_each(|_| output.write_all(&[byte; 7]).unwrap()));
        }
    });
    stream.close_output();
    let mut all = Vec::new();
    assert_eq!(stream.read_to_end(&mut all).unwrap(), 4 * 500 * 7);
    assert!(all.chunks(7).all(|record| record == [record[0]; 7]));
}

fn chunk_lens(stream: &BufferStream) -> Vec<usize> {
    stream.lookahead().chunks().map(<[u8]>::len).collect()
}

#[test]
fn arrays_get_longer_with_the_backlog_and_one_is_reused() -> io::Result<()> {
    const KIB: usize = 1024;
    let mut stream = BufferStream::new();
    stream.write_bytes(&[1; 200 * KIB])?;
    assert_eq!(chunk_lens(&stream), [4, 8, 32, 64, 64, 28].map(|len| len * KIB));

    let longest = stream.lookahead().chunk_at(3)?.as_ptr();
    stream.skip(usize::MAX)?;
    stream.write_bytes(&[2; 50 * KIB])?;
    assert_eq!(
        (chunk_lens(&stream), stream.lookahead().first_chunk().as_ptr()),
        (vec![50 * KIB], longest)
    );

    // A header before each appended body must not cost a long array.
    stream.append(vec![3; 100 * KIB])?;
    stream.populate(|space| {
        assert_eq!(space.unfilled().len(), 4 * KIB);
        Ok(())
    })?;
    Ok(())
}

#[test]
fn an_array_that_others_hold_or_wait_for_is_not_reused() -> io::Result<()> {
    let (mut stream, mut target, pool) =
        (BufferStream::new(), BufferStream::new(), Pool::default());
    stream.write_bytes(&[1; 1000])?;
    stream.transfer(500, &mut target)?;
    stream.append(pool.borrow())?;
    stream.read_into(&mut [0; 5000])?;
    assert_eq!(pool.borrowed(), 0);
    stream.write_bytes(&[2; 1000])?;
    assert!(target.lookahead().starts_with(&[1; 500]));
    Ok(())
}

#[test]
fn long_bursts_come_out_as_they_went_in() {
    for_seeds(20, |rng| {
        let (mut stream, mut model) = (BufferStream::new(), Vec::new());
        for _ in 0..40 {
            let mut bytes = vec![0; length(rng, 200_000)];
            if rng.bool() {
                rng.fill(&mut bytes);
                stream.write_bytes(&bytes).unwrap();
                model.extend_from_slice(&bytes);
            } else {
                let count = bytes.len().min(model.len());
                assert_eq!(stream.read_into(&mut bytes).unwrap(), Count(count));
                assert!(bytes[..count] == model[..count]);
                model.drain(..count);
            }
        }
    });
}
