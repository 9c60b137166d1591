//! How much a fit proves, in bits.
//!
//! Zeros, constants, counters and repeats satisfy a linear check together or not at all, so only frames that are
//! independent of those before them put it to the test.

use std::collections::{HashMap, HashSet};
use std::ops::Add;

use super::tally::commonest;
use crate::chain::Bits;
use crate::fec::bits;
use crate::recover::linear::Span;
use crate::recover::measures::log2_choose;

/// One chance in 32 is a hint, and one in a million is sure.
const LEAST_BITS: f64 = 5.0;
const SURE_BITS: f64 = 20.0;
/// Blocks with less redundancy than this, or fewer data bits, are so few that plain data hits them often.
const SHORT_BLOCK: (usize, usize) = (24, 17);

#[derive(Clone, Copy, Debug, Default)]
pub struct Support {
    /// The redundancy of all different frames that pass, less their corrections. It ranks the candidates.
    pub explained: f64,
    /// Minus the logarithm of the chance that this data fits so well without the check.
    pub evidence: f64,
    /// The frames that put it to the test, and passed.
    pub witnesses: usize,
}

impl Support {
    pub fn is_worth_showing(self) -> bool {
        self.evidence > LEAST_BITS
    }

    pub fn is_beyond_chance(self) -> bool {
        self.evidence >= SURE_BITS
    }

    /// After `cost` bits were spent on choosing the candidate among all that the search might have found.
    pub fn less(self, cost: f64) -> Self {
        Self { explained: self.explained - cost, evidence: self.evidence - cost, ..self }
    }
}

impl Add for Support {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            explained: self.explained + other.explained,
            evidence: self.evidence + other.evidence,
            witnesses: self.witnesses.max(other.witnesses),
        }
    }
}

/// Tells which vectors of one length are no affine combination of those before.
#[derive(Default)]
struct Independence {
    origin: Option<Vec<u8>>,
    differences: Span,
}

impl Independence {
    fn admits(&mut self, vector: &[u8]) -> bool {
        let Some(origin) = &self.origin else {
            self.origin = Some(vector.to_vec());
            return true;
        };
        let mut difference = vector.to_vec();
        bits::xor(&mut difference, origin);
        self.differences.insert(difference)
    }
}

/// For a check of `width` bits at the end of each of `passed`, where `failed` other frames do not have it.
pub fn of_check(passed: &[Bits], failed: usize, width: usize) -> Support {
    let mut seen = HashSet::new();
    let different: Vec<&Bits> = passed
        .iter()
        .filter(|frame| frame.len() > width && seen.insert((frame.len(), frame.data())))
        .collect();
    let (mut by_length, mut steps) = (HashMap::<usize, (Independence, &Bits)>::new(), HashSet::new());
    let mut witnesses = different.clone();
    witnesses.retain(|&frame| {
        let (independence, last) = by_length.entry(frame.len()).or_insert((Independence::default(), frame));
        // Counters that go on as before keep a sum as it was.
        let step: Vec<u8> = frame.data().iter().zip(last.data()).map(|(a, b)| a.wrapping_sub(*b)).collect();
        *last = frame;
        independence.admits(frame.data()) & steps.insert((frame.len(), step))
    });
    let parts = (0..width).step_by(8).map(|done| (width - done, (width - done).min(8)));
    // Bytes that copy other bytes are the pattern of the data, and all of them prove no more than one.
    let (mut of_copies, mut surprise) = (0.0_f64, 0.0);
    for (from_end, len) in parts {
        match surprise_of_field(&witnesses, from_end, len) {
            (bits, true) => of_copies = of_copies.max(bits),
            (bits, false) => surprise += bits,
        }
    }
    Support {
        explained: (different.len() * width) as f64 - log2_choose(different.len() + failed, failed),
        evidence: surprise + of_copies - log2_choose(witnesses.len() + failed, failed),
        witnesses: witnesses.len(),
    }
}

/// The bits that it takes to tell a byte of the check in each frame, if it is no check but a constant, a field with
/// few values or few bits that vary, or a copy of another field; and whether it is best told as such a copy.
fn surprise_of_field(frames: &[&Bits], from_end: usize, len: usize) -> (f64, bool) {
    let values: Vec<u64> = frames.iter().map(|frame| frame.number(frame.len() - from_end, len)).collect();
    if values.len() > 1 && values.iter().all(|&value| value == values[0]) {
        return (0.0, false);
    }
    let as_few_values: f64 = (values.iter().enumerate())
        .map(|(index, value)| {
            let earlier = values[..index].iter().filter(|&other| other == value).count() as f64;
            libm::log2((index as f64 + 1.0) / (earlier + libm::exp2(-(len as f64))))
        })
        .sum();
    let shortest = frames.iter().map(|frame| frame.len()).min().unwrap_or_default();
    let follows = |place: &dyn Fn(&Bits) -> usize| {
        let relations: [fn(u64, u64) -> u64; 3] = [|a, b| a ^ b, u64::wrapping_sub, u64::wrapping_add];
        relations.iter().any(|relation| {
            let mut links = frames
                .iter()
                .zip(&values)
                .map(|(frame, &value)| relation(value, frame.number(place(frame), len)) % (1 << len));
            let first = links.next();
            links.all(|link| Some(link) == first)
        })
    };
    let is_copy = (0..(shortest.saturating_sub(from_end)) / len).any(|index| {
        follows(&|_| index * len) || follows(&|frame| frame.len() - from_end - (index + 1) * len)
    });
    let as_copy = if is_copy { libm::log2((6 * shortest / len) as f64) + len as f64 } else { f64::INFINITY };
    // In a handful of true checks, some bits stay the same by luck.
    let varying = values.iter().fold(0, |bits, value| bits | (value ^ values[0])).count_ones() as usize;
    let as_few_bits = if values.len() > 4 { 2 * len + varying * values.len() } else { usize::MAX };
    let otherwise = (as_few_bits.min(values.len() * len) as f64).min(as_few_values);
    (otherwise.min(as_copy), as_copy < otherwise)
}

