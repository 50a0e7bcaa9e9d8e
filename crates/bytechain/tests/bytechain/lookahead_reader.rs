use std::io::{self, BufRead, ErrorKind, Read};

use bytechain::{ByteOrder, ByteRead, Error, LookaheadReader};

use crate::faults::{Faulty, Liar, Retry, Silent};
use crate::support::{Releases, assert_matches, find, for_seeds, inner_error, length, noise};

#[test]
fn equals_a_vec_under_faults() {
    for_seeds(500, |rng| {
        let all = noise(rng, 600);
        let (chunk_count, chunk_len) = (rng.usize(1..5), rng.usize(1..12));
        let capacity = chunk_count * chunk_len;
        let source = Faulty::new(rng, &all[..], 20);
        let mut reader = LookaheadReader::with_chunks(source, chunk_count, chunk_len).unwrap();
        let mut retry = Retry::default();
        let mut rest = &all[..];
        for _ in 0..200 {
            let wanted = rng.usize(..=capacity);
            let expected = &rest[..wanted.min(rest.len())];
            let needle = noise(rng, capacity.min(4));
            let mut consumed = 0;
            match rng.u8(..10) {
                0 => assert_eq!(
                    retry.run(|| reader.peek(wanted).map(<[u8]>::to_vec)).unwrap(),
                    expected
                ),
                1 => {
                    assert_eq!(retry.run(|| reader.request(wanted)).unwrap(), wanted <= rest.len())
                }
                2 => assert_eq!(
                    retry.run(|| reader.starts_with(&needle)).unwrap(),
                    rest.starts_with(&needle)
                ),
                3 => {
                    let found = retry.run(|| reader.find(&needle));
                    match find(rest, &needle) {
                        at if at.map_or(rest.len(), |at| at + needle.len()) <= capacity => {
                            assert_eq!(found.unwrap(), at);
                        }
                        _ => assert_matches!(inner_error(found), Error::CapacityExceeded { .. }),
                    }
                }
                4 => {
                    let ended = retry.run(|| reader.fill()).unwrap();
                    assert!(if ended {
                        reader.available() == rest.len()
                    } else {
                        reader.available() > capacity - chunk_len
                    });
                }
                5 if capacity >= 2 => {
                    let value = retry.run(|| reader.read_value(ByteOrder::LittleEndian)).ok();
                    assert_eq!(value, rest.first_chunk().copied().map(u16::from_le_bytes));
                    consumed = value.map_or(0, |_| 2);
                }
                6 => {
                    let count = length(rng, 60);
                    let goal = reader.position() + count as u64;
                    retry.run(|| reader.skip(goal - reader.position())).unwrap();
                    consumed = count.min(rest.len());
                }
                7 => {
                    let bytes = retry.run(|| reader.fill_buf().map(<[u8]>::to_vec)).unwrap();
                    assert!(rest.starts_with(&bytes) && bytes.is_empty() == rest.is_empty());
                    consumed = bytes.len().min(wanted);
                    reader.consume(consumed);
                }
                _ => {
                    let mut bytes = vec![0; length(rng, 60)];
                    consumed = retry.run(|| reader.read(&mut bytes)).unwrap();
                    assert_eq!(consumed == 0, bytes.is_empty() || rest.is_empty());
                    assert_eq!(bytes[..consumed], rest[..consumed]);
                }
            }
            rest = &rest[consumed..];
            assert_eq!(reader.position(), (all.len() - rest.len()) as u64);
            assert!(reader.available() <= capacity + chunk_len);
        }
        let (buffered, source) = reader.into_parts();
        let source = source.unwrap();
        assert_eq!([&buffered.to_vec(), source.inner].concat(), rest);
        assert_eq!(retry.timeouts, source.timeouts);
    });
}

#[test]
fn waits_for_no_more_than_it_needs() {
    let mut reader = LookaheadReader::new(b"ab".chain(&b"c\n"[..]).chain(Silent));
    assert_eq!(reader.peek(4).unwrap(), b"abc\n");
    assert_eq!(reader.find(b"c\n").unwrap(), Some(2));
    assert!(!reader.starts_with(b"abd and much more").unwrap());
    let mut letters = |bytes: &[u8]| bytes.iter().take_while(|b| b.is_ascii_lowercase()).count();
    assert_eq!(reader.process(&mut letters, u64::MAX).unwrap(), 3);
    assert_eq!(reader.lookahead().peek().unwrap(), b'\n');
    assert_eq!(reader.read(&mut [0; 9000]).unwrap(), 1);
    assert_eq!((reader.read(&mut []).unwrap(), reader.skip(0).unwrap()), (0, 0));
}

#[test]
fn a_large_read_hands_the_source_the_callers_buffer() {
    struct Spy(usize);

    impl Read for Spy {
        fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
            self.0 = destination.as_ptr().addr();
            Ok(destination.len())
        }
    }

    let mut reader = LookaheadReader::new(Spy(0));
    let mut buffer = vec![0; 1 << 16];
    reader.require(4).unwrap();
    assert_eq!(reader.read(&mut buffer).unwrap(), 2048);
    assert_eq!(reader.read(&mut buffer).unwrap(), buffer.len());
    assert_eq!(reader.get_ref().unwrap().0, buffer.as_ptr().addr());
}

#[test]
fn closing_drops_the_source_and_fails_later_reads() {
    let releases = Releases::default();
    let content = bytechain::Chunk::with_release("abc", releases.hook());
    let mut reader = LookaheadReader::new(io::Cursor::new(content));
    reader.require(1).unwrap();
    reader.close();
    reader.close();
    assert_eq!((releases.outstanding(), reader.available()), (0, 0));
    assert_matches!(inner_error(reader.read(&mut [0])), Error::Closed);
    assert_matches!(inner_error(reader.skip(0)), Error::Closed);
    assert_matches!(inner_error(reader.fill()), Error::Closed);
}

#[test]
fn errors_name_the_cause() {
    let mut reader = LookaheadReader::new(&b"abc"[..]);
    let error = reader.peek(4097).unwrap_err();
    assert_eq!(error.to_string(), "cannot look 4097 bytes ahead: the capacity is 4096");
    let error = reader.require(4).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnexpectedEof);
    assert_eq!(error.to_string(), "too few bytes: wanted 4, 3 available");
    let lied_to = LookaheadReader::new(Liar).read(&mut [0; 5000]);
    assert_matches!(inner_error(lied_to), Error::InvalidCount { claimed: 5001, offered: 5000 });
}
