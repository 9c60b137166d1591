//! What the frames that fail their CRC have in common.

use std::collections::HashSet;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::finding::{Finding, MIN_AGREEING, TrailerKind};
use crate::chain::FrameCheck;
use crate::fec::{Crc, CrcParams, Merger, Reception};
use crate::frame::Hex;
use crate::recover::check::CC24XX_CRC_OK;
use crate::recover::header::Control;
use crate::recover::measures::{distance, distance_within, is_blank, log2_choose};
use crate::report::counted;
use crate::spec::{crc_spec, parse_crc};

/// How many different failing frames have their last two bytes studied.
const MAX_TAILS: usize = 1024;
/// How many failing frames, of up to this length, are kept to see whether a vote among them passes.
const MAX_VOTERS: usize = 64;
const MAX_VOTER_LEN: usize = 4096;
/// The most of them in one vote.
const MAX_COPIES: usize = 9;
/// A radio's RSSI spans about 100 of a byte's 256 values.
const RSSI_SPAN: u8 = 100;
/// The correlation beside the CRC-OK bit is from about 50 to 110.
const CORRELATIONS: RangeInclusive<u8> = 40..=115;
/// The CRCs of other links whose frames are often saved as bare hex. They are tried on the frames kept for a vote.
const COMMON_CRCS: [&str; 6] =
    ["802.15.4", "mode-s", "crc32", "crc-16/ibm-sdlc", "crc-16/ibm-3740", "ble:skip=4"];

/// Ways to read a CRC that the user did not ask for: swapped, after a length byte, or both.
const VARIANTS: [(bool, usize); 3] = [(true, 0), (false, 1), (true, 1)];

fn variant(params: &CrcParams, (swap, skip): (bool, usize)) -> CrcParams {
    CrcParams { little_endian: params.little_endian ^ swap, skip: params.skip + skip, ..*params }
}

fn is_flagged([_, status]: &[u8; 2]) -> bool {
    status & CC24XX_CRC_OK != 0
}

/// Whether `passes` of `tried` frames are more than a CRC of `width` bits would let through by chance.
pub fn is_beyond_chance(passes: u64, tried: u64, width: usize) -> bool {
    passes > 0 && passes as f64 * width as f64 > log2_choose(tried as usize, passes as usize) + 5.0
}

#[derive(Default)]
pub struct Failures {
    count: u64,
    /// Those that failed the FCS of 802.15.4, and start with a header of it.
    ieee_802_15_4: u64,
    /// Acknowledgements with no room for an FCS, and those with room.
    bare_acks: u64,
    whole_acks: u64,
    variants: Vec<Crc>,
    variant_passes: [u64; 3],
    tails: Vec<[u8; 2]>,
    starts: HashSet<Vec<u8>>,
    last_studied: Vec<u8>,
    voters: Vec<(Vec<u8>, Rc<FrameCheck>)>,
}

impl Failures {
    /// `header_start` is where the header is if the frame has a length byte.
    pub fn add(&mut self, data: &[u8], check: &Rc<FrameCheck>, header_start: usize) {
        let Some(params) = check.as_crc().map(|crc| crc.crc().params()) else { return };
        self.count += 1;
        if self.variants.is_empty() {
            self.variants.extend(VARIANTS.iter().filter_map(|&way| Crc::new(variant(params, way)).ok()));
        }
        for (crc, passes) in self.variants.iter().zip(&mut self.variant_passes) {
            *passes += u64::from(crc.verify(data) && !is_blank(&data[crc.params().skip..]));
        }
        let readings = [data, &data[header_start..]].map(|bytes| (Control::of(bytes), bytes.len()));
        if let Some((_, len)) =
            readings.iter().find(|(control, _)| control.is_some_and(Control::is_plain_ack))
        {
            *(if *len == 3 { &mut self.bare_acks } else { &mut self.whole_acks }) += 1;
        }
        let has_header = readings.iter().any(|(control, _)| control.is_some_and(Control::is_valid));
        self.ieee_802_15_4 += u64::from(has_header && params.poly == CrcParams::IEEE_802_15_4.poly);
        if self.voters.len() < MAX_VOTERS && data.len() <= MAX_VOTER_LEN {
            self.voters.push((data.to_vec(), Rc::clone(check)));
        }
        let Some(tail) = data.last_chunk().filter(|_| self.tails.len() < MAX_TAILS) else { return };
        // Copies of one frame share its CRC, and must not pass for a constant.
        let unlike_last =
            self.last_studied.len() != data.len() || distance(&self.last_studied, data) > data.len();
        if self.starts.insert(data[..data.len().min(4)].to_vec()) || unlike_last {
            self.tails.push(*tail);
            data.clone_into(&mut self.last_studied);
        } else if let Some(studied) =
            self.tails.last_mut().filter(|last| is_flagged(tail) && !is_flagged(last))
        {
            // A frame is sent until it arrives, so the copy that a radio found good is seldom the first.
            *studied = *tail;
        }
    }

    /// About how many of them differ, up to a limit.
    pub fn different(&self) -> u64 {
        self.tails.len() as u64
    }

