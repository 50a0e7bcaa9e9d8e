//! The types that varints and integers of odd widths are read as.

/// Any of Rust's integers, `usize` and `isize` included. Sealed.
pub trait Integer: sealed::Bits {}

/// An [`Integer`] without a sign. Sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not an unsigned integer",
    note = "a signed value is a zigzag varint or a signed LEB128; protobuf's `int32` and `int64` \
            are a `u64` varint, cast"
)]
pub trait Unsigned: Integer {}

/// An [`Integer`] with a sign. Sealed.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a signed integer")]
pub trait Signed: Integer {}

pub(crate) mod sealed {
    /// Lets one routine serve every width. The compiler drops the bits that a type lacks.
    pub trait Bits: Copy {
        const WIDTH: usize = size_of::<Self>();
        const IS_SIGNED: bool;

        /// Extends the sign, if there is one.
        fn widen(value: Self) -> u128;

        /// Keeps the low bits.
        fn narrow(bits: u128) -> Self;
    }
}

macro_rules! integers {
    ($kind:ident: $($type:ident)*) => {$(
        impl sealed::Bits for $type {
            const IS_SIGNED: bool = $type::MIN != 0;

            #[inline]
            fn widen(value: Self) -> u128 {
                value as u128
            }

            #[inline]
            fn narrow(bits: u128) -> Self {
                bits as Self
            }
        }

        impl Integer for $type {}
        impl $kind for $type {}
    )*};
}

integers!(Unsigned: u8 u16 u32 u64 u128 usize);
integers!(Signed: i8 i16 i32 i64 i128 isize);

/// Fills all above the low `count` bits, of which there are 1 to 128, with their sign or with zeros.
#[inline]
pub(crate) fn extend(bits: u128, count: usize, is_signed: bool) -> u128 {
    let unused = 128 - count;
    let top = bits << unused;
    if is_signed { (top.cast_signed() >> unused).cast_unsigned() } else { top >> unused }
}
