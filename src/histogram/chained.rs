//! Counts errors under any chain, on frames or on a stream.

use anyhow::{Result, ensure};

use super::counts::{CountSettings, Histogram, Occurred};
use crate::chain::{Chain, Heard, Limits, Listener};
use crate::frame::Frame;

pub struct ChainCounter {
    chain: Chain,
    settings: CountSettings,
    /// The stage whose corrections are counted, and whether it counts them in symbols.
    code: Option<(usize, bool)>,
    listener: Option<Listener>,
}

impl ChainCounter {
    pub fn new(chain: Chain, settings: &CountSettings) -> Result<Self> {
        ensure!(
            chain.around_packets().is_none(),
            "errors are counted under a packet code alone; decode the stages after it first, in a command of their own"
        );
        let limits = Limits { traces: true, ..settings.limits };
        let listener = settings.is_stream.then(|| chain.listener(&limits)).transpose()?;
        ensure!(
            !(settings.is_stream && settings.has_reference),
            "a stream's frames cannot be paired with a reference; leave it out, or cut both with --frame-len"
        );
        Ok(Self {
            code: chain.innermost_code(),
            chain,
            settings: CountSettings { limits, ..*settings },
            listener,
        })
    }

    /// Sets up what it counts.
    pub fn prepare(&self, histogram: &mut Histogram) {
        histogram.unit = if self.code.is_some_and(|(_, has_symbols)| has_symbols) { "symbol" } else { "bit" };
        if !self.settings.has_reference {
            histogram.reencoded.get_or_insert_with(|| Occurred::new(self.settings.burst_gap));
        }
    }

    /// Takes a piece of the stream, or a frame and perhaps its reference, which it leaves as it was sent.
    pub fn add(&mut self, frames: &mut [Frame], histogram: &mut Histogram) -> Result<()> {
        if let Some(listener) = &mut self.listener {
            let mut heard = Vec::new();
            listener.push_piece(&mut frames[0], self.settings.is_soft, &mut heard);
            self.count(&heard, histogram);
            return Ok(());
        }
        let mut payload = frames[0].clone();
        let decoded = self.chain.decode(&mut payload, &self.settings.limits);
        histogram.add_traced(&decoded, self.code.map(|(stage, _)| stage));
        let [received, sent] = frames else { return Ok(()) };
        // The reference may also be the frame as it was before it was encoded.
        let mut encoded = Frame { exact_bits: received.exact_bits.map(|_| sent.bits()), ..sent.clone() };
        if sent.bits() < received.bits()
            && self.chain.encode(&mut encoded).is_ok()
            && encoded.bits() == received.bits()
        {
            *sent = encoded;
        }
        if decoded.outcome.status.is_good() && !sent.lost {
            let mut clean = sent.clone();
            let is_good = self.chain.decode(&mut clean, &Limits::default()).outcome.status.is_good();
            ensure!(is_good, "the reference itself does not decode; give what was sent");
            histogram.add_wrong(payload.data != clean.data);
        }
        Ok(())
    }

    pub fn finish(&mut self, histogram: &mut Histogram) {
        let mut heard = Vec::new();
        self.listener.iter_mut().for_each(|listener| listener.finish(&mut heard));
        self.count(&heard, histogram);
    }

    fn count(&self, heard: &[Heard], histogram: &mut Histogram) {
        heard
            .iter()
            .for_each(|heard| histogram.add_traced(&heard.decoded, self.code.map(|(stage, _)| stage)));
    }
}
