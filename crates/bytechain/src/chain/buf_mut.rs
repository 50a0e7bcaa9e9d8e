//! `bytes::BufMut`, which is an unsafe trait. Its methods need no unsafe operation.
#![allow(unsafe_code)]

use bytes::BufMut;
use bytes::buf::UninitSlice;

use crate::{Chain, Chunk};

/// Copies to the end of the chain, which grows an array at a time. A new array that `chunk_mut`
/// lends stays with the chain until it is written to.
// SAFETY: the chunk is never empty, and every array is initialised from the start.
unsafe impl BufMut for Chain {
    #[inline]
    fn remaining_mut(&self) -> usize {
        usize::MAX - self.len
    }

    fn chunk_mut(&mut self) -> &mut UninitSlice {
        UninitSlice::new(self.room())
    }

    unsafe fn advance_mut(&mut self, count: usize) {
        let room = match &self.next.0 {
            Some(array) => array.len(),
            None => self.chunks.back().map_or(0, Chunk::spare_len),
        };
        assert!(count <= room, "cannot advance past the chunk");
        self.commit(count);
    }

    #[inline]
    fn put_slice(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}
