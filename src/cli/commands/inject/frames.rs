//! Sends frames, or an endless stream of symbols, through a channel.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use crate::chain::set_bits;
use crate::channel::Injector;
use crate::cli::driver::{Row, Sink, Transform};
use crate::frame::{FrameRecord, Hex, Status, soft};

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    flipped_bits: u64,
    positions: Vec<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    soft: Option<String>,
}

#[derive(Default)]
pub struct Harm {
    pub bits: u64,
    pub flipped: u64,
    pub hit: u64,
    pub lost: u64,
}

pub struct Injection<'a> {
    pub injector: Injector<'a>,
    pub harm: Harm,
}

impl Injection<'_> {
    /// A stream has no frames for masks to stand for, so its log has positions, as a file's has.
    fn log(&self, out: &mut Sink) -> Result<()> {
        if !self.injector.manner.stream {
            return out.log(&self.injector.mask);
        }
        let Some(log) = out.side_file() else { return Ok(()) };
        let mut positions = set_bits(self.injector.mask.data.iter().copied());
        Ok(positions.try_for_each(|bit| writeln!(log, "{}", self.harm.bits + bit as u64))?)
    }
}

impl Transform for Injection<'_> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let (number, frame) = (row.number(), row.frame());
        let was_lost = frame.lost;
        self.injector.transmit(frame)?;
        self.log(out)?;
        let flipped: u64 = self.injector.mask.data.iter().map(|byte| u64::from(byte.count_ones())).sum();
        self.harm.bits += frame.bits() as u64;
        self.harm.flipped += flipped;
        self.harm.hit += u64::from(flipped > 0);
        self.harm.lost += u64::from(frame.lost && !was_lost);
        out.emit(frame, || Record {
            frame: FrameRecord::new(number, if frame.lost { Status::Lost } else { Status::Clean }, frame),
            flipped_bits: flipped,
            positions: set_bits(self.injector.mask.data.iter().copied()).collect(),
            soft: (!frame.soft.is_empty()).then(|| Hex(&soft::to_bytes(&frame.soft)).to_string()),
        })
    }
}
