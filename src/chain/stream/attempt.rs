//! Decodes the frame behind a sync word.

use std::ops::Range;

use super::lane::{Lane, LaneSearch, MAX_STREAM_FRAME_BITS, PAST_LIMIT, is_idle};
use super::shams;
use super::sync::{Candidate, SyncHunt};
use crate::chain::bits::Bits;
use crate::chain::outcome::{Fault, Limits};
use crate::chain::stage::Unread;
use crate::chain::work::Work;

impl SyncHunt {
    /// A frame behind this sync word, about to be decoded.
    #[inline(always)]
    fn work(&self, candidate: &Candidate, bits: Bits, max_risk: f64, search: &LaneSearch) -> Work {
        let mut work = Work::new(search.chain, bits, true, &Limits { max_risk, ..*search.limits });
        work.unread.push((search.framer, Unread { bits: Bits::default(), inverted: candidate.inverted }));
        work.job.is_doubtful = self.is_doubtful(candidate);
        work.wants_known = !work.job.is_doubtful && search.chain.pinnable_stage().is_some();
        work
    }

    /// Decodes a frame with as much effort as its sync word deserves. A [`Work`] is large, so a frame that passes at
    /// once goes through no call that would move it.
    #[inline(always)]
    pub(super) fn attempt(
        &self,
        candidate: &Candidate,
        stretch: &Range<u64>,
        lane: &mut Lane,
        search: &LaneSearch,
    ) -> Work {
        let range = lane.indices(stretch);
        let max_risk =
            search.limits.max_risk.min(self.rule.afforded_risk(candidate.errors, candidate.is_due));
        let is_hard = self.rule.tries_hard_first
            && (self.is_doubtful(candidate) || lane.missing_bits(search, stretch) == 0);
        let slice = if is_hard { Bits::hard_slice } else { Bits::slice };
        let mut work = self.work(candidate, slice(&lane.bits, range.clone()), max_risk, search);
        search.chain.run(0..search.framer + 1, &mut work);
        if !work.is_good() && !self.is_doubtful(candidate) {
            work = self.try_harder(work, candidate, stretch, lane, search);
        }
        lane.vet(search, stretch, &mut work);
        if work.is_good()
            && shams::may_have_turned(&self.word, stretch, candidate.inverted, &work, lane, search)
        {
            self.fail_if_ambiguous(&mut work, candidate, slice(&lane.bits, range.clone()), search);
        }
        let is_false = |payload: &Bits| {
            payload.is_empty()
                || shams::is_stuck(&lane.bits, range.start + self.word.bits, payload, search)
                || !self.rule.is_likely(candidate.errors) && is_idle(&lane.bits.hard_slice(range))
        };
        match work.decoded.outcome.fault {
            None if is_false(&work.job.bits) => work.decoded.fail(search.framer, Fault::NoSync),
            Some(Fault::TooShort { needed, .. }) if needed > MAX_STREAM_FRAME_BITS => {
                work.decoded.fail(search.framer, PAST_LIMIT);
            }
            _ => {}
        }
        work
    }

    /// Fails a frame whose bits pass in the other polarity too.
    #[inline(never)]
    fn fail_if_ambiguous(&self, work: &mut Work, candidate: &Candidate, bits: Bits, search: &LaneSearch) {
        let mut other = self.work(&candidate.turned(), bits, work.limits.max_risk, search);
        search.chain.run(0..search.framer + 1, &mut other);
        if other.is_good() {
            work.decoded.fail(search.framer, Fault::Turned);
        }
    }

    /// Goes on from a failure with soft values, and with what an outer code can tell an inner one.
    #[inline(never)]
    fn try_harder(
        &self,
        mut work: Work,
        candidate: &Candidate,
        stretch: &Range<u64>,
        lane: &mut Lane,
        search: &LaneSearch,
    ) -> Work {
        let (chain, framer, range) = (search.chain, search.framer, lane.indices(stretch));
        let decode = |top: usize, bits: Bits, max_risk: f64| {
            let mut work = self.work(candidate, bits, max_risk, search);
            chain.run(0..top, &mut work);
            work
        };
        if self.rule.tries_hard_first && !lane.bits.is_plain() {
            work = decode(framer + 1, lane.bits.slice(range.clone()), work.limits.max_risk);
        }
        match chain.pinnable_stage().filter(|_| !work.is_good()) {
            Some(inner) if inner < framer => chain.iterate_within(work, inner, framer + 1, |max_risk| {
                self.work(candidate, lane.bits.slice(range.clone()), max_risk, search)
            }),
            Some(inner) => match lane.stretch_of(inner, stretch) {
                Some(own) => chain.iterate(work, inner, (own.end - own.start) as usize, |pins, max_risk| {
                    Some(decode(inner, lane.again(inner, own.clone(), &pins)?, max_risk))
                }),
                None => work,
            },
            None => work,
        }
    }
}
