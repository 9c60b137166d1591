//! The flags that every subcommand takes.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, ensure};
use clap::Args;

use crate::output::{Guard, Output, has_extension};
use crate::report::warn;

/// `--threads` starts no more threads than this or than there are cores: each costs memory.
const MAX_THREADS_PAST_CORES: usize = 8;

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct Globals {
    /// Write to FILE, which is replaced only once the output is complete
    #[arg(short, long, global = true, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Print JSON Lines in place of the data
    #[arg(long, global = true)]
    pub json: bool,
    /// Print no summary and no progress
    #[arg(short, long, global = true)]
    pub quiet: bool,
    /// Fix every random choice [default: a fresh seed, which is printed]
    #[arg(long, global = true, value_name = "N")]
    pub seed: Option<u64>,
    /// Use at most N threads; results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ReportFormat {
    Text,
    Csv,
    Json,
}

impl Globals {
    pub fn apply(&self) -> Result<()> {
        if self.threads.is_none() {
            return Ok(());
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.thread_count());
        pool.build_global().context("cannot start that many threads; lower --threads")
    }

    /// How many threads to work on.
    pub fn thread_count(&self) -> usize {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        match self.threads.map(usize::from) {
            Some(asked @ ..=MAX_THREADS_PAST_CORES) => asked,
            Some(asked) => asked.min(cores().max(MAX_THREADS_PAST_CORES)),
            None => cores(),
        }
    }

    /// Standard output, or the file of `-o`.
    pub fn open_output(&self) -> Result<Output> {
        Output::open(self.output.as_deref())
    }

    fn output_path(&self) -> &Path {
        self.output.as_deref().unwrap_or(Path::new("-"))
    }

    /// The rules for this output beside `inputs`, of which none means standard input.
    pub fn guard<'a>(&'a self, inputs: &'a [PathBuf]) -> Guard<'a> {
        Guard { output: self.output_path(), inputs }
    }

    /// How a subcommand that has `--csv` writes its figures: as the flags say, or else the name of `-o`.
    pub fn report_format(&self, csv: bool) -> Result<ReportFormat> {
        ensure!(!(csv && self.json), "give --csv or --json, not both");
        Ok(match self.output_path() {
            _ if self.json => ReportFormat::Json,
            path if csv || has_extension(path, &["csv"]) => ReportFormat::Csv,
            path if has_extension(path, &["json", "jsonl"]) => ReportFormat::Json,
            _ => ReportFormat::Text,
        })
    }

    /// The seed of `--seed`, or a fresh one, which is printed so that the run can be repeated.
    pub fn seed_or_fresh(&self) -> Result<u64> {
        if let Some(seed) = self.seed {
            return Ok(seed);
        }
        let seed =
            getrandom::u32().map_err(|error| anyhow!("cannot draw a seed ({error}); give --seed N"))?;
        self.summary(format_args!("seed {seed} (repeat this run with --seed {seed})"));
        Ok(seed.into())
    }

    /// A line on standard error that `-q` silences.
    pub fn summary(&self, message: impl Display) {
        if !self.quiet {
            warn(message);
        }
    }
}
