use crate::{ByteOrder, Fault, RecordError};

/// Why an operation was refused. The buffer is as it was before the call, but for what a caller's
/// own code has [overwritten](crate::Buffer::put_prefixed).
///
/// Counts and indexes are in the buffer's elements, so in bytes for a byte buffer.
///
/// ```
/// use nio_buffer::{ByteBuffer, Error};
///
/// let error = ByteBuffer::wrap(&[1, 2, 3]).get::<u32>().unwrap_err();
/// assert_eq!(error, Error::Underflow { position: 0, wanted: 4, available: 3 });
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, thiserror::Error)]
#[non_exhaustive]
// With a tag of its own, an error that wraps the result of a cold call is still known to be an
// error. Were the tag folded into that result, the compiler would lead each such path back into the
// caller's loop.
#[repr(u8)]
pub enum Error {
    /// A relative read wanted more than remains.
    #[error("buffer underflow at position {position}: wanted {wanted}, {available} available")]
    Underflow {
        /// Where the read would have started.
        position: usize,
        /// How many elements it wanted.
        wanted: usize,
        /// How many remain.
        available: usize,
    },
    /// A relative write needed more room than remains.
    #[error("buffer overflow at position {position}: wanted {wanted}, room for {available}")]
    Overflow {
        /// Where the write would have started.
        position: usize,
        /// How many elements it had.
        wanted: usize,
        /// How many fit.
        available: usize,
    },
    /// A range does not lie within the buffer, array or text that it indexes.
    #[error("index {index} with length {len} is out of bounds for {bound}")]
    OutOfBounds {
        /// The start of the range.
        index: usize,
        /// Its length.
        len: usize,
        /// Where it had to end at the latest.
        bound: usize,
    },
    /// A range ends before it starts.
    #[error("range starts at {start} but ends at {end}")]
    ReversedRange {
        /// The start of the range.
        start: usize,
        /// Its end.
        end: usize,
    },
    /// A new position lies past the limit.
    #[error("position {position} is past the limit {limit}")]
    InvalidPosition {
        /// The position asked for.
        position: usize,
        /// The buffer's limit.
        limit: usize,
    },
    /// A new limit lies past the capacity.
    #[error("limit {limit} is past the capacity {capacity}")]
    InvalidLimit {
        /// The limit asked for.
        limit: usize,
        /// The buffer's capacity.
        capacity: usize,
    },
    /// There is no mark to go back to.
    #[error("no mark is set")]
    InvalidMark,
    /// The buffer is read-only.
    #[error("the buffer is read-only")]
    ReadOnly,
    /// Direct buffers, typed views, sections and wrapped text have no backing array.
    #[error("the buffer has no backing array")]
    NoArray,
    /// Only direct and mapped memory has an address and can be freed.
    #[error("the buffer is not direct")]
    NotDirect,
    /// The memory was released by `free`.
    #[error("the buffer's memory was freed")]
    Freed,
    /// Shared memory cannot be freed while an iterator reads it.
    #[error("the buffer's memory is in use by an iterator")]
    InUse,
    /// An alignment is not a power of two, or a unit of padding is 0.
    #[error("alignment {unit} is not a power of two")]
    InvalidAlignment {
        /// The alignment asked for, in bytes.
        unit: usize,
    },
    /// Heap storage promises no alignment above 8 bytes.
    #[error("alignment {unit} needs a direct buffer; heap buffers go up to 8")]
    UnsupportedAlignment {
        /// The alignment asked for, in bytes.
        unit: usize,
    },
    /// The elements cannot be borrowed as a slice because their bytes are in another order.
    #[error("{order} elements cannot be borrowed as a slice on this processor")]
    ForeignOrder {
        /// The buffer's order.
        order: ByteOrder,
    },
    /// The elements cannot be borrowed as a slice because of their address.
    #[error("the element at position {position} is not aligned to {unit} bytes")]
    Misaligned {
        /// The buffer's position.
        position: usize,
        /// The alignment that the element type needs.
        unit: usize,
    },
    /// A fixed pool without buffers would make every caller wait for ever.
    #[error("a fixed pool needs at least one buffer")]
    EmptyPool,
    /// The size is too large for the address space, or the allocator refused it.
    #[error("cannot allocate a buffer of capacity {capacity}")]
    Allocation {
        /// The capacity asked for.
        capacity: usize,
    },
    /// A varint has more bytes, or a larger value, than the type that it is read as.
    #[error("the varint at position {position} is too long or too large for {bits} bits")]
    InvalidVarint {
        /// Where it starts.
        position: usize,
        /// The size of the type.
        bits: usize,
    },
    /// An integer type has fewer bytes than the width asked for.
    #[error("a width of {width} bytes is more than the type's {max}")]
    InvalidWidth {
        /// The width asked for.
        width: usize,
        /// The size of the type, in bytes.
        max: usize,
    },
    /// A value needs more bytes than it was to be written in.
    #[error("the value for position {position} does not fit in a width of {width}")]
    ValueTooWide {
        /// Where the write would have started.
        position: usize,
        /// The width asked for, in bytes.
        width: usize,
    },
    /// An index, a position or a limit lies before a [section](crate::Buffer::get_section).
    #[error("index {index} is before the section that starts at {start}")]
    BeforeSection {
        /// The index asked for.
        index: usize,
        /// The section's first index.
        start: usize,
    },
    /// An integer type has fewer bits than the width asked for.
    #[error("a width of {width} bits is more than the type's {max}")]
    InvalidBitWidth {
        /// The width asked for.
        width: u32,
        /// The size of the type, in bits.
        max: u32,
    },
    /// A value needs more bits than it was to be written in.
    #[error("the value for position {position} does not fit in {width} bits")]
    TooManyBits {
        /// The byte in which the write would have started.
        position: usize,
        /// The width asked for, in bits.
        width: u32,
    },
    /// No zero ends a C string before the limit.
    #[error("the string at position {position} has no terminating zero")]
    Unterminated {
        /// Where it starts.
        position: usize,
    },
    /// A field of a record cannot be read or written.
    #[error(transparent)]
    Record(RecordError),
}

