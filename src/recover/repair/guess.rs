//! Flips bits of a frame that has no copy, where the user asks for that.

use super::judge::{Case, Depth};
use super::judgement::Claim;
use super::record::{Attempt, Kind};
use super::trust::Source;
use super::{Method, Repair, Repairer, flips};
use crate::recover::measures::is_blank;
use crate::recover::merge::from_odds;

/// A guess is not tried where a frame of noise would be "repaired" more often than this.
const MAX_GUESS_CHANCE: f64 = 0.125;

/// The bits to flip, and the chance that noise would pass with as few.
type Guess = (Vec<usize>, f64);

impl Repairer {
    /// The fewest flips, up to `--guess`, that make a frame pass; and the attempt that this is.
    fn fewest_flips(&mut self, id: u64) -> Option<(Attempt, Option<Guess>)> {
        let entry = self.window.get(id)?;
        let (frame, check) = (&entry.frame, entry.check.as_ref()?);
        let mut sizes = (1..=self.settings.guess)
            .map_while(|size| flips::of_size(frame, check, &mut self.model.solver, size, MAX_GUESS_CHANCE))
            .peekable();
        sizes.peek()?;
        let found = sizes.find(|flips| !flips.sets.is_empty()).and_then(|mut flips| {
            let set = flips
                .sets
                .pop()
                .filter(|set| flips.sets.is_empty() && !is_blank(&flips::flipped(&frame.data, set)))?;
            Some((set, flips.by_chance))
        });
        Some((Attempt { kind: Kind::Guess, promise: 1.0 }, found))
    }

    pub(super) fn study_guess(&mut self, id: u64) {
        let Some(((attempt, found), entry)) = self.fewest_flips(id).zip(self.window.get(id)) else { return };
        if entry.truth().is_none() {
            self.record.add(attempt, found.is_some());
        }
        // Under a wrong start value all frames have one syndrome, which is one piece of luck.
        let syndrome =
            entry.check.as_ref().and_then(|check| check.syndrome(&entry.frame.data, entry.frame.bits()));
        if self.trust.is_new(syndrome) {
            let found = found.map(|(flips, chance)| (flips::flipped(&entry.frame.data, &flips), chance));
            self.trust.add(Source::Guessed, found.as_ref().map(|(frame, chance)| (&frame[..], *chance)));
        }
    }

    pub(super) fn guess(&mut self, id: u64) -> Option<Repair> {
        let (attempt, found) = self.fewest_flips(id)?;
        let (flips, by_chance) = found?;
        let (judgement, received) = (
            Case::open(&mut self.model, &self.window, id, Depth::Whole)?.judge(flips.len()),
            &self.window.get(id)?.frame.data,
        );
        let sent = flips::flipped(received, &flips);
        let (_, odds) = judgement.best(|claim| match claim {
            Claim::Copy(original, _) => (original.known.data[..] == sent).then_some(()),
            Claim::Flips(set) => (flips::flipped(received, set) == sent).then_some(()),
            Claim::Lookalike | Claim::Other => None,
        })?;
        let odds = odds.max(by_chance * self.record.doubt(attempt));
        (odds < 1.0).then(|| Repair::Repaired {
            sent,
            method: Method::Guess,
            risk: from_odds(odds),
            copies: 1,
        })
    }
}
