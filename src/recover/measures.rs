//! How far apart frames are, and how much chance can explain.

/// Where two byte strings of one length differ, eight bytes at a time; words that agree are left out.
#[inline]
pub fn differing_words(first: &[u8], second: &[u8]) -> impl Iterator<Item = u64> {
    let word = |bytes: &[u8]| bytes.try_into().map_or(0, u64::from_ne_bytes);
    let (first, second) = (first.chunks_exact(8), second.chunks_exact(8));
    let rest =
        first.remainder().iter().zip(second.remainder()).fold(0, |rest, (a, b)| rest << 8 | u64::from(a ^ b));
    first.zip(second).map(move |(a, b)| word(a) ^ word(b)).chain([rest]).filter(|&word| word != 0)
}

/// The number of bits in which two byte strings of one length differ.
pub fn distance(first: &[u8], second: &[u8]) -> usize {
    differing_words(first, second).map(|word| word.count_ones() as usize).sum()
}

/// The same, unless it is more than `most`, which takes less time to see.
pub fn distance_within(first: &[u8], second: &[u8], most: usize) -> Option<usize> {
    differing_words(first, second)
        .try_fold(0, |sum, word| Some(sum + word.count_ones() as usize).filter(|&sum| sum <= most))
}

/// Zeros pass many CRCs, and so are no evidence for one.
pub fn is_blank(frame: &[u8]) -> bool {
    frame.iter().all(|&byte| byte == 0)
}

/// Whether a copy has too many ones to be a damaged frame of zeros. Zeros beside it are then a receiver's silence.
pub fn belies_blank(copy: &[u8]) -> bool {
    const MOST_ERRORS: u32 = 12;
    copy.iter().map(|byte| byte.count_ones()).sum::<u32>() > MOST_ERRORS
}

/// The logarithm, to base 2, of the ways to choose `k` things from `n`.
pub fn log2_choose(n: usize, k: usize) -> f64 {
    let log_factorial = |count: usize| libm::lgamma(count as f64 + 1.0);
    (log_factorial(n) - log_factorial(k) - log_factorial(n.saturating_sub(k))) / std::f64::consts::LN_2
}
