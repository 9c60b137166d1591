//! The check by which `inspect` and `repair` judge frames.

use anyhow::{Result, bail, ensure};
use clap::Args;

use super::values::chain_to_undo;
use crate::chain::Chain;
use crate::frame::ReadOptions;
use crate::recover::{Finding, Rule};

/// The `--crc` and `-c` of `inspect` and `repair`.
#[derive(Args)]
pub struct RuleArgs {
    /// The CRC that each frame ends in; `none`; or `cc24xx` for an RSSI and a CRC-OK bit in its place
    /// [default: 802.15.4, or as a capture's link type says]
    #[arg(long, value_name = "CRC", value_parser = Rule::parse)]
    crc: Option<Rule>,
    /// The sender's stages, joined by +; they are undone down to the innermost check
    #[arg(short = 'c', long, value_name = "CHAIN", value_parser = chain_to_undo)]
    code: Option<Chain>,
}

impl RuleArgs {
    /// The chain of `-c`, with any `--crc` as its first stage.
    pub fn chain(&self) -> Result<Option<Chain>> {
        Ok(match (&self.code, &self.crc) {
            (Some(chain), Some(Rule::Check(check))) => Some(chain.after_check(Some(check))),
            (Some(chain), Some(_)) if chain.check().is_some() => {
                bail!("{chain} has a check already; leave out --crc")
            }
            (chain, _) => chain.clone(),
        })
    }

    /// Refuses an endless stream, of which only one frame would be looked at.
    pub fn check_cut(&self, read: &ReadOptions) -> Result<()> {
        ensure!(
            !(read.is_uncut() && self.code.as_ref().is_some_and(Chain::is_framed)),
            "this is a stream, and only `decode` finds frames in one; decode it with the chain less its check, and \
             pipe the frames here with that check as --crc, or give --frame-len N if they are cut already"
        );
        Ok(())
    }

    /// How frames end, once the chain is undone.
    pub fn rule(&self) -> Rule {
        self.crc.clone().or_else(|| self.code.as_ref().map(Rule::of_chain)).unwrap_or_default()
    }
}

pub fn describe(Finding { message, flag, .. }: &Finding) -> String {
    flag.as_ref().map_or(message.clone(), |flag| format!("{message}; give {flag}"))
}
