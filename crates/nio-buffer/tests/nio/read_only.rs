//! Whatever is made from a read-only buffer is read-only, and no write gets through.

use bytes::BytesMut;
use nio_buffer::{
    Buffer, ByteBuffer, CharBuffer, Element, Error, SliceStorage, Storage, StorageMut,
};

use crate::TestResult;

const LEN: usize = 32;

#[track_caller]
fn all_refused<const N: usize>(errors: [Option<Error>; N]) {
    assert_eq!(errors, [Some(Error::ReadOnly); N]);
}

/// Tries each write that every buffer has, and each way to a writable buffer.
fn refuses_writes<T: Element>(mut buffer: Buffer<T, impl StorageMut>) -> TestResult {
    let (before, one) = (buffer.to_vec()?, [T::default()]);
    assert!(buffer.is_read_only() && !buffer.has_array());
    all_refused([
        buffer.put(one[0]).err(),
        buffer.put_at(0, one[0]).err(),
        buffer.put_slice(&one).err(),
        buffer.put_slice(&[]).err(),
        buffer.put_slice_at(0, &one).err(),
        buffer.put_range(&one, 0, 1).err(),
        buffer.put_range_at(0, &one, 0, 1).err(),
        buffer.put_buffer(&mut Buffer::wrap(&one)).err(),
        buffer.put_buffer_at(0, &Buffer::wrap(&one), 0, 1).err(),
        buffer.put_within(0, 0, 0).err(),
        buffer.compact().err(),
        buffer.slice_mut().err(),
        buffer.slice_at_mut(0, 0).err(),
        buffer.duplicate_mut().err(),
    ]);
    assert_eq!(buffer.to_vec()?, before);
    Ok(())
}

fn refuses_byte_writes(mut buffer: ByteBuffer<impl StorageMut>) -> TestResult {
    all_refused([
        buffer.put_values(&[1_u32]).err(),
        buffer.put_values_at(0, &[1_u32]).err(),
        buffer.put_varint(1_u32).err(),
        buffer.put_zigzag(1000).err(),
        buffer.put_sleb128(1000).err(),
        buffer.put_sized(1, 99).err(),
        buffer.put_sized_at(0, 1, 0).err(),
        buffer.put_u24(1).err(),
        buffer.put_f16_bits(1).err(),
        buffer.as_view_mut::<u32>().err(),
        buffer.aligned_slice_mut(8).err(),
    ]);
    refuses_writes(buffer)
}

fn refuses_text(mut chars: CharBuffer<impl StorageMut>) -> TestResult {
    assert!(chars.sub_sequence(0, 0)?.is_read_only());
    all_refused([
        chars.put_str("a").err(),
        chars.append('a').err(),
        chars.sub_sequence_mut(0, 0).err(),
    ]);
    refuses_writes(chars)
}

fn views_are_read_only(buffer: &ByteBuffer<impl Storage>) -> TestResult {
    let flags = [
        buffer.slice()?.is_read_only(),
        buffer.slice_at(1, 2)?.is_read_only(),
        buffer.duplicate()?.is_read_only(),
        buffer.duplicate()?.get_section(2)?.is_read_only(),
        buffer.as_read_only()?.is_read_only(),
        buffer.aligned_slice(8)?.is_read_only(),
        buffer.as_view::<u32>()?.is_read_only(),
        buffer.as_view::<u32>()?.slice()?.is_read_only(),
        buffer.slice()?.into_view::<u32>()?.is_read_only(),
    ];
    assert_eq!(flags, [true; 9]);
    Ok(())
}

