//! Ten times the input must take not one more allocation and not one more byte.

use std::io::{self, BufRead, Read, Write};

use bytechain::processors::{Count, LineEnds, Replace, Sniff};
use bytechain::{BufferStream, Pipeline, Pool, StreamInput};
use bytepath_benches::heap;
use criterion::Criterion;

use crate::support::{RARE, Sink, TEXT, three_stages, through_reader, through_writer};

/// [`TEXT`], so many times over.
struct Repeated {
    rest: &'static [u8],
    times: usize,
}

impl Read for Repeated {
    fn read(&mut self, destination: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.times > 0 {
            (self.rest, self.times) = (&TEXT, self.times - 1);
        }
        self.rest.read(destination)
    }
}

pub fn check(_: &mut Criterion) {
    assert!(!TEXT.is_empty(), "the text is generated before anything is measured");
    let replace = Replace::new(RARE).unwrap();
    let editing = || {
        let edits = Pipeline::new().stage(Sniff::new()).stage(replace.clone());
        edits.stage(LineEnds::crlf()).stage(Count::lines())
    };
    for (name, make) in
        [("pass-through", &three_stages as &dyn Fn() -> Pipeline), ("editing", &editing)]
    {
        assert_flat(&format!("{name} reader"), |source| through_reader(make(), source, &mut Sink));
        assert_flat(&format!("{name} writer"), |source| through_writer(make(), source, &mut Sink));
        assert_flat(&format!("{name} buffered reader"), |source| {
            let mut reader = make().reader(source);
            while let count @ 1.. = reader.fill_buf().unwrap().len() {
                reader.consume(count);
            }
        });
    }
    assert_flat("pooled BufferStream", |mut source| {
        let mut stream = BufferStream::with_factory(Pool::default());
        let mut buffer = [0; 8192];
        while let count @ 1.. = source.read(&mut buffer).unwrap() {
            stream.write_all(&buffer[..count]).unwrap();
            stream.skip(count).unwrap();
        }
    });
}

fn assert_flat(name: &str, run: impl Fn(Repeated)) {
    let [short, long] = [1, 10].map(|times| heap::measure(|| run(Repeated { rest: &[], times })));
    println!("memory, {name}: at 64 MiB {short:?}, at 640 MiB {long:?}");
    assert_eq!(short, long, "{name}");
}
