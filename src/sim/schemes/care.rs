//! CARE: a damaged packet is answered with as much parity as its RSSI calls for.

use super::plan::{CHECKED, LinkProtocol, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, CodingCost, retrying};
use crate::fec::care::{MAX_PACKET_LEN, Parity, Receiver, Reply, Sender, Transmission};
use crate::fec::differing_bits;
use crate::firmware::radio::link::NodeScheme;
use crate::sim::codecs::CareCodecs;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::{Entry, Spec, SpecResult};

pub const CARE: Entry<Scheme> = Entry {
    name: "care",
    usage: "care[:erasures=false,ideal-rssi=false]",
    about: "retransmits only parity, as much as the RSSI calls for; with erasures, the decoder is told which \
            bytes the RSSI marks; ideal-rssi marks exactly the damaged bytes, on any channel",
    examples: &["care", "care:erasures=true", "care:ideal-rssi=true"],
    build: |spec| {
        spec.allow(1, &["erasures", "ideal-rssi"])?;
        Scheme::of(Care {
            erasures: switch(spec, "erasures")?,
            ideal_rssi: spec.key("ideal-rssi")?.unwrap_or(false),
        })
    },
};

/// `care:erasures` is short for `care:erasures=true`.
fn switch(spec: &Spec, key: &str) -> SpecResult<bool> {
    match spec.args.first() {
        Some(word) if word.eq_ignore_ascii_case(key) => Ok(true),
        Some(word) => Err(spec.error(format_args!("'{word:.80}' is no option; did you mean {key}?"))),
        None => Ok(spec.key(key)?.unwrap_or(false)),
    }
}

#[derive(Clone, Copy)]
struct Care {
    erasures: bool,
    ideal_rssi: bool,
}

/// The core keeps one RSSI mark for each byte of a packet, up to its longest.
pub fn check_packet_len(setup: &Setup) -> Result<(), String> {
    if setup.packet_len() <= MAX_PACKET_LEN {
        return Ok(());
    }
    Err(format!("it takes at most {MAX_PACKET_LEN} bytes of payload and CRC; lower the payload"))
}

impl Plan for Care {
    fn on_node(&self, _: &Setup) -> Result<NodeScheme, &'static str> {
        match self.ideal_rssi {
            true => Err("a node has only the RSSI that its radio measures; leave out ideal-rssi"),
            false => Ok(NodeScheme::Care { erasures: self.erasures }),
        }
    }

    fn check(&self, setup: &Setup) -> Result<(), String> {
        check_packet_len(setup)
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        retrying(Link {
            plan: *self,
            setup,
            sender: Sender::new(setup.packet_len()),
            receiver: Receiver::new(setup.crc.crc()),
            next: Transmission::Plain,
            nak: None,
            codecs: CareCodecs::default(),
            codings: Vec::new(),
            level_uj: setup.cpu.care_level(setup.packet_len()),
            buffers: Buffers::default(),
        })
    }
}

#[derive(Default)]
struct Buffers {
    packet: Vec<u8>,
    parity: Vec<u8>,
    received: Vec<u8>,
    rssi: Vec<i8>,
    /// The plain packet that the receiver keeps; empty while it has none.
    damaged: Vec<u8>,
    restored: Vec<u8>,
}

struct Link<'s> {
    plan: Care,
    setup: &'s Setup,
    sender: Sender,
    receiver: Receiver<'s>,
    next: Transmission,
    /// The level in the NAK that has just reached the sender.
    nak: Option<u8>,
    codecs: CareCodecs,
    codings: Vec<(Parity, CodingCost)>,
    level_uj: f64,
    buffers: Buffers,
}

impl Link<'_> {
    fn coding(&mut self, parity: Parity) -> CodingCost {
        let known = self.codings.iter().find(|(known, _)| *known == parity).map(|(_, coding)| *coding);
        known.unwrap_or_else(|| {
            let coding = CodingCost::new(self.setup, &parity.code(), self.setup.packet_len());
            self.codings.push((parity, coding));
            coding
        })
    }

    fn send_plain(&mut self, hop: &mut Hop) -> Reply {
        let Buffers { packet, received, rssi, damaged, restored, .. } = &mut self.buffers;
        if !hop.send(packet, received) {
            return Reply::Silence;
        }
        hop.rssi(self.plan.ideal_rssi, packet, received, rssi);
        let reply = self.receiver.plain(received, rssi);
        if let Reply::Nak { .. } = reply {
            hop.spend(self.level_uj);
        }
        damaged.clone_from(received);
        restored.clone_from(received);
        reply
    }

    fn send_parity(&mut self, hop: &mut Hop, code: Parity) -> Reply {
        let coding = self.coding(code);
        let Buffers { packet, parity, received, rssi, damaged, restored } = &mut self.buffers;
        self.codecs.encode(code, packet, parity).expect(CHECKED);
        hop.spend(coding.encode_uj());
        if !hop.send(parity, received) {
            return Reply::Silence;
        }
        hop.rssi(self.plan.ideal_rssi, parity, received, rssi);
        let plain = (!damaged.is_empty()).then_some(&damaged[..]);
        let reply =
            self.codecs.combine(&mut self.receiver, plain, (received, rssi), restored).expect(CHECKED);
        let plain = plain.map(|damaged| [&packet[..], damaged]);
        hop.spend(coding.repair_uj(repairs(code, packet.len(), plain, [parity, received])));
        reply
    }
}

/// The symbols that the receiver is charged for. Each pair is a packet as it was sent and as it was received.
pub fn repairs(code: Parity, packet_len: usize, plain: Option<[&[u8]; 2]>, parity: [&[u8]; 2]) -> usize {
    let most = code.blocks(packet_len) * code.code().capacity();
    plain.map_or(most, |plain| most.min(wrong_nibbles(plain) + wrong_nibbles(parity)))
}

fn wrong_nibbles([sent, received]: [&[u8]; 2]) -> usize {
    let in_byte = |difference: u8| usize::from(difference > 15) + usize::from(difference & 15 != 0);
    sent.iter().zip(received).map(|(sent, received)| in_byte(sent ^ received)).sum()
}

impl Attempts for Link<'_> {
    fn begin(&mut self, _: &mut Hop, payload: &[u8]) {
        seal(&self.setup.crc, payload, &mut self.buffers.packet);
        self.buffers.damaged.clear();
        self.sender = Sender::new(self.setup.packet_len());
        self.receiver = Receiver::new(self.setup.crc.crc()).erasures(self.plan.erasures);
        self.next = Transmission::Plain;
    }

    fn attempt(&mut self, hop: &mut Hop, _: u32) -> Option<Accepted<'_>> {
        let reply = match self.next {
            Transmission::Plain => self.send_plain(hop),
            Transmission::Parity(code) => self.send_parity(hop, code),
        };
        self.nak = match reply {
            Reply::Nak { level } => hop.answer(1).then_some(level),
            _ => None,
        };
        let Reply::Ack { .. } = reply else { return None };
        // Parity alone can be restored, wrongly, to another length.
        let Buffers { packet, restored, damaged, .. } = &mut self.buffers;
        restored.resize(packet.len(), 0);
        Some(Accepted { corrected_bits: differing_bits(restored, damaged), packet: restored })
    }

    fn conclude(&mut self, _: bool) {
        self.next = match self.nak {
            Some(level) => self.sender.nak(level),
            None => self.sender.timeout(),
        };
    }
}
