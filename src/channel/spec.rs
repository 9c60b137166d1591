//! The table of models, and a channel as its spec names it.

use std::fmt::{self, Display};

use super::model::{Law, Model};
use super::random::Rng;
use super::running::Channel;
use super::{bursty, counted, independent, noise, trace, wifi};
use crate::spec::{Entry, SpecError, SpecResult};

/// The most models that one channel combines.
pub(super) const MAX_MODELS: usize = 32;

/// Every channel. Parsing, `list`, help and the tests over all channels follow from this table.
pub static CHANNELS: &[Entry<Model>] = &[
    independent::NONE,
    independent::BER,
    counted::BITS,
    counted::BURST,
    counted::AT,
    independent::SYMBOL,
    bursty::LOSS,
    bursty::GILBERT,
    bursty::ON_OFF,
    noise::AWGN,
    noise::RAYLEIGH,
    wifi::WIFI,
    trace::TRACE,
];

/// One model or several, which act one after another. The default makes no errors.
#[derive(Clone, Default)]
pub struct ChannelSpec {
    models: Vec<(String, Model)>,
}

impl ChannelSpec {
    /// Reads `ber:1e-3`, or several models joined by `+`. A trace is loaded here.
    pub fn parse(text: &str) -> SpecResult<Self> {
        Self::parse_all([text])
    }

    /// Combines all of `texts`, in order.
    pub fn parse_all(texts: impl IntoIterator<Item = impl AsRef<str>>) -> SpecResult<Self> {
        let mut models = Vec::new();
        for text in texts {
            for part in split_models(text.as_ref()) {
                if models.len() == MAX_MODELS {
                    return Err(SpecError(format!("a channel combines at most {MAX_MODELS} models")));
                }
                models.push((part.trim().to_owned(), Entry::parse(CHANNELS, "channel", part)?));
            }
        }
        Ok(Self { models })
    }

    /// Whether a file's length must be known beforehand, as for `bits`, `burst` and `at`.
    pub fn needs_length(&self) -> bool {
        self.models.iter().any(|(_, model)| model.needs_length)
    }

    /// Whether a model loses whole frames, which means nothing for a file.
    pub fn needs_frames(&self) -> bool {
        self.models.iter().any(|(_, model)| model.needs_frames)
    }

    /// Whether a model has noise, and so can give soft values.
    pub fn is_noisy(&self) -> bool {
        self.models.iter().any(|(_, model)| model.is_noise)
    }

    /// Whether a model is given by Eb/N0 alone, and waits for [`Channel::set_rate`].
    pub fn needs_rate(&self) -> bool {
        self.models.iter().any(|(_, model)| model.needs_rate)
    }

    /// Refuses a length too short for the errors asked for. A [`Channel`] makes those that fit.
    pub fn check_length(&self, bits: u64) -> SpecResult<()> {
        let Some((text, model)) = self.models.iter().find(|(_, model)| model.min_bits > bits) else {
            return Ok(());
        };
        let (shown, needed) = (text.chars().take(80).collect::<String>(), model.min_bits);
        Err(SpecError(format!("{shown} needs {needed} bits, and there are only {bits}; bits count from 0")))
    }

    /// The closed form of a channel that is one model and has one.
    pub fn law(&self) -> Option<Law> {
        match &self.models[..] {
            [] => Some(Law::Bits(0.0)),
            [(_, model)] => model.law,
            _ => None,
        }
    }

    /// The files that it replays.
    pub fn traces(&self) -> impl Iterator<Item = &str> {
        self.models.iter().filter_map(|(_, model)| model.recording_path.as_deref())
    }

    /// A digest of the recordings that the channel replays, which its text alone does not fix.
    pub fn recording_digest(&self) -> u32 {
        self.models.iter().fold(0, |digest, (_, model)| digest.rotate_left(1) ^ model.recording_digest)
    }

    /// The memory that its recordings take.
    pub fn recording_bytes(&self) -> usize {
        self.models.iter().map(|(_, model)| model.recording_bytes).sum()
    }

    pub fn start(&self, seed: u64) -> Channel {
        self.start_at(Rng::new(seed), 0)
    }

    /// Starts as if `frames_before` frames had passed, which moves a trace on by that many.
    pub fn start_at(&self, mut rng: Rng, frames_before: u64) -> Channel {
        Channel::of(self.models.iter().map(|(_, model)| model.start(rng.fork(), frames_before)))
    }
}

impl Display for ChannelSpec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let texts: Vec<&str> = self.models.iter().map(|(text, _)| text.as_str()).collect();
        f.write_str(&if texts.is_empty() { String::from("none") } else { texts.join("+") })
    }
}

/// Splits at each `+` that a model's name follows, so that `1e+3` and `a+b.hex` stay whole.
fn split_models(text: &str) -> impl Iterator<Item = &str> {
    let starts_model = |rest: &str| {
        let rest = rest.trim_start();
        let after = rest.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        let name = &rest[..rest.len() - after.len()];
        let known = CHANNELS.iter().any(|entry| entry.name.eq_ignore_ascii_case(name));
        match after.trim_start().chars().next() {
            Some(':' | '(') => !name.is_empty(),
            Some('+') | None => known,
            Some(_) => false,
        }
    };
    let cuts = text.match_indices('+').map(|(at, _)| at).filter(move |at| starts_model(&text[at + 1..]));
    let mut start = 0;
    cuts.chain([text.len()]).map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}
