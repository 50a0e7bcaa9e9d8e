//! Bytes that the kernel can copy into at full speed.

use std::ops::{Deref, DerefMut};

use crate::Result;
use crate::error::limits::out_of_memory;

/// How many bytes at the start stay unused. Zen 3 copies five times more slowly if the target lies
/// 1 to 31 bytes further into its page than the source. That would hit most reads, since they
/// start at a page of the file, and a large allocation starts 0 or 16 bytes into one.
const LEAD: usize = 48;

#[derive(Default)]
pub(crate) struct ReadBuffer(Vec<u8>);

impl ReadBuffer {
    pub(super) const EMPTY: Self = Self(Vec::new());

    pub(super) fn capacity(&self) -> usize {
        self.0.capacity().saturating_sub(LEAD)
    }

    /// The first `length` bytes, with zeros for any that it lacked.
    pub(crate) fn first(&mut self, length: usize) -> Result<&mut [u8]> {
        if self.len() < length {
            self.reserve(length)?;
            self.0.resize(LEAD + length, 0);
        }
        Ok(&mut self[..length])
    }

    /// Makes it start with `bytes`.
    pub(crate) fn put(&mut self, bytes: &[u8]) -> Result<()> {
        self.first(bytes.len()).map(|start| start.copy_from_slice(bytes))
    }

    /// Keeps the first `kept` bytes, and lets `write` append up to about `most`.
    pub(super) fn append<T>(
        &mut self,
        kept: usize,
        most: usize,
        write: impl FnOnce(&mut Vec<u8>) -> T,
    ) -> Result<T> {
        self.reserve(kept + most)?;
        self.0.resize(LEAD + kept, 0);
        Ok(write(&mut self.0))
    }

    /// Grows by a quarter, since doubling could ask for twice the record limit.
    fn reserve(&mut self, length: usize) -> Result<()> {
        if self.capacity() >= length {
            return Ok(());
        }
        let more = LEAD + length + length / 4 - self.0.len();
        self.0.try_reserve_exact(more).map_err(|_| out_of_memory())
    }
}

impl Deref for ReadBuffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.get(LEAD..).unwrap_or_default()
    }
}

impl DerefMut for ReadBuffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        self.0.get_mut(LEAD..).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::ReadBuffer;

    #[test]
    fn it_shows_only_what_was_put_in_and_keeps_that_as_it_grows() -> crate::Result<()> {
        let mut buffer = ReadBuffer::default();
        assert_eq!(buffer.first(0)?, b"");
        buffer.append(0, 3, |bytes| bytes.extend(b"abc"))?;
        assert_eq!(buffer.first(5)?, b"abc\0\0");
        buffer.put(b"xy")?;
        buffer.append(3, 1 << 20, |bytes| bytes.push(b'!'))?;
        assert_eq!(&*buffer, b"xyc!");
        Ok(())
    }

    #[test]
    fn a_large_one_starts_past_the_slow_part_of_its_page() -> crate::Result<()> {
        // From this size on, allocators always ask the system for pages.
        let mut buffer = ReadBuffer::default();
        buffer.append(0, 32 << 20, |bytes| bytes.push(0))?;
        assert!(buffer.as_ptr().addr() % 4096 >= 32, "{:p}", buffer.as_ptr());
        Ok(())
    }
}
