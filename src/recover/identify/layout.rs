//! Where a checked frame stands in a row of bits: what comes before it, how it is disguised, and where it ends.

use std::ops::Range;

use super::disguise::{DISGUISES, Disguise, PLAINER, plainness};
use super::tally::commonest;
use crate::chain::Bits;

/// The most bits before a frame, and after its check.
pub const MAX_BEFORE: usize = 136;
const MAX_TAIL: usize = 32;
/// The most leading bytes of a disguised frame that its check leaves out, and the last place of a length byte.
const MAX_SKIP: usize = 3;
/// Where the end is not known, weak checks are looked for in so many bytes.
const MAX_SHORT_LEN: usize = 64;

/// What is known of where rows end.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ends {
    /// In whole bytes, the last of which may be filled.
    Filled,
    Exact,
    /// They go on past their frames, as what follows a sync word does.
    Open,
}

/// Hard bits, each row with a frame in it at the same place.
#[derive(Clone)]
pub struct Rows {
    pub rows: Vec<Bits>,
    pub ends: Ends,
    /// Where the frames may start, each with the bits that it costs to choose that.
    pub starts: Vec<(usize, f64)>,
    /// The whitening that goes with their sync word.
    pub usual_whitening: Option<&'static str>,
    pub inversion_cost: f64,
    /// A sync word or flags have shown them to be frames.
    pub are_framed: bool,
    /// Whole bytes beside the check are data, and not a marker or junk.
    pub keeps_bytes: bool,
}

impl Rows {
    /// Frames that are cut already.
    pub fn cut(rows: Vec<Bits>, ends: Ends) -> Self {
        let cost = |before: usize| match before {
            0 => 0.3,
            _ if before % 8 == 0 => 6.0 + before as f64 / 64.0,
            _ => 7.8 + before as f64 / 32.0,
        };
        let starts = (0..=MAX_BEFORE).map(|before| (before, cost(before))).collect();
        Self {
            rows,
            ends,
            starts,
            usual_whitening: None,
            inversion_cost: 3.5,
            are_framed: false,
            keeps_bytes: true,
        }
    }

    /// What follows a sync word.
    pub fn open(rows: Vec<Bits>, starts: Vec<(usize, f64)>) -> Self {
        Self { starts, are_framed: true, keeps_bytes: false, ..Self::cut(rows, Ends::Open) }
    }

    /// Where frames may start behind a sync word that is certain: at once, or after a header of whole bytes.
    pub fn byte_starts() -> Vec<(usize, f64)> {
        (0..=8).map(|bytes| (8 * bytes, if bytes == 0 { 0.3 } else { 3.0 + bytes as f64 / 2.0 })).collect()
    }

    pub fn is_open(&self) -> bool {
        self.ends == Ends::Open
    }

    /// The length of most rows, if they have one.
    pub fn usual_len(&self) -> Option<usize> {
        let &(len, count) = commonest(self.rows.iter().map(Bits::len)).first()?;
        (count > 1 && 3 * count >= self.rows.len()).then_some(len)
    }

    /// Up to `count` rows to search in: a few of each length, the commonest first, from all over the sample.
    pub fn probes(&self, count: usize) -> Vec<&Bits> {
        let mut ranked = Vec::new();
        for (len, size) in commonest(self.rows.iter().map(Bits::len)) {
            let alike = self.rows.iter().filter(|row| row.len() == len).step_by((size / count).max(1));
            ranked.extend(alike.enumerate().map(|(index, row)| (index / count.div_ceil(3), row)));
        }
        ranked.sort_by_key(|&(round, _)| round);
        ranked.into_iter().take(count).map(|(_, row)| row).collect()
    }

