//! Why a call of the library gave no data.

use std::fmt::{self, Display};
use std::io;
use std::ops::Range;

use crate::container;
use crate::spec::SpecError;

/// Why a call gave no data. The wording of the texts may change.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The spec names no code or chain, or none that can do this work.
    Spec(String),
    /// The input is nothing that the chain can take, or no container.
    Input(String),
    /// The frame cannot be corrected, fails its check, or leaves bits of its payload unknown.
    Failed(String),
    /// A container is damaged beyond repair. The data has been written all the same, and these ranges of its bytes
    /// may be wrong. There are none if the data only stops too soon, or if something follows the container.
    Damaged(Vec<Range<u64>>),
    /// Reading or writing failed.
    Io(io::Error),
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Spec(cause) | Self::Input(cause) | Self::Failed(cause) => f.write_str(cause),
            Self::Damaged(ranges) => match ranges.first() {
                Some(first) => write!(f, "the data is damaged beyond repair, first at byte {}", first.start),
                None => f.write_str("the container is cut short, or mixed with other data"),
            },
            Self::Io(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl Error {
    pub(super) fn of_spec(error: SpecError) -> Self {
        Self::Spec(error.0)
    }

    pub(super) fn of_container(error: container::Error) -> Self {
        match error {
            container::Error::Io(error) => Self::Io(error),
            error => Self::Input(error.to_string()),
        }
    }
}
