//! Pipelines on a `Stream` and on an HTTP body.

use std::io::{self, ErrorKind};
use std::pin::{Pin, pin};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::task::{Context, Poll, Wake, Waker};

use bytechain::processors::{Count, Inspect, Limit, Sniff};
use bytechain::{BoxError, Metadata, Pipeline, Pool, from_fn};
use bytes::{Buf, Bytes};
use fastrand::Rng;
use futures_util::{Stream, StreamExt, stream};
use http::HeaderMap;
use http_body::{Body, Frame};
use http_body_util::{BodyExt, BodyStream, Full, StreamBody};

use crate::support::split;

#[derive(Default)]
struct Wakes(AtomicUsize);

impl Wake for Wakes {
    fn wake(self: Arc<Self>) {
        self.0.fetch_add(1, SeqCst);
    }
}

/// The items of `stream`, which must ask for a wake-up whenever it is pending.
fn items<S: Stream>(mut stream: Pin<&mut S>) -> impl Iterator<Item = S::Item> {
    let wakes = Arc::new(Wakes::default());
    let waker = Waker::from(wakes.clone());
    std::iter::from_fn(move || {
        loop {
            match stream.as_mut().poll_next(&mut Context::from_waker(&waker)) {
                Poll::Ready(item) => return item,
                Poll::Pending => assert!(wakes.0.swap(0, SeqCst) > 0, "pending without a wake-up"),
            }
        }
    })
}

/// `items`, pending at random, and not to be polled after the end.
fn hesitant<T>(rng: &mut Rng, items: Vec<T>) -> impl Stream<Item = io::Result<T>> + use<T> {
    let (mut rng, mut items, mut has_ended) = (rng.fork(), items.into_iter(), false);
    stream::poll_fn(move |context| {
        assert!(!has_ended);
        if rng.u8(..4) == 0 {
            context.waker().wake_by_ref();
            return Poll::Pending;
        }
        has_ended = items.len() == 0;
        Poll::Ready(items.next().map(Ok))
    })
}

fn trailers() -> HeaderMap {
    HeaderMap::from_iter([("expires".parse().unwrap(), "never".parse().unwrap())])
}

pub fn stream(
    rng: &mut Rng,
    pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let pieces = split(rng, input).into_iter().map(<[u8]>::to_vec).collect();
    let mut edited = pipeline.stream(hesitant(rng, pieces));
    for bytes in items(Pin::new(&mut edited)) {
        let bytes = bytes?;
        assert!(!bytes.is_empty());
        output.extend_from_slice(&bytes);
    }
    assert!(edited.is_done());
    Ok(edited.into_parts().1)
}

pub fn body(
    rng: &mut Rng,
    pipeline: Pipeline,
    input: &[u8],
    output: &mut Vec<u8>,
) -> io::Result<Metadata> {
    let in_two_parts = |piece: &[u8]| {
        let (first, second) = piece.split_at(piece.len() / 2);
        Frame::data(Bytes::copy_from_slice(first).chain(Bytes::copy_from_slice(second)))
    };
    let mut frames: Vec<_> = split(rng, input).into_iter().map(in_two_parts).collect();
    let sent = rng.bool().then(trailers);
    frames.extend(sent.clone().map(Frame::trailers));
    let (sender, metadata) = mpsc::channel();
    let body = pipeline.body(StreamBody::new(hesitant(rng, frames)));
    let mut body = body.on_end(move |metadata| sender.send(metadata.clone()).unwrap());
    assert!(!body.is_end_stream() && body.size_hint().exact().is_none());

    let mut received = None;
    for frame in items(pin!(BodyStream::new(&mut body))) {
        assert!(received.is_none());
        match frame?.into_data() {
            Ok(data) => output.extend_from_slice(&data),
            Err(frame) => received = frame.into_trailers().ok(),
        }
    }
    assert!(received == sent && body.is_end_stream());
    Ok(metadata.try_recv().unwrap())
}

fn watching() -> Pipeline {
    Pipeline::new().stage(Sniff::new()).stage(Inspect::new(|_| {})).stage(Limit::new(1 << 30))
}

