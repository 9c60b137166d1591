//! Whether a frame is intact, by the check that the user or its capture names.

use std::collections::HashMap;
use std::rc::Rc;

use serde::Serialize;

use super::mode_s::ModeS;
use crate::chain::{Chain, FrameCheck};
use crate::frame::{Frame, Trailer};
use crate::spec::SpecResult;

/// Each Bluetooth connection has a CRC of its own, with tables of 16 KB.
const MAX_CACHED_CRCS: usize = 256;
/// Set in the last byte by a CC24xx radio if the FCS was right.
pub const CC24XX_CRC_OK: u8 = 0x80;
/// In a frame's metadata or comment: its FCS was computed afresh, and so proves nothing.
pub const FRESH_MARK: &str = "fcs=fresh";

/// How the user says that frames end.
#[derive(Clone, Default)]
pub enum Rule {
    /// As their link type says, or else in the FCS of 802.15.4.
    #[default]
    AsCaptured,
    Check(Box<FrameCheck>),
    /// In no CRC.
    None,
    Cc24xx,
}

impl Rule {
    pub fn parse(text: &str) -> SpecResult<Self> {
        match text.trim().to_lowercase().as_str() {
            "none" => Ok(Self::None),
            "cc24xx" => Ok(Self::Cc24xx),
            _ => FrameCheck::parse(text).map(|check| Self::Check(Box::new(check))),
        }
    }

    /// How frames end once `chain` is undone.
    pub fn of_chain(chain: &Chain) -> Self {
        chain.check().map_or(Self::None, |check| Self::Check(Box::new(check.clone())))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Good,
    Bad,
    Unchecked,
    Lost,
}

/// A verdict, and the check that gave it. A good or bad frame without one has its receiver's verdict.
pub struct Check {
    pub verdict: Verdict,
    /// The same check is always the same `Rc`. A good Mode S frame may not pass it, for its address.
    pub by: Option<Rc<FrameCheck>>,
    /// What the frame was taken to end in.
    pub trailer: Trailer,
}

pub fn is_fresh(frame: &Frame) -> bool {
    frame.metadata.contains(FRESH_MARK) || frame.origin.comment.contains(FRESH_MARK)
}

pub struct Checker {
    rule: Rule,
    checks: HashMap<Trailer, Option<Rc<FrameCheck>>>,
    mode_s: ModeS,
}

impl Checker {
    pub fn new(rule: Rule) -> Self {
        Self { rule, checks: HashMap::new(), mode_s: ModeS::default() }
    }

    pub fn check(&mut self, frame: &Frame) -> Check {
        let mut trailer = match self.rule {
            // No CRC can be checked on a frame whose end was not kept.
            _ if frame.origin.missing > 0 && frame.origin.trailer != Trailer::Foreign => Trailer::Absent,
            _ if is_fresh(frame) => Trailer::Absent,
            Rule::AsCaptured => frame.origin.trailer,
            Rule::Check(_) => Trailer::Unstated,
            Rule::None => Trailer::Absent,
            Rule::Cc24xx => Trailer::Cc24xx,
        };
        let by = self.check_for(trailer).filter(|_| !frame.lost);
        let intact = match by.as_deref().map(|check| (check, check.as_crc())) {
            Some((_, Some(crc))) if ModeS::uses(crc) && frame.bits() % 8 == 0 => {
                trailer = Trailer::ModeS;
                if frame.erasures().is_some() { Some(false) } else { self.mode_s.is_intact(crc, &frame.data) }
            }
            Some((check, _)) => Some(check.passes(&frame.data, frame.bits())),
            None if trailer == Trailer::Cc24xx => frame.data.last().map(|last| last & CC24XX_CRC_OK != 0),
            None => frame
                .origin
                .crc_ok
                .filter(|_| trailer == frame.origin.trailer && matches!(self.rule, Rule::AsCaptured)),
        };
        let verdict = match intact {
            _ if frame.lost => Verdict::Lost,
            Some(true) if frame.erasures().is_none() => Verdict::Good,
            Some(_) => Verdict::Bad,
            None => Verdict::Unchecked,
        };
        Check { verdict, by: by.filter(|_| intact.is_some()), trailer }
    }

    fn check_for(&mut self, trailer: Trailer) -> Option<Rc<FrameCheck>> {
        if self.checks.len() > MAX_CACHED_CRCS {
            self.checks.clear();
        }
        let build = || match (&self.rule, trailer) {
            (Rule::Check(check), Trailer::Unstated) => Some(FrameCheck::clone(check)),
            _ => FrameCheck::parse(&trailer.crc_spec()?).ok(),
        };
        self.checks.entry(trailer).or_insert_with(|| build().map(Rc::new)).clone()
    }
}
