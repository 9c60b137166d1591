//! What a stage is: one step of a sender, and how a receiver undoes it.

use std::ops::Range;

use super::bits::Bits;
use super::check::FrameCheck;
use super::outcome::Fault;
use crate::fec::Report;
use crate::spec::Entry;

/// A row of the table of stages. `skip=`, `take=` and `leave=` are taken out of a spec before it sees it.
pub type StageEntry = Entry<Box<dyn Stage>>;

pub trait Stage: Send + Sync {
    /// The bits that a payload encodes to. It never falls as the payload grows, so a length that the stage does
    /// not take is rounded up to one that it does.
    fn encoded_bits(&self, payload_bits: usize) -> usize;

    /// Encodes hard bits, none erased, in place.
    fn encode(&self, bits: &mut Bits) -> Result<(), Fault>;

    /// Decodes `job.bits` in place. On a fault that [leaves a guess](Fault::leaves_guess), they are the best
    /// guess at the payload.
    fn decode(&self, job: &mut Job) -> Result<(), Fault>;

    /// Decodes frames that are there at the same time, and sets the `fault` of those that fail.
    fn decode_batch(&self, jobs: &mut [&mut Job]) {
        jobs.iter_mut().for_each(|job| job.fault = self.decode(job).err());
    }

    /// Encodes a decoded payload as it must have been sent, with the bits that decoding passed over.
    fn reencode(&self, bits: &mut Bits, _unread: &Unread) -> Result<(), Fault> {
        self.encode(bits)
    }

    fn traits(&self) -> Traits {
        Traits::default()
    }

    fn role(&self) -> Role<'_> {
        Role::Other
    }

    /// The bits of the payload, as a length field tells them in the [first bits](Role::Length) of its frame.
    fn told_bits(&self, _start: &Bits) -> Option<usize> {
        None
    }

    /// The base-2 logarithm of the chance that noise passes as a frame with this payload, on hard decisions.
    fn log_chance(&self, _payload_bits: usize) -> f64 {
        0.0
    }

    /// How many received bits [`Stage::peek`] wants, to give `wanted` bits.
    fn peek_bits(&self, wanted: usize) -> usize {
        self.encoded_bits(wanted)
    }

    /// Decodes the start of a frame whose length is not yet known, in place, to `wanted` bits or more. It gets
    /// [`Stage::peek_bits`], or fewer if the frame has no more. False if that cannot be done.
    fn peek(&self, bits: &mut Bits, _wanted: usize) -> bool {
        Job::guess(self, bits)
    }

    /// Encodes what is known of a payload into what is known of the frame. False if that cannot be done.
    fn pin(&self, _pins: &mut Pins) -> bool {
        false
    }

    /// The sender's side on an endless stream; none if the stage needs frames.
    fn stream_encoder(&self) -> Option<Box<dyn StreamEncoder>> {
        None
    }

    /// Why it has no such side, if others of its kind do.
    fn stream_limit(&self) -> Option<String> {
        None
    }

    /// The receiver's side: a decoder for each way of grouping the symbols that it cannot settle by itself. The
    /// output of each is searched for frames, in both polarities unless the stage [is blind](Traits::ignores_polarity).
    fn stream_decoders(&self) -> Vec<Box<dyn StreamDecoder>> {
        Vec::new()
    }
}

/// The stages that a chain treats in a way of their own.
#[derive(Clone, Copy)]
pub enum Role<'a> {
    Check(&'a FrameCheck),
    /// It tells the frame's length in so many of its first bits.
    Length(usize),
    Sync(SyncWord),
    /// HDLC's flags, around at least so many bits.
    Flags(usize),
    Other,
}

/// What a receiver looks for.
#[derive(Clone, Copy, Debug)]
pub struct SyncWord {
    pub word: u64,
    pub bits: usize,
    /// The bits that follow it, if every frame has as many.
    pub frame_bits: Option<usize>,
}

/// What a chain must know of a stage to run it well.
#[derive(Clone, Copy, Debug, Default)]
pub struct Traits {
    /// It corrects errors, and does so better with soft values.
    pub corrects: bool,
    /// It turns to soft values only where the hard decisions fail.
    pub tries_hard_first: bool,
    /// Given [`Job::pins`], or asked [again](StreamDecoder::again), it decodes better.
    pub takes_pins: bool,
    /// Its frames are not rounded to whole bytes, so no bit of one is taken for fill.
    pub counts_bits: bool,
    /// It takes whole bytes, and the chain may fill the last one for it.
    pub takes_bytes: bool,
    /// An inverted stream decodes to the same bits.
    pub ignores_polarity: bool,
    /// The symbols that a receiver must hear before it decodes rightly.
    pub run_in: usize,
    /// On a stream it belongs to each frame, as a preamble does, and the receiver passes over it.
    pub surrounds_frames: bool,
    /// It fills every payload to this length, behind the bits that it skips.
    pub fixed_bits: Option<usize>,
    pub skipped_bits: usize,
}

