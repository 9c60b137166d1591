//! `merge`, on the host or on a node.

use std::path::PathBuf;
use std::rc::Rc;

use anyhow::{Context, Result, bail, ensure};
use clap::{Args, ValueEnum};
use serde::Serialize;

use crate::chain::{Chain, FrameCheck, size};
use crate::cli::args::formats::{ReadArgs, WriteArgs};
use crate::cli::args::globals::Globals;
use crate::cli::args::values::chain_to_undo;
use crate::cli::driver::{Ending, Exit, Job, Product, Row, Sink, Transform};
use crate::cli::worker::{HostMerger, MergeWorker};
use crate::fec::{self, Crc};
use crate::frame::{Frame, FrameRecord, Status, Trailer};
use crate::recover::merge::{MergeFault, MergePolicy, Merged, Solver};
use crate::report::{significant, warn};
use crate::spec::parse_crc;

pub const EXAMPLES: &str = "Examples:
  fecctl merge testdata/a.hex testdata/b.hex
  fecctl merge --method ipm --json testdata/a.hex testdata/b.hex
  fecctl merge --crc crc32 --unit byte 3132ff3435363738392639f4cb 3132333435000038392639f4cb";

#[derive(Clone, Copy, ValueEnum)]
enum Method {
    /// Solve the CRC's equations, which counts every match
    Solve,
    /// From the copy with the better rssi= or lqi=, by rising weight, to the first match
    Ipm,
    /// From the first copy, counting upwards, to the first match
    Spm,
    /// Try every pattern
    Brute,
}

#[derive(Clone, Copy, ValueEnum)]
enum Unit {
    Bit,
    Nibble,
    Byte,
}

#[derive(Args)]
pub struct MergeArgs {
    /// Two or more files of frames, which pair up in order, or the frames themselves
    #[arg(value_name = "COPY", required = true)]
    inputs: Vec<PathBuf>,
    /// The CRC that each frame ends in [default: 802.15.4, or as a capture's link type says]
    #[arg(long, value_name = "CRC", value_parser = FrameCheck::parse)]
    crc: Option<FrameCheck>,
    /// The sender's stages, joined by +; they are undone down to the innermost check
    #[arg(short = 'c', long, value_name = "CHAIN", value_parser = chain_to_undo)]
    code: Option<Chain>,
    /// The CRC of the second of two copies, if it has another, such as ipm2
    #[arg(long, value_name = "CRC", value_parser = parse_crc)]
    crc2: Option<Crc>,
    /// How to search
    #[arg(long, default_value = "solve", ignore_case = true)]
    method: Method,
    /// Refuse copies that differ in more than W places; each more doubles the risk [default: the CRC's bits less 6]
    #[arg(long, value_name = "W")]
    max_weight: Option<usize>,
    /// The span within which one of two copies is taken to be right
    #[arg(long, default_value = "bit", ignore_case = true)]
    unit: Unit,
    /// With ipm and spm, also try the candidates that the CRC's parity rules out
    #[arg(long)]
    no_parity: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    weight: Option<usize>,
    tried: u32,
    matches: u32,
    risk: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycles: Option<u64>,
}

struct Merging<'a, W> {
    args: &'a MergeArgs,
    policy: MergePolicy,
    worker: W,
    /// The check, and the trailer that it was chosen for.
    check: (Trailer, Rc<FrameCheck>),
    merged: Frame,
    highest_risk: f64,
}

