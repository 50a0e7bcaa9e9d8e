use std::fmt;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::time::Duration;
use std::vec::Vec;

use super::{issue, lock};
use crate::storage::{Allocation, Recycle};
use crate::{ByteBuffer, Direct, Error};

/// A fixed number of equal direct buffers. Clones are handles to the same pool.
///
/// An acquired buffer is cleared and big-endian, and holds whatever its last user left. It goes
/// back when it is freed, or when it and everything made from it are dropped.
///
/// ```
/// let pool = nio_buffer::FixedPool::new(1, 4096)?;
///
/// let chunk = pool.acquire().into_bytes()?;
/// assert!(pool.try_acquire().is_none());
/// drop(chunk);
/// assert!(pool.try_acquire().is_some());
/// # Ok::<(), nio_buffer::Error>(())
/// ```
#[derive(Clone)]
pub struct FixedPool(Arc<Shelf>);

struct Shelf {
    idle: Mutex<Vec<Allocation>>,
    returned: Condvar,
    buffer_capacity: usize,
}

impl FixedPool {
    /// Allocates `count` buffers of `buffer_capacity` bytes.
    ///
    /// # Errors
    ///
    /// [`Error::EmptyPool`] if `count` is 0, or [`Error::Allocation`].
    pub fn new(count: usize, buffer_capacity: usize) -> Result<Self, Error> {
        if count == 0 {
            return Err(Error::EmptyPool);
        }
        let mut idle = Vec::new();
        let total = count.saturating_mul(buffer_capacity);
        if isize::try_from(total).is_err() || idle.try_reserve_exact(count).is_err() {
            return Err(Error::Allocation { capacity: total });
        }
        for _ in 0..count {
            idle.push(Allocation::new(buffer_capacity, Direct::ALIGNMENT)?);
        }
        let shelf = Shelf { idle: Mutex::new(idle), returned: Condvar::new(), buffer_capacity };
        Ok(Self(Arc::new(shelf)))
    }

    /// Takes a buffer, waiting while all are out.
    pub fn acquire(&self) -> ByteBuffer<Direct> {
        let mut idle = lock(&self.0.idle);
        loop {
            match idle.pop() {
                Some(allocation) => return issue(allocation, &self.0),
                None => idle = self.0.returned.wait(idle).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }

    /// Takes a buffer if one is idle.
    pub fn try_acquire(&self) -> Option<ByteBuffer<Direct>> {
        lock(&self.0.idle).pop().map(|allocation| issue(allocation, &self.0))
    }

    /// Takes a buffer, waiting at most `timeout` for one.
    pub fn acquire_timeout(&self, timeout: Duration) -> Option<ByteBuffer<Direct>> {
        let idle = lock(&self.0.idle);
        let waited = self.0.returned.wait_timeout_while(idle, timeout, |idle| idle.is_empty());
        let (mut idle, _) = waited.unwrap_or_else(PoisonError::into_inner);
        idle.pop().map(|allocation| issue(allocation, &self.0))
    }

    /// How many buffers are idle.
    pub fn available(&self) -> usize {
        lock(&self.0.idle).len()
    }

    /// The capacity of each buffer.
    pub fn buffer_capacity(&self) -> usize {
        self.0.buffer_capacity
    }
}

impl Recycle for Shelf {
    fn recycle(&self, allocation: Allocation) {
        lock(&self.idle).push(allocation);
        self.returned.notify_one();
    }
}

impl fmt::Debug for FixedPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FixedPool")
            .field("available", &self.available())
            .field("buffer_capacity", &self.buffer_capacity())
            .finish()
    }
}
