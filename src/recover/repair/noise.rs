//! What noise does to a byte: it hits bits or bytes all over a frame, at one of several rates.

use std::array::from_fn;

use super::difference::ERASED;
use super::shape::{ANY, Change, NEAR};

/// None; so many wrong bits in a frame; and so many bytes with a quarter or half of their bits wrong.
pub const NOISES: usize = 8;
/// Each is a number for each frame, and the least rate, which holds in long frames.
const WRONG_BITS: [(f64, f64); 5] = [(1.5, 0.0), (0.4, 0.0), (5.0, 3e-4), (16.0, 3e-3), (50.0, 0.02)];
const WRONG_BYTES: (f64, f64) = (2.5, 0.01);
/// An event comes with one of the first two noises.
pub const QUIET: usize = 2;

/// What each noise does to a byte, in frames of one length.
pub struct Noise {
    /// By the number of bits that differ, and for an erased byte: the chance of one such difference, if the byte that
    /// was sent is the same, or near. A power of two of them needs no check of the index.
    rows: [[[f64; NOISES]; 2]; 16],
    /// The chance that a frame is hit at all.
    pub hits: [f64; NOISES],
}

pub fn choose(n: usize, k: usize) -> f64 {
    (0..k).fold(1.0, |ways, taken| ways * n.saturating_sub(taken) as f64 / (taken + 1) as f64)
}

impl Noise {
    pub fn for_len(len: usize) -> Self {
        let flipped =
            |rate: f64, weight: usize| rate.powi(weight as i32) * (1.0 - rate).powi(8 - weight as i32);
        let rate_of = |(count, least): (f64, f64), places: usize| (count / places as f64).max(least);
        let same = |noise: usize, weight: usize| {
            let (hit, rate) = match noise {
                0 => (0.0, 0.0),
                1..=5 => (1.0, rate_of(WRONG_BITS[noise - 1], 8 * len).min(0.2)),
                _ => (rate_of(WRONG_BYTES, len).min(0.4), 0.25 * (noise - 5) as f64),
            };
            (1.0 - hit) * f64::from(weight == 0) + hit * flipped(rate, weight)
        };
        let same: [[f64; NOISES]; 9] = from_fn(|weight| from_fn(|noise| same(noise, weight)));
        let near = |weight: usize, noise: usize| -> f64 {
            let ways = (1..=3).flat_map(|changed| (0..=changed.min(weight)).map(move |both| (changed, both)));
            ways.filter(|(changed, both)| changed - both <= 8 - weight)
                .map(|(changed, both)| {
                    let patterns = choose(weight, both) * choose(8 - weight, changed - both);
                    NEAR[changed] * patterns * same[weight + changed - 2 * both][noise]
                })
                .sum()
        };
        let rows = from_fn(|weight| match same.get(weight) {
            Some(same) => [*same, from_fn(|noise| near(weight, noise))],
            None => [[1.0; NOISES]; 2],
        });
        Self {
            rows,
            hits: from_fn(|noise| if noise == 0 { 1.0 } else { 1.0 - same[0][noise].powi(len as i32) }),
        }
    }

    /// The chance of a byte under each of the first `N` noises. Without a change, it was sent as in the other frame.
    #[inline(always)]
    pub fn chances<const N: usize>(&self, weight: u8, change: Option<Change>) -> [f64; N] {
        let [same, near] = &self.rows[usize::from(weight) % self.rows.len()];
        let Some(change) = change else { return from_fn(|noise| same[noise]) };
        let any = change[2] * of_any(weight);
        from_fn(|noise| change[0] * same[noise] + change[1] * near[noise] + any)
    }
}

/// The chance of a byte that may have been anything.
#[inline(always)]
pub fn of_any(weight: u8) -> f64 {
    if weight == ERASED { 1.0 } else { ANY }
}
