//! Each back end against the portable one, and the portable one against `std`.

use super::{Backend, Stop};
use crate::unicode::{ByteOrder, Wide};

/// Runs of code units of each UTF-8 length, with a rare unit that may be malformed.
fn random_input(rng: &mut fastrand::Rng, wide: Wide) -> Vec<u8> {
    const EDGES: [u32; 10] =
        [0, 0x7F, 0x80, 0x7FF, 0x800, 0xD7FF, 0xE000, 0xFFFF, 0x1_0000, 0x10_FFFF];
    const FLAWS: [u32; 7] = [0xD800, 0xDBFF, 0xDC00, 0xDFFF, 0x11_0000, 0x8000_0000, u32::MAX];
    let mut units = Vec::new();
    for _ in 0..rng.usize(..12) {
        let kind = rng.u8(..6);
        for _ in 0..rng.usize(..70) {
            let character = match kind {
                0 | 1 => rng.char('\0'..='\x7F'),
                2 => rng.char('\0'..='\u{7FF}'),
                3 => rng.char('\0'..='\u{FFFF}'),
                4 => rng.char(..),
                _ => char::from_u32(EDGES[rng.usize(..EDGES.len())]).unwrap(),
            };
            match wide {
                Wide::Utf16(_) => {
                    units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&u| u32::from(u)));
                }
                Wide::Utf32(_) => units.push(character.into()),
            }
        }
        if rng.u8(..10) == 0 {
            units.push(FLAWS[rng.usize(..FLAWS.len())]);
        }
    }
    units.into_iter().flat_map(|unit| unit_bytes(wide, unit)).collect()
}

fn unit_bytes(wide: Wide, unit: u32) -> Vec<u8> {
    let mut bytes = unit.to_le_bytes()[..wide.unit_len()].to_vec();
    if matches!(wide, Wide::Utf16(ByteOrder::Big) | Wide::Utf32(ByteOrder::Big)) {
        bytes.reverse();
    }
    bytes
}

fn transcoded(backend: Backend, wide: Wide, input: &[u8], room: usize) -> (usize, String) {
    let mut output = vec![0; room];
    let (read, written) = backend.transcode(wide, input, &mut output);
    output.truncate(written);
    (read, String::from_utf8(output).unwrap())
}

fn valid_prefix(wide: Wide, input: &[u8]) -> String {
    let units = input.chunks_exact(wide.unit_len()).map(|unit| wide.unit(unit).unwrap());
    match wide {
        Wide::Utf16(_) => {
            char::decode_utf16(units.map(|u| u as u16)).map_while(Result::ok).collect()
        }
        Wide::Utf32(_) => units.map_while(char::from_u32).collect(),
    }
}

#[test]
fn transcoding_is_the_same_on_every_back_end() {
    let mut rng = fastrand::Rng::with_seed(1);
    for wide in Wide::ALL.into_iter().cycle().take(1200) {
        let mut input = random_input(&mut rng, wide);
        input.truncate(input.len().saturating_sub(rng.usize(..3)));
        let expected = valid_prefix(wide, &input);
        let ample = 2 * input.len() + 200;
        let portable = transcoded(Backend::PORTABLE, wide, &input, ample);
        assert_eq!(portable.1, expected);
        for backend in Backend::available() {
            assert_eq!(transcoded(backend, wide, &input, ample), portable, "{}", backend.name);

            let room = rng.usize(..=expected.len());
            let (read, text) = transcoded(backend, wide, &input, room);
            assert_eq!(text, valid_prefix(wide, &input[..read]), "{}", backend.name);
            assert!(expected.starts_with(&text) && text.len() + 4 > room, "{}", backend.name);

            let mut appended = Vec::with_capacity(room + 1);
            appended.push(b'>');
            let read = backend.append_blocks(wide, &input, &mut appended);
            let text = format!(">{}", valid_prefix(wide, &input[..read]));
            assert_eq!(appended, text.as_bytes(), "{}", backend.name);
        }
    }
}

/// Each entry of the packing tables is some order of short and long characters.
#[test]
fn every_order_of_lengths_is_packed_on_every_back_end() {
    for (characters, places) in
        [(&['a', 'я'][..], 8), (&['a', 'я', '語'], 5), (&['\x7F', '\u{80}', '\u{800}', '😀'], 4)]
    {
        let count = characters.len();
        for order in 0..count.pow(places) {
            let group = (0..places).map(|place| characters[order / count.pow(place) % count]);
            let text = group.collect::<String>().repeat(24);
            let input: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            for backend in Backend::available() {
                let found = transcoded(backend, Wide::Utf16(ByteOrder::Little), &input, 1000);
                assert_eq!(found, (input.len(), text.clone()), "{}", backend.name);
            }
        }
    }
}

