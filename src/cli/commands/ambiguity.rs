//! `fecctl ambiguity`

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde::Serialize;
use serde_json::Number;

use crate::chain::set_bits;
use crate::cli::args::formats::{ReadArgs, WriteArgs};
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Ending, Exit, Job, Product, Row, Sink, Transform, length};
use crate::frame::{Format, Frame, FrameRecord, Hex, Status};
use crate::report::{Colour, counted};

/// `--show` lists the positions of no more bits than this.
const MAX_LISTED: usize = 16;

pub const EXAMPLES: &str = "Examples:
  fecctl ambiguity testdata/a.hex testdata/b.hex
  fecctl ambiguity --show testdata/a.hex testdata/b.hex
  fecctl ambiguity --json f00f 700e";

#[derive(Args)]
pub struct AmbiguityArgs {
    /// A file of frames, or one frame
    a: PathBuf,
    /// The other copy of each, in the same order
    b: PathBuf,
    /// Draw the copies over each other
    #[arg(long, conflicts_with_all = ["json", "to"])]
    show: bool,
    #[command(flatten)]
    read: ReadArgs,
    #[command(flatten)]
    write: WriteArgs,
}

#[derive(Serialize)]
struct Record<'a> {
    #[serde(flatten)]
    frame: FrameRecord<'a>,
    vector: Option<Hex<'a>>,
    weight: Option<usize>,
    positions: &'a [usize],
    candidates: Option<Number>,
}

impl AmbiguityArgs {
    pub fn run(mut self, globals: &Globals) -> Result<Exit> {
        // The weight has no place among bytes, so copies read as bytes give a vector in hex.
        let as_text = if self.read.from == Some(Format::Bits) { Format::Bits } else { Format::Hex };
        self.write.to = self.write.to.or(Some(as_text));
        let driver = Job::side_by_side(&self.read, &[self.a, self.b])?
            .open(Product::Findings(&self.write), globals)?;
        let mut comparison = Comparison { show: self.show, vector: Frame::default(), weights: None };
        let Ending { exit, outcomes, frames } = driver.run(&mut comparison)?;
        let weights = match comparison.weights {
            Some((least, most)) if least < most => format!(", with weights from {least} to {most}"),
            _ => String::new(),
        };
        globals.summary(format_args!("{} of {} compared{weights}", outcomes.clean, counted(frames, "pair")));
        Ok(exit)
    }
}

struct Comparison {
    show: bool,
    vector: Frame,
    /// The least and the most so far.
    weights: Option<(usize, usize)>,
}

impl Transform for Comparison {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let (a, b, vector) = (&row.frames[0], &row.frames[1], &mut self.vector);
        let status = compare(a, b, vector);
        let number = out.count(status);
        let reason = (status == Status::Failed).then(|| row.unequal_lengths());
        reason.iter().for_each(|reason| out.explain(format_args!("frame {number}: {reason}")));
        let positions: Vec<usize> = set_bits(vector.data.iter().copied()).collect();
        let weight = status.is_good().then_some(positions.len());
        if let Some(weight) = weight {
            let (least, most) = self.weights.unwrap_or((weight, weight));
            self.weights = Some((least.min(weight), most.max(weight)));
        }
        if self.show {
            return Ok(Drawing { a, b, vector, colour: out.colour() }.draw(out, number, &positions)?);
        }
        weight.filter(|_| !out.is_json()).inspect(|weight| vector.push_value("weight", weight));
        out.emit(vector, || Record {
            frame: FrameRecord::of(number, status, reason, vector),
            vector: weight.map(|_| Hex(&vector.data)),
            weight,
            positions: &positions,
            candidates: weight.and_then(candidates),
        })
    }
}

