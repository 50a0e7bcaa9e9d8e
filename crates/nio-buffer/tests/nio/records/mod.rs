//! Derived and hand-written records.

mod bad_input;
mod layouts;
mod peers;
mod writing;

use std::ffi::CString;
use std::fmt::Debug;

use nio_buffer::{ByteBuffer, ByteOrder, Error, Record, Storage, StorageMut};

#[derive(Record, Debug, PartialEq, Clone)]
struct Entry {
    tag: u16,
    len: u8,
    #[record(count = len)]
    values: Vec<u32>,
}

#[derive(Record, Debug, PartialEq, Clone, Copy)]
#[repr(i16)]
enum Mode {
    Back = -1,
    Still,
    Fast = 1 << 8,
    Faster,
}

#[derive(Record, Debug, PartialEq)]
#[record(magic = b"PK")]
struct Packet {
    mode: Mode,
    is_last: bool,
}

#[derive(Record, Debug, PartialEq)]
#[record(tag = [u8; 2])]
enum Chunk {
    #[record(other)]
    Unknown([u8; 2], u8),
    #[record(tag = b"TX")]
    Text { key: u8, text: CString },
    #[record(tag = b"EN")]
    Entries(u8, #[record(count = self.0)] Vec<Entry>),
}

/// A varint and a prefixed body, by hand.
#[derive(Debug, PartialEq)]
struct Framed<T>(u32, T);

impl<T: Record> Record for Framed<T> {
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        Ok(Self(input.get_varint()?, input.get_prefixed::<u8>()?.get_record()?))
    }

    fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error> {
        output.put_varint(self.0)?;
        output.put_prefixed::<u8>(|body| body.put_record(&self.1).map(drop)).map(drop)
    }
}

/// Holds `record` and `bytes` to each other on each kind of storage, and at every cut.
#[track_caller]
fn check<T: Record + Debug + PartialEq>(record: &T, order: ByteOrder, bytes: &[u8]) {
    fn both_ways<T: Record + Debug + PartialEq>(
        record: &T,
        bytes: &[u8],
        mut buffer: ByteBuffer<impl StorageMut>,
    ) {
        let order = buffer.order();
        assert_eq!(buffer.put_record(record).unwrap().flip().to_vec().unwrap(), bytes);
        assert_eq!(buffer.get_record().as_ref(), Ok(record));
        assert_eq!((buffer.remaining(), buffer.order()), (0, order));
    }

    let dirty = || ByteBuffer::wrap(vec![0xAA; bytes.len()]).with_order(order);
    both_ways(record, bytes, dirty());
    both_ways(record, bytes, dirty().into_shared());
    both_ways(record, bytes, ByteBuffer::growing(Vec::new()).with_order(order));
    assert!(T::MIN_SIZE <= bytes.len());

    for len in 0..bytes.len() {
        let mut cut = ByteBuffer::wrap(&bytes[..len]).with_order(order);
        let error = cut.get_record::<T>().unwrap_err();
        assert!(error.is_incomplete(), "{error}");
        assert_eq!((cut.position(), cut.order()), (0, order));
        let mut shared = ByteBuffer::wrap(bytes[..len].to_vec()).with_order(order).into_shared();
        assert_eq!((shared.get_record::<T>(), shared.position()), (Err(error), 0));
        assert_eq!(shared.put_record(record).err().map(|_| shared.position()), Some(0));
    }
}
