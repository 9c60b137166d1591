//! The operations on vectors that the kernels are written in, and the choice of who carries them out.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(avx512)]
#[clippy::msrv = "1.89"]
pub mod avx512;
#[cfg(target_arch = "x86_64")]
mod gfni;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod set;
mod signs;
mod tiles;
mod vector;
pub mod viterbi;

pub use portable::Portable;
pub use set::InstructionSet;
pub(super) use set::{with_isa, with_tiles};
pub use signs::Signs;
pub use tiles::{TILE, Tiles};
pub use vector::{Aligned, Bytes, Isa, LANES};
