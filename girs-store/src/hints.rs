//! Help from the processor and the kernel. It changes speed and never a result, and is all the crate's `unsafe`.
//! `docs/performance.md` has what each piece buys.
#![allow(unsafe_code)]

/// Starts loading `place` into the cache. A plain load would hold up every instruction behind it.
#[inline(always)]
pub(crate) fn prefetch<T: Copy>(place: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch neither faults nor writes.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(place).cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    std::hint::black_box(*place);
}

/// One bit for each of `bytes` that equals `wanted`.
#[inline(always)]
pub(crate) fn equal_bytes(bytes: &[u8; 16], wanted: u8) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE2, and the unaligned load reads exactly `bytes`.
    unsafe {
        use std::arch::x86_64::{
            _mm_cmpeq_epi8, _mm_loadu_si128, _mm_movemask_epi8, _mm_set1_epi8,
        };
        _mm_movemask_epi8(_mm_cmpeq_epi8(
            _mm_loadu_si128(bytes.as_ptr().cast()),
            _mm_set1_epi8(wanted as i8),
        )) as u32
    }
    #[cfg(not(target_arch = "x86_64"))]
    bytes
        .iter()
        .rev()
        .fold(0, |bits, &byte| bits << 1 | u32::from(byte == wanted))
}

/// Makes room for `capacity` elements. If that is large, it asks for huge pages: without them, most of a find's
/// time goes to translating its address.
pub(crate) fn reserve<T>(vector: &mut Vec<T>, capacity: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let mut bytes = capacity * size_of::<T>();
    if bytes >= 8 * HUGE_PAGE {
        // With the allocator's header, a whole number of huge pages: Linux aligns such a mapping even when it
        // moves it to grow it, and otherwise would split its pages.
        bytes = (bytes + 2048).next_multiple_of(HUGE_PAGE) - 2048;
    }
    vector.reserve_exact((bytes / size_of::<T>()).saturating_sub(vector.len()));
    #[cfg(all(target_os = "linux", not(miri)))]
    if vector.capacity() * size_of::<T>() >= 2 * HUGE_PAGE {
        // Whole pages, so that the allocator's mapping stays in one piece and can still grow in place.
        let lead = vector.as_ptr().addr() % 4096;
        let start = vector
            .as_mut_ptr()
            .cast::<libc::c_void>()
            .wrapping_byte_sub(lead);
        // SAFETY: this advice alters no contents and no access rights. If the kernel refuses it, nothing is lost.
        unsafe {
            libc::madvise(
                start,
                lead + vector.capacity() * size_of::<T>(),
                libc::MADV_HUGEPAGE,
            )
        };
    }
}
