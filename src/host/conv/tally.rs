//! Sets received symbols beside those that a decoded path sends.

use crate::host::isa::{InstructionSet, Isa, Signs, with_isa};
use crate::host::words::{leading, peek, set_lanes};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Symbols with the wrong sign.
    pub contradicted: usize,
    pub erased: usize,
    /// The most that are erased of 16 in a row, if that is three or more.
    pub cluster: u32,
}

impl Tally {
    /// `sent` is packed, and has a bit for each of `soft`.
    pub fn of(soft: &[i8], sent: &[u8]) -> Self {
        Self::on(InstructionSet::chosen(), soft, sent)
    }

    pub(super) fn on(set: InstructionSet, soft: &[i8], sent: &[u8]) -> Self {
        with_isa!(set, widest isa => isa.run(#[inline(always)] || Self::count(isa, soft, sent)))
    }

    #[inline(always)]
    fn count(isa: impl Isa, soft: &[i8], sent: &[u8]) -> Self {
        let (mut tally, mut before) = (Self::default(), 0);
        Signs::for_each_piece(
            soft,
            #[inline(always)]
            |index, values| {
                let (signs, at) = (isa.signs(values), Signs::VALUES * index);
                let (ones, erased) = (u64::from_be_bytes(signs.ones), u64::from_be_bytes(signs.zeros));
                let sent = match sent.get(at / 8..).and_then(<[u8]>::first_chunk) {
                    Some(&word) if at + Signs::VALUES <= soft.len() => u64::from_be_bytes(word),
                    _ => peek(sent, at) & leading(soft.len() - at),
                };
                tally.contradicted += ((ones ^ sent) & !erased).count_ones() as usize;
                tally.erased += erased.count_ones() as usize;
                if erased.count_ones() + u16::count_ones(before) > tally.cluster.max(2) {
                    tally.note_cluster(before, erased);
                }
                before = erased as u16;
            },
        );
        tally
    }

    /// Looks at the 16 symbols up to each erased one. `before` tells of those that precede `erased`.
    #[inline(always)]
    fn note_cluster(&mut self, before: u16, erased: u64) {
        let recent = u128::from(before) << 64 | u128::from(erased);
        let counts = set_lanes(erased).map(|last| ((recent >> last) as u16).count_ones());
        self.cluster = counts.filter(|&count| count > 2).fold(self.cluster, u32::max);
    }
}
