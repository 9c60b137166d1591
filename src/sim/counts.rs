//! What a run counts. All are whole numbers, so the order in which they are added does not matter.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

pub const MAX_PACKETS: u64 = 100_000_000_000;

/// The last entry of a histogram stands for this many or more.
const MAX_HISTOGRAM_VALUE: usize = 64;

/// The fixed-point scale of [`Totals::failure_squares`].
pub const SQUARES_SCALE: u64 = 1 << 20;

macro_rules! add_fields {
    ($sum:ident, $term:ident: $($field:ident),*) => {
        $($sum.$field = $sum.$field.saturating_add($term.$field);)*
    };
}

/// From the sources to the sink.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Totals {
    pub batches: u64,
    pub packets: u64,
    /// Packets that arrived as they were sent.
    pub delivered: u64,
    pub wrong: u64,
    /// The sum over batches of failures² / packets, which shows whether failures come in clusters.
    pub failure_squares: u64,
    pub frames: u64,
    pub bytes: u64,
    pub longest_frame: u64,
    pub energy_nj: u64,
    pub air_ns: u64,
    /// The air time that the delivered packets would have taken, sent plain and once on each hop.
    pub least_air_ns: u64,
    /// Merges within the weight limit, and the candidates that they tried.
    pub merges: u64,
    pub merge_iterations: u64,
    /// Packets sent as an important and a bulk part, and how often each part failed.
    pub split_packets: u64,
    pub important_failed: u64,
    pub bulk_failed: u64,
    #[serde(default, skip_serializing_if = "BitErrors::is_empty")]
    pub bit_errors: BitErrors,
}

/// What a chain's decoder made of each packet's first transmission that was heard, whether it passed or not.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct BitErrors {
    pub frames: u64,
    pub bits: u64,
    pub wrong: u64,
    /// The sum over frames of their wrong bits squared, which shows how far errors come together.
    pub wrong_squares: u64,
}

impl BitErrors {
    pub fn is_empty(&self) -> bool {
        self.frames == 0
    }

    pub fn count(&mut self, bits: u64, wrong: u64) {
        self.add(&Self { frames: 1, bits, wrong, wrong_squares: wrong * wrong });
    }

    fn add(&mut self, other: &Self) {
        add_fields!(self, other: frames, bits, wrong, wrong_squares);
    }
}

impl Totals {
    pub fn failed(&self) -> u64 {
        self.packets.saturating_sub(self.delivered)
    }

    pub fn add(&mut self, other: &Self) {
        add_fields!(self, other: batches, packets, delivered, wrong, failure_squares, frames, bytes, energy_nj);
        add_fields!(self, other: air_ns, least_air_ns, merges, merge_iterations);
        add_fields!(self, other: split_packets, important_failed, bulk_failed);
        self.bit_errors.add(&other.bit_errors);
        self.longest_frame = self.longest_frame.max(other.longest_frame);
    }
}

/// One link of the network.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct LinkCounts {
    pub from: String,
    pub to: String,
    pub packets: u64,
    pub delivered: u64,
    /// Delivered by their first transmission.
    pub delivered_first: u64,
    pub wrong: u64,
    pub frames: u64,
    /// Transmissions on each rung of the adaptive ladder.
    pub rungs: Buckets,
    /// Bits flipped in each frame that was heard.
    pub errors_occurred: Buckets,
    /// Bits corrected in each packet that was accepted.
    pub errors_corrected: Buckets,
}

impl LinkCounts {
    pub fn name(&self) -> String {
        format!("{} > {}", self.from, self.to)
    }

    /// Counts a packet that the receiver accepted.
    pub fn accept(&mut self, is_right: bool, is_first: bool, corrected_bits: usize) {
        self.delivered += u64::from(is_right);
        self.delivered_first += u64::from(is_right && is_first);
        self.wrong += u64::from(!is_right);
        self.errors_corrected.count(corrected_bits);
    }

    pub fn add(&mut self, other: &Self) {
        add_fields!(self, other: packets, delivered, delivered_first, wrong, frames);
        self.rungs.add(&other.rungs);
        self.errors_occurred.add(&other.errors_occurred);
        self.errors_corrected.add(&other.errors_corrected);
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Counts {
    pub totals: Totals,
    pub links: Vec<LinkCounts>,
}

impl Counts {
    pub fn add(&mut self, other: &Self) {
        self.totals.add(&other.totals);
        if self.links.is_empty() {
            self.links.clone_from(&other.links);
        } else {
            self.links.iter_mut().zip(&other.links).for_each(|(sum, term)| sum.add(term));
        }
    }
}

/// How often each small number came up. In JSON it is a map from the number to its count.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Buckets(Vec<u64>);

impl Buckets {
    pub fn count(&mut self, value: usize) {
        self.count_many(value, 1);
    }

    fn count_many(&mut self, value: usize, times: u64) {
        let value = value.min(MAX_HISTOGRAM_VALUE);
        if self.0.len() <= value {
            self.0.resize(value + 1, 0);
        }
        self.0[value] = self.0[value].saturating_add(times);
    }

    fn add(&mut self, other: &Self) {
        other.iter().for_each(|(value, times)| self.count_many(value, times));
    }

    /// Each value that came up, with its count.
    pub fn iter(&self) -> impl Iterator<Item = (usize, u64)> {
        self.0.iter().copied().enumerate().filter(|(_, times)| *times > 0)
    }

    fn total(&self) -> Option<f64> {
        Some(self.iter().map(|(_, times)| times as f64).sum()).filter(|total| *total > 0.0)
    }

    pub fn share(&self, value: usize) -> Option<f64> {
        Some(self.0.get(value).map_or(0.0, |times| *times as f64) / self.total()?)
    }

    pub fn mean(&self) -> Option<f64> {
        Some(self.iter().map(|(value, times)| value as f64 * times as f64).sum::<f64>() / self.total()?)
    }
}

impl Serialize for Buckets {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de> Deserialize<'de> for Buckets {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut histogram = Self::default();
        for (value, times) in BTreeMap::<String, u64>::deserialize(deserializer)? {
            histogram.count_many(value.parse().map_err(serde::de::Error::custom)?, times);
        }
        Ok(histogram)
    }
}
