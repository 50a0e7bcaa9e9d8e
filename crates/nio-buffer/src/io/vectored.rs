//! Scattering reads and gathering writes.
//!
//! A reader or writer is foreign code that may hold an alias of shared storage, so it is never
//! lent that memory: those bytes pass through a copy. Every other storage is lent as it is.

use std::borrow::Cow;
use std::io::{self, ErrorKind, IoSlice, IoSliceMut, Read, Write};
use std::vec::Vec;

use sealed::{Budget, Room};

use crate::{ByteBuffer, Storage, StorageMut};

/// The most bytes of shared storage that one call copies.
const STAGING_LIMIT: usize = 1 << 20;

/// What [`read_scattered`] fills: a byte buffer or a mutable reference to one. As
/// `&mut dyn Scatter`, buffers of different storages go in one call. Sealed.
pub trait Scatter: sealed::Fill {}

impl<S: StorageMut> Scatter for ByteBuffer<S> {}
impl<B: Scatter + ?Sized> Scatter for &mut B {}

/// What [`write_gathered`] drains: a byte buffer or a mutable reference to one. As
/// `&mut dyn Gather`, buffers of different storages go in one call. Sealed.
pub trait Gather: sealed::Drain {}

impl<S: Storage> Gather for ByteBuffer<S> {}
impl<B: Gather + ?Sized> Gather for &mut B {}

/// Makes one vectored read into the remaining space of `buffers`, in order, and advances each by
/// what it got. Returns the total, which may be less than fits and is 0 only if there is no room,
/// or `None` at the end of the stream.
///
/// ```
/// use nio_buffer::{ByteBuffer, Scatter, read_scattered};
///
/// let mut header = ByteBuffer::allocate(2)?;
/// let mut body = ByteBuffer::allocate_direct(64)?;
/// let mut buffers: [&mut dyn Scatter; 2] = [&mut header, &mut body];
///
/// assert_eq!(read_scattered(&b"\x00\x05hello"[..], &mut buffers)?, Some(7));
/// assert_eq!(header.flip().get::<u16>()?, 5);
/// assert_eq!(body.flip().as_slice()?, b"hello");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// The reader's, except `Interrupted`, which is retried. A read-only or freed buffer fails the
/// call before anything is read.
pub fn read_scattered<B: Scatter>(
    mut reader: impl Read,
    buffers: &mut [B],
) -> io::Result<Option<usize>> {
    let mut budget = Budget::default();
    let rooms = buffers.iter_mut().map(|buffer| buffer.room(&mut budget));
    let mut rooms = rooms.collect::<Result<Vec<_>, _>>()?;
    let slices = rooms.iter_mut().map(Room::bytes).filter(|bytes| !bytes.is_empty());
    let mut slices: Vec<_> = slices.map(IoSliceMut::new).collect();
    if slices.is_empty() {
        return Ok(Some(0));
    }
    let total = transfer(budget.offered, || reader.read_vectored(&mut slices))?;

    let rooms: Vec<_> = rooms.into_iter().map(Room::into_staged).collect();
    let mut left = total;
    for (buffer, staged) in buffers.iter_mut().zip(rooms) {
        left -= buffer.filled(left, staged)?;
    }
    Ok((total > 0).then_some(total))
}

/// Makes one vectored write of the remaining bytes of `buffers`, in order, and advances each by
/// what was taken. Returns the total, which may be less than remains.
///
/// ```
/// use nio_buffer::{ByteBuffer, write_gathered};
///
/// let mut parts = [ByteBuffer::wrap(b"head "), ByteBuffer::wrap(b"body")];
/// let mut sent = Vec::new();
/// while parts.iter().any(ByteBuffer::has_remaining) {
///     write_gathered(&mut sent, &mut parts)?;
/// }
/// assert_eq!(sent, b"head body");
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
///
/// The writer's, except `Interrupted`, which is retried. A freed buffer fails the call before
/// anything is written.
pub fn write_gathered<B: Gather>(mut writer: impl Write, buffers: &mut [B]) -> io::Result<usize> {
    let mut budget = Budget::default();
    let parts = buffers.iter().map(|buffer| buffer.content(&mut budget));
    let parts = parts.collect::<Result<Vec<_>, _>>()?;
    let slices = parts.iter().filter(|bytes| !bytes.is_empty());
    let slices: Vec<_> = slices.map(|bytes| IoSlice::new(bytes)).collect();
    if slices.is_empty() {
        return Ok(0);
    }
    let total = transfer(budget.offered, || writer.write_vectored(&slices))?;

    let mut left = total;
    for buffer in buffers {
        left -= buffer.drained(left)?;
    }
    Ok(total)
}

/// # Channels
impl<S: Storage> ByteBuffer<S> {
    /// [`read_scattered`] into this buffer alone, like Java's `channel.read(buffer)`.
    ///
    /// # Errors
    ///
    /// As that function.
    pub fn read_from(&mut self, reader: impl Read) -> io::Result<Option<usize>>
    where
        S: StorageMut,
    {
        read_scattered(reader, &mut [self])
    }

