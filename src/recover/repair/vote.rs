//! A vote among copies, in which each counts by its quality, and which tells how sure each bit is.

use super::errors::{CONTEXTS, Factors, SHARED_ERRORS, context, contexts, zone_of};
use crate::chain::set_bits;
use crate::fec::bits;
use crate::frame::Frame;
use crate::recover::merge::disputed;

/// Rounds of judging the copies by the vote and the vote by the copies.
const ROUNDS: usize = 3;
/// At this rate a copy says next to nothing.
const WORST_ERROR_RATE: f64 = 0.45;

/// What a copy says of a bit, unless it is erased there.
fn says(copy: &Frame, bit: usize) -> Option<bool> {
    copy.erasures().is_none_or(|mask| !bits::get(mask, bit)).then(|| bits::get(&copy.data, bit))
}

/// A copy's first say in the vote, by how its RSSI or else its LQI compares with the others'.
fn first_weights(copies: &[&Frame]) -> Vec<f64> {
    // How many units of each make a copy twice as trustworthy.
    for (key, doubling) in [("rssi", 6.0), ("lqi", 30.0)] {
        let values: Option<Vec<f64>> = copies.iter().map(|copy| copy.number(key)).collect();
        if let Some(values) = values {
            let best = values.iter().copied().fold(f64::MIN, f64::max);
            return values.iter().map(|value| libm::exp2((value - best) / doubling).max(0.25)).collect();
        }
    }
    vec![1.0; copies.len()]
}

/// The log odds that each bit was sent as a one. `copies` have one length, and each fails its check.
pub fn log_odds(copies: &[&Frame], factors: &Factors) -> Vec<f32> {
    let places: Vec<usize> = set_bits(disputed(copies)).collect();
    let (mut frame, bits) = (copies[0].data.clone(), copies[0].bits());
    let (ones, rates) = weigh(copies, &places, factors, &mut frame);
    // The odds against a bit on which all agree. One that reads as a one is wrong if a zero was sent.
    let all_wrong = |zone: usize, context: usize| {
        let factor = factors.at(zone, context)[1 - (context >> 1 & 1)];
        let by_chance: f64 = rates.iter().map(|rate| (rate * factor).min(WORST_ERROR_RATE)).product();
        (SHARED_ERRORS / bits as f64 * factor + by_chance).min(WORST_ERROR_RATE)
    };
    let (mut zone, mut agreed) = (usize::MAX, [f32::NAN; CONTEXTS]);
    let mut log_odds = Vec::with_capacity(8 * frame.len());
    for index in 0..frame.len() {
        if zone != zone_of(8 * index, frame.len()) {
            (zone, agreed) = (zone_of(8 * index, frame.len()), [f32::NAN; CONTEXTS]);
        }
        for context in contexts(&frame, index) {
            if agreed[context].is_nan() {
                agreed[context] =
                    (all_wrong(zone, context) as f32).ln() * if context & 2 == 0 { 1.0 } else { -1.0 };
            }
            log_odds.push(agreed[context]);
        }
    }
    log_odds.truncate(bits);
    for (&bit, &one) in places.iter().zip(&ones) {
        let wrong = (one.min(1.0 - one) + f64::from(-log_odds[bit].abs()).exp()).min(0.5);
        log_odds[bit] = ((1.0 - wrong) / wrong).ln() as f32 * if one > 0.5 { 1.0 } else { -1.0 };
    }
    log_odds
}

/// The chance that each of `places` was sent as one, and each copy's error rate, found from each other
/// by expectation and maximisation. `frame` takes the likelier value at each.
fn weigh(copies: &[&Frame], places: &[usize], factors: &Factors, frame: &mut [u8]) -> (Vec<f64>, Vec<f64>) {
    let (len, weights) = (frame.len(), first_weights(copies));
    let readings: Vec<Option<bool>> =
        places.iter().flat_map(|&bit| copies.iter().map(move |copy| says(copy, bit))).collect();
    let ballots = || readings.chunks(copies.len());
    let share_of_ones = |ballot: &[Option<bool>]| {
        let total = |value| {
            ballot
                .iter()
                .zip(&weights)
                .filter(|(said, _)| **said == Some(value))
                .fold(1e-9, |sum, (_, weight)| sum + weight)
        };
        total(true) / (total(true) + total(false))
    };
    let mut ones: Vec<f64> = ballots().map(share_of_ones).collect();
    let mut rates = vec![0.0; copies.len()];
    let decide = |frame: &mut [u8], ones: &[f64]| {
        for (&bit, &one) in places.iter().zip(ones) {
            if bits::get(frame, bit) != (one > 0.5) {
                bits::flip(frame, bit);
            }
        }
    };
    for _ in 0..ROUNDS {
        rates.fill(0.0);
        for (ballot, one) in ballots().zip(&ones) {
            for (said, errors) in ballot.iter().zip(&mut rates) {
                *errors += said.map_or(0.0, |said| if said { 1.0 - one } else { *one });
            }
        }
        // A copy that fails its CRC has at least one error.
        rates.iter_mut().for_each(|errors| *errors = errors.max(1.0) / (8 * len) as f64);
        decide(frame, &ones);
        for ((ballot, one), &bit) in ballots().zip(&mut ones).zip(places) {
            let (mut likelihood, factors) = ([1.0, 1.0], factors.at(zone_of(bit, len), context(frame, bit)));
            for (said, rate) in ballot.iter().zip(&rates).filter_map(|(said, rate)| Some(((*said)?, rate))) {
                let flipped = factors.map(|factor| (rate * factor).min(WORST_ERROR_RATE));
                likelihood[usize::from(said)] *= 1.0 - flipped[usize::from(said)];
                likelihood[usize::from(!said)] *= flipped[usize::from(!said)];
            }
            *one = likelihood[1] / (likelihood[0] + likelihood[1]);
        }
    }
    decide(frame, &ones);
    (ones, rates)
}
