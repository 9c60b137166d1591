//! Finds sync words: the known ones by their bits, and others as what recurs too often for chance.

use std::array::from_fn;

use crate::chain::Bits;
use crate::recover::identify::tally::commonest;

/// Sync words that are published, each with its bits and the whitening that goes with it.
const KNOWN: [(u64, usize, Option<&str>); 11] = [
    (0x1acf_fc1d, 32, Some("whiten:ccsds")),
    (0x930b_51de, 32, Some("whiten:ccsds")),
    (0xd391_d391, 32, Some("whiten:pn9")),
    (0x7cd2_15d8, 32, None),
    (0x6b7d_9171, 32, None),
    (0x0347_76c7_2728_95b0, 64, Some("whiten:ccsds")),
    (0xd391, 16, None),
    (0x2dd4, 16, None),
    (0x904e, 16, None),
    (0x543d, 16, None),
    (0xeb90, 16, None),
];
/// The lengths of the windows that are counted.
const WINDOWS: [usize; 2] = [32, 16];
/// Of the commonest windows, so many are looked at, and so many marks are made.
const MAX_WINDOWS: usize = 4000;
const MAX_MARKS: usize = 24;
/// So many sightings vote on each bit of a mark, up to so far from its window.
const VOTERS: usize = 48;
const REACH: usize = 400;
/// Sightings are at least so far apart, and two alone count only if they agree for as long.
const LEAST_GAP: usize = 56;
/// The share of bits that are taken to be wrong.
const ERROR_RATE: f64 = 0.05;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Sighting {
    pub at: usize,
    pub inverted: bool,
}

/// Bits that recur.
pub struct Mark {
    pub pattern: Bits,
    /// Where the sync word starts in it, or for a known one where it ends.
    pub start: usize,
    /// Of that place.
    pub sightings: Vec<Sighting>,
    pub is_known: bool,
    pub usual_whitening: Option<&'static str>,
    pub has_preamble: bool,
    /// How much it looks like the start of a frame, as against a field within it.
    pub promise: f64,
}

impl Mark {
    /// The gap between most sightings, if they have one.
    pub fn period(&self) -> Option<usize> {
        let &(gap, count) =
            commonest(self.sightings.windows(2).map(|pair| pair[1].at - pair[0].at)).first()?;
        (count > 1 && 3 * count >= self.sightings.len()).then_some(gap)
    }

    /// The bits of the known word that ends at this bit of the pattern.
    pub fn known_at(&self, end: usize) -> Option<usize> {
        let ends_here = |&&(word, bits, _): &&(u64, usize, _)| {
            let seen = self.pattern.number(end.saturating_sub(bits), bits);
            (bits..=self.pattern.len()).contains(&end)
                && [0, bits as u32].contains(&(seen ^ word).count_ones())
        };
        KNOWN.iter().find(ends_here).map(|&(_, bits, _)| bits)
    }
}

/// The likeliest first.
pub fn find(bits: &Bits) -> Vec<Mark> {
    let mut marks: Vec<Mark> = KNOWN.iter().filter_map(|&known| of_known(bits, known)).collect();
    let mut covered = vec![false; bits.len()];
    for width in WINDOWS {
        let mut made = 0;
        for sightings in recurring(bits, width) {
            if made == MAX_MARKS {
                break;
            }
            if 2 * sightings.iter().filter(|sighting| covered[sighting.at + width / 2]).count()
                < sightings.len()
            {
                marks.extend(of_unknown(bits, &sightings, width, &mut covered));
                made += 1;
            }
        }
    }
    marks.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    marks
}

/// Where `word` stands with up to `errors` wrong bits, upright or inverted.
fn sightings_of(bits: &Bits, word: u64, len: usize, errors: usize) -> Vec<Sighting> {
    const LOW_BITS: u64 = u64::MAX / 255;
    // The wrong bits in each byte that the word reaches into, with a byte of the entry for each bit that it starts at.
    let table = |index: usize| -> [u64; 256] {
        let byte_of =
            |word: u64, start: usize| (u128::from(word) << (128 - len - start) >> (120 - 8 * index)) as u8;
        let parts: [_; 8] = from_fn(|start| (byte_of(word, start), byte_of(u64::MAX >> (64 - len), start)));
        from_fn(|byte| {
            u64::from_le_bytes(parts.map(|(part, mask)| ((byte as u8 ^ part) & mask).count_ones() as u8))
        })
    };
    let tables: Vec<[u64; 256]> = (0..(len + 7).div_ceil(8)).map(table).collect();
    let at_least = |wrong: u64, least: usize| (wrong + LOW_BITS * (128 - least as u64)) & LOW_BITS << 7;
    let mut seen = Vec::new();
    for index in 0..bits.data().len() {
        let wrong: u64 =
            tables.iter().zip(&bits.data()[index..]).map(|(table, &byte)| table[usize::from(byte)]).sum();
        if at_least(wrong, errors + 1) == LOW_BITS << 7 && at_least(wrong, len - errors) == 0 {
            continue;
        }
        for (at, wrong) in (8 * index..).zip(wrong.to_le_bytes().map(usize::from)) {
            let is_seen = at + len <= bits.len() && (wrong <= errors || wrong >= len - errors);
            seen.extend(is_seen.then_some(Sighting { at, inverted: wrong > errors }));
        }
    }
    apart(seen)
}

