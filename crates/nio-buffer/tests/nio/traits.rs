//! Auto traits, iteration and the `bytes` traits.

use bytes::{Buf, BufMut, Bytes};
use nio_buffer::{ByteBuffer, ByteOrder, Direct, Error, IntBuffer, Iter};

use crate::TestResult;

const fn thread_safe<T: Send + Sync + Unpin + std::panic::RefUnwindSafe>() {}

const _: () = {
    thread_safe::<(Error, ByteOrder, Iter<'_, i32, Vec<i32>>)>();
    thread_safe::<(IntBuffer, IntBuffer<&[i32]>, IntBuffer<&mut [u8]>)>();
    thread_safe::<(ByteBuffer<Bytes>, ByteBuffer<Direct>, ByteBuffer<nio_buffer::Growing>)>();
    #[cfg(feature = "std")]
    thread_safe::<(nio_buffer::FixedPool, nio_buffer::KeyedPool)>();
    #[cfg(feature = "mmap")]
    thread_safe::<(ByteBuffer<nio_buffer::Mapped>, nio_buffer::MapMode)>();
};

#[test]
fn the_iterator_runs_from_both_ends_and_does_not_advance() -> TestResult {
    let ints = IntBuffer::wrap_range([0, 1, 2, 3, 4, 5, 6], 1, 5)?;
    let mut iter = ints.iter()?;
    assert_eq!((iter.len(), iter.nth(1), iter.next_back(), iter.len()), (5, Some(2), Some(5), 2));
    assert_eq!((iter.collect::<Vec<_>>(), ints.position()), (vec![3, 4], 1));
    Ok(())
}

#[test]
fn buf_and_buf_mut_work_between_the_position_and_the_limit() -> TestResult {
    let mut buffer = ByteBuffer::wrap_range([0; 8], 1, 6)?;
    buffer.put_u16_le(0x0102);
    BufMut::put(&mut buffer, b"ab".chain(&b"c"[..]));
    assert_eq!(buffer.remaining_mut(), 1);

    buffer.flip().advance(1);
    assert_eq!(buffer.get_u16(), 0x0201);
    assert_eq!(buffer.copy_to_bytes(2), "ab");
    assert!(buffer.try_get_u16().is_err());
    assert_eq!(buffer.chunk(), b"c");
    Ok(())
}

/// A method of the buffer's own would hide one of these, and give it another order or result.
#[test]
fn the_bytes_traits_keep_their_names_for_odd_widths() -> TestResult {
    let mut buffer = ByteBuffer::allocate(42)?.with_order(ByteOrder::LittleEndian);
    let own = &mut buffer;
    own.put_uint(1, 3);
    own.put_int(-2, 5);
    own.put_u128(3);
    own.put_i128(-4);
    own.flip();
    assert_eq!(own.chunk()[..3], [0, 0, 1]);
    assert_eq!((own.get_uint(3), own.get_int(5), own.get_u128(), own.get_i128()), (1, -2, 3, -4));
    Ok(())
}

#[test]
fn a_frozen_buffer_hands_out_bytes_without_copying() -> TestResult {
    let bytes = Bytes::from(b"abcdef".to_vec());
    let mut slice = ByteBuffer::from(bytes.clone()).slice_at(2, 3)?;
    let taken = slice.copy_to_bytes(2);
    assert_eq!((taken.as_ptr(), taken.len(), slice.position()), (bytes[2..].as_ptr(), 2, 2));
    Ok(())
}

#[test]
fn read_only_and_freed_buffers_offer_the_bytes_traits_nothing() -> TestResult {
    let mut read_only = ByteBuffer::allocate(4)?.into_read_only();
    assert_eq!((read_only.remaining_mut(), read_only.chunk_mut().len()), (0, 0));

    let mut freed = ByteBuffer::allocate_direct(4)?;
    freed.free()?;
    assert_eq!((Buf::remaining(&freed), freed.chunk().len()), (0, 0));
    assert_eq!((freed.remaining_mut(), freed.chunk_mut().len()), (0, 0));
    Ok(())
}

#[test]
fn borrowed_bytes_outlive_their_buffer_and_stop_at_the_limit() -> TestResult {
    let mut slice = ByteBuffer::wrap(b"abcdefg").slice_at(1, 5)?;
    let bytes = slice.skip(1)?.set_limit(4)?.get_borrowed(2)?;
    for wanted in [2, usize::MAX] {
        let underflow = Error::Underflow { position: 3, wanted, available: 1 };
        assert_eq!(slice.get_borrowed(wanted), Err(underflow));
    }
    assert_eq!((bytes, slice.position()), (&b"cd"[..], 3));
    Ok(())
}
