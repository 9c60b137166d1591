//! Fits a start and a final value, and a layout, to a CRC's generator.

use std::borrow::Borrow;
use std::collections::HashSet;

use super::generator::{self, Lead};
use super::named::{NAMED, ORDER_COST};
use super::{Guess, best};
use crate::chain::Bits;
use crate::fec::{Crc, CrcParams};
use crate::host::FastCrc;
use crate::recover::identify::layout::Layout;
use crate::recover::identify::polynomial::Modulus;
use crate::recover::identify::scope::Scope;
use crate::recover::identify::tally::commonest;
use crate::recover::measures::log2_choose;
use crate::spec::{crc_spec, with_keys};

/// The most leading bytes that are left out where every named generator is tried on every frame.
const MAX_SKIP: usize = 8;
/// The bits that it costs to pick a named generator, and zeros or ones for the start and final values.
const GENERATOR_COST: f64 = 6.0;
const ROUND_VALUES_COST: f64 = 3.0;
/// The cost of covering bits that are not whole bytes, or of a field that is not.
const ODD_BITS_COST: f64 = 8.0;
/// Bytes through a CRC for each lead, at full effort; fitting a layout counts as so many more.
const WORK: usize = 3_000_000;
const FITTING: usize = 1500;
const ONE_LENGTH: &str =
    "the matching frames have one length, so another init= with xorout= or skip= may be the real one";

pub fn guess(scope: &Scope) -> Vec<Guess> {
    let unknown = generator::unknown(scope);
    let mut guesses = Vec::new();
    for lead in generator::leads(scope, &unknown) {
        let bytes: usize = lead.ends.iter().map(|(_, end)| end / 8).sum();
        let fits = |layout: &&Layout| {
            let is_whole = (lead.ends[0].1 + 8 * 256 - layout.before) % 8 == 0;
            is_whole || (!lead.generator.refin && layout.disguise.stages.is_empty() && layout.skip == 0)
        };
        let layouts = scope.layouts.iter().filter(fits).take(scope.times(WORK, bytes + FITTING));
        let placings = layouts.map(|layout| Placing::of(layout, &lead.ends));
        guesses.extend(place(&lead, lead.generator.width % 8 != 0, placings, scope));
    }
    if !scope.rows.is_open() {
        guesses.extend(at_the_end(scope, &unknown));
    }
    best(guesses, |guess| guess.gain)
}

/// Tries each generator on all frames as they are, which finds it even if few of them are intact.
fn at_the_end(scope: &Scope, unknown: &[CrcParams]) -> Vec<Guess> {
    let is_simple = |layout: &&Layout| {
        layout.disguise.is_none() && layout.before % 8 == 0 && layout.before <= 8 * MAX_SKIP
    };
    let bytes: usize = scope.rows.rows.iter().map(|row| row.len() / 8).sum();
    let ends: Vec<(&Bits, usize)> = scope.rows.rows.iter().map(|row| (row, row.len())).collect();
    let layouts = scope.layouts.iter().filter(is_simple).take(scope.times(WORK, bytes));
    let placings: Vec<Placing> = layouts.map(|layout| Placing::of(layout, &ends)).collect();
    let mut seen = HashSet::new();
    let generators = NAMED.iter().map(|(params, _)| params).chain(unknown);
    let generators =
        generators.filter(|params| seen.insert((params.width, params.poly, params.refin, params.refout)));
    let leads = generators.flat_map(|base| {
        [base.refout, !base.refout].into_iter().take(base.width.div_ceil(8).min(2).into()).map(
            |little_endian| Lead {
                generator: CrcParams { init: 0, xorout: 0, little_endian, ..*base },
                ends: ends.clone(),
            },
        )
    });
    leads.filter_map(|lead| place(&lead, false, placings.iter(), scope)).collect()
}

/// A layout, and the different frames that a CRC covers in it.
struct Placing {
    layout: Layout,
    covered: Vec<Bits>,
}

impl Placing {
    fn of(&layout: &Layout, ends: &[(&Bits, usize)]) -> Self {
        let mut covered: Vec<Bits> = ends.iter().filter_map(|&(row, end)| layout.covered(row, end)).collect();
        // Frames that differ only where the CRC does not reach are one frame to it.
        covered.sort_unstable_by(|a, b| (a.len(), a.data()).cmp(&(b.len(), b.data())));
        covered.dedup();
        Self { layout, covered }
    }
}

