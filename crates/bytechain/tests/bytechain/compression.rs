use std::io::{self, ErrorKind, Read, Write};

use bytechain::Pipeline;
use bytechain::processors::{Compress, Decompress, Limit};
use fastrand::Rng;

use crate::adapters::{check, run_all};
use crate::support::{for_seeds, length, pick, seeded};

type Pack = fn(&[u8]) -> Vec<u8>;

const FORMATS: [(&str, Pack); 2] = [("gzip", gzip), ("zstd", |bytes| zstd(bytes, 17, false))];
const MIB: usize = 1 << 20;

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let header = flate2::GzBuilder::new().filename("name").extra([1, 2, 3]);
    let mut encoder = header.write(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8], window_log: u32, states_size: bool) -> Vec<u8> {
    let mut encoder = zstd::Encoder::new(Vec::new(), 1).unwrap();
    encoder.include_checksum(true).unwrap();
    encoder.window_log(window_log).unwrap();
    encoder.long_distance_matching(window_log > 21).unwrap();
    encoder.set_pledged_src_size(states_size.then_some(bytes.len() as u64)).unwrap();
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

/// Runs that pack well, badly and not at all.
fn content(rng: &mut Rng, most: usize) -> Vec<u8> {
    let mut bytes = vec![0; length(rng, most / 3)];
    rng.fill(&mut bytes);
    let len = length(rng, most / 3);
    bytes.extend(pick(rng, b"abc \n", len));
    bytes.resize(bytes.len() + length(rng, most / 3), 7);
    bytes
}

fn unpacking() -> Pipeline {
    Pipeline::new().stage(Decompress::new())
}

/// The output and the error, which must be the same in every adapter and at every chunking.
fn failure(rng: &mut Rng, make: impl Fn() -> Pipeline, input: &[u8]) -> (Vec<u8>, io::Error) {
    let mut output = Vec::new();
    let error = make().reader(input).read_to_end(&mut output).unwrap_err();
    for ending in run_all(rng, make, input, &output) {
        assert_eq!(ending.unwrap_err().to_string(), error.to_string());
    }
    (output, error)
}

#[test]
fn frames_in_a_row_unpack_to_their_contents() {
    for (format, pack) in FORMATS {
        for_seeds(20, |rng| {
            let parts: Vec<_> = (0..rng.usize(1..4)).map(|_| content(rng, 900_000)).collect();
            let mut input = parts.iter().map(|part| pack(part)).collect::<Vec<_>>().concat();
            input.resize(input.len() + rng.usize(..2) * length(rng, 600), 0);
            for metadata in check(rng, unpacking, &input, &parts.concat()) {
                assert_eq!(metadata.get(Decompress::FORMAT), Some(&format));
            }
        });
    }
}

#[test]
fn zstd_frames_may_be_skippable_empty_or_of_a_stated_size() {
    let rng = &mut seeded();
    for len in [0, 1, 255, 256, 70_000, 128 * 1024] {
        let frame = zstd(&vec![5; len], 20, true);
        let input = [&b"P*M\x18\x02\0\0\0hi"[..], &frame, b"_*M\x18\0\0\0\0", &frame].concat();
        check(rng, unpacking, &input, &vec![5; 2 * len]);
    }
}

#[test]
fn anything_else_passes() {
    let rng = &mut seeded();
    for input in [&b""[..], b"\x1F", b"(", b"P*M", b"P*Mx", b"(\xB5/x", b"\0\0\x1F\x8B", b"plain"] {
        assert!(check(rng, unpacking, input, input).iter().all(|metadata| metadata.is_empty()));
    }
    check(rng, unpacking, &gzip(&gzip(b"inner")), &gzip(b"inner"));
}

#[test]
fn a_stream_that_is_cut_anywhere_fails() {
    let (rng, text) = (&mut seeded(), b"ebb and flood, ebb and flood");
    for (format, pack) in FORMATS {
        let input = pack(text).repeat(2);
        for len in (2..input.len()).filter(|len| 2 * len != input.len()) {
            let (output, error) = failure(rng, unpacking, &input[..len]);
            assert!(text.repeat(2).starts_with(&output));
            assert_eq!(error.kind(), ErrorKind::UnexpectedEof, "{format} at {len}");
            assert!(error.to_string().ends_with(&format!("the {format} data is cut short")));
        }
    }
}

#[test]
fn damage_fails_alike_at_every_chunking() {
    for (_, pack) in FORMATS {
        for_seeds(60, |rng| {
            let text = [content(rng, 400_000), b"some text".to_vec()].concat();
            let mut input = pack(&text);
            let at = rng.usize(4..input.len());
            input[at] ^= 1 << rng.u8(..8);
            match unpacking().apply(&input) {
                // Some bits mean nothing, or only a name or a time.
                Ok(_) => _ = check(rng, unpacking, &input, &text),
                Err(_) => _ = failure(rng, unpacking, &input),
            }
        });
    }
}

#[test]
fn a_bad_checksum_and_bytes_after_the_end_are_named() {
    let rng = &mut seeded();
    for ((format, pack), from_end) in FORMATS.into_iter().zip([8, 1]) {
        let mut input = pack(b"text");
        for tail in [&b"junk"[..], &[&[0], &input[..]].concat()] {
            let (output, error) = failure(rng, unpacking, &[&input, tail].concat());
            let message = format!("the {format} data is damaged: other bytes follow its end");
            assert!(output == b"text" && error.to_string().ends_with(&message), "{error}");
        }
        let at = input.len() - from_end;
        input[at] ^= 1;
        let (_, error) = failure(rng, unpacking, &input);
        assert!(error.kind() == ErrorKind::InvalidData && error.to_string().contains("check"));
    }
}

#[test]
fn a_large_window_serves_while_the_output_fits() {
    let rng = &mut seeded();
    // Its ends are the same noise, so that the last refers back as far as can be.
    let mut noise = vec![0; 50_000];
    rng.fill(&mut noise);
    let text = |len: usize| [&noise[..], &vec![0; len - 2 * noise.len()], &noise].concat();
    for states_size in [false, true] {
        let fitting = zstd(&text(2 * MIB), 27, states_size);
        assert!(fitting.len() < 60_000);
        check(rng, unpacking, &fitting.repeat(2), &text(2 * MIB).repeat(2));

        let input = zstd(&text(3 * MIB), 27, states_size);
        let (output, error) = failure(rng, unpacking, &input);
        assert!(output == text(3 * MIB)[..2 * MIB] && error.kind() == ErrorKind::FileTooLarge);
        let window = if states_size { 3 * MIB } else { 128 * MIB };
        assert!(error.to_string().contains(&format!("a window of {window} bytes")), "{error}");

        let (_, error) = failure(rng, || unpacking().stage(Limit::new(1000)), &input);
        assert!(error.to_string().ends_with("its limit of 1000 bytes"));
        for max in [3 * MIB as u64, u64::MAX] {
            let mut roomy = Pipeline::new().stage(Decompress::new().with_max_window(max));
            assert!(roomy.apply(&input).unwrap() == text(3 * MIB));
        }
    }
}

#[test]
fn packing_is_the_same_at_every_chunking_and_others_can_unpack_it() {
    for_seeds(12, |rng| {
        let (input, level) = (content(rng, 300_000), rng.u32(..12));
        for input in [&input[..], &input[..input.len() / 16_384 * 16_384]] {
            let [gzip, zstd] = [Compress::gzip, Compress::zstd].map(|stage| {
                let make = || Pipeline::new().stage(stage().with_level(level));
                let packed = make().apply(input).unwrap();
                check(rng, make, input, &packed);
                packed
            });
            let mut unpacked = Vec::new();
            flate2::read::GzDecoder::new(&gzip[..]).read_to_end(&mut unpacked).unwrap();
            assert!(unpacked == input && zstd::decode_all(&zstd[..]).unwrap() == input);
        }
    });
}

#[test]
fn what_is_packed_at_any_level_unpacks_by_default() {
    let input = vec![0; 3 * MIB];
    for level in [0, 3, 9, u32::MAX] {
        assert!(
            Pipeline::new()
                .stage(Compress::zstd().with_level(level))
                .stage(Decompress::new())
                .apply(&input)
                .unwrap()
                == input
        );
    }
}