    /// The likeliest first.
    pub fn layouts(&self) -> Vec<Layout> {
        let (probes, mut layouts) = (self.probes(2), Vec::new());
        let longest = self.rows.iter().map(Bits::len).max().unwrap_or_default();
        for &(before, start_cost) in self.starts.iter().filter(|&&(before, _)| before + 8 < longest) {
            let plain = |disguise| {
                let layout = Layout { before, disguise, skip: 0, cost: 0.0 };
                probes.iter().map(|row| plainness(&layout.bytes(row, 96))).sum::<f32>()
            };
            let gains: Vec<f32> = DISGUISES.iter().map(plain).collect();
            let best = gains.iter().copied().fold(f32::MIN, f32::max);
            for (disguise, &gain) in DISGUISES.iter().zip(&gains) {
                let mut cost = start_cost + self.cost_of(disguise);
                if gain < best - PLAINER {
                    cost += if disguise.whitening().is_some() { 5.0 } else { 3.0 };
                } else if gain > gains[0] + PLAINER {
                    cost = cost
                        .min(disguise.cost / 2.0 + start_cost / 4.0 + if gain < best { 1.0 } else { 0.0 });
                }
                // In cut frames with no disguise, a later start says the same as skipped bytes do.
                let skips = if disguise.is_none() && !self.is_open() { 0 } else { MAX_SKIP };
                layouts.extend((0..=skips).map(|skip| Layout {
                    before,
                    disguise,
                    skip,
                    cost: cost + if skip == 0 { 0.0 } else { 1.5 + skip as f64 },
                }));
            }
        }
        layouts.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        layouts
    }

    fn cost_of(&self, disguise: &Disguise) -> f64 {
        let stages = match self.usual_whitening {
            Some(usual) if disguise.stages == [usual] => 0.5,
            Some(_) => disguise.cost + 1.5,
            None => disguise.cost,
        };
        stages + if disguise.inverted { self.inversion_cost } else { 0.0 }
    }
}

/// Where a frame's check ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// So many bits before the end of the row.
    Tail(usize),
    /// At this bit of the row.
    Fixed(usize),
    /// The frame has `add` more bytes than its byte `at` says. At -1 that byte stands before the disguise.
    Counted { at: isize, add: isize },
}

#[derive(Clone, Copy)]
pub struct Layout {
    pub before: usize,
    pub disguise: &'static Disguise,
    /// Leading bytes that are disguised, but not checked.
    pub skip: usize,
    pub cost: f64,
}

impl Layout {
    pub fn is_plain(&self) -> bool {
        self.start() == 0 && self.disguise.is_none()
    }

    /// The first bit that the check covers.
    pub fn start(&self) -> usize {
        self.before + 8 * self.skip
    }

    fn byte(&self, row: &Bits, index: usize) -> u8 {
        let mut byte = [row.number(self.before + 8 * index, 8) as u8];
        self.disguise.undo(&mut byte, index);
        byte[0]
    }

    /// Up to `most` whole bytes from [`Layout::start`], without their disguise.
    pub fn bytes(&self, row: &Bits, most: usize) -> Vec<u8> {
        let len = (row.len().saturating_sub(self.before) / 8).min(self.skip.saturating_add(most));
        self.undone(row, self.skip..len)
    }

    fn undone(&self, row: &Bits, range: Range<usize>) -> Vec<u8> {
        let mut bytes = Vec::with_capacity(range.len() + 7);
        for index in range.clone().step_by(8) {
            bytes.extend(row.number(self.before + 8 * index, 64).to_be_bytes());
        }
        bytes.truncate(range.len());
        self.disguise.undo(&mut bytes, range.start);
        bytes
    }

    /// The frame from its byte `first` up to bit `end` of the row, without its disguise.
    fn part(&self, row: &Bits, first: usize, end: usize) -> Option<Bits> {
        let len = end.checked_sub(self.before).filter(|&len| len > 8 * self.skip && end <= row.len())?;
        (len % 8 == 0 || !self.disguise.stages.contains(&"reflect"))
            .then(|| Bits::new(self.undone(row, first..len.div_ceil(8)), len - 8 * first))
    }

    fn length_byte(&self, row: &Bits, at: isize) -> Option<isize> {
        Some(match usize::try_from(at) {
            Ok(index) => self.byte(row, index).into(),
            Err(_) => {
                (row.number(self.before.checked_sub(8)?, 8) ^ if self.disguise.inverted { 0xff } else { 0 })
                    as isize
            }
        })
    }

    pub fn end(&self, row: &Bits, ending: Ending) -> Option<usize> {
        let end = match ending {
            Ending::Tail(bits) => row.len().checked_sub(bits)?,
            Ending::Fixed(end) => end,
            Ending::Counted { at, add } => {
                self.before + 8 * usize::try_from(self.length_byte(row, at)? + add).ok()?
            }
        };
        (self.start() < end && end <= row.len()).then_some(end)
    }

    /// The frame, skipped bytes included.
    pub fn cut(&self, row: &Bits, ending: Ending) -> Option<Bits> {
        self.part(row, 0, self.end(row, ending)?)
    }

