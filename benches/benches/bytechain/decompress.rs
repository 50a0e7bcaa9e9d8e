//! Both sides use the same inflate and Zstandard libraries, so this compares what is around them.

use std::io::{self, Write};
use std::sync::LazyLock;

use async_compression::tokio::bufread::{GzipDecoder, ZstdDecoder};
use bytechain::Pipeline;
use bytechain::processors::{Compress, Decompress};
use bytes::Bytes;
use criterion::Criterion;
use futures_util::{FutureExt, Stream, TryStreamExt, future, stream};
use tokio::io::{AsyncBufRead, AsyncBufReadExt, AsyncRead, AsyncReadExt, BufReader};
use tokio_util::io::{ReaderStream, StreamReader};

use crate::support::{MIB, TEXT, compare};

/// The length of every frame and buffer. The peer's default ones are shorter, and slower.
const BUFFER_LEN: usize = 64 * 1024;

type Peer = for<'a> fn(Box<dyn AsyncBufRead + Unpin + 'a>) -> Box<dyn AsyncRead + Unpin + 'a>;

pub fn bench(criterion: &mut Criterion) {
    case(criterion, "gzip", Compress::gzip, |source| Box::new(GzipDecoder::new(source)));
    case(criterion, "zstd", Compress::zstd, |source| Box::new(ZstdDecoder::new(source)));
}

/// The throughput is that of the output.
fn case(criterion: &mut Criterion, format: &str, compress: fn() -> Compress, peer: Peer) {
    let text = &TEXT[..16 * MIB];
    let packed =
        LazyLock::new(|| Bytes::from(Pipeline::new().stage(compress()).apply(text).unwrap()));
    let frames =
        || stream::iter(packed.chunks(BUFFER_LEN).map(|it| io::Result::Ok(packed.slice_ref(it))));
    let pipeline = || Pipeline::new().stage(Decompress::new());
    compare(
        criterion,
        &format!("decompress_{format}"),
        text,
        &[
            ("async_compression_stream", &|_, sink| {
                let decoder = peer(Box::new(StreamReader::new(frames())));
                drain_stream(ReaderStream::with_capacity(decoder, BUFFER_LEN), sink);
            }),
            ("stream", &|_, sink| drain_stream(pipeline().stream(frames()), sink)),
            ("async_compression_reader", &|_, sink| {
                let source = BufReader::with_capacity(BUFFER_LEN, &packed[..]);
                drain_reader(peer(Box::new(source)), sink);
            }),
            ("reader", &|_, sink| drain_reader(pipeline().async_reader(&packed[..]), sink)),
            ("buffered_reader", &|_, sink| {
                let mut reader = pipeline().async_reader(&packed[..]);
                while let bytes @ [_, ..] = reader.fill_buf().now_or_never().unwrap().unwrap() {
                    let len = sink.write(bytes).unwrap();
                    reader.consume(len);
                }
            }),
        ],
    );
}

fn drain_stream(stream: impl Stream<Item = io::Result<Bytes>>, sink: &mut dyn Write) {
    let drained = stream.try_for_each(|bytes| future::ready(sink.write_all(&bytes)));
    drained.now_or_never().unwrap().unwrap();
}

fn drain_reader(mut reader: impl AsyncRead + Unpin, sink: &mut dyn Write) {
    let mut buffer = vec![0; BUFFER_LEN];
    while let len @ 1.. = reader.read(&mut buffer).now_or_never().unwrap().unwrap() {
        sink.write_all(&buffer[..len]).unwrap();
    }
}
