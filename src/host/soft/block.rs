//! One block's soft values, and how a codeword is weighed against them.

use std::f64::consts::LN_2;

use super::scale::Scale;
use crate::fec::{Observer, Received};
use crate::host::HostCodec;

pub struct Block<'a> {
    pub codec: &'a HostCodec,
    pub soft: &'a [i8],
    pub data_bits: usize,
    pub scale: Scale,
}

/// The memory that trials need.
#[derive(Default)]
pub struct Trial {
    /// The word to decode, and its erased bits.
    pub word: Vec<u8>,
    pub erased: Vec<u8>,
    /// Bits or symbols, each a cost above a first bit, so that they sort as integers.
    pub order: Vec<u64>,
    /// The bits that the last trial flipped.
    pub flips: Vec<usize>,
    data: Vec<u8>,
}

struct Flips<'f>(&'f mut Vec<usize>);

impl Observer for Flips<'_> {
    fn flipped(&mut self, bit: usize) {
        self.0.push(bit);
    }
}

impl Trial {
    /// Whether the hard decoder finds a codeword.
    pub fn decode(&mut self, block: &Block) -> bool {
        self.flips.clear();
        self.data.resize(block.data_bits.div_ceil(8), 0);
        let erased = (!self.erased.is_empty()).then_some(&self.erased[..]);
        let received = Received::new(&self.word, block.data_bits).erased(erased);
        let report = block.codec.decode(&received, &mut self.data, Some(&mut Flips(&mut self.flips)));
        report.is_ok_and(|report| report.failed_blocks == 0)
    }

    /// Keeps the `count` least reliable of `places`, each a cost and a first bit, the least reliable first.
    pub fn rank(&mut self, places: impl Iterator<Item = (u32, usize)>, count: usize) {
        self.order.clear();
        self.order.extend(places.map(|(cost, bit)| u64::from(cost) << 32 | bit as u64));
        if count < self.order.len() {
            self.order.select_nth_unstable(count);
            self.order.truncate(count);
        }
        self.order.sort_unstable();
    }

    /// The cost and the first bit of the place with this rank.
    pub fn ranked(&self, rank: usize) -> (u32, usize) {
        ((self.order[rank] >> 32) as u32, self.order[rank] as u32 as usize)
    }
}

impl Block<'_> {
    pub fn parity_bits(&self) -> usize {
        self.soft.len() - self.data_bits
    }

    /// What it costs to go against the hard decisions at these bits.
    pub fn cost(&self, flips: &[usize]) -> u32 {
        flips.iter().map(|&bit| u32::from(self.scale.cost(self.soft[bit]))).sum()
    }

    /// Ranks as many of the least reliable bits as the code's distance.
    pub fn rank_bits(&self, trial: &mut Trial) {
        let costs = self.soft.iter().map(|&value| u32::from(self.scale.cost(value)));
        trial.rank(costs.zip(0..), self.codec.code().distance());
    }

    /// Whether no other word of a binary code can be as likely. Any other differs from this one in `d` bits or more,
    /// and so must flip at least `d - flips` bits that this one leaves. The bits must be ranked.
    pub fn is_likeliest(&self, flips: &[usize], trial: &Trial) -> bool {
        let others =
            (0..trial.order.len()).map(|rank| trial.ranked(rank)).filter(|(_, bit)| !flips.contains(bit));
        let needed = self.codec.code().distance().saturating_sub(flips.len());
        self.cost(flips) < others.take(needed).map(|(cost, _)| cost).sum()
    }

    /// A bound on the chance that `errors` hard decisions or more are wrong, with so many erased bits left out.
    pub fn chance_of_errors(&self, errors: usize, left_out: usize) -> f64 {
        let wrong = |&value: &i8| 1.0 / (1.0 + f64::from(self.scale.log_odds(value).abs()).exp());
        let mean = (self.soft.iter().map(wrong).sum::<f64>() - left_out as f64 / 2.0).max(0.0);
        (1..=errors).fold(1.0, |bound, count| bound * mean / count as f64).min(1.0)
    }

    /// The odds that a codeword at this cost is there by chance. Each word passes `r` checks with a chance of 2^-r,
    /// and at most 1 / p words have a chance of p. That holds whatever the trials were, and if the scale is wrong.
    pub fn odds_of_chance(&self, cost: u32) -> f64 {
        let mut counts = [0u32; 129];
        self.soft.iter().for_each(|&value| counts[usize::from(self.scale.cost(value))] += 1);
        let nats = f64::from(self.scale.nats);
        let seen = counts.iter().zip(0..).filter(|(count, _)| **count > 0);
        let words: f64 =
            seen.map(|(&count, cost)| f64::from(count) * (-nats * f64::from(cost)).exp().ln_1p()).sum();
        (words + nats * f64::from(cost) - self.parity_bits() as f64 * LN_2).exp()
    }
}

/// The share of all words that lie within `errors` symbols of a codeword.
pub fn share_decoded(symbols: usize, symbol_bits: usize, check_bits: usize, errors: usize) -> f64 {
    let wrong_values = f64::from((1u32 << symbol_bits) - 1);
    let mut log_term = -(check_bits as f64) * LN_2;
    let mut share = log_term.exp();
    for count in 0..errors.min(symbols) {
        log_term += (wrong_values * (symbols - count) as f64 / (count + 1) as f64).ln();
        share += log_term.exp();
    }
    share.min(1.0)
}
