//! The frames that pass the check and lie within a few bits of one that does not.

use std::rc::Rc;

use crate::chain::FrameCheck;
use crate::fec::bits;
use crate::frame::Frame;
use crate::recover::merge::{ByValue, Solver, chance_of_passing};

/// The most frames that are listed.
const MAX_FOUND: usize = 48;
/// The most look-ups that one size of set may take.
const MAX_WORK: f64 = 1e6;
/// A check that is not linear is asked about every single bit, in frames of up to this many.
const MAX_TRIED_BITS: usize = 1024;

/// The sets of bits that make a frame pass.
pub struct Flips {
    pub sets: Vec<Vec<usize>>,
    /// How many sets, of this size or less, would make a frame of noise pass.
    pub by_chance: f64,
}

/// The sets of exactly `size` bits; none if noise would give more than `most`, or the search would take too long.
pub fn of_size(
    frame: &Frame,
    check: &Rc<FrameCheck>,
    solver: &mut Solver,
    size: usize,
    most: f64,
) -> Option<Flips> {
    let (bits, mut sets) = (frame.bits(), Vec::new());
    let counts = (0..size).scan(1.0, |count, taken| {
        *count *= bits.saturating_sub(taken) as f64 / (taken + 1) as f64;
        Some(*count)
    });
    let by_chance = counts.sum::<f64>() * chance_of_passing(check);
    if by_chance > most || (bits as f64).powi(size as i32 - 1) > MAX_WORK || frame.erasures().is_some() {
        return None;
    }
    match solver.columns(check, bits) {
        Some(columns) => {
            let target = check.syndrome(&frame.data, bits)?;
            sets_summing_to(columns.by_value(), 0, size, target, &mut Vec::new(), &mut sets);
        }
        None if size == 1 && bits <= MAX_TRIED_BITS => {
            let passing = (0..bits).filter(|&bit| check.passes(&flipped(&frame.data, &[bit]), bits));
            sets.extend(passing.take(MAX_FOUND).map(|bit| vec![bit]));
        }
        None => return None,
    }
    Some(Flips { sets, by_chance })
}

pub fn flipped(data: &[u8], flips: &[usize]) -> Vec<u8> {
    let mut data = data.to_vec();
    flips.iter().for_each(|&bit| bits::flip(&mut data, bit));
    data
}

/// The sets are made of the columns from `start` on.
fn sets_summing_to(
    columns: &ByValue,
    start: usize,
    size: usize,
    target: u64,
    chosen: &mut Vec<usize>,
    found: &mut Vec<Vec<usize>>,
) {
    if !columns.may_sum_to(size, target) {
        return;
    }
    if size == 1 {
        let sorted = &columns.sorted[start..];
        let matching = sorted[sorted.partition_point(|&(column, _)| column < target)..].iter();
        let matching = matching.take_while(|&&(column, _)| column == target).take(MAX_FOUND - found.len());
        found.extend(matching.map(|&(_, bit)| [&chosen[..], &[bit]].concat()));
        return;
    }
    let next = |start: usize| match size {
        2 => columns.next_of_pair(start, target),
        _ => (start < columns.sorted.len()).then_some(start),
    };
    for index in std::iter::successors(next(start), |index| next(index + 1)) {
        let (column, bit) = columns.sorted[index];
        // The last column of a pair is the greater.
        if size > 2 || target ^ column >= column {
            chosen.push(bit);
            sets_summing_to(columns, index + 1, size - 1, target ^ column, chosen, found);
            chosen.pop();
        }
    }
}
