//! Finds a convolutional code's generators blind.
//!
//! Two outputs `u * g1` and `u * g2` satisfy the parity check `y1 * g2 + y2 * g1 = 0`, whatever the data `u`. A
//! Walsh-Hadamard transform of the counts of all short windows of the stream measures every possible check at once.
//! A code's check holds at one phase only, so subtracting the next phase's counts cancels what preambles, filler and
//! coloured noise contribute.

use super::walsh;
use crate::host::conv::{HostConvCode, MAX_CONSTRAINT};

/// The symbols of each output in a window.
const SPAN: usize = MAX_CONSTRAINT;
const MAX_OUTPUTS: usize = 4;
/// The steps in a stretch over which pairing and polarity are taken to hold: for bursts, and for weak long signals.
const STRETCHES: [usize; 2] = [1 << 11, 1 << 15];
/// In each stretch a check earns its squared correlation, in standard deviations, less this.
const CHANCE: f32 = 5.0;
/// What the best of all checks does not earn in noise: so much, and so much more for each stretch.
const THRESHOLD: (f32, f32) = (34.0, 0.25);
/// The strongest checks that are looked at.
const CHECKS_TRIED: usize = 6;
/// In standard deviations: a correlation that confirms a proposed check, and one that picks it among all.
const CONFIRMING: f32 = 2.0;
const PICKING: f32 = 5.0;

/// A code of rate 1/n.
#[derive(Clone, Debug, PartialEq)]
pub struct Taps {
    /// Bit `d` of each taps the input of `d` steps ago.
    generators: Vec<u32>,
    inverted: Vec<bool>,
    /// In bits, how unlikely the stream's agreement with it is by chance.
    pub evidence: f64,
    /// The stream shows no habit besides, so its data cannot be what made the checks hold.
    pub is_alone: bool,
}

impl Taps {
    pub fn code(&self) -> Option<HostConvCode> {
        let newest_highest = |generator: &u32| generator.reverse_bits() >> (32 - self.constraint_length());
        let generators: Vec<u32> = self.generators.iter().map(newest_highest).collect();
        let inverted = self.inverted.iter().rfold(0, |mask, &inverted| mask << 1 | u32::from(inverted));
        Some(HostConvCode::new(&generators).ok()?.invert(inverted))
    }

    fn constraint_length(&self) -> u32 {
        self.generators.iter().fold(1, |all, generator| all | generator).ilog2() + 1
    }

    /// From the checks between each output and the next, each with whether its sum is 1.
    fn joining(checks: &[(Check, bool)], evidence: f64) -> Option<Self> {
        let mut generators = vec![1];
        for (check, _) in checks {
            let next = product(generators[generators.len() - 1], check.second);
            generators.iter_mut().for_each(|generator| *generator = product(*generator, check.first));
            generators.push(next);
        }
        let common = generators.iter().fold(0, |common, &generator| gcd(common, generator));
        generators.iter_mut().for_each(|generator| *generator = divided(*generator, common).0);
        // The stream's own polarity is not known, so the inversions may explain either it or its inverse.
        let explains = |pattern: u32| {
            checks.iter().enumerate().all(|(index, (check, odd))| {
                let share = |output: usize, taps: u32| (pattern >> output & 1) * taps.count_ones();
                ((share(index, check.second) + share(index + 1, check.first)) % 2 == 1) == *odd
            })
        };
        let all = (1 << generators.len()) - 1;
        let pattern = (0..=all).find(|&pattern| explains(pattern) || explains(pattern ^ all))?;
        let inverted = (0..generators.len()).map(|output| pattern >> output & 1 != 0).collect();
        let mut taps = Self { generators, inverted, evidence, is_alone: false };
        // Pairing that starts in mid-step makes the first outputs seem a step late.
        while taps.generators[0] & 1 == 0 {
            taps.generators[0] >>= 1;
            taps.generators.rotate_left(1);
            taps.inverted.rotate_left(1);
        }
        taps.prefer_the_usual_inversion();
        (3..=SPAN as u32).contains(&taps.constraint_length()).then_some(taps)
    }

    /// A pattern and its inverse differ only in polarity. CCSDS inverts the output of 133, wherever it stands.
    fn prefer_the_usual_inversion(&mut self) {
        const OCTAL_133: u32 = 0b110_1101;
        let count = self.inverted.iter().filter(|&&inverted| inverted).count();
        let favoured = self.generators.iter().position(|&generator| generator == OCTAL_133);
        let favoured = self.inverted[favoured.unwrap_or(self.inverted.len() - 1)];
        if 2 * count > self.inverted.len() || (2 * count == self.inverted.len() && !favoured) {
            self.inverted.iter_mut().for_each(|inverted| *inverted = !*inverted);
        }
    }
}

