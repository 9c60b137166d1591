//! ARQ under a block code: a fixed one, or the rung of the ladder that an adaptive policy chooses.

use std::rc::Rc;

use super::packets::PacketFec;
use super::plan::{CHECKED, LinkProtocol, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, CodingCost, retrying};
use crate::fec::adaptive::{self, LADDER, Policy};
use crate::fec::{Code, Interleaver, Received, Report};
use crate::firmware::radio::link::NodeScheme;
use crate::host::{self, HostCodec};
use crate::sim::codecs::kept_codec;
use crate::sim::hop::{Hop, Sender};
use crate::sim::setup::Setup;
use crate::spec::{AnyCode, Entry, SpecError, SpecResult, parse_block_code};

pub const TINY_RS: Entry<Scheme> = Entry {
    name: "tinyrs",
    usage: "tinyrs",
    about: "ARQ with each packet in RS(15,10)",
    examples: &["tinyrs"],
    build: |spec| {
        spec.allow(0, &[]).and_then(|()| Scheme::of(Fixed { code: parse_block_code("rs:15,10")?, depth: 1 }))
    },
};

pub const SA_FEC: Entry<Scheme> = Entry {
    name: "sa-fec",
    usage: "sa-fec",
    about: "adaptive FEC: one rung down the ladder of codes after an ACK, one up without",
    examples: &["sa-fec"],
    build: |spec| spec.allow(0, &[]).and_then(|()| Scheme::of(adaptive::Sender::new(Policy::Sa))),
};

pub const SSA_FEC: Entry<Scheme> = Entry {
    name: "ssa-fec",
    usage: "ssa-fec",
    about: "adaptive FEC: the mean of the last five rungs",
    examples: &["ssa-fec"],
    build: |spec| spec.allow(0, &[]).and_then(|()| Scheme::of(adaptive::Sender::new(Policy::Ssa))),
};

pub const SSRA_FEC: Entry<Scheme> = Entry {
    name: "ssra-fec",
    usage: "ssra-fec[:failure-errors=6]",
    about: "adaptive FEC: the mean of the last five rungs and error counts; a failure counts as `failure-errors`",
    examples: &["ssra-fec", "ssra-fec:failure-errors=10"],
    build: |spec| {
        spec.allow(0, &["failure-errors"])?;
        let sender = adaptive::Sender::new(Policy::Ssra);
        Scheme::of(spec.key("failure-errors")?.map_or(sender, |errors| sender.failure_errors(errors)))
    },
};

/// `depth` is that of the interleaver.
pub fn of_code(code: AnyCode, depth: usize) -> SpecResult<Scheme> {
    match (code, depth) {
        (AnyCode::Block(code), _) => Scheme::of(Fixed { code, depth }),
        (AnyCode::Packet(code), 1) => Scheme::of(PacketFec(code)),
        (AnyCode::Packet(_), _) => Err(SpecError(String::from("a packet code is not interleaved"))),
    }
}

/// Sends packets of one length in one code.
struct Coder {
    codec: Rc<HostCodec>,
    interleaver: Option<Interleaver>,
    coding: CodingCost,
    bits: usize,
    encoded: Vec<u8>,
    reordered: Vec<u8>,
    received: Vec<u8>,
}

impl Coder {
    fn new(setup: &Setup, code: Code, depth: usize) -> Self {
        let bits = code.encoded_bits(8 * setup.packet_len()).expect(CHECKED);
        Self {
            codec: kept_codec(code),
            interleaver: (depth > 1).then(|| Interleaver::new(&code, depth, bits)),
            coding: CodingCost::new(setup, &code, setup.packet_len()),
            bits,
            encoded: vec![0; bits.div_ceil(8)],
            reordered: vec![0; bits.div_ceil(8)],
            received: Vec::new(),
        }
    }

