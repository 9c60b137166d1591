//! More errors than have a closed form, and erasures.
//!
//! Massey's synthesis goes on from where Peterson's equations end. The locator's values at all 15 places are then the
//! syndromes of its coefficients, so the table of those finds every root at once.

use super::table::{Gf16, Nibbles, ORDER, SYMBOL_ROWS, ZERO, add_symbol};
use crate::fec::block::{Decoding, Erasures};
use crate::fec::cyclic::vandermonde;

pub const FEW: usize = 3;

/// A locator of up to [`FEW`] errors.
#[derive(Clone, Copy)]
pub struct Few {
    pub errors: usize,
    /// Without its leading 1.
    pub locator: [u16; FEW],
    /// With three errors from six syndromes, the logarithms of a multiple of the locator for the first four, and of
    /// how that misses the fifth.
    pub previous: [u16; FEW],
    pub discrepancy: u16,
}

/// The syndromes' logarithms and three locators.
pub const fn work_len(parity: usize) -> usize {
    4 * parity + 3
}

/// Those of the job's block.
pub fn symbols(job: &Decoding, parity: usize) -> u16 {
    (job.block.data_bits.div_ceil(4) + parity) as u16
}

impl Gf16<'_> {
    #[inline(never)]
    fn take_logs(self, elements: &[u16], logs: &mut [u16]) {
        let mut logs = logs.iter_mut();
        for &element in elements {
            let Some(log) = logs.next() else { break };
            *log = self.log(element);
        }
    }

    #[inline(never)]
    fn add_scaled(self, factor: u16, sums: &mut [u16], logs: &[u16]) {
        let mut sums = sums.iter_mut();
        for &log in logs {
            let Some(sum) = sums.next() else { break };
            *sum ^= self.product(log, factor);
        }
    }

    /// The logarithm of the sum of each element times one of `logs`, those from the last one back.
    #[inline(never)]
    fn convolve(self, elements: &[u16], logs: &[u16]) -> u16 {
        let (mut logs, mut sum) = (logs.iter(), 0);
        for &element in elements {
            let Some(&log) = logs.next_back() else { break };
            sum ^= self.scale(element, log);
        }
        self.log(sum)
    }

    /// Writes whole words of syndromes, and so up to three logarithms too many.
    #[inline(never)]
    fn unpack_logs(self, packed: &[u16], mut logs: &mut [u16]) {
        for &word in packed {
            let Some((four, later)) = logs.split_first_chunk_mut() else { break };
            (*four, logs) = (self.logs(word), later);
        }
    }

    /// Takes the erased places into a locator, and returns their number; none if they are too many.
    #[inline(never)]
    fn take_erasures(
        self,
        erasures: &Erasures,
        (data_bits, symbols): (usize, u16),
        locator: &mut [u16],
    ) -> Option<usize> {
        let (mut count, mut offset) = (0, 0);
        for power in (0..symbols).rev() {
            let sent = if offset < data_bits { (data_bits - offset).min(4) } else { 4 };
            if erasures.touch(offset, sent) {
                count += 1;
                let mut earlier = 0;
                for term in locator.get_mut(..=count)? {
                    earlier = core::mem::replace(term, *term ^ self.scale(earlier, power));
                }
            }
            offset += sent;
        }
        Some(count)
    }

    /// Extends the locator of the erasures, or the one in `few`, and returns its length; none past the code's capacity.
    /// `work` holds the locator and two more.
    fn synthesise(self, syndromes: &[u16], work: &mut [u16], erasures: usize, few: &Few) -> Option<usize> {
        let (locator, work) = work.split_at_mut_checked(syndromes.len() + 1)?;
        let (mut previous, mut spare) = work.split_at_mut_checked(locator.len())?;
        let (mut first, mut length, mut previous_len, mut shift, mut divisor) =
            (erasures, erasures, erasures + 1, 1, 0);
        if let (FEW, 0, [_, a, b, c, ..], [d, e, f, ..]) =
            (few.errors, erasures, &mut *locator, &mut *previous)
        {
            ([*a, *b, *c], [*d, *e, *f]) = (few.locator, few.previous);
            (first, length, previous_len, shift, divisor) = (2 * FEW, FEW, FEW, 2, few.discrepancy);
        } else {
            self.take_logs(locator.get(..=length)?, previous);
        }
        for step in first..syndromes.len() {
            let terms = locator.get(..=length)?;
            let discrepancy = self.convolve(terms, &syndromes[..=step]);
            if discrepancy != ZERO {
                let grows = 2 * length <= step + erasures;
                if grows {
                    self.take_logs(terms, spare);
                }
                let factor = self.log(self.product(discrepancy, ORDER - divisor));
                self.add_scaled(factor, locator.get_mut(shift..)?, previous.get(..previous_len)?);
                if grows {
                    (previous, spare, previous_len, shift, divisor) =
                        (spare, previous, length + 1, 0, discrepancy);
                    length = step + 1 + erasures - length;
                }
            }
            shift += 1;
        }
        (2 * length <= syndromes.len() + erasures).then_some(length)
    }

    /// The locator's values at the code's first root and each power after it.
    #[inline(never)]
    fn evaluate(self, locator: &[u16], values: &mut Nibbles) {
        let (mut sum, mut rows) = ([0; 4], self.bit_rows());
        for &coefficient in locator {
            let Some((own, later)) = rows.split_first_chunk::<SYMBOL_ROWS>() else { break };
            (sum, rows) = (add_symbol(sum, own, coefficient, 1), later);
        }
        // The sixteenth value is the first one again, and must not count as a root.
        *values = [sum[0], sum[1], sum[2], sum[3] | 0x1000];
    }

    /// Writes the places, whose inverses are the roots. Fails unless there are just so many.
    #[inline(never)]
    fn places_of_zeros(self, values: &Nibbles, places: &mut [u16]) -> Option<()> {
        let (mut places, mut power) = (places.iter_mut(), ORDER + self.inverse_of_first_root());
        for &word in values {
            let (mut nibble, mut power_of_nibble) = (15, power);
            while nibble != 0 {
                if word & nibble == 0 {
                    *places.next()? = self.product(power_of_nibble, 0);
                }
                (nibble, power_of_nibble) = (nibble << 4, power_of_nibble.wrapping_sub(1));
            }
            power = power_of_nibble;
        }
        places.next().is_none().then_some(())
    }

    /// Replaces the syndromes' logarithms by each error's term in the first syndrome.
    #[inline(never)]
    fn error_values(self, places: &[u16], sums: &mut [u16]) {
        sums.iter_mut().for_each(|sum| *sum = self.product(*sum, 0));
        vandermonde::solve(places, sums, ORDER, |element| self.log(element), |a, b| self.product(a, b));
    }

    /// Lists a block's fixes, and returns how many of them are errors rather than erasures; none past the capacity.
    /// `packed` is used up.
    #[inline(never)]
    pub fn correct_many(
        self,
        packed: &mut Nibbles,
        parity: usize,
        job: &mut Decoding,
        few: &Few,
    ) -> Option<usize> {
        let symbols = symbols(job, parity);
        self.unpack_logs(packed.get(..=(parity - 1) / 4)?, job.work);
        let (syndromes, work) = job.work.split_at_mut_checked(parity)?;
        let locator = work.get_mut(..=parity)?;
        locator.fill(0);
        locator[0] = 1;
        let erased = |erasures| self.take_erasures(erasures, (job.block.data_bits, symbols), locator);
        let erasures = job.erasures.as_ref().map_or(Some(0), erased)?;
        let length = self.synthesise(syndromes, work, erasures, few)?;
        self.evaluate(work.get(..=length)?, packed);
        let (places, terms) = (&mut work[..length], syndromes.get_mut(..length)?);
        self.places_of_zeros(packed, places)?;
        self.error_values(places, terms);
        for (&place, &term) in places.iter().zip(&*terms) {
            self.list(term, self.log(place), symbols, &mut job.fixes)?;
        }
        Some(length - erasures)
    }
}
