//! Flushing and loading the pages of a mapped file.

use core::ops::Range;
use std::io;

use crate::error::check_range;
use crate::{ByteBuffer, DirectStorage, Error};

/// # Mapped memory
///
/// These cover the buffer's whole capacity, whatever its cursor. As in Java, direct memory that
/// is not mapped needs no flushing and is always loaded. Shared heap storage fails with
/// [`Error::NotDirect`].
impl<S: DirectStorage> ByteBuffer<S> {
    /// Writes the changes of a `ReadWrite` mapping to the device, and waits for that.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`] or the system's error.
    #[doc(alias = "flush")]
    pub fn force(&self) -> io::Result<()> {
        self.force_range(0, self.capacity())
    }

    /// [`force`](Self::force) for `len` bytes from `index`.
    ///
    /// # Errors
    ///
    /// Also [`Error::OutOfBounds`], if they end past the **capacity**. As in Java, the range is
    /// not looked at where there is nothing to flush: in an empty buffer or unmapped memory.
    pub fn force_range(&self, index: usize, len: usize) -> io::Result<()> {
        let whole = self.mapped_range()?;
        match S::mapping(self.window.storage()) {
            Some(mapping) if !whole.is_empty() => {
                let part = check_range(index, len, whole.len())?;
                mapping.flush(whole.start + part.start..whole.start + part.end)
            }
            _ => Ok(()),
        }
    }

    /// Brings every page into memory.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn load(&self) -> Result<(), Error> {
        let range = self.mapped_range()?;
        if let Some(mapping) = S::mapping(self.window.storage()) {
            mapping.load(range);
        }
        Ok(())
    }

    /// Whether every page was in memory a moment ago: true for an empty buffer, and false where
    /// the system cannot tell.
    ///
    /// # Errors
    ///
    /// [`Error::Freed`].
    pub fn is_loaded(&self) -> Result<bool, Error> {
        let range = self.mapped_range()?;
        Ok(S::mapping(self.window.storage()).is_none_or(|mapping| mapping.is_loaded(range)))
    }

    fn mapped_range(&self) -> Result<Range<usize>, Error> {
        let offset = self.effective_address()? - self.base_address()?;
        Ok(offset..offset + self.capacity())
    }
}
