//! Stop-and-wait: send until an ACK comes back or the transmissions are used up.

use super::plan::{InFlight, LinkProtocol};
use crate::fec::{Code, Report};
use crate::model::cpu::CodeCost;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;

/// A packet that passed the receiver's CRC.
pub struct Accepted<'a> {
    /// It starts with the payload.
    pub packet: &'a [u8],
    pub corrected_bits: usize,
}

/// What differs between the schemes that retransmit.
pub trait Attempts {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]);

    /// Transmission `number`, from 0. Gives the packet if the receiver now answers with an ACK.
    fn attempt(&mut self, hop: &mut Hop, number: u32) -> Option<Accepted<'_>>;

    /// Whether an ACK reached the sender after that attempt.
    fn conclude(&mut self, _acknowledged: bool) {}
}

struct Retrying<A> {
    attempts: A,
    sent: Vec<u8>,
}

pub fn retrying<'s>(attempts: impl Attempts + 's) -> Box<dyn LinkProtocol + 's> {
    Box::new(Retrying { attempts, sent: Vec::new() })
}

impl<A: Attempts> LinkProtocol for Retrying<A> {
    fn carry(&mut self, hop: &mut Hop, group: &mut InFlight) {
        if !std::mem::take(&mut group.alive[0]) {
            return;
        }
        self.sent.clone_from(&group.payloads);
        hop.link.packets += 1;
        hop.new_packet(group.first_packet);
        self.attempts.begin(hop, &self.sent);
        for number in 0..hop.setup.max_transmissions {
            let accepted = self.attempts.attempt(hop, number);
            // After a lost ACK the receiver answers again, but has passed the packet on already.
            if let Some(Accepted { packet, corrected_bits }) = accepted.as_ref().filter(|_| !group.alive[0]) {
                group.payloads.copy_from_slice(&packet[..self.sent.len()]);
                group.alive[0] = true;
                hop.link.accept(group.payloads == self.sent, number == 0, *corrected_bits);
            }
            let acknowledged = accepted.is_some() && hop.answer(0);
            self.attempts.conclude(acknowledged);
            if acknowledged {
                return;
            }
        }
    }
}

/// The processor's energy for a packet in one code. The CRC is part of it, since a radio cannot
/// check one that lies under a code.
#[derive(Clone, Copy)]
pub struct CodingCost {
    cost: CodeCost,
    crc_uj: f64,
    capacity: usize,
}

impl CodingCost {
    pub fn new(setup: &Setup, code: &Code, len: usize) -> Self {
        let crc_uj = if *code == Code::NONE { 0.0 } else { setup.cpu.crc(setup.crc.crc(), len) };
        Self { cost: setup.cpu.block_code(code, len), crc_uj, capacity: code.capacity() }
    }

    pub fn encode_uj(&self) -> f64 {
        self.cost.encode + self.crc_uj
    }

    /// A block that fails costs as much as one with all the errors that it can correct.
    pub fn decode_uj(&self, report: &Report) -> f64 {
        self.repair_uj(report.corrected_symbols + report.failed_blocks * self.capacity)
    }

    pub fn repair_uj(&self, symbols: usize) -> f64 {
        self.cost.decode_clean + self.crc_uj + symbols as f64 * self.cost.per_repair
    }
}
