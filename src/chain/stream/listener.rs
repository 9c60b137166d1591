//! Takes the symbols of a stream as they come, and gives each frame as soon as it is whole.

use super::dropouts::Dropouts;
use super::flags::FlagHunt;
use super::lane::{Heard, Lane, LaneSearch, MAX_STREAM_FRAME_BITS, PAST_LIMIT};
use super::referee::Referee;
use super::rule::SyncRule;
use super::sync::SyncHunt;
use crate::chain::bits::Bits;
use crate::chain::outcome::Limits;
use crate::chain::sequence::Chain;
use crate::chain::stage::{Role, SyncWord};
use crate::frame::Frame;
use crate::spec::{SpecError, SpecResult};

/// The most ways in which a stream is read at once.
const MAX_LANES: usize = 128;

/// What takes a listener's frames. A function gets each while its memory is still in the cache.
pub trait Hearer {
    fn take(&mut self, heard: Heard);
}

impl Hearer for Vec<Heard> {
    fn take(&mut self, heard: Heard) {
        self.push(heard);
    }
}

impl<F: FnMut(Heard)> Hearer for F {
    fn take(&mut self, heard: Heard) {
        self(heard);
    }
}

enum Hunt {
    Sync(SyncHunt),
    Flags(FlagHunt),
}

pub struct Listener {
    chain: Chain,
    framer: usize,
    limits: Limits,
    wants_soft: bool,
    lanes: Vec<Lane>,
    hunts: Vec<Hunt>,
    referee: Referee,
    dropouts: Dropouts,
    symbols: u64,
    passed: u64,
    /// The frames that were given as failed.
    given_failed: u64,
    /// For each stage, the sync words whose frames failed there.
    failures: Vec<u64>,
}

impl Chain {
    pub fn listener(&self, limits: &Limits) -> SpecResult<Listener> {
        let (framer, first) = self.stream_parts()?;
        let (streamed, behind) = (first..self.stages.len(), &self.behind[framer]);
        let ways: Vec<usize> =
            streamed.clone().map(|index| self.stage(index).stream_decoders().len()).collect();
        let role = self.stage(framer).role();
        // A sync word is sought in both polarities at once. Flags are not, and only a check can tell which is right.
        let is_blind = self.traits[streamed.clone()].iter().any(|traits| traits.ignores_polarity);
        let polarities =
            if matches!(role, Role::Flags(_)) && !is_blind && behind.log_chance < 0.0 { 2 } else { 1 };
        let count = ways.iter().fold(polarities, |count: usize, ways| count.saturating_mul(*ways));
        if count > MAX_LANES {
            return Err(SpecError(format!(
                "the stages after {} can group the symbols in {count} ways, past the limit of {MAX_LANES}",
                self.stages[framer].name
            )));
        }
        if let Role::Sync(word) = role {
            self.check_frames_end(framer, &word)?;
        }
        let keeps_soft = behind.corrects || !behind.has_check || limits.keeps_bad;
        let lane = |mut way: usize| {
            let mut choose = |count: usize| {
                let choice = way % count;
                way /= count;
                choice
            };
            let stages = streamed.clone().zip(&ways).rev();
            let decoders = stages
                .map(|(index, &ways)| (index, self.stage(index).stream_decoders().swap_remove(choose(ways))));
            let lane = Lane::new(decoders.collect(), choose(polarities) == 1, keeps_soft);
            match role {
                Role::Sync(word) => {
                    (lane, Hunt::Sync(SyncHunt::new(word, SyncRule::new(self, framer, &word))))
                }
                Role::Flags(least_bits) => (lane, Hunt::Flags(FlagHunt::new(least_bits))),
                _ => unreachable!("the framer is sync or hdlc"),
            }
        };
        let (lanes, hunts) = (0..count).map(lane).unzip();
        Ok(Listener {
            chain: self.clone(),
            framer,
            limits: *limits,
            wants_soft: keeps_soft || self.corrects() || ways.iter().any(|&ways| ways > 1),
            lanes,
            hunts,
            referee: Referee::new(self, framer),
            dropouts: Dropouts::default(),
            symbols: 0,
            passed: 0,
            given_failed: 0,
            failures: vec![0; self.stages.len()],
        })
    }

    fn check_frames_end(&self, framer: usize, word: &SyncWord) -> SpecResult<()> {
        let name = &self.stages[framer].name;
        let can_tell = |bits| self.tell(framer, &Bits::new([], bits)).is_some();
        Err(SpecError(match (word.frame_bits, self.telling_bits(framer)) {
            (Some(bits), _) if bits > MAX_STREAM_FRAME_BITS => {
                format!("{name}: {PAST_LIMIT}; cut the frames with --frame-len")
            }
            (None, None) => format!(
                "{name}: in a stream, frames must say where they end; add len=BYTES for what follows the sync word, \
                 or a length stage, or cut the frames with --frame-len"
            ),
            (None, Some(bits)) if !can_tell(bits) => {
                format!("{name}: the length cannot be read before the frame's end is known; add len=BYTES")
            }
            _ => return Ok(()),
        }))
    }
}

