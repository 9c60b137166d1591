//! Reed-Solomon on symbols of 9 to 12 bits, in bulk: long division with a block in each lane.
//!
//! Eight symbols are a whole number of bytes, and what they add to the parity is linear in those bytes. So the symbols
//! are never unpacked, and a byte of data costs one map for each byte of parity.

use std::array::from_fn;
use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::division::{Blocks, Divider, Division};
use super::scanner::Scanner;
use crate::host::isa::{Aligned, InstructionSet, TILE, Tiles, with_tiles};
use crate::host::reference::Reference;
use crate::host::sizes::BlockSizes;
use crate::host::words::{Writer, peek};

/// The most steps whose data is transposed at a time, so that it stays in the cache.
const MAX_STRETCH: usize = 64;
/// A round costs the same however few blocks it has, and is worth it from this part of them on.
const LEAST_PART: usize = 4;

thread_local! {
    static VECTORS: RefCell<Aligned> = RefCell::default();
}

pub fn scanner(set: InstructionSet, reference: &Arc<Reference>) -> Option<Box<dyn Scanner>> {
    with_tiles!(set, isa => match reference.code.symbol_bits() {
        9 => Some(Abreast::<_, 9>::boxed(isa, reference)),
        10 => Some(Abreast::<_, 10>::boxed(isa, reference)),
        11 => Some(Abreast::<_, 11>::boxed(isa, reference)),
        12 => Some(Abreast::<_, 12>::boxed(isa, reference)),
        _ => None,
    })
}

/// A step takes eight symbols, which are `STEP` bytes.
struct Abreast<I: Tiles, const STEP: usize> {
    isa: I,
    reference: Arc<Reference>,
    sizes: BlockSizes,
    /// The data, behind leading zeros, is so many stretches of so many bytes.
    stretches: usize,
    stretch_len: usize,
    /// Whole words, and at least a tile.
    parity_row_len: usize,
    /// For each byte of the parity, its maps from a step's bytes. Made for the first frame that is long enough.
    maps: OnceLock<Vec<[I::Map; STEP]>>,
}

/// The parity of the present block, and those of its round.
#[derive(Default)]
struct Parities {
    present: Vec<u64>,
    rows: Vec<u8>,
    next: usize,
}

impl AsMut<[u64]> for Parities {
    fn as_mut(&mut self) -> &mut [u64] {
        &mut self.present
    }
}

impl<I: Tiles, const STEP: usize> Abreast<I, STEP> {
    fn boxed(isa: I, reference: &Arc<Reference>) -> Box<dyn Scanner> {
        let sizes = BlockSizes::of(&reference.code);
        let steps = sizes.data.div_ceil(8 * STEP).max(TILE.div_ceil(STEP));
        let stretches = steps.div_ceil(MAX_STRETCH);
        let divider = Self {
            isa,
            reference: Arc::clone(reference),
            sizes,
            stretches,
            stretch_len: steps.div_ceil(stretches) * STEP,
            parity_row_len: TILE.max(8 * sizes.residue_words),
            maps: OnceLock::new(),
        };
        Box::new(Division { isa, sizes, divider })
    }

    fn make_maps(&self) -> Vec<[I::Map; STEP]> {
        let rows = self.reference.parity_rows(8 * STEP);
        let image = |from: usize, bit: usize, to: usize| {
            rows.of(8 * (STEP - 1 - from) + bit)[to / 8].to_be_bytes()[to % 8]
        };
        let maps = |to: usize| from_fn(|from| I::map(from_fn(|bit| image(from, bit, to))));
        (0..self.sizes.parity.div_ceil(8)).map(maps).collect()
    }

    /// Fills `row` with one stretch of the block whose data is these bits of `source`.
    #[inline(always)]
    fn fill_row(&self, source: &[u8], data: Range<usize>, stretch: usize, row: &mut [u8]) {
        let lead = 8 * self.stretches * row.len() - data.len() - self.sizes.fill(data.len());
        let (start, end) = (8 * stretch * row.len(), 8 * (stretch + 1) * row.len());
        let (first, last) = (lead.clamp(start, end), (lead + data.len()).clamp(start, end));
        row[..(first - start) / 8].fill(0);
        row[(last - start) / 8..].fill(0);
        let mut writer = Writer::new(&mut row[(first - start) / 8..]);
        if first % 8 != 0 {
            writer.put(0, first % 8);
        }
        writer.copy(source, data.start + first.saturating_sub(lead), last - first);
        writer.finish();
    }

