//! Finds the frames of a lane by their sync word.

use super::lane::{Lane, LaneSearch, MAX_STREAM_FRAME_BITS};
use super::rule::SyncRule;
use crate::chain::bits::Bits;
use crate::chain::sizes::Told;
use crate::chain::stage::SyncWord;
use crate::chain::sync_search::{Sighting, noise_odds};
use crate::chain::work::Work;

/// Frames are looked for where they are due until so many in a row were not there.
const MAX_MISSES: usize = 4;
/// The most bytes by which a frame can be out of place and still decode.
const MAX_SHIFT: usize = 128;
/// The most bits that a frame may lack at its end, and the next be found.
const MAX_LOST: u64 = 8;
/// The last bits of a word, of which all or all but one are wrong if the polarity changed within it.
const TAIL_BITS: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    at: u64,
    pub errors: usize,
    pub inverted: bool,
    pub is_due: bool,
    /// The position that the lane must reach before it is tried again.
    needs: u64,
}

impl Candidate {
    pub fn turned(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    fn of(Sighting { errors, inverted, .. }: Sighting, at: u64, is_due: bool) -> Self {
        Self { at, errors, inverted, is_due, needs: 0 }
    }
}

pub struct SyncHunt {
    pub(super) word: SyncWord,
    pub(super) rule: SyncRule,
    /// Every sync word before this position has been seen.
    searched: u64,
    /// Sync words whose frames are not yet whole, in order.
    waiting: Vec<Candidate>,
    /// Where the next frame may start, in order: right after the last, or as far on as that was.
    due: Vec<u64>,
    misses: usize,
    /// The last frame that was heard, and the end of the last that passed.
    last: Option<Candidate>,
    taken: u64,
    /// That frame came right after the one before it.
    is_unbroken: bool,
}

impl SyncHunt {
    pub fn new(word: SyncWord, rule: SyncRule) -> Self {
        Self {
            word,
            rule,
            searched: 0,
            waiting: Vec::new(),
            due: Vec::new(),
            misses: 0,
            last: None,
            taken: 0,
            is_unbroken: false,
        }
    }

    /// How often noise makes the word, at each symbol.
    pub fn odds_of_word(&self) -> f64 {
        noise_odds(self.word.bits)[0]
    }

    /// The least that the lane must reach for a frame that is likely to be there.
    pub fn awaited(&self) -> Option<u64> {
        let likely = self.waiting.iter().filter(|waiting| !self.is_doubtful(waiting));
        likely.map(|waiting| waiting.needs).min()
    }

    pub fn search(&mut self, lane: &mut Lane, search: &mut LaneSearch) {
        let mut earlier = std::mem::take(&mut self.waiting).into_iter();
        while let Some(candidate) = earlier.next().or_else(|| self.next_candidate(lane)) {
            if candidate.at < self.taken {
                continue;
            }
            match self.extent(&candidate, lane, search) {
                Ok(end) => self.judge(candidate, end, lane, search),
                Err(needs) => {
                    self.waiting.push(Candidate { needs, ..candidate });
                    // Under a length field, a false word must not hold up the short frames that follow it.
                    if self.word.frame_bits.is_some() || !self.rule.trusts_checks {
                        break;
                    }
                }
            }
        }
        self.waiting.extend(earlier);
        let history =
            self.word.frame_bits.map_or(MAX_LOST as usize, |bits| self.word.bits + bits.max(8 * MAX_SHIFT));
        lane.needed =
            self.waiting.first().map_or(self.searched, |first| first.at).saturating_sub(history as u64);
    }

