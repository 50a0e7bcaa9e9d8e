//! The form in which rows wait for their columns.
//!
//! A *run* is a list of names and the rows that have just those members, in that order. It needs
//! nothing but its own bytes, so threads can write runs that are then put end to end.
//!
//! Its bytes are the lengths of its names and of its rows, each name after its own length, and the
//! rows as a table of these columns alone would print them.

use super::columns;
use crate::Result;
use crate::model::node::Name;

const LENGTH: usize = size_of::<usize>();
const NAME_LENGTH: usize = size_of::<u32>();

/// Appends runs to one buffer.
#[derive(Default)]
pub(super) struct RunWriter {
    /// Where the last run's names and its rows start, if it can take more rows.
    open: Option<(usize, usize)>,
}

impl RunWriter {
    /// Makes the next row start a run. Call it when something else has changed the buffer.
    #[inline]
    pub(super) fn close(&mut self) {
        self.open = None;
    }

    /// Appends the row that `write` appends, which has members of these `names`.
    #[inline]
    pub(super) fn row<'a, I: Iterator<Item: Name<'a>>>(
        &mut self,
        names: impl Fn() -> I,
        out: &mut Vec<u8>,
        write: impl FnOnce(&mut Vec<u8>),
    ) -> Result<()> {
        let (first_name, first_row) = match self.open {
            Some((start, end)) if are_same(&out[start..end], names()) => (start, end),
            _ => *self.open.insert(start_run(names(), out)?),
        };
        write(out);
        let length = out.len() - first_row;
        out[first_name - LENGTH..first_name].copy_from_slice(&length.to_ne_bytes());
        Ok(())
    }
}

#[inline]
fn are_same<'a>(written: &[u8], mut names: impl Iterator<Item: Name<'a>>) -> bool {
    let mut written = split_names(written);
    names.all(|name| written.next().is_some_and(|it| name.is_bytes(it))) && written.next().is_none()
}

/// Tells where the new run's names and its rows start.
fn start_run<'a>(
    names: impl Iterator<Item: Name<'a>>,
    out: &mut Vec<u8>,
) -> Result<(usize, usize)> {
    let (start, mut bytes) = (out.len(), 0);
    out.extend_from_slice(&[0; 2 * LENGTH]);
    let first_name = out.len();
    for (name, count) in names.zip(1..) {
        let name = name.text();
        bytes += name.len();
        columns::check_size(count, bytes).inspect_err(|_| out.truncate(start))?;
        out.extend_from_slice(&(name.len() as u32).to_ne_bytes());
        out.extend_from_slice(&name);
    }
    let length = out.len() - first_name;
    out[start..start + LENGTH].copy_from_slice(&length.to_ne_bytes());
    Ok((first_name, out.len()))
}

/// The names and the rows of each of some whole runs.
pub(super) fn split(mut runs: &[u8]) -> impl Iterator<Item = (impl Iterator<Item = &[u8]>, &[u8])> {
    std::iter::from_fn(move || {
        let (names, rest) = runs.split_first_chunk()?;
        let (rows, rest) = rest.split_first_chunk()?;
        let (names, rest) = rest.split_at(usize::from_ne_bytes(*names));
        let (rows, rest) = rest.split_at(usize::from_ne_bytes(*rows));
        runs = rest;
        Some((split_names(names), rows))
    })
}

#[inline]
fn split_names(mut names: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, rest) = names.split_first_chunk::<NAME_LENGTH>()?;
        let (name, rest) = rest.split_at(u32::from_ne_bytes(*length) as usize);
        names = rest;
        Some(name)
    })
}
