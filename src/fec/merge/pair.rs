//! Two copies, under one CRC or under two.

use super::result::{Merge, Outcome};
use super::search::{self, Unknowns};
use super::settings::{Merger, Method, Reception};
use crate::fec::bits;
use crate::fec::crc::Crc;
use crate::fec::word::{CrcWord, ones};

/// Under two CRCs an error in a CRC field shows in no difference. A frame that passes one of them is accepted if
/// it misses the other by at most this many bits.
const FIELD_ERRORS: u32 = 2;
/// The logarithm of the number of such near misses, rounded up for CRCs of 16 bits and of 32.
const NEAR_MISSES_LOG2: [usize; 2] = [9, 11];

/// One of two copies that carry different CRCs.
struct Side<'a> {
    /// With this copy's CRC alone.
    merger: Merger<'a>,
    copy: &'a Reception<'a>,
}

impl Side<'_> {
    #[inline(never)]
    fn passes(&self) -> bool {
        self.copy.erased.is_none() && self.merger.crc.verify(self.copy.bytes)
    }

    /// The syndrome of a frame's body under the CRC that this copy carries.
    fn syndrome(&self, frame: &[u8]) -> CrcWord {
        let crc = self.merger.crc;
        crc.split(self.copy.bytes).map_or(0, |(body, stored)| crc.checksum(&frame[..body.len()]) ^ stored)
    }
}

impl Merger<'_> {
    pub(super) fn merge_pair(
        &self,
        copies: [&Reception; 2],
        limit: usize,
        merged: &mut [u8],
        unknown: &mut [u8],
    ) -> Merge {
        let [first, second] = copies;
        let better = usize::from(self.method == Method::Ipm && second.quality > first.quality);
        merged.copy_from_slice(copies[better].bytes);
        unknown.copy_from_slice(first.bytes);
        bits::xor(unknown, second.bytes);
        if let Some(second_crc) = self.second_crc {
            return self.merge_under_two_crcs([self.crc, second_crc], copies, limit, merged, unknown);
        }
        let target = self.crc.syndrome(merged).unwrap_or_default();
        let other = copies[1 - better].bytes;
        if target == 0 {
            let weight = search::weight(unknown, self.unit);
            return if weight > 0 && self.crc.verify(other) {
                self.conflict(weight)
            } else {
                self.result(Outcome::Clean, weight, 0)
            };
        }
        // A search sees by itself whether the other copy passes, which saves a second pass of the CRC.
        let found = self.search(
            merged,
            &Unknowns { mask: unknown, unit: self.unit, between_copies: true },
            target,
            limit,
        );
        if found.outcome == Outcome::TooHeavy && self.crc.verify(other) {
            merged.copy_from_slice(other);
            return self.result(Outcome::Clean, found.weight, 0);
        }
        found
    }

    /// Two copies pass and yet differ: they are two frames, or the CRC has missed an error.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub(super) fn conflict(&self, weight: usize) -> Merge {
        Merge { matches: 2, ..self.result(Outcome::Ambiguous, weight, 0) }
    }

    #[inline(never)]
    fn merge_under_two_crcs(
        &self,
        crcs: [&Crc; 2],
        copies: [&Reception; 2],
        limit: usize,
        merged: &mut [u8],
        unknown: &mut [u8],
    ) -> Merge {
        let body_len = merged.len() - self.crc.stored_len();
        for mask in copies.iter().filter_map(|copy| copy.erased) {
            unknown.iter_mut().zip(mask).for_each(|(open, erased)| *open |= erased);
        }
        unknown[body_len..].fill(0);
        let unknowns = Unknowns { mask: unknown, unit: self.unit, between_copies: false };
        let weight = search::weight(unknown, self.unit);
        let side = |crc, copy| Side { merger: Merger { crc, second_crc: None, ..*self }, copy };
        let (first, second) = (&side(crcs[0], copies[0]), &side(crcs[1], copies[1]));
        let mut result = match (first.passes(), second.passes()) {
            (true, true) if weight > 0 => self.conflict(weight),
            (false, false) => self.search(
                merged,
                &unknowns,
                self.joint(first.syndrome(merged), second.syndrome(merged)),
                limit,
            ),
            (first_passes, _) => {
                let clean = if first_passes { first } else { second };
                merged.copy_from_slice(clean.copy.bytes);
                clean.merger.result(Outcome::Clean, weight, 0)
            }
        };
        let (mut side, mut other) = (first, second);
        for _ in 0..copies.len() {
            if result.outcome != Outcome::NoMatch {
                break;
            }
            merged.copy_from_slice(side.copy.bytes);
            let single_limit = side.merger.check_bits().saturating_sub(Self::SPARE_BITS).min(limit);
            let single = side.merger.search(merged, &unknowns, side.syndrome(merged), single_limit);
            result.tried += single.tried;
            if single.is_good() && ones(other.syndrome(merged)) <= FIELD_ERRORS {
                let searched = weight + NEAR_MISSES_LOG2[usize::from(self.crc.stored_len() > 2)];
                let risk_log2 =
                    self.result(Outcome::Merged, weight, searched).risk_log2.min(single.risk_log2);
                result = Merge { tried: result.tried, risk_log2, ..single };
            }
            (side, other) = (other, side);
        }
        let (body, field) = merged.split_at_mut(body_len);
        self.crc.store(self.crc.checksum(body), field);
        result
    }
}
