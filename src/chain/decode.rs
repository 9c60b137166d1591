//! Frames that are cut already, decoded one by one or in batches.

use rayon::prelude::*;

use super::bits::Bits;
use super::outcome::{ChainDecoded, ChainFault, Limits};
use super::sequence::Chain;
use super::stage::Role;
use super::work::Work;
use crate::frame::{Frame, Status};

/// The frames that go through a stage together.
const BATCH_FRAMES: usize = 64;
/// Fewer bits than this are decoded sooner than a second thread wakes.
const MIN_SHARED_BITS: usize = 1 << 15;

impl Chain {
    /// Makes a frame its payload, if it is good. One that fails stays as it is.
    pub fn decode(&self, frame: &mut Frame, limits: &Limits) -> ChainDecoded {
        let mut work = self.start(frame, limits);
        self.run(self.all(), &mut work);
        self.settle(work, frame)
    }

    /// As [`Chain::decode`] for each, on all cores if a code has work to do.
    pub fn decode_batch(&self, frames: &mut [Frame], limits: &Limits) -> Vec<ChainDecoded> {
        let threads = rayon::current_num_threads();
        if threads == 1 || !self.corrects() || frames.iter().map(Frame::bits).sum::<usize>() < MIN_SHARED_BITS
        {
            return self.decode_in_turn(frames, limits);
        }
        let share = frames.len().div_ceil(threads).min(self.frames_together());
        frames.par_chunks_mut(share).flat_map_iter(|frames| self.decode_in_turn(frames, limits)).collect()
    }

    /// The same on this thread alone.
    pub fn decode_in_turn(&self, frames: &mut [Frame], limits: &Limits) -> Vec<ChainDecoded> {
        let (mut results, mut works) = (Vec::with_capacity(frames.len()), Vec::new());
        for frames in frames.chunks_mut(self.frames_together()) {
            works.extend(frames.iter().map(|frame| self.start(frame, limits)));
            self.run_batch(self.all(), &mut works);
            results.extend(works.drain(..).zip(frames).map(|(work, frame)| self.settle(work, frame)));
        }
        results
    }

    /// How many frames best go through a stage together. A convolutional decoder fills its lanes from one frame,
    /// and is fastest while its symbols are in the cache.
    pub fn frames_together(&self) -> usize {
        if self.traits.iter().any(|traits| traits.takes_pins) { 1 } else { BATCH_FRAMES }
    }

    /// Undoes the stages down to the innermost check, and leaves that on the frame, with its soft values.
    /// Blocks and outer checks that fail are passed over. Without a check, all stages are undone.
    pub fn undo(&self, frame: &mut Frame) -> Result<(), ChainFault> {
        let stages = self.check_index().map_or(0, |check| check + 1)..self.stages.len();
        if frame.lost || stages.is_empty() && !self.has_second_reading() {
            return Ok(());
        }
        let read = |is_second_reading| {
            let mut work = self.start(frame, &Limits::default());
            (work.goes_on, work.is_second_reading) = (true, is_second_reading);
            self.run(stages.clone(), &mut work);
            work
        };
        let passes = |work: &Work| {
            let bits = &work.job.bits;
            work.is_good() && self.check().is_none_or(|check| check.passes(bits.data(), bits.len()))
        };
        let mut work = read(false);
        if self.has_second_reading() && !passes(&work) {
            work = Some(read(true))
                .filter(|second| passes(second) || second.is_good() && !work.is_good())
                .unwrap_or(work);
        }
        if let Some((stage, fault)) = work.decoded.failed_at.zip(work.decoded.outcome.fault) {
            return Err(self.blame(stage, fault));
        }
        store(work.job.bits, frame);
        Ok(())
    }

    fn start(&self, frame: &Frame, limits: &Limits) -> Work {
        let mut work = Work::new(self, Bits::of_frame(frame), frame.exact_bits.is_some(), limits);
        work.wants_known = self.pinnable_stage().is_some();
        work
    }

    /// Whether a frame can end in two places.
    fn has_second_reading(&self) -> bool {
        self.all().any(|index| match self.stage(index).role() {
            Role::Sync(word) => word.frame_bits.is_none(),
            role => matches!(role, Role::Length(_)),
        })
    }

    /// Gives a frame that has failed its other chances, and then the verdict.
    fn settle(&self, mut work: Work, frame: &mut Frame) -> ChainDecoded {
        if frame.lost {
            return ChainDecoded::of(Status::Lost, self.stages.len());
        }
        let limits = work.limits;
        if !work.is_good() && self.has_second_reading() {
            let mut second = self.start(frame, &limits);
            second.is_second_reading = true;
            self.run(self.all(), &mut second);
            work = if second.is_good() { second } else { work };
        }
        if let Some(inner) = self.pinnable_stage().filter(|_| !work.is_good()) {
            let start = |max_risk| self.start(frame, &Limits { max_risk, ..limits });
            work = self.iterate_within(work, inner, self.stages.len(), start);
        }
        let (decoded, payload) = self.conclude(self.all(), work, || Bits::of_frame(frame));
        if let Some(payload) = payload {
            store(payload, frame);
        } else if limits.keeps_guess {
            let mut guess = self.start(frame, &limits);
            guess.goes_on = true;
            self.run(self.all(), &mut guess);
            if guess.is_good() {
                guess.job.bits.harden();
                store(guess.job.bits, frame);
            }
        }
        decoded
    }
}

/// A frame that was whole bytes stays so if it can.
fn store(bits: Bits, frame: &mut Frame) {
    let exact = frame.exact_bits.is_some() || bits.len() % 8 != 0;
    bits.store(frame, exact);
}
