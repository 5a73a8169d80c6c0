//! Asks for memory before it is needed. On graphs larger than the cache, waiting for it is most of
//! a solve.

/// A hint with no effect on any result. The address need not be valid.
#[inline(always)]
#[cfg_attr(target_arch = "x86_64", expect(unsafe_code))]
#[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
pub(super) fn at<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has the instruction, and it neither reads, writes nor faults.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
}

#[inline(always)]
pub(super) fn item<T>(items: &[T], index: u32) {
    at(items.as_ptr().wrapping_add(index as usize));
}

/// Both ends of a row, and the middle of its weights. In a longer one the processor foresees the rest.
#[inline(always)]
pub(super) fn row<L>((heads, weights): (&[u32], &[L])) {
    let last = heads.len().wrapping_sub(1);
    at(heads.as_ptr());
    at(heads.as_ptr().wrapping_add(last));
    at(weights.as_ptr());
    if size_of::<L>() > size_of::<u32>() {
        at(weights.as_ptr().wrapping_add(heads.len() / 2));
    }
    at(weights.as_ptr().wrapping_add(last));
}
