//! What becomes of a frame once it is decoded: its line or record, the messages, and the summary.

use std::fmt::{Display, Write};

use anyhow::Result;
use serde::Serialize;

use crate::chain::{Chain, ChainDecoded, Doubts, Limits};
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Outcomes, Sink, suggest_identify};
use crate::fec::Report;
use crate::frame::{Frame, FrameRecord, Protocol, Status};
use crate::report::{counted, warn};

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    corrected_bits: usize,
    corrected_symbols: usize,
    max_per_block: usize,
    positions: &'a [usize],
    verified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    risk: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stages: Option<Vec<StageRecord<'a>>>,
    #[serde(flatten)]
    extras: Extras,
}

#[derive(Serialize)]
struct StageRecord<'a> {
    stage: &'a str,
    /// None for a stage that the frame did not reach.
    status: Option<Status>,
    corrected_bits: usize,
    corrected_symbols: usize,
}

/// What only a stream or a node tells of a frame.
#[derive(Clone, Copy, Default, Serialize)]
pub struct Extras {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub at: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<u64>,
}

pub struct Receiver<'a> {
    pub chain: &'a Chain,
    pub limits: Limits,
    /// One code over a CRC, whose messages name no stage.
    is_plain: bool,
    /// The record of a single code has no `stages`, and `risk` only if there is one.
    pub shows_stages: bool,
    protocol: Option<Protocol>,
    doubts: Doubts<'a>,
    /// For each stage, the bits that it corrected in good frames, and the frames that failed there.
    corrected_bits: Vec<u64>,
    failures: Vec<u64>,
}

impl<'a> Receiver<'a> {
    pub fn new(chain: &'a Chain, limits: Limits, is_plain: bool) -> Self {
        let zeros = vec![0; chain.stage_names().len()];
        let protocol = Some(chain.protocol()).filter(|&protocol| !is_plain || protocol != Protocol::Unknown);
        let doubts = Doubts::new(chain);
        Self {
            chain,
            limits,
            is_plain,
            shows_stages: !is_plain,
            protocol,
            doubts,
            corrected_bits: zeros.clone(),
            failures: zeros,
        }
    }

    /// Looks at a frame before it is decoded, for signs that the sender's convention is another.
    #[inline]
    pub fn look_at(&mut self, received: &Frame) {
        if self.doubts.note(received) {
            self.tell_doubts();
        }
    }

    fn tell_doubts(&mut self) {
        self.doubts.take().into_iter().for_each(warn);
    }

    /// `frame` is the payload if it was decoded, and otherwise as received. `place` starts a message about it.
    pub fn write(
        &mut self,
        frame: &mut Frame,
        place: impl Display,
        decoded: &ChainDecoded,
        extras: Extras,
        out: &mut Sink,
    ) -> Result<()> {
        let (outcome, good) = (&decoded.outcome, decoded.outcome.status.is_good());
        let number = out.count(outcome.status);
        let reason = outcome.fault.map(|fault| match decoded.failed_at.filter(|_| !self.is_plain) {
            Some(stage) => self.chain.blame(stage, fault).to_string(),
            None => fault.to_string(),
        });
        if let Some(reason) = &reason {
            out.explain(format_args!("{place}: {reason}"));
        }
        decoded.failed_at.iter().for_each(|&stage| self.failures[stage] += 1);
        if outcome.status == Status::Corrected {
            let sums = self.corrected_bits.iter_mut().zip(&decoded.stages);
            sums.for_each(|(sum, report)| *sum += report.corrected_bits as u64);
        }
        match self.protocol {
            _ if !good && !self.limits.keeps_bad => frame.set_lost(),
            Some(Protocol::Unknown) if frame.origin.link_type.is_some() => {}
            Some(protocol) => frame.origin.set_protocol(protocol),
            None => {}
        }
        let frame = &*frame;
        out.emit(frame, || {
            // What a decoder did to a frame that then failed is no correction.
            let (report, trace) =
                if good { (outcome.report, decoded.trace.as_ref()) } else { Default::default() };
            Record {
                frame: match reason {
                    Some(reason) => FrameRecord::failed(number, reason, frame),
                    None => FrameRecord::new(number, outcome.status, frame),
                },
                corrected_bits: report.corrected_bits,
                corrected_symbols: report.corrected_symbols,
                max_per_block: report.max_per_block,
                positions: trace.map_or(&[], |trace| &trace.positions),
                verified: outcome.verified,
                risk: (good && (self.shows_stages || decoded.risk > 0.0)).then_some(decoded.risk),
                stages: self.shows_stages.then(|| self.stage_records(decoded)),
                extras,
            }
        })
    }

    fn stage_records(&self, decoded: &ChainDecoded) -> Vec<StageRecord<'a>> {
        let record = |(index, (stage, report)): (usize, (&'a str, &Report))| StageRecord {
            stage,
            status: decoded.status_of(index),
            corrected_bits: report.corrected_bits,
            corrected_symbols: report.corrected_symbols,
        };
        self.chain.stage_names().zip(&decoded.stages).enumerate().map(record).collect()
    }

    /// `; 12 bits corrected`, and by which stages if the chain has several.
    pub fn corrections(&self) -> String {
        let total: u64 = self.corrected_bits.iter().sum();
        let mut text =
            if total > 0 { format!("; {} corrected", counted(total, "bit")) } else { String::new() };
        let stages = self.chain.stage_names().zip(&self.corrected_bits).filter(|(_, bits)| **bits > 0);
        for (index, (stage, bits)) in stages.filter(|_| !self.is_plain).enumerate() {
            _ = write!(text, "{} {bits} by {stage}", if index == 0 { ':' } else { ',' });
        }
        text
    }

    /// `all failed at ccsds`, or how many did at each stage, in the order in which they decode.
    pub fn where_failed(&self, failures: &[u64]) -> String {
        let stages = self.chain.stage_names().zip(failures).filter(|(_, count)| **count > 0);
        match &stages.collect::<Vec<_>>()[..] {
            [(stage, _)] => format!("all failed at {stage}"),
            stages => {
                let counts = stages.iter().rev().map(|(stage, count)| format!("{count} failed at {stage}"));
                counts.collect::<Vec<_>>().join(", ")
            }
        }
    }

    pub fn summarise(&mut self, outcomes: &Outcomes, globals: &Globals) {
        self.tell_doubts();
        let tried = outcomes.frames() - outcomes.lost;
        if !self.is_plain && tried > 0 && outcomes.failed == tried {
            let failed = self.where_failed(&self.failures);
            warn(format_args!("{}, {failed}; try `fecctl identify`", counted(tried, "frame")));
        } else if self.chain.around_packets().is_none() {
            suggest_identify(outcomes.failed, tried, "frame", "");
        }
        let caveat = match (outcomes.corrected > 0 && self.chain.check().is_none(), self.is_plain) {
            (false, _) => "",
            (true, true) => "; no --crc confirms them",
            (true, false) => "; no check confirms them",
        };
        globals.summary(format_args!("{outcomes}{}{caveat}", self.corrections()));
    }
}
