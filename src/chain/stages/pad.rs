//! Bits before and after a frame that the receiver does not read.

use crate::chain::bits::Bits;
use crate::chain::extent::bit_span;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Pins, Stage, StageEntry, Traits, Unread};

pub const ENTRY: StageEntry = StageEntry {
    name: "pad",
    usage: "pad:before=BITS,after=BITS[,value=HEX]",
    about: "adds bits that the receiver drops unread: zeros, or `value` over and over",
    examples: &["pad:before=32,value=aa", "pad:before=2,after=1"],
    build: |spec| {
        spec.allow(0, &["before", "after", "value"])?;
        if !spec.has_any(&["before", "after"]) {
            return Err(spec.error("give before= or after=, in bits"));
        }
        let value: Bits = spec.key("value")?.unwrap_or_else(|| Bits::from_bytes(&[0]));
        let filler = |key| {
            let (len, mut bits) = (bit_span(spec, key)?.unwrap_or(0), value.clone());
            while bits.len() < len {
                bits.append(&bits.clone());
            }
            Ok(bits.slice(0..len))
        };
        Ok(Box::new(Pad { before: filler("before")?, after: filler("after")? }))
    },
};

struct Pad {
    before: Bits,
    after: Bits,
}

impl Stage for Pad {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.before.len() + payload_bits + self.after.len()
    }

    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        bits.prepend(&self.before);
        bits.append(&self.after);
        Ok(())
    }

    fn reencode(&self, bits: &mut Bits, unread: &Unread) -> Result<(), Fault> {
        bits.prepend(&unread.bits.slice(0..self.before.len()));
        bits.extend(&unread.bits, self.before.len()..unread.bits.len());
        Ok(())
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        let len = job.bits.len();
        Fault::check_at_least(len, self.encoded_bits(0))?;
        let payload = self.before.len()..len - self.after.len();
        let mut bits = job.bits.hard_slice(0..payload.start);
        bits.append(&job.bits.hard_slice(payload.end..len));
        job.unread = Some(Unread { bits, inverted: false });
        job.bits = job.bits.slice(payload);
        Ok(())
    }

    fn traits(&self) -> Traits {
        Traits { counts_bits: self.encoded_bits(0) % 8 != 0, surrounds_frames: true, ..Traits::default() }
    }

    fn pin(&self, pins: &mut Pins) -> bool {
        pins.bits.prepend(&Bits::unknown(self.before.len()));
        pins.bits.append(&Bits::unknown(self.after.len()));
        true
    }
}
