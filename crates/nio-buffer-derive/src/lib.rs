//! The `Record` derive macro. Use it through the `nio-buffer` crate, which re-exports it.

mod attributes;
mod count;
mod expand;
mod model;

use proc_macro::TokenStream;

/// Reads and writes a struct or an enum as its fields in order, with nothing between them.
///
/// ```
/// use nio_buffer::{ByteBuffer, Record};
///
/// #[derive(Record, Debug, PartialEq)]
/// #[record(magic = b"IM")]
/// struct Image {
///     #[record(little_endian)]
///     width: u16,
///     height: u8,
///     #[record(count = width * height, pad_to = 4)]
///     pixels: Vec<u8>,
///     palette: Palette,
/// }
///
/// #[derive(Record, Debug, PartialEq)]
/// #[record(tag = u8)]
/// enum Palette {
///     #[record(tag = 1)]
///     Grey,
///     #[record(tag = 2)]
///     Tinted([u8; 3]),
///     #[record(other)]
///     Unknown(u8),
/// }
///
/// let image: Image = ByteBuffer::wrap(b"IM\x02\x00\x01ab\0\x09").get_record()?;
/// assert_eq!((&image.pixels[..], image.palette), (&b"ab"[..], Palette::Unknown(9)));
/// # Ok::<(), nio_buffer::Error>(())
/// ```
///
/// # Attributes
///
/// These go in `#[record(…)]`. The first five suit a type, a variant or a field, and take effect in
/// the order listed. A variant's come after its tag.
///
/// | Attribute | Effect |
/// |---|---|
/// | `big_endian`, `little_endian` | the byte order of all within, in place of the buffer's |
/// | `pad_before = 2` | bytes that are skipped, and written as zeros |
/// | `magic = b"RIFF"`, `magic = 0xCAFE_u16`, `magic = CONSTANT` | a value that must come first |
/// | `pad_after = 2` | as `pad_before`, after the content |
/// | `pad_to = 4` | such bytes up to the next multiple, counted from the buffer's index 0 |
/// | `count = len`, on a `Vec` field | how many elements it has |
/// | `tag = u16`, on an enum | the type of its tag: an integer of up to 64 bits, or `[u8; N]` up to 8 |
/// | `tag = 7`, `tag = b"IHDR"`, on a variant | its tag |
/// | `other`, on a variant | it stands for every other tag, which its first field holds |
/// | `crate = path`, on a type | where `nio_buffer` is, if it was renamed |
///
/// An enum may give its tags as `#[repr(u16)]` and discriminants instead. Each type parameter must
/// be a record.
///
/// # Counts
///
/// A count is made of earlier fields (`len`, `header.len`, or `self.0` in a tuple), their methods
/// that take no arguments, integers and constants, joined by `+ - * / % & << >>`. The arithmetic is
/// done in 128 bits and checked, so `width * height` neither wraps nor panics. Writing computes the
/// count again, and fails if the vector has another length.
#[proc_macro_derive(Record, attributes(record))]
pub fn derive_record(input: TokenStream) -> TokenStream {
    let input = syn::parse_macro_input!(input as syn::DeriveInput);
    let expanded = model::Model::new(&input).map(|model| expand::expand(&model));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}

/// Misuse that the compiler finds, whose words are not ours to pin. Each differs from the first
/// block in one place.
///
/// ```
/// #[derive(nio_buffer::Record)]
/// #[record(tag = u8)]
/// enum E { #[record(tag = b'A')] A, #[record(tag = 66)] B(u8, #[record(count = self.0)] Vec<u8>) }
/// ```
///
/// ```compile_fail,E0080
/// #[derive(nio_buffer::Record)]
/// #[record(tag = u8)]
/// enum E { #[record(tag = b'A')] A, #[record(tag = 65)] B(u8, #[record(count = self.0)] Vec<u8>) }
/// ```
///
/// ```compile_fail
/// #[derive(nio_buffer::Record)]
/// #[record(tag = u8)]
/// enum E { #[record(tag = b'A')] A, #[record(tag = 256)] B(u8, #[record(count = self.0)] Vec<u8>) }
/// ```
///
/// ```compile_fail,E0277
/// #[derive(nio_buffer::Record)]
/// #[record(tag = u8)]
/// enum E { #[record(tag = b'A')] A, #[record(tag = 66)] B(usize, #[record(count = self.0)] Vec<u8>) }
/// ```
///
/// ```compile_fail,E0277
/// #[derive(nio_buffer::Record)]
/// #[record(tag = u8)]
/// enum E { #[record(tag = b'A')] A, #[record(tag = 66)] B(u8, #[record(count = self.0)] String) }
/// ```
#[cfg(doctest)]
struct Misuse;
