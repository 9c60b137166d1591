//! Finds a frame that did not come clean, from the bad frames that seem to be its copies.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::rc::Rc;

use super::chance::Chance;
use super::difference::Reading;
use super::judge::{Case, Depth};
use super::judgement::Hearing;
use super::known::{Known, Solved};
use super::originals::Original;
use super::record::{Attempt, Kind};
use super::traffic::gap_between;
use super::trust::Source;
use super::window::{BY_ALL, Entry};
use super::{Method, Repairer, vote};
use crate::fec::bits;
use crate::frame::Frame;
use crate::recover::measures::{distance, distance_within, is_blank};
use crate::recover::merge::{MAX_SOLVED_BITS, Search, Solution, add_up, disputed, is_soft};

/// The most different copies of a frame that vote.
const MAX_COPIES: usize = 32;
/// Grouping may be generous: each frame is judged against its group's solution before it is replaced.
const MAX_ODDS_APART: f64 = 4.0;
/// Frames are weighed as copies, the nearest first, until this many in a row are not.
const MAX_MISSES: usize = 3;
/// A solution needs two frames whose odds of being no copy of it are below this.
const MAX_WITNESS_ODDS: f64 = 0.25;
/// A search reaches this far beyond the limit on the risk, since a good record may bring a frame within it.
const REACH: f64 = 4.0;
/// Odds that copies are unrelated are worked out exactly, unless a bound on them is below this.
const NEGLIGIBLE: f64 = 1e-12;

/// A bad frame, and the odds that it is no copy of the first of its group.
pub type Member = (u64, f64);

impl Repairer {
    /// Frame `id`, and then the bad frames of unknown truth that seem to be its copies, the nearest first. A repeat
    /// of the same bad bytes is no further copy.
    pub(super) fn gather(&mut self, id: u64) -> Vec<Member> {
        let Some((entry, check)) = self.window.get(id).and_then(|entry| Some((entry, entry.check.as_ref()?)))
        else {
            return Vec::new();
        };
        let mut alike: Vec<(usize, u64, &Frame)> = Vec::new();
        for (other_id, other) in self.window.around(id, BY_ALL) {
            if other.is_unexplained() && self.window.may_be_copies((id, entry), (other_id, other)) {
                let apart = bits_apart(&entry.frame, &other.frame);
                alike.extend(apart.map(|bits| (bits + gap_between(id, other_id), other_id, &other.frame)));
            }
        }
        alike.sort_by_key(|&(apart, ..)| apart);
        let (reading, mut seen) = (Reading::of(&entry.frame), vec![&entry.frame]);
        let (mut members, mut misses) = (vec![(id, 0.0)], 0);
        for (_, other_id, other) in alike {
            if misses == MAX_MISSES || members.len() == MAX_COPIES {
                break;
            }
            if seen.iter().any(|frame| {
                (&frame.data, &frame.erased, &frame.soft) == (&other.data, &other.erased, &other.soft)
            }) {
                continue;
            }
            seen.push(other);
            let odds = self.model.odds_apart(&self.window, &reading, other, gap_between(id, other_id), check);
            misses = if odds < MAX_ODDS_APART { 0 } else { misses + 1 };
            members.extend((misses == 0).then_some((other_id, odds)));
        }
        members
    }

    /// Whether the copies of frame `id` give a frame.
    pub(super) fn combine(&mut self, id: u64, max_risk: f64) -> bool {
        let members = self.gather(id);
        let Some(pair) = members.get(..2) else { return false };
        (members.len() > 2
            && self.is_untried(Kind::Vote, &members, max_risk)
            && self.try_way(Kind::Vote, &members, max_risk))
            || (self.is_untried(Kind::Pair, pair, max_risk)
                && (self.try_way(Kind::Pair, pair, max_risk) || self.try_way(Kind::Units, pair, max_risk)))
    }

