//! Forney's generalised minimum distance decoding: ever more of a Reed-Solomon block's least reliable symbols are
//! erased, and the hard decoder is run again.

use super::block::{Block, Trial, share_decoded};
use super::decide::harden;
use crate::fec::bits;

/// A codeword with less risk than this ends the trials.
const SETTLED: f64 = 1e-3;
/// Hard decoding takes the risk of its erasures unasked. With soft values that stands, unless it is above this.
const LIKELY_OVERRUN: f64 = 1.0 / 64.0;
/// Where a code has more parity than twice this, each trial erases more than two symbols more.
const MAX_TRIALS: usize = 32;

/// Lists in `flips` the likeliest codeword whose risk is at most `max_risk`, and gives that risk: the chance that
/// noise would have passed the trials up to it, or that it would have come as near to a codeword, if that is less.
pub fn decode(block: &Block, trial: &mut Trial, max_risk: f64, flips: &mut Vec<usize>) -> Option<f64> {
    let symbol_bits = block.codec.code().symbol_bits();
    let (data, parity) = block.soft.split_at(block.data_bits);
    let checks = parity.len() / symbol_bits;
    let starts =
        (0..data.len()).step_by(symbol_bits).chain((data.len()..block.soft.len()).step_by(symbol_bits));
    let symbols = data.chunks(symbol_bits).chain(parity.chunks(symbol_bits));
    trial.rank(symbols.map(reliability).zip(starts), checks + 1);
    harden(block.soft, &mut trial.word);
    trial.erased.clear();
    trial.erased.resize(trial.word.len(), 0);

    // Symbols that were not received at all are erased as in hard decoding. That is a risk only as far as the
    // others may have more errors than are still corrected.
    let missing = (0..=checks).find(|&rank| trial.ranked(rank).0 > 0)?;
    let step = 2 * checks.div_ceil(2 * MAX_TRIALS);
    let further = (missing + 2 - (checks - missing) % 2..=checks).step_by(step);
    let (mut best, mut spent, mut erased) = (None::<(u32, f64)>, 0.0, 0);
    for count in [missing].into_iter().chain(further) {
        for rank in erased..count {
            let bit = trial.ranked(rank).1;
            bits::flip(&mut trial.erased, bit);
        }
        erased = count;
        if count > 0 {
            let (left, spare) = (data.len().div_ceil(symbol_bits) + checks - count, checks - count);
            let overrun = if count == missing {
                block.chance_of_errors(spare / 2 + 1, missing * symbol_bits)
            } else {
                1.0
            };
            let risk = overrun * share_decoded(left, symbol_bits, spare * symbol_bits, spare / 2);
            spent += if count > missing || risk > LIKELY_OVERRUN { risk } else { 0.0 };
        }
        if !trial.decode(block) {
            continue;
        }
        let cost = block.cost(&trial.flips);
        let by_chance = block.odds_of_chance(cost);
        let risk = spent.min(by_chance).min(1.0);
        if risk <= max_risk && best.is_none_or(|(least, _)| cost < least) {
            best = Some((cost, risk));
            flips.clone_from(&trial.flips);
            if (if count == missing { by_chance } else { risk }) <= SETTLED {
                break;
            }
        }
    }
    best.map(|(_, risk)| risk)
}

/// A symbol is as reliable as its weakest bit; the others break ties. It is zero only if every bit is erased.
#[inline]
fn reliability(symbol: &[i8]) -> u32 {
    let magnitudes = symbol.iter().map(|value| u32::from(value.unsigned_abs()));
    let (least, sum) = magnitudes.fold((u32::MAX, 0), |(least, sum), value| (least.min(value), sum + value));
    least << 16 | sum
}
