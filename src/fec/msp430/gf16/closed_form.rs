//! Syndromes by table, and up to three errors in closed form.

use super::many::{FEW, Few, symbols};
use super::table::{Gf16, Nibbles, ORDER, QUADRATIC, SYNDROMES, ZERO};
use crate::fec::bits::LEADING;
use crate::fec::block::Decoding;

/// Moves the fixes of a block whose last data symbol is sent in part. Fails where one falls on a bit that was not sent.
#[inline(never)]
fn close_gap(job: &mut Decoding) -> Option<()> {
    let (last, sent) = (job.block.data_bits as u16 & !3, job.block.data_bits % 4);
    for fix in job.fixes.iter_mut() {
        if fix[0] == last && fix[1] as u8 & !LEADING[sent] != 0 {
            return None;
        }
        fix[0] = if fix[0] > last { fix[0].saturating_sub(4 - sent as u16) } else { fix[0] };
    }
    Some(())
}

impl Gf16<'_> {
    /// What a word of a residue adds to the syndromes. Its last nibble stands `power` before the block's last.
    #[inline(always)]
    fn add_word(self, sums: [u16; 2], word: u16, power: usize) -> [u16; 2] {
        let nibbles = [word, word >> 4, word >> 8, word >> 12];
        let term =
            |half: usize, at: usize| self.entry(SYNDROMES + 32 * (power + at) + 16 * half, nibbles[at]);
        let sum = |half: usize| sums[half] ^ term(half, 0) ^ term(half, 1) ^ term(half, 2) ^ term(half, 3);
        [sum(0), sum(1)]
    }

    /// The first two words of the syndromes of a residue of `parity` nibbles at the low end of a long word.
    #[inline(never)]
    pub fn syndromes(self, residue: u32, parity: usize) -> (u16, u16) {
        let sums = self.add_word([0; 2], residue as u16, 0);
        let [low, high] = if parity > 4 { self.add_word(sums, (residue >> 16) as u16, 4) } else { sums };
        (low, high)
    }

    /// The sum of three products of logarithms.
    fn dot(self, a: [u16; 3], b: [u16; 3]) -> u16 {
        self.product(a[0], b[0]) ^ self.product(a[1], b[1]) ^ self.product(a[2], b[2])
    }

    /// Peterson's equations by Cramer's rule. The
    /// largest matrix of syndromes that is not singular tells how many errors there are.
    fn locator(self, s: &[u16; 8], parity: usize) -> Few {
        let minor = |a: usize, b: usize, c: usize, d: usize| {
            self.log(self.product(s[a], s[b]) ^ self.product(s[c], s[d]))
        };
        let (c02, c12, c22) = (minor(1, 3, 2, 2), minor(0, 3, 1, 2), minor(0, 2, 1, 1));
        if parity >= 6 {
            let (c00, c01, c11) = (minor(2, 4, 3, 3), minor(1, 4, 2, 3), minor(0, 4, 2, 2));
            let determinant = self.log(self.dot([s[0], s[1], s[2]], [c00, c01, c02]));
            if determinant != ZERO {
                let solve = |cofactors| self.divide(self.dot(cofactors, [s[3], s[4], s[5]]), determinant);
                let locator = [solve([c02, c12, c22]), solve([c01, c11, c12]), solve([c00, c01, c02])];
                return Few { errors: 3, locator, previous: [c22, c12, c02], discrepancy: determinant };
            }
        }
        let (errors, locator) = if parity >= 4 && c22 != ZERO {
            (2, [self.product(c12, ORDER - c22), self.product(c02, ORDER - c22), 0])
        } else if parity >= 2 && s[0] != ZERO {
            (1, [self.product(s[1], ORDER - s[0]), 0, 0])
        } else {
            (0, [0, 0, 0])
        };
        Few { errors, locator, previous: [0, 0, 0], discrepancy: 0 }
    }

    /// Whether a locator generates the syndromes beyond those that gave it.
    fn explains(self, &Few { errors, locator: [a, b, c], .. }: &Few, logs: &[u16; 8], parity: usize) -> bool {
        (2 * errors..parity).all(|step| {
            let earlier = |back: usize| logs[step.wrapping_sub(back) & 7];
            self.log(self.dot([self.log(a), self.log(b), self.log(c)], [earlier(1), earlier(2), earlier(3)]))
                == earlier(0)
        })
    }

    /// Lists a block's fixes, given its syndromes, which are not all zero unless it has erasures. Returns how many of
    /// them are errors rather than erasures; none past the capacity.
    ///
    /// The steps follow each other rather than nest, since the smallest board has no stack for both.
    #[inline(always)]
    pub fn correct(self, packed: &mut Nibbles, parity: usize, job: &mut Decoding) -> Option<usize> {
        let mut start = None;
        let errors = self
            .correct_few(packed, parity, job, &mut start)
            .or_else(|| self.correct_many(packed, parity, job, start.as_ref()?))?;
        if job.block.data_bits % 4 != 0 {
            close_gap(job)?;
        }
        Some(errors)
    }

    /// Fails where the closed form will not do, and leaves its locator in `start` if the block may have more errors.
    #[inline(never)]
    fn correct_few(
        self,
        &[low, high, ..]: &Nibbles,
        parity: usize,
        job: &mut Decoding,
        start: &mut Option<Few>,
    ) -> Option<usize> {
        let [s0, s1, s2, s3] = self.logs(low);
        let [s4, s5, s6, s7] = if parity > 4 { self.logs(high) } else { [ZERO, ZERO, ZERO, ZERO] };
        let logs = [s0, s1, s2, s3, s4, s5, s6, s7];
        let few = self.locator(&logs, parity);
        if job.erasures.is_some() || parity > logs.len() || !self.explains(&few, &logs, parity) {
            if job.erasures.is_some() || parity / 2 > FEW {
                *start = Some(few);
            }
            return None;
        }
        let symbols = symbols(job, parity);
        // Each error is divided out of the locator and taken out of the syndromes, which leaves a smaller problem.
        let (Few { errors, locator: [mut sum, mut second, third], .. }, mut s0, mut s1) =
            (few, low & 15, low >> 4 & 15);
        if errors == 3 {
            let quotient = |power: u16| {
                let sum = sum ^ self.product(power, 0);
                (sum, second ^ self.scale(sum, power))
            };
            let power = (0..symbols).rev().find(|&power| self.scale(quotient(power).1, power) == third)?;
            (sum, second) = quotient(power);
            let slope = Some(self.log(self.scale(sum ^ self.product(power, 0), power) ^ second))
                .filter(|&log| log != ZERO)?;
            let term = self
                .divide(low >> 8 ^ self.scale(sum, self.log(s1)) ^ self.scale(second, self.log(s0)), slope);
            self.list(term, power, symbols, &mut job.fixes)?;
            (s0, s1) = (s0 ^ term, s1 ^ self.scale(term, power));
        }
        if errors >= 2 {
            let scale = Some(self.log(sum)).filter(|&log| log != ZERO)?;
            let root =
                self.product(self.entry(QUADRATIC, self.divide(self.divide(second, scale), scale)), scale);
            sum ^= root;
            let term = self.divide(s1 ^ self.scale(s0, self.log(sum)), scale);
            self.list(term, self.log(root), symbols, &mut job.fixes)?;
            s0 ^= term;
        }
        self.list(s0, self.log(sum), symbols, &mut job.fixes)?;
        Some(errors)
    }
}
