//! What a receiver makes that passes a code, and was never sent.

use std::ops::Range;

use super::lane::{Lane, LaneSearch, is_idle};
use crate::chain::bits::{Bits, differences};
use crate::chain::stage::SyncWord;
use crate::chain::work::Work;

/// The fewest wrong bits in a row that look like a change: at the end of the sync word, and at the start of the frame.
const WORD_RUN: u32 = 4;
const FRAME_RUN: usize = 8;

/// Whether most of what was corrected in a good frame is one run of bits, which starts or ends with the sync word.
///
/// An inverted codeword is often a codeword. A code then takes what came before a change of polarity for errors, and
/// gives the whole payload inverted. Only a check behind the code can tell.
pub fn may_have_turned(
    word: &SyncWord,
    stretch: &Range<u64>,
    inverted: bool,
    work: &Work,
    lane: &Lane,
    search: &LaneSearch,
) -> bool {
    let (chain, report, range) = (search.chain, &work.decoded.outcome.report, lane.indices(stretch));
    let behind = &chain.behind[search.framer];
    if behind.has_check || !behind.corrects || report.corrected_bits == 0 {
        return false;
    }
    let wrong = word.wrong_bits(&lane.bits, range.start, inverted);
    if wrong.trailing_ones() >= WORD_RUN && wrong.trailing_ones() == wrong.count_ones() {
        return true;
    }
    // Scattered errors have about one bit to a symbol, and need not be placed.
    if report.corrected_bits < FRAME_RUN || 2 * report.corrected_bits < 3 * report.corrected_symbols {
        return false;
    }
    let (mut sent, mut received) = (
        work.job.bits.hard_slice(0..work.job.bits.len()),
        lane.bits.hard_slice(range.start + word.bits..range.end),
    );
    if inverted {
        received.invert();
    }
    let Ok(()) = chain.encode_bits(0..search.framer, &mut sent, false, &work.unread) else { return false };
    let run =
        differences(sent.data(), received.data()).zip(0..).take_while(|(at, count)| at == count).count();
    run >= FRAME_RUN && 2 * run >= report.corrected_bits
}

/// Whether the frame from bit `start` is an idle line, though its chain whitens, so that no sender makes one.
pub fn is_stuck(bits: &Bits, start: usize, payload: &Bits, search: &LaneSearch) -> bool {
    /// A shorter frame can look idle by chance.
    const LEAST_BITS: usize = 128;
    let end = bits.len().min(start + search.chain.size(0..search.framer, payload.len()));
    let is_whitened = || {
        let mut zeros = Bits::new([], payload.len());
        search.chain.encode_bits(0..search.framer, &mut zeros, false, &[]).is_ok() && !is_idle(&zeros)
    };
    // Its last bytes tell at once of nearly every frame that it is none.
    end >= start + LEAST_BITS
        && bits.number(end - 32, 16) == bits.number(end - 16, 16)
        && is_idle(&bits.hard_slice(start..end))
        && is_whitened()
}
