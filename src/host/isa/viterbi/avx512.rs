//! 64 states in a vector. An [`Avx512`] proves the instructions, and slices are cut to length before they are reached.
#![allow(unsafe_code)]

use std::arch::x86_64::*;

use super::avx2::exchanging;
use super::plain::{self, BLOCK, Gain};
use super::{Loops, Metrics, Walks};
use crate::host::isa::Tiles;
use crate::host::isa::avx512::Avx512;

const ODD_BYTES: u64 = 0xaaaa_aaaa_aaaa_aaaa;

const WALKS: usize = 8;
/// The rounds whose positions fill a word.
const GROUP: usize = 8;
/// A word of moves for each of a round's six steps.
const ROUND_LEN: usize = 48;

/// For each half of 32 pairs, and each symbol of a pair: where each label finds that symbol's cost, among the 64
/// costs of a zero and then the 64 of a one.
const TERMS: [[[u8; 64]; 2]; 2] = {
    let (mut terms, mut at) = ([[[0; 64]; 2]; 2], 0);
    while at < 256 {
        let (half, symbol, lane) = (at / 128, at / 64 % 2, at % 64);
        terms[half][symbol][lane] = (32 * half + lane / 4 * 2 + symbol + 64 * (lane >> symbol & 1)) as u8;
        at += 1;
    }
    terms
};

impl Metrics for Avx512 {
    type Vector = __m512i;

    const WIDTH: usize = 64;

    #[inline(always)]
    fn read(self, bytes: &[u8]) -> __m512i {
        unsafe { _mm512_loadu_si512(bytes[..64].as_ptr().cast()) }
    }

    #[inline(always)]
    fn write(self, bytes: &mut [u8], vector: __m512i) {
        unsafe { _mm512_storeu_si512(bytes[..64].as_mut_ptr().cast(), vector) }
    }

    #[inline(always)]
    fn pick(self, costs: u32, labels: __m512i) -> __m512i {
        unsafe { _mm512_shuffle_epi8(_mm512_set1_epi32(costs as i32), labels) }
    }

    #[inline(always)]
    fn add(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_adds_epu8(a, b) }
    }

    #[inline(always)]
    fn subtract(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_sub_epi8(a, b) }
    }

    #[inline(always)]
    fn min(self, a: __m512i, b: __m512i) -> __m512i {
        unsafe { _mm512_min_epu8(a, b) }
    }

    #[inline(always)]
    fn least(self, vector: __m512i) -> __m512i {
        unsafe {
            let half =
                _mm256_min_epu8(_mm512_castsi512_si256(vector), _mm512_extracti64x4_epi64::<1>(vector));
            _mm512_broadcastb_epi8(_mm256_castsi256_si128(Metrics::least(self.gfni().avx2(), half)))
        }
    }

    #[inline(always)]
    fn first(self, vector: __m512i) -> u8 {
        unsafe { _mm512_cvtsi512_si32(vector) as u8 }
    }

    #[inline(always)]
    fn exchange(self, vector: __m512i, distance: usize) -> __m512i {
        unsafe {
            match distance {
                1 => _mm512_shuffle_epi8(vector, Metrics::read(self, &const { exchanging::<64>(1) })),
                2 => _mm512_rol_epi32::<16>(vector),
                4 => _mm512_shuffle_epi32::<0b10_11_00_01>(vector),
                8 => _mm512_shuffle_epi32::<0b01_00_11_10>(vector),
                16 => _mm512_shuffle_i64x2::<0b10_11_00_01>(vector, vector),
                _ => _mm512_shuffle_i64x2::<0b01_00_11_10>(vector, vector),
            }
        }
    }

    #[inline(always)]
    fn below(self, a: __m512i, b: __m512i) -> u64 {
        unsafe { _mm512_cmplt_epu8_mask(a, b) }
    }
}

impl Loops for Avx512 {
    #[inline(always)]
    fn measure(self, soft: &[i8; BLOCK]) -> (u32, u32) {
        unsafe {
            let (mut sums, mut count) = (_mm512_setzero_si512(), 0);
            for values in soft.chunks_exact(64) {
                let values = _mm512_loadu_si512(values.as_ptr().cast());
                sums =
                    _mm512_add_epi64(sums, _mm512_sad_epu8(_mm512_abs_epi8(values), _mm512_setzero_si512()));
                count += _mm512_test_epi8_mask(values, values).count_ones();
            }
            (_mm512_reduce_add_epi64(sums) as u32, count)
        }
    }

