//! Whole frames of a code whose blocks are copies of whole bytes: any number of them, or with no code just one.

use crate::fec::block::{Block, Decoding, Encoding};
use crate::fec::code::Code;
use crate::fec::short::repetition;

pub const fn suits(code: &Code) -> bool {
    code.data_bits % 8 == 0
}

pub fn encode(code: &Code, job: &mut Encoding) {
    let mut places = job.encoded.iter_mut();
    for block in job.payload[..job.payload_bits / 8].chunks(code.data_bits() / 8) {
        for _ in 0..code.distance() {
            for &byte in block {
                let Some(place) = places.next() else { return };
                *place = byte;
            }
        }
    }
}

pub fn decode(code: &Code, job: &mut Decoding) {
    let (mut index, mut done, end) = (0, 0, job.received.payload_bits / 8);
    let mut rest = job.received.data.iter();
    while done < end {
        let (left, len, mut differences) = (rest.len(), (end - done).min(code.data_bits() / 8), 0);
        let block = &mut job.tally.payload[done..done + len];
        for place in block.iter_mut() {
            let Some(&byte) = rest.next() else { return };
            *place = byte;
        }
        for _ in 1..code.distance() {
            for first in block.iter() {
                let Some(byte) = rest.next() else { return };
                differences |= first ^ byte;
            }
        }
        if differences != 0 {
            let encoded_at = 8 * (job.received.data.len() - left);
            job.block = Block { payload_at: 8 * done, encoded_at, data_bits: 8 * len };
            let errors = repetition::correct(code, job);
            job.settle(index, errors);
        }
        (index, done) = (index + 1, done + len);
    }
}
