//! Finds a CRC's generator and where it ends. The sum of two intact frames of one length is a multiple of the
//! generator, whatever the start and final values, the whitening, and the constant bits around them.

use std::collections::HashSet;

use super::named::NAMED;
use crate::chain::Bits;
use crate::fec::{Crc, CrcParams};
use crate::host::FastCrc;
use crate::recover::identify::layout::{MAX_BEFORE, Rows};
use crate::recover::identify::polynomial::{Modulus, Polynomial, common_divisor};
use crate::recover::identify::scope::Scope;

/// Of those generators that are found as common divisors, and of those that are all tried.
const DIVIDED_WIDTHS: [u8; 6] = [8, 16, 24, 32, 40, 64];
const TRIED_WIDTHS: [u8; 2] = [4, 8];
/// Euclid's steps grow with the square of the length, so the sums tried have this many squared bytes in all.
const MAX_SQUARES: usize = 1 << 19;
const MAX_SUMS: usize = 128;
/// In open rows an unknown generator, or a narrow one, is looked for in so many bytes.
const SHORT_LEN: usize = 72;
/// G3RUH's scrambler, with the first bit highest.
const G3RUH: Modulus = Modulus { width: 17, poly: 0x21 };
const PROBES: usize = 12;
const MAX_LEADS: usize = 16;
/// Bytes through a CRC, at full effort.
const WORK: usize = 20_000_000;

/// A generator, in the bit and byte order of the rows, and where it ends in some of them.
pub struct Lead<'r> {
    pub generator: CrcParams,
    pub ends: Vec<(&'r Bits, usize)>,
}

/// With no start or final value, and its field in the order of its bits.
pub fn plain(width: u8, poly: u64, reflected: bool) -> CrcParams {
    let (refin, refout, little_endian) = (reflected, reflected, reflected);
    CrcParams { width, poly, init: 0, refin, refout, xorout: 0, little_endian, skip: 0 }
}

/// Generators that no catalogue has, from the rows at each likely alignment.
pub fn unknown(scope: &Scope) -> Vec<CrcParams> {
    let mut found = Vec::new();
    if !scope.rows.is_open() {
        let frames: Vec<&[u8]> = scope.rows.rows.iter().map(Bits::data).collect();
        let sums = sums_of(frames, scope.times(MAX_SQUARES, 1));
        for skip in skips(&sums) {
            for (width, reflected) in
                DIVIDED_WIDTHS.into_iter().flat_map(|width| [(width, false), (width, true)])
            {
                let swaps = [0, usize::from(width / 8)].into_iter().take(if width > 8 { 2 } else { 1 });
                let divisors = swaps.filter_map(|swap| {
                    common_divisor(&multiples(&sums, skip, reflected, swap), width..=width)
                });
                found.extend(divisors.map(|divisor| plain(width, divisor.poly, reflected)));
            }
        }
    }
    // Where junk follows, each end is tried, with the field in its usual order.
    let probes = scope.rows.probes(PROBES);
    let longest = probes.iter().map(|row| row.len()).max().unwrap_or_default();
    for phase in scope.phases().into_iter().take(scope.times(8, 1)) {
        let last = longest.saturating_sub(phase) / 8;
        for len in if scope.rows.is_open() {
            4..=last.min(SHORT_LEN)
        } else {
            last.saturating_sub(4)..=last.min(512)
        } {
            let whole = probes.iter().filter(|row| row.len() >= phase + 8 * len);
            let frames: Vec<Bits> = whole.map(|row| row.slice(phase..phase + 8 * len)).collect();
            let sums = sums_of(frames.iter().map(Bits::data).collect(), MAX_SQUARES);
            for reflected in [false, true] {
                let divisor = common_divisor(&multiples(&sums, 0, reflected, 0), 9..=64);
                found.extend(divisor.map(|divisor| plain(divisor.width, divisor.poly, reflected)));
            }
        }
    }
    // Undoing a scrambler that was never there makes whatever varies a multiple of its polynomial.
    found.retain(|generator| {
        let whole = 1_u128 << generator.width | u128::from(generator.poly);
        G3RUH.remainder(&Polynomial::from_bytes(whole.to_le_bytes().into_iter())) != 0
    });
    found
}

