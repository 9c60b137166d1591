//! Packet interleaving: the payload is an important packet and a bulk one, which share a frame.

use super::plan::{CHECKED, LinkProtocol, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, CodingCost, retrying};
use crate::fec::{Code, pis};
use crate::firmware::radio::link::NodeScheme;
use crate::sim::codecs::{PisCodec, pis_codes};
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::Entry;

pub const PIS: Entry<Scheme> = Entry {
    name: "pis",
    usage: "pis[:t=2,important=BYTES,interleave=true]",
    about: "the first `important` bytes (a quarter) in RS(15,15-2t), interleaved with the rest in one RS block on bytes",
    examples: &["pis", "pis:t=1,important=4,interleave=false"],
    build: |spec| {
        spec.allow(0, &["t", "important", "interleave"])?;
        let codes = pis_codes(spec.key("t")?.unwrap_or(2));
        Scheme::of(Pis {
            codes: codes.map_err(|_| spec.error(format_args!("t is from 1 to {}", pis::MAX_CAPACITY)))?,
            split: Split(spec.key("important")?),
            interleaved: spec.key("interleave")?.unwrap_or(true),
        })
    },
};

/// How many of a payload's bytes are the important packet; by default a quarter.
#[derive(Clone, Copy)]
pub struct Split(pub Option<usize>);

impl Split {
    /// The payloads of the important and the bulk packet.
    pub fn lens(self, payload: usize) -> Result<[usize; 2], String> {
        match self.0.unwrap_or(payload.div_ceil(4)) {
            important if (1..payload).contains(&important) => Ok([important, payload - important]),
            _ => Err(format!(
                "the important packet must take some of the {payload} bytes of payload, and leave some"
            )),
        }
    }
}

struct Pis {
    codes: [Code; 2],
    split: Split,
    interleaved: bool,
}

impl Plan for Pis {
    fn on_node(&self, setup: &Setup) -> Result<NodeScheme, &'static str> {
        let [important, _] = self.split.lens(setup.payload).expect(CHECKED);
        Ok(NodeScheme::Pis { codes: self.codes, important, interleaved: self.interleaved })
    }

    fn check(&self, setup: &Setup) -> Result<(), String> {
        let skip = setup.crc.crc().params().skip;
        let fits = self.split.lens(setup.payload)?.iter().all(|len| *len >= skip);
        if fits {
            Ok(())
        } else {
            Err(String::from("the CRC skips more bytes than one of the two packets has"))
        }
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        let (lens, crc_len) = (self.split.lens(setup.payload).expect(CHECKED), setup.crc.crc().stored_len());
        retrying(Link {
            codec: PisCodec::new(self.codes, self.interleaved),
            codings: [0, 1].map(|side| CodingCost::new(setup, &self.codes[side], lens[side] + crc_len)),
            places: [0..lens[0], lens[0]..setup.payload],
            packets: Default::default(),
            decoded: Default::default(),
            frame: Vec::new(),
            received: Vec::new(),
            payload: vec![0; setup.payload],
            corrected_bits: [None; 2],
        })
    }
}

/// Each packet has its own CRC. The frame is sent again until both have passed, in the same frame or not.
struct Link {
    codec: PisCodec,
    codings: [CodingCost; 2],
    places: [std::ops::Range<usize>; 2],
    packets: [Vec<u8>; 2],
    decoded: [Vec<u8>; 2],
    frame: Vec<u8>,
    received: Vec<u8>,
    payload: Vec<u8>,
    /// None for a packet that has not passed yet.
    corrected_bits: [Option<usize>; 2],
}

impl Attempts for Link {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        for side in 0..2 {
            seal(&hop.setup.crc, &payload[self.places[side].clone()], &mut self.packets[side]);
            hop.spend(self.codings[side].encode_uj());
        }
        self.codec.pack([&self.packets[0], &self.packets[1]], &mut self.frame).expect(CHECKED);
        self.corrected_bits = [None; 2];
        // Each counts as failed until it has arrived rightly.
        hop.totals.split_packets += 1;
        hop.totals.important_failed += 1;
        hop.totals.bulk_failed += 1;
    }

    fn attempt(&mut self, hop: &mut Hop, _: u32) -> Option<Accepted<'_>> {
        if !hop.send(&self.frame, &mut self.received) {
            return None;
        }
        let reports = self
            .codec
            .unpack((&self.received, None), self.packets[0].len(), &mut self.decoded)
            .expect(CHECKED);
        for (side, (report, decoded)) in reports.iter().zip(&self.decoded).enumerate() {
            hop.spend(self.codings[side].decode_uj(report));
            if self.corrected_bits[side].is_none()
                && report.failed_blocks == 0
                && hop.setup.crc.verify(decoded)
            {
                let place = self.places[side].clone();
                self.payload[place.clone()].copy_from_slice(&decoded[..place.len()]);
                self.corrected_bits[side] = Some(report.corrected_bits);
                let failed = [&mut hop.totals.important_failed, &mut hop.totals.bulk_failed];
                *failed[side] -= u64::from(*decoded == self.packets[side]);
            }
        }
        Some(Accepted {
            packet: &self.payload,
            corrected_bits: self.corrected_bits[0]? + self.corrected_bits[1]?,
        })
    }
}
