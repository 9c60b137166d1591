//! A code's N and K, and the nearest ones where they name no code.

use crate::fec::Error;
use crate::spec::grammar::{Spec, SpecResult};

pub type Sizes = (usize, usize);

pub fn sizes(spec: &Spec, default: Option<Sizes>) -> SpecResult<Sizes> {
    match default {
        Some(sizes) if spec.args.is_empty() => Ok(sizes),
        _ => Ok((spec.required_arg(0, "N")?, spec.required_arg(1, "K")?)),
    }
}

/// The valid sizes next to invalid ones: the same N with the K on either side, or else the nearest other N.
fn nearest_sizes((n, k): Sizes, is_valid: impl Fn(usize, usize) -> bool) -> Vec<Sizes> {
    const LONGEST: usize = 32767;
    /// No family has a wider gap between one valid K and the next.
    const K_REACH: usize = 16;
    let around = |length: usize| {
        let k = k.clamp(1, length);
        let above = (k..length.min(k + K_REACH)).find(|&k| is_valid(length, k));
        let below = (k.saturating_sub(K_REACH)..k).rev().find(|&k| is_valid(length, k));
        let mut found: Vec<Sizes> = above.into_iter().chain(below).map(|k| (length, k)).collect();
        found.sort_by_key(|sizes| sizes.1.abs_diff(k));
        found.truncate(if found.first().is_some_and(|sizes| sizes.1 == k) { 1 } else { 2 });
        found
    };
    let mut lengths: Vec<usize> = (2..=LONGEST).collect();
    lengths.sort_by_key(|length| length.abs_diff(n));
    lengths.into_iter().map(around).find(|found| !found.is_empty()).unwrap_or_default()
}

pub fn with_sizes<T>(
    spec: &Spec,
    (n, k): Sizes,
    build: impl Fn(usize, usize) -> Result<T, Error>,
) -> SpecResult<T> {
    build(n, k).map_err(|error| {
        if error != Error::NoSuchCode {
            return spec.error(error);
        }
        if build(k, n).is_ok() {
            return spec
                .error(format_args!("the block's length comes first; did you mean {}:{k},{n}?", spec.name));
        }
        let nearest = nearest_sizes((n, k), |n, k| build(n, k).is_ok());
        let nearest: Vec<String> = nearest.iter().map(|(n, k)| format!("{}:{n},{k}", spec.name)).collect();
        match nearest.len() {
            0 => spec
                .error(format_args!("no such code; `fecctl list codes {}` shows the valid ones", spec.name)),
            1 => spec.error(format_args!("no such code; the nearest is {}", nearest[0])),
            _ => spec.error(format_args!("no such code; the nearest are {}", nearest.join(" and "))),
        }
    })
}
