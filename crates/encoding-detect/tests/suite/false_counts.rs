//! Sources and sinks that claim more bytes than they were offered.

use std::io::{self, Read, Write};

use encoding_detect::{DecodingReader, Encoding, EncodingWriter, Options};

struct Liar;

impl Read for Liar {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        Ok(room.len() + 1)
    }
}

impl Write for Liar {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len() + 1)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_false_count_is_an_error() {
    let mut flowing = DecodingReader::new(b"a whole line of ASCII\n".chain(Liar));
    assert_eq!(flowing.read(&mut [0; 2048]).unwrap(), 22);
    let errors = [
        flowing.read(&mut [0; 2048]).err(),
        DecodingReader::new(Liar).read(&mut [0; 8]).err(),
        Options::new().detect_reader(Liar).err(),
        EncodingWriter::with_bom(Liar, Encoding::UTF_8).finish().err(),
    ];
    for error in errors {
        assert!(error.unwrap().to_string().contains("bytes were claimed of"));
    }
}
