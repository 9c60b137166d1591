//! Frames under a chain of stages: codes, checks, whitening, line codes and sync words.
//!
//! A [`Chain`] runs its [stages](stage::Stage) forwards to encode and backwards to decode, on frames that are cut already
//! or, through a [`Listener`] and a [`Transmitter`], on an endless stream. A single code over a CRC has a shorter
//! way, [`BlockFrames`] or [`PacketGroup`], where the caller lends the arithmetic so that a node can do it.

mod bits;
mod blocks;
mod check;
pub mod conv;
mod decode;
mod doubts;
mod encode;
mod extent;
mod feedback;

mod ldpc;
mod named;
mod outcome;
mod packet_chain;
mod packets;
mod parse;
#[cfg(test)]
mod past_capacity;
mod seal;
mod sequence;
mod sizes;
mod stage;
mod stages;
mod stream;
mod sync_search;
#[cfg(test)]
mod tests;
mod work;

pub use bits::{Bits, differences, set_bits};
pub use blocks::BlockFrames;
pub use check::FrameCheck;
pub use doubts::Doubts;

pub use named::{NAMED_CHAINS, SHORTHANDS};
pub use outcome::{ChainDecoded, Decoded, Fault, Limits, size};
pub use packet_chain::PacketChain;
pub use packets::{MAX_GROUP_LEN, Member, PacketGroup};
pub use parse::{CHAIN_USAGE, known_names, stage_table};
pub use seal::seal;
pub use sequence::Chain;
pub use stream::{Heard, Hearer, Listener, Transmitter};
