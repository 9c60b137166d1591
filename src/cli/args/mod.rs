//! Flags that several subcommands share.

pub mod check;
pub mod code;
pub mod formats;
pub mod globals;
pub mod limits;
pub mod target;
pub mod values;
