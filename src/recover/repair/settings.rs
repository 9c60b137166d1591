//! What the user may choose.

use std::ops::Range;
use std::time::Duration;

/// The longest window, in frames.
pub const MAX_WINDOW: usize = 100_000;
/// The most bits that a guess may flip.
pub const MAX_GUESS: usize = 3;
/// A repair that need not wait for more copies has this share of the limit on the risk, or less.
const EARLY_SHARE: f64 = 1.0 / 16.0;

#[derive(Clone, Debug)]
pub struct Settings {
    /// The bytes that copies of a frame share and other frames do not.
    pub key: Option<Range<usize>>,
    /// How many frames apart copies may be.
    pub window: usize,
    /// How far apart in time they may be.
    pub within: Option<Duration>,
    /// How many bits may be flipped without a second copy.
    pub guess: usize,
    pub max_risk: f64,
}

impl Default for Settings {
    /// The limit on the risk is that of `merge`.
    fn default() -> Self {
        Self { key: None, window: 8192, within: None, guess: 0, max_risk: 1.0 / 64.0 }
    }
}

impl Settings {
    pub(super) fn early_risk(&self) -> f64 {
        self.max_risk * EARLY_SHARE
    }
}
