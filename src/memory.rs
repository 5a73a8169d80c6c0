//! Refuses work that would not fit in memory, where a failed allocation would abort.

use crate::{Error, Result};

/// Less than this is taken for granted.
const SMALL_BYTES: usize = 64 << 20;

/// Asks the system for `count` times `bytes_each`, and gives them back untouched.
///
/// That fails past a limit on the address space, and on most systems past the machine's memory.
/// `what` names the things counted.
pub(crate) fn require(count: usize, bytes_each: usize, what: &str) -> Result<()> {
    let bytes = count.saturating_mul(bytes_each);
    let mut room = Vec::<u8>::new();
    if bytes < SMALL_BYTES || room.try_reserve_exact(bytes).is_ok() {
        std::hint::black_box(room);
        return Ok(());
    }
    Err(Error::limit(format!(
        "{count} {what} need about {:.1} GB of memory, which is more than the system gives",
        bytes as f64 / 1e9
    )))
}
