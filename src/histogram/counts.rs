//! Counts of the errors that were corrected and, against a reference, of those that occurred.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::chain::{ChainDecoded, Decoded, Limits};
use crate::fec::Observer;
use crate::frame::Status;

/// Positions are counted one by one up to here, and beyond it in ever wider steps.
const MAX_POSITIONS: u64 = 1 << 14;

/// How many times each value was seen.
pub type Frequencies = BTreeMap<u64, u64>;

fn count(counts: &mut Frequencies, value: u64, times: u64) {
    if times > 0 {
        *counts.entry(value).or_default() += times;
    }
}

/// What is counted, and how the frames come.
#[derive(Clone, Copy)]
pub struct CountSettings {
    pub limits: Limits,
    /// That of the interleaver.
    pub depth: usize,
    /// Errors with no more right bits between them than this belong to one burst.
    pub burst_gap: u64,
    /// Each frame comes with what was sent.
    pub has_reference: bool,
    /// Good frames are encoded again even under a single code.
    pub reencodes: bool,
    pub is_soft: bool,
    /// Each frame is the next piece of a stream.
    pub is_stream: bool,
}

#[derive(Debug, Default, Serialize)]
pub struct Histogram {
    pub frames: u64,
    pub failed: u64,
    pub lost: u64,
    /// Frames that passed and are not what was sent. Only a reference can tell.
    pub wrong: Option<u64>,
    pub blocks: u64,
    pub failed_blocks: u64,
    /// What `per_frame` and `per_block` count: `bit`, `symbol` or `packet`.
    pub unit: &'static str,
    /// Failed and lost frames are left out, and so are failed blocks below.
    pub per_frame: Frequencies,
    pub per_block: Frequencies,
    pub occurred: Option<Occurred>,
    /// The same for the good frames alone, with what their payloads encode to as the reference.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub reencoded: Option<Occurred>,
}

impl Histogram {
    pub fn new(settings: &CountSettings) -> Self {
        let occurred = settings.has_reference.then(|| Occurred::new(settings.burst_gap));
        Self { unit: "bit", wrong: settings.has_reference.then_some(0), occurred, ..Self::default() }
    }

    /// Whether any frame failed, was lost or came out wrong.
    pub fn shows_damage(&self) -> bool {
        self.failed + self.lost + self.wrong.unwrap_or(0) > 0
    }

    pub fn add_frame(&mut self, outcome: &Decoded) {
        self.frames += 1;
        match outcome.status {
            Status::Failed => self.failed += 1,
            Status::Lost => self.lost += 1,
            Status::Clean | Status::Corrected => {
                count(&mut self.per_frame, outcome.report.corrected_symbols as u64, 1)
            }
        }
    }

    /// Counts a traced frame by the code at `stage` of its chain, and its errors as re-encoding shows them.
    pub fn add_traced(&mut self, decoded: &ChainDecoded, stage: Option<usize>) {
        let report = stage.map(|stage| decoded.stages[stage]).unwrap_or_default();
        self.add_frame(&Decoded { report, ..decoded.outcome });
        let Some(trace) = &decoded.trace else { return };
        self.blocks += trace.blocks.len() as u64;
        trace.blocks.iter().for_each(|&corrected| self.block(0, corrected));
        if let Some(reencoded) = self.reencoded.as_mut().filter(|_| decoded.outcome.status.is_good()) {
            trace.positions.iter().for_each(|&bit| reencoded.add_error(bit as u64));
            reencoded.errors += trace.unplaced as u64;
            reencoded.end_frame(trace.compared_bits as u64);
        }
    }

