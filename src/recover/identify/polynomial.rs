//! Polynomials over GF(2): long ones, whose common divisors are generators, and remainders modulo a generator.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::tally::commonest;
use crate::recover::linear::Basis;

/// How many of the following multiples each one is tried with.
const PARTNERS: usize = 6;

/// Lowest power first, with no leading zero words.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial(Vec<u64>);

impl Polynomial {
    /// `bytes` come lowest power first.
    pub fn from_bytes(bytes: impl Iterator<Item = u8>) -> Self {
        let mut words = Vec::with_capacity(bytes.size_hint().1.unwrap_or(0) / 8 + 1);
        let (mut word, mut shift) = (0, 0);
        for byte in bytes {
            (word, shift) = (word | u64::from(byte) << shift, (shift + 8) % 64);
            if shift == 0 {
                words.push(std::mem::take(&mut word));
            }
        }
        words.push(word);
        let mut polynomial = Self(words);
        polynomial.trim();
        polynomial
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }

    /// Adds `other` times x to the power of `shift`.
    fn add_shifted(&mut self, other: &Self, shift: usize) {
        self.0.resize(self.0.len().max(shift / 64 + other.0.len() + 1), 0);
        let mut carry = 0;
        for (word, &term) in self.0[shift / 64..].iter_mut().zip(other.0.iter().chain(&[0])) {
            let shifted = u128::from(term) << (shift % 64) | carry;
            (*word, carry) = (*word ^ shifted as u64, shifted >> 64);
        }
        self.trim();
    }

    pub fn add_product(&mut self, other: &Self, factor: u64) {
        (0..64 - factor.leading_zeros() as usize)
            .filter(|power| factor >> power & 1 != 0)
            .for_each(|power| self.add_shifted(other, power));
    }

    /// Without its factors of x. Neither may be zero.
    ///
    /// Stein's way: of two with no factor of x, the longer gives way to their sum, and that has such factors to lose.
    fn gcd(&self, other: &Self) -> Self {
        let mut len = self.0.len().max(other.0.len());
        let mut words = vec![0; 2 * len];
        let (mut longer, mut shorter) = words.split_at_mut(len);
        for (words, polynomial) in [(&mut *longer, self), (&mut *shorter, other)] {
            words[..polynomial.0.len()].copy_from_slice(&polynomial.0);
            drop_factors_of_x(words);
        }
        while len > 1 {
            if longer[len - 1] | shorter[len - 1] == 0 {
                len -= 1;
                continue;
            }
            let in_order = longer[len - 1] >= shorter[len - 1];
            (longer, shorter) = if in_order { (longer, shorter) } else { (shorter, longer) };
            if !add_and_shorten(&mut longer[..len], &shorter[..len]) {
                let mut divisor = Self(shorter[..len].to_vec());
                divisor.trim();
                return divisor;
            }
        }
        let (mut first, mut second) = (longer[0], shorter[0]);
        while first != second {
            let sum = first ^ second;
            (first, second) = (sum >> sum.trailing_zeros(), first.min(second));
        }
        Self(vec![first])
    }

    /// If it is short enough to be a generator.
    fn as_generator(&self) -> Option<u128> {
        (self.0.len() <= 2).then(|| self.0.iter().rfold(0, |value, &word| value << 64 | u128::from(word)))
    }
}

/// False if the words are all zero.
fn drop_factors_of_x(words: &mut [u64]) -> bool {
    let Some(zeros) = words.iter().position(|&word| word != 0) else { return false };
    words.rotate_left(zeros);
    let shift = words[0].trailing_zeros();
    for index in 0..words.len() {
        words[index] = shifted(words[index], words.get(index + 1).copied().unwrap_or(0), shift);
    }
    true
}

/// Adds `other` and drops the factors of x, as a rule in one pass. False if the sum is zero.
#[inline(always)]
fn add_and_shorten(words: &mut [u64], other: &[u64]) -> bool {
    let mut low = words[0] ^ other[0];
    if low == 0 {
        words.iter_mut().zip(other).for_each(|(word, other)| *word ^= other);
        return drop_factors_of_x(words);
    }
    let (shift, last) = (low.trailing_zeros(), words.len() - 1);
    for index in 0..last {
        let high = words[index + 1] ^ other[index + 1];
        (words[index], low) = (shifted(low, high, shift), high);
    }
    words[last] = low >> shift;
    true
}

#[inline(always)]
fn shifted(low: u64, high: u64, shift: u32) -> u64 {
    ((u128::from(high) << 64 | u128::from(low)) >> (shift % 64)) as u64
}

