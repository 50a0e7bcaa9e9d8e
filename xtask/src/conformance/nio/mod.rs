//! Differential tests of nio-buffer against a JDK.
//!
//! Sequences of operations, illegal ones too, are drawn over families of six aliasing buffers: all
//! seven of Java's element types, on the heap, direct, mapped and read-only. A Java driver and the
//! crate both run them. After every step, the result or kind of error is compared, and so are the
//! cursor, flags and content of all six buffers. The first mismatch is printed as a shortened
//! sequence. A run of 100,000 steps or more also fails if an operation never succeeds on one of its
//! types.
//!
//! The driver allows for three differences: the byte order that derived buffers keep, the order of
//! checks on read-only direct buffers and views, and the read-only scatter. The sequences run on
//! shared storage; one suite in the crate's tests holds every other storage to the same bytes.

mod draw;
mod jdk;
mod operations;
// The crate's tests replay the traces from its package, so the replay lives there.
#[path = "../../../../crates/nio-buffer/tests/nio/replay/mod.rs"]
mod replay;
mod sequence;

use std::fmt::Write;
use std::fs;

use anyhow::{Context, bail, ensure};
use jdk::{Jdk, REFERENCE_VERSION};
use sequence::{Sequence, Untried};

/// A run at least this long fails if it leaves an operation untried.
const THOROUGH_STEPS: usize = 100_000;

const TRACE_FILE: &str = "crates/nio-buffer/tests/nio/jdk17.trace";
const TRACE_SEED: u64 = 17;
const TRACE_STEPS: usize = 15_000;
const TRACE_MAX_BYTES: usize = 1_000_000;

#[derive(clap::Args)]
pub struct Compare {
    /// Repeat the run with this seed [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many operations to compare
    #[arg(long, value_name = "N", default_value_t = THOROUGH_STEPS)]
    steps: usize,
}

#[derive(clap::Args)]
pub struct Generate {
    /// Write nothing, and fail if the traces are not what the JDK gives
    #[arg(long)]
    check: bool,
}

impl Compare {
    pub fn run(self) -> anyhow::Result<()> {
        let mut jdk = Jdk::start()?;
        let seed = self.seed.unwrap_or_else(|| fastrand::u64(..));
        println!("seed {seed}, JDK {}", jdk.version);
        if jdk.version != REFERENCE_VERSION {
            println!("the crate follows JDK {REFERENCE_VERSION}; other releases may differ");
        }

        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut steps, mut mismatches, mut untried) = (0, 0, Untried::all());
        while steps < self.steps {
            let sequence = Sequence::draw(&mut rng, self.steps - steps);
            let mismatch = sequence.first_mismatch(&jdk.run(&sequence.steps)?);
            if let (Some(index), 0) = (mismatch, mismatches) {
                print!("the first mismatch, shortened:\n{}", sequence.explain(index, &mut jdk)?);
            }
            untried.remove_successes(&sequence);
            steps += mismatch.map_or(sequence.steps.len(), |index| index + 1);
            mismatches += usize::from(mismatch.is_some());
        }

        let untried = untried.list();
        match &untried {
            Some(list) => println!("never succeeded: {list}"),
            None => println!(
                "all {} operations ran, on each of their types",
                operations::OPERATIONS.len()
            ),
        }
        println!("{steps} steps, {mismatches} mismatches");
        if mismatches > 0 || untried.is_some() && steps >= THOROUGH_STEPS {
            // An error would be printed after the count, which is to be the last line.
            drop(jdk);
            std::process::exit(1);
        }
        Ok(())
    }
}

impl Generate {
    pub fn run(self) -> anyhow::Result<()> {
        let trace = record()?;
        let path = crate::workspace_root().join(TRACE_FILE);
        if self.check {
            let stored =
                fs::read_to_string(path).with_context(|| format!("cannot read {TRACE_FILE}"))?;
            ensure!(
                stored == trace,
                "{TRACE_FILE} is stale: run `cargo xtask conformance generate`"
            );
            println!("{TRACE_FILE} is current");
        } else {
            fs::write(path, &trace).with_context(|| format!("cannot write {TRACE_FILE}"))?;
            println!("wrote {TRACE_FILE}, {} bytes", trace.len());
        }
        Ok(())
    }
}

/// Steps with the JDK's outcomes; an empty line ends each sequence.
fn record() -> anyhow::Result<String> {
    let mut jdk = Jdk::start()?;
    ensure!(
        jdk.version == REFERENCE_VERSION,
        "traces come from JDK {REFERENCE_VERSION}, and this is {}: point JAVA_HOME at one",
        jdk.version
    );
    let mut trace =
        format!("# JDK {REFERENCE_VERSION}; written by `cargo xtask conformance generate`\n");
    let mut rng = fastrand::Rng::with_seed(TRACE_SEED);
    let (mut steps, mut untried) = (0, Untried::all());
    while steps < TRACE_STEPS {
        let sequence = Sequence::draw(&mut rng, usize::MAX);
        let expected = jdk.run(&sequence.steps)?;
        if let Some(index) = sequence.first_mismatch(&expected) {
            bail!("nio-buffer differs from the JDK:\n{}", sequence.explain(index, &mut jdk)?);
        }
        for (step, outcome) in sequence.steps.iter().zip(expected) {
            writeln!(trace, "{step}{}{outcome}", replay::ARROW)?;
        }
        trace.push('\n');
        untried.remove_successes(&sequence);
        steps += sequence.steps.len();
    }
    if let Some(list) = untried.list() {
        bail!("the traces would lack {list}: change their seed");
    }
    ensure!(trace.len() < TRACE_MAX_BYTES, "the traces would take {} bytes", trace.len());
    Ok(trace)
}
