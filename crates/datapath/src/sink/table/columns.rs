//! The columns of a table, and the limits on them.

use indexmap::IndexSet;

use crate::encode::CellWriter;
use crate::error::{Remedy, quoted};
use crate::{Error, ErrorKind, Result};

/// The column of a match that is no object.
pub(super) const VALUE: &[u8] = b"value";

const MOST_COLUMNS: usize = 1_000_000;
const MOST_NAME_BYTES: usize = 64 << 20;
/// How many columns even the widest row may lack. Where each row brings names of its own, the
/// output would grow with the square of the input.
const MOST_LACKING: usize = 16_384;

/// Names in order of first appearance.
#[derive(Default)]
pub(super) struct Columns {
    names: IndexSet<Box<[u8]>>,
    name_bytes: usize,
    widest_row: usize,
}

impl Columns {
    pub(super) fn named<'n>(names: impl Iterator<Item = &'n [u8]>) -> Self {
        Self { names: names.map(Box::from).collect(), ..Self::default() }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn position(&self, name: &[u8]) -> Option<usize> {
        self.names.get_index_of(name)
    }

    /// Gives `take` the column of each of a row's `names`, and adds those that are new.
    pub(super) fn place<'n>(
        &mut self,
        names: impl Iterator<Item = &'n [u8]>,
        mut take: impl FnMut(usize),
    ) -> Result<()> {
        let (mut next, mut width) = (0, 0);
        for name in names {
            // Most records have their members in one order, which saves a hash.
            let is_next = self.names.get_index(next).is_some_and(|column| **column == *name);
            let column = match is_next.then_some(next).or_else(|| self.position(name)) {
                Some(column) => column,
                None => self.add(name)?,
            };
            take(column);
            (next, width) = (column + 1, width + 1);
        }
        self.widest_row = self.widest_row.max(width);
        match self.names.last() {
            Some(last) if self.len() > self.widest_row + MOST_LACKING => Err(too_wide(format!(
                "the matches keep bringing new names, such as {}, so each row would lack more than {MOST_LACKING} columns",
                quoted(last)
            ))),
            _ => Ok(()),
        }
    }

    fn add(&mut self, name: &[u8]) -> Result<usize> {
        self.name_bytes += name.len();
        check_size(self.len() + 1, self.name_bytes)?;
        Ok(self.names.insert_full(name.into()).0)
    }

    /// The header. A name that one of the `labels` has too gets a dot before it, since readers keep
    /// only one column of a name.
    pub(super) fn header(&self, labels: &[&str], cells: &CellWriter) -> Vec<u8> {
        let mut header = Vec::new();
        labels.iter().for_each(|label| cells.text(label.as_bytes(), &mut header));
        for name in &self.names {
            let mut shown = name.to_vec();
            if labels.iter().any(|label| label.as_bytes() == shown) {
                while self.names.contains(&*shown) {
                    shown.insert(0, b'.');
                }
            }
            cells.text(&shown, &mut header);
        }
        cells.end_row(&mut header, 0);
        header
    }
}

/// Refuses a header of `count` names that take `bytes`, if that is too large to hold.
#[inline]
pub(super) fn check_size(count: usize, bytes: usize) -> Result<()> {
    if count > MOST_COLUMNS {
        Err(too_wide(format!("the table would have more than {MOST_COLUMNS} columns")))
    } else if bytes > MOST_NAME_BYTES {
        Err(too_wide(format!("the table's header would take more than {MOST_NAME_BYTES} bytes")))
    } else {
        Ok(())
    }
}

#[cold]
fn too_wide(message: String) -> Error {
    Error::new(ErrorKind::LimitExceeded, message).with_remedy(Remedy::SelectColumns)
}
