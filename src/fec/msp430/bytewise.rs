//! Whole frames of a matrix code in which a payload byte is one block or two, and encodes to at most 16 bits.
//!
//! Those bits are linear in the byte, so they are the sum of one table entry for each nibble. A received byte is
//! encoded again, and where that differs from what arrived, the difference holds the syndromes.

use crate::fec::bits;
use crate::fec::block::{Block, Decoding, Encoding};
use crate::fec::code::Code;
use crate::fec::short::matrix;

/// For each low nibble and then each high one, its coded bits at the top of a word.
#[derive(Clone, Copy)]
pub struct Bytewise<'t> {
    words: &'t [u16; Bytewise::TABLE_LEN],
    /// The coded bits of a byte.
    width: usize,
    /// The parity bits that stand between its nibbles.
    gap: usize,
}

impl<'t> Bytewise<'t> {
    pub const TABLE_LEN: usize = 32;

    pub const fn suits(code: &Code) -> bool {
        matches!(code.data_bits, 4 | 8) && code.parity_bits <= code.data_bits
    }

    pub fn fill(code: &Code, tables: &matrix::Tables, table: &mut [u16]) {
        let (k, n) = (code.data_bits(), code.block_bits());
        for (word, byte) in table.iter_mut().zip((0..16).chain((0..16).map(|high| high << 4))) {
            let block = |at| u16::from(bits::read(&[byte], at, k)) << (n - k) | tables.parity(&[byte], at, k);
            *word = (0..8 / k).map(|index| block(index * k) << (16 - (index + 1) * n)).sum();
        }
    }

    pub const fn view(code: &Code, words: &'t [u16; Bytewise::TABLE_LEN]) -> Self {
        let gap = if code.data_bits == 4 { code.parity_bits as usize } else { 0 };
        Self { words, width: code.block_bits() * 8 / code.data_bits(), gap }
    }

    fn coded(&self, byte: u16) -> u16 {
        self.words[usize::from(byte & 15)] ^ self.words[16 + usize::from(byte >> 4 & 15)]
    }

    pub fn encode(&self, job: &mut Encoding) {
        let (mut places, mut begun, mut free) = (job.encoded.iter_mut(), 0, 8);
        let mut store = |byte: u8| places.next().into_iter().for_each(|place| *place = byte);
        for &byte in &job.payload[..job.payload_bits / 8] {
            let word = self.coded(byte.into());
            let ([first, second], third) = if free == 8 {
                (word.to_be_bytes(), 0)
            } else {
                let [_, first, second, third] = (u32::from(word) << free).to_be_bytes();
                ([first, second], third)
            };
            store(begun | first);
            (begun, free) = if free + 8 > self.width {
                (second, free + 8 - self.width)
            } else {
                store(second);
                (third, free + 16 - self.width)
            };
        }
        if free < 8 {
            store(begun);
        }
    }

    pub fn decode(&self, code: &Code, tables: &matrix::Tables, job: &mut Decoding) {
        let (mut at, mask) = (0, bits::leading_of_word(self.width));
        for index in 0..job.received.payload_bits / 8 {
            let word = bits::word(job.received.data, at);
            let byte = (word & 0xf000 | word << self.gap & 0x0f00) >> 8;
            job.tally.payload[index] = byte as u8;
            let difference = word & mask ^ self.coded(byte);
            if difference != 0 {
                job.block = Block { payload_at: 8 * index, encoded_at: at, data_bits: code.data_bits() };
                correct(code, tables, job, if self.gap == 0 { index } else { 2 * index }, difference);
            }
            at += self.width;
        }
    }
}

/// `difference` has the syndromes of the job's block, and of any next one, where their parity stands.
#[inline(never)]
fn correct(code: &Code, tables: &matrix::Tables, job: &mut Decoding, mut index: usize, mut difference: u16) {
    while difference != 0 {
        let shifted = u32::from(difference) << code.block_bits();
        let (syndrome, rest) = ((shifted >> 16) as u16, shifted as u16);
        if syndrome != 0 {
            let errors = matrix::locate(tables, job, syndrome);
            job.settle(index, errors);
        }
        job.block.payload_at += code.data_bits();
        job.block.encoded_at += code.block_bits();
        (index, difference) = (index + 1, rest);
    }
}