impl<W: MergeWorker> Transform for Merging<'_, W> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let Self { args, policy, worker, check, merged, highest_risk } = self;
        let trailer =
            row.frames.iter().find(|frame| !frame.lost).map_or(check.0, |frame| frame.origin.trailer);
        if trailer != check.0 {
            *check = (trailer, args.check_for(policy, trailer)?);
        }
        let mut cycles = None;
        let outcome = policy.merge(&mut row.frames, &check.1, merged, |merger, copies, merged| {
            worker.merge(merger, copies, merged).map(|(merge, spent)| {
                cycles = spent;
                merge
            })
        })?;
        let (status, Merged { weight, tried, matches, risk, .. }) = (outcome.status(), &outcome);
        let number = out.count(status);
        if let Some(bits) = outcome.only_bits {
            let length = size(bits);
            warn(format_args!("frame {number}: {}; only those of {length} are used", row.unequal_lengths()));
        }
        let reason = outcome.refusal.as_ref().map(|refusal| match refusal {
            MergeFault::UnequalLengths => row.unequal_lengths(),
            refusal => refusal.to_string(),
        });
        reason.iter().for_each(|reason| out.explain(format_args!("frame {number}: {reason}")));
        match status {
            Status::Corrected => *highest_risk = highest_risk.max(risk.unwrap_or(0.0)),
            Status::Failed | Status::Lost => merged.set_lost(),
            Status::Clean => {}
        }
        out.emit(merged, || Record {
            frame: FrameRecord::of(number, status, reason, merged),
            weight: *weight,
            tried: *tried,
            matches: *matches,
            risk: *risk,
            cycles,
        })
    }
}

impl MergeArgs {
    pub fn run(&self, globals: &Globals) -> Result<Exit> {
        self.drive(self.policy(true)?, globals, || Ok(HostMerger::default()))
    }

    /// Merges on the node that `connect` gives.
    pub fn run_on<W: MergeWorker>(
        &self,
        globals: &Globals,
        connect: impl FnOnce() -> Result<W>,
    ) -> Result<Exit> {
        ensure!(self.code.is_none(), "a node cannot hold a chain; give --crc, or use `fecctl merge`");
        self.drive(self.policy(false)?, globals, connect)
    }

    fn drive<W: MergeWorker>(
        &self,
        policy: MergePolicy,
        globals: &Globals,
        connect: impl FnOnce() -> Result<W>,
    ) -> Result<Exit> {
        let check = (Trailer::Unstated, self.check_for(&policy, Trailer::Unstated)?);
        policy.validate(self.inputs.len(), &check.1)?;
        let driver =
            Job::side_by_side(&self.read, &self.inputs)?.open(Product::Frames(&self.write), globals)?;
        let mut merging = Merging {
            args: self,
            policy,
            worker: connect()?,
            check,
            merged: Frame::default(),
            highest_risk: 0.0,
        };
        let Ending { exit, outcomes, .. } = driver.run(&mut merging)?;
        let risk = if outcomes.corrected > 0 {
            format!("; highest risk {}", significant(merging.highest_risk, 2))
        } else {
            String::new()
        };
        globals.summary(format_args!("{outcomes}{risk}"));
        Ok(exit)
    }

    fn policy(&self, on_host: bool) -> Result<MergePolicy> {
        let method = match self.method {
            Method::Solve => fec::Method::Solve,
            Method::Ipm => fec::Method::Ipm,
            Method::Spm => fec::Method::Spm,
            Method::Brute => fec::Method::Brute,
        };
        let unit = match self.unit {
            Unit::Bit => fec::Unit::Bit,
            Unit::Nibble => fec::Unit::Nibble,
            Unit::Byte => fec::Unit::Byte,
        };
        let chain = self.code.as_ref().map(|chain| chain.after_check(self.crc.as_ref()));
        if let Some(chain) = chain.as_ref().filter(|chain| chain.check().is_none()) {
            bail!("{chain} has no check to merge by; put one first, or give --crc");
        }
        let (max_weight, parity, second_crc) = (self.max_weight, !self.no_parity, self.crc2.clone());
        Ok(MergePolicy {
            method,
            unit,
            max_weight,
            parity,
            second_crc,
            chain,
            on_host,
            solver: Solver::default(),
        })
    }

    fn check_for(&self, policy: &MergePolicy, trailer: Trailer) -> Result<Rc<FrameCheck>> {
        if let Some(check) = self.crc.as_ref().or(policy.chain.as_ref().and_then(Chain::check)) {
            return Ok(Rc::new(check.clone()));
        }
        let spec = trailer
            .crc_spec()
            .context("the capture holds no CRC that fecctl knows for it; if it has one, give --crc")?;
        Ok(Rc::new(FrameCheck::parse(&spec)?))
    }
}
