//! Varints and odd widths, one value at a time.
//!
//! As with the records, each contender is never inlined and gets its cursor by reference. bytes
//! has no varints of its own, so its side is prost, which reads a `Buf` and writes a `BufMut`.

use std::hint::black_box;

use bytes::{Buf, BufMut};
use criterion::{Criterion, Throughput};
use integer_encoding::VarInt;
use nio_buffer::ByteBuffer;
use prost::encoding::{decode_varint, encode_varint};

/// So many that the processor cannot learn their lengths by heart.
const COUNT: usize = 100_000;

/// A named way to sum the values in some bytes.
type Reader = (&'static str, fn(&[u8]) -> u64);

/// A named way to write values into as many bytes as they need.
type Writer = (&'static str, fn(&[u64], &mut [u8]));

macro_rules! reader {
    ($name:literal, $cursor:ty = $new:expr, |$input:ident| $get:expr) => {{
        #[inline(never)]
        fn sum($input: &mut $cursor) -> u64 {
            let mut sum = 0_u64;
            while $input.has_remaining() {
                sum = sum.wrapping_add($get);
            }
            sum
        }
        ($name, |bytes| sum(black_box(&mut $new(bytes))))
    }};
    (ours: $($get:tt)*) => { reader!("nio_buffer", ByteBuffer<&[u8]> = ByteBuffer::wrap, $($get)*) };
    ($name:literal: $($get:tt)*) => { reader!($name, &[u8] = std::convert::identity, $($get)*) };
}

macro_rules! writer {
    ($name:literal, $cursor:ty = $new:expr, |$output:ident, $value:ident| $put:expr) => {{
        #[inline(never)]
        fn write(values: &[u64], $output: &mut $cursor) {
            for &$value in values {
                $put;
            }
        }
        ($name, |values, bytes| write(values, black_box(&mut $new(bytes))))
    }};
    (ours: $($put:tt)*) => {
        writer!("nio_buffer", ByteBuffer<&mut [u8]> = ByteBuffer::wrap, $($put)*)
    };
    ($name:literal: $($put:tt)*) => { writer!($name, &mut [u8] = std::convert::identity, $($put)*) };
}

/// Times reading `encoded` and writing `values`, having checked that each gives the other.
fn compare(
    criterion: &mut Criterion,
    name: &str,
    (values, encoded): (&[u64], &[u8]),
    readers: &[Reader],
    writers: &[Writer],
) {
    let throughput = Throughput::Bytes(encoded.len() as u64);
    let mut group = criterion.benchmark_group(format!("read_{name}"));
    group.throughput(throughput.clone());
    for (contender, read) in readers {
        assert_eq!(read(encoded), values.iter().copied().fold(0, u64::wrapping_add), "{contender}");
        group.bench_function(*contender, |bencher| bencher.iter(|| read(encoded)));
    }
    group.finish();

    let mut group = criterion.benchmark_group(format!("write_{name}"));
    group.throughput(throughput);
    let mut output = vec![0; encoded.len()];
    for (contender, write) in writers {
        output.fill(0);
        write(values, &mut output);
        assert!(output == encoded, "{contender} writes other bytes");
        group.bench_function(*contender, |bencher| bencher.iter(|| write(values, &mut output)));
    }
}

fn draw(mut value: impl FnMut(&mut fastrand::Rng) -> u64) -> Vec<u64> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..COUNT).map(|_| value(&mut rng)).collect()
}

pub fn varints(criterion: &mut Criterion) {
    let readers: [Reader; 3] = [
        reader!(ours: |input| input.get_varint().unwrap()),
        reader!("prost": |input| decode_varint(input).unwrap()),
        reader!("integer_encoding": |input| {
            let (value, len) = u64::decode_var(input).unwrap();
            input.advance(len);
            value
        }),
    ];
    let writers: [Writer; 3] = [
        writer!(ours: |output, value| output.put_varint(value).unwrap()),
        writer!("prost": |output, value| encode_varint(value, output)),
        writer!("integer_encoding": |output, value| {
            let len = value.encode_var(output);
            *output = &mut std::mem::take(output)[len..];
        }),
    ];
    let inputs = [
        // Tags and lengths: mostly one byte, and otherwise two.
        (
            "small_varints",
            draw(|rng| if rng.u8(..4) == 0 { rng.u64(128..1 << 14) } else { rng.u64(..128) }),
        ),
        ("mixed_varints", draw(|rng| rng.u64(..) >> rng.u32(..64))),
        // Seconds since 1970 always take five bytes, which suits a branch for each byte.
        ("equal_varints", draw(|rng| rng.u64(1 << 30..1 << 31))),
    ];
    for (name, values) in inputs {
        let encoded: Vec<u8> = values.iter().flat_map(|value| value.encode_var_vec()).collect();
        compare(criterion, name, (&values, &encoded), &readers, &writers);
    }
}

macro_rules! width {
    ($criterion:ident, $name:literal, $bytes:literal as $width:expr) => {{
        let values = draw(|rng| rng.u64(..1 << (8 * $bytes)));
        let low_bytes = |value: &u64| value.to_be_bytes().into_iter().skip(8 - $bytes);
        let encoded: Vec<u8> = values.iter().flat_map(low_bytes).collect();
        let readers: [Reader; 2] = [
            reader!(ours: |input| input.get_sized($width).unwrap()),
            reader!("bytes": |input| input.get_uint($width)),
        ];
        let writers: [Writer; 2] = [
            writer!(ours: |output, value| output.put_sized(value, $width).unwrap()),
            writer!("bytes": |output, value| output.put_uint(value, $width)),
        ];
        compare($criterion, $name, (&values, &encoded), &readers, &writers);
    }};
}

pub fn odd_widths(criterion: &mut Criterion) {
    width!(criterion, "u24", 3 as 3);
    width!(criterion, "u48", 6 as 6);
    width!(criterion, "run_time_width", 5 as black_box(5));

    let values = draw(|rng| rng.u64(..));
    let encoded: Vec<u8> = values.iter().flat_map(|&value| doubled(value).to_be_bytes()).collect();
    let readers: [Reader; 2] = [
        reader!(ours: |input| both_halves(input.get().unwrap())),
        reader!("bytes": |input| both_halves(input.get_u128())),
    ];
    let writers: [Writer; 2] = [
        writer!(ours: |output, value| output.put(doubled(value)).unwrap()),
        writer!("bytes": |output, value| output.put_u128(doubled(value))),
    ];
    compare(criterion, "u128", (&values, &encoded), &readers, &writers);
}

fn doubled(value: u64) -> u128 {
    u128::from(value) << 64 | u128::from(value)
}

/// Undoes [`doubled`], and needs every byte for it.
fn both_halves(value: u128) -> u64 {
    (value >> 64) as u64 & value as u64
}
