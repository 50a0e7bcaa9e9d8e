//! A shared buffer of any of Java's seven element types.

use std::fmt;

use nio_buffer::{Buffer, ByteOrder, Element, Shared};

use super::{INVALID, Thrown};

pub(super) trait Value: Element {
    fn from_bits(bits: i64) -> Self;
    /// The bits, sign-extended except for a char.
    fn bits(self) -> i64;
    fn erase(buffer: Buffer<Self, Shared>) -> AnyBuffer;
    fn recover(buffer: AnyBuffer) -> Option<Buffer<Self, Shared>>;
}

macro_rules! kinds {
    ($($kind:ident: $type:ident, $bits:ident;)*) => {
        /// An element type. Steps give it by its number.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Kind { $($kind),* }

        impl Kind {
            pub const ALL: [Self; 7] = [$(Self::$kind),*];
        }

        #[derive(Clone)]
        pub(super) enum AnyBuffer { $($kind(Buffer<$type, Shared>)),* }

        impl Slot {
            pub fn state(&self) -> State {
                match &self.buffer {
                    $(AnyBuffer::$kind(buffer) => State::of(buffer, Kind::$kind, self.is_view)),*
                }
            }

            /// Every element up to the capacity.
            pub(super) fn content(&self) -> Vec<i64> {
                match &self.buffer {
                    $(AnyBuffer::$kind(buffer) => {
                        buffer.clone().clear().to_vec().unwrap().into_iter().map(Value::bits).collect()
                    })*
                }
            }
        }

        $(impl Value for $type {
            fn from_bits(bits: i64) -> Self {
                Self::from_ne_bytes((bits as $bits).to_ne_bytes())
            }

            fn bits(self) -> i64 {
                $bits::from_ne_bytes(self.to_ne_bytes()).into()
            }

            fn erase(buffer: Buffer<Self, Shared>) -> AnyBuffer {
                AnyBuffer::$kind(buffer)
            }

            fn recover(buffer: AnyBuffer) -> Option<Buffer<Self, Shared>> {
                if let AnyBuffer::$kind(buffer) = buffer { Some(buffer) } else { None }
            }
        })*
    };
}

kinds! {
    Byte: u8, i8;
    Char: u16, u16;
    Short: i16, i16;
    Int: i32, i32;
    Long: i64, i64;
    Float: f32, i32;
    Double: f64, i64;
}

/// Calls a method whose one type parameter is the element type of a [`Kind`].
macro_rules! for_kind {
    ($kind:expr, $receiver:ident.$method:ident($($arg:expr),*)) => {
        match $kind {
            Kind::Byte => $receiver.$method::<u8>($($arg),*),
            Kind::Char => $receiver.$method::<u16>($($arg),*),
            Kind::Short => $receiver.$method::<i16>($($arg),*),
            Kind::Int => $receiver.$method::<i32>($($arg),*),
            Kind::Long => $receiver.$method::<i64>($($arg),*),
            Kind::Float => $receiver.$method::<f32>($($arg),*),
            Kind::Double => $receiver.$method::<f64>($($arg),*),
        }
    };
}

pub(super) use for_kind;

#[derive(Clone)]
pub struct Slot {
    buffer: AnyBuffer,
    pub(super) is_view: bool,
}

impl Slot {
    pub(super) fn new<T: Value>(buffer: Buffer<T, Shared>, is_view: bool) -> Option<Self> {
        Some(Self { buffer: T::erase(buffer), is_view })
    }

    pub(super) fn typed<T: Value>(self) -> Result<Buffer<T, Shared>, Thrown> {
        T::recover(self.buffer).ok_or(Thrown(INVALID))
    }
}

/// What the queries say of a buffer.
#[derive(Debug, Clone, Copy)]
pub struct State {
    pub kind: Kind,
    pub mark: Option<usize>,
    pub position: usize,
    pub limit: usize,
    pub capacity: usize,
    pub remaining: usize,
    pub has_remaining: bool,
    pub read_only: bool,
    pub direct: bool,
    pub has_array: bool,
    /// `B` or `L`; `N` where the order must be native, so that traces hold on any processor.
    pub order: char,
}

impl State {
    fn of<T: Value>(buffer: &Buffer<T, Shared>, kind: Kind, is_view: bool) -> Self {
        Self {
            kind,
            mark: buffer.marked_position(),
            position: buffer.position(),
            limit: buffer.limit(),
            capacity: buffer.capacity(),
            remaining: buffer.remaining(),
            has_remaining: buffer.has_remaining(),
            read_only: buffer.is_read_only(),
            direct: buffer.is_direct(),
            has_array: buffer.has_array(),
            order: match buffer.order() {
                ByteOrder::NATIVE if kind != Kind::Byte && !is_view => 'N',
                ByteOrder::BigEndian => 'B',
                ByteOrder::LittleEndian => 'L',
            },
        }
    }

    pub(super) fn numbers(&self) -> [i64; 11] {
        [
            self.kind as i64,
            self.mark.map_or(-1, |mark| mark as i64),
            self.position as i64,
            self.limit as i64,
            self.capacity as i64,
            self.remaining as i64,
            self.has_remaining.into(),
            self.read_only.into(),
            self.direct.into(),
            self.has_array.into(),
            self.order as i64,
        ]
    }
}

/// `mark,position,limit,capacity`, the order, and flags for read-only, direct and has an array.
impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [_, mark, position, limit, capacity, ..] = self.numbers();
        write!(f, "{mark},{position},{limit},{capacity}{}", self.order)?;
        let flags = [(self.read_only, "r"), (self.direct, "d"), (self.has_array, "a")];
        flags.iter().filter(|(set, _)| *set).try_for_each(|(_, flag)| f.write_str(flag))
    }
}
