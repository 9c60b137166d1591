//! A block code as a stage.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::layout::{Layout, Strand};
use crate::chain::bits::Bits;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Stage, StreamDecoder, StreamEncoder, Traits};
use crate::chain::stages::grouped;
use crate::fec::{Code, Interleaver};
use crate::host::soft::SoftCodec;
use crate::host::{self, HostCodec};

/// A stream is read in a way for each bit of a block.
const MAX_STREAMED_BITS: usize = 32;

/// A code whose blocks noise passes more rarely than this need not look at soft values where hard ones decode.
const STRONG_LOG_CHANCE: f64 = -16.0;
/// A frame is taken to begin with a whole block if that has no more data bits than this.
const MAX_PEEKED_BITS: usize = 16;

#[derive(Clone)]
pub struct BlockCode {
    pub code: Code,
    pub layout: Layout,
    pub unsent: Unsent,
    /// The byte that a block of flash memory holds before it is written.
    pub blank: Option<u8>,
    /// The codecs can take the frame as it is.
    pub is_usual: bool,
    pub interleave: usize,
    pub shortens: bool,
    /// Of one block.
    pub log_chance: f64,
    /// Made when they are first needed, since a node or a container may do the work.
    pub codecs: Arc<OnceLock<(HostCodec, SoftCodec)>>,
}

/// The data that a shortened block is encoded with, and that is not sent.
#[derive(Clone)]
pub struct Unsent {
    /// Its last bits. Those before are zeros.
    pub value: Bits,
    /// It stands between data and parity, and not before the data.
    pub is_last: bool,
}

impl Unsent {
    pub fn is_usual(&self) -> bool {
        self.value.is_empty() && !self.is_last
    }

    fn append(&self, len: usize, target: &mut Bits) {
        target.push_zeros(len.saturating_sub(self.value.len()));
        target.extend(&self.value, self.value.len().saturating_sub(len)..self.value.len());
    }
}

impl BlockCode {
    pub fn codecs(&self) -> &(HostCodec, SoftCodec) {
        self.codecs.get_or_init(|| (HostCodec::new(self.code), SoftCodec::new(self.code)))
    }

    fn unit(&self) -> usize {
        if self.shortens { self.layout.unit() } else { self.layout.depth * self.code.data_bits() }
    }

    fn payload_bits(&self, bits: usize) -> Result<usize, Fault> {
        let payload_bits = self.layout.payload_bits_within(bits) / self.unit() * self.unit();
        let nearest = [self.encoded_bits(payload_bits), self.encoded_bits(payload_bits + 1)];
        if nearest[0] == bits { Ok(payload_bits) } else { Err(Fault::Length { bits, nearest, exact: true }) }
    }

    /// Puts a block's data in the empty `word`, with what is not sent, and gives the part that is.
    pub fn gather_data(&self, data: &Strand, from: &Bits, word: &mut Bits) -> Range<usize> {
        let unsent = if self.unsent.is_usual() { 0 } else { self.code.data_bits() - data.len };
        let before = if self.unsent.is_last { 0 } else { unsent };
        self.unsent.append(before, word);
        data.gather(from, word);
        self.unsent.append(unsent - before, word);
        before..before + data.len
    }

    fn encode_run(&self, payload: &Bits) -> Bits {
        let bits = self.code.encoded_bits(payload.len()).expect("the chain limits a frame's length");
        let mut encoded = vec![0; bits.div_ceil(8)];
        self.codecs()
            .0
            .encode(payload.data(), payload.len(), &mut encoded)
            .expect("the code gave this length");
        Bits::new(encoded, bits)
    }

    fn encode_blocks(&self, payload: &Bits) -> Bits {
        let (mut frame, mut word) = (Bits::new([], self.encoded_bits(payload.len())), Bits::default());
        for block in self.layout.blocks(payload.len()) {
            word.clear();
            let sent = self.gather_data(&block.payload, payload, &mut word);
            block.data.flip(&mut frame.data, &word.slice(sent));
            block.parity.flip(&mut frame.data, &self.encode_run(&word).split_off(word.len()));
        }
        frame
    }

