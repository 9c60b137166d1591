//! Any code with short blocks, in bulk.
//!
//! A frame is cut into rows of whole blocks that are whole bytes too, and as many rows as a vector has lanes are
//! transposed, so that a vector holds the same byte of each. Every output byte is a linear function of a few input
//! bytes, and the same one in every row. So one [`Network`] of maps on vectors encodes them all, and another gives
//! their data and residues, whatever the code's family and however its blocks lie across bytes.

mod byte_mends;
mod network;
mod residues;
mod rows;

use std::cell::RefCell;
use std::sync::{Arc, OnceLock};

use super::mends::Mends;
use super::scanner::{Scanner, Suspects};
use crate::host::isa::{Aligned, InstructionSet, Tiles, with_tiles};
use crate::host::reference::Reference;
use byte_mends::ByteMends;
use network::Network;
use rows::Rows;

/// A round costs the same however few rows it has, and is worth it from this part of them on.
const LEAST_PART: usize = 4;

thread_local! {
    static COLUMNS: RefCell<Aligned> = RefCell::default();
}

pub fn scanner(set: InstructionSet, reference: &Arc<Reference>) -> Option<Box<dyn Scanner>> {
    with_tiles!(set, isa => Sliced::boxed(isa, reference))
}

/// Its tables are made for the first frame that is long enough.
struct Sliced<I: Tiles> {
    isa: I,
    reference: Arc<Reference>,
    rows: Rows,
    encoder: OnceLock<Network<I>>,
    splitter: OnceLock<Network<I>>,
    byte_mends: OnceLock<Option<ByteMends>>,
    mends: Mends,
}

/// The vectors that one round goes through.
struct Columns<'a> {
    input: &'a mut [u8],
    output: &'a mut [u8],
}

impl<I: Tiles> Sliced<I> {
    fn boxed(isa: I, reference: &Arc<Reference>) -> Option<Box<dyn Scanner>> {
        let (rows, mends) = (Rows::of(&reference.code)?, Mends::new(reference));
        let (encoder, splitter, byte_mends) = Default::default();
        Some(Box::new(Self {
            isa,
            reference: Arc::clone(reference),
            rows,
            encoder,
            splitter,
            byte_mends,
            mends,
        }))
    }

    /// How many rows of a payload it takes.
    #[inline(always)]
    fn rows_taken(&self, payload_bits: usize) -> usize {
        let least = I::LANES / LEAST_PART;
        if payload_bits / 8 < least * self.rows.payload_len {
            return 0;
        }
        let rows = payload_bits / 8 / self.rows.payload_len;
        if rows % I::LANES < least { rows - rows % I::LANES } else { rows }
    }

    /// Calls `round` with the index, the source and the target of each round of rows. A last one that is not full is
    /// filled with zeros, which are codewords.
    fn in_rounds(
        &self,
        rows: usize,
        network: &Network<I>,
        (source, source_len): (&[u8], usize),
        (target, target_len): (&mut [u8], usize),
        mut round: impl FnMut(usize, &[u8], &mut [u8], Columns),
    ) {
        let lens = [source_len, network.outputs(), source_len, target_len].map(|len| len * I::LANES);
        COLUMNS.with_borrow_mut(|room| {
            if room.len() < lens.iter().sum() {
                *room = Aligned::zeros(lens.iter().sum());
            }
            let (input, room) = room.split_at_mut(lens[0]);
            let (output, room) = room.split_at_mut(lens[1]);
            let (full_source, full_target) = room.split_at_mut(lens[2]);
            let sources = source[..rows * source_len].chunks(lens[2]);
            for (index, (source, target)) in
                sources.zip(target[..rows * target_len].chunks_mut(lens[3])).enumerate()
            {
                if source.len() == lens[2] {
                    round(index, source, target, Columns { input, output });
                    continue;
                }
                full_source[..source.len()].copy_from_slice(source);
                full_source[source.len()..].fill(0);
                round(index, full_source, full_target, Columns { input, output });
                target.copy_from_slice(&full_target[..target.len()]);
            }
        });
    }
}

impl<I: Tiles> Scanner for Sliced<I> {
    fn encode(&self, payload: &[u8], payload_bits: usize, encoded: &mut [u8]) -> usize {
        let (isa, Rows { blocks, payload_len, encoded_len, .. }) = (self.isa, self.rows);
        let rows @ 1.. = self.rows_taken(payload_bits) else { return 0 };
        let network = self.encoder.get_or_init(|| Network::encoder(&self.reference, &self.rows));
        self.in_rounds(
            rows,
            network,
            (payload, payload_len),
            (encoded, encoded_len),
            |_, payload, encoded, columns| {
                isa.run(
                    #[inline(always)]
                    || {
                        isa.rows_to_columns(payload, payload_len, columns.input);
                        network.run(isa, columns.input, columns.output);
                        isa.columns_to_rows(columns.output, encoded_len, encoded);
                    },
                );
            },
        );
        rows * blocks
    }

    fn scan(
        &self,
        received: &[u8],
        payload_bits: usize,
        payload: &mut [u8],
        suspects: &mut Suspects,
    ) -> usize {
        let (isa, Rows { blocks, payload_len, encoded_len, .. }) = (self.isa, self.rows);
        let rows @ 1.. = self.rows_taken(payload_bits) else { return 0 };
        let network = self.splitter.get_or_init(|| Network::splitter(&self.reference, &self.rows));
        self.in_rounds(
            rows,
            network,
            (received, encoded_len),
            (payload, payload_len),
            |index, received, payload, columns| {
                isa.run(
                    #[inline(always)]
                    || {
                        isa.rows_to_columns(received, encoded_len, columns.input);
                        network.run(isa, columns.input, columns.output);
                        let (data, residues) = columns.output.split_at_mut(payload_len * I::LANES);
                        let mut clean = residues::wrong_rows(isa, residues) == 0;
                        if let (false, Some(report)) = (clean, &mut suspects.mended) {
                            if let Some(mends) =
                                self.byte_mends.get_or_init(|| ByteMends::new(&self.reference, &self.rows))
                            {
                                mends.apply(isa, residues, data, report);
                                clean = true;
                            }
                        }
                        isa.columns_to_rows(data, payload_len, payload);
                        if clean {
                            return;
                        }
                        match self.mends.table(&mut suspects.mended) {
                            Some((table, report)) => {
                                residues::mend(isa, &self.rows, residues, table, payload, report)
                            }
                            None => {
                                residues::note(isa, &self.rows, residues, index * I::LANES * blocks, suspects)
                            }
                        }
                    },
                );
            },
        );
        rows * blocks
    }

    fn round_blocks(&self) -> usize {
        64 * self.rows.blocks
    }
}
