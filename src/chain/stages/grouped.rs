//! The stream side of a stage that turns each group of bits into a group of symbols, and remembers nothing.

use std::ops::Range;

use crate::chain::bits::{Bits, differences};
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Stage, StreamDecoder, StreamEncoder};

struct Grouped<S> {
    stage: S,
    data_bits: usize,
    group_bits: usize,
    /// The symbols before the first group, and those of them that are still to come.
    phase: usize,
    to_drop: usize,
    inverts: bool,
    /// The start of a group.
    held: Bits,
    /// The groups from number `first` on as they came, unless any symbols are a group.
    received: Bits,
    first: u64,
}

pub fn encoder<S: Stage + Clone + 'static>(stage: &S, data_bits: usize) -> Option<Box<dyn StreamEncoder>> {
    Some(Box::new(Grouped::new(stage, data_bits, 0, false)))
}

/// A decoder for each symbol that a group may start at and, with `polarities` of 2, for the inverted stream too.
pub fn decoders<S: Stage + Clone + 'static>(
    stage: &S,
    data_bits: usize,
    polarities: usize,
) -> Vec<Box<dyn StreamDecoder>> {
    let phases = stage.encoded_bits(data_bits);
    let decoder = |way| Box::new(Grouped::new(stage, data_bits, way % phases, way >= phases)) as _;
    (0..phases * polarities).map(decoder).collect()
}

impl<S: Stage + Clone> Grouped<S> {
    fn new(stage: &S, data_bits: usize, phase: usize, inverts: bool) -> Self {
        let (group_bits, held) = (stage.encoded_bits(data_bits), Bits::default());
        let (stage, received) = (stage.clone(), Bits::default());
        Self { stage, data_bits, group_bits, phase, to_drop: phase, inverts, held, received, first: 0 }
    }

    /// Where a group is in `received`.
    fn index_of(&self, group: u64) -> usize {
        (group.saturating_sub(self.first) as usize * self.group_bits).min(self.received.len())
    }

    /// The groups that a stretch was decoded from.
    fn groups_of(&self, Range { start, end }: Range<u64>) -> Bits {
        let unit = self.data_bits as u64;
        self.received.slice(self.index_of(start / unit)..self.index_of(end.div_ceil(unit)))
    }

    fn keep_whole(&mut self, bits: &mut Bits, unit: usize) {
        bits.prepend(&self.held);
        self.held = bits.split_off(bits.len() / unit * unit);
    }
}

impl<S: Stage + Clone> StreamEncoder for Grouped<S> {
    fn push(&mut self, bits: &mut Bits) {
        self.keep_whole(bits, self.data_bits);
        self.stage.encode(bits).expect("they are whole groups");
    }

    fn finish(&mut self, filler: &mut Bits) -> Bits {
        let missing = self.held.len().next_multiple_of(self.data_bits) - self.held.len();
        let mut fill = Bits::new(filler.data(), missing);
        filler.drop_front(missing.min(filler.len()));
        StreamEncoder::push(self, &mut fill);
        fill
    }
}

impl<S: Stage + Clone> StreamDecoder for Grouped<S> {
    fn push(&mut self, bits: &mut Bits) {
        let dropped = self.to_drop.min(bits.len());
        bits.drop_front(dropped);
        self.to_drop -= dropped;
        if self.inverts {
            bits.invert();
        }
        self.keep_whole(bits, self.group_bits);
        if self.group_bits > self.data_bits {
            self.received.append(bits);
        }
        Job::guess(&self.stage, bits);
    }

    fn source(&self, position: u64) -> u64 {
        self.phase as u64 + position * self.group_bits as u64 / self.data_bits as u64
    }

    fn forget(&mut self, before: u64) {
        let stale = self.index_of(before / self.data_bits as u64);
        self.received.drop_front(stale);
        self.first += (stale / self.group_bits) as u64;
    }

    fn misfits(&self, stretch: Range<u64>) -> usize {
        let received = self.groups_of(stretch);
        let mut sent = received.clone();
        Job::guess(&self.stage, &mut sent);
        sent.harden();
        let Ok(()) = self.stage.encode(&mut sent) else { return 0 };
        differences(sent.data(), received.data()).filter(|&at| received.value(at) != 0).count()
    }

    fn fault(&self, stretch: Range<u64>) -> Option<Fault> {
        let mut job = Job::new(self.groups_of(stretch));
        self.stage.decode(&mut job).err().filter(|fault| fault.leaves_guess())
    }
}
