//! Compressed input: whole, padded, cut short and damaged.

use datapath::ReadOptions;

use crate::support::stream_every_way;

fn read(bytes: &[u8]) -> String {
    stream_every_way(bytes, "n", ReadOptions::new()).join(" ")
}

#[cfg(feature = "gzip")]
pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    use std::io::Write;

    let mut packer = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    packer.write_all(bytes).unwrap();
    packer.finish().unwrap()
}

#[test]
#[cfg(feature = "gzip")]
fn gzip_may_be_padded_with_zeros_and_with_nothing_else() {
    let (one, two) = (gzip(b"{\"n\":1}\n"), gzip(b"{\"n\":2}\n"));
    for zeros in [1, 3, 512, 70_000] {
        let zeros = vec![0; zeros];
        assert_eq!(read(&[&*one, &zeros].concat()), "1");
        assert_eq!(read(&[&*one, &zeros, &two, &zeros].concat()), "1 2");
        let junk = read(&[&*one, &zeros, b"not gzip"].concat());
        assert!(junk.starts_with("1 bad-document: the gzip data is damaged"), "{junk}");
    }
}

#[test]
#[cfg(feature = "gzip")]
fn gzip_gives_the_records_before_a_cut_or_a_wrong_sum() {
    let mut packed = gzip(b"{\"n\":1}\n");
    assert_eq!(
        read(&packed[..packed.len() - 1]),
        "1 bad-document: the gzip data ends early, so it may be truncated"
    );
    let sum = packed.len() - 8;
    packed[sum] ^= 1;
    assert!(read(&packed).starts_with("1 bad-document: the gzip data is damaged"));
}

#[cfg(feature = "zstd")]
mod zstandard {
    use std::io::Write;

    use datapath::{Document, PushSearch, Query};
    use zstd::stream::raw::CParameter;

    use super::*;

    /// A frame with one block for each record, and where each of those ends.
    fn frame(records: &[&str], window_bits: u32) -> (Vec<u8>, Vec<usize>) {
        let mut packer = zstd::Encoder::new(Vec::new(), 1).unwrap();
        packer.set_parameter(CParameter::ChecksumFlag(true)).unwrap();
        let mut ends = Vec::new();
        for record in records {
            writeln!(packer, "{record}").and_then(|()| packer.flush()).unwrap();
            ends.push(packer.get_ref().len());
        }
        let mut packed = packer.finish().unwrap();
        // The byte after the magic number and the flags gives the window.
        packed[5] = ((window_bits - 10) << 3) as u8;
        (packed, ends)
    }

