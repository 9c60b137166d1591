//! Finds which unknowns to flip so that their syndromes sum to the frame's.

use super::result::{Merge, Outcome};
use super::settings::{MAX_UNKNOWNS, Merger, Method, Unit};
use crate::fec::bits;
use crate::fec::word::{BRANCHES_ARE_CHEAP, CrcWord, lowest_bit, ones};

/// A set of unknowns, the frame's last in the lowest bit.
type Choice = CrcWord;

#[inline(always)]
fn number(bytes: &[u8]) -> usize {
    bytes.iter().fold(0, |number, &byte| number << 8 | usize::from(byte))
}

/// Calls `each` with the byte index and the bits of every unknown, from the frame's end to its start.
fn for_each_unknown(mut unknown: &[u8], unit: Unit, mut each: impl FnMut(usize, u8)) {
    /// A host finds the next unknown in a word at once.
    const SPAN: usize = if BRANCHES_ARE_CHEAP { 1 } else { size_of::<usize>() };
    while !unknown.is_empty() {
        let (earlier, mut rest) = match unknown.split_last_chunk::<SPAN>() {
            Some((earlier, bytes)) => (earlier, number(bytes)),
            None => (&[][..], number(unknown)),
        };
        while rest != 0 {
            let later = if SPAN == 1 { 0 } else { rest.trailing_zeros() as usize / 8 };
            let byte = (rest >> (8 * later)) as u8;
            let pattern = match unit {
                Unit::Bit => byte & byte.wrapping_neg(),
                Unit::Nibble if byte & 15 != 0 => byte & 15,
                Unit::Nibble | Unit::Byte => byte,
            };
            each(unknown.len() - 1 - later, pattern);
            rest ^= usize::from(pattern) << (8 * later);
        }
        unknown = earlier;
    }
}

#[inline(never)]
pub fn weight(unknown: &[u8], unit: Unit) -> usize {
    if unit == Unit::Bit && !BRANCHES_ARE_CHEAP {
        let words = unknown.chunks_exact(size_of::<usize>());
        let ones = |bytes: &[u8]| number(bytes).count_ones() as usize;
        return ones(words.remainder()) + words.map(ones).sum::<usize>();
    }
    let mut count = 0;
    for_each_unknown(unknown, unit, |_, _| count += 1);
    count
}

#[derive(Default)]
struct Found {
    choice: Choice,
    matches: u32,
    tried: u32,
}

/// Takes out of `sum` each of the reduced `columns` whose highest bit it has, and returns what is left of it with the
/// unknowns that those columns stand for.
fn reduce(columns: &[CrcWord], choices: &[Choice], mut sum: CrcWord) -> (CrcWord, Choice) {
    let mut taken = 0;
    for (&column, choice) in columns.iter().zip(choices) {
        if sum ^ column < sum {
            (sum, taken) = (sum ^ column, taken ^ choice);
        }
    }
    (sum, taken)
}

/// Each column is reduced by the earlier ones; one that vanishes doubles the solutions.
#[inline(never)]
fn solve(columns: &mut [CrcWord], target: CrcWord) -> Found {
    let mut choices: [Choice; MAX_UNKNOWNS] = [0; MAX_UNKNOWNS];
    let (mut vanished, mut single): (u8, Choice) = (0, 1);
    for index in 0..columns.len().min(MAX_UNKNOWNS) {
        let (rest, taken) = reduce(&columns[..index], &choices, columns[index]);
        (columns[index], choices[index]) = (rest, taken | single);
        (vanished, single) = (vanished + u8::from(rest == 0), single.wrapping_add(single));
    }
    let (rest, choice) = reduce(columns, &choices, target);
    let matches = if rest == 0 { 1u32.checked_shl(vanished.into()).unwrap_or(u32::MAX) } else { 0 };
    Found { choice, matches, tried: columns.len() as u32 }
}

/// A walk through candidates, in which each step adds the syndromes of the unknowns that change.
struct Walk<'a> {
    columns: &'a [CrcWord],
    /// The unknowns of odd weight and the parity that a match has among them, where parity is used.
    parity: Option<(u32, u32)>,
    /// The choice that is the other copy, already known to fail.
    excluded: u32,
    at: u32,
    syndrome: CrcWord,
    found: Found,
}

