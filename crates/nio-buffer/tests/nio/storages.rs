//! One suite for every storage. The JDK traces run on shared storage alone.

use nio_buffer::ByteOrder::{BigEndian, LittleEndian};
use nio_buffer::{
    Buffer, ByteBuffer, ByteOrder, Element, Error, IntBuffer, SliceStorage, Storage, StorageMut,
};

use crate::{FOREIGN, TestResult};

const LEN: usize = 1100;

fn content() -> Vec<u8> {
    let mut bytes = vec![0; LEN];
    crate::rng().fill(&mut bytes);
    bytes
}

fn filled<S: StorageMut>(mut buffer: ByteBuffer<S>) -> ByteBuffer<S> {
    buffer.put_slice(&content()).unwrap().flip();
    buffer
}

fn encode<V: Element>(values: impl IntoIterator<Item = V>, order: ByteOrder) -> Vec<u8> {
    values.into_iter().flat_map(|value| value.to_bytes(order).as_ref().to_vec()).collect()
}

/// Runs a check for each wide type, in both orders, aligned and not.
macro_rules! each_encoding {
    ($check:ident($buffer:expr)) => {
        for order in [BigEndian, LittleEndian] {
            for start in [0, 3] {
                each_encoding!($check($buffer, order, start): i8 u16 i16 u32 i32 u64 i64 u128 i128 f32 f64);
            }
        }
    };
    ($check:ident($buffer:expr, $order:ident, $start:ident): $($type:ty)*) => {
        $($check::<$type, _>($buffer.clear().set_order($order).set_position($start)?)?;)*
    };
}

fn check_reads<V: Element, S: Storage>(buffer: &mut ByteBuffer<S>) -> TestResult {
    let (start, order, count) = (buffer.position(), buffer.order(), buffer.remaining() / V::SIZE);
    let expected = &content()[start..][..count * V::SIZE];
    {
        let view = buffer.as_view::<V>()?;
        assert_eq!((view.capacity(), view.order()), (count, order));
        assert_eq!(encode(view.iter()?, order), expected);
        assert_eq!(encode(view.slice_at(1, count - 1)?.to_vec()?, order), expected[V::SIZE..]);
    }
    assert_eq!(
        encode([buffer.peek::<V>()?, buffer.get_at(start + V::SIZE)?], order),
        expected[..2 * V::SIZE]
    );

    let mut values = vec![buffer.get::<V>()?; count];
    buffer.get_values(&mut values[1..])?.get_values_at(start, &mut values[..2])?;
    assert_eq!(encode(values, order), expected);

    let (position, available) = (buffer.position(), buffer.remaining());
    let underflow = Error::Underflow { position, wanted: V::SIZE, available };
    assert_eq!([buffer.peek::<V>().err(), buffer.get::<V>().err()], [Some(underflow); 2]);
    assert_eq!(buffer.position(), start + count * V::SIZE);
    Ok(())
}

fn check_writes<V: Element, S: StorageMut>(buffer: &mut ByteBuffer<S>) -> TestResult {
    let (start, order, count) = (buffer.position(), buffer.order(), buffer.remaining() / V::SIZE);
    let expected = &content()[start..][..count * V::SIZE];
    let values: Vec<V> =
        expected.chunks(V::SIZE).filter_map(|bytes| V::decode(bytes, order)).collect();

    buffer
        .put_slice_at(0, &[0_u8; LEN])?
        .as_view_mut::<V>()?
        .put(values[0])?
        .put_slice(&values[1..])?;
    assert_eq!(buffer.to_vec()?[..expected.len()], *expected);

    buffer.put_slice_at(0, &[0_u8; LEN])?.put(values[0])?.put_values(&values[1..])?;
    let (position, available) = (buffer.position(), buffer.remaining());
    assert_eq!(
        buffer.put(values[0]).err(),
        Some(Error::Overflow { position, wanted: V::SIZE, available })
    );
    let mut whole = vec![0; LEN];
    whole[start..position].copy_from_slice(expected);
    assert_eq!(buffer.clear().to_vec()?, whole);
    Ok(())
}

