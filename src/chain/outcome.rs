//! How a frame came out, and why it failed.

use std::fmt::{self, Display};

use crate::fec::{Observer, Report};
use crate::frame::Status;
use crate::report::counted;

/// Why one frame cannot be encoded or decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// No payload encodes to this many bits; the nearest lengths that one does are given.
    Length {
        bits: usize,
        nearest: [usize; 2],
        exact: bool,
    },
    Blocks {
        failed: usize,
        of: usize,
    },
    CrcMismatch,
    ShorterThanCrc,
    PartialByte {
        bits: usize,
    },
    Erased,
    /// It does not have the length that the others of its group call for.
    OutOfGroup,
    GroupMismatch,
    GroupTooShort,
    /// A sum or a digest does not match.
    SumMismatch,
    TooShort {
        bits: usize,
        needed: usize,
    },
    TooLong {
        bits: usize,
        most: usize,
    },
    PastStreamLimit {
        most: usize,
    },
    /// The stage takes only multiples of `unit` bits.
    Unit {
        bits: usize,
        unit: usize,
    },
    /// Every frame must have `fixed` bits.
    NotFixed {
        bits: usize,
        fixed: usize,
    },
    LengthField,
    NoSync,
    NoFlags,
    Unclosed,
    /// It decodes in either polarity, and its errors look like a change from one to the other.
    Turned,
    /// A byte holds more than a symbol of so many bits.
    WideSymbol {
        bits: usize,
    },
    /// A packet code works on groups of frames.
    NeedsGroup,
}

impl Fault {
    /// Whether a stage that fails so still hands on a payload, of the right length and mostly right.
    pub fn leaves_guess(self) -> bool {
        matches!(self, Self::Blocks { .. } | Self::CrcMismatch | Self::SumMismatch | Self::Erased)
    }

    pub fn check_unit(bits: usize, unit: usize) -> Result<(), Self> {
        if bits % unit == 0 { Ok(()) } else { Err(Self::Unit { bits, unit }) }
    }

    pub fn check_at_least(bits: usize, needed: usize) -> Result<(), Self> {
        if bits >= needed { Ok(()) } else { Err(Self::TooShort { bits, needed }) }
    }
}

/// A length in bytes if it is whole ones, and otherwise in bits.
pub fn size(bits: usize) -> String {
    if bits % 8 == 0 { counted(bits as u64 / 8, "byte") } else { counted(bits as u64, "bit") }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Length { bits, nearest: [below, above], exact } => {
                let (unit, name) = if exact { (1, "bit") } else { (8, "byte") };
                let length = counted((bits / unit) as u64, name);
                write!(f, "no payload encodes to {length}; the nearest length is {}", above / unit)?;
                if below > 0 { write!(f, " or {}", below / unit) } else { Ok(()) }
            }
            Self::Blocks { of: 1, .. } => f.write_str("too many errors to correct"),
            Self::Blocks { failed, of } => write!(f, "too many errors to correct in {failed} of {of} blocks"),
            Self::CrcMismatch => f.write_str("the CRC does not match"),
            Self::ShorterThanCrc => f.write_str("it is too short for the CRC"),
            Self::PartialByte { bits } => {
                write!(f, "it has {bits} bits, and whole bytes are needed here")
            }
            Self::Erased => f.write_str("it has erased bits"),
            Self::OutOfGroup => f.write_str("its length does not fit its group"),
            Self::GroupMismatch => f.write_str(
                "its group does not agree with its redundant frames: one has errors (find them with --crc), \
                 or a line is missing (write - for a lost frame)",
            ),
            Self::GroupTooShort => f.write_str("the input ends before its group does"),
            Self::SumMismatch => f.write_str("the check does not match"),
            Self::TooShort { bits, needed } => write!(f, "it has {}, and needs {}", size(bits), size(needed)),
            Self::TooLong { bits, most } => write!(f, "{} are past the limit of {}", size(bits), size(most)),
            Self::PastStreamLimit { most } => write!(f, "a frame in a stream is limited to {}", size(most)),
            Self::Unit { bits, unit } => {
                let (has, next) = (counted(bits as u64, "bit"), bits.next_multiple_of(unit));
                write!(f, "it has {has}, which is no multiple of {unit}; {next} would fit")
            }
            Self::NotFixed { bits, fixed } => {
                let (has, fixed, fits) = (size(bits), size(fixed), bits.div_ceil(8));
                write!(f, "{has} follow the sync word, and len= says {fixed}; len={fits} would fit")
            }
            Self::LengthField => f.write_str("no frame has the length that its field tells"),
            Self::Turned => {
                f.write_str("the polarity seems to change within it, and no check tells which is right")
            }
            Self::Unclosed => f.write_str("it breaks off before its closing flag"),
            Self::NoSync => f.write_str("the sync word is not in it"),
            Self::NoFlags => f.write_str("nothing in it stands between two flags"),
            Self::WideSymbol { bits } => write!(f, "it holds a value that is wider than {bits} bits"),
            Self::NeedsGroup => f.write_str("a packet code works on groups of frames, in encode and decode"),
        }
    }
}

