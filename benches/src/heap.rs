//! Live and peak heap bytes.
//!
//! The counting allocators on crates.io either copy on `realloc`, which changes the peak that they measure,
//! or cannot reset their peak.
#![allow(unsafe_code, reason = "an allocator is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

static LIVE: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

/// The system's allocator, counted. For one thread: locked instructions would slow the peers that allocate often.
pub struct Counting;

fn count(freed: usize, taken: usize) {
    let live = LIVE.load(Relaxed).wrapping_sub(freed).wrapping_add(taken);
    LIVE.store(live, Relaxed);
    PEAK.store(PEAK.load(Relaxed).max(live), Relaxed);
}

// SAFETY: every call goes to `System` with its arguments unchanged, so `System`'s guarantees hold.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: the caller's contract is `System`'s.
        unsafe { System.alloc(layout) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        count(0, layout.size());
        // SAFETY: as above.
        unsafe { System.alloc_zeroed(layout) }
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        count(layout.size(), size);
        // SAFETY: as above.
        unsafe { System.realloc(pointer, layout, size) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        count(layout.size(), 0);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

/// The bytes that a piece of work left allocated, and the most that it had at once.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    /// At its end.
    pub live: usize,
    /// At its worst.
    pub peak: usize,
}

/// Runs `work` and measures it. [`Counting`] must be the global allocator.
pub fn measured<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    let before = LIVE.load(Relaxed);
    PEAK.store(before, Relaxed);
    let result = work();
    (
        result,
        Usage {
            live: LIVE.load(Relaxed) - before,
            peak: PEAK.load(Relaxed) - before,
        },
    )
}
