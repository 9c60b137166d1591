//! The stage `conv` on an endless stream, which has no tail.

use std::ops::Range;
use std::sync::Arc;

use super::coder::Coder;
use crate::chain::bits::Bits;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Pins, StreamDecoder, StreamEncoder};
use crate::host::conv::{ConvStream, Ends, Register, Stretch, Tally};

/// More than a later stage needs to fill its last block, and a byte.
const FILLER_BITS: usize = 64;

pub(super) struct Sending {
    coder: Arc<Coder>,
    register: Register,
}

impl Sending {
    pub fn new(coder: Arc<Coder>) -> Self {
        Self { coder, register: Register::default() }
    }
}

impl StreamEncoder for Sending {
    fn push(&mut self, bits: &mut Bits) {
        let mut symbols = Vec::new();
        let count = self.coder.encoder.advance(&mut self.register, bits.data(), bits.len(), &mut symbols);
        *bits = Bits::new(symbols, count);
    }

    /// Bare zeros after the last symbol would be errors, in bits that no tail protects.
    fn finish(&mut self, filler: &mut Bits) -> Bits {
        filler.push_zeros(FILLER_BITS);
        Bits::default()
    }
}

pub(super) struct Receiving {
    coder: Arc<Coder>,
    stream: ConvStream,
    /// The decoded bits from position `first` on.
    decoded: Bits,
    first: u64,
}

impl Receiving {
    pub fn new(coder: Arc<Coder>) -> Self {
        Self { stream: ConvStream::new(coder.code()), coder, decoded: Bits::default(), first: 0 }
    }

    fn take(&mut self, soft: &[i8], last: bool) -> Bits {
        let mut bytes = Vec::new();
        let count = self.stream.push(soft, last, &mut bytes);
        let bits = Bits::new(bytes, count);
        self.decoded.append(&bits);
        bits
    }

    fn index_of(&self, position: u64) -> usize {
        (position.saturating_sub(self.first) as usize).min(self.decoded.len())
    }
}

impl StreamDecoder for Receiving {
    fn push(&mut self, bits: &mut Bits) {
        *bits = self.take(&bits.values(), false);
    }

    fn flush(&mut self) -> Bits {
        self.take(&[], true)
    }

    fn source(&self, position: u64) -> u64 {
        self.stream.symbol_of(position)
    }

    fn forget(&mut self, before: u64) {
        self.stream.forget(before);
        // The byte before a stretch fills the register that encodes it again.
        let stale = self.index_of(before).saturating_sub(8) / 8 * 8;
        if 2 * stale > self.decoded.len() {
            self.decoded.drop_front(stale);
            self.first += stale as u64;
        }
    }

    fn again(&mut self, stretch: Range<u64>, pins: &Pins) -> Option<Bits> {
        // After a slip, the later readings are the ways of mending it.
        let stretches = self.stream.stretches(stretch);
        let Stretch { soft, lead } = stretches.get(pins.reading).or(stretches.last())?;
        let values = self.coder.weigh(soft, Ends::Open, Some(pins), *lead);
        values.get(*lead..lead + pins.bits.len()).map(Bits::from_soft)
    }

    fn misfits(&self, stretch: Range<u64>) -> usize {
        let (start, end) = (self.index_of(stretch.start), self.index_of(stretch.end));
        let Some(Stretch { mut soft, lead }) = self.stream.stretches(stretch).into_iter().next() else {
            return 0;
        };
        let known = lead.min(start);
        let mut bits = Bits::new([], lead - known);
        bits.extend(&self.decoded, start - known..end);
        let mut sent = Vec::new();
        let count = self.coder.encoder.advance(&mut Register::default(), bits.data(), bits.len(), &mut sent);
        soft.resize(count, 0);
        soft[..self.coder.code().symbols_in(lead)].fill(0);
        Tally::of(&soft, &sent).contradicted
    }

    fn fault(&self, stretch: Range<u64>) -> Option<Fault> {
        self.stream.slips_within(stretch).then_some(Fault::Blocks { failed: 1, of: 1 })
    }
}
