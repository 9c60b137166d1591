//! AVX-512 as Ice Lake and Zen 4 have it: with byte permutes, the Galois field instructions and wide carry-less
//! products.
//!
//! Every block is sound for one reason: an [`Avx512`] exists only where the processor has these instructions, and
//! memory is reached only through references, with masks that keep within them.
#![allow(unsafe_code)]

use std::arch::x86_64::*;
use std::mem::transmute;

use super::gfni::Gfni;
use super::signs::Signs;
use super::tiles::Tiles;
use super::vector::Isa;

pub const LANES: usize = 64;
pub type Vector = __m512i;

/// The numbers 0 to 63.
pub const ASCENDING: [u8; LANES] = {
    let (mut bytes, mut lane) = ([0; LANES], 0);
    while lane < LANES {
        (bytes[lane], lane) = (lane as u8, lane + 1);
    }
    bytes
};

/// A mask of the first `count` lanes, or of all.
#[inline(always)]
pub fn first_lanes(count: usize) -> u64 {
    if count < LANES { (1 << count) - 1 } else { u64::MAX }
}

#[derive(Clone, Copy, Debug)]
pub struct Avx512(Gfni);

impl Avx512 {
    pub fn detect() -> Option<Self> {
        let present = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("avx512vbmi2")
            && is_x86_feature_detected!("avx512bitalg")
            && is_x86_feature_detected!("avx512vpopcntdq")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("pclmulqdq")
            && is_x86_feature_detected!("vpclmulqdq");
        Gfni::detect().filter(|_| present).map(Self)
    }

    pub fn gfni(self) -> Gfni {
        self.0
    }

    /// Runs `kernel`, which must be inlined, compiled for these instructions.
    #[inline(always)]
    pub fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,movbe,popcnt,gfni,pclmulqdq,vpclmulqdq")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl")]
        #[target_feature(enable = "avx512vbmi,avx512vbmi2,avx512bitalg,avx512vpopcntdq")]
        unsafe fn enabled<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        unsafe { enabled(kernel) }
    }

    #[inline(always)]
    pub fn bytes(self, vector: Vector) -> [u8; LANES] {
        unsafe { transmute::<Vector, [u8; LANES]>(vector) }
    }

    /// The first 64 bytes, with zeros for those that there are not.
    #[inline(always)]
    pub fn load_up_to(self, bytes: &[u8]) -> Vector {
        match bytes.len() {
            LANES.. => self.load_at(bytes, 0),
            // An empty slice may point nowhere, which is slow even under a mask.
            0 => self.zero(),
            len => unsafe { _mm512_maskz_loadu_epi8(first_lanes(len), bytes.as_ptr().cast()) },
        }
    }

    /// Stores as many of the first bytes as there is room for.
    #[inline(always)]
    pub fn store_up_to(self, bytes: &mut [u8], vector: Vector) {
        match bytes.len() {
            LANES.. => self.store_at(bytes, 0, vector),
            len => unsafe { _mm512_mask_storeu_epi8(bytes.as_mut_ptr().cast(), first_lanes(len), vector) },
        }
    }

    /// The first eight words, in the order of memory, with zeros for those that there are not.
    #[inline(always)]
    pub fn load_words_up_to(self, words: &[u64]) -> Vector {
        unsafe { _mm512_maskz_loadu_epi64(first_lanes(words.len()) as u8, words.as_ptr().cast()) }
    }

    #[inline(always)]
    pub fn splat(self, byte: u8) -> Vector {
        unsafe { _mm512_set1_epi8(byte as i8) }
    }

    /// Byte by byte, as whole numbers.
    #[inline(always)]
    pub fn add(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm512_add_epi8(a, b) }
    }

    /// The bytes of `vector` at `indices`, modulo 64.
    #[inline(always)]
    pub fn permute(self, vector: Vector, indices: Vector) -> Vector {
        unsafe { _mm512_permutexvar_epi8(indices, vector) }
    }

    /// The last byte of `lower`, and then all but the last of `vector`.
    #[inline(always)]
    pub fn shift_up(self, lower: Vector, vector: Vector) -> Vector {
        unsafe {
            _mm512_permutex2var_epi8(lower, self.add(self.load_at(&ASCENDING, 0), self.splat(63)), vector)
        }
    }

    /// The bytes that `mask` names, where they stand; zeros elsewhere.
    #[inline(always)]
    pub fn keep(self, vector: Vector, mask: u64) -> Vector {
        unsafe { _mm512_maskz_mov_epi8(mask, vector) }
    }

    /// The bytes that `mask` names, moved to the start.
    #[inline(always)]
    pub fn compress(self, vector: Vector, mask: u64) -> Vector {
        unsafe { _mm512_mask_compress_epi8(vector, mask, vector) }
    }

    /// Reverses the bytes of each word.
    #[inline(always)]
    pub fn swap_bytes(self, vector: Vector) -> Vector {
        unsafe { _mm512_shuffle_epi8(vector, self.xor(self.load_at(&ASCENDING, 0), self.splat(7))) }
    }

    /// Each word of `high` moved up by `bits`, with the top of the same word of `low` behind it.
    #[inline(always)]
    pub fn shift_words(self, high: Vector, low: Vector, bits: usize) -> Vector {
        unsafe { _mm512_shldv_epi64(high, low, _mm512_set1_epi64(bits as i64)) }
    }

    /// For each byte of `offsets`, the eight bits of the same word of `vector` from that bit up, going round.
    #[inline(always)]
    pub fn bytes_at_bits(self, vector: Vector, offsets: Vector) -> Vector {
        unsafe { _mm512_multishift_epi64_epi8(offsets, vector) }
    }

    /// As [`Isa::apply`], with the first map for the even words and the second for the odd ones.
    #[inline(always)]
    pub fn apply_in_turn(self, vector: Vector, maps: &[u64; 2]) -> Vector {
        unsafe {
            _mm512_gf2p8affine_epi64_epi8::<0>(
                vector,
                _mm512_broadcast_i32x4(_mm_loadu_si128(maps.as_ptr().cast())),
            )
        }
    }

    /// The sum of the four quarters of `a`, then that of `b`'s, and then zeros.
    #[inline(always)]
    pub fn fold_quarters(self, a: Vector, b: Vector) -> Vector {
        unsafe {
            let halves = self.xor(_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0xee>(a, b));
            self.xor(
                _mm512_shuffle_i64x2::<0x08>(halves, self.zero()),
                _mm512_shuffle_i64x2::<0x0d>(halves, self.zero()),
            )
        }
    }

    /// The first half of `a`, and then that of `b`.
    #[inline(always)]
    pub fn first_halves(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm512_shuffle_i64x2::<0x44>(a, b) }
    }

    /// Byte by byte, in the field of AES.
    #[inline(always)]
    pub fn multiply(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm512_gf2p8mul_epi8(a, b) }
    }

    /// Byte by byte, in the field of AES. Zero stays zero.
    #[inline(always)]
    pub fn invert(self, vector: Vector) -> Vector {
        const IDENTITY: i64 = 0x0102_0408_1020_4080;
        unsafe { _mm512_gf2p8affineinv_epi64_epi8::<0>(vector, _mm512_set1_epi64(IDENTITY)) }
    }

    /// In each quarter, the sum of the carry-less products of its two words of `a` with those of `b`.
    #[inline(always)]
    pub fn carryless_sums(self, a: Vector, b: Vector) -> Vector {
        unsafe { self.xor(_mm512_clmulepi64_epi128::<0x00>(a, b), _mm512_clmulepi64_epi128::<0x11>(a, b)) }
    }

    #[inline(always)]
    pub fn carryless_product(self, a: u64, b: u64) -> u128 {
        unsafe {
            let product = _mm_clmulepi64_si128::<0>(_mm_cvtsi64_si128(a as i64), _mm_cvtsi64_si128(b as i64));
            transmute::<__m128i, u128>(product)
        }
    }
}

