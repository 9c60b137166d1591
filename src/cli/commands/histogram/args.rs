//! The flags of `histogram`.

use std::path::PathBuf;

use clap::Args;

use crate::cli::args::code::CodeArgs;
use crate::cli::args::limits::LimitArgs;
use crate::frame::Format;
use crate::histogram::CountSettings;

#[derive(Args)]
pub struct HistogramArgs {
    #[command(flatten)]
    pub coding: CodeArgs,
    /// What was sent, to count the errors that occurred and the frames decoded wrongly
    #[arg(long, value_name = "CLEAN")]
    pub reference: Option<PathBuf>,
    /// Count the errors in the good frames by encoding them again [default for chains and soft values]
    #[arg(long)]
    reencode: bool,
    /// Errors with at most N right bits between them belong to one burst
    #[arg(long, value_name = "N", default_value_t = 0)]
    burst_gap: u64,
    #[command(flatten)]
    pub limits: LimitArgs,
    /// Print CSV in place of the bars [default for -o *.csv]
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Also draw the histograms into FILE, which ends in .svg or .png
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
}

impl HistogramArgs {
    pub fn settings(&self) -> CountSettings {
        CountSettings {
            limits: self.limits.limits(),
            depth: self.coding.depth().unwrap_or(1),
            burst_gap: self.burst_gap,
            has_reference: self.reference.is_some(),
            reencodes: self.reencode,
            is_soft: self.coding.read.from.is_some_and(Format::is_soft),
            is_stream: self.coding.code.as_ref().is_some_and(|chain| self.coding.reads_stream(chain)),
        }
    }

    /// Whether there is nothing to decode, and only the reference to compare with.
    pub fn only_compares(&self) -> bool {
        self.reference.is_some() && self.coding.code.is_none() && self.coding.crc.is_none()
    }
}
