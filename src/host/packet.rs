//! A packet code on the host.

use super::field::Logs;
use super::isa::{InstructionSet, Isa, LANES, with_isa};
use crate::fec::packet::Family;
use crate::fec::packet::cauchy::{self, Factor, Recovery};
use crate::fec::{Error, PacketCode, bits, field};

/// Packets that are made in one pass over the sources: with two vectors of each, as many sums as stay in registers.
const TARGETS: usize = 4;

/// What [`PacketCode`] does, as fast as this processor allows. Threads can share one.
pub struct HostPacketCodec {
    code: PacketCode,
    set: InstructionSet,
    multiplier: Box<dyn Multiplier>,
    encoder: Vec<Pass>,
}

/// Up to [`TARGETS`] packets, each a sum of multiples of the same sources.
struct Pass {
    targets: Vec<usize>,
    sources: Vec<(usize, [u8; TARGETS])>,
}

impl Pass {
    /// Cuts the work into passes. `factor` takes an index into `targets` and one into `sources`.
    fn plan(targets: &[usize], sources: &[usize], factor: impl Fn(usize, usize) -> Factor) -> Vec<Self> {
        let pass = |(pass, targets): (usize, &[usize])| {
            let factor = |target: usize, source: usize| {
                if target < targets.len() { factor(pass * TARGETS + target, source).element() } else { 0 }
            };
            let sources = sources
                .iter()
                .enumerate()
                .map(|(index, &source)| (source, std::array::from_fn(|target| factor(target, index))));
            Self { targets: targets.to_vec(), sources: sources.collect() }
        };
        targets.chunks(TARGETS).enumerate().map(pass).collect()
    }
}

trait Multiplier: Send + Sync {
    /// Runs the passes on a group whose slots have `len` bytes.
    fn multiply(&self, passes: &[Pass], group: &mut [u8], len: usize);
}

/// The product with each element of the field.
struct Products<I: Isa> {
    isa: I,
    maps: Box<[I::Map; 256]>,
}

impl<I: Isa> Products<I> {
    fn boxed(isa: I) -> Box<dyn Multiplier> {
        Box::new(Self { isa, maps: Logs::new(field::default_poly(8), 1).byte_products(I::map) })
    }

    #[inline(always)]
    fn products<const VECTORS: usize>(&self, stretch: &[u8], factor: u8) -> [I::Vector; VECTORS] {
        let (isa, map) = (self.isa, &self.maps[usize::from(factor)]);
        let mut products = [isa.zero(); VECTORS];
        for (vector, product) in products.iter_mut().enumerate() {
            *product = isa.apply(isa.load_at(stretch, vector * I::LANES), map);
        }
        products
    }

    /// For slots of at least `VECTORS` vectors.
    #[inline(always)]
    fn run<const COUNT: usize, const VECTORS: usize>(&self, pass: &Pass, group: &mut [u8], len: usize) {
        let (isa, stride) = (self.isa, VECTORS * I::LANES);
        // A last, odd stretch overlaps the one before: the targets are written, not added to.
        for at in (0..len).step_by(stride).map(|at| at.min(len - stride)) {
            let mut sums = [[isa.zero(); VECTORS]; COUNT];
            // The products of two sources are added at once, which is one instruction where a sum has three terms.
            let pairs = pass.sources.chunks_exact(2);
            for (source, factors) in pairs.remainder() {
                for (sums, &factor) in sums.iter_mut().zip(factors) {
                    *sums = self.products(&group[source * len + at..][..stride], factor);
                }
            }
            for pair in pairs {
                let (first, second) =
                    (&group[pair[0].0 * len + at..][..stride], &group[pair[1].0 * len + at..][..stride]);
                for (target, sums) in sums.iter_mut().enumerate() {
                    let first: [_; VECTORS] = self.products(first, pair[0].1[target]);
                    let second: [_; VECTORS] = self.products(second, pair[1].1[target]);
                    for vector in 0..VECTORS {
                        sums[vector] = isa.xor(sums[vector], isa.xor(first[vector], second[vector]));
                    }
                }
            }
            for (sums, target) in sums.into_iter().zip(&pass.targets) {
                for (vector, sum) in sums.into_iter().enumerate() {
                    isa.store_at(group, target * len + at + vector * I::LANES, sum);
                }
            }
        }
    }
}

