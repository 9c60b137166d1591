//! How long a frame is: by its length field, or by the payload that fits into it.
//!
//! The stages between two of `sync` and `hdlc`, or before the first, make a frame whose length follows from its
//! payload's. Each function here looks at those below the stage `top`.

use std::ops::Range;

use super::bits::Bits;
use super::sequence::Chain;
use super::stage::Role;

/// What may follow the bits that the stages made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Exact,
    /// Fill, up to a whole byte.
    Filled,
    /// Anything.
    Open,
}

/// What a length field says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Told {
    pub stage: usize,
    /// None if no payload has that length.
    pub payload_bits: Option<usize>,
}

impl Chain {
    fn below(&self, top: usize) -> Range<usize> {
        self.framer(top).map_or(0, |framer| framer + 1)..top
    }

    /// The longest payload that encodes to at most `bits`.
    pub(super) fn longest_payload(&self, top: usize, bits: usize) -> usize {
        let fits = |payload_bits| self.size(self.below(top), payload_bits) <= bits;
        let mut step = bits.next_power_of_two();
        // Only a stage that packs symbols makes a frame shorter.
        while fits(step) && step < usize::MAX >> 32 {
            step *= 2;
        }
        (0..step.ilog2())
            .rev()
            .fold(0, |known, power| if fits(known + (1 << power)) { known + (1 << power) } else { known })
    }

    /// How many of `bits` the stages made. Payloads are taken to be whole bytes, unless a stage counts bits.
    pub(super) fn fitted(&self, top: usize, bits: usize, end: End) -> usize {
        if end == End::Exact || end == End::Filled && self.keeps_bytes {
            return bits;
        }
        let longest = self.longest_payload(top, bits);
        let counts_bits = match end {
            End::Open => self.traits[self.below(top)].iter().any(|traits| traits.counts_bits),
            _ => self.counts_bits,
        };
        match self.size(self.below(top), if counts_bits { longest } else { longest / 8 * 8 }) {
            size if size <= bits && (end == End::Open || bits - size < 8) => size,
            _ => bits,
        }
    }

    /// The bits before the fill, if a payload of whole bytes encodes to `len` bytes with fill that decoding would
    /// otherwise take for data.
    pub fn unfilled_bits(&self, len: usize) -> Option<usize> {
        self.counts_bits.then_some(())?;
        // Packing symbols makes a frame at most eight times shorter.
        let longer = |fitting: usize, power: u32| {
            let tried = fitting | 1 << power;
            if self.encoded_bits(8 * tried) <= 8 * len { tried } else { fitting }
        };
        let bits = self.encoded_bits(8 * (0..=(8 * len).checked_ilog2()?).rev().fold(0, longer));
        (bits % 8 != 0 && bits.div_ceil(8) == len).then_some(bits)
    }

    /// Whether a later stage takes only whole bytes, so that fill follows what this one makes.
    pub(super) fn needs_bytes_after(&self, stage: usize) -> bool {
        self.traits[stage + 1..].iter().any(|traits| traits.takes_bytes)
    }

    /// The length stage that is decoded first, and the bits that it reads.
    pub(super) fn length_stage(&self, top: usize) -> Option<(usize, usize)> {
        self.below(top).rev().find_map(|index| match self.stage(index).role() {
            Role::Length(bits) => Some((index, bits)),
            _ => None,
        })
    }

    /// The bits at a frame's start from which its length is read.
    pub(super) fn telling_bits(&self, top: usize) -> Option<usize> {
        let (stage, bits) = self.length_stage(top)?;
        Some((stage + 1..top).fold(bits, |wanted, index| self.stage(index).peek_bits(wanted)))
    }

    /// Reads a frame's length. None if it has no field, or one that only decoding shows.
    pub(super) fn tell(&self, top: usize, frame: &Bits) -> Option<Told> {
        let (stage, field_bits) = self.length_stage(top)?;
        let mut bits = frame.slice(0..frame.len().min(self.telling_bits(top)?));
        for index in (stage + 1..top).rev() {
            let wanted =
                (stage + 1..index).fold(field_bits, |wanted, inner| self.stage(inner).peek_bits(wanted));
            self.stage(index).peek(&mut bits, wanted).then_some(())?;
            bits.truncate(wanted);
        }
        (bits.len() >= field_bits).then(|| Told { stage, payload_bits: self.stage(stage).told_bits(&bits) })
    }

    /// Decodes as much of a frame as its first bits give, where its end is not known. It is a best guess, in which
    /// bits may be wrong or erased.
    pub fn decode_start(&self, start: &Bits) -> Bits {
        let mut bits = start.clone();
        for index in self.all().rev() {
            let wanted = self.part(index..index + 1).longest_payload(1, bits.len());
            bits.truncate(self.stage(index).peek_bits(wanted));
            self.stage(index).peek(&mut bits, wanted);
            bits.truncate(wanted);
        }
        bits
    }
}
