//! Which copies of a frame take part in a merge, and who combines them.
//!
//! The core merges hard copies of whole bytes under a CRC, here or on a node. Soft values, other lengths and other
//! checks are added up and [solved](super::solve) on the host.

use std::rc::Rc;

use anyhow::{bail, ensure};

use super::merged::{MergeFault, Merged};
use super::soft::{add_up, as_values, disputed, is_soft};
use super::solve::{Solver, from_odds};
use crate::chain::{Chain, Fault, FrameCheck};
use crate::fec::{self, Crc, Merge, Merger, Method, Outcome, Reception, Unit};
use crate::frame::Frame;
use crate::recover::measures::{belies_blank, is_blank};

/// The bits of a check that are left for checking, unless the limit on the unknowns is given.
const SPARE_BITS: usize = 6;

pub struct MergePolicy {
    pub method: Method,
    pub unit: Unit,
    pub max_weight: Option<usize>,
    pub parity: bool,
    /// The CRC of the second of two copies, if it has another.
    pub second_crc: Option<Crc>,
    /// Is undone down to its innermost check.
    pub chain: Option<Chain>,
    /// Whether the host may do what the core cannot.
    pub on_host: bool,
    pub solver: Solver,
}

/// A copy, and whether it is the second.
type Present<'f> = (&'f Frame, bool);

