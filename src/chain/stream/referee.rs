//! Decides between the lanes of a stream, of which only one reads a given stretch as it was sent.
//!
//! Strong checks do that by themselves. Without them the other lanes find frames too, so the lanes are compared by how
//! well the symbols fit their codes.

use super::lane::{Heard, Lane};
use super::rule::TRUSTED_LOG_CHANCE;
use crate::chain::sequence::Chain;
use crate::chain::stage::Role;

/// Frames that follow each other in two groupings overlap by no more symbols than this.
const SLIP: u64 = 8;

/// A frame that was given, as far as a second sighting of it must be told from the next.
#[derive(Clone, Copy)]
struct Given {
    lane: usize,
    /// Another lane's frame that starts before this symbol is a rival.
    contested: u64,
    is_good: bool,
}

/// What decides between lanes that fit equally well.
#[derive(Clone, Copy)]
enum Ties {
    /// The checks or the sync word.
    Frames,
    /// A sync word starts a byte.
    Alignment,
    /// Nothing, since any bits hold flags. The lane in use stays, or else the first is taken.
    Habit,
}

pub struct Referee {
    compares_fit: bool,
    ties: Ties,
    last: Option<Given>,
}

impl Referee {
    pub fn new(chain: &Chain, framer: usize) -> Self {
        let log_chance = chain.behind[framer].log_chance;
        let ties = match chain.stage(framer).role() {
            Role::Flags(_) if log_chance == 0.0 => Ties::Habit,
            Role::Sync(_) if chain.keeps_bytes => Ties::Alignment,
            _ => Ties::Frames,
        };
        Self { compares_fit: log_chance > TRUSTED_LOG_CHANCE, ties, last: None }
    }

    /// Of the frames that were found, each with its lane, those that stand, in order.
    pub fn choose(&mut self, mut found: Vec<(usize, Heard)>, lanes: &mut [Lane]) -> Vec<Heard> {
        let mut best = Vec::new();
        found.sort_by_key(|(_, heard)| heard.at);
        for (lane, heard) in found {
            if !self.compares_fit || self.fits(lane, &heard, lanes) {
                self.keep_better(lane, heard, &mut best);
            }
        }
        best
    }

    /// Has the lanes let go of what no search needs, and no comparison.
    pub fn forget(&self, lanes: &mut [Lane]) {
        let first_needed = |lane: &Lane| lane.source(lane.needed.clamp(lane.start, lane.end()));
        let shared = (self.compares_fit && lanes.len() > 1).then(|| lanes.iter().map(first_needed).min());
        for lane in lanes {
            lane.forget(shared.flatten().map_or(lane.needed, |at| lane.position_of(at).min(lane.needed)));
        }
    }

    fn fits(&self, lane: usize, heard: &Heard, lanes: &mut [Lane]) -> bool {
        let whole = lanes[lane].misfits(heard.at..heard.end);
        // The lane in use is the likeliest to fit better, so it is asked first.
        let usual = self.last.map_or(0, |last| last.lane);
        let mut tied = Vec::new();
        for other in [usual].into_iter().chain((0..lanes.len()).filter(|&other| other != usual)) {
            // A decoder that still holds symbols back is compared on the others.
            let end = heard.end.min(lanes[other].source(lanes[other].end()));
            let own = if end < heard.end { lanes[lane].misfits(heard.at..end) } else { whole };
            let theirs = if other == lane { own } else { lanes[other].misfits(heard.at..end) };
            // Noise can put the right lane a little behind, but not by half.
            if 2 * theirs < own {
                return false;
            }
            tied.extend((theirs == own).then_some(other));
        }
        match self.ties {
            Ties::Frames => true,
            Ties::Alignment => tied.len() < lanes.len() || lanes[lane].position_of(heard.at) % 8 == 0,
            Ties::Habit => tied[0] == lane,
        }
    }

    /// Of what two lanes find in one place, the better stands, unless the other has been handed over.
    fn keep_better(&mut self, lane: usize, found: Heard, best: &mut Vec<Heard>) {
        let cost =
            |heard: &Heard| (heard.decoded.failed_at.is_some(), heard.decoded.outcome.report.corrected_bits);
        let is_good = found.decoded.failed_at.is_none();
        if let Some(last) = self.last.filter(|last| last.lane != lane && found.at < last.contested) {
            match best.last() {
                Some(rival) if cost(&found) < cost(rival) => drop(best.pop()),
                None if is_good && !last.is_good => {}
                _ => return,
            }
        }
        let middle = found.at.midpoint(found.end);
        // Weak checks let false frames start anywhere within a true one.
        let contested =
            if self.compares_fit && is_good { middle.max(found.end.saturating_sub(SLIP)) } else { middle };
        self.last = Some(Given { lane, contested, is_good });
        best.push(found);
    }
}
