//! The values that stages share: lengths, strings of bits, and the part of a frame that a stage works on.

use std::ops::Range;

use super::bits::Bits;
use super::outcome::Fault;
use crate::frame::MAX_FRAME_LEN;
use crate::spec::{Spec, SpecResult, Value};

pub const MAX_FRAME_BITS: usize = 8 * MAX_FRAME_LEN;

/// A length in bits, which is written as `12bits` or in units of `UNIT` bits.
struct Span<const UNIT: usize>(usize);

impl<const UNIT: usize> Value for Span<UNIT> {
    fn expected() -> String {
        match UNIT {
            1 => format!("a number of bits up to {MAX_FRAME_BITS}"),
            _ => format!("a number of bytes up to {MAX_FRAME_LEN}, or of bits as in 12bits"),
        }
    }

    fn read(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let bits = match text.strip_suffix("bits").or_else(|| text.strip_suffix("bit")) {
            Some(bits) => usize::read(bits.trim())?,
            None => usize::read(&text)?.checked_mul(UNIT)?,
        };
        (bits <= MAX_FRAME_BITS).then_some(Self(bits))
    }
}

/// The length under `key`, in bits.
pub fn span(spec: &Spec, key: &str) -> SpecResult<Option<usize>> {
    Ok(spec.key(key)?.map(|Span::<8>(bits)| bits))
}

/// The same for a key whose bare number counts bits.
pub fn bit_span(spec: &Spec, key: &str) -> SpecResult<Option<usize>> {
    Ok(spec.key(key)?.map(|Span::<1>(bits)| bits))
}

/// Four bits for each hex digit.
impl Value for Bits {
    fn expected() -> String {
        String::from("hex digits")
    }

    fn read(text: &str) -> Option<Self> {
        let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")).unwrap_or(text);
        let mut bits = Self::default();
        for digit in digits.chars().filter(|digit| !matches!(digit, ' ' | '_')) {
            bits.push_number(digit.to_digit(16)?.into(), 4);
        }
        (!bits.is_empty()).then_some(bits)
    }
}

/// What `skip=`, `take=` and `leave=` say, in bits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Extent {
    pub skip: usize,
    pub take: Option<usize>,
    pub leave: usize,
}

impl Extent {
    pub const KEYS: &[&str] = &["skip", "take", "leave"];

    pub fn of(spec: &Spec) -> SpecResult<Self> {
        let (skip, take, leave) = (span(spec, "skip")?, span(spec, "take")?, span(spec, "leave")?);
        match (take, leave) {
            (Some(_), Some(_)) => Err(spec.error("take= and leave= say the same; give one of them")),
            (Some(0), _) => Err(spec.error("take= must be more than 0")),
            _ => Ok(Self { skip: skip.unwrap_or(0), take, leave: leave.unwrap_or(0) }),
        }
    }

    /// The shortest frame that has this part.
    pub fn least_bits(&self) -> usize {
        self.skip + self.take.unwrap_or(self.leave)
    }

    /// The part of a frame of `bits`.
    pub fn within(&self, bits: usize) -> Result<Range<usize>, Fault> {
        Fault::check_at_least(bits, self.least_bits())?;
        Ok(self.skip..self.take.map_or(bits - self.leave, |take| self.skip + take))
    }

    /// The same part after a stage has encoded it, where `encoded_bits` gives the stage's sizes.
    pub fn encoded(&self, encoded_bits: impl Fn(usize) -> usize) -> Self {
        Self { take: self.take.map(encoded_bits), ..*self }
    }

    /// The bits that a whole frame encodes to.
    pub fn encoded_bits(&self, bits: usize, encoded_bits: impl Fn(usize) -> usize) -> usize {
        let bits = bits.max(self.least_bits());
        let part = self.within(bits).map_or(0, |part| part.len());
        (bits - part).saturating_add(encoded_bits(part))
    }
}
