//! Whole frames of a narrow code on nibbles, each byte copied and divided as it is read.
//!
//! Such a block has five or six bytes, so finding its place afresh for each step would cost as much as the steps.

use core::slice::IterMut;

use crate::fec::block::{Block, Decoding, Encoding};
use crate::fec::code::Code;
use crate::fec::msp430::narrow::{Narrow, Register};

/// Marks a word whose low byte holds a nibble. A word without one is zero.
const HELD: u16 = 0x8000;

struct Reader<'a> {
    bytes: &'a [u8],
    /// The low half of a byte whose high half has been read.
    held: u16,
}

/// Nibbles lie in three parts: one in a byte that was begun, whole bytes, and one that begins a byte.
impl<'a> Reader<'a> {
    /// Takes it off `nibbles`, at least one.
    #[inline(always)]
    fn head(&mut self, nibbles: &mut usize) -> Option<u8> {
        let held = Some(core::mem::take(&mut self.held)).filter(|&held| held != 0)?;
        *nibbles -= 1;
        Some(held as u8 & 15)
    }

    #[inline(always)]
    fn whole(&mut self, nibbles: usize) -> &'a [u8] {
        let whole;
        (whole, self.bytes) = self.bytes.split_at(nibbles / 2);
        whole
    }

    #[inline(always)]
    fn tail(&mut self, nibbles: usize) -> Option<u8> {
        if nibbles % 2 == 0 {
            return None;
        }
        let byte = self.bytes[0];
        (self.held, self.bytes) = (u16::from(byte) | HELD, &self.bytes[1..]);
        Some(byte >> 4)
    }
}

struct Writer<'a> {
    places: IterMut<'a, u8>,
    /// The high half of a byte that is not yet stored.
    held: u16,
}

impl Writer<'_> {
    fn store(&mut self, byte: u8) {
        if let Some(place) = self.places.next() {
            *place = byte;
        }
    }

    #[inline(always)]
    fn nibble(&mut self, nibble: u8) {
        match core::mem::take(&mut self.held) {
            0 => self.held = u16::from(nibble << 4) | HELD,
            held => self.store(held as u8 | nibble),
        }
    }

    /// Copies a block's data, and returns its remainder. The loop for their alignment is chosen only once.
    #[inline(always)]
    fn data(&mut self, divider: &Narrow, reader: &mut Reader, mut nibbles: usize) -> Register {
        let mut register = Register::default();
        if let Some(nibble) = reader.head(&mut nibbles) {
            divider.take_nibble(&mut register, nibble);
            self.nibble(nibble);
        }
        let whole = reader.whole(nibbles);
        if self.held == 0 {
            for byte in whole {
                let Some(place) = self.places.next() else { break };
                *place = *byte;
                divider.take_byte(&mut register, *byte);
            }
        } else {
            for byte in whole {
                let Some(place) = self.places.next() else { break };
                let shifted = u16::from(*byte) << 4;
                (*place, self.held) = ((self.held | shifted.swap_bytes()) as u8, shifted);
                divider.take_byte(&mut register, *byte);
            }
            self.held |= HELD;
        }
        if let Some(nibble) = reader.tail(nibbles) {
            divider.take_nibble(&mut register, nibble);
            self.nibble(nibble);
        }
        register
    }

    fn parity(&mut self, mut register: Register, mut nibbles: usize) {
        if self.held != 0 {
            self.nibble(register.shift_nibble());
            nibbles -= 1;
        }
        while nibbles >= 2 {
            self.store(register.shift_byte());
            nibbles -= 2;
        }
        if nibbles != 0 {
            self.held = u16::from(register.shift_byte()) | HELD;
        }
    }

    #[inline(always)]
    fn finish(mut self) {
        if self.held != 0 {
            self.store(self.held as u8);
        }
    }
}

/// Adds the received parity to a remainder, and returns that residue at the low end of a long word.
#[inline(always)]
fn residue(mut remainder: Register, reader: &mut Reader, mut nibbles: usize) -> u32 {
    let mut residue =
        reader.head(&mut nibbles).map_or(0, |nibble| u32::from(remainder.shift_nibble() ^ nibble));
    for byte in reader.whole(nibbles) {
        residue = residue << 8 | u32::from(remainder.shift_byte() ^ byte);
    }
    reader
        .tail(nibbles)
        .map_or(residue, |nibble| residue << 4 | u32::from(remainder.shift_byte() >> 4 ^ nibble))
}

pub fn encode(code: &Code, divider: Narrow, job: &mut Encoding) {
    let (mut reader, mut writer) =
        (Reader { bytes: job.payload, held: 0 }, Writer { places: job.encoded.iter_mut(), held: 0 });
    let (mut left, parity) = (job.payload_bits / 4, code.distance() - 1);
    while left > 0 {
        let nibbles = left.min(code.data_bits() / 4);
        let remainder = writer.data(&divider, &mut reader, nibbles);
        writer.parity(remainder, parity);
        left -= nibbles;
    }
    writer.finish();
}

/// `correct` lists a block's fixes, given its residue.
#[inline(always)]
pub fn decode(
    code: &Code,
    divider: Narrow,
    job: &mut Decoding,
    correct: impl Fn(&mut Decoding, u32) -> Option<usize>,
) {
    let (mut reader, end) = (Reader { bytes: job.received.data, held: 0 }, job.received.payload_bits);
    let (mut index, mut payload_at, mut encoded_at) = (0, 0, 0usize);
    while payload_at < end {
        let data_bits = code.data_bits().min(end - payload_at);
        let places = &mut job.tally.payload[payload_at / 8..];
        let held = if payload_at % 8 == 0 { 0 } else { u16::from(places[0]) | HELD };
        let mut writer = Writer { places: places.iter_mut(), held };
        let remainder = writer.data(&divider, &mut reader, data_bits / 4);
        writer.finish();
        let residue = residue(remainder, &mut reader, code.distance() - 1);
        if residue != 0 {
            job.block = Block { payload_at, encoded_at, data_bits };
            let errors = correct(job, residue);
            job.settle(index, errors);
        }
        (index, payload_at, encoded_at) =
            (index + 1, payload_at + data_bits, encoded_at.wrapping_add(code.block_bits()));
    }
}
