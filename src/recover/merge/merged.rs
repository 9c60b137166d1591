//! The outcome of a merge, and why it was refused.

use std::fmt::{self, Display};

use crate::frame::Status;

/// How one frame came out.
#[derive(Default)]
pub struct Merged {
    pub refusal: Option<MergeFault>,
    /// Whether one copy passed as it was, or every copy was lost.
    pub(super) is_clean: bool,
    pub(super) is_lost: bool,
    /// The unknowns; none if no search could start.
    pub weight: Option<usize>,
    pub tried: u32,
    pub matches: u32,
    pub risk: Option<f64>,
    /// The length of the copies that were used, if others were left out.
    pub only_bits: Option<usize>,
}

pub enum MergeFault {
    UnequalLengths,
    /// The chain or the check cannot take the copies.
    Unfit(String),
    Alone,
    NoMatch {
        two_crcs: bool,
    },
    Ambiguous,
    TooHeavy {
        weight: usize,
        limit: usize,
        by_bytes: bool,
    },
    TooNoisy,
    Blank,
}

impl Display for MergeFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::UnequalLengths => "the copies differ in length",
            Self::Unfit(fault) => fault,
            Self::Alone => "only one copy is there, and it fails its CRC",
            Self::NoMatch { two_crcs: true } => {
                "no mix of the copies passes: a bit is wrong in both or in a CRC, or --crc and --crc2 are not theirs"
            }
            Self::NoMatch { .. } => {
                "no mix of the copies passes: a bit is wrong in all of them, or --crc is not theirs"
            }
            Self::Ambiguous => "more than one frame passes the CRC; another copy would decide",
            Self::TooHeavy { weight, limit, by_bytes } => {
                let or = if *by_bytes { "" } else { ", or --unit byte" };
                return write!(f, "the copies differ in {weight} places, past the limit of {limit}; try another copy{or}");
            }
            Self::Blank => "the copies give only zeros, which pass this check, though one of them is far from zeros",
            Self::TooNoisy => "the sum of the copies gives no frame within the limit on the risk; try another copy",
        })
    }
}

impl Merged {
    pub(super) fn refused(refusal: MergeFault) -> Self {
        Self { refusal: Some(refusal), ..Self::default() }
    }

    pub(super) fn faulty(fault: impl ToString) -> Self {
        Self::refused(MergeFault::Unfit(fault.to_string()))
    }

    pub fn status(&self) -> Status {
        match self {
            Self { is_lost: true, .. } => Status::Lost,
            Self { refusal: Some(_), .. } => Status::Failed,
            Self { is_clean: true, .. } => Status::Clean,
            _ => Status::Corrected,
        }
    }
}