    /// Counts a group of packets as a block, and its data frames.
    pub fn add_group<'a>(&mut self, outcomes: impl Iterator<Item = &'a Decoded>) {
        let mut restored = Some(0);
        for outcome in outcomes {
            self.add_frame(outcome);
            restored = restored
                .filter(|_| outcome.status.is_good())
                .map(|sum| sum + outcome.report.corrected_symbols);
        }
        self.blocks += 1;
        self.block(0, restored);
    }

    /// With no code nothing is corrected or decoded, and `per_frame` counts the errors that occurred.
    pub fn without_code(&mut self) {
        self.per_frame =
            self.occurred.as_ref().map(|occurred| occurred.per_frame.clone()).unwrap_or_default();
        self.wrong = None;
    }

    pub fn add_wrong(&mut self, wrong: bool) {
        *self.wrong.get_or_insert(0) += u64::from(wrong);
    }

    /// Counts as clean the blocks of which nothing was heard.
    pub fn conclude(&mut self) {
        let heard = self.failed_blocks + self.per_block.values().sum::<u64>();
        count(&mut self.per_block, 0, self.blocks.saturating_sub(heard));
    }
}

impl Observer for Histogram {
    fn block(&mut self, _index: usize, corrected: Option<usize>) {
        match corrected {
            Some(symbols) => count(&mut self.per_block, symbols as u64, 1),
            None => self.failed_blocks += 1,
        }
    }
}

/// The bits in which what was received differs from what was sent.
#[derive(Debug, Default, Serialize)]
pub struct Occurred {
    /// The bits compared, and those that differ.
    pub bits: u64,
    pub errors: u64,
    pub per_frame: Frequencies,
    /// Each key stands for `position_step` bits of a frame, from that one on.
    pub positions: Frequencies,
    pub position_step: u64,
    /// By length, from a burst's first wrong bit to its last.
    pub bursts: Frequencies,
    /// Errors with no more right bits between them than this belong to one burst.
    #[serde(skip)]
    gap: u64,
    /// The first and the last bit of the burst in progress.
    #[serde(skip)]
    burst: Option<(u64, u64)>,
    #[serde(skip)]
    errors_before_frame: u64,
}

impl Occurred {
    pub fn new(gap: u64) -> Self {
        Self { gap, position_step: 1, ..Self::default() }
    }

    /// Within a frame, errors must come in order.
    pub fn add_error(&mut self, position: u64) {
        self.errors += 1;
        while position / self.position_step >= MAX_POSITIONS {
            self.position_step *= 2;
            for (start, times) in std::mem::take(&mut self.positions) {
                count(&mut self.positions, start - start % self.position_step, times);
            }
        }
        count(&mut self.positions, position - position % self.position_step, 1);
        if self.burst.is_some_and(|(_, last)| position - last - 1 > self.gap) {
            self.end_burst();
        }
        self.burst.get_or_insert((position, position)).1 = position;
    }

    fn end_burst(&mut self) {
        if let Some((first, last)) = self.burst.take() {
            count(&mut self.bursts, last - first + 1, 1);
        }
    }

    pub fn end_frame(&mut self, bits: u64) {
        self.end_burst();
        self.bits += bits;
        count(&mut self.per_frame, self.errors - self.errors_before_frame, 1);
        self.errors_before_frame = self.errors;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn occurred(gap: u64, positions: &[u64]) -> Occurred {
        let mut occurred = Occurred::new(gap);
        positions.iter().for_each(|&position| occurred.add_error(position));
        occurred.end_frame(1 << 40);
        occurred
    }

    #[test]
    fn the_gap_decides_where_a_burst_ends() {
        assert_eq!(occurred(0, &[3, 4, 5, 7, 20]).bursts, Frequencies::from([(1, 2), (3, 1)]));
        assert_eq!(occurred(1, &[3, 4, 5, 7, 20]).bursts, Frequencies::from([(1, 1), (5, 1)]));
    }

    #[test]
    fn far_positions_widen_the_step_and_lose_no_error() {
        let far = occurred(0, &[0, 3, 4, 4 * MAX_POSITIONS - 1]);
        assert_eq!(
            (far.position_step, far.positions),
            (4, Frequencies::from([(0, 2), (4, 1), (4 * MAX_POSITIONS - 4, 1)]))
        );
    }
}