fn product(a: u32, b: u32) -> u32 {
    (0..32).filter(|power| b >> power & 1 != 0).fold(0, |sum, power| sum ^ a << power)
}

/// The quotient and the remainder.
fn divided(mut rest: u32, divisor: u32) -> (u32, u32) {
    let mut quotient = 0;
    while let Some(shift) = rest.checked_ilog2().and_then(|degree| degree.checked_sub(divisor.ilog2())) {
        (quotient, rest) = (quotient | 1 << shift, rest ^ divisor << shift);
    }
    (quotient, rest)
}

fn gcd(a: u32, b: u32) -> u32 {
    if b == 0 { a } else { gcd(b, divided(a, b).1) }
}

/// The generators of two neighbouring outputs, without their common factor.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Check {
    first: u32,
    second: u32,
}

impl Check {
    /// From the bits of a window that it sums: the first output's, which the second generator picks, are the low ones.
    fn from_mask(mask: usize) -> Option<Self> {
        let (first, second) = ((mask >> SPAN) as u32, (mask % (1 << SPAN)) as u32);
        let common = (first != 0 && second != 0).then(|| gcd(first, second))?;
        Some(Self { first: divided(first, common).0, second: divided(second, common).0 })
    }

    fn mask(self) -> usize {
        (self.first as usize) << SPAN | self.second as usize
    }

    /// In standard deviations, and negative if the sum is mostly 1.
    fn correlation(self, windows: impl Iterator<Item = usize>) -> f32 {
        let sign = |window: usize| if (window & self.mask()).count_ones() % 2 == 0 { 1.0 } else { -1.0 };
        let (sum, count) =
            windows.fold((0.0, 0.0_f32), |(sum, count), window| (sum + sign(window), count + 1.0));
        sum / count.max(1.0).sqrt()
    }
}

/// Symbols that are taken for steps of `outputs` symbols each.
#[derive(Clone, Copy)]
struct Stretch<'s> {
    symbols: &'s [i8],
    outputs: usize,
}

impl Stretch<'_> {
    /// At each step, the last symbols of the output at `phase` and of the next; none if one is erased or they hardly vary.
    fn steps(self, phase: usize) -> impl Iterator<Item = Option<usize>> {
        const KEPT: usize = ((1 << SPAN) - 2) << SPAN | ((1 << SPAN) - 2);
        let pairs = self.symbols.windows(2).skip(phase).step_by(self.outputs);
        // A preamble stays near one window, however noise varies it.
        let is_steady = |output: usize| !(3..SPAN as u32 - 2).contains(&(output % (1 << SPAN)).count_ones());
        pairs.scan((0, 0), move |(window, whole), pair| {
            *window = *window << 1 & KEPT | usize::from(pair[1] > 0) << SPAN | usize::from(pair[0] > 0);
            *whole = if pair.contains(&0) { 0 } else { *whole + 1 };
            Some((*whole >= SPAN && !(is_steady(*window) && is_steady(*window >> SPAN))).then_some(*window))
        })
    }

    /// The windows at `phase`, each at most a few times, so that a repeated pattern counts for little.
    fn windows(self, phase: usize) -> Vec<usize> {
        let most = 1 + (self.symbols.len() / self.outputs / STRETCHES[0] / 4) as u8;
        let mut counts = vec![0_u8; 1 << (2 * SPAN)];
        let is_fresh = |&window: &usize| {
            counts[window] = counts[window].saturating_add(1);
            counts[window] <= most
        };
        self.steps(phase).flatten().filter(is_fresh).collect()
    }

    /// Every check's correlation, less that at another phase, and its variance under chance.
    fn spectrum(self, phase: usize, less: Option<usize>, sums: &mut Vec<i32>) -> f32 {
        sums.clear();
        sums.resize(1 << (2 * SPAN), 0);
        let less = less.into_iter().flat_map(|other| self.windows(other)).map(|window| (window, -1));
        let terms: Vec<(usize, i32)> =
            self.windows(phase).into_iter().map(|window| (window, 1)).chain(less).collect();
        walsh::transform(&terms, sums).max(1) as f32
    }

    /// The check between the output at `phase` and the next.
    fn strongest_check(self, phase: usize) -> Option<(Check, bool)> {
        let mut sums = Vec::new();
        let least = (PICKING * self.spectrum(phase, None, &mut sums).sqrt()) as i32;
        let peaks = sums.iter().enumerate().filter(|(_, sum)| sum.abs() > least);
        let checks = peaks.filter_map(|(mask, _)| Check::from_mask(mask));
        let check = checks.max_by_key(|check| sums[check.mask()].abs())?;
        Some((check, sums[check.mask()] < 0))
    }

    fn shows_only(self, check: Check, phase: usize) -> bool {
        let mut sums = Vec::new();
        let deviation = self.spectrum(phase, None, &mut sums).sqrt();
        let least = (sums[check.mask()].abs() / 3).max(((PICKING + 1.0) * deviation) as i32);
        sums.iter()
            .enumerate()
            .skip(1)
            .all(|(mask, sum)| sum.abs() < least || Check::from_mask(mask) == Some(check))
    }

    /// Uncoded bytes have habits too, but those come many at a time, or show at only some steps of each byte.
    fn is_coded_with(self, check: Check, phase: usize) -> bool {
        let quarters: Vec<f32> = (0..4)
            .map(|first| check.correlation(self.steps(phase).skip(first).step_by(4).flatten()))
            .collect();
        let mean = quarters.iter().sum::<f32>() / 4.0;
        let mut sums = Vec::new();
        let deviation = self.spectrum(phase, Some(phase + 1), &mut sums).sqrt();
        let strongest = sums.iter().map(|sum| sum.abs()).max().unwrap_or_default() as f32;
        quarters.iter().all(|quarter| (quarter - mean).abs() < mean.abs() / 4.0 + CONFIRMING)
            && (sums[check.mask()].abs() as f32 > 0.8 * strongest || strongest < (PICKING + 0.5) * deviation)
    }
}

