//! A chain: its stages in the sender's order, and what follows from them alone.

use std::fmt::{self, Debug, Display};
use std::ops::Range;
use std::sync::Arc;

use super::check::FrameCheck;
use super::outcome::{ChainDecoded, ChainFault, Fault, Limits};
use super::stage::{Role, Stage, Traits};
use crate::fec::{Code, Crc, CrcParams};
use crate::frame::{Protocol, Status};
use crate::spec::AnyCode;

/// No length is counted past this, so that none overflows.
const MAX_COUNTED_BITS: usize = usize::MAX >> 24;

#[derive(Clone)]
pub(super) struct NamedStage {
    /// Its spec.
    pub name: String,
    pub stage: Arc<dyn Stage>,
    /// The code, if it is one as `-c` alone names it.
    pub code: Option<AnyCode>,
    /// The block code, whatever its keys.
    pub block_code: Option<Code>,
    /// It leaves a part of the frame alone.
    pub is_partial: bool,
}

/// What a stage has to know of those that decode after it.
#[derive(Clone, Copy, Default)]
pub(super) struct Behind {
    /// For the shortest frame.
    pub log_chance: f64,
    pub has_check: bool,
    pub corrects: bool,
    /// One of them corrects the whole frame.
    pub corrects_all: bool,
}

/// Stages in the order in which a sender applies them. Threads can share one, and a copy shares its tables.
#[derive(Clone)]
pub struct Chain {
    spec: String,
    pub(super) stages: Vec<NamedStage>,
    pub(super) traits: Vec<Traits>,
    /// One for each stage, and one for the whole chain.
    pub(super) behind: Vec<Behind>,
    /// No bit of a frame is fill.
    pub(super) counts_bits: bool,
    /// Whole bytes are whole bytes after every stage.
    pub(super) keeps_bytes: bool,
}

impl Chain {
    pub(super) fn of(spec: String, stages: Vec<NamedStage>) -> Self {
        let traits: Vec<Traits> = stages.iter().map(|named| named.stage.traits()).collect();
        let mut behind = vec![Behind::default()];
        for (NamedStage { stage, is_partial, .. }, traits) in stages.iter().zip(&traits) {
            let earlier = behind[behind.len() - 1];
            behind.push(Behind {
                log_chance: earlier.log_chance + stage.log_chance(1),
                has_check: earlier.has_check || matches!(stage.role(), Role::Check(_)),
                corrects: earlier.corrects || traits.corrects,
                corrects_all: earlier.corrects_all || traits.corrects && !is_partial,
            });
        }
        let keeps_bytes = |named: &NamedStage| {
            let lengths = (1..=16).chain([63, 64, 255, 256, 4099]);
            lengths.into_iter().all(|len| named.stage.encoded_bits(8 * len) % 8 == 0)
        };
        let (counts_bits, keeps_bytes) =
            (traits.iter().any(|traits| traits.counts_bits), stages.iter().all(keeps_bytes));
        Self { spec, stages, traits, behind, counts_bits, keeps_bytes }
    }

    /// Some of its stages, as a chain.
    pub(super) fn part(&self, range: Range<usize>) -> Self {
        let stages = self.stages[range].to_vec();
        Self::of(stages.iter().map(|named| &*named.name).collect::<Vec<_>>().join(" + "), stages)
    }

    pub(super) fn stage(&self, index: usize) -> &dyn Stage {
        &*self.stages[index].stage
    }

    pub(super) fn all(&self) -> Range<usize> {
        0..self.stages.len()
    }

    /// The spec of each stage, with named chains spelled out.
    pub fn stage_names(&self) -> impl ExactSizeIterator<Item = &str> {
        self.stages.iter().map(|named| &*named.name)
    }

    pub fn blame(&self, stage: usize, fault: Fault) -> ChainFault {
        ChainFault { stage: self.stages[stage].name.clone(), fault }
    }

