//! The known frames that a bad one is set against.

use std::rc::Rc;

use super::known::Known;
use super::traffic::{GAPS, gap_between};
use super::window::{BY_ALL, Entry, Window};
use crate::recover::Verdict;
use crate::recover::measures::distance;

/// How many of the nearest known frames are weighed as originals.
const MAX_ORIGINALS: usize = 6;

/// A known frame, as one bad frame sees it.
#[derive(Clone)]
pub struct Original {
    pub known: Rc<Known>,
    /// To the nearest frame that stands for it.
    pub gap: usize,
    /// The other frames that do.
    pub count: u32,
    /// Whether the settings let the bad frame be a copy of it.
    pub allowed: bool,
}

/// The known frames around a frame that are nearest to it in their bits.
pub struct Originals {
    /// Of its length, the nearest first.
    pub whole: Vec<Original>,
    pub longer: Option<Original>,
    /// How many known frames of its length there are at each gap.
    pub at_gaps: [f64; GAPS],
}

impl Originals {
    /// The frame's bits are all alike from byte `tail` on.
    pub fn of(window: &Window, id: u64, entry: &Entry, tail: usize) -> Self {
        let (data, bits, mut at_gaps) = (&entry.frame.data, entry.frame.bits(), [0.0; GAPS]);
        let around = window.around(id, BY_ALL);
        let mut found: Vec<(usize, &Rc<Known>, usize, bool)> = Vec::with_capacity(around.len());
        for (other_id, other) in around {
            let Some(known) = other.truth().filter(|known| known.bits >= bits) else { continue };
            if entry.verdict == Verdict::Good && known.data[..] == data[..] {
                continue;
            }
            let may_be_copies = || window.may_be_copies((id, entry), (other_id, other));
            if let Some((.., allowed)) = found.iter_mut().find(|(_, found, ..)| Rc::ptr_eq(found, known)) {
                *allowed = *allowed || may_be_copies();
                continue;
            }
            let gap = gap_between(id, other_id);
            at_gaps[gap] += f64::from(known.bits == bits);
            // Bits under a filled tail count for little, and a slip changes any number.
            let apart = 4 * distance(&data[..tail], &known.data[..tail])
                + distance(&data[tail..], &known.data[tail..data.len()]).min(8);
            found.push((if gap == 0 { apart.min(8) } else { apart + 2 * gap }, known, gap, may_be_copies()));
        }
        found.sort_by_key(|&(apart, ..)| apart);
        let original = |&(_, known, gap, allowed): &(usize, &Rc<Known>, usize, bool)| {
            let count = known.count() - u32::from(entry.truth().is_some_and(|own| Rc::ptr_eq(own, known)));
            Original { known: Rc::clone(known), gap, count, allowed }
        };
        let whole = found.iter().filter(|(_, known, ..)| known.bits == bits).take(MAX_ORIGINALS);
        let longer = found.iter().find(|(_, known, ..)| known.data.len() > data.len());
        Self { whole: whole.map(original).collect(), longer: longer.map(original), at_gaps }
    }
}
