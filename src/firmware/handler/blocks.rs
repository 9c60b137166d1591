//! Requests to encode and decode a frame.

use super::{Call, Done, Image, Refusal, split_room, take};
use crate::fec::{Observer, Received};

#[inline(never)]
pub(super) fn encode(image: &impl Image, call: &mut Call) -> Done {
    let [index, payload_bits, ..] = call.take_words();
    let (_, codec) = image.held(index.into()).ok_or(Refusal::Missing)?;
    let encoded_bits =
        image.timed(|| codec.encode(call.input, payload_bits.into(), call.output, call.scratch))?;
    call.words[0] = u16::try_from(encoded_bits).map_err(|_| Refusal::TooLong)?;
    Ok(encoded_bits.div_ceil(8))
}

/// Lists the corrected bits, after the first `skip` of them, for as long as there is room.
struct Positions<'a> {
    skip: usize,
    list: &'a mut [u8],
    len: usize,
}

impl Observer for Positions<'_> {
    fn flipped(&mut self, bit: usize) {
        if self.skip > 0 {
            self.skip -= 1;
        } else if let Some([low, high, ..]) = self.list.get_mut(self.len..) {
            [*low, *high] = (bit as u16).to_le_bytes();
            self.len += 2;
        }
    }

    fn listens(&self) -> bool {
        !self.list.is_empty()
    }
}

#[inline(never)]
pub(super) fn decode(image: &impl Image, call: &mut Call) -> Done {
    let [index, payload_bits, max_errors, erased, trace, skip, _] = call.take_words().map(usize::from);
    let (_, codec) = image.held(index).ok_or(Refusal::Missing)?;
    let frame_len = if erased != 0 { call.input.len() / 2 } else { call.input.len() };
    let mask = &mut &*call.input;
    let received = Received::new(take(mask, frame_len)?, payload_bits)
        .erased((erased != 0).then_some(mask))
        .max_errors(max_errors);
    let (payload, list) = split_room(call.output, payload_bits.div_ceil(8))?;
    let mut positions = Positions { skip, list: if trace != 0 { list } else { &mut [] }, len: 0 };
    let report = image.timed(|| codec.decode(&received, payload, call.scratch, &mut positions))?;
    let counts =
        [report.corrected_bits, report.corrected_symbols, report.max_per_block, report.failed_blocks];
    call.words[..4].copy_from_slice(&counts.map(|count| count as u16));
    Ok(payload.len() + positions.len)
}
