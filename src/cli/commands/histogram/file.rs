//! `fecctl histogram` on a file, which counts as one frame.

use std::io::{self, Read, Write};

use anyhow::{Result, ensure};

use super::args::HistogramArgs;
use crate::chain::{Decoded, differences};
use crate::cli::args::globals::Globals;
use crate::cli::driver::FileInput;
use crate::cli::transforms::restore;
use crate::container::{self, DecodeOptions, Findings, Protection, Streams};
use crate::histogram::{Histogram, Occurred};
use crate::report::warn;

/// Enough of a file to tell whether it is a container.
const START_LEN: u64 = 4096;

pub fn count(args: &HistogramArgs, histogram: &mut Histogram, globals: &Globals) -> Result<()> {
    let mut input = FileInput::open(&args.coding.inputs, globals)?.with_hint();
    let (Some(path), Some(mut occurred)) = (&args.reference, histogram.occurred.take()) else {
        let decoded = decode(args, &mut input, globals)?.map_err(|error| input.blame(error))?;
        restore::explain(&input.name, &decoded.findings);
        decoded.add_to(histogram);
        return Ok(());
    };
    let mut reference = FileInput::open_path(path, true)?;
    let (reference_len, mut start) = (reference.measure()?, Vec::new());
    reference.by_ref().take(START_LEN).read_to_end(&mut start)?;
    reference.rewind()?;

    let mut compared = Compared {
        input: &mut input,
        reference: &mut reference,
        occurred: &mut occurred,
        len: 0,
        clean: Vec::new(),
    };
    let has_code = !args.only_compares() || container::starts_container(&start);
    let decoded = has_code.then(|| decode(args, &mut compared, globals)).transpose()?;
    io::copy(&mut compared, &mut io::sink())?;
    let len = compared.len;
    ensure!(
        len <= reference_len,
        "{} has {len} bytes and the reference only {reference_len}; give the file as it was sent, after `encode`",
        input.name
    );
    if len < reference_len {
        warn(format_args!(
            "{} has {len} bytes and the reference {reference_len}; only their common start is compared",
            input.name
        ));
    }
    occurred.end_frame(len * 8);
    histogram.occurred = Some(occurred);

    let Some(decoded) = decoded.transpose().map_err(|error| input.blame(error))? else {
        histogram.frames = 1;
        histogram.without_code();
        return Ok(());
    };
    decoded.add_to(histogram);
    if decoded.findings.is_good() {
        reference.rewind()?;
        let clean = decode(args, &mut reference, globals)?.map_err(|error| reference.blame(error))?;
        histogram.add_wrong(clean.digest != decoded.digest);
    }
    Ok(())
}

struct Restored {
    coding: Protection,
    findings: Findings,
    digest: u32,
}

/// The outer error is about the flags, and the inner one about the input.
fn decode(
    args: &HistogramArgs,
    input: &mut (dyn Read + Send),
    globals: &Globals,
) -> Result<Result<Restored, container::Error>> {
    let raw = restore::raw_coding(&args.coding)?;
    let options = DecodeOptions { max_errors: args.limits.max_errors(), count_blocks: true };
    let mut digest = Digest::default();
    let decoded = restore::decode(
        &args.coding,
        raw,
        options,
        Streams { input, output: &mut digest, threads: globals.thread_count() },
    );
    Ok(decoded.map(|(coding, findings)| Restored { coding, findings, digest: digest.0.finalize() }))
}

impl Restored {
    fn add_to(&self, histogram: &mut Histogram) {
        let (tally, mut outcome) = (&self.findings.tally, Decoded::of(restore::status(&self.findings)));
        outcome.report.corrected_symbols = tally.corrected_symbols as usize;
        histogram.add_frame(&outcome);
        histogram.unit = self.coding.code().unit();
        (histogram.blocks, histogram.failed_blocks) = (tally.blocks, tally.failed_blocks);
        histogram.per_block.clone_from(&tally.per_block);
    }
}

#[derive(Default)]
struct Digest(crc32fast::Hasher);

impl Write for Digest {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// An input that is compared with its reference as it is read.
struct Compared<'a> {
    input: &'a mut FileInput,
    reference: &'a mut FileInput,
    occurred: &'a mut Occurred,
    len: u64,
    clean: Vec<u8>,
}

impl Read for Compared<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        self.clean.clear();
        self.reference.take(len as u64).read_to_end(&mut self.clean)?;
        differences(&buffer[..len], &self.clean)
            .for_each(|bit| self.occurred.add_error(self.len * 8 + bit as u64));
        self.len += len as u64;
        Ok(len)
    }
}
