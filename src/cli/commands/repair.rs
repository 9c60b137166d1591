//! `fecctl repair`

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::Args;
use serde::Serialize;

use crate::chain::{Chain, set_bits};
use crate::cli::args::check::{RuleArgs, describe};
use crate::cli::args::formats::{ReadArgs, WriteArgs};
use crate::cli::args::globals::Globals;
use crate::cli::args::values::{risk, seconds_from_zero};
use crate::cli::driver::{Ending, Exit, Job, Outcomes, Product, Row, SideFile, Sink, Transform};
use crate::frame::{Format, Frame, FrameRecord, MAX_FRAME_LEN, Status};
use crate::recover::repair::{MAX_GUESS, MAX_WINDOW, Method, Repair, Repairer, Settings};
use crate::report::{significant, warn};

pub const EXAMPLES: &str = "Examples:
  fecctl repair testdata/capture.pcap -o repaired.pcapng
  fecctl repair --key 2..3 --json --log errors.hex testdata/capture.pcap
  fecctl repair --guess 1 02002be03b
  fecctl repair -c '802.15.4 + invert' fdffd51fc4 fdffd51fc5";

#[derive(Args)]
pub struct RepairArgs {
    /// Captures or files of frames, or the frames themselves [default: standard input]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    crc: RuleArgs,
    /// Copies of a frame agree in bytes A up to but not including B, counted from 0
    /// [default: find copies by length, nearness, header and bit distance]
    #[arg(long, value_name = "A..B", value_parser = parse_key)]
    key: Option<Range<usize>>,
    /// Flip up to N bits of a frame that its copies cannot repair, whatever --max-risk says
    #[arg(long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u8).range(0..=MAX_GUESS as i64))]
    guess: u8,
    /// Refuse a repair whose chance of being wrong is above P
    #[arg(long, value_name = "P", default_value_t = Settings::default().max_risk, value_parser = risk)]
    max_risk: f64,
    /// Look for copies up to N frames away; a bad frame may hold up the output for as long
    #[arg(long, value_name = "N", default_value_t = Settings::default().window as u32, value_parser = clap::value_parser!(u32).range(1..=MAX_WINDOW as i64))]
    window: u32,
    /// Look for copies up to this far away in a capture's time
    #[arg(long, value_name = "SECONDS", value_parser = seconds_from_zero)]
    within: Option<Duration>,
    /// Write each clean or repaired frame's errors to FILE as a mask, for the channel trace:FILE
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

fn parse_key(text: &str) -> Result<Range<usize>, &'static str> {
    let range = text
        .split_once("..")
        .and_then(|(start, end)| Some(start.trim().parse().ok()?..end.trim().parse().ok()?));
    range
        .filter(|range| !range.is_empty() && range.end <= MAX_FRAME_LEN)
        .ok_or("give A..B with A below B; 0..2 is the first two bytes")
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    verified: bool,
    method: Option<&'static str>,
    risk: Option<f64>,
    copies: Option<usize>,
    corrected_bits: usize,
    positions: Vec<usize>,
}

impl RepairArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let chain = self.crc.chain()?;
        let job = Job::in_turn(&self.read, &self.inputs)?.side_file(SideFile::of("--log", &self.log));
        self.crc.check_cut(&job.options)?;
        let driver = job.open(Product::Frames(&self.write), globals)?;
        let (key, window, guess) = (self.key.clone(), self.window as usize, self.guess.into());
        let settings = Settings { key, window, within: self.within, guess, max_risk: self.max_risk };
        let mut repairing = Repairing {
            chain,
            repairer: Repairer::new(self.crc.rule(), settings),
            results: Results::default(),
        };
        let Ending { exit, outcomes, .. } = driver.run(&mut repairing)?;
        globals.summary(repairing.results.summary(outcomes, globals.json));
        // A repair disproves the guesses that the CRC is another or that the frames are cut.
        let stands = |cause| outcomes.corrected == 0 || !matches!(cause, "unknown" | "cut");
        let findings = repairing.repairer.diagnose().findings;
        findings.iter().filter(|finding| stands(finding.cause)).for_each(|finding| warn(describe(finding)));
        Ok(exit)
    }
}

struct Repairing {
    chain: Option<Chain>,
    repairer: Repairer,
    results: Results,
}

