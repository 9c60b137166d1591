//! The remainder of a block's data by the code's generator, a digit at a time, as a CRC is computed.
//!
//! It is the parity when encoding. Added to the received parity it is the residue: zero for a codeword, and
//! otherwise a short word with the same syndromes as the whole block.
//!
//! What one digit feeds back is linear in it, so two tables of 16 rows, one for each nibble, stand in for one of
//! 256. A digit is a symbol for Reed-Solomon and a byte for BCH. The register is folded in two: word `i` holds digits
//! `i` and `half + i`, so that moving on by a digit moves whole words.

use core::mem::replace;
use core::ops::Range;

use crate::fec::bits;
use crate::fec::block::{Block, Encoding};
use crate::fec::code::Code;

/// The register is worked on this many words at a time.
const PART: usize = 4;
/// Each part has a table of its own: for each value of a nibble, its row as a low one and then as a high one.
const PART_TABLE: usize = 16 * 2 * PART;

/// The sizes of a divider.
#[derive(Clone, Copy)]
pub struct Shape {
    symbol_bits: usize,
    parity_bits: usize,
}

impl Shape {
    pub const fn of(code: &Code) -> Self {
        Self { symbol_bits: code.symbol_bits(), parity_bits: code.parity_bits as usize }
    }

    const fn digit_bits(&self) -> usize {
        if self.symbol_bits == 1 { 8 } else { self.symbol_bits }
    }

    /// The digits of the parity. The last byte of binary parity is filled with zeros on the right.
    pub const fn digits(&self) -> usize {
        self.parity_bits.div_ceil(self.digit_bits())
    }

    /// The words of the register.
    pub const fn words(&self) -> usize {
        self.digits().div_ceil(2).next_multiple_of(PART)
    }

    pub const fn table_len(&self) -> usize {
        self.words() / PART * PART_TABLE
    }

    /// Enters in a zeroed table what one input bit feeds back. `bit` counts from the input's least significant.
    pub fn add_feedback(&self, table: &mut [u16], bit: usize, digits: &[u16]) {
        let words = self.words();
        for row in (0..16).filter(|nibble| nibble >> (bit % 4) & 1 != 0).map(|nibble| 2 * nibble + bit / 4) {
            for (index, &digit) in digits.iter().enumerate() {
                let part_from_end = (words - 1 - index % words) / PART;
                table[part_from_end * PART_TABLE + row * PART + index % PART] ^=
                    if index < words { digit } else { digit << 8 };
            }
        }
    }
}

/// The rows for one input: that of its low nibble and that of its high one, in one part's table and all after it.
#[derive(Clone, Copy)]
struct Rows<'t>(&'t [u16], &'t [u16]);

impl<'t> Rows<'t> {
    /// All are cut to one length, so that a single check serves them all.
    fn of(table: &'t [u16], len: usize, input: u16) -> Option<Self> {
        let row = |nibble: u16| table.get(usize::from(nibble & 15) * 2 * PART..)?.get(..len);
        Some(Self(row(input)?, row(input >> 4)?))
    }

    fn word(self, at: usize) -> u16 {
        self.0[at] ^ self.1[PART + at]
    }

    fn next_part(self) -> Option<Self> {
        (self.0.len() >= PART_TABLE + 2 * PART).then(|| Self(&self.0[PART_TABLE..], &self.1[PART_TABLE..]))
    }

    /// Takes a part through two steps, given what each of them brings from the next word, and returns the same for
    /// the word before it.
    fn pass([first, second]: [Self; 2], [a, b, c, d]: &mut [u16; PART], carried: [u16; 2]) -> [u16; 2] {
        let d_once = carried[0] ^ first.word(3);
        let c_once = replace(d, carried[1] ^ second.word(3)) ^ first.word(2);
        let b_once = replace(c, d_once ^ second.word(2)) ^ first.word(1);
        let a_once = replace(b, c_once ^ second.word(1)) ^ first.word(0);
        [replace(a, b_once ^ second.word(0)), a_once]
    }
}

/// A view of the table that [`Shape::add_feedback`] filled.
#[derive(Clone, Copy)]
pub struct Divider<'t> {
    shape: Shape,
    words: usize,
    digits: usize,
    table: &'t [u16],
}

impl<'t> Divider<'t> {
    pub const fn view(code: &Code, table: &'t [u16]) -> Self {
        let shape = Shape::of(code);
        Self { shape, words: shape.words(), digits: shape.digits(), table }
    }

