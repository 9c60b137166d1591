//! Hard decisions from soft values, packed most significant bit first.

use crate::host::isa::{InstructionSet, Isa, Signs, with_isa};

/// Replaces `data` by the hard decisions, and `erased` by the mask of the zeros, or by nothing if there is none.
pub fn decide(soft: &[i8], data: &mut Vec<u8>, erased: &mut Vec<u8>) {
    decide_on(InstructionSet::chosen(), soft, data, erased);
}

pub(super) fn decide_on(set: InstructionSet, soft: &[i8], data: &mut Vec<u8>, erased: &mut Vec<u8>) {
    let (ones, zeros, mut any) = (room_for(soft, data), room_for(soft, erased), 0);
    for_each_signs(set, soft, |at, signs| {
        ones[at..at + 8].copy_from_slice(&signs.ones);
        zeros[at..at + 8].copy_from_slice(&signs.zeros);
        any |= u64::from_ne_bytes(signs.zeros);
    });
    data.truncate(soft.len().div_ceil(8));
    erased.truncate(if any == 0 { 0 } else { data.len() });
}

/// The hard decisions alone. An erased bit is a zero.
pub fn harden(soft: &[i8], data: &mut Vec<u8>) {
    let ones = room_for(soft, data);
    for_each_signs(InstructionSet::chosen(), soft, |at, signs| ones[at..at + 8].copy_from_slice(&signs.ones));
    data.truncate(soft.len().div_ceil(8));
}

/// Appends signed bytes as soft values, among which -128 has no place: it cannot be negated.
pub fn append_bytes(bytes: &[u8], soft: &mut Vec<i8>) {
    with_isa!(InstructionSet::chosen(), widest isa => isa.run(
        #[inline(always)]
        || soft.extend(bytes.iter().map(|&byte| (byte as i8).max(-i8::MAX)))
    ));
}

fn room_for<'a>(soft: &[i8], bits: &'a mut Vec<u8>) -> &'a mut [u8] {
    bits.resize(soft.len().next_multiple_of(Signs::VALUES) / 8, 0);
    bits
}

/// Calls `each` with the signs of every 64 values, and the place of their first byte.
#[inline(always)]
fn for_each_signs(set: InstructionSet, soft: &[i8], mut each: impl FnMut(usize, Signs)) {
    with_isa!(set, widest isa => isa.run(
        #[inline(always)]
        || Signs::for_each_piece(soft, #[inline(always)] |index, values| each(8 * index, isa.signs(values)))
    ));
}
