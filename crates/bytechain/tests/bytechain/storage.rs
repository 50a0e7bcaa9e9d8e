//! Chunks, squirts and the pool.

use std::sync::{Barrier, mpsc};
use std::thread;

use bytechain::*;
use bytes::{Buf, Bytes};

use crate::support::{Releases, assert_matches};

#[test]
fn the_pool_keeps_what_fits() {
    let pool = Pool::new(2, 8);
    let first = pool.borrow();
    let address = first.as_ptr();
    drop(first);
    let arrays = [pool.borrow(), pool.borrow(), pool.borrow()];
    assert_eq!((arrays[0].as_ptr(), pool.borrowed(), pool.is_empty()), (address, 3, true));
    drop(arrays);
    assert_eq!((pool.len(), pool.borrowed()), (2, 0));
    assert!(!pool.release(vec![0; 8]));
    pool.clear();
    assert!(!pool.release(vec![0; 7]));
    assert!(pool.release(vec![1; 8]));
    assert_eq!(*pool.borrow(), [1; 8]);
}

#[test]
fn default_and_null_pools() {
    assert_eq!((Pool::default().capacity(), Pool::default().borrow().len()), (16, 4096));
    let null = Pool::null(3);
    assert_eq!(null.borrow().len(), 3);
    assert_eq!((null.len(), null.borrowed()), (0, 0));
}

#[test]
fn a_pool_has_a_usable_array_length() {
    assert_eq!([0, usize::MAX].map(|len| Pool::new(1, len).array_len()), [1, 1 << 30]);
}

#[test]
fn chunks_compare_as_their_bytes() {
    let chunk = Chunk::from("xab").slice(1..).unwrap();
    assert!(chunk == b"ab" && chunk == b"ab"[..] && chunk == "ab" && chunk != "xab");
    let [lower, higher] = ["a", "b"].map(Chunk::from);
    assert!(lower < chunk && chunk < higher);
}

#[test]
fn arrays_return_once_when_threads_race_to_drop_their_slices() {
    const ARRAYS: usize = 20_000;
    let pool = Pool::new(2 * ARRAYS, 2);
    let first: Vec<Chunk> = (0..ARRAYS).map(|_| pool.borrow().into()).collect();
    let second = first.iter().map(|chunk| chunk.slice(1..).unwrap()).collect();
    let barrier = Barrier::new(2);
    thread::scope(|scope| {
        for chunks in [first, second] {
            scope.spawn(|| (barrier.wait(), drop::<Vec<Chunk>>(chunks)));
        }
    });
    assert_eq!((pool.len(), pool.borrowed()), (ARRAYS, 0));
}

#[test]
fn a_hook_gets_its_array_after_the_last_slice() {
    let (sender, released) = mpsc::channel();
    let squirt = Squirt::with_release(b"abcd".to_vec(), move |array| sender.send(array).unwrap());
    let bytes = Bytes::from(squirt.freeze(3).unwrap().slice(1..).unwrap());
    assert_eq!(bytes, "bc");
    assert!(released.try_recv().is_err());
    drop(bytes);
    assert_eq!(released.iter().collect::<Vec<_>>(), [b"abcd"]);
}

#[test]
fn bad_ranges_are_errors() {
    let chunk = Chunk::from("abc");
    let (two, one) = (2, 1);
    assert_matches!(chunk.slice(two..one), Err(Error::InvalidRange { start: 2, end: 1, len: 3 }));
    assert_matches!(chunk.slice(..=usize::MAX), Err(Error::InvalidRange { .. }));
    assert_eq!(chunk.slice(3..).unwrap(), Chunk::default());
    let error = Squirt::from(vec![0; 2]).freeze(3).unwrap_err();
    assert_eq!(error.to_string(), "range 0..3 does not lie within 2 bytes");
}

#[test]
fn a_nio_buffer_joins_a_chain_uncopied() {
    let array = b"header body".to_vec();
    let body = array[7..].as_ptr();
    let mut buffer = nio_buffer::ByteBuffer::wrap(array);
    buffer.set_position(7).unwrap();
    let frozen = buffer.freeze().unwrap();
    let mut chain = Chain::from_iter([frozen.clone()]);
    assert_eq!(frozen.position(), 7);
    let bytes = chain.copy_to_bytes(4);
    assert_eq!((&bytes[..], bytes.as_ptr()), (&b"body"[..], body));
}

#[test]
fn an_empty_squirt_from_a_factory_is_released_and_replaced() {
    let releases = Releases::default();
    let counted = releases.clone();
    let mut chain = Chain::with_factory(move || {
        let hook = counted.hook();
        Squirt::with_release(Vec::new(), |_| hook())
    });
    chain.extend_from_slice(b"abc");
    assert_eq!((chain.to_vec(), releases.outstanding()), (b"abc".to_vec(), 0));
}

#[test]
fn types_can_cross_threads() {
    fn send<T: Send>() {}
    fn send_sync<T: Send + Sync>() {}
    fn unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe + Unpin>() {}

    unwind_safe::<(Chunk, Squirt, Pool, Lookahead)>();
    send_sync::<(Chunk, Squirt, Pool, Chain, Lookahead, RotatingBuffer, LookaheadReader<&[u8]>)>();
    send_sync::<(BufferStream, InputHalf<SyncBufferStream>, OutputHalf<&mut BufferStream>)>();
    send_sync::<(Error, Refused, Metadata, Key<*const u8>, Provider, StageBuffer)>();
    send_sync::<(processors::Sniff, processors::ContentType, processors::Tee<Vec<u8>>)>();
    send_sync::<(processors::Count, processors::LineEnds, FreeSpace, Outcome)>();
    send::<(Pipeline, PipelineReader<&[u8]>, PipelineWriter<Vec<u8>>)>();
    #[cfg(feature = "tokio")]
    send::<(AsyncPipelineReader<&[u8]>, AsyncPipelineWriter<Vec<u8>>)>();
    #[cfg(feature = "replace")]
    send_sync::<processors::Replace>();
}
