//! How far `decode` and `histogram` let a decoder go.

use clap::Args;

use super::values::risk;
use crate::chain::Limits;

#[derive(Args)]
pub struct LimitArgs {
    /// Fail a block that needs more than N corrections, which makes wrong ones rarer
    #[arg(long, value_name = "N")]
    max_errors: Option<usize>,
    /// Let trials on soft values add at most P to a frame's chance of being wrong
    #[arg(long, value_name = "P", default_value_t = Limits::default().max_risk, value_parser = risk)]
    max_risk: f64,
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        Limits { max_errors: self.max_errors, max_risk: self.max_risk, ..Limits::default() }
    }

    /// The most corrections in a block.
    pub fn max_errors(&self) -> usize {
        self.max_errors.unwrap_or(usize::MAX)
    }
}
