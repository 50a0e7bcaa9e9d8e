//! The growing buffer, and `BytesMut` as storage.

use bytes::BytesMut;
use nio_buffer::ByteOrder::{BigEndian, LittleEndian};
use nio_buffer::{Buffer, ByteBuffer, Error, Growable, StorageMut};

use crate::{CASES, TestResult, rng};

/// One random write, the same for the same seed.
fn write(
    seed: u64,
    output: &mut ByteBuffer<impl StorageMut + nio_buffer::SliceStorage>,
) -> TestResult {
    let mut rng = fastrand::Rng::with_seed(seed);
    let (value, bytes) = (rng.u64(..) >> rng.u32(..64), vec![rng.u8(..); rng.usize(..100)]);
    output.set_order(if rng.bool() { BigEndian } else { LittleEndian });
    match rng.u8(..9) {
        0 => _ = output.put(value as u8)?,
        1 => _ = output.put(value)?,
        2 => _ = output.put_slice(&bytes)?,
        3 => _ = output.put_values(&vec![value as u32; bytes.len()])?,
        4 => _ = output.put_buffer(&mut ByteBuffer::wrap(&bytes))?,
        5 => _ = output.put_varint(value)?,
        6 => _ = output.put_u24(value as u32 >> 8)?,
        7 => bytes::BufMut::put_slice(output, &bytes),
        #[cfg(feature = "std")]
        _ => assert_eq!(std::io::Write::write(output, &bytes)?, bytes.len()),
        #[cfg(not(feature = "std"))]
        _ => bytes::BufMut::put_u32(output, value as u32),
    }
    Ok(())
}

fn equals_a_fixed_buffer(vector: impl Growable + AsRef<[u8]>) -> TestResult {
    let mut rng = rng();
    let mut fixed = ByteBuffer::allocate(CASES * 20)?;
    let mut end = fixed.put_slice(vector.as_ref())?.position();
    let mut growing = ByteBuffer::growing(vector);
    for _ in 0..CASES / 20 {
        // Going back makes writes that lie partly within the content.
        let position = end.saturating_sub(if rng.bool() { 0 } else { rng.usize(..12) });
        let seed = rng.u64(..);
        write(seed, fixed.set_position(position)?)?;
        write(seed, growing.set_position(position)?)?;
        end = end.max(fixed.position());
        let cursor = (growing.position(), Buffer::limit(&growing), growing.capacity());
        assert_eq!(cursor, (fixed.position(), end, end));
    }
    assert!(growing.into_written().as_ref() == &fixed.into_inner()[..end]);
    Ok(())
}

#[test]
fn every_write_grows_every_vector_by_what_it_adds() -> TestResult {
    equals_a_fixed_buffer(Vec::new())?;
    let (vec, bytes) = (&mut b"head".to_vec(), &mut BytesMut::new());
    equals_a_fixed_buffer(vec)?;
    equals_a_fixed_buffer(BytesMut::from("split off").split_off(6))?;
    equals_a_fixed_buffer(bytes)
}

#[test]
fn a_borrowed_vector_is_appended_to_and_holds_only_what_was_written() -> TestResult {
    let mut frame = BytesMut::from("a");
    let mut output = ByteBuffer::growing(&mut frame);
    output.mark().put(b'b')?;
    assert!(output.put_u24(u32::MAX).is_err());
    assert_eq!(bytes::BufMut::remaining_mut(&output), isize::MAX as usize - 2);
    assert!(bytes::BufMut::chunk_mut(&mut output).len() > 0);
    assert_eq!(output.reset()?.get::<u8>()?, b'b');
    assert_eq!(frame, "ab");
    Ok(())
}

