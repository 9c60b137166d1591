//! `fecctl inspect`

mod rows;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;

use self::rows::Shown;

use crate::cli::args::check::{RuleArgs, describe};
use crate::cli::args::formats::{ReadArgs, WriteArgs};
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Exit, Job, MAX_HELD_LEN, Product, Row, Sink, Transform};
use crate::frame::{Format, Frame, Trailer};
use crate::recover::{Diagnosis, Inspector, Judged, Rule, TrailerKind, Verdict, refresh};
use crate::report::counted;

pub const EXAMPLES: &str = "Examples:
  fecctl inspect testdata/capture.pcap
  fecctl inspect --summary --json testdata/capture.pcap
  fecctl inspect 02002ae03b
  fecctl inspect -c 'crc-16/cms + whiten:pn9' be6998a2
  fecctl inspect --fresh-fcs testdata/capture.pcap -o fresh.pcapng";

/// Rows wait for the diagnosis, which says whether a failing frame is bad or has no CRC, but not
/// for more than this many frames, and never for input.
const MAX_HELD_ROWS: usize = 1024;

#[derive(Args)]
pub struct InspectArgs {
    /// Captures or files of frames, or the frames themselves [default: standard input]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
    /// Print only the counts and the diagnosis
    #[arg(long)]
    summary: bool,
    /// Write the frames in place of the table, with an FCS computed afresh and marked so, for Wireshark
    #[arg(long, conflicts_with_all = ["summary", "json"])]
    fresh_fcs: bool,
    /// The format of those frames [default: as -o is named, or hex]
    #[arg(long, value_name = "FORMAT", ignore_case = true, requires = "fresh_fcs", hide_short_help = true)]
    to: Option<Format>,
    #[command(flatten)]
    crc: RuleArgs,
    #[command(flatten)]
    read: ReadArgs,
}

impl InspectArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let (chain, rule) = (self.crc.chain()?, self.crc.rule());
        let write = WriteArgs { to: self.to, link_type: None };
        let product = if self.fresh_fcs { Product::Findings(&write) } else { Product::Report };
        let job = Job::in_turn(&self.read, &self.inputs)?;
        self.crc.check_cut(&job.options)?;
        let driver = job.open(product, globals)?;
        ensure!(
            matches!(driver.format(), Format::Pcapng | Format::Hex | Format::Bits),
            "this format cannot mark a fresh FCS; write pcapng or hex"
        );
        let appends = self.fresh_fcs && matches!(rule, Rule::None);
        let output = match (self.fresh_fcs, self.summary) {
            (true, _) => Written::Fresh { appends, is_told: !matches!(rule, Rule::AsCaptured) },
            (_, true) => Written::Summary,
            _ => Written::Rows,
        };
        // What stands in the FCS's place must be found even where the user knows that it is no CRC.
        let inspector = Inspector::new(chain, if appends { Rule::AsCaptured } else { rule });
        let mut inspection =
            Inspection { inspector, output, held: Vec::new(), held_len: 0, written: 0, refreshed: 0 };
        let ending = driver.run(&mut inspection)?;
        if !self.summary {
            summary(&inspection.inspector.diagnose(), self.fresh_fcs).for_each(|line| globals.summary(line));
        }
        if self.fresh_fcs {
            globals.summary(format_args!(
                "{} got a fresh FCS, which proves nothing",
                counted(inspection.refreshed, "frame")
            ));
        }
        Ok(ending.exit)
    }
}

/// Where the frames are `refreshed`, no flag is left to give.
fn summary(diagnosis: &Diagnosis, refreshed: bool) -> impl Iterator<Item = String> {
    let Diagnosis { frames, good, bad, unchecked, lost, findings, .. } = diagnosis;
    let lost = if *lost > 0 { format!(", {lost} lost") } else { String::new() };
    let counts =
        format!("{}: {good} good, {bad} bad, {unchecked} unchecked{lost}", counted(*frames, "frame"));
    let on_the_air = (findings.is_empty() && *bad > 0).then(|| {
        String::from("the bad frames seem damaged on the air; `fecctl repair` combines their copies")
    });
    let fresh = (!refreshed && diagnosis.trailer == TrailerKind::Constant)
        .then(|| String::from("for Wireshark to dissect them, give --fresh-fcs -o FILE.pcapng"));
    let findings = findings
        .iter()
        .map(move |finding| if refreshed { finding.message.clone() } else { describe(finding) });
    [counts].into_iter().chain(findings).chain(on_the_air).chain(fresh)
}

#[derive(Clone, Copy)]
enum Written {
    Rows,
    Summary,
    /// `is_told` is that the user has said what the frames end in.
    Fresh {
        appends: bool,
        is_told: bool,
    },
}

struct Inspection {
    inspector: Inspector,
    output: Written,
    held: Vec<(Frame, Judged)>,
    held_len: usize,
    written: u64,
    refreshed: u64,
}

impl Inspection {
    fn write_held(&mut self, out: &mut Sink) -> Result<()> {
        if self.held.is_empty() {
            return Ok(());
        }
        let diagnosis = self.inspector.diagnose();
        self.held_len = 0;
        for (mut frame, judged) in std::mem::take(&mut self.held) {
            self.written += 1;
            if let Written::Fresh { appends, is_told } = self.output {
                let fails = judged
                    .as_ref()
                    .is_ok_and(|check| check.verdict == Verdict::Bad && check.trailer != Trailer::ModeS);
                ensure!(
                    is_told || !fails || diagnosis.trailer != TrailerKind::Unknown,
                    "it is not known what the frames end in; give --crc CRC to replace their last bytes, or --crc \
                     none to append an FCS"
                );
                self.refreshed +=
                    u64::from(judged.is_ok_and(|check| refresh(&mut frame, &check, &diagnosis, appends)));
                out.frame(&frame)?;
                continue;
            }
            let (verdict, header) = self.inspector.conclude(&mut frame, &judged, &diagnosis);
            let fault = judged.err();
            Shown { number: self.written, frame: &frame, verdict, fault: fault.as_deref(), header }
                .write(out)?;
        }
        Ok(())
    }
}

impl Transform for Inspection {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let judged = self.inspector.add(row.frame());
        if !matches!(self.output, Written::Summary) {
            self.held_len += row.frame().footprint();
            self.held.push((std::mem::take(row.frame()), judged));
        }
        let is_full = self.held.len() == MAX_HELD_ROWS || self.held_len > MAX_HELD_LEN / 4;
        if is_full { self.write_held(out) } else { Ok(()) }
    }

    /// A fresh FCS cannot be taken back, so it waits until the frames have shown what they end in.
    fn pause(&mut self, out: &mut Sink) -> Result<()> {
        let waits = matches!(self.output, Written::Fresh { .. })
            && self.written == 0
            && self.inspector.diagnose().trailer == TrailerKind::Unknown;
        if waits { Ok(()) } else { self.write_held(out) }
    }

    fn salvage(&mut self, out: &mut Sink) -> Result<()> {
        self.write_held(out)
    }

    fn finish(&mut self, _: &Row, out: &mut Sink) -> Result<()> {
        self.write_held(out)?;
        let diagnosis = self.inspector.diagnose();
        out.damaged_if(diagnosis.bad + diagnosis.lost > 0);
        match self.output {
            Written::Summary if out.is_json() => out.record(&diagnosis),
            Written::Summary => Ok(summary(&diagnosis, false).try_for_each(|line| writeln!(out, "{line}"))?),
            _ => Ok(()),
        }
    }
}
