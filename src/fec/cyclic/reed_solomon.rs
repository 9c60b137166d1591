//! Reed-Solomon codes, with errors and erasures.
//!
//! Decoding takes the residue, its syndromes, the error locator, its roots, and the error values.

use super::divider::{Divider, Shape};
use super::locator::{Synthesis, error_positions};
use super::vandermonde;
use crate::fec::bits::LEADING;
use crate::fec::block::{Decoding, Erasures, Fixes};
use crate::fec::code::{Code, Family, RsParams};
use crate::fec::error::Error;
use crate::fec::field::{self, Field, Log};

impl Code {
    /// The Reed-Solomon code with `k` data symbols in `n`, shortened where `n` is less than 2^m - 1.
    pub const fn reed_solomon(n: usize, k: usize, params: RsParams) -> Result<Self, Error> {
        Self::reed_solomon_within(8, n, k, params)
    }

    pub(crate) const fn reed_solomon_within(
        max_bits: u8,
        n: usize,
        k: usize,
        mut params: RsParams,
    ) -> Result<Self, Error> {
        let m = params.symbol_bits;
        if m < field::MIN_DEGREE || m > max_bits || k == 0 || k >= n || n > field::order(m) as usize {
            return Err(Error::NoSuchCode);
        }
        if !field::is_primitive(m, params.poly) {
            return Err(Error::NotPrimitive);
        }
        let order = field::order(m);
        params.first_root %= order;
        params.root_step %= order;
        let (mut divisor, mut rest) = (order, params.root_step);
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        if divisor != 1 {
            return Err(Error::RootStep);
        }
        let (data_bits, parity) = (k as u16 * m as u16, (n - k) as u16);
        Ok(Self {
            family: Family::ReedSolomon(params),
            data_bits,
            parity_bits: parity * m as u16,
            distance: parity + 1,
        })
    }
}

impl RsParams {
    /// The syndromes, their logarithms and two locators. The residue and the register lie over the later ones.
    pub(crate) const fn work_len(code: &Code) -> usize {
        let (decoder, divider) = (4 * code.distance() - 2, code.distance() + Shape::of(code).words());
        if decoder > divider { decoder } else { divider }
    }

    /// The field takes the step between roots for its alpha, so that the roots are consecutive powers.
    pub(crate) fn fill_field<'t>(&self, table: &'t mut [u16]) -> Field<'t> {
        Field::fill_by_steps(self.symbol_bits, self.poly, self.root_step, table);
        Field::view(self.symbol_bits, table)
    }

    /// Tells `each` what every bit of an input symbol feeds back into a divider, the least significant first.
    pub(crate) fn feedback(
        &self,
        field: &Field,
        code: &Code,
        work: &mut [u16],
        each: &mut dyn FnMut(usize, &[u16]),
    ) {
        let parity = code.distance() - 1;
        let (generator, feedback) = work[..2 * parity + 1].split_at_mut(parity + 1);
        generator.fill(0);
        generator[0] = 1;
        let roots = core::iter::successors(Some(Log(self.first_root)), |&root| Some(field.add(root, Log(1))));
        roots.take(parity).for_each(|root| field.include_root(generator, root));
        for bit in 0..self.symbol_bits.into() {
            let input = self.element(1 << bit);
            for (digit, &term) in feedback.iter_mut().zip(&generator[1..]) {
                *digit = self.symbol(field.multiply(input, term));
            }
            each(bit, feedback);
        }
    }
}

/// Lists a block's fixes, and returns how many of them are errors rather than erasures; none past the capacity.
pub fn decode(code: &Code, field: &Field, divider: &Divider, job: &mut Decoding) -> Option<usize> {
    let Family::ReedSolomon(params) = &code.family else { return None };
    let parity = code.distance() - 1;
    let (syndromes, work) = job.work.split_at_mut(parity);
    if !divider.residue(job.received.data, &job.block, work) && job.erasures.is_none() {
        return Some(0);
    }
    syndromes_by_series(field, params, &work[..parity], syndromes);
    correct(code, field, job)
}

/// A symbol that stands `power` before the last adds itself times root^`power` to each syndrome: a geometric series.
#[inline(never)]
fn syndromes_by_series(field: &Field, params: &RsParams, residue: &[u16], syndromes: &mut [u16]) {
    syndromes.fill(0);
    let (mut first_root_raised, mut waiting) = (Log(0), None);
    for (power, &symbol) in (0..).zip(residue.iter().rev()) {
        if symbol != 0 {
            let series = (field.add(field.log(params.element(symbol)), first_root_raised), Log(power));
            match waiting.take() {
                Some(earlier) => field.add_two_series(syndromes, earlier, series),
                None => waiting = Some(series),
            }
        }
        first_root_raised = field.add(first_root_raised, Log(params.first_root));
    }
    if let Some((first, ratio)) = waiting {
        field.add_series(syndromes, first, ratio);
    }
}

