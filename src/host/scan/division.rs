//! The walk through a frame of long BCH or Reed-Solomon blocks, whichever way each is divided by the generator.

use std::ops::Range;

use super::scanner::{Scanner, Suspects};
use crate::host::isa::Isa;
use crate::host::sizes::BlockSizes;
use crate::host::words::{Writer, leading, peek};

pub trait Divider: Send + Sync {
    /// Room for the parity, at the top of its words.
    type Parity: AsMut<[u64]>;

    fn room(&self) -> Self::Parity;

    /// How much of a payload it takes: all, or a multiple of eight blocks.
    #[inline(always)]
    fn bits_taken(&self, payload_bits: usize) -> usize {
        payload_bits
    }

    /// Shown the blocks that are left before each is divided, for one that divides several at once.
    #[inline(always)]
    fn look_ahead(&self, _source: &[u8], _blocks: &Blocks, _parity: &mut Self::Parity) {}

    /// Copies the `data_bits` from bit `at` to `writer`, and finds their parity.
    fn divide(
        &self,
        source: &[u8],
        at: usize,
        data_bits: usize,
        writer: &mut Writer,
        parity: &mut Self::Parity,
    );
}

/// Where the data bits of each block stand.
#[derive(Clone)]
pub struct Blocks {
    at: usize,
    /// From one block's start to the next, and the data bits of a whole one.
    stride: usize,
    whole: usize,
    left: usize,
}

impl Iterator for Blocks {
    type Item = Range<usize>;

    #[inline(always)]
    fn next(&mut self) -> Option<Range<usize>> {
        let data = self.at..self.at + self.left.min(self.whole);
        (self.at, self.left) = (self.at + self.stride, self.left - data.len());
        (!data.is_empty()).then_some(data)
    }
}

pub struct Division<I, D> {
    pub isa: I,
    pub sizes: BlockSizes,
    pub divider: D,
}

impl<I: Isa, D: Divider> Division<I, D> {
    /// The bits of one word of parity.
    #[inline(always)]
    fn bits_of(&self, word: usize) -> usize {
        (self.sizes.parity - 64 * word).min(64)
    }

    /// Copies the data of blocks that start `stride` bits apart, and counts them. After each block's data, calls `each`
    /// with its index, the end of its data in `source`, and its parity.
    #[inline(always)]
    fn divide_all(
        &self,
        (source, stride): (&[u8], usize),
        payload_bits: usize,
        target: &mut [u8],
        mut each: impl FnMut(usize, usize, &mut [u64], &mut Writer),
    ) -> usize {
        let left @ 1.. = self.divider.bits_taken(payload_bits) else { return 0 };
        self.isa.run(
            #[inline(always)]
            || {
                let (mut writer, mut parity, mut done) = (Writer::new(target), self.divider.room(), 0);
                let mut blocks = Blocks { at: 0, stride, whole: self.sizes.data, left };
                while blocks.left > 0 {
                    self.divider.look_ahead(source, &blocks, &mut parity);
                    let data = blocks.next().expect("some bits are left");
                    self.divider.divide(source, data.start, data.len(), &mut writer, &mut parity);
                    let parity = parity.as_mut();
                    let words = self.sizes.residue_words.min(parity.len());
                    each(done, data.end, &mut parity[..words], &mut writer);
                    done += 1;
                }
                writer.finish();
                done
            },
        )
    }
}

impl<I: Isa, D: Divider> Scanner for Division<I, D> {
    fn encode(&self, payload: &[u8], payload_bits: usize, encoded: &mut [u8]) -> usize {
        self.divide_all(
            (payload, self.sizes.data),
            payload_bits,
            encoded,
            #[inline(always)]
            |_, _, parity, writer| {
                for (word, &value) in parity.iter().enumerate() {
                    writer.put(value, self.bits_of(word));
                }
            },
        )
    }

    fn scan(
        &self,
        received: &[u8],
        payload_bits: usize,
        payload: &mut [u8],
        suspects: &mut Suspects,
    ) -> usize {
        self.divide_all(
            (received, self.sizes.block),
            payload_bits,
            payload,
            #[inline(always)]
            |index, end, residue, _| {
                let mut any = 0;
                for (word, value) in residue.iter_mut().enumerate() {
                    *value ^= peek(received, end + 64 * word) & leading(self.bits_of(word));
                    any |= *value;
                }
                if any != 0 {
                    suspects.push(index, residue);
                }
            },
        )
    }
}
