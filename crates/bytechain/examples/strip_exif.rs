//! Copies a JPEG from standard input to standard output without its EXIF segments, and prints the
//! image size to standard error. Other metadata, such as XMP, stays.
//!
//! `cargo run -p bytechain --example strip_exif < photo.jpg > clean.jpg`

use std::io::{self, ErrorKind, Write};
use std::process::ExitCode;

use bytechain::{BoxError, ByteOrder, ByteRead, Key, Metadata, Pipeline, Processor, StageBuffer};

const WIDTH: Key<u16> = Key::new("width");
const HEIGHT: Key<u16> = Key::new("height");
const EXIF_BYTES: Key<usize> = Key::new("exif_bytes");

const START_OF_IMAGE: u8 = 0xD8;
const END_OF_IMAGE: u8 = 0xD9;
const APP1: u8 = 0xE1;

/// A marker, a length, and enough of the segment to see "Exif" or the image size.
const HEADER_LEN: usize = 9;

/// Walks from marker to marker. Segments, however long, pass or vanish without being buffered.
#[derive(Default)]
struct StripExif {
    /// The last marker ended an image. Another may follow, as in the photos of many phones.
    is_complete: bool,
}

impl Processor for StripExif {
    fn process(
        &mut self,
        buffer: &mut StageBuffer<'_>,
        metadata: &mut Metadata,
        eos: bool,
    ) -> Result<(), BoxError> {
        while buffer.len() >= HEADER_LEN || (eos && buffer.len() >= 2) {
            self.step(buffer, metadata)?;
        }
        if eos && !self.is_complete {
            return Err("the JPEG ends before its end marker".into());
        }
        Ok(())
    }

    fn lookahead(&self) -> usize {
        HEADER_LEN
    }
}

impl StripExif {
    fn step(&mut self, buffer: &mut StageBuffer, metadata: &mut Metadata) -> Result<(), BoxError> {
        let bytes = buffer.as_slice();
        let starts_image = bytes.starts_with(&[0xFF, START_OF_IMAGE, 0xFF]);
        if buffer.position() == 0 && !starts_image {
            return Err("not a JPEG".into());
        }
        let len = match *bytes {
            // Behind an image anything may follow, so only a sure start counts.
            [0xFF, _, _, marker, ..] if starts_image && marker >= 0xDB => {
                self.is_complete = false;
                2
            }
            [0xFF, ..] if self.is_complete => 1,
            [0xFF, END_OF_IMAGE, ..] => {
                self.is_complete = true;
                2
            }
            // Padding, an escaped 0xFF, or a marker that has no segment.
            [0xFF, 0xFF | 0x00 | 0x01 | 0xD0..=0xD8, ..] => 1,
            [0xFF, ..] => return segment(buffer, metadata),
            _ => buffer.find(&[0xFF]).unwrap_or(bytes.len()),
        };
        buffer.skip(len)?;
        Ok(())
    }
}

fn segment(buffer: &mut StageBuffer, metadata: &mut Metadata) -> Result<(), BoxError> {
    let [_, marker, high, low] = buffer.peek_array()?;
    let len = 2 + usize::from(u16::from_be_bytes([high, low]));
    let is_frame = matches!(marker, 0xC0..=0xCF) && !matches!(marker, 0xC4 | 0xC8 | 0xCC);
    if len < if is_frame { HEADER_LEN } else { 4 } {
        return Err(format!("segment {marker:02X} is too short").into());
    }
    if marker == APP1 && len >= HEADER_LEN && buffer.as_slice()[4..].starts_with(b"Exif\0") {
        *metadata.get_or_default(EXIF_BYTES) += len;
        buffer.remove(len)?;
    } else if is_frame && !metadata.contains(WIDTH.name()) {
        buffer.read_array::<5>()?;
        metadata.set(HEIGHT, buffer.read_value(ByteOrder::BigEndian)?);
        metadata.set(WIDTH, buffer.read_value(ByteOrder::BigEndian)?);
        buffer.skip(len - HEADER_LEN)?;
    } else {
        buffer.skip(len)?;
    }
    Ok(())
}

fn run() -> io::Result<()> {
    let mut reader = Pipeline::new().stage(StripExif::default()).reader(io::stdin().lock());
    io::copy(&mut reader, &mut io::stdout().lock())?;
    io::stdout().flush()?;
    let metadata = reader.metadata();
    let (width, height) = (metadata.require(WIDTH)?, metadata.require(HEIGHT)?);
    let removed = metadata.get(EXIF_BYTES).unwrap_or(&0);
    eprintln!("{width} x {height} pixels, {removed} bytes of EXIF removed");
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("strip_exif: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(marker: u8, content: &[u8]) -> Vec<u8> {
        [&[0xFF, marker], &(content.len() as u16 + 2).to_be_bytes(), content].concat()
    }

    fn image(exif: &[u8]) -> Vec<u8> {
        [
            &b"\xFF\xD8"[..],
            exif,
            &marked(APP1, b"other \xFF\xE1\0\x08Exif\0\0"),
            b"\xFF",
            &marked(0xC2, b"\x08\x01\xE0\x02\x80\x01\x01\x11\0"),
            &marked(0xDA, b"\x01\x01\0\0\x3F\0"),
            b"scan \xFF\0 \xFF\xD0 scan",
            exif,
            b"\xFF\xD9",
        ]
        .concat()
    }

    #[test]
    fn strips_exif_and_finds_the_size_for_any_chunking() {
        // The thumbnail inside has a size of its own.
        let exif = marked(APP1, &[b"Exif\0\0", &marked(0xC0, &[8; 5000])[..]].concat());
        let input = [image(&exif), image(&exif), b"trailer \xFF\xC0\0\0".to_vec()].concat();
        let expected = [image(&[]), image(&[]), b"trailer \xFF\xC0\0\0".to_vec()].concat();
        for chunk_len in (1..20).chain([input.len()]) {
            let mut writer = Pipeline::new().stage(StripExif::default()).writer(Vec::new());
            input.chunks(chunk_len).for_each(|chunk| writer.write_all(chunk).unwrap());
            let (output, metadata) = writer.finish().unwrap();
            assert_eq!(output, expected);
            assert_eq!((metadata.get(WIDTH), metadata.get(HEIGHT)), (Some(&640), Some(&480)));
            assert_eq!(metadata.get(EXIF_BYTES), Some(&(4 * exif.len())));
        }
    }

    #[test]
    fn refuses_other_and_broken_files() {
        let strip = |input: &[u8]| Pipeline::new().stage(StripExif::default()).apply(input);
        let message = |input: &[u8]| strip(input).unwrap_err().to_string();
        assert_eq!(message(b"GIF89a and so on"), "stage 0 failed at byte 0: not a JPEG");
        assert_eq!(
            message(b"\xFF\xD8\xFF\xE1\0\x01 and so on"),
            "stage 0 failed at byte 2: segment E1 is too short"
        );
        let whole = image(&marked(APP1, b"Exif\0\0data"));
        assert!((0..whole.len()).all(|len| strip(&whole[..len]).is_err()));
    }
}
