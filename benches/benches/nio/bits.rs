//! Bit fields beside bitstream-io, which is given constant widths wherever they are constant.

use std::hint::black_box;

use bitstream_io::{BigEndian, BitRead, BitWrite, Endianness, LittleEndian};
use criterion::{Criterion, Throughput};
use nio_buffer::{BitOrder, ByteBuffer, LsbFirst, MsbFirst};

use crate::{INPUT_BYTES, random_bytes};

/// The fields of a packet header, which fill four bytes.
#[derive(Clone, Copy, Default, PartialEq, Debug)]
struct Header {
    version: u8,
    is_last: bool,
    channel: u16,
    len: u16,
}

type Read<'a, V> = &'a dyn Fn(&[u8], &mut [V]);
type Write<'a, V> = &'a dyn Fn(&[V], &mut [u8]);

/// Times both crates at reading `bytes` into `values`, and at writing them back.
fn compare<V: Clone + Default + PartialEq + std::fmt::Debug>(
    criterion: &mut Criterion,
    kind: &str,
    (bytes, count): (&[u8], usize),
    readers: [Read<'_, V>; 2],
    writers: [Write<'_, V>; 2],
) {
    const NAMES: [&str; 2] = ["nio_buffer", "bitstream_io"];
    let mut expected = vec![V::default(); count];
    readers[1](bytes, &mut expected);

    let mut group = criterion.benchmark_group(format!("read_bits_{kind}"));
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    let mut values = expected.clone();
    for (name, read) in NAMES.into_iter().zip(readers) {
        values.fill(V::default());
        read(bytes, &mut values);
        assert_eq!(values, expected, "{name}");
        group.bench_function(name, |bencher| bencher.iter(|| read(black_box(bytes), &mut values)));
    }
    group.finish();

    let mut group = criterion.benchmark_group(format!("write_bits_{kind}"));
    group.throughput(Throughput::Bytes(bytes.len() as u64));
    let mut output = bytes.to_vec();
    for (name, write) in NAMES.into_iter().zip(writers) {
        output.fill(0);
        write(&values, &mut output);
        assert_eq!(output, bytes, "{name}");
        group.bench_function(name, |bencher| {
            bencher.iter(|| write(black_box(&values), &mut output))
        });
    }
}

/// Fields of 1 to 24 bits, whose widths are known only at run time.
fn codes<E: Endianness>(criterion: &mut Criterion, kind: &str, order: impl BitOrder) {
    let (mut rng, mut widths, mut left) =
        (fastrand::Rng::with_seed(1), vec![], 8 * INPUT_BYTES as u32);
    while left > 0 {
        let width = rng.u32(1..=24).min(left);
        widths.push(width);
        left -= width;
    }
    compare::<u32>(
        criterion,
        kind,
        (&random_bytes(INPUT_BYTES), widths.len()),
        [
            &|bytes, values| {
                let read = ByteBuffer::wrap(bytes).get_bits(order, |bits| {
                    for (value, &width) in values.iter_mut().zip(&widths) {
                        *value = bits.get(width)?;
                    }
                    Ok(())
                });
                read.unwrap();
            },
            &|bytes, values| {
                let mut bits = bitstream_io::BitReader::<_, E>::new(bytes);
                for (value, &width) in values.iter_mut().zip(&widths) {
                    *value = bits.read_var(width).unwrap();
                }
            },
        ],
        [
            &|values, bytes| {
                let mut output = ByteBuffer::wrap(bytes);
                let written = output.put_bits(order, |bits| {
                    for (&value, &width) in values.iter().zip(&widths) {
                        bits.put(value, width)?;
                    }
                    Ok(())
                });
                written.unwrap();
            },
            &|values, bytes| {
                let mut bits = bitstream_io::BitWriter::<_, E>::new(bytes);
                for (&value, &width) in values.iter().zip(&widths) {
                    bits.write_var(width, value).unwrap();
                }
            },
        ],
    );
}

/// Each header is a call of its own, as it is between the payloads of a stream.
fn headers(criterion: &mut Criterion) {
    compare::<Header>(
        criterion,
        "headers",
        (&random_bytes(INPUT_BYTES), INPUT_BYTES / 4),
        [
            &|bytes, headers| {
                let mut input = ByteBuffer::wrap(bytes);
                for header in headers {
                    let read = input.get_bits(MsbFirst, |bits| {
                        let (version, is_last) = (bits.get(4)?, bits.get_bit()?);
                        Ok(Header { version, is_last, channel: bits.get(13)?, len: bits.get(14)? })
                    });
                    *header = read.unwrap();
                }
            },
            &|bytes, headers| {
                let mut bits = bitstream_io::BitReader::endian(bytes, BigEndian);
                for header in headers {
                    *header = Header {
                        version: bits.read::<4, _>().unwrap(),
                        is_last: bits.read_bit().unwrap(),
                        channel: bits.read::<13, _>().unwrap(),
                        len: bits.read::<14, _>().unwrap(),
                    };
                }
            },
        ],
        [
            &|headers, bytes| {
                let mut output = ByteBuffer::wrap(bytes);
                for header in headers {
                    let written = output.put_bits(MsbFirst, |bits| {
                        bits.put(header.version, 4)?.put_bit(header.is_last)?;
                        bits.put(header.channel, 13)?.put(header.len, 14).map(drop)
                    });
                    written.unwrap();
                }
            },
            &|headers, bytes| {
                let mut bits = bitstream_io::BitWriter::endian(bytes, BigEndian);
                for header in headers {
                    bits.write::<4, _>(header.version).unwrap();
                    bits.write_bit(header.is_last).unwrap();
                    bits.write::<13, _>(header.channel).unwrap();
                    bits.write::<14, _>(header.len).unwrap();
                }
            },
        ],
    );
}

fn flags(criterion: &mut Criterion) {
    compare::<bool>(
        criterion,
        "single",
        (&random_bytes(INPUT_BYTES / 8), INPUT_BYTES),
        [
            &|bytes, flags| {
                let read = ByteBuffer::wrap(bytes).get_bits(MsbFirst, |bits| {
                    for flag in flags {
                        *flag = bits.get_bit()?;
                    }
                    Ok(())
                });
                read.unwrap();
            },
            &|bytes, flags| {
                let mut bits = bitstream_io::BitReader::endian(bytes, BigEndian);
                for flag in flags {
                    *flag = bits.read_bit().unwrap();
                }
            },
        ],
        [
            &|flags, bytes| {
                let mut output = ByteBuffer::wrap(bytes);
                let written = output.put_bits(MsbFirst, |bits| {
                    for &flag in flags {
                        bits.put_bit(flag)?;
                    }
                    Ok(())
                });
                written.unwrap();
            },
            &|flags, bytes| {
                let mut bits = bitstream_io::BitWriter::endian(bytes, BigEndian);
                for &flag in flags {
                    bits.write_bit(flag).unwrap();
                }
            },
        ],
    );
}

pub fn fields(criterion: &mut Criterion) {
    codes::<BigEndian>(criterion, "msb", MsbFirst);
    codes::<LittleEndian>(criterion, "lsb", LsbFirst);
    headers(criterion);
    flags(criterion);
}
