//! The operations on path metrics that the Viterbi kernel is written in: a byte for each state.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(avx512)]
#[clippy::msrv = "1.89"]
mod avx512;
#[cfg(target_arch = "aarch64")]
mod neon;
pub mod plain;

#[cfg(target_arch = "x86_64")]
use super::Isa;
use super::{InstructionSet, Portable};
use plain::{BLOCK, Gain};

pub trait Metrics: Loops {
    type Vector: Copy;

    /// The states in a vector: 16, 32 or 64.
    const WIDTH: usize;

    /// Reads the first `WIDTH` bytes.
    fn read(self, bytes: &[u8]) -> Self::Vector;
    fn write(self, bytes: &mut [u8], vector: Self::Vector);
    /// For each label, 0 to 3, that byte of a word that [`plain::price`] made, the lowest first.
    fn pick(self, costs: u32, labels: Self::Vector) -> Self::Vector;
    /// Saturates.
    fn add(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// No lane of `a` is below that of `b`.
    fn subtract(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn min(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// The least of the lanes, in every lane.
    fn least(self, vector: Self::Vector) -> Self::Vector;
    fn first(self, vector: Self::Vector) -> u8;
    /// Exchanges the lanes whose indices differ by `distance`, a power of two below `WIDTH`.
    fn exchange(self, vector: Self::Vector, distance: usize) -> Self::Vector;
    /// A bit for each lane in which `a` is below `b`, the first lowest.
    fn below(self, a: Self::Vector, b: Self::Vector) -> u64;
}

/// The loops over symbols, for which most instruction sets leave it to the compiler.
pub trait Loops: Copy {
    /// [`plain::measure`] of a block.
    #[inline(always)]
    fn measure(self, soft: &[i8; BLOCK]) -> (u32, u32) {
        plain::measure(soft)
    }

    /// [`plain::amplify`] of a block.
    #[inline(always)]
    fn amplify(self, gain: Gain, soft: &[i8; BLOCK], levels: &mut [i8; BLOCK]) {
        plain::amplify(gain, soft, levels);
    }

    /// [`plain::price`] for an even number of generators.
    #[inline(always)]
    fn price(self, levels: &[i8], costs: &mut [u32]) {
        plain::price(2, levels, costs);
    }

    /// Walks back through the moves of 64 states from guesses, and notes the position at the end of each round.
    #[inline(always)]
    fn walk_back(self, _moves: &[u8], _positions: &mut [u8]) -> Option<Walks> {
        None
    }
}

/// Stretches of rounds, one after the other from the first, that were each walked back from a guess.
pub struct Walks {
    pub count: usize,
    pub stretch: usize,
    /// The position at which each walk arrived, before its first round.
    pub starts: [u8; 8],
}

impl Loops for Portable {}

/// Work that is compiled once for each instruction set. Its `run` must be inlined.
pub trait Kernel {
    fn run<I: Metrics>(self, isa: I);
    fn run_portable(self);
}

pub fn run(set: InstructionSet, kernel: impl Kernel) {
    #[cfg(avx512)]
    if let Some(isa) = set.avx512() {
        return isa.run(
            #[inline(always)]
            || kernel.run(isa),
        );
    }
    #[cfg(target_arch = "x86_64")]
    if let Some(isa) = set.avx2() {
        return isa.run(
            #[inline(always)]
            || kernel.run(isa),
        );
    }
    #[cfg(target_arch = "aarch64")]
    if let InstructionSet::Neon(isa) = set {
        return kernel.run(isa);
    }
    kernel.run_portable();
}