impl Error {
    /// Whether a read met the limit, so that it may succeed once more input has come.
    pub fn is_incomplete(&self) -> bool {
        match self {
            Self::Underflow { .. } | Self::Unterminated { .. } => true,
            Self::Record(error) => {
                matches!(error.fault(), Fault::Underflow { .. } | Fault::Unterminated)
            }
            _ => false,
        }
    }
}

/// Checks that `len` items from `index` end at or before `bound`, and returns their range.
#[inline]
pub(crate) fn check_range(
    index: usize,
    len: usize,
    bound: usize,
) -> Result<core::ops::Range<usize>, Error> {
    match index.checked_add(len) {
        Some(end) if end <= bound => Ok(index..end),
        _ => {
            core::hint::cold_path();
            Err(Error::OutOfBounds { index, len, bound })
        }
    }
}

/// The [`Error`] stays reachable through [`std::io::Error::get_ref`].
#[cfg(feature = "std")]
impl From<Error> for std::io::Error {
    fn from(error: Error) -> Self {
        use std::io::ErrorKind;
        let kind = match error {
            _ if error.is_incomplete() => ErrorKind::UnexpectedEof,
            Error::Record(error) => match error.fault() {
                Fault::Overflow { .. } => ErrorKind::WriteZero,
                Fault::CountMismatch { .. } | Fault::TakenTag { .. } => ErrorKind::InvalidInput,
                _ => ErrorKind::InvalidData,
            },
            Error::Overflow { .. } => ErrorKind::WriteZero,
            Error::ReadOnly => ErrorKind::PermissionDenied,
            Error::NoArray | Error::NotDirect | Error::UnsupportedAlignment { .. } => {
                ErrorKind::Unsupported
            }
            Error::Allocation { .. } => ErrorKind::OutOfMemory,
            Error::InvalidVarint { .. } => ErrorKind::InvalidData,
            Error::InUse => ErrorKind::ResourceBusy,
            Error::Freed => ErrorKind::Other,
            _ => ErrorKind::InvalidInput,
        };
        Self::new(kind, error)
    }
}
