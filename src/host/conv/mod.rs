//! Convolutional codes on the host.
//!
//! Decoding has three steps. Soft values become small [levels](levels), scaled and clipped by the data around them,
//! with zeros for the [punctured](puncture) symbols. The [forward pass](forward) finds the cheapest path into every
//! state, and the [traceback](traceback) reads the bits off the cheapest of all. [`ConvStream`] also finds how the
//! symbols of an endless stream line up, and [`SoftViterbi`] says how sure each bit is.

mod code;
mod encoder;
mod forward;
mod levels;
mod planes;
mod puncture;
#[cfg(test)]
mod reference;
mod search;
mod soft_output;
mod states;
mod stream;
mod survey;
mod tally;
#[cfg(test)]
mod tests;
mod traceback;
mod trellis;
mod viterbi;

pub use code::{HostConvCode, MAX_CONSTRAINT, MAX_STREAM_PERIOD};
pub use encoder::{ConvEncoder, Register};
pub use levels::USUAL_CLIP;
pub use soft_output::{Settled, SoftViterbi};
pub use stream::{ConvStream, Stretch};
pub use tally::Tally;
pub use viterbi::{Ends, Viterbi};
