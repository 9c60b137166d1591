//! The core's calls, carried out by a node.

use std::time::Duration;

use super::contents::Contents;
use super::held::HeldCode;
use super::{NodeError, NodeResult};
use crate::fec::packet::Family;
use crate::fec::{CrcParams, Merge, Merger, Outcome, PacketCode, Received, Reception, Report};
use crate::firmware::protocol::{
    self, HEADER_LEN, MAX_COPIES, MAX_SYMBOLS, Refusal, VERSION, WireCrc, Words, op, part,
};
use crate::spec::AnyCode;

pub struct Exchange {
    pub reply: Vec<u8>,
    /// Only the simulator counts them.
    pub cycles: Option<u64>,
}

/// A way to a node.
pub trait Link {
    fn exchange(&mut self, request: &[u8]) -> NodeResult<Exchange>;

    /// Says that replies are due much sooner than the time-out, so that a lost request can be sent again early.
    fn expect_replies_within(&mut self, _time: Duration) {}

    /// Fills the free stack with a pattern, where the link can reach it.
    fn paint_stack(&mut self) -> NodeResult<()> {
        Ok(())
    }

    /// The bytes of stack that have been used since it was painted.
    fn deepest_stack(&mut self) -> NodeResult<Option<u32>> {
        Ok(None)
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Reply {
    pub words: Words,
    pub body: Vec<u8>,
}

pub struct Node {
    pub link: Box<dyn Link>,
    /// What its image holds.
    pub contents: Contents,
    /// The bytes that its buffer has for the bodies of a request and its reply together.
    pub room: usize,
    /// The cycles of the last call, where the link counts them.
    pub cycles: Option<u64>,
}

pub(super) fn check_version(version: u16) -> NodeResult<()> {
    if version == VERSION {
        return Ok(());
    }
    Err(NodeError::Link(format!(
        "the node speaks protocol {version} and this fecctl {VERSION}; run `fecctl flash` again"
    )))
}

pub fn garbled() -> NodeError {
    NodeError::Link("the node's reply makes no sense; run `fecctl flash` again".into())
}

fn fill(place: &mut [u8], body: &[u8]) -> NodeResult<()> {
    (place.len() == body.len()).then(|| place.copy_from_slice(body)).ok_or_else(garbled)
}

pub(super) fn wire_crc(params: &CrcParams) -> NodeResult<WireCrc> {
    if params.width > 32 {
        return Err(NodeError::Refused(format!(
            "a node's CRC has up to 32 bits, not {}; use the host",
            params.width
        )));
    }
    let mut wire = WireCrc::default();
    for (field, value) in wire.chunks_exact_mut(4).zip([params.poly, params.init, params.xorout]) {
        field.copy_from_slice(&value.to_le_bytes()[..4]);
    }
    let flags = [
        (params.refin, protocol::REFIN),
        (params.refout, protocol::REFOUT),
        (params.little_endian, protocol::LITTLE_ENDIAN),
    ];
    [wire[12], wire[13]] = u16::try_from(params.skip).unwrap_or(u16::MAX).to_le_bytes();
    (wire[14], wire[15]) = (params.width, flags.iter().filter(|(set, _)| *set).map(|(_, bit)| bit).sum());
    Ok(wire)
}

impl Node {
    /// Asks the node what it holds.
    pub fn new(link: Box<dyn Link>) -> NodeResult<Self> {
        let mut node = Self { link, contents: Contents::default(), room: 0, cycles: None };
        for index in 0..=usize::from(u8::MAX) {
            let Reply { words: [version, room, parts, ..], body } = node.call(op::DESCRIBE, &[index], &[])?;
            check_version(version)?;
            (node.room, node.contents.parts) = (room.into(), parts);
            if body.is_empty() {
                return Ok(node);
            }
            HeldCode::parse(&String::from_utf8_lossy(&body))
                .and_then(|code| node.contents.add_code(code))
                .map_err(|_| garbled())?;
        }
        Err(garbled())
    }

    fn too_long(&self) -> NodeError {
        NodeError::Refused(format!(
            "the frame is too long for the node, whose buffer has {} bytes for a frame, or all its copies, and \
             the result; send shorter frames or fewer copies, or flash fewer codes",
            self.room
        ))
    }

    /// Makes one request. A word past 16 bits is sent as the largest.
    pub fn call(&mut self, operation: u8, args: &[usize], body: &[&[u8]]) -> NodeResult<Reply> {
        let (mut header, body) = ([0; HEADER_LEN], body.concat());
        if body.len() > self.room {
            return Err(self.too_long());
        }
        header[0] = operation;
        let word = |index| args.get(index).map_or(0, |&arg| u16::try_from(arg).unwrap_or(u16::MAX));
        protocol::write_words(&std::array::from_fn(word), &mut header);
        let Exchange { reply, cycles } = self.link.exchange(&[&header[..], &body].concat())?;
        let (header, body) = reply.split_first_chunk().ok_or_else(garbled)?;
        self.cycles = cycles;
        match header[0] {
            0 => {
                let mut reply = Reply { words: Words::default(), body: body.to_vec() };
                protocol::read_words(header, &mut reply.words);
                Ok(reply)
            }
            status if status == Refusal::TooLong as u8 => Err(self.too_long()),
            status if status == Refusal::Settings as u8 => Err(NodeError::Refused(
                "a node merges up to a weight of 31, under CRCs of 32 bits in all; lower them, or use the host".into(),
            )),
            status if status == Refusal::NoRadio as u8 => Err(NodeError::Link(
                "the node's CC2420 does not answer; check --board, and the node's power".into(),
            )),
            status if status == Refusal::Restarted as u8 => Err(NodeError::Link(
                "the node was reset, and has forgotten what it was doing; check its power and its cable".into(),
            )),
            _ => Err(garbled()),
        }
    }

    /// Refuses what the image was built without.
    pub fn require(&self, needed: &Contents) -> NodeResult<()> {
        if self.contents.includes(needed) {
            return Ok(());
        }
        Err(NodeError::Refused(format!(
            "the node's image has no {needed}, only {}; add it with --codes, and flash again",
            self.contents
        )))
    }

    fn index_of(&self, code: HeldCode) -> NodeResult<usize> {
        self.require(&Contents::holding(code))?;
        self.contents.index_of(code).ok_or_else(garbled)
    }

    /// `encoded` has exactly the frame's length.
    pub fn encode(
        &mut self,
        code: impl Into<HeldCode>,
        payload: &[u8],
        payload_bits: usize,
        encoded: &mut [u8],
    ) -> NodeResult<()> {
        fill(encoded, &self.call(op::ENCODE, &[self.index_of(code.into())?, payload_bits], &[payload])?.body)
    }

    fn call_decode(
        &mut self,
        code: HeldCode,
        received: &Received,
        trace_from: Option<usize>,
    ) -> NodeResult<Reply> {
        let Received { data, payload_bits, erased, max_errors } = *received;
        let (trace, skip) = (trace_from.is_some().into(), trace_from.unwrap_or(0));
        let args = [self.index_of(code)?, payload_bits, max_errors, erased.is_some().into(), trace, skip];
        self.call(op::DECODE, &args, &[data, erased.unwrap_or_default()])
    }

    /// The bits that decoding flips. They are asked for apart, so that listing them costs the decoder no cycles.
    pub fn positions(&mut self, code: impl Into<HeldCode>, received: &Received) -> NodeResult<Vec<usize>> {
        let (code, mut positions) = (code.into(), Vec::new());
        loop {
            let Reply { words, body } = self.call_decode(code, received, Some(positions.len()))?;
            let listed = body.get(received.payload_bits.div_ceil(8)..).ok_or_else(garbled)?;
            positions.extend(
                listed.chunks_exact(2).map(|pair| usize::from(u16::from_le_bytes([pair[0], pair[1]]))),
            );
            if positions.len() >= words[0].into() {
                return Ok(positions);
            } else if listed.len() < 2 {
                return Err(self.too_long());
            }
        }
    }

    /// `payload` has exactly the payload's length.
    pub fn decode(
        &mut self,
        code: impl Into<HeldCode>,
        received: &Received,
        payload: &mut [u8],
    ) -> NodeResult<Report> {
        let reply = self.call_decode(code.into(), received, None)?;
        let [corrected_bits, corrected_symbols, max_per_block, failed_blocks, ..] =
            reply.words.map(usize::from);
        fill(payload, &reply.body)?;
        Ok(Report { corrected_bits, corrected_symbols, max_per_block, failed_blocks })
    }

    /// `merged` has exactly a copy's length.
    pub fn merge(&mut self, merger: &Merger, copies: &[Reception], merged: &mut [u8]) -> NodeResult<Merge> {
        self.require(&Contents::part(part::MERGE))?;
        if copies.len() > MAX_COPIES {
            return Err(NodeError::Refused(format!("a node merges up to {MAX_COPIES} copies; use the host")));
        }
        let method =
            protocol::METHODS.iter().position(|&method| method == merger.method).ok_or_else(garbled)?;
        let unit = protocol::UNITS.iter().position(|&unit| unit == merger.unit).ok_or_else(garbled)?;
        let limit = merger.max_weight.unwrap_or(protocol::DEFAULT_LIMIT.into());
        let args = [
            copies.len(),
            merged.len(),
            method,
            unit,
            limit,
            merger.parity.into(),
            merger.second_crc.is_some().into(),
        ];
        let mut body =
            [wire_crc(merger.crc.params())?, wire_crc(merger.second_crc.unwrap_or(merger.crc).params())?]
                .concat();
        for copy in copies {
            body.extend(copy.quality.to_le_bytes().into_iter().chain([copy.erased.is_some().into()]));
            body.extend([copy.bytes, copy.erased.unwrap_or_default()].concat());
        }
        let Reply { words, body } = self.call(op::MERGE, &args, &[&body])?;
        let outcomes =
            [Outcome::Clean, Outcome::Merged, Outcome::NoMatch, Outcome::Ambiguous, Outcome::TooHeavy];
        let outcome = outcomes.into_iter().find(|&outcome| outcome as u16 == words[0]).ok_or_else(garbled)?;
        let long = |at: usize| u32::from(words[at]) | u32::from(words[at + 1]) << 16;
        let merge = Merge {
            outcome,
            weight: words[1].into(),
            risk_log2: words[2] as i16,
            tried: long(3),
            matches: long(5),
        };
        if merge.is_good() {
            fill(merged, &body)?;
        }
        Ok(merge)
    }

    pub fn protect(&mut self, code: &PacketCode, group: &mut [u8]) -> NodeResult<()> {
        self.in_strips(op::PROTECT, code, group, &mut []).map(drop)
    }

    pub fn restore(&mut self, code: &PacketCode, group: &mut [u8], lost: &mut [bool]) -> NodeResult<bool> {
        self.in_strips(op::RESTORE, code, group, lost)
    }

    /// Each byte of a symbol depends only on the same byte of the others, so a group that is too large for the
    /// buffer is sent in strips.
    fn in_strips(
        &mut self,
        operation: u8,
        code: &PacketCode,
        group: &mut [u8],
        lost: &mut [bool],
    ) -> NodeResult<bool> {
        self.require(&Contents::part(part::PACKETS))?;
        let (symbols, name) = (code.packets() * code.symbols_per_packet(), AnyCode::Packet(*code));
        let width = self.room.saturating_sub(symbols) / symbols;
        if symbols > MAX_SYMBOLS || width == 0 {
            return Err(NodeError::Refused(format!(
                "{name} has too many symbols for the node; choose a smaller K"
            )));
        }
        let family = match code.family {
            Family::Parity => 0,
            Family::EvenOdd { .. } => 1,
            Family::ReedSolomon => 2,
        };
        let flags: Vec<u8> = lost.iter().map(|&lost| lost.into()).collect();
        let (symbol_len, mut whole, mut cycles) = (group.len() / symbols, false, Some(0));
        for start in (0..symbol_len.max(1)).step_by(width) {
            let end = symbol_len.min(start + width);
            let places =
                || (0..symbols).flat_map(|symbol| symbol * symbol_len + start..symbol * symbol_len + end);
            let mut strip: Vec<u8> = flags.iter().copied().chain(places().map(|at| group[at])).collect();
            let reply =
                self.call(operation, &[family, code.data_packets(), code.redundant_packets()], &[&strip])?;
            fill(&mut strip, &reply.body)?;
            lost.iter_mut().zip(&strip).for_each(|(lost, &flag)| *lost = flag != 0);
            places().zip(&strip[flags.len()..]).for_each(|(at, &byte)| group[at] = byte);
            (whole, cycles) = (reply.words[0] != 0, cycles.zip(self.cycles).map(|(sum, more)| sum + more));
        }
        self.cycles = cycles;
        Ok(whole)
    }
}
