//! Nothing reaches out of a section.

use nio_buffer::{ByteBuffer, Error, Storage};

use crate::TestResult;

/// `section` must hold `content` from index `start`, which is not 0.
pub fn assert_confined(
    mut section: ByteBuffer<impl Storage>,
    start: usize,
    content: &[u8],
) -> TestResult {
    let index = start - 1;
    let refusals = [
        section.set_position(index).err(),
        section.set_limit(index).err(),
        section.get_at::<u8>(index).err(),
        section.get_at::<u16>(index).err(),
        section.get_sized_at::<u32>(index, 3).err(),
        section.get_slice_at(index, &mut [0]).err(),
        section.get_range_at(index, &mut [0], 0, 1).err(),
        section.get_values_at(index, &mut [0_u16]).err(),
        section.slice_at(index, 1).err(),
        section.duplicate()?.get_at::<u8>(index).err(),
        section.as_read_only()?.set_position(index).err(),
        ByteBuffer::allocate(1)?.put_buffer_at(0, &section, index, 1).err(),
    ];
    assert_eq!(refusals, [Some(Error::BeforeSection { index, start }); 12]);
    assert_eq!(section.get_at::<u8>(start)?, content[0]);
    assert_eq!(section.array_offset(), Err(Error::NoArray));

    assert_eq!(section.skip(2)?.rewind().to_vec()?, content);
    assert_eq!(section.skip(2)?.flip().to_vec()?, content[..2]);
    assert_eq!(section.clear().to_vec()?, content);
    assert_eq!(section.duplicate()?.clear().to_vec()?, content);
    assert_eq!(section.slice()?.get_at::<u8>(0)?, content[0]);
    assert!(section.set_limit(start + content.len() + 1).is_err());

    #[cfg(feature = "std")]
    {
        use std::io::{Seek, SeekFrom};

        assert!(section.seek(SeekFrom::Start(0)).is_err());
        assert!(section.seek(SeekFrom::Current(-1)).is_err());
        Seek::rewind(section.skip(1)?)?;
        assert_eq!(section.position(), start);
    }
    Ok(())
}

#[test]
fn a_nested_section_is_confined_to_itself() -> TestResult {
    let mut input = ByteBuffer::wrap(b"abcdefgh");
    let mut outer = input.skip(1)?.get_section(6)?;
    assert_confined(outer.skip(2)?.get_section(3)?, 3, b"def")?;
    assert_eq!(outer.rewind().get_borrowed(6)?, b"bcdefg");
    Ok(())
}

#[test]
fn a_section_of_shared_storage_writes_only_within_itself() -> TestResult {
    let mut whole = ByteBuffer::wrap(b"<<abcd>>".to_vec()).into_shared();
    let mut section = whole.skip(2)?.get_section(4)?;
    let refusals = [
        section.put_at(1, 0_u16).err(),
        section.put_slice_at(1, b"x").err(),
        section.put_values_at(1, &[0_u16]).err(),
        section.put_sized_at(1, 0, 3).err(),
        section.put_buffer_at(1, &ByteBuffer::wrap(b"x"), 0, 1).err(),
        section.put_within(1, 2, 1).err(),
        section.put_within(2, 1, 1).err(),
        section.slice_at_mut(1, 1).err(),
        section.duplicate_mut()?.put_at(1, 0_u8).err(),
    ];
    assert_eq!(refusals, [Some(Error::BeforeSection { index: 1, start: 2 }); 9]);
    assert_eq!(section.array().err(), Some(Error::NoArray));

    assert_eq!(section.skip(3)?.compact()?.put(b'!')?.flip().to_vec()?, b"d!");
    assert_eq!(whole.clear().to_vec()?, b"<<d!cd>>");
    Ok(())
}

#[test]
fn javas_ranges_only_set_the_cursor() -> TestResult {
    assert_eq!(ByteBuffer::wrap_range(b"abc", 1, 1)?.get_at::<u8>(0)?, b'a');
    let text = nio_buffer::CharBuffer::wrap_text("abc");
    assert_eq!(text.sub_sequence(1, 2)?.clear().to_string(), "abc");
    Ok(())
}
