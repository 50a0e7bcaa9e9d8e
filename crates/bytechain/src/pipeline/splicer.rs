use crate::{ByteRead, Chain, Chunk};

/// Adds a pipeline's output to a chain, sharing what it can and copying the rest.
///
/// A shared chunk at the end of a chain would make the next copy start a new array. So copies go in
/// first, packed, and the shared chunks are spliced between them afterwards.
#[derive(Debug, Default)]
pub(super) struct Splicer {
    /// Each with the length that the chain had when it came.
    shared: Vec<(usize, Chunk)>,
    shared_len: usize,
    reversed_tail: Vec<Chunk>,
}

impl Splicer {
    /// Nothing may be read from `chain` until the next [`commit`](Self::commit).
    #[inline]
    pub(super) fn add(&mut self, chain: &mut Chain, bytes: &[u8], owner: Option<&Chunk>) {
        match owner.and_then(|owner| owner.share(bytes)) {
            Some(part) => {
                self.shared_len += part.len();
                self.shared.push((chain.bytes_available(), part));
            }
            None => chain.extend_from_slice(bytes),
        }
    }

    /// The bytes that are not in the chain yet.
    #[inline]
    pub(super) fn len(&self) -> usize {
        self.shared_len
    }

    #[inline]
    pub(super) fn commit(&mut self, chain: &mut Chain) {
        if self.shared_len > 0 {
            self.splice(chain);
        }
    }

    fn splice(&mut self, chain: &mut Chain) {
        self.shared_len = 0;
        while let Some((offset, part)) = self.shared.pop() {
            self.reversed_tail.extend(std::iter::from_fn(|| chain.pop_back_beyond(offset)));
            self.reversed_tail.push(part);
        }
        while let Some(chunk) = self.reversed_tail.pop() {
            chain.append(chunk);
        }
    }
}
