//! Which convolutional code, and the sizes that follow from it.

use core::fmt;

use crate::fec::error::Error;

/// The values of the longest register.
pub const REGISTERS: usize = 1 << ConvCode::MAX_CONSTRAINT;

/// How a frame ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tail {
    /// `K - 1` zeros follow the data, and bring the register back to zero.
    Zeros,
    /// The register starts with the data's last bits, and so ends as it began.
    Biting,
    /// The register starts at zero and the frame just stops, which protects its last bits less.
    None,
}

/// A convolutional code. It needs no table, and can be a `const`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ConvCode {
    pub(crate) generators: [u8; Self::MAX_GENERATORS],
    /// The generators, and so the coded bits of one step.
    pub(crate) rate: u8,
    pub(crate) constraint: u8,
    pub(crate) inverted: u8,
    /// Bit `i` tells whether coded bit `i` of each `period` is sent.
    pub(crate) sent: u32,
    pub(crate) period: u8,
    pub(crate) tail: Tail,
    /// What each value of the register sends, the first generator's bit lowest.
    pub(crate) outputs: [u8; REGISTERS],
}

impl ConvCode {
    /// The highest `K`.
    pub const MAX_CONSTRAINT: usize = 5;
    /// The most generators.
    pub const MAX_GENERATORS: usize = 4;
    /// The most coded bits in a pattern of puncturing.
    pub const MAX_PERIOD: usize = 32;

    /// The code of 2 to 4 generators, whose highest bit picks the newest data bit. The longest has `K` bits, from 2
    /// to 5. It ends in [`Tail::Zeros`].
    pub const fn new(generators: &[u8]) -> Result<Self, Error> {
        if generators.len() < 2 || generators.len() > Self::MAX_GENERATORS {
            return Err(Error::NoSuchCode);
        }
        let (mut listed, mut outputs, mut taps) = ([0; Self::MAX_GENERATORS], [0; REGISTERS], 0);
        let mut index = 0;
        while index < generators.len() {
            let (generator, mut register) = (generators[index], 0);
            if generator == 0 || generator as usize >= REGISTERS {
                return Err(Error::NoSuchCode);
            }
            while register < REGISTERS {
                outputs[register] |= ((register as u8 & generator).count_ones() as u8 % 2) << index;
                register += 1;
            }
            (listed[index], taps, index) = (generator, taps | generator, index + 1);
        }
        if taps < 2 {
            return Err(Error::NoSuchCode);
        }
        let (rate, constraint) = (generators.len() as u8, taps.ilog2() as u8 + 1);
        Ok(Self {
            generators: listed,
            rate,
            constraint,
            inverted: 0,
            sent: 1,
            period: 1,
            tail: Tail::Zeros,
            outputs,
        })
    }

    /// Inverts what generator `i` sends wherever bit `i` of `mask` is set.
    pub const fn invert(mut self, mask: u8) -> Self {
        let (inverted, mut register) = (mask & ((1 << self.rate) - 1), 0);
        while register < REGISTERS {
            self.outputs[register] ^= self.inverted ^ inverted;
            register += 1;
        }
        Self { inverted, ..self }
    }

    /// Sends only the coded bits that `pattern` marks. It repeats from a frame's first coded bit to its last, and
    /// must leave every data bit at least one.
    pub const fn puncture(self, pattern: &[bool]) -> Result<Self, Error> {
        let (period, rate) = (pattern.len(), self.rate as usize);
        if period == 0 || period > Self::MAX_PERIOD {
            return Err(Error::NoSuchCode);
        }
        let (mut sent, mut in_step, mut at) = (0u32, false, 0);
        while at < period * rate {
            sent |= (pattern[at % period] as u32) << (at % period);
            in_step = pattern[at % period] || (in_step && at % rate != 0);
            at += 1;
            if at % rate == 0 && !in_step {
                return Err(Error::NoSuchCode);
            }
        }
        let (sent, period) = if sent.count_ones() as usize == period { (1, 1) } else { (sent, period as u8) };
        Ok(Self { sent, period, ..self })
    }

