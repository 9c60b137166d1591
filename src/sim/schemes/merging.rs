//! ARQ, with and without a relay, and with and without merging the copies that fail.

use std::sync::Arc;

use super::plan::{CHECKED, LinkProtocol, NOT_ON_NODES, Plan, Scheme, seal};
use super::retry::{Accepted, Attempts, retrying};
use crate::fec::{Crc, Kept, Merge, Merger, Method, Outcome, Reception, Unit};
use crate::firmware::radio::link::{MergeTerms, NodeScheme};
use crate::host::FastCrc;
use crate::model::cpu::MergeCost;
use crate::sim::hop::{Hop, Sender};
use crate::sim::setup::Setup;
use crate::spec::{Entry, Spec, SpecResult, parse_crc};

pub const ARQ: Entry<Scheme> = Entry {
    name: "arq",
    usage: "arq",
    about: "send the packet again until it is acknowledged",
    examples: &["arq"],
    build: |spec| spec.allow(0, &[]).and_then(|()| Scheme::of(Arq { has_relay: false, merging: None })),
};

pub const COOP_ARQ: Entry<Scheme> = Entry {
    name: "coop-arq",
    usage: "coop-arq",
    about: "a relay that has overheard the packet retransmits it, over a channel of its own",
    examples: &["coop-arq"],
    build: |spec| spec.allow(0, &[]).and_then(|()| Scheme::of(Arq { has_relay: true, merging: None })),
};

pub const MERGE: Entry<Scheme> = Entry {
    name: "merge",
    usage: "merge[:method=solve,max-weight=,unit=bit,crc2=,parity=true,copies=2]",
    about: "ARQ that merges the last two damaged copies, and then lets up to `copies` of them vote",
    examples: &["merge", "merge:max-weight=10", "merge:method=ipm,crc2=ipm2", "merge:unit=nibble,copies=3"],
    build: |spec| Scheme::of(Arq { has_relay: false, merging: Some(Merging::parse(spec)?) }),
};

pub const COOP_MERGE: Entry<Scheme> = Entry {
    name: "coop-merge",
    usage: "coop-merge[:method=solve,max-weight=,unit=bit,crc2=,parity=true,copies=2]",
    about: "coop-arq that merges the source's and the relay's copy",
    examples: &["coop-merge:max-weight=10"],
    build: |spec| Scheme::of(Arq { has_relay: true, merging: Some(Merging::parse(spec)?) }),
};

#[derive(Clone)]
struct Merging {
    terms: MergeTerms,
    second_crc: Option<Arc<FastCrc>>,
}

impl Merging {
    fn parse(spec: &Spec) -> SpecResult<Self> {
        spec.allow(0, &["method", "max-weight", "unit", "crc2", "parity", "copies"])?;
        let second_crc = spec.key::<String>("crc2")?.map(|text| parse_crc(&text)).transpose()?;
        let copies = spec.key("copies")?.unwrap_or(2);
        if !(2..=Merger::MAX_COPIES).contains(&copies) || (copies > 2 && second_crc.is_some()) {
            return Err(
                spec.error(format_args!("copies is from 2 to {}, and 2 with crc2", Merger::MAX_COPIES))
            );
        }
        let terms = MergeTerms {
            method: spec.key("method")?.unwrap_or(Method::Solve),
            unit: spec.key("unit")?.unwrap_or(Unit::Bit),
            max_weight: spec.key("max-weight")?,
            parity: spec.key("parity")?.unwrap_or(true),
            has_second_crc: second_crc.is_some(),
            copies,
        };
        Ok(Self { terms, second_crc: second_crc.map(|crc| Arc::new(FastCrc::new(crc))) })
    }

    fn crcs<'a>(&'a self, setup: &'a Setup) -> [&'a FastCrc; 2] {
        [&setup.crc, self.second_crc.as_ref().unwrap_or(&setup.crc)]
    }

    fn merger<'a>(&'a self, setup: &'a Setup) -> Merger<'a> {
        self.terms.merger(self.crcs(setup).map(FastCrc::crc))
    }
}

#[derive(Clone)]
struct Arq {
    has_relay: bool,
    merging: Option<Merging>,
}

impl Plan for Arq {
    fn check(&self, setup: &Setup) -> Result<(), String> {
        let Some(merging) = &self.merging else { return Ok(()) };
        if merging.second_crc.as_ref().is_some_and(|crc| crc.crc().params().skip > setup.payload) {
            return Err(String::from("crc2 skips more bytes than the payload has"));
        }
        merging.merger(setup).weight_limit().map(drop).map_err(|error| error.to_string())
    }

