//! From syndromes to the places of the errors, for BCH and Reed-Solomon alike.
//!
//! The locator comes from Peterson's closed form for two errors, continued by Massey's shift-register synthesis.
//! Its roots are searched for and divided out until two are left, which have a closed form too. A locator of length
//! `L` that has `L` roots inside the block explains every syndrome, so the corrected word is a codeword.

use core::cell::Cell;

use crate::fec::field::{Field, Log};

/// The synthesis of a locator, lowest power first.
pub struct Synthesis<'a> {
    pub field: &'a Field<'a>,
    /// Their logarithms.
    pub syndromes: &'a [u16],
    /// Starts as the locator of the erasures, and zeros after it.
    pub locator: &'a mut [u16],
    /// As long as the locator. It holds the logarithms of the locator before the last growth.
    pub previous: &'a mut [u16],
}

/// How far a synthesis has come.
#[derive(Clone, Copy)]
struct Progress {
    /// The syndromes that the locator generates.
    step: usize,
    length: usize,
    previous_length: usize,
    /// The steps since the last growth, and the discrepancy that caused it.
    shift: usize,
    previous_discrepancy: Log,
}

impl Synthesis<'_> {
    /// The state after two steps, or after four, in closed form. None where the first syndrome is zero.
    fn head_start(&mut self) -> Option<Progress> {
        let field = self.field;
        let (&[s0, s1, ref later @ ..], [_, first, rest @ ..], [one, old_first, ..]) =
            (self.syndromes, &mut *self.locator, &mut *self.previous)
        else {
            return None;
        };
        let (s0, s1) = (Log(s0), Log(s1));
        if s0 == Log::OF_ZERO {
            return None;
        }
        (*first, *one) = (field.product(s1, field.inverse(s0)), 0);
        let one_error =
            Progress { step: 2, length: 1, previous_length: 0, shift: 2, previous_discrepancy: s0 };
        let (&[s2, s3, ..], [second, ..]) = (later, rest) else { return Some(one_error) };
        let (s2, s3) = (Log(s2), Log(s3));
        let determinant = field.log(field.product(s1, s1) ^ field.product(s0, s2));
        if determinant == Log::OF_ZERO {
            return Some(one_error);
        }
        *old_first = field.log(*first).0;
        *first = field.scale(field.product(s1, s2) ^ field.product(s0, s3), field.inverse(determinant));
        *second = field.scale(field.product(s2, s2) ^ field.product(s1, s3), field.inverse(determinant));
        let previous_discrepancy = field.subtract(determinant, s0);
        Some(Progress { step: 4, length: 2, previous_length: 1, shift: 2, previous_discrepancy })
    }

    /// By how much the locator misses the syndrome at `step`.
    #[inline(never)]
    fn discrepancy(&self, length: usize, step: usize) -> Log {
        let (field, mut sum) = (*self.field, 0);
        let (mut terms, mut syndromes) =
            (&self.locator[..length + 1], &self.syndromes[step - length..][..length + 1]);
        while let ([term, later @ ..], [earlier @ .., syndrome]) = (terms, syndromes) {
            sum ^= field.scale(*term, Log(*syndrome));
            (terms, syndromes) = (later, earlier);
        }
        field.log(sum)
    }

    /// Cancels a discrepancy with the previous locator. On growth, the present one then takes that place.
    #[inline(never)]
    fn adjust(&mut self, at: &Progress, factor: Log, grows: bool) {
        let (field, len) = (*self.field, at.previous_length + 1);
        let previous = Cell::from_mut(&mut *self.previous).as_slice_of_cells();
        let (mut terms, mut logs) = (&mut self.locator[at.shift..][..len], &previous[..len]);
        if !grows {
            while let ([term, later_terms @ ..], [log, later_logs @ ..]) = (terms, logs) {
                *term ^= field.product(Log(log.get()), factor);
                (terms, logs) = (later_terms, later_logs);
            }
            return;
        }
        // Downwards, so that `previous` is read before it is replaced.
        let mut kept = &previous[at.shift..][..len];
        while let ([earlier_terms @ .., term], [earlier_logs @ .., log], [earlier_kept @ .., place]) =
            (terms, logs, kept)
        {
            let added = field.product(Log(log.get()), factor);
            place.set(field.log(*term).0);
            *term ^= added;
            (terms, logs, kept) = (earlier_terms, earlier_logs, earlier_kept);
        }
        for (place, &term) in previous.iter().zip(&self.locator[..at.shift]) {
            place.set(field.log(term).0);
        }
    }

    /// Extends the locator of `erasures` erasures to the shortest one that generates the syndromes. Returns its
    /// length; none where that is past the code's capacity.
    ///
    /// In a binary code every second discrepancy is zero, so a `stride` of 2 passes over them.
    #[inline(never)]
    pub fn error_locator(&mut self, erasures: usize, stride: usize) -> Option<usize> {
        let head_start = if erasures == 0 { self.head_start() } else { None };
        let mut at = head_start.unwrap_or_else(|| {
            self.previous[..=erasures].copy_from_slice(&self.locator[..=erasures]);
            take_logs(self.field, &mut self.previous[..=erasures]);
            Progress {
                step: erasures,
                length: erasures,
                previous_length: erasures,
                shift: 1,
                previous_discrepancy: Log(0),
            }
        });
        while at.step < self.syndromes.len() {
            let discrepancy = self.discrepancy(at.length, at.step);
            if discrepancy != Log::OF_ZERO {
                let grown = at.step + 1 + erasures - at.length;
                if grown > at.length && 2 * grown > self.syndromes.len() + erasures {
                    return None;
                }
                self.adjust(
                    &at,
                    self.field.subtract(discrepancy, at.previous_discrepancy),
                    grown > at.length,
                );
                if grown > at.length {
                    at = Progress {
                        length: grown,
                        previous_length: at.length,
                        shift: 0,
                        previous_discrepancy: discrepancy,
                        ..at
                    };
                }
            }
            (at.step, at.shift) = (at.step + stride, at.shift + stride);
        }
        Some(at.length)
    }
}

