//! What a merge is given: the copies, and how to combine them.

use super::result::{Merge, Outcome};
use crate::fec::crc::Crc;
use crate::fec::error::Error;
use crate::fec::word::CrcWord;

/// One less than a word's bits, so that the number of candidates fits in one.
pub const MAX_UNKNOWNS: usize = CrcWord::BITS as usize - 1;

/// How the unknowns are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Elimination over GF(2), which counts every match at a cost of about the weight squared.
    Solve,
    /// From the better copy, by rising weight, to the first match.
    Ipm,
    /// From the first copy, counting upwards, to the first match.
    Spm,
    /// Every pattern; more than one match is a failure.
    Brute,
}

/// The span within which one of two copies is taken to be right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// Each differing bit is an unknown.
    Bit,
    /// Each differing half of a byte is one unknown.
    Nibble,
    /// Each differing byte is one unknown.
    Byte,
}

/// One received copy of a frame, with its CRC.
#[derive(Clone, Copy, Debug)]
pub struct Reception<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) erased: Option<&'a [u8]>,
    pub(crate) quality: i16,
}

impl<'a> Reception<'a> {
    /// A copy of unknown quality.
    pub const fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, erased: None, quality: i16::MIN }
    }

    /// Sets its RSSI or LQI, on a scale that all copies share; higher is better.
    pub const fn quality(self, quality: i16) -> Self {
        Self { quality, ..self }
    }

    /// Marks the bits set in `mask` as not received. They take no part in the vote.
    pub const fn erased(self, mask: Option<&'a [u8]>) -> Self {
        Self { erased: mask, ..self }
    }
}

/// The settings of a merge.
#[derive(Clone, Copy, Debug)]
pub struct Merger<'c> {
    pub(crate) crc: &'c Crc,
    pub(crate) second_crc: Option<&'c Crc>,
    pub(crate) method: Method,
    pub(crate) unit: Unit,
    pub(crate) max_weight: Option<usize>,
    pub(crate) parity: bool,
}

impl<'c> Merger<'c> {
    /// The most copies of one frame.
    pub const MAX_COPIES: usize = 64;
    /// The highest weight limit of the methods that try candidates one by one.
    pub const MAX_SEARCH_WEIGHT: usize = 30;
    /// The bits of CRC that the default weight limit leaves for checking, which keeps the risk at 1/64 or less.
    pub(super) const SPARE_BITS: usize = 6;

    /// Solves bit by bit, up to a weight of the CRC's width less 6.
    pub const fn new(crc: &'c Crc) -> Self {
        Self { crc, second_crc: None, method: Method::Solve, unit: Unit::Bit, max_weight: None, parity: true }
    }

    /// Sets the method.
    pub const fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Sets the unit of an unknown.
    pub const fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets the limit on the unknowns; none is the default.
    pub const fn max_weight(self, max_weight: Option<usize>) -> Self {
        Self { max_weight, ..self }
    }

    /// Whether iPM and SPM skip the candidates of the wrong parity, where the generator allows it. They do by default.
    pub const fn parity(self, parity: bool) -> Self {
        Self { parity, ..self }
    }

    /// The second of two copies carries this CRC instead. The merged frame must pass both, and carries the first.
    /// A factor that the two generators share counts once.
    pub const fn second_crc(self, second_crc: Option<&'c Crc>) -> Self {
        Self { second_crc, ..self }
    }

    pub(super) fn check_bits(&self) -> usize {
        let added = |second: &Crc| usize::from(second.params().width) - second.shared_bits(self.crc);
        usize::from(self.crc.params().width) + self.second_crc.map_or(0, added)
    }

    /// The limit on the unknowns that is in force. Fails where the settings cannot work.
    pub fn weight_limit(&self) -> Result<usize, Error> {
        let len = self.crc.stored_len();
        let matches =
            |second: &Crc| second.stored_len() == len && second.params().skip == self.crc.params().skip;
        if self.second_crc.is_some_and(|second| !matches(second) || 2 * len > size_of::<CrcWord>()) {
            return Err(Error::SecondCrc);
        }
        let max = if self.method == Method::Solve { MAX_UNKNOWNS } else { Self::MAX_SEARCH_WEIGHT };
        match self.max_weight {
            Some(weight) if weight > max => Err(Error::WeightLimit { max }),
            Some(weight) => Ok(weight),
            None => Ok(self.check_bits().saturating_sub(Self::SPARE_BITS).min(max)),
        }
    }

    /// A result of looking at 2^`searched` frames.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub(super) fn result(&self, outcome: Outcome, weight: usize, searched: usize) -> Merge {
        let risk_log2 = -(self.check_bits().saturating_sub(searched) as i16);
        Merge {
            outcome,
            weight,
            tried: 0,
            matches: u32::from(matches!(outcome, Outcome::Clean | Outcome::Merged)),
            risk_log2,
        }
    }
}
