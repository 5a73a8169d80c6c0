//! Skips edges that improve nothing, 16 at a time with SIMD.
//!
//! In a dense graph nearly every edge is such an edge.

use std::ops::Range;

use crate::graph::Label;

const BLOCK: usize = 16;

/// The next edges of a row that must be tried one by one. None before them improves its head.
///
/// The range reaches past 0 unless the row is empty.
#[inline]
pub(super) fn next_block<L: Label>(
    base: L,
    heads: &[u32],
    weights: &[L],
    distance: &[L],
) -> Range<usize> {
    if heads.len() >= 4 * BLOCK
        && let Some(&[base]) = L::as_lanes(&[base])
        && let Some((weights, distance)) = L::as_lanes(weights).zip(L::as_lanes(distance))
        && let Some(start) = useless_edges(base, heads, weights, distance)
    {
        start..heads.len().min(start + BLOCK)
    } else {
        0..heads.len()
    }
}

/// How many edges lie in the leading whole blocks that improve nothing, if the processor can tell.
#[cfg(target_arch = "x86_64")]
#[expect(unsafe_code)]
fn useless_edges(base: i32, heads: &[u32], weights: &[i32], distance: &[i32]) -> Option<usize> {
    // SAFETY: the processor has AVX2.
    is_x86_feature_detected!("avx2").then(|| unsafe { with_avx2(base, heads, weights, distance) })
}

#[cfg(not(target_arch = "x86_64"))]
fn useless_edges(base: i32, heads: &[u32], weights: &[i32], distance: &[i32]) -> Option<usize> {
    Some(portable(base, heads, weights, distance))
}

/// The same safe code, compiled for wider registers.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn with_avx2(base: i32, heads: &[u32], weights: &[i32], distance: &[i32]) -> usize {
    portable(base, heads, weights, distance)
}

#[inline(always)]
fn portable(base: i32, heads: &[u32], weights: &[i32], distance: &[i32]) -> usize {
    let mut skipped = 0;
    for (heads, weights) in heads
        .as_chunks::<BLOCK>()
        .0
        .iter()
        .zip(weights.as_chunks().0)
    {
        // Consecutive heads, the rule in dense graphs, need one load in place of sixteen.
        let consecutive = (0..BLOCK).fold(true, |all, i| all & (heads[i] == heads[0] + i as u32));
        let improves = match distance[heads[0] as usize..].first_chunk() {
            Some(known) if consecutive => any_below(base, weights, known),
            _ => any_below(base, weights, &heads.map(|head| distance[head as usize])),
        };
        if improves {
            break;
        }
        skipped += BLOCK;
    }
    skipped
}

#[inline(always)]
fn any_below(base: i32, weights: &[i32; BLOCK], known: &[i32; BLOCK]) -> bool {
    (0..BLOCK).fold(false, |any, i| any | (base + weights[i] < known[i]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_block_holds_the_first_improvement() {
        let mut rng = fastrand::Rng::with_seed(1);
        for case in 0..500 {
            let count = rng.usize(1..300);
            let mut heads: Vec<u32> = (0..count as u32).collect();
            if case % 2 == 0 {
                rng.shuffle(&mut heads);
            }
            let weights: Vec<i32> = (0..count).map(|_| rng.i32(-5..1000)).collect();
            let distance: Vec<i32> = (0..count).map(|_| rng.i32(0..10)).collect();
            let first = (0..count).find(|&i| 3 + weights[i] < distance[heads[i] as usize]);
            let block = next_block(3, &heads, &weights, &distance);
            assert!(first.map_or(block.end == count, |first| block.contains(&first)));
        }
    }
}
