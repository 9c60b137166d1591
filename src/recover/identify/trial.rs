//! Runs specs through the real decoder, so that nothing is claimed that `decode` would not do.

use crate::chain::{Bits, Chain, Heard, Limits};
use crate::frame::{Frame, Status};
use crate::spec::parse_block_code;

/// A stream goes to the decoder in pieces of so many symbols.
const PIECE: usize = 1 << 16;

/// What a chain made of some input.
#[derive(Default)]
pub struct Tried {
    /// For each frame, its payload if it passed.
    pub payloads: Vec<Option<Bits>>,
}

impl Tried {
    pub fn passes(&self) -> usize {
        self.payloads.iter().flatten().count()
    }
}

pub fn frame_of(bits: &Bits, exact: bool) -> Frame {
    let mut frame = Frame::default();
    bits.clone().store(&mut frame, exact || bits.len() % 8 != 0);
    frame
}

pub fn decoded(chain: &Chain, mut frame: Frame) -> Option<Frame> {
    (chain.decode(&mut frame, &Limits::default()).outcome.status != Status::Failed).then_some(frame)
}

pub fn on_frames(spec: &str, frames: impl IntoIterator<Item = Frame>) -> Tried {
    let Ok(chain) = Chain::parse(spec) else { return Tried::default() };
    // `decode` gives whole bytes under a code alone, unless the frame counts its bits.
    let is_alone = parse_block_code(spec).is_ok();
    let payload = |frame: Frame| {
        let needs_bytes = is_alone && frame.exact_bits.is_none();
        let payload =
            decoded(&chain, frame).filter(|payload| !needs_bytes || payload.exact_bits.is_none())?;
        Some(Bits::of_frame(&payload))
    };
    Tried { payloads: frames.into_iter().map(payload).collect() }
}

/// Undoes stages on exact bits.
pub fn undo(spec: &str, bits: &Bits) -> Option<Bits> {
    on_frames(spec, [frame_of(bits, true)]).payloads.pop()?
}

/// The same where some bits may stay erased, which a decoder counts as a failure.
pub fn guess(spec: &str, bits: &Bits) -> Bits {
    Chain::parse(spec).map(|chain| chain.decode_start(bits)).unwrap_or_default()
}

pub fn listen(spec: &str, stream: &Bits) -> Vec<Heard> {
    let listener = Chain::parse(spec)
        .ok()
        .filter(Chain::is_framed)
        .and_then(|chain| chain.listener(&Limits::default()).ok());
    let (Some(mut listener), mut heard) = (listener, Vec::new()) else { return Vec::new() };
    for start in (0..stream.len()).step_by(PIECE) {
        listener.push(stream.slice(start..stream.len().min(start + PIECE)), &mut heard);
    }
    listener.finish(&mut heard);
    heard
}

pub fn on_stream(spec: &str, stream: &Bits) -> Tried {
    let payload =
        |heard: Heard| (heard.decoded.outcome.status != Status::Failed).then(|| Bits::of_frame(&heard.frame));
    Tried { payloads: listen(spec, stream).into_iter().map(payload).collect() }
}