/// The sums of neighbours of equal length.
fn sums_of(mut frames: Vec<&[u8]>, most_squares: usize) -> Vec<Vec<u8>> {
    frames.sort_by_key(|frame| frame.len());
    let (mut squares, mut sums) = (0, Vec::<Vec<u8>>::new());
    for pair in frames.windows(2).filter(|pair| pair[0].len() == pair[1].len()).take(MAX_SUMS) {
        if squares <= most_squares || (sums.len() < 3 && pair[0].len().pow(2) <= 8 * most_squares) {
            squares += pair[0].len().pow(2);
            sums.push(pair[0].iter().zip(pair[1]).map(|(a, b)| a ^ b).collect());
        }
    }
    sums
}

/// The numbers of leading bytes to leave out. Leaving out a byte that never varies changes nothing.
fn skips(sums: &[Vec<u8>]) -> impl Iterator<Item = usize> {
    let varies = |index: usize| sums.iter().any(|sum| sum.get(index).is_some_and(|&byte| byte != 0));
    (0..=MAX_BEFORE / 8).filter(move |&skip| skip == 0 || varies(skip - 1)).take(9)
}

/// The sums as polynomials, each with its last `swap` bytes turned round.
fn multiples(sums: &[Vec<u8>], skip: usize, reflected: bool, swap: usize) -> Vec<Polynomial> {
    let polynomial = |sum: &Vec<u8>| {
        let (body, field) = sum.split_at(sum.len().checked_sub(swap)?);
        // Factors of x are no part of a generator, so whole bytes of them can go at once.
        let bytes = field.iter().chain(body.get(skip..)?.iter().rev()).skip_while(|&&byte| byte == 0);
        Some(Polynomial::from_bytes(bytes.map(|&byte| if reflected { byte.reverse_bits() } else { byte })))
    };
    sums.iter().filter_map(polynomial).collect()
}

/// Where the named generators, the narrow ones and `unknown` leave the same remainder in several rows.
pub fn leads<'r>(scope: &Scope<'r>, unknown: &[CrcParams]) -> Vec<Lead<'r>> {
    let named = NAMED.iter().map(|(params, _)| params).filter(|params| params.width > 8);
    let wide = named.chain(unknown).map(|params| (params.width, params.poly));
    let narrow =
        TRIED_WIDTHS.into_iter().flat_map(|width| (1..1 << width).step_by(2).map(move |poly| (width, poly)));
    let mut seen = HashSet::new();
    let crcs: Vec<FastCrc> = (wide.chain(narrow).filter(|&generator| seen.insert(generator)))
        .flat_map(|(width, poly)| [false, true].map(|reflected| plain(width, poly, reflected)))
        .filter(|params| params.width % 8 == 0 || !params.refin)
        .filter_map(|params| Some(FastCrc::new(Crc::new(params).ok()?)))
        .collect();
    let probes = scope.rows.probes(PROBES);
    let sums = sums_of(
        probes.iter().map(|row| &row.data()[..row.data().len().min(MAX_BEFORE / 8)]).collect(),
        MAX_SQUARES,
    );
    let phases = scope.phases();
    let starts = skips(&sums).flat_map(|skip| phases.iter().map(move |phase| 8 * skip + phase));
    let reach = |crc: &FastCrc| {
        if scope.rows.is_open() && crc.crc().params().width <= 8 { SHORT_LEN } else { usize::MAX }
    };
    let work = |crc: &FastCrc| probes.iter().map(|row| reach(crc).min(row.len() / 8)).sum::<usize>();
    let mut leads = Vec::new();
    for start in starts.take(scope.times(WORK, crcs.iter().map(work).sum())) {
        let views: Vec<Bits> = probes.iter().map(|row| row.slice(start.min(row.len())..row.len())).collect();
        for crc in &crcs {
            let params = crc.crc().params();
            let swaps =
                [false, true].into_iter().take(if params.width % 8 == 0 && params.width > 8 { 2 } else { 1 });
            for swapped in swaps {
                let (gain, ends) = agreements(crc, swapped, &views, reach(crc), scope.rows);
                let generator = CrcParams { little_endian: params.refin != swapped, ..*params };
                let ends = ends.into_iter().map(|(row, len)| (probes[row], start + 8 * len)).collect();
                leads.extend((gain > 0).then_some((gain, Lead { generator, ends })));
            }
        }
    }
    leads.sort_by_key(|&(gain, _)| std::cmp::Reverse(gain));
    let mut seen = HashSet::new();
    let key = |lead: &Lead| {
        (lead.generator.poly, lead.generator.refin, lead.generator.little_endian, lead.ends[0].1)
    };
    leads.into_iter().map(|(_, lead)| lead).filter(|lead| seen.insert(key(lead))).take(MAX_LEADS).collect()
}

