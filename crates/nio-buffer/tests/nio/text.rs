//! What char buffers add to Java's, and the text forms of buffers.

use std::fmt::Write;

use nio_buffer::{ByteBuffer, ByteOrder, CharBuffer, Error, IntBuffer};

use crate::TestResult;

#[test]
fn a_surrogate_pair_is_written_whole_or_not_at_all() -> TestResult {
    let mut chars = CharBuffer::allocate(3)?;
    chars.append('𝄞')?;
    let overflow = Some(Error::Overflow { position: 2, wanted: 2, available: 1 });
    assert_eq!([chars.append('𝄞').err(), chars.put_str("𝄞").err()], [overflow; 2]);
    assert_eq!(chars.into_inner(), [0xD834, 0xDD1E, 0]);
    Ok(())
}

#[test]
fn formatted_text_lands_in_the_views_order() -> TestResult {
    let mut bytes = ByteBuffer::allocate(6)?.with_order(ByteOrder::LittleEndian);
    let mut chars = bytes.as_view_mut::<u16>()?;
    write!(chars, "{}€", 42)?;
    assert!(write!(chars, "!").is_err());
    assert_eq!(bytes.into_inner(), [b'4', 0, b'2', 0, 0xAC, 0x20]);
    Ok(())
}

#[test]
fn an_unpaired_surrogate_is_an_error_to_decode_and_a_replacement_to_show() -> TestResult {
    let cut = CharBuffer::wrap_text_range("a𝄞", 0, 2)?;
    let decoded: Vec<_> = cut.chars()?.map(|c| c.map_err(|e| e.unpaired_surrogate())).collect();
    assert_eq!(decoded, [Ok('a'), Err(0xD834)]);
    assert_eq!(format!("{cut}|{cut:>3}"), "a\u{FFFD}| a\u{FFFD}");
    Ok(())
}

#[test]
fn a_mutable_sub_sequence_writes_through() -> TestResult {
    let mut chars = CharBuffer::allocate(5)?;
    chars.put_str("abcde")?.set_position(1)?.sub_sequence_mut(1, 3)?.put_str("XY")?;
    assert_eq!(chars.to_string(), "bXYe");
    assert_eq!(chars.sub_sequence_mut(2, 1).err(), Some(Error::ReversedRange { start: 2, end: 1 }));
    Ok(())
}

#[test]
fn other_buffers_show_their_cursor() -> TestResult {
    assert_eq!(IntBuffer::wrap_range([0; 8], 1, 4)?.to_string(), "IntBuffer[pos=1 lim=5 cap=8]");
    Ok(())
}

#[test]
fn a_hex_dump_starts_at_the_position_and_pads_its_last_line() -> TestResult {
    let mut bytes = ByteBuffer::wrap(b"..0123456789abcdef\xFF~");
    assert_eq!(
        bytes.skip(2)?.hex_dump()?.to_string(),
        "00000002  30 31 32 33 34 35 36 37  38 39 61 62 63 64 65 66  |0123456789abcdef|\n\
         00000012  ff 7e                                             |.~|\n"
    );
    assert_eq!(bytes.skip(18)?.hex_dump()?.to_string(), "");
    Ok(())
}