    /// Whether the soft values of frame `id` give a frame, or the filling of its erasures.
    pub(super) fn solve_alone(&mut self, id: u64, max_risk: f64) -> bool {
        let Some(Entry { frame, .. }) = self.window.get(id) else { return false };
        (is_soft(frame) || (frame.erasures().is_some() && self.settings.guess > 0))
            && self.is_untried(Kind::Alone, &[(id, 0.0)], max_risk)
            && self.try_way(Kind::Alone, &[(id, 0.0)], max_risk)
    }

    /// Whether this search was not the last of its kind that the first member took part in. From now on it is.
    fn is_untried(&mut self, kind: Kind, members: &[Member], max_risk: f64) -> bool {
        let hash = |&(id, _): &Member| BuildHasherDefault::<DefaultHasher>::default().hash_one(id);
        let search = members.iter().map(hash).fold(max_risk.to_bits(), u64::wrapping_add);
        let untried = self.window.get(members[0].0).is_some_and(|entry| entry.tried[kind as usize] != search);
        for &(id, _) in members {
            self.window.get_mut(id).into_iter().for_each(|entry| entry.tried[kind as usize] = search);
        }
        untried
    }

    fn try_way(&mut self, kind: Kind, members: &[Member], max_risk: f64) -> bool {
        let copies: Vec<&Frame> =
            members.iter().filter_map(|&(id, _)| Some(&self.window.get(id)?.frame)).collect();
        let Some(check) = self.window.get(members[0].0).and_then(|entry| entry.check.clone()) else {
            return false;
        };
        let (bits, soft, max_odds) =
            (copies[0].bits(), copies.iter().any(|copy| is_soft(copy)), (REACH * max_risk).min(0.5));
        let search = match kind {
            Kind::Units if soft => None,
            Kind::Units => self.model.solver.choose_units([copies[0], copies[1]], &check, max_odds),
            _ if soft || kind == Kind::Alone => self.model.solver.solve(&check, &add_up(&copies), max_odds),
            _ if bits > MAX_SOLVED_BITS => None,
            _ => self.model.solver.solve(&check, &vote::log_odds(&copies, &self.profile.factors()), max_odds),
        };
        let Some(Search { promise, found }) = search else { return false };
        let (attempt, found) = (Attempt { kind, promise }, found.filter(|found| !is_blank(&found.frame)));
        self.record.add(attempt, found.is_some());
        self.trust.add(Source::Solved, found.as_ref().map(|found| (&found.frame[..], found.by_chance)));
        let Some(found) = found else { return false };
        // Siblings merge into a frame by chance alone.
        let apart = members[1..].iter().map(|&(_, odds)| odds).reduce(f64::min).unwrap_or_default();
        let solved = Solved {
            method: method(kind, &copies, &found, soft),
            copies: members.len(),
            attempt,
            by_chance: found.by_chance,
            rivals: found.rivals.0 + found.by_chance * apart,
        };
        let known = Known::new(&found.frame, bits, Some(solved));
        self.odds_against(&known) <= max_risk && self.adopt(known, members, max_risk)
    }

    /// Makes a solution the truth of those members that bear it out, if enough do.
    fn adopt(&mut self, known: Rc<Known>, members: &[Member], max_risk: f64) -> bool {
        let held = self.window.known.get(&known.data, known.bits).cloned();
        let witnesses = match *members {
            [(id, _)] => vec![(id, None)],
            _ => self.witnesses(&known, held.as_ref(), members),
        };
        if witnesses.len() < members.len().min(2) || self.odds_against(&known) > max_risk {
            return false;
        }
        let own = (members.len() == 1).then(|| known.solved.get()).flatten();
        let known = held.map_or(Rc::clone(&known), |held| {
            if self.odds_against(&known) < self.odds_against(&held) {
                held.solved.set(known.solved.get());
            }
            held
        });
        for &(id, ref hearing) in &witnesses {
            self.window.set_truth(id, Some(Rc::clone(&known)));
            self.window.get_mut(id).into_iter().for_each(|entry| entry.solved_alone = own);
            if let Some(hearing) = hearing.as_ref().filter(|hearing| self.settle(id, hearing.odds)) {
                self.study_damage(id, Some(&hearing.judgement));
            }
        }
        let copies = witnesses.iter().filter_map(|&(id, _)| Some(&self.window.get(id)?.frame));
        let hard = copies
            .filter(|copy| copy.erasures().is_none() && distance(&copy.data, &known.data) <= copy.data.len());
        self.profile.learn(&hard.map(|copy| &copy.data[..]).collect::<Vec<_>>(), &known.data);
        true
    }

