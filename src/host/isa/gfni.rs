//! AVX2 with the Galois field instructions, which multiply 32 bytes by a matrix of bits in one step.
//!
//! The instruction is written in assembly, since its intrinsic needs a later Rust than the oldest that we support.
#![allow(unsafe_code)]

use std::arch::asm;
use std::arch::x86_64::_mm256_set1_epi64x;

use super::avx2::{Avx2, Vector};
use super::signs::Signs;
use super::tiles::Tiles;
use super::vector::Isa;

#[derive(Clone, Copy, Debug)]
pub struct Gfni(Avx2);

impl Gfni {
    pub fn detect() -> Option<Self> {
        Avx2::detect().filter(|_| is_x86_feature_detected!("gfni")).map(Self)
    }

    pub fn avx2(self) -> Avx2 {
        self.0
    }
}

/// # Safety
/// The processor has AVX2 and GFNI.
#[inline]
#[target_feature(enable = "avx2")]
unsafe fn transform(vector: Vector, matrix: u64) -> Vector {
    let product: Vector;
    // SAFETY: the caller vouches for the instruction, which touches nothing but these registers.
    unsafe {
        asm!(
            "vgf2p8affineqb {}, {}, {}, 0",
            lateout(ymm_reg) product,
            in(ymm_reg) vector,
            in(ymm_reg) _mm256_set1_epi64x(matrix as i64),
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    product
}

impl Isa for Gfni {
    type Vector = Vector;
    type Map = u64;

    #[inline(always)]
    fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        self.0.run(kernel)
    }

    #[inline(always)]
    fn load_at(self, bytes: &[u8], at: usize) -> Vector {
        self.0.load_at(bytes, at)
    }

    #[inline(always)]
    fn store_at(self, bytes: &mut [u8], at: usize, vector: Vector) {
        self.0.store_at(bytes, at, vector);
    }

    #[inline(always)]
    fn xor(self, a: Vector, b: Vector) -> Vector {
        self.0.xor(a, b)
    }

    #[inline(always)]
    fn or(self, a: Vector, b: Vector) -> Vector {
        self.0.or(a, b)
    }

    #[inline(always)]
    fn nonzeros(self, vector: Vector) -> u64 {
        self.0.nonzeros(vector)
    }

    #[inline(always)]
    fn signs(self, values: &[i8; Signs::VALUES]) -> Signs {
        self.0.signs(values)
    }

    /// The matrix's first byte from the top picks the input bits that sum to the lowest bit.
    fn map(images: [u8; 8]) -> u64 {
        u64::from_be_bytes(std::array::from_fn(|bit| {
            images.iter().rfold(0, |row, image| row << 1 | image >> bit & 1)
        }))
    }

    #[inline(always)]
    fn apply(self, vector: Vector, matrix: &u64) -> Vector {
        // SAFETY: a `Gfni` exists only where the processor has both.
        unsafe { transform(vector, *matrix) }
    }
}

impl Tiles for Gfni {
    #[inline(always)]
    unsafe fn load_pieces(self, first: *const u8, stride: usize) -> Vector {
        // SAFETY: the caller's promise is the same.
        unsafe { self.0.load_pieces(first, stride) }
    }

    #[inline(always)]
    unsafe fn store_pieces(self, first: *mut u8, stride: usize, vector: Vector) {
        // SAFETY: the caller's promise is the same.
        unsafe { self.0.store_pieces(first, stride, vector) }
    }

    #[inline(always)]
    fn zip(self, a: Vector, b: Vector) -> [Vector; 2] {
        self.0.zip(a, b)
    }

    #[inline(always)]
    fn look_up(self, indices: Vector, table: &[u8; 256], bits: usize) -> Vector {
        self.0.look_up(indices, table, bits)
    }
}
