//! A plot's axis: its range, its ticks and their labels.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};

use super::text::{caption, significant};

/// Values this many times apart are shown on a logarithmic scale.
const DECADES_RATIO: f64 = 100.0;
/// Larger values, and on a logarithmic axis smaller ones, are left out: their ranges would overflow.
const MAX_VALUE: f64 = 1e100;
const MAX_TICKS: f64 = 10.0;

/// Whether the positive values lie so far apart that a linear scale would hide the small ones.
pub(super) fn spans_decades(values: impl Iterator<Item = f64>) -> bool {
    let (least, most) = extremes(values.filter(|&value| value > 0.0));
    least.is_finite() && most >= least * DECADES_RATIO
}

fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    values
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), value| (least.min(value), most.max(value)))
}

/// What an axis is called and how it is scaled.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    log: Option<bool>,
    names: Vec<String>,
}

impl Axis {
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: Some(false), names: Vec::new() }
    }

    /// Points at or below zero are left out; an interval that reaches zero runs to the edge.
    pub fn log(label: impl Into<String>) -> Self {
        Self { log: Some(true), ..Self::linear(label) }
    }

    /// Logarithmic where the values span decades and none is negative.
    pub fn auto(label: impl Into<String>) -> Self {
        Self { log: None, ..Self::linear(label) }
    }

    /// Categories, which stand at 0, 1, 2 and so on.
    pub fn named(label: impl Into<String>, names: Vec<String>) -> Self {
        Self { names, ..Self::linear(label) }
    }

    pub(super) fn label(&self) -> &str {
        &self.label
    }

    /// Fits the axis around `values`, with `margin` on both sides and, for bars, down to their base.
    pub(super) fn fit(&self, values: &[f64], margin: f64, bar_base: bool) -> Scale {
        let values = || values.iter().copied().filter(|value| value.abs() <= MAX_VALUE);
        let log = self.log.unwrap_or_else(|| spans_decades(values()) && values().all(|value| value >= 0.0));
        let whole = values().all(|value| value.fract() == 0.0);
        let range = if log {
            let (least, most) = extremes(values().filter(|&value| value >= 1.0 / MAX_VALUE));
            let (least, most) = if least <= most { (least, most) } else { (0.1, 1.0) };
            let floor = 10_f64.powf((least.log10() + 1e-9).floor());
            let start = if bar_base { floor.min(least / 2.0) } else { floor.min(least / 1.2) };
            start..10_f64.powf((most.log10() - 1e-9).ceil()).max(most * 1.2)
        } else {
            let (least, most) = extremes(values().chain(bar_base.then_some(0.0)));
            let (least, most) = if least <= most { (least, most) } else { (0.0, 1.0) };
            let span = if most - least > most.abs() * 1e-9 { most - least } else { most.abs().max(1.0) };
            let room = margin.max(span * 0.04);
            (if bar_base && least == 0.0 { 0.0 } else { least - room })..most + room
        };
        Scale { range, log, whole, names: self.names.clone() }
    }
}

/// An axis fitted to its data. One type for both scales keeps plotters' generic code to one copy.
#[derive(Clone)]
pub(super) struct Scale {
    range: Range<f64>,
    log: bool,
    whole: bool,
    names: Vec<String>,
}

impl Scale {
    pub fn holds(&self, value: f64) -> bool {
        (self.range.start..=self.range.end).contains(&value)
    }

    pub fn clamp(&self, value: f64) -> f64 {
        value.max(self.range.start).min(self.range.end)
    }

    fn linear_step(&self) -> f64 {
        let rough = (self.range.end - self.range.start) / MAX_TICKS;
        let decade = 10_f64.powf(rough.log10().floor());
        let step =
            [1.0, 2.0, 5.0].into_iter().find(|&factor| factor * decade >= rough).unwrap_or(10.0) * decade;
        if self.whole { step.max(1.0) } else { step }
    }

    fn ticks(&self, fine: bool) -> Vec<f64> {
        let Range { start, end } = self.range;
        let ticks: Vec<f64> = if self.log {
            let decades = (end / start).log10();
            let factors: &[f64] = match (fine, decades) {
                (true, ..=8.0) => &[1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0],
                (_, ..=2.5) => &[1.0, 2.0, 5.0],
                _ => &[1.0],
            };
            let powers = start.log10().floor() as i32..=end.log10().ceil() as i32;
            let powers = powers.step_by((decades / MAX_TICKS).ceil().max(1.0) as usize);
            powers.flat_map(|power| factors.iter().map(move |factor| factor * 10_f64.powi(power))).collect()
        } else {
            let step = self.linear_step();
            let first = (start / step).ceil();
            (0..=MAX_TICKS as u8).map(|index| (first + f64::from(index)) * step).collect()
        };
        let slack = |edge: f64| edge.abs() * 1e-12;
        ticks.into_iter().filter(|&tick| tick >= start - slack(start) && tick <= end + slack(end)).collect()
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        let place = |value: f64| if self.log { value.ln() } else { value };
        let (start, end) = (place(self.range.start), place(self.range.end));
        from + ((place(self.clamp(*value)) - start) / (end - start) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks(hint.weight().allow_light_points())
    }

    fn range(&self) -> Range<f64> {
        self.range.clone()
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, &value: &f64) -> String {
        if !self.names.is_empty() {
            let name = self.names.get(value as usize).filter(|_| value >= 0.0);
            return name.map(|name| caption(name, 24)).unwrap_or_default();
        }
        if self.log {
            return significant(value, 1);
        }
        let last_digit = (self.linear_step().log10() + 1e-9).floor();
        if (-6.0..=8.0).contains(&last_digit) {
            return format!("{:.1$}", value + 0.0, (-last_digit).max(0.0) as usize);
        }
        significant(value, 3)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> Vec<String> {
        let scale = axis.fit(values, 0.0, false);
        scale.ticks(false).iter().map(|tick| scale.format_ext(tick)).collect()
    }

    #[test]
    fn values_over_decades_get_powers_of_ten() {
        assert_eq!(labels(Axis::auto(""), &[0.0, 2e-5, 0.03]), ["1e-5", "1e-4", "0.001", "0.01", "0.1"]);
    }

    #[test]
    fn whole_numbers_get_whole_ticks() {
        assert_eq!(labels(Axis::auto(""), &[0.0, 1.0, 3.0]), ["0", "1", "2", "3"]);
        assert_eq!(labels(Axis::auto(""), &[0.1, 0.5])[..3], ["0.10", "0.15", "0.20"]);
    }
}
