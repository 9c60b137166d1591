//! The encoder for few generators, on vectors. Each byte of symbols is a linear map of a byte of input, plus another
//! of the byte before.

use std::array::from_fn;

use crate::host::isa::{InstructionSet, Isa, LANES, with_isa};

pub trait Speller: Send + Sync {
    /// Writes the symbols of as many bytes as fill whole vectors, and counts those. The first byte of `input` is
    /// only the one before them.
    fn spell(&self, input: &[u8], symbols: &mut [u8]) -> usize;
}

/// `tables` are the encoder's. None where they are as fast.
pub fn speller(set: InstructionSet, generators: usize, tables: &Tables) -> Option<Box<dyn Speller>> {
    with_isa!(set, scaling isa => match (set, generators) {
        (InstructionSet::Portable(_), _) => None,
        (_, 2) => Some(Box::new(Planes::<_, 2>::new(isa, tables))),
        (_, 3) => Some(Box::new(Planes::<_, 3>::new(isa, tables))),
        (_, 4) => Some(Box::new(Planes::<_, 4>::new(isa, tables))),
        _ => None,
    })
}

/// The symbols of eight steps, first at the top, from the byte itself and from the one before it.
pub type Tables = [[[u8; 16]; 256]; 2];

struct Planes<I: Isa, const GENERATORS: usize> {
    isa: I,
    maps: [[I::Map; 2]; GENERATORS],
    /// The symbols of zeros, in every lane.
    inverted: [[u8; LANES]; GENERATORS],
}

impl<I: Isa, const GENERATORS: usize> Planes<I, GENERATORS> {
    fn new(isa: I, tables: &Tables) -> Self {
        let map = |plane: usize, table: &[[u8; 16]; 256]| {
            I::map(from_fn(|bit| table[1 << bit][plane] ^ table[0][plane]))
        };
        let maps = from_fn(|plane| [map(plane, &tables[0]), map(plane, &tables[1])]);
        Self { isa, maps, inverted: from_fn(|plane| [tables[0][0][plane]; LANES]) }
    }
}

impl<I: Isa, const GENERATORS: usize> Speller for Planes<I, GENERATORS> {
    fn spell(&self, input: &[u8], symbols: &mut [u8]) -> usize {
        let (isa, len) = (self.isa, input.len().saturating_sub(1) / LANES * LANES);
        isa.run(
            #[inline(always)]
            || {
                for (index, symbols) in
                    symbols[..len * GENERATORS].chunks_exact_mut(GENERATORS * LANES).enumerate()
                {
                    let (before, own) =
                        (isa.load_at(input, index * LANES), isa.load_at(input, index * LANES + 1));
                    let mut planes = self.inverted;
                    for (plane, [of_own, of_before]) in planes.iter_mut().zip(&self.maps) {
                        let sum = isa.xor(isa.apply(own, of_own), isa.apply(before, of_before));
                        let sum = isa.xor(sum, isa.load_at(plane, 0));
                        isa.store_at(plane, 0, sum);
                    }
                    for (lane, symbols) in symbols.chunks_exact_mut(GENERATORS).enumerate() {
                        symbols.iter_mut().zip(&planes).for_each(|(byte, plane)| *byte = plane[lane]);
                    }
                }
            },
        );
        len
    }
}
