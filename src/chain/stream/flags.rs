//! Finds the frames of a lane between HDLC's flags.

use std::ops::Range;

use super::burst::{Burst, Head, Opening};
use super::lane::{Lane, LaneSearch, MAX_STREAM_FRAME_BITS, PAST_LIMIT, is_idle};
use crate::chain::bits::Bits;
use crate::chain::outcome::Fault;
use crate::chain::sizes::End;
use crate::chain::stages::hdlc::{FLAG, runs, unstuffed};
use crate::chain::work::Work;

/// Noise goes on for longer than this, and then ends in a flag, after one burst in ten thousand.
const MAX_NOISE_BITS: usize = 1100;

/// Fewer bits cannot show that they are the start of a frame.
const LEAST_HEAD_BITS: u64 = 32;

pub struct FlagHunt {
    least_bits: usize,
    /// Every flag that starts before this position has been seen.
    searched: u64,
    /// The position after the last flag, unless the frame there was aborted.
    open: Option<u64>,
    burst: Burst,
}

/// Whether these are only flags, with some wrong bits.
fn is_fill(bits: &Bits) -> bool {
    let wrong: u32 = bits.data().iter().map(|byte| (byte ^ FLAG).count_ones()).sum();
    4 * wrong as usize <= bits.len()
}

impl FlagHunt {
    pub fn new(least_bits: usize) -> Self {
        Self { least_bits, searched: 0, open: None, burst: Burst::default() }
    }

    pub fn search(&mut self, lane: &mut Lane, search: &mut LaneSearch) {
        let end = lane.end().saturating_sub(7).max(self.searched);
        let found: Vec<usize> = runs(&lane.bits, lane.indices(&(self.searched..end)), 6).collect();
        for index in found {
            let (at, is_flag) = (lane.start + index as u64, !lane.bits.get(index + 7));
            if is_flag {
                if let Some(start) = self.open.filter(|&start| start < at) {
                    self.judge(start..at, lane, search);
                }
                self.burst.flag(at, self.open.is_some_and(|start| at <= start), search);
            } else if let Some(start) = self.open {
                self.break_off(start..at, lane, search);
            }
            self.open = is_flag.then_some(at + 8);
        }
        self.searched = end;
        // Stuffing cannot make a frame twice as long.
        if let Some(start) = self.open.take_if(|start| end >= *start + 2 * MAX_STREAM_FRAME_BITS as u64) {
            self.refuse(start..end, lane, search);
        }
        if search.is_last {
            if let Some(start) = self.open {
                self.break_off(start..lane.end(), lane, search);
            }
            self.burst.finish(lane.end(), search);
        } else if self.open.is_none() {
            self.burst.reach(end, search);
        }
        lane.needed = self.open.map_or(end, |start| start - 8);
    }

    /// Gives the bits between two flags, if they pass as a frame or surely were one.
    fn judge(&mut self, body: Range<u64>, lane: &mut Lane, search: &mut LaneSearch) {
        let (chain, framer, range) = (search.chain, search.framer, lane.indices(&body));
        let frame = unstuffed(&lane.bits, range.clone());
        let (bits, head, opening) = (frame.len(), Head::of(&frame), self.burst.opening());
        if bits > MAX_STREAM_FRAME_BITS {
            return self.refuse(body, lane, search);
        }
        let is_whole = match chain.keeps_bytes && !chain.counts_bits {
            true => bits % 8 == 0,
            false => chain.fitted(framer, bits, End::Open) == bits,
        };
        if bits < self.least_bits.max(chain.size(0..framer, 1)) || !is_whole && opening == Opening::Chance {
            return;
        }
        let mut work = Work::new(chain, frame, true, search.limits);
        chain.run(0..framer, &mut work);
        if !is_whole && work.is_good() {
            work.decoded.fail(framer, Fault::PartialByte { bits });
        }
        let stretch = body.start - 8..body.end + 8;
        lane.vet(search, &stretch, &mut work);
        let is_sure = match opening {
            _ if work.is_good() => true,
            Opening::Chance => return,
            _ => {
                let received = lane.bits.hard_slice(range);
                if is_fill(&received) {
                    return;
                }
                is_whole && opening == Opening::Preamble
                    || bits > MAX_NOISE_BITS && !is_idle(&received)
                    || self.burst.starts_as_usual(head)
            }
        };
        if is_sure || is_whole {
            let heard = lane.hear(search, &stretch, false, work);
            let take = if is_sure { Burst::give } else { Burst::doubt };
            take(&mut self.burst, heard, head, body.end, search);
        }
    }

    /// Gives as failed the bits before an abort or the stream's end, if they start as frames of this link do.
    fn break_off(&mut self, body: Range<u64>, lane: &mut Lane, search: &mut LaneSearch) {
        if self.burst.opening() == Opening::Chance || body.end < body.start + LEAST_HEAD_BITS {
            return;
        }
        let range = lane.indices(&body);
        let (head, received) = (Head::of(&unstuffed(&lane.bits, range.clone())), lane.bits.hard_slice(range));
        if self.burst.starts_as_usual(head) && !is_idle(&received) {
            self.give_failed(Fault::Unclosed, body, lane, search);
        }
    }

    /// Gives as failed what is too long to be waited for, unless the line is only idle.
    fn refuse(&mut self, body: Range<u64>, lane: &mut Lane, search: &mut LaneSearch) {
        if !is_idle(&lane.bits.hard_slice(lane.indices(&body))) {
            self.give_failed(PAST_LIMIT, body, lane, search);
        }
    }

    fn give_failed(&mut self, fault: Fault, body: Range<u64>, lane: &mut Lane, search: &mut LaneSearch) {
        let mut work = Work::new(search.chain, Bits::default(), true, search.limits);
        work.decoded.fail(search.framer, fault);
        let heard = lane.hear(search, &(body.start - 8..body.end), false, work);
        self.burst.give(heard, Head::default(), body.end, search);
    }
}
