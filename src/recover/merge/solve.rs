//! Finds the frame that passes its check, from the odds of each of its bits.
//!
//! A wrong frame passes a check of `w` bits with a chance of 2^-w. So a frame that passes, and that had the chance `p`
//! before the check was asked, is there by chance with odds of about 2^-w / p. At most 1 / p frames can have a chance
//! of `p`, so even where the chances are misjudged, hopeless input gives a frame no more often than the limit on
//! those odds.

use std::cell::OnceCell;
use std::collections::HashMap;
use std::rc::Rc;

use crate::chain::{FrameCheck, differences};
use crate::fec::bits;
use crate::frame::Frame;
use crate::host::soft::{Bounds, OrderedSearch};

/// Longer frames are not searched.
pub const MAX_SOLVED_BITS: usize = 8 * 4096;
/// The most sets of bits that are tried outside the linear system.
const MAX_TRIALS: usize = 4096;
/// A check that is not linear is tried on every setting of this many bits.
const MAX_TRIED_BITS: usize = 10;
/// Frames whose log odds are this far below the best one's are not looked for.
const MARGIN: f32 = 7.0;
/// How many syndromes of single bits are kept, over all checks and lengths.
const MAX_CACHED_BITS: usize = 1 << 19;

pub fn chance_of_passing(check: &FrameCheck) -> f64 {
    (-(check.width() as f64)).exp2()
}

/// The chance of something that has these odds.
pub fn from_odds(odds: f64) -> f64 {
    1.0 / (1.0 + 1.0 / odds)
}

/// What flipping each bit of a frame does to its syndrome.
pub struct Columns {
    pub of_bit: Vec<u64>,
    by_value: OnceCell<ByValue>,
}

impl Columns {
    pub fn by_value(&self) -> &ByValue {
        self.by_value.get_or_init(|| ByValue::of(&self.of_bit))
    }
}

/// Finds the bits that have a syndrome.
pub struct ByValue {
    /// Each syndrome and its bit, in the order of the syndromes.
    pub sorted: Vec<(u64, usize)>,
    /// The hash of each of those, and a set of all the hashes.
    hashes: Vec<u32>,
    sieve: Vec<u64>,
    /// Whether each has an odd number of ones, as under most CRCs.
    are_odd: bool,
}

impl ByValue {
    fn of(columns: &[u64]) -> Self {
        let mut sorted: Vec<(u64, usize)> = columns.iter().copied().zip(0..).collect();
        sorted.sort_unstable();
        let mut sieve = vec![0; (2 * columns.len()).next_power_of_two()];
        let hashes: Vec<u32> = sorted.iter().map(|&(column, _)| folded(column, sieve.len())).collect();
        hashes.iter().for_each(|&hash| sieve[hash as usize / 64] |= 1 << (hash % 64));
        Self { sorted, hashes, sieve, are_odd: columns.iter().all(|column| column.count_ones() % 2 == 1) }
    }

    /// False if parity alone shows that so many syndromes cannot add up to `target`.
    pub fn may_sum_to(&self, size: usize, target: u64) -> bool {
        !self.are_odd || target.count_ones() as usize % 2 == size % 2
    }

    /// The first place in `sorted`, from `start` on, whose syndrome may add up to `target` with another's.
    pub fn next_of_pair(&self, start: usize, target: u64) -> Option<usize> {
        if target == 0 {
            return self.sorted[start..]
                .windows(2)
                .position(|pair| pair[0].0 == pair[1].0)
                .map(|index| start + index);
        }
        let target = folded(target, self.sieve.len());
        let may_have = |hash: u32| self.sieve[hash as usize / 64] >> (hash % 64) & 1 != 0;
        self.hashes[start..].iter().position(|hash| may_have(hash ^ target)).map(|index| start + index)
    }
}

/// A hash for a set of so many words. That of a sum is the sum of the hashes.
fn folded(syndrome: u64, words: usize) -> u32 {
    let width = (64 * words).ilog2();
    (0..64_u32).step_by(width as usize).fold(0, |hash, shift| hash ^ (syndrome >> shift) as u32)
        & ((1 << width) - 1)
}

