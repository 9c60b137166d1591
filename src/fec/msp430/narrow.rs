//! Division by a generator of up to 32 bits, a byte at a time, with the remainder in the processor's registers.

use core::ops::Range;

use crate::fec::bits::{self, LEADING};
use crate::fec::block::{Block, Encoding};
use crate::fec::code::Code;

/// The rows for a low nibble. Those for a high nibble follow.
const LOW_ROWS: usize = 16;
const ROWS: usize = 32;

/// Four bytes, folded in two words: the first and the third, and the second and the fourth, each with the earlier
/// byte low. Moving on by a byte then takes one shift.
#[derive(Clone, Copy, Default)]
pub struct Register([u16; 2]);

impl Register {
    fn of(value: u32) -> Self {
        let [first, second, third, fourth] = value.to_be_bytes();
        Self([u16::from_le_bytes([first, third]), u16::from_le_bytes([second, fourth])])
    }

    pub fn value(self) -> u32 {
        let ([first, third], [second, fourth]) = (self.0[0].to_le_bytes(), self.0[1].to_le_bytes());
        u32::from_be_bytes([first, second, third, fourth])
    }

    /// Moves on by a byte, and returns the one that leaves.
    pub fn shift_byte(&mut self) -> u8 {
        let [leading, next] = self.0;
        self.0 = [next, leading >> 8];
        leading as u8
    }

    /// Moves on by a nibble, and returns the one that leaves.
    pub fn shift_nibble(&mut self) -> u8 {
        let [even, odd] = self.0;
        let (even, odd) = (even.rotate_left(4), odd.rotate_left(4));
        self.0 = [even & 0xf0f0 | odd.swap_bytes() & 0x0f0f, odd & 0xf0f0 | even & 0x000f];
        even.swap_bytes() as u8 & 15
    }
}

/// A divider whose parity fits 32 bits, and stands at their top.
#[derive(Clone, Copy)]
pub struct Narrow<'t> {
    /// The first word of each row, and then the second words.
    rows: &'t [u16; 2 * ROWS],
    /// One less than the bits of a symbol.
    symbol_mask: usize,
    parity_bits: usize,
    parity_mask: u32,
}

impl<'t> Narrow<'t> {
    pub const TABLE_LEN: usize = 2 * ROWS;

    pub const fn suits(code: &Code) -> bool {
        code.parity_bits <= 32 && matches!(code.symbol_bits(), 1 | 4)
    }

    /// Enters in a zeroed table what one input bit feeds back. `bit` counts from the input's least significant.
    pub fn add_feedback(code: &Code, table: &mut [u16], bit: usize, digits: &[u16]) {
        let width = if code.symbol_bits() == 1 { 8 } else { 4 };
        let row =
            (1..).zip(digits).fold(0, |row, (count, &digit)| row | u32::from(digit) << (32 - count * width));
        let Register([first, second]) = Register::of(row);
        for nibble in (0..LOW_ROWS).filter(|nibble| nibble >> (bit % 4) & 1 != 0) {
            table[bit / 4 * LOW_ROWS + nibble] ^= first;
            table[ROWS + bit / 4 * LOW_ROWS + nibble] ^= second;
        }
    }

    /// A byte is two symbols of a code on nibbles, and the first has gone round the register once more.
    pub fn add_high_nibbles(table: &mut [u16]) {
        for nibble in 0..LOW_ROWS {
            let mut row = Register([table[nibble], table[ROWS + nibble]]);
            let again = usize::from(row.shift_nibble());
            table[LOW_ROWS + nibble] = row.0[0] ^ table[again];
            table[ROWS + LOW_ROWS + nibble] = row.0[1] ^ table[ROWS + again];
        }
    }

    pub const fn view(code: &Code, rows: &'t [u16; 2 * ROWS]) -> Self {
        let (symbol_mask, parity_bits) = (code.symbol_bits() - 1, code.parity_bits as usize);
        Self { rows, symbol_mask, parity_bits, parity_mask: u32::MAX << (32 - parity_bits) }
    }

    fn add_row(&self, register: &mut Register, row: usize) {
        register.0 = [register.0[0] ^ self.rows[row], register.0[1] ^ self.rows[ROWS + row]];
    }

    /// Adds what the bits that left feed back, once the data is added to them.
    fn feed_back(&self, register: &mut Register, input: u8) {
        self.add_row(register, usize::from(input) & 15);
        self.add_row(register, LOW_ROWS + (usize::from(input) >> 4));
    }

    pub fn take_byte(&self, register: &mut Register, byte: u8) {
        let input = register.shift_byte() ^ byte;
        self.feed_back(register, input);
    }

    pub fn take_nibble(&self, register: &mut Register, nibble: u8) {
        let input = register.shift_nibble() ^ nibble;
        self.add_row(register, usize::from(input) & 15);
    }

    /// Reads the data where it lies. Bits before the block cancel against themselves in the register.
    #[inline(never)]
    fn remainder(&self, data: &[u8], bits: Range<usize>) -> u32 {
        let (whole, rest) = data.split_at(bits.end / 8);
        let before = data[bits.start / 8] & LEADING[bits.start % 8];
        let (register, tail) = (&mut Register([before.into(), 0]), bits.end % 8);
        whole[bits.start / 8..].iter().for_each(|&byte| self.take_byte(register, byte));
        if tail == 0 {
            return register.value();
        }
        // A last symbol is filled with zeros.
        let width = (tail + self.symbol_mask) & !self.symbol_mask;
        let (value, fed_back) =
            (register.value() ^ u32::from(rest[0] & LEADING[tail]) << 24, &mut Register::default());
        self.feed_back(fed_back, (value >> 24) as u8 >> (8 - width));
        value << width ^ fed_back.value()
    }

    #[inline(always)]
    pub fn residue(&self, received: &[u8], block: &Block) -> u32 {
        let at = block.parity_at();
        let remainder = self.remainder(received, block.encoded_at..at);
        let low = if self.parity_bits > 16 { bits::word(received, at + 16) } else { 0 };
        remainder ^ (u32::from(bits::word(received, at)) << 16 | u32::from(low)) & self.parity_mask
    }

    pub fn write_parity(&self, Encoding { payload, encoded, block, .. }: &mut Encoding) {
        let parity = self.remainder(payload, block.in_payload());
        bits::append(&parity.to_be_bytes(), 0, encoded, block.parity_at(), self.parity_bits);
    }
}
