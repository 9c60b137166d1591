//! Which soft values are positive and which are zero, packed as a frame's bits are.

use std::array::from_fn;

/// A bit for each value, the first at the top of the first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signs {
    pub ones: [u8; 8],
    pub zeros: [u8; 8],
}

impl Signs {
    pub const VALUES: usize = 64;

    /// In plain Rust, eight values to a word.
    #[inline(always)]
    pub fn of(values: &[i8; Self::VALUES]) -> Self {
        const TOPS: u64 = 0x8080_8080_8080_8080;
        let words: [u64; 8] = from_fn(|word| u64::from_le_bytes(from_fn(|at| values[8 * word + at] as u8)));
        let nonzero = |word: u64| ((word & !TOPS) + !TOPS) | word;
        // The product gathers a bit of each byte in its top byte.
        let gather = |tops: u64| (((tops & TOPS) >> 7).wrapping_mul(0x8040_2010_0804_0201) >> 56) as u8;
        Self {
            ones: from_fn(|at| gather(nonzero(words[at]) & !words[at])),
            zeros: from_fn(|at| gather(!nonzero(words[at]))),
        }
    }

    /// Calls `each` with the values in turn. Negative ones fill up the last.
    #[inline(always)]
    pub fn for_each_piece(soft: &[i8], mut each: impl FnMut(usize, &[i8; Self::VALUES])) {
        let (whole, mut last) = (soft.chunks_exact(Self::VALUES), [-1; Self::VALUES]);
        let rest = whole.remainder();
        for (index, values) in whole.enumerate() {
            each(index, values.try_into().expect("the chunk has this length"));
        }
        if !rest.is_empty() {
            last[..rest.len()].copy_from_slice(rest);
            each(soft.len() / Self::VALUES, &last);
        }
    }
}
