//! `fecctl decode`

use anyhow::Result;
use serde::Serialize;

use crate::chain::Chain;
use crate::cli::args::code::CodeArgs;
use crate::cli::args::formats::asks_for_frames;
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Exit, FileInput, FileOutput, suggest_identify};
use crate::cli::transforms::decode::DecodeArgs;
use crate::cli::transforms::restore::{self, complaints, explain, raw_coding, status};
use crate::container::{DecodeOptions, Findings, Protection};
use crate::frame::Status;
use crate::report::{counted, warn};
use crate::spec::AnyCode;

pub const EXAMPLES: &str = "Examples:
  fecctl encode -c rs:255,223 testdata/photo.jpg | fecctl inject --ber 1e-3 | fecctl decode > same.jpg
  fecctl decode -x -c dected b5b0
  fecctl decode -x -c rs:7,5,m=8 --json '48????6c6face6'
  fecctl decode -x -c pocsag 7cd215d8
  fecctl encode -x -c ax25-g3ruh --to s8 testdata/frames.hex | fecctl decode --from s8 -c ax25-g3ruh";

#[derive(Serialize)]
struct Record {
    status: Status,
    code: String,
    interleave: usize,
    bytes: u64,
    corrected_bits: u64,
    corrected_symbols: u64,
    max_per_block: u64,
    verified: bool,
    /// The first and the last byte of each range.
    damaged: Vec<[u64; 2]>,
    cut: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub fn run(args: &DecodeArgs, globals: &Globals) -> Result<Exit> {
    let is_framed = args.coding.code.as_ref().is_some_and(Chain::is_framed);
    if asks_for_frames(&args.coding.read, &args.write) || args.coding.chains_bytes(&args.write) || is_framed {
        return args.run_on_host(globals);
    }
    restore_file(&args.coding, args.limits.max_errors(), globals)
}

fn restore_file(args: &CodeArgs, max_errors: usize, globals: &Globals) -> Result<Exit> {
    let raw = raw_coding(args)?;
    let mut input = FileInput::open(&args.inputs, globals)?.with_hint();
    let mut output = FileOutput::open(&args.inputs, None, globals)?;
    let options = DecodeOptions { max_errors, count_blocks: false };
    let decoded = restore::decode(args, raw, options, output.streams(&mut input, globals));
    let (coding, findings) = decoded.map_err(|error| input.blame(error))?;
    let name = std::mem::take(&mut input.name);
    drop(input);

    explain(&name, &findings);
    if args.raw && findings.cut {
        warn("if it is a container, leave out --raw");
    }
    if let (true, AnyCode::Block(code)) = (args.raw, coding.code()) {
        // The fewest whole blocks that are whole bytes.
        let flags =
            format!(" --frame-len {}", code.block_bits() >> code.block_bits().trailing_zeros().min(3));
        suggest_identify(findings.tally.failed_blocks, findings.tally.blocks, "block", &flags);
    }
    let exit = output.finish(&record(&coding, &findings), Exit::damaged_if(!findings.is_good()))?;
    let damaged: u64 = findings.damaged.iter().map(|range| range.end - range.start).sum();
    let state = match damaged {
        0 if findings.checked => String::from("every byte verified"),
        0 => String::from("no CRC confirms the result"),
        _ => format!("{} may be wrong", counted(damaged, "byte")),
    };
    let (len, corrected) = (counted(findings.len, "byte"), counted(findings.tally.corrected_bits, "bit"));
    globals.summary(format_args!("{len} decoded with {coding}: {corrected} corrected, {state}"));
    Ok(exit)
}

fn record(coding: &Protection, findings: &Findings) -> Record {
    let damage = (!findings.damaged.is_empty()).then(|| String::from("some bytes are damaged beyond repair"));
    let reasons: Vec<String> = damage.into_iter().chain(complaints(findings)).collect();
    Record {
        status: status(findings),
        code: coding.code().to_string(),
        interleave: coding.depth(),
        bytes: findings.len,
        corrected_bits: findings.tally.corrected_bits,
        corrected_symbols: findings.tally.corrected_symbols,
        max_per_block: findings.tally.max_per_block,
        verified: findings.checked && findings.is_good(),
        damaged: findings.damaged.iter().map(|range| [range.start, range.end - 1]).collect(),
        cut: findings.cut || findings.short > 0,
        reason: (!findings.is_good()).then(|| reasons.join("; ")),
    }
}
