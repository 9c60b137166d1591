//! The table that all codes on nibbles with the same conventions share. Its size is fixed, so no index needs a check.

use crate::fec::block::Fixes;
use crate::fec::field::{Field, Log};

/// Up to 16 elements, the first lowest in the first word.
pub type Nibbles = [u16; 4];

/// The words that the rows of one symbol take: [`Nibbles`] for each of its bits, the lowest first.
pub const SYMBOL_ROWS: usize = 16;

/// The parts of the table. For each nibble of a narrow residue, the last one first, and each of its values: the 8
/// syndromes that it adds, in two words.
pub const SYNDROMES: usize = 0;
const LOGS: usize = SYNDROMES + 8 * 32;
/// Two periods, and zeros wherever a sum with [`ZERO`] falls.
const POWERS: usize = LOGS + 16;
/// For each c, the logarithm of a root of y^2 + y = c, or [`ZERO`].
pub const QUADRATIC: usize = POWERS + 64;
/// For each place, the logarithm that undoes the first root's share in an error's value.
const UNDO: usize = QUADRATIC + 16;
/// For each bit of a block, the last one first, the row of the syndromes that it adds.
const BIT_ROWS: usize = UNDO + 16;

pub const ORDER: u16 = 15;
/// Stands for the logarithm of zero.
pub const ZERO: u16 = 31;

/// Adds a symbol's rows for the bits that are set in it. Its lowest bit is the one of `word` that `unit` has.
#[inline(always)]
pub fn add_symbol(mut sum: Nibbles, rows: &[u16; SYMBOL_ROWS], word: u16, unit: u16) -> Nibbles {
    let mut add = |bit: usize| {
        if word & unit << bit != 0 {
            let [a, b, c, d] = sum;
            sum = [a ^ rows[4 * bit], b ^ rows[4 * bit + 1], c ^ rows[4 * bit + 2], d ^ rows[4 * bit + 3]];
        }
    };
    add(0);
    add(1);
    add(2);
    add(3);
    sum
}

/// A view of the table that [`Gf16::fill`] wrote.
#[derive(Clone, Copy)]
pub struct Gf16<'t>(pub &'t [u16; Gf16::TABLE_LEN]);

impl<'t> Gf16<'t> {
    pub const TABLE_LEN: usize = BIT_ROWS + SYMBOL_ROWS * ORDER as usize;

    pub fn fill(field: &Field, first_root: u16, table: &mut [u16]) {
        table.fill(0);
        table[QUADRATIC..UNDO].fill(ZERO);
        table[LOGS] = ZERO;
        for log in (0..ORDER).map(Log) {
            let (at, element) = (usize::from(log.0), usize::from(field.power(log)));
            table[LOGS + element] = log.0;
            (table[POWERS + at], table[POWERS + at + 15]) = (element as u16, element as u16);
            table[QUADRATIC + (usize::from(field.product(log, log)) ^ element)] = log.0;
            table[UNDO + at] = field.subtract(Log(0), field.raise(log, first_root)).0;
            for power in 0..ORDER {
                let (mut syndromes, place) = ([0; 16], usize::from(power));
                field.add_series(
                    &mut syndromes,
                    field.add(log, field.raise(Log(power), first_root)),
                    Log(power),
                );
                for (index, nibbles) in syndromes.chunks_exact(4).enumerate() {
                    let word = nibbles.iter().rfold(0, |word, nibble| word << 4 | nibble);
                    if place < 8 && index < 2 {
                        table[SYNDROMES + 32 * place + 16 * index + element] = word;
                    }
                    if element.is_power_of_two() {
                        table[BIT_ROWS + SYMBOL_ROWS * place + 4 * element.ilog2() as usize + index] = word;
                    }
                }
            }
        }
    }

    pub fn entry(self, part: usize, nibble: u16) -> u16 {
        self.0[part + usize::from(nibble & 15)]
    }

    pub fn log(self, element: u16) -> u16 {
        self.entry(LOGS, element)
    }

    /// Of each nibble of a word, the lowest first.
    pub fn logs(self, word: u16) -> [u16; 4] {
        [self.log(word), self.log(word >> 4), self.log(word >> 8), self.log(word >> 12)]
    }

    /// Of two logarithms.
    pub fn product(self, a: u16, b: u16) -> u16 {
        self.0[POWERS + usize::from((a + b) & 63)]
    }

    /// An element over the one whose logarithm is `divisor`, which is not zero.
    pub fn divide(self, element: u16, divisor: u16) -> u16 {
        self.product(self.log(element), ORDER.wrapping_sub(divisor) & 15)
    }

    /// `element` times the element whose logarithm is `factor`.
    pub fn scale(self, element: u16, factor: u16) -> u16 {
        self.product(self.log(element), factor)
    }

    /// Lists the error whose term in the first syndrome is `term`, and whose place has the logarithm `power`.
    #[inline(never)]
    pub fn list(self, term: u16, power: u16, symbols: u16, fixes: &mut Fixes) -> Option<()> {
        let value = self.scale(term, self.entry(UNDO, power));
        fixes.push(usize::from(symbols.checked_sub(power + 1)?) * 4, (value << 4) as u8);
        Some(())
    }

    /// Its logarithm.
    pub fn inverse_of_first_root(self) -> u16 {
        self.0[UNDO + 1]
    }

    pub fn bit_rows(self) -> &'t [u16] {
        &self.0[BIT_ROWS..]
    }
}
