//! What a capture shows of its traffic: how often a frame is a copy of another, and how it differs if it is not.
//!
//! Frames that are much alike and yet not copies, such as a sensor's successive readings, are called siblings. The
//! model of their differences covers the check's bits like any others, and so knows of no field.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::noise::Noise;
use super::shape::{Changes, MEMORY, Shape};
use crate::recover::measures::differing_words;

/// How many frames on either side of a frame are compared with it, besides those that an index finds.
pub const NEIGHBOURS: u64 = 12;
/// How far apart two frames are: next to each other, within three, within the neighbourhood, or further.
pub const GAPS: usize = 4;
pub const FAR: usize = GAPS - 1;
/// Before any frame is seen, the chance that a frame is a copy or a sibling of one at each gap; for the last, of any.
const FIRST_CHANCES: [f64; GAPS] = [0.35, 0.15, 0.03, 0.2];
/// Differences are sorted by how many bytes they touch, since small and large ones fall in other places.
const MOST_BYTES: [usize; 4] = [3, 5, 9, usize::MAX];
/// Each frame is also set against one that came up to this many before.
const EARLIER_FRAMES: u32 = 61;
/// Longer frames are not kept for that.
const MAX_KEPT_LEN: usize = 256;
/// The most lengths of frame that are remembered.
const MAX_LENGTHS: usize = 512;
/// The least share that is left for siblings of a kind not seen yet.
const RAREST_UNSEEN: f64 = 1.0 / 1024.0;
/// Until about this many frames are known, any of them may have such siblings anywhere.
const FEW_FRAMES: f64 = 32.0;

pub fn gap_between(first: u64, second: u64) -> usize {
    [1, 3, NEIGHBOURS].iter().position(|&most| first.abs_diff(second) <= most).unwrap_or(FAR)
}

/// How often something held, out of the times that it could have.
#[derive(Clone, Copy, Default)]
pub struct Rate {
    held: f64,
    seen: f64,
}

impl Rate {
    pub fn add(&mut self, held: f64, seen: f64) {
        let kept = if self.seen > MEMORY { 0.5 } else { 1.0 };
        (self.held, self.seen) = (kept * self.held + held, kept * self.seen + seen);
    }

    /// What was expected at first counts as two frames.
    pub fn given(&self, first: f64) -> f64 {
        (self.held + 2.0 * first) / (self.seen + 2.0)
    }
}

/// How often a bad frame is a copy of a known one. It is learnt from bad frames alone, as many links repeat only those.
#[derive(Default)]
pub struct Repeats {
    pub near: [Rate; FAR],
    /// Of any far frame that came seldom, and of any that came often.
    pub far: [Rate; 2],
}

impl Repeats {
    pub fn at(&self, gap: usize) -> f64 {
        self.near.get(gap).map_or(0.0, |rate| rate.given(FIRST_CHANCES[gap]))
    }

    pub fn among(&self, common: bool) -> f64 {
        let seldom = self.far[0].given(FIRST_CHANCES[FAR]);
        if common { self.far[1].given(seldom) } else { seldom }
    }
}

/// Differences of one size.
#[derive(Default)]
struct Size {
    /// Between frames that came near each other or were taken at random, and between far ones of one header.
    shapes: [Shape; 2],
    /// How often two frames at each gap differ so; for the last, how many far frames of one header do.
    rates: [Rate; GAPS],
    /// How often any two do.
    anywhere: Rate,
}

/// The frames of one length.
pub struct Traffic {
    pub noise: Noise,
    len: usize,
    sizes: [Size; MOST_BYTES.len()],
    frames: f64,
    /// A frame from a while ago, and the frames since.
    earlier: (Vec<u8>, u32),
    /// By the bytes of the check, and by whether fill follows it.
    unseen: [[OnceCell<Changes>; 2]; 9],
}

/// A way to differ from a known frame: its chance, and how each byte differs.
pub type Kindred = (f64, Changes);

fn size_class(first: &[u8], second: &[u8]) -> usize {
    const LOW_BITS: u64 = 0x7f7f_7f7f_7f7f_7f7f;
    let differing = |word: u64| {
        (((((word & LOW_BITS) + LOW_BITS) | word) & !LOW_BITS) >> 7).wrapping_mul(u64::MAX / 255) >> 56
    };
    let most = MOST_BYTES[MOST_BYTES.len() - 2];
    let add = |sum: usize, word| Some(sum + differing(word) as usize).filter(|&sum| sum <= most);
    let bytes = differing_words(first, second).try_fold(0, add).unwrap_or(usize::MAX);
    MOST_BYTES.iter().position(|&most| bytes <= most).unwrap_or_default()
}