    /// Sets how a frame ends.
    pub const fn tail(self, tail: Tail) -> Self {
        Self { tail, ..self }
    }

    /// The bits that the register keeps from one step to the next.
    pub(super) const fn memory(&self) -> usize {
        self.constraint as usize - 1
    }

    /// The steps that follow the data's.
    pub(super) const fn tail_steps(&self) -> usize {
        if matches!(self.tail, Tail::Zeros) { self.memory() } else { 0 }
    }

    /// How many of a period's first `coded` bits are sent.
    const fn sent_of(&self, mut coded: usize) -> usize {
        let (mut pattern, mut count) = (self.sent, 0);
        while coded > 0 {
            (count, pattern, coded) = (count + pattern as usize % 2, pattern >> 1, coded - 1);
        }
        count
    }

    /// The bits that the first `steps` send.
    pub(super) const fn sent_in(&self, steps: usize) -> Result<usize, Error> {
        let Some(coded) = steps.checked_mul(self.rate as usize) else { return Err(Error::TooLong) };
        let period = self.period as usize;
        Ok(coded / period * self.sent_of(period) + self.sent_of(coded % period))
    }

    /// The bits that a payload of `payload_bits` encodes to.
    pub const fn encoded_bits(&self, payload_bits: usize) -> Result<usize, Error> {
        self.sent_in(payload_bits.saturating_add(self.tail_steps()))
    }

    /// The bytes that a payload of `payload_len` bytes encodes to, the last one filled with zero bits.
    pub const fn encoded_len(&self, payload_len: usize) -> Result<usize, Error> {
        match self.encoded_bits(payload_len.saturating_mul(8)) {
            Ok(bits) => Ok(bits.div_ceil(8)),
            Err(error) => Err(error),
        }
    }

    /// The payload that fills a frame of `encoded` units of `unit` bits, in the same units, found by bisection.
    #[cfg(any(test, target_arch = "msp430"))]
    const fn payload_in(&self, encoded: usize, unit: usize) -> Result<usize, Error> {
        let (mut least, mut end) = (0, encoded.saturating_add(1));
        while least < end {
            let middle = least + (end - least) / 2;
            match self.encoded_bits(middle.saturating_mul(unit)) {
                Ok(bits) if bits.div_ceil(unit) == encoded => return Ok(middle),
                Ok(bits) if bits.div_ceil(unit) < encoded => least = middle + 1,
                _ => end = middle,
            }
        }
        Err(Error::ImpossibleLength)
    }

    /// The payload bits in a frame of exactly `encoded_bits`.
    #[cfg(test)]
    pub const fn payload_bits(&self, encoded_bits: usize) -> Result<usize, Error> {
        self.payload_in(encoded_bits, 1)
    }

    /// The payload bytes in a frame of `encoded_len` whole bytes.
    #[cfg(any(test, target_arch = "msp430"))]
    pub const fn payload_len(&self, encoded_len: usize) -> Result<usize, Error> {
        self.payload_in(encoded_len, 8)
    }
}

/// Writes the spec that names it, such as `conv:23,35,tail=biting`.
impl fmt::Display for ConvCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "conv:{:o}", self.generators[0])?;
        self.generators[1..self.rate.into()].iter().try_for_each(|generator| write!(f, ",{generator:o}"))?;
        let mut digits = |key: &str, mask: u32, len: u8| {
            write!(f, ",{key}=")?;
            (0..len).try_for_each(|at| write!(f, "{}", mask >> at & 1))
        };
        if self.inverted != 0 {
            digits("invert", self.inverted.into(), self.rate)?;
        }
        if self.period > 1 {
            digits("puncture", self.sent, self.period)?;
        }
        match self.tail {
            Tail::Zeros => Ok(()),
            Tail::Biting => f.write_str(",tail=biting"),
            Tail::None => f.write_str(",tail=none"),
        }
    }
}