impl Listener {
    /// Gives `hearer` the frames that these symbols complete.
    pub fn push(&mut self, symbols: Bits, hearer: &mut dyn Hearer) {
        self.dropouts.note(self.symbols, symbols.soft().unwrap_or_default());
        self.take_in(&symbols, hearer);
    }

    /// The same for a piece of a stream as a reader gives it: soft values, or else packed bytes.
    pub fn push_piece(&mut self, piece: &mut Frame, is_soft: bool, hearer: &mut dyn Hearer) {
        if piece.soft.is_empty() {
            let len = 8 * piece.data.len();
            let symbols = Bits::new(std::mem::take(&mut piece.data), len);
            self.take_in(&symbols, hearer);
            piece.data = symbols.data;
            return;
        }
        if is_soft {
            self.dropouts.note(self.symbols, &piece.soft);
        }
        if !is_soft || !self.wants_soft {
            return self.push(Bits::from_signs(&piece.soft), hearer);
        }
        let mut symbols = Bits { soft: std::mem::take(&mut piece.soft), ..Bits::default() };
        symbols.decide();
        self.take_in(&symbols, hearer);
        piece.soft = symbols.soft;
    }

    fn take_in(&mut self, symbols: &Bits, hearer: &mut dyn Hearer) {
        self.symbols += symbols.len() as u64;
        self.lanes.iter_mut().for_each(|lane| lane.push(symbols, false));
        self.search(false, hearer);
    }

    /// No more symbols are there for now: gives a frame that is whole, though a decoder would like to see more.
    pub fn pause(&mut self, hearer: &mut dyn Hearer) {
        for (lane, hunt) in self.lanes.iter_mut().zip(&self.hunts) {
            let awaited = if let Hunt::Sync(hunt) = hunt { hunt.awaited() } else { None };
            if awaited.is_some_and(|end| lane.source(end) <= self.symbols) {
                lane.push(&Bits::default(), true);
            }
        }
        self.search(false, hearer);
    }

    /// The stream has ended.
    pub fn finish(&mut self, hearer: &mut dyn Hearer) {
        self.lanes.iter_mut().for_each(|lane| lane.push(&Bits::default(), true));
        self.search(true, hearer);
    }

    pub fn symbols(&self) -> u64 {
        self.symbols
    }

    /// Those that were sure or had no wrong bit, and any whose frame passed.
    pub fn sync_words(&self) -> u64 {
        self.passed + self.failures.iter().sum::<u64>()
    }

    /// The frames that failed behind a word too short to be sure, if they are more than noise accounts for.
    pub fn unheard_frames(&self) -> Option<u64> {
        let Hunt::Sync(hunt) = self.hunts.first()? else { return None };
        let by_chance = hunt.odds_of_word() * self.lanes.iter().map(Lane::end).sum::<u64>() as f64;
        let unheard = self.failures.iter().sum::<u64>() - self.given_failed;
        (unheard as f64 > 2.0 * by_chance + 4.0 * by_chance.sqrt() + 1.5).then_some(unheard)
    }

    /// For each stage, how many of those frames failed there.
    pub fn failures(&self) -> &[u64] {
        &self.failures
    }

    fn search(&mut self, is_last: bool, hearer: &mut dyn Hearer) {
        let (mut passed, mut failed_at) = (0, Vec::new());
        let mut give = |heard: Heard| {
            passed += u64::from(heard.decoded.failed_at.is_none());
            failed_at.extend(heard.decoded.failed_at);
            hearer.take(heard);
        };
        if self.lanes.len() == 1 {
            self.search_lane(0, is_last, &mut give);
        } else {
            let mut found = Vec::new();
            for lane in 0..self.lanes.len() {
                self.search_lane(lane, is_last, &mut |heard| found.push((lane, heard)));
            }
            self.referee.choose(found, &mut self.lanes).into_iter().for_each(give);
        }
        self.referee.forget(&mut self.lanes);
        self.dropouts.forget(self.lanes.iter().map(|lane| lane.source(lane.start)).min().unwrap_or(0));
        self.passed += passed;
        self.given_failed += failed_at.len() as u64;
        failed_at.into_iter().for_each(|stage| self.failures[stage] += 1);
    }

    fn search_lane(&mut self, index: usize, is_last: bool, give: &mut dyn FnMut(Heard)) {
        let (chain, limits, unheard) = (&self.chain, &self.limits, &mut self.failures[..]);
        let dropouts = &self.dropouts;
        let mut search = LaneSearch { chain, framer: self.framer, limits, dropouts, is_last, give, unheard };
        match (&mut self.lanes[index], &mut self.hunts[index]) {
            (lane, Hunt::Sync(hunt)) => hunt.search(lane, &mut search),
            (lane, Hunt::Flags(hunt)) => hunt.search(lane, &mut search),
        }
    }
}
