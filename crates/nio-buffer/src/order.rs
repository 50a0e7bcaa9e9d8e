use core::fmt;

/// The order of the bytes within a value, chosen at run time.
///
/// ```
/// use nio_buffer::{ByteBuffer, ByteOrder};
///
/// let mut tiff = ByteBuffer::wrap(b"II\x2a\x00");
/// if tiff.get::<u16>()? == 0x4949 {
///     tiff.set_order(ByteOrder::LittleEndian);
/// }
/// assert_eq!(tiff.get::<u16>()?, 42);
/// # Ok::<(), nio_buffer::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
pub enum ByteOrder {
    /// The most significant byte first. Every byte buffer starts in this order.
    #[default]
    BigEndian,
    /// The least significant byte first.
    LittleEndian,
}

impl ByteOrder {
    /// The order of the target processor.
    #[doc(alias = "nativeOrder")]
    pub const NATIVE: Self =
        if cfg!(target_endian = "big") { Self::BigEndian } else { Self::LittleEndian };
}

impl fmt::Display for ByteOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::BigEndian => "big-endian",
            Self::LittleEndian => "little-endian",
        })
    }
}