    /// The CRC that the chain starts with, if any, and the other stages. None if it starts with another check.
    pub(super) fn split_crc(&self) -> Option<(Option<Crc>, &[NamedStage])> {
        match self.stages.first().map(|named| named.stage.role()) {
            Some(Role::Check(check)) => Some((Some(check.as_crc()?.crc().clone()), &self.stages[1..])),
            _ => Some((None, &self.stages)),
        }
    }

    /// The CRC and the code, if the chain is no more than these: what a container or a node can hold.
    pub fn as_plain(&self) -> Option<(Option<Crc>, AnyCode)> {
        match self.split_crc()? {
            (crc, []) => Some((crc, AnyCode::Block(Code::NONE))),
            (crc, [only]) => Some((crc, only.code?)),
            _ => None,
        }
    }

    pub(super) fn check_index(&self) -> Option<usize> {
        self.all().find(|&index| matches!(self.stage(index).role(), Role::Check(_)))
    }

    /// The innermost check: the first that the sender adds.
    pub fn check(&self) -> Option<&FrameCheck> {
        let Role::Check(check) = self.stage(self.check_index()?).role() else { return None };
        Some(check)
    }

    /// What a payload is a packet of, as far as the check and the framing tell.
    pub fn protocol(&self) -> Protocol {
        let crc = self.check().filter(|_| self.check_index() == Some(0)).and_then(FrameCheck::as_crc);
        let has_flags = self.all().any(|index| matches!(self.stage(index).role(), Role::Flags(_)));
        let hdlc = CrcParams { init: 0xffff, xorout: 0xffff, ..CrcParams::IEEE_802_15_4 };
        match crc.map(|crc| *crc.crc().params()) {
            Some(params) if params == hdlc && has_flags => Protocol::Ax25,
            Some(CrcParams::IEEE_802_15_4) => Protocol::Ieee802154,
            _ => Protocol::Unknown,
        }
    }

    /// The result for a frame that no stage has yet seen.
    pub fn undecoded(&self, limits: &Limits) -> ChainDecoded {
        ChainDecoded {
            trace: limits.traces.then(Box::default),
            ..ChainDecoded::of(Status::Clean, self.stages.len())
        }
    }

    /// The first stage that corrects errors, and whether it counts them in symbols of several bits.
    pub fn innermost_code(&self) -> Option<(usize, bool)> {
        let index = self.traits.iter().position(|traits| traits.corrects)?;
        Some((index, self.stages[index].block_code.is_some_and(|code| code.symbol_bits() > 1)))
    }

    /// Whether a payload of whole bytes needs no fill.
    pub fn keeps_bytes(&self) -> bool {
        self.keeps_bytes
    }

    /// Whether a stage corrects errors.
    pub fn corrects(&self) -> bool {
        self.behind[self.stages.len()].corrects
    }

    /// The last `sync` or `hdlc` among the first `count` stages.
    pub(super) fn framer(&self, count: usize) -> Option<usize> {
        (0..count).rfind(|&index| matches!(self.stage(index).role(), Role::Sync(_) | Role::Flags(_)))
    }

    /// Whether its frames can be found in a stream.
    pub fn is_framed(&self) -> bool {
        self.framer(self.stages.len()).is_some()
    }

    /// The bits that a payload encodes to, without fill, and without HDLC's stuffing.
    pub fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.size(self.all(), payload_bits)
    }

    pub(super) fn size(&self, stages: Range<usize>, payload_bits: usize) -> usize {
        stages.fold(payload_bits, |bits, index| self.stage(index).encoded_bits(bits.min(MAX_COUNTED_BITS)))
    }

    /// [`Stage::log_chance`] of the first `count` stages together.
    pub(super) fn log_chance(&self, count: usize, payload_bits: usize) -> f64 {
        (0..count).map(|index| self.stage(index).log_chance(self.size(0..index, payload_bits).max(1))).sum()
    }
}

/// A spec that parses back to it.
impl Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.stages[..] {
            [NamedStage { code: Some(code), .. }] => write!(f, "{code}"),
            _ => f.write_str(&self.spec),
        }
    }
}

impl Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl PartialEq for Chain {
    fn eq(&self, other: &Self) -> bool {
        self.stage_names().eq(other.stage_names())
    }
}
