//! Finds a sync word with wrong bits in it, and tells how often noise would do as well.

use std::ops::Range;

use super::bits::Bits;
use super::stage::SyncWord;
use crate::host::words::{leading, peek};

/// A number for each of 64 places: word `i` holds bit `i` of them all.
type Counters = [u64; 7];

/// A place where the sync word may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sighting {
    pub at: usize,
    pub errors: usize,
    pub inverted: bool,
}

/// For each number of wrong bits, the chance that noise has at most so many, in one polarity or the other.
pub fn noise_odds(bits: usize) -> Vec<f64> {
    let (mut term, mut sum) = (2.0 * (-(bits as f64)).exp2(), 0.0);
    let at_most = |errors: usize| {
        sum += term;
        term *= (bits - errors) as f64 / (errors + 1) as f64;
        f64::min(sum, 1.0)
    };
    (0..=bits).map(at_most).collect()
}

/// The most wrong bits that noise has with a chance of `limit` at most. An exact word is always taken.
pub fn tolerance(odds: &[f64], limit: f64) -> usize {
    odds.iter().rposition(|&chance| chance <= limit).unwrap_or(0).min((odds.len() - 1) / 2)
}

impl SyncWord {
    /// The word at one place, in the polarity that fits better.
    pub fn sighting(&self, bits: &Bits, at: usize) -> Sighting {
        let errors = (bits.number(at, self.bits) ^ self.word).count_ones() as usize;
        let inverted = 2 * errors > self.bits;
        Sighting { at, errors: if inverted { self.bits - errors } else { errors }, inverted }
    }

    /// The bits at one place that differ from the word in this polarity, as a mask.
    pub fn wrong_bits(&self, bits: &Bits, at: usize, inverted: bool) -> u64 {
        let sent = if inverted { self.word ^ u64::MAX >> (64 - self.bits) } else { self.word };
        bits.number(at, self.bits) ^ sent
    }

    /// Each place among `starts` that has at most `tolerance` wrong bits, in order.
    pub fn search<'a>(
        &'a self,
        bits: &'a Bits,
        starts: Range<usize>,
        tolerance: usize,
    ) -> impl Iterator<Item = Sighting> + 'a {
        let end = starts.end;
        starts.step_by(64).flat_map(move |first| {
            let errors = self.errors_at(peek(bits.data(), first), peek(bits.data(), first + 64));
            let near = below(&errors, tolerance + 1) | !below(&errors, self.bits - tolerance);
            places(near & leading((end - first).min(64))).map(move |place| self.sighting(bits, first + place))
        })
    }

    /// The wrong bits at the 64 places that start in `window`, added up four at a time without carrying far.
    #[inline(always)]
    fn errors_at(&self, mut window: u64, mut next: u64) -> Counters {
        let (mut counters, mut word) = (Counters::default(), self.word << (64 - self.bits));
        let mut wrong = || {
            let wrong = window ^ (word as i64 >> 63) as u64;
            (window, next, word) = (window << 1 | next >> 63, next << 1, word << 1);
            wrong
        };
        for _ in 0..self.bits / 4 {
            let twos =
                [add_two(&mut counters[0], wrong(), wrong()), add_two(&mut counters[0], wrong(), wrong())];
            let fours = add_two(&mut counters[1], twos[0], twos[1]);
            add_one(&mut counters[2..], fours);
        }
        (0..self.bits % 4).for_each(|_| add_one(&mut counters, wrong()));
        counters
    }
}

/// The positions of a word's set bits, the highest being 0.
pub fn places(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = word.leading_zeros() as usize;
        word ^= (1u64 << 63).checked_shr(place as u32)?;
        Some(place)
    })
}

/// Adds two bits to `sum`, and gives the carry.
#[inline(always)]
fn add_two(sum: &mut u64, a: u64, b: u64) -> u64 {
    let carry = a & b | (a ^ b) & *sum;
    *sum ^= a ^ b;
    carry
}

#[inline(always)]
fn add_one(counters: &mut [u64], mut carry: u64) {
    for counter in counters {
        (*counter, carry) = (*counter ^ carry, *counter & carry);
    }
}

/// The places whose number is less than `limit`.
#[inline(always)]
fn below(counters: &Counters, limit: usize) -> u64 {
    let digits = counters.iter().enumerate();
    digits.fold(0, |less, (index, bits)| if limit >> index & 1 != 0 { !bits | less } else { !bits & less })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fec::tests::Dice;

    #[test]
    fn the_search_finds_what_counting_at_each_place_finds() {
        let noise = Bits::from_bytes(&Dice::new(3).bytes(900));
        for (bits, tolerance) in [(1, 0), (8, 0), (13, 2), (32, 9), (63, 22), (64, 23)] {
            let word = SyncWord { word: noise.number(1001, bits), bits, frame_bits: None };
            let starts = 5..noise.len() - bits + 1;
            let counted = starts.clone().map(|at| word.sighting(&noise, at));
            let expected: Vec<_> = counted.filter(|sighting| sighting.errors <= tolerance).collect();
            assert!(expected.len() > 10);
            assert_eq!(word.search(&noise, starts, tolerance).collect::<Vec<_>>(), expected, "{bits} bits");
        }
    }

    #[test]
    fn the_odds_are_binomial() {
        assert_eq!(noise_odds(8)[..3], [2.0 / 256.0, 18.0 / 256.0, 74.0 / 256.0]);
        assert_eq!([1e-12, 2e-5, 1.0].map(|limit| tolerance(&noise_odds(32), limit)), [0, 4, 16]);
    }
}
