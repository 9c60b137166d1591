//! Candidates for a block code, each judged by decoding the frames.

mod placed;
mod roots;

use std::collections::HashSet;

use rayon::prelude::*;

use super::convolution::Convolution;
use super::evidence::{self, Blocks, Support, variety};
use super::fit::{Core, Fit};
use super::layout::{Ending, Ends, Layout, Rows};
use super::scope::Scope;
use super::tally::commonest;
use super::trial;
use crate::chain::{Bits, Chain, NAMED_CHAINS};
use crate::fec::code::Family;
use crate::fec::{Code, RsParams};
use crate::frame::Frame;
use crate::recover::measures::log2_choose;
use crate::spec::{AnyCode, CODES, ccsds_params, parse_block_code, with_keys};

/// The bits of evidence that it costs to pick a code from a list, to fit one to the frames, and to pick a depth.
const LISTED_COST: f64 = 10.0;
const FITTED_COST: f64 = 28.0;
const DEPTH_COST: f64 = 4.0;
/// A frame matches if its redundancy exceeds what its corrections used up by this many bits.
const SPARE_BITS: f64 = 3.0;
/// A code that matches none of this many frames is given up: one of the list, and one of the many that are slow.
const PATIENCE: usize = 48;
const LITTLE_PATIENCE: usize = 6;
/// Codes with blocks of up to so many bits are also tried disguised, in so many layouts, and interleaved so deep.
const SHORT_BITS: usize = 72;
const SHORT_LAYOUTS: usize = 24;
const SHORT_DEPTH: usize = 16;

/// A stage that corrects, and where it may stand.
struct Guess {
    spec: String,
    /// None for a named chain, whose frame is taken for one block.
    blocks: Option<Blocks>,
    layout: Layout,
    ending: Ending,
    cost: f64,
    patience: usize,
}

impl Guess {
    fn new(code: Code, layout: Layout, cost: f64) -> Self {
        let (len, symbol) = (code.block_bits(), code.symbol_bits());
        let blocks = Some(Blocks { len, redundancy: len - code.data_bits(), symbol, depth: 1 });
        // A BCH lead brings dozens of codes, and their decoders are slow on noise.
        let patience =
            if matches!(code.family, Family::Bch(_)) && len > 255 { LITTLE_PATIENCE } else { PATIENCE };
        Self { spec: name(code), blocks, layout, ending: Ending::Tail(0), cost, patience }
    }

    /// With `depth` blocks interleaved, in the way that `key` names.
    fn interleaved(self, key: &str, depth: usize) -> Self {
        if depth == 1 {
            return self;
        }
        let group = |blocks: Blocks| Blocks {
            len: depth * blocks.len,
            redundancy: depth * blocks.redundancy,
            depth,
            ..blocks
        };
        let spec = with_keys(&self.spec, &format!("{key}={depth}"));
        Self { spec, blocks: self.blocks.map(group), cost: self.cost + DEPTH_COST, ..self }
    }
}

/// Reed-Solomon in the usual conventions, wherever it stands and however it is disguised.
pub fn usual(scope: &Scope) -> Vec<Fit> {
    judge_all(placed::usual(scope), scope.rows)
}

/// Codes of every other kind. `known` are the fits so far.
pub fn others(scope: &Scope, known: &[Fit]) -> Vec<Fit> {
    let cut = || as_they_are(scope).into_iter().chain(short_and_placed(scope)).collect();
    let mut fits = if scope.rows.is_open() { Vec::new() } else { judge_all(cut(), scope.rows) };
    if !known.iter().chain(&fits).any(|fit| fit.core == Core::Code && fit.standing(scope.rows).is_settled()) {
        fits.extend(judge_all(placed::unusual(scope), scope.rows));
    }
    fits
}

