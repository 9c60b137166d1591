//! What every scheme is made of.

use crate::fec::Crc;
use crate::firmware::radio::link::NodeScheme;
use crate::host::FastCrc;
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::SpecResult;

pub const BATCH_PACKETS: usize = 2000;

/// Why the core cannot refuse a scheme's buffers.
pub const CHECKED: &str = "the lengths were checked when the experiment was read";

pub const NOT_ON_NODES: &str = "it runs in `simulate` only; two nodes run arq, fec: with a block or convolutional code, merge, \
                            sa-fec, ssa-fec, ssra-fec, care and pis";

/// A scheme's settings, from which each link starts a [`LinkProtocol`] of its own.
pub(super) trait Plan: Send + Sync {
    /// Works out, once, what follows from the payload and the CRC.
    fn prepare(&mut self, _setup: &Setup) -> Result<(), String> {
        Ok(())
    }

    /// Refuses a payload or a CRC that the scheme cannot work with.
    fn check(&self, _setup: &Setup) -> Result<(), String> {
        Ok(())
    }

    /// About how many bytes one link holds for a packet of `len` bytes.
    fn held_bytes(&self, len: usize) -> usize {
        16 * len
    }

    fn group_len(&self) -> usize {
        1
    }

    /// The packets of a batch. Adaptive state starts afresh in each, so it must be long beside the time that takes
    /// to settle.
    fn batch_len(&self) -> u64 {
        (BATCH_PACKETS / self.group_len() * self.group_len()) as u64
    }

    /// A frame that it sends, if its spec names a file and so does not fix what it sends.
    fn sample(&self) -> &[u8] {
        &[]
    }

    fn has_relay(&self) -> bool {
        false
    }

    /// What two nodes are told so that they run it, or why they cannot.
    fn on_node(&self, _setup: &Setup) -> Result<NodeScheme, &'static str> {
        Err(NOT_ON_NODES)
    }

    /// The CRC of every second transmission, where that is another.
    fn second_crc(&self) -> Option<&Crc> {
        None
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's>;
}

pub struct Scheme(pub(super) Box<dyn Plan>);

impl Scheme {
    pub(super) fn of(plan: impl Plan + 'static) -> SpecResult<Self> {
        Ok(Self(Box::new(plan)))
    }

    /// The packets that it sends together.
    pub fn group_len(&self) -> usize {
        self.0.group_len()
    }

    pub fn batch_len(&self) -> u64 {
        self.0.batch_len()
    }

    pub fn sample(&self) -> &[u8] {
        self.0.sample()
    }

    pub fn has_relay(&self) -> bool {
        self.0.has_relay()
    }

    pub fn on_node(&self, setup: &Setup) -> Result<NodeScheme, &'static str> {
        self.0.on_node(setup)
    }

    pub fn second_crc(&self) -> Option<&Crc> {
        self.0.second_crc()
    }

    pub fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        self.0.start(setup)
    }
}

/// Packets on their way, as the last node to accept them holds them.
#[derive(Default)]
pub struct InFlight {
    /// The number of the first one within the experiment.
    pub first_packet: u64,
    pub payloads: Vec<u8>,
    /// False for a packet that some link has dropped.
    pub alive: Vec<bool>,
}

impl InFlight {
    pub fn refill(&mut self, first_packet: u64, payloads: &[u8], count: usize) {
        self.first_packet = first_packet;
        payloads.clone_into(&mut self.payloads);
        self.alive.clear();
        self.alive.resize(count, true);
    }
}

/// The sender and the receiver of one link, with the state that they keep from packet to packet.
pub trait LinkProtocol {
    /// Replaces each payload by what the receiver accepts, or drops it.
    fn carry(&mut self, hop: &mut Hop, group: &mut InFlight);
}

/// Makes `packet` the payload and its CRC.
pub fn seal(crc: &FastCrc, payload: &[u8], packet: &mut Vec<u8>) {
    payload.clone_into(packet);
    packet.resize(payload.len() + crc.crc().stored_len(), 0);
    crc.seal(packet).expect(CHECKED);
}