    /// What the check covers, and the check.
    pub fn covered(&self, row: &Bits, end: usize) -> Option<Bits> {
        self.part(row, self.skip, end)
    }

    /// The bits that it costs to choose an ending, for a check of `overhead` bytes; none if it is not tried.
    pub fn cost_of(&self, ending: Ending, rows: &Rows, overhead: usize) -> Option<f64> {
        match ending {
            Ending::Tail(bits) if rows.is_open() || bits > MAX_TAIL => None,
            Ending::Tail(0) => Some(0.3),
            Ending::Tail(bits) => Some(if bits % 8 == 0 { 3.5 } else { 5.0 } + bits as f64 / 8.0),
            Ending::Fixed(_) => Some(if rows.is_open() { 7.0 } else { 11.0 }),
            Ending::Counted { at, add } => {
                let (head, overhead) = (at + 1, overhead as isize);
                let place = if at == 0 { 1.0 } else { 4.0 } + if rows.is_open() { 0.0 } else { 5.0 };
                // It counts the whole frame, what follows it, or the payload; or else it leaves out a header.
                let is_usual = [0, head, head + overhead].contains(&add);
                let is_near = (-1..=head + 4).contains(&add) || (0..=head + 6).contains(&(add - overhead));
                is_near.then_some(place + if is_usual { 1.5 } else { 6.5 })
            }
        }
    }

    /// Whether the byte `at` may tell the length. A constant is taken for that only where length bytes usually stand.
    fn may_count(&self, rows: &Rows, at: isize) -> bool {
        let values = || rows.rows.iter().take(12).map(|row| self.length_byte(row, at));
        at <= 0
            || values()
                .take(2)
                .all(|value| 5 * values().filter(|&other| other == value).count() <= 4 * values().count())
    }

    /// The endings that put the end of `row`'s check at bit `end`.
    fn endings_at(&self, row: &Bits, end: usize) -> impl Iterator<Item = Ending> {
        let len = (end - self.before) as isize;
        let counted = (-1..=MAX_SKIP as isize).filter(move |at| len % 8 == 0 && at + 1 < len / 8);
        let counted = counted
            .filter_map(move |at| Some(Ending::Counted { at, add: len / 8 - self.length_byte(row, at)? }));
        [Ending::Tail(row.len() - end), Ending::Fixed(end)].into_iter().chain(counted)
    }

    /// The ending that best explains where a check of `width` bits held, and the bits that it gains after its cost.
    pub fn explain(&self, hits: &[(&Bits, usize)], rows: &Rows, width: usize) -> Option<(Ending, f64)> {
        let hits = hits.iter().filter(|&&(_, end)| end > self.start());
        let votes = commonest(hits.flat_map(|&(row, end)| self.endings_at(row, end)));
        let gains = votes.into_iter().filter_map(|(ending, count)| {
            let cost = self.cost_of(ending, rows, width.div_ceil(8))?;
            let is_possible = !matches!(ending, Ending::Counted { at, .. } if !self.may_count(rows, at));
            is_possible.then_some((ending, (count * width) as f64 - cost))
        });
        gains.reduce(|best, other| if other.1 > best.1 { other } else { best })
    }

    /// The endings to try where a check does not show its own end, each with its cost. The check has `overhead` bytes,
    /// and covers whole words of `word` bits.
    pub fn endings(&self, rows: &Rows, probes: &[&Bits], word: usize, overhead: usize) -> Vec<(Ending, f64)> {
        let lengths = || probes.iter().map(|row| row.len());
        let (first, longest) = (lengths().next().unwrap_or_default(), lengths().max().unwrap_or_default());
        let tails = (first.saturating_sub(self.start()) % word..=MAX_TAIL).step_by(word).map(Ending::Tail);
        let varied = rows.is_open() || lengths().any(|len| len != first);
        let fixed = (self.start() + 16..=longest.min(self.start() + 8 * MAX_SHORT_LEN))
            .step_by(word)
            .map(Ending::Fixed);
        let counted = (-1..=MAX_SKIP as isize)
            .filter(|&at| varied && self.may_count(rows, at))
            .flat_map(|at| (-1..=at + 7 + overhead as isize).map(move |add| Ending::Counted { at, add }));
        let endings = tails.chain(fixed.chain(counted).take_while(|_| varied));
        endings.filter_map(|ending| Some((ending, self.cost_of(ending, rows, overhead)?))).collect()
    }
}