fn as_they_are(scope: &Scope) -> Vec<Guess> {
    let Some(&layout) = scope.layouts.iter().find(|layout| layout.is_plain()) else { return Vec::new() };
    let frames: Vec<Frame> = scope.rows.rows.iter().map(|row| trial::frame_of(row, true)).collect();
    let listed = listed(&frames).into_iter().map(|code| Guess::new(code, layout, LISTED_COST));
    let (reed_solomon, bch) = rayon::join(|| roots::reed_solomon(&frames), || roots::bch(&frames));
    let fitted = reed_solomon.into_iter().chain(bch).map(|code| Guess::new(code, layout, FITTED_COST));
    let whole = |spec, cost| Guess {
        spec,
        blocks: None,
        patience: LITTLE_PATIENCE,
        ..Guess::new(Code::NONE, layout, cost)
    };
    let names = NAMED_CHAINS.iter().map(|named| named.name).chain(["cc1101-fec"]);
    let convolutions = Convolution::in_frames(&scope.rows.rows).into_iter();
    let tailed =
        convolutions.flat_map(|spec| [with_keys(&spec, "tail=none"), with_keys(&spec, "tail=biting"), spec]);
    let others = names
        .map(|name| whole(name.to_owned(), LISTED_COST))
        .chain(tailed.map(|spec| whole(spec, FITTED_COST)));
    listed.chain(fitted).chain(others).collect()
}

/// The short codes interleaved, or in the likeliest other layouts.
fn short_and_placed(scope: &Scope) -> Vec<Guess> {
    let (layouts, mut guesses) =
        (scope.layouts.iter().filter(|layout| layout.skip == 0).take(SHORT_LAYOUTS), Vec::new());
    for (code, &layout) in short().flat_map(|code| layouts.clone().map(move |layout| (code, layout))) {
        let guess = || Guess { patience: LITTLE_PATIENCE, ..Guess::new(code, layout, LISTED_COST) };
        if layout.is_plain() {
            let ways = ["depth", "interleave"]
                .into_iter()
                .flat_map(|key| (2..=SHORT_DEPTH).map(move |depth| (key, depth)));
            guesses.extend(ways.map(|(key, depth)| guess().interleaved(key, depth)));
        } else {
            guesses.push(guess());
        }
    }
    guesses
}

fn examples() -> impl Iterator<Item = Code> {
    let specs = CODES.iter().flat_map(|entry| entry.examples);
    specs.filter_map(|spec| parse_block_code(spec).ok()).filter(|code| *code != Code::NONE)
}

fn short() -> impl Iterator<Item = Code> {
    examples().filter(|code| code.block_bits() <= SHORT_BITS)
}

/// The specs of the codes whose blocks are so short that they show at a frame's start, wherever it ends.
pub fn short_specs() -> impl Iterator<Item = String> {
    short().map(name)
}

/// Reed-Solomon on bytes, in each of the usual conventions.
fn usual_reed_solomon(n: usize, parity: usize) -> impl Iterator<Item = Code> {
    let conventions = [RsParams::CCSDS, RsParams::CCSDS_DUAL, RsParams::new(8), RsParams::QR].into_iter();
    conventions.filter_map(move |params| {
        Code::reed_solomon(n, n.checked_sub(parity)?, ccsds_params(parity, params)).ok()
    })
}

/// The codes that have no roots to be found by, and the usual ones, which are found even if no frame is clean.
fn listed(frames: &[Frame]) -> Vec<Code> {
    let mut codes: Vec<Code> = examples().collect();
    let usual_bits = commonest(frames.iter().map(Frame::bits)).first().map_or(0, |&(bits, _)| bits);
    for copies in 2..=9 {
        codes.extend(
            (1..=16)
                .chain([24, 32, 64, usual_bits / copies])
                .filter_map(|bits| Code::repetition(copies, bits).ok()),
        );
    }
    codes.extend((1..=64).flat_map(|k| (k + 3..=k + 8).filter_map(move |n| Code::secded(n, k).ok())));
    for n in [usual_bits / 8, 255] {
        codes.extend(
            [4, 6, 8, 10, 12, 16, 20, 32].into_iter().flat_map(|parity| usual_reed_solomon(n, parity)),
        );
    }
    codes
}

