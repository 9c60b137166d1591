//! Reed-Solomon across packets, over GF(256).
//!
//! Redundant packet `i` is the sum of each data packet `j` divided by `i + j`, packets being numbered through the
//! group. Every square part of such a Cauchy matrix can be inverted, which is not so for a Vandermonde matrix under
//! the identity. The inverse has a closed form, Lagrange's interpolation, so restoring needs no matrix in memory.

use super::code::PacketCode;
use super::symbols::Symbols;
use crate::fec::field::{self, Field};

/// The field's own tables, made into bytes: a third of the flash, and no index needs a check.
static POWERS: [u8; 256] = bytes_of(false);
static LOGS: [u8; 256] = bytes_of(true);

const fn bytes_of(logs: bool) -> [u8; 256] {
    let (table, mut bytes, mut at) = (field_table(), [0; 256], 0);
    let field = Field::view(8, &table);
    while at < 256 {
        bytes[at as usize] = if logs { field.log(at).0 } else { field.power(field::Log(at)) } as u8;
        at += 1;
    }
    bytes
}

pub const fn field_table() -> [u16; Field::table_len(8)] {
    let mut table = [0; Field::table_len(8)];
    Field::fill(8, field::default_poly(8), &mut table);
    table
}

/// An element other than zero, by its logarithm. These count modulo 255, in ones' complement.
#[derive(Clone, Copy)]
pub struct Factor(u8);

impl Factor {
    const ONE: Self = Self(0);

    fn of(element: u8) -> Self {
        Self(LOGS[usize::from(element)])
    }

    pub fn element(self) -> u8 {
        POWERS[usize::from(self.0)]
    }

    fn times(self, other: Self) -> Self {
        let [carry, sum] = (u16::from(self.0) + u16::from(other.0)).to_be_bytes();
        Self(sum + carry)
    }

    fn inverse(self) -> Self {
        Self(!self.0)
    }
}

fn distance(a: usize, b: usize) -> Factor {
    Factor::of((a ^ b) as u8)
}

/// The factor of data packet `source` in redundant packet `target`.
pub fn coefficient(target: usize, source: usize) -> Factor {
    distance(target, source).inverse()
}

/// How the lost data packets follow from `K` of those that arrived.
pub struct Recovery<'a> {
    lost: &'a [bool],
    data: usize,
    /// Redundant packets from here on are not needed.
    end: usize,
}

impl<'a> Recovery<'a> {
    /// None where fewer than `K` packets arrived.
    pub fn new(code: &PacketCode, lost: &'a [bool]) -> Option<Self> {
        let last = (0..lost.len()).filter(|&packet| !lost[packet]).nth(code.data_packets() - 1)?;
        Some(Self { lost, data: code.data_packets(), end: last + 1 })
    }

    pub fn targets(&self) -> impl Iterator<Item = usize> {
        (0..self.data).filter(|&packet| self.lost[packet])
    }

    pub fn sources(&self) -> impl Iterator<Item = usize> {
        (0..self.end).filter(|&packet| !self.lost[packet])
    }

    /// A packet's distances to the lost data packets, over its distances to the redundant ones that stand in.
    pub fn weight(&self, packet: usize) -> Factor {
        let others = (0..self.end).zip(self.lost).filter(|&(other, _)| other != packet);
        others.fold(Factor::ONE, |weight, (other, lost)| match (other < self.data, lost) {
            (true, true) => weight.times(distance(packet, other)),
            (false, false) => weight.times(coefficient(packet, other)),
            _ => weight,
        })
    }

    /// The factor of `source` in `target`, each given with its weight.
    pub fn coefficient(target: (usize, Factor), source: (usize, Factor)) -> Factor {
        source.1.times(target.1.inverse()).times(coefficient(target.0, source.0))
    }
}

fn add_scaled(symbols: &mut Symbols, target: usize, source: usize, factor: Factor) {
    let (sums, terms) = symbols.pair(target, source);
    let mut sums = sums.iter_mut();
    for &term in terms {
        let Some(sum) = sums.next() else { break };
        if term != 0 {
            *sum ^= Factor::of(term).times(factor).element();
        }
    }
}

pub(super) fn encode(code: &PacketCode, symbols: &mut Symbols) {
    for target in code.data_packets()..code.packets() {
        symbols.clear(target);
        (0..code.data_packets())
            .for_each(|source| add_scaled(symbols, target, source, coefficient(target, source)));
    }
}

pub(super) fn restore(code: &PacketCode, symbols: &mut Symbols, lost: &mut [bool]) {
    let Some(recovery) = Recovery::new(code, lost) else { return };
    for target in recovery.targets() {
        symbols.clear(target);
        let weighted = (target, recovery.weight(target));
        for source in recovery.sources() {
            add_scaled(
                symbols,
                target,
                source,
                Recovery::coefficient(weighted, (source, recovery.weight(source))),
            );
        }
    }
    lost[..code.data_packets()].fill(false);
}
