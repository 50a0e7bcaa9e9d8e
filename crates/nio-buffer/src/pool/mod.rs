//! Pools of direct buffers.
//!
//! Memory goes back to its pool when its `Direct` storage is dropped or freed. Every derived
//! buffer borrows or owns that storage, so none can see the memory reissued.

mod fixed;
mod keyed;

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use fixed::FixedPool;
pub use keyed::KeyedPool;

use crate::buffer::Origin;
use crate::storage::{Allocation, Recycle};
use crate::{ByteBuffer, Direct};

fn issue(allocation: Allocation, pool: &Arc<impl Recycle + 'static>) -> ByteBuffer<Direct> {
    let pool = Arc::downgrade(pool);
    ByteBuffer::new(Direct::window(allocation, Some(pool)), Origin::Direct)
}

/// No foreign code runs under a pool's lock, so a poisoned one still guards a sound state.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
