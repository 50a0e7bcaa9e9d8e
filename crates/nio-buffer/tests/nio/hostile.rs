//! Sizes and indexes that would wrap or exhaust memory.

use nio_buffer::{ByteBuffer, CharBuffer, Error, LongBuffer};

use crate::TestResult;

const HUGE: [usize; 7] = [
    usize::MAX,
    usize::MAX - 1,
    usize::MAX - 7,
    isize::MAX as usize + 1,
    isize::MAX as usize,
    usize::MAX / 8 + 1,
    usize::MAX / 4 + 1,
];

#[test]
#[cfg(target_pointer_width = "64")]
fn huge_allocations_are_errors() {
    for capacity in HUGE {
        let errors = [
            ByteBuffer::allocate(capacity).err(),
            LongBuffer::allocate(capacity).err(),
            ByteBuffer::allocate_direct(capacity).err(),
            ByteBuffer::allocate_direct_aligned(capacity, 1 << 63).err(),
        ];
        assert_eq!(errors, [Some(Error::Allocation { capacity }); 4]);
    }
}

#[test]
fn huge_indexes_are_errors_that_change_nothing() -> TestResult {
    let mut longs = LongBuffer::wrap([1, 2, 3, 4]);
    let mut bytes = ByteBuffer::wrap([0; 16]);
    let mut chars = CharBuffer::wrap([0; 4]);
    let other = longs.clone();
    longs.skip(1)?.mark();
    chars.skip(1)?;
    for huge in HUGE {
        for (index, len) in [(huge, 0), (huge, 2), (2, huge), (huge, huge)] {
            let out_of_bounds = |bound| Some(Error::OutOfBounds { index, len, bound });
            let errors = [
                longs.slice_at(index, len).err(),
                longs.slice_at_mut(index, len).err(),
                longs.get_range(&mut [0; 4], index, len).err(),
                longs.get_range_at(0, &mut [0; 4], index, len).err(),
                longs.put_range(&[0; 4], index, len).err(),
                longs.put_range_at(0, &[0; 4], index, len).err(),
                longs.put_buffer_at(0, &other, index, len).err(),
                longs.put_within(index, 0, len).err(),
                LongBuffer::wrap_range(&[0; 4], index, len).err(),
            ];
            assert_eq!(errors, [out_of_bounds(4); 9]);
            assert!(chars.sub_sequence(index, len).is_err());
            assert!(chars.append_range("abc", index, len).is_err());
        }
        let errors = [
            longs.get_at(huge).err(),
            longs.put_at(huge, 0).err(),
            longs.get_slice_at(huge, &mut [0; 2]).err(),
            longs.put_slice_at(huge, &[0; 2]).err(),
            longs.put_buffer_at(huge, &other, 0, 2).err(),
            longs.put_within(0, huge, 2).err(),
            bytes.get_at::<u64>(huge).err(),
            bytes.put_at(huge, 1_u64).err(),
            chars.char_at(huge).err(),
        ];
        for error in errors {
            assert!(matches!(error, Some(Error::OutOfBounds { index, .. }) if index == huge));
        }
        let underflow = Error::Underflow { position: 1, wanted: huge, available: 3 };
        assert_eq!(longs.skip(huge).err(), Some(underflow));
        assert!(longs.set_position(huge).is_err() && longs.set_limit(huge).is_err());
        assert_eq!(bytes.slice_at(1, 1)?.alignment_offset(huge, 8)?, (huge % 8 + 1) % 8);
    }
    assert_eq!((longs.marked_position(), longs.position(), longs.limit()), (Some(1), 1, 4));
    assert_eq!((longs.into_inner(), bytes.into_inner()), (vec![1, 2, 3, 4], vec![0; 16]));
    Ok(())
}

#[test]
fn no_slice_fits_the_largest_alignment() -> TestResult {
    let direct = ByteBuffer::allocate_direct(64)?;
    assert_eq!(direct.aligned_slice(1 << (usize::BITS - 1))?.capacity(), 0);
    Ok(())
}

#[test]
fn messages_name_the_cause_and_the_place() {
    let mut buffer = ByteBuffer::wrap_range([0; 8], 3, 2).unwrap();
    let cases = [
        (buffer.get::<u32>().err(), "buffer underflow at position 3: wanted 4, 2 available"),
        (buffer.put(0_u64).err(), "buffer overflow at position 3: wanted 8, room for 2"),
        (buffer.get_at::<u16>(4).err(), "index 4 with length 2 is out of bounds for 5"),
        (buffer.set_position(6).err(), "position 6 is past the limit 5"),
        (buffer.set_limit(9).err(), "limit 9 is past the capacity 8"),
        (buffer.reset().err(), "no mark is set"),
        (buffer.get_sized::<u8>(2).err(), "a width of 2 bytes is more than the type's 1"),
        (buffer.put_sized(256, 1).err(), "the value for position 3 does not fit in a width of 1"),
        (
            ByteBuffer::wrap(&[0xFF; 5]).get_varint::<u32>().err(),
            "the varint at position 0 is too long or too large for 32 bits",
        ),
    ];
    for (error, message) in cases {
        assert_eq!(error.unwrap().to_string(), message);
    }
}
