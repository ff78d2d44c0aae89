//! Keeps recursion from overflowing the stack, however small the host's thread is.

/// Covers the frames between two checks, which are large in a debug build.
const RED_ZONE: usize = 256 << 10;
const SEGMENT_SIZE: usize = 4 << 20;

/// Runs `f`, on a new stack segment if this one is nearly full.
///
/// Every function that recurses over the syntax tree calls this once for each level.
#[inline]
pub fn with_stack<R>(f: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(RED_ZONE, SEGMENT_SIZE, f)
}
