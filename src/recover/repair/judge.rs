//! Sets every explanation of a bad frame against the others. It may be a damaged copy of a known frame, a damaged
//! sibling of one, the start of a longer one, or unlike any. Each is weighed by how often the capture shows such
//! traffic, times the chance of the damage that it takes.
//!
//! Of all siblings, one in 2^w is taken to pass the check. That holds on average, but a check is no random function,
//! and least so in short frames. So the frames within two bits that really pass are found, and weighed one by one.
//!
//! Two things save time. A known frame is not weighed if its [ceiling](Reading::ceiling) is nothing beside an
//! explanation that was; the ceiling then stands for it. And weighing may stop once no copy can win.

use std::cmp::Ordering;
use std::rc::Rc;

use super::chance::Chance;
use super::damage::Likelihood;
use super::difference::{Difference, Reading};
use super::judgement::{Claim, Explanation, Hearing, Judgement, Kin, STRANGER};
use super::known::{Known, is_common};
use super::model::Model;
use super::originals::{Original, Originals};
use super::shape::ANY;
use super::traffic::FAR;
use super::window::{Entry, Window};
use super::{flips, lookalikes};
use crate::chain::FrameCheck;
use crate::recover::merge::chance_of_passing;

/// How many of the likeliest originals are weighed for their siblings.
const MAX_RELATIVES: usize = 2;
/// Below this chance, errors that a check has missed are not weighed.
const NEGLIGIBLE: f64 = 1e-4;
/// Frames within so many bits are looked for, unless chance would give more than so many.
const NEAR_BITS: usize = 2;
const MAX_BY_CHANCE: f64 = 24.0;
/// The chances that a frame is a copy or any kind of sibling of one known frame add up to less than this.
const MOST_PRIOR: f64 = 64.0;
/// With a smaller share of slips and bursts than this, a copy stands by noise alone.
const FEW_EVENTS: f32 = 1.0 / 16.0;
/// Low enough odds that a frame is an artefact need not be exact.
const FEW_ARTEFACTS: f64 = 1.0 / 64.0;

/// How many of the explanations are weighed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Until the copies have no share to speak of, and are left out.
    WhileCopyMayWin,
    /// All that count beside the likeliest.
    Whole,
    /// Even those that do not.
    Exhaustive,
}

/// One bad frame, while its explanations are weighed.
pub struct Case<'c> {
    model: &'c mut Model,
    window: &'c Window,
    id: u64,
    entry: &'c Entry,
    check: &'c Rc<FrameCheck>,
    depth: Depth,
    judgement: Judgement,
    /// Frames that pass, and are a known one but for a [slip](lookalikes::slipped). Each is taken to be as likely as a copy of that.
    slipped: Vec<(Vec<u8>, f64)>,
}

/// A frame that passes, is not known, and is a few bits from the bad one.
struct Near {
    flips: Vec<usize>,
    frame: Vec<u8>,
}

impl<'c> Case<'c> {
    pub fn open(model: &'c mut Model, window: &'c Window, id: u64, depth: Depth) -> Option<Self> {
        let entry = window.get(id)?;
        let check = entry.check.as_ref()?;
        Some(Self {
            model,
            window,
            id,
            entry,
            check,
            depth,
            judgement: Judgement::new(chance_of_passing(check)),
            slipped: Vec::new(),
        })
    }

    /// Explains the frame. Frames that `guess` flips would give are weighed too.
    pub fn judge(mut self, guess: usize) -> Judgement {
        let reading = Reading::of(&self.entry.frame);
        match self.add_known(&reading, guess, None) {
            Some(near) => {
                for near in near {
                    let likelihood = self.model.as_copy(&reading.against(&near.frame));
                    if near.flips.len() <= guess {
                        self.add_unslipped(&reading, &near.frame, likelihood.chance);
                    }
                    self.add_near(near, likelihood);
                }
            }
            None => self.judgement.drop_copies(),
        }
        self.judgement
    }