    /// Takes an even number of digits. Two steps share one pass over the register, which halves its loads and stores.
    #[inline(never)]
    fn take(&self, mut digits: &[u8], register: &mut [u16]) -> Option<()> {
        let first_part = self.table.len().checked_sub(PART_TABLE)?;
        let len = first_part + 2 * PART;
        while let ([first, second, later @ ..], &mut [head, next, ..]) = (digits, &mut *register) {
            let mut first = Rows::of(self.table, len, head ^ u16::from(*first))?;
            let next_head = next ^ first.word(first_part);
            let mut second = Rows::of(self.table, len, next_head ^ u16::from(*second))?;
            let (mut carried, mut rest) = ([head >> 8, next_head >> 8], &mut *register);
            while let Some((earlier, part)) = rest.split_last_chunk_mut() {
                carried = Rows::pass([first, second], part, carried);
                let (Some(one), Some(other)) = (first.next_part(), second.next_part()) else { break };
                (first, second, rest) = (one, other, earlier);
            }
            digits = later;
        }
        Some(())
    }

    /// Reads the digit at `at`, and moves on. What lies past `end` is taken as zeros.
    #[inline(never)]
    fn read_digit(&self, data: &[u8], at: &mut usize, end: usize) -> u8 {
        let (start, width) = (*at, self.shape.digit_bits());
        *at = end.min(start + width);
        bits::leading(data, start, *at - start) >> (8 - width)
    }

    /// Whether so many bits make an odd number of digits.
    fn is_odd(&self, bits: usize) -> bool {
        let width = self.shape.digit_bits();
        (if width == 8 { bits.div_ceil(8) } else { bits.div_ceil(width) }) % 2 != 0
    }

    /// Leaves the remainder's digits in the low bytes of the first words of `scratch`, highest power first.
    #[inline(never)]
    fn remainder(&self, data: &[u8], Range { start: mut at, end }: Range<usize>, scratch: &mut [u16]) {
        let ((register, later), width) = (scratch.split_at_mut(self.words), self.shape.digit_bits());
        register.fill(0);
        // Binary data is filled to whole digits on the left, a last symbol on the right.
        let head = if self.shape.symbol_bits == 1 { (end - at) % 8 } else { 0 };
        let mut pair = [0, if head == 0 { 0 } else { bits::read(data, at, head) }];
        at += head;
        // Zeros before the first digit change nothing, and make their number even.
        if self.is_odd(end - at) {
            pair = [pair[1], self.read_digit(data, &mut at, end)];
        }
        if pair != [0; 2] {
            self.take(&pair, register);
        }
        if width == 8 && at % 8 == 0 {
            let whole = &data[at / 8..][..(end - at) / 16 * 2];
            self.take(whole, register);
            at += 8 * whole.len();
        }
        while at < end {
            self.take(&[self.read_digit(data, &mut at, end), self.read_digit(data, &mut at, end)], register);
        }
        let mut later = later.iter_mut();
        for word in register {
            let Some(digit) = later.next() else { break };
            *digit = *word >> 8;
        }
    }

    fn is_in_bytes(&self, at: usize) -> bool {
        self.shape.digit_bits() == 8 && (at | self.shape.parity_bits) % 8 == 0
    }

    pub fn write_parity(&self, Encoding { payload, encoded, block, scratch, .. }: &mut Encoding) {
        self.remainder(payload, block.in_payload(), scratch);
        let (mut at, width) = (block.parity_at(), self.shape.digit_bits());
        let end = at + self.shape.parity_bits;
        if self.is_in_bytes(at) {
            let mut bytes = encoded[at / 8..end / 8].iter_mut();
            for &digit in &**scratch {
                let Some(byte) = bytes.next() else { break };
                *byte = digit as u8;
            }
            return;
        }
        for &digit in &scratch[..self.digits] {
            bits::append(&[digit as u8], 8 - width, encoded, at, width.min(end - at));
            at += width;
        }
    }

    /// Leaves the residue's digits at the start of `scratch`, and tells whether any is not zero.
    #[inline(never)]
    pub fn residue(&self, received: &[u8], block: &Block, scratch: &mut [u16]) -> bool {
        let mut at = block.parity_at();
        self.remainder(received, block.encoded_at..at, scratch);
        let (end, digits) = (at + self.shape.parity_bits, &mut scratch[..self.digits]);
        let mut differences = 0;
        let mut add = |digit: &mut u16, sent: u8| {
            *digit = (*digit as u8 ^ sent).into();
            differences |= *digit;
        };
        if self.is_in_bytes(at) {
            digits.iter_mut().zip(&received[at / 8..]).for_each(|(digit, &sent)| add(digit, sent));
        } else {
            digits.iter_mut().for_each(|digit| add(digit, self.read_digit(received, &mut at, end)));
        }
        differences != 0
    }
}
