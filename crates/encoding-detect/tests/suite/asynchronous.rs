//! The reader and the writer for tokio.

use std::io;
use std::pin::{Pin, pin};
use std::task::{Context, Poll, Waker};

use encoding_detect::{DecodeError, EncodeError, Encoding, Options, Unmappable};
use tokio::io::{AsyncBufReadExt, AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};

use crate::support::{TOLERANT, WIDE, encode};

/// Is pending before each step, and then moves at most `step` bytes.
#[derive(Debug, Default)]
struct Slow {
    bytes: Vec<u8>,
    step: usize,
    is_ready: bool,
    /// How often it was asked to shut down.
    shutdowns: u32,
}

impl Slow {
    fn new(bytes: &[u8], step: usize) -> Self {
        Self { bytes: bytes.into(), step, ..Self::default() }
    }

    fn wait(&mut self, context: &Context<'_>) -> Poll<io::Result<()>> {
        self.is_ready = !self.is_ready;
        if !self.is_ready {
            return Poll::Ready(Ok(()));
        }
        context.waker().wake_by_ref();
        Poll::Pending
    }
}

impl AsyncRead for Slow {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        room: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let len = self.step.min(room.remaining()).min(self.bytes.len());
        self.wait(context).map_ok(|()| room.put_slice(self.bytes.drain(..len).as_slice()))
    }
}

impl AsyncWrite for Slow {
    fn poll_write(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        bytes: &[u8],
    ) -> Poll<io::Result<usize>> {
        let piece = &bytes[..bytes.len().min(self.step)];
        self.wait(context).map_ok(|()| self.bytes.extend(piece)).map_ok(|()| piece.len())
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        assert_eq!(self.shutdowns, 0, "flushed while shutting down");
        self.wait(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.shutdowns += 1;
        self.wait(context)
    }
}

fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(future)
}

/// Polls `future` once, and cancels it if it is pending.
fn attempt<T>(future: impl Future<Output = T>) -> Poll<T> {
    pin!(future).poll(&mut Context::from_waker(Waker::noop()))
}

#[test]
fn text_is_read_however_it_arrives_and_a_cancelled_read_loses_nothing() {
    let text = "héllo wörld, ça va?\n".repeat(200);
    for encoding in WIDE.into_iter().chain([Encoding::UTF_8, Encoding::ISO_8859_1]) {
        for (step, room) in [(1, 4096), (3, 5), (1000, 1), (9999, 100_000)] {
            let mut reader = TOLERANT.async_reader(Slow::new(&encode(&text, encoding), step));
            let (mut found, mut room) = (Vec::new(), vec![0; room]);
            loop {
                match attempt(reader.read(&mut room)).map(Result::unwrap) {
                    Poll::Ready(0) => break,
                    Poll::Ready(len) => found.extend_from_slice(&room[..len]),
                    Poll::Pending => {}
                }
            }
            assert!(found == text.as_bytes(), "{encoding}, {step}");
            assert_eq!(reader.encoding(), Some(encoding));
        }
    }
}

#[test]
fn a_line_flows_while_the_stream_stays_open() {
    let (mut near, far) = tokio::io::duplex(64);
    let mut lines = Options::new().async_reader(far).lines();
    assert!(attempt(lines.next_line()).is_pending());
    block_on(near.write_all("a first line, déjà vu\n".as_bytes())).unwrap();
    let line = attempt(lines.next_line()).map(Result::unwrap);
    assert_eq!(line, Poll::Ready(Some("a first line, déjà vu".into())));
}

#[test]
fn a_fault_follows_its_text() {
    let mut reader = Options::new().async_reader(Slow::new(b"caf\xE9 noir", 2));
    let mut text = Vec::new();
    let error = block_on(reader.read_to_end(&mut text)).unwrap_err();
    assert_eq!(text, b"caf");
    assert!(matches!(DecodeError::from_io(&error), Some(DecodeError::Malformed { offset: 3, .. })));
}

#[test]
fn a_source_that_fails_with_would_block_does_not_hang() {
    struct Failing;
    impl AsyncRead for Failing {
        fn poll_read(
            self: Pin<&mut Self>,
            _: &mut Context<'_>,
            _: &mut ReadBuf<'_>,
        ) -> Poll<io::Result<()>> {
            Poll::Ready(Err(io::ErrorKind::WouldBlock.into()))
        }
    }
    let outcome = attempt(Options::new().async_reader(Failing).read_u8()).map_err(|e| e.kind());
    assert_eq!(outcome, Poll::Ready(Err(io::ErrorKind::WouldBlock)));
}

#[test]
fn a_slow_sink_gets_what_a_blocking_one_does() {
    let text = "aé日😀".repeat(8000) + "日";
    let labels = ["utf-16be", "cp1252", "iso-2022-jp"];
    for label in &labels[..if cfg!(feature = "legacy") { 3 } else { 2 }] {
        let options = Options::new().encoding(Encoding::for_label(label)).write_bom(true);
        let options = options.unmappable(Unmappable::XmlReference);
        let mut writer = options.async_writer(Slow::new(b"", 999));
        block_on(async {
            for piece in text.as_bytes().chunks(1001) {
                writer.write_all(piece).await.unwrap();
            }
            writer.shutdown().await.unwrap();
            assert!(writer.write_all(b"late").await.is_err());
        });
        assert!(options.encode(&text).unwrap() == writer.get_ref().bytes, "{label}");
        assert_eq!(writer.get_ref().shutdowns, 2);
    }
}

#[test]
fn a_full_sink_holds_the_writer_back() {
    let (near, _far) = tokio::io::duplex(64);
    let mut writer = Options::new().encoding(Encoding::UTF_32LE).async_writer(near);
    let accepted = (0..1000).take_while(|_| attempt(writer.write_all(&[b'a'; 1024])).is_ready());
    assert_eq!(accepted.count(), 8);
}

#[test]
fn a_cancelled_close_goes_on_and_a_cut_character_is_an_error() {
    let mut writer = Options::new().encoding(Encoding::UTF_16LE).async_writer(Slow::new(b"", 1));
    block_on(writer.write_all(b"ab\xC3")).unwrap();
    assert!(attempt(writer.close()).is_pending());
    let error = block_on(writer.close()).unwrap_err();
    assert!(matches!(
        EncodeError::from_io(&error),
        Some(EncodeError::InvalidUtf8 { offset: 2, .. })
    ));
    assert_eq!((&writer.get_ref().bytes[..], writer.get_ref().shutdowns), (&b"a\0b\0"[..], 0));
}
