//! What a pipeline costs when it changes nothing. All sides use `io::copy` and its 8 KiB buffer.

use std::io;

use criterion::Criterion;

use crate::support::{MIB, TEXT, compare, three_stages, through_reader, through_writer};

pub fn bench(criterion: &mut Criterion) {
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
