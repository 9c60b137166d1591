//! One file for each subcommand: arguments in, one call, a report out. None imports another.
//! `merge` is all in [`transforms`](super::transforms), since a node runs it too.

pub mod advise;
pub mod ambiguity;
pub mod care;
pub mod decode;
pub mod encode;
pub mod flash;
pub mod generate;
pub mod histogram;
pub mod identify;
pub mod inject;
pub mod inspect;
pub mod list;

pub mod model;
pub mod node;
pub mod pis;
pub mod repair;
pub mod report;
pub mod simulate;