impl Walk<'_> {
    /// Tells whether the candidate matches.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline)]
    fn visit(&mut self, choice: u32) -> bool {
        if choice == self.excluded
            || self.parity.is_some_and(|(odd, parity)| ones(choice as Choice & odd as Choice) % 2 != parity)
        {
            return false;
        }
        let mut changed = choice ^ self.at;
        while changed != 0 {
            self.syndrome ^= self.columns[lowest_bit(changed)];
            changed &= changed - 1;
        }
        self.at = choice;
        self.found.tried += 1;
        if self.syndrome == 0 {
            self.found.choice = choice as Choice;
            self.found.matches += 1;
        }
        self.syndrome == 0
    }

    #[inline(never)]
    fn run(mut self, method: Method) -> Found {
        let end = 1u32 << self.columns.len();
        self.found.matches = u32::from(self.syndrome == 0);
        match method {
            Method::Ipm if self.syndrome != 0 => _ = by_rising_weight(end).any(|choice| self.visit(choice)),
            Method::Spm if self.syndrome != 0 => _ = (1..end).any(|choice| self.visit(choice)),
            // Gray's order changes one unknown a step.
            Method::Brute => (1..end).for_each(|count| _ = self.visit(count ^ count >> 1)),
            _ => {}
        }
        self.found
    }
}

/// Every choice below `end` but the empty one, those with fewer unknowns first.
fn by_rising_weight(end: u32) -> impl Iterator<Item = u32> {
    let mut lightest = 1;
    let next = move |&choice: &u32| {
        // Gosper's step to the next number with as many bits set.
        let carried = choice + (choice & choice.wrapping_neg());
        let same_weight = carried | (choice ^ carried) >> 2 >> lowest_bit(choice);
        if same_weight < end {
            return Some(same_weight);
        }
        lightest = lightest << 1 | 1;
        (lightest < end).then_some(lightest)
    };
    core::iter::successors((end > 1).then_some(1), next)
}

/// The places where a frame may be wrong.
pub struct Unknowns<'a> {
    pub mask: &'a [u8],
    pub unit: Unit,
    /// Flipping them all gives the other copy, which is the result if it passes.
    pub between_copies: bool,
}

impl Merger<'_> {
    pub(super) fn resolve_bits(&self, frame: &mut [u8], mask: &[u8], limit: usize) -> Merge {
        let target = self.crc.syndrome(frame).unwrap_or_default();
        let unknowns = Unknowns { mask, unit: Unit::Bit, between_copies: false };
        self.second_crc(None).search(frame, &unknowns, target, limit)
    }

    /// The second CRC's syndrome stands above the first's.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub(super) fn joint(&self, first: CrcWord, second: CrcWord) -> CrcWord {
        first | second << (8 * self.crc.stored_len())
    }

    /// Corrects `frame`, whose syndrome is `target`, if exactly one choice of unknowns is found to match.
    #[inline(never)]
    pub(super) fn search(
        &self,
        frame: &mut [u8],
        unknowns: &Unknowns,
        target: CrcWord,
        limit: usize,
    ) -> Merge {
        let weight = weight(unknowns.mask, unknowns.unit);
        if weight > limit {
            return self.result(Outcome::TooHeavy, weight, weight);
        }
        let mut columns: [CrcWord; MAX_UNKNOWNS] = [0; MAX_UNKNOWNS];
        let (columns, mut filled) = (&mut columns[..weight], 0);
        let (mut first, mut second) =
            (self.crc.effects(frame.len()), self.second_crc.map(|crc| crc.effects(frame.len())));
        for_each_unknown(unknowns.mask, unknowns.unit, |index, pattern| {
            let column = first.of(index, pattern);
            columns[filled] =
                second.as_mut().map_or(column, |second| self.joint(column, second.of(index, pattern)));
            filled += 1;
        });
        let (sum, unchecked) =
            columns.iter().fold((0, false), |(sum, any), &column| (sum ^ column, any || column == 0));
        if unknowns.between_copies && sum == target {
            bits::xor(frame, unknowns.mask);
            return self.result(Outcome::Clean, weight, 0);
        }
        let found = match self.method {
            Method::Solve => solve(columns, target),
            method => self.walk(columns, target, unknowns.between_copies).run(method),
        };
        let outcome = match found.matches {
            0 => Outcome::NoMatch,
            1 if !unchecked => Outcome::Merged,
            _ => Outcome::Ambiguous,
        };
        let mut choice = if outcome == Outcome::Merged { found.choice } else { 0 };
        for_each_unknown(unknowns.mask, unknowns.unit, |index, pattern| {
            frame[index] ^= pattern & (choice as u8 & 1).wrapping_neg();
            choice >>= 1;
        });
        Merge { tried: found.tried, matches: found.matches, ..self.result(outcome, weight, weight) }
    }

    #[inline(never)]
    fn walk<'a>(&self, columns: &'a [CrcWord], target: CrcWord, between_copies: bool) -> Walk<'a> {
        let usable = self.parity && self.method != Method::Brute && self.second_crc.is_none();
        let parity = (usable && self.crc.detects_odd_errors()).then(|| {
            (columns.iter().rfold(0, |odd, &column| odd << 1 | (ones(column) % 2)), ones(target) % 2)
        });
        let excluded = if between_copies { (1 << columns.len()) - 1 } else { 0 };
        Walk { columns, parity, excluded, at: 0, syndrome: target, found: Found::default() }
    }
}
