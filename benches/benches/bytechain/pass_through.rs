//! What a pipeline costs when it changes nothing. All sides use `io::copy` with equal buffers.

use std::io::{self, BufReader, Read, Write};

use criterion::Criterion;

use crate::support::{MIB, TEXT, compare, three_stages, through_reader, through_writer};

pub fn bench(criterion: &mut Criterion) {
    default_buffers(criterion);
    large_buffers(criterion);
}

/// `io::copy` has a buffer of 8 KiB.
fn default_buffers(criterion: &mut Criterion) {
    // With the input in the cache, a copy is so fast that any cost for each chunk shows.
    for (name, len) in [("pass_through", 64 * MIB), ("pass_through_cached", MIB / 2)] {
        compare(
            criterion,
            name,
            &TEXT[..len],
            &[
                ("io_copy", &|mut source, sink| _ = io::copy(&mut source, sink).unwrap()),
                ("reader", &|source, sink| through_reader(three_stages(), source, sink)),
                ("writer", &|source, sink| through_writer(three_stages(), source, sink)),
            ],
        );
    }
}

/// `io::copy` uses the buffer of a `BufReader` in place of its own.
fn large_buffers(criterion: &mut Criterion) {
    fn copy(source: impl Read, mut sink: impl Write) {
        io::copy(&mut BufReader::with_capacity(64 << 10, source), &mut sink).unwrap();
    }

    compare(
        criterion,
        "pass_through_64k",
        &TEXT[..8 * MIB],
        &[
            ("io_copy", &|source, sink| copy(source, sink)),
            ("reader", &|source, sink| copy(three_stages().reader(source), sink)),
            ("writer", &|source, sink| copy(source, three_stages().writer(sink))),
        ],
    );
}
