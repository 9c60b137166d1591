//! One frame at a time, under a code or a chain.

use std::fmt::{self, Debug, Display};
use std::str::FromStr;
use std::sync::Arc;

use super::error::Error;
use crate::chain::{self, Bits, Fault, Limits};
use crate::fec::{self, Received};
use crate::frame::Frame;
use crate::host::HostCodec;
use crate::spec::AnyCode;

/// A code, or stages joined by `+` in the sender's order, as `fecctl -c` takes them.
///
/// It owns its tables and uses the fastest kernels that the processor has. Making one can take milliseconds, so
/// keep it; threads can share it.
#[derive(Clone)]
pub struct Chain {
    stages: chain::Chain,
    /// A lone block code needs no copy of its frame, and has no limit on its length.
    lone_code: Option<Arc<HostCodec>>,
}

/// What a frame decoded to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Payload {
    /// Without length and check. The last byte is filled with zeros.
    pub data: Vec<u8>,
    /// The length of `data` without that fill.
    pub bits: usize,
    /// Bits that were flipped, in data and parity.
    pub corrected_bits: usize,
    /// A check has confirmed the data. Without one, a code past its capacity can choose the wrong data.
    pub verified: bool,
}

impl Chain {
    /// Reads a spec such as `crc32 + rs:255,223 + whiten:ccsds`. One that names a file opens it.
    pub fn parse(spec: &str) -> Result<Self, Error> {
        let stages = chain::Chain::parse(spec).map_err(Error::of_spec)?;
        if stages.around_packets().is_some() {
            return Err(Error::Spec(format!(
                "{spec}: a packet code needs a group of frames; use `protect` or `fec::PacketCode`"
            )));
        }
        let lone_code = match stages.as_plain() {
            Some((None, AnyCode::Block(code))) => Some(Arc::new(HostCodec::new(code))),
            _ => None,
        };
        Ok(Self { stages, lone_code })
    }

    /// The frame for `payload`, its last byte filled with zeros.
    pub fn encode(&self, payload: &[u8]) -> Result<Vec<u8>, Error> {
        if let Some(codec) = &self.lone_code {
            let mut frame = vec![0; codec.code().encoded_len(payload.len()).map_err(refused)?];
            codec.encode(payload, 8 * payload.len(), &mut frame).map_err(refused)?;
            return Ok(frame);
        }
        let mut frame = Frame::from_bytes(payload);
        self.stages.encode(&mut frame).map_err(refused)?;
        Ok(frame.data)
    }

    /// Corrects and checks a frame of whole bytes.
    pub fn decode(&self, frame: &[u8]) -> Result<Payload, Error> {
        let Some(codec) = &self.lone_code else { return self.decode_filled(frame) };
        let mut data = vec![0; codec.code().payload_len(frame.len()).map_err(refused)?];
        let bits = 8 * data.len();
        match codec.decode(&Received::new(frame, bits), &mut data, None).map_err(refused)? {
            fec::Report { failed_blocks: 0, corrected_bits, .. } => {
                Ok(Payload { data, bits, corrected_bits, verified: false })
            }
            fec::Report { failed_blocks: failed, .. } => Err(Error::Failed(
                Fault::Blocks { failed, of: bits.div_ceil(codec.code().data_bits()) }.to_string(),
            )),
        }
    }

    /// Corrects and checks a frame that has a value for each bit and no fill: positive for 1, larger for surer, and
    /// 0 for erased.
    pub fn decode_soft(&self, symbols: &[i8]) -> Result<Payload, Error> {
        let mut frame = Frame::default();
        frame.set_soft(&symbols.iter().map(|&value| value.max(-i8::MAX)).collect::<Vec<_>>());
        self.decode_frame(frame)
    }

    /// A frame is read as [`Chain::encode`] makes it, and if that fails, to its last bit.
    fn decode_filled(&self, bytes: &[u8]) -> Result<Payload, Error> {
        let unfilled = self.stages.unfilled_bits(bytes.len()).map(|bits| {
            let mut frame = Frame::default();
            Bits::new(bytes, bits).store(&mut frame, true);
            frame
        });
        let payload = unfilled.and_then(|frame| self.decode_frame(frame).ok());
        payload.map_or_else(|| self.decode_frame(Frame::from_bytes(bytes)), Ok)
    }

    fn decode_frame(&self, mut frame: Frame) -> Result<Payload, Error> {
        let decoded = self.stages.decode(&mut frame, &Limits::default());
        let chain::Decoded { fault, report, verified, .. } = decoded.outcome;
        // A payload has no way to mark the bits that no stage has restored.
        let Some(fault) = fault.or(frame.erasures().map(|_| Fault::Erased)) else {
            return Ok(Payload {
                bits: frame.bits(),
                data: frame.data,
                corrected_bits: report.corrected_bits,
                verified,
            });
        };
        let cause =
            decoded.failed_at.map_or(fault.to_string(), |stage| self.stages.blame(stage, fault).to_string());
        Err(if matches!(fault, Fault::Length { .. } | Fault::TooLong { .. }) {
            Error::Input(cause)
        } else {
            Error::Failed(cause)
        })
    }
}

fn refused(cause: impl Display) -> Error {
    Error::Input(cause.to_string())
}

impl FromStr for Chain {
    type Err = Error;

    fn from_str(spec: &str) -> Result<Self, Error> {
        Self::parse(spec)
    }
}

/// A spec that parses back to it.
impl Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.stages, f)
    }
}

impl Debug for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