    /// Explains the frame as if `solution` were known.
    pub fn hear(mut self, solution: &Original) -> Option<Hearing> {
        let (reading, sent) = (Reading::of(&self.entry.frame), &solution.known.data[..]);
        let difference = reading.against(sent);
        let as_copy = self.add_copy(solution, &difference);
        let near = self.add_known(&reading, 0, Some(solution))?;
        let near: Vec<(Likelihood, Near)> =
            near.into_iter().map(|near| (self.model.as_copy(&reading.against(&near.frame)), near)).collect();
        // The solution's lookalikes would not be there without it.
        let others =
            self.judgement.explanations[1..].iter().filter(|other| !matches!(other.claim, Claim::Lookalike));
        let others = others.map(|other| other.weight);
        let unknown = near.iter().map(|(damage, near)| damage.chance * self.judgement.novelty(&near.frame));
        let without = others.chain(unknown).chain([self.judgement.unweighed]).sum::<Chance>().over(as_copy);
        let first =
            self.judgement.novelty(sent).over(Chance::of(self.model.chance_of_copy(self.window, solution).0));
        self.add_siblings(solution, &difference);
        near.into_iter().for_each(|(likelihood, near)| self.add_near(near, likelihood));
        let odds = self.judgement.odds_against(&self.judgement.explanations[0]);
        Some(Hearing { odds, without, first, judgement: self.judgement })
    }

