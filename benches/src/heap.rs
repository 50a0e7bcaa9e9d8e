//! An allocator that counts, for claims about allocation and memory.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};

static MEASURING: AtomicBool = AtomicBool::new(false);
static ALLOCATIONS: AtomicUsize = AtomicUsize::new(0);
static LIVE: AtomicIsize = AtomicIsize::new(0);
static PEAK: AtomicIsize = AtomicIsize::new(0);

/// Install with `#[global_allocator]`. It counts only inside [`measure`], so that timed peers
/// do not pay for it.
#[derive(Debug)]
pub struct Counting;

// SAFETY: every request goes to `System` unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        record(1, layout.size() as isize);
        // SAFETY: the caller's duties are those of `System`.
        unsafe { System.alloc(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        record(1, size as isize - layout.size() as isize);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        record(0, -(layout.size() as isize));
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

fn record(allocations: usize, growth: isize) {
    if MEASURING.load(Relaxed) {
        ALLOCATIONS.fetch_add(allocations, Relaxed);
        PEAK.fetch_max(LIVE.fetch_add(growth, Relaxed) + growth, Relaxed);
    }
}

/// What a piece of work asked of the heap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Usage {
    /// Calls that allocated or grew a block.
    pub allocations: usize,
    /// The most bytes held at once, beyond those held at the start.
    pub peak_bytes: usize,
}

/// Runs `work` and reports its use of the heap.
///
/// # Panics
///
/// If [`Counting`] is not the global allocator, since every count would then be zero.
pub fn measure(work: impl FnOnce()) -> Usage {
    let probe = count(|| drop(std::hint::black_box(Box::new(0u8))));
    assert!(probe.allocations > 0, "`Counting` is not the global allocator");
    count(work)
}

fn count(work: impl FnOnce()) -> Usage {
    ALLOCATIONS.store(0, Relaxed);
    LIVE.store(0, Relaxed);
    PEAK.store(0, Relaxed);
    MEASURING.store(true, Relaxed);
    work();
    MEASURING.store(false, Relaxed);
    Usage { allocations: ALLOCATIONS.load(Relaxed), peak_bytes: PEAK.load(Relaxed) as usize }
}
