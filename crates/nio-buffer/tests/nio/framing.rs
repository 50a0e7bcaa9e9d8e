//! C strings, lengths before a body, padding, sections at an offset and truncating.

use std::ffi::{CStr, CString};

use nio_buffer::ByteOrder::{BigEndian, LittleEndian};
use nio_buffer::{ByteBuffer, Error, SliceStorage};

use crate::{CASES, TestResult, rng};

fn check_strings(mut input: ByteBuffer<impl SliceStorage>) -> TestResult {
    input.set_limit(7)?;
    assert_eq!(&*input.get_cstr()?, c"ab");
    assert_eq!(&*input.get_cstr()?, c"");
    assert_eq!(input.get_cstr().err(), Some(Error::Unterminated { position: 4 }));
    assert_eq!((&*input.get_cstr_at(1)?, input.position()), (c"b", 4));
    assert_eq!(input.get_cstr_at(7).err(), Some(Error::Unterminated { position: 7 }));
    assert_eq!(input.get_cstr_at(8).err(), Some(Error::OutOfBounds { index: 8, len: 0, bound: 7 }));
    Ok(())
}

#[test]
fn a_c_string_ends_at_a_zero_before_the_limit() -> TestResult {
    let mut output = ByteBuffer::growing(Vec::new());
    output.put_cstr(c"ab")?.put_cstr(c"")?.put_cstr(c"cut")?.flip();
    let bytes = output.to_vec()?;
    let mut direct = ByteBuffer::allocate_direct(8)?;
    direct.put_slice(&bytes)?.flip();

    check_strings(ByteBuffer::wrap(&[b"?", &bytes[..]].concat()).slice_at(1, 8)?)?;
    check_strings(ByteBuffer::wrap(bytes.clone()).freeze()?)?;
    check_strings(output)?;
    check_strings(direct)?;
    assert_eq!(ByteBuffer::wrap(bytes).into_shared().get_record::<CString>()?.as_c_str(), c"ab");
    Ok(())
}

#[test]
fn a_c_string_of_a_slice_outlives_the_buffer() -> TestResult {
    fn second(bytes: &[u8]) -> Result<&CStr, Error> {
        ByteBuffer::wrap(bytes).skip(1)?.get_section(3)?.get_cstr()
    }
    assert_eq!(second(b"\0ab\0")?, c"ab");
    assert_eq!(second(b"\0abc\0"), Err(Error::Unterminated { position: 1 }));
    Ok(())
}

#[test]
fn lengths_nest_and_keep_the_order_of_their_call() -> TestResult {
    let mut output = ByteBuffer::growing(vec![9]).with_order(LittleEndian);
    output.put_prefixed::<u16>(|outer| {
        outer
            .set_order(BigEndian)
            .put_prefixed::<i32>(|inner| inner.put_slice(b"data").map(drop))?;
        outer.put_prefixed::<u8>(|_| Ok(())).map(drop)
    })?;
    assert_eq!(output.flip().as_slice()?, b"\x09\x09\0\0\0\0\x04data\0");

    let mut outer = output.skip(1)?.set_order(LittleEndian).get_prefixed::<u16>()?;
    assert_eq!(outer.set_order(BigEndian).get_prefixed::<i32>()?.as_slice()?, b"data");
    assert!(!outer.get_prefixed::<u8>()?.has_remaining());
    Ok(())
}

#[test]
fn a_false_length_consumes_nothing() {
    let mut input = ByteBuffer::wrap(b"\xFFab");
    let cut = Error::Underflow { position: 1, wanted: 255, available: 2 };
    assert_eq!(input.get_prefixed::<u8>().err(), Some(cut));
    assert!(matches!(input.get_prefixed::<i8>(), Err(Error::Record(_))));
    assert_eq!(input.position(), 0);
}

#[test]
fn a_body_that_fails_is_taken_back() -> TestResult {
    let mut output = ByteBuffer::growing(b"ab".to_vec());
    let error =
        output.put_prefixed::<u8>(|body| body.set_order(LittleEndian).put_zeros(256).map(drop));
    assert_eq!(error.err(), Some(Error::ValueTooWide { position: 2, width: 1 }));
    let error = output.put_prefixed::<u8>(|body| body.set_limit(1).map(drop));
    assert_eq!(error.err(), Some(Error::ReversedRange { start: 3, end: 1 }));
    assert_eq!((output.position(), output.capacity(), output.order()), (2, 2, BigEndian));

    let mut fixed = ByteBuffer::allocate(3)?;
    assert!(fixed.put_prefixed::<u16>(|body| body.put(0_u16).map(drop)).is_err());
    assert_eq!((fixed.position(), fixed.limit()), (0, 3));
    Ok(())
}