#[test]
fn only_a_relative_write_at_the_end_grows() -> TestResult {
    let mut output = ByteBuffer::growing(b"abcd".to_vec());
    let overflow = |position, available| Some(Error::Overflow { position, wanted: 8, available });
    assert!(matches!(output.put_at(4, 0_u8), Err(Error::OutOfBounds { .. })));
    assert!(matches!(output.put_slice_at(4, b"e"), Err(Error::OutOfBounds { .. })));
    let source = ByteBuffer::wrap(b"e");
    assert!(matches!(output.put_buffer_at(4, &source, 0, 1), Err(Error::OutOfBounds { .. })));
    assert!(matches!(output.put_sized_at(4, 0, 3), Err(Error::OutOfBounds { .. })));
    let mut freed = ByteBuffer::allocate_direct(1)?;
    freed.free()?;
    assert_eq!(output.put_buffer(&mut freed).err(), Some(Error::Freed));
    assert!(matches!(output.skip(1), Err(Error::Underflow { .. })));
    assert_eq!(output.duplicate_mut()?.put(0_u64).err(), overflow(4, 0));
    assert_eq!(output.clone().into_shared().put(0_u64).err(), overflow(4, 0));
    assert_eq!(output.set_limit(3)?.put(0_u64).err(), overflow(3, 0));
    assert_eq!(bytes::BufMut::remaining_mut(&output), 0);
    assert_eq!(output.set_position(1)?.put(0_u64).err(), overflow(1, 2));
    assert_eq!((output.capacity(), output.into_written()), (4, b"abc".to_vec()));
    Ok(())
}

#[test]
fn a_typed_view_that_takes_the_end_with_it_grows_by_elements() -> TestResult {
    let mut shorts = ByteBuffer::growing(vec![9]).into_view::<u16>()?;
    shorts.put(1)?.put_slice(&[2, 3])?.set_position(2)?.put_slice(&[4, 5, 6])?.rewind();
    assert_eq!((shorts.capacity(), shorts.to_vec()?), (5, vec![1, 2, 4, 5, 6]));

    let mut native = ByteBuffer::growing(vec![9]).with_order(nio_buffer::ByteOrder::NATIVE);
    let mut shorts = native.clone().into_view::<u16>()?;
    assert_eq!(shorts.put_slice(&[1, 2])?.flip().to_vec()?, [1, 2]);
    native.rewind();
    assert!(matches!(native.into_view::<u16>()?.put(1), Err(Error::Overflow { .. })));
    Ok(())
}

#[test]
fn text_grows_a_char_view() -> TestResult {
    let mut text = ByteBuffer::growing(Vec::new()).into_view::<u16>()?;
    assert_eq!(text.put_str("G ")?.append('𝄞')?.append(" clef")?.flip().to_string(), "G 𝄞 clef");
    Ok(())
}

#[test]
fn a_run_of_appends_ends_when_the_buffer_changes() -> TestResult {
    let mut output = ByteBuffer::growing(Vec::new());
    output.put(1_u8)?.put(2_u8)?;
    assert_eq!(output.clone().into_read_only().put(0_u8).err(), Some(Error::ReadOnly));
    assert!(matches!(output.clone().set_limit(1)?.put(0_u8), Err(Error::Overflow { .. })));
    output.rewind().put(3_u8)?;
    assert_eq!(output.into_written(), [3, 2]);
    Ok(())
}

#[test]
fn bytes_mut_goes_in_and_out_without_a_copy() -> TestResult {
    let mut bytes = BytesMut::from("abcd");
    let address = bytes.as_ptr();
    ByteBuffer::wrap(&mut bytes).put(b'1')?;
    assert_eq!(ByteBuffer::wrap(&bytes).get_borrowed(2)?, b"1b");

    let mut buffer = ByteBuffer::from(bytes);
    buffer.put_at(3, b'2')?;
    let bytes = buffer.into_inner();
    assert_eq!((bytes.as_ptr(), &bytes[..]), (address, &b"1bc2"[..]));
    let thawed = ByteBuffer::wrap(bytes).into_bytes()?.try_into_mut().unwrap();
    assert_eq!(thawed.as_ptr(), address);
    let thawed = ByteBuffer::wrap(b"ab".to_vec()).freeze()?.into_bytes()?.try_into_mut();
    assert_eq!(thawed.unwrap(), "ab");
    Ok(())
}

type Step = fn(&mut ByteBuffer<nio_buffer::Growing>) -> TestResult;

