//! The integer that holds a CRC, and the operations on it that a node does in its own way.

/// The integer that holds a CRC: 32 bits on a 16-bit processor, 64 elsewhere.
#[cfg(target_pointer_width = "16")]
pub type CrcWord = u32;
/// The integer that holds a CRC: 32 bits on a 16-bit processor, 64 elsewhere.
#[cfg(not(target_pointer_width = "16"))]
pub type CrcWord = u64;

// A node has no instruction for these four, and their expansions are long. So it counts out those that cost it little.
#[cfg_attr(target_pointer_width = "16", inline(never))]
pub const fn reflect(mut word: CrcWord) -> CrcWord {
    if !BRANCHES_ARE_CHEAP {
        return word.reverse_bits();
    }
    let (mut reflected, mut left) = (0, CrcWord::BITS as u8);
    while left > 0 {
        (reflected, word, left) = (reflected << 1 | word & 1, word >> 1, left - 1);
    }
    reflected
}

#[cfg_attr(target_pointer_width = "16", inline(never))]
pub const fn ones(word: CrcWord) -> u32 {
    word.count_ones()
}

#[cfg_attr(target_pointer_width = "16", inline(never))]
pub const fn bit_len(mut word: CrcWord) -> usize {
    if !BRANCHES_ARE_CHEAP {
        return (CrcWord::BITS - word.leading_zeros()) as usize;
    }
    let mut len = CrcWord::BITS as usize;
    while len > 0 && word <= CrcWord::MAX / 2 {
        (len, word) = (len - 1, word << 1);
    }
    len
}

/// `word` is not zero.
#[cfg_attr(target_pointer_width = "16", inline(never))]
pub const fn lowest_bit(mut word: u32) -> usize {
    if !BRANCHES_ARE_CHEAP {
        return word.trailing_zeros() as usize;
    }
    let mut bit = 0;
    while word & 1 == 0 {
        (bit, word) = (bit + 1, word >> 1);
    }
    bit
}

/// A host pays dearly for a branch that it cannot predict. A node does not, and pays for every operation.
pub const BRANCHES_ARE_CHEAP: bool = usize::BITS == 16;

/// Adds `term` to `sum` if `condition` holds.
#[inline(always)]
pub const fn add_if(condition: bool, sum: CrcWord, term: CrcWord) -> CrcWord {
    match condition {
        _ if !BRANCHES_ARE_CHEAP => sum ^ term & (condition as CrcWord).wrapping_neg(),
        true => sum ^ term,
        false => sum,
    }
}