impl<I: Isa> Multiplier for Products<I> {
    /// Slots shorter than a vector go through a widened copy.
    fn multiply(&self, passes: &[Pass], group: &mut [u8], len: usize) {
        if len == 0 {
            return;
        }
        if len < I::LANES {
            let mut wide = vec![0; group.len() / len * I::LANES];
            wide.chunks_mut(I::LANES)
                .zip(group.chunks(len))
                .for_each(|(wide, slot)| wide[..len].copy_from_slice(slot));
            self.multiply(passes, &mut wide, I::LANES);
            return wide
                .chunks(I::LANES)
                .zip(group.chunks_mut(len))
                .for_each(|(wide, slot)| slot.copy_from_slice(&wide[..len]));
        }
        for pass in passes {
            self.isa.run(
                #[inline(always)]
                || match pass.targets.len() {
                    _ if len < 2 * I::LANES => self.run::<TARGETS, 1>(pass, group, len),
                    1 => self.run::<1, 2>(pass, group, len),
                    2 => self.run::<2, 2>(pass, group, len),
                    // Only the longest vectors have the registers for it.
                    _ if I::LANES > LANES && len >= 16 * I::LANES => self.run::<TARGETS, 4>(pass, group, len),
                    _ => self.run::<TARGETS, 2>(pass, group, len),
                },
            );
        }
    }
}

impl HostPacketCodec {
    pub fn new(code: PacketCode) -> Self {
        Self::on(InstructionSet::chosen(), code)
    }

    pub fn on(set: InstructionSet, code: PacketCode) -> Self {
        let packets: Vec<usize> = (0..code.packets()).collect();
        let (data, redundant) = packets.split_at(code.data_packets());
        let encoder =
            Pass::plan(redundant, data, |target, source| cauchy::coefficient(redundant[target], source));
        Self { code, set, multiplier: with_isa!(set, widest isa => Products::boxed(isa)), encoder }
    }

    pub fn code(&self) -> &PacketCode {
        &self.code
    }

    fn add(&self, sum: &mut [u8], term: &[u8]) {
        with_isa!(self.set, isa => isa.run(#[inline(always)] || bits::xor(sum, term)));
    }

    /// As [`PacketCode::encode`].
    pub fn encode(&self, group: &mut [u8]) -> Result<(), Error> {
        if self.code.family != Family::ReedSolomon {
            return self.code.encode_with(group, &|sum, term| self.add(sum, term));
        }
        self.multiplier.multiply(&self.encoder, group, self.code.symbol_len(group.len())?);
        Ok(())
    }

    /// As [`PacketCode::restore`].
    pub fn restore(&self, group: &mut [u8], lost: &mut [bool]) -> Result<bool, Error> {
        if self.code.family != Family::ReedSolomon {
            return self.code.restore_with(group, lost, &|sum, term| self.add(sum, term));
        }
        Error::check_room(self.code.packets(), lost.len())?;
        let len = self.code.symbol_len(group.len())?;
        let Some(recovery) = Recovery::new(&self.code, &lost[..self.code.packets()]) else {
            return Ok(false);
        };
        let weighted = |packets: &[usize]| {
            packets.iter().map(|&packet| (packet, recovery.weight(packet))).collect::<Vec<_>>()
        };
        let (targets, sources): (Vec<usize>, Vec<usize>) =
            (recovery.targets().collect(), recovery.sources().collect());
        if !targets.is_empty() {
            let (of_targets, of_sources) = (weighted(&targets), weighted(&sources));
            let factor =
                |target: usize, source: usize| Recovery::coefficient(of_targets[target], of_sources[source]);
            self.multiplier.multiply(&Pass::plan(&targets, &sources, factor), group, len);
        }
        lost[..self.code.data_packets()].fill(false);
        Ok(true)
    }
}