fn written_after(step: Step) -> String {
    let mut output = ByteBuffer::growing(Vec::new());
    step(output.put_slice(b"hello world").unwrap()).unwrap();
    output.into_written().escape_ascii().to_string().replace(r"\x00", "0")
}

#[test]
fn nothing_that_was_dropped_counts_as_written() {
    let cases: &[(Step, &str)] = &[
        (|b| Ok(_ = b.clear()), ""),
        (
            |b| {
                assert_eq!(&b.clear().get_array()?, b"hello world");
                Ok(())
            },
            "",
        ),
        (|b| Ok(_ = b.clear().put_slice(b"hi")?), "hi"),
        (|b| Ok(_ = b.clear().put_slice(b"hi")?.rewind()), "hi"),
        (|b| Ok(_ = b.clear().put_slice(b"hi")?.flip()), "hi"),
        (|b| Ok(_ = b.clear().put_slice(b"a longer message")?), "a longer message"),
        (|b| Ok(_ = b.clear().skip(2)?.put(b'!')?), "00!"),
        (|b| Ok(_ = b.clear().skip(11)?.put(b'!')?), "00000000000!"),
        (|b| Ok(_ = b.clear().skip(5)?.flip()), ""),
        (|b| Ok(_ = b.clear().put_at(2, b'!')?), "00!"),
        (|b| Ok(_ = b.clear().put_at(10, 0_u16).unwrap_err()), ""),
        (|b| Ok(_ = b.clear().put_within(1, 6, 2)?), "0wo"),
        (|b| Ok(_ = b.flip().skip(6)?.compact()?), "world"),
        (|b| Ok(_ = b.flip().skip(6)?.compact()?.put(b'!')?), "world!"),
        (|b| Ok(_ = b.set_limit(5)?.set_position(3)?.compact()?), "lo"),
        (|b| Ok(_ = b.clear().put_slice(b"hi")?.rewind().skip(1)?.compact()?), "i"),
        (|b| Ok(_ = b.rewind().put_slice(b"J")?), "Jello world"),
    ];
    for (index, (step, expected)) in cases.iter().enumerate() {
        assert_eq!(written_after(*step), *expected, "case {index}");
    }
}

#[test]
fn what_is_lent_after_a_clear_is_neither_lost_nor_leaked() {
    let cases: &[(Step, &str)] = &[
        (|b| Ok(_ = b.clear().slice_at_mut(1, 3)?.put(b'!')?), "0!00"),
        (|b| Ok(_ = b.clear().put_slice(b"hi")?.duplicate_mut()?.put_at(0, b'H')?), "Hi"),
        (|b| Ok(_ = (b.clear().slice_mut()?.put(b'!').map(drop)?, b.skip(2)?)), "!0"),
        (|b| Ok(_ = (b.clear().as_view_mut::<u16>()?.put(33).map(drop)?, b.skip(3)?)), "0!0"),
        (|b| Ok(_ = (b.clear().as_mut_slice()?[0] = b'!', b.skip(2)?.flip())), "!0"),
        (|b| Ok(_ = (b.clear().array_mut()?[1] = b'!', b.skip(3)?.rewind())), "0!0"),
        #[cfg(feature = "std")]
        (|b| Ok(_ = b.clear().skip(1)?.read_from(&b"hi"[..])?), "0hi"),
    ];
    for (index, (step, expected)) in cases.iter().enumerate() {
        assert_eq!(written_after(*step), *expected, "case {index}");
    }
}

#[test]
fn a_cleared_buffer_gives_what_a_fresh_one_does() -> TestResult {
    let mut rng = rng();
    for _ in 0..CASES / 20 {
        let mut fresh = ByteBuffer::growing(Vec::new());
        let mut reused = ByteBuffer::growing(BytesMut::from(&vec![0xEE; rng.usize(..300)][..]));
        reused.clear();
        for _ in 0..rng.usize(..6) {
            let position = fresh.capacity().saturating_sub(rng.usize(..2) * rng.usize(..12));
            let seed = rng.u64(..);
            write(seed, fresh.set_position(position)?)?;
            write(seed, reused.set_position(position)?)?;
        }
        assert_eq!(reused.into_written(), fresh.into_written());
    }
    Ok(())
}
