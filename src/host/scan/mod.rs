//! Kernels that encode, and that copy out a frame's data while noting the blocks that are not codewords.

mod abreast;
#[cfg(target_arch = "x86_64")]
mod byte_blocks;
#[cfg(avx512)]
mod byte_products;
#[cfg(avx512)]
mod carryless;
mod division;
#[cfg(target_arch = "x86_64")]
mod doubled;
mod linear_map;
mod long;
mod mends;
mod packed;
mod repetition;
mod scanner;
mod short;
mod sliced;
#[cfg(target_arch = "x86_64")]
mod tripled;
#[cfg(avx512)]
mod wide_products;

use std::sync::Arc;

pub use scanner::{Scanner, Suspects};

use super::isa::{InstructionSet, Isa, with_isa};
use super::reference::Reference;
use super::sizes::BlockSizes;
use crate::fec::code::Family;

/// From this many bits a block, a kernel for long blocks is faster than slicing.
const LONG_BLOCK_BITS: usize = 1024;

/// The scanner that can do every block of a code.
fn general<I: Isa>(isa: I, reference: &Reference) -> Box<dyn Scanner> {
    let sizes = BlockSizes::of(&reference.code);
    match (reference.code.family, sizes.residue_words) {
        (Family::Repetition, _) => Box::new(repetition::Repetition::new(isa, &reference.code)),
        (_, 1) if sizes.data <= 16 => Box::new(short::Short::<I, 2>::new(isa, reference)),
        (_, 1) if sizes.data <= 48 => Box::new(short::Short::<I, 6>::new(isa, reference)),
        (_, 1) if sizes.data <= 64 => Box::new(short::Short::<I, 8>::new(isa, reference)),
        _ => long::scanner(isa, reference),
    }
}

/// A scanner that takes one long block, or a few, through vectors.
#[cfg(target_arch = "x86_64")]
fn for_long_blocks(set: InstructionSet, reference: &Reference) -> Option<Box<dyn Scanner>> {
    #[cfg(avx512)]
    if let Some(isa) = set.avx512() {
        let kernels = [byte_products::scanner, wide_products::scanner, carryless::scanner];
        return kernels.into_iter().find_map(|scanner| scanner(isa, reference));
    }
    byte_blocks::scanner(set.avx2()?, reference)
}

/// The scanners for a code with parity, in the order in which they are run.
pub fn scanners(set: InstructionSet, reference: &Arc<Reference>) -> Vec<Box<dyn Scanner>> {
    #[cfg(target_arch = "x86_64")]
    let (shuffled, long) = (
        set.avx2().and_then(|isa| {
            doubled::scanner(isa, reference).or_else(|| tripled::scanner(isa, &reference.code))
        }),
        for_long_blocks(set, reference),
    );
    #[cfg(not(target_arch = "x86_64"))]
    let (shuffled, long) = (None, None);
    let is_wide = reference.code.symbol_bits() > 8;
    let slices = reference.code.block_bits() < LONG_BLOCK_BITS || long.is_none() && !is_wide;
    let bulk = shuffled.or_else(|| slices.then(|| sliced::scanner(set, reference))?);
    let bulk = bulk.or_else(|| abreast::scanner(set, reference));
    let (packed, general) = with_isa!(set, isa => (packed::scanner(isa, reference), general(isa, reference)));
    [bulk, long, packed, Some(general)].into_iter().flatten().collect()
}
