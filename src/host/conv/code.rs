//! What makes one convolutional code: its generators, inversion, puncturing and tail.

use std::fmt::{self, Display};

use super::puncture::{MAX_PATTERN, Puncturing};
use crate::fec::conv::{ConvCode, Tail};

/// The longest constraint length. A state then fits a byte.
pub const MAX_CONSTRAINT: usize = 9;
const MAX_GENERATORS: usize = 16;
pub const MAX_STREAM_PERIOD: u64 = 128;

/// Why there is no such code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unfit {
    Generators(usize),
    ZeroGenerator,
    Constraint(usize),
    PatternLength(usize),
    SilentStep,
    NoRedundancy,
}

impl Display for Unfit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Generators(count) => write!(f, "a code has 2 to {MAX_GENERATORS} generators, not {count}"),
            Self::ZeroGenerator => f.write_str("a generator of 0 has no taps"),
            Self::Constraint(bits) => write!(
                f,
                "the longest generator gives K = {bits}, and K must be 2 to {MAX_CONSTRAINT}; generators are in octal"
            ),
            Self::PatternLength(len) => write!(f, "puncture= has 1 to {MAX_PATTERN} digits, not {len}"),
            Self::SilentStep => f.write_str("puncture= must keep a symbol of every bit"),
            Self::NoRedundancy => f.write_str("puncture= must keep more symbols than there are bits"),
        }
    }
}

/// A code of rate 1/n, before puncturing. The core's `ConvCode` has those that fit a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct HostConvCode {
    generators: Vec<u32>,
    inverted: u32,
    puncturing: Puncturing,
    tail: Tail,
}

impl HostConvCode {
    /// The code with a zero tail. Generators have the newest bit highest, and the longest gives K.
    pub fn new(generators: &[u32]) -> Result<Self, Unfit> {
        if !(2..=MAX_GENERATORS).contains(&generators.len()) {
            return Err(Unfit::Generators(generators.len()));
        }
        if generators.contains(&0) {
            return Err(Unfit::ZeroGenerator);
        }
        let puncturing = Puncturing::new(&[true], generators.len());
        let code = Self { generators: generators.to_vec(), inverted: 0, puncturing, tail: Tail::Zeros };
        match code.constraint() {
            2..=MAX_CONSTRAINT => Ok(code),
            bits => Err(Unfit::Constraint(bits)),
        }
    }

    /// Inverts the symbols of generator i where bit i of `mask` is set.
    pub fn invert(self, mask: u32) -> Self {
        Self { inverted: mask & ((1 << self.generators.len()) - 1), ..self }
    }

    /// Sends only the symbols at which `pattern`, repeated from the first symbol on, is true.
    pub fn puncture(self, pattern: &[bool]) -> Result<Self, Unfit> {
        if !(1..=MAX_PATTERN).contains(&pattern.len()) {
            return Err(Unfit::PatternLength(pattern.len()));
        }
        let puncturing = Puncturing::new(pattern, self.generators.len());
        if (0..puncturing.steps())
            .any(|step| puncturing.sent_before(step) == puncturing.sent_before(step + 1))
        {
            return Err(Unfit::SilentStep);
        }
        if puncturing.period() == puncturing.steps() {
            return Err(Unfit::NoRedundancy);
        }
        Ok(Self { puncturing, ..self })
    }

    pub fn with_tail(self, tail: Tail) -> Self {
        Self { tail, ..self }
    }

    pub fn generators(&self) -> &[u32] {
        &self.generators
    }

    pub fn inverted(&self) -> u32 {
        self.inverted
    }

    pub fn pattern(&self) -> &[bool] {
        self.puncturing.pattern()
    }

    pub fn tail(&self) -> Tail {
        self.tail
    }

    /// K: how many bits each symbol depends on.
    pub fn constraint(&self) -> usize {
        self.generators.iter().map(|generator| generator.ilog2() as usize + 1).max().unwrap_or(0)
    }

