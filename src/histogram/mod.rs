//! Counts what a code or a chain makes of the errors in frames.

mod chained;
mod counter;
mod counts;

pub use counter::Counter;
pub use counts::{CountSettings, Frequencies, Histogram, Occurred};