    #[inline(always)]
    fn amplify(self, gain: Gain, soft: &[i8; BLOCK], levels: &mut [i8; BLOCK]) {
        unsafe {
            let (factor, rounding) =
                (_mm512_set1_epi16(gain.factor as i16), _mm512_set1_epi16(gain.rounding as i16));
            for (values, levels) in soft.chunks_exact(64).zip(levels.chunks_exact_mut(64)) {
                let values = _mm512_loadu_si512(values.as_ptr().cast());
                let sizes = _mm512_min_epu8(_mm512_abs_epi8(values), _mm512_set1_epi8(gain.top as i8));
                let even = _mm512_mullo_epi16(_mm512_and_si512(sizes, _mm512_set1_epi16(0xff)), factor);
                let odd = _mm512_mullo_epi16(_mm512_srli_epi16::<8>(sizes), factor);
                let even = _mm512_srli_epi16::<8>(_mm512_add_epi16(even, rounding));
                let sizes = _mm512_mask_blend_epi8(ODD_BYTES, even, _mm512_add_epi16(odd, rounding));
                let signed =
                    _mm512_mask_sub_epi8(sizes, _mm512_movepi8_mask(values), _mm512_setzero_si512(), sizes);
                _mm512_storeu_si512(levels.as_mut_ptr().cast(), signed);
            }
        }
    }

    #[inline(always)]
    fn price(self, levels: &[i8], costs: &mut [u32]) {
        let whole = (levels.len() / 64).min(costs.len() / 32);
        for (levels, costs) in levels.chunks_exact(64).zip(costs.chunks_exact_mut(32)) {
            unsafe {
                let levels = _mm512_loadu_si512(levels.as_ptr().cast());
                let if_zero = _mm512_max_epi8(levels, _mm512_setzero_si512());
                let if_one = _mm512_sub_epi8(if_zero, levels);
                for (costs, [first, second]) in costs.chunks_exact_mut(16).zip(&TERMS) {
                    let first = _mm512_permutex2var_epi8(if_zero, Metrics::read(self, first), if_one);
                    let second = _mm512_permutex2var_epi8(if_zero, Metrics::read(self, second), if_one);
                    _mm512_storeu_si512(costs.as_mut_ptr().cast(), _mm512_add_epi8(first, second));
                }
            }
        }
        plain::price(2, &levels[64 * whole..], &mut costs[32 * whole..]);
    }

    /// A word of the vector for each walk. Each begins a group of rounds past its stretch, so its guess has mostly
    /// become right by then.
    #[inline(always)]
    fn walk_back(self, moves: &[u8], positions: &mut [u8]) -> Option<Walks> {
        let groups @ 1.. = positions.len().checked_sub(GROUP)? / (WALKS * GROUP) else { return None };
        let (stretch, moves) = (groups * GROUP, &moves[..positions.len() * ROUND_LEN]);
        let mut position = unsafe { _mm512_setzero_si512() };
        for group in (0..groups + 1).rev() {
            let mut noted = position;
            for round in (group * GROUP..(group + 1) * GROUP).rev() {
                // SAFETY: the last walk's round is below `WALKS * stretch + GROUP`, and `moves` has so many.
                unsafe {
                    noted = _mm512_or_si512(_mm512_slli_epi64::<8>(noted), position);
                    position =
                        self.round_back(moves.as_ptr().add(round * ROUND_LEN), stretch * ROUND_LEN, position);
                }
            }
            if group < groups {
                for (walk, noted) in self.bytes(noted).chunks_exact(GROUP).enumerate() {
                    positions[walk * stretch + group * GROUP..][..GROUP].copy_from_slice(noted);
                }
            }
        }
        let starts = unsafe { _mm_cvtsi128_si64(_mm512_cvtepi64_epi8(position)) }.to_le_bytes();
        Some(Walks { count: WALKS, stretch, starts })
    }
}

impl Avx512 {
    /// The positions before a round, from those after it.
    ///
    /// # Safety
    /// A round's moves can be read at `first`, and at each of the seven next multiples of `stride` behind it.
    #[inline(always)]
    unsafe fn round_back(self, first: *const u8, stride: usize, mut position: __m512i) -> __m512i {
        for two_steps in 0..3 {
            unsafe {
                let first = first.add(ROUND_LEN - 16 - 16 * two_steps);
                let (even, odd) =
                    (self.load_pieces(first, 2 * stride), self.load_pieces(first.add(stride), 2 * stride));
                position = step_back(_mm512_unpackhi_epi64(even, odd), 2 * two_steps, position);
                position = step_back(_mm512_unpacklo_epi64(even, odd), 2 * two_steps + 1, position);
            }
        }
        position
    }
}

/// Flips one `bit` of each position whose survivor has moved.
///
/// # Safety
/// The processor has AVX-512.
#[inline(always)]
unsafe fn step_back(moves: __m512i, bit: usize, position: __m512i) -> __m512i {
    unsafe {
        let moved = _mm512_rorv_epi64(_mm512_rolv_epi64(moves, _mm512_set1_epi64(bit as i64)), position);
        _mm512_xor_si512(position, _mm512_and_si512(moved, _mm512_set1_epi64(1 << bit)))
    }
}