fn reads(mut buffer: ByteBuffer<impl Storage>) -> TestResult {
    each_encoding!(check_reads(buffer));

    buffer.clear().set_order(LittleEndian).skip(5)?.mark().skip(2)?;
    let (slice, copy) = (buffer.slice()?, buffer.as_read_only()?);
    assert_eq!(
        (slice.order(), slice.marked_position(), slice.capacity()),
        (LittleEndian, None, LEN - 7)
    );
    assert_eq!((copy.order(), copy.marked_position(), copy.position()), (LittleEndian, Some(5), 7));
    assert_eq!([slice.is_direct(), copy.is_direct()], [buffer.is_direct(); 2]);
    assert!(copy.is_read_only() && slice == copy);
    assert_eq!(slice.alignment_offset(2, 8)?, 1);
    assert_eq!(buffer.aligned_slice(8)?.to_vec()?, content()[8..LEN / 8 * 8]);
    drop((slice, copy));
    let expected = u32::from_le_bytes(content()[8..12].try_into()?);
    let derived = [
        buffer.slice()?.get_at(1),
        buffer.slice_at(8, 4)?.get(),
        buffer.duplicate()?.get_at(8),
        buffer.as_read_only()?.slice()?.get_at(1),
        buffer.aligned_slice(8)?.get(),
        buffer.slice_at(8, 4)?.as_view::<u32>()?.get(),
    ];
    assert_eq!(derived, [Ok(expected); 6]);

    let underflow = Error::Underflow { position: 7, wanted: LEN, available: LEN - 7 };
    assert_eq!(buffer.get_section(LEN).err(), Some(underflow));
    let mut inner = buffer.slice_at(2, 20)?;
    let section = inner.skip(5)?.mark().get_section(9)?;
    assert_eq!((section.position(), section.capacity(), section.marked_position()), (5, 14, None));
    assert_eq!((section.order(), &section.to_vec()?[..]), (LittleEndian, &content()[7..16]));
    crate::sections::assert_confined(section, 5, &content()[7..16])?;
    assert_eq!(inner.position(), 14);
    Ok(())
}

fn writes(mut buffer: ByteBuffer<impl StorageMut>) -> TestResult {
    each_encoding!(check_writes(buffer));

    buffer.clear().set_order(LittleEndian).slice_mut()?.put(1_u16)?;
    buffer.slice_at_mut(2, 2)?.put(2_u16)?;
    buffer.duplicate_mut()?.put_at(4, 3_u16)?;
    buffer.aligned_slice_mut(8)?.put_at(6, 4_u16)?;
    assert_eq!(buffer.get_array()?, [1, 0, 2, 0, 3, 0, 4, 0]);

    buffer.clear().put_slice_at(0, b"abcdefghijklmnopq")?.skip(1)?;
    buffer.slice_mut()?.put(b'1')?.slice_at_mut(2, 1)?.put(b'2')?;
    buffer.duplicate_mut()?.skip(4)?.put(b'3')?;
    buffer.aligned_slice_mut(8)?.put(b'4')?;
    buffer.set_limit(10)?.compact()?.flip();
    assert_eq!(buffer.to_vec()?, b"1c2e3gh4j");

    let mut buffer = buffer.into_read_only();
    assert_eq!(buffer.put(0_u8).err(), Some(Error::ReadOnly));
    assert_eq!(buffer.slice_at_mut(LEN, LEN).err(), Some(Error::ReadOnly));
    assert_eq!(buffer.as_view_mut::<i32>().err(), Some(Error::ReadOnly));
    Ok(())
}

fn converts(mut buffer: ByteBuffer<impl SliceStorage + Send + 'static>) -> TestResult {
    let address = buffer.set_limit(90)?.skip(10)?.as_slice()?.as_ptr();
    let bytes = buffer.into_bytes()?;
    assert_eq!((bytes.as_ptr(), &bytes[..]), (address, &content()[10..90]));
    Ok(())
}