    pub fn rate(&self) -> f64 {
        self.puncturing.steps() as f64 / self.puncturing.period() as f64
    }

    /// Whether inverted bits give inverted symbols, so that the decoder cannot tell the polarity.
    pub fn is_transparent(&self) -> bool {
        self.generators.iter().all(|generator| generator.count_ones() % 2 == 1)
    }

    /// Whether the generators share a factor, so that payloads which differ endlessly can have the same symbols.
    pub fn is_catastrophic(&self) -> bool {
        let common = self.generators.iter().fold(0_u32, |mut common, &generator| {
            let mut rest = generator;
            while common != 0 {
                while rest != 0 && rest.ilog2() >= common.ilog2() {
                    rest ^= common << (rest.ilog2() - common.ilog2());
                }
                (common, rest) = (rest, common);
            }
            rest
        });
        !common.is_power_of_two()
    }

    /// Whether the puncturing repeats soon enough for every phase of it to be tried on a stream.
    pub fn can_stream(&self) -> bool {
        self.puncturing.period() <= MAX_STREAM_PERIOD
    }

    /// The fewest bits in a frame: a tail-biting frame must fill the register.
    pub fn least_payload(&self) -> usize {
        if self.tail == Tail::Biting { self.constraint() - 1 } else { 0 }
    }

    pub fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.symbols_in(payload_bits.max(self.least_payload()) + self.tail_bits())
    }

    /// The symbols that the first `steps` bits send.
    pub fn symbols_in(&self, steps: usize) -> usize {
        self.puncturing.sent_before(steps as u64) as usize
    }

    /// The longest payload whose frame has at most this many symbols.
    pub fn payload_bits(&self, symbols: usize) -> Option<usize> {
        let bits = (self.puncturing.step_of(symbols as u64) as usize).checked_sub(self.tail_bits())?;
        (bits >= self.least_payload()).then_some(bits)
    }

    /// The same code in the core, if a node can hold it.
    pub fn in_core(&self) -> Option<ConvCode> {
        let generators = self.generators.iter().map(|&generator| u8::try_from(generator).ok());
        let code = ConvCode::new(&generators.collect::<Option<Vec<_>>>()?).ok()?;
        code.invert(self.inverted as u8).tail(self.tail).puncture(self.pattern()).ok()
    }

    pub(super) fn tail_bits(&self) -> usize {
        if self.tail == Tail::Zeros { self.constraint() - 1 } else { 0 }
    }

    pub(super) fn puncturing(&self) -> &Puncturing {
        &self.puncturing
    }

    /// The generators turned round: bit a taps the input of a steps ago.
    pub(super) fn taps(&self) -> Vec<u32> {
        self.generators.iter().map(|generator| generator.reverse_bits() >> (32 - self.constraint())).collect()
    }

    /// The steps after which the surviving paths have all but certainly merged. Less redundancy takes longer.
    pub fn depth(&self) -> usize {
        let redundancy = (1.0 - self.rate()).clamp(1.0 / 16.0, 0.5);
        (8.0 * (self.constraint() - 1).max(6) as f64 / redundancy) as usize
    }
}

impl Display for HostConvCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit = |set: bool| if set { '1' } else { '0' };
        let generators: Vec<_> = self.generators.iter().map(|generator| format!("{generator:o}")).collect();
        write!(f, "conv:{}", generators.join(","))?;
        if self.inverted != 0 {
            let digits: String =
                (0..generators.len()).map(|at| digit(self.inverted >> at & 1 == 1)).collect();
            write!(f, ",invert={digits}")?;
        }
        if self.pattern().contains(&false) {
            write!(f, ",puncture={}", self.pattern().iter().copied().map(digit).collect::<String>())?;
        }
        f.write_str(match self.tail {
            Tail::Zeros => "",
            Tail::Biting => ",tail=biting",
            Tail::None => ",tail=none",
        })
    }
}
