//! Big-endian records of mixed widths, one field at a time.
//!
//! Each contender is a function that is never inlined and gets its cursor by reference. The
//! buffer's byte order is therefore a run-time value, where the peers' is fixed at compile time.

use std::hint::black_box;
use std::io::{self, Cursor};

use byteorder::{BE, ReadBytesExt, WriteBytesExt};
use bytepath_benches::heap;
use bytes::{Buf, BufMut};
use criterion::{Criterion, Throughput};
use nio_buffer::{ByteBuffer, Error, Storage, StorageMut};

use crate::{INPUT_BYTES, random_bytes};

const RECORD_BYTES: usize = 19;
const RECORDS: usize = INPUT_BYTES / RECORD_BYTES;
const BYTES: usize = RECORDS * RECORD_BYTES;

#[derive(Clone, Copy)]
struct Record {
    kind: u8,
    port: u16,
    id: u32,
    time: u64,
    level: f32,
}

impl Record {
    fn checksum(self, sum: u64) -> u64 {
        let small = u64::from(self.kind) + u64::from(self.port) + u64::from(self.id);
        sum.wrapping_add(small + u64::from(self.level.to_bits())) ^ self.time
    }
}

fn get_record(input: &mut ByteBuffer<impl Storage>) -> Result<Record, Error> {
    let (kind, port, id) = (input.get()?, input.get()?, input.get()?);
    Ok(Record { kind, port, id, time: input.get()?, level: input.get()? })
}

#[inline(never)]
fn read_nio(input: &mut ByteBuffer<impl Storage>) -> Result<u64, Error> {
    let mut sum = 0;
    while input.has_remaining() {
        let (kind, port, id) = (input.get()?, input.get()?, input.get()?);
        sum = Record { kind, port, id, time: input.get()?, level: input.get()? }.checksum(sum);
    }
    Ok(sum)
}

#[inline(never)]
fn read_bytes(input: &mut &[u8]) -> u64 {
    let mut sum = 0;
    while input.has_remaining() {
        let (kind, port, id) = (input.get_u8(), input.get_u16(), input.get_u32());
        sum =
            Record { kind, port, id, time: input.get_u64(), level: input.get_f32() }.checksum(sum);
    }
    sum
}

#[inline(never)]
fn read_byteorder(input: &mut Cursor<&[u8]>) -> io::Result<u64> {
    let mut sum = 0;
    while input.position() < input.get_ref().len() as u64 {
        let (kind, port, id) = (input.read_u8()?, input.read_u16::<BE>()?, input.read_u32::<BE>()?);
        let (time, level) = (input.read_u64::<BE>()?, input.read_f32::<BE>()?);
        sum = Record { kind, port, id, time, level }.checksum(sum);
    }
    Ok(sum)
}

#[inline(never)]
fn read_slice(input: &mut &[u8]) -> Option<u64> {
    fn take<const N: usize>(input: &mut &[u8]) -> Option<[u8; N]> {
        let (field, rest) = input.split_first_chunk()?;
        *input = rest;
        Some(*field)
    }

    let mut sum = 0;
    while !input.is_empty() {
        let record = Record {
            kind: u8::from_be_bytes(take(input)?),
            port: u16::from_be_bytes(take(input)?),
            id: u32::from_be_bytes(take(input)?),
            time: u64::from_be_bytes(take(input)?),
            level: f32::from_be_bytes(take(input)?),
        };
        sum = record.checksum(sum);
    }
    Some(sum)
}

pub fn read(criterion: &mut Criterion) {
    let data = random_bytes(BYTES);
    let mut borrowed = ByteBuffer::wrap(&data);
    let mut shared = ByteBuffer::wrap(data.clone()).into_shared();
    let expected = read_slice(&mut &data[..]).unwrap();

    let usage = heap::measure(|| assert_eq!(read_nio(&mut borrowed), Ok(expected)));
    println!("read_records: {} allocations", usage.allocations);
    assert_eq!(usage.allocations, 0);

    let mut group = criterion.benchmark_group("read_records");
    group.throughput(Throughput::Bytes(BYTES as u64));
    let mut contend = |name: &str, read: &mut dyn FnMut() -> u64| {
        assert_eq!(read(), expected, "{name}");
        group.bench_function(name, |bencher| bencher.iter(&mut *read));
    };
    contend("nio_buffer", &mut || read_nio(black_box(borrowed.rewind())).unwrap());
    contend("slice", &mut || read_slice(black_box(&mut &data[..])).unwrap());
    contend("shared", &mut || read_nio(black_box(shared.rewind())).unwrap());
    contend("bytes", &mut || read_bytes(black_box(&mut &data[..])));
    contend("byteorder", &mut || read_byteorder(black_box(&mut Cursor::new(&data[..]))).unwrap());
}

