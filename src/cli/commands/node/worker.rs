//! A node as the worker of `encode`, `decode` and `merge`.

use std::borrow::BorrowMut;

use anyhow::{Result, bail};

use crate::cli::args::code::CodeArgs;
use crate::cli::worker::{CodeWorker, MergeWorker};
use crate::fec::{Merge, Merger, Observer, PacketCode, Received, Reception, Report};
use crate::firmware::protocol::part;
use crate::node::client::Node;
use crate::node::contents::Contents;
use crate::node::held::HeldCode;
use crate::spec::AnyCode;

/// What a node is to code with.
#[derive(Clone, Copy)]
pub enum NodeCode {
    Frames(HeldCode),
    Packets(PacketCode),
}

impl NodeCode {
    /// `code` is what `encode` and `decode` ask their worker for.
    pub fn new(code: AnyCode, coding: &CodeArgs) -> Self {
        match (code, coding.node_conv()) {
            (_, Some((_, conv))) => Self::Frames(HeldCode::Conv(conv)),
            (AnyCode::Block(code), None) => Self::Frames(HeldCode::Block(code)),
            (AnyCode::Packet(code), None) => Self::Packets(code),
        }
    }

    pub fn contents(self) -> Contents {
        match self {
            Self::Frames(code) => Contents::holding(code),
            Self::Packets(_) => Contents::part(part::PACKETS),
        }
    }
}

pub struct NodeWorker<N> {
    pub node: N,
    code: NodeCode,
    cycles: Option<u64>,
}

impl<N: BorrowMut<Node>> NodeWorker<N> {
    pub fn new(node: N, code: NodeCode) -> Self {
        Self { node, code, cycles: None }
    }

    fn held(&self) -> Result<HeldCode> {
        let NodeCode::Frames(code) = self.code else { bail!("a packet code has no blocks") };
        Ok(code)
    }

    fn packets(&self) -> Result<PacketCode> {
        let NodeCode::Packets(code) = self.code else { bail!("a block code has no packets") };
        Ok(code)
    }

    fn count_cycles(&mut self) {
        self.cycles = self.node.borrow().cycles.map(|cycles| cycles + self.cycles.unwrap_or(0));
    }
}

impl<N: BorrowMut<Node>> CodeWorker for NodeWorker<N> {
    fn encode(&mut self, payload: &[u8], payload_bits: usize, encoded: &mut [u8]) -> Result<()> {
        let code = self.held()?;
        self.node.borrow_mut().encode(code, payload, payload_bits, encoded)?;
        self.count_cycles();
        Ok(())
    }

    fn decode(
        &mut self,
        received: &Received,
        payload: &mut [u8],
        observer: Option<&mut dyn Observer>,
    ) -> Result<Report> {
        let code = self.held()?;
        let report = self.node.borrow_mut().decode(code, received, payload)?;
        self.count_cycles();
        if let Some(observer) = observer.filter(|_| report.corrected_bits > 0) {
            self.node
                .borrow_mut()
                .positions(code, received)?
                .into_iter()
                .for_each(|bit| observer.flipped(bit));
        }
        Ok(report)
    }

    fn encode_group(&mut self, group: &mut [u8]) -> Result<()> {
        let code = self.packets()?;
        self.node.borrow_mut().protect(&code, group)?;
        self.count_cycles();
        Ok(())
    }

    fn restore_group(&mut self, group: &mut [u8], lost: &mut [bool]) -> Result<bool> {
        let code = self.packets()?;
        let whole = self.node.borrow_mut().restore(&code, group, lost)?;
        self.count_cycles();
        Ok(whole)
    }

    fn take_cycles(&mut self) -> Option<u64> {
        self.cycles.take()
    }
}

impl MergeWorker for Node {
    fn merge(
        &mut self,
        merger: &Merger,
        copies: &[Reception],
        merged: &mut [u8],
    ) -> Result<(Merge, Option<u64>)> {
        Ok((Node::merge(self, merger, copies, merged)?, self.cycles))
    }
}
