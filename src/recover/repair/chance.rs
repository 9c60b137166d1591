//! Chances too small for a float.

use std::iter::Sum;
use std::ops::{Add, Div, Mul};

/// A logarithm this far below another adds nothing to it.
const NOTHING: f64 = 40.0;

/// A chance, held as its logarithm.
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Chance(f64);

impl Chance {
    pub const ZERO: Self = Self(f64::NEG_INFINITY);

    pub fn of(chance: f64) -> Self {
        Self(chance.ln())
    }

    pub fn from_log(log: f64) -> Self {
        Self(log)
    }

    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// Odds that may themselves be too small for a float.
    pub fn over(self, other: Self) -> Self {
        Self(self.0 - other.0)
    }
}

impl Add for Chance {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        [self, other].into_iter().sum()
    }
}

impl Sum for Chance {
    fn sum<I: Iterator<Item = Self>>(chances: I) -> Self {
        // The sum is held as a multiple of the greatest, so that it takes one logarithm.
        let (high, sum) = chances.fold((f64::NEG_INFINITY, 1.0), |(high, sum), Self(log)| {
            let ratio = if (log - high).abs() < NOTHING { (-(log - high).abs()).exp() } else { 0.0 };
            if log > high { (log, sum * ratio + 1.0) } else { (high, sum + ratio) }
        });
        Self(if sum == 1.0 { high } else { high + sum.ln() })
    }
}

#[allow(clippy::suspicious_arithmetic_impl, reason = "logarithms add")]
impl Mul for Chance {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

impl Mul<f64> for Chance {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        self * Self::of(factor)
    }
}

/// The odds of one against the other. Nothing has finite odds against an impossibility.
impl Div for Chance {
    type Output = f64;

    fn div(self, other: Self) -> f64 {
        if other == Self::ZERO { f64::INFINITY } else { (self.0 - other.0).exp() }
    }
}
