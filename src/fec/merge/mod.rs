//! Recovers a frame from copies that each fail their CRC, after O'Rourke and Brennan's packet combining.
//!
//! Where two copies differ, one of them is right. Each such place is an unknown, and a CRC is linear, so the frames
//! that pass it are the solutions of a linear system. A bit that is wrong in every copy is hidden, and then a wrong
//! frame matches with a chance of about 2^(unknowns - CRC bits): the risk, which the weight limit bounds.

mod kept;
mod pair;
mod result;
mod search;
mod settings;
mod vote;

use super::error::Error;
pub(crate) use kept::{Kept, differing_bits};
pub use result::{Merge, Outcome};
pub use settings::{Merger, Method, Reception, Unit};
use vote::Ballot;

impl Merger<'_> {
    /// Writes the frame, with its CRC, to `merged`. `scratch` and `merged` are at least as long as a copy.
    ///
    /// Two copies are combined by the method. Three or more vote, and the disputed bits are then solved for.
    /// Unless the result [`is_good`](Merge::is_good), `merged` holds nothing of use.
    pub fn merge(&self, copies: &[Reception], merged: &mut [u8], scratch: &mut [u8]) -> Result<Merge, Error> {
        let limit = self.weight_limit()?;
        let len = self.check_copies(copies)?;
        Error::check_room(len, merged.len().min(scratch.len()))?;
        let (merged, unknown) = (&mut merged[..len], &mut scratch[..len]);
        Ok(match copies {
            [first, second]
                if self.second_crc.is_some() || (first.erased.is_none() && second.erased.is_none()) =>
            {
                self.merge_pair([first, second], limit, merged, unknown)
            }
            _ => self.merge_by_vote(&mut Ballot { copies, merged, unknown }, limit),
        })
    }

    /// The copies' common length.
    fn check_copies(&self, copies: &[Reception]) -> Result<usize, Error> {
        if !(1..=Self::MAX_COPIES).contains(&copies.len()) || (self.second_crc.is_some() && copies.len() != 2)
        {
            return Err(Error::CopyCount);
        }
        let first = copies[0].bytes.len();
        for copy in copies {
            if copy.bytes.len() != first {
                return Err(Error::UnequalCopies { first, other: copy.bytes.len() });
            }
            Error::check_room(first, copy.erased.map_or(first, <[u8]>::len))?;
        }
        // The second CRC has the same length and skip, or `weight_limit` has refused it.
        self.crc.body_len(first).ok_or(Error::ImpossibleLength)?;
        Ok(first)
    }
}