impl Transform for Repairing {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let mut frame = row.frame().clone();
        match self.chain.as_ref().map_or(Ok(()), |chain| chain.undo(&mut frame)) {
            Ok(()) => self.repairer.push(frame),
            Err(fault) => self.repairer.push_undecodable(frame, fault),
        }
        self.results.drain(&mut self.repairer, out)
    }

    fn salvage(&mut self, out: &mut Sink) -> Result<()> {
        self.repairer.finish();
        self.results.drain(&mut self.repairer, out)
    }
}

#[derive(Default)]
struct Results {
    unchecked: u64,
    methods: BTreeMap<Method, u64>,
    highest_risk: f64,
    mask: Frame,
}

impl Results {
    fn drain(&mut self, repairer: &mut Repairer, out: &mut Sink) -> Result<()> {
        while let Some((received, outcome)) = repairer.next() {
            self.write(received, &outcome, out)?;
        }
        Ok(())
    }

    fn write(&mut self, received: &Frame, outcome: &Repair, out: &mut Sink) -> Result<()> {
        let (status, sent) = match outcome {
            Repair::Clean => (Status::Clean, Some(&received.data)),
            Repair::Unchecked => (Status::Clean, None),
            Repair::Repaired { sent, .. } => (Status::Corrected, Some(sent)),
            Repair::Failed(_) => (Status::Failed, None),
            Repair::Lost => (Status::Lost, None),
        };
        let number = out.count(status);
        self.unchecked += u64::from(*outcome == Repair::Unchecked);
        self.mask.data.clear();
        self.mask.data.extend(sent.into_iter().flatten().zip(&received.data).map(|(sent, got)| sent ^ got));
        if sent.is_some() {
            out.log(&self.mask)?;
        }
        let changed = self.changed(received, outcome, out);
        let frame = changed.as_ref().unwrap_or(received);
        if !out.is_json() {
            return out.frame(frame);
        }
        let (common, repair) = match *outcome {
            Repair::Failed(reason) => (FrameRecord::failed(number, reason, frame), None),
            Repair::Repaired { method, risk, copies, .. } => {
                (FrameRecord::new(number, status, frame), Some((method, risk, copies)))
            }
            _ => (FrameRecord::new(number, status, frame), None),
        };
        let positions: Vec<usize> = set_bits(self.mask.data.iter().copied()).collect();
        out.record(&Record {
            frame: common,
            verified: sent.is_some(),
            method: repair.map(|(method, ..)| method.name()),
            risk: repair.map(|(_, risk, _)| risk),
            copies: repair.map(|(.., copies)| copies),
            corrected_bits: positions.len(),
            positions,
        })
    }

    /// The frame to write, where that is not the one received. A capture keeps a failed frame, since
    /// its CRC marks it there.
    fn changed(&mut self, received: &Frame, outcome: &Repair, out: &Sink) -> Option<Frame> {
        let capture = matches!(out.format(), Format::Pcap | Format::Pcapng);
        match outcome {
            Repair::Repaired { sent, method, risk, .. } => {
                *self.methods.entry(*method).or_default() += 1;
                self.highest_risk = self.highest_risk.max(*risk);
                let (mut frame, method) = (received.clone(), method.name());
                frame.set_data(sent, received.exact_bits);
                frame.origin.repaired = true;
                if capture {
                    let bits = set_bits(self.mask.data.iter().copied()).count();
                    frame.origin.add_comment(&format!(
                        "repaired by fecctl: method={method} corrected_bits={bits} risk={risk:.1e}"
                    ));
                } else if !out.is_json() {
                    frame.push_value("method", method);
                    frame.push_value("risk", format_args!("{risk:.1e}"));
                }
                Some(frame)
            }
            Repair::Failed(_) if !capture => {
                Some(Frame { lost: true, metadata: received.metadata.clone(), ..Frame::default() })
            }
            _ => None,
        }
    }

    fn summary(&self, all: Outcomes, json: bool) -> String {
        let outcomes = Outcomes { clean: all.clean - self.unchecked, ..all };
        let mut summary = if self.unchecked == 0 {
            outcomes.to_string()
        } else {
            format!(
                "{} of {} frames passed on unchecked; of the other {outcomes}",
                self.unchecked,
                all.frames()
            )
        };
        if outcomes.corrected > 0 {
            let methods: Vec<String> =
                self.methods.iter().map(|(method, count)| format!("{} {count}", method.name())).collect();
            summary +=
                &format!("; by {}; highest risk {}", methods.join(", "), significant(self.highest_risk, 2));
        }
        if outcomes.failed > 0 && !json {
            summary += "; --json gives the reason for each failure";
        }
        summary
    }
}