/// What a search came to.
pub struct Search {
    /// By the odds given, the chance that the frame that was sent is within the search's reach.
    pub promise: f64,
    pub found: Option<Solution>,
}

pub struct Solution {
    pub frame: Vec<u8>,
    /// Where it goes against the odds.
    pub flips: Vec<usize>,
    /// The odds that it passes by chance, were the frame that was sent sure to be out of reach.
    pub by_chance: f64,
    /// The odds of the other frames that were found to pass, and their number.
    pub rivals: (f64, u32),
}

/// Holding the check keeps its address from being given to another.
type Cached = (Rc<FrameCheck>, Option<Rc<Columns>>);

#[derive(Default)]
pub struct Solver {
    cached: HashMap<(*const FrameCheck, usize), Cached>,
    cached_bits: usize,
    search: OrderedSearch,
}

impl Solver {
    /// None for a check that is not linear, or a frame that is too long.
    pub fn columns(&mut self, check: &Rc<FrameCheck>, bits: usize) -> Option<Rc<Columns>> {
        if self.cached_bits > MAX_CACHED_BITS {
            (self.cached, self.cached_bits) = Default::default();
        }
        let entry = self.cached.entry((Rc::as_ptr(check), bits)).or_insert_with(|| {
            // A check's own tables count too.
            self.cached_bits += bits.clamp(1024, MAX_SOLVED_BITS);
            let of_bit = (bits <= MAX_SOLVED_BITS).then(|| check.effects(bits)).flatten();
            (Rc::clone(check), of_bit.map(|of_bit| Rc::new(Columns { of_bit, by_value: OnceCell::new() })))
        });
        entry.1.clone()
    }

    /// Searches the frames that would pass by chance with odds of `max_odds` or less; none if there is no such frame.
    /// `log_odds` are those of each bit being a one.
    pub fn solve(&mut self, check: &Rc<FrameCheck>, log_odds: &[f32], max_odds: f64) -> Option<Search> {
        let (mut surprise, mut mean, mut variance) = (0.0, 0.0, 0.0);
        let mut last = (f32::NAN, 0.0, 0.0);
        for cost in log_odds.iter().map(|odds| odds.abs()) {
            if cost != last.0 {
                let odds = (-cost).exp();
                // For small odds the series is as exact as a float, and quicker.
                let doubt =
                    if odds < 0.005 { odds * (1.0 - odds * (0.5 - odds / 3.0)) } else { odds.ln_1p() };
                last = (cost, doubt, odds / (1.0 + odds));
            }
            let (_, doubt, wrong) = last;
            surprise += doubt;
            mean += wrong * cost;
            variance += wrong * (1.0 - wrong) * cost * cost;
        }
        let noise = chance_of_passing(check) * f64::from(surprise).exp();
        let ceiling = Some((max_odds / noise).ln() as f32).filter(|&ceiling| ceiling >= 0.0)?;
        let likelier = |odds: &[f32]| {
            odds.iter().fold(0, |byte, &odds| byte << 1 | u8::from(odds > 0.0)) << (8 - odds.len())
        };
        let mut frame: Vec<u8> = log_odds.chunks(8).map(likelier).collect();
        let mut best = Best::new();
        match self.columns(check, log_odds.len()) {
            Some(columns) => {
                let (costs, target) =
                    (log_odds.iter().map(|odds| odds.abs()), check.syndrome(&frame, log_odds.len())?);
                let bounds = Bounds { ceiling, margin: MARGIN, trials: MAX_TRIALS };
                self.search
                    .run(&columns.of_bit, costs, target, bounds, |cost, flips| best.offer(cost, flips));
            }
            None => try_settings(check, &mut frame, log_odds, ceiling, &mut best),
        }
        // The cost of the errors is a sum of many parts, and so about normal.
        let promise = 1.0 / (1.0 + (1.7 * (mean - ceiling) / (variance.sqrt() + 0.1)).exp());
        Some(Search { promise: promise.into(), found: best.solution(frame, noise) })
    }

