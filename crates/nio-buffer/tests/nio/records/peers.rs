//! Random records, held to scroll and to a round trip.

use std::ffi::CString;

use nio_buffer::ByteOrder::{BigEndian, LittleEndian};
use nio_buffer::{ByteBuffer, Record};
use scroll::{Endian, Pread, Pwrite};

use super::{Entry, Mode, check};
use crate::{CASES, rng};

#[derive(Record, Debug, PartialEq)]
#[record(magic = 0xC0DE_u16)]
struct Everything {
    small: i8,
    #[record(big_endian)]
    port: u16,
    #[record(pad_before = 1)]
    wide: [i64; 2],
    huge: u128,
    level: f32,
    mode: Mode,
    name: CString,
    len: u8,
    #[record(count = len)]
    samples: Vec<i16>,
    #[record(count = len % 3, little_endian)]
    entries: Vec<Entry>,
    time: f64,
}

fn random(rng: &mut fastrand::Rng) -> Everything {
    let len = if rng.u8(..8) == 0 { rng.u8(..) } else { rng.u8(..12) };
    let entry = |rng: &mut fastrand::Rng| {
        let len = rng.u8(..40);
        Entry { tag: rng.u16(..), len, values: (0..len).map(|_| rng.u32(..)).collect() }
    };
    Everything {
        small: rng.i8(..),
        port: rng.u16(..),
        wide: [rng.i64(..), rng.i64(..)],
        huge: rng.u128(..),
        level: rng.f32(),
        mode: [Mode::Back, Mode::Still, Mode::Fast, Mode::Faster][rng.usize(..4)],
        name: CString::new(Vec::from_iter((0..rng.u8(..6)).map(|_| rng.u8(1..)))).unwrap(),
        len,
        samples: (0..len).map(|_| rng.i16(..)).collect(),
        entries: (0..len % 3).map(|_| entry(rng)).collect(),
        time: rng.f64(),
    }
}

fn write_with_scroll(record: &Everything, order: Endian) -> Result<Vec<u8>, scroll::Error> {
    let (mut bytes, at) = (vec![0; 1024], &mut 0);
    macro_rules! put {
        ($order:expr; $($value:expr),*) => {{ $(bytes.gwrite_with($value, at, $order)?;)* }};
    }
    put!(order; 0xC0DE_u16, record.small);
    put!(Endian::Big; record.port, 0_u8);
    put!(order; record.wide[0], record.wide[1], record.huge, record.level, record.mode as i16);
    put!((); record.name.as_c_str());
    put!(order; record.len);
    for &sample in &record.samples {
        put!(order; sample);
    }
    for entry in &record.entries {
        put!(Endian::Little; entry.tag, entry.len);
        for &value in &entry.values {
            put!(Endian::Little; value);
        }
    }
    put!(order; record.time);
    bytes.truncate(*at);
    Ok(bytes)
}

#[test]
fn random_records_are_written_as_by_scroll_and_read_back() {
    let mut rng = rng();
    for _ in 0..CASES / 100 {
        let record = random(&mut rng);
        check(&record, BigEndian, &write_with_scroll(&record, Endian::Big).unwrap());
        check(&record, LittleEndian, &write_with_scroll(&record, Endian::Little).unwrap());
    }
}

fn read_with_scroll(bytes: &[u8], at: &mut usize, order: Endian) -> Result<Entry, scroll::Error> {
    let (tag, len) = (bytes.gread_with(at, order)?, bytes.gread_with::<u8>(at, order)?);
    let values = (0..len).map(|_| bytes.gread_with::<u32>(at, order)).collect::<Result<_, _>>()?;
    Ok(Entry { tag, len, values })
}

#[test]
fn random_bytes_are_read_and_refused_as_by_scroll() {
    let (mut rng, mut successes) = (rng(), 0);
    for _ in 0..CASES {
        let bytes = Vec::from_iter((0..rng.usize(..60)).map(|_| rng.u8(..) >> rng.u8(..8)));
        let (order, theirs) =
            [(BigEndian, Endian::Big), (LittleEndian, Endian::Little)][rng.usize(..2)];
        let (mut input, mut end) = (ByteBuffer::wrap(&bytes).with_order(order), 0);
        let expected = read_with_scroll(&bytes, &mut end, theirs).ok();
        assert_eq!(input.get_record().ok(), expected, "{bytes:?}");
        assert_eq!(input.position(), if expected.is_some() { end } else { 0 });
        successes += usize::from(expected.is_some());
    }
    assert!((CASES / 4..CASES * 3 / 4).contains(&successes), "{successes}");
}