macro_rules! suites {
    ($($(#[$meta:meta])* $name:ident: $make:expr => $($suite:ident)+;)*) => {$(
        $(#[$meta])*
        #[test]
        fn $name() -> TestResult {
            $($suite($make)?;)+
            Ok(())
        }
    )*};
}

suites! {
    borrowed: ByteBuffer::wrap(&content()) => reads;
    borrowed_mutably: ByteBuffer::wrap(&mut content()) => reads writes;
    owned: ByteBuffer::wrap(content()) => reads writes converts;
    bytes_mut: ByteBuffer::wrap(bytes::BytesMut::from(&content()[..])) => reads writes converts;
    growing: filled(ByteBuffer::growing(Vec::new())) => reads converts;
    frozen: ByteBuffer::wrap(content()).freeze()? => reads converts;
    direct: filled(ByteBuffer::allocate_direct(LEN)?) => reads writes converts;
    frozen_direct: filled(ByteBuffer::allocate_direct(LEN)?).freeze()? => reads converts;
    shared: ByteBuffer::wrap(content()).into_shared() => reads writes;
    shared_direct: filled(ByteBuffer::allocate_direct(LEN)?.into_shared()) => reads writes;
    #[cfg(feature = "std")]
    pooled: filled(nio_buffer::KeyedPool::new().acquire(LEN)?) => reads writes converts;
    #[cfg(feature = "mmap")]
    mapped: filled(crate::mapped::scratch(LEN)) => reads writes converts;
}

#[test]
fn elements_are_encoded_as_their_order_says() -> TestResult {
    let mut buffer = ByteBuffer::allocate(10)?;
    buffer.put(0x0102_0304_u32)?.set_order(LittleEndian).put(-2_i16)?.put(1.0_f32)?;
    assert_eq!(buffer.into_inner(), [1, 2, 3, 4, 0xFE, 0xFF, 0, 0, 0x80, 0x3F]);
    Ok(())
}

#[test]
fn wide_elements_are_lent_only_when_native_and_aligned() -> TestResult {
    let mut bytes = ByteBuffer::allocate_direct(9)?.with_order(ByteOrder::NATIVE);
    bytes.as_view_mut::<u32>()?.as_mut_slice()?.copy_from_slice(&[7, 8]);
    assert_eq!(bytes.as_view::<u32>()?.skip(1)?.as_slice()?, [8]);
    assert_eq!(bytes.get::<u32>()?, 7);

    let misaligned = Some(Error::Misaligned { position: 0, unit: 4 });
    assert_eq!(bytes.skip(1)?.as_view::<u32>()?.as_slice().err(), misaligned);
    assert_eq!(bytes.as_view_mut::<u32>()?.as_mut_slice().err(), misaligned);
    assert_eq!(bytes.skip(1)?.as_view::<u32>()?.as_slice()?, []);

    let mut foreign = bytes.with_order(FOREIGN);
    let error = Some(Error::ForeignOrder { order: FOREIGN });
    assert_eq!(foreign.rewind().as_view::<u32>()?.as_slice().err(), error);
    assert_eq!(foreign.into_view::<u32>()?.as_mut_slice().err(), error);
    Ok(())
}

#[test]
fn a_borrowed_slice_knows_its_backing_array() -> TestResult {
    let mut ints = IntBuffer::wrap(vec![1, 2, 3, 4]);
    let mut tail = ints.slice_at_mut(2, 2)?;
    tail.array_mut()?[2] = 9;
    assert_eq!((tail.array_offset()?, tail.get()?, tail.array()?), (2, 9, &[1, 2, 9, 4][..]));

    assert_eq!(ints.slice()?.array_offset(), Err(Error::ReadOnly));
    assert_eq!(ByteBuffer::allocate(8)?.into_view::<i32>()?.array(), Err(Error::NoArray));
    assert_eq!(ByteBuffer::allocate_direct(8)?.slice_mut()?.array(), Err(Error::NoArray));
    Ok(())
}

#[test]
fn direct_memory_is_zeroed_at_the_chosen_alignment() -> TestResult {
    for alignment in [1, 2, 64, 4096, 1 << 21] {
        for capacity in [0, 1, 100] {
            let direct = ByteBuffer::allocate_direct_aligned(capacity, alignment)?;
            assert_eq!(direct.base_address()? % alignment, 0);
            assert_eq!(direct.as_slice()?, vec![0; capacity]);
        }
    }
    for unit in [0, 3, usize::MAX] {
        let error = ByteBuffer::allocate_direct_aligned(1, unit).err();
        assert_eq!(error, Some(Error::InvalidAlignment { unit }));
    }
    Ok(())
}

#[test]
fn addresses_follow_views_and_ignore_the_position() -> TestResult {
    let mut direct = ByteBuffer::allocate_direct(40)?;
    let base = direct.as_slice()?.as_ptr().addr();
    let mut view = direct.skip(3)?.as_view::<i64>()?.slice_at(1, 2)?;
    view.skip(1)?;
    assert_eq!((view.base_address()?, view.effective_address()?), (base, base + 11));
    assert_eq!(view.byte_capacity(), 16);
    assert_eq!(ByteBuffer::allocate(1)?.base_address(), Err(Error::NotDirect));
    Ok(())
}

#[test]
fn a_frozen_typed_buffer_keeps_its_cursor_and_outlives_its_parent() -> TestResult {
    let mut numbers: Buffer<u64> = (0..5).collect();
    numbers.skip(1)?.mark().skip(1)?;
    let copy = numbers.freeze()?.duplicate()?;
    assert_eq!((copy.marked_position(), copy.is_read_only()), (Some(1), true));
    assert_eq!(copy.as_slice()?, [2, 3, 4]);
    Ok(())
}