    /// Weighs a stranger, and the known frames but `solution` with their siblings. Gives the frames near the bad one
    /// that are left to weigh, or none if there is no use in going on.
    fn add_known(
        &mut self,
        reading: &Reading,
        guess: usize,
        solution: Option<&Original>,
    ) -> Option<Vec<Near>> {
        let Originals { mut whole, longer, mut at_gaps } =
            Originals::of(self.window, self.id, self.entry, reading.tail);
        let (far, mut near) = self.within_few_bits(guess, &whole);
        let is_other = |frame: &[u8]| solution.is_none_or(|solution| solution.known.data[..] != *frame);
        if let Some(solution) =
            solution.filter(|_| whole.iter().all(|original| is_other(&original.known.data)))
        {
            at_gaps[solution.gap] += 1.0;
        }
        whole.retain(|original| is_other(&original.known.data));
        near.retain(|near| is_other(&near.frame));
        if self.depth == Depth::WhileCopyMayWin
            && far.is_empty()
            && !whole.iter().any(|original| reading.is_like(&original.known.data))
        {
            whole.clear();
        }
        let mut counts = self.window.known.counts(self.entry.frame.bits());
        solution.into_iter().for_each(|solution| counts[usize::from(is_common(solution.count))] += 1);
        self.judgement.chances_to_copy = (at_gaps, counts.map(|count| f64::from(count > 0)));

        let noise = &self.model.lengths.of(self.entry.frame.data.len()).noise;
        self.judgement.add(Claim::Other, STRANGER, self.model.damage.likelihood_of_stranger(noise, reading));
        let mut ranked = Vec::with_capacity(whole.len());
        for original in &whole {
            if let Some(difference) = self.set_against(reading, original) {
                ranked.push((self.add_copy(original, &difference), original, difference));
            }
        }
        for original in far.iter().filter(|original| is_other(&original.known.data)) {
            self.add_copy(original, &reading.against(&original.known.data));
        }
        self.add_slipped(reading);
        let longer = longer.as_ref().and_then(|longer| Some((longer, self.set_against(reading, longer)?)));
        if let Some((longer, difference)) = &longer {
            let prior = self.model.chance_of_copy(self.window, longer).0;
            self.judgement.add(Claim::Other, prior, self.model.as_copy(difference));
        }

        // The likeliest originals, and the likeliest of the others that is near in time, may have siblings here.
        ranked.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(Ordering::Equal));
        let (likeliest, others) = ranked.split_at(ranked.len().min(MAX_RELATIVES));
        let next = others
            .iter()
            .min_by_key(|(_, original, _)| original.gap)
            .filter(|(_, next, _)| likeliest.iter().all(|(_, other, _)| other.gap > next.gap));
        let relatives = likeliest.iter().chain(next).map(|(_, original, difference)| (*original, difference));
        for (original, difference) in
            relatives.chain(longer.iter().map(|(longer, difference)| (*longer, difference)))
        {
            self.add_siblings(original, difference);
        }
        (!self.is_lost()).then_some(near)
    }

    /// The frames within a few bits that pass: those that are known but not among `originals`, and the others.
    fn within_few_bits(&mut self, guess: usize, originals: &[Original]) -> (Vec<Original>, Vec<Near>) {
        let (entry, window, mut far, mut near) = (self.entry, self.window, Vec::new(), Vec::new());
        // With no copy to weigh, nothing else is of use.
        if self.depth == Depth::WhileCopyMayWin && window.known.counts(entry.frame.bits()) == [0; 2] {
            return (far, near);
        }
        let sizes = (1..=NEAR_BITS.max(guess)).map_while(|size| {
            flips::of_size(&entry.frame, self.check, &mut self.model.solver, size, MAX_BY_CHANCE)
        });
        for flips in sizes.flat_map(|flips| flips.sets) {
            let frame = flips::flipped(&entry.frame.data, &flips);
            match window.known.get(&frame, entry.frame.bits()) {
                Some(known) if originals.iter().any(|original| Rc::ptr_eq(&original.known, known)) => {}
                Some(known) if entry.truth().is_none_or(|own| !Rc::ptr_eq(own, known) || own.count() > 1) => {
                    let allowed = window.allows_any_copy();
                    far.push(Original { known: Rc::clone(known), gap: FAR, count: known.count(), allowed });
                }
                _ => near.push(Near { flips, frame }),
            }
        }
        (far, near)
    }

    fn is_lost(&self) -> bool {
        self.depth == Depth::WhileCopyMayWin && self.judgement.rules_out_copies()
    }

    /// None if neither this original nor its siblings can count.
    fn set_against<'d>(&mut self, reading: &'d Reading, original: &'d Original) -> Option<Difference<'d>> {
        let sent = &original.known.data;
        // No ceiling is below the chance of a stranger.
        if self.depth != Depth::Exhaustive && self.judgement.is_negligible(reading.chance_of_any()) {
            let ceiling = reading.ceiling(sent) * MOST_PRIOR;
            if self.judgement.is_negligible(ceiling) {
                self.judgement.unweighed = self.judgement.unweighed + ceiling;
                return None;
            }
        }
        Some(reading.against(sent))
    }

    fn add_copy(&mut self, original: &Original, difference: &Difference) -> Chance {
        let (prior, near) = self.model.chance_of_copy(self.window, original);
        let likelihood = self.model.as_copy(difference);
        let weight = self.judgement.add(Claim::Copy(original.clone(), near), prior, likelihood);
        if self.judgement.is_negligible(weight) {
            return weight;
        }
        let (Known { data, bits, .. }, reading) = (&*original.known, difference.reading);
        if likelihood.share_of_events() > FEW_EVENTS {
            let slipped = lookalikes::slipped(data, *bits, self.check);
            self.slipped.extend(slipped.into_iter().map(|frame| (frame, prior)));
        }
        if let Some((frame, told)) = lookalikes::refilled(data, &reading.frame.data) {
            let Likelihood { chance, kinds } = self.model.as_copy(&reading.against(&frame));
            let chance = chance * Chance::from_log(ANY.ln() * told as f64);
            self.judgement.add(Claim::Lookalike, prior, Likelihood { chance, kinds });
        }
        weight
    }

    /// Comes after the copies, among which such a frame may have about that weight already.
    fn add_slipped(&mut self, reading: &Reading) {
        for (frame, prior) in std::mem::take(&mut self.slipped) {
            let likelihood = self.model.as_copy(&reading.against(&frame));
            let is_it = |other: &Explanation| {
                matches!(&other.claim, Claim::Copy(copy, _) if *copy.known.data == *frame)
                    && other.weight > likelihood.chance * (prior / 4.0)
            };
            if !self.judgement.explanations.iter().any(is_it) {
                self.judgement.add(Claim::Lookalike, prior, likelihood);
            }
        }
    }

    /// A slip can leave a frame one bit from passing, so what it may have been before is a rival of that guess.
    fn add_unslipped(&mut self, reading: &Reading, guessed: &[u8], by_flips: Chance) {
        for frame in lookalikes::slipped(guessed, reading.frame.bits(), self.check) {
            let Likelihood { chance, kinds } = self.model.as_copy(&reading.against(&frame));
            // A slip on top of the flips is a doubt that a clean frame has too.
            if chance > by_flips * 0.5 {
                let chance = chance * self.judgement.novelty(guessed);
                self.judgement.add(Claim::Lookalike, 1.0, Likelihood { chance, kinds });
            }
        }
    }

    fn add_near(&mut self, near: Near, Likelihood { chance, kinds }: Likelihood) {
        let chance = chance * self.judgement.novelty(&near.frame);
        self.judgement.add(Claim::Flips(near.flips), 1.0, Likelihood { chance, kinds });
    }

    fn add_siblings(&mut self, original: &Original, difference: &Difference) {
        if self.is_lost() {
            return;
        }
        let (known, width) = (&original.known, self.check.width());
        let (as_copy, bad_per_clean) =
            (self.model.chance_of_copy(self.window, original).0, self.model.bad_per_clean());
        let (traffic, damage) = (self.model.lengths.of(known.data.len()), &self.model.damage);
        let alike = self.window.known.counts(known.bits).iter().sum::<u32>();
        let share = f64::from(original.count) / f64::from(alike.max(original.count).max(1));
        let mut kindreds = traffic.kindreds(&known.data, original.gap, share, width);
        // A frame that came clean only once may have errors that its check has missed.
        let missed = self.judgement.chance_of_passing * bad_per_clean;
        if known.times_clean.get() == 1 && missed > NEGLIGIBLE {
            kindreds.push((missed * as_copy, traffic.unseen(0, false)));
        }
        let header = damage.likelihood_of_header(&traffic.noise, difference, width.div_ceil(8));
        self.judgement.add(Claim::Other, traffic.chance_of_unseen(original.gap, share), header);
        for (chance, changes) in kindreds {
            self.judgement.add(
                Claim::Other,
                chance,
                damage.likelihood(&traffic.noise, difference, Some(&changes)),
            );
            self.judgement.kin.push(Kin { of: Rc::clone(known), chance, changes });
        }
    }
}

/// The odds that a frame which came clean was never sent, but is what damage made of others, as zeros often are.
pub fn odds_of_artefact(model: &mut Model, window: &Window, known: &Known) -> f64 {
    let share = f64::from(known.count()) / f64::from(window.known.counts(known.bits).iter().sum::<u32>());
    let mut odds_at = |depth| {
        let Some(case) = Case::open(model, window, known.last_clean.get(), depth) else { return 0.0 };
        let judgement = case.judge(0);
        let by_damage = judgement.total() * model.bad_per_clean();
        // The model of damage is too rough for many repeats to count.
        let again = (1..known.count().min(4)).map(|_| by_damage.over(Chance::of(share)));
        again.fold(by_damage, |chance, factor| chance * factor) / judgement.novelty(&known.data)
    };
    let odds = odds_at(Depth::WhileCopyMayWin);
    if odds <= FEW_ARTEFACTS { odds } else { odds_at(Depth::Whole) }
}
