//! Calls that a new trait implementation or method could take away from a program that has several
//! traits in scope. Such a change fails to compile here, or gives other results.

use std::io::{BufRead, Read, Write};

use bytechain::*;
use byteorder::{BE, ReadBytesExt};
use bytes::{Buf, BufMut, Bytes, BytesMut};
use integer_encoding::VarIntReader;

/// `ByteRead` has methods of these three names, so it cannot be implemented for these types.
#[test]
fn slices_and_bytes_keep_their_own_methods() {
    let mut buffer = BytesMut::from("abc");
    assert_eq!((buffer.chunks(2).count(), buffer.first_chunk::<2>()), (2, Some(b"ab")));
    buffer.fill(b'x');
    let frozen: Bytes = buffer.freeze();
    assert_eq!((frozen.chunks(2).count(), frozen.first_chunk::<2>()), (2, Some(b"xx")));

    let packets: [&[u8]; 2] = [b"abc", b"de"];
    assert_eq!(packets.iter().flat_map(|packet| packet.chunks(2)).count(), 3);
    assert_eq!(packets.iter().find_map(|packet| packet.first_chunk::<2>()), Some(b"ab"));
}

#[test]
fn a_chain_keeps_the_methods_of_other_crates() -> std::io::Result<()> {
    let mut chain = Chain::new();
    chain.write_all(b"\xAC\x02\0\0\x01\0\0\x02\xFF\0\0\x03a\nbc")?;
    chain.put_u8(b'd');
    assert_eq!(chain.read_varint::<u32>()?, 300);
    assert_eq!((chain.read_u24::<BE>()?, chain.read_uint::<BE>(3)?), (1, 2));
    assert_eq!((chain.read_int::<BE>(1)?, chain.get_uint(3)), (-1, 3));
    assert_eq!((chain.skip_until(b'\n')?, chain.read(&mut [0])?), (2, 1));
    assert_eq!((chain.remaining(), chain.chunk(), chain.peek()?), (2, &b"cd"[..], b'c'));
    Ok(())
}

/// What programs wrote for themselves, and an implementation with only the required methods.
#[test]
fn a_programs_own_traits_and_types_keep_working() -> Result<()> {
    trait Tagged: ByteRead {
        fn read_zigzag(&mut self) -> Result<u8> {
            self.next_byte()
        }
    }

    impl<T: ByteRead> Tagged for T {}

    struct Own(Chain);

    impl ByteRead for Own {
        fn bytes_available(&self) -> usize {
            self.0.len()
        }

        fn chunks(&self) -> impl Iterator<Item = &[u8]> {
            self.0.chunks()
        }

        fn skip(&mut self, count: usize) -> usize {
            self.0.skip(count)
        }
    }

    let mut own = Own(Chain::from_iter([b"\x07\xAC", b"\x02\x00"]));
    assert_eq!((own.read_zigzag()?, own.next_varint::<u16>()?), (7, 300));
    Ok(())
}

#[test]
fn types_stay_unwind_safe() {
    fn unwind_safe<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe + Unpin>() {}

    unwind_safe::<(Chunk, Squirt, Pool, Lookahead)>();
}
