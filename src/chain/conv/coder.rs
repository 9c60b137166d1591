//! A convolutional code with its tables, which the stages share with their streams.

use std::sync::OnceLock;

use crate::chain::bits::Bits;
use crate::chain::feedback::READINGS;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Pins};
use crate::fec::conv::Tail;
use crate::host::conv::{ConvEncoder, Ends, HostConvCode, Settled, SoftViterbi, Tally, USUAL_CLIP, Viterbi};

/// A frame that no check follows fails if its best path costs this share of what noise does.
const HOPELESS: f64 = 0.9;

/// A [cluster](Tally::cluster) with nothing but erased symbols.
const DROPOUT: u32 = 16;

/// Where each reading clips the symbols, in eighths of their mean: as usual, for clicks, and for white noise.
const CLIPS: [u32; READINGS] = [USUAL_CLIP, 6, 20];

pub(super) struct Coder {
    pub encoder: ConvEncoder,
    viterbi: Viterbi,
    /// Most runs never need it.
    soft: OnceLock<SoftViterbi>,
}

impl Coder {
    pub fn new(code: &HostConvCode) -> Self {
        Self { encoder: ConvEncoder::new(code), viterbi: Viterbi::new(code), soft: OnceLock::new() }
    }

    pub fn code(&self) -> &HostConvCode {
        self.encoder.code()
    }

    pub fn encode(&self, payload: &Bits) -> Bits {
        let mut symbols = Vec::new();
        let count = self.encoder.encode(payload.data(), payload.len(), &mut symbols);
        Bits::new(symbols, count)
    }

    /// The likeliest bits.
    pub fn decide(&self, soft: &[i8], ends: Ends) -> Bits {
        let mut payload = Vec::new();
        let (len, _) = self.viterbi.decode(soft, ends, &mut payload);
        Bits::new(payload, len)
    }

    /// A soft value for each bit. The first of `pins` is about the bit `lead`.
    pub fn weigh(&self, soft: &[i8], ends: Ends, pins: Option<&Pins>, lead: usize) -> Vec<i8> {
        let settled = pins.map_or_else(Settled::default, |pins| Settled {
            values: [&vec![0; lead], &*pins.bits.values()].concat(),
            differential: pins.differential,
        });
        let clip = CLIPS[pins.map_or(0, |pins| pins.reading)];
        self.soft.get_or_init(|| SoftViterbi::new(self.code())).decode(soft, ends, &settled, clip)
    }

    /// Decodes `job.bits`, and keeps the first `keep` bits.
    pub fn decode(&self, job: &mut Job, ends: Ends, keep: usize) -> Result<(), Fault> {
        let received = std::mem::take(&mut job.bits);
        let soft = received.values();
        // A chain that asks for what is known comes back for soft values if it needs them.
        job.bits = match job.pins.is_some() || job.wants_soft && job.known.is_none() {
            true => Bits::from_soft(self.weigh(&soft, ends, job.pins.as_ref(), 0)),
            false => self.decide(&soft, ends),
        };
        let tally = Tally::of(&soft, self.encode(&job.bits).data());
        // What follows must learn of a dropout, or it would take the zeros that are decided there for data.
        if job.is_checked && tally.cluster == DROPOUT && !job.bits.is_soft() {
            job.bits = Bits::from_soft(self.weigh(&soft, ends, None, 0));
        }
        job.bits.truncate(keep);
        if !job.is_checked {
            if self.may_be_undetermined(&received, tally) && self.is_undetermined(&soft, ends, keep) {
                return Err(Fault::Erased);
            }
            if job.max_errors.is_some_and(|most| tally.contradicted > most) || self.is_hopeless(&soft, tally)
            {
                job.report.count_block(None);
                return Err(Fault::Blocks { failed: 1, of: 1 });
            }
        }
        job.report.corrected_bits = tally.contradicted;
        // A soft value of zero is a weak symbol like any other, and no repair to tell of.
        job.report.count_block(Some(tally.contradicted + if received.is_soft() { 0 } else { tally.erased }));
        Ok(())
    }

    /// Whether noise would have come about as near to a codeword. It cannot have, well within the code's capacity.
    fn is_hopeless(&self, soft: &[i8], tally: Tally) -> bool {
        let share = (tally.contradicted as f64 / soft.len() as f64).min(0.5);
        let entropy = -share * share.log2() - (1.0 - share) * (1.0 - share).log2();
        let is_near_capacity = tally.contradicted > 0 && entropy >= 0.8 * (1.0 - self.code().rate());
        is_near_capacity && self.viterbi.misfit(soft).is_some_and(|misfit| misfit >= HOPELESS)
    }

    /// The zeros that noise leaves among soft values hide no bit, unless they cluster or end the frame.
    fn may_be_undetermined(&self, received: &Bits, tally: Tally) -> bool {
        let (code, Some(soft)) = (self.code(), received.soft()) else { return tally.erased > 0 };
        let cluster = if code.rate() > 0.5 || code.constraint() < 3 { 3 } else { 5 };
        tally.cluster >= cluster || code.tail() == Tail::None && soft.ends_with(&[0])
    }

    /// Whether two payloads differ only in erased symbols. The code is linear, so zeros may stand for the payload.
    fn is_undetermined(&self, soft: &[i8], ends: Ends, keep: usize) -> bool {
        let codeword = self.encode(&Bits::new([], soft.len()));
        let ideal: Vec<_> =
            codeword.values().iter().zip(soft).map(|(sent, &value)| sent * i8::from(value != 0)).collect();
        self.weigh(&ideal, ends, None, 0).iter().take(keep).any(|&value| value == 0)
    }
}
