//! Where a capture's errors fall, learnt from the frames that were solved for.

use crate::chain::differences;

pub const CONTEXTS: usize = 32;
/// A frame is cut into this many zones, each with its own error rate.
const ZONES: usize = 16;
/// Errors taken to have been seen in each zone and context beforehand, so that a few real ones say little.
const PRIOR_ERRORS: f64 = 8.0;
/// The share of errors that are taken to fall evenly, whatever was seen.
const EVENNESS: f64 = 0.1;
/// How many bits of a frame are expected at first to be wrong in all its copies alike, beyond what chance gives:
/// copies share their sender, their receiver and their data, and so their weak spots.
pub const SHARED_ERRORS: f64 = 0.5;

/// Receivers are seldom even-handed: an offset in frequency turns more zeros into ones than the reverse, a narrow
/// filter lets a bit's neighbours pull it over, and a drifting clock hits a frame's end harder than its start.
#[derive(Default)]
pub struct ErrorProfile {
    /// Bits sent and bits wrong, by the value sent and the bits on either side.
    sent: [f64; CONTEXTS],
    wrong: [f64; CONTEXTS],
    wrong_in_zone: [f64; ZONES],
}

/// Error rates as multiples of the mean.
pub struct Factors {
    by_context: [f64; CONTEXTS],
    by_zone: [f64; ZONES],
}

/// A bit with the three before it and the one after it, the last lowest.
pub fn context(frame: &[u8], bit: usize) -> usize {
    contexts(frame, bit / 8)[bit % 8]
}

/// The contexts of a byte's eight bits.
#[inline]
pub fn contexts(frame: &[u8], index: usize) -> [usize; 8] {
    let byte = |index: usize| usize::from(frame.get(index).copied().unwrap_or(0));
    let around = byte(index.wrapping_sub(1)) << 16 | byte(index) << 8 | byte(index + 1);
    std::array::from_fn(|bit| around >> (14 - bit) & (CONTEXTS - 1))
}

pub fn zone_of(bit: usize, len: usize) -> usize {
    bit / 8 * ZONES / len
}

impl Factors {
    /// For a zero and for a one that is sent between these neighbours.
    pub fn at(&self, zone: usize, context: usize) -> [f64; 2] {
        [context & !2, context | 2].map(|context| self.by_zone[zone] * self.by_context[context])
    }
}

impl ErrorProfile {
    pub fn learn(&mut self, received: &[&[u8]], sent: &[u8]) {
        let mut counts = [0_u32; CONTEXTS];
        (0..sent.len())
            .for_each(|index| contexts(sent, index).into_iter().for_each(|context| counts[context] += 1));
        self.sent
            .iter_mut()
            .zip(counts)
            .for_each(|(sum, count)| *sum += f64::from(count) * received.len() as f64);
        for bit in received.iter().flat_map(|copy| differences(copy, sent)) {
            self.wrong[context(sent, bit)] += 1.0;
            self.wrong_in_zone[zone_of(bit, sent.len())] += 1.0;
        }
    }

    pub fn factors(&self) -> Factors {
        let (wrong, sent) = (self.wrong.iter().sum::<f64>(), self.sent.iter().sum::<f64>() + 1.0);
        let ratio = |seen: f64, expected: f64| (seen + PRIOR_ERRORS) / (expected + PRIOR_ERRORS);
        let mean = wrong / sent;
        // A context that was seldom seen is taken for its value's mean.
        let by_value = [0, 2].map(|value| {
            let sum = |counts: &[f64; CONTEXTS]| {
                (0..CONTEXTS).filter(|at| at & 2 == value).map(|at| counts[at]).sum::<f64>()
            };
            ratio(sum(&self.wrong), mean * sum(&self.sent))
        });
        let by_context = |at: usize| {
            let expected = by_value[at >> 1 & 1];
            expected * (EVENNESS + (1.0 - EVENNESS) * ratio(self.wrong[at], expected * mean * self.sent[at]))
        };
        Factors {
            by_context: std::array::from_fn(by_context),
            by_zone: self
                .wrong_in_zone
                .map(|seen| EVENNESS + (1.0 - EVENNESS) * ratio(seen, wrong / ZONES as f64)),
        }
    }
}