#[test]
fn a_lone_surrogate_stops_every_back_end_wherever_it_stands() {
    for (wide, backend) in Wide::ALL.iter().flat_map(|&w| Backend::available().map(move |b| (w, b)))
    {
        for (filler, surrogate) in
            [(0x61, 0xD800), (0x61, 0xDC00), (0x44F, 0xD800), (0x4E2D, 0xDC00)]
        {
            for at in 0..70 {
                let mut input = unit_bytes(wide, filler).repeat(150);
                input.splice(
                    at * wide.unit_len()..at * wide.unit_len(),
                    unit_bytes(wide, surrogate),
                );
                let (read, text) = transcoded(backend, wide, &input, 1000);
                assert_eq!((read, text.chars().count()), (at * wide.unit_len(), at));
            }
        }
    }
}

#[test]
fn ascii_runs_end_at_the_same_byte_on_every_back_end() {
    let plain = (0..0x80).filter(|byte| ![0x0B, 0x0E, 0x0F, 0x1B].contains(byte));
    let plain: Vec<u8> = plain.cycle().take(700).collect();
    for backend in Backend::available() {
        for at in 0..600 {
            for byte in [0x0B, 0x0E, 0x0F, 0x1B, 0x80, 0xFF] {
                let mut bytes = plain.clone();
                let bytes = &mut bytes[at % 67..];
                bytes[at] = byte;
                let non_ascii = if byte < 0x80 { bytes.len() } else { at };
                assert_eq!(backend.ascii_len(bytes, Stop::NonAscii), non_ascii, "{}", backend.name);
                assert_eq!(backend.ascii_len(bytes, Stop::NonAsciiOrShift), at, "{}", backend.name);
            }
        }
    }
}

/// Puts `sequence` at the offset `at` of a text of `filler`, which starts `shift` bytes into its
/// allocation, and holds each validator to `std`.
fn check_utf8(filler: char, shift: usize, at: usize, sequence: &[u8]) {
    let whole = |len: usize| filler.to_string().repeat(len / filler.len_utf8()).into_bytes();
    let ascii = vec![b'a'; shift + at % filler.len_utf8()];
    let bytes = &[&ascii, &whole(at), sequence, &whole(1100 - at)].concat()[shift..];
    let valid = str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
    let case = format!("{sequence:X?} at {at} among {filler}");
    assert_eq!(super::utf8_prefix_len(bytes), valid, "{case}");
    assert_eq!(super::as_utf8(bytes).is_some(), valid == bytes.len(), "{case}");
    for backend in Backend::available().filter(|backend| backend.utf8_blocks.is_some()) {
        let blocks = backend.utf8_blocks_len(bytes);
        assert!(str::from_utf8(&bytes[..blocks]).is_ok(), "{case}");
        assert!(valid - blocks < 260, "{case}: {} stops early", backend.name);
    }
}

#[test]
fn every_kind_of_utf8_sequence_is_judged_as_std_does() {
    for lead in 0x7F..=0xFF {
        for second in (0x0F..=0xFF).step_by(0x10) {
            for len in 1..=5 {
                check_utf8('a', 0, 300, &[lead, second, 0x80, 0xBF, 0x80][..len]);
            }
        }
    }
}

#[test]
fn a_flaw_in_utf8_is_found_wherever_it_stands() {
    let sequences: [&[u8]; 5] = ["😀".as_bytes(), b"\x80", b"\xC3", b"\xE2\x82", b"\xF0\x9F\x98"];
    for (filler, shift) in [('a', 0), ('a', 61), ('é', 1), ('語', 35)] {
        for at in 0..450 {
            sequences.iter().for_each(|sequence| check_utf8(filler, shift, at, sequence));
        }
    }
}

#[test]
fn the_environment_caps_the_choice() {
    assert_eq!(Backend::capped_at("portable").name, "portable");
    assert_ne!(Backend::capped_at("avx2").name, "avx512");
    assert_eq!(Backend::capped_at("").name, Backend::available().next().unwrap().name);
}
