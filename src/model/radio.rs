//! What a radio spends on a frame, in energy and in time.

use std::path::Path;

use super::efficiency::Costs;
use crate::spec::yaml::{Node, Yaml};
use crate::spec::{SpecError, SpecResult, nearest};

const MAX_VALUE: f64 = 1e12;

/// An energy profile. Bytes are all those of a frame: header, payload, CRC and parity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Radio {
    pub send_uj: f64,
    pub send_byte_uj: f64,
    pub receive_uj: f64,
    pub receive_byte_uj: f64,
    /// An ACK or a NAK, at both ends together.
    pub ack_uj: f64,
    /// Where given, a packet code costs this times K times N - K for each data byte, as Havinga has it.
    pub coding_byte_uj: Option<f64>,
    pub bit_rate: f64,
    pub backoff_ms: f64,
    /// The longest frame that it can send.
    pub max_frame: Option<f64>,
}

/// O'Rourke and Brennan measured 210 and 294 µJ for 28 bytes of payload, which with the CRC are 30 of ours.
/// The backoff is TinyOS's, from Dong, Yu and Liu.
pub const TMOTE_SKY: Radio = Radio {
    send_uj: 210.0 - 30.0 * 3.2,
    send_byte_uj: 3.2,
    receive_uj: 294.0 - 30.0 * 5.1,
    receive_byte_uj: 5.1,
    ack_uj: 127.0 + 162.0,
    coding_byte_uj: None,
    bit_rate: 250_000.0,
    backoff_ms: 4.9,
    max_frame: Some(127.0),
};

/// Barthlome gives the rate and the 4 V supply, but no radio current: this is the CC1020's 19.9 mA for
/// receiving, taken for both directions. The 12 bytes for a frame's preamble and header, and so for an ACK,
/// are our estimate.
const MSB430: Radio = {
    let byte_uj = 19.9 * 4.0 * 8000.0 / 19_200.0;
    Radio {
        send_uj: 12.0 * byte_uj,
        send_byte_uj: byte_uj,
        receive_uj: 12.0 * byte_uj,
        receive_byte_uj: byte_uj,
        ack_uj: 24.0 * byte_uj,
        coding_byte_uj: None,
        bit_rate: 19_200.0,
        backoff_ms: 0.0,
        max_frame: Some(255.0),
    }
};

/// Havinga counts the sender alone: 1800 mW for 4 µs a byte, and a 14 W processor for 47 µs a kilobyte.
const WAVELAN: Radio = Radio {
    send_uj: 0.0,
    send_byte_uj: 1.8 * 4.0,
    receive_uj: 0.0,
    receive_byte_uj: 0.0,
    ack_uj: 0.0,
    coding_byte_uj: Some(14.0 * 47.0 / 1024.0),
    bit_rate: 2e6,
    backoff_ms: 0.0,
    max_frame: None,
};

const RADIOS: [(&str, Radio); 3] = [("tmote-sky", TMOTE_SKY), ("msb430", MSB430), ("wavelan", WAVELAN)];

const KEYS: [&str; 10] = [
    "base",
    "send_uj",
    "send_byte_uj",
    "receive_uj",
    "receive_byte_uj",
    "ack_uj",
    "coding_byte_uj",
    "bit_rate",
    "backoff_ms",
    "max_frame",
];

impl Radio {
    fn named(name: &str) -> SpecResult<Self> {
        let name = name.to_lowercase().replace([' ', '_'], "-");
        let name = if name == "telosb" || name == "tmote" { "tmote-sky" } else { &name };
        RADIOS.iter().find(|(known, _)| *known == name).map(|(_, radio)| *radio).ok_or_else(|| {
            let names = RADIOS.map(|(name, _)| name);
            let hint = nearest(name, names).map(|name| format!(" did you mean {name}?")).unwrap_or_default();
            SpecError(format!(
                "no radio or file is called {name:.80};{hint} the radios are {}",
                names.join(", ")
            ))
        })
    }

    /// A built-in profile, or else a YAML file.
    pub fn load(name: &str) -> SpecResult<Self> {
        match Self::named(name) {
            Err(_) if Path::new(name).exists() => Self::from_keys(Yaml::read(Path::new(name))?.root()),
            found => found,
        }
    }

    /// A name, a file's name, or the keys themselves.
    pub fn from_yaml(node: Node) -> SpecResult<Self> {
        if node.is_scalar() { node.parse(Self::load) } else { Self::from_keys(node) }
    }

    fn from_keys(node: Node) -> SpecResult<Self> {
        let map = node.map(&KEYS)?;
        let base = map.get("base").map(|base| base.parse(Self::named)).transpose()?;
        let within =
            |key: &str, least: f64| map.get(key).map(|node| node.within(least..=MAX_VALUE)).transpose();
        if base.is_none() {
            map.required("send_byte_uj")?;
            map.required("bit_rate")?;
        }
        let base = base.unwrap_or(Self { coding_byte_uj: None, ..WAVELAN });
        Ok(Self {
            send_uj: within("send_uj", 0.0)?.unwrap_or(base.send_uj),
            send_byte_uj: within("send_byte_uj", 0.0)?.unwrap_or(base.send_byte_uj),
            receive_uj: within("receive_uj", 0.0)?.unwrap_or(base.receive_uj),
            receive_byte_uj: within("receive_byte_uj", 0.0)?.unwrap_or(base.receive_byte_uj),
            ack_uj: within("ack_uj", 0.0)?.unwrap_or(base.ack_uj),
            coding_byte_uj: within("coding_byte_uj", 0.0)?.or(base.coding_byte_uj),
            bit_rate: within("bit_rate", 1.0)?.unwrap_or(base.bit_rate),
            backoff_ms: within("backoff_ms", 0.0)?.unwrap_or(base.backoff_ms),
            max_frame: within("max_frame", 1.0)?.or(base.max_frame),
        })
    }

    pub fn send_energy_uj(&self, frames: f64, bytes: f64) -> f64 {
        frames * self.send_uj + bytes * self.send_byte_uj
    }

    pub fn receive_energy_uj(&self, frames: f64, bytes: f64) -> f64 {
        frames * self.receive_uj + bytes * self.receive_byte_uj
    }

    /// The time that `frames` with `bytes` in all take, each with its backoff.
    pub fn air_time_us(&self, frames: f64, bytes: f64) -> f64 {
        frames * self.backoff_ms * 1e3 + bytes * 8e6 / self.bit_rate
    }

    pub fn packet_code_costs(&self) -> Option<Costs> {
        let coding_byte_uj = self.coding_byte_uj.filter(|cost| *cost > 0.0)?;
        Some(Costs { send_byte_uj: self.send_byte_uj, coding_byte_uj })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> SpecResult<Radio> {
        Radio::from_yaml(Yaml::parse("radio.yaml", text)?.root())
    }

    #[test]
    fn a_profile_changes_a_base_or_stands_alone() {
        assert_eq!(read("base: Tmote Sky\nack_uj: 0"), Ok(Radio { ack_uj: 0.0, ..TMOTE_SKY }));
        let own = read("send_byte_uj: 2\nbit_rate: 8000").unwrap();
        assert_eq!((own.send_energy_uj(1.0, 10.0), own.air_time_us(1.0, 10.0)), (20.0, 10_000.0));
        assert!(read("send_byte_uj: 2").unwrap_err().0.contains("bit_rate"));
        assert!(read("base: msb430\nsend_uj: -1").unwrap_err().0.contains("line 2"));
        assert!(read("wavlan").unwrap_err().0.contains("did you mean wavelan?"));
    }
}
