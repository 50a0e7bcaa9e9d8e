//! What is no record is an error with its field and position, and costs little.

use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use nio_buffer::{ByteBuffer, Error, Fault, Record, Storage, StorageMut};

use super::{Chunk, Entry, Framed, Mode, Packet};

/// The message for `bytes` at position 10.
#[track_caller]
fn refusal<T: Record + Debug>(bytes: &[u8]) -> String {
    let mut input = ByteBuffer::wrap([&[0; 10], bytes].concat());
    let error = input.skip(10).unwrap().mark().get_record::<T>().unwrap_err();
    assert_eq!((input.position(), input.marked_position()), (10, Some(10)));
    assert_eq!(input.get_record_at::<T>(10).err(), Some(error));
    assert_eq!(input.clone().into_shared().get_record::<T>().err(), Some(error));
    assert_eq!(input.get_section(bytes.len()).unwrap().get_record::<T>().err(), Some(error));
    error.to_string()
}

#[test]
fn each_fault_has_its_field_and_position() {
    #[derive(Record, Debug)]
    struct Port(u16);

    #[derive(Record, Debug)]
    struct Socket {
        port: Port,
        framed: Framed<bool>,
    }

    for (message, expected) in [
        (refusal::<Entry>(b"\0"), "Entry.tag at position 10: wanted 2, 1 available"),
        (
            refusal::<Entry>(b"\0\0\xFFabcd"),
            "Entry.values at position 13: wanted 1020, 4 available",
        ),
        (refusal::<Packet>(b"PX\0\0\0"), "Packet at position 10: wrong magic value"),
        (
            refusal::<Packet>(b"PK\xFF\xFE\0"),
            "Packet.mode at position 12: unknown tag 65534 (0xfffe)",
        ),
        (refusal::<Packet>(b"PK\0\0"), "Packet.is_last at position 14: wanted 1, 0 available"),
        (
            refusal::<Packet>(b"PK\0\0\x02"),
            "Packet.is_last at position 14: a bool is neither 0 nor 1",
        ),
        (refusal::<Mode>(b"\0\x07"), "Mode at position 10: unknown tag 7 (0x7)"),
        (
            refusal::<Chunk>(b"TX\0abc"),
            "Chunk::Text.text at position 13: the string has no terminating zero",
        ),
        (
            refusal::<Chunk>(b"EN\x02\0\0\0\0\0\x01"),
            "Entry.values at position 19: wanted 4, 0 available",
        ),
        (refusal::<Socket>(b"\0"), "Socket.port at position 10: wanted 2, 1 available"),
        (refusal::<Socket>(b"\0\0\0\x09ab"), "Socket.framed at position 14: wanted 9, 2 available"),
        (
            refusal::<Socket>(b"\0\0\xFF\xFF\xFF\xFF\x7F"),
            "Socket.framed at position 12: the varint is too long or too large",
        ),
        (refusal::<bool>(b"\x02"), "record at position 10: a bool is neither 0 nor 1"),
        (refusal::<u16>(b"\0"), "buffer underflow at position 10: wanted 2, 1 available"),
    ] {
        assert_eq!(message, expected);
    }
}

#[test]
fn a_count_without_a_value_is_refused() {
    #[derive(Record, Debug)]
    struct Quotient(i8, u8, #[record(count = self.0 / self.1)] Vec<u8>);

    #[derive(Record, Debug)]
    struct Square(u64, #[record(count = self.0 * self.0 * self.0)] Vec<u8>);

    #[derive(Record, Debug)]
    struct Power(u8, #[record(count = 1 << self.0)] Vec<u8>);

    #[derive(Record, Debug)]
    struct Huge(u128, #[record(count = self.0 + 1)] Vec<u8>);

    for message in [
        refusal::<Quotient>(&[0xFF, 1, 0]),
        refusal::<Quotient>(&[1, 0, 0]),
        refusal::<Square>(&[0xFF; 8]),
        refusal::<Square>(&[0, 0, 0, 1, 0, 0, 0, 0]),
        refusal::<Power>(&[128]),
        refusal::<Huge>(&[0xFF; 16]),
    ] {
        assert!(message.ends_with("the count is negative, too large or undefined"), "{message}");
    }
}

/// An attempt to reserve room for any of these would abort the test.
#[test]
fn a_false_count_allocates_nothing_large() {
    #[derive(Record, Debug)]
    struct Run<T>(u64, #[record(count = self.0)] Vec<T>);

    let claim = (usize::MAX as u64 / 2).to_be_bytes();
    for message in [
        refusal::<Run<u8>>(&claim),
        refusal::<Run<u128>>(&claim),
        refusal::<Run<Entry>>(&claim),
        refusal::<Run<Framed<u8>>>(&claim),
        refusal::<Run<[u8; 0]>>(&claim),
    ] {
        assert!(message.starts_with("Run.1 at position 18: wanted "), "{message}");
    }
    let message = refusal::<Run<[u8; 0]>>(&[0, 0, 0, 0, 0, 0, 0, 1, 0]);
    assert_eq!(message, "Run.1 at position 18: an element of a vector takes no bytes");
}

#[test]
#[cfg_attr(miri, ignore = "the input is large")]
fn a_count_of_records_that_are_large_in_memory_reserves_nothing() {
    static READS: AtomicUsize = AtomicUsize::new(0);

    /// One byte on the wire, so that the count below would reserve a terabyte.
    #[derive(Debug)]
    struct Large(#[expect(dead_code)] [u8; 1 << 16]);

    impl Record for Large {
        fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
            READS.fetch_add(1, Relaxed);
            Err(Error::invalid(input.position(), "never"))
        }

        fn put_into<S: StorageMut>(&self, _: &mut ByteBuffer<S>) -> Result<(), Error> {
            Ok(())
        }
    }

    let error = ByteBuffer::allocate(1 << 24).unwrap().get_records::<Large>(1 << 24).unwrap_err();
    assert_eq!((error, READS.load(Relaxed)), (Error::invalid(0, "never"), 1));
}

#[test]
fn nesting_is_bounded_by_every_route() {
    #[derive(Record, Debug)]
    #[repr(u8)]
    enum Node {
        Leaf,
        Boxed(Box<Node>),
        List(u8, #[record(count = self.0)] Vec<Node>),
        Section(Rest),
    }

    #[derive(Debug)]
    struct Rest(Box<Node>);

    impl Record for Rest {
        fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
            Ok(Self(input.get_section(input.remaining())?.slice()?.get_record::<Node>()?.into()))
        }

        fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error> {
            output.put_record(&self.0).map(drop)
        }
    }

    for level in [&[1][..], &[2, 1], &[3]] {
        let nested = |depth: usize| [level.repeat(depth - 1), vec![0]].concat();
        let mut input = ByteBuffer::wrap([nested(100_000), nested(128)].concat());
        let Err(Error::Record(error)) = input.get_record::<Node>() else { panic!("{level:?}") };
        assert_eq!(error.fault(), Fault::TooDeep);
        input.skip(nested(100_000).len()).unwrap().get_record::<Node>().unwrap();
    }
}

#[cfg(feature = "std")]
#[test]
fn an_io_error_tells_a_cut_from_bad_data() {
    use std::io::ErrorKind::{InvalidData, UnexpectedEof};

    let kind = |bytes: &[u8]| {
        std::io::Error::from(ByteBuffer::wrap(bytes).get_record::<Packet>().unwrap_err()).kind()
    };
    assert_eq!([kind(b"PK"), kind(b"no...")], [UnexpectedEof, InvalidData]);
}