/// One frame in one stage: what the chain tells the stage, and what the stage finds.
#[derive(Clone, Debug, Default)]
pub struct Job {
    pub bits: Bits,
    /// The payload's length, where the chain knows it.
    pub payload_bits: Option<usize>,
    /// `--max-errors`, for a block.
    pub max_errors: Option<usize>,
    /// The most that trials on soft values may add to `risk`, with the checks that follow allowed for.
    pub max_risk: f64,
    /// A check or another code judges the result.
    pub is_checked: bool,
    /// [`Stage::log_chance`] of all the stages that are still to decode.
    pub log_chance_behind: f64,
    /// The frame may well be noise: give up at the first failed block, and do not rely on erasures.
    pub is_doubtful: bool,
    /// A later stage can use soft values, if this one can give them at little cost.
    pub wants_soft: bool,
    /// The data of a failed block is wanted as it was received, and not as erased.
    pub keeps_doubt: bool,
    /// What is known of the payload, on a second attempt. The result should then have soft values.
    pub pins: Option<Pins>,
    /// If it is there, a code lists in it the symbols that it corrected in each block; none if that failed.
    pub blocks: Option<Vec<Option<usize>>>,
    /// If it is there, a code that fails leaves in it the frame as far as its good blocks tell, the rest erased.
    pub known: Option<Bits>,

    /// What the stage passed over. If it is given, a sync word is not searched for, but stands behind it.
    pub unread: Option<Unread>,

    pub report: Report,
    /// The chance that trials on soft values chose wrong data.
    pub risk: f64,
    pub fault: Option<Fault>,
}

impl Job {
    pub fn new(bits: Bits) -> Self {
        Self { bits, ..Self::default() }
    }

    /// Replaces `bits` by a stage's best guess at their payload. False if it has none.
    pub fn guess(stage: &(impl Stage + ?Sized), bits: &mut Bits) -> bool {
        let mut job = Self::new(std::mem::take(bits));
        let has_guess = stage.decode(&mut job).err().is_none_or(Fault::leaves_guess);
        *bits = job.bits;
        has_guess
    }
}

/// Bits of a frame that say nothing of its payload.
#[derive(Clone, Debug, Default)]
pub struct Unread {
    pub bits: Bits,
    /// The whole frame came inverted.
    pub inverted: bool,
}

/// Bits that are known for certain, because an outer code has decoded them.
#[derive(Clone, Debug, Default)]
pub struct Pins {
    /// Hard bits, erased where nothing is known: [`Bits::value`] is 0 there.
    pub bits: Bits,
    /// Each tells not a bit, but the sum of a bit and the one before it.
    pub differential: bool,
    /// Which way of reading the symbols to take. Each after the first is tried when those before lead no further.
    pub reading: usize,
}

pub trait StreamEncoder: Send {
    /// Encodes more of the stream, in place.
    fn push(&mut self, bits: &mut Bits);

    /// What must follow the last bit, for a receiver to decode it. `filler` is how the input would go on, where zeros
    /// will not do. It is pushed afterwards.
    fn finish(&mut self, _filler: &mut Bits) -> Bits {
        Bits::default()
    }
}

/// Positions count from the start of the stream.
pub trait StreamDecoder: Send {
    /// Decodes more of the stream, in place. It may hold back the last bits, but only the few that it must.
    fn push(&mut self, bits: &mut Bits);

    /// The best guess at what is held back. The stream has ended or paused, and may go on.
    fn flush(&mut self) -> Bits {
        Bits::default()
    }

    /// The first received symbol of a decoded bit, which may be one that is still to come.
    fn source(&self, position: u64) -> u64;

    /// Nothing more will be asked about bits before this one.
    fn forget(&mut self, _before: u64) {}

    /// Decodes a stretch once more from its symbols, to soft values. `pins` has as many bits as the stretch.
    fn again(&mut self, _stretch: Range<u64>, _pins: &Pins) -> Option<Bits> {
        None
    }

    /// The symbols of a stretch that differ from what its bits encode to.
    fn misfits(&self, _stretch: Range<u64>) -> usize {
        0
    }

    /// Why the bits of a stretch are only a guess.
    fn fault(&self, _stretch: Range<u64>) -> Option<Fault> {
        None
    }
}
