//! The frames that a slipped bit makes of one that passes, and that pass too.
//!
//! Under a CRC that starts from zero, a frame that is moved by a bit mostly passes again. Counters and flags send such
//! frames, so what looks like a slipped copy may be a frame of its own.

use crate::chain::FrameCheck;
use crate::fec::bits;

/// The most bytes that are checked for each kind of slip. Those in a frame's header come first.
const MAX_WORK: usize = 1 << 16;

pub fn passing(known: &[u8], len: usize, check: &FrameCheck) -> Vec<Vec<u8>> {
    let mut found = Vec::new();
    let low_bit_first = (len % 8 == 0).then_some(7);
    for (order, is_dropped) in
        low_bit_first.into_iter().chain([0]).flat_map(|order| [(order, false), (order, true)])
    {
        // These are the bits, in the order of the air, that a slip before them changes.
        let differs = |at: usize| bits::get(known, (at - 1) ^ order) != bits::get(known, at ^ order);
        let changed: Vec<usize> =
            (1..len).filter(|&at| differs(at)).map(|at| at - usize::from(is_dropped)).collect();
        let mut frame = known.to_vec();
        changed.iter().for_each(|&at| bits::flip(&mut frame, at ^ order));
        for &at in changed.iter().take(MAX_WORK.div_ceil(known.len())) {
            // A slip brings in one bit that may be anything.
            let new_bit = if is_dropped { len - 1 } else { at - 1 };
            for _ in 0..2 {
                bits::flip(&mut frame, new_bit ^ order);
                if check.passes(&frame, len) && !found.contains(&frame) {
                    found.push(frame.clone());
                }
            }
            bits::flip(&mut frame, at ^ order);
        }
    }
    found
}
