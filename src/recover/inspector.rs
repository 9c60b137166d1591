//! Judges each frame of a capture, under its chain and in the light of all the others.

use super::check::{Check, Checker, Rule, Verdict};
use super::diagnosis::{Diagnosis, Survey};
use super::header::Header;
use crate::chain::{Chain, Limits};
use crate::frame::{Frame, Trailer};

/// A frame's check, or why its chain did not bring it that far.
pub type Judged = Result<Check, String>;

pub struct Inspector {
    chain: Option<Chain>,
    checker: Checker,
    survey: Survey,
}

impl Inspector {
    pub fn new(chain: Option<Chain>, rule: Rule) -> Self {
        Self { chain, checker: Checker::new(rule), survey: Survey::default() }
    }

    /// Leaves the frame with its chain undone.
    pub fn add(&mut self, frame: &mut Frame) -> Judged {
        let judged = self.undo(frame).map(|()| self.checker.check(frame));
        match &judged {
            Ok(check) => self.survey.add(frame, check),
            Err(fault) => self.survey.add_undecodable(fault),
        }
        judged
    }

    /// Without a check, only the chain's codes can fail a frame.
    fn undo(&self, frame: &mut Frame) -> Result<(), String> {
        let fault = match self.chain.as_ref().filter(|_| !frame.lost) {
            Some(chain) if chain.check().is_some() => chain.undo(frame).err(),
            Some(chain) => {
                let decoded = chain.decode(frame, &Limits::default());
                decoded.failed_at.zip(decoded.outcome.fault).map(|(stage, fault)| chain.blame(stage, fault))
            }
            None => None,
        };
        fault.map_or(Ok(()), |fault| Err(fault.to_string()))
    }

    /// What the frames so far show.
    pub fn diagnose(&self) -> Diagnosis {
        self.survey.diagnose()
    }

    /// The verdict on a frame that was added, and its header.
    pub fn conclude(&self, frame: &mut Frame, judged: &Judged, diagnosis: &Diagnosis) -> (Verdict, Header) {
        let verdict = match judged {
            Ok(check) if check.by.is_some() && diagnosis.trailer.is_no_crc() => Verdict::Unchecked,
            Ok(check) => check.verdict,
            Err(_) => Verdict::Bad,
        };
        match judged {
            Ok(check) if check.trailer == Trailer::ModeS => frame.origin.trailer = check.trailer,
            // A chain says nothing of a header.
            _ if self.chain.is_some() && frame.origin.trailer == Trailer::Unstated => {
                frame.origin.trailer = Trailer::Stripped
            }
            _ => {}
        }
        (verdict, Header::of(frame, diagnosis.leading_bytes))
    }
}