#[inline(never)]
fn write_nio(records: &[Record], output: &mut ByteBuffer<impl StorageMut>) -> Result<(), Error> {
    for record in records {
        output.put(record.kind)?.put(record.port)?.put(record.id)?;
        output.put(record.time)?.put(record.level)?;
    }
    Ok(())
}

#[inline(never)]
fn write_bytes(records: &[Record], output: &mut impl BufMut) {
    for record in records {
        output.put_u8(record.kind);
        output.put_u16(record.port);
        output.put_u32(record.id);
        output.put_u64(record.time);
        output.put_f32(record.level);
    }
}

#[inline(never)]
fn write_byteorder(records: &[Record], output: &mut Cursor<&mut [u8]>) -> io::Result<()> {
    for record in records {
        output.write_u8(record.kind)?;
        output.write_u16::<BE>(record.port)?;
        output.write_u32::<BE>(record.id)?;
        output.write_u64::<BE>(record.time)?;
        output.write_f32::<BE>(record.level)?;
    }
    Ok(())
}

#[inline(never)]
fn write_slice(records: &[Record], output: &mut &mut [u8]) -> Option<()> {
    fn put<const N: usize>(output: &mut &mut [u8], bytes: [u8; N]) -> Option<()> {
        let (field, rest) = std::mem::take(output).split_first_chunk_mut()?;
        (*field, *output) = (bytes, rest);
        Some(())
    }

    for record in records {
        put(output, record.kind.to_be_bytes())?;
        put(output, record.port.to_be_bytes())?;
        put(output, record.id.to_be_bytes())?;
        put(output, record.time.to_be_bytes())?;
        put(output, record.level.to_be_bytes())?;
    }
    Some(())
}

/// Random records, and their bytes.
fn records() -> (Vec<Record>, Vec<u8>) {
    let bytes = random_bytes(BYTES);
    let mut source = ByteBuffer::wrap(&bytes);
    ((0..RECORDS).map(|_| get_record(&mut source).unwrap()).collect(), bytes)
}

/// Every round starts from an empty vector, so its growth is timed too.
pub fn append(criterion: &mut Criterion) {
    let (records, expected) = records();
    let mut group = criterion.benchmark_group("append_records");
    group.throughput(Throughput::Bytes(BYTES as u64));
    let mut contend = |name: &str, append: &dyn Fn() -> Vec<u8>| {
        assert_eq!(append(), expected, "{name}");
        group.bench_function(name, |bencher| bencher.iter(append));
    };
    contend("nio_buffer", &|| {
        let mut output = ByteBuffer::growing(Vec::new());
        write_nio(&records, black_box(&mut output)).unwrap();
        output.into_written()
    });
    contend("bytes", &|| {
        let mut output = Vec::new();
        write_bytes(&records, black_box(&mut output));
        output
    });
}

pub fn write(criterion: &mut Criterion) {
    let (records, expected) = records();

    let mut group = criterion.benchmark_group("write_records");
    group.throughput(Throughput::Bytes(BYTES as u64));

    let mut shared = ByteBuffer::allocate(BYTES).unwrap().into_shared();
    write_nio(&records, &mut shared).unwrap();
    assert_eq!(shared.flip().to_vec().unwrap(), expected);
    group.bench_function("shared", |bencher| {
        bencher.iter(|| write_nio(&records, black_box(shared.clear())).unwrap());
    });

    let mut output = vec![0; BYTES];
    let mut contend = |name: &str, write: &dyn Fn(&mut [u8])| {
        output.fill(0);
        write(&mut output);
        assert_eq!(output, expected, "{name}");
        group.bench_function(name, |bencher| bencher.iter(|| write(&mut output)));
    };
    contend("nio_buffer", &|out| {
        write_nio(&records, black_box(&mut ByteBuffer::wrap(out))).unwrap()
    });
    contend("slice", &|mut out| write_slice(&records, black_box(&mut out)).unwrap());
    contend("bytes", &|mut out| write_bytes(&records, black_box(&mut out)));
    contend("byteorder", &|out| {
        write_byteorder(&records, black_box(&mut Cursor::new(out))).unwrap()
    });
}
