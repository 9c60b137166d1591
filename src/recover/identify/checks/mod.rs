//! Candidates for a check: a CRC, a sum or a digest.

mod crcs;
mod digests;
mod generator;
mod named;
mod sums;

use rayon::prelude::*;

use super::evidence;
use super::fit::{Core, Fit};
use super::layout::{Ending, Layout, Rows};
use super::scope::Scope;
use crate::chain::{Bits, FrameCheck};

/// How many of a search's best guesses are tried on all rows.
const MAX_GUESSES: usize = 4;
/// In bits: as far as a length byte reaches. Rows that neither end nor recur are searched no further, but for the
/// likeliest layouts.
const OPEN_REACH: usize = 8 * 290;

/// A check that some of the rows suggest.
struct Guess {
    spec: String,
    layout: Layout,
    ending: Ending,
    /// The bits that it took to choose the check, beside its layout and ending.
    cost: f64,
    /// About the evidence, from those rows.
    gain: f64,
    note: Option<&'static str>,
    in_front: bool,
}

pub fn find(scope: &Scope) -> Vec<Fit> {
    let (mut rows, mut guesses) = (scope.rows.clone(), Vec::new());
    if rows.is_open() && rows.usual_len().is_none() {
        guesses = named::guess(&Scope { effort: scope.effort / 4.0, ..*scope });
        rows.rows.iter_mut().for_each(|row| row.truncate(OPEN_REACH));
    }
    let searches: [fn(&Scope) -> Vec<Guess>; 4] = [crcs::guess, named::guess, sums::guess, digests::guess];
    guesses.par_extend(searches.par_iter().flat_map(|search| search(&Scope { rows: &rows, ..*scope })));
    guesses.into_iter().filter_map(|guess| judge(guess, scope.rows)).collect()
}

fn best<T>(mut guesses: Vec<T>, gain: impl Fn(&T) -> f64) -> Vec<T> {
    guesses.retain(|guess| gain(guess) > 0.0);
    guesses.sort_by(|a, b| gain(b).total_cmp(&gain(a)));
    guesses.truncate(MAX_GUESSES);
    guesses
}

/// Tries a guess on all rows, with the check that a chain would use.
fn judge(Guess { spec, layout, ending, cost, note, in_front, .. }: Guess, rows: &Rows) -> Option<Fit> {
    let check = FrameCheck::parse(&spec).ok()?;
    let (width, mut blocks, mut passed) = (check.width(), Vec::new(), Vec::new());
    for row in &rows.rows {
        let covered = layout.end(row, ending).and_then(|end| layout.covered(row, end));
        let covered = covered.filter(|covered| check.passes(covered.data(), covered.len()));
        passed.push(covered.is_some());
        let Some(mut covered) = covered else { continue };
        if in_front {
            let field = covered.slice(0..width);
            covered.drop_front(width);
            covered.append(&field);
        }
        blocks.extend(check.blocks(covered.len()).into_iter().map(|block| covered.slice(block)));
    }
    let failed = passed.iter().filter(|&&passed| !passed).count();
    let cost = cost + layout.cost + layout.cost_of(ending, rows, width.div_ceil(8))?;
    let support = evidence::of_check(&blocks, failed, width).less(cost);
    let core = match ["sum", "xor", "lfsr"].iter().any(|name| spec.starts_with(name)) {
        true => Core::OtherCheck,
        false if width > 8 => Core::WideCrc,
        false => Core::NarrowCrc,
    };
    // A sum often holds for a while among counters and slow readings, so it must hold for most frames.
    let is_strong = width > 8 || (width == 8 && core == Core::NarrowCrc);
    // So must a check in mid-frame, or it is that of a packet which some frames carry.
    let ends_frames = rows.is_open() || matches!(ending, Ending::Tail(_));
    let least_share = if is_strong && ends_frames { 16 } else { 2 };
    let may_settle = core == Core::WideCrc && ending == Ending::Tail(0) && support.is_beyond_chance();
    let damaged = if may_settle { damaged(&check, &layout, rows, &passed) } else { 0 };
    Some(Fit { spec, core, layout, ending, passed, damaged, support, cost, least_share, note })
}

/// About how many rows fail for scattered bit errors. The rows with one wrong bit, against those with none, give the
/// mean number of errors, and that gives the rest.
fn damaged(check: &FrameCheck, layout: &Layout, rows: &Rows, passed: &[bool]) -> usize {
    /// Of noise, no greater share may seem to have one wrong bit.
    const MAX_BY_CHANCE: f64 = 1.0 / 64.0;
    /// Many damaged copies of a few frames would make the mean seem great.
    const MAX_PER_SINGLE: f64 = 3.0;
    let has_one_error = |row: &Bits| {
        let covered = layout.covered(row, row.len())?;
        let is_telling = covered.len() as f64 * (-(check.width() as f64)).exp2() <= MAX_BY_CHANCE;
        let syndrome = check.syndrome(covered.data(), covered.len()).filter(|_| is_telling)?;
        Some(check.effects(covered.len())?.contains(&syndrome))
    };
    let failed = rows.rows.iter().zip(passed).filter(|&(_, &passed)| !passed).map(|(row, _)| row);
    let clean = (passed.len() - failed.clone().count()) as f64;
    let singles = failed.filter(|row| has_one_error(row) == Some(true)).count() as f64;
    (clean * libm::expm1(singles / clean)).min(MAX_PER_SINGLE * singles) as usize
}
