//! One way of reading a stream: a decoder for each of its stages, and the bits that they have given.

use std::ops::Range;

use super::dropouts::Dropouts;
use super::rule::TRUSTED_LOG_CHANCE;
use crate::chain::bits::Bits;
use crate::chain::outcome::{ChainDecoded, Fault, Limits};
use crate::chain::sequence::Chain;
use crate::chain::stage::{Pins, StreamDecoder};
use crate::chain::work::Work;
use crate::fec::Report;
use crate::frame::Frame;

/// The longest frame that is waited for.
pub const MAX_STREAM_FRAME_BITS: usize = 8 << 16;
pub const PAST_LIMIT: Fault = Fault::PastStreamLimit { most: MAX_STREAM_FRAME_BITS };

/// A frame that passed, or one that was surely there and failed.
#[derive(Clone, Debug)]
pub struct Heard {
    /// The first symbol of its sync word or flag.
    pub at: u64,
    /// Its payload. If it failed, it is lost, or with [`Limits::keeps_bad`] as the stream had it, from its sync word on.
    pub frame: Frame,
    pub decoded: ChainDecoded,
    /// The symbol after its last.
    pub(super) end: u64,
}

/// Whether bytes repeat as they do on an idle line. A code takes that for a frame, whitened or not.
pub fn is_idle(bits: &Bits) -> bool {
    let repeats = bits.data().windows(3).filter(|three| three[0] == three[2]).count();
    4 * repeats >= 3 * bits.data().len()
}

/// What the search of a lane works with, and adds to.
pub struct LaneSearch<'a> {
    pub chain: &'a Chain,
    /// The `sync` or `hdlc`.
    pub framer: usize,
    pub limits: &'a Limits,
    pub dropouts: &'a Dropouts,
    /// No more bits will come.
    pub is_last: bool,
    pub give: &'a mut dyn FnMut(Heard),
    /// For each stage, the frames that failed there without being sure enough to be heard.
    pub unheard: &'a mut [u64],
}

/// Positions count the decoded bits from the start of the stream.
pub struct Lane {
    /// Each with the index of its stage, in the order in which they decode.
    decoders: Vec<(usize, Box<dyn StreamDecoder>)>,
    inverts: bool,
    keeps_soft: bool,
    pub bits: Bits,
    /// The position of the first of `bits`.
    pub start: u64,
    /// The first position that its search may come back to.
    pub needed: u64,
}

impl Lane {
    pub fn new(decoders: Vec<(usize, Box<dyn StreamDecoder>)>, inverts: bool, keeps_soft: bool) -> Self {
        Self { decoders, inverts, keeps_soft, bits: Bits::default(), start: 0, needed: 0 }
    }

    pub fn end(&self) -> u64 {
        self.start + self.bits.len() as u64
    }

    /// Where a position is in `bits`.
    pub fn index(&self, position: u64) -> usize {
        (position - self.start) as usize
    }

    pub fn indices(&self, stretch: &Range<u64>) -> Range<usize> {
        self.index(stretch.start)..self.index(stretch.end)
    }

    /// Decodes more symbols, and with `flushes` also those that the decoders hold back.
    pub fn push(&mut self, symbols: &Bits, flushes: bool) {
        if self.decoders.is_empty() && !self.inverts && (self.keeps_soft || symbols.is_plain()) {
            return self.bits.append(symbols);
        }
        let mut symbols = symbols.clone();
        for (_, decoder) in &mut self.decoders {
            if !symbols.is_empty() {
                decoder.push(&mut symbols);
            }
            if flushes {
                symbols.append(&decoder.flush());
            }
        }
        if self.inverts {
            symbols.invert();
        }
        if !self.keeps_soft {
            symbols.harden();
        }
        self.bits.append(&symbols);
    }

    /// The first symbol of a bit.
    pub fn source(&self, position: u64) -> u64 {
        self.decoders.iter().rev().fold(position, |position, (_, decoder)| decoder.source(position))
    }

    /// The first bit that starts at or after a symbol, as far as the lane has it.
    pub fn position_of(&self, symbol: u64) -> u64 {
        let (mut low, mut high) = (self.start, self.end());
        while low < high {
            let middle = low.midpoint(high);
            if self.source(middle) < symbol { low = middle + 1 } else { high = middle }
        }
        low
    }

    /// How many of these symbols differ from what the lane's bits encode to.
    pub fn misfits(&mut self, symbols: Range<u64>) -> usize {
        let stretch = self.position_of(symbols.start)..self.position_of(symbols.end.max(symbols.start));
        let stretches = self.stretches(&stretch).filter(|(.., stretch)| !stretch.is_empty());
        stretches.map(|(_, decoder, stretch)| decoder.misfits(stretch)).sum()
    }

    /// How many bits of a stretch are lost to dropouts.
    pub fn missing_bits(&self, search: &LaneSearch, stretch: &Range<u64>) -> usize {
        /// A code over the stream makes up for about so many bits of each.
        const BRIDGED: u64 = 6;
        if search.dropouts.is_empty() {
            return 0;
        }
        let corrects = self.decoders.iter().any(|&(stage, _)| search.chain.traits[stage].corrects);
        let runs = search.dropouts.within(self.source(stretch.start)..self.source(stretch.end));
        let bits = |run: Range<u64>| {
            self.position_of(run.end)
                .saturating_sub(self.position_of(run.start) + BRIDGED * u64::from(corrects))
        };
        runs.map(bits).sum::<u64>() as usize
    }

