//! The binary verdict.

use encoding_detect::Options;

use crate::support::{check, check_with_every_fallback};

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(seed).fill(&mut bytes);
    bytes
}

#[test]
fn headers_of_common_formats_are_binary() {
    let mut tar = b"notes/a rather long name for a member of an archive.txt".to_vec();
    tar.resize(257, 0);
    tar.extend(b"ustar\x0000");
    for header in [
        &b"\x7FELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0>\0"[..],
        b"MZ\x90\0\x03\0\0\0\x04\0\0\0\xFF\xFF\0\0",
        b"\x89PNG\r\n\x1A\n\0\0\0\rIHDR",
        b"\xFF\xD8\xFF\xE0\0\x10JFIF\0",
        b"GIF89a\x20\x03\x58\x02",
        b"\x1F\x8B\x08\x08",
        b"BZh91AY&SY\xA3\xF1",
        b"PK\x03\x04\x14\0",
        b"\0asm\x01\0\0\0",
        b"\xCA\xFE\xBA\xBE\0\0\0\x3D\0\x1D\x0A\0\x02\0\x03",
        b"%PDF-1.7\n1 0 obj\n<< /Type /Catalog >>\n",
        b"!<arch>\ndebian-binary   1700000000  0     0     100644  4         `\n2.0\n",
        &tar,
        &[0; 32],
        &[0; 5000],
    ] {
        check_with_every_fallback(header, "binary");
    }
}

#[test]
fn data_without_a_header_is_binary() {
    for seed in 0..20 {
        check_with_every_fallback(&noise(seed, 300), "binary");
    }
    let counters: Vec<u8> = (0..64u32).flat_map(u32::to_le_bytes).collect();
    let offsets: Vec<u8> = (0..64u64).flat_map(|n| (n * 4099).to_be_bytes()).collect();
    let floats: Vec<u8> = (0..64u8).flat_map(|n| (f32::from(n) / 7.0).to_le_bytes()).collect();
    for bytes in [counters, offsets, floats] {
        check_with_every_fallback(&bytes, "binary");
    }
}

#[test]
fn a_payload_after_lines_of_text_is_binary() {
    let script = b"#!/bin/sh\n# unpacks what follows\n".repeat(100);
    check_with_every_fallback(&[script, noise(1, 3000)].concat(), "binary");
}

#[test]
fn text_that_only_resembles_binary_data_is_text() {
    let padded = [&b"a line of a log\nand another\n"[..], &[0; 2000]].concat();
    for ascii in [&b"GIF89a is a format"[..], b"MZ and BM are signatures", &padded] {
        check_with_every_fallback(ascii, "ASCII");
    }
    for latin1 in [
        &b"./caf\xE9\0./th\xE9\0./g\xE2teau\0./cr\xE8me br\xFBl\xE9e\0"[..],
        b"\xC9\x08\xC9T\x08T\xC9\x08\xC9 _\x08\xE9_\x08t_\x08\xE9 en gras et soulign\xE9\n\x0C\n",
        b"\x1B[32mr\xE9ussi\x1B[0m \x1B[31m\xE9chou\xE9\x1B[0m \x1B[1mtotal\x1B[0m\r\n\x1A",
    ] {
        check(Options::new(), latin1, "ISO-8859-1");
    }
}