/// The likeliest of these layouts and of the values that fit it. A `packed` field is no wider than the CRC.
fn place(
    lead: &Lead,
    packed: bool,
    placings: impl Iterator<Item = impl Borrow<Placing>>,
    scope: &Scope,
) -> Option<Guess> {
    let CrcParams { refin, refout, little_endian, .. } = lead.generator;
    let reflected =
        CrcParams { refin: !refin, refout: !refout, little_endian: !little_endian, ..lead.generator };
    let mut fitters = [None, None];
    let trials = placings.filter_map(|placing| {
        let Placing { layout, covered } = placing.borrow();
        let params = if layout.disguise.reflected { reflected } else { lead.generator };
        let fitter = fitters[usize::from(layout.disguise.reflected)]
            .get_or_insert_with(|| Fitter::new(params, packed));
        let trial = fitter.as_mut()?.fit(covered)?;
        Some((trial.gain - layout.cost, trial, *layout))
    });
    let (gain, trial, layout) = trials.reduce(|best, other| if other.0 > best.0 { other } else { best })?;
    let (ending, _) =
        layout.explain(&lead.ends, scope.rows, lead.generator.width.into()).filter(|_| gain > 0.0)?;
    let spec =
        if packed { with_keys(&crc_spec(&trial.params), "packed=true") } else { crc_spec(&trial.params) };
    // Leads have different numbers of rows, so each one's gain is scaled to all of them.
    let gain = gain * (scope.rows.rows.len() as f64 / lead.ends.len().max(12) as f64).max(1.0);
    let gain = gain - layout.cost_of(ending, scope.rows, lead.generator.width.div_ceil(8).into())?;
    Some(Guess { spec, layout, ending, cost: trial.cost, gain, note: trial.note, in_front: false })
}

struct Trial {
    params: CrcParams,
    cost: f64,
    gain: f64,
    note: Option<&'static str>,
}

/// What is left of a frame's CRC when its data's share is taken away. For an intact frame of `n` covered bits that
/// is `init * x^n + xorout`, modulo the generator.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Residue {
    /// `x^n`
    shift: u64,
    value: u64,
}

/// One generator in one bit and byte order.
struct Fitter {
    crc: FastCrc,
    modulus: Modulus,
    field_bits: usize,
    /// The powers of x, as far as they were needed.
    shifts: Vec<u64>,
    /// Start and final values that have a name, with their cost.
    named: Vec<(u64, u64, f64)>,
    generator_cost: f64,
}

impl Fitter {
    fn new(params: CrcParams, packed: bool) -> Option<Self> {
        let modulus = Modulus { width: params.width, poly: params.poly };
        let crc = FastCrc::new(Crc::new(params).ok()?);
        let field_bits = if packed { params.width.into() } else { 8 * crc.crc().stored_len() };
        let relatives =
            || NAMED.iter().filter(|(other, _)| (other.width, other.poly) == (params.width, params.poly));
        let generator_cost =
            if relatives().next().is_some() { GENERATOR_COST } else { f64::from(params.width) + 2.0 };
        let mut fitter =
            Self { crc, modulus, field_bits, shifts: vec![1], named: Vec::new(), generator_cost };
        let same_way =
            relatives().filter(|(other, _)| (other.refin, other.refout) == (params.refin, params.refout));
        fitter.named =
            same_way.map(|&(other, cost)| (other.init, fitter.oriented(other.xorout), cost)).collect();
        Some(fitter)
    }

    /// Turns a CRC value into a polynomial, or back.
    fn oriented(&self, value: u64) -> u64 {
        if self.crc.crc().params().refout { self.modulus.reflected(value) } else { value }
    }

    fn residue(&mut self, covered: &Bits) -> Option<Residue> {
        let len = covered.len().checked_sub(self.field_bits).filter(|&len| len > 0)?;
        let params = self.crc.crc().params();
        let field = match covered.number(len, self.field_bits) {
            field if params.little_endian && self.field_bits % 8 == 0 => {
                field.swap_bytes() >> (64 - self.field_bits)
            }
            field => field,
        };
        let value = field
            ^ if len % 8 == 0 {
                self.crc.checksum(&covered.data()[..len / 8])
            } else {
                // Leading zeros change nothing while the register is zero.
                let mut body = Bits::new([], len.next_multiple_of(8) - len);
                body.extend(covered, 0..len);
                self.crc.checksum(body.data())
            };
        if value > self.modulus.ones() || (params.refin && len % 8 != 0) {
            return None;
        }
        while self.shifts.len() <= len {
            self.shifts.push(self.modulus.times_x(self.shifts[self.shifts.len() - 1]));
        }
        Some(Residue { shift: self.shifts[len], value: self.oriented(value) })
    }

