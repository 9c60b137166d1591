//! The codec core, the same source on a host and on a 16-bit node.
//!
//! It has no heap, no floats and no `unsafe`. The caller lends all memory, sized by a `const fn`, and a
//! buffer of the wrong length is an [`Error`], not a panic.
//!
//! Bits count from 0, the most significant bit of the first byte first. A block code `(n, k)` turns `k`
//! symbols of data into `n`, and corrects `t` wrong symbols in each block. A symbol is one bit in every
//! code but Reed-Solomon.
//!
//! | to | use |
//! |---|---|
//! | correct errors within a frame | [`Code`], then [`Codec`] |
//! | spread a burst over several blocks | [`Interleaver`] |
//! | restore lost packets | [`PacketCode`] |
//! | check a frame | [`Crc`] |
//! | recover a frame from corrupted copies | [`Merger`] |
//! | choose a link's code from its ACKs | [`adaptive`] |
//! | answer a damaged packet with just enough parity | [`care`] |
//! | shield an important packet with a bulk one | [`pis`] |
#![forbid(unsafe_code)]
// The host and the firmware each use a part of the crate-private items.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod adaptive;
pub(crate) mod bits;
mod block;
pub mod care;
pub(crate) mod code;
mod codec;
pub(crate) mod conv;
mod crc;
mod cyclic;
mod error;
pub(crate) mod field;
mod interleave;
mod merge;
mod msp430;
mod nibbles;
pub(crate) mod packet;
pub mod pis;
mod short;
#[cfg(all(test, feature = "cli"))]
pub(crate) mod tests;
mod word;

pub use block::{Observer, Received, Report};
pub use code::{Code, RsParams};
pub use codec::Codec;
pub(crate) use codec::fill_general;
pub use crc::{Crc, CrcParams};
pub use error::Error;
pub use interleave::Interleaver;
pub(crate) use merge::{Kept, differing_bits};
pub use merge::{Merge, Merger, Method, Outcome, Reception, Unit};
pub use packet::PacketCode;
pub use word::CrcWord;
