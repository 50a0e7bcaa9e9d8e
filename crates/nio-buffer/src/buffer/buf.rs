//! `bytes::Buf`.

use bytes::{Buf, Bytes};

use crate::{ByteBuffer, SliceStorage};

/// Reads from the position up to the limit. A freed buffer has nothing remaining. As that trait
/// prescribes, its methods name their own byte order and panic when bytes run out.
impl<S: SliceStorage> Buf for ByteBuffer<S> {
    #[inline]
    fn remaining(&self) -> usize {
        if self.is_address_valid() { self.remaining() } else { 0 }
    }

    #[inline]
    fn chunk(&self) -> &[u8] {
        self.as_slice().unwrap_or_default()
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        if let Err(error) = self.skip(count) {
            panic!("{error}");
        }
    }

    fn copy_to_bytes(&mut self, len: usize) -> Bytes {
        let bytes = match S::as_frozen(self.window.storage()) {
            Some(frozen) => frozen.slice_ref(&self.chunk()[..len]),
            None => Bytes::copy_from_slice(&self.chunk()[..len]),
        };
        self.advance(len);
        bytes
    }
}
