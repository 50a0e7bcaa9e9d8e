//! The bytes that each attribute stands for.

use nio_buffer::ByteOrder::{BigEndian, LittleEndian};
use nio_buffer::{ByteBuffer, Record};

use super::{Chunk, Entry, Framed, Mode, Packet, check};
use crate::TestResult;

#[test]
fn fields_follow_the_buffers_order() {
    let entry = Entry { tag: 1, len: 1, values: vec![2] };
    check(&entry, BigEndian, b"\0\x01\x01\0\0\0\x02");
    check(&entry, LittleEndian, b"\x01\0\x01\x02\0\0\0");
}

#[test]
fn the_innermost_order_wins_and_ends_with_its_part() {
    #[derive(Record, Debug, PartialEq)]
    #[record(little_endian, magic = 0x0102_u16)]
    struct Inner(#[record(big_endian)] u16, u16);

    #[derive(Record, Debug, PartialEq)]
    struct Outer(Inner, u16, #[record(little_endian)] [u16; 2], u16);

    let record = Outer(Inner(3, 4), 5, [6, 7], 8);
    check(&record, BigEndian, &[2, 1, 0, 3, 4, 0, 0, 5, 6, 0, 7, 0, 0, 8]);
    check(&record, LittleEndian, &[2, 1, 0, 3, 4, 0, 5, 0, 6, 0, 7, 0, 8, 0]);
    assert_eq!(Outer::MIN_SIZE, 14);
}

#[test]
fn padding_is_written_as_zeros_and_read_as_anything() -> TestResult {
    const MARK: u8 = 9;

    #[derive(Record, Debug, PartialEq)]
    #[record(pad_to = 3)]
    struct Padded(
        #[record(pad_before = 1, magic = MARK, pad_after = 2)] u8,
        #[record(pad_to = 4)] u16,
    );

    check(&Padded(1, 2), BigEndian, &[0, 9, 1, 0, 0, 0, 2, 0, 0]);
    let mut input = ByteBuffer::wrap(&[7, 7, 7, 7, 9, 1, 7, 7, 0, 2, 7, 7, 7]);
    assert_eq!((input.skip(3)?.get_record()?, input.position()), (Padded(1, 2), 12));

    let mut output = ByteBuffer::growing(vec![7; 3]);
    output.put_record(&Padded(1, 2))?;
    assert_eq!(output.into_written(), [7, 7, 7, 0, 9, 1, 0, 0, 0, 2, 0, 0]);
    Ok(())
}

#[test]
fn discriminants_are_tags() {
    for mode in [Mode::Back, Mode::Still, Mode::Fast, Mode::Faster] {
        check(&mode, LittleEndian, &(mode as i16).to_le_bytes());
    }
    check(&Packet { mode: Mode::Faster, is_last: true }, BigEndian, b"PK\x01\x01\x01");
}

#[test]
fn variants_have_fields_of_their_own() {
    check(&Chunk::Text { key: 1, text: c"hi".into() }, BigEndian, b"TX\x01hi\0");
    check(&Chunk::Unknown(*b"??", 7), LittleEndian, b"??\x07");
    let entries = vec![Entry { tag: 1, len: 0, values: vec![] }; 2];
    check(&Chunk::Entries(2, entries), BigEndian, b"EN\x02\0\x01\0\0\x01\0");
    assert_eq!(Chunk::MIN_SIZE, 3);
}

#[test]
fn a_variants_attributes_come_after_its_tag() {
    #[derive(Record, Debug, PartialEq)]
    #[record(tag = u16)]
    enum Either {
        #[record(tag = 1, little_endian, magic = b"!")]
        Left(u16),
        #[record(tag = 2, pad_after = 3)]
        Right,
    }

    check(&[Either::Left(3), Either::Right], BigEndian, b"\0\x01!\x03\0\0\x02\0\0\0");
}

#[test]
fn a_count_is_an_expression_that_cannot_wrap() {
    const EXTRA: usize = 1;

    #[derive(Record, Debug, PartialEq)]
    struct Size(u8, u8);

    impl Size {
        fn height(&self) -> u8 {
            self.1
        }
    }

    #[derive(Record, Debug, PartialEq)]
    struct Image {
        size: Size,
        r#type: i8,
        #[record(count = (size.0 * size.height() + 7) / 8)]
        bits: Vec<u8>,
        #[record(count = (1 << (r#type & 3) >> 1) % 3 + bits.len() - 50 + EXTRA)]
        rest: Vec<bool>,
    }

    let image = Image { size: Size(20, 20), r#type: -2, bits: vec![5; 50], rest: vec![true; 3] };
    check(&image, BigEndian, &[&[20, 20, 0xFE][..], &[5; 50], &[1; 3]].concat());
}

#[test]
fn records_may_be_generic_recursive_or_empty() {
    #[derive(Record, Debug, PartialEq)]
    struct Nothing;

    #[derive(Record, Debug, PartialEq)]
    struct Folder<T, const N: usize> {
        label: [T; N],
        len: u8,
        #[record(count = len)]
        children: Vec<Child<T, N>>,
    }

    #[derive(Record, Debug, PartialEq)]
    struct Child<T, const N: usize>(Nothing, Folder<T, N>);

    let leaf = Folder { label: [3_u8, 4], len: 0, children: vec![] };
    let root = Folder { label: [1, 2], len: 1, children: vec![Child(Nothing, leaf)] };
    check(&root, BigEndian, &[1, 2, 1, 3, 4, 0]);
    check(&Nothing, BigEndian, &[]);
}

#[test]
fn a_hand_written_record_is_a_field_like_any_other() {
    #[derive(Record, Debug, PartialEq)]
    struct Message(u8, Framed<Mode>, #[record(count = self.0)] Vec<Framed<u8>>);

    let message = Message(1, Framed(300, Mode::Fast), vec![Framed(1, 2)]);
    check(&message, BigEndian, &[1, 0xAC, 2, 2, 1, 0, 1, 1, 2]);
}

#[test]
fn a_large_fixed_record_is_written_whole() {
    #[derive(Record, Debug, PartialEq)]
    struct Page([u16; 200]);

    let page = Page(std::array::from_fn(|index| index as u16));
    check(&page, BigEndian, &page.0.map(u16::to_be_bytes).concat());
}

/// As in a `no_std` crate that renames its dependency and has names of its own.
#[no_implicit_prelude]
mod without_a_prelude {
    use ::nio_buffer as renamed;

    macro_rules! declare {
        ($tag:ty, $value:expr, $count:expr, $len:ident, $items:ty) => {
            #[derive(renamed::Record, ::core::fmt::Debug, ::core::cmp::PartialEq)]
            #[record(crate = renamed, tag = $tag)]
            pub enum Result {
                #[record(tag = $value)]
                Ok {
                    $len: u8,
                    #[record(count = $count)]
                    input: $items,
                },
            }
        };
    }

    declare!([u8; 1], b"k", len + 1, len, ::std::vec::Vec<u8>);
}

#[test]
fn the_derive_needs_nothing_in_scope() {
    check(&without_a_prelude::Result::Ok { len: 0, input: vec![7] }, BigEndian, b"k\0\x07");
}
