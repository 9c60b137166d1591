//! Where and by how much the frames of one length differ from each other.

use std::cell::OnceCell;
use std::ops::Range;
use std::rc::Rc;

use super::difference::ones;

/// Bytes further than this from both ends of a frame are taken together.
const OWN_PLACES: usize = 96;
/// Counts are halved when they pass this, so that the model follows a change.
pub const MEMORY: f64 = 4096.0;
/// After so many examples, only some are studied, and each stands for those that were passed over.
const MANY_EXAMPLES: f64 = 128.0;
const MAX_STRIDE: f64 = 8.0;
/// Siblings of a kind not seen yet are taken to differ in about this many bytes, besides their checks.
const VARYING_BYTES: f64 = 2.5;

/// How the byte that was sent relates to the other frame's: the chances that it is the same, near it, or anything.
pub type Change = [f64; 3];

/// The chance of a byte that differs in one given set of so many bits, if it is near, or anything.
pub const NEAR: [f64; 9] = [0.0, 0.6 / 8.0, 0.25 / 28.0, 0.15 / 56.0, 0.0, 0.0, 0.0, 0.0, 0.0];
pub const ANY: f64 = 1.0 / 256.0;

fn place(index: usize, len: usize) -> usize {
    index.min(OWN_PLACES).max((index + 2 * OWN_PLACES + 1).saturating_sub(len)).min(index)
}

/// How each place differs.
#[derive(Clone)]
pub struct Changes(Rc<[Change]>);

impl Changes {
    #[inline]
    pub fn at(&self, index: usize, len: usize) -> Change {
        self.0[place(index, len)]
    }

    /// A difference in a few bytes anywhere, and in a check that stands in these bytes, counted from the end.
    pub fn unseen(len: usize, check: Range<usize>) -> Self {
        let varying = (VARYING_BYTES / len as f64).min(0.5);
        let change = |from_end: usize| match from_end {
            _ if from_end < check.start => [0.5, 0.3, 0.2],
            _ if from_end < check.end => [0.05, 0.15, 0.8],
            _ => [1.0 - varying, 0.65 * varying, 0.35 * varying],
        };
        Self((1..=place(len - 1, len) + 1).rev().map(change).collect())
    }
}

/// Where differences of one size fall.
#[derive(Default)]
pub struct Shape {
    /// For each place, how often it was the same, near, or anything.
    counts: Vec<[f32; 3]>,
    samples: f64,
    /// The examples since the last that was studied.
    passed_over: f64,
    /// The same as chances, unless it has learnt since.
    changes: OnceCell<Changes>,
}

/// What is taken to have been seen at each place beforehand.
const FIRST_COUNTS: [f32; 3] = [0.3, 0.1, 0.1];

impl Shape {
    /// None if nothing was seen.
    pub fn changes(&self) -> Option<Changes> {
        let share = 1.0 / (self.samples + 0.5);
        let change =
            |counts: &[f32; 3]| [0, 1, 2].map(|way| f64::from(counts[way] + FIRST_COUNTS[way]) * share);
        let of_places = || Changes(self.counts.iter().map(change).collect());
        (self.samples > 0.0).then(|| self.changes.get_or_init(of_places).clone())
    }

    pub fn learn(&mut self, frame: &[u8], other: &[u8]) {
        self.passed_over += 1.0;
        if self.passed_over < (self.samples / MANY_EXAMPLES).min(MAX_STRIDE) {
            return;
        }
        let examples = std::mem::take(&mut self.passed_over);
        self.counts.resize(place(frame.len() - 1, frame.len()) + 1, [0.0; 3]);
        if self.samples > MEMORY {
            self.samples /= 2.0;
            self.counts.as_flattened_mut().iter_mut().for_each(|count| *count /= 2.0);
        }
        let middle = 1.0 / (frame.len() + 1 - self.counts.len()) as f32;
        for (index, weight) in frame.iter().zip(other).map(|(a, b)| ones(a ^ b)).enumerate() {
            let place = place(index, frame.len());
            let (counts, fits) = (
                &mut self.counts[place],
                [f32::from(weight == 0), NEAR[usize::from(weight)] as f32, ANY as f32],
            );
            let parts = [0, 1, 2].map(|way| (counts[way] + FIRST_COUNTS[way]) * fits[way]);
            let share =
                examples as f32 * if place == OWN_PLACES { middle } else { 1.0 } / parts.iter().sum::<f32>();
            counts.iter_mut().zip(parts).for_each(|(count, part)| *count += part * share);
        }
        (self.samples, self.changes) = (self.samples + examples, OnceCell::new());
    }
}
