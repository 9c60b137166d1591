//! Frames under a chain, one by one or as a stream.

use anyhow::Result;

use super::sender::{Sender, check_not_erased, count_bits_for};
use crate::chain::{Bits, Chain, Transmitter};
use crate::cli::driver::{Row, Sink, Transform};
use crate::frame::{Format, Frame};

pub struct ChainEncoding<'a> {
    pub chain: &'a Chain,
    pub sender: &'a mut Sender,
}

impl Transform for ChainEncoding<'_> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let frame = row.frame();
        check_not_erased(frame)?;
        count_bits_for(out.format(), frame);
        let was_bytes = frame.exact_bits.is_none();
        self.chain.encode(frame)?;
        if was_bytes && !self.chain.is_framed() {
            self.sender.warn_of_fill(out.format(), frame.exact_bits.is_none() && !self.chain.keeps_bytes());
        }
        self.sender.warn_of_count(out.format(), frame);
        self.sender.write(frame, None, out)
    }
}

pub struct StreamEncoding {
    transmitter: Transmitter,
    /// Symbols that do not yet make a byte of packed output.
    rest: Bits,
}

impl StreamEncoding {
    pub fn new(transmitter: Transmitter) -> Self {
        Self { transmitter, rest: Bits::default() }
    }

    fn write(&mut self, mut symbols: Bits, is_last: bool, out: &mut Sink) -> Result<()> {
        let is_packed = out.format() == Format::Bytes;
        if is_packed {
            symbols.prepend(&self.rest);
            if is_last {
                symbols.append(&self.transmitter.fill(symbols.len().next_multiple_of(8) - symbols.len()));
            }
            self.rest = symbols.split_off(symbols.len() / 8 * 8);
        }
        let mut piece = Frame::default();
        symbols.store(&mut piece, !is_packed);
        out.frame(&piece)
    }
}

impl Transform for StreamEncoding {
    /// A lost frame is simply not sent.
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        if row.frame().lost {
            return Ok(());
        }
        check_not_erased(row.frame())?;
        let symbols = self.transmitter.push(row.frame())?;
        self.write(symbols, false, out)
    }

    fn salvage(&mut self, out: &mut Sink) -> Result<()> {
        let symbols = self.transmitter.finish();
        self.write(symbols, true, out)
    }
}
