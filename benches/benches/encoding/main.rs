//! encoding-detect beside simdutf8, simdutf, encoding_rs_io, encoding_rs and chardetng.

mod beside_simdutf;
mod inputs;

use std::hint::black_box;
use std::io::Read;
use std::sync::LazyLock;

use beside_simdutf::utf16_beside_simdutf;
use bytepath_benches::heap;
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use criterion::{Criterion, SamplingMode, Throughput};
use encoding_detect::{Fallback, Options};
use encoding_rs::{CoderResult, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};

#[global_allocator]
static ALLOCATOR: heap::Counting = heap::Counting;

const MIB: usize = 1 << 20;
const BUFFER_LEN: usize = 128 * 1024;
/// What the `datapath` command reads with.
const OPTIONS: Options = Options::new().fallback(Fallback::Guess).strict(true);

type Generator = fn(usize) -> String;
type Sink<'a> = &'a mut dyn FnMut(&[u8]);
/// Decodes an input through a buffer, giving each piece of text to a sink.
type Decode<'a> = &'a dyn Fn(&[u8], &mut [u8], Sink<'_>);

const TEXTS: [(&str, Generator); 3] =
    [("ascii", inputs::ascii), ("cjk", inputs::cjk), ("json", inputs::json)];

fn drain(mut reader: impl Read, buffer: &mut [u8], sink: Sink<'_>) {
    while let len @ 1.. = reader.read(buffer).unwrap() {
        sink(&buffer[..len]);
    }
}

fn ours(input: &[u8], buffer: &mut [u8], sink: Sink<'_>) {
    drain(OPTIONS.reader(input), buffer, sink);
}

/// Times our reader and a peer, after checking that each gives the text. `make` returns the text
/// and its encoded form, and runs only if the group is selected.
fn compare_decoding(
    criterion: &mut Criterion,
    name: &str,
    (input_len, make): (usize, &dyn Fn() -> (String, Vec<u8>)),
    peer: (&str, Decode<'_>),
) {
    let made = LazyLock::new(make);
    let mut group = criterion.benchmark_group(name);
    group
        .throughput(Throughput::Bytes(input_len as u64))
        .sampling_mode(SamplingMode::Flat)
        .sample_size(10);
    let mut buffer = vec![0; BUFFER_LEN];
    for (id, decode) in [("encoding_detect", &ours as Decode<'_>), peer] {
        let mut checked = false;
        group.bench_function(id, |bencher| {
            let (text, input) = &*made;
            if !std::mem::replace(&mut checked, true) {
                let mut output = Vec::new();
                decode(input, &mut buffer, &mut |piece| output.extend_from_slice(piece));
                assert!(input.len() == input_len && output == text.as_bytes(), "{name}/{id}");
            }
            bencher
                .iter(|| decode(black_box(input), &mut buffer, &mut |piece| _ = black_box(piece)));
        });
    }
}

/// Encodes as many whole lines of `text` as fit in `len` bytes, going round, and pads with spaces.
fn encoded(text: &str, len: usize, encode: impl Fn(&str) -> Vec<u8>) -> (String, Vec<u8>) {
    let lines: Vec<_> = text.split_inclusive('\n').map(|line| (line, encode(line))).collect();
    let (mut text, mut bytes) = (String::new(), Vec::new());
    for (line, encoded) in lines.iter().cycle() {
        if bytes.len() + encoded.len() > len {
            break;
        }
        text += line;
        bytes.extend_from_slice(encoded);
    }
    while bytes.len() < len {
        text += " ";
        bytes.extend(encode(" "));
    }
    (text, bytes)
}

fn utf8(criterion: &mut Criterion) {
    for (name, generate) in TEXTS {
        let text = generate(MIB);
        let bytes = text.as_bytes();
        assert_eq!(OPTIONS.detect(bytes).name(), if text.is_ascii() { "ASCII" } else { "UTF-8" });
        assert_eq!(OPTIONS.decode(bytes).unwrap().text(), text);
        let mut group = criterion.benchmark_group(format!("utf8_{name}"));
        group.throughput(Throughput::Bytes(bytes.len() as u64));
        group.bench_function("detect", |b| b.iter(|| OPTIONS.detect(black_box(bytes))));
        group.bench_function("decode", |b| b.iter(|| OPTIONS.decode(black_box(bytes))));
        group.bench_function("simdutf8", |b| {
            b.iter(|| simdutf8::basic::from_utf8(black_box(bytes)))
        });
        group.finish();

        let make = || encoded(&text, 4 * MIB, |line| line.into());
        let peer = ("simdutf8", &read_and_validate as Decode<'_>);
        compare_decoding(criterion, &format!("read_utf8_{name}"), (4 * MIB, &make), peer);
    }
}

/// The least that any reader of UTF-8 does: fill the buffer, and validate it.
fn read_and_validate(mut input: &[u8], buffer: &mut [u8], sink: Sink<'_>) {
    while !input.is_empty() {
        let is_boundary = |&at: &usize| input.get(at).is_none_or(|byte| byte & 0xC0 != 0x80);
        let len = (0..=buffer.len().min(input.len())).rfind(is_boundary).unwrap();
        input.read_exact(&mut buffer[..len]).unwrap();
        sink(simdutf8::basic::from_utf8(&buffer[..len]).unwrap().as_bytes());
    }
}

fn utf16(criterion: &mut Criterion) {
    let told = |input: &[u8], buffer: &mut [u8], sink: Sink<'_>| {
        let mut builder = encoding_rs_io::DecodeReaderBytesBuilder::new();
        drain(builder.encoding(Some(encoding_rs::UTF_16LE)).build(input), buffer, sink);
    };
    for (name, generate) in TEXTS {
        let encode = |line: &str| line.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let make = || encoded(&generate(2 * MIB), 4 * MIB, encode);
        let peer = ("encoding_rs_io", &told as Decode<'_>);
        compare_decoding(criterion, &format!("utf16_{name}"), (4 * MIB, &make), peer);
    }
}

fn utf32(criterion: &mut Criterion) {
    let by_character = |input: &[u8], buffer: &mut [u8], sink: Sink<'_>| {
        for chunk in input.chunks(buffer.len()) {
            let mut len = 0;
            for &unit in chunk.as_chunks().0 {
                let character = char::from_u32(u32::from_le_bytes(unit)).unwrap();
                len += character.encode_utf8(&mut buffer[len..]).len();
            }
            sink(&buffer[..len]);
        }
    };
    let encode = |line: &str| line.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    let make = || encoded(&inputs::json(MIB), 4 * MIB, encode);
    compare_decoding(criterion, "utf32_json", (4 * MIB, &make), ("std", &by_character));
}

fn legacy(criterion: &mut Criterion) {
    for (name, generate, encoding) in [
        ("french", inputs::french as Generator, WINDOWS_1252),
        ("russian", inputs::russian, WINDOWS_1251),
        ("japanese", inputs::cjk, SHIFT_JIS),
    ] {
        let told = |mut input: &[u8], buffer: &mut [u8], sink: Sink<'_>| {
            let mut decoder = encoding.new_decoder_without_bom_handling();
            loop {
                let (result, read, written, _) = decoder.decode_to_utf8(input, buffer, true);
                sink(&buffer[..written]);
                input = &input[read..];
                if result == CoderResult::InputEmpty {
                    break;
                }
            }
        };
        let make = || encoded(&generate(MIB), 64 * MIB, |line| encoding.encode(line).0.into());
        let peer = ("encoding_rs", &told as Decode<'_>);
        compare_decoding(criterion, &format!("legacy_{name}"), (64 * MIB, &make), peer);
    }
}

fn guess(criterion: &mut Criterion) {
    let chardetng = |bytes: &[u8]| {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Allow);
        detector.feed(bytes, true);
        detector.guess(None, Utf8Detection::Allow).name()
    };
    for (name, len, generate, encoding) in [
        ("guess_4_kib", 4096, inputs::russian as Generator, WINDOWS_1251),
        ("guess_4_kib_varied", 4096, inputs::varied_russian, WINDOWS_1251),
        ("guess_4_kib_french", 4096, inputs::varied_french, WINDOWS_1252),
        ("guess_4_kib_japanese", 4096, inputs::cjk, SHIFT_JIS),
        ("guess_1_mib", MIB, inputs::russian, WINDOWS_1251),
    ] {
        let (_, bytes) = encoded(&generate(2 * len), len, |line| encoding.encode(line).0.into());
        assert_eq!(OPTIONS.detect(&bytes).name(), chardetng(&bytes));
        let mut group = criterion.benchmark_group(name);
        group
            .throughput(Throughput::Bytes(len as u64))
            .sampling_mode(SamplingMode::Flat)
            .sample_size(10);
        group.bench_function("encoding_detect", |b| b.iter(|| OPTIONS.detect(black_box(&bytes))));
        group.bench_function("chardetng", |b| b.iter(|| chardetng(black_box(&bytes))));
    }
}

fn memory(_: &mut Criterion) {
    let text = inputs::json(MIB).repeat(8);
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let late_legacy = [b"caf\xE9 ", inputs::ascii(MIB).repeat(8).as_bytes()].concat();
    let mut buffer = vec![0; BUFFER_LEN];
    for (name, input, most) in [
        ("UTF-8", text.as_bytes(), 32 * 1024),
        ("UTF-16", &utf16, 160 * 1024),
        ("sparse legacy text", &late_legacy, MIB),
    ] {
        let usage = heap::measure(|| ours(input, &mut buffer, &mut |piece| _ = black_box(piece)));
        println!("reading {} MiB of {name}: {usage:?}", input.len() / MIB);
        assert!(usage.peak_bytes <= most, "{name}");
    }
    let usage = heap::measure(|| _ = black_box(OPTIONS.detect(text.as_bytes())));
    println!("detecting UTF-8: {usage:?}");
    assert_eq!(usage.allocations, 0);
}

bytepath_benches::suite!(memory, utf8, utf16, utf16_beside_simdutf, utf32, legacy, guess);