    /// The members that are likely copies of a solution. Adds to its rivals that they have nothing to do with each
    /// other, which is likely if the solution does not look like the capture's traffic.
    fn witnesses(
        &mut self,
        known: &Rc<Known>,
        held: Option<&Rc<Known>>,
        members: &[Member],
    ) -> Vec<(u64, Option<Hearing>)> {
        let unrelated = |witnesses: &[(u64, Hearing)]| {
            let hearings = || witnesses.iter().map(|(_, hearing)| hearing);
            let unrelated = hearings().fold(Chance::of(1.0), |chance, hearing| chance * hearing.without);
            let sent_here = hearings().fold(Chance::ZERO, |chance, hearing| chance.max(hearing.first));
            if held.is_some() { 0.0 } else { unrelated / sent_here }
        };
        let mut witnesses = self.hear(held.unwrap_or(known), members, Depth::Whole);
        let is_bound = witnesses.iter().any(|(_, hearing)| hearing.judgement.unweighed > Chance::ZERO);
        if is_bound && unrelated(&witnesses) > NEGLIGIBLE {
            witnesses = self.hear(known, members, Depth::Exhaustive);
        }
        let rivals = unrelated(&witnesses);
        known
            .solved
            .set(known.solved.get().map(|solved| Solved { rivals: solved.rivals + rivals, ..solved }));
        witnesses.into_iter().map(|(id, hearing)| (id, Some(hearing))).collect()
    }

    /// Sets each member against a solution, and keeps those that bear it out.
    fn hear(&mut self, known: &Rc<Known>, members: &[Member], depth: Depth) -> Vec<(u64, Hearing)> {
        let hear = |&(id, _): &Member| {
            let others = members.iter().filter(|(other, _)| *other != id);
            let gap = others.map(|&(other, _)| gap_between(id, other)).min().unwrap_or_default();
            let original = Original {
                known: Rc::clone(known),
                gap,
                count: known.count() + members.len() as u32 - 1,
                allowed: true,
            };
            let hearing = Case::open(&mut self.model, &self.window, id, depth)?.hear(&original)?;
            (hearing.odds < MAX_WITNESS_ODDS).then_some((id, hearing))
        };
        members.iter().filter_map(hear).collect()
    }
}

/// The bits in which two frames differ where neither is erased; none if that is more than three eighths of all.
fn bits_apart(first: &Frame, second: &Frame) -> Option<usize> {
    let most = 3 * first.data.len();
    if first.erased.is_empty() && second.erased.is_empty() {
        return distance_within(&first.data, &second.data, most);
    }
    let erased = |frame: &Frame, index: usize| frame.erased.get(index).copied().unwrap_or(0);
    let differing = |at: usize| (first.data[at] ^ second.data[at]) & !erased(first, at) & !erased(second, at);
    Some((0..first.data.len()).map(|at| differing(at).count_ones() as usize).sum())
        .filter(|&bits| bits <= most)
}

fn method(kind: Kind, copies: &[&Frame], found: &Solution, soft: bool) -> Method {
    let disputed = disputed(copies);
    match (kind, found.flips.iter().filter(|&&bit| !bits::get(&disputed, bit)).count()) {
        _ if soft => Method::Soft,
        (Kind::Alone, _) => Method::Guess,
        (Kind::Pair | Kind::Units, 0) => Method::Merge,
        (_, 1) => Method::OneBit,
        _ if found.flips.is_empty() => Method::Vote,
        _ => Method::Solve,
    }
}