    /// [`write_gathered`] from this buffer alone, like Java's `channel.write(buffer)`.
    ///
    /// # Errors
    ///
    /// As that function.
    pub fn write_to(&mut self, writer: impl Write) -> io::Result<usize> {
        write_gathered(writer, &mut [self])
    }
}

fn transfer(offered: usize, mut call: impl FnMut() -> io::Result<usize>) -> io::Result<usize> {
    loop {
        match call() {
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Ok(moved) if moved > offered => {
                let message =
                    std::format!("the stream reported {moved} bytes of {offered} offered");
                return Err(io::Error::new(ErrorKind::InvalidData, message));
            }
            result => return result,
        }
    }
}

mod sealed {
    use super::{ByteBuffer, Cow, STAGING_LIMIT, Storage, StorageMut, Vec};
    use crate::Error;

    /// Counts what one call offers. After a buffer that was cut short it offers nothing, since
    /// bytes must move in order.
    #[derive(Debug, Default)]
    pub struct Budget {
        pub(super) offered: usize,
        staged: usize,
        cut_short: bool,
    }

    impl Budget {
        fn grant(&mut self, wanted: usize, staged: bool) -> usize {
            let mut len = if self.cut_short { 0 } else { wanted };
            if staged {
                len = len.min(STAGING_LIMIT - self.staged);
                self.staged += len;
            }
            self.cut_short |= len < wanted;
            self.offered = self.offered.saturating_add(len);
            len
        }
    }

    #[derive(Debug)]
    pub enum Room<'a> {
        Lent(&'a mut [u8]),
        Staged(Vec<u8>),
    }

    impl Room<'_> {
        pub(super) fn bytes(&mut self) -> &mut [u8] {
            match self {
                Self::Lent(bytes) => bytes,
                Self::Staged(bytes) => bytes,
            }
        }

        pub(super) fn into_staged(self) -> Option<Vec<u8>> {
            match self {
                Self::Lent(_) => None,
                Self::Staged(bytes) => Some(bytes),
            }
        }
    }

    pub trait Fill {
        fn room(&mut self, budget: &mut Budget) -> Result<Room<'_>, Error>;

        /// Takes this buffer's share of `count` bytes read, and returns its size.
        fn filled(&mut self, count: usize, staged: Option<Vec<u8>>) -> Result<usize, Error>;
    }

    pub trait Drain {
        fn content(&self, budget: &mut Budget) -> Result<Cow<'_, [u8]>, Error>;

        /// Advances by this buffer's share of `count` bytes written, and returns its size.
        fn drained(&mut self, count: usize) -> Result<usize, Error>;
    }

    impl<S: StorageMut> Fill for ByteBuffer<S> {
        fn room(&mut self, budget: &mut Budget) -> Result<Room<'_>, Error> {
            let wanted = self.remaining();
            Ok(match self.window.try_lend_mut()? {
                Some(bytes) => Room::Lent(&mut bytes[..budget.grant(wanted, false)]),
                None => Room::Staged(std::vec![0; budget.grant(wanted, true)]),
            })
        }

        fn filled(&mut self, count: usize, staged: Option<Vec<u8>>) -> Result<usize, Error> {
            let share = count.min(self.remaining());
            if let Some(bytes) = staged {
                self.put_range(&bytes, 0, share)?;
            } else {
                self.window.note_written(self.position(), share);
                self.skip(share)?;
            }
            Ok(share)
        }
    }

    impl<S: Storage> Drain for ByteBuffer<S> {
        fn content(&self, budget: &mut Budget) -> Result<Cow<'_, [u8]>, Error> {
            let lent = self.window.try_lend()?;
            let len = budget.grant(self.remaining(), lent.is_none());
            Ok(match lent {
                Some(bytes) => Cow::Borrowed(&bytes[..len]),
                None => Cow::Owned(self.slice_at(self.position(), len)?.to_vec()?),
            })
        }

        fn drained(&mut self, count: usize) -> Result<usize, Error> {
            let share = count.min(self.remaining());
            self.skip(share)?;
            Ok(share)
        }
    }

    impl<B: Fill + ?Sized> Fill for &mut B {
        fn room(&mut self, budget: &mut Budget) -> Result<Room<'_>, Error> {
            B::room(self, budget)
        }

        fn filled(&mut self, count: usize, staged: Option<Vec<u8>>) -> Result<usize, Error> {
            B::filled(self, count, staged)
        }
    }

    impl<B: Drain + ?Sized> Drain for &mut B {
        fn content(&self, budget: &mut Budget) -> Result<Cow<'_, [u8]>, Error> {
            B::content(self, budget)
        }

        fn drained(&mut self, count: usize) -> Result<usize, Error> {
            B::drained(self, count)
        }
    }
}