    fn next_candidate(&mut self, lane: &Lane) -> Option<Candidate> {
        let end = (lane.end() + 1).checked_sub(self.word.bits as u64)?;
        while self.searched < end {
            self.due.retain(|&at| at >= self.searched);
            let due = self.due.first().copied().filter(|&at| at < end);
            let starts = lane.indices(&(self.searched..due.unwrap_or(end)));
            if let Some(found) = self.word.search(&lane.bits, starts, self.rule.tolerance).next() {
                let at = lane.start + found.at as u64;
                self.searched = at + 1;
                return Some(Candidate::of(found, at, false));
            }
            self.searched = due.map_or(end, |at| at + 1);
            if let Some(at) = due {
                if let Some(early) = self.came_early(lane, at) {
                    (self.taken, self.searched) = (early.at, at + 1);
                    return Some(early);
                }
                self.expect_after(at);
                let inverted = self.last.is_some_and(|last| last.inverted);
                if let Some(candidate) = self.as_due(lane, at, inverted) {
                    return Some(candidate);
                }
            }
        }
        None
    }

    /// A word that starts within the last frame, since some symbols were lost there, and is not where it is due.
    fn came_early(&self, lane: &Lane, due: u64) -> Option<Candidate> {
        let errors_where_due = self.word.sighting(&lane.bits, lane.index(due)).errors;
        (due == self.taken && errors_where_due > self.rule.tolerance).then_some(())?;
        let starts = lane.indices(&(due.saturating_sub(MAX_LOST).max(lane.start)..due));
        let found =
            self.word.search(&lane.bits, starts, self.rule.tolerance).min_by_key(|found| found.errors)?;
        self.rule.is_likely(found.errors).then(|| Candidate::of(found, lane.start + found.at as u64, false))
    }

    /// Takes a frame to be missing at `at`, until one passes.
    fn expect_after(&mut self, at: u64) {
        self.misses += 1;
        if let Some(bits) = self.word.frame_bits.filter(|_| self.misses < MAX_MISSES) {
            self.due.push(at + (self.word.bits + bits) as u64);
            self.due.sort_unstable();
        }
    }

    /// A change of polarity is believed only of a word that would be found anywhere.
    fn as_due(&self, lane: &Lane, at: u64, inverted: bool) -> Option<Candidate> {
        let seen = self.word.sighting(&lane.bits, lane.index(at));
        let fits = seen.errors <= self.rule.tolerance
            || seen.inverted == inverted && seen.errors <= self.rule.due_tolerance;
        if !fits {
            return self.despite_its_word(lane, at, inverted);
        }
        Some(Candidate::of(seen, at, true))
    }

    /// In an unbroken run of frames, the next is tried even if nothing is left of its word.
    fn despite_its_word(&self, lane: &Lane, at: u64, inverted: bool) -> Option<Candidate> {
        let follows = self.is_unbroken && at == self.taken && self.word.frame_bits.is_some();
        (follows && self.rule.outlives_word && self.word.bits >= TAIL_BITS).then_some(())?;
        let wrong = self.word.wrong_bits(&lane.bits, lane.index(at), inverted);
        let has_turned = (wrong % (1 << TAIL_BITS)).count_ones() as usize >= TAIL_BITS - 1;
        (!has_turned).then_some(Candidate {
            at,
            errors: wrong.count_ones() as usize,
            inverted,
            is_due: true,
            needs: 0,
        })
    }

    /// Where the frame ends, or else how far the lane must reach first. At the end of the stream, what there is.
    fn extent(&self, candidate: &Candidate, lane: &Lane, search: &LaneSearch) -> Result<u64, u64> {
        let (chain, start) = (search.chain, candidate.at + self.word.bits as u64);
        let reach =
            |end: u64| if end <= lane.end() || search.is_last { Ok(end.min(lane.end())) } else { Err(end) };
        reach(candidate.needs)?;
        if let Some(bits) = self.word.frame_bits {
            return reach(start + bits as u64);
        }
        let told_by = reach(start + chain.telling_bits(search.framer).unwrap_or(0) as u64)?;
        let slice = if self.is_doubtful(candidate) { Bits::hard_slice } else { Bits::slice };
        let mut head = slice(&lane.bits, lane.indices(&(start..told_by)));
        if candidate.inverted {
            head.invert();
        }
        let bits = chain.tell(search.framer, &head).and_then(|Told { stage, payload_bits }| {
            Some(chain.size(stage..search.framer, payload_bits?))
                .filter(|&bits| bits <= MAX_STREAM_FRAME_BITS)
        });
        bits.map_or(Ok(told_by), |bits| reach(start + bits as u64))
    }

