//! The two nodes of a trial, and what they tell of each packet.

use super::damage::TrialChannel;
use crate::channel::Rng;
use crate::firmware::radio::cc2420::Tuning;
use crate::firmware::radio::link::{Mishap, Terms};
use crate::firmware::radio::messages::{Heard, MAX_BURST, Sent};
use crate::node::client::{Node, garbled};
use crate::node::radio::client::{RadioNode, Role};
use crate::node::{NodeError, NodeResult};
use crate::sim::setup::Setup;

/// What the receiver made of a transmission.
pub struct Receipt {
    pub heard: Heard,
    pub frame: Vec<u8>,
    /// Empty unless some of it has passed.
    pub payload: Vec<u8>,
}

/// Frames are without the link's header.
pub struct Transmission {
    pub sent: Sent,
    pub frame: Vec<u8>,
    pub receipt: Option<Receipt>,
}

pub struct Pair {
    sender: RadioNode,
    receiver: RadioNode,
    tuning: Tuning,
    damage: TrialChannel,
    /// The sender is told to damage its frames. Simulated air does that itself.
    injects: bool,
    max_transmissions: usize,
}

fn blame(whose: &str) -> impl Fn(NodeError) -> NodeError {
    move |error| match error {
        NodeError::Refused(text) => NodeError::Refused(format!("the {whose}: {text}")),
        other => NodeError::Link(format!("the {whose}: {other}")),
    }
}

fn receipt(record: &[u8]) -> Option<Receipt> {
    let (head, rest) = record.split_first_chunk()?;
    let heard = Heard::from_bytes(head);
    let (frame, payload) = rest.split_at_checked(heard.frame_len.into())?;
    Some(Receipt { heard, frame: frame.to_vec(), payload: payload.to_vec() })
}

impl Pair {
    pub fn new(
        [sender, receiver]: [Node; 2],
        tuning: Tuning,
        damage: TrialChannel,
        injects: bool,
    ) -> NodeResult<Self> {
        Ok(Self {
            sender: RadioNode::new(sender).map_err(blame("sender"))?,
            receiver: RadioNode::new(receiver).map_err(blame("receiver"))?,
            tuning: Tuning { autocrc: true, ..tuning },
            damage,
            injects,
            max_transmissions: 0,
        })
    }

    pub(super) fn start(
        &mut self,
        terms: &Terms,
        setup: &Setup,
        errors: Rng,
        first_packet: u64,
    ) -> NodeResult<()> {
        self.damage.start(setup, errors, first_packet);
        self.max_transmissions = terms.max_transmissions.into();
        self.receiver.start(self.tuning, Role::Receiver(terms)).map_err(blame("receiver"))?;
        self.sender.start(self.tuning, Role::Sender(terms)).map_err(blame("sender"))
    }

    /// Has the sender deal with one packet.
    pub(super) fn carry(&mut self, packet: u64, payload: &[u8]) -> NodeResult<Vec<Transmission>> {
        self.damage.new_packet(packet);
        let (most, mut attempts) = (if self.injects { 0 } else { MAX_BURST }, Vec::new());
        let mut records = self.sender.begin(most, packet as u16, payload).map_err(blame("sender"))?;
        for _ in 0..=self.max_transmissions {
            attempts.extend(self.match_up(&records, payload.len())?);
            if self.sender.next_len == 0 {
                return Ok(attempts);
            }
            records = self.go_on().map_err(blame("sender"))?;
        }
        Err(blame("sender")(garbled()))
    }

    /// To be damaged, transmissions go one by one: the errors depend on a frame's length, which the scheme chooses.
    fn go_on(&mut self) -> NodeResult<Vec<Vec<u8>>> {
        if !self.injects {
            return self.sender.go_on(MAX_BURST, &Mishap::default());
        }
        let (flips, loses_answer) = (self.damage.flips(self.sender.next_len), self.damage.loses_answer());
        let mishap = Mishap { loses_frame: flips.is_none(), flips: &flips.unwrap_or_default(), loses_answer };
        self.sender.go_on(1, &mishap)
    }

    /// Finds the receiver's record for each of the sender's.
    fn match_up(&mut self, records: &[Vec<u8>], payload_len: usize) -> NodeResult<Vec<Transmission>> {
        if records.is_empty() {
            return Ok(Vec::new());
        }
        let mut receipts = self.receipts(payload_len).map_err(blame("receiver"))?;
        let attempt = |record: &Vec<u8>| {
            let (head, frame) = record.split_first_chunk().ok_or_else(|| blame("sender")(garbled()))?;
            let sent = Sent::from_bytes(head);
            let found = receipts.iter().position(|receipt| receipt.heard.serial == sent.serial);
            Ok(Transmission {
                sent,
                frame: frame.to_vec(),
                receipt: found.map(|index| receipts.remove(index)),
            })
        };
        records.iter().map(attempt).collect()
    }

    fn receipts(&mut self, payload_len: usize) -> NodeResult<Vec<Receipt>> {
        let records = self.receiver.collect_all()?;
        if self.receiver.lost > 0 {
            return Err(NodeError::Link(String::from(
                "it failed to answer a frame or to keep its record; check its power, or try another --radio-channel",
            )));
        }
        let is_sound = |receipt: &Receipt| {
            receipt.payload.len() == if receipt.heard.passed == 0 { 0 } else { payload_len }
        };
        records.iter().map(|record| receipt(record).filter(is_sound).ok_or_else(garbled)).collect()
    }
}
