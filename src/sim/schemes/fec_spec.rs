//! The spec of the scheme `fec`: a chain, and after it the scheme's own keys.

use crate::chain::{Chain, known_names};
use crate::sim::setup::MAX_PAYLOAD;
use crate::spec::{Spec, SpecError, SpecResult, parse_code};

/// More blocks than the longest packet has.
const MAX_DEPTH: usize = 1 << 20;

pub struct FecSpec {
    /// Without the interleaver, if `depth` is above 1.
    pub chain: Chain,
    pub depth: usize,
    /// Whether decisions are soft, if that is said.
    pub soft: Option<bool>,
    pub payload: Option<usize>,
}

impl FecSpec {
    /// None if `text` names another scheme.
    pub fn of(text: &str) -> SpecResult<Option<Self>> {
        let spec = Spec::parse(text)?;
        match spec.name.as_str() {
            "fec" => Self::parse(&spec.rest).map(Some),
            name if text.contains('+') || known_names().any(|known| known == name) => {
                Self::parse(text).map(Some)
            }
            _ => Ok(None),
        }
    }

    pub fn parse(text: &str) -> SpecResult<Self> {
        let (own, chain) = take_keys(text, &["decisions", "payload"])?;
        if chain.is_empty() {
            return Err(own.error("the code is missing; write fec:bch:63,45, or see `fecctl list codes`"));
        }
        own.allow(0, &["decisions", "payload"])?;
        let soft = match own.key::<String>("decisions")?.map(|word| word.to_lowercase()).as_deref() {
            None => None,
            Some(word @ ("hard" | "soft")) => Some(word == "soft"),
            Some(_) => return Err(own.error("decisions is hard or soft")),
        };
        let payload = own.key("payload")?;
        if payload.is_some_and(|len| !(1..=MAX_PAYLOAD).contains(&len)) {
            return Err(own.error(format_args!("payload is from 1 to {MAX_PAYLOAD} bytes")));
        }
        // In a longer chain, `interleave=` is a key of its stage.
        let (interleaver, code) = take_keys(&chain, &["interleave"])?;
        if parse_code(&code).is_err() {
            return Ok(Self { chain: Chain::parse(&chain)?, depth: 1, soft, payload });
        }
        interleaver.allow(0, &["interleave"])?;
        match interleaver.key("interleave")?.unwrap_or(1) {
            depth @ 1..=MAX_DEPTH => Ok(Self { chain: Chain::parse(&code)?, depth, soft, payload }),
            _ => Err(SpecError(format!("interleave is from 1 to {MAX_DEPTH} blocks"))),
        }
    }
}

/// Splits `text` into these keys, as a spec, and the rest. A key follows a comma, or a name and its colon.
fn take_keys(text: &str, keys: &[&str]) -> SpecResult<(Spec, String)> {
    let is_taken = |part: &str| {
        part.split_once('=').is_some_and(|(key, _)| keys.contains(&key.trim().to_lowercase().as_str()))
    };
    let (mut taken, mut rest) = (Vec::new(), String::new());
    for part in text.split_inclusive([',', ':']) {
        if is_taken(part) {
            taken.push(part.trim_end_matches(','));
        } else {
            rest.push_str(part);
        }
    }
    Ok((Spec::parse(&format!("fec:{}", taken.join(",")))?, rest.trim_end_matches([',', ':', ' ']).to_owned()))
}