#[test]
fn what_no_stage_edits_is_not_copied() {
    let input = Bytes::from(vec![1; 2_000_000]);
    let pieces = [input.slice(..5000), input.slice(5000..5010), input.slice(5010..)];
    let stream = pin!(watching().stream(stream::iter(pieces).map(Ok::<_, io::Error>)));
    let body = pin!(watching().body(Full::new(input.clone())).into_data_stream());
    for output in [items(stream).collect::<Vec<_>>(), items(body).collect()] {
        let mut rest = &input[..];
        for bytes in output.into_iter().map(Result::unwrap) {
            assert_eq!(bytes.as_ptr(), rest.split_off(..bytes.len()).unwrap().as_ptr());
        }
        assert!(rest.is_empty());
    }
}

#[test]
fn the_source_and_the_stages_wait_for_the_consumer() {
    let expand = from_fn(|buffer, _, _| Ok(buffer.remove(1).and(buffer.insert([0; 1000]))?));
    let polls = AtomicUsize::new(0);
    let endless = stream::repeat_with(|| {
        polls.fetch_add(1, SeqCst);
        io::Result::Ok(vec![0; 100_000])
    });
    let mut edited = Pipeline::new().stage(expand).stage(Count::bytes()).stream(endless);
    let taken: usize = items(Pin::new(&mut edited)).take(50).map(|it| it.unwrap().len()).sum();
    let made = *edited.metadata().get(Count::BYTES).unwrap() as usize;
    assert!(polls.load(SeqCst) == 1 && made - taken < 1 << 20, "{made} for {taken}");
}

#[test]
fn other_tasks_get_a_turn_while_everything_is_removed() {
    let remove_all = from_fn(|buffer, _, _| Ok(buffer.remove(usize::MAX)?));
    let endless = stream::repeat("a").map(Ok::<_, io::Error>);
    let edited = pin!(Pipeline::new().stage(remove_all).stream(endless));
    assert!(edited.poll_next(&mut Context::from_waker(Waker::noop())).is_pending());
}

#[test]
fn an_error_of_the_source_is_the_last_item_and_releases_nothing_held() {
    let errors: [(BoxError, _); 2] = [
        (io::Error::new(ErrorKind::TimedOut, "gone").into(), ErrorKind::TimedOut),
        ("gone".into(), ErrorKind::Other),
    ];
    for (error, kind) in errors {
        let source = stream::iter([Ok("held"), Err(error), Ok("more")]);
        let edited = pin!(watching().stream(source).on_end(|_| panic!("it did not end well")));
        let seen = items(edited).map(|it| it.map_err(|error| (error.kind(), error.to_string())));
        assert_eq!(seen.collect::<Vec<_>>(), [Err((kind, "gone".into()))]);
    }
}

#[test]
fn no_trailers_follow_a_failure_at_the_end() {
    let frames = [Frame::data(&b"held"[..]), Frame::trailers(trailers())];
    let source = StreamBody::new(stream::iter(frames).map(Ok::<_, io::Error>));
    let body = Pipeline::new().stage(Sniff::new()).stage(Limit::new(0)).body(source);
    let kinds: Vec<_> =
        items(pin!(BodyStream::new(body))).map(|it| it.unwrap_err().kind()).collect();
    assert_eq!(kinds, [ErrorKind::FileTooLarge]);
}

#[test]
fn short_frames_that_are_kept_hold_no_arrays() {
    let pool = Pool::new(4, 65_536);
    let edit = from_fn(|buffer, _, _| Ok(buffer.remove(buffer.len()).and(buffer.insert("b"))?));
    // Such a source is not `Unpin`.
    let source = stream::iter(0..100).then(|_| async { io::Result::Ok("a") });
    let edited = pin!(Pipeline::new().stage(edit).with_pool(pool.clone()).stream(source));
    let kept: Vec<_> = items(edited).map(Result::unwrap).collect();
    assert_eq!((kept.concat(), pool.borrowed()), (vec![b'b'; 101], 0));
}
