//! SPaC, after Dubois-Ferrière, Estrin and Vetterli: plain packets alternate with their Hamming(8,4) parity.
//!
//! Either alone gives the packet. One of each kind is decoded, and two of one kind are merged.

use std::rc::Rc;

use super::merging::Workbench;
use super::plan::{CHECKED, LinkProtocol, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, CodingCost, retrying};
use crate::fec::differing_bits;
use crate::fec::{Code, Merger, Received, Reception, Unit};
use crate::host::HostCodec;
use crate::sim::codecs::kept_codec;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::{Entry, parse_block_code};

/// SPaC's own limit on merging, as O'Rourke and Brennan quote it.
const MAX_WEIGHT: usize = 6;

pub const SPAC: Entry<Scheme> = Entry {
    name: "spac",
    usage: "spac",
    about: "alternates the packet with its Hamming(8,4) parity; decodes one of each, and merges two of a kind",
    examples: &["spac"],
    build: |spec| spec.allow(0, &[]).and_then(|()| Scheme::of(Spac(parse_block_code("hamming:8,4")?))),
};

struct Spac(Code);

impl Plan for Spac {
    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        let (codec, len) = (kept_codec(self.0), setup.packet_len());
        let (mut parity_of, mut inverse) = ([0; 256], [0; 256]);
        for byte in 0..=u8::MAX {
            let mut words = [0; 2];
            codec.encode(&[byte], 8, &mut words).expect(CHECKED);
            parity_of[usize::from(byte)] = words[0] << 4 | words[1] & 15;
            inverse[usize::from(parity_of[usize::from(byte)])] = byte;
        }
        retrying(Link {
            codec,
            parity_of,
            inverse,
            coding: CodingCost::new(setup, &self.0, len),
            workbench: Workbench::new(setup),
            frames: Default::default(),
            kept: Default::default(),
            received: Vec::new(),
            packet: Vec::new(),
        })
    }
}

/// Arrays of two hold the plain kind first, then the parity kind.
struct Link {
    codec: Rc<HostCodec>,
    parity_of: [u8; 256],
    inverse: [u8; 256],
    coding: CodingCost,
    workbench: Workbench,
    frames: [Vec<u8>; 2],
    /// The last damaged frame of each kind, turned into a plain packet; empty while there is none.
    kept: [Vec<u8>; 2],
    received: Vec<u8>,
    packet: Vec<u8>,
}

impl Link {
    fn decodes(&mut self, hop: &mut Hop) -> bool {
        let [plain, inverted] = &self.kept;
        self.received.clear();
        for (data, inverted) in plain.iter().zip(inverted) {
            let parity = self.parity_of[usize::from(*inverted)];
            self.received.extend([data & 0xf0 | parity >> 4, data << 4 | parity & 15]);
        }
        let received = Received::new(&self.received, 8 * plain.len());
        let report = self.codec.decode(&received, &mut self.packet, None).expect(CHECKED);
        hop.spend(self.coding.decode_uj(&report));
        report.failed_blocks == 0 && hop.setup.crc.verify(&self.packet)
    }

    /// One wrong bit of parity is several in its inverse, but they stay within their nibble.
    fn merges(&mut self, hop: &mut Hop, kind: usize, older: &[u8]) -> bool {
        let merger = Merger::new(hop.setup.crc.crc()).unit([Unit::Bit, Unit::Nibble][kind]);
        let merger = merger.max_weight(merger.weight_limit().ok().map(|limit| limit.min(MAX_WEIGHT)));
        let is_merged = self.workbench.merges(hop, &merger, &[older, &self.kept[kind]].map(Reception::new));
        self.packet.clone_from(&self.workbench.merged);
        is_merged
    }
}

impl Attempts for Link {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        seal(&hop.setup.crc, payload, &mut self.frames[0]);
        self.kept.iter_mut().for_each(Vec::clear);
    }

    fn attempt(&mut self, hop: &mut Hop, number: u32) -> Option<Accepted<'_>> {
        let kind = number as usize % 2;
        if number == 1 {
            hop.spend(self.coding.encode_uj());
            self.frames[1] = self.frames[0].iter().map(|byte| self.parity_of[usize::from(*byte)]).collect();
        }
        if !hop.send(&self.frames[kind], &mut self.packet) {
            return None;
        }
        if kind == 1 {
            hop.spend(self.coding.encode_uj());
            self.packet.iter_mut().for_each(|byte| *byte = self.inverse[usize::from(*byte)]);
        }
        if hop.setup.crc.verify(&self.packet) {
            return Some(Accepted { packet: &self.packet, corrected_bits: 0 });
        }
        let older = std::mem::replace(&mut self.kept[kind], self.packet.clone());
        let is_restored = !self.kept[1 - kind].is_empty() && self.decodes(hop)
            || !older.is_empty() && self.merges(hop, kind, &older);
        is_restored.then(|| Accepted {
            packet: &self.packet,
            corrected_bits: differing_bits(&self.packet, &self.kept[0]),
        })
    }
}
