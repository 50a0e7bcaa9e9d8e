//! Java's comparisons and hashes beside Rust's.

use std::hash::{BuildHasher, RandomState};

use nio_buffer::{Buffer, ByteBuffer, CharBuffer, DoubleBuffer, FloatBuffer, LongBuffer};

use crate::{FOREIGN, TestResult};

#[test]
fn hash_codes_are_the_jdks() {
    let codes = [
        ByteBuffer::wrap([]).hash_code(),
        ByteBuffer::wrap([1, 2, 3]).hash_code(),
        ByteBuffer::wrap([0xFF]).hash_code(),
        CharBuffer::wrap([0xFFFF]).hash_code(),
        LongBuffer::wrap([(1 << 32) + 5]).hash_code(),
        FloatBuffer::wrap([1.9]).hash_code(),
        FloatBuffer::wrap([1e20]).hash_code(),
        DoubleBuffer::wrap([f64::NAN]).hash_code(),
    ];
    assert_eq!(codes, [1, 32737, 30, 65566, 36, 32, -2147483618, 31].map(Ok));
}

#[test]
fn floats_compare_as_in_java_by_name_and_as_in_rust_by_trait() -> TestResult {
    let of = |value: f64| DoubleBuffer::wrap([1.0, value]);
    assert!(of(f64::NAN).equals(&of(-f64::NAN))? && of(0.0).equals(&of(-0.0))?);
    assert!(of(-f64::NAN).compare_to(&of(f64::INFINITY))?.is_gt());
    assert_eq!(DoubleBuffer::wrap([0.0, 1.0]).mismatch(&DoubleBuffer::wrap([-0.0, 2.0]))?, Some(1));

    assert!(of(f64::NAN) != of(f64::NAN) && of(0.0) == of(-0.0));
    assert_eq!(of(f64::NAN).partial_cmp(&of(1.0)), None);
    Ok(())
}

#[test]
fn the_wide_unsigned_types_compare_unsigned() -> TestResult {
    assert!(Buffer::wrap([u32::MAX]).compare_to(&Buffer::wrap([1]))?.is_gt());
    assert!(Buffer::wrap([u64::MAX]).compare_to(&Buffer::wrap([1]))?.is_gt());
    Ok(())
}

#[test]
fn a_difference_is_found_wherever_it_lies() -> TestResult {
    let original: Vec<i32> = (0..200).collect();
    let left = Buffer::wrap(&original);
    for index in 0..original.len() {
        for bit in [0, 30] {
            let mut right = Buffer::wrap(original.clone());
            right.put_at(index, original[index] + (1 << bit))?;
            assert_eq!(left.mismatch(&right)?, Some(index));
            assert!(left < right && left.compare_to(&right)?.is_lt());
        }
        let prefix = left.slice_at(0, index)?;
        assert_eq!((left.mismatch(&prefix)?, prefix < left), (Some(index), true));
    }
    Ok(())
}

#[test]
fn equal_buffers_hash_alike_in_any_storage_and_order() -> TestResult {
    let values: Vec<u32> = (0..300).collect();
    let mut bytes = ByteBuffer::allocate_direct(1201)?.with_order(FOREIGN).into_shared();
    let view = bytes.put_values_at(1, &values)?.skip(1)?.as_view::<u32>()?;
    let (plain, state) = (Buffer::wrap(&values), RandomState::new());
    assert_eq!(view, plain);
    assert_eq!(state.hash_one(&view), state.hash_one(&plain));
    bytes.put_at(1200, 0xEE_u8)?;
    assert_ne!(state.hash_one(&view), state.hash_one(&plain));
    Ok(())
}