impl std::error::Error for Fault {}

/// How one frame came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    pub status: Status,
    /// Set if, and only if, the status is `Failed`.
    pub fault: Option<Fault>,
    pub report: Report,
    /// A CRC confirmed it.
    pub verified: bool,
}

impl Decoded {
    pub fn of(status: Status) -> Self {
        Self { status, fault: None, report: Report::default(), verified: false }
    }

    pub fn failed(fault: Fault) -> Self {
        Self { fault: Some(fault), ..Self::of(Status::Failed) }
    }
}

/// A fault, and the stage that it arose in.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ChainFault {
    pub stage: String,
    pub fault: Fault,
}

impl Display for ChainFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.stage, self.fault)
    }
}

impl std::error::Error for ChainFault {}

/// How one frame came out of a chain.
#[derive(Clone, Debug, PartialEq)]
pub struct ChainDecoded {
    /// Its report sums those of the stages.
    pub outcome: Decoded,
    /// The chance that trials on soft values made a wrong frame pass.
    pub risk: f64,
    /// The stage that failed. Stages count from 0, in the sender's order.
    pub failed_at: Option<usize>,
    /// What each stage corrected.
    pub stages: Vec<Report>,
    /// Only if [`Limits::traces`] asks for it.
    pub trace: Option<Box<Trace>>,
}

/// Where a frame's errors were.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Trace {
    /// The received bits that differ from what a good frame encodes to, and how many were compared.
    pub positions: Vec<usize>,
    pub compared_bits: usize,
    /// Errors that a stream's own decoder corrected, whose positions are not known.
    pub unplaced: usize,
    /// For each block of the innermost code, the symbols corrected; none if it failed.
    pub blocks: Vec<Option<usize>>,
}

impl Observer for Trace {
    fn flipped(&mut self, bit: usize) {
        self.positions.push(bit);
    }
}

impl ChainDecoded {
    /// How the frame fared in one stage; none if it did not get there.
    pub fn status_of(&self, stage: usize) -> Option<Status> {
        let report = &self.stages[stage];
        match self.failed_at {
            _ if self.outcome.status == Status::Lost => None,
            Some(failed) if stage <= failed => (stage == failed).then_some(Status::Failed),
            _ if report.failed_blocks > 0 => Some(Status::Failed),
            _ if report.corrected_bits + report.corrected_symbols > 0 => Some(Status::Corrected),
            _ => Some(Status::Clean),
        }
    }

    /// Takes over the outcome of the single code at `stage`, and of a CRC as the stage before.
    #[inline]
    pub fn set_single(&mut self, outcome: Decoded, stage: usize) {
        let of_crc =
            |fault| matches!(fault, Fault::CrcMismatch | Fault::ShorterThanCrc | Fault::PartialByte { .. });
        self.failed_at = outcome.fault.map(|fault| stage.saturating_sub(of_crc(fault).into()));
        (self.outcome, self.stages[stage], self.risk) = (outcome, outcome.report, 0.0);
    }

    pub(super) fn of(status: Status, stages: usize) -> Self {
        let stages = vec![Report::default(); stages];
        Self { outcome: Decoded::of(status), risk: 0.0, failed_at: None, stages, trace: None }
    }

    pub(super) fn fail(&mut self, stage: usize, fault: Fault) {
        self.outcome = Decoded::failed(fault);
        self.failed_at = Some(stage);
    }

    /// Counts what a stage corrected.
    pub(super) fn add(&mut self, stage: usize, report: Report) {
        add_report(&mut self.stages[stage], &report);
        add_report(&mut self.outcome.report, &report);
        if self.outcome.status == Status::Clean && report.corrected_symbols + report.corrected_bits > 0 {
            self.outcome.status = Status::Corrected;
        }
    }
}

pub fn add_report(sum: &mut Report, report: &Report) {
    sum.corrected_bits += report.corrected_bits;
    sum.corrected_symbols += report.corrected_symbols;
    sum.max_per_block = sum.max_per_block.max(report.max_per_block);
    sum.failed_blocks += report.failed_blocks;
}

/// How far decoding may go.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most corrections in a block.
    pub max_errors: Option<usize>,
    /// The most that trials on soft values may add to a frame's chance of being wrong.
    pub max_risk: f64,
    /// Each result gets a [`Trace`], which costs an encoding.
    pub traces: bool,
    /// A frame of a stream that fails is kept with its soft values.
    pub keeps_bad: bool,
    /// A cut frame that fails becomes the best guess at its payload, where there is one.
    pub keeps_guess: bool,
}

impl Default for Limits {
    fn default() -> Self {
        Self { max_errors: None, max_risk: 1e-6, traces: false, keeps_bad: false, keeps_guess: false }
    }
}
