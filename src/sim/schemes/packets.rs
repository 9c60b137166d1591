//! A packet code over a lossy link: K packets and then their redundant ones, each sent once.

use super::plan::{CHECKED, InFlight, LinkProtocol, Plan, seal};
use crate::fec::PacketCode;
use crate::host::HostPacketCodec;
use crate::model::cpu::CodeCost;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;

pub struct PacketFec(pub PacketCode);

impl Plan for PacketFec {
    fn held_bytes(&self, len: usize) -> usize {
        self.0.packets() * len
    }

    fn group_len(&self) -> usize {
        self.0.data_packets()
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        let (code, len) = (self.0, setup.packet_len());
        let slot_len = code.slot_len(std::iter::repeat_n(len, code.data_packets()));
        let cost = match setup.radio.coding_byte_uj {
            Some(byte_uj) => {
                let sums = code.data_packets().pow(2) * code.redundant_packets();
                CodeCost { encode: byte_uj * (sums * len) as f64, ..CodeCost::default() }
            }
            None => setup.cpu.packet_code(&code, slot_len),
        };
        Box::new(Link {
            codec: HostPacketCodec::new(code),
            cost,
            slot_len,
            slots: Vec::new(),
            lost: Vec::new(),
            frame: Vec::new(),
            received: Vec::new(),
        })
    }
}

/// Every frame ends in a CRC, and one that fails it counts as lost.
struct Link {
    codec: HostPacketCodec,
    cost: CodeCost,
    slot_len: usize,
    slots: Vec<u8>,
    lost: Vec<bool>,
    frame: Vec<u8>,
    received: Vec<u8>,
}

impl Link {
    /// A packet that an earlier link dropped is a slot of zeros, which the receiver knows from the headers.
    fn encode(&mut self, hop: &mut Hop, group: &InFlight) {
        self.slots.clear();
        self.slots.resize(self.codec.code().packets() * self.slot_len, 0);
        let packets = self.slots.chunks_mut(self.slot_len).zip(group.payloads.chunks(hop.setup.payload));
        for ((slot, payload), _) in packets.zip(&group.alive).filter(|(_, alive)| **alive) {
            seal(&hop.setup.crc, payload, &mut self.frame);
            slot[..self.frame.len()].copy_from_slice(&self.frame);
            PacketCode::pad(slot, self.frame.len());
        }
        self.codec.encode(&mut self.slots).expect(CHECKED);
        hop.spend(self.cost.encode);
    }

    /// Replaces each slot by what arrives, and notes the ones that do not.
    fn send(&mut self, hop: &mut Hop, group: &InFlight) {
        let (code, setup) = (*self.codec.code(), hop.setup);
        self.lost.clear();
        for (index, slot) in self.slots.chunks_mut(self.slot_len).enumerate() {
            let is_data = index < code.data_packets();
            let len = if is_data { setup.packet_len() } else { slot.len() };
            let mut is_lost = false;
            if !is_data || group.alive.get(index) == Some(&true) {
                if is_data {
                    slot[..len].clone_into(&mut self.frame)
                } else {
                    seal(&setup.crc, slot, &mut self.frame)
                }
                hop.new_packet(group.first_packet + index.min(group.alive.len() - 1) as u64);
                is_lost = !(hop.send(&self.frame, &mut self.received) && setup.crc.verify(&self.received));
                if is_lost { slot.fill(0) } else { slot[..len].copy_from_slice(&self.received[..len]) }
            }
            self.lost.extend(std::iter::repeat_n(is_lost, code.symbols_per_packet()));
        }
    }
}

impl LinkProtocol for Link {
    fn carry(&mut self, hop: &mut Hop, group: &mut InFlight) {
        if !group.alive.contains(&true) {
            return;
        }
        let (setup, symbols) = (hop.setup, self.codec.code().symbols_per_packet());
        self.encode(hop, group);
        self.send(hop, group);
        let was_lost: Vec<bool> = self.lost.iter().copied().step_by(symbols).collect();
        self.codec.restore(&mut self.slots, &mut self.lost).expect(CHECKED);
        let packets = group.payloads.chunks_mut(setup.payload).zip(&mut group.alive).enumerate();
        for (index, (payload, alive)) in packets.filter(|(_, (_, alive))| **alive) {
            let packet = &self.slots[index * self.slot_len..][..setup.packet_len()];
            hop.link.packets += 1;
            *alive = !self.lost[index * symbols..][..symbols].contains(&true) && setup.crc.verify(packet);
            if *alive {
                hop.spend(if was_lost[index] { self.cost.per_repair } else { 0.0 });
                hop.link.accept(packet.starts_with(payload), !was_lost[index], 0);
                payload.copy_from_slice(&packet[..setup.payload]);
            }
        }
    }
}