fn apart(mut sightings: Vec<Sighting>) -> Vec<Sighting> {
    sightings.dedup_by(|next, last| next.at < last.at + LEAST_GAP);
    sightings
}

fn of_known(bits: &Bits, (word, len, usual_whitening): (u64, usize, Option<&'static str>)) -> Option<Mark> {
    if len < 32 || sightings_of(bits, word, len, len / 32).is_empty() {
        return None;
    }
    // In a long stream, noise matches more often than the frames come unless the match is close.
    let mut sightings = sightings_of(bits, word, len, len / if bits.len() > 1 << 17 { 16 } else { 10 });
    sightings.iter_mut().for_each(|sighting| sighting.at += len);
    let mut pattern = Bits::default();
    pattern.push_number(word, len);
    let promise = 100.0 * libm::log2(sightings.len() as f64) + 2.0;
    Some(Mark {
        pattern,
        start: len,
        sightings,
        is_known: true,
        usual_whitening,
        has_preamble: false,
        promise,
    })
}

/// The places of each window that recurs and is no filler, the commonest first.
fn recurring(bits: &Bits, width: usize) -> Vec<Vec<Sighting>> {
    let ones = (1 << width) - 1;
    let mut windows: Vec<u64> = (0..bits.len().saturating_sub(width))
        .map(|at| (bits.number(at, width) ^ if bits.get(at) { ones } else { 0 }) << 32 | at as u64)
        .collect();
    windows.sort_unstable();
    let mean = windows.len() as f64 / (ones / 2) as f64;
    let least = if width < 32 { (mean + 5.0 * mean.sqrt()) as usize + 6 } else { 2 };
    let groups = windows.chunk_by(|a, b| a >> 32 == b >> 32).filter(|group| group.len() >= least);
    let mut groups: Vec<&[u64]> = groups.filter(|group| !is_filler(group[0] >> 32, width)).collect();
    groups.sort_by_key(|group| std::cmp::Reverse(group.len()));
    let sightings = |group: &[u64]| {
        let places = group.iter().map(|&window| window as u32 as usize);
        apart(
            places
                .map(|at| Sighting { at, inverted: bits.get(at) != bits.get(group[0] as u32 as usize) })
                .collect(),
        )
    };
    groups.into_iter().take(MAX_WINDOWS).map(sightings).filter(|sightings| sightings.len() >= least).collect()
}

/// Whether a window nearly repeats itself, as a preamble does, or comes from a short register, as whitened zeros do.
fn is_filler(window: u64, width: usize) -> bool {
    let breaks =
        |period: usize| ((window ^ window >> period) % (1 << (width - period))).count_ones() as usize;
    (1..=width / 4).any(|period| breaks(period) <= width / 8) || 3 * linear_complexity(window, width) < width
}

/// The length of the shortest shift register that gives these bits, by Berlekamp and Massey's algorithm.
fn linear_complexity(window: u64, width: usize) -> usize {
    let (mut taps, mut spare, mut length) = (1_u64, 1_u64, 0);
    for step in 0..width {
        spare <<= 1;
        if (taps & window >> (width - 1 - step)).count_ones() % 2 == 1 {
            let before = taps;
            taps ^= spare;
            if 2 * length <= step {
                (length, spare) = (step + 1 - length, before);
            }
        }
    }
    length
}

/// What most sightings have at `offset` from them, and in bits how much likelier that makes a constant than chance.
fn vote(bits: &Bits, sightings: &[Sighting], offset: isize) -> (bool, f64) {
    let voters = sightings.iter().step_by(sightings.len().div_ceil(VOTERS));
    let places = voters.filter_map(|sighting| {
        Some((sighting.at.checked_add_signed(offset).filter(|&at| at < bits.len())?, sighting.inverted))
    });
    let (ones, count) = places.fold((0, 0), |(ones, count), (at, inverted)| {
        (ones + u32::from(bits.get(at) != inverted), count + 1)
    });
    let (most, others) = (f64::from(ones.max(count - ones)), f64::from(ones.min(count - ones)));
    (
        2 * ones > count,
        most * libm::log2(2.0 - 2.0 * ERROR_RATE) + others * libm::log2(2.0 * ERROR_RATE) - 1.0,
    )
}

/// How many of these bits in turn are best taken for constant.
fn constant_run(votes: impl Iterator<Item = f64>) -> usize {
    /// A few bits that disagree do not end a run, but more than this do.
    const PATIENCE: f64 = 6.0;
    let (mut sum, mut best) = (0.0, (0.0, 0));
    for (index, vote) in votes.take(REACH).enumerate() {
        sum += vote;
        if sum > best.0 {
            best = (sum, index + 1);
        } else if sum < best.0 - PATIENCE {
            break;
        }
    }
    best.1
}

/// The mark that a window is part of. Its sightings are noted in `covered`.
fn of_unknown(bits: &Bits, sightings: &[Sighting], width: usize, covered: &mut [bool]) -> Option<Mark> {
    let strength = |offset: isize| vote(bits, sightings, offset).1;
    let first = -(constant_run((1..).map(|back| strength(-back))) as isize);
    let end = (width + constant_run((width as isize..).map(strength))) as isize;
    for sighting in sightings {
        covered[sighting.at.saturating_add_signed(first)..bits.len().min(sighting.at + end as usize)]
            .fill(true);
    }
    let mut pattern = Bits::default();
    (first..end).for_each(|offset| pattern.push_number(vote(bits, sightings, offset).0.into(), 1));
    let (start, alternates) = preamble(&pattern);
    if pattern.len() < start + 8 || (sightings.len() == 2 && pattern.len() < LEAST_GAP) {
        return None;
    }
    // Before a frame is noise or parity; before a field, more fields that are constant.
    let is_constant = |back: isize| (back..back + 12).all(|back| strength(first - back) > 0.0);
    let clear = (1..256).find(|&back| is_constant(back)).map_or(1.0, |back| back as f64 / 256.0);
    // The start of the mark recurs more often than a window that reaches into the frame.
    let len = pattern.len().min(32);
    let from = start.saturating_sub(16).min(pattern.len() - len);
    let mut sightings = sightings_of(bits, pattern.number(from, len), len, len.saturating_sub(16) / 8);
    sightings.iter_mut().for_each(|sighting| sighting.at += start - from);
    let has_preamble = start > 0;
    let mut mark = Mark {
        pattern,
        start,
        sightings,
        is_known: false,
        usual_whitening: None,
        has_preamble,
        promise: 0.0,
    };
    let signs = 0.25 + if alternates { 3.0 } else { clear } + if mark.period().is_some() { 1.0 } else { 0.0 };
    mark.promise = libm::log2(mark.sightings.len().min(32) as f64) * signs;
    (mark.sightings.len() > 1).then_some(mark)
}

/// Where a run of one bit, pair or byte ends that stands at the pattern's start, and whether its bits alternate.
fn preamble(pattern: &Bits) -> (usize, bool) {
    /// Wrong bits and the end of the noise may come first.
    const LEAD: usize = 40;
    let runs = [(1, 16), (2, 14), (8, 24)].into_iter().flat_map(|(period, least)| {
        (0..LEAD.min(pattern.len())).filter_map(move |from| {
            let ends = |&at: &usize| pattern.get(at) != pattern.get(at - period);
            let end = (from + period..pattern.len()).find(ends).unwrap_or(pattern.len());
            (end >= from + least && (period == 2 || from < 8))
                .then(|| (end, period == 2 && pattern.get(from) != pattern.get(from + 1)))
        })
    });
    // A byte's run outlasts a pair's by chance, so the pair's counts first.
    runs.max_by_key(|&(end, alternates)| (alternates, end)).unwrap_or((0, false))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::Rng;

    #[test]
    fn a_word_is_seen_at_every_bit_where_it_nearly_stands() {
        let (mut rng, mut data) = (Rng::new(1), vec![0; 600]);
        rng.fill(&mut data);
        let bits = Bits::new(data, 4797);
        for (len, errors) in [(9, 0), (16, 2), (23, 4), (32, 8), (64, 20)] {
            let word = bits.number(bits.len() - len, len);
            let wrong = |at: usize| (bits.number(at, len) ^ word).count_ones() as usize;
            let near = (0..=bits.len() - len).filter(|&at| wrong(at).min(len - wrong(at)) <= errors);
            let expected = apart(near.map(|at| Sighting { at, inverted: wrong(at) > errors }).collect());
            assert!(expected.len() > 3 && sightings_of(&bits, word, len, errors) == expected, "{len}");
        }
    }
}
