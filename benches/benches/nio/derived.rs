//! Derived records beside binrw and the slice code that one would write by hand.
//!
//! The slice code checks its bounds as seldom as it can, and has its byte order at compile time.
//! Each contender is a function that is never inlined and gets its cursor by reference.

use std::fmt::Debug;
use std::hint::black_box;
use std::io::Cursor;

use binrw::{BinRead, BinResult, BinWrite, Endian};
use criterion::{Criterion, Throughput};
use nio_buffer::{ByteBuffer, Error, Record};

use crate::INPUT_BYTES;

trait Subject:
    Record + for<'a> BinRead<Args<'a> = ()> + for<'a> BinWrite<Args<'a> = ()> + PartialEq + Debug
{
    fn random(rng: &mut fastrand::Rng) -> Self;
    fn read_by_hand(input: &mut &[u8]) -> Option<Self>;
    fn write_by_hand(&self, output: &mut &mut [u8]) -> Option<()>;
}

#[derive(Record, BinRead, BinWrite, PartialEq, Debug)]
struct Sample {
    kind: u8,
    port: u16,
    id: u32,
    time: u64,
    level: f32,
}

impl Subject for Sample {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let (kind, port, id) = (rng.u8(..), rng.u16(..), rng.u32(..));
        Self { kind, port, id, time: rng.u64(..), level: rng.f32() }
    }

    #[inline]
    fn read_by_hand(input: &mut &[u8]) -> Option<Self> {
        let bytes;
        (bytes, *input) = input.split_first_chunk::<19>()?;
        Some(Self {
            kind: bytes[0],
            port: u16::from_be_bytes(*bytes[1..].first_chunk()?),
            id: u32::from_be_bytes(*bytes[3..].first_chunk()?),
            time: u64::from_be_bytes(*bytes[7..].first_chunk()?),
            level: f32::from_be_bytes(*bytes[15..].first_chunk()?),
        })
    }

    #[inline]
    fn write_by_hand(&self, output: &mut &mut [u8]) -> Option<()> {
        let bytes = output.split_off_mut(..19)?;
        bytes[0] = self.kind;
        bytes[1..3].copy_from_slice(&self.port.to_be_bytes());
        bytes[3..7].copy_from_slice(&self.id.to_be_bytes());
        bytes[7..15].copy_from_slice(&self.time.to_be_bytes());
        bytes[15..].copy_from_slice(&self.level.to_be_bytes());
        Some(())
    }
}

#[derive(Record, BinRead, BinWrite, PartialEq, Debug)]
struct Entry {
    tag: u16,
    len: u8,
    #[record(count = len)]
    #[br(count = len)]
    values: Vec<u32>,
}

impl Subject for Entry {
    fn random(rng: &mut fastrand::Rng) -> Self {
        let len = rng.u8(..16);
        Self { tag: rng.u16(..), len, values: (0..len).map(|_| rng.u32(..)).collect() }
    }

    #[inline]
    fn read_by_hand(input: &mut &[u8]) -> Option<Self> {
        let (&[high, low, len], rest) = input.split_first_chunk()?;
        let body;
        (body, *input) = rest.split_at_checked(4 * usize::from(len))?;
        let values = body.as_chunks().0.iter().map(|value| u32::from_be_bytes(*value)).collect();
        Some(Self { tag: u16::from_be_bytes([high, low]), len, values })
    }

    #[inline]
    fn write_by_hand(&self, output: &mut &mut [u8]) -> Option<()> {
        if usize::from(self.len) != self.values.len() {
            return None;
        }
        let (head, body) = output.split_off_mut(..3 + 4 * self.values.len())?.split_at_mut(3);
        head[..2].copy_from_slice(&self.tag.to_be_bytes());
        head[2] = self.len;
        for (target, value) in body.as_chunks_mut().0.iter_mut().zip(&self.values) {
            *target = value.to_be_bytes();
        }
        Some(())
    }
}

#[inline(never)]
fn read_nio<T: Subject>(input: &mut ByteBuffer<&[u8]>, records: &mut [T]) -> Result<(), Error> {
    for record in records {
        *record = input.get_record()?;
    }
    Ok(())
}

#[inline(never)]
fn read_slice<T: Subject>(input: &mut &[u8], records: &mut [T]) -> Option<()> {
    for record in records {
        *record = T::read_by_hand(input)?;
    }
    Some(())
}

#[inline(never)]
fn read_binrw<T: Subject>(input: &mut Cursor<&[u8]>, records: &mut [T]) -> BinResult<()> {
    for record in records {
        *record = T::read_options(input, Endian::Big, ())?;
    }
    Ok(())
}

#[inline(never)]
fn write_nio<T: Subject>(records: &[T], output: &mut ByteBuffer<&mut [u8]>) -> Result<(), Error> {
    for record in records {
        output.put_record(record)?;
    }
    Ok(())
}

#[inline(never)]
fn write_slice<T: Subject>(records: &[T], output: &mut &mut [u8]) -> Option<()> {
    for record in records {
        record.write_by_hand(output)?;
    }
    Some(())
}

#[inline(never)]
fn write_binrw<T: Subject>(records: &[T], output: &mut Cursor<&mut [u8]>) -> BinResult<()> {
    for record in records {
        record.write_options(output, Endian::Big, ())?;
    }
    Ok(())
}

fn compare<T: Subject>(criterion: &mut Criterion, kind: &str) {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut records, mut encoded) = (Vec::new(), Cursor::new(Vec::new()));
    while encoded.get_ref().len() < INPUT_BYTES {
        let record = T::random(&mut rng);
        record.write_options(&mut encoded, Endian::Big, ()).unwrap();
        records.push(record);
    }
    let bytes = &encoded.into_inner()[..];

    let mut group = criterion.benchmark_group(format!("read_{kind}"));
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    let mut decoded = Vec::from_iter(records.iter().map(|_| T::random(&mut rng)));
    let mut contend = |name: &str, read: &dyn Fn(&mut [T])| {
        decoded.reverse();
        read(&mut decoded);
        assert_eq!(decoded, records, "{name}");
        group.bench_function(name, |bencher| bencher.iter(|| read(black_box(&mut decoded))));
    };
    contend("nio_buffer", &|out| read_nio(black_box(&mut ByteBuffer::wrap(bytes)), out).unwrap());
    contend("slice", &|out| read_slice(black_box(&mut &bytes[..]), out).unwrap());
    contend("binrw", &|out| read_binrw(black_box(&mut Cursor::new(bytes)), out).unwrap());
    group.finish();

    let mut group = criterion.benchmark_group(format!("write_{kind}"));
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    let mut output = vec![0; bytes.len()];
    let mut contend = |name: &str, write: &dyn Fn(&mut [u8])| {
        output.fill(0);
        write(&mut output);
        assert_eq!(output, bytes, "{name}");
        group.bench_function(name, |bencher| bencher.iter(|| write(&mut output)));
    };
    contend("nio_buffer", &|out| {
        write_nio(&records, black_box(&mut ByteBuffer::wrap(out))).unwrap()
    });
    contend("slice", &|mut out| write_slice(&records, black_box(&mut out)).unwrap());
    contend("binrw", &|out| write_binrw(&records, black_box(&mut Cursor::new(out))).unwrap());
}

pub fn records(criterion: &mut Criterion) {
    compare::<Sample>(criterion, "derived_fixed");
    compare::<Entry>(criterion, "derived_counted");
}