    /// Puts a frame in the order in which it is sent, or back.
    fn weave(&self, bits: &mut Bits, sending: bool) {
        if self.interleave == 1 {
            return;
        }
        let interleaver = Interleaver::new(&self.code, self.interleave, bits.len());
        if !bits.is_plain() {
            return *bits = bits.picked((0..bits.len()).map(|bit| interleaver.sent_position(bit)));
        }
        let permute = if sending { host::interleave } else { host::deinterleave };
        permute(&interleaver, &bits.data.clone(), &mut bits.data).expect("the frame gave the length");
    }

    /// The bits of payload that are decoded to see its start; none if its first bits are read as they stand.
    fn peeked_bits(&self, wanted: usize) -> Option<usize> {
        let group = self.layout.depth * self.code.data_bits();
        (group <= MAX_PEEKED_BITS.max(wanted) || !self.shortens).then(|| wanted.next_multiple_of(group))
    }

    /// The data bits of a block, if blocks are short enough to be looked for at every place in a stream.
    fn streamed_bits(&self) -> Option<usize> {
        let is_short = self.is_usual && self.interleave == 1 && self.code.block_bits() <= MAX_STREAMED_BITS;
        is_short.then(|| if self.code == Code::NONE { 1 } else { self.code.data_bits() })
    }
}

impl Stage for BlockCode {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.layout.encoded_bits(payload_bits.next_multiple_of(self.unit()))
    }

    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        Fault::check_unit(bits.len(), self.unit())?;
        *bits = if self.is_usual { self.encode_run(bits) } else { self.encode_blocks(bits) };
        self.weave(bits, true);
        Ok(())
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        let payload_bits = self.payload_bits(job.bits.len())?;
        self.weave(&mut job.bits, false);
        if self.code == Code::NONE { Ok(()) } else { self.decode_frame(job, payload_bits) }
    }

    fn traits(&self) -> Traits {
        Traits {
            corrects: self.code != Code::NONE,
            tries_hard_first: self.log_chance <= STRONG_LOG_CHANCE,
            counts_bits: !self.shortens,
            ignores_polarity: self.code != Code::NONE,
            ..Traits::default()
        }
    }

    /// Soft values make a codeword of any block of a short binary code, so that says nothing.
    fn log_chance(&self, payload_bits: usize) -> f64 {
        let judges = self.code.symbol_bits() > 1 || self.traits().tries_hard_first;
        if judges { self.log_chance * self.layout.count(payload_bits) as f64 } else { 0.0 }
    }

    fn peek_bits(&self, wanted: usize) -> usize {
        self.peeked_bits(wanted).map_or(wanted, |bits| self.encoded_bits(bits))
    }

    fn peek(&self, bits: &mut Bits, wanted: usize) -> bool {
        if self.peeked_bits(wanted).is_none() || self.interleave > 1 {
            return !self.layout.parity_first && self.interleave == 1;
        }
        bits.truncate(self.encoded_bits(self.layout.payload_bits_within(bits.len())));
        Job::guess(self, bits)
    }

    fn stream_encoder(&self) -> Option<Box<dyn StreamEncoder>> {
        grouped::encoder(self, self.streamed_bits()?)
    }

    fn stream_limit(&self) -> Option<String> {
        Some(format!("in a stream, a block has at most {MAX_STREAMED_BITS} bits, in the usual layout"))
    }

    fn stream_decoders(&self) -> Vec<Box<dyn StreamDecoder>> {
        let polarities = if self.code == Code::NONE { 1 } else { 2 };
        self.streamed_bits().map(|bits| grouped::decoders(self, bits, polarities)).unwrap_or_default()
    }
}