impl MergePolicy {
    fn merger<'c>(&self, crc: &'c Crc) -> Merger<'c> {
        Merger::new(crc).method(self.method).unit(self.unit).max_weight(self.max_weight).parity(self.parity)
    }

    /// Refuses settings under which no `count` copies could be merged.
    pub fn validate(&self, count: usize, check: &FrameCheck) -> anyhow::Result<()> {
        let most = Merger::MAX_COPIES;
        ensure!(
            count > 1,
            "merging needs two copies or more; to find the copies within one capture, use `fecctl repair`"
        );
        ensure!(count <= most, "{count} copies are past the limit of {most}; give fewer");
        ensure!(
            self.second_crc.is_none() || count == 2,
            "--crc2 is for exactly two copies, and {count} are given"
        );
        let Some(crc) = check.as_crc() else {
            let only = if self.on_host { "--method, --unit and --crc2 are" } else { "a node's merge is" };
            ensure!(
                self.on_host && self.is_plain(),
                "{only} for a CRC that ends the frame, which {check} is not"
            );
            return Ok(());
        };
        match self.merger(crc.crc()).second_crc(self.second_crc.as_ref()).weight_limit() {
            Ok(_) => Ok(()),
            Err(error @ fec::Error::WeightLimit { .. }) => {
                bail!("{error}; lower --max-weight, or take longer places with --unit byte")
            }
            Err(error) => bail!("{error}; give another --crc2"),
        }
    }

    /// Whether the settings ask for nothing that only the core does.
    fn is_plain(&self) -> bool {
        self.method == Method::Solve && self.unit == Unit::Bit && self.second_crc.is_none()
    }

    /// Writes the frame to `merged`, which takes the metadata of the best copy whatever the outcome. `copies` are
    /// left with the chain undone, and `core` is [`Merger::merge`].
    pub fn merge<E: From<fec::Error>>(
        &mut self,
        copies: &mut [Frame],
        check: &Rc<FrameCheck>,
        merged: &mut Frame,
        core: impl FnOnce(&Merger, &[Reception], &mut [u8]) -> Result<Merge, E>,
    ) -> Result<Merged, E> {
        merged.clone_from(copies.iter().find(|copy| !copy.lost).unwrap_or(&copies[0]));
        let (mut sum, fault) = self.undo(copies);
        let is_silent = |copy: &Frame| !copy.lost && is_blank(&copy.data);
        let is_belied = |copies: &[Frame]| copies.iter().any(|copy| !copy.lost && belies_blank(&copy.data));
        if copies.iter().any(is_silent) && is_belied(copies) {
            copies.iter_mut().filter(|copy| is_silent(copy)).for_each(Frame::set_lost);
            sum = None;
        }
        let mut outcome = self.combine(copies, (sum, fault), check, merged, core)?;
        if outcome.status().is_good() && is_blank(&merged.data) && is_belied(copies) {
            outcome.refusal = Some(MergeFault::Blank);
        }
        Ok(outcome)
    }

    /// Goes on from what [`MergePolicy::undo`] gave.
    fn combine<E: From<fec::Error>>(
        &mut self,
        copies: &[Frame],
        (sum, fault): (Option<Frame>, Option<String>),
        check: &Rc<FrameCheck>,
        merged: &mut Frame,
        core: impl FnOnce(&Merger, &[Reception], &mut [u8]) -> Result<Merge, E>,
    ) -> Result<Merged, E> {
        let all = copies.iter().enumerate().map(|(index, copy)| (copy, index == 1));
        let mut present: Vec<Present> = all.filter(|(copy, _)| !copy.lost).collect();
        let none_passes = |present: &[Present]| !present.iter().any(|&copy| self.passes(copy, check));
        if let Some(sum) = sum.filter(|_| none_passes(&present)) {
            let outcome = self.solve(&[&sum], check, merged);
            if outcome.refusal.is_none() {
                return Ok(Merged { is_clean: false, ..outcome });
            }
        }
        let Some(bits) = present.first().map(|(copy, _)| copy.bits()) else {
            return Ok(fault.map_or(Merged { is_lost: true, ..Merged::default() }, Merged::faulty));
        };
        let mut only_bits = None;
        if present.iter().any(|(copy, _)| copy.bits() != bits) {
            only_bits = self.trusted_length(&present, check);
            present.retain(|(copy, _)| Some(copy.bits()) == only_bits);
        }
        let qualities = qualities(&present);
        let Some(((best, _), _)) = present.iter().zip(&qualities).rev().max_by_key(|(_, quality)| **quality)
        else {
            return Ok(Merged::refused(MergeFault::UnequalLengths));
        };
        merged.clone_from(best);
        let frames: Vec<&Frame> = present.iter().map(|&(copy, _)| copy).collect();
        let beyond_core = merged.bits() % 8 != 0 || frames.iter().any(|copy| is_soft(copy));
        let outcome = match check.as_crc() {
            Some(crc) if !(beyond_core && self.on_host && self.is_plain()) => {
                self.merge_in_core(&present, &qualities, crc.crc(), merged, core)?
            }
            _ => self.solve(&frames, check, merged),
        };
        Ok(Merged { only_bits, ..outcome })
    }

    /// Undoes the chain in each copy, and makes one that it does not fit a lost one. Where the chain corrects errors,
    /// it gives the copies' sum too, added up before the chain's decoders decide anything.
    fn undo(&self, copies: &mut [Frame]) -> (Option<Frame>, Option<String>) {
        let Some(chain) = &self.chain else { return (None, None) };
        let present: Vec<&Frame> = copies.iter().filter(|copy| !copy.lost).collect();
        let adds_up = present.len() > 1 && present.iter().all(|copy| copy.bits() == present[0].bits());
        let sum = (adds_up && chain.corrects() && self.is_plain()).then(|| {
            let mut sum = Frame::default();
            sum.set_soft(&as_values(&add_up(&present)));
            sum.exact_bits = present[0].exact_bits;
            chain.undo(&mut sum).ok().map(|()| sum)
        });
        let mut fault = None;
        for copy in copies {
            if let Err(error) = chain.undo(copy) {
                fault = Some(error.to_string());
                copy.set_lost();
            }
        }
        (sum.flatten(), fault)
    }

    fn passes(&self, (copy, is_second): Present, check: &FrameCheck) -> bool {
        let second_crc = self.second_crc.as_ref().filter(|_| is_second);
        copy.erasures().is_none()
            && second_crc.map_or_else(|| check.passes(&copy.data, copy.bits()), |crc| crc.verify(&copy.data))
    }

    /// Among copies of unequal length, the length of those that pass their check, or else of a majority.
    fn trusted_length(&self, copies: &[Present], check: &FrameCheck) -> Option<usize> {
        let mut passing =
            copies.iter().filter(|&&copy| self.passes(copy, check)).map(|(copy, _)| copy.bits());
        if let Some(first) = passing.next() {
            return passing.all(|other| other == first).then_some(first);
        }
        let lengths = || copies.iter().map(|(copy, _)| copy.bits());
        lengths().find(|&bits| 2 * lengths().filter(|&other| other == bits).count() > copies.len())
    }

    fn merge_in_core<E: From<fec::Error>>(
        &self,
        copies: &[Present],
        qualities: &[i16],
        crc: &Crc,
        merged: &mut Frame,
        core: impl FnOnce(&Merger, &[Reception], &mut [u8]) -> Result<Merge, E>,
    ) -> Result<Merged, E> {
        let crc_of =
            |&(_, is_second): &Present| self.second_crc.as_ref().filter(|_| is_second).unwrap_or(crc);
        merged.erased.clear();
        merged.soft.clear();
        if merged.bits() % 8 != 0 {
            return Ok(Merged::faulty(Fault::PartialByte { bits: merged.bits() }));
        }
        if copies.iter().any(|copy| crc_of(copy).body_len(merged.data.len()).is_none()) {
            return Ok(Merged::faulty(Fault::ShorterThanCrc));
        }
        let merger = self
            .merger(crc_of(&copies[0]))
            .second_crc(self.second_crc.as_ref().filter(|_| copies.len() == 2));
        let receptions: Vec<Reception> = (copies.iter().zip(qualities))
            .map(|((copy, _), &quality)| Reception::new(&copy.data).quality(quality).erased(copy.erasures()))
            .collect();
        let merge = core(&merger, &receptions, &mut merged.data)?;
        if self.second_crc.is_some() && copies[0].1 {
            crc.seal(&mut merged.data)?;
        }
        let refusal = match merge.outcome {
            Outcome::Clean | Outcome::Merged => None,
            Outcome::NoMatch if copies.len() == 1 => Some(MergeFault::Alone),
            Outcome::NoMatch => Some(MergeFault::NoMatch { two_crcs: self.second_crc.is_some() }),
            Outcome::Ambiguous => Some(MergeFault::Ambiguous),
            Outcome::TooHeavy => {
                let (limit, by_bytes) = (merger.weight_limit()?, self.unit == Unit::Byte);
                Some(MergeFault::TooHeavy { weight: merge.weight, limit, by_bytes })
            }
        };
        Ok(Merged {
            refusal,
            is_clean: merge.outcome == Outcome::Clean,
            weight: Some(merge.weight),
            tried: merge.tried,
            matches: merge.matches,
            risk: Some(f64::from(merge.risk_log2).exp2()),
            ..Merged::default()
        })
    }

    /// Adds up copies of one length, and searches as far as the limit on the unknowns would let chance in.
    fn solve(&mut self, copies: &[&Frame], check: &Rc<FrameCheck>, merged: &mut Frame) -> Merged {
        let (bits, width) = (copies[0].bits(), check.width());
        if check.syndrome(&copies[0].data, bits).is_none() {
            return Merged::faulty(Fault::ShorterThanCrc);
        }
        let weight = disputed(copies).iter().map(|byte| byte.count_ones() as usize).sum();
        let limit = self.max_weight.unwrap_or(width.saturating_sub(SPARE_BITS));
        let chance = |unknowns: usize| (unknowns as f64 - width as f64).exp2().min(1.0);
        let searched = Merged { weight: Some(weight), ..Merged::default() };
        let mut clean = copies.iter().filter(|&&copy| self.passes((copy, false), check));
        if let Some(first) = clean.next() {
            merged.set_data(&first.data, first.exact_bits);
            let refusal = clean.any(|copy| copy.data != first.data).then_some(MergeFault::Ambiguous);
            let matches = 1 + u32::from(refusal.is_some());
            return Merged { refusal, is_clean: true, matches, risk: Some(chance(0)), ..searched };
        }
        // Rounding must not refuse a weight that is at the limit.
        let max_odds = 1.01 * chance(limit);
        let search = self.solver.solve(check, &add_up(copies), max_odds);
        let refusal = match search.map(|search| search.found) {
            Some(Some(found)) => {
                merged.set_data(&found.frame, copies[0].exact_bits);
                let odds = found.by_chance + found.rivals.0;
                let refusal = (found.rivals.0 > max_odds).then_some(MergeFault::Ambiguous);
                return Merged {
                    refusal,
                    matches: 1 + found.rivals.1,
                    risk: Some(from_odds(odds)),
                    ..searched
                };
            }
            _ if copies.iter().any(|copy| is_soft(copy)) => MergeFault::TooNoisy,
            None if weight > limit => MergeFault::TooHeavy { weight, limit, by_bytes: true },
            _ if copies.len() == 1 => MergeFault::Alone,
            _ => MergeFault::NoMatch { two_crcs: false },
        };
        Merged { refusal: Some(refusal), ..searched }
    }
}

/// Each copy's `rssi=`, or its `lqi=` if more copies have that, in tenths. A value may be `-71.5` or `-71dBm`.
fn qualities(copies: &[Present]) -> Vec<i16> {
    let by = |key| -> Vec<i16> {
        let tenths = |value: f64| ((value * 10.0).round() as i16).max(i16::MIN + 1);
        copies.iter().map(|(copy, _)| copy.number(key).map_or(i16::MIN, tenths)).collect()
    };
    std::cmp::max_by_key(by("lqi"), by("rssi"), |values| {
        values.iter().filter(|&&value| value > i16::MIN).count()
    })
}