/// `make` gives a read-only buffer.
fn stays_read_only<S>(make: impl Fn() -> ByteBuffer<S>) -> TestResult
where
    S: SliceStorage + StorageMut + Send + 'static,
{
    views_are_read_only(&make())?;
    views_are_read_only(&make().freeze()?)?;
    refuses_byte_writes(make())?;
    refuses_byte_writes(make().with_order(crate::FOREIGN))?;
    refuses_byte_writes(make().into_view::<u8>()?)?;
    refuses_writes(make().into_view::<f64>()?)?;
    refuses_text(make().into_view::<u16>()?)?;
    refuses_writes(make().into_view::<i32>()?.into_shared())?;
    all_refused([make().as_mut_slice().err(), make().into_view::<u8>()?.as_mut_slice().err()]);
    assert!(make().array_mut().is_err() && make().freeze()?.is_read_only());
    assert_eq!(bytes::BufMut::remaining_mut(&make()), 0);
    assert_eq!(bytes::BufMut::chunk_mut(&mut make()).len(), 0);

    // Only over shared storage do derived buffers have the writing methods at all.
    let shared = make().into_shared();
    assert!(shared.array().is_err());
    for derived in
        [shared.slice()?, shared.slice_at(1, 2)?, shared.duplicate()?, shared.aligned_slice(8)?]
    {
        refuses_byte_writes(derived)?;
    }
    refuses_writes(shared.as_view::<i64>()?)?;
    refuses_text(shared.as_view::<u16>()?.sub_sequence(1, 2)?)?;
    refuses_byte_writes(shared.clone())?;
    refuses_byte_writes(shared.clone().get_section(2)?)?;
    refuses_writes(shared.into_view::<i32>()?)
}

#[test]
fn on_the_heap() -> TestResult {
    stays_read_only(|| ByteBuffer::wrap([7; LEN]).into_read_only())?;
    stays_read_only(|| ByteBuffer::wrap(BytesMut::zeroed(LEN)).into_read_only())?;
    refuses_byte_writes(ByteBuffer::wrap([7; LEN]).into_read_only().clone())?;
    refuses_writes(ByteBuffer::wrap(&mut [7; LEN]).into_read_only().into_view::<u32>()?)?;
    refuses_byte_writes(ByteBuffer::wrap([7; LEN]).into_shared().as_read_only()?)?;
    refuses_text(CharBuffer::wrap_text("text").into_shared().duplicate()?)
}

#[test]
fn in_a_growing_buffer() -> TestResult {
    stays_read_only(|| {
        let mut buffer = ByteBuffer::growing(vec![7; LEN]);
        buffer.rewind();
        buffer.into_read_only()
    })?;
    refuses_byte_writes(ByteBuffer::growing(vec![7]).into_read_only())
}

#[test]
fn in_direct_memory() -> TestResult {
    stays_read_only(|| ByteBuffer::allocate_direct(LEN).unwrap().into_read_only())
}

/// Here a write that got through would be a crash.
#[test]
#[cfg(feature = "mmap")]
fn in_a_read_only_mapping() -> TestResult {
    let file = tempfile::tempfile()?;
    let make = || crate::mapped::map(&file, nio_buffer::MapMode::ReadOnly, 0, LEN).unwrap();
    // Safe code can reach this hidden method, so the storage has a check of its own.
    all_refused([StorageMut::view_mut(&mut make().into_inner()).err()]);
    stays_read_only(make)
}

#[test]
fn over_storage_that_cannot_be_written() -> TestResult {
    let flags = [
        ByteBuffer::wrap(&[7; LEN]).into_view::<u32>()?.is_read_only(),
        ByteBuffer::wrap(&BytesMut::zeroed(LEN)).is_read_only(),
        ByteBuffer::wrap(bytes::Bytes::new()).into_view::<u32>()?.is_read_only(),
    ];
    assert_eq!(flags, [true; 3]);
    views_are_read_only(&ByteBuffer::wrap([7; LEN]))
}

#[test]
fn a_writable_buffer_stays_writable() -> TestResult {
    let mut view = ByteBuffer::allocate(4)?.into_view::<u16>()?;
    view.put(1)?;
    assert_eq!(view.into_shared().duplicate()?.put(2)?.flip().to_vec()?, [1, 2]);
    Ok(())
}
