//! Derived records on any bytes: a failure is placed and costs little, and a success writes back.
#![no_main]

use std::alloc::{GlobalAlloc, Layout, System};
use std::ffi::CString;
use std::fmt::Debug;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bytepath_fuzz::Case;
use nio_buffer::{
    BitOrder, ByteBuffer, ByteOrder, Error, LsbFirst, MsbFirst, Record, Storage, StorageMut,
};

static REQUESTED: AtomicUsize = AtomicUsize::new(0);

struct Counting;

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        REQUESTED.fetch_add(layout.size(), Relaxed);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static HEAP: Counting = Counting;

#[derive(Record, Debug, PartialEq)]
#[record(magic = b"FX")]
struct Fixed {
    flag: bool,
    #[record(little_endian, pad_before = 1)]
    id: u32,
    modes: [Mode; 2],
    wide: [i16; 3],
}

#[derive(Record, Debug, PartialEq)]
#[repr(i8)]
enum Mode {
    Back = -1,
    Still,
    Forth,
}

#[derive(Record, Debug, PartialEq)]
#[record(tag = [u8; 2], pad_to = 2)]
enum Chunk {
    #[record(tag = b"TX")]
    Text(CString),
    #[record(tag = b"NO", big_endian, magic = 7_u8)]
    Numbers(u64, #[record(count = self.0)] Vec<u32>),
    #[record(other)]
    Unknown([u8; 2], i8, #[record(count = self.1 - 2)] Vec<u8>),
}

#[derive(Record, Debug, PartialEq)]
#[record(tag = u8)]
enum Node {
    #[record(tag = b'0')]
    Leaf,
    #[record(tag = b'f')]
    Fixed(Fixed),
    #[record(tag = b'c')]
    Chunk(Chunk),
    #[record(tag = b'b')]
    Boxed(Box<Node>),
    #[record(tag = b'l')]
    List(u8, #[record(count = self.0)] Vec<Node>),
    #[record(tag = b'g')]
    Grid {
        width: u32,
        height: i16,
        share: u8,
        #[record(count = width * height / share, pad_after = 1)]
        cells: Vec<Mode>,
    },
    #[record(tag = b'e')]
    Empty(u16, #[record(count = self.0)] Vec<[u8; 0]>),
    #[record(tag = b'h')]
    ByHand(Wrapped),
}

/// Bits, a varint and a node in a section.
#[derive(Debug, PartialEq)]
struct Wrapped(i8, u16, u32, Box<Node>);

impl Record for Wrapped {
    fn get_from<S: Storage>(input: &mut ByteBuffer<S>) -> Result<Self, Error> {
        let (small, large) = input.get_bits(LsbFirst, |bits| Ok((bits.get(3)?, bits.get(11)?)))?;
        let number = input.get_varint()?;
        Ok(Self(small, large, number, input.get_prefixed::<u32>()?.get_record()?))
    }

    fn put_into<S: StorageMut>(&self, output: &mut ByteBuffer<S>) -> Result<(), Error> {
        output.put_bits(LsbFirst, |bits| bits.put(self.0, 3)?.put(self.1, 11).map(drop))?;
        output.put_varint(self.2)?;
        output.put_prefixed::<u32>(|body| body.put_record(&self.3).map(drop)).map(drop)
    }
}

fn check<T: Record + Debug + PartialEq>(bytes: &[u8], order: ByteOrder, cut: usize) {
    let mut input = ByteBuffer::wrap(bytes).with_order(order);
    let before = REQUESTED.load(Relaxed);
    let result = input.get_record::<T>();
    // Each vector costs a kilobyte at first, and then doubles as its elements arrive.
    let allowed = (1024 + 4 * size_of::<Node>()) * bytes.len();
    assert!(REQUESTED.load(Relaxed) - before <= allowed);
    assert_eq!((input.order(), input.limit()), (order, bytes.len()));

    let mut shared = ByteBuffer::wrap(bytes.to_vec()).with_order(order).into_shared();
    assert_eq!(shared.get_record::<T>(), result);
    assert_eq!(shared.position(), input.position());

    let record = match result {
        Ok(record) => record,
        Err(Error::Record(error)) => {
            assert!(error.field().is_some() && error.position() <= bytes.len(), "{error}");
            return assert_eq!(input.position(), 0);
        }
        Err(error) => panic!("no field is named: {error}"),
    };
    let mut short = ByteBuffer::wrap(&bytes[..cut % input.position()]).with_order(order);
    assert!(short.get_record::<T>().unwrap_err().is_incomplete());

    let mut output = ByteBuffer::growing(Vec::new()).with_order(order);
    output.put_record(&record).unwrap();
    let written = output.into_written();
    let mut again = ByteBuffer::wrap(&written).with_order(order);
    assert_eq!((again.get_record().as_ref(), again.remaining()), (Ok(&record), 0));

    let mut exact = ByteBuffer::wrap(vec![0xAA; written.len()]).with_order(order);
    assert_eq!(exact.put_record(&record).unwrap().flip().as_slice().unwrap(), written);
    exact.set_limit(cut % written.len()).unwrap();
    let error = exact.put_record(&record).unwrap_err();
    assert!(matches!(error, Error::Record(_)), "{error}");
    assert_eq!((exact.position(), exact.order()), (0, order));
}

/// Reads fields whose widths the input chooses, one bit at a time too, and writes them back.
fn check_bits(bytes: &[u8], order: impl BitOrder, is_msb_first: bool) {
    let bit = |at: usize| bytes[at / 8] >> if is_msb_first { 7 - at % 8 } else { at % 8 } & 1;
    let mut output = ByteBuffer::growing(Vec::new());
    let copy = |writer: &mut nio_buffer::BitWriter<'_, _, _>| {
        ByteBuffer::wrap(bytes).get_bits(order, |reader| {
            for byte in bytes.iter().take(64) {
                let (at, width) = (reader.position() as usize, usize::from(byte % 129));
                let Ok(value) = reader.get::<u128>(width as u32) else {
                    assert!(at + width > 8 * bytes.len() && reader.position() == at as u64);
                    continue;
                };
                let place = |index| if is_msb_first { width - 1 - index } else { index };
                let expected = (0..width).map(|index| u128::from(bit(at + index)) << place(index));
                assert_eq!(value, expected.sum());
                writer.put(value, width as u32)?;
            }
            while reader.remaining() > 0 {
                let width = reader.remaining().min(37) as u32;
                writer.put(reader.get::<i64>(width)?, width)?;
            }
            Ok(())
        })
    };
    output.put_bits(order, copy).unwrap();
    assert_eq!(output.into_written(), bytes);
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some(case) = Case::new(input) else { return };
    let order = case.pick(4, &[ByteOrder::BigEndian, ByteOrder::LittleEndian]);
    let (bytes, cut) = (case.stretch(case.body), case.setting(6) << 8 | case.setting(7));
    match case.setting(5) % 8 {
        1 => check::<Fixed>(&bytes, order, cut),
        2 => check::<[Chunk; 2]>(&bytes, order, cut),
        3 => check_bits(case.body, MsbFirst, true),
        4 => check_bits(case.body, LsbFirst, false),
        _ => check::<Node>(&bytes, order, cut),
    }
});