/// A BCH code that corrects one bit is better known as Hamming's.
fn name(code: Code) -> String {
    let (n, k) = (code.block_bits(), code.data_bits());
    if Code::hamming(n, k) == Ok(code) {
        format!("hamming:{n},{k}")
    } else {
        AnyCode::Block(code).to_string()
    }
}

fn judge_all(guesses: Vec<Guess>, rows: &Rows) -> Vec<Fit> {
    guesses.into_par_iter().filter_map(|guess| judge(guess, rows)).collect()
}

/// A frame that decodes with redundancy to spare.
struct Match {
    received: Bits,
    codeword: Bits,
    blocks: Blocks,
    /// Its redundancy less the bits that it takes to name its corrections.
    spare: f64,
    is_clean: bool,
}

impl Match {
    fn of(received: Bits, chain: &Chain, blocks: Option<Blocks>, rows: &Rows) -> Option<Self> {
        let mut frame = trial::decoded(chain, trial::frame_of(&received, rows.ends == Ends::Exact))?;
        let (payload_bits, variety) = (frame.bits(), variety(&frame.data));
        chain.encode(&mut frame).ok().filter(|()| frame.bits() == received.len())?;
        let (codeword, redundancy) =
            (Bits::of_frame(&frame), chain.encoded_bits(payload_bits).checked_sub(payload_bits)?);
        let blocks = blocks.unwrap_or(Blocks {
            len: received.len(),
            redundancy: redundancy.min(received.len()),
            symbol: 1,
            depth: 1,
        });
        let (errors, variety) =
            (blocks.errors(&received, &codeword), variety.max(blocks.variety_of_parity(&codeword)));
        let corrections = blocks.cost_of(errors, received.len());
        let spare = redundancy as f64 - corrections;
        (redundancy as f64 * variety - corrections >= SPARE_BITS).then_some(Self {
            received,
            codeword,
            blocks,
            spare,
            is_clean: errors == 0,
        })
    }
}

fn judge(Guess { spec, blocks, layout, ending, cost, patience }: Guess, rows: &Rows) -> Option<Fit> {
    let chain = Chain::parse(&spec).ok()?;
    let (mut matches, mut passed) = (Vec::new(), Vec::new());
    for (index, row) in rows.rows.iter().enumerate() {
        if index == patience && matches.is_empty() {
            return None;
        }
        let received = layout.end(row, ending).and_then(|end| layout.covered(row, end));
        let found = received.and_then(|received| Match::of(received, &chain, blocks, rows));
        passed.push(found.is_some());
        matches.extend(found);
    }
    let blocks = matches.first()?.blocks;
    let support = |only_clean: bool| {
        let chosen = || matches.iter().filter(|found| found.is_clean || !only_clean);
        let decoded: Vec<(&Bits, &Bits)> = chosen().map(|found| (&found.received, &found.codeword)).collect();
        // Frames that decode to one codeword explain it once.
        let mut seen = HashSet::new();
        let spare: f64 =
            chosen().filter(|found| seen.insert(found.codeword.data())).map(|found| found.spare).sum();
        let explained = spare - log2_choose(passed.len(), decoded.len());
        Support { explained, ..evidence::of_code(&decoded, passed.len() - decoded.len(), blocks) }
    };
    let (all, clean) = (support(false), support(true));
    let cost = cost + layout.cost + layout.cost_of(ending, rows, blocks.redundancy / 8)?;
    let is_clean_enough = clean.less(cost).is_beyond_chance();
    // Clean frames alone speak for a short code only if they are not a few among many that needed correcting.
    let proof = if clean.evidence > all.evidence && !blocks.is_short() { clean } else { all };
    let support = Support { explained: all.explained.max(clean.explained), ..proof }.less(cost);
    let is_strong = !blocks.is_short() && blocks.symbol > 1;
    let least_share = if is_clean_enough || is_strong { 16 } else { 2 };
    let note = placed::doubt(&spec, &layout, &matches[0].codeword);
    let core = if is_strong { Core::Code } else { Core::ShortCode };
    Some(Fit { spec, core, layout, ending, passed, damaged: 0, support, cost, least_share, note })
}