    /// Whether it gets no more than a decoding of its hard decisions.
    pub(super) fn is_doubtful(&self, candidate: &Candidate) -> bool {
        !candidate.is_due && !self.rule.is_likely(candidate.errors)
    }

    fn is_sure(&self, candidate: &Candidate) -> bool {
        self.rule.is_sure(candidate.errors, candidate.is_due)
    }

    fn judge(&mut self, candidate: Candidate, end: u64, lane: &mut Lane, search: &mut LaneSearch) {
        let (stretch, at) = (candidate.at..end, candidate.at);
        let work = self.attempt(&candidate, &stretch, lane, search);
        if work.is_good() {
            if self.has_better_rival(&candidate, &work, lane) {
                return;
            }
            // Frames that would reach past this one have a wrong length.
            for earlier in std::mem::take(&mut self.waiting) {
                self.judge(earlier, at.max(earlier.at + self.word.bits as u64), lane, search);
            }
            self.look_back(&candidate, lane, search);
            let again = self.last.map(|last| at + at.saturating_sub(last.at)).filter(|&again| again > end);
            self.is_unbroken = at > 0 && at == self.taken;
            self.due.clear();
            self.due.extend([end].into_iter().chain(again));
            (self.searched, self.taken, self.misses) = (self.searched.max(end), end, 0);
        } else if !self.is_sure(&candidate) {
            let stages = work.decoded.failed_at.filter(|_| candidate.errors == 0);
            return stages.into_iter().for_each(|stage| search.unheard[stage] += 1);
        } else if let Some(earlier) = self.waiting.last() {
            // It may be data of a frame that is still to pass.
            return self.waiting.push(Candidate { needs: earlier.needs, ..candidate });
        } else {
            self.misses = 0;
            self.expect_after(at);
        }
        self.last = Some(candidate);
        let heard = lane.hear(search, &stretch, candidate.inverted, work);
        (search.give)(heard);
    }

    /// The frame before one that passed was due too, though nothing told of it then.
    fn look_back(&mut self, passed: &Candidate, lane: &mut Lane, search: &mut LaneSearch) {
        let before =
            self.word.frame_bits.and_then(|bits| passed.at.checked_sub((self.word.bits + bits) as u64));
        let is_free = |at: u64| at >= lane.start.max(self.taken) && self.last.is_none_or(|last| at > last.at);
        let before = before.filter(|&at| !passed.is_due && is_free(at));
        let Some(candidate) = before.and_then(|at| self.as_due(lane, at, passed.inverted)) else { return };
        let stretch = candidate.at..passed.at;
        let work = self.attempt(&candidate, &stretch, lane, search);
        if work.is_good() && !self.has_better_rival(&candidate, &work, lane) {
            let heard = lane.hear(search, &stretch, candidate.inverted, work);
            (search.give)(heard);
        }
    }

    /// A cyclic code corrects a frame that is some bytes out of place into another codeword. The true sync word
    /// then stands those bytes away.
    fn has_better_rival(&self, candidate: &Candidate, work: &Work, lane: &Lane) -> bool {
        if candidate.errors == 0 || work.decoded.outcome.report.corrected_symbols == 0 {
            return false;
        }
        let (at, reach) = (lane.index(candidate.at), MAX_SHIFT.min(self.word.frame_bits.unwrap_or(0) / 32));
        let places =
            (1..=reach).flat_map(|bytes| [Some(at + 8 * bytes), at.checked_sub(8 * bytes)]).flatten();
        let mut errors = places.map(|at| self.word.sighting(&lane.bits, at).errors);
        errors.any(|errors| errors < candidate.errors && self.rule.is_likely(errors))
    }
}