impl Isa for Avx512 {
    type Vector = Vector;
    type Map = u64;

    const LANES: usize = LANES;

    #[inline(always)]
    fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        Self::run(self, kernel)
    }

    #[inline(always)]
    fn load_at(self, bytes: &[u8], at: usize) -> Vector {
        unsafe { _mm512_loadu_si512(bytes[at..at + LANES].as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_at(self, bytes: &mut [u8], at: usize, vector: Vector) {
        unsafe { _mm512_storeu_si512(bytes[at..at + LANES].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn xor(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm512_xor_si512(a, b) }
    }

    #[inline(always)]
    fn or(self, a: Vector, b: Vector) -> Vector {
        unsafe { _mm512_or_si512(a, b) }
    }

    #[inline(always)]
    fn nonzeros(self, vector: Vector) -> u64 {
        unsafe { _mm512_test_epi8_mask(vector, vector) }
    }

    #[inline(always)]
    fn signs(self, values: &[i8; Signs::VALUES]) -> Signs {
        let values = self.swap_bytes(unsafe { _mm512_loadu_si512(values.as_ptr().cast()) });
        let ones = unsafe { _mm512_cmpgt_epi8_mask(values, self.zero()) };
        Signs { ones: ones.to_le_bytes(), zeros: (!self.nonzeros(values)).to_le_bytes() }
    }

    fn map(images: [u8; 8]) -> u64 {
        Gfni::map(images)
    }

    #[inline(always)]
    fn apply(self, vector: Vector, matrix: &u64) -> Vector {
        unsafe { _mm512_gf2p8affine_epi64_epi8::<0>(vector, _mm512_set1_epi64(*matrix as i64)) }
    }
}

impl Tiles for Avx512 {
    #[inline(always)]
    unsafe fn load_pieces(self, first: *const u8, stride: usize) -> Vector {
        unsafe {
            let low = self.0.load_pieces(first, stride);
            _mm512_inserti64x4::<1>(
                _mm512_castsi256_si512(low),
                self.0.load_pieces(first.add(2 * stride), stride),
            )
        }
    }

    #[inline(always)]
    unsafe fn store_pieces(self, first: *mut u8, stride: usize, vector: Vector) {
        unsafe {
            self.0.store_pieces(first, stride, _mm512_castsi512_si256(vector));
            self.0.store_pieces(first.add(2 * stride), stride, _mm512_extracti64x4_epi64::<1>(vector));
        }
    }

    #[inline(always)]
    fn zip(self, a: Vector, b: Vector) -> [Vector; 2] {
        unsafe { [_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b)] }
    }

    #[inline(always)]
    fn look_up(self, indices: Vector, table: &[u8; 256], bits: usize) -> Vector {
        if bits <= 6 {
            return self.permute(self.load_at(table, 0), indices);
        }
        unsafe {
            let low = _mm512_permutex2var_epi8(self.load_at(table, 0), indices, self.load_at(table, 64));
            let high = _mm512_permutex2var_epi8(self.load_at(table, 128), indices, self.load_at(table, 192));
            _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), low, high)
        }
    }
}
