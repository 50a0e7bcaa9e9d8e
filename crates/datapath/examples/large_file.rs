//! Searches a file of any size into the caller's own structs, in constant memory.
//!
//! ```sh
//! cargo run --release --example large_file                 # writes a log of 100 MB first
//! cargo run --release --example large_file -- app.jsonl.gz # or reads yours
//! ```

use std::collections::BTreeMap;
use std::error::Error;
use std::io::{self, BufWriter, Write};

use datapath::{Document, Query};

/// It borrows from the read buffer, so a match costs no allocation.
#[derive(serde::Deserialize)]
struct Request<'a> {
    service: &'a str,
    ms: u64,
}

fn main() -> Result<(), Box<dyn Error>> {
    let sample = tempfile::NamedTempFile::new()?;
    let document = match std::env::args_os().nth(1) {
        Some(path) => Document::open(path)?,
        None => write_log(sample.as_file()).map(|()| Document::open(sample.path()))??,
    };

    let query = Query::builder(".").filter("level=error;ms>900").build()?;
    let (mut matches, mut slowest) = (query.stream(document), BTreeMap::new());
    while let Some(found) = matches.next_match()? {
        let Request { service, ms } = found.to_typed()?;
        if slowest.get(service).is_none_or(|(most, _)| ms > *most) {
            // Only these few matches pay for their position.
            slowest.insert(service.to_owned(), (ms, found.position()));
        }
    }
    for (service, (ms, position)) in slowest {
        println!("{service}: {ms} ms, at {position} (byte {})", position.offset());
    }
    Ok(())
}

fn write_log(out: impl Write) -> io::Result<()> {
    let (mut out, mut random) = (BufWriter::new(out), fastrand::Rng::with_seed(1));
    for id in 0..1_500_000 {
        let level = ["info", "info", "warn", "error"][random.usize(..4)];
        let (service, ms) = (["berths", "tickets", "tides"][random.usize(..3)], random.u64(..5000));
        writeln!(out, r#"{{"id":{id},"level":"{level}","service":"{service}","ms":{ms}}}"#)?;
    }
    out.flush()
}
