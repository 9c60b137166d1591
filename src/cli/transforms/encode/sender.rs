//! What becomes of a frame once it is encoded.

use anyhow::{Result, ensure};
use serde::Serialize;

use crate::cli::driver::Sink;
use crate::frame::{Format, Frame, FrameRecord, Status};
use crate::report::warn;

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cycles: Option<u64>,
}

#[derive(Default)]
pub struct Sender {
    pub written: u64,
    has_warned_of_fill: bool,
}

pub fn check_not_erased(frame: &Frame) -> Result<()> {
    ensure!(frame.erasures().is_none(), "erased bits (?) cannot be encoded; give their values");
    Ok(())
}

/// Symbols have no fill, so a frame that is written as symbols counts its bits.
pub fn count_bits_for(format: Format, frame: &mut Frame) {
    if format.is_symbols() && !frame.lost {
        frame.exact_bits = Some(frame.bits());
    }
}

impl Sender {
    pub fn warn_of_fill(&mut self, format: Format, has_fill: bool) {
        if has_fill && format == Format::Bits && !std::mem::replace(&mut self.has_warned_of_fill, true) {
            warn(
                "whole bytes encode to whole bytes, and `decode --from bits` would take their fill for data; \
                 give --from bits here too, or write each frame with its count, as {16}9595",
            );
        }
    }

    pub fn warn_of_count(&mut self, format: Format, frame: &Frame) {
        let is_filled = frame.bits() % 8 != 0 && !format.counts_bits();
        if is_filled && !std::mem::replace(&mut self.has_warned_of_fill, true) {
            warn(format_args!(
                "this format fills a frame of {} bits to whole bytes, and `decode` may take the fill for data; \
             give --to hex or --to unpacked",
                frame.bits()
            ));
        }
    }

    pub fn write(&mut self, frame: &Frame, cycles: Option<u64>, out: &mut Sink) -> Result<()> {
        self.written += 1;
        let status = if frame.lost { Status::Lost } else { Status::Clean };
        out.emit(frame, || Record { frame: FrameRecord::new(self.written, status, frame), cycles })
    }
}
