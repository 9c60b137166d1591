//! Frames in an endless stream of symbols.
//!
//! The stages up to the last `sync` or `hdlc` work on each frame. Those after it run over the whole stream.

mod attempt;
mod burst;
mod dropouts;
mod flags;
mod lane;
mod listener;
mod referee;
mod rule;
mod shams;
mod sync;
mod transmitter;

pub use lane::Heard;
pub use listener::{Hearer, Listener};
pub use transmitter::Transmitter;
