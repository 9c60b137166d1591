//! The frames that are known to have been sent: those that came clean, and those that were solved for.

use std::cell::Cell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use super::outcome::Method;
use super::record::Attempt;

/// A frame that stands for this many in the window is common.
const COMMON: u32 = 4;

pub struct Known {
    pub data: Rc<[u8]>,
    pub bits: usize,
    /// None once it has come clean.
    pub solved: Cell<Option<Solved>>,
    /// How many frames brought it clean, and the last of them.
    pub times_clean: Cell<u32>,
    pub last_clean: Cell<u64>,
    /// The odds that damage made it of other frames, and the end of the window when those were worked out.
    pub artefact: Cell<Option<(f64, u64)>>,
    /// The frames in the window that stand for it.
    count: Cell<u32>,
}

/// How a frame was found, and the odds against it.
#[derive(Clone, Copy)]
pub struct Solved {
    pub method: Method,
    /// The different copies that were combined.
    pub copies: usize,
    pub attempt: Attempt,
    /// Those of its passing by chance, which count by how often such attempts fail.
    pub by_chance: f64,
    /// Those of every other explanation of its copies.
    pub rivals: f64,
}

impl Known {
    pub fn new(data: &[u8], bits: usize, solved: Option<Solved>) -> Rc<Self> {
        let (times_clean, last_clean, artefact, count) = Default::default();
        Rc::new(Self {
            data: data.into(),
            bits,
            solved: Cell::new(solved),
            times_clean,
            last_clean,
            artefact,
            count,
        })
    }

    pub fn count(&self) -> u32 {
        self.count.get()
    }
}

pub fn is_common(count: u32) -> bool {
    count >= COMMON
}

#[derive(Default)]
struct OfLength {
    frames: HashMap<Rc<[u8]>, Rc<Known>>,
    /// The counts of those that are not common, and of those that are.
    counts: [u32; 2],
}

/// By their length in bits.
#[derive(Default)]
pub struct KnownFrames(BTreeMap<usize, OfLength>);

impl KnownFrames {
    pub fn get(&self, data: &[u8], bits: usize) -> Option<&Rc<Known>> {
        self.0.get(&bits)?.frames.get(data)
    }

    /// How many frames of this length stand for a known one that is not common, and for one that is.
    pub fn counts(&self, bits: usize) -> [u32; 2] {
        self.0.get(&bits).map_or([0; 2], |length| length.counts)
    }

    /// Counts one more frame that stands for `known`, or one less.
    pub fn count(&mut self, known: &Rc<Known>, change: i32) {
        let length = self.0.entry(known.bits).or_default();
        let (before, after) = (known.count(), known.count().saturating_add_signed(change));
        known.count.set(after);
        length.counts[usize::from(is_common(before))] -= before;
        length.counts[usize::from(is_common(after))] += after;
        if before == 0 {
            length.frames.insert(Rc::clone(&known.data), Rc::clone(known));
        } else if after == 0 {
            length.frames.remove(&known.data);
            if length.frames.is_empty() {
                self.0.remove(&known.bits);
            }
        }
    }
}
