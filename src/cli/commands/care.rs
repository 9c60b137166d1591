//! `fecctl care`: the three steps of corruption-aware retransmission, on frames.

use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use serde::Serialize;

use crate::channel::BYTE_RSSI_KEY;
use crate::cli::args::formats::{ReadArgs, WriteArgs};
use crate::cli::args::globals::Globals;
use crate::cli::args::values::probability;
use crate::cli::driver::{Exit, Job, Product, Row, Sink, Transform};
use crate::fec::Crc;
use crate::fec::care::{MAX_PACKET_LEN, Parity, Receiver, Reply, corruption_level};
use crate::frame::{Format, Frame, FrameRecord, Status};
use crate::recover::{belies_blank, is_blank};
use crate::sim::codecs::CareCodecs;
use crate::spec::parse_crc;

pub const EXAMPLES: &str = "Examples:
  fecctl inject -x --channel wifi:duty=0.05 --seed 1 testdata/frames.hex | fecctl care level > heard.hex
  fecctl care parity testdata/frames.hex --levels heard.hex > parity.hex
  fecctl care combine --erasures heard.hex parity.hex";
const LEVEL_EXAMPLES: &str =
    "Examples:\n  fecctl care level --rssi=-70,-70,-61,-70,-69,-70,-70,-70 4188a7cdabffff00";
const PARITY_EXAMPLES: &str = "Examples:\n  fecctl care parity --level 0.1 testdata/frames.hex";
const COMBINE_EXAMPLES: &str = "Examples:
  fecctl care parity testdata/frames.hex > parity.hex
  fecctl inject -x --burst 16 testdata/frames.hex | fecctl care combine - parity.hex";

const LEVEL_KEY: &str = "level";

#[derive(Args)]
pub struct CareArgs {
    #[command(subcommand)]
    step: Step,
}

#[derive(Subcommand)]
enum Step {
    /// The receiver estimates the share of damaged bytes from the RSSI, and adds it as level=
    #[command(after_help = LEVEL_EXAMPLES)]
    Level(LevelArgs),
    /// The sender makes the parity packet that a level calls for
    #[command(after_help = PARITY_EXAMPLES)]
    Parity(ParityArgs),
    /// The receiver restores each packet from its damaged copy and its parity
    #[command(after_help = COMBINE_EXAMPLES)]
    Combine(CombineArgs),
}

impl CareArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        match self.step {
            Step::Level(args) => args.run(globals),
            Step::Parity(args) => args.run(globals),
            Step::Combine(args) => args.run(globals),
        }
    }
}

/// A level travels as a byte, and is shown as a share that is cut, so that it reads back as the same byte.
fn share(level: u8) -> f64 {
    (f64::from(level) / 255.0 * 1e4).floor() / 1e4
}

fn level(share: f64) -> u8 {
    (share * 255.0 - 1e-9).ceil() as u8
}

/// The keys that `level` and `parity` add to a frame's JSON.
#[derive(Serialize)]
struct Choice<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    level: f64,
    level_byte: u8,
    n: u8,
    k: u8,
    parity_bytes: usize,
}

/// Writes `frame`, with in JSON the code that `level_byte` chooses for a packet of `len` bytes.
fn write_choice(row: &Row, choice: Option<(u8, usize)>, out: &mut Sink) -> Result<()> {
    let (number, frame) = (row.number(), &row.frames[0]);
    let (level_byte, len) = match choice {
        _ if !out.is_json() => return out.frame(frame),
        None => return out.record(&FrameRecord::new(number, Status::Lost, frame)),
        Some(choice) => choice,
    };
    let parity = Parity::for_level(level_byte, len);
    let (n, k, parity_bytes) = (parity.header() >> 4, parity.header() & 15, parity.packet_len(len)?);
    let frame = FrameRecord::new(number, Status::Clean, frame);
    out.record(&Choice { frame, level: share(level_byte), level_byte, n, k, parity_bytes })
}

fn check_len(frame: &Frame) -> Result<()> {
    let len = frame.data.len();
    ensure!(frame.bits() % 8 == 0, "CARE takes whole bytes, not {} bits", frame.bits());
    ensure!(
        (1..=MAX_PACKET_LEN).contains(&len),
        "it has {len} bytes, and CARE takes from 1 to {MAX_PACKET_LEN}"
    );
    Ok(())
}

