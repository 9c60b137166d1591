//! The stages forwards.

use std::ops::Range;

use super::bits::Bits;
use super::extent::MAX_FRAME_BITS;
use super::outcome::{ChainFault, Fault};
use super::sequence::Chain;
use super::sizes::End;
use super::stage::{Role, Unread};
use crate::frame::Frame;

impl Chain {
    /// Encodes a frame in place. One of whole bytes has its last byte filled, unless a stage counts bits.
    pub fn encode(&self, frame: &mut Frame) -> Result<(), ChainFault> {
        if frame.lost || self.stages.is_empty() {
            return Ok(());
        }
        let (mut bits, fills) = (self.payload_of(frame)?, frame.exact_bits.is_none() && !self.counts_bits);
        self.encode_bits(self.all(), &mut bits, fills, &[])?;
        let exact = frame.exact_bits.is_some() || !fills && bits.len() % 8 != 0;
        bits.store(frame, exact);
        Ok(())
    }

    pub(super) fn payload_of(&self, frame: &Frame) -> Result<Bits, ChainFault> {
        match frame.erasures() {
            Some(_) => Err(self.blame(0, Fault::Erased)),
            None => Ok(Bits::new(&frame.data[..], frame.bits())),
        }
    }

    /// If the result is to be filled to whole bytes, so is a frame that stages follow: what they make of it must
    /// tell its length. `unread` is what each stage passed over when the frame was decoded, if it was.
    pub(super) fn encode_bits(
        &self,
        stages: Range<usize>,
        bits: &mut Bits,
        fills: bool,
        unread: &[(usize, Unread)],
    ) -> Result<(), ChainFault> {
        let end = stages.end;
        for index in stages {
            let stage = self.stage(index);
            let encoded =
                self.prepare(index, bits).and_then(|()| match unread.iter().find(|(of, _)| *of == index) {
                    Some((_, unread)) => stage.reencode(bits, unread),
                    None => stage.encode(bits),
                });
            encoded.map_err(|fault| self.blame(index, fault))?;
            let is_framer = matches!(stage.role(), Role::Sync(_) | Role::Flags(_));
            if is_framer && (fills || self.traits[index + 1..end].iter().any(|traits| traits.takes_bytes)) {
                bits.push_zeros(bits.len().next_multiple_of(8) - bits.len());
            }
        }
        Ok(())
    }

    /// Holds a stage's result to the limit, and lets its payload be filled only where decoding takes the fill off.
    fn prepare(&self, index: usize, bits: &mut Bits) -> Result<(), Fault> {
        let (len, encoded) = (bits.len(), self.stage(index).encoded_bits(bits.len()));
        if encoded > MAX_FRAME_BITS {
            return Err(Fault::TooLong { bits: encoded, most: MAX_FRAME_BITS });
        }
        let is_fill = |filled| self.fitted(index, filled, End::Filled) == len;
        match self.traits[index].fixed_bits {
            Some(fixed) => {
                let has_own_end = self.length_stage(index).is_some()
                    || self
                        .framer(index)
                        .is_some_and(|inner| matches!(self.stage(inner).role(), Role::Flags(_)));
                let skipped = self.traits[index].skipped_bits;
                if !has_own_end && !is_fill(skipped + fixed) {
                    return Err(Fault::NotFixed { bits: len.saturating_sub(skipped), fixed });
                }
            }
            _ if self.traits[index].takes_bytes => {
                if !is_fill(len.next_multiple_of(8)) {
                    return Err(Fault::Unit { bits: len, unit: 8 });
                }
                bits.push_zeros(len.next_multiple_of(8) - len);
            }
            _ => {}
        }
        Ok(())
    }
}
