//! The decoder of an endless stream, which finds the polarity and the phase of the symbols and follows a slip.
//!
//! The stream is decoded in pieces, each with a margin on both sides, so they can run side by side. The place of a
//! slip is known only roughly. The bits around it are therefore given twice, under the old alignment and then under
//! the new, so that the frame before it and the frame after it are both whole.

use std::collections::VecDeque;
use std::ops::Range;

use rayon::prelude::*;

use super::code::HostConvCode;
use super::survey::{Alignment, Reading, Surveyor};
use super::viterbi::Viterbi;
use crate::fec::bits;

// Lengths in cells. Four cells are the depth at which survivors merge.
const PIECE: usize = 512;
const MARGIN: usize = 12;
const OVERLAP: usize = 4;

/// The most readings of pieces that are held at once. Threads do not change it, and so not the output either.
const MAX_READINGS: usize = 512;

/// Bits that follow each other under one alignment.
#[derive(Clone, Copy, Debug, Default)]
struct Run {
    first_bit: u64,
    first_step: u64,
    alignment: Alignment,
    /// The index of the symbol at which the alignment was taken up.
    since: u64,
}

/// Received symbols around some decoded bits, put in line with the code.
pub struct Stretch {
    /// They start with the puncturing pattern.
    pub soft: Vec<i8>,
    /// The steps before the first of the bits.
    pub lead: usize,
}

pub struct ConvStream {
    surveyor: Surveyor,
    /// The symbols from index `first_held` on.
    held: Vec<i8>,
    first_held: u64,
    /// The symbols before this index have given their bits.
    decided: u64,
    /// Never empty.
    runs: VecDeque<Run>,
    given: u64,
}

impl ConvStream {
    pub fn new(code: &HostConvCode) -> Self {
        let surveyor = Surveyor::new(Viterbi::new(code));
        let runs = VecDeque::from([Run::default()]);
        Self { surveyor, held: Vec::new(), first_held: 0, decided: 0, runs, given: 0 }
    }

    /// Takes the next symbols, puts the bits that are now decided in `out`, and counts them.
    pub fn push(&mut self, soft: &[i8], last: bool, out: &mut Vec<u8>) -> usize {
        self.held.extend_from_slice(soft);
        out.clear();
        let (piece, margin) = (self.cells(PIECE), self.cells(MARGIN));
        let (end, mut out) = (self.end(), Output { bytes: out, len: 0 });
        let pieces = (MAX_READINGS / self.surveyor.alignments.len()).min(32);
        let mut starts = (self.decided..end).step_by(piece as usize).peekable();
        while starts.peek().is_some() {
            let window = |start: u64| start.saturating_sub(margin)..end.min(start + piece + margin);
            let batch: Vec<_> = starts.by_ref().take(pieces).map(|start| (start, window(start))).collect();
            let expected = self.run().alignment;
            let survey = |(_, window): &(u64, Range<u64>)| self.survey(window, expected);
            let surveys: Vec<_> = if batch.len() > 1 && rayon::current_num_threads() > 1 {
                batch.par_iter().map(survey).collect()
            } else {
                batch.iter().map(survey).collect()
            };
            for ((start, window), mut readings) in batch.into_iter().zip(surveys) {
                if readings.len() == 1 && self.run().alignment != expected {
                    readings = self.survey(&window, self.run().alignment);
                }
                // The newest symbols wait for more, and longer while the alignment is in doubt.
                let wait =
                    if last { 0 } else { self.cells(if readings.len() == 1 { OVERLAP } else { MARGIN }) };
                if self.decided == start {
                    self.decide(&readings, &window, (start + piece).min(end.saturating_sub(wait)), &mut out);
                }
            }
        }
        out.len
    }

    /// The index of the first symbol of a bit, counted over all pushes.
    pub fn symbol_of(&self, bit: u64) -> u64 {
        let run = &self.runs[self.run_of(bit)];
        let step = run.first_step + bit.saturating_sub(run.first_bit);
        self.code().puncturing().sent_before(step).saturating_sub(run.alignment.phase)
    }

    /// Whether the alignment changed within these bits, so that some of them were given twice.
    pub fn slips_within(&self, bits: Range<u64>) -> bool {
        self.run_of(bits.start) < self.run_of(bits.end.saturating_sub(1))
    }