/// The frame's RSSI in dBm, one value for each byte; empty if it carries none.
fn byte_rssi(frame: &Frame) -> Result<Vec<i8>> {
    let list = frame.value(BYTE_RSSI_KEY).or_else(|| frame.value("rssi").filter(|list| list.contains(',')));
    let Some(list) = list.filter(|_| !frame.lost) else { return Ok(Vec::new()) };
    let read = |value: &str| {
        value.parse().with_context(|| format!("the RSSI '{value:.20}' is no whole number of dBm"))
    };
    let rssi = list.split(',').map(read).collect::<Result<Vec<i8>>>()?;
    check_rssi(&rssi, frame).map(|()| rssi)
}

fn check_rssi(rssi: &[i8], frame: &Frame) -> Result<()> {
    let (values, bytes) = (rssi.len(), frame.data.len());
    ensure!(
        values == bytes,
        "{values} RSSI values for {bytes} bytes; give one for each byte, as {BYTE_RSSI_KEY}=-70,-69,... or with --rssi"
    );
    Ok(())
}

#[derive(Args)]
struct LevelArgs {
    /// Received frames, each with byte-rssi= [default: standard input]
    #[arg(value_name = "FRAMES")]
    inputs: Vec<PathBuf>,
    /// The RSSI of each byte in dBm, for frames that carry none
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_hyphen_values = true)]
    rssi: Vec<i8>,
    #[command(flatten)]
    read: ReadArgs,
}

impl Transform for LevelArgs {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let frame = row.frame();
        let level = (!frame.lost).then(|| self.level(frame)).transpose()?;
        level.inspect(|level| frame.push_value(LEVEL_KEY, share(*level)));
        let choice = level.map(|level| (level, frame.data.len()));
        write_choice(row, choice, out)
    }
}

impl LevelArgs {
    fn run(mut self, globals: &Globals) -> Result<Exit> {
        let as_hex = WriteArgs { to: Some(Format::Hex), ..WriteArgs::default() };
        let driver = Job::in_turn(&self.read, &self.inputs)?.open(Product::Frames(&as_hex), globals)?;
        Ok(driver.run(&mut self)?.exit)
    }

    fn level(&self, frame: &Frame) -> Result<u8> {
        check_len(frame)?;
        let own = byte_rssi(frame)?;
        let rssi = if own.is_empty() { &self.rssi } else { &own };
        check_rssi(rssi, frame).map(|()| corruption_level(rssi))
    }
}

#[derive(Args)]
struct ParityArgs {
    /// The packets as they were sent, each ending in its CRC [default: standard input]
    #[arg(value_name = "FRAMES", default_value = "-", hide_default_value = true)]
    input: PathBuf,
    /// The corruption level, from 0 to 1 [default: the frame's level=, or else 1, which gives type II parity]
    #[arg(long, value_name = "SHARE", value_parser = probability)]
    level: Option<f64>,
    /// Take each packet's level from the same frame of FILE, which `care level` wrote
    #[arg(long, value_name = "FILE", conflicts_with = "level")]
    levels: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

impl ParityArgs {
    fn run(self, globals: &Globals) -> Result<Exit> {
        let job = Job::in_turn(&self.read, &[self.input])?.beside(self.levels.as_slice());
        let mut sending = Sending { level: self.level, codecs: CareCodecs::default() };
        Ok(job.open(Product::Frames(&self.write), globals)?.run(&mut sending)?.exit)
    }
}

struct Sending {
    level: Option<f64>,
    codecs: CareCodecs,
}

impl Transform for Sending {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let noted = row.frames.last().and_then(|frame| frame.value(LEVEL_KEY)).map(str::to_owned);
        let choice = self.replace_by_parity(row.frame(), noted)?;
        write_choice(row, choice, out)
    }
}

