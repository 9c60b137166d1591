//! Runs the catalogue's CRCs from each likely start, and notes wherever one is followed by its own value.

use std::sync::LazyLock;

use super::{Guess, best};
use crate::chain::Bits;
use crate::fec::{Crc, CrcParams};
use crate::host::FastCrc;
use crate::recover::identify::layout::Ending;
use crate::recover::identify::scope::{FULL, Scope};
use crate::recover::identify::tally::commonest;
use crate::spec::{CRC_ALIASES, CRC_CATALOGUE, crc_spec, parse_crc, with_keys};

/// Those that radios use most.
const COMMON: [&str; 14] = [
    "crc-16/ibm-3740",
    "crc-16/ibm-sdlc",
    "crc-16/cms",
    "crc-16/kermit",
    "crc-16/xmodem",
    "crc-16/spi-fujitsu",
    "crc-16/modbus",
    "crc-16/arc",
    "crc-16/en-13757",
    "crc32",
    "crc32c",
    "ble",
    "crc-8/smbus",
    "crc-8/maxim-dow",
];
/// The bits that it costs to pick one of those, any other, and the unusual byte order.
const COMMON_COST: f64 = 4.0;
const RARE_COST: f64 = 8.0;
pub const ORDER_COST: f64 = 2.0;
/// The cost of the lengths of the first block and of the others.
const BLOCKS_COST: f64 = 6.0;
const PROBES: usize = 8;
/// Bytes through a CRC, at full effort.
const WORK: usize = 60_000_000;

/// Each with its cost.
pub static NAMED: LazyLock<Vec<(CrcParams, f64)>> = LazyLock::new(|| {
    let params = |name: &str| parse_crc(name).ok().map(|crc| *crc.params());
    let mut named: Vec<(CrcParams, f64)> =
        COMMON.into_iter().filter_map(params).map(|params| (params, COMMON_COST)).collect();
    let aliases = CRC_ALIASES.iter().filter_map(|(alias, _)| params(alias));
    for params in CRC_CATALOGUE.iter().map(|(_, params)| *params).chain(aliases) {
        if named.iter().all(|(other, _)| *other != params) {
            named.push((params, RARE_COST));
        }
    }
    named
});

static OF_WHOLE_BYTES: LazyLock<Vec<(FastCrc, f64)>> = LazyLock::new(|| {
    let whole = NAMED.iter().filter(|(params, _)| params.width % 8 == 0);
    whole.filter_map(|&(params, cost)| Some((FastCrc::new(Crc::new(params).ok()?), cost))).collect()
});

pub fn guess(scope: &Scope) -> Vec<Guess> {
    let mut guesses = in_rows(scope, scope.rows.probes(PROBES));
    // Where few frames are good, a handful may hold none. Cut frames are all tried by their ends.
    if scope.rows.is_open() && scope.effort >= FULL && scope.rows.rows.len() > PROBES {
        guesses.extend(in_rows(
            &Scope { effort: scope.effort / 2.0, ..*scope },
            scope.rows.rows.iter().collect(),
        ));
    }
    guesses
}