/// The rows that leave the same remainder as another, each with the bytes up to there, and the bits that this gains.
fn agreements(
    crc: &FastCrc,
    swapped: bool,
    views: &[Bits],
    reach: usize,
    rows: &Rows,
) -> (usize, Vec<(usize, usize)>) {
    /// Rows that are cut end this near their checks, unless they are short.
    const NEAR_THE_END: usize = 6;
    let (width, stored) = (usize::from(crc.crc().params().width), crc.crc().stored_len());
    let (least, step) = (2 + 16 / (width + 1), |register, &byte: &u8| crc.update(register, &[byte]));
    let longest = views.iter().map(|view| view.len() / 8).max().unwrap_or_default().min(reach);
    let mut registers = vec![0; views.len()];
    let (mut classes, mut marks) = (Vec::new(), Vec::with_capacity(views.len()));
    for len in stored + 1..=longest {
        marks.clear();
        for (row, view) in views.iter().enumerate().filter(|(_, view)| view.len() >= 8 * len) {
            registers[row] = step(registers[row], &view.data()[len - stored - 1]);
            if rows.is_open() || len <= SHORT_LEN / 2 || view.len() / 8 < len + NEAR_THE_END {
                let field = view.data()[len - stored..len].iter();
                // A field that fills the register need only be added to it, for equal remainders to show.
                let push = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
                let rest = match (width % 8 == 0, swapped) {
                    (true, true) => registers[row] ^ field.fold(0, push),
                    (true, false) => registers[row] ^ field.rfold(0, push),
                    (false, _) => field.fold(registers[row], step),
                };
                marks.push((rest, row));
            }
        }
        if !may_repeat(marks.iter().map(|&(rest, _)| rest), least) {
            continue;
        }
        marks.sort_unstable();
        for class in marks.chunk_by(|a, b| a.0 == b.0).filter(|class| class.len() >= least) {
            // Rows that agree in their last bits as well are only going on as they were.
            let fields: HashSet<u64> =
                class.iter().map(|&(_, row)| views[row].number(8 * len - width, width)).collect();
            if fields.len() > 1 {
                classes.push((
                    (fields.len() - 1) * width,
                    len,
                    class.iter().map(|&(_, row)| row).collect::<Vec<_>>(),
                ));
            }
        }
    }
    classes.sort_by_key(|&(gain, ..)| std::cmp::Reverse(gain));
    let (mut gain, mut ends) = (0, Vec::<(usize, usize)>::new());
    for (more, len, class) in classes {
        if class.iter().all(|row| ends.iter().all(|(other, _)| other != row)) {
            // Each end is picked among some hundreds.
            gain += more.saturating_sub(8);
            ends.extend(class.into_iter().filter(|_| more > 8).map(|row| (row, len)));
        }
    }
    (gain, ends)
}

/// Whether some value may be there `times` times. Mostly none is, and that takes no sorting to see.
fn may_repeat(values: impl Iterator<Item = u64>, times: usize) -> bool {
    let (mut counts, mut most) = ([0_u8; 512], 0);
    for value in values {
        let count = &mut counts[(value.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 55) as usize];
        *count = count.saturating_add(1);
        most = most.max(*count);
    }
    usize::from(most) >= times
}
