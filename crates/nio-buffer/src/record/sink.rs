//! Where a record's fields go. One routine serves a dry run, which finds the size and any error,
//! and the write that then cannot fail halfway.

use crate::{ByteBuffer, ByteOrder, Element, Error, Fault, Record, StorageMut, swap};

/// A buffer, a dry run, or the bytes that a dry run has asked for.
pub trait Sink {
    fn position(&self) -> usize;

    /// Sets the byte order, and returns the one before.
    fn replace_order(&mut self, order: ByteOrder) -> ByteOrder;

    fn value<V: Element>(&mut self, value: V) -> Result<(), Error>;

    fn values<V: Element>(&mut self, values: &[V]) -> Result<(), Error>;

    fn zeros(&mut self, count: usize) -> Result<(), Error>;

    fn by_hand(&mut self, record: &impl Record) -> Result<(), Error>;
}

impl<S: StorageMut> Sink for ByteBuffer<S> {
    #[inline]
    fn position(&self) -> usize {
        self.position()
    }

    #[inline]
    fn replace_order(&mut self, order: ByteOrder) -> ByteOrder {
        super::support::replace_order(self, order)
    }

    #[inline(always)]
    fn value<V: Element>(&mut self, value: V) -> Result<(), Error> {
        self.put(value).map(drop)
    }

    #[inline(always)]
    fn values<V: Element>(&mut self, values: &[V]) -> Result<(), Error> {
        self.put_values(values).map(drop)
    }

    #[inline]
    fn zeros(&mut self, count: usize) -> Result<(), Error> {
        self.put_zeros(count).map(drop)
    }

    #[inline]
    fn by_hand(&mut self, record: &impl Record) -> Result<(), Error> {
        record.put_into(self)
    }
}

/// Finds the size of a write, or the error that it would meet.
pub(crate) struct DryRun {
    start: usize,
    len: usize,
    room: usize,
    /// A hand-written record has been passed. Its size is unknown, and so is all after it.
    is_lost: bool,
}

impl DryRun {
    /// How many bytes the content takes from `start`, or `None` if only writing can tell.
    #[inline(always)]
    pub fn size(content: impl Content, start: usize, room: usize) -> Result<Option<usize>, Error> {
        let mut run = Self { start, len: 0, room, is_lost: false };
        let result = content.emit(&mut run);
        if run.is_lost { Ok(None) } else { result.map(|()| Some(run.len)) }
    }
}

impl Sink for DryRun {
    #[inline]
    fn position(&self) -> usize {
        self.start.saturating_add(self.len)
    }

    #[inline]
    fn replace_order(&mut self, order: ByteOrder) -> ByteOrder {
        order
    }

    #[inline]
    fn value<V: Element>(&mut self, _: V) -> Result<(), Error> {
        self.zeros(V::SIZE)
    }

    #[inline]
    fn values<V: Element>(&mut self, values: &[V]) -> Result<(), Error> {
        self.zeros(size_of_val(values))
    }

    #[inline]
    fn zeros(&mut self, wanted: usize) -> Result<(), Error> {
        let (position, available) = (self.position(), self.room - self.len);
        if wanted > available {
            core::hint::cold_path();
            return Err(Error::Overflow { position, wanted, available });
        }
        self.len += wanted;
        Ok(())
    }

    #[inline]
    fn by_hand(&mut self, _: &impl Record) -> Result<(), Error> {
        self.is_lost = true;
        Ok(())
    }
}

/// Fills as many bytes as a dry run has asked for.
pub(crate) struct Filler<'a> {
    rest: &'a mut [u8],
    end: usize,
    order: ByteOrder,
}

impl<'a> Filler<'a> {
    /// Tests the order once, so that each field has it as a constant.
    #[inline(always)]
    pub fn fill(
        rest: &'a mut [u8],
        start: usize,
        order: ByteOrder,
        content: impl Content,
    ) -> Result<(), Error> {
        let end = start + rest.len();
        match order {
            ByteOrder::BigEndian => {
                content.emit(&mut Self { rest, end, order: ByteOrder::BigEndian })
            }
            ByteOrder::LittleEndian => {
                content.emit(&mut Self { rest, end, order: ByteOrder::LittleEndian })
            }
        }
    }

    /// It fails only if a method in a count gives other answers than it gave the dry run.
    #[inline(always)]
    fn take(&mut self, wanted: usize) -> Result<&'a mut [u8], Error> {
        let (position, available) = (self.position(), self.rest.len());
        self.rest.split_off_mut(..wanted).ok_or(Error::Overflow { position, wanted, available })
    }
}

impl Sink for Filler<'_> {
    #[inline]
    fn position(&self) -> usize {
        self.end - self.rest.len()
    }

    #[inline]
    fn replace_order(&mut self, order: ByteOrder) -> ByteOrder {
        core::mem::replace(&mut self.order, order)
    }

    #[inline(always)]
    fn value<V: Element>(&mut self, value: V) -> Result<(), Error> {
        self.take(V::SIZE)?.copy_from_slice(value.to_bytes(self.order).as_ref());
        Ok(())
    }

    #[inline(always)]
    fn values<V: Element>(&mut self, values: &[V]) -> Result<(), Error> {
        swap::encode(values, self.order, self.take(size_of_val(values))?);
        Ok(())
    }

    #[inline(always)]
    fn zeros(&mut self, count: usize) -> Result<(), Error> {
        self.take(count)?.fill(0);
        Ok(())
    }

    fn by_hand(&mut self, _: &impl Record) -> Result<(), Error> {
        unreachable!("a dry run gives no size for a hand-written record")
    }
}

/// What one call writes: a record, or a run of them.
pub(crate) trait Content: Copy {
    const FIXED_SIZE: Option<usize> = None;

    fn emit(self, sink: &mut impl Sink) -> Result<(), Error>;
}

impl<T: Record> Content for &T {
    const FIXED_SIZE: Option<usize> = if T::IS_FIXED { Some(T::MIN_SIZE) } else { None };

    #[inline(always)]
    fn emit(self, sink: &mut impl Sink) -> Result<(), Error> {
        T::emit(self, sink)
    }
}

impl<T: Record> Content for &[T] {
    /// Refuses what [`ByteBuffer::get_records`] would not read back.
    #[inline(always)]
    fn emit(self, sink: &mut impl Sink) -> Result<(), Error> {
        if T::MIN_SIZE > 0 {
            return T::emit_all(self, sink);
        }
        self.iter().try_for_each(|value| {
            let position = sink.position();
            T::emit(value, sink)?;
            if sink.position() > position { Ok(()) } else { Err(Fault::EmptyElement.at(position)) }
        })
    }
}