fn in_rows(scope: &Scope, probes: Vec<&Bits>) -> Vec<Guess> {
    let bytes: usize = probes.iter().map(|row| row.len() / 8).sum();
    let mut found = Vec::new();
    for (index, layout) in scope.layouts.iter().take(scope.times(WORK / 2, bytes * COMMON.len())).enumerate()
    {
        let count = if index < scope.times(WORK / 2, bytes * OF_WHOLE_BYTES.len()) {
            usize::MAX
        } else {
            COMMON.len()
        };
        let views: Vec<Vec<u8>> = probes.iter().map(|row| layout.bytes(row, usize::MAX)).collect();
        for (crc, cost) in OF_WHOLE_BYTES.iter().take(count) {
            let (params, mut hits) = (*crc.crc().params(), [Vec::new(), Vec::new()]);
            for (&row, view) in probes.iter().zip(&views) {
                scan(crc, view, |len, order| hits[usize::from(order)].push((row, layout.start() + 8 * len)));
            }
            for (little_endian, hits) in [false, true].into_iter().zip(hits) {
                let usual = little_endian == params.refout;
                let cost = cost + if usual { 0.0 } else { ORDER_COST };
                let spent = cost + layout.cost;
                if (usual || params.width > 8) && (hits.len() * usize::from(params.width)) as f64 > spent {
                    let ending = layout.explain(&hits, scope.rows, params.width.into());
                    let params = CrcParams { little_endian, ..params };
                    found.extend(ending.map(|(ending, gain)| (params, *layout, ending, cost, gain - spent)));
                }
            }
        }
    }
    let guesses =
        best(found, |&(.., gain)| gain).into_iter().flat_map(|(params, layout, ending, cost, gain)| {
            let guess =
                Guess { spec: crc_spec(&params), layout, ending, cost, gain, note: None, in_front: false };
            [in_blocks(&guess, params, scope, &probes), Some(guess)]
        });
    guesses.flatten().collect()
}

/// Tells the length of each start of `bytes` that ends in its CRC, and whether that is stored low byte first.
fn scan(crc: &FastCrc, bytes: &[u8], mut hit: impl FnMut(usize, bool)) {
    let (width, mut register) = (crc.crc().stored_len(), crc.start());
    for (index, window) in bytes.windows(width + 1).enumerate() {
        register = crc.update(register, &window[..1]);
        let value = crc.finish(register);
        // Zeros follow a CRC that has just come to zero, for as long as they last.
        if value != 0 && (value as u8 == window[1] || value as u8 == window[width]) {
            let field = &value.to_le_bytes()[..width];
            if field.iter().eq(&window[1..]) {
                hit(index + 1 + width, true);
            }
            if field.iter().rev().eq(&window[1..]) {
                hit(index + 1 + width, false);
            }
        }
    }
}

/// A CRC that ends at a fixed place may close only the first block of several.
fn in_blocks(guess: &Guess, params: CrcParams, scope: &Scope, probes: &[&Bits]) -> Option<Guess> {
    let (Ending::Fixed(_) | Ending::Tail(1..), layout) = (guess.ending, guess.layout) else { return None };
    let crc = FastCrc::new(Crc::new(params).ok()?);
    let block = |bytes: &[u8]| {
        let mut lengths = Vec::new();
        scan(&crc, bytes, |len, order| lengths.extend((order == params.little_endian).then_some(len)));
        lengths
    };
    let views: Vec<Vec<u8>> = probes.iter().map(|row| layout.bytes(row, usize::MAX)).collect();
    let first = (layout.end(probes.first()?, guess.ending)? - layout.start()) / 8;
    let seconds = commonest(views.iter().filter_map(|view| view.get(first..)).flat_map(block));
    // Where the second block is the last it may be short, so the longest that is not chance counts.
    let least = if params.width > 8 { 1 } else { probes.len().div_ceil(3).max(2) };
    let often = seconds.iter().filter(|&&(_, count)| count >= least.max(seconds[0].1 / 2));
    let every = often.map(|&(len, _)| len).max()?;
    let last_end = |(row, view): (&Bits, &Vec<u8>)| {
        let mut len = first;
        while let Some(next) = block(view.get(len..view.len().min(len + every))?).pop() {
            len += next;
            if next < every {
                break;
            }
        }
        (layout.start() + 8 * len <= row.len()).then_some(layout.start() + 8 * len)
    };
    let hits: Vec<(&Bits, usize)> =
        probes.iter().zip(&views).filter_map(|(&row, view)| Some((row, last_end((row, view))?))).collect();
    let (ending, _) = layout.explain(&hits, scope.rows, params.width.into())?;
    let [first, every] = [first, every].map(|len| len - crc.crc().stored_len());
    let keys = if first == every { format!("every={every}") } else { format!("first={first},every={every}") };
    Some(Guess { spec: with_keys(&guess.spec, &keys), ending, cost: guess.cost + BLOCKS_COST, ..*guess })
}
