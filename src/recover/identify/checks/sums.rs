//! Sums and XORs of bytes, nibbles and words, each with the constant that most frames agree on.

use super::{Guess, best};
use crate::chain::Bits;
use crate::recover::identify::layout::Layout;
use crate::recover::identify::proposal::spelled;
use crate::recover::identify::scope::Scope;

const PROBES: usize = 12;
/// Words summed and endings tried, at full effort.
const WORK: usize = 12_000_000;

#[derive(Clone, Copy, PartialEq)]
enum Operation {
    Sum,
    NegatedSum,
    Xor,
}

#[derive(Clone, Copy)]
struct Kind {
    operation: Operation,
    word: usize,
    width: usize,
    little_endian: bool,
    /// The bits that it costs to choose it.
    cost: f64,
}

const KINDS: [Kind; 13] = {
    use Operation::{NegatedSum, Sum, Xor};
    const fn kind(operation: Operation, word: usize, width: usize, little_endian: bool, cost: f64) -> Kind {
        Kind { operation, word, width, little_endian, cost }
    }
    [
        kind(Sum, 8, 8, false, 3.0),
        kind(Xor, 8, 8, false, 3.0),
        kind(NegatedSum, 8, 8, false, 4.0),
        kind(Sum, 4, 8, false, 6.0),
        kind(Sum, 4, 4, false, 6.0),
        kind(NegatedSum, 4, 4, false, 7.0),
        kind(Xor, 4, 4, false, 7.0),
        kind(Sum, 8, 16, false, 6.0),
        kind(Sum, 8, 16, true, 7.0),
        kind(NegatedSum, 8, 16, false, 8.0),
        kind(NegatedSum, 8, 16, true, 8.0),
        kind(Sum, 16, 16, false, 8.0),
        kind(Xor, 16, 16, false, 8.0),
    ]
};

impl Kind {
    fn ones(self) -> u64 {
        (1 << self.width) - 1
    }

    /// After each word of `covered`: the start value that would make a check end there, and that check.
    fn starts(self, covered: &Bits) -> Vec<(u64, u64)> {
        let mut total = 0_u64;
        let ends = (self.word..=covered.len().saturating_sub(self.width)).step_by(self.word);
        let start = |end: usize| {
            let (word, field) = (covered.number(end - self.word, self.word), covered.number(end, self.width));
            let field = if self.little_endian { field.swap_bytes() >> (64 - self.width) } else { field };
            total = if self.operation == Operation::Xor { total ^ word } else { total + word };
            let start = match self.operation {
                Operation::Sum => field.wrapping_sub(total),
                Operation::NegatedSum => field.wrapping_neg().wrapping_sub(total),
                Operation::Xor => field ^ total,
            };
            (start & self.ones(), field)
        };
        ends.map(start).collect()
    }

    /// The complement of a sum is its negative less one.
    fn is_complement(self, init: u64) -> bool {
        self.operation == Operation::NegatedSum && init == 1
    }

    fn is_round(self, init: u64) -> bool {
        init == 0 || init == self.ones() || self.is_complement(init)
    }

    fn cost_of(self, init: u64) -> f64 {
        self.cost + if self.is_round(init) { 1.5 } else { self.width as f64 + 1.0 }
    }

    fn spec(self, init: u64) -> String {
        let is_xor = self.operation == Operation::Xor;
        let keys = [
            (self.width != 8, format!("width={}", self.width)),
            (self.word != 8 && !is_xor, format!("word={}", self.word)),
            (init != 0 && !self.is_complement(init), format!("init={init:#x}")),
            (self.operation == Operation::NegatedSum && init != 1, String::from("negate=true")),
            (self.is_complement(init), format!("xorout={:#x}", self.ones())),
            (self.little_endian, String::from("order=le")),
        ];
        spelled(if is_xor { "xor" } else { "sum" }, keys)
    }
}

pub fn guess(scope: &Scope) -> Vec<Guess> {
    let probes = scope.rows.probes(PROBES);
    let (mut found, mut work) = (Vec::new(), scope.times(WORK, 1));
    for layout in scope.layouts {
        let covered: Vec<Bits> = probes.iter().map(|row| covered(layout, row, scope)).collect();
        for kind in KINDS {
            let starts: Vec<Vec<(u64, u64)>> = covered.iter().map(|covered| kind.starts(covered)).collect();
            let endings = layout.endings(scope.rows, &probes, kind.word, kind.width.div_ceil(8));
            work = work.saturating_sub(starts.iter().map(|starts| starts.len() + 2 * endings.len()).sum());
            for (ending, ending_cost) in endings {
                let at_end = probes.iter().zip(&starts).filter_map(|(row, starts)| {
                    let len =
                        (layout.end(row, ending)? - layout.start()).checked_sub(kind.width + kind.word)?;
                    starts.get(len / kind.word).copied().filter(|_| len % kind.word == 0)
                });
                let Some((init, fields, varying)) = agreed(at_end.collect(), probes.len()) else { continue };
                // An odd start value would make any constant byte beside a sum its upper half.
                if kind.width == 16 && !kind.is_round(init) && (varying as u16).to_be_bytes().contains(&0) {
                    continue;
                }
                let gain = (fields * kind.width) as f64 - kind.cost_of(init) - layout.cost - ending_cost;
                found.extend((gain > 0.0).then_some((kind, init, *layout, ending, gain)));
            }
        }
        if work == 0 {
            break;
        }
    }
    let guess = |(kind, init, layout, ending, gain): (Kind, _, _, _, _)| Guess {
        spec: kind.spec(init),
        layout,
        ending,
        cost: kind.cost_of(init),
        gain,
        note: None,
        in_front: false,
    };
    best(found, |&(.., gain)| gain).into_iter().map(guess).collect()
}

/// All that a sum may cover. A length byte reaches no further than this.
fn covered(layout: &Layout, row: &Bits, scope: &Scope) -> Bits {
    let end = if scope.rows.is_open() { row.len().min(layout.before + 8 * 272) } else { row.len() };
    let in_bytes = || layout.covered(row, end - end.saturating_sub(layout.before) % 8);
    layout.covered(row, end).or_else(in_bytes).unwrap_or_default()
}

/// The start value of most of `rows` rows, how many different checks it explains, and the bits in which they differ.
fn agreed(mut starts: Vec<(u64, u64)>, rows: usize) -> Option<(u64, usize, u64)> {
    starts.sort_unstable();
    let most = starts.chunk_by(|a, b| a.0 == b.0).find(|same| 2 * same.len() > rows)?;
    let varying = most.iter().fold(0, |bits, &(_, field)| bits | (field ^ most[0].1));
    (varying != 0).then(|| (most[0].0, most.chunk_by(|a, b| a == b).count(), varying))
}
