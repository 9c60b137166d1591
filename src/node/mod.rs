//! The host's side of a node: building its image, uploading it, and making requests of it.
//!
//! | step | modules |
//! |---|---|
//! | choose | [`board`], [`held`], [`contents`] |
//! | build | [`toolchain`], `generate`, [`builder`], `cache`, [`image`], `stack` |
//! | upload | [`upload`], through `bootloader` or [`mspdebug`], to the right `chip` |
//! | reach | [`probe`], `usb`, [`mspdebug`], then [`mailbox`] or [`serial`] |
//! | use | [`client`], [`selftest`], `bench`, [`benchmarks`], [`radio`] |

mod bench;
pub mod benchmarks;
pub mod board;
mod bootloader;
pub mod builder;
mod cache;
mod chip;
pub mod client;
pub mod contents;
mod damage;
mod generate;
pub mod held;
pub mod image;
pub mod mailbox;
pub mod mspdebug;
pub mod probe;
pub mod process;
pub mod radio;
pub mod selftest;
pub mod serial;
mod stack;
pub mod toolchain;
pub mod twin;
pub mod upload;
mod usb;

use std::fmt::{self, Display};

/// Why a build, an upload or a request failed. Each message ends in the next step.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NodeError {
    /// A tool is missing, or failed.
    Build(String),
    /// The image, with its stack, does not fit the board.
    TooLarge(String),
    /// mspdebug, the probe or the serial line failed.
    Link(String),
    /// The node cannot do what was asked.
    Refused(String),
}

pub type NodeResult<T> = Result<T, NodeError>;

impl Display for NodeError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Build(text) | Self::TooLarge(text) | Self::Link(text) | Self::Refused(text)) = self;
        f.write_str(text)
    }
}

impl std::error::Error for NodeError {}
