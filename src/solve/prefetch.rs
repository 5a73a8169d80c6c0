//! Asks for memory before it is needed. On graphs larger than the cache, waiting for it is most of
//! a solve.

const LINE_BYTES: usize = 64;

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

/// Both ends of a row's heads and weights; the processor foresees what lies between.
#[inline(always)]
pub(super) fn row<L>((heads, weights): (&[u32], &[L])) {
    at(heads.as_ptr());
    at(heads.as_ptr_range().end);
    at(weights.as_ptr());
    at(weights.as_ptr_range().end);
}

pub(super) fn all<T>(items: &[T]) {
    items
        .iter()
        .step_by(LINE_BYTES / size_of::<T>())
        .for_each(|item| at(item));
}
