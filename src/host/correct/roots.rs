//! The roots of an error locator: searched for and divided out, until those that are left have a closed form.
//!
//! The search is Chien's, on the low byte of the value at many places at once. As the place `p` runs, that byte of a
//! term `c alpha^(j p)` runs through a sequence that depends on `j` alone; `c` only says where in it to start. So the
//! whole locator's is a sum of stretches of stored bytes. The few places at which it is zero are then tried in full.

use std::ops::Range;
use std::sync::OnceLock;

use super::low_degree::{self, LowDegree};
use crate::host::field::Logs;
use crate::host::isa::Isa;
use crate::host::words::set_lanes;

/// What all sequences may take. A locator with more terms is tried place by place until it has fewer.
const MAX_SEQUENCES_LEN: usize = 8 << 20;
/// The vectors that are searched between two divisions, and their places at most.
const VECTORS: usize = 8;
const MAX_SPAN: usize = 64 * VECTORS;

/// The low byte of `alpha^(e + j p)` for one `j`.
struct Sequences {
    bytes: Vec<u8>,
    /// For each `e`, the byte at which `p` is 0.
    starts: Vec<u32>,
}

impl Sequences {
    fn new(logs: &Logs, stride: u16, places: usize) -> Self {
        let (mut bytes, mut starts) = (Vec::new(), vec![u32::MAX; logs.order.into()]);
        // A stride that shares a factor with the order has several cycles.
        for first in 0..logs.order {
            let start = bytes.len();
            for exponent in logs.series(first, stride) {
                if starts[usize::from(exponent)] != u32::MAX {
                    break;
                }
                starts[usize::from(exponent)] = bytes.len() as u32;
                bytes.push(logs.power(exponent) as u8);
            }
            if bytes.len() > start {
                (start..start + places + MAX_SPAN).for_each(|at| bytes.push(bytes[at]));
            }
        }
        Self { bytes, starts }
    }
}

pub struct RootSearch {
    /// One for each power from the first, made when a locator first has it.
    sequences: Vec<OnceLock<Sequences>>,
    low_degree: LowDegree,
    places: usize,
}

/// Divides a monic polynomial, highest power first and without its last coefficient, by x + alpha^`root`. Horner's steps
/// are unrolled into sums of c / root^i, so that no look-up waits for the one before.
#[inline(always)]
fn divide_out(logs: &Logs, polynomial: &mut [u16], root: u16) {
    let (mut sum, mut power) = (1, 0);
    for coefficient in polynomial.iter_mut().skip(1) {
        power = logs.add(power, root);
        sum ^= logs.product(logs.log(*coefficient), logs.order - power);
        *coefficient = logs.product(logs.log(sum), power);
    }
}

/// Whether a polynomial, highest power first, is zero at alpha^`place`.
#[inline(always)]
fn is_root(logs: &Logs, polynomial: &[u16], place: usize) -> bool {
    let (mut sum, mut power) = (0, 0);
    for &coefficient in polynomial.iter().rev() {
        sum ^= logs.product(logs.log(coefficient), power);
        power = logs.add(power, place as u16);
    }
    sum == 0
}

impl RootSearch {
    /// For locators of up to this length, in blocks of up to this many places.
    pub fn new(logs: &Logs, length: usize, places: usize) -> Self {
        let (order, mut left) = (usize::from(logs.order), MAX_SEQUENCES_LEN);
        let fits = |&stride: &usize| {
            let cycles =
                (1..=stride).rfind(|divisor| stride % divisor == 0 && order % divisor == 0).unwrap_or(1);
            left = left.saturating_sub(5 * order + cycles * (places + MAX_SPAN));
            left > 0
        };
        let sequences = (1..=length).take_while(fits).map(|_| OnceLock::new()).collect();
        Self { sequences, low_degree: LowDegree::new(logs), places }
    }

    /// Calls `found` with each place that the locator names, and fails unless they are as many as its length, all
    /// different and below `places`. Read highest power first, it has alpha to those places as its roots. It is used up.
    #[inline(always)]
    pub fn find<I: Isa>(
        &self,
        isa: I,
        logs: &Logs,
        locator: &mut [u16],
        places: usize,
        mut found: impl FnMut(u16),
    ) -> Option<()> {
        let (mut degree, mut searched) = (locator.len() - 1, 0);
        while degree > self.sequences.len() && searched < places {
            if is_root(logs, &locator[..degree + 1], searched) {
                found(searched as u16);
                divide_out(logs, &mut locator[..degree], searched as u16);
                degree -= 1;
            }
            searched += 1;
        }
        // Where one span holds every place, a search is faster than the forms for three and four roots.
        let closed = if places <= VECTORS * I::LANES { 2 } else { low_degree::MAX_DEGREE };
        while degree > closed && searched < places {
            let (end, mut len) = (searched + VECTORS * I::LANES, degree + 1);
            let zeros = self.zeros_from(isa, logs, &locator[..len], searched..places);
            let any = zeros.iter().rfold(0, |any, &zeros| any << 1 | u64::from(zeros != 0));
            for vector in set_lanes(any) {
                for place in set_lanes(zeros[vector]).map(|lane| searched + vector * I::LANES + lane) {
                    if place < places && (logs.degree <= 8 || is_root(logs, &locator[..len], place)) {
                        found(place as u16);
                        degree -= 1;
                        if end < places {
                            len -= 1;
                            divide_out(logs, &mut locator[..len], place as u16);
                        }
                    }
                }
            }
            searched = end;
        }
        if searched >= places {
            return (degree == 0).then_some(());
        }
        let roots = self.low_degree.roots(logs, &locator[1..degree + 1])?;
        for (index, &root) in roots[..degree].iter().enumerate() {
            let is_new =
                (searched..places).contains(&logs.log(root).into()) && !roots[..index].contains(&root);
            is_new.then(|| found(logs.log(root)))?;
        }
        Some(())
    }

    /// A bit for each of the first `places`, a word for each vector, set where the polynomial's low byte is zero.
    #[inline(always)]
    fn zeros_from<I: Isa>(
        &self,
        isa: I,
        logs: &Logs,
        polynomial: &[u16],
        places: Range<usize>,
    ) -> [u64; VECTORS] {
        let (&constant, higher) = polynomial.split_last().expect("it begins with 1");
        let mut sums = [isa.load_at(&[constant as u8; 64], 0); VECTORS];
        // Short blocks need only half of the vectors.
        let is_short = places.len() <= VECTORS / 2 * I::LANES;
        for ((stride, &coefficient), sequences) in (1..).zip(higher.iter().rev()).zip(&self.sequences) {
            if coefficient == 0 {
                continue;
            }
            let sequences = sequences.get_or_init(|| Sequences::new(logs, stride, self.places));
            let start = sequences.starts[usize::from(logs.log(coefficient))] as usize + places.start;
            let bytes = &sequences.bytes[start..][..VECTORS * I::LANES];
            for (vector, sum) in sums.iter_mut().enumerate() {
                if vector < VECTORS / 2 || !is_short {
                    *sum = isa.xor(*sum, isa.load_at(bytes, vector * I::LANES));
                }
            }
        }
        let mut zeros = [0; VECTORS];
        for (vector, (zeros, sum)) in zeros.iter_mut().zip(sums).enumerate() {
            if vector < VECTORS / 2 || !is_short {
                *zeros = !isa.nonzeros(sum) & u64::MAX >> (64 - I::LANES);
            }
        }
        zeros
    }
}
