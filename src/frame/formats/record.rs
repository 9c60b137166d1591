//! The JSON keys that a frame has in every subcommand.

use serde::{Serialize, Serializer};

use crate::frame::contents::Frame;
use crate::frame::hex::Hex;
use crate::frame::status::Status;

impl Serialize for Hex<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// `frame`, `status` and `data`, and where they apply `bits`, `erased`, `reason` and `metadata`. A subcommand
/// adds its own keys by holding this in a `#[serde(flatten)]` field.
#[derive(Serialize)]
pub struct FrameRecord<'a> {
    frame: u64,
    status: Status,
    data: Option<Hex<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    bits: Option<usize>,
    /// Marks the bits of `data` that are not known, and stand there as zeros.
    #[serde(skip_serializing_if = "Option::is_none")]
    erased: Option<Hex<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    metadata: Option<Metadata<'a>>,
}

impl<'a> FrameRecord<'a> {
    /// Frames count from 1. The frame's data is shown only if `status` says that it is good.
    pub fn new(number: u64, status: Status, frame: &'a Frame) -> Self {
        Self {
            frame: number,
            status,
            data: status.is_good().then_some(Hex(&frame.data)),
            bits: frame.exact_bits.filter(|_| status.is_good()),
            erased: frame.erasures().filter(|_| status.is_good()).map(Hex),
            reason: None,
            metadata: (!frame.metadata.is_empty()).then_some(Metadata(frame)),
        }
    }

    /// A frame that has failed comes with its `reason`.
    pub fn of(number: u64, status: Status, reason: Option<impl ToString>, frame: &'a Frame) -> Self {
        reason.map_or_else(|| Self::new(number, status, frame), |reason| Self::failed(number, reason, frame))
    }

    pub fn failed(number: u64, reason: impl ToString, frame: &'a Frame) -> Self {
        Self { reason: Some(reason.to_string()), ..Self::new(number, Status::Failed, frame) }
    }
}

struct Metadata<'a>(&'a Frame);

impl Serialize for Metadata<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.values())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_good_frame_shows_its_data() {
        let frame =
            Frame { exact_bits: Some(12), metadata: "rssi=-71".into(), ..Frame::from_bytes([0x41, 0x80]) };
        let json = |record| serde_json::to_string(&record).unwrap();
        assert_eq!(
            json(FrameRecord::new(1, Status::Clean, &frame)),
            r#"{"frame":1,"status":"clean","data":"4180","bits":12,"metadata":{"rssi":"-71"}}"#
        );
        assert_eq!(
            json(FrameRecord::failed(2, "why", &frame)),
            r#"{"frame":2,"status":"failed","data":null,"reason":"why","metadata":{"rssi":"-71"}}"#
        );
    }
}
