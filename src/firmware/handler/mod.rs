//! Carries out one request, in the buffer in which it arrived.

mod blocks;
mod held;
pub mod merging;
pub mod packets;
mod schemes;

use core::borrow::Borrow;

use super::framing::{Arrival, CRC_LEN};
use super::protocol::{self, HEADER_LEN, Refusal, VERSION, Words, op, part};
use crate::fec::conv::ConvCode;
use crate::fec::{Code, Codec};
pub use held::HeldCodec;

/// What an image holds. On a node all of it is constant, so the compiler drops the parts that were not chosen.
pub trait Image {
    fn parts(&self) -> u16;

    /// The spec and the codec of each block code, counted from 0.
    fn codec(&self, index: usize) -> Option<(&str, impl Borrow<Codec<'_>>)>;

    /// The same for each convolutional code. Their numbers follow those of the block codes.
    fn conv(&self, _index: usize) -> Option<(&str, &ConvCode)> {
        None
    }

    /// The code of either kind that has this number.
    #[inline(always)]
    fn held(&self, index: usize) -> Option<(&str, HeldCodec<'_, impl Borrow<Codec<'_>>>)> {
        match self.codec(index) {
            Some((spec, codec)) => Some((spec, HeldCodec::Block(codec))),
            None => self.conv(index).map(|(spec, code)| (spec, HeldCodec::Conv(code))),
        }
    }

    /// Carries out a request to the radio, which keeps its state from one to the next.
    fn radio(&self, _operation: u8, _call: &mut Call) -> Done {
        Err(Refusal::Missing)
    }

    /// Called just before and just after the work whose cycles count.
    fn mark(&self) {}

    fn timed<T>(&self, work: impl FnOnce() -> T) -> T {
        self.mark();
        let result = work();
        self.mark();
        result
    }

    fn index_of(&self, code: &Code) -> Option<usize> {
        let codes = (0..).map_while(|index| self.codec(index).map(|(_, codec)| *codec.borrow().code()));
        codes.into_iter().position(|held| held == *code)
    }
}

/// One request under way. Its reply is written after its body, and then moved to the front.
pub struct Call<'a> {
    /// The request's, until they are taken, and then the reply's.
    pub words: Words,
    pub input: &'a mut [u8],
    pub output: &'a mut [u8],
    pub scratch: &'a mut [u16],
}

impl Call<'_> {
    #[inline(always)]
    fn take_words(&mut self) -> Words {
        core::mem::take(&mut self.words)
    }
}

/// The bytes of output, or why there is none.
pub type Done = Result<usize, Refusal>;

/// Takes `len` bytes off the front of a request's body.
fn take<'a>(input: &mut &'a [u8], len: usize) -> Result<&'a [u8], Refusal> {
    let (front, rest) = input.split_at_checked(len).ok_or(Refusal::Malformed)?;
    *input = rest;
    Ok(front)
}

fn split_room(output: &mut [u8], len: usize) -> Result<(&mut [u8], &mut [u8]), Refusal> {
    output.split_at_mut_checked(len).ok_or(Refusal::TooLong)
}

fn describe(image: &impl Image, call: &mut Call) -> Done {
    let spec = image.held(call.take_words()[0].into()).map_or("", |(spec, _)| spec);
    call.words[..3].copy_from_slice(&[VERSION, (call.input.len() + call.output.len()) as u16, image.parts()]);
    split_room(call.output, spec.len())?.0.copy_from_slice(spec.as_bytes());
    Ok(spec.len())
}

fn dispatch(image: &impl Image, operation: u8, call: &mut Call) -> Done {
    let has = |part: u16| image.parts() & part != 0;
    match operation {
        op::DESCRIBE => describe(image, call),
        op::ENCODE => blocks::encode(image, call),
        op::DECODE => blocks::decode(image, call),
        op::PROTECT | op::RESTORE if has(part::PACKETS) => packets::run(image, operation, call),
        op::CHECKSUM if has(part::MERGE) => merging::checksum(image, call),
        op::MERGE if has(part::MERGE) => merging::merge(image, call),
        op::ADAPT if has(part::ADAPTIVE) => schemes::adapt(image, call),
        op::CARE_LEVEL if has(part::CARE) => schemes::care_level(image, call),
        op::CARE_ROUND if has(part::CARE) => schemes::care_round(image, call),
        op::PIS if has(part::PIS) => schemes::interleave(image, call),
        op::FIRST_OF_RADIO.. if has(part::RADIO) => image.radio(operation, call),
        _ => Err(Refusal::Missing),
    }
}

/// Replaces what arrived in `buffer` by the reply, and returns its length. No request makes it panic.
pub fn handle(image: &impl Image, arrival: Arrival, buffer: &mut [u8], scratch: &mut [u16]) -> usize {
    let usable = buffer.len().saturating_sub(CRC_LEN);
    let Some((header, body)) = buffer[..usable].split_first_chunk_mut::<HEADER_LEN>() else { return 0 };
    let input_len = match arrival {
        Arrival::Message(len) => len.wrapping_sub(HEADER_LEN),
        Arrival::Damaged => usize::MAX,
    };
    let Some((input, output)) = body.split_at_mut_checked(input_len) else {
        header[0] = Refusal::Damaged as u8;
        return HEADER_LEN;
    };
    let operation = header[0];
    let call = &mut Call { words: Words::default(), input, output, scratch };
    protocol::read_words(header, &mut call.words);
    let done = dispatch(image, operation, call);
    protocol::write_words(&call.words, header);
    header[0] = done.err().map_or(0, |refusal| refusal as u8);
    let len = done.unwrap_or(0);
    // A group of packets is worked on where it lies.
    if !matches!(operation, op::PROTECT | op::RESTORE) {
        body.copy_within(input_len..input_len + len, 0);
    }
    HEADER_LEN + len
}