    fn held_bytes(&self, len: usize) -> usize {
        (2 + self.merging.as_ref().map_or(0, |merging| merging.terms.copies)) * len
    }

    fn has_relay(&self) -> bool {
        self.has_relay
    }

    fn on_node(&self, _: &Setup) -> Result<NodeScheme, &'static str> {
        match &self.merging {
            _ if self.has_relay => Err(NOT_ON_NODES),
            Some(merging) => Ok(NodeScheme::Merge(merging.terms)),
            None => Ok(NodeScheme::Arq),
        }
    }

    fn second_crc(&self) -> Option<&Crc> {
        Some(self.merging.as_ref()?.second_crc.as_ref()?.crc())
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        retrying(Link {
            plan: self.clone(),
            payload: Vec::new(),
            relayed: None,
            frame: Vec::new(),
            received: Vec::new(),
            damaged: vec![
                0;
                self.merging.as_ref().map_or(0, |merging| merging.terms.copies) * setup.packet_len()
            ],
            kept: Kept::new(),
            workbench: Workbench::new(setup),
        })
    }
}

/// Where copies are merged, and the merges counted.
pub struct Workbench {
    pub merged: Vec<u8>,
    scratch: Vec<u8>,
    cost: MergeCost,
}

impl Workbench {
    pub fn new(setup: &Setup) -> Self {
        let len = setup.packet_len();
        Self { merged: vec![0; len], scratch: vec![0; len], cost: setup.cpu.merge(len) }
    }

    pub fn merges(&mut self, hop: &mut Hop, merger: &Merger, copies: &[Reception]) -> bool {
        let merge = merger.merge(copies, &mut self.merged, &mut self.scratch).expect(CHECKED);
        count(hop, self.cost, merger, &merge);
        merge.is_good()
    }
}

fn count(hop: &mut Hop, cost: MergeCost, merger: &Merger, merge: &Merge) {
    let searched = if merger.method == Method::Solve { 0 } else { merge.tried };
    hop.spend(cost.solve + f64::from(searched) * cost.per_candidate);
    hop.totals.merges += u64::from(merge.outcome != Outcome::TooHeavy);
    hop.totals.merge_iterations += u64::from(merge.tried);
}

struct Link {
    plan: Arq,
    payload: Vec<u8>,
    /// The payload as the relay accepted it.
    relayed: Option<Vec<u8>>,
    frame: Vec<u8>,
    received: Vec<u8>,
    /// The bytes of the copies in `kept`.
    damaged: Vec<u8>,
    kept: Kept<{ Merger::MAX_COPIES }>,
    workbench: Workbench,
}

impl Link {
    fn merge(&mut self, hop: &mut Hop, sender: Sender, has_second_crc: bool) -> Option<Accepted<'_>> {
        let merging = self.plan.merging.as_ref()?;
        let (merger, copy) =
            (merging.merger(hop.setup), Reception::new(&self.received).quality(hop.quality(sender)));
        self.kept
            .keep(&merger, merging.terms.copies, &mut self.damaged, copy, has_second_crc)
            .expect(CHECKED);
        let Workbench { merged, scratch, cost } = &mut self.workbench;
        let found = self
            .kept
            .merge(&merger, &self.damaged, merged, scratch, |merge| count(hop, *cost, &merger, merge));
        Some(Accepted { corrected_bits: found.expect(CHECKED)?, packet: merged })
    }
}

impl Attempts for Link {
    fn begin(&mut self, _: &mut Hop, payload: &[u8]) {
        payload.clone_into(&mut self.payload);
        self.relayed = None;
        self.kept = Kept::new();
    }

    fn attempt(&mut self, hop: &mut Hop, number: u32) -> Option<Accepted<'_>> {
        let (setup, merging) = (hop.setup, self.plan.merging.as_ref());
        let which = merging.map_or(0, |merging| merging.terms.crc_of(number));
        let crc = merging.map_or(&*setup.crc, |merging| merging.crcs(setup)[which]);
        let sender = if self.relayed.is_some() { Sender::Relay } else { Sender::Source };
        seal(crc, self.relayed.as_ref().unwrap_or(&self.payload), &mut self.frame);
        let is_listening = self.plan.has_relay && sender == Sender::Source;
        if is_listening && hop.overhear(&self.frame, &mut self.received) && crc.verify(&self.received) {
            self.relayed = Some(self.received[..self.payload.len()].to_vec());
        }
        if !hop.send_bits(sender, &self.frame, 8 * self.frame.len(), &mut self.received) {
            return None;
        }
        if crc.verify(&self.received) {
            return Some(Accepted { packet: &self.received, corrected_bits: 0 });
        }
        self.merge(hop, sender, which == 1)
    }
}
