//! A check in a frame: what it covers, and where it stands.

mod digest;

use std::fmt::{self, Display};
use std::ops::Range;

use super::bits::Bits;
use super::extent::{Extent, span};
use super::outcome::Fault;
use crate::fec::{Crc, CrcParams, bits};
use crate::host::FastCrc;
use crate::spec::{Spec, SpecResult, crc_of, crc_spec};
use digest::Digest;
pub use digest::{crc_over, swapped};

/// The keys that any check takes, beside those of an [`Extent`].
const PLACE_KEYS: &[&str] = &["at", "first", "every", "packed"];

/// A CRC, a sum or a digest. Where a method takes `data` and `bits`, they are a frame with its check.
#[derive(Clone)]
pub struct FrameCheck {
    spec: String,
    digest: Digest,
    /// The bits that one check takes in the frame.
    field: usize,
    extent: Extent,
    /// How far into what it covers it stands, if not at the end.
    at: Option<usize>,
    /// The bits under the first check and under each further one, if there are several.
    blocks: Option<(usize, usize)>,
}

impl FrameCheck {
    pub fn parse(text: &str) -> SpecResult<Self> {
        let spec = Spec::parse(text)?;
        let (extent, own) = (Extent::of(&spec)?, spec.without(Extent::KEYS)?.without(PLACE_KEYS)?);
        let digest = match spec.name.as_str() {
            "sum" | "xor" => Digest::sum(&own)?,
            "lfsr" => Digest::lfsr(&own)?,
            _ => {
                let skip = if extent.skip % 8 == 0 { extent.skip / 8 } else { 0 };
                let params = CrcParams { skip, ..*crc_of(&own)?.params() };
                Digest::Crc(Box::new(FastCrc::new(Crc::new(params).map_err(|error| spec.error(error))?)))
            }
        };
        let in_bytes = matches!(digest, Digest::Crc(_)) && !spec.flag("packed")?;
        let field = digest.width().next_multiple_of(if in_bytes { 8 } else { 1 });
        let at = span(&spec, "at")?;
        let blocks = match (span(&spec, "first")?, span(&spec, "every")?) {
            (None, None) => None,
            (first, Some(every @ 1..)) if first != Some(0) && at.is_none() => {
                Some((first.unwrap_or(every), every))
            }
            _ => return Err(spec.error("a check in each block needs every=N above 0, and takes no at=")),
        };
        Ok(Self { spec: text.trim().to_owned(), digest, field, extent, at, blocks })
    }

    pub fn from_crc(crc: Crc) -> Self {
        Self {
            spec: crc_spec(crc.params()),
            field: 8 * crc.stored_len(),
            extent: Extent { skip: 8 * crc.params().skip, ..Extent::default() },
            digest: Digest::Crc(Box::new(FastCrc::new(crc))),
            at: None,
            blocks: None,
        }
    }

    /// The CRC, if this is one that ends the frame, in whole bytes.
    pub fn as_crc(&self) -> Option<&FastCrc> {
        let Digest::Crc(crc) = &self.digest else { return None };
        let usual = Extent { skip: 8 * crc.crc().params().skip, ..Extent::default() };
        (self.extent == usual && self.at.is_none() && self.blocks.is_none() && self.field % 8 == 0)
            .then_some(&**crc)
    }

    /// The bits of checking in one block.
    pub fn width(&self) -> usize {
        self.digest.width()
    }

    /// Whether it leaves a part of the frame uncovered.
    pub(super) fn is_partial(&self) -> bool {
        self.extent != Extent::default()
    }

    /// Whether a frame of whole bytes is whole bytes with it too.
    pub(super) fn keeps_bytes(&self) -> bool {
        (self.field | self.extent.skip | self.extent.leave) % 8 == 0
    }

    /// The fewest bits of payload that show where the checks before them stand.
    pub(super) fn reach(&self, payload_bits: usize) -> usize {
        (payload_bits + self.extent.leave).max(self.extent.least_bits() + self.at.unwrap_or(0))
    }

    fn count(&self, covered: usize) -> usize {
        self.blocks.map_or(1, |(first, every)| 1 + covered.saturating_sub(first).div_ceil(every))
    }

    fn sealed_bits(&self, covered: usize) -> usize {
        covered + self.count(covered) * self.field
    }

