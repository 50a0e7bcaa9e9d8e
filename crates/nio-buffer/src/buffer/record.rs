//! Reading and writing whole records.

use alloc::vec::Vec;
use core::hint::cold_path;

use crate::record::{Content, DryRun, Filler, MAX_DEPTH};
use crate::{ByteBuffer, ByteOrder, Error, Fault, Record, RecordError, Storage, StorageMut};

/// The largest record that is put together on the stack, to be appended or shared in one copy.
const STAGED_SIZE: usize = 256;

/// # Reading records
impl<S: Storage> ByteBuffer<S> {
    /// Reads a [`Record`] in the current order, and advances past it.
    ///
    /// ```
    /// # #[cfg(feature = "derive")] {
    /// use nio_buffer::{ByteBuffer, Record};
    ///
    /// #[derive(Record, Debug, PartialEq)]
    /// struct Entry {
    ///     len: u8,
    ///     #[record(count = len)]
    ///     values: Vec<u16>,
    /// }
    ///
    /// let mut input = ByteBuffer::wrap(&[1, 0, 7, 200, 0, 8]);
    /// assert_eq!(input.get_record(), Ok(Entry { len: 1, values: vec![7] }));
    /// let error = input.get_record::<Entry>().unwrap_err();
    /// assert_eq!(error.to_string(), "Entry.values at position 4: wanted 400, 2 available");
    /// assert_eq!(input.position(), 3);
    /// # }
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::Record`], with the field and its position, if the input is no such record. Nothing
    /// is consumed, so after an [incomplete](Error::is_incomplete) one the call can be repeated
    /// with more input.
    #[doc(alias("read_struct", "gread", "pread"))]
    #[inline(always)]
    pub fn get_record<T: Record>(&mut self) -> Result<T, Error> {
        if T::IS_FLAT { self.get_flat() } else { self.read_or_undo(Self::get_nested) }
    }

    /// Reads the [`Record`] at `index`.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfBounds`] if `index` is past the limit, then as [`get_record`](Self::get_record).
    #[inline]
    pub fn get_record_at<T: Record>(&self, index: usize) -> Result<T, Error> {
        self.window.cursor().check_range(index, 0)?;
        self.duplicate()?.set_position(index)?.get_record()
    }

    /// Reads `count` records and advances past them.
    ///
    /// The count may come from the input. One that the remaining bytes cannot fill is refused
    /// before anything is allocated, and where records vary in size, the vector grows only as they
    /// are read.
    ///
    /// # Errors
    ///
    /// [`Error::Underflow`] for such a count, then as [`get_record`](Self::get_record). Each record
    /// must take at least one byte.
    #[inline]
    pub fn get_records<T: Record>(&mut self, count: usize) -> Result<Vec<T>, Error> {
        self.read_or_undo(|input| input.read_vec(count))
    }

    /// [`get_records`](Self::get_records), within a read that undoes itself.
    #[inline(always)]
    pub(crate) fn read_vec<T: Record>(&mut self, count: usize) -> Result<Vec<T>, Error> {
        self.window.check_live()?;
        self.window.cursor().after_read(count.saturating_mul(T::MIN_SIZE.max(1)))?;
        T::get_vec_from(self, count)
    }

    /// Reads from a buffer of its own, which stays in registers and has the order as a constant.
    /// For a fixed size so is its length, and the checks of the fields compile to nothing.
    #[inline(always)]
    fn get_flat<T: Record>(&mut self) -> Result<T, Error> {
        let Some(bytes) = self.window.try_lend()? else {
            return self.read_or_undo(T::get_from);
        };
        let part = if T::IS_FIXED { bytes.get(..T::MIN_SIZE) } else { Some(bytes) };
        if let Some(mut part) = part.map(ByteBuffer::wrap)
            && let Ok(record) = match self.order {
                ByteOrder::BigEndian => T::get_from(part.set_order(ByteOrder::BigEndian)),
                ByteOrder::LittleEndian => T::get_from(part.set_order(ByteOrder::LittleEndian)),
            }
        {
            // An implementation could claim to be flat and replace `part`.
            let len = if T::IS_FIXED {
                T::MIN_SIZE
            } else {
                bytes.len().saturating_sub(part.remaining())
            };
            let cursor = self.window.cursor_mut();
            cursor.advance_to(cursor.after_known(len));
            return Ok(record);
        }
        cold_path();
        let (position, available) = (self.position(), bytes.len());
        match read_error::<T>(bytes, position, self.order) {
            Some(error) => Err(Error::Record(error)),
            None => Err(Error::Underflow { position, wanted: T::MIN_SIZE, available }),
        }
    }

    #[inline]
    fn get_nested<T: Record>(&mut self) -> Result<T, Error> {
        let depth = self.depth;
        if depth >= MAX_DEPTH {
            return Err(Fault::TooDeep.at(self.position()));
        }
        self.depth = depth + 1;
        let record = T::get_from(self);
        self.depth = depth;
        record
    }
}

