//! Error-correcting codes, CRCs and packet merging for unreliable radio frames.
//!
//! With the feature `std`, `Chain` encodes and decodes frames under any code or chain that the `fecctl` tool takes,
//! at the tool's speed, and `protect` and `restore` do the same for whole files.
//!
//! With `default-features = false` alone, the library is [`fec`], the codec core. That is `no_std`, has no
//! dependencies, and uses no heap, floats or `unsafe`; it runs on 16-bit processors such as the MSP430.
//!
//! The core's caller lends all memory. Its sizes are `const`, so it can be arrays:
//!
//! ```
//! #![no_std]
//! # extern crate std;
//! use fecctl::fec::{Code, Codec, Crc, CrcParams, Error, Received};
//!
//! // 45 data bits in each 63, of which any 3 may be wrong.
//! const CODE: Code = match Code::bch(63, 45, None) {
//!     Ok(code) => code,
//!     Err(_) => panic!("no such code"),
//! };
//!
//! # fn main() -> Result<(), Error> {
//! let (mut table, mut scratch) = ([0; CODE.table_len()], [0; CODE.scratch_len()]);
//! let codec = Codec::new(CODE, &mut table, &mut scratch)?;
//! let crc = Crc::new(CrcParams::IEEE_802_15_4)?;
//!
//! let mut packet = *b"temp=21.5C..";
//! crc.seal(&mut packet)?;
//! let mut frame = [0; 19];
//! codec.encode(&packet, 8 * packet.len(), &mut frame, &mut scratch)?;
//!
//! frame[2] ^= 0b0100_1001;
//!
//! let mut payload = [0; 12];
//! let received = Received::new(&frame, 8 * CODE.payload_len(frame.len())?);
//! let report = codec.decode(&received, &mut payload, &mut scratch, &mut ())?;
//! assert_eq!((report.failed_blocks, report.corrected_bits), (0, 3));
//! // Past its capacity a code can "correct" to the wrong data, so the CRC has the last word.
//! assert!(crc.verify(&payload) && payload == packet);
//! # Ok(())
//! # }
//! ```
#![cfg_attr(not(feature = "std"), no_std)]
#![deny(unsafe_code, missing_docs)]
// The library uses a part of what the binary does.
#![cfg_attr(all(feature = "std", not(feature = "cli")), allow(dead_code, unused_imports))]

pub mod fec;

#[cfg(feature = "std")]
mod chain;
#[cfg(feature = "std")]
mod container;
#[cfg(feature = "std")]
mod frame;
#[cfg(feature = "std")]
mod host;
#[cfg(feature = "std")]
mod library;
// The library needs only its words.
#[cfg(feature = "std")]
#[cfg_attr(not(feature = "cli"), path = "report/text.rs")]
mod report;
#[cfg(feature = "std")]
mod spec;

#[cfg(feature = "cli")]
mod channel;
#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod firmware;
#[cfg(feature = "cli")]
mod histogram;
#[cfg(feature = "cli")]
mod model;
#[cfg(feature = "cli")]
mod node;
#[cfg(feature = "cli")]
mod output;
#[cfg(feature = "cli")]
mod recover;
#[cfg(feature = "cli")]
mod sim;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run;
#[cfg(feature = "std")]
pub use library::{Chain, Error, Payload, Restored, protect, restore};

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/library.md")]
struct ManualPage;
