//! What is wrong with captured frames, which CRC or code they carry, and their repair.

mod check;
mod diagnosis;
mod fresh;
mod header;
pub mod identify;
mod inspector;
mod linear;
mod measures;
pub mod merge;
mod mode_s;
pub mod repair;

pub use check::{Checker, Rule, Verdict};
pub use diagnosis::{Diagnosis, Finding, Survey, TrailerKind};
pub use fresh::refresh;
pub use header::Header;
pub use inspector::{Inspector, Judged};
pub use measures::{belies_blank, is_blank};
