//! The records of an ELF file. `W` is its word: `u32` or `u64`.

use std::fmt::Debug;

use nio_buffer::{ByteOrder, Record};

/// An index that stands for one too large for its field.
pub const EXTENDED_INDEX: u16 = 0xFFFF;

/// What tells a 32-bit file from a 64-bit one.
pub trait Word: Record + Copy + Debug + Default + Into<u64> {
    /// The two order the fields of a symbol differently.
    type Symbol: Record + Into<Symbol>;
}

impl Word for u32 {
    type Symbol = Symbol32;
}

impl Word for u64 {
    type Symbol = Symbol;
}

#[derive(Record, Debug)]
#[record(magic = b"\x7FELF", pad_after = 7)]
pub struct Ident {
    pub class: Class,
    pub encoding: Encoding,
    pub version: u8,
    pub abi: [u8; 2],
}

#[derive(Record, Debug, Clone, Copy)]
#[repr(u8)]
pub enum Class {
    Bits32 = 1,
    Bits64,
}

#[derive(Record, Debug, Clone, Copy)]
#[repr(u8)]
pub enum Encoding {
    Little = 1,
    Big,
}

impl From<Encoding> for ByteOrder {
    fn from(encoding: Encoding) -> Self {
        match encoding {
            Encoding::Little => Self::LittleEndian,
            Encoding::Big => Self::BigEndian,
        }
    }
}

#[derive(Record, Debug, Default)]
pub struct Header<W> {
    pub kind: u16,
    pub machine: u16,
    pub version: u32,
    pub entry: W,
    pub segments_offset: W,
    pub sections_offset: W,
    pub flags: u32,
    pub size: u16,
    pub segment_size: u16,
    pub segment_count: u16,
    pub section_size: u16,
    pub section_count: u16,
    pub names_index: u16,
}

#[derive(Record, Debug, Default)]
pub struct Section<W> {
    pub name: u32,
    pub kind: SectionKind,
    pub flags: W,
    pub address: W,
    pub offset: W,
    pub size: W,
    pub link: u32,
    pub info: u32,
    pub alignment: W,
    pub entry_size: W,
}

#[derive(Record, Debug, Default, Clone, Copy, PartialEq)]
#[repr(u32)]
pub enum SectionKind {
    #[default]
    Null,
    ProgBits,
    SymTab,
    StrTab,
    Rela,
    Hash,
    Dynamic,
    Note,
    NoBits,
    Rel,
    DynSym = 11,
    #[record(other)]
    Other(u32),
}

#[derive(Record, Debug, Default, Clone, Copy)]
pub struct Symbol {
    pub name: u32,
    pub info: u8,
    pub visibility: u8,
    pub section: u16,
    pub value: u64,
    pub size: u64,
}

#[derive(Record, Debug)]
pub struct Symbol32 {
    pub name: u32,
    pub value: u32,
    pub size: u32,
    pub info: u8,
    pub visibility: u8,
    pub section: u16,
}

impl From<Symbol32> for Symbol {
    fn from(Symbol32 { name, value, size, info, visibility, section }: Symbol32) -> Self {
        Self { name, info, visibility, section, value: value.into(), size: size.into() }
    }
}