    /// The lengths at which a vote among like frames passes the CRC. Such frames are damaged copies of one, so it says
    /// nothing that they end alike, or have one length.
    pub fn voted_lengths(&self) -> impl Iterator<Item = usize> {
        self.voters.iter().filter_map(|(frame, check)| {
            let crc = check.as_crc()?;
            let near = |other: &&Vec<u8>| {
                other.len() == frame.len() && distance_within(other, frame, frame.len()).is_some()
            };
            let group = self.voters.iter().map(|(other, _)| other).filter(near);
            let copies: Vec<Reception> = group.take(MAX_COPIES).map(|copy| Reception::new(copy)).collect();
            // A group votes once, at its first frame.
            if !std::ptr::eq(copies[0].bytes, &frame[..]) {
                return None;
            }
            // So many tries must not get past a short CRC by chance.
            let weight =
                usize::from(crc.crc().params().width).checked_sub(14)?.min(Merger::MAX_SEARCH_WEIGHT);
            let (mut voted, mut scratch) = (frame.clone(), frame.clone());
            let merge = Merger::new(crc.crc())
                .max_weight(Some(weight))
                .merge(&copies, &mut voted, &mut scratch)
                .ok()?;
            (merge.is_good() && !is_blank(&voted)).then_some(frame.len())
        })
    }

    fn constant_tail(&self) -> Option<[u8; 2]> {
        let count = |tail: &[u8; 2]| self.tails.iter().filter(|&other| other == tail).count();
        let commonest = self.tails.iter().take(16).max_by_key(|tail| count(tail))?;
        (count(commonest) as u64 >= MIN_AGREEING && 10 * count(commonest) >= 8 * self.tails.len())
            .then_some(*commonest)
    }

    /// A CRC's bytes are uniform, but an RSSI keeps to a range and the CRC-OK bit is mostly set. Where most frames
    /// were damaged, the correlation's range must make up for that bit.
    fn has_cc24xx_tails(&self) -> bool {
        let total = self.tails.len();
        let in_range =
            |low: u8| self.tails.iter().filter(move |[rssi, _]| rssi.wrapping_sub(low) < RSSI_SPAN);
        let surprise =
            |count: usize, chance: f64| -(count as f64) * chance.log2() - log2_choose(total, count);
        // The RSSI is signed, and from about -110 to +50 with the radio's offset.
        [-110_i8, -80, -50].into_iter().any(|low| {
            let ranged = in_range(low as u8).count();
            let flagged = in_range(low as u8).filter(|tail| is_flagged(tail)).count();
            let correlated = in_range(low as u8)
                .filter(|[_, status]| CORRELATIONS.contains(&(status & !CC24XX_CRC_OK)))
                .count();
            let chance = f64::from(RSSI_SPAN) / 256.0;
            let by_flags =
                10 * ranged >= 9 * total && 3 * flagged >= total && surprise(flagged, chance / 2.0) > 9.0;
            // Text keeps to such ranges too, but has no top bits.
            let by_correlations = 10 * correlated >= 9 * total
                && flagged >= (total / 20).max(MIN_AGREEING as usize)
                && surprise(correlated, chance * CORRELATIONS.len() as f64 / 128.0) > 12.0;
            by_flags || by_correlations
        })
    }

    /// The other way to read the CRC under which more than `passed` of the `checked` frames pass.
    pub fn misread_crc(&self, passed: u64, checked: u64) -> Option<(TrailerKind, Finding)> {
        let index = (0..self.variants.len()).rev().max_by_key(|&index| self.variant_passes[index])?;
        let (params, passes) = (self.variants[index].params(), self.variant_passes[index]);
        let (kind, cause, what) = match VARIANTS[index] {
            _ if passes <= passed || !is_beyond_chance(passes, checked, params.width.into()) => return None,
            (true, 0) => (TrailerKind::Swapped, "swapped", "the CRC's bytes are swapped"),
            (true, _) => (
                TrailerKind::Swapped,
                "swapped",
                "a length byte leads each frame, and the CRC's bytes are swapped",
            ),
            _ => (
                TrailerKind::Crc,
                "length-byte",
                "a length byte, which the CRC does not cover, leads each frame",
            ),
        };
        let message = format!("{what}: read so, {} would pass", counted(passes, "frame"));
        Some((kind, Finding::new(cause, message, Some(&format!("--crc {}", crc_spec(params))))))
    }

    pub fn other_crc(&self) -> Option<Finding> {
        let passes = |name: &&str| {
            let Ok(crc) = parse_crc(name) else { return false };
            let passing = self.voters.iter().filter(|(frame, _)| crc.verify(frame) && !is_blank(frame));
            let different = passing.map(|(frame, _)| frame).collect::<HashSet<_>>().len() as u64;
            // Some bits of the CRC pay for the choice among several.
            is_beyond_chance(different, self.voters.len() as u64, usize::from(crc.params().width) - 8)
        };
        let name = COMMON_CRCS.into_iter().find(passes)?;
        Some(Finding::new(
            "unknown",
            "no frame passes, but some pass another CRC",
            Some(&format!("--crc {name}")),
        ))
    }

    /// What stands in the CRC's place, where no frame passes.
    pub fn no_crc(&self) -> Option<(TrailerKind, Finding)> {
        let found = |kind, cause, message: &str, flag| Some((kind, Finding::new(cause, message, Some(flag))));
        if self.bare_acks > self.whole_acks && 100 * self.bare_acks >= self.count {
            let message = "the FCS was not captured: acknowledgements have 3 bytes, not 5";
            found(TrailerKind::Absent, "absent", message, "--crc none")
        } else if let Some(tail) = self.constant_tail() {
            let message = format!("the frames end in the constant {}, not in a CRC", Hex(&tail));
            found(TrailerKind::Constant, "constant", &message, "--crc none")
        } else if 10 * self.ieee_802_15_4 >= 7 * self.count && self.has_cc24xx_tails() {
            let message = "the radio replaced the FCS by an RSSI and a CRC-OK bit, as a CC24xx does";
            found(TrailerKind::Cc24xx, "cc24xx", message, "--crc cc24xx")
        } else {
            None
        }
    }
}
