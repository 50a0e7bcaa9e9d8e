//! A compression bomb before a `Limit` costs at most 4 MiB.
//!
//! Zstandard allocates behind Rust's back, so this asks the kernel, in a new process for each case.
#![cfg(target_os = "linux")]

use std::io::{self, ErrorKind, Write};
use std::process::Command;
use std::{env, fs};

use bytechain::processors::{Compress, Decompress, Limit};
use bytechain::{BufferStream, Pipeline, StreamInput};
use futures_util::{FutureExt, TryStreamExt, future, stream};

const CASE: &str = "BYTECHAIN_BOMB";

const BOMBS: [fn() -> Vec<u8>; 7] = [
    gzip,
    // Windows of 2 MiB, 8 MiB and 2 TiB, and a single segment of 1 GiB.
    || zstd(&[0, 0x58], &[131_072]),
    || zstd(&[0, 0x68], &[131_072]),
    || zstd(&[0, 0xF8], &[131_072]),
    || zstd(&[0xA0, 0, 0, 0, 0x40], &[131_072]),
    // Blocks that leave much of an array empty.
    || zstd(&[0, 0x58], &[65_536]),
    || zstd(&[0, 0x58], &[65_536, 600, 65_535, 5000]),
];

type Consumer = fn(Pipeline, Vec<u8>) -> io::Result<()>;

const CONSUMERS: [Consumer; 4] = [
    |pipeline, bomb| io::copy(&mut pipeline.reader(&bomb[..]), &mut io::sink()).map(drop),
    |pipeline, bomb| pipeline.writer(io::sink()).write_all(&bomb),
    |pipeline, bomb| {
        // A sink that keeps blocking, so that output waits.
        let mut writer = pipeline.writer(BufferStream::new().bounded(4096));
        let mut result = writer.write_all(&bomb);
        while result.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::WouldBlock) {
            writer.get_mut().skip(4096)?;
            result = writer.close();
        }
        result
    },
    |pipeline, bomb| {
        let output = pipeline.stream(stream::iter([io::Result::Ok(bomb)]));
        output.try_for_each(|_| future::ok(())).now_or_never().unwrap()
    },
];

fn gzip() -> Vec<u8> {
    let mut writer = Pipeline::new().stage(Compress::gzip()).writer(Vec::new());
    (0..16).for_each(|_| writer.write_all(&[7; 65_536]).unwrap());
    writer.finish().unwrap().0.repeat(64)
}

/// The start of a frame, with blocks of one repeated byte whose lengths take turns.
fn zstd(header: &[u8], lengths: &[u32]) -> Vec<u8> {
    let blocks = lengths.iter().cycle().take(8000).flat_map(|len| (len << 3 | 2).to_le_bytes());
    [0x28, 0xB5, 0x2F, 0xFD].iter().chain(header).copied().chain(blocks).collect()
}

/// The process's resident KiB, now and at their peak, without its code.
fn resident() -> [u64; 2] {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let kib = |field| -> u64 {
        let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
        line.trim().trim_end_matches(" kB").parse().unwrap()
    };
    ["VmRSS:", "VmHWM:"].map(|field| kib(field) - kib("RssFile:"))
}

fn cost_in_kib(case: usize) -> u64 {
    let bomb = BOMBS[case % BOMBS.len()]();
    let [before, _] = resident();
    let pipeline = Pipeline::new().stage(Decompress::new()).stage(Limit::new(16 << 20));
    let error = CONSUMERS[case / BOMBS.len()](pipeline, bomb).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::FileTooLarge);
    let [_, peak] = resident();
    peak - before
}

#[test]
fn a_bomb_before_a_limit_costs_at_most_4_mib() -> io::Result<()> {
    if let Ok(case) = env::var(CASE) {
        eprint!("{}", cost_in_kib(case.parse().unwrap()));
        return Ok(());
    }
    for case in 0..BOMBS.len() * CONSUMERS.len() {
        let mut child = Command::new(env::current_exe()?);
        let output = child.arg("--nocapture").env(CASE, case.to_string()).output()?;
        let cost = String::from_utf8_lossy(&output.stderr);
        println!("case {case}: {cost} KiB");
        assert!(cost.parse().is_ok_and(|kib: u64| kib <= 4096));
    }
    Ok(())
}