#[inline(never)]
pub fn take_logs(field: &Field, elements: &mut [u16]) {
    let field = *field;
    elements.iter_mut().for_each(|element| *element = field.log(*element).0);
}

/// The highest power below `end` that is a root of the polynomial with a leading 1 and then the coefficients of which
/// these are the logarithms. Each term is one look-up, where Horner's rule would take two.
#[inline(never)]
fn highest_root(field: &Field, logs: &[u16], end: u16) -> Option<Log> {
    let (field, (&last, rest)) = (*field, logs.split_last()?);
    let constant = field.product(Log(last), Log(0));
    (0..end).rev().map(Log).find(|&point| {
        let (mut value, mut raised) = (constant, point);
        for &log in rest.iter().rev() {
            value ^= field.product(Log(log), raised);
            raised = field.add(raised, point);
        }
        value == field.product(raised, Log(0))
    })
}

/// Replaces the locator's coefficients, but for its leading 1, by the places that it names, counted from the end of
/// a block of `symbols`. Fails unless they are all different and inside it.
///
/// Read highest power first, the locator has alpha to those places as its roots.
#[inline(never)]
pub fn error_positions(field: &Field, mut coefficients: &mut [u16], symbols: usize) -> Option<()> {
    let mut end = symbols as u16;
    take_logs(field, coefficients);
    loop {
        match coefficients {
            [] => return Some(()),
            [only] => return (*only < end).then_some(()),
            [sum, product] => {
                // With x = sum y, the quadratic becomes y^2 + y = product / sum^2.
                let scale = Some(Log(*sum)).filter(|&log| log != Log::OF_ZERO)?;
                let constant = field.product(Log(*product), field.inverse(field.add(scale, scale)));
                let root = field.scale(field.quadratic_root(constant)?, scale);
                (*sum, *product) = (field.log(root).0, field.log(root ^ field.power(scale)).0);
                return (*sum < end && *product < end).then_some(());
            }
            _ => {}
        }
        let root = highest_root(field, coefficients, end)?;
        let (place, quotient) = coefficients.split_last_mut()?;
        let mut carried = Log(0);
        for log in quotient.iter_mut() {
            carried = field.log(field.product(Log(*log), Log(0)) ^ field.product(carried, root));
            *log = carried.0;
        }
        (*place, end, coefficients) = (root.0, root.0, quotient);
    }
}
