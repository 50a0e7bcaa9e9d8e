use std::hint::black_box;
use std::io::{self, Read, Write};
use std::sync::LazyLock;

use bytechain::{Pipeline, from_fn};
use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode, Throughput};

pub const MIB: usize = 1 << 20;

pub const RARE: [(&str, &str); 5] = [
    ("password", "********"),
    ("api_key", "[key]"),
    ("Bearer ", "[token] "),
    ("192.168.", "x.x."),
    ("confidential", ""),
];

/// 64 MiB of English-like lines. The patterns of [`RARE`] take turns about every 64 KiB.
pub static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let words: Vec<_> = "the of and a to in is was for on with as request server user page passed \
        worker started stopped within seconds, after connection 200 404 GET /index.html warning.\n"
        .split(' ')
        .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut text = Vec::with_capacity(65 * MIB);
    while text.len() < 64 * MIB {
        let is_rare = rng.u32(..12_000) == 0;
        let word =
            if is_rare { RARE[rng.usize(..RARE.len())].0 } else { words[rng.usize(..words.len())] };
        text.extend_from_slice(word.as_bytes());
        text.push(b' ');
    }
    text.truncate(64 * MIB);
    text
});

/// Hides a slice from `io::copy`, which would otherwise write it without reading.
pub struct Source<'a>(pub &'a [u8]);

impl Read for Source<'_> {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        self.0.read(destination)
    }
}

/// Costs nothing, so that it hides none of a pipeline's cost.
pub struct Sink;

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(black_box(bytes).len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Three stages that are called for every chunk and forward it.
pub fn three_stages() -> Pipeline {
    let pass = from_fn(|buffer, _, _| {
        black_box(buffer.as_slice());
        buffer.skip_all();
        Ok(())
    });
    Pipeline::new().stage(pass.clone()).stage(pass.clone()).stage(pass)
}

pub fn through_reader(pipeline: Pipeline, source: impl Read, sink: &mut dyn Write) {
    io::copy(&mut pipeline.reader(source), sink).unwrap();
}

pub fn through_writer(pipeline: Pipeline, mut source: impl Read, sink: &mut dyn Write) {
    let mut writer = pipeline.writer(sink);
    io::copy(&mut source, &mut writer).unwrap();
    writer.finish().unwrap();
}

pub fn group<'a>(
    criterion: &'a mut Criterion,
    name: &str,
    len: usize,
) -> BenchmarkGroup<'a, WallTime> {
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::Bytes(len as u64))
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10);
    group
}

/// A named way to copy a source to a sink.
pub type Copier<'a> = (&'a str, &'a dyn Fn(Source<'_>, &mut dyn Write));

/// Times each copier on `input`, having checked that it writes what the first one does.
pub fn compare(criterion: &mut Criterion, name: &str, input: &[u8], copiers: &[Copier<'_>]) {
    let output_of = |(_, copy): &Copier<'_>| {
        let mut output = Vec::with_capacity(input.len());
        copy(Source(input), &mut output);
        output
    };
    let expected = LazyLock::new(|| output_of(&copiers[0]));
    let mut group = group(criterion, name, input.len());
    for copier @ (function, copy) in copiers {
        let check = LazyLock::new(|| assert!(output_of(copier) == *expected, "{name}/{function}"));
        group.bench_function(*function, |bencher| {
            LazyLock::force(&check);
            bencher.iter(|| copy(Source(black_box(input)), &mut Sink));
        });
    }
}
