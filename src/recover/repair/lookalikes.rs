//! Frames that plain traffic sends, and that look like a known frame with damage.

use crate::chain::FrameCheck;
use crate::fec::bits;

/// Slips are tried before so many changes of value, which reach through a header that the check leaves out.
const MAX_PLACES: usize = 40;
/// A byte that stands so many times in a frame is its filler.
const LEAST_FILLER: usize = 4;

/// The frames that a slipped bit makes of a known one, and that pass too. Under a CRC that starts from zero most frames
/// have some, and counters and flags send them.
pub fn slipped(known: &[u8], len: usize, check: &FrameCheck) -> Vec<Vec<u8>> {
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
        for &at in changed.iter().take(MAX_PLACES) {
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

/// The received frame, with the byte that it mostly has where the known frame has its filler, if that is another. Also
/// gives the bytes that it takes to tell this frame from the known one.
pub fn refilled(known: &[u8], received: &[u8]) -> Option<(Vec<u8>, usize)> {
    let filler = majority(known.iter().copied())?;
    let in_filler =
        || known.iter().zip(received).filter(move |&(&byte, _)| byte == filler).map(|(_, &byte)| byte);
    let other =
        majority(in_filler()).filter(|&other| other != filler && in_filler().count() >= LEAST_FILLER)?;
    let frame = known.iter().zip(received).map(|(&byte, &got)| if byte == filler { other } else { got });
    let changed = known.iter().zip(received).filter(|&(&byte, &got)| byte != filler && byte != got).count();
    Some((frame.collect(), 1 + changed))
}

/// The value that more than half have, if one does, by Boyer and Moore's vote.
fn majority(bytes: impl Iterator<Item = u8>) -> Option<u8> {
    let vote = |(leader, lead): (u8, usize), byte: u8| match lead {
        0 => (byte, 1),
        _ => (leader, if byte == leader { lead + 1 } else { lead - 1 }),
    };
    let (leader, lead) = bytes.fold((0, 0), vote);
    (lead > 0).then_some(leader)
}
