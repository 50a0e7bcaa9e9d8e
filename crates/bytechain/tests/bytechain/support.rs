use std::fmt::Debug;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::{io, thread};

use bytechain::Error;
use fastrand::Rng;

/// A generator seeded by `PROPTEST_RNG_SEED`, or with 1.
pub fn seeded() -> Rng {
    let seed = std::env::var("PROPTEST_RNG_SEED").map_or(Ok(1), |seed| seed.parse());
    Rng::with_seed(seed.expect("PROPTEST_RNG_SEED must be a number"))
}

/// Runs `case` with `count` generators that follow from the seed, and names the one that fails.
pub fn for_seeds(count: u64, case: impl Fn(&mut Rng)) {
    struct Reporter(u64);

    impl Drop for Reporter {
        fn drop(&mut self) {
            if thread::panicking() {
                eprintln!("case {} failed with PROPTEST_RNG_SEED={}", self.0, seeded().get_seed());
            }
        }
    }

    let mut seeds = seeded();
    for index in 0..count {
        let _reporter = Reporter(index);
        case(&mut seeds.fork());
    }
}

/// A length up to `max`, as likely to be tiny as large.
pub fn length(rng: &mut Rng, max: usize) -> usize {
    let limit = max >> rng.u32(0..=max.max(1).ilog2());
    rng.usize(0..=limit)
}

pub fn pick(rng: &mut Rng, alphabet: &[u8], len: usize) -> Vec<u8> {
    (0..len).map(|_| alphabet[rng.usize(..alphabet.len())]).collect()
}

/// Up to `max` bytes, from so few values that searches find something.
pub fn noise(rng: &mut Rng, max: usize) -> Vec<u8> {
    let len = length(rng, max);
    pick(rng, b"a\0\x80\xFF", len)
}

/// `bytes` in random pieces, some empty.
pub fn split<'a>(rng: &mut Rng, mut bytes: &'a [u8]) -> Vec<&'a [u8]> {
    let max = step_for(rng, bytes.len());
    let mut pieces = Vec::new();
    while !bytes.is_empty() {
        pieces.push(bytes.split_off(..rng.usize(0..=max).min(bytes.len())).unwrap());
    }
    pieces
}

/// The most bytes to move at a time: down to 1 for short inputs, and never so few that a long one
/// takes ages.
pub fn step_for(rng: &mut Rng, total: usize) -> usize {
    1 + total / 300 + length(rng, total)
}

pub fn find(haystack: &[u8], needle: &[u8]) -> Option<usize> {
    (0..=haystack.len()).find(|&at| haystack[at..].starts_with(needle))
}

pub fn inner_error<T: Debug>(result: io::Result<T>) -> Error {
    result.unwrap_err().downcast().unwrap()
}

/// Counts calls of release hooks.
#[derive(Clone, Default)]
pub struct Releases {
    made: Arc<AtomicUsize>,
    called: Arc<AtomicUsize>,
}

impl Releases {
    pub fn hook(&self) -> impl FnOnce() + Send + 'static {
        self.made.fetch_add(1, SeqCst);
        let called = self.called.clone();
        move || _ = called.fetch_add(1, SeqCst)
    }

    pub fn outstanding(&self) -> usize {
        self.made.load(SeqCst) - self.called.load(SeqCst)
    }
}

macro_rules! assert_matches {
    ($value:expr, $pattern:pat) => {
        match $value {
            $pattern => {}
            other => panic!("{other:?} is not {}", stringify!($pattern)),
        }
    };
}

pub(crate) use assert_matches;
