//! A sequence that is added to each frame from its start.

use crate::chain::bits::Bits;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Pins, Stage, StageEntry};
use crate::frame::bluetooth;
use crate::spec::{Spec, SpecResult};

/// The bytes of the sequence that are kept. A longer frame has the rest computed for it.
const KEPT_LEN: usize = 4096;

pub const ENTRY: StageEntry = StageEntry {
    name: "whiten",
    usage: "whiten:ccsds | ccsds-17 | pn9 | ble,channel= | poly=[,seed=,refin=] | key=HEX",
    about: "adds a sequence that restarts with each frame; seed is its first bits, and refin turns its bytes round",
    examples: &[
        "whiten:ccsds",
        "whiten:ccsds-17",
        "whiten:pn9",
        "whiten:ble,channel=37",
        "whiten:poly=0x221,seed=0x1ff",
        "whiten:key=5aa5",
    ],
    build: |spec| Ok(Box::new(Whitening::of(spec)?)),
};

struct Whitening {
    sequence: Vec<u8>,
    /// Each further byte is the sum of those so far back.
    taps: Vec<usize>,
}

impl Whitening {
    fn of(spec: &Spec) -> SpecResult<Self> {
        let name = spec.arg::<String>(0, "the sequence")?.map(|name| name.to_lowercase());
        let keys: &[&str] = match name.as_deref() {
            Some("ble") => &["channel", "refin"],
            Some(_) => &["seed", "refin"],
            None if spec.has_any(&["key"]) => &["key"],
            None => &["poly", "seed", "refin", "key"],
        };
        spec.allow(1, keys)?;
        if let Some(key) = spec.key::<Bits>("key")? {
            Fault::check_unit(key.len(), 8).map_err(|_| spec.error("key= must be whole bytes"))?;
            return Ok(Self::continued(key.data().to_vec(), vec![key.len() / 8]));
        }
        let (poly, seed, refin) = match name.as_deref() {
            Some("ccsds") => (0x1a9, None, false),
            Some("ccsds-17") => (0x2_4001, Some(0x38e3), false),
            Some("pn9") => (0x221, None, true),
            Some("ble") => match spec.required_key::<u64>("channel")? {
                channel @ 0..40 => {
                    let first = bluetooth::whitening(channel as u8).next();
                    (0x91, first.map(|byte| u64::from(byte.reverse_bits() >> 1)), true)
                }
                _ => return Err(spec.error("channel= is from 0 to 39")),
            },
            None if spec.has_any(&["poly"]) => (spec.required_key::<u64>("poly")?, None, false),
            _ => return Err(spec.error("the sequence is ccsds, ccsds-17, pn9, ble,channel=N, poly= or key=")),
        };
        if poly < 3 || poly % 2 == 0 {
            return Err(spec.error("poly= has both its end terms: x^9 + x^5 + 1 is 0x221"));
        }
        let ones = (1 << poly.ilog2()) - 1;
        match spec.key("seed")?.or(seed).unwrap_or(ones) {
            seed if seed == 0 || seed > ones => Err(spec.error(format_args!("seed= is from 1 to {ones:#x}"))),
            seed => Ok(Self::from_register(poly, seed, spec.key("refin")?.unwrap_or(refin))),
        }
    }

    /// Squaring a binary polynomial doubles its powers, so the bytes follow the same rule as the bits.
    fn from_register(poly: u64, seed: u64, refin: bool) -> Self {
        let degree = poly.ilog2() as usize;
        let taps: Vec<usize> = (1..=degree).filter(|back| poly >> (degree - back) & 1 != 0).collect();
        let mut bits = Bits::default();
        bits.push_number(seed, degree);
        for at in degree..8 * degree {
            let next = taps.iter().fold(false, |sum, back| sum ^ bits.get(at - back));
            bits.push_number(next.into(), 1);
        }
        let start = bits.data().iter().map(|&byte| if refin { byte.reverse_bits() } else { byte });
        Self::continued(start.collect(), taps)
    }

    fn continued(start: Vec<u8>, taps: Vec<usize>) -> Self {
        let short = Self { sequence: start, taps };
        Self { sequence: short.longer(KEPT_LEN), ..short }
    }

    fn longer(&self, len: usize) -> Vec<u8> {
        let mut sequence = self.sequence.clone();
        for at in sequence.len()..len {
            sequence.push(self.taps.iter().fold(0, |sum, back| sum ^ sequence[at - back]));
        }
        sequence
    }

    fn add_to(&self, bits: &mut Bits) {
        match bits.data().len() {
            len if len <= self.sequence.len() => bits.flip_by(&self.sequence),
            len => bits.flip_by(&self.longer(len)),
        }
    }
}

impl Stage for Whitening {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        payload_bits
    }

    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        self.add_to(bits);
        Ok(())
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        self.encode(&mut job.bits)
    }

    fn pin(&self, pins: &mut Pins) -> bool {
        self.add_to(&mut pins.bits);
        !pins.differential
    }
}