#[test]
fn a_body_that_swaps_the_buffer_reaches_nothing_outside_it() {
    let mut output = ByteBuffer::growing(vec![0; 100]);
    let replace = |body: &mut _| {
        *body = ByteBuffer::growing(vec![1]);
        Err(Error::invalid(0, "replaced"))
    };
    assert!(output.put_prefixed::<u8>(replace).is_err());
    assert_eq!((output.position(), output.limit()), (1, 1));
}

#[test]
fn padding_goes_by_the_index() -> TestResult {
    let mut buffer = ByteBuffer::wrap([7; 8]);
    buffer.pad_to(4)?.skip(1)?.pad_to(3)?.pad_to(3)?.skip(1)?;
    assert_eq!(
        buffer.pad_to(9).err(),
        Some(Error::Overflow { position: 4, wanted: 5, available: 4 })
    );
    assert_eq!(buffer.pad_to(0).err(), Some(Error::InvalidAlignment { unit: 0 }));
    assert_eq!(buffer.rewind().as_slice()?, [7, 0, 0, 7, 7, 7, 7, 7]);
    assert_eq!(buffer.skip(1)?.skip_padding(4)?.skip_padding(4)?.position(), 4);
    assert!(buffer.skip_padding(9).is_err());
    assert!(matches!(ByteBuffer::growing(vec![0]).pad_to(usize::MAX), Err(Error::Overflow { .. })));
    Ok(())
}

#[test]
fn a_section_at_an_offset_counts_from_zero_and_keeps_the_order() -> TestResult {
    let file = ByteBuffer::wrap(b"???\x01\0?").with_order(LittleEndian);
    let mut section = file.slice_at(3, 2)?;
    assert_eq!(
        (section.position(), section.get_at::<u16>(0)?, section.get_record::<u16>()?),
        (0, 1, 1)
    );
    assert!(section.get::<u8>().is_err());
    Ok(())
}

#[test]
fn truncating_pulls_the_cursor_back() -> TestResult {
    let mut bytes = bytes::BytesMut::from(&b"abcdef"[..]);
    let mut output = ByteBuffer::growing(&mut bytes);
    output.mark().truncate(9)?.truncate(4)?;
    assert_eq!((output.position(), output.capacity(), output.marked_position()), (4, 4, None));
    output.set_limit(2)?.set_position(1)?.truncate(3)?;
    assert_eq!((output.position(), output.limit(), output.capacity()), (1, 2, 3));
    assert_eq!(output.into_read_only().truncate(0).err(), Some(Error::ReadOnly));
    assert_eq!(bytes, "abc");
    Ok(())
}

/// Neither dropped bytes nor those of a failed write may come back.
#[test]
fn a_growing_buffer_holds_what_a_vector_would() -> TestResult {
    let mut rng = rng();
    for _ in 0..CASES / 10 {
        let (mut output, mut model) = (ByteBuffer::growing(Vec::new()), Vec::new());
        for _ in 0..10 {
            let (len, byte) = (rng.usize(..6), rng.u8(1..));
            let bytes = vec![byte; len];
            match rng.u8(..7) {
                0 => {
                    output.clear();
                    model.clear();
                }
                1 => {
                    output.truncate(len)?;
                    model.truncate(len);
                }
                2 => {
                    output.put_prefixed::<u8>(|body| body.put_slice(&bytes).map(drop))?;
                    model.extend([len as u8].iter().chain(&bytes));
                }
                3 => {
                    let fail = |body: &mut ByteBuffer<_>| body.put_slice(&bytes)?.reset().map(drop);
                    assert_eq!(output.put_prefixed::<u8>(fail).err(), Some(Error::InvalidMark));
                }
                4 => {
                    output.pad_to(len + 1)?;
                    model.resize(model.len().next_multiple_of(len + 1), 0);
                }
                5 => {
                    output.put_records(&bytes)?;
                    model.extend(bytes);
                }
                _ => {
                    output.put_record(&byte)?;
                    model.push(byte);
                }
            }
            assert_eq!(output.clone().into_written(), model);
        }
    }
    Ok(())
}
