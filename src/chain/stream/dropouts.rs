//! Where the receiver gave nothing. Decided as zeros, such symbols make a codeword, and pass a CRC that starts from zero.

use std::collections::VecDeque;
use std::ops::Range;

/// Noise leaves a value of zero here and there, but not so many in a row.
const LEAST_RUN: u64 = 8;
/// So many values are passed over at once, where none of their words is zero.
const STRIDE: usize = 256;

/// The runs of erased symbols, in order. The last may be too short yet.
#[derive(Default)]
pub struct Dropouts(VecDeque<Range<u64>>);

impl Dropouts {
    /// Takes the values from symbol `first` on.
    pub fn note(&mut self, first: u64, soft: &[i8]) {
        for (values, start) in soft.chunks(STRIDE).zip((first..).step_by(STRIDE)) {
            let is_zero = |word: &[i8]| {
                u32::from_ne_bytes([word[0] as u8, word[1] as u8, word[2] as u8, word[3] as u8]) == 0
            };
            let has_run = values.chunks_exact(4).fold(false, |any, word| any | is_zero(word));
            if has_run || values[0] == 0 || values[values.len() - 1] == 0 {
                values.iter().zip(start..).filter(|&(&value, _)| value == 0).for_each(|(_, at)| self.add(at));
            }
        }
    }

    fn add(&mut self, at: u64) {
        match self.0.back_mut() {
            Some(last) if last.end == at => last.end += 1,
            Some(last) if last.end - last.start < LEAST_RUN => *last = at..at + 1,
            _ => self.0.push_back(at..at + 1),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.front().is_none_or(|first| first.end - first.start < LEAST_RUN)
    }

    /// Their parts within these symbols.
    pub fn within(&self, symbols: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        let later = self.0.range(self.0.partition_point(|run| run.end <= symbols.start)..);
        let runs = later
            .take_while(move |run| run.start < symbols.end)
            .filter(|run| run.end - run.start >= LEAST_RUN);
        runs.map(move |run| run.start.max(symbols.start)..run.end.min(symbols.end))
    }

    pub fn forget(&mut self, before: u64) {
        self.0.drain(..self.0.partition_point(|run| run.end < before));
    }
}
