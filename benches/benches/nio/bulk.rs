//! Runs of big-endian `u32`.

use std::hint::black_box;

use byteorder::{BigEndian, ByteOrder};
use bytes::Buf;
use criterion::{Criterion, Throughput};
use nio_buffer::{ByteBuffer, Element, Error};

use crate::{INPUT_BYTES, random_bytes};

fn input() -> (Vec<u8>, Vec<u32>) {
    let bytes = random_bytes(INPUT_BYTES);
    let values = bytes.as_chunks().0.iter().copied().map(u32::from_be_bytes).collect();
    (bytes, values)
}

/// Times conversions of `source` to `expected`, and memcpy between the very same two blocks.
fn convert<A: Element, B: Element>(
    criterion: &mut Criterion,
    name: &str,
    (source, expected): (&[A], &[B]),
    contenders: [(&str, Conversion<A, B>); 2],
) {
    // On some processors memcpy is many times slower when its target lies a few bytes after its
    // source in their pages, which is where an allocator puts two blocks of one size.
    let (mut sources, mut targets) = (Vec::new(), Vec::new());
    let (source, target) =
        (&*placed(source, 0, &mut sources), placed(expected, PAGE / 2, &mut targets));
    let mut group = criterion.benchmark_group(name);
    group.throughput(Throughput::Bytes(INPUT_BYTES as u64));
    group.bench_function("memcpy", |bencher| {
        bencher.iter(|| memcpy(black_box(source), black_box(target)));
    });
    for (name, conversion) in contenders {
        target.fill(B::default());
        conversion(source, target);
        assert!(target == expected, "{name} gives other values");
        group.bench_function(name, |bencher| {
            bencher.iter(|| conversion(black_box(source), black_box(target)));
        });
    }
}

const PAGE: usize = 4096;

/// A copy of `values` in `room` that starts `offset` bytes into a page.
fn placed<'r, T: Element>(values: &[T], offset: usize, room: &'r mut Vec<T>) -> &'r mut [T] {
    room.resize(values.len() + 2 * PAGE, T::default());
    let start = room.as_ptr().align_offset(PAGE) + offset / size_of::<T>();
    let copy = &mut room[start..][..values.len()];
    copy.copy_from_slice(values);
    copy
}

type Conversion<A, B> = fn(&[A], &mut [B]);

#[allow(unsafe_code)]
fn memcpy<A: Element, B: Element>(source: &[A], target: &mut [B]) {
    let len = size_of_val(source).min(size_of_val(target));
    // SAFETY: both slices hold `len` bytes, and any bytes make a valid element.
    unsafe {
        target.as_mut_ptr().cast::<u8>().copy_from_nonoverlapping(source.as_ptr().cast(), len)
    }
}

pub fn decode(criterion: &mut Criterion) {
    let (bytes, values) = input();
    let ours: Conversion<u8, u32> = |bytes, values| {
        ByteBuffer::wrap(bytes).get_values(values).unwrap();
    };
    let contenders = [("nio_buffer", ours), ("byteorder", BigEndian::read_u32_into)];
    convert(criterion, "bulk_decode", (&bytes, &values), contenders);
}

pub fn encode(criterion: &mut Criterion) {
    let (bytes, values) = input();
    let ours: Conversion<u32, u8> = |values, bytes| {
        ByteBuffer::wrap(bytes).put_values(values).unwrap();
    };
    let contenders = [("nio_buffer", ours), ("byteorder", BigEndian::write_u32_into)];
    convert(criterion, "bulk_encode", (&values, &bytes), contenders);
}

fn sum_by_get(bytes: &[u8]) -> Result<u32, Error> {
    let (mut buffer, mut sum) = (ByteBuffer::wrap(bytes), 0_u32);
    while buffer.remaining() >= 4 {
        sum = sum.wrapping_add(buffer.get()?);
    }
    Ok(sum)
}

fn sum_by_iter(bytes: &[u8]) -> Result<u32, Error> {
    Ok(ByteBuffer::wrap(bytes).into_view::<u32>()?.iter()?.fold(0, u32::wrapping_add))
}

fn sum_by_bytes(mut bytes: &[u8]) -> u32 {
    let mut sum = 0_u32;
    while bytes.len() >= 4 {
        sum = sum.wrapping_add(bytes.get_u32());
    }
    sum
}

pub fn sum(criterion: &mut Criterion) {
    let (bytes, values) = input();
    let expected = values.into_iter().fold(0, u32::wrapping_add);
    let mut group = criterion.benchmark_group("sum_u32");
    group.throughput(Throughput::Bytes(INPUT_BYTES as u64));
    let mut contend = |name: &str, sum: fn(&[u8]) -> u32| {
        assert_eq!(sum(&bytes), expected, "{name}");
        group.bench_function(name, |bencher| bencher.iter(|| sum(black_box(&bytes))));
    };
    contend("nio_buffer", |bytes| sum_by_get(bytes).unwrap());
    contend("nio_buffer_iter", |bytes| sum_by_iter(bytes).unwrap());
    contend("bytes", sum_by_bytes);
}
