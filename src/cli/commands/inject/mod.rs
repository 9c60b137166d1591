//! `fecctl inject`

mod frames;

use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use clap::{ArgGroup, Args};
use serde::Serialize;

use self::frames::{Harm, Injection};
use crate::chain::differences;
use crate::channel::{Channel, ChannelSpec, Injector, Manner};
use crate::cli::args::formats::{ReadArgs, WriteArgs, asks_for_frames};
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Exit, FileInput, FileOutput, Job, Product, SideFile};
use crate::frame::Format;
use crate::report::{counted, significant};

const CHUNK_LEN: usize = 256 << 10;

pub const EXAMPLES: &str = "Examples:
  fecctl inject --ber 1e-4 --seed 7 testdata/photo.jpg -o noisy.jpg
  fecctl inject -x --at 0,15 0000
  fecctl inject -x --burst 12 --loss 0.1 --skip 3 --log errors.hex testdata/frames.hex
  fecctl inject -x --channel gilbert:p=0.001,r=0.1 testdata/frames.hex
  fecctl inject -x --channel awgn:snr=3 --soft 4188";

#[derive(Args)]
#[command(group = ArgGroup::new("errors").required(true).multiple(true), allow_negative_numbers = true)]
pub struct InjectArgs {
    /// Flip each bit with probability P
    #[arg(long, value_name = "P", group = "errors")]
    ber: Option<String>,
    /// Flip exactly N bits of each frame, or of the file
    #[arg(long, value_name = "N", group = "errors")]
    bits: Option<u64>,
    /// Make that N bits in each W bits
    #[arg(long, value_name = "W", requires = "bits")]
    per: Option<u64>,
    /// Flip LEN bits in a row, at a random place; LEN,count=N for several bursts
    #[arg(long, value_name = "LEN", group = "errors")]
    burst: Option<String>,
    /// Flip these bits, counted from 0 at the start of each frame or of the file
    #[arg(long, value_name = "LIST", value_delimiter = ',', value_parser = bit_position, group = "errors")]
    at: Vec<u64>,
    /// Lose each frame with probability P
    #[arg(long, value_name = "P", group = "errors")]
    loss: Option<String>,
    /// Any model of errors, as often as needed (see `fecctl list channels`)
    #[arg(long, value_name = "SPEC", group = "errors")]
    channel: Vec<String>,
    /// Give each bit a soft value, under awgn or rayleigh [default for --to s8 and f32]
    #[arg(long)]
    soft: bool,
    /// Spare the first N bytes of each frame, or of the file
    #[arg(long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    skip: u64,
    /// Record what was flipped: a mask for each frame, or a file's bit positions
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
    /// A file, or for frames any number of files and frames [default: standard input]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

fn bit_position(text: &str) -> Result<u64, &'static str> {
    text.trim().parse().map_err(|_| "a bit's position is a whole number; write a list as 3,17")
}

#[derive(Serialize)]
struct FileRecord {
    bytes: u64,
    flipped_bits: u64,
}

