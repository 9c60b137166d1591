//! Convolutional codes of constraint length `K` up to 5, decoded from hard decisions by Viterbi's algorithm.
//!
//! Each data bit enters a register of `K` bits at its highest end, and each generator sends the parity of the bits
//! that it picks from it. The decoder's memory does not grow with the frame.

mod code;
mod encoder;
#[cfg(all(test, feature = "cli"))]
mod tests;
mod viterbi;

pub use code::{ConvCode, Tail};
