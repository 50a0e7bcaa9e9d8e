//! Peers that cannot be linked into a suite, because of their language or their build flags.
//!
//! Each is a program that takes a method and a number of runs, and the tweets on standard input.
//! It prints the nanoseconds of those runs and then, for each English tweet, a blank, its id, a
//! colon and the length of its text.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

/// Names the program that runs simdjson.
pub const SIMDJSON_VARIABLE: &str = "BYTEPATH_SIMDJSON";
/// Names the program that runs sonic-rs, built for this processor.
pub const SONIC_NATIVE_VARIABLE: &str = "BYTEPATH_SONIC_NATIVE";

/// One such program.
#[derive(Debug)]
pub struct Peer(PathBuf);

impl Peer {
    /// The program that `variable` names. If there is none, standard error says so.
    pub fn named_by(variable: &str) -> Option<Self> {
        let program = std::env::var_os(variable);
        if program.is_none() {
            eprintln!("NOT RUN: the peer in {variable}, which `cargo xtask bench` builds");
        }
        program.map(|program| Self(program.into()))
    }

    /// The time of `runs` runs.
    ///
    /// # Panics
    ///
    /// If the program fails, or does not give `answer`.
    pub fn time(&self, method: &str, runs: u64, json: &[u8], answer: &str) -> Duration {
        let mut command = Command::new(&self.0);
        command.args([method, &runs.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("the peer has been built");
        child.stdin.take().expect("it is piped").write_all(json).expect("the peer reads it all");
        let output = child.wait_with_output().expect("the peer ends").stdout;
        let output = String::from_utf8_lossy(&output);
        let nanoseconds = output.strip_suffix(answer).and_then(|time| time.parse().ok());
        Duration::from_nanos(nanoseconds.expect("the peer gives our answer"))
    }
}

/// The answer as a peer prints it.
pub fn answer<'a>(tweets: impl IntoIterator<Item = (u64, &'a str)>) -> String {
    tweets.into_iter().map(|(id, text)| format!(" {id}:{}", text.len())).collect()
}
