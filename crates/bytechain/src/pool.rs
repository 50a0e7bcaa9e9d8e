use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::squirt::{Block, Squirt, SquirtFactory};

pub(crate) const DEFAULT_ARRAY_LEN: usize = 4096;
const MAX_ARRAY_LEN: usize = 1 << 30;

/// A thread-safe store of idle arrays of one length. Clones share the store.
///
/// A borrowed array comes back by itself, once, when the last [`Chunk`](crate::Chunk) cut from it
/// is dropped.
///
/// Arrays are not cleared between users. To manage arrays yourself, give a chain or a stream a
/// closure that returns [`Squirt::with_release`] in place of a pool.
///
/// ```
/// let pool = bytechain::Pool::new(4, 16);
/// let mut array = pool.borrow();
/// array[..5].copy_from_slice(b"hello");
/// let tail = array.freeze(5)?.slice(3..)?;
/// assert_eq!((pool.len(), pool.borrowed()), (0, 1));
/// drop(tail);
/// assert_eq!((pool.len(), pool.borrowed()), (1, 0));
/// # Ok::<(), bytechain::Error>(())
/// ```
#[derive(Clone)]
pub struct Pool(Arc<Shared>);

struct Shared {
    capacity: usize,
    array_len: usize,
    store: Mutex<Store>,
}

#[derive(Default)]
struct Store {
    /// Kept with their reference count, so that borrowing allocates nothing.
    idle: Vec<triomphe::Arc<Block>>,
    borrowed: usize,
}

impl Pool {
    /// A pool that keeps up to `capacity` idle arrays of `array_len` bytes. The length is
    /// brought within 1 byte and 1 GiB.
    pub fn new(capacity: usize, array_len: usize) -> Self {
        let array_len = array_len.clamp(1, MAX_ARRAY_LEN);
        Self(Arc::new(Shared { capacity, array_len, store: Mutex::default() }))
    }

    /// A pool that keeps nothing, and so always allocates.
    pub fn null(array_len: usize) -> Self {
        Self::new(0, array_len)
    }

    /// An idle array, or else a new one. Its contents are whatever its last user left.
    #[inline]
    pub fn borrow(&self) -> Squirt {
        let idle = {
            let mut store = self.store();
            store.borrowed += 1;
            store.idle.pop()
        };
        Squirt::lent(idle.unwrap_or_else(|| Block::unpooled(vec![0; self.array_len()])), self)
    }

    /// Offers the pool an array from elsewhere. It is kept, and the answer is true, unless the
    /// pool is full or the length is wrong. To release a borrowed array, drop it.
    pub fn release(&self, array: Vec<u8>) -> bool {
        array.len() == self.array_len() && self.keep(&mut self.store(), Block::unpooled(array))
    }

    /// The number of idle arrays.
    #[doc(alias = "size")]
    pub fn len(&self) -> usize {
        self.store().idle.len()
    }

    /// Whether no array is idle.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of arrays that were borrowed and have not come back.
    pub fn borrowed(&self) -> usize {
        self.store().borrowed
    }

    /// The most idle arrays that are kept. Borrowing is not limited.
    pub fn capacity(&self) -> usize {
        self.0.capacity
    }

    /// The length of each array.
    pub fn array_len(&self) -> usize {
        self.0.array_len
    }

    /// Frees the idle arrays.
    pub fn clear(&self) {
        self.store().idle.clear();
    }

    #[inline]
    pub(crate) fn take_back(&self, block: triomphe::Arc<Block>) {
        let mut store = self.store();
        store.borrowed -= 1;
        self.keep(&mut store, block);
    }

    #[inline]
    fn keep(&self, store: &mut Store, block: triomphe::Arc<Block>) -> bool {
        let has_room = store.idle.len() < self.capacity();
        if has_room {
            store.idle.push(block);
        }
        has_room
    }

    #[inline]
    fn store(&self) -> MutexGuard<'_, Store> {
        self.0.store.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// 16 arrays of 4,096 bytes.
impl Default for Pool {
    fn default() -> Self {
        Self::new(16, DEFAULT_ARRAY_LEN)
    }
}

impl SquirtFactory for Pool {
    fn create(&self) -> Squirt {
        self.borrow()
    }
}

impl fmt::Debug for Pool {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Pool")
            .field("capacity", &self.capacity())
            .field("array_len", &self.array_len())
            .field("len", &self.len())
            .field("borrowed", &self.borrowed())
            .finish()
    }
}
