//! Block codes decoded from soft values: one `i8` for each bit, positive for 1 and zero where it is erased.
//!
//! The hard decoder runs first. Only a block that it fails, or may have got wrong, is decoded again: by
//! [maximum likelihood](likeliest) if the code is short, by [Chase's trials](chase) under a longer BCH code, and by
//! [erasure trials](erasure_trials) under Reed-Solomon.

mod block;
mod chase;
mod codec;
mod decide;
mod erasure_trials;
mod likeliest;
mod ordered;
mod scale;
#[cfg(test)]
mod tests;

pub use block::share_decoded;
pub use codec::SoftCodec;
pub use decide::{append_bytes, decide, harden};
pub use likeliest::SyndromeDecoder;
pub use ordered::{Bounds, OrderedSearch};
pub use scale::{Scale, tells_no_more_than_signs};
