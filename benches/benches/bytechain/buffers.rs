use std::collections::VecDeque;
use std::hint::black_box;
use std::io::{self, BufReader, Read, Write};

use bytechain::{BufferStream, ByteOrder, ByteRead, Chain, LookaheadReader, Pool};
use bytes::{Buf, Bytes};
use criterion::Criterion;

use crate::support::{MIB, Source, TEXT, compare, group};

pub fn lookahead(criterion: &mut Criterion) {
    compare(
        criterion,
        "peek_then_copy",
        &TEXT,
        &[
            ("buf_reader", &|source, sink| {
                let mut reader = BufReader::new(source);
                black_box(io::BufRead::fill_buf(&mut reader).unwrap());
                io::copy(&mut reader, sink).unwrap();
            }),
            ("lookahead_reader", &|source, sink| {
                let mut reader = LookaheadReader::new(source);
                black_box(reader.peek(4).unwrap());
                io::copy(&mut reader, sink).unwrap();
            }),
        ],
    );
}

pub fn queue(criterion: &mut Criterion) {
    compare(
        criterion,
        "queue",
        &TEXT[..4 * MIB],
        &[
            ("vec_deque", &|source, sink| relay(VecDeque::new(), source, sink)),
            ("buffer_stream", &|source, sink| relay(BufferStream::new(), source, sink)),
            ("default_pool", &|source, sink| {
                relay(BufferStream::with_factory(Pool::default()), source, sink)
            }),
        ],
    );
}

/// Writes 32 KiB in packets of 1,500 bytes, reads them back, and so on.
fn relay(mut queue: impl Read + Write, source: Source<'_>, sink: &mut dyn Write) {
    let mut buffer = [0; 32 << 10];
    for burst in source.0.chunks(buffer.len()) {
        burst.chunks(1500).for_each(|packet| queue.write_all(packet).unwrap());
        queue.read_exact(&mut buffer[..burst.len()]).unwrap();
        sink.write_all(&buffer[..burst.len()]).unwrap();
    }
}

pub fn typed_reads(criterion: &mut Criterion) {
    let all = Bytes::copy_from_slice(&TEXT[..32 << 10]);
    // One value straddles the boundary.
    let halves = [all.slice(..16_001), all.slice(16_001..)];
    let ours = || {
        let mut chain = Chain::from_iter(black_box(halves.clone()));
        let mut sum = 0u32;
        while let Ok(value) = chain.read_value(ByteOrder::BigEndian) {
            sum = sum.wrapping_add(value);
        }
        sum
    };
    let peer = || {
        let [first, second] = black_box(halves.clone());
        let mut chain = first.chain(second);
        let mut sum = 0u32;
        while let Ok(value) = chain.try_get_u32() {
            sum = sum.wrapping_add(value);
        }
        sum
    };
    assert_eq!(ours(), peer());
    let mut group = group(criterion, "typed_reads", all.len());
    group.bench_function("bytes_chain", |bencher| bencher.iter(peer));
    group.bench_function("chain", |bencher| bencher.iter(ours));
}
