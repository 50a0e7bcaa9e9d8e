//! Runs steps, named after Java's methods, on a family of buffers and describes each outcome in
//! the words of the JDK driver. `cargo xtask conformance` compiles this module too.
//!
//! A step is `operation slot argument…`. An outcome is the result or the kind of error, the state
//! of the step's slot, and a digest of the state and content of every slot.

mod create;
mod files;
mod operate;
pub mod slot;
mod step;

use std::fmt::Write;
use std::io;

use nio_buffer::Error;
use slot::{Kind, Slot};
pub use step::Step;

/// How many buffers are alive at once.
pub const SLOTS: usize = 6;

/// What separates a step from its outcome in a trace.
pub const ARROW: &str = " > ";

/// The outcome of a step that does not apply to the buffers it names.
pub const INVALID: &str = "Invalid";

#[derive(Default)]
pub struct Machine {
    pub slots: [Option<Slot>; SLOTS],
    /// The file that was mapped last.
    pub file: Option<tempfile::NamedTempFile>,
}

/// The name of a Java exception, without its suffix.
struct Thrown(&'static str);

type Outcome = Result<String, Thrown>;

impl Machine {
    pub fn run(&mut self, step: &Step) -> String {
        let result = self.dispatch(step).unwrap_or_else(|Thrown(name)| name.into());
        let state =
            self.slots[step.slot].as_ref().map_or("-".into(), |slot| slot.state().to_string());
        let family = self.slots.iter().flatten().flat_map(|slot| {
            [digest(slot.state().numbers()), digest(slot.content())].map(i64::from)
        });
        format!("{result} {state} {:x}", digest(family))
    }

    fn dispatch(&mut self, step: &Step) -> Outcome {
        let args = &mut step.args();
        match step.operation.as_str() {
            "dump" => Ok(self.dump()),
            "map" => self.map(step.slot, args),
            "file" => self.file_digest(),
            "scatter" | "gather" => self.transfer(step),
            name if name.starts_with("allocate") || name.starts_with("wrap") => self.create(step),
            _ => self.operate(step),
        }
    }

    fn slot(&self, index: usize) -> Result<Slot, Thrown> {
        self.slots.get(index).cloned().flatten().ok_or(Thrown(INVALID))
    }

    fn dump(&self) -> String {
        let mut text = String::new();
        for (index, slot) in self.slots.iter().enumerate() {
            if let Some(slot) = slot {
                write!(text, "{index}:{}{:?};", slot.state(), slot.content()).unwrap();
            }
        }
        text
    }
}

fn digest(values: impl IntoIterator<Item = i64>) -> u32 {
    let mut hash = 1_u64;
    for value in values {
        hash = (hash ^ value as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    }
    (hash ^ hash >> 32) as u32
}

fn done<T>(_: T) -> String {
    "ok".into()
}

/// Java's way to say "none" with a count.
fn or_minus_one(count: Option<usize>) -> String {
    count.map_or("-1".into(), |count| count.to_string())
}

impl From<Error> for Thrown {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::Underflow { .. } => "BufferUnderflow",
            Error::Overflow { .. } => "BufferOverflow",
            Error::OutOfBounds { .. } | Error::ReversedRange { .. } => "IndexOutOfBounds",
            Error::InvalidPosition { .. }
            | Error::InvalidLimit { .. }
            | Error::InvalidAlignment { .. }
            | Error::Allocation { .. } => "IllegalArgument",
            Error::InvalidMark => "InvalidMark",
            Error::ReadOnly => "ReadOnlyBuffer",
            Error::NoArray | Error::UnsupportedAlignment { .. } => "UnsupportedOperation",
            _ => INVALID,
        })
    }
}

impl From<io::Error> for Thrown {
    fn from(error: io::Error) -> Self {
        match error.downcast::<Error>() {
            Ok(error) => error.into(),
            Err(error) => Self(match error.kind() {
                io::ErrorKind::PermissionDenied => "ChannelAccess",
                io::ErrorKind::InvalidInput => "IllegalArgument",
                io::ErrorKind::UnexpectedEof => "IO",
                _ => panic!("a temporary file failed: {error}"),
            }),
        }
    }
}
