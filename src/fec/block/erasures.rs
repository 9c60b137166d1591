//! Erasures in a binary code, by two trials.
//!
//! Of `f` erased bits, at most half are wrong either as they stand or all inverted. So where `2e + f < d`,
//! one of the two words is within the code's capacity, and no other codeword meets that bound.

use super::fixes::Fixes;
use super::place::Block;
use crate::fec::bits::{self, BIT};
use crate::fec::code::Code;

/// The syndrome of one received block of a binary code.
pub trait Syndrome {
    /// Makes it the syndrome of the block with the bit at `offset` inverted.
    fn invert(&mut self, offset: usize);

    /// Lists the wrong bits, or fails where they are more than the code's capacity.
    fn locate(&mut self, fixes: &mut Fixes) -> Option<()>;
}

/// The erased bits of one block.
#[derive(Clone, Copy)]
pub struct Erasures<'a> {
    mask: &'a [u8],
    at: usize,
    block_bits: usize,
    count: usize,
}

impl<'a> Erasures<'a> {
    /// None where the block has no erased bit.
    #[inline(never)]
    pub fn within(mask: &'a [u8], code: &Code, block: &Block) -> Option<Self> {
        let (at, block_bits) = (block.encoded_at, code.shortened_bits(block.data_bits));
        let count = bits::count(mask, at, block_bits);
        (count > 0).then_some(Self { mask, at, block_bits, count })
    }

    /// Whether any of the `len` bits from `offset` in the block is erased.
    #[inline(never)]
    pub fn touch(&self, offset: usize, len: usize) -> bool {
        bits::leading(self.mask, self.at + offset, len) != 0
    }

    fn offsets(&self) -> impl Iterator<Item = usize> {
        (0..self.block_bits).filter(|&offset| self.touch(offset, 1))
    }
}

/// Fills `fixes`, and returns how many of them are errors rather than erasures.
#[inline(never)]
pub fn correct(
    syndrome: &mut dyn Syndrome,
    erasures: Option<&Erasures>,
    distance: usize,
    fixes: &mut Fixes,
) -> Option<usize> {
    let Some(erasures) = erasures else {
        return syndrome.locate(fixes).map(|()| fixes.len());
    };
    for &inversion in &[0, BIT[0]] {
        if inversion != 0 {
            erasures.offsets().for_each(|offset| syndrome.invert(offset));
        }
        fixes.clear();
        if syndrome.locate(fixes).is_none() {
            continue;
        }
        let errors = fixes.iter().filter(|&(offset, _)| !erasures.touch(offset, 1)).count();
        if 2 * errors + erasures.count < distance {
            erasures.offsets().for_each(|offset| fixes.combine(offset, inversion));
            return Some(errors);
        }
    }
    None
}
