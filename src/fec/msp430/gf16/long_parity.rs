//! Parity of 9 to 14 nibbles. It and the syndromes are linear in a block's bits, and so sums of a row for each.

use super::table::{Gf16, Nibbles, SYMBOL_ROWS, add_symbol};
use crate::fec::bits;
use crate::fec::block::{Block, Encoding};
use crate::fec::code::Code;

pub const fn table_len(code: &Code) -> usize {
    4 * code.data_bits()
}

/// Enters what a bit of the last data symbol feeds back, its last symbol lowest. `bit` counts from the symbol's least
/// significant.
pub fn add_feedback(table: &mut [u16], bit: usize, digits: &[u16]) {
    for (power, digit) in digits.iter().rev().enumerate() {
        table[4 * bit + power / 4] |= digit << (power % 4 * 4);
    }
}

/// The row of an earlier symbol is that of the next, taken once more round a divider.
pub fn add_earlier_symbols(code: &Code, table: &mut [u16]) {
    let row = |table: &[u16], index: usize| {
        table[4 * index..][..4].iter().rfold(0, |row, &word| row << 16 | u64::from(word))
    };
    for index in 4..code.data_bits() {
        let shifted = row(table, index - 4) << 4;
        let leaving = shifted >> code.parity_bits;
        let fed_back = (0..4).filter(|bit| leaving >> bit & 1 != 0).map(|bit| row(table, bit));
        let sum = fed_back.fold(shifted ^ leaving << code.parity_bits, |sum, term| sum ^ term);
        (0..4).for_each(|word| table[4 * index + word] = (sum >> (16 * word)) as u16);
    }
}

/// Adds the rows of the bits that are set in a word. Those of its top nibble end `rows`, and so on back.
#[inline(never)]
fn add_word(sum: &mut Nibbles, mut rows: &[u16], mut word: u16) {
    let mut total = *sum;
    while let Some((earlier, own)) = rows.split_last_chunk::<SYMBOL_ROWS>().filter(|_| word != 0) {
        (total, rows, word) = (add_symbol(total, own, word, 0x1000), earlier, word << 4);
    }
    *sum = total;
}

/// Adds the rows of the `len` bits from `at`. `rows` start with those of the last symbol, which is filled with zeros.
#[inline(never)]
#[allow(clippy::manual_div_ceil, reason = "`div_ceil` adds a branch, and this sum cannot overflow")]
fn add_bits(sum: &mut Nibbles, rows: &[u16], data: &[u8], mut at: usize, mut len: usize) {
    while len > 0 {
        let taken = len.min(16);
        add_word(
            sum,
            &rows[..(len + 3) / 4 * SYMBOL_ROWS],
            bits::word(data, at) & bits::leading_of_word(taken),
        );
        (at, len) = (at + taken, len - taken);
    }
}

pub fn write_parity(code: &Code, table: &[u16], Encoding { payload, encoded, block, .. }: &mut Encoding) {
    let (mut sum, mut bytes, len) = ([0; 4], [0; 8], usize::from(code.parity_bits));
    add_bits(&mut sum, table, payload, block.payload_at, block.data_bits);
    for (index, word) in sum.iter().rev().enumerate() {
        [bytes[2 * index], bytes[2 * index + 1]] = word.to_be_bytes();
    }
    bits::append(&bytes, 64 - len, encoded, block.parity_at(), len);
}

/// Writes a block's syndromes to zeroed words, and tells whether any is not zero.
pub fn syndromes(code: &Code, gf16: Gf16, received: &[u8], block: &Block, sum: &mut Nibbles) -> bool {
    let (rows, len) = (gf16.bit_rows(), usize::from(code.parity_bits));
    // A last data symbol that is sent in part leaves a gap before the parity.
    let before_gap = if block.data_bits % 4 == 0 { 0 } else { block.data_bits };
    if before_gap != 0 {
        add_bits(sum, &rows[len / 4 * SYMBOL_ROWS..], received, block.encoded_at, before_gap);
    }
    add_bits(sum, rows, received, block.encoded_at + before_gap, block.data_bits - before_gap + len);
    // The rows have the values at further powers too.
    sum[0] | sum[1] != 0 || if len > 48 { sum[2] | sum[3] << (64 - len) } else { sum[2] << (48 - len) } != 0
}