impl Traffic {
    fn new(len: usize) -> Self {
        Self {
            noise: Noise::for_len(len),
            len,
            sizes: Default::default(),
            frames: 0.0,
            earlier: Default::default(),
            unseen: Default::default(),
        }
    }

    /// Learns from a frame that is known to be right, and from the known frames around it, each with its gap.
    pub fn learn(&mut self, frame: &[u8], others: &[(&[u8], usize)]) {
        let (mut seen, mut held) = ([0.0; GAPS], [[0.0; GAPS]; MOST_BYTES.len()]);
        let mut examples: [[Option<&[u8]>; 2]; MOST_BYTES.len()] = Default::default();
        for &(other, gap) in others {
            seen[gap] += 1.0;
            if other != frame {
                let size = size_class(frame, other);
                held[size][gap] += 1.0;
                examples[size][usize::from(gap == FAR)].get_or_insert(other);
            }
        }
        seen[FAR] = 1.0;
        let (earlier, since) = &mut self.earlier;
        let at_random = (!earlier.is_empty() && earlier != frame).then(|| size_class(frame, earlier));
        for (index, size) in self.sizes.iter_mut().enumerate() {
            (0..GAPS).for_each(|gap| size.rates[gap].add(held[index][gap], seen[gap]));
            size.anywhere.add(f64::from(at_random == Some(index)), f64::from(at_random.is_some()));
            for (shape, example) in size.shapes.iter_mut().zip(examples[index]) {
                example.into_iter().for_each(|other| shape.learn(frame, other));
            }
            if at_random == Some(index) {
                size.shapes[0].learn(frame, earlier);
            }
        }
        if *since == 0 && self.len <= MAX_KEPT_LEN {
            frame.clone_into(earlier);
        }
        *since = (*since + 1) % EARLIER_FRAMES;
        self.frames = (self.frames + 1.0).min(MEMORY);
    }

    /// The ways in which a frame may differ from `other`, which is `gap` away and is this `share` of its length.
    pub fn kindreds(&self, other: &[u8], gap: usize, share: f64, check_bits: usize) -> Vec<Kindred> {
        let mut kindreds = Vec::with_capacity(2 * self.sizes.len() + 3);
        for size in &self.sizes {
            let (rate, anywhere) = (size.rates[gap].given(0.0), size.anywhere.given(0.0));
            let chances = if gap == FAR { [anywhere, rate * share] } else { [anywhere.max(rate), 0.0] };
            let seen = size.shapes.iter().zip(chances).filter(|&(_, chance)| chance > 0.0);
            kindreds.extend(seen.filter_map(|(shape, chance)| Some((chance, shape.changes()?))));
        }
        let chance = self.chance_of_unseen(gap, share);
        kindreds.push((chance, self.unseen(check_bits.div_ceil(8), false)));
        // Zeros at the end may be fill after a check that does not end with a byte.
        if other.last().is_some_and(|last| last & 15 == 0) {
            kindreds.push((chance, self.unseen(check_bits.div_ceil(8), true)));
        }
        kindreds
    }

    /// The chance of a sibling of a kind that was not seen yet.
    pub fn chance_of_unseen(&self, gap: usize, share: f64) -> f64 {
        let first = FIRST_CHANCES[gap] * (2.0 / (self.frames + 2.0)).max(RAREST_UNSEEN);
        if gap == FAR { first * share.max(FEW_FRAMES / (self.frames + FEW_FRAMES)) } else { first }
    }

    /// Such siblings, where the check has so many bytes, and is followed by a byte with fill or by none.
    pub fn unseen(&self, check_len: usize, filled: bool) -> Changes {
        let start = 1 + usize::from(filled);
        let changes = || Changes::unseen(self.len, start..start + check_len);
        let kept = self.unseen.get(check_len).map(|kept| &kept[usize::from(filled)]);
        kept.map_or_else(changes, |kept| kept.get_or_init(changes).clone())
    }
}

/// The traffic of each length of frame, in bytes.
#[derive(Default)]
pub struct Lengths(BTreeMap<usize, Box<Traffic>>);

impl Lengths {
    pub fn of(&mut self, len: usize) -> &mut Traffic {
        if self.0.len() >= MAX_LENGTHS && !self.0.contains_key(&len) {
            let least = self.0.iter().map(|(&len, traffic)| (traffic.frames as u64, len)).min();
            least.and_then(|(_, len)| self.0.remove(&len));
        }
        self.0.entry(len).or_insert_with(|| Box::new(Traffic::new(len)))
    }
}
