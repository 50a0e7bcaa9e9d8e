//! UTF-16 to UTF-8 beside simdutf, which is told the encoding. Both sides validate.

use std::hint::black_box;

use criterion::{Criterion, SamplingMode, Throughput};

use crate::{BUFFER_LEN, Generator, MIB, OPTIONS, Sink, encoded, inputs, ours};

/// The units that are converted in one call. Each gives up to three bytes, which fit the buffer.
const PIECE: usize = 32 * 1024;

const TEXTS: [(&str, Generator); 3] =
    [("ascii", inputs::ascii), ("russian", inputs::russian), ("japanese", inputs::cjk)];

/// No text here has a surrogate, so a piece may end anywhere.
#[allow(unsafe_code)]
fn convert<'a>(units: &[u16], buffer: &'a mut [u8]) -> &'a [u8] {
    assert!(buffer.len() >= 3 * units.len() + 64);
    let (from, to) = (units.as_ptr(), buffer.as_mut_ptr());
    // SAFETY: the pointers come from slices, and the buffer has room for the longest result.
    let len = unsafe { simdutf::convert_utf16le_to_utf8(from, units.len(), to) };
    &buffer[..len]
}

pub fn utf16_beside_simdutf(criterion: &mut Criterion) {
    for (name, generate) in TEXTS {
        let encode = |line: &str| line.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let (text, bytes) = encoded(&generate(2 * MIB), 4 * MIB, encode);
        let units: Vec<u16> = text.encode_utf16().map(u16::to_le).collect();
        let mut group = criterion.benchmark_group(format!("simdutf_{name}"));
        group
            .throughput(Throughput::Bytes(bytes.len() as u64))
            .sampling_mode(SamplingMode::Flat)
            .sample_size(10);
        let mut measure = |id: &str, run: &mut dyn FnMut(Sink<'_>)| {
            let mut output = Vec::new();
            run(&mut |piece| output.extend_from_slice(piece));
            assert!(output == text.as_bytes(), "{name}/{id}");
            group.bench_function(id, |b| b.iter(|| run(&mut |piece| _ = black_box(piece))));
        };
        let (mut buffer, mut copy) = (vec![0; BUFFER_LEN], vec![0; PIECE]);

        measure("reader", &mut |sink| ours(black_box(&bytes), &mut buffer, sink));
        // A reader must first fetch its input.
        measure("copy_and_simdutf", &mut |sink| {
            for piece in black_box(&units).chunks(PIECE) {
                copy[..piece.len()].copy_from_slice(piece);
                sink(convert(&copy[..piece.len()], &mut buffer));
            }
        });
        measure("simdutf", &mut |sink| {
            black_box(&units).chunks(PIECE).for_each(|piece| sink(convert(piece, &mut buffer)));
        });
        measure("slice_decoder", &mut |sink| {
            let mut decoder = OPTIONS.slice_decoder();
            for piece in black_box(&bytes).chunks(2 * PIECE).chain([&[][..]]) {
                buffer.clear();
                decoder.decode(piece, piece.is_empty(), &mut buffer).unwrap();
                sink(&buffer);
            }
        });
    }
}
