//! What a sender may do to each byte after its check: whiten it, reflect it, invert it.

use std::sync::LazyLock;

use super::limits::MAX_SAMPLED_LEN;
use super::trial;
use crate::chain::Bits;

/// A whitening shows itself if undoing it saves a compressor so many bits.
pub const PLAINER: f32 = 32.0;

/// Each row is stages in the sender's order, and the bits that it costs to choose them.
const KINDS: &[(&[&str], f64)] = &[
    (&[], 0.0),
    (&["whiten:pn9"], 2.0),
    (&["whiten:ccsds"], 2.5),
    (&["reflect"], 5.5),
    (&["whiten:pn9", "reflect"], 5.0),
    (&["reflect", "whiten:pn9", "reflect"], 5.0),
    (&["reflect", "whiten:pn9"], 6.5),
    (&["reflect", "whiten:ccsds"], 6.5),
    (&["whiten:ble,channel=37"], 7.0),
    (&["whiten:ble,channel=38"], 7.0),
    (&["whiten:ble,channel=39"], 7.0),
    (&["whiten:ble,channel=37", "reflect"], 8.0),
    (&["whiten:ble,channel=38", "reflect"], 8.0),
    (&["whiten:ble,channel=39", "reflect"], 8.0),
];

/// Every kind, upright and inverted. The first changes nothing.
pub static DISGUISES: LazyLock<Vec<Disguise>> = LazyLock::new(|| {
    let both = |&(stages, cost)| [false, true].map(|inverted| Disguise::new(stages, inverted, cost));
    KINDS.iter().flat_map(both).flatten().collect()
});

pub struct Disguise {
    /// Without the inversion, which comes last.
    pub stages: &'static [&'static str],
    pub inverted: bool,
    pub reflected: bool,
    pub cost: f64,
    /// What zeros become when the stages are undone.
    mask: Vec<u8>,
}

impl Disguise {
    fn new(stages: &'static [&'static str], inverted: bool, cost: f64) -> Option<Self> {
        let blank = Bits::from_bytes(&vec![if inverted { 0xff } else { 0 }; MAX_SAMPLED_LEN]);
        let mask = if stages.is_empty() { blank } else { trial::undo(&stages.join(" + "), &blank)? };
        let reflected = stages.iter().filter(|&&stage| stage == "reflect").count() % 2 == 1;
        Some(Self { stages, inverted, reflected, cost, mask: mask.data().to_vec() })
    }

    pub fn is_none(&self) -> bool {
        self.stages.is_empty() && !self.inverted
    }

    pub fn whitening(&self) -> Option<&'static str> {
        self.stages.iter().copied().find(|&stage| stage != "reflect")
    }

    /// Makes the bytes from a frame's byte `first` on what they were before the disguise.
    #[inline]
    pub fn undo(&self, bytes: &mut [u8], first: usize) {
        if self.reflected {
            bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits());
        }
        bytes
            .iter_mut()
            .zip(self.mask.get(first..).unwrap_or_default())
            .for_each(|(byte, mask)| *byte ^= mask);
    }
}

/// The bits that a simple compressor saves on these bytes, or on their steps. Whitened data allows none.
pub fn plainness(bytes: &[u8]) -> f32 {
    /// A value's weight before it is seen; zero is expected.
    const PRIOR: (f32, f32) = (0.25, 4.0);
    let saved = |values: &mut dyn Iterator<Item = u8>| {
        let mut weights = [PRIOR.0; 256];
        weights[0] = PRIOR.1;
        let ratios = values.enumerate().map(|(seen, value)| {
            weights[usize::from(value)] += 1.0;
            f64::from(256.0 * (weights[usize::from(value)] - 1.0) / (255.0 * PRIOR.0 + PRIOR.1 + seen as f32))
        });
        libm::log2(ratios.product()) as f32
    };
    // The product of so many ratios stays within a float's range.
    let bytes = &bytes[..bytes.len().min(96)];
    saved(&mut bytes.iter().copied())
        .max(saved(&mut bytes.windows(2).map(|pair| pair[1].wrapping_sub(pair[0]))))
}