impl InjectArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let spec = self.channel_spec()?;
        if let Some(log) = &self.log {
            spec.traces()
                .try_for_each(|trace| globals.guard(&[trace.into()]).check_side_file("--log", log))?;
        }
        ensure!(
            !spec.needs_rate(),
            "ebn0= needs the code's rate; add it, as in ebn0=4,rate=1/2, or give snr="
        );
        ensure!(
            spec.is_noisy() || !self.soft,
            "soft values come from noise; give --channel awgn:snr=DB or rayleigh:snr=DB"
        );
        if self.soft || asks_for_frames(&self.read, &self.write) {
            return self.frames(&spec, globals);
        }
        ensure!(
            !spec.needs_frames(),
            "only frames can be lost; give -x, or cut the file up with --frame-len N"
        );
        self.file(&spec, globals)
    }

    fn channel_spec(&self) -> Result<ChannelSpec> {
        // The channel sees only what follows the spared bytes.
        let after_skip = |&bit: &u64| {
            let spared = || anyhow!("bit {bit} of --at lies in the bytes that --skip {} spares", self.skip);
            bit.checked_sub(self.skip.saturating_mul(8)).map(|bit| bit.to_string()).ok_or_else(spared)
        };
        let at = self.at.iter().map(after_skip).collect::<Result<Vec<_>>>()?;
        let per = self.per.map(|per| format!(",per={per}")).unwrap_or_default();
        let flags = [
            self.ber.as_ref().map(|ber| format!("ber:{ber}")),
            self.bits.map(|bits| format!("bits:{bits}{per}")),
            self.burst.as_ref().map(|burst| format!("burst:{burst}")),
            (!at.is_empty()).then(|| format!("at:{}", at.join(","))),
            self.loss.as_ref().map(|loss| format!("loss:{loss}")),
        ];
        Ok(ChannelSpec::parse_all(flags.iter().flatten().chain(&self.channel))?)
    }

    /// `--at` alone makes no random choice, so it draws no seed.
    fn start(&self, spec: &ChannelSpec, globals: &Globals) -> Result<Channel> {
        let random = self.ber.is_some()
            || self.bits.is_some()
            || self.burst.is_some()
            || self.loss.is_some()
            || !self.channel.is_empty();
        Ok(spec.start(if random { globals.seed_or_fresh()? } else { 0 }))
    }

    fn file(&self, spec: &ChannelSpec, globals: &Globals) -> Result<Exit> {
        let mut input = FileInput::open(&self.inputs, globals)?.with_hint();
        let mut output = FileOutput::open(&self.inputs, SideFile::of("--log", &self.log), globals)?;
        let len = spec
            .needs_length()
            .then(|| input.measure())
            .transpose()?
            .map(|len| len.saturating_sub(self.skip));
        if let Some(len) = len {
            spec.check_length(len.saturating_mul(8)).context(input.name.clone())?;
        }
        let mut channel = self.start(spec, globals)?;
        channel.begin_file(len);
        let (mut buffer, mut clean) = (vec![0; CHUNK_LEN], Vec::new());
        let mut record = FileRecord { bytes: 0, flipped_bits: 0 };
        while let len @ 1.. = input.read(&mut buffer)? {
            let chunk = &mut buffer[..len];
            if self.log.is_some() {
                chunk.clone_into(&mut clean);
            }
            let spared = self.skip.saturating_sub(record.bytes).min(len as u64) as usize;
            record.flipped_bits += channel.corrupt(&mut chunk[spared..]);
            if let Some(log) = output.side_file() {
                differences(&clean, chunk)
                    .try_for_each(|bit| writeln!(log, "{}", record.bytes * 8 + bit as u64))?;
            }
            output.write_all(chunk)?;
            record.bytes += len as u64;
        }
        drop(input);
        let exit = output.finish(&record, Exit::Good)?;
        globals.summary(flipped_summary(record.flipped_bits, record.bytes * 8));
        Ok(exit)
    }

    fn frames(&self, spec: &ChannelSpec, globals: &Globals) -> Result<Exit> {
        let mut job =
            Job::in_turn(&self.read.or_bytes(), &self.inputs)?.side_file(SideFile::of("--log", &self.log));
        let (read, mut write) = (job.options.format, self.write.clone());
        write.to = write.to.or(WriteArgs::named(globals).filter(|named| named.is_soft())).or(match read {
            Format::Bytes | Format::Unpacked if self.soft => Some(Format::S8),
            _ => Some(read).filter(|read| read.is_symbols()),
        });

        let is_endless = !(spec.needs_length() || spec.needs_frames() || self.skip > 0 || globals.json);
        let stream = job.options.is_uncut() && is_endless && write.to.is_some_and(Format::is_symbols);
        job.options.stream = stream;
        let driver = job.open(Product::Frames(&write), globals)?;
        let written = driver.format();
        ensure!(
            !self.soft || written.is_soft() || matches!(written, Format::Hex | Format::Bits),
            "this output cannot hold soft values; give --to s8, f32 or hex"
        );
        let manner = Manner { skip: self.skip, soft: self.soft || written.is_soft(), stream };
        let injector = Injector::new(spec, self.start(spec, globals)?, manner);
        let mut injection = Injection { injector, harm: Harm::default() };
        let ending = driver.run(&mut injection)?;
        let (frames, Harm { bits, flipped, hit, lost }) = (counted(ending.frames, "frame"), injection.harm);
        let frames = if stream { String::new() } else { format!("{frames}: {hit} hit, {lost} lost; ") };
        globals.summary(format_args!("{frames}{}", flipped_summary(flipped, bits)));
        Ok(ending.exit)
    }
}

fn flipped_summary(flipped: u64, bits: u64) -> String {
    format!(
        "{flipped} of {} flipped (rate {})",
        counted(bits, "bit"),
        significant(flipped as f64 / bits.max(1) as f64, 3)
    )
}