    /// Whether dropouts took more bits than the frame's codes can restore, or its checks judge.
    fn is_blind(&self, search: &LaneSearch, stretch: &Range<u64>, payload: &Bits) -> bool {
        let missing @ 1.. = self.missing_bits(search, stretch) else { return false };
        let (chain, framer) = (search.chain, search.framer);
        let (behind, spare) = (&chain.behind[framer], chain.size(0..framer, payload.len()) - payload.len());
        match (behind.corrects, behind.has_check) {
            (true, _) => missing > spare,
            (false, true) => 2.0 * missing as f64 > -behind.log_chance,
            (false, false) => !payload.has_erasures(),
        }
    }

    /// Fails a frame that holds a decoder's mere guess, unless its own checks or codes can judge that.
    pub fn vet(&mut self, search: &LaneSearch, stretch: &Range<u64>, work: &mut Work) {
        let behind = &search.chain.behind[search.framer];
        if work.is_good() && self.is_blind(search, stretch, &work.job.bits) {
            work.decoded.fail(search.framer, Fault::Erased);
        }
        if !work.is_good() || behind.corrects_all || behind.log_chance <= TRUSTED_LOG_CHANCE {
            return;
        }
        let mut stretches = self.stretches(stretch);
        let failure = stretches.find_map(|(stage, decoder, stretch)| Some((stage, decoder.fault(stretch)?)));
        failure.into_iter().for_each(|(stage, fault)| work.decoded.fail(stage, fault));
    }

    /// Lets go of the bits before a position.
    pub fn forget(&mut self, before: u64) {
        let count = self.index(before.clamp(self.start, self.end())) / 8 * 8;
        // Moving what stays must cost less than reading what goes did.
        if count < self.bits.len() / 2 {
            return;
        }
        self.bits.drop_front(count);
        self.start += count as u64;
        self.decoders.iter_mut().rev().fold(self.start, |position, (_, decoder)| {
            let source = decoder.source(position);
            decoder.forget(position);
            source
        });
    }

    /// Each decoder, with what it gave for a stretch of the lane.
    fn stretches(
        &mut self,
        stretch: &Range<u64>,
    ) -> impl Iterator<Item = (usize, &mut dyn StreamDecoder, Range<u64>)> {
        self.decoders.iter_mut().rev().scan(stretch.clone(), |stretch, (stage, decoder)| {
            let source = decoder.source(stretch.start)..decoder.source(stretch.end);
            Some((*stage, &mut **decoder as &mut dyn StreamDecoder, std::mem::replace(stretch, source)))
        })
    }

    /// The stretch of the decoder of `stage` that a stretch of the lane comes from.
    pub fn stretch_of(&mut self, stage: usize, stretch: &Range<u64>) -> Option<Range<u64>> {
        self.stretches(stretch).find(|(of, ..)| *of == stage).map(|(.., stretch)| stretch)
    }

    /// Has the decoder of `stage` decode a stretch of its own again.
    pub fn again(&mut self, stage: usize, stretch: Range<u64>, pins: &Pins) -> Option<Bits> {
        self.decoders.iter_mut().find(|(of, _)| *of == stage)?.1.again(stretch, pins)
    }

    /// The verdict on the frame in `stretch`.
    #[inline(always)]
    pub fn hear(&mut self, search: &LaneSearch, stretch: &Range<u64>, inverted: bool, work: Work) -> Heard {
        let range = self.indices(stretch);
        let (mut decoded, payload) =
            search.chain.conclude(0..search.framer + 1, work, || self.bits.hard_slice(range.clone()));
        if payload.is_some() {
            let codes = self.stretches(stretch).filter(|&(stage, ..)| search.chain.traits[stage].corrects);
            for (stage, decoder, stretch) in codes {
                let corrected = decoder.misfits(stretch);
                decoded.add(
                    stage,
                    Report { corrected_bits: corrected, corrected_symbols: corrected, ..Report::default() },
                );
            }
        }
        let (at, end) = (self.source(stretch.start), self.source(stretch.end));
        let mut streamed =
            (search.framer + 1..search.chain.stages.len()).filter(|&at| search.chain.traits[at].corrects);
        if let Some((trace, outermost)) = decoded.trace.as_mut().zip(streamed.next_back()) {
            (trace.positions, trace.unplaced) = (Vec::new(), decoded.stages[outermost].corrected_bits);
            trace.compared_bits = (end - at) as usize;
        }
        let received = || {
            let mut bits = self.bits.slice(range);
            if inverted {
                bits.invert();
            }
            bits
        };
        let mut frame = Frame { lost: true, ..Frame::default() };
        if let Some(bits) = payload.or_else(|| search.limits.keeps_bad.then(received)) {
            let exact = bits.len() % 8 != 0;
            bits.store(&mut frame, exact);
        }
        Heard { at, end, frame, decoded }
    }
}
