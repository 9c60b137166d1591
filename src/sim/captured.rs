//! The channel that a capture's frames show, by how many pass their check.

use std::collections::BTreeMap;

use crate::chain::{Chain, FrameCheck, Limits};
use crate::frame::{Frame, Status};
use crate::recover::{Checker, Rule, Verdict};
use crate::report::significant;
use crate::spec::{SpecError, SpecResult};

pub struct CapturedLink {
    chain: Option<Chain>,
    checker: Checker,
    pub verdicts: Verdicts,
    lost: u64,
}

impl CapturedLink {
    /// Frames went through `check` and then `chain`. With neither, they are judged as their link type says.
    pub fn new(check: Option<FrameCheck>, chain: Option<&Chain>) -> SpecResult<Self> {
        let chain = chain.map(|chain| chain.after_check(check.as_ref()));
        if chain.as_ref().is_some_and(|chain| chain.check().is_none() && !chain.corrects()) {
            let cause = "the chain has no check and no code, so it shows no errors; give --crc too";
            return Err(SpecError(String::from(cause)));
        }
        let checker = Checker::new(check.map_or(Rule::AsCaptured, |check| Rule::Check(Box::new(check))));
        Ok(Self { chain, checker, verdicts: Verdicts::default(), lost: 0 })
    }

    /// A frame that needs correcting has had errors, and so counts as bad.
    pub fn add(&mut self, frame: &Frame) {
        match &self.chain {
            _ if frame.lost => self.lost += 1,
            Some(chain) => {
                let status = chain.decode(&mut frame.clone(), &Limits::default()).outcome.status;
                self.verdicts.count(frame.bits(), status == Status::Clean);
            }
            None => match self.checker.check(frame).verdict {
                Verdict::Unchecked => {}
                verdict => self.verdicts.count(frame.bits(), verdict == Verdict::Good),
            },
        }
    }

    /// The spec of independent bit errors and lost frames at these rates; none if no frame is good.
    pub fn channel(&self) -> Option<String> {
        let [good, bad] = self.verdicts.totals();
        let loss = significant(self.lost as f64 / (good + bad + self.lost) as f64, 3);
        let loss = if self.lost > 0 { format!("+loss:{loss}") } else { String::new() };
        (good > 0).then(|| format!("ber:{}{loss}", significant(self.verdicts.bit_error_rate(), 3)))
    }
}

/// How many of a capture's frames pass their CRC and how many fail, for each length in bits.
#[derive(Default)]
pub struct Verdicts(BTreeMap<usize, [u64; 2]>);

impl Verdicts {
    fn count(&mut self, bits: usize, is_good: bool) {
        self.0.entry(bits).or_default()[usize::from(!is_good)] += 1;
    }

    /// The good frames and the bad.
    pub fn totals(&self) -> [u64; 2] {
        [0, 1].map(|verdict| self.0.values().map(|counts| counts[verdict]).sum())
    }

    /// The rate of independent bit errors under which these verdicts are most likely.
    fn bit_error_rate(&self) -> f64 {
        // The likelihood's slope against -ln(1 - rate), which falls as the rate rises.
        let slope = |rate: f64| {
            let term = |(bits, [good, bad]): (&usize, &[u64; 2])| {
                let bits = (*bits).max(1) as f64;
                bits * (*bad as f64 / libm::expm1(-bits * libm::log1p(-rate)) - *good as f64)
            };
            self.0.iter().map(term).sum::<f64>()
        };
        let (mut low, mut high) = (0.0, 0.5);
        for _ in 0..60 {
            let middle = (low + high) / 2.0;
            *(if slope(middle) > 0.0 { &mut low } else { &mut high }) = middle;
        }
        low
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::channel::ChannelSpec;

    #[test]
    fn the_bit_error_rate_is_found_from_frames_of_mixed_lengths() {
        let (mut channel, mut verdicts) =
            (ChannelSpec::parse("ber:0.002").unwrap().start(1), Verdicts::default());
        for len in [5, 40, 127].repeat(5000) {
            verdicts.count(8 * len, channel.transmit(&mut [0; 127], 8 * len) == Some(0));
        }
        assert!((verdicts.bit_error_rate() / 0.002 - 1.0).abs() < 0.03);
    }
}
