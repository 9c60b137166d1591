//! A sync word in front of each frame.

use crate::chain::bits::Bits;
use crate::chain::extent::span;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Role, Stage, StageEntry, SyncWord, Traits, Unread};
use crate::chain::sync_search::{Sighting, noise_odds, tolerance};
use crate::spec::{Spec, SpecResult};

/// The chance that a cut frame of noise has a sync word and passes the checks behind it.
const FALSE_FRAME: f64 = 1e-4;

pub const ENTRY: StageEntry = StageEntry {
    name: "sync",
    usage: "sync:HEX[,len=BYTES,bits=]",
    about: "puts a sync word in front, or its first `bits`; len counts what follows, where no length stage tells",
    examples: &["sync:1acffc1d", "sync:2dd4,len=24", "sync:543d0,bits=18"],
    build,
};

fn build(spec: &Spec) -> SpecResult<Box<dyn Stage>> {
    spec.allow(1, &["len", "bits"])?;
    let mut sent: Bits = spec.required_arg(0, "the sync word")?;
    sent.truncate(spec.key_within("bits", 1..=sent.len(), sent.len())?);
    let frame_bits = span(spec, "len")?;
    if frame_bits == Some(0) {
        return Err(spec.error("len= must be more than 0"));
    }
    let bits = sent.len().min(64);
    let word = SyncWord { word: sent.number(sent.len() - bits, bits), bits, frame_bits };
    Ok(Box::new(Sync { sent, word, odds: noise_odds(bits) }))
}

struct Sync {
    /// Of a longer word, the last 64 bits are searched for.
    sent: Bits,
    word: SyncWord,
    odds: Vec<f64>,
}

impl Sync {
    /// The best place for the word; of equal ones, the first that is not inverted.
    fn find(&self, job: &Job) -> Result<Sighting, Fault> {
        let least = self.word.bits + self.word.frame_bits.unwrap_or(0);
        Fault::check_at_least(job.bits.len(), least)?;
        let starts = 0..job.bits.len() - least + 1;
        let limit = FALSE_FRAME / starts.len() as f64 / job.log_chance_behind.exp2();
        let mut best: Option<Sighting> = None;
        for sighting in self.word.search(&job.bits, starts, tolerance(&self.odds, limit)) {
            let rank = |sighting: Sighting| (sighting.errors, sighting.inverted);
            best = best.filter(|&best| rank(best) <= rank(sighting)).or(Some(sighting));
            if rank(sighting) == (0, false) {
                break;
            }
        }
        best.ok_or(Fault::NoSync)
    }
}

impl Stage for Sync {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.sent.len() + payload_bits.max(self.word.frame_bits.unwrap_or(0))
    }

    /// Whether a short frame may be filled is the chain's to say.
    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        let fixed = self.word.frame_bits.unwrap_or(bits.len());
        let fill = fixed.checked_sub(bits.len()).ok_or(Fault::NotFixed { bits: bits.len(), fixed })?;
        bits.push_zeros(fill);
        bits.prepend(&self.sent);
        Ok(())
    }

    fn reencode(&self, bits: &mut Bits, unread: &Unread) -> Result<(), Fault> {
        bits.prepend(&self.sent.slice(self.sent.len() - self.word.bits..self.sent.len()));
        if unread.inverted {
            bits.invert();
        }
        bits.prepend(&unread.bits);
        Ok(())
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        let (at, inverted) = match &job.unread {
            Some(unread) => (unread.bits.len(), unread.inverted),
            None => self.find(job).map(|found| (found.at, found.inverted))?,
        };
        let start = at + self.word.bits;
        Fault::check_at_least(job.bits.len(), start + self.word.frame_bits.unwrap_or(0))?;
        job.unread = Some(Unread { bits: job.bits.hard_slice(0..at), inverted });
        let errors = (job.bits.number(at, self.word.bits) ^ self.word.word).count_ones() as usize;
        job.report.corrected_bits = if inverted { self.word.bits - errors } else { errors };
        job.bits.drop_front(start);
        job.bits.truncate(self.word.frame_bits.unwrap_or(usize::MAX));
        if inverted {
            job.bits.invert();
        }
        Ok(())
    }

    fn traits(&self) -> Traits {
        let fixed_bits = self.word.frame_bits;
        Traits { counts_bits: fixed_bits.is_some_and(|bits| bits % 8 != 0), fixed_bits, ..Traits::default() }
    }

    fn role(&self) -> Role<'_> {
        Role::Sync(self.word)
    }
}