/// Where the symbols of one block lie. Its last data symbol may be sent in part.
struct Layout {
    symbol_bits: usize,
    data_bits: usize,
    symbols: usize,
    /// The bits of that symbol which are not sent.
    unsent: usize,
}

impl Layout {
    fn new(code: &Code, symbol_bits: usize, data_bits: usize) -> Self {
        let data_symbols = data_bits.div_ceil(symbol_bits);
        let unsent = data_symbols * symbol_bits - data_bits;
        Self { symbol_bits, data_bits, symbols: data_symbols + code.distance() - 1, unsent }
    }

    /// The bit offset and the sent bits of the symbol that stands `power` symbols before the last.
    #[inline(never)]
    fn place(&self, power: usize) -> (usize, usize) {
        let index = self.symbols - 1 - power;
        // A node multiplies by a constant much faster.
        let offset = if self.symbol_bits == 8 { 8 * index } else { self.symbol_bits * index };
        match self.data_bits.checked_sub(offset + 1) {
            Some(later) => (offset, self.symbol_bits.min(later + 1)),
            None => (offset - self.unsent, self.symbol_bits),
        }
    }
}

/// Takes the erased places into `locator`, and returns their number; none if they are too many.
#[inline(never)]
fn erasure_locator(
    field: &Field,
    erasures: &Erasures,
    layout: &Layout,
    locator: &mut [u16],
) -> Option<usize> {
    let mut count = 0;
    for power in 0..layout.symbols {
        let (offset, sent) = layout.place(power);
        if erasures.touch(offset, sent) {
            count += 1;
            field.include_root(locator.get_mut(..=count)?, Log(power as u16));
        }
    }
    Some(count)
}

/// Replaces the first syndromes by each error's term in the very first. `places` is room to work in.
#[inline(never)]
fn error_values(field: &Field, powers: &[u16], sums: &mut [u16], places: &mut [u16]) {
    let (field, sums) = (*field, &mut sums[..powers.len()]);
    places.iter_mut().zip(powers).for_each(|(place, &power)| *place = field.power(Log(power)));
    vandermonde::solve(
        places,
        sums,
        field.order(),
        |element| field.log(element).0,
        |a, b| field.product(Log(a), Log(b)),
    );
}

/// Goes on from the syndromes, which open the scratch memory.
#[inline(never)]
fn correct(code: &Code, field: &Field, job: &mut Decoding) -> Option<usize> {
    let Family::ReedSolomon(params) = &code.family else { return None };
    let (parity, layout) =
        (code.distance() - 1, Layout::new(code, params.symbol_bits.into(), job.block.data_bits));
    let (values, work) = job.work.split_at_mut(parity);
    let (syndromes, work) = work.split_at_mut(parity);
    let ([one, locator @ ..], _) = work.split_at_mut(parity + 1) else { return None };
    *one = 1;
    for ((log, coefficient), &value) in syndromes.iter_mut().zip(locator).zip(&*values) {
        (*log, *coefficient) = (field.log(value).0, 0);
    }
    let (locator, previous) = work.split_at_mut(parity + 1);
    let erased = job
        .erasures
        .as_ref()
        .map_or(Some(0), |erasures| erasure_locator(field, erasures, &layout, locator))?;
    let length = Synthesis { field, syndromes, locator, previous }.error_locator(erased, 1)?;
    let powers = &mut locator[1..=length];
    error_positions(field, powers, layout.symbols)?;
    error_values(field, powers, values, syndromes);
    list_fixes((field, params, &layout), powers, values, &mut job.fixes)?;
    Some(length - erased)
}

/// Fails where a correction falls on a bit that was not sent.
#[inline(never)]
fn list_fixes(
    (field, params, layout): (&Field, &RsParams, &Layout),
    powers: &[u16],
    values: &[u16],
    fixes: &mut Fixes,
) -> Option<()> {
    for (&power, &value) in powers.iter().zip(values) {
        // The first syndrome is taken at the first root, so each value carries that power of its place.
        let carried =
            if params.first_root == 1 { Log(power) } else { field.raise(Log(power), params.first_root) };
        let symbol = params.symbol(field.scale(value, field.inverse(carried))) as u8;
        let (offset, sent) = layout.place(power.into());
        let pattern = symbol << (8 - layout.symbol_bits);
        if pattern & !LEADING[sent] != 0 {
            return None;
        }
        fixes.push(offset, pattern);
    }
    Some(())
}