/// The divisor that most neighbours among `multiples` share, of a degree in `widths`. One that is no multiple spoils
/// only its neighbourhood.
pub fn common_divisor(multiples: &[Polynomial], widths: std::ops::RangeInclusive<u8>) -> Option<Modulus> {
    let multiples: Vec<&Polynomial> = multiples.iter().filter(|multiple| !multiple.0.is_empty()).collect();
    let divisors = (1..multiples.len()).filter_map(|start| {
        let (mut divisor, mut found) = (Cow::Borrowed(multiples[start - 1]), None);
        // Two multiples often share a further factor by chance, which more of them remove.
        for &next in multiples[start..].iter().take(PARTNERS) {
            let common = divisor.gcd(next);
            let generator = common.as_generator();
            let width = generator.map_or(u8::MAX, |generator| generator.ilog2() as u8);
            match width.cmp(widths.start()) {
                Ordering::Less => continue,
                Ordering::Equal => return generator,
                Ordering::Greater => {
                    (divisor, found) = (Cow::Owned(common), generator.filter(|_| width <= *widths.end()))
                }
            }
        }
        found
    });
    let &(generator, _) = commonest(divisors).first()?;
    let width = generator.ilog2() as u8;
    Some(Modulus { width, poly: (generator ^ 1 << width) as u64 })
}

/// A generator, and the arithmetic of its remainders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Modulus {
    pub width: u8,
    /// Without its leading term.
    pub poly: u64,
}

impl Modulus {
    pub fn ones(self) -> u64 {
        u64::MAX >> (64 - self.width)
    }

    pub fn reflected(self, value: u64) -> u64 {
        value.reverse_bits() >> (64 - self.width)
    }

    pub fn times_x(self, value: u64) -> u64 {
        (value << 1 & self.ones()) ^ (self.poly & (value >> (self.width - 1)).wrapping_neg())
    }

    /// `value` times 1, x, x squared and so on.
    pub fn multiples(self, value: u64) -> impl Iterator<Item = u64> {
        std::iter::successors(Some(value), move |&value| Some(self.times_x(value)))
    }

    /// Multiplies by `factor`.
    pub fn times(self, factor: u64) -> impl Fn(u64) -> u64 {
        let mut terms = [0; 64];
        terms[..self.width.into()]
            .iter_mut()
            .zip(self.multiples(factor))
            .for_each(|(term, multiple)| *term = multiple);
        move |value| {
            let powers = std::iter::successors(Some(value), |rest| Some(rest & rest.wrapping_sub(1)));
            powers
                .take_while(|&rest| rest != 0)
                .fold(0, |sum, rest| sum ^ terms[rest.trailing_zeros() as usize])
        }
    }

    pub fn product(self, a: u64, b: u64) -> u64 {
        self.times(a)(b)
    }

    /// Some `q` for which `q * divisor` is `dividend`.
    pub fn quotient(self, dividend: u64, divisor: u64) -> Option<u64> {
        let mut basis = Basis::default();
        let terms = self.multiples(divisor).take(self.width.into()).enumerate();
        let powers: Vec<usize> =
            terms.filter(|&(_, term)| basis.insert(term)).map(|(power, _)| power).collect();
        let sum = basis.reduce(dividend);
        (sum.rest == 0).then(|| sum.pick(&powers).fold(0, |quotient, power| quotient | 1 << power))
    }

    pub fn remainder(self, polynomial: &Polynomial) -> u64 {
        let powers = (0..64 * polynomial.0.len()).rev();
        powers.fold(0, |rest, power| self.times_x(rest) ^ (polynomial.0[power / 64] >> (power % 64) & 1))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Rng;

    #[test]
    fn a_generator_is_found_in_its_multiples_of_any_length() {
        let mut rng = Rng::new(1);
        for (width, poly) in [(8, 0x07), (16, 0x1021), (32, 0x04c1_1db7), (64, 0x42f0_e1eb_a9ea_3693)] {
            for len in [3, 8, 9, 40, 300] {
                let multiple = |shift: usize| {
                    let factor = Polynomial::from_bytes((0..len).map(|_| rng.word() as u8));
                    let (mut product, mut shifted) = (Polynomial::default(), Polynomial::default());
                    product.add_product(&factor, poly);
                    product.add_shifted(&factor, width.into());
                    shifted.add_shifted(&product, 29 * shift);
                    shifted
                };
                let multiples: Vec<Polynomial> = (0..10).map(multiple).collect();
                assert_eq!(common_divisor(&multiples, width..=width), Some(Modulus { width, poly }), "{len}");
            }
        }
    }
}
