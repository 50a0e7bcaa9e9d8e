//! nio-buffer beside bytes, byteorder, binrw, bitstream-io, prost, integer-encoding, hand-written
//! slice code and memcpy.

mod bits;
mod bulk;
mod derived;
mod integers;
mod records;

use bytepath_benches::heap::Counting;

#[global_allocator]
static HEAP: Counting = Counting;

const INPUT_BYTES: usize = 32 * 1024;

fn random_bytes(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

bytepath_benches::suite!(
    records::read,
    records::write,
    records::append,
    derived::records,
    bits::fields,
    integers::varints,
    integers::odd_widths,
    bulk::decode,
    bulk::encode,
    bulk::sum
);