    pub fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.extent.encoded_bits(payload_bits, |covered| self.sealed_bits(covered))
    }

    /// The bits of checking in a whole frame with this payload.
    pub(super) fn total_width(&self, payload_bits: usize) -> usize {
        self.width() * self.count(self.extent.within(payload_bits).map_or(0, |covered| covered.len()))
    }

    /// Each stretch that has a check of its own, with that check; none if no frame has this length.
    pub fn blocks(&self, bits: usize) -> Vec<Range<usize>> {
        let Ok(Range { mut start, end }) = self.extent.encoded(|bits| self.sealed_bits(bits)).within(bits)
        else {
            return Vec::new();
        };
        let (mut most, every) = self.blocks.unwrap_or((bits, 0));
        let mut blocks = Vec::new();
        while start < end {
            let block = start..end.min(start + most + self.field);
            if block.len() < self.field + self.at.unwrap_or(usize::from(!blocks.is_empty())) {
                return Vec::new();
            }
            (start, most) = (block.end, every);
            blocks.push(block);
        }
        blocks
    }

    fn field_in(&self, block: &Range<usize>) -> Range<usize> {
        let start = self.at.map_or(block.end - self.field, |at| block.start + at);
        start..start + self.field
    }

    /// A value as its field holds it, or back.
    fn stored(&self, value: u64) -> u64 {
        if self.digest.is_little_endian() { swapped(value, self.field) } else { value }
    }

    fn block_syndrome(&self, frame: &Bits, block: &Range<usize>) -> u64 {
        let field = self.field_in(block);
        let mut body = frame.hard_slice(block.start..field.start);
        body.append(&frame.hard_slice(field.end..block.end));
        self.digest.of(&body) ^ self.stored(frame.number(field.start, self.field))
    }

    /// The sum of the check that a frame carries and the one that it should: that of its first bad block, or 0.
    /// None if no frame has this length.
    pub fn syndrome(&self, data: &[u8], bits: usize) -> Option<u64> {
        if let Some(crc) = self.as_crc().filter(|_| bits % 8 == 0) {
            return crc.syndrome(&data[..bits / 8]);
        }
        let (frame, blocks) = (Bits::new(data, bits), self.blocks(bits));
        let mut syndromes = blocks.iter().map(|block| self.block_syndrome(&frame, block));
        (!blocks.is_empty()).then(|| syndromes.find(|&syndrome| syndrome != 0).unwrap_or(0))
    }

    pub fn passes(&self, data: &[u8], bits: usize) -> bool {
        self.syndrome(data, bits) == Some(0)
    }

    /// What flipping each bit of a frame adds to its syndrome. None for a sum, where that depends on the frame,
    /// and for a frame with several checks.
    pub fn effects(&self, bits: usize) -> Option<Vec<u64>> {
        if !self.digest.is_linear() || self.blocks(bits).len() != 1 {
            return None;
        }
        if let Some(crc) = self.as_crc().filter(|_| bits % 8 == 0) {
            let mut walk = crc.crc().effects(bits / 8);
            let mut effects: Vec<u64> = (0..bits).rev().map(|at| walk.of(at / 8, 0x80 >> (at % 8))).collect();
            effects.reverse();
            return Some(effects);
        }
        let mut data = vec![0; bits.div_ceil(8)];
        let of_zeros = self.syndrome(&data, bits)?;
        let effect = |at| {
            bits::flip(&mut data, at);
            let syndrome = self.syndrome(&data, bits);
            bits::flip(&mut data, at);
            Some(syndrome? ^ of_zeros)
        };
        (0..bits).map(effect).collect()
    }

    /// Puts the check into a payload.
    pub fn seal(&self, payload: &mut Bits) -> Result<(), Fault> {
        Fault::check_at_least(payload.len(), self.extent.least_bits() + self.at.unwrap_or(0))?;
        let (mut sealed, mut done) = (Bits::default(), 0);
        for block in self.blocks(self.encoded_bits(payload.len())) {
            let start = done + block.start - sealed.len();
            let value = self.digest.of(&payload.hard_slice(start..start + block.len() - self.field));
            let before = done + self.field_in(&block).start - sealed.len();
            sealed.extend(payload, done..before);
            sealed.push_number(self.stored(value), self.field);
            done = before;
        }
        Fault::check_at_least(sealed.len(), self.field).map_err(|_| Fault::ShorterThanCrc)?;
        sealed.extend(payload, done..payload.len());
        *payload = sealed;
        Ok(())
    }

    /// Takes the check out of a frame, whether it matches or not.
    pub(super) fn unseal(&self, frame: &mut Bits) -> Result<(), Fault> {
        let is_crc = matches!(self.digest, Digest::Crc(_));
        let Some(syndrome) = self.syndrome(frame.data(), frame.len()) else {
            let (bits, needed) = (frame.len(), self.encoded_bits(self.reach(0)));
            Fault::check_at_least(bits, needed)?;
            return Err(Fault::ShorterThanCrc);
        };
        let is_erased = |block: Range<usize>| frame.slice(block).has_erasures();
        // Noise makes a few soft values zero, and the check can judge the guesses at those.
        let is_blind = |block: Range<usize>| {
            let zeros =
                frame.soft().map_or(0, |soft| soft[block].iter().filter(|&&value| value == 0).count());
            2 * zeros > self.width()
        };
        let has_erasures = match frame.is_soft() {
            true => syndrome == 0 && self.blocks(frame.len()).into_iter().any(is_blind),
            false => frame.erasures().is_some() && self.blocks(frame.len()).into_iter().any(is_erased),
        };
        if self.as_crc().is_some() {
            frame.truncate(frame.len() - self.field);
        } else {
            let (mut payload, mut done) = (Bits::default(), 0);
            for field in self.blocks(frame.len()).iter().map(|block| self.field_in(block)) {
                payload.extend(frame, done..field.start);
                done = field.end;
            }
            payload.extend(frame, done..frame.len());
            *frame = payload;
        }
        match syndrome {
            _ if has_erasures => Err(Fault::Erased),
            0 => Ok(()),
            _ => Err(if is_crc { Fault::CrcMismatch } else { Fault::SumMismatch }),
        }
    }
}

impl Display for FrameCheck {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.spec)
    }
}