    fn encode(&mut self, hop: &mut Hop, packet: &[u8]) {
        hop.spend(self.coding.encode_uj());
        self.codec.encode(packet, 8 * packet.len(), &mut self.encoded).expect(CHECKED);
        if let Some(interleaver) = &self.interleaver {
            host::interleave(interleaver, &self.encoded, &mut self.reordered).expect(CHECKED);
            std::mem::swap(&mut self.encoded, &mut self.reordered);
        }
    }

    /// As in `fecctl decode`, every block must decode and the CRC must pass.
    fn send(&mut self, hop: &mut Hop, decoded: &mut [u8]) -> Option<Report> {
        if !hop.send_bits(Sender::Source, &self.encoded, self.bits, &mut self.received) {
            return None;
        }
        if let Some(interleaver) = &self.interleaver {
            host::deinterleave(interleaver, &self.received, &mut self.reordered).expect(CHECKED);
            std::mem::swap(&mut self.received, &mut self.reordered);
        }
        let report = self
            .codec
            .decode(&Received::new(&self.received, 8 * decoded.len()), decoded, None)
            .expect(CHECKED);
        hop.spend(self.coding.decode_uj(&report));
        (report.failed_blocks == 0 && hop.setup.crc.verify(decoded)).then_some(report)
    }
}

struct Fixed {
    code: Code,
    depth: usize,
}

impl Plan for Fixed {
    fn on_node(&self, _: &Setup) -> Result<NodeScheme, &'static str> {
        Ok(NodeScheme::Fixed { code: self.code, depth: self.depth })
    }

    fn held_bytes(&self, len: usize) -> usize {
        self.code.encoded_len(len).unwrap_or(usize::MAX)
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        retrying(FixedLink { coder: Coder::new(setup, self.code, self.depth), packet: Vec::new() })
    }
}

struct FixedLink {
    coder: Coder,
    packet: Vec<u8>,
}

impl Attempts for FixedLink {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        seal(&hop.setup.crc, payload, &mut self.packet);
        self.coder.encode(hop, &self.packet);
    }

    fn attempt(&mut self, hop: &mut Hop, _: u32) -> Option<Accepted<'_>> {
        let report = self.coder.send(hop, &mut self.packet)?;
        Some(Accepted { packet: &self.packet, corrected_bits: report.corrected_bits })
    }
}

impl Plan for adaptive::Sender {
    fn on_node(&self, _: &Setup) -> Result<NodeScheme, &'static str> {
        Ok(NodeScheme::Adaptive { policy: self.policy, failure_errors: self.failure_errors })
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        retrying(AdaptiveLink {
            sender: *self,
            coders: LADDER.map(|code| Coder::new(setup, code, 1)),
            rung: 0,
            max_errors: 0,
            packet: Vec::new(),
            decoded: vec![0; setup.packet_len()],
        })
    }
}

/// The rung travels in the header, which is either heard rightly or not at all.
struct AdaptiveLink {
    sender: adaptive::Sender,
    coders: [Coder; LADDER.len()],
    rung: u8,
    max_errors: u8,
    packet: Vec<u8>,
    decoded: Vec<u8>,
}

impl Attempts for AdaptiveLink {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        seal(&hop.setup.crc, payload, &mut self.packet);
        self.rung = self.sender.begin();
    }

    fn attempt(&mut self, hop: &mut Hop, _: u32) -> Option<Accepted<'_>> {
        let coder = &mut self.coders[usize::from(self.rung)];
        hop.link.rungs.count(self.rung.into());
        coder.encode(hop, &self.packet);
        let report = coder.send(hop, &mut self.decoded)?;
        self.max_errors = report.max_per_block as u8;
        Some(Accepted { packet: &self.decoded, corrected_bits: report.corrected_bits })
    }

    fn conclude(&mut self, acknowledged: bool) {
        if acknowledged {
            self.sender.acknowledged(self.rung, self.max_errors);
        } else {
            self.rung = self.sender.failed();
        }
    }
}
