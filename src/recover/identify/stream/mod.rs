//! Finds the chain of an endless stream, from the outside in.
//!
//! The [carriers](carriers) are the stream with whatever lies over all of it undone. In each, [flags](flags) or a
//! [sync word](marks) give rows with a frame at their start, and the search of cut frames takes it from there.

mod carriers;
mod flags;
mod inside;
mod marks;
mod sync;

use rayon::prelude::*;

pub use flags::STAGES as HDLC;

use super::convolution::Convolution;
use super::proposal::Proposal;
use super::scope::{FULL, GLANCE, QUICK};
use super::search::Plan;
use crate::chain::Bits;
use carriers::Carrier;
use flags::Flagged;
use sync::Synced;

/// So many of the likeliest framings of each carrier are searched quickly, and so many in all in full.
const QUICK_FRAMINGS: usize = 6;
const FULL_FRAMINGS: usize = 2;
const MARKS_PER_LINE: usize = 4;

enum Framer {
    Flags(Flagged),
    Sync(Synced),
}

/// A way to cut a carrier into frames.
struct Framing<'c> {
    carrier: &'c Carrier,
    framer: Framer,
    promise: f64,
}

impl<'c> Framing<'c> {
    fn all(carrier: &'c Carrier, cuts: &[usize]) -> Vec<Self> {
        let flagged = if cuts.is_empty() { Flagged::find(&carrier.bits) } else { Vec::new() };
        let flagged = flagged.into_iter().map(|flagged| (flagged.promise, Framer::Flags(flagged)));
        let synced = marks::find(&carrier.bits)
            .into_iter()
            .take(MARKS_PER_LINE)
            .map(|mark| Synced::new(mark, &carrier.bits, cuts));
        let synced = synced.map(|synced| (synced.promise(), Framer::Sync(synced)));
        // What recurs in one view recurs in all, so the plainest view goes first.
        flagged
            .chain(synced)
            .map(|(promise, framer)| Self { carrier, framer, promise: promise / (4.0 + carrier.cost) })
            .collect()
    }

    fn search(&self, effort: f64, inside: &[String]) -> Vec<Proposal> {
        let plan = Plan { effort, any_code: effort >= FULL };
        let found = match &self.framer {
            Framer::Flags(flagged) => flagged.search(plan),
            Framer::Sync(synced) => synced.search(plan, inside),
        };
        found.into_iter().map(|proposal| self.carrier.around(proposal)).collect()
    }

    fn alone(&self) -> Option<Proposal> {
        let Framer::Sync(synced) = &self.framer else { return None };
        Some(self.carrier.around(synced.alone()?))
    }
}

pub fn find(symbols: &[i8]) -> Vec<Proposal> {
    let convolutions = Convolution::find(symbols);
    let coded = convolutions.iter().map(|convolution| Carrier::under(convolution, symbols));
    let carriers = coded.chain(Carrier::manchester(symbols)).chain([Carrier::bare(symbols)]);
    let lines: Vec<Vec<Carrier>> = carriers.map(|carrier| carrier.lines()).collect();
    let specs: Vec<String> = convolutions.iter().map(Convolution::spec).collect();
    let mut found = search(&lines, &[], &specs, FULL_FRAMINGS);
    found.extend(convolutions.first().map(Convolution::alone));
    found
}

/// For cut frames whose sync word stands at no fixed place.
pub fn in_frames(frames: &[Bits]) -> Vec<Proposal> {
    let (mut bits, mut cuts) = (Bits::default(), Vec::new());
    for frame in frames {
        bits.append(frame);
        cuts.push(bits.len());
    }
    let found = search(
        &[vec![Carrier { stages: Vec::new(), bits, cost: 2.0 }]],
        &cuts,
        &Convolution::in_frames(frames),
        1,
    );
    found
        .into_iter()
        .filter(|proposal| proposal.is_checked && proposal.is_worth_showing())
        .map(|proposal| Proposal { is_framed: false, ..proposal })
        .collect()
}

/// `lines` holds each carrier's views. `inside` are convolutional codes that may start anew behind each sync word.
fn search(lines: &[Vec<Carrier>], cuts: &[usize], inside: &[String], in_full: usize) -> Vec<Proposal> {
    let (mut found, mut likeliest) = (Vec::new(), Vec::new());
    for lines in lines {
        // A code that starts anew behind each sync word can pass for one over the whole stream, so once a chain is
        // found the likeliest framing of each further carrier is still tried.
        let mut framings: Vec<Framing> = lines.par_iter().flat_map(|line| Framing::all(line, cuts)).collect();
        framings.sort_by(|a, b| b.promise.total_cmp(&a.promise));
        for (rank, framing) in framings.iter().enumerate() {
            let is_likely = rank < QUICK_FRAMINGS && framing.promise > 0.0;
            if is_likely || matches!(framing.framer, Framer::Flags(_)) {
                found.extend(framing.search(if is_likely { QUICK } else { GLANCE }, inside));
            }
            if found.iter().any(Proposal::is_final) {
                break;
            }
        }
        likeliest.extend(framings.into_iter().filter(|framing| framing.promise > 0.0).take(in_full));
    }
    if found.iter().any(Proposal::is_final) {
        return found;
    }
    likeliest.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    for framing in likeliest.iter().take(in_full) {
        found.extend(framing.search(FULL, inside));
        if found.iter().any(Proposal::is_settled) {
            return found;
        }
    }
    if !found.iter().any(|proposal| proposal.is_checked && proposal.is_no_shadow()) {
        found.extend(likeliest.iter().find_map(Framing::alone));
    }
    found
}
