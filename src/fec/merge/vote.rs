//! Three or more copies, or copies with erasures: a vote, and then solving over the disputed bits.
//!
//! Where those are too many, the closest votes alone are solved for, and then pairs of copies. All these searches
//! together look at no more frames than one search at the weight limit, so the risk keeps its bound.

use super::result::{Merge, Outcome};
use super::search::weight;
use super::settings::{Merger, Reception, Unit};
use crate::fec::bits::BIT;
use crate::fec::word::{CrcWord, bit_len};

/// The copies, and the room in which they are merged.
pub struct Ballot<'a> {
    pub copies: &'a [Reception<'a>],
    pub merged: &'a mut [u8],
    pub unknown: &'a mut [u8],
}

impl Ballot<'_> {
    /// Writes the majority, with ties going to the best copy. Marks as unknown the bits that no copy has, and, given a
    /// `margin`, the disputed bits that were won by no more than it.
    fn vote(&mut self, margin: Option<usize>) {
        let Self { copies, merged, unknown } = self;
        let best = copies.iter().rev().max_by_key(|copy| copy.quality).unwrap_or(&copies[0]);
        for (index, (winner, open)) in merged.iter_mut().zip(&mut **unknown).enumerate() {
            let erased = |copy: &Reception| copy.erased.map_or(0, |mask| mask[index]);
            (*winner, *open) = (best.bytes[index], 0);
            let contested =
                copies.iter().fold(0, |sum, copy| sum | (copy.bytes[index] ^ *winner) | erased(copy));
            for &bit in BIT.iter().filter(|&bit| contested & bit != 0) {
                let mut votes = [0usize; 2];
                for copy in copies.iter().filter(|copy| erased(copy) & bit == 0) {
                    votes[usize::from(copy.bytes[index] & bit != 0)] += 1;
                }
                let [zeros, ones] = votes;
                if zeros != ones {
                    *winner = if ones > zeros { *winner | bit } else { *winner & !bit };
                }
                let close =
                    zeros.min(ones) > 0 && margin.is_some_and(|margin| zeros.abs_diff(ones) <= margin);
                if close || zeros + ones == 0 {
                    *open |= bit;
                }
            }
        }
    }

    /// Votes, and counts the unknowns.
    fn unknowns_within(&mut self, margin: usize) -> usize {
        self.vote(Some(margin));
        weight(self.unknown, Unit::Bit)
    }
}

impl Merger<'_> {
    #[inline(never)]
    pub(super) fn merge_by_vote(&self, ballot: &mut Ballot, limit: usize) -> Merge {
        let copies = ballot.copies;
        let disputed = ballot.unknowns_within(copies.len());
        let mut clean = copies.iter().filter(|copy| copy.erased.is_none() && self.crc.verify(copy.bytes));
        if let Some(first) = clean.next() {
            ballot.merged.copy_from_slice(first.bytes);
            let agreed = clean.all(|copy| copy.bytes == first.bytes);
            return if agreed { self.result(Outcome::Clean, disputed, 0) } else { self.conflict(disputed) };
        }
        let outright = self.resolve_vote(ballot, None, 0);
        if outright.is_good() {
            return Merge { weight: disputed, tried: 1, ..outright };
        }
        let mut result = self.result(Outcome::TooHeavy, disputed, disputed);
        // Margins below `fitting` leave few enough unknowns, and those from `heavy` on too many.
        let (mut fitting, mut heavy) = (if disputed <= limit { copies.len() } else { 0 }, copies.len());
        while fitting < heavy {
            let margin = (fitting + heavy) / 2;
            if ballot.unknowns_within(margin) <= limit { fitting = margin + 1 } else { heavy = margin }
        }
        if fitting > 0 {
            result = self.resolve_vote(ballot, Some(fitting - 1), limit);
        }
        if disputed > limit && matches!(result.outcome, Outcome::NoMatch | Outcome::TooHeavy) {
            let spent = if result.outcome == Outcome::NoMatch { (1 << result.weight) - 1 } else { 0 };
            let paired = self.merge_any_pair(ballot, (1 << limit) - spent, limit);
            result = paired.unwrap_or(self.result(Outcome::TooHeavy, disputed, disputed));
        }
        Merge { weight: disputed, ..result }
    }

    fn resolve_vote(&self, ballot: &mut Ballot, margin: Option<usize>, limit: usize) -> Merge {
        ballot.vote(margin);
        self.resolve_bits(ballot.merged, ballot.unknown, limit)
    }

    /// Tries pairs until one matches, as long as their candidates stay within `budget`.
    fn merge_any_pair(
        &self,
        Ballot { copies, merged, unknown }: &mut Ballot,
        mut budget: CrcWord,
        limit: usize,
    ) -> Option<Merge> {
        for (index, first) in copies.iter().enumerate().filter(|(_, copy)| copy.erased.is_none()) {
            for second in copies[index + 1..].iter().filter(|copy| copy.erased.is_none()) {
                let result =
                    self.merge_pair([first, second], bit_len(budget).checked_sub(1)?, merged, unknown);
                if result.outcome != Outcome::TooHeavy {
                    budget -= 1 << result.weight;
                }
                if !matches!(result.outcome, Outcome::TooHeavy | Outcome::NoMatch) {
                    let searched = bit_len(((1 << limit) - budget).saturating_sub(1));
                    return Some(Merge {
                        risk_log2: self.result(result.outcome, 0, searched).risk_log2,
                        ..result
                    });
                }
            }
        }
        None
    }
}