    /// Tries the named start and final values, and those that the commonest residues give.
    fn fit(&mut self, covered: &[Bits]) -> Option<Trial> {
        let counts = commonest(covered.iter().filter_map(|covered| self.residue(covered)));
        let params = self.crc.crc().params();
        let is_odd = covered.first()?.len() % 8 != 0;
        let extra = if params.little_endian == params.refout { 0.0 } else { ORDER_COST }
            + if is_odd { ODD_BITS_COST } else { 0.0 };
        let values = self.values(&counts);
        let mut by_length = counts;
        by_length.sort_unstable();
        let trials = values.into_iter().map(|(init, xorout, cost)| {
            let (matches, lengths) = self.matches(&by_length, init, xorout);
            let gain = (matches * usize::from(params.width)) as f64
                - log2_choose(covered.len(), matches)
                - cost
                - extra;
            let note =
                (cost > f64::from(params.width) + self.generator_cost && lengths == 1).then_some(ONE_LENGTH);
            Trial {
                params: CrcParams { init, xorout: self.oriented(xorout), ..*params },
                cost: cost + extra,
                gain,
                note,
            }
        });
        trials.reduce(|best, trial| if trial.gain > best.gain { trial } else { best })
    }

    /// Start and final values, each pair with its cost.
    fn values(&self, counts: &[(Residue, usize)]) -> Vec<(u64, u64, f64)> {
        let (modulus, mut values) = (self.modulus, self.named.clone());
        let cost = |fitted: u8| self.generator_cost + f64::from(fitted * modulus.width) + 1.0;
        let fitting = if counts.first().is_some_and(|&(_, count)| count > 1) { 2 } else { 6 };
        for xorout in [0, modulus.ones()] {
            values.extend(
                [0, modulus.ones()].map(|init| (init, xorout, self.generator_cost + ROUND_VALUES_COST)),
            );
            let residues = counts.iter().take(fitting);
            let inits =
                residues.filter_map(|(residue, _)| modulus.quotient(residue.value ^ xorout, residue.shift));
            values.extend(inits.map(|init| (init, xorout, cost(1))));
        }
        if let Some(&(first, _)) = counts.first() {
            values.extend(
                [0, modulus.ones()]
                    .map(|init| (init, first.value ^ modulus.product(init, first.shift), cost(1) + 1.0)),
            );
            // Two lengths tell the start value from the final one.
            let others = counts.iter().filter(|(other, _)| other.shift != first.shift).take(3);
            let inits = others.filter_map(|(other, _)| {
                modulus.quotient(first.value ^ other.value, first.shift ^ other.shift)
            });
            values
                .extend(inits.map(|init| (init, first.value ^ modulus.product(init, first.shift), cost(2))));
        }
        values
    }

    /// The frames that pass beyond what the other residues show to be usual, and of how many lengths they are.
    fn matches(&self, by_length: &[(Residue, usize)], init: u64, xorout: u64) -> (usize, usize) {
        let (mut matches, mut lengths, times_init) = (0, 0, self.modulus.times(init));
        for same_length in by_length.chunk_by(|a, b| a.0.shift == b.0.shift) {
            let expected = times_init(same_length[0].0.shift) ^ xorout;
            if let Ok(at) = same_length.binary_search_by_key(&expected, |(residue, _)| residue.value) {
                (matches, lengths) =
                    (matches + same_length[at].1.saturating_sub(usual_repeats(same_length)), lengths + 1);
            }
        }
        (matches, lengths)
    }
}

/// Frames that differ only in a counter or two leave few residues, each of them often. One that is no commoner than
/// the fourth commonest proves nothing. The first three may be those of different start values.
fn usual_repeats(same_length: &[(Residue, usize)]) -> usize {
    let mut repeats: Vec<usize> =
        same_length.iter().map(|(_, count)| count - 1).filter(|&more| more > 0).collect();
    repeats.sort_unstable();
    repeats.into_iter().nth_back(3).unwrap_or(0)
}
