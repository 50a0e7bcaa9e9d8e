//! How each kind of handle reaches its stream. Being private, this seals the public traits.

use std::ops::{Deref, DerefMut};
use std::ptr;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::{BufferStream, Error, Result, SyncBufferStream};

pub trait Access {
    fn view(&self) -> impl Deref<Target = BufferStream>;
    fn slot(&mut self) -> Slot<'_>;
}

#[derive(Debug)]
pub enum Slot<'a> {
    Exclusive(&'a mut BufferStream),
    Shared(&'a Mutex<BufferStream>),
}

pub(super) enum Guard<'a> {
    Exclusive(&'a mut BufferStream),
    Locked(MutexGuard<'a, BufferStream>),
}

/// A callback that panics leaves the stream consistent, so poison means nothing.
fn lock(mutex: &Mutex<BufferStream>) -> MutexGuard<'_, BufferStream> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<'a> Slot<'a> {
    #[inline]
    pub(super) fn enter(self) -> Guard<'a> {
        match self {
            Self::Exclusive(stream) => Guard::Exclusive(stream),
            Self::Shared(mutex) => Guard::Locked(lock(mutex)),
        }
    }

    /// Enters two streams in the order of their addresses, so that no two threads wait for each
    /// other.
    pub(super) fn enter_with(self, other: Self) -> Result<(Guard<'a>, Guard<'a>)> {
        if let (Self::Shared(first), Self::Shared(second)) = (&self, &other) {
            if ptr::eq(*first, *second) {
                return Err(Error::SelfTransfer);
            }
            if ptr::from_ref(*first) > ptr::from_ref(*second) {
                let other = other.enter();
                return Ok((self.enter(), other));
            }
        }
        Ok((self.enter(), other.enter()))
    }
}

impl Deref for Guard<'_> {
    type Target = BufferStream;

    #[inline]
    fn deref(&self) -> &BufferStream {
        match self {
            Self::Exclusive(stream) => stream,
            Self::Locked(stream) => stream,
        }
    }
}

impl DerefMut for Guard<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut BufferStream {
        match self {
            Self::Exclusive(stream) => stream,
            Self::Locked(stream) => stream,
        }
    }
}

impl Access for BufferStream {
    fn view(&self) -> impl Deref<Target = BufferStream> {
        self
    }

    #[inline]
    fn slot(&mut self) -> Slot<'_> {
        Slot::Exclusive(self)
    }
}

impl Access for SyncBufferStream {
    fn view(&self) -> impl Deref<Target = BufferStream> {
        lock(&self.0)
    }

    #[inline]
    fn slot(&mut self) -> Slot<'_> {
        Slot::Shared(&self.0)
    }
}

impl<S: Access> Access for &mut S {
    fn view(&self) -> impl Deref<Target = BufferStream> {
        (**self).view()
    }

    #[inline]
    fn slot(&mut self) -> Slot<'_> {
        (**self).slot()
    }
}
