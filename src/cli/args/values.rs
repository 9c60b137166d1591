//! Parsers for values that the flags of several subcommands take.

use std::time::Duration;

use clap::builder::RangedI64ValueParser;

use crate::chain::{Chain, Fault};
use crate::fec::pis;

/// A day, in seconds.
const MAX_WAIT: u64 = 86_400;

pub fn probability(text: &str) -> Result<f64, String> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or_else(|| String::from("it must be a number from 0 to 1"))
}

pub fn risk(text: &str) -> Result<f64, &'static str> {
    let risk = text.parse().ok().filter(|risk| (0.0..=0.5).contains(risk));
    risk.ok_or("give a chance from 0 to 0.5, such as 1e-3")
}

pub fn seconds_from_zero(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.trim_end_matches('s').parse().ok();
    seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok()).ok_or("give seconds, such as 0.05")
}

/// Seconds that the program itself will wait.
pub fn wait(text: &str) -> Result<Duration, String> {
    let time =
        seconds_from_zero(text).ok().filter(|time| !time.is_zero() && *time <= Duration::from_secs(MAX_WAIT));
    time.ok_or_else(|| format!("give seconds, more than 0 and at most {MAX_WAIT}"))
}

/// A chain that is undone in each frame by itself.
pub fn chain_to_undo(text: &str) -> Result<Chain, String> {
    let chain = Chain::parse(text).map_err(|error| error.0)?;
    if chain.around_packets().is_some() { Err(Fault::NeedsGroup.to_string()) } else { Ok(chain) }
}

/// The symbols that each block of packet interleaving corrects.
pub fn pis_capacity() -> RangedI64ValueParser<u8> {
    clap::value_parser!(u8).range(1..=pis::MAX_CAPACITY as i64)
}
