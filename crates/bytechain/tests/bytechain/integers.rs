//! Varints and odd widths, however they are split, against nio-buffer's on one slice.

use std::io::{self, ErrorKind};

use bytechain::{ByteOrder, ByteRead, Chain, Error, SliceReader};
use nio_buffer::ByteBuffer;

use crate::support::{assert_matches, for_seeds, pick, split};

#[test]
fn splitting_changes_no_value_and_no_error() {
    for_seeds(3000, |rng| {
        let mut bytes = vec![];
        for alphabet in [&b"\x80\xFF\xA5"[..], b"\x00\x01\x03\x7F\x80"] {
            let len = rng.usize(..21) >> rng.u8(..3);
            bytes.extend(pick(rng, alphabet, len));
        }
        let chain: Chain = split(rng, &bytes).into_iter().map(<[u8]>::to_vec).collect();
        let width = rng.usize(..18);
        let order = if rng.bool() { ByteOrder::BigEndian } else { ByteOrder::LittleEndian };

        macro_rules! same {
            ($($next:ident $arguments:tt = $get:ident $its_arguments:tt: $type:ty;)*) => {$({
                let (mut chain, mut whole) = (chain.clone(), ByteBuffer::wrap(&bytes).with_order(order));
                let expected = whole.$get::<$type>$its_arguments.map_err(without_position);
                assert_eq!(chain.$next::<$type>$arguments.map_err(|error| error.to_string()), expected);
                assert_eq!(chain.len(), whole.remaining());
            })*};
        }
        same! {
            next_varint() = get_varint(): u32;
            next_varint() = get_varint(): u128;
            next_zigzag() = get_zigzag(): i64;
            next_sleb128() = get_sleb128(): i64;
            next_sized(width, order) = get_sized(width): i64;
            next_sized(width, order) = get_sized(width): u128;
        }
    });
}

fn without_position(error: nio_buffer::Error) -> String {
    error
        .to_string()
        .replace("buffer underflow at position 0", "too few bytes")
        .replace("the varint at position 0", "the next varint")
}

#[test]
fn a_truncated_varint_differs_from_a_bad_one() {
    let error = |bytes: &[u8]| SliceReader::new(bytes).next_varint::<u8>().unwrap_err();
    assert_matches!(error(b"\x80"), Error::Underflow { wanted: 2, available: 1 });
    assert_eq!(io::Error::from(error(b"\x80")).kind(), ErrorKind::UnexpectedEof);
    assert_eq!(io::Error::from(error(b"\x80\x02")).kind(), ErrorKind::InvalidData);
}