/// The sizes of a code's blocks, in bits. `depth` interleaved ones are taken for one.
#[derive(Clone, Copy)]
pub struct Blocks {
    pub len: usize,
    pub redundancy: usize,
    pub symbol: usize,
    pub depth: usize,
}

impl Blocks {
    pub fn is_short(self) -> bool {
        self.redundancy < self.depth * SHORT_BLOCK.0
            || self.len - self.redundancy < self.depth * SHORT_BLOCK.1
    }

    /// The bits that it takes to name `errors` wrong symbols among `bits`.
    pub fn cost_of(self, errors: usize, bits: usize) -> f64 {
        let values = libm::log2(libm::exp2(self.symbol as f64) - 1.0);
        log2_choose(bits / self.symbol, errors) + errors as f64 * values + libm::log2(errors as f64 + 1.0)
    }

    pub fn errors(self, received: &Bits, codeword: &Bits) -> usize {
        let mut wrong: Vec<usize> = crate::chain::differences(received.data(), codeword.data())
            .map(|bit| bit / self.symbol)
            .collect();
        wrong.dedup();
        wrong.len()
    }

    /// Filler that is a codeword as it stands has filler for parity too. Reed-Solomon's parity of it shows the code.
    pub fn variety_of_parity(self, codeword: &Bits) -> f64 {
        let parity = &codeword.data()[codeword.len().saturating_sub(self.redundancy) / 8..];
        if self.symbol == 8 && !self.is_short() { variety(parity) } else { 0.0 }
    }

    fn of(self, frame: &Bits) -> impl Iterator<Item = Bits> {
        let starts = (0..frame.len().saturating_sub(self.redundancy)).step_by(self.len);
        starts.map(move |start| frame.slice(start..frame.len().min(start + self.len)))
    }
}

/// The share of bytes that do not repeat the one before: filler fits many codes, so it earns nothing.
pub fn variety(bytes: &[u8]) -> f64 {
    1.0 - bytes.windows(2).filter(|pair| pair[0] == pair[1]).count() as f64
        / bytes.len().saturating_sub(1).max(1) as f64
}

/// For a short code or one of low rate, the share of each block's bits that ever change. Constant bits agree with their copies
/// under any repetition.
fn varying_shares(decoded: &[(&Bits, &Bits)], blocks: Blocks) -> Vec<f64> {
    let is_dense = blocks.is_short() || 3 * blocks.redundancy >= blocks.len;
    let Some((_, first)) = decoded.first().filter(|_| decoded.len() > 1 && is_dense) else {
        return Vec::new();
    };
    let mut changes = vec![0; first.data().len()];
    for (_, codeword) in decoded {
        changes
            .iter_mut()
            .zip(first.data().iter().zip(codeword.data()))
            .for_each(|(changes, (a, b))| *changes |= a ^ b);
    }
    let share = |block: Bits| bits::count(block.data(), 0, block.len()) as f64 / block.len() as f64;
    blocks.of(&Bits::new(changes, first.len())).map(share).collect()
}

/// The evidence and the witnesses for a block code, from each frame that decodes and its codeword.
pub fn of_code(decoded: &[(&Bits, &Bits)], failed: usize, blocks: Blocks) -> Support {
    let is_short = blocks.is_short();
    let all: Vec<Vec<Bits>> = decoded.iter().map(|(_, codeword)| blocks.of(codeword).collect()).collect();
    let filler = commonest(all.iter().flatten().map(Bits::data)).first().map(|&(block, _)| block);
    let (mut by_place, mut seen) = (HashMap::<(usize, usize), Independence>::new(), HashSet::new());
    let (mut redundancy, mut errors, mut bits, mut witnesses) = (0.0, 0, 0, 0);
    let varying = varying_shares(decoded, blocks);
    for ((received, _), codewords) in decoded.iter().zip(&all) {
        let tested = bits;
        for (place, (received, codeword)) in blocks.of(received).zip(codewords).enumerate() {
            let independence = by_place.entry((place, codeword.len())).or_default();
            let is_first = independence.origin.is_none();
            let is_test = independence.admits(codeword.data())
                && if is_short {
                    let is_run = place > 0 && codewords[place - 1] == *codeword;
                    !is_first && !is_run && (blocks.len > 64 || filler != Some(codeword.data()))
                } else {
                    seen.insert(codeword.data())
                };
            if is_test {
                let data = &codeword.data()[..codeword.len().saturating_sub(blocks.redundancy) / 8];
                let share = varying.get(place).unwrap_or(&1.0)
                    * if is_short { 1.0 } else { variety(data).max(blocks.variety_of_parity(codeword)) };
                redundancy += blocks.redundancy as f64 * share;
                (errors, bits) = (errors + blocks.errors(&received, codeword), bits + codeword.len());
            }
        }
        witnesses += usize::from(bits > tested);
    }
    // Data that changes slowly is near the codewords of a short code, so such a code pays twice for its corrections.
    let corrections = blocks.cost_of(errors, bits) * if is_short { 2.0 } else { 1.0 };
    let evidence = redundancy - corrections - log2_choose(witnesses + failed, failed);
    Support { explained: 0.0, evidence, witnesses: witnesses + usize::from(is_short && witnesses > 0) }
}
