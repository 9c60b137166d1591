//! How many wrong bits a sync word may have: as many as the checks behind it can afford.

use crate::chain::sequence::Chain;
use crate::chain::stage::SyncWord;
use crate::chain::sync_search::{noise_odds, tolerance};

/// The chance that a frame is found at a symbol of noise, and at a place where one is due.
const FALSE_FRAME: f64 = 1e-10;
const FALSE_DUE_FRAME: f64 = 1e-5;
/// A sync word is sure if noise makes it no more often than this: anywhere, and where one is due.
const SURE: f64 = 3e-8;
pub const SURE_WHEN_DUE: f64 = 1e-4;
/// Noise may cost a decoding at so many of its symbols: one with soft values and second attempts, or a hard one.
const FULL_ATTEMPTS: f64 = 2e-5;
const HARD_ATTEMPTS: f64 = 6e-4;
/// Checks that noise passes more rarely than this can be trusted to tell a frame from what overlaps it.
pub const TRUSTED_LOG_CHANCE: f64 = -15.0;

pub struct SyncRule {
    odds: Vec<f64>,
    /// The most wrong bits anywhere, and where a frame is due.
    pub tolerance: usize,
    pub due_tolerance: usize,
    /// Hard decisions are tried before soft values.
    pub tries_hard_first: bool,
    pub trusts_checks: bool,
    /// A convolutional decoder's burst can take a whole word, and the checks can afford to do without it.
    pub outlives_word: bool,
}

impl SyncRule {
    pub fn new(chain: &Chain, framer: usize, word: &SyncWord) -> Self {
        let is_fixed = chain.length_stage(framer).is_none() && chain.framer(framer).is_none();
        let payload_bits =
            word.frame_bits.filter(|_| is_fixed).map_or(1, |bits| chain.longest_payload(framer, bits));
        let (odds, log_chance) = (noise_odds(word.bits), chain.log_chance(framer, payload_bits));
        let codes = || chain.traits[..framer].iter().filter(|traits| traits.corrects);
        let tries_hard_first = codes().any(|traits| traits.tries_hard_first)
            && codes().all(|traits| traits.tries_hard_first || traits.counts_bits);
        let attempts = if tries_hard_first || codes().count() == 0 { HARD_ATTEMPTS } else { FULL_ATTEMPTS };
        let afforded = |false_frame: f64| false_frame / log_chance.exp2();
        Self {
            tolerance: tolerance(&odds, afforded(FALSE_FRAME).min(attempts)),
            // Near half, the polarity is in doubt, and a codeword inverted is often a codeword.
            due_tolerance: tolerance(&odds, afforded(FALSE_DUE_FRAME)).min(3 * word.bits / 8),
            tries_hard_first,
            trusts_checks: log_chance <= TRUSTED_LOG_CHANCE,
            outlives_word: afforded(FALSE_DUE_FRAME) >= 1.0
                && chain.pinnable_stage().is_some_and(|inner| inner > framer),
            odds,
        }
    }

    pub fn is_sure(&self, errors: usize, is_due: bool) -> bool {
        self.odds[errors] <= if is_due { SURE_WHEN_DUE } else { SURE }
    }

    /// Whether noise has such a word seldom enough for every one to get all our effort.
    pub fn is_likely(&self, errors: usize) -> bool {
        errors == 0 || self.odds[errors] <= FULL_ATTEMPTS
    }

    /// The risk that trials may add behind such a word.
    pub fn afforded_risk(&self, errors: usize, is_due: bool) -> f64 {
        (if is_due { FALSE_DUE_FRAME } else { FALSE_FRAME }) / self.odds[errors]
    }
}