    /// Takes each bit from one of two copies, with no regard to its odds. Where the differences come in bursts, whole
    /// bytes and then nibbles are tried first, as they make fewer unknowns. None if all are too many for `max_odds`.
    pub fn choose_units(
        &mut self,
        pair: [&Frame; 2],
        check: &Rc<FrameCheck>,
        max_odds: f64,
    ) -> Option<Search> {
        let ([first, second], mut searched) = (pair, None);
        let target = check.syndrome(&first.data, first.bits())?;
        let differing: Vec<usize> = differences(&first.data, &second.data).collect();
        let mut by_chance = 0.0;
        for unit in [8, 4, 1] {
            let units: Vec<&[usize]> = differing.chunk_by(|a, b| a / unit == b / unit).collect();
            let odds = chance_of_passing(check) * (units.len() as f64).exp2();
            if (unit > 1 && 3 * units.len() > 2 * differing.len()) || by_chance + odds > max_odds {
                continue;
            }
            let sum = |bits: &&[usize]| {
                let mut frame = first.data.clone();
                bits.iter().for_each(|&bit| bits::flip(&mut frame, bit));
                Some(check.syndrome(&frame, first.bits())? ^ target)
            };
            let (sums, mut best) = (units.iter().map(sum).collect::<Option<Vec<u64>>>()?, Best::new());
            let bounds = Bounds { ceiling: 0.0, margin: 0.0, trials: 1 };
            self.search
                .run(&sums, units.iter().map(|_| 0.0), target, bounds, |cost, taken| best.offer(cost, taken));
            best.flips = best.flips.iter().flat_map(|&taken| units[taken]).copied().collect();
            by_chance += odds;
            // The equations hold only for a linear check.
            let found = best
                .solution(first.data.clone(), by_chance)
                .filter(|found| check.passes(&found.frame, first.bits()));
            if searched.insert(Search { promise: 1.0, found }).found.is_some() {
                break;
            }
        }
        searched
    }
}

struct Best {
    cost: f32,
    flips: Vec<usize>,
    rivals: (f64, u32),
}

impl Best {
    fn new() -> Self {
        Self { cost: f32::INFINITY, flips: Vec::new(), rivals: (0.0, 0) }
    }

    /// `noise` is the odds that `frame`, unchanged, would pass by chance.
    fn solution(self, mut frame: Vec<u8>, noise: f64) -> Option<Solution> {
        self.flips.iter().for_each(|&bit| bits::flip(&mut frame, bit));
        let Self { cost, flips, rivals } = self;
        cost.is_finite().then(|| Solution { frame, flips, by_chance: noise * f64::from(cost).exp(), rivals })
    }

    fn offer(&mut self, cost: f32, flips: &[usize]) {
        let odds = f64::from(-(cost - self.cost).abs()).exp();
        self.rivals.1 += u32::from(self.cost.is_finite());
        if cost < self.cost {
            (self.cost, self.rivals.0) = (cost, (self.rivals.0 + 1.0) * odds);
            flips.clone_into(&mut self.flips);
        } else {
            self.rivals.0 += odds;
        }
    }
}

/// Asks the check about each setting of the least certain bits that costs no more than `ceiling`.
fn try_settings(check: &FrameCheck, frame: &mut [u8], log_odds: &[f32], ceiling: f32, best: &mut Best) {
    let cost_of = |bit: &usize| log_odds[*bit].abs();
    let mut doubtful: Vec<usize> = (0..log_odds.len()).filter(|bit| cost_of(bit) <= ceiling).collect();
    doubtful.sort_by(|a, b| cost_of(a).total_cmp(&cost_of(b)));
    doubtful.truncate(if log_odds.len() <= MAX_SOLVED_BITS { MAX_TRIED_BITS } else { 0 });
    let mut flips = Vec::new();
    for setting in 0..1 << doubtful.len() {
        flips.clear();
        flips.extend((0..doubtful.len()).filter(|rank| setting >> rank & 1 != 0).map(|rank| doubtful[rank]));
        let cost = flips.iter().map(cost_of).sum();
        if cost <= ceiling {
            flips.iter().for_each(|&bit| bits::flip(frame, bit));
            if check.passes(frame, log_odds.len()) {
                best.offer(cost, &flips);
            }
            flips.iter().for_each(|&bit| bits::flip(frame, bit));
        }
    }
}
