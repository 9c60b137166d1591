//! The explanations of one bad frame, each with its weight.

use std::rc::Rc;

use super::chance::Chance;
use super::damage::{Likelihood, Shares};
use super::difference::ones;
use super::known::Known;
use super::originals::Original;
use super::shape::{ANY, Changes, NEAR};
use super::traffic::GAPS;

/// The chance that a frame is unlike any other.
pub const STRANGER: f64 = 0.5;
/// What has this share of the likeliest explanation is nothing, even if a frame near it happens to pass the check.
const NEGLIGIBLE: f64 = 1e-9;
/// A copy is out of the running if it would have this share of another explanation even were such copies certain.
/// Going by its real share, a kind of copy that was rare at first could never be learnt.
const LOST: f64 = 1.0 / 16.0;

pub enum Claim {
    /// With the share of its weight that comes from its being near.
    Copy(Original, f64),
    /// A frame that passes, and is not known.
    Flips(Vec<usize>),
    /// One of the [lookalikes](super::lookalikes) of a frame that it may be a copy of.
    Lookalike,
    Other,
}

pub struct Explanation {
    pub claim: Claim,
    pub weight: Chance,
    pub kinds: Shares,
}

/// A known frame's siblings: how likely they are, and how each byte differs.
pub struct Kin {
    pub of: Rc<Known>,
    pub chance: f64,
    pub changes: Changes,
}

pub struct Judgement {
    pub explanations: Vec<Explanation>,
    /// The known frames at each gap; and the shares of all known frames that are not common, and that are.
    pub chances_to_copy: ([f64; GAPS], [f64; 2]),
    pub kin: Vec<Kin>,
    pub chance_of_passing: f64,
    /// The explanations that were not weighed have no more weight than this.
    pub unweighed: Chance,
    likeliest: Chance,
    /// Without the chance of there being such a copy.
    likeliest_copy: Chance,
    /// The share of the likeliest that is nothing.
    negligible: Chance,
}

/// A bad frame set against a frame that was solved for. Its chances are relative to its being a copy of that.
pub struct Hearing {
    /// The odds that it is no copy.
    pub odds: f64,
    /// The explanations that would be there without the solution.
    pub without: Chance,
    /// That it is the first to stand for the solution.
    pub first: Chance,
    pub judgement: Judgement,
}

impl Judgement {
    pub fn new(chance_of_passing: f64) -> Self {
        Self {
            explanations: Vec::with_capacity(7),
            chances_to_copy: Default::default(),
            kin: Vec::new(),
            chance_of_passing,
            unweighed: Chance::ZERO,
            likeliest: Chance::ZERO,
            likeliest_copy: Chance::ZERO,
            negligible: Chance::of(NEGLIGIBLE * chance_of_passing),
        }
    }

    /// Gives the explanation's weight.
    pub fn add(&mut self, claim: Claim, prior: f64, likelihood: Likelihood) -> Chance {
        let weight = likelihood.chance * prior;
        self.likeliest = self.likeliest.max(weight);
        if matches!(claim, Claim::Copy(..)) {
            self.likeliest_copy = self.likeliest_copy.max(likelihood.chance);
        }
        self.explanations.push(Explanation { claim, weight, kinds: likelihood.kinds });
        weight
    }

    pub fn is_negligible(&self, weight: Chance) -> bool {
        weight < self.likeliest * self.negligible
    }

    pub fn rules_out_copies(&self) -> bool {
        self.likeliest_copy < self.likeliest * LOST
    }

    /// For a judgement that was broken off, in which the copies have more than their share.
    pub fn drop_copies(&mut self) {
        self.explanations.retain(|explanation| !matches!(explanation.claim, Claim::Copy(..)));
    }

    pub fn total(&self) -> Chance {
        self.explanations.iter().map(|explanation| explanation.weight).sum()
    }

    pub fn odds_against(&self, explanation: &Explanation) -> f64 {
        let others = self.explanations.iter().filter(|other| !std::ptr::eq(*other, explanation));
        (others.map(|other| other.weight).sum::<Chance>() + self.unweighed) / explanation.weight
    }

    /// The likeliest explanation that `pick` takes, and the odds against it.
    pub fn best<'j, T>(&'j self, pick: impl Fn(&'j Claim) -> Option<T>) -> Option<(T, f64)> {
        let picked = self.explanations.iter().filter_map(|best| Some((pick(&best.claim)?, best)));
        let (picked, best) =
            picked.reduce(|best, next| if next.1.weight > best.1.weight { next } else { best })?;
        Some((picked, self.odds_against(best)))
    }

    /// The chance that this frame, which passes and is not known, is sent here.
    pub fn novelty(&self, frame: &[u8]) -> Chance {
        let of_kin = |kin: &Kin| {
            let mut chance = (Chance::of(kin.chance / self.chance_of_passing), 1.0);
            for (index, (byte, other)) in frame.iter().zip(&kin.of.data[..]).enumerate() {
                let [same, near, any] = kin.changes.at(index, frame.len());
                let weight = ones(byte ^ other);
                chance.1 *= if weight == 0 { same } else { near * NEAR[usize::from(weight)] } + any * ANY;
                if chance.1 < 1e-200 {
                    chance = (chance.0 * chance.1, 1.0);
                }
            }
            let (chance, all) = (chance.0 * chance.1, Chance::of(kin.chance));
            if chance < all { chance } else { all }
        };
        let stranger = Chance::from_log(ANY.ln() * frame.len() as f64) * (STRANGER / self.chance_of_passing);
        self.kin.iter().filter(|kin| kin.of.data.len() == frame.len()).map(of_kin).sum::<Chance>() + stranger
    }
}
