//! The encoder, a byte at a time. A byte's symbols are linear in it and in the byte before, so two tables give them.

use std::array::from_fn;

use super::code::HostConvCode;
use super::planes::{Speller, Tables, speller};
use crate::fec::bits;
use crate::fec::conv::Tail;
use crate::host::InstructionSet;

/// What the encoder remembers between two pieces of a stream.
#[derive(Clone, Copy, Debug, Default)]
pub struct Register {
    /// The last eight bits, the newest lowest.
    history: u8,
    /// The next symbol's place in the puncturing pattern.
    place: usize,
}

pub struct ConvEncoder {
    code: HostConvCode,
    tables: Box<Tables>,
    speller: Option<Box<dyn Speller>>,
    /// For each place in the pattern, what is sent of eight symbols from there: how many, and which for each value.
    sieves: Vec<(u32, [u8; 256])>,
}

impl ConvEncoder {
    pub fn new(code: &HostConvCode) -> Self {
        Self::on(code, InstructionSet::chosen())
    }

    pub(super) fn on(code: &HostConvCode, set: InstructionSet) -> Self {
        let taps = code.taps();
        let symbols = |two_bytes: usize, inverted: u32| {
            let mut symbols = 0u128;
            for step in (0..8).rev() {
                for (index, taps) in taps.iter().enumerate() {
                    let parity = (two_bytes as u32 >> step & taps).count_ones() ^ inverted >> index;
                    symbols = symbols << 1 | u128::from(parity & 1);
                }
            }
            (symbols << (128 - 8 * taps.len())).to_be_bytes()
        };
        let tables = [from_fn(|byte| symbols(byte, code.inverted())), from_fn(|byte| symbols(byte << 8, 0))];
        let pattern = code.pattern();
        let sieve = |place: usize| {
            let sent: Vec<_> = (0..8).filter(|at| pattern[(place + at) % pattern.len()]).collect();
            let kept = |byte: usize| sent.iter().fold(0, |kept, at| kept << 1 | (byte >> (7 - at) & 1) as u8);
            (sent.len() as u32, from_fn(kept))
        };
        let sieves =
            if pattern.contains(&false) { (0..pattern.len()).map(sieve).collect() } else { Vec::new() };
        Self {
            code: code.clone(),
            speller: speller(set, taps.len(), &tables),
            tables: Box::new(tables),
            sieves,
        }
    }

    pub fn code(&self) -> &HostConvCode {
        &self.code
    }

    /// Encodes a frame of at least [`HostConvCode::least_payload`] bits into `symbols`, and counts them.
    pub fn encode(&self, payload: &[u8], payload_bits: usize, symbols: &mut Vec<u8>) -> usize {
        let steps = payload_bits + self.code.tail_bits();
        let mut input = vec![0; steps.div_ceil(8)];
        bits::append(payload, 0, &mut input, 0, payload_bits);
        let mut register = Register::default();
        if self.code.tail() == Tail::Biting {
            register.take(payload, payload_bits);
        }
        self.advance(&mut register, &input, steps, symbols)
    }

    /// Encodes the next `steps` bits of a stream into `symbols`, and counts them.
    pub fn advance(
        &self,
        register: &mut Register,
        input: &[u8],
        steps: usize,
        symbols: &mut Vec<u8>,
    ) -> usize {
        let (input, generators) = (&input[..steps.div_ceil(8)], self.code.generators().len());
        symbols.clear();
        symbols.resize(input.len() * generators + 8, 0);
        let (first, rest) = symbols.split_at_mut(generators.min(generators * input.len()));
        self.spell(generators, register.history, input, first);
        let done = self.speller.as_ref().map_or(0, |speller| speller.spell(input, rest));
        if let [before, input @ ..] = &input[done..] {
            match generators {
                2 => self.spell(2, *before, input, &mut rest[2 * done..]),
                _ => self.spell(generators, *before, input, &mut rest[generators * done..]),
            }
        }
        register.take(input, steps);
        let mut count = steps * generators;
        if !self.sieves.is_empty() {
            count = self.puncture(&mut register.place, symbols, count);
        }
        symbols.truncate(count.div_ceil(8));
        if let Some(last) = symbols.last_mut() {
            *last &= bits::LEADING[(count - 1) % 8 + 1];
        }
        count
    }

    /// It is inlined so that the usual number of generators copies a known length.
    #[inline(always)]
    fn spell(&self, generators: usize, mut before: u8, input: &[u8], symbols: &mut [u8]) {
        let entry = |table: usize, byte: u8| u128::from_ne_bytes(self.tables[table][usize::from(byte)]);
        for (symbols, &byte) in symbols.chunks_exact_mut(generators).zip(input) {
            symbols.copy_from_slice(&(entry(0, byte) ^ entry(1, before)).to_ne_bytes()[..generators]);
            before = byte;
        }
    }

    /// Closes up the sent ones of `count` symbols, which have spare bytes behind them, and counts those.
    fn puncture(&self, place: &mut usize, symbols: &mut [u8], count: usize) -> usize {
        let (pattern, stride) = (self.code.pattern(), 8 % self.sieves.len());
        let (mut held, mut sent, mut written) = (0u64, 0, 0);
        for index in 0..=count / 8 {
            let (width, kept) = &self.sieves[*place];
            held = held << width | u64::from(kept[usize::from(symbols[index])]);
            sent += *width as usize;
            if sent - 8 * written >= 32 {
                let word = (held >> (sent - 8 * written - 32)) as u32;
                symbols[written..written + 4].copy_from_slice(&word.to_be_bytes());
                written += 4;
            }
            *place += stride;
            if *place >= pattern.len() {
                *place -= pattern.len();
            }
        }
        let rest = (held << (32 - (sent - 8 * written))) as u32;
        symbols[written..written + 4].copy_from_slice(&rest.to_be_bytes());
        // The last byte reached past the end: take back what it had too many.
        for _ in count % 8..8 {
            *place = place.checked_sub(1).unwrap_or(pattern.len() - 1);
            sent -= usize::from(pattern[*place]);
        }
        sent
    }
}

impl Register {
    fn take(&mut self, input: &[u8], len: usize) {
        for at in len.saturating_sub(8)..len {
            self.history = self.history << 1 | u8::from(bits::get(input, at));
        }
    }
}
