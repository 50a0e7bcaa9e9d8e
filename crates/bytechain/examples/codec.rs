//! A tokio-util codec for frames that start with their length as a varint, as protobuf streams do.
//!
//! ```sh
//! cargo run -p bytechain --example codec -- pack < lines.txt > frames.bin
//! cargo run -p bytechain --example codec -- unpack < frames.bin
//! ```

use std::io::{self, ErrorKind};
use std::process::ExitCode;

use bytechain::{ByteRead, Error, SliceReader};
use bytes::{Buf, Bytes, BytesMut};
use futures_util::{SinkExt, TryStreamExt};
use nio_buffer::ByteBuffer;
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncWrite, AsyncWriteExt, BufReader};
use tokio_util::codec::{Decoder, Encoder, FramedRead, FramedWrite};

/// Without a bound, the sender would decide how much memory the receiver holds.
const MAX_FRAME_LEN: usize = 1 << 20;

#[derive(Default)]
struct Frames {
    /// Where in the stream the next frame starts.
    position: u64,
}

impl Frames {
    fn fault(&self, kind: ErrorKind, cause: impl std::fmt::Display) -> io::Error {
        io::Error::new(kind, format!("the frame at byte {}: {cause}", self.position))
    }

    fn check_len(&self, len: usize) -> io::Result<()> {
        if len > MAX_FRAME_LEN {
            let cause = format!("{len} bytes are more than the limit of {MAX_FRAME_LEN}");
            return Err(self.fault(ErrorKind::InvalidData, cause));
        }
        Ok(())
    }

    /// The lengths of the next frame's header and body, or `None` if the header is not all there.
    fn lengths(&self, input: &[u8]) -> io::Result<Option<(usize, usize)>> {
        // A reader of a borrowed slice looks ahead: nothing leaves the input until a frame is whole.
        let mut ahead = SliceReader::new(input);
        let len = match ahead.next_varint() {
            Ok(len) => len,
            Err(Error::Underflow { .. }) => return Ok(None),
            Err(error) => return Err(self.fault(ErrorKind::InvalidData, error)),
        };
        self.check_len(len)?;
        Ok(Some((ahead.position(), len)))
    }
}

impl Decoder for Frames {
    type Item = Bytes;
    type Error = io::Error;

    fn decode(&mut self, input: &mut BytesMut) -> io::Result<Option<Bytes>> {
        match self.lengths(input)? {
            Some((header, body)) if input.len() >= header + body => {
                self.position += (header + body) as u64;
                input.advance(header);
                Ok(Some(input.split_to(body).freeze()))
            }
            _ => Ok(None),
        }
    }

    /// Bytes that are left at the end are a frame that was cut short.
    fn decode_eof(&mut self, input: &mut BytesMut) -> io::Result<Option<Bytes>> {
        let frame = self.decode(input)?;
        if frame.is_some() || input.is_empty() {
            return Ok(frame);
        }
        let cause = match self.lengths(input)? {
            Some((header, body)) => {
                format!("truncated after {} of {body} bytes", input.len() - header)
            }
            None => "truncated within its length".into(),
        };
        Err(self.fault(ErrorKind::UnexpectedEof, cause))
    }
}

impl Encoder<Vec<u8>> for Frames {
    type Error = io::Error;

    fn encode(&mut self, body: Vec<u8>, output: &mut BytesMut) -> io::Result<()> {
        self.check_len(body.len())?;
        let start = output.len();
        ByteBuffer::growing(&mut *output).put_varint(body.len())?.put_slice(&body)?;
        self.position += (output.len() - start) as u64;
        Ok(())
    }
}

/// Makes a frame of each line.
async fn pack(input: impl AsyncRead + Unpin, output: impl AsyncWrite + Unpin) -> io::Result<()> {
    let mut lines = BufReader::new(input).split(b'\n');
    let mut frames = FramedWrite::new(output, Frames::default());
    while let Some(line) = lines.next_segment().await? {
        frames.send(line).await?;
    }
    Ok(())
}

/// Makes a line of each frame.
async fn unpack(
    input: impl AsyncRead + Unpin,
    mut output: impl AsyncWrite + Unpin,
) -> io::Result<()> {
    let mut frames = FramedRead::new(input, Frames::default());
    while let Some(frame) = frames.try_next().await? {
        output.write_all_buf(&mut frame.chain(&b"\n"[..])).await?;
        output.flush().await?;
    }
    Ok(())
}

fn run<T>(job: impl Future<Output = io::Result<T>>) -> io::Result<T> {
    tokio::runtime::Builder::new_current_thread().build()?.block_on(job)
}

fn main() -> ExitCode {
    let (input, output) = (tokio::io::stdin(), tokio::io::stdout());
    let result = match std::env::args().nth(1).as_deref() {
        Some("pack") => run(pack(input, output)),
        Some("unpack") => run(unpack(input, output)),
        _ => Err(io::Error::other("usage: codec pack|unpack < INPUT > OUTPUT")),
    };
    if let Err(error) = result {
        eprintln!("codec: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The lines that come out when `frames` arrive a byte at a time, and the error if any.
    fn unpacked(frames: &[u8]) -> (String, Option<String>) {
        let mut lines = Vec::new();
        let (mut sender, receiver) = tokio::io::duplex(1);
        let send = async move { sender.write_all(frames).await };
        let result =
            run(async { futures_util::future::join(send, unpack(receiver, &mut lines)).await.1 });
        (String::from_utf8(lines).unwrap(), result.err().map(|error| error.to_string()))
    }

    #[test]
    fn a_stream_may_end_only_between_frames() {
        let text = format!("ab\n\n{}\n", "x".repeat(300));
        let mut frames = Vec::new();
        run(pack(text.as_bytes(), &mut frames)).unwrap();
        assert_eq!(frames[..7], *b"\x02ab\x00\xAC\x02x");
        for len in 0..=frames.len() {
            let cut = |at, cause: &str| Some(format!("the frame at byte {at}: truncated {cause}"));
            let (lines, error) = match len {
                0 => ("", None),
                1 | 2 => ("", cut(0, &format!("after {} of 2 bytes", len - 1))),
                3 | 4 => (&text[..len], None),
                5 => ("ab\n\n", cut(4, "within its length")),
                6..306 => ("ab\n\n", cut(4, &format!("after {} of 300 bytes", len - 6))),
                _ => (&text[..], None),
            };
            assert_eq!(unpacked(&frames[..len]), (lines.into(), error));
        }
    }

    #[test]
    fn a_bad_length_is_refused_before_its_body_comes() {
        let too_long = "the frame at byte 1: 2097152 bytes are more than the limit of 1048576";
        assert_eq!(unpacked(b"\x00\x80\x80\x80\x01"), ("\n".into(), Some(too_long.into())));
        assert!(unpacked(&[0x80; 11]).1.unwrap().contains("varint is too long"));
    }
}
