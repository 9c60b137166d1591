//! One pass over a frame's bytes, which sums over every kind of damage and every place where it may begin.

use std::array::from_fn;

use super::difference::{Difference, Reading, SLIPS};
use super::noise::{NOISES, Noise, QUIET, choose, of_any};
use super::shape::{ANY, Change, Changes};

/// The chance that a burst ends with each byte.
const BURST_ENDS: f64 = 0.3;
/// The chances of so many bytes stay within a float's range.
const STRETCH: usize = 32;

/// The chance of the bytes so far, by what has happened in them.
#[derive(Default)]
pub struct Paths {
    pub plain: [f64; NOISES],
    pub in_burst: [f64; QUIET],
    pub after_burst: [f64; QUIET],
    pub garbled: [f64; QUIET],
    pub filled: [f64; QUIET],
    pub slipped: [[f64; QUIET]; SLIPS],
    /// The logarithm of a factor that all share.
    pub log: f64,
}

impl Paths {
    /// Without `changes`, the other frame is the one that was sent.
    pub fn through(noise: &Noise, difference: &Difference, changes: Option<&Changes>) -> Self {
        match changes {
            Some(changes) => {
                Self::walk::<true>(noise, difference, |index| Some(changes.at(index, difference.sent.len())))
            }
            None => Self::walk::<true>(noise, difference, |_| None),
        }
    }

    /// The same for noise alone.
    pub fn of_noise(noise: &Noise, difference: &Difference, changes: Option<&Changes>) -> Self {
        let change = |index| Some(changes?.at(index, difference.sent.len()));
        Self::walk::<false>(noise, difference, change)
    }

    /// The same if any frame may have been sent. Every byte is then as likely in an event as outside one.
    pub fn of_stranger(reading: &Reading) -> Self {
        let (len, here) = (reading.frame.data.len(), 1.0 / reading.frame.data.len() as f64);
        // All is held relative to the bytes before the tail, since a long tail would leave a float's range.
        let (mut rest, mut filled) = (1.0, 0.0);
        for index in reading.tail..len {
            filled += here * rest / 2.0;
            rest *= reading.chance_of_any_at(index);
        }
        if let (hidden @ 1.., _) = reading.before_tail(&reading.frame.data) {
            filled +=
                here * f64::from(1_u32 << hidden) / 8.0 * ANY / reading.chance_of_any_at(reading.tail - 1);
        }
        Self {
            plain: [rest; NOISES],
            in_burst: [0.0; QUIET],
            after_burst: [rest; QUIET],
            garbled: [rest; QUIET],
            filled: [filled; QUIET],
            slipped: [[rest / 2.0; QUIET]; SLIPS],
            log: reading.log_chance_of_any(reading.tail),
        }
    }

    #[inline(always)]
    fn walk<const EVENTS: bool>(
        noise: &Noise,
        difference: &Difference,
        change: impl Fn(usize) -> Option<Change>,
    ) -> Self {
        let mut paths = Self { plain: [1.0; NOISES], ..Self::default() };
        let (here, tail) = (1.0 / difference.sent.len() as f64, difference.reading.tail);
        let mut slips_from = if EVENTS { difference.first_slip() } else { 0 };
        for (stretch, weights) in difference.weights.chunks(STRETCH).enumerate() {
            if stretch > 0 {
                paths = paths.rescaled();
                if paths.plain[..QUIET] == [0.0; QUIET] && paths.slipped == [[0.0; QUIET]; SLIPS] {
                    slips_from = usize::MAX;
                }
            }
            for (index, &weight) in (stretch * STRETCH..).zip(weights) {
                let change = change(index);
                let plain = noise.chances::<NOISES>(weight, change);
                if EVENTS {
                    let starts: [f64; QUIET] = from_fn(|at| paths.plain[at] * here);
                    if index + 1 >= tail {
                        let filled = if index < tail {
                            filled_in_part(noise, difference, change)
                        } else {
                            [1.0; QUIET]
                        };
                        paths.filled = from_fn(|at| paths.filled[at] + starts[at] * filled[at] / 2.0);
                    }
                    if index >= slips_from {
                        match difference.slipped(index) {
                            // In a run of zeros or ones, a slip changes nothing.
                            slipped if slipped == [[weight; SLIPS]; 2] => {
                                paths.slip(starts, |_| [plain[0], plain[1]], [[weight; SLIPS]; 2])
                            }
                            slipped => paths.slip(starts, |weight| noise.chances(weight, change), slipped),
                        }
                    }
                    paths.garble(&plain, of_any(weight), starts);
                }
                paths.plain = from_fn(|at| paths.plain[at] * plain[at]);
            }
        }
        paths
    }

    #[inline(always)]
    fn slip(
        &mut self,
        starts: [f64; QUIET],
        chances: impl Fn(u8) -> [f64; QUIET],
        [after, within]: [[u8; SLIPS]; 2],
    ) {
        let starts = starts.map(|start| start / 2.0);
        for slip in 0..SLIPS {
            let (after, within) = (chances(after[slip]), chances(within[slip]));
            self.slipped[slip] = from_fn(|at| self.slipped[slip][at] * after[at] + starts[at] * within[at]);
        }
    }

    #[inline(always)]
    fn garble(&mut self, plain: &[f64; NOISES], any: f64, starts: [f64; QUIET]) {
        self.after_burst = from_fn(|at| (self.after_burst[at] + self.in_burst[at] * BURST_ENDS) * plain[at]);
        self.in_burst = from_fn(|at| (self.in_burst[at] * (1.0 - BURST_ENDS) + starts[at]) * any);
        self.garbled = from_fn(|at| (self.garbled[at] + starts[at]) * any);
    }

    #[inline(always)]
    fn rescaled(self) -> Self {
        let Self { plain, in_burst, after_burst, garbled, filled, slipped, log } = self;
        let events = [in_burst, after_burst, garbled, filled];
        let all = plain.iter().chain(events.as_flattened()).chain(slipped.as_flattened());
        let sum = all.fold(f64::MIN_POSITIVE, |sum, path| sum + path);
        let (least, factor) = (sum * 1e-100, 1.0 / sum);
        // Floats near their lower end are slow.
        let scale = |path: f64| if path < least { 0.0 } else { path * factor };
        let [in_burst, after_burst, garbled, filled] = events.map(|paths| paths.map(scale));
        let (plain, slipped) = (plain.map(scale), slipped.map(|paths| paths.map(scale)));
        Self { plain, in_burst, after_burst, garbled, filled, slipped, log: log + sum.ln() }
    }
}

/// The chance of the byte in which a filled tail starts, whatever its filled bits were.
#[inline(never)]
fn filled_in_part(noise: &Noise, difference: &Difference, change: Option<Change>) -> [f64; QUIET] {
    let (filled, differing) = difference.reading.before_tail(difference.sent);
    let mut sum = [0.0; QUIET];
    for hidden in (0..=filled).filter(|_| filled > 0) {
        let (chances, ways) =
            (noise.chances::<QUIET>(differing + hidden, change), choose(filled.into(), hidden.into()));
        (0..QUIET).for_each(|at| sum[at] += ways * chances[at] / 4.0);
    }
    sum
}