/// The likeliest code of each rate that shows one, the likeliest first.
pub fn find(symbols: &[i8]) -> Vec<Taps> {
    let of_rate = |outputs: usize| {
        STRETCHES.iter().find_map(|steps| {
            let stretches: Vec<Stretch> =
                symbols.chunks(steps * outputs).map(|symbols| Stretch { symbols, outputs }).collect();
            leading_checks(&stretches)
                .into_iter()
                .find_map(|(check, score)| complete(check, score, &stretches))
        })
    };
    let mut found: Vec<Taps> = (2..=MAX_OUTPUTS).filter_map(of_rate).collect();
    found.sort_by(|a, b| b.evidence.total_cmp(&a.evidence));
    found
}

/// The checks that hold more often than chance allows, the strongest first, with their excess.
fn leading_checks(stretches: &[Stretch]) -> Vec<(Check, f32)> {
    let (mut scores, mut sums) = (vec![0.0_f32; 1 << (2 * SPAN)], Vec::new());
    for stretch in stretches {
        let scale = stretch.spectrum(0, Some(1), &mut sums).recip();
        for (score, &sum) in scores.iter_mut().zip(&sums) {
            *score += (sum as f32 * sum as f32 * scale - CHANCE).max(0.0);
        }
    }
    let threshold = THRESHOLD.0 + THRESHOLD.1 * stretches.len() as f32;
    let peaks = scores.iter().enumerate().filter(|&(_, &score)| score > threshold);
    let mut checks: Vec<(Check, f32)> = peaks
        .filter_map(|(mask, &score)| {
            Some((Check::from_mask(mask).filter(|check| check.mask() == mask)?, score - threshold))
        })
        .collect();
    checks.sort_by(|a, b| b.1.total_cmp(&a.1));
    checks.truncate(CHECKS_TRIED);
    checks
}

/// The whole code that `check` is part of, from the stretch where it holds best.
fn complete(check: Check, score: f32, stretches: &[Stretch]) -> Option<Taps> {
    let places = stretches.iter().flat_map(|&stretch| {
        (0..2).map(move |phase| (stretch, phase, check.correlation(stretch.windows(phase).into_iter())))
    });
    let (stretch, phase, correlation) = places.max_by(|a, b| a.2.abs().total_cmp(&b.2.abs()))?;
    let odd = correlation < 0.0;
    if correlation.abs() < CONFIRMING || !stretch.is_coded_with(check, phase) {
        return None;
    }
    let evidence = f64::from(score) / 2.0 * std::f64::consts::LOG2_E;
    let between: Vec<Option<(Check, bool)>> = (0..stretch.outputs)
        .map(|other| if other == phase { Some((check, odd)) } else { stretch.strongest_check(other) })
        .collect();
    // The check from a step's last output to the next step's first is not needed, and may not fit in a window.
    let taps = (0..between.len()).find_map(|first| {
        let checks = between.iter().cycle().skip(phase + between.len() - first).take(between.len() - 1);
        Taps::joining(&checks.copied().collect::<Option<Vec<_>>>()?, evidence)
    })?;
    Some(Taps { is_alone: stretch.shows_only(check, phase), ..taps })
}
