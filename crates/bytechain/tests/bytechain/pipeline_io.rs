//! What the reader and the writer add to a pipeline.

use std::io::{self, ErrorKind, Read, Write};

use bytechain::processors::{Count, Tee};
use bytechain::{BufferStream, Chunk, Error, Pipeline, Pool, StreamOutput, from_fn};

use crate::faults::{Liar, Silent};
use crate::support::{assert_matches, inner_error};

/// Holds everything back until the end.
fn holding() -> Pipeline {
    Pipeline::new().stage(from_fn(|_, _, _| Ok(())))
}

#[test]
fn a_reader_returns_what_it_has_without_waiting_for_more() {
    let mut reader = Pipeline::new().stage(Count::bytes()).reader(b"abc".chain(Silent));
    assert_eq!(reader.read(&mut [0; 2]).unwrap(), 2);
    assert_eq!(reader.read(&mut [0; 9000]).unwrap(), 1);
    assert_eq!(reader.read(&mut []).unwrap(), 0);
}

#[test]
fn a_reader_goes_on_however_much_is_removed() {
    let drop_most = from_fn(|buffer, _, _| match buffer.position() {
        0 => Ok(buffer.remove(10_000_000)?),
        _ => Ok(_ = buffer.skip_all()),
    });
    let source = io::repeat(b'a').take(10_000_000).chain(&b"end"[..]);
    assert_eq!(io::read_to_string(Pipeline::new().stage(drop_most).reader(source)).unwrap(), "end");
}

#[test]
fn a_large_chunk_inserted_between_all_bytes_is_never_copied() {
    let (pool, large) = (Pool::new(0, 8192), Chunk::from(vec![7; 1 << 20]));
    let expand =
        from_fn(move |buffer, _, _| Ok(buffer.skip(1).and(buffer.insert_chunk(&large))?));
    let pipeline = || Pipeline::new().stage(expand.clone()).with_pool(pool.clone());

    let mut reader = pipeline().reader(io::repeat(1));
    let mut buffer = [0; 8192];
    reader.read_exact(&mut buffer).unwrap();
    assert_eq!((&buffer[..3], pool.borrowed()), (&[1, 7, 7][..], 1));
    drop(reader);

    let mut blocked = pipeline().writer(BufferStream::new().bounded(1));
    blocked.write_all(&buffer).unwrap();
    assert_eq!(pool.borrowed(), 1);
}

#[test]
fn a_shared_chunk_keeps_its_place_between_runs_read_in_place() {
    let large = Chunk::from(vec![2; 1000]);
    let insert = from_fn(move |buffer, _, _| {
        buffer.skip(1000)?;
        buffer.insert_chunk(&large)?;
        Ok(_ = buffer.skip_all())
    });
    let mut buffer = [0; 8192];
    let count = Pipeline::new().stage(insert).reader(&[1; 2000][..]).read(&mut buffer).unwrap();
    assert_eq!(buffer[..count], [[1; 1000], [2; 1000], [1; 1000]].concat());
}

#[test]
fn flush_leaves_held_bytes_and_close_leaves_the_sink_open() {
    let mut writer = holding().writer(Vec::new());
    writer.write_all(b"abc").unwrap();
    writer.flush().unwrap();
    assert_eq!((writer.get_ref().len(), writer.is_done()), (0, false));
    writer.close().unwrap();
    assert!(writer.is_done());
    assert_matches!(inner_error(writer.write(b"d")), Error::Closed);
    writer.get_mut().push(b'!');
    assert_eq!(writer.finish().unwrap().0, b"abc!");
}

#[test]
fn drop_ends_the_stream_and_abort_does_not() {
    let mut sink = Vec::new();
    holding().writer(&mut sink).write_all(b"abc").unwrap();
    let mut aborted = holding().writer(sink);
    aborted.write_all(b"def").unwrap();
    assert_eq!(aborted.abort(), b"abc");
}

#[test]
fn finish_reports_what_a_drop_would_hide() {
    let mut room = [0; 2];
    let mut writer = holding().writer(&mut room[..]);
    writer.write_all(b"abc").unwrap();
    assert_eq!(writer.finish().unwrap_err().kind(), ErrorKind::WriteZero);

    let truncated = Pipeline::new().stage(from_fn(|_, _, _| Err("truncated".into())));
    let error = truncated.writer(Vec::new()).finish().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidData);
    assert_eq!(error.to_string(), "stage 0 failed at byte 0: truncated");
}

#[test]
fn a_blocked_sink_pushes_back() {
    let mut writer = Pipeline::new().writer(BufferStream::new().bounded(10));
    let endless = vec![0; 4 << 20];
    assert_eq!(writer.write(&endless).unwrap(), 256 << 10);
    assert_eq!(writer.write(&endless).unwrap_err().kind(), ErrorKind::WouldBlock);
    assert_eq!(writer.abort().room(), 0);
}

#[test]
fn a_failed_stage_never_asks_for_a_retry() {
    let tee = Tee::new(BufferStream::new().bounded(1));
    let error = io::read_to_string(Pipeline::new().stage(tee).reader(&b"abc"[..])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Other);
}

#[test]
fn false_counts_are_errors() {
    assert_matches!(
        inner_error(Pipeline::new().reader(Liar).read(&mut [0])),
        Error::InvalidCount { .. }
    );
    let mut writer = Pipeline::new().writer(Liar);
    writer.write_all(b"abc").unwrap();
    assert_matches!(inner_error(writer.flush()), Error::InvalidCount { claimed: 4, offered: 3 });
}
