//! The memory that a codec borrows: how much a code needs, and what stands in its tables.

use crate::fec::code::{Bch, Code, Family, Matrix, RsParams};
use crate::fec::cyclic::divider::{Divider, Shape};
use crate::fec::field::Field;
use crate::fec::msp430::bytewise::Bytewise;
use crate::fec::msp430::gf16::{self, Gf16, long_parity};
use crate::fec::msp430::narrow::Narrow;
use crate::fec::short::matrix;

impl Code {
    /// The words of table that a [`Codec`](crate::fec::Codec) for this code needs.
    pub const fn table_len(&self) -> usize {
        match self.family {
            Family::None | Family::Repetition => 0,
            Family::Matrix(_) if Bytewise::suits(self) => Matrix::table_len(self) + Bytewise::TABLE_LEN,
            Family::Matrix(_) => Matrix::table_len(self),
            _ if Narrow::suits(self) => self.field_len() + Narrow::TABLE_LEN,
            Family::ReedSolomon(RsParams { symbol_bits: 4, .. }) => {
                self.field_len() + long_parity::table_len(self)
            }
            Family::Bch(_) => self.field_len() + Shape::of(self).table_len(),
            Family::ReedSolomon(_) => self.general_table_len(),
        }
    }

    /// The words that the general Reed-Solomon decoder needs, which takes codes on nibbles too: a field and a divider.
    pub(crate) const fn general_table_len(&self) -> usize {
        Field::table_len(self.symbol_bits() as u8) + Shape::of(self).table_len()
    }

    /// The words at the start of that table which do not depend on the code's sizes.
    pub(crate) const fn field_len(&self) -> usize {
        match self.family {
            Family::None | Family::Repetition | Family::Matrix(_) => 0,
            Family::Bch(bch) => Field::table_len(bch.degree),
            Family::ReedSolomon(RsParams { symbol_bits: 4, .. }) => Gf16::TABLE_LEN,
            Family::ReedSolomon(params) => Field::table_len(params.symbol_bits),
        }
    }

    /// The words of scratch memory that each call of a [`Codec`](crate::fec::Codec) for this code needs.
    pub const fn scratch_len(&self) -> usize {
        match self.family {
            Family::None | Family::Repetition => 0,
            Family::Matrix(_) => self.fixes_len(),
            Family::Bch(_) => self.fixes_len() + Bch::work_len(self),
            Family::ReedSolomon(RsParams { symbol_bits: 4, .. }) => {
                self.fixes_len() + gf16::work_len(self.distance() - 1)
            }
            Family::ReedSolomon(_) => self.fixes_len() + RsParams::work_len(self),
        }
    }
}

/// `table` has exactly [`Code::table_len`] words.
pub fn fill(code: &Code, table: &mut [u16], work: &mut [u16]) {
    table.fill(0);
    let (field, rows) = table.split_at_mut(code.field_len());
    let add_feedback = &mut |bit: usize, digits: &[u16]| {
        if Narrow::suits(code) {
            Narrow::add_feedback(code, rows, bit, digits);
        } else if code.symbol_bits() == 4 {
            long_parity::add_feedback(rows, bit, digits);
        } else {
            Shape::of(code).add_feedback(rows, bit, digits);
        }
    };
    match code.family {
        Family::None | Family::Repetition => {}
        Family::Matrix(matrix) => {
            let (rows, words) = rows.split_at_mut(Matrix::table_len(code));
            matrix.fill(code, rows);
            Bytewise::fill(code, &matrix::Tables::view(code, rows), words);
        }
        Family::Bch(Bch { degree, poly }) => {
            Field::fill(degree, poly, field);
            Bch::feedback(&Field::view(degree, field), code, work, add_feedback);
        }
        Family::ReedSolomon(params @ RsParams { symbol_bits: 4, .. }) => {
            let mut general = [0; Field::table_len(4)];
            let general = params.fill_field(&mut general);
            params.feedback(&general, code, work, add_feedback);
            Gf16::fill(&general, params.first_root, field);
            if Narrow::suits(code) {
                Narrow::add_high_nibbles(rows);
            } else {
                long_parity::add_earlier_symbols(code, rows);
            }
        }
        Family::ReedSolomon(_) => fill_general(code, table, work),
    }
}

/// The same for the general Reed-Solomon decoder. `table` is zeroed, and has [`Code::general_table_len`] words.
pub fn fill_general(code: &Code, table: &mut [u16], work: &mut [u16]) {
    let Family::ReedSolomon(params) = code.family else { return };
    let (field, rows) = table.split_at_mut(Field::table_len(params.symbol_bits));
    let add_feedback = &mut |bit: usize, digits: &[u16]| Shape::of(code).add_feedback(rows, bit, digits);
    params.feedback(&params.fill_field(field), code, work, add_feedback);
}

/// The view of the table that depends on the code's sizes.
#[derive(Clone, Copy)]
pub enum Own<'t> {
    None,
    Matrix(matrix::Tables<'t>, Option<Bytewise<'t>>),
    Narrow(Narrow<'t>),
    LongParity(&'t [u16]),
    Divider(Divider<'t>),
}

/// A code, with views of the tables that [`fill`] wrote.
#[derive(Clone, Copy)]
pub struct Tables<'t> {
    pub code: Code,
    pub own: Own<'t>,
    pub field: Field<'t>,
    pub gf16: Option<Gf16<'t>>,
}

impl<'t> Tables<'t> {
    /// Of the table that [`fill_general`] wrote.
    #[cfg(any(test, target_arch = "msp430"))]
    pub const fn view_general(code: Code, table: &'t [u16]) -> Self {
        let degree = code.symbol_bits() as u8;
        let (field, own) = table.split_at(Field::table_len(degree));
        Self {
            code,
            own: Own::Divider(Divider::view(&code, own)),
            field: Field::view(degree, field),
            gf16: None,
        }
    }

    pub const fn view(code: Code, field: &'t [u16], own: &'t [u16]) -> Self {
        let bare = Self { code, own: Own::None, field: Field::EMPTY, gf16: None };
        let degree = match code.family {
            Family::None | Family::Repetition => return bare,
            Family::Matrix(_) => {
                let (rows, words) = own.split_at(Matrix::table_len(&code));
                let bytewise = if let Some(words) = words.first_chunk() {
                    Some(Bytewise::view(&code, words))
                } else {
                    None
                };
                return Self { own: Own::Matrix(matrix::Tables::view(&code, rows), bytewise), ..bare };
            }
            Family::Bch(bch) => bch.degree,
            Family::ReedSolomon(params) => params.symbol_bits,
        };
        let own = match own.first_chunk() {
            Some(rows) if Narrow::suits(&code) => Own::Narrow(Narrow::view(&code, rows)),
            _ if code.symbol_bits() == 4 => Own::LongParity(own),
            _ => Own::Divider(Divider::view(&code, own)),
        };
        match field.first_chunk() {
            Some(table) if code.symbol_bits() == 4 => Self { own, gf16: Some(Gf16(table)), ..bare },
            _ => Self { own, field: Field::view(degree, field), ..bare },
        }
    }
}