/// # Writing records
impl<S: StorageMut> ByteBuffer<S> {
    /// Writes a [`Record`] in the current order, and advances past it.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::Record`] with the field that does not fit, or whose count
    /// disagrees with its vector. A derived record is checked before its first byte is written.
    /// One with a hand-written part is undone as by [`put_prefixed`](Self::put_prefixed).
    #[doc(alias("write_struct", "gwrite", "pwrite"))]
    #[inline(always)]
    pub fn put_record<T: Record>(&mut self, record: &T) -> Result<&mut Self, Error> {
        self.write_content(record)?;
        Ok(self)
    }

    /// Writes a [`Record`] at `index`, such as a header whose offsets are now known.
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`], then [`Error::OutOfBounds`] if `index` is past the limit, then as
    /// [`put_record`](Self::put_record). The buffer does not grow.
    pub fn put_record_at<T: Record>(
        &mut self,
        index: usize,
        record: &T,
    ) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.window.cursor().check_range(index, 0)?;
        let end = self.duplicate_mut()?.set_position(index)?.put_record(record)?.position();
        self.window.note_written(index, end.min(self.limit()).saturating_sub(index));
        Ok(self)
    }

    /// Writes what [`get_records`](Self::get_records) reads, and advances past it.
    ///
    /// # Errors
    ///
    /// As [`put_record`](Self::put_record), for all of them as one.
    #[inline]
    pub fn put_records<T: Record>(&mut self, records: &[T]) -> Result<&mut Self, Error> {
        self.write_content(records)?;
        Ok(self)
    }

    #[inline(always)]
    fn write_content<C: Content>(&mut self, content: C) -> Result<(), Error> {
        self.window.check_writable()?;
        self.window.check_live()?;
        let (position, order) = (self.position(), self.order);
        // Without a bound on the room, the dry run is a sum, and often a constant.
        let len = match DryRun::size(content, position, usize::MAX) {
            Ok(Some(len)) if self.check_room(len).is_ok() => C::FIXED_SIZE.unwrap_or(len),
            Ok(None) => return self.write_or_undo(|output| content.emit(output)),
            refused => {
                cold_path();
                let (wanted, available) =
                    (refused.ok().flatten().unwrap_or(usize::MAX), self.room());
                return match write_error(content, position, available) {
                    Some(error) => Err(Error::Record(error)),
                    None => Err(Error::Overflow { position, wanted, available }),
                };
            }
        };
        if (S::GROWS || !S::UNALIASED) && C::FIXED_SIZE.is_some() && len <= STAGED_SIZE {
            let bytes = &mut [0; STAGED_SIZE][..len];
            Filler::fill(bytes, position, order, content)?;
            return self.put_slice(bytes).map(drop);
        }
        if !S::UNALIASED {
            return content.emit(self);
        }
        Filler::fill(self.window.lend_next(len)?, position, order, content)
    }
}

// These two repeat what failed, to find the field. They do not see the buffer, so the caller's
// cursor can stay in registers.

#[cold]
#[inline(never)]
fn read_error<T: Record>(bytes: &[u8], position: usize, order: ByteOrder) -> Option<RecordError> {
    RecordError::of(T::get_from(ByteBuffer::wrap(bytes).set_order(order)), position)
}

#[cold]
#[inline(never)]
fn write_error(content: impl Content, position: usize, room: usize) -> Option<RecordError> {
    RecordError::of(DryRun::size(content, position, room), 0)
}
