//! Link experiments. Real bytes go through the encoder, the channel, the decoder and the CRC.
//!
//! An [`Experiment`] is a list of rows, one for each scheme at each point of its sweep. A row's packets are cut
//! into batches, and a batch's result depends only on the seed and its number. Results are sums of whole
//! numbers, so threads, shards and resumed runs all add up to the same [`Row`].

pub mod advice;
mod batch;
mod captured;
mod checkpoint;
pub mod codecs;
mod counts;
pub mod examples;
mod experiment;
pub mod gain;
mod hop;
mod intervals;
pub mod join;
mod network;
pub mod plots;
mod row;
mod runner;
mod schemes;
mod setup;
mod shard;
mod sweep;
pub mod tables;
#[cfg(test)]
mod tests;
pub mod trial;

pub use captured::CapturedLink;
pub use checkpoint::Checkpoint;
pub use counts::MAX_PACKETS;
pub use experiment::Experiment;
pub use row::{Figures, RanOn, Row};
pub use runner::Run;
pub use schemes::{SCHEMES, Split};
pub use setup::{MAX_HEADER, MAX_PAYLOAD, MAX_TRANSMISSIONS};
pub use shard::Shard;
