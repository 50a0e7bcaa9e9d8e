use core::fmt::Debug;

use crate::ByteOrder;

/// What a buffer holds: an integer of 8 to 128 bits, signed or not, or a float. Sealed.
///
/// `u8` stands for Java's `byte` and `u16` for its `char`.
///
/// ```
/// use nio_buffer::{ByteOrder, Element};
///
/// assert_eq!(u16::from_bytes([1, 2], ByteOrder::BigEndian), 0x0102);
/// assert_eq!(u16::decode(&[1, 2, 3], ByteOrder::LittleEndian), Some(0x0201));
/// assert_eq!(u32::decode(&[1, 2, 3], ByteOrder::LittleEndian), None);
/// ```
pub trait Element:
    sealed::Sealed + Access<Self> + Copy + Debug + Default + PartialOrd + Send + Sync + 'static
{
    /// The width in bytes.
    const SIZE: usize = size_of::<Self>();

    /// The encoded form: `[u8; SIZE]`.
    type Bytes: Copy + Debug + Default + AsRef<[u8]> + AsMut<[u8]>;

    /// Decodes a value. Every bit is kept, those of a NaN too.
    fn from_bytes(bytes: Self::Bytes, order: ByteOrder) -> Self;

    /// Encodes the value.
    fn to_bytes(self, order: ByteOrder) -> Self::Bytes;

    /// Decodes a value from the start of `bytes`, or returns `None` if they are too few.
    #[inline]
    fn decode(bytes: &[u8], order: ByteOrder) -> Option<Self> {
        let mut encoded = Self::Bytes::default();
        encoded.as_mut().copy_from_slice(bytes.get(..Self::SIZE)?);
        Some(Self::from_bytes(encoded, order))
    }
}

/// A buffer of `Self` can read and write values of type `V`. Sealed.
///
/// A byte buffer accesses every [`Element`]; any other buffer only its own.
#[diagnostic::on_unimplemented(
    message = "a buffer of `{Self}` cannot read or write `{V}`",
    note = "a byte buffer accesses any integer of 8 to 128 bits or float; others only their own type"
)]
pub trait Access<V>: sealed::Sealed {}

impl<V: Element> Access<V> for u8 {}

pub(crate) mod sealed {
    use core::cmp::Ordering;

    /// Which of Java's buffer classes an element type behaves as, where they differ.
    #[derive(Debug, PartialEq)]
    pub enum Class {
        Byte,
        Char,
        Float,
        Other,
    }

    pub trait Sealed: bytemuck::Pod {
        const CLASS: Class;
        const BUFFER_NAME: &'static str;

        fn java_cmp(left: Self, right: Self) -> Ordering;
        fn java_hash(value: Self) -> i32;
    }
}

macro_rules! elements {
    ($($type:ident as $java:ident, $class:ident, $name:literal;)*) => {$(
        impl sealed::Sealed for $type {
            const CLASS: sealed::Class = sealed::Class::$class;
            const BUFFER_NAME: &'static str = $name;

            #[inline]
            fn java_cmp(left: Self, right: Self) -> core::cmp::Ordering {
                let is_nan = |value: Self| value.partial_cmp(&value).is_none();
                (left as $java)
                    .partial_cmp(&(right as $java))
                    .unwrap_or_else(|| is_nan(left).cmp(&is_nan(right)))
            }

            #[inline]
            fn java_hash(value: Self) -> i32 {
                value as $java as i32
            }
        }

        impl Element for $type {
            type Bytes = [u8; size_of::<$type>()];

            #[inline]
            fn from_bytes(bytes: Self::Bytes, order: ByteOrder) -> Self {
                match order {
                    ByteOrder::BigEndian => Self::from_be_bytes(bytes),
                    ByteOrder::LittleEndian => Self::from_le_bytes(bytes),
                }
            }

            #[inline]
            fn to_bytes(self, order: ByteOrder) -> Self::Bytes {
                match order {
                    ByteOrder::BigEndian => self.to_be_bytes(),
                    ByteOrder::LittleEndian => self.to_le_bytes(),
                }
            }
        }
    )*};
}

elements! {
    u8 as i8, Byte, "ByteBuffer";
    i8 as i8, Other, "Buffer<i8>";
    u16 as u16, Char, "CharBuffer";
    i16 as i16, Other, "ShortBuffer";
    u32 as u32, Other, "Buffer<u32>";
    i32 as i32, Other, "IntBuffer";
    u64 as u64, Other, "Buffer<u64>";
    i64 as i64, Other, "LongBuffer";
    u128 as u128, Other, "Buffer<u128>";
    i128 as i128, Other, "Buffer<i128>";
    f32 as f32, Float, "FloatBuffer";
    f64 as f64, Float, "DoubleBuffer";
}

macro_rules! access_own_type {
    ($($type:ident)*) => {$(impl Access<$type> for $type {})*};
}

access_own_type!(i8 u16 i16 u32 i32 u64 i64 u128 i128 f32 f64);
