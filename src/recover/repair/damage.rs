//! The ways in which a frame can be damaged, how often the capture shows each, and so the chance that one frame is
//! received as another.
//!
//! [Noise](super::noise) hits a frame all over. With little or none there may also be one event: a burst, a garbled or
//! filled tail, a slipped bit, or a cut. The [paths](super::paths) sum over all of these, over where they happen, and
//! over how the frame that was sent may differ from the one that it is set against.

use std::array::from_fn;

use super::chance::Chance;
use super::difference::{Difference, Reading, SLIPS};
use super::noise::{NOISES, Noise, QUIET, of_any};
use super::paths::Paths;
use super::shape::Changes;

/// Each noise alone; then, with each quiet noise, a burst, a garbled tail, a filled tail, a cut and each slip.
const KINDS: usize = NOISES + (4 + SLIPS) * QUIET;
/// Where the cuts stand among the kinds.
const CUTS: usize = NOISES + 3 * QUIET;
/// The shares of the kinds before any frame is seen.
const FIRST_SHARES: [f64; KINDS] = [
    0.01, 0.2, 0.17, 0.14, 0.07, 0.03, 0.05, 0.05, 0.1, 0.025, 0.025, 0.01, 0.04, 0.01, 0.02, 0.01, 0.007,
    0.003, 0.007, 0.003, 0.007, 0.003, 0.007, 0.003,
];
/// The longest header that frames are taken to share before any is seen.
const MAX_HEADER_LEN: usize = 64;
/// About this many of the latest bad frames set the shares.
const MEMORY: f64 = 1024.0;

/// The chance of a received frame, and how it divides among the kinds of damage.
#[derive(Clone, Copy)]
pub struct Likelihood {
    pub chance: Chance,
    pub kinds: Shares,
}

impl Likelihood {
    pub fn share_of_events(&self) -> f32 {
        self.kinds[NOISES..].iter().sum()
    }
}

pub type Shares = [f32; KINDS];

pub struct Damage {
    learnt: [f64; KINDS],
    shares: [f64; KINDS],
    frames: f64,
}

impl Default for Damage {
    fn default() -> Self {
        Self { learnt: FIRST_SHARES, shares: FIRST_SHARES, frames: 0.0 }
    }
}

impl Damage {
    /// How many bad frames it has learnt from, up to its memory.
    pub fn frames(&self) -> f64 {
        self.frames
    }

    /// One step of expectation and maximisation, from how one bad frame is explained. No kind is ever ruled out.
    pub fn learn(&mut self, kinds: &Shares) {
        self.frames = (self.frames + 1.0).min(MEMORY);
        let (step, first) = ((self.frames + 4.0).powf(-0.75), 4.0 / (self.frames + 4.0));
        for kind in 0..KINDS {
            self.learnt[kind] += step * (f64::from(kinds[kind]) - self.learnt[kind]);
            self.shares[kind] = (1.0 - first) * self.learnt[kind] + first * FIRST_SHARES[kind];
        }
    }

    /// The chance of the received frame, if the one that was sent is the other frame with these changes, or none.
    pub fn likelihood(
        &self,
        noise: &Noise,
        difference: &Difference,
        changes: Option<&Changes>,
    ) -> Likelihood {
        if difference.sent.len() > difference.weights.len() {
            return self.weigh_cut(&Paths::of_noise(noise, difference, changes), difference.sent.len());
        }
        self.weigh(noise, &Paths::through(noise, difference, changes))
    }

    /// The same if any frame may have been sent.
    pub fn likelihood_of_stranger(&self, noise: &Noise, reading: &Reading) -> Likelihood {
        self.weigh(noise, &Paths::of_stranger(reading))
    }

    /// The same if the frames share a header of any length and nothing more, which says nothing of the damage.
    pub fn likelihood_of_header(
        &self,
        noise: &Noise,
        difference: &Difference,
        check_len: usize,
    ) -> Likelihood {
        let longest = difference.weights.len().saturating_sub(check_len).clamp(1, MAX_HEADER_LEN);
        let gains = difference.weights[..longest].iter().scan(1.0, |gain, &weight| {
            *gain *= noise.chances::<QUIET>(weight, None)[1] / of_any(weight);
            Some(*gain)
        });
        let chance = difference.reading.chance_of_any() * (gains.sum::<f64>() / longest as f64);
        Likelihood { chance, kinds: self.shares.map(|share| share as f32) }
    }

    /// The same where the other frame is damaged too. Two frames' damage is taken for one noise, of any rate.
    pub fn likelihood_of_two(noise: &Noise, difference: &Difference, changes: Option<&Changes>) -> Chance {
        let paths = Paths::of_noise(noise, difference, changes);
        Chance::from_log(paths.log) * (paths.plain[1..].iter().sum::<f64>() / (NOISES - 1) as f64)
    }

    fn weigh(&self, noise: &Noise, paths: &Paths) -> Likelihood {
        let mut chances = [0.0; KINDS];
        let (plain, events) = chances.split_at_mut(NOISES);
        plain.copy_from_slice(&from_fn::<_, NOISES, _>(|kind| paths.plain[kind] / noise.hits[kind]));
        let bursts = from_fn(|at| paths.in_burst[at] + paths.after_burst[at]);
        let (others, slips) = events.split_at_mut(CUTS + QUIET - NOISES);
        others.copy_from_slice([bursts, paths.garbled, paths.filled, [0.0; QUIET]].as_flattened());
        slips.copy_from_slice(paths.slipped.as_flattened());
        self.by_shares(chances, paths.log)
    }

    fn weigh_cut(&self, paths: &Paths, sent_len: usize) -> Likelihood {
        let mut chances = [0.0; KINDS];
        (0..QUIET).for_each(|at| chances[CUTS + at] = paths.plain[at] / sent_len as f64);
        self.by_shares(chances, paths.log)
    }

    fn by_shares(&self, chances: [f64; KINDS], log: f64) -> Likelihood {
        let chances: [f64; KINDS] = from_fn(|kind| self.shares[kind] * chances[kind]);
        let total: f64 = chances.iter().sum();
        let share = 1.0 / total.max(f64::MIN_POSITIVE);
        Likelihood {
            chance: Chance::from_log(log) * total,
            kinds: chances.map(|chance| (chance * share) as f32),
        }
    }
}
