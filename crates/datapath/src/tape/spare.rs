//! Keeps each thread's last buffers for its next search.
//!
//! Fresh memory costs more in page faults than a document of a few hundred kilobytes takes to
//! scan. Only small buffers are kept, and no search can see what an earlier one left in them.

use std::cell::{Cell, RefCell};

use super::ReadBuffer;
use super::index::TokenIndex;

const MOST_ROWS: usize = 256 << 10;
const MOST_BYTES: usize = 512 << 10;

thread_local! {
    static INDEX: RefCell<TokenIndex> = const { RefCell::new(TokenIndex::new()) };
    static TEXT: Cell<ReadBuffer> = const { Cell::new(ReadBuffer::EMPTY) };
}

/// An empty index.
#[inline]
pub(super) fn index() -> TokenIndex {
    INDEX.try_with(RefCell::take).unwrap_or_default()
}

/// A buffer of any length and content.
pub(super) fn text() -> ReadBuffer {
    TEXT.try_with(Cell::take).unwrap_or_default()
}

/// Swaps in place, since moving an index costs a tenth of the search of a short document.
#[inline]
pub(super) fn keep_index(index: &mut TokenIndex) {
    if index.tags.capacity() <= MOST_ROWS && index.stored.bytes.capacity() <= MOST_BYTES {
        index.clear();
        // A thread that is ending has nowhere to keep it.
        _ = INDEX.try_with(|spare| std::mem::swap(&mut *spare.borrow_mut(), index));
    }
}

pub(super) fn keep_text(text: ReadBuffer) {
    if text.capacity() <= MOST_BYTES {
        _ = TEXT.try_with(|spare| spare.set(text));
    }
}
