//! All that has been learnt of a capture, and what follows from it for any frame.

use super::chance::Chance;
use super::damage::{Damage, Likelihood, Shares};
use super::difference::{Difference, Reading};
use super::judgement::{Claim, Judgement, STRANGER};
use super::known::is_common;
use super::originals::Original;
use super::traffic::{FAR, GAPS, Kindred, Lengths, Rate, Repeats, gap_between};
use super::window::{BY_HEADER, Entry, Window};
use crate::chain::FrameCheck;
use crate::frame::Frame;
use crate::recover::merge::Solver;

/// After so many bad frames, a second judgement of a frame says little that the first did not.
const MATURITY: f64 = 256.0;

#[derive(Default)]
pub struct Model {
    pub damage: Damage,
    pub lengths: Lengths,
    pub repeats: Repeats,
    pub bad_share: Rate,
    pub solver: Solver,
}

impl Model {
    pub fn is_mature(&self) -> bool {
        self.damage.frames() >= MATURITY
    }

    pub fn bad_per_clean(&self) -> f64 {
        self.bad_share.given(0.5) / (1.0 - self.bad_share.given(0.5))
    }

    /// The chance of the received frame, if the other was sent.
    pub fn as_copy(&mut self, difference: &Difference) -> Likelihood {
        self.damage.likelihood(&self.lengths.of(difference.sent.len()).noise, difference, None)
    }

    /// The chance that a bad frame is a copy of this one, and the share of that which comes from its being near.
    pub fn chance_of_copy(&self, window: &Window, original: &Original) -> (f64, f64) {
        let common = is_common(original.count);
        let alike = window.known.counts(original.known.bits)[usize::from(common)].max(original.count);
        let near = self.repeats.at(original.gap);
        let chance = near + self.repeats.among(common) * f64::from(original.count) / f64::from(alike.max(1));
        (chance, near / chance)
    }

    /// The odds that two bad frames of one length are not copies, before their check is asked.
    pub fn odds_apart(
        &mut self,
        window: &Window,
        reading: &Reading,
        other: &Frame,
        gap: usize,
        check: &FrameCheck,
    ) -> f64 {
        let (difference, traffic) = (reading.against(&other.data), self.lengths.of(other.data.len()));
        let share = 1.0 / window.len() as f64;
        let of_kin = |(chance, changes): Kindred| {
            Damage::likelihood_of_two(&traffic.noise, &difference, Some(&changes)) * chance
        };
        let siblings: Chance =
            traffic.kindreds(&other.data, gap, share, check.width()).into_iter().map(of_kin).sum();
        let strangers = reading.chance_of_any() * STRANGER;
        let copies = self.repeats.at(gap) + (self.repeats.among(false) + self.repeats.among(true)) * share;
        (siblings + strangers) / (Damage::likelihood_of_two(&traffic.noise, &difference, None) * copies)
    }

    /// Learns the damage, and how often bad frames are copies, from how one is explained.
    pub fn learn_from_bad(&mut self, judgement: &Judgement) {
        let (total, (at_gaps, alike)) = (judgement.total(), judgement.chances_to_copy);
        let (mut kinds, mut near, mut far) = (Shares::default(), [0.0; GAPS], [0.0; 2]);
        for explanation in &judgement.explanations {
            let share = explanation.weight / total;
            kinds.iter_mut().zip(explanation.kinds).for_each(|(sum, kind)| *sum += share as f32 * kind);
            if let Claim::Copy(original, by_nearness) = &explanation.claim {
                near[original.gap] += share * by_nearness;
                far[usize::from(is_common(original.count))] += share * (1.0 - by_nearness);
            }
        }
        self.damage.learn(&kinds);
        (0..FAR).for_each(|gap| self.repeats.near[gap].add(near[gap], at_gaps[gap]));
        (0..2).for_each(|common| self.repeats.far[common].add(far[common], alike[common]));
    }

    /// Learns the traffic from a frame whose truth is known.
    pub fn learn_from_known(&mut self, window: &Window, id: u64) {
        let Some(known) = window.get(id).and_then(Entry::truth) else { return };
        let around = window.around(id, BY_HEADER).into_iter();
        let others = around.filter_map(|(other_id, other)| {
            let other = other.truth().filter(|other| other.bits == known.bits)?;
            Some((&other.data[..], gap_between(id, other_id)))
        });
        self.lengths.of(known.data.len()).learn(&known.data, &others.collect::<Vec<_>>());
    }
}
