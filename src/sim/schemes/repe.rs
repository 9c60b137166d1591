//! REPE, after Hauer, Willig and Wolisz: only the bytes that the RSSI marks are sent again.

use super::care::check_packet_len;
use super::plan::{LinkProtocol, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, retrying};
use crate::fec::care::Marks;
use crate::fec::differing_bits;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::Entry;

pub const REPE: Entry<Scheme> = Entry {
    name: "repe",
    usage: "repe[:ideal-rssi=false]",
    about: "retransmits only the bytes that the RSSI marks, or the whole packet where it marks none",
    examples: &["repe", "repe:ideal-rssi=true"],
    build: |spec| {
        spec.allow(0, &["ideal-rssi"])?;
        Scheme::of(Link { ideal_rssi: spec.key("ideal-rssi")?.unwrap_or(false), ..Link::default() })
    },
};

#[derive(Clone, Default)]
struct Link {
    ideal_rssi: bool,
    level_uj: f64,
    packet: Vec<u8>,
    /// The places of the bytes that the next frame carries; empty for the whole packet.
    wanted: Vec<usize>,
    frame: Vec<u8>,
    received: Vec<u8>,
    rssi: Vec<i8>,
    /// The receiver's packet as it first came, and as it is now.
    first: Vec<u8>,
    patched: Vec<u8>,
}

impl Plan for Link {
    fn check(&self, setup: &Setup) -> Result<(), String> {
        check_packet_len(setup)
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        let len = setup.packet_len();
        retrying(Self { level_uj: setup.cpu.care_level(len), patched: vec![0; len], ..self.clone() })
    }
}

impl Attempts for Link {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        seal(&hop.setup.crc, payload, &mut self.packet);
        self.wanted.clear();
    }

    fn attempt(&mut self, hop: &mut Hop, _: u32) -> Option<Accepted<'_>> {
        // Without a NAK the next frame is the whole packet again.
        let mut places = std::mem::take(&mut self.wanted);
        let is_whole = places.is_empty();
        if is_whole {
            places.extend(0..self.packet.len());
        }
        self.frame.clear();
        self.frame.extend(places.iter().map(|at| self.packet[*at]));
        if !hop.send(&self.frame, &mut self.received) {
            return None;
        }
        places.iter().zip(&self.received).for_each(|(at, byte)| self.patched[*at] = *byte);
        if is_whole {
            self.first.clone_from(&self.patched);
        }
        if hop.setup.crc.verify(&self.patched) {
            return Some(Accepted {
                packet: &self.patched,
                corrected_bits: differing_bits(&self.patched, &self.first),
            });
        }
        hop.rssi(self.ideal_rssi, &self.frame, &self.received, &mut self.rssi);
        hop.spend(self.level_uj);
        let marks = Marks::of(&self.rssi);
        let marked: Vec<usize> =
            (0..places.len()).filter(|index| marks.has(*index)).map(|index| places[index]).collect();
        // The NAK has one bit for each byte of the frame.
        if !marked.is_empty() && hop.answer(places.len().div_ceil(8)) {
            self.wanted = marked;
        }
        None
    }
}
