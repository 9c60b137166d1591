//! What decoding corrected, and what it could not.

use std::collections::BTreeMap;
use std::ops::Range;

use crate::fec::{Observer, Report};

/// The most damaged ranges that are named one by one. The last then grows to cover all later damage.
const MAX_RANGES: usize = 100_000;

/// Counts over blocks. Under a packet code a block is a group, and a symbol a packet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct BlockCounts {
    pub blocks: u64,
    pub failed_blocks: u64,
    pub corrected_bits: u64,
    pub corrected_symbols: u64,
    pub max_per_block: u64,
    /// How many blocks had each number of symbols restored, from 1 up. It is filled as an [`Observer`].
    pub per_block: BTreeMap<u64, u64>,
}

impl BlockCounts {
    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn add_report(&mut self, report: &Report, blocks: usize) {
        self.blocks += blocks as u64;
        self.failed_blocks += report.failed_blocks as u64;
        self.corrected_bits += report.corrected_bits as u64;
        self.corrected_symbols += report.corrected_symbols as u64;
        self.max_per_block = self.max_per_block.max(report.max_per_block as u64);
    }

    /// Counts a group of packets: how many were restored, or none if it failed.
    pub fn add_group(&mut self, restored: Option<usize>) {
        let mut report = Report::default();
        report.count_block(restored);
        self.add_report(&report, 1);
        self.block(0, restored);
    }

    pub fn add(&mut self, other: &Self) {
        self.blocks += other.blocks;
        self.failed_blocks += other.failed_blocks;
        self.corrected_bits += other.corrected_bits;
        self.corrected_symbols += other.corrected_symbols;
        self.max_per_block = self.max_per_block.max(other.max_per_block);
        for (&errors, blocks) in &other.per_block {
            *self.per_block.entry(errors).or_default() += blocks;
        }
    }
}

impl Observer for BlockCounts {
    fn block(&mut self, _index: usize, corrected: Option<usize>) {
        if let Some(symbols @ 1..) = corrected {
            *self.per_block.entry(symbols as u64).or_default() += 1;
        }
    }
}

/// How a file came out.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Findings {
    /// The bytes written.
    pub len: u64,
    pub tally: BlockCounts,
    /// Whether a CRC stands behind the verdict on the data.
    pub checked: bool,
    /// The bytes written that may be wrong, in order.
    pub damaged: Vec<Range<u64>>,
    /// The input ends too soon, and data is missing after what was written.
    pub cut: bool,
    /// Bytes that the container should have and does not. They count as damage, which the code may repair.
    pub missing: u64,
    /// Those of them that it lacks at its end.
    pub short: u64,
    /// Bytes within the container that are no part of it, and were passed over.
    pub skipped: u64,
    /// Parts of the input pass their own checks, but belong to different files.
    pub mixed: bool,
    /// What was read as bare codewords starts as a container does.
    pub like_container: bool,
    /// The offset in the input at which the container ends, if something follows it.
    pub trailing: Option<u64>,
}

impl Findings {
    /// Whether the output is all of the data, and the input held nothing else.
    pub fn is_good(&self) -> bool {
        self.damaged.is_empty() && !self.cut && !self.mixed && self.skipped == 0 && self.trailing.is_none()
    }

    /// Adds a range, joining it with those that it touches.
    pub(super) fn add_damage(&mut self, mut range: Range<u64>) {
        if range.is_empty() {
            return;
        }
        let mut first = self.damaged.partition_point(|known| known.end < range.start);
        let after = self.damaged.partition_point(|known| known.start <= range.end);
        if first == MAX_RANGES {
            first -= 1;
        }
        for known in &self.damaged[first..after] {
            range = range.start.min(known.start)..range.end.max(known.end);
        }
        self.damaged.splice(first..after, [range]);
    }
}
