use std::collections::BTreeMap;
use std::fmt;
use std::sync::{Arc, Mutex};
use std::vec::Vec;

use super::{issue, lock};
use crate::storage::{Allocation, Recycle};
use crate::{ByteBuffer, Direct, Error};

/// Direct buffers of any size, kept by capacity and allocated on a miss. Clones are handles to
/// the same pool.
///
/// Buffers come and go as in a [`FixedPool`](crate::FixedPool).
///
/// ```
/// let pool = nio_buffer::KeyedPool::new();
///
/// let address = pool.acquire(1500)?.base_address()?;
/// assert_eq!(pool.idle_bytes(), 1500);
/// assert_eq!(pool.acquire(1500)?.base_address()?, address);
/// # Ok::<(), nio_buffer::Error>(())
/// ```
#[derive(Clone)]
pub struct KeyedPool(Arc<Shelves>);

struct Shelves {
    idle: Mutex<Idle>,
    idle_limit: usize,
}

#[derive(Default)]
struct Idle {
    /// No list is empty.
    by_capacity: BTreeMap<usize, Vec<Allocation>>,
    bytes: usize,
}

impl KeyedPool {
    /// An empty pool that keeps up to 64 MiB idle.
    pub fn new() -> Self {
        Self::with_idle_limit(64 << 20)
    }

    /// An empty pool that keeps up to `bytes` of capacity idle. A returning buffer makes room by
    /// releasing those of other sizes, largest first.
    pub fn with_idle_limit(bytes: usize) -> Self {
        Self(Arc::new(Shelves { idle: Mutex::default(), idle_limit: bytes }))
    }

    /// Takes an idle buffer of exactly `capacity` bytes, or allocates one.
    ///
    /// # Errors
    ///
    /// [`Error::Allocation`].
    pub fn acquire(&self, capacity: usize) -> Result<ByteBuffer<Direct>, Error> {
        let reused = lock(&self.0.idle).take(capacity);
        let allocation = reused.map_or_else(|| Allocation::new(capacity, Direct::ALIGNMENT), Ok)?;
        Ok(issue(allocation, &self.0))
    }

    /// The total capacity of the idle buffers.
    pub fn idle_bytes(&self) -> usize {
        lock(&self.0.idle).bytes
    }

    /// Releases the idle buffers.
    pub fn clear(&self) {
        *lock(&self.0.idle) = Idle::default();
    }
}

impl Idle {
    fn take(&mut self, capacity: usize) -> Option<Allocation> {
        let list = self.by_capacity.get_mut(&capacity)?;
        let allocation = list.pop()?;
        if list.is_empty() {
            self.by_capacity.remove(&capacity);
        }
        self.bytes -= capacity;
        Some(allocation)
    }
}

impl Recycle for Shelves {
    fn recycle(&self, allocation: Allocation) {
        let capacity = allocation.len();
        if capacity == 0 || capacity > self.idle_limit {
            return;
        }
        let mut idle = lock(&self.idle);
        while idle.bytes > self.idle_limit - capacity {
            match idle.by_capacity.keys().rfind(|&&other| other != capacity) {
                Some(&other) => drop(idle.take(other)),
                None => return,
            }
        }
        idle.bytes += capacity;
        idle.by_capacity.entry(capacity).or_default().push(allocation);
    }
}

impl Default for KeyedPool {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for KeyedPool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("KeyedPool")
            .field("idle_bytes", &self.idle_bytes())
            .field("idle_limit", &self.0.idle_limit)
            .finish()
    }
}
