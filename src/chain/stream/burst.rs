//! Tells a damaged HDLC frame from the noise after a burst, which follows flags too, and ends in one sooner or later.

use super::lane::{Heard, LaneSearch};
use super::rule::SURE_WHEN_DUE;
use crate::chain::bits::Bits;
use crate::chain::sync_search::{noise_odds, tolerance};

/// So many flags in a row are as sure as a sync word.
const SURE_FLAGS: usize = 4;
/// Noise ends in so many flags too seldom to count. The next burst may start with them, though.
const CLOSING_FLAGS: usize = 3;
/// Nor does it give so many frames of whole bytes in a row.
const MAX_DOUBTED: usize = 4;
/// A wrong symbol among flags spoils at most so many bits, by the time that it is descrambled.
const MAX_SPOILT_BITS: u64 = 40;

/// A frame's first bits. They hold its addresses, so frames of one link mostly start alike.
#[derive(Clone, Copy, Default)]
pub struct Head {
    bits: u128,
    len: usize,
}

impl Head {
    pub fn of(frame: &Bits) -> Self {
        let bits = u128::from(frame.number(0, 64)) << 64 | u128::from(frame.number(64, 64));
        Self { bits, len: frame.len().min(128) }
    }

    fn is_like(self, other: Self) -> bool {
        let len = self.len.min(other.len);
        let wrong = || ((self.bits ^ other.bits) >> (128 - len)).count_ones() as usize;
        len > 0 && wrong() <= tolerance(&noise_odds(len), SURE_WHEN_DUE)
    }
}

/// What the flags before a frame say of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opening {
    /// Noise makes as many.
    Chance,
    /// They start a burst.
    Preamble,
    /// They follow a frame, and may be the last of its burst.
    Trailing,
}

#[derive(Default)]
pub struct Burst {
    /// The flags that have just come in a row.
    flags: usize,
    /// The position after the last frame's flags, until more than a wrong symbol's worth of other bits has come.
    end: Option<u64>,
    /// The longest row of those flags, and the most that have stood alone between two frames of this burst.
    trailing: usize,
    most_between: usize,
    /// Nothing but flags has come since the last frame, and that was not in doubt.
    is_unbroken: bool,
    /// The flags that the last burst started with, once the stream has shown that it has several.
    preamble: Option<usize>,
    /// That of the last frame that passed.
    head: Head,
    /// Frames that failed, and are given only if what follows them shows that they were no noise.
    doubted: Vec<(Heard, Head)>,
}

impl Burst {
    /// Counts the flag at `at`, which comes right after another if it `adjoins`.
    pub fn flag(&mut self, at: u64, adjoins: bool, search: &mut LaneSearch) {
        self.reach(at, search);
        self.flags = if adjoins { self.flags + 1 } else { 1 };
        if self.end.is_some() {
            self.is_unbroken &= adjoins || self.trailing == 0;
            (self.end, self.trailing) = (Some(at + 8), self.trailing.max(self.flags));
        }
    }

    /// No further frame starts before `position`.
    pub fn reach(&mut self, position: u64, search: &mut LaneSearch) {
        if self.end.is_some_and(|end| position > end + MAX_SPOILT_BITS) {
            self.settle(false, search);
            (self.end, self.most_between, self.is_unbroken) = (None, 0, false);
        }
    }

    /// The stream ends at `position`. It is not by chance that it does so right after a flag.
    pub fn finish(&mut self, position: u64, search: &mut LaneSearch) {
        let ends_with_flag = self.end.is_some_and(|end| position < end + 8);
        self.settle(ends_with_flag, search);
    }

    pub fn opening(&self) -> Opening {
        match self.end {
            Some(_) => Opening::Trailing,
            None if self.flags >= SURE_FLAGS => Opening::Preamble,
            None => Opening::Chance,
        }
    }

    pub fn starts_as_usual(&self, head: Head) -> bool {
        head.is_like(self.head)
    }

    /// Gives a frame that passed, or that was surely there. Its closing flag is at `at`.
    pub fn give(&mut self, heard: Heard, head: Head, at: u64, search: &mut LaneSearch) {
        // A preamble is longer than what stands between a burst's frames.
        let is_between =
            self.trailing <= self.most_between && self.preamble.is_none_or(|flags| self.trailing < flags);
        let goes_on = !self.doubted.is_empty() && is_between && !head.is_like(self.head);
        if self.opening() == Opening::Preamble && self.head.len > 0 {
            self.preamble = Some(self.flags);
        }
        for (doubted, _) in self.doubted.drain(..).filter(|(_, own)| goes_on || own.is_like(head)) {
            (search.give)(doubted);
        }
        if heard.decoded.failed_at.is_none() {
            self.head = head;
        }
        (search.give)(heard);
        self.follow(at, true);
    }

    /// Holds back a frame of whole bytes that failed behind [trailing](Opening::Trailing) flags.
    pub fn doubt(&mut self, heard: Heard, head: Head, at: u64, search: &mut LaneSearch) {
        if self.trailing >= CLOSING_FLAGS || self.doubted.len() == MAX_DOUBTED {
            self.settle(true, search);
        }
        self.follow(at, false);
        self.doubted.push((heard, head));
    }

    /// Goes on to the flags after a frame.
    fn follow(&mut self, at: u64, is_sure: bool) {
        if self.is_unbroken {
            self.most_between = self.most_between.max(self.trailing);
        }
        (self.end, self.trailing, self.is_unbroken) = (Some(at + 8), 0, is_sure);
    }

    /// Gives or drops the doubted frames, after which no frame has passed.
    fn settle(&mut self, are_frames: bool, search: &mut LaneSearch) {
        let are_frames = are_frames || self.trailing >= CLOSING_FLAGS;
        self.doubted.drain(..).filter(|_| are_frames).for_each(|(heard, _)| (search.give)(heard));
    }
}