/// Sets in `vector` the bits that the copies leave open: those that differ, and those erased in both.
fn compare(a: &Frame, b: &Frame, vector: &mut Frame) -> Status {
    vector.clear();
    if a.lost || b.lost || a.bits() != b.bits() {
        vector.set_lost();
        return if a.lost || b.lost { Status::Lost } else { Status::Failed };
    }
    vector.exact_bits = a.exact_bits.or(b.exact_bits);
    vector.data.extend((0..a.data.len()).map(|index| {
        let [erased_a, erased_b] = [a, b].map(|copy| copy.erased.get(index).copied().unwrap_or(0));
        (a.data[index] ^ b.data[index]) & !(erased_a | erased_b) | erased_a & erased_b
    }));
    Status::Clean
}

/// The frames that lie between the two copies, 2^w - 2; none if even a float cannot hold that.
fn candidates(weight: usize) -> Option<Number> {
    match weight {
        0..64 => Some((1_u64 << weight).saturating_sub(2).into()),
        _ => Number::from_f64(2_f64.powi(weight as i32)),
    }
}

struct Drawing<'a> {
    a: &'a Frame,
    b: &'a Frame,
    vector: &'a Frame,
    colour: Colour,
}

impl Drawing<'_> {
    fn draw(&self, out: &mut Sink, number: u64, positions: &[usize]) -> io::Result<()> {
        let (colour, weight) = (self.colour, positions.len());
        let heading = colour.bold(format!("frame {number}"));
        let gap = if number > 1 { "\n" } else { "" };
        if self.vector.lost {
            let [a, b] =
                [self.a, self.b].map(|copy| if copy.lost { String::from("lost") } else { length(copy) });
            return writeln!(out, "{gap}{heading}: not compared; A: {a}, B: {b}");
        }
        let between = if weight < 40 {
            counted((1_u64 << weight).saturating_sub(2), "candidate")
        } else {
            format!("2^{weight} candidates")
        };
        writeln!(out, "{gap}{heading}: {}, weight {weight}, {between}", length(self.vector))?;
        let (digit_bits, row_len) = if out.format() == Format::Bits { (1, 8) } else { (4, 20) };
        let rows = self.vector.data.chunks(row_len).enumerate();
        // Of a long frame, only the rows that differ are worth their room.
        for (row, bytes) in rows
            .filter(|(_, bytes)| self.vector.data.len() <= 8 * row_len || bytes.iter().any(|&byte| byte != 0))
        {
            let bits = row * row_len * 8..((row * row_len + bytes.len()) * 8).min(self.vector.bits());
            let offset = format!("byte {}", row * row_len);
            writeln!(
                out,
                "{}  A  {}",
                colour.dim(format!("{offset:>11}")),
                self.row(self.a, bits.clone(), digit_bits)
            )?;
            writeln!(out, "{:11}  B  {}", "", self.row(self.b, bits.clone(), digit_bits))?;
            writeln!(out, "{:11}  ^  {}", "", self.row(self.vector, bits, digit_bits))?;
        }
        if weight > 0 {
            let listed: Vec<String> = positions.iter().take(MAX_LISTED).map(usize::to_string).collect();
            let more = if weight > MAX_LISTED { ", ..." } else { "" };
            writeln!(out, "{}     {}{more}", colour.dim(format!("{:>11}", "bits")), listed.join(", "))?;
        }
        Ok(())
    }

    /// Some of a frame's digits, with those that are in dispute picked out.
    fn row(&self, frame: &Frame, bits: std::ops::Range<usize>, digit_bits: usize) -> String {
        let digit = |bytes: &[u8], bit: usize| {
            bytes.get(bit / 8).map_or(0, |byte| byte << (bit % 8) >> (8 - digit_bits))
        };
        let mut row = String::new();
        for bit in bits.step_by(digit_bits) {
            if bit % 8 == 0 && !row.is_empty() {
                row.push(' ');
            }
            let shown = if digit(&frame.erased, bit) != 0 {
                String::from("?")
            } else {
                format!("{:x}", digit(&frame.data, bit))
            };
            row += &match digit(&self.vector.data, bit) {
                0 if std::ptr::eq(frame, self.vector) => self.colour.dim('.').to_string(),
                0 => shown,
                _ => self.colour.red(shown).to_string(),
            };
        }
        row
    }
}
