//! Requests to check a frame and to merge its copies.

use super::super::protocol::{self, DEFAULT_LIMIT, MAX_COPIES, METHODS, UNITS, WireCrc};
use super::{Call, Done, Image, Refusal, split_room, take};
use crate::fec::{Crc, Error, Merger, Reception};

#[inline(never)]
fn crc_of(wire: &WireCrc) -> Result<Crc, Error> {
    Crc::new(protocol::read_crc(wire))
}

fn take_crc<'a>(input: &mut &'a [u8]) -> Result<&'a WireCrc, Refusal> {
    let (wire, rest) = input.split_first_chunk().ok_or(Refusal::Malformed)?;
    *input = rest;
    Ok(wire)
}

#[inline(never)]
pub(super) fn checksum(image: &impl Image, call: &mut Call) -> Done {
    let input = &mut &*call.input;
    let crc = &crc_of(take_crc(input)?);
    let crc = crc.as_ref().map_err(|&error| error)?;
    let sum = image.timed(|| crc.checksum(input));
    (call.words[0], call.words[1]) = (sum as u16, (sum >> 16) as u16);
    Ok(0)
}

/// The settings that a request or a C program gives as numbers.
pub fn merger(crc: &Crc, [method, unit, limit]: [u16; 3]) -> Option<Merger<'_>> {
    let limit = (limit != DEFAULT_LIMIT).then_some(limit.into());
    Some(
        Merger::new(crc)
            .method(*METHODS.get(usize::from(method))?)
            .unit(*UNITS.get(usize::from(unit))?)
            .max_weight(limit),
    )
}

fn take_copy<'a>(input: &mut &'a [u8], len: usize) -> Result<Reception<'a>, Refusal> {
    let &[low, high, erased] = take(input, 3)? else { return Err(Refusal::Malformed) };
    let copy = Reception::new(take(input, len)?).quality(i16::from_le_bytes([low, high]));
    Ok(copy.erased(if erased != 0 { Some(take(input, len)?) } else { None }))
}

#[inline(never)]
pub(super) fn merge(image: &impl Image, call: &mut Call) -> Done {
    let [count, len, method, unit, limit, parity, second] = call.take_words();
    let (len, input) = (usize::from(len), &mut &*call.input);
    // Borrowed where they are made: a CRC with its table is too large to copy about a node's stack.
    let crcs: [&Result<Crc, Error>; 2] = [&crc_of(take_crc(input)?), &crc_of(take_crc(input)?)];
    let [Ok(first_crc), Ok(second_crc)] = crcs else { return Err(Refusal::Settings) };
    let merger = merger(first_crc, [method, unit, limit]).ok_or(Refusal::Malformed)?;
    let merger = merger.parity(parity != 0).second_crc((second != 0).then_some(second_crc));
    let mut copies = [Reception::new(&[]); MAX_COPIES];
    let copies = copies.get_mut(..count.into()).ok_or(Refusal::TooLong)?;
    for copy in copies.iter_mut() {
        *copy = take_copy(input, len)?;
    }
    let (merged, scratch) = split_room(call.output, len)?;
    let found = image.timed(|| merger.merge(copies, merged, scratch))?;
    call.words = [
        found.outcome as u16,
        found.weight as u16,
        found.risk_log2 as u16,
        found.tried as u16,
        (found.tried >> 16) as u16,
        found.matches as u16,
        (found.matches >> 16) as u16,
    ];
    Ok(if found.is_good() { len } else { 0 })
}