    /// Takes one stretch. Behind the parity's vectors stand those of a step, which stay zeros.
    #[inline(always)]
    fn advance(&self, maps: &[[I::Map; STEP]], columns: &[u8], parity: &mut [u8]) {
        let isa = self.isa;
        for data in columns.chunks_exact(STEP * I::LANES) {
            let mut leaving = [isa.zero(); STEP];
            for (at, byte) in leaving.iter_mut().enumerate() {
                *byte = isa.xor(isa.load_at(data, at * I::LANES), isa.load_at(parity, at * I::LANES));
            }
            for (at, maps) in maps.iter().enumerate() {
                let parity = &mut parity[at * I::LANES..][..(STEP + 1) * I::LANES];
                let mut sum = isa.load_at(parity, STEP * I::LANES);
                for (&byte, map) in leaving.iter().zip(maps) {
                    sum = isa.xor(sum, isa.apply(byte, map));
                }
                isa.store_at(parity, 0, sum);
            }
        }
    }

    fn divide_round(&self, source: &[u8], blocks: Blocks, vectors: &mut Aligned, parities: &mut [u8]) {
        let (isa, maps) = (self.isa, self.maps.get_or_init(|| self.make_maps()));
        let (stretch_len, parity_len) =
            (self.stretch_len * I::LANES, (self.parity_row_len + STEP) * I::LANES);
        if vectors.len() < 2 * stretch_len + parity_len {
            *vectors = Aligned::zeros(2 * stretch_len + parity_len);
        }
        let (rows, vectors) = vectors.split_at_mut(stretch_len);
        let (columns, vectors) = vectors.split_at_mut(stretch_len);
        let parity = &mut vectors[..parity_len];
        parity.fill(0);
        isa.run(
            #[inline(always)]
            || {
                for stretch in 0..self.stretches {
                    // What stands in lanes without a block reaches no other lane.
                    for (row, data) in rows.chunks_exact_mut(self.stretch_len).zip(blocks.clone()) {
                        self.fill_row(source, data, stretch, row);
                    }
                    isa.rows_to_columns(rows, self.stretch_len, columns);
                    self.advance(maps, columns, parity);
                }
                isa.columns_to_rows(parity, self.parity_row_len, parities);
            },
        );
    }
}

impl<I: Tiles, const STEP: usize> Divider for Abreast<I, STEP> {
    type Parity = Parities;

    #[inline(always)]
    fn room(&self) -> Parities {
        Parities::default()
    }

    #[inline(always)]
    fn bits_taken(&self, payload_bits: usize) -> usize {
        let blocks = payload_bits.div_ceil(self.sizes.data);
        let odd = blocks % I::LANES;
        if odd == 0 || odd >= I::LANES / LEAST_PART { payload_bits } else { (blocks - odd) * self.sizes.data }
    }

    #[inline(always)]
    fn look_ahead(&self, source: &[u8], blocks: &Blocks, parities: &mut Parities) {
        if parities.next == parities.rows.len() {
            parities.present.resize(self.sizes.residue_words, 0);
            parities.rows.resize(self.parity_row_len * I::LANES, 0);
            parities.next = 0;
            VECTORS.with_borrow_mut(|vectors| {
                self.divide_round(source, blocks.clone(), vectors, &mut parities.rows)
            });
        }
    }

    #[inline(always)]
    fn divide(
        &self,
        source: &[u8],
        at: usize,
        data_bits: usize,
        writer: &mut Writer,
        parities: &mut Parities,
    ) {
        writer.copy(source, at, data_bits);
        for (word, value) in parities.present.iter_mut().enumerate() {
            *value = peek(&parities.rows, 8 * parities.next + 64 * word);
        }
        parities.next += self.parity_row_len;
    }
}
