//! Candidates for a convolutional code: one found [blind](taps), and the usual ones by decoding.

mod taps;
mod walsh;

use std::collections::HashSet;

use super::evidence::Support;
use super::proposal::Proposal;
use crate::chain::Bits;
use crate::host::conv::{HostConvCode, Viterbi};
use crate::spec::with_keys;

/// The usual code in either order, and the puncturings of CCSDS and DVB for the rates 2/3, 3/4, 5/6 and 7/8.
const USUAL: [[u32; 2]; 2] = [[0o171, 0o133], [0o133, 0o171]];
const PUNCTURINGS: [&str; 5] = ["11", "1101", "110110", "1101100110", "11010101100110"];
/// Listed codes are tried on so many windows of so many symbols.
const WINDOWS: usize = 24;
const WINDOW: usize = 1024;
/// A misfit that noise, which has 1, does not come down to.
const FITS: f64 = 0.62;

pub struct Convolution {
    pub code: HostConvCode,
    /// In bits, if the code shows so clearly that it needs no frames to confirm it.
    evidence: Option<f64>,
}

impl Convolution {
    /// The likeliest first.
    pub fn find(symbols: &[i8]) -> Vec<Self> {
        let mut blind = taps::find(symbols);
        if blind.is_empty() {
            blind = without_weak(symbols).map_or_else(Vec::new, |strong| taps::find(&strong));
        }
        let blind = blind.into_iter().filter_map(|taps| {
            Some(Self { code: taps.code()?, evidence: taps.is_alone.then_some(taps.evidence) })
        });
        let mut found: Vec<Self> = blind.take(2).collect();
        if found.iter().all(|found| found.evidence.is_none()) {
            let listed = listed(symbols)
                .filter(|code| found.iter().all(|found| found.code.to_string() != code.to_string()));
            found.splice(0..0, listed.map(|code| Self { code, evidence: None }));
        }
        found
    }

    /// The specs of those that show in cut frames.
    pub fn in_frames(frames: &[Bits]) -> Vec<String> {
        /// Enough for a code to show, if the frames are not so damaged that no check within would.
        const SYMBOLS: usize = 1 << 14;
        // Each frame starts a step of any code, whatever the length of the one before.
        let in_steps = |frame: &Bits| {
            frame
                .values()
                .iter()
                .copied()
                .chain([0; 12])
                .take((frame.len() / 12 + 1) * 12)
                .collect::<Vec<_>>()
        };
        Self::find(&frames.iter().flat_map(in_steps).take(SYMBOLS).collect::<Vec<_>>())
            .iter()
            .map(Self::spec)
            .collect()
    }

    pub fn spec(&self) -> String {
        match self.code.to_string() {
            spec if spec == "conv:171,133,invert=01" => String::from("conv:ccsds"),
            spec => spec,
        }
    }

    /// The code alone, for a stream in which no frames were found.
    pub fn alone(&self) -> Proposal {
        let evidence = self.evidence.unwrap_or(6.0);
        Proposal {
            stages: vec![with_keys(&self.spec(), "tail=none")],
            support: Support { evidence, ..Support::default() },
            note: Some(
                "no frames were found under the code; put their sync or hdlc stage before it, or cut them with --frame-len",
            ),
            ..Proposal::unchecked(0)
        }
    }
}

/// The symbols with the weak ones erased; none if there are none. A long check spans so many symbols that a few
/// wrong ones hide it, and most of those are weak.
fn without_weak(symbols: &[i8]) -> Option<Vec<i8>> {
    let mut strong = symbols.to_vec();
    for stretch in strong.chunks_mut(WINDOW / 4) {
        let mean =
            stretch.iter().map(|value| usize::from(value.unsigned_abs())).sum::<usize>() / stretch.len();
        stretch
            .iter_mut()
            .filter(|value| 3 * usize::from(value.unsigned_abs()) < mean)
            .for_each(|value| *value = 0);
    }
    (strong != symbols).then_some(strong)
}

/// The usual code that fits some window best. It shows in weaker signals than a blind search does, and punctured.
fn listed(symbols: &[i8]) -> Option<HostConvCode> {
    // A preamble is near a codeword of any code.
    let is_varied =
        |window: &&[i8]| Bits::from_signs(window).data().iter().collect::<HashSet<_>>().len() > WINDOW / 16;
    let windows: Vec<&[i8]> = symbols.chunks_exact(WINDOW).filter(is_varied).collect();
    let windows = windows.iter().step_by(windows.len().div_ceil(WINDOWS).max(1));
    let codes = USUAL.iter().flat_map(|generators| PUNCTURINGS.map(|pattern| (generators, pattern)));
    let codes = codes.flat_map(|(generators, pattern)| {
        let pattern: Vec<bool> = pattern.chars().map(|digit| digit == '1').collect();
        let inversions = if pattern.contains(&false) {
            vec![0]
        } else {
            vec![0, if generators[0] == USUAL[0][0] { 2 } else { 1 }]
        };
        inversions
            .into_iter()
            .filter_map(move |mask| HostConvCode::new(generators).ok()?.invert(mask).puncture(&pattern).ok())
    });
    let misfits = codes.filter_map(|code| {
        let (viterbi, period) = (Viterbi::new(&code), code.pattern().iter().filter(|&&sent| sent).count());
        let misfits = windows
            .clone()
            .flat_map(|window| (0..period).filter_map(|phase| viterbi.misfit(&window[phase..])));
        // The noise of a code with little redundancy fits it better.
        Some((misfits.reduce(f64::min)? + code.rate() - 0.5, code))
    });
    misfits.filter(|&(misfit, _)| misfit < FITS).min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, code)| code)
}