    /// The symbols of some bits, with a margin on both sides, under the alignment of the first bit. If the stream
    /// slipped within them, two more follow: one as if symbols were lost there, and one as if some were added.
    pub fn stretches(&self, bits: Range<u64>) -> Vec<Stretch> {
        let (puncturing, index) = (self.code().puncturing(), self.run_of(bits.start));
        let (run, depth) = (self.runs[index], self.code().depth() as u64);
        let step = run.first_step + bits.start.saturating_sub(run.first_bit);
        let first_step = step.saturating_sub(depth) / puncturing.steps() * puncturing.steps();
        let numbers = puncturing.sent_before(first_step)
            ..puncturing.sent_before(step + (bits.end - bits.start) + depth);
        let stretch = |soft| Stretch { soft, lead: (step - first_step) as usize };
        let mut stretches = vec![stretch(self.numbered(numbers.clone(), run.alignment, 0))];
        let within = |next: &&Run| {
            (numbers.start..numbers.end - self.cells(OVERLAP)).contains(&(next.since + run.alignment.phase))
        };
        if let Some(next) = self.runs.get(index + 1).filter(within) {
            let (period, slip) = (puncturing.period(), next.since + run.alignment.phase);
            let lost = (next.alignment.phase + period - run.alignment.phase) % period;
            let after = Alignment { phase: run.alignment.phase + lost, ..next.alignment };
            for added in [0, period].into_iter().take(if lost == 0 { 1 } else { 2 }) {
                let before = self.numbered(numbers.start..slip, run.alignment, 0);
                stretches.push(stretch([before, self.numbered(slip..numbers.end, after, added)].concat()));
            }
        }
        stretches
    }

    /// Lets go of the symbols of the bits before this one. Until then every symbol is kept.
    pub fn forget(&mut self, before: u64) {
        let needed = self.symbol_of(before).min(self.decided).saturating_sub(self.cells(2 * MARGIN));
        let stale = needed.saturating_sub(self.first_held) as usize;
        // Waiting until half is stale moves each symbol once, however small the pushes.
        if 2 * stale > self.held.len() {
            self.held.drain(..stale);
            self.first_held = needed;
        }
        self.runs.drain(..self.run_of(before));
    }

    /// The symbols with these numbers in the code, if `added` others came before them. Those not held are erased.
    fn numbered(&self, numbers: Range<u64>, alignment: Alignment, added: u64) -> Vec<i8> {
        let offset = self.first_held + alignment.phase;
        let place = |number: u64| ((number + added).saturating_sub(offset) as usize).min(self.held.len());
        let mut soft =
            vec![0; offset.saturating_sub(numbers.start + added).min(numbers.end - numbers.start) as usize];
        soft.extend_from_slice(&self.held[place(numbers.start)..place(numbers.end)]);
        soft.resize((numbers.end - numbers.start) as usize, 0);
        if alignment.inverted {
            soft.iter_mut().for_each(|value| *value = value.saturating_neg());
        }
        soft
    }

    fn code(&self) -> &HostConvCode {
        &self.surveyor.viterbi.code
    }

    fn cells(&self, count: usize) -> u64 {
        (count * self.surveyor.cell) as u64
    }

    fn end(&self) -> u64 {
        self.first_held + self.held.len() as u64
    }

    fn run(&self) -> Run {
        self.runs[self.runs.len() - 1]
    }

    fn run_of(&self, bit: u64) -> usize {
        self.runs.partition_point(|run| run.first_bit <= bit).saturating_sub(1)
    }

    fn survey(&self, window: &Range<u64>, expected: Alignment) -> Vec<Reading> {
        let soft =
            &self.held[(window.start - self.first_held) as usize..(window.end - self.first_held) as usize];
        self.surveyor.survey(soft, window.start, expected)
    }

    /// Gives the bits of the undecided symbols before `until`, from the readings of a window around them.
    fn decide(&mut self, readings: &[Reading], window: &Range<u64>, until: u64, out: &mut Output) {
        let (cell, overlap) = (self.cells(1), self.cells(OVERLAP));
        let choices = self.surveyor.choose(readings, self.run().alignment);
        let alignment = self.run().alignment;
        let mut current =
            readings.iter().find(|reading| reading.alignment == alignment).unwrap_or(&readings[0]);
        let (mut from, mut at) = (self.decided, self.decided);
        while at < until {
            let index = (at - window.start) / cell;
            let chosen = &readings[choices[index as usize]];
            if chosen.alignment != current.alignment {
                self.give(current, from..window.end.min(at + overlap), out);
                (current, from) = (chosen, at.saturating_sub(overlap));
                let first_step = self.code().puncturing().step_of(from + chosen.alignment.phase);
                self.runs.push_back(Run {
                    first_bit: self.given,
                    first_step,
                    alignment: chosen.alignment,
                    since: at,
                });
            }
            at = window.start + (index + 1) * cell;
        }
        self.decided = self.decided.max(until);
        self.give(current, from..self.decided, out);
    }

    fn give(&mut self, reading: &Reading, symbols: Range<u64>, out: &mut Output) {
        let step = |symbol: u64| {
            self.code().puncturing().step_of(symbol + reading.alignment.phase) - reading.first_step
        };
        let (from, len) = (step(symbols.start) as usize, (step(symbols.end) - step(symbols.start)) as usize);
        out.bytes.resize((out.len + len).div_ceil(8), 0);
        bits::append(&reading.path.bits, from, out.bytes, out.len, len);
        out.len += len;
        self.given += len as u64;
    }
}

struct Output<'a> {
    bytes: &'a mut Vec<u8>,
    len: usize,
}
