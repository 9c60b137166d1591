//! AVX2, with the bit instructions that came with it.
//!
//! Every block is sound for one reason: an [`Avx2`] exists only where the processor has these instructions, and
//! memory is reached only through references to arrays of the right size.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::signs::Signs;
use super::tiles::Tiles;
use super::vector::{Bytes, Isa, LANES, nibble_tables};

#[derive(Clone, Copy, Debug)]
pub struct Avx2(());

pub type Vector = __m256i;

/// Safe names for operations on two vectors.
macro_rules! binary {
    ($($(#[$doc:meta])* $name:ident => $intrinsic:expr;)*) => {$(
        $(#[$doc])*
        #[inline(always)]
        pub fn $name(self, a: Vector, b: Vector) -> Vector {
            unsafe { $intrinsic(a, b) }
        }
    )*};
}

impl Avx2 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("movbe")
            && is_x86_feature_detected!("popcnt");
        present.then_some(Self(()))
    }

    binary! {
        and => _mm256_and_si256;
        /// Within each half, the bytes of `a` at the indices in `b`; an index with its top bit set gives zero.
        shuffle => _mm256_shuffle_epi8;
        /// Within each half, the first eight bytes of `a` and `b` in turn.
        zip_low => _mm256_unpacklo_epi8;
        zip_high => _mm256_unpackhi_epi8;
        /// For each pair of bytes of `a`, the 16-bit sum of their products with those of `b`.
        pair_sums => _mm256_maddubs_epi16;
        /// Within each half, the 16-bit numbers of `a` and then of `b` as bytes.
        narrow => _mm256_packus_epi16;
        first_halves => _mm256_permute2x128_si256::<0x20>;
        second_halves => _mm256_permute2x128_si256::<0x31>;
    }

    #[inline(always)]
    pub fn load(self, bytes: &Bytes) -> Vector {
        unsafe { _mm256_loadu_si256(bytes.as_ptr().cast()) }
    }

    #[inline(always)]
    pub fn bytes(self, vector: Vector) -> Bytes {
        unsafe { transmute::<Vector, Bytes>(vector) }
    }

    /// A bit for each byte that is zero, the first lowest.
    #[inline(always)]
    pub fn zeros(self, vector: Vector) -> u32 {
        unsafe { _mm256_movemask_epi8(_mm256_cmpeq_epi8(vector, self.zero())) as u32 }
    }

    /// The same 16 bytes in both halves.
    #[inline(always)]
    pub fn both_halves(self, bytes: &[u8]) -> Vector {
        let half: [u8; 16] = bytes[..16].try_into().expect("the range has this length");
        unsafe { _mm256_broadcastsi128_si256(transmute::<[u8; 16], __m128i>(half)) }
    }

    /// The high and the low nibble of every byte.
    #[inline(always)]
    pub fn nibbles(self, vector: Vector) -> (Vector, Vector) {
        let mask = self.load(&[15; 32]);
        (self.and(unsafe { _mm256_srli_epi16::<4>(vector) }, mask), self.and(vector, mask))
    }

    /// Swaps the second and third eight bytes, which puts right what [`Avx2::narrow`] gives.
    #[inline(always)]
    pub fn swap_middle(self, vector: Vector) -> Vector {
        unsafe { _mm256_permute4x64_epi64::<0b11_01_10_00>(vector) }
    }

    /// Splits off the first eight bytes, and moves the rest up with zeros behind.
    #[inline(always)]
    pub fn pop_word(self, vector: Vector) -> (u64, Vector) {
        unsafe {
            let rest =
                _mm256_blend_epi32::<0xc0>(_mm256_permute4x64_epi64::<0b00_11_10_01>(vector), self.zero());
            (_mm_cvtsi128_si64(_mm256_castsi256_si128(vector)) as u64, rest)
        }
    }

    #[inline(always)]
    pub fn load_words(self, words: &[u64; 4]) -> Vector {
        unsafe { _mm256_loadu_si256(words.as_ptr().cast()) }
    }
}

impl Isa for Avx2 {
    type Vector = Vector;
    type Map = Bytes;

    #[inline(always)]
    fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,movbe,popcnt")]
        unsafe fn enabled<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    fn load_at(self, bytes: &[u8], at: usize) -> Vector {
        self.load(bytes[at..at + LANES].try_into().expect("the range has this length"))
    }

    #[inline(always)]
    fn store_at(self, bytes: &mut [u8], at: usize, vector: Vector) {
        bytes[at..at + LANES].copy_from_slice(&self.bytes(vector));
    }

    #[inline(always)]
    fn xor(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm256_xor_si256(a, b) }
    }

    #[inline(always)]
    fn or(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm256_or_si256(a, b) }
    }

    #[inline(always)]
    fn nonzeros(self, vector: Vector) -> u64 {
        (!self.zeros(vector)).into()
    }

    #[inline(always)]
    fn signs(self, values: &[i8; Signs::VALUES]) -> Signs {
        let order = self.load(&std::array::from_fn(|lane| lane as u8 ^ 7));
        let (mut ones, mut zeros) = (0, 0);
        for (half, values) in values.chunks_exact(LANES).enumerate() {
            let values = self.shuffle(unsafe { _mm256_loadu_si256(values.as_ptr().cast()) }, order);
            let positive = unsafe { _mm256_movemask_epi8(_mm256_cmpgt_epi8(values, self.zero())) as u32 };
            ones |= u64::from(positive) << (LANES * half);
            zeros |= u64::from(self.zeros(values)) << (LANES * half);
        }
        Signs { ones: ones.to_le_bytes(), zeros: zeros.to_le_bytes() }
    }

    fn map(images: [u8; 8]) -> Bytes {
        nibble_tables(images)
    }

    #[inline(always)]
    fn apply(self, vector: Vector, tables: &Bytes) -> Vector {
        let (high, low) = self.nibbles(vector);
        self.xor(
            self.shuffle(self.both_halves(tables), low),
            self.shuffle(self.both_halves(&tables[16..]), high),
        )
    }
}

impl Tiles for Avx2 {
    #[inline(always)]
    unsafe fn load_pieces(self, first: *const u8, stride: usize) -> Vector {
        unsafe { _mm256_loadu2_m128i(first.add(stride).cast(), first.cast()) }
    }

    #[inline(always)]
    unsafe fn store_pieces(self, first: *mut u8, stride: usize, vector: Vector) {
        unsafe { _mm256_storeu2_m128i(first.add(stride).cast(), first.cast(), vector) }
    }

    #[inline(always)]
    fn zip(self, a: Vector, b: Vector) -> [Vector; 2] {
        [self.zip_low(a, b), self.zip_high(a, b)]
    }

    #[inline(always)]
    fn look_up(self, indices: Vector, table: &[u8; 256], bits: usize) -> Vector {
        let mut found = self.zero();
        for (high, part) in table.chunks_exact(16).take((1usize << bits).div_ceil(16)).enumerate() {
            // An index of another part saturates past 127, which the shuffle reads as zero.
            let own = self.xor(indices, self.load(&[16 * high as u8; LANES]));
            let own = unsafe { _mm256_adds_epu8(own, self.load(&[0x70; LANES])) };
            found = self.or(found, self.shuffle(self.both_halves(part), own));
        }
        found
    }
}