    #[test]
    fn the_longest_window_is_read_and_a_longer_one_is_a_named_limit() {
        assert_eq!(read(&frame(&[r#"{"n":1}"#], if usize::BITS < 64 { 30 } else { 31 }).0), "1");
        assert!(
            read(&frame(&[r#"{"n":1}"#], 32).0)
                .starts_with("limit-exceeded: the Zstandard data needs a window")
        );
    }

    #[test]
    fn an_unfinished_frame_withholds_no_block() {
        let padded = format!(r#"{{"n":2,"pad":"{}"}}"#, "x".repeat(900));
        let (packed, ends) = frame(&[r#"{"n":1}"#, &padded], 27);
        assert_eq!(
            read(&packed[..ends[1]]),
            "1 2 bad-document: the Zstandard data ends early, so it may be truncated"
        );
        let mut live = PushSearch::new("n".parse::<Query>().unwrap(), ReadOptions::new());
        for (block, expected) in [(&packed[..ends[0]], "1"), (&packed[ends[0]..ends[1]], "2")] {
            live.feed(block);
            assert_eq!(live.next_match().unwrap().unwrap().to_string(), expected);
        }
    }

    #[test]
    fn damage_is_reported_after_the_blocks_before_it() {
        let (packed, ends) = frame(&[r#"{"n":1}"#, r#"{"n":2}"#], 20);
        let damaged = |at: usize, bits: u8| {
            let mut packed = packed.clone();
            packed[at] ^= bits;
            read(&packed)
        };
        let (reserved_bit, reserved_block_type) = (0x08, 0x06);
        assert!(
            damaged(packed.len() - 1, 1)
                .starts_with("1 2 bad-document: the Zstandard data is damaged")
        );
        assert!(
            damaged(ends[0], reserved_block_type)
                .starts_with("1 bad-document: the Zstandard data is damaged")
        );
        assert!(
            damaged(4, reserved_bit).starts_with("bad-document: the Zstandard data is damaged")
        );
    }

    #[test]
    fn every_skippable_frame_is_skipped_wherever_it_stands() {
        let (packed, _) = frame(&[r#"{"n":1}"#], 20);
        for first in 0x50..=0x5F {
            let skippable = [first, 0x2A, 0x4D, 0x18, 2, 0, 0, 0, b'h', b'i'];
            assert_eq!(
                read(&[&skippable[..], &packed, &skippable, &packed, &skippable].concat()),
                "1 1"
            );
        }
    }

    #[test]
    fn long_output_from_short_input_comes_whole() {
        let text = "{\"n\":1234}\n".repeat(60_000);
        for level in [1, 9] {
            let (packed, mut unpacked) =
                (zstd::encode_all(text.as_bytes(), level).unwrap(), Vec::new());
            Document::from_slice(&packed.repeat(2)).copy_text(&mut unpacked).unwrap();
            assert!(unpacked == text.repeat(2).as_bytes());
        }
    }
}

#[cfg(feature = "gzip")]
#[test]
fn text_that_damage_has_garbled_does_not_hide_the_damage() {
    let header = &gzip(b"")[..10];
    // A stored block, and then one of a type that does not exist.
    let packed = [header, b"\0\x04\0\xFB\xFF{]x\n\x07"].concat();
    let error = datapath::Document::from_slice(&packed).into_value().unwrap_err();
    assert!(error.message().starts_with("the gzip data is damaged"), "{error}");
}

#[cfg(feature = "gzip")]
#[test]
fn a_wrong_sum_is_named_in_place_of_a_fault_in_the_last_text() {
    let spoilt = |text: &[u8]| {
        let mut packed = gzip(text);
        let sum = packed.len() - 8;
        packed[sum] ^= 1;
        packed
    };
    let damaged = "bad-document: the gzip data is damaged";
    for text in [&b"{]x"[..], b"{\"n\":\"\xE9\"}", b"{\"m\":1}"] {
        assert!(read(&spoilt(text)).starts_with(damaged), "{text:?}");
    }
    // A longer text is searched as it comes, so the sum must arrive in the same read as the fault.
    let long = spoilt(&[&b"{]x\n"[..], &[b' '; 2_000]].concat());
    let error = datapath::Document::from_slice(&long).validate().unwrap_err();
    assert!(format!("{}: {error}", error.kind()).starts_with(damaged), "{error}");
}

/// Holds a format to what gzip does with several members, padding, cuts and damage.
#[cfg(any(feature = "bzip2", feature = "xz"))]
fn check_streams(name: &str, pack: fn(&[u8]) -> Vec<u8>) {
    let (one, two) = (pack(b"{\"n\":1}\n"), pack(b"{\"n\":2}\n"));
    assert_eq!(read(&[&*pack(b""), &one, &[0; 8], &two, &[0; 512]].concat()), "1 2");
    let damaged = format!("bad-document: the {name} data is damaged");
    assert!(read(&[&*one, b"something else"].concat()).starts_with(&format!("1 {damaged}")));
    for end in 10..one.len() {
        assert!(read(&one[..end]).ends_with("data ends early, so it may be truncated"), "{end}");
    }
    // No flipped bit may pass for other text.
    for at in 10..one.len() {
        let mut packed = one.clone();
        packed[at] ^= 0x10;
        let mut text = Vec::new();
        let copied = datapath::Document::from_slice(&packed).copy_text(&mut text);
        assert!(copied.is_err() || text == b"{\"n\":1}\n", "{at}");
    }
    let (text, mut unpacked) = ("{\"n\":1234}\n".repeat(30_000), Vec::new());
    datapath::Document::from_slice(&pack(text.as_bytes()).repeat(2))
        .copy_text(&mut unpacked)
        .unwrap();
    assert!(unpacked == text.repeat(2).as_bytes());
}

#[test]
#[cfg(feature = "bzip2")]
fn bzip2_is_unpacked_like_gzip() {
    check_streams("bzip2", |text| {
        let mut packer = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
        std::io::Write::write_all(&mut packer, text).unwrap();
        packer.finish().unwrap()
    });
    assert!(read(b"BZh9 is no signature").starts_with("bad-document: line 1, column 1"));
}

#[cfg(feature = "xz")]
mod xz {
    use lzma_rust2::{FilterType, XzOptions, XzWriter};

    use super::*;

    fn pack(text: &[u8], filters: &[(FilterType, u32)]) -> Vec<u8> {
        let mut options = XzOptions::with_preset(0);
        filters.iter().for_each(|&(filter, property)| options.prepend_pre_filter(filter, property));
        let mut packer = XzWriter::new(Vec::new(), options).unwrap();
        std::io::Write::write_all(&mut packer, text).unwrap();
        packer.finish().unwrap()
    }

    #[test]
    fn it_is_unpacked_like_gzip() {
        check_streams("xz", |text| pack(text, &[]));
    }

    /// Each record takes several bytes, so each further byte can complete one at most.
    #[test]
    fn a_cut_loses_no_whole_record() {
        let text = String::from_iter((1..=40u32).map(|n| format!("{{\"n\":{}}}\n", n.pow(5))));
        for filters in [&[][..], &[(FilterType::Delta, 1)]] {
            let packed = pack(text.as_bytes(), filters);
            let records = |end| stream_every_way(&packed[..end], "n", ReadOptions::new()).len() - 1;
            let counts = Vec::from_iter((12..packed.len()).map(records));
            assert!(
                counts.array_windows().all(|[one, next]| (*one..=one + 1).contains(next)),
                "{counts:?}"
            );
            assert_eq!(counts.last(), Some(&40));
        }
    }

    #[test]
    fn a_chain_of_filters_is_followed() {
        let filters = [(FilterType::Delta, 1), (FilterType::Delta, 4)];
        assert_eq!(read(&pack(b"{\"n\":1}\n{\"n\":2}\n", &filters)), "1 2");
    }
}
