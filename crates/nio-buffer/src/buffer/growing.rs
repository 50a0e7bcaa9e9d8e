//! The buffer that grows.

use super::Origin;
use crate::storage::Window;
use crate::{ByteBuffer, Error, Growable, Growing};

/// # Growing
impl<B: Growable> ByteBuffer<Growing<B>> {
    /// A buffer that appends to a `Vec<u8>` or a `BytesMut`, owned or mutably borrowed. The
    /// position starts after what that holds.
    ///
    /// A relative write that passes the capacity, through `Write` and `BufMut` too, moves it and the
    /// limit to the end of that write. So the vector never holds more than was written. It
    /// allocates as it always does, and running out of memory aborts.
    ///
    /// A limit below the capacity holds. The `_at` calls, `skip`, `read_from`, and derived or shared
    /// buffers do not grow: to read a stream to its end, use `io::copy`.
    ///
    /// ```
    /// let mut output = nio_buffer::ByteBuffer::growing(Vec::new());
    /// output.put(4_u16)?.put_slice(b"body")?;
    /// assert_eq!(output.into_written(), b"\x00\x04body");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    #[doc(alias = "writer")]
    #[inline]
    pub fn growing(bytes: B) -> Self {
        Self::new(Window::growing(bytes), Origin::Array)
    }

    /// Cuts the vector off at index `len`, if it is longer. The limit and the position come back to
    /// that, and a mark above it is dropped.
    ///
    /// ```
    /// let mut output = nio_buffer::ByteBuffer::growing(Vec::new());
    /// output.put_slice(b"a,b,")?.truncate(3)?.put(b'.')?;
    /// assert_eq!(output.into_written(), b"a,b.");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// [`Error::ReadOnly`].
    pub fn truncate(&mut self, len: usize) -> Result<&mut Self, Error> {
        self.window.check_writable()?;
        self.window.truncate(len);
        Ok(self)
    }

    /// Gives the vector back with what was written, up to the limit and wherever the position is.
    ///
    /// It has no byte that a [`clear`](Self::clear) or [`compact`](Self::compact) dropped. Those
    /// stay readable until they are written over, left behind by a later write, or lent for
    /// writing; the last two turn them into zeros. What is lent counts as written once the position
    /// has passed it, and the range of a [`slice_at_mut`](Self::slice_at_mut) at once. After a
    /// `clear` or `compact`, call this for a borrowed vector too.
    ///
    /// ```
    /// let mut output = nio_buffer::ByteBuffer::growing(Vec::new());
    /// output.put_slice(b"hello world")?.clear().put_slice(b"hi")?;
    /// assert_eq!(output.into_written(), b"hi");
    /// # Ok::<(), nio_buffer::Error>(())
    /// ```
    pub fn into_written(self) -> B {
        self.window.into_written()
    }
}
