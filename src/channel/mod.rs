//! Error models, used by `inject` and by `simulate` alike.
//!
//! A [`ChannelSpec`] is parsed once and started with a seed, which gives a [`Channel`]. Frames go
//! through [`Channel::transmit`]. A file goes through [`Channel::begin_file`] and then
//! [`Channel::corrupt`], in chunks of any size: the errors do not depend on where it is cut.
//! Every model jumps from one error to the next, so the cost follows the number of errors.

mod bursty;
mod counted;
mod independent;
mod injector;
mod model;
mod noise;
mod normal;
mod random;
mod running;
mod spec;
#[cfg(test)]
mod tests;
mod trace;
mod wifi;

pub use injector::{BYTE_RSSI_KEY, Injector, Manner};
pub use model::Law;
pub use random::Rng;
pub use running::Channel;
pub use spec::{CHANNELS, ChannelSpec};
