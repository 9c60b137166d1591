//! A stage that works on a part of the frame, and leaves the rest alone.

use std::ops::Range;

use crate::chain::bits::Bits;
use crate::chain::extent::Extent;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Pins, Role, Stage, Traits, Unread};

pub struct Part {
    pub stage: Box<dyn Stage>,
    pub extent: Extent,
}

/// Cuts `bits` down to `part`, and gives what stood before and after it.
fn cut(bits: &mut Bits, part: Range<usize>) -> [Bits; 2] {
    let (after, before) = (bits.split_off(part.end), bits.slice(0..part.start));
    bits.drop_front(part.start);
    [before, after]
}

fn join(bits: &mut Bits, [before, after]: &[Bits; 2]) {
    bits.prepend(before);
    bits.append(after);
}

impl Part {
    fn encoded_extent(&self) -> Extent {
        self.extent.encoded(|bits| self.stage.encoded_bits(bits))
    }

    fn on_payload<T>(&self, bits: &mut Bits, work: impl FnOnce(&mut Bits) -> T) -> Result<T, Fault> {
        let rest = cut(bits, self.extent.within(bits.len())?);
        let result = work(bits);
        join(bits, &rest);
        Ok(result)
    }
}

impl Stage for Part {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.extent.encoded_bits(payload_bits, |bits| self.stage.encoded_bits(bits))
    }

    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        self.on_payload(bits, |part| self.stage.encode(part))?
    }

    fn reencode(&self, bits: &mut Bits, unread: &Unread) -> Result<(), Fault> {
        self.on_payload(bits, |part| self.stage.reencode(part, unread))?
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        let part = self.encoded_extent().within(job.bits.len())?;
        let rest = cut(&mut job.bits, part);
        let whole = job.payload_bits;
        job.payload_bits = self.extent.take.or_else(|| Some(self.extent.within(whole?).ok()?.len()));
        let decoded = self.stage.decode(job);
        job.payload_bits = whole;
        join(&mut job.bits, &rest);
        if let Some(known) = job.known.as_mut().filter(|known| !known.is_empty()) {
            join(known, &rest.map(|bits| Bits::unknown(bits.len())));
        }
        decoded
    }

    fn traits(&self) -> Traits {
        let counts_bits = self.stage.traits().counts_bits || (self.extent.skip | self.extent.leave) % 8 != 0;
        Traits {
            takes_pins: false,
            takes_bytes: false,
            surrounds_frames: false,
            counts_bits,
            skipped_bits: self.extent.skip,
            ..self.stage.traits()
        }
    }

    fn role(&self) -> Role<'_> {
        match self.stage.role() {
            Role::Length(bits) if self.extent.take.is_none() => Role::Length(self.extent.skip + bits),
            _ => Role::Other,
        }
    }

    fn told_bits(&self, start: &Bits) -> Option<usize> {
        let told = self.stage.told_bits(&start.slice(self.extent.skip..start.len()))?;
        Some(self.extent.skip + told + self.extent.leave)
    }

    fn log_chance(&self, payload_bits: usize) -> f64 {
        self.extent
            .within(payload_bits.max(self.extent.least_bits()))
            .map_or(0.0, |part| self.stage.log_chance(part.len()))
    }

    fn peek_bits(&self, wanted: usize) -> usize {
        match wanted.checked_sub(self.extent.skip) {
            None | Some(0) => wanted,
            Some(_) if self.extent.take.is_some() => self.encoded_bits(wanted),
            Some(own) => self.extent.skip + self.stage.peek_bits(own),
        }
    }

    fn peek(&self, bits: &mut Bits, wanted: usize) -> bool {
        if wanted <= self.extent.skip || bits.len() < self.extent.skip {
            return true;
        }
        if self.extent.take.is_some() {
            return Job::guess(self, bits);
        }
        let rest = cut(bits, self.extent.skip..bits.len());
        let decoded = self.stage.peek(bits, wanted - self.extent.skip);
        join(bits, &rest);
        decoded
    }

    fn pin(&self, pins: &mut Pins) -> bool {
        let pin = |part: &mut Bits| {
            let mut own = Pins { bits: std::mem::take(part), ..Pins::default() };
            let pinned = self.stage.pin(&mut own) && !own.differential;
            *part = own.bits;
            pinned
        };
        !pins.differential && self.on_payload(&mut pins.bits, pin) == Ok(true)
    }
}
