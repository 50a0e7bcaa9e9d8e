//! Recognises compressed input by its signature, and unpacks it.

use std::io::{self, Read};

use bytechain::LookaheadReader;

use super::Monitor;
use crate::{Error, ErrorKind, Result};

/// The bytes as they are stored.
pub(super) struct Stored<'a, R> {
    pub(super) origin: Origin<'a, R>,
    pub(super) monitor: Option<Monitor>,
}

pub(super) enum Origin<'a, R> {
    Slice(&'a [u8]),
    Reader(R),
}

impl<R: Read> Read for Stored<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = match &mut self.origin {
            Origin::Slice(bytes) => bytes.read(buffer)?,
            Origin::Reader(reader) => reader.read(buffer)?,
        };
        self.monitor.iter().for_each(|monitor| monitor.count(count));
        Ok(count)
    }
}

pub(super) enum Unpacked<R> {
    Plain(LookaheadReader<R>),
    #[cfg(feature = "gzip")]
    Gzip(Box<flate2::read::MultiGzDecoder<Watched<LookaheadReader<R>>>>),
    #[cfg(feature = "zstd")]
    Zstd(Box<super::zstd::Frames<Watched<LookaheadReader<R>>>>),
}

pub(crate) const GZIP: &[u8] = b"\x1f\x8b";
/// A frame, and the skippable frame that parallel compressors start with.
pub(crate) const ZSTD: [&[u8]; 2] = [b"\x28\xb5\x2f\xfd", b"\x50\x2a\x4d\x18"];
/// Formats that are only named, for a message that says what to do.
const OTHERS: [(&[u8], &str); 4] = [
    (b"\xfd7zXZ\0", "xz"),
    (b"PK\x03\x04", "zip"),
    (b"\x04\x22\x4d\x18", "LZ4"),
    (b"7z\xbc\xaf\x27\x1c", "7-Zip"),
];

impl<R: Read> Unpacked<R> {
    pub(super) fn new(stored: R) -> Result<Self> {
        let mut stored = LookaheadReader::new(stored);
        if stored.starts_with(GZIP)? {
            #[cfg(feature = "gzip")]
            return Ok(Self::Gzip(Box::new(flate2::read::MultiGzDecoder::new(Watched::new(
                stored,
            )))));
            #[cfg(not(feature = "gzip"))]
            return Err(packed_with("gzip", "enable the `gzip` feature"));
        }
        if stored.starts_with(ZSTD[0])? || stored.starts_with(ZSTD[1])? {
            #[cfg(feature = "zstd")]
            return Ok(Self::Zstd(Box::new(super::zstd::Frames::new(Watched::new(stored)))));
            #[cfg(not(feature = "zstd"))]
            return Err(packed_with("Zstandard", "enable the `zstd` feature"));
        }
        for (signature, name) in OTHERS {
            if stored.starts_with(signature)? {
                return Err(packed_with(name, "unpack it first, into a pipe if it is large"));
            }
        }
        Ok(Self::Plain(stored))
    }
}

fn packed_with(format: &str, way_out: &str) -> Error {
    Error::new(ErrorKind::BinaryInput, format!("the input is compressed with {format}; {way_out}"))
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(plain) => plain.read(buffer),
            #[cfg(feature = "gzip")]
            Self::Gzip(gzip) => {
                gzip.read(buffer).map_err(|error| gzip.get_mut().blame(&error, "gzip"))
            }
            #[cfg(feature = "zstd")]
            Self::Zstd(zstd) => {
                zstd.read(buffer).map_err(|error| zstd.get_mut().blame(&error, "Zstandard"))
            }
        }
    }
}

/// Remembers how its reader failed, since a decompressor's error hides whose fault it was.
#[cfg(any(feature = "gzip", feature = "zstd"))]
pub(super) struct Watched<R> {
    reader: R,
    failure: Option<io::Error>,
    ended: bool,
}

#[cfg(any(feature = "gzip", feature = "zstd"))]
impl<R> Watched<R> {
    fn new(reader: R) -> Self {
        Self { reader, failure: None, ended: false }
    }

    fn blame(&mut self, error: &io::Error, format: &str) -> io::Error {
        let message = match self.ended {
            true => format!("the {format} data ends early, so it may be truncated"),
            false => format!("the {format} data is damaged: {error}"),
        };
        self.failure.take().unwrap_or_else(|| Error::new(ErrorKind::BadDocument, message).into())
    }
}

#[cfg(any(feature = "gzip", feature = "zstd"))]
impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self
            .reader
            .read(buffer)
            .map_err(|error| io::Error::from(self.failure.insert(error).kind()))?;
        self.ended |= count == 0 && !buffer.is_empty();
        Ok(count)
    }
}