impl Sending {
    /// Gives the level and the packet's length; none for a lost frame, which stays lost.
    fn replace_by_parity(&mut self, frame: &mut Frame, noted: Option<String>) -> Result<Option<(u8, usize)>> {
        if frame.lost {
            return Ok(None);
        }
        check_len(frame)?;
        ensure!(frame.erasures().is_none(), "a packet to be sent cannot have erased digits");
        let noted = noted
            .map(|text| probability(&text).map_err(|cause| anyhow::anyhow!("level={text:.20}: {cause}")));
        let (level, len) = (level(self.level.map(Ok).or(noted).unwrap_or(Ok(1.0))?), frame.data.len());
        let mut packet = Vec::new();
        self.codecs.encode(Parity::for_level(level, len), &frame.data, &mut packet)?;
        // The packet's RSSI and level would be wrong for its parity.
        frame.clear();
        frame.set_data(&packet, None);
        Ok(Some((level, len)))
    }
}

#[derive(Args)]
struct CombineArgs {
    /// The packets as they were received; a lost one, -, needs type II parity
    #[arg(value_name = "PLAIN")]
    plain: PathBuf,
    /// Their parity packets, in the same order
    #[arg(value_name = "PARITY")]
    parity: PathBuf,
    /// The CRC in which each packet ends
    #[arg(long, value_name = "CRC", default_value = "802.15.4")]
    crc: String,
    /// Decode the bytes that byte-rssi= marks as erasures
    #[arg(long)]
    erasures: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

impl CombineArgs {
    fn run(self, globals: &Globals) -> Result<Exit> {
        let mut combining =
            Combining { crc: parse_crc(&self.crc)?, erasures: self.erasures, codecs: CareCodecs::default() };
        let job = Job::side_by_side(&self.read, &[self.plain, self.parity])?;
        let ending = job.open(Product::Frames(&self.write), globals)?.run(&mut combining)?;
        globals.summary(ending.outcomes);
        Ok(ending.exit)
    }
}

struct Combining {
    crc: Crc,
    erasures: bool,
    codecs: CareCodecs,
}

impl Transform for Combining {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let (plain, parity) = row.frames.split_at_mut(1);
        let (status, reason) = self.combine(&mut plain[0], &parity[0])?;
        let number = out.count(status);
        if let Some(reason) = reason {
            out.explain(format_args!("{}: {reason}", row.place()));
            row.frame().set_lost();
        }
        let frame = &row.frames[0];
        out.emit(frame, || FrameRecord::of(number, status, reason, frame))
    }
}

impl Combining {
    /// Restores `plain` in place. A failure comes with its reason.
    fn combine(&mut self, plain: &mut Frame, parity: &Frame) -> Result<(Status, Option<&'static str>)> {
        let failed = |reason| Ok((Status::Failed, Some(reason)));
        let rssi = |frame: &Frame| if self.erasures { byte_rssi(frame) } else { Ok(Vec::new()) };
        if plain.bits() % 8 != 0 || parity.bits() % 8 != 0 {
            return failed("it or its parity is not in whole bytes");
        }
        if is_blank(&plain.data) && belies_blank(parity.data.get(1..).unwrap_or_default()) {
            plain.set_lost();
        }
        let mut receiver = Receiver::new(&self.crc).erasures(self.erasures);
        if !plain.lost && matches!(receiver.plain(&plain.data, &rssi(plain)?), Reply::Ack { .. }) {
            plain.erased.clear();
            return Ok((Status::Clean, None));
        }
        if parity.lost {
            return if plain.lost {
                Ok((Status::Lost, None))
            } else {
                failed("its CRC fails, and its parity is lost")
            };
        }
        let (kept, mut restored) = ((!plain.lost).then_some(&plain.data[..]), Vec::new());
        match self.codecs.combine(&mut receiver, kept, (&parity.data, &rssi(parity)?), &mut restored)? {
            Reply::Ack { .. } if is_blank(&restored) && belies_blank(&plain.data) => {
                return failed(
                    "its parity gives only zeros, which pass this CRC, though it is far from zeros",
                );
            }
            Reply::Ack { .. } => plain.set_data(&restored, None),
            Reply::Nak { .. } => return failed("it has more errors than its parity corrects"),
            Reply::Silence if plain.lost => {
                return failed(
                    "it is lost, and its parity alone does not give it back: that is damaged, of type I, or fits several lengths",
                );
            }
            Reply::Silence => return failed("the parity's length fits no code for a packet of this length"),
        }
        Ok((Status::Corrected, None))
    }
}
