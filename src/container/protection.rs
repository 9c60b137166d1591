//! A code and an interleaving depth, applied to one piece of a file at a time.

use std::fmt::{self, Display};

use super::bytes::{largest, room};
use super::error::Error;
use super::limits::MAX_UNIT_LEN;
use super::stripes::Stripes;
use super::workspace::Workspace;
use crate::fec::{Interleaver, Observer, Received};
use crate::host::{self, HostCodec};
use crate::spec::AnyCode;

/// A piece is about this many encoded bytes: few system calls, and still within a core's cache.
const PIECE_LEN: usize = 256 << 10;

const SIZED: &str = "the buffers were sized by the code";

/// How a file is encoded.
pub struct Protection {
    code: AnyCode,
    depth: usize,
    unit: Lengths,
    codec: PieceCodec,
}

enum PieceCodec {
    Blocks(Box<HostCodec>),
    Packets(Stripes),
}

/// The bytes of a part of a file, before and after encoding.
#[derive(Clone, Copy)]
pub(super) struct Lengths {
    pub payload: usize,
    pub encoded: usize,
}

#[derive(Clone, Copy)]
pub struct DecodeOptions {
    /// Fails a block that needs more corrections than this.
    pub max_errors: usize,
    /// Fills the counts for each number of errors in a block, which takes longer.
    pub count_blocks: bool,
}

impl Default for DecodeOptions {
    fn default() -> Self {
        Self { max_errors: usize::MAX, count_blocks: false }
    }
}

/// The fewest interleaved groups that are whole bytes both before and after encoding.
fn unit_of(code: AnyCode, depth: usize) -> Option<Lengths> {
    if depth > MAX_UNIT_LEN * 8 {
        return None;
    }
    let (payload_bits, encoded_bits) = match code {
        AnyCode::Block(code) => (code.data_bits() as u64, code.block_bits() as u64),
        AnyCode::Packet(code) => Stripes::group_bits(&code),
    };
    let (payload_bits, encoded_bits) = (payload_bits * depth as u64, encoded_bits * depth as u64);
    let groups = 8 >> (payload_bits | encoded_bits).trailing_zeros().min(3);
    let (payload, encoded) = (payload_bits * groups / 8, encoded_bits * groups / 8);
    (encoded <= MAX_UNIT_LEN as u64)
        .then_some(Lengths { payload: payload as usize, encoded: encoded as usize })
}

impl Protection {
    /// A depth of 0 is taken as 1.
    pub fn new(code: AnyCode, depth: usize) -> Result<Self, Error> {
        let depth = depth.max(1);
        let Some(unit) = unit_of(code, depth) else {
            let eights = largest(depth / 8, |eights| unit_of(code, eights * 8).is_some());
            let nearest = (eights * 8..eights * 8 + 8)
                .rev()
                .find(|&less| less < depth && unit_of(code, less).is_some());
            return Err(Error::TooDeep { code, depth, nearest: nearest.unwrap_or(1) });
        };
        let codec = match code {
            AnyCode::Block(code) => PieceCodec::Blocks(Box::new(HostCodec::new(code))),
            AnyCode::Packet(code) => PieceCodec::Packets(Stripes::new(code, depth)),
        };
        Ok(Self { code, depth, unit, codec })
    }

    pub fn code(&self) -> AnyCode {
        self.code
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub(super) fn unit(&self) -> Lengths {
        self.unit
    }

    /// The whole units that are worked on at a time.
    pub(super) fn piece(&self) -> Lengths {
        let units = (PIECE_LEN / self.unit.encoded).max(1);
        Lengths { payload: self.unit.payload * units, encoded: self.unit.encoded * units }
    }

    /// The same where no format fixes it. Kernels take up to 64 blocks side by side, so it has whole rounds of those.
    pub(super) fn raw_piece(&self) -> Lengths {
        let AnyCode::Block(code) = self.code else { return self.piece() };
        let units_in_round = (8 * code.block_bits()).div_ceil(self.unit.encoded);
        let units = (self.piece().encoded / self.unit.encoded).next_multiple_of(units_in_round);
        Lengths { payload: self.unit.payload * units, encoded: self.unit.encoded * units }
    }

    pub(super) fn encoded_len(&self, payload_len: usize) -> usize {
        match &self.codec {
            PieceCodec::Blocks(codec) => codec.code().encoded_len(payload_len).unwrap_or(usize::MAX),
            PieceCodec::Packets(packets) => packets.encoded_len(payload_len),
        }
    }

    /// The longest payload that encodes to at most `encoded_len` bytes.
    pub(super) fn payload_len_within(&self, encoded_len: usize) -> usize {
        largest(encoded_len, |len| self.encoded_len(len) <= encoded_len)
    }

    /// `offset` is where `payload` stands among all payloads of the file. `sent` has its encoded length.
    pub(super) fn encode(&self, payload: &[u8], offset: u64, sent: &mut [u8], buffer: &mut Vec<u8>) {
        match &self.codec {
            PieceCodec::Packets(packets) => packets.encode(payload, offset, sent, buffer),
            PieceCodec::Blocks(codec) if self.depth == 1 => {
                _ = codec.encode(payload, payload.len() * 8, sent).expect(SIZED)
            }
            PieceCodec::Blocks(codec) => {
                let encoded = room(buffer, sent.len());
                let bits = codec.encode(payload, payload.len() * 8, encoded).expect(SIZED);
                host::interleave(&Interleaver::new(codec.code(), self.depth, bits), encoded, sent)
                    .expect(SIZED);
            }
        }
    }

    /// The reverse of [`Protection::encode`]. What fails is passed on as received.
    pub(super) fn decode(
        &self,
        sent: &[u8],
        offset: u64,
        payload: &mut [u8],
        options: DecodeOptions,
        space: &mut Workspace,
    ) {
        space.tally.clear();
        space.failed.iter_mut().for_each(Vec::clear);
        let mut buffer = std::mem::take(&mut space.buffer);
        match &self.codec {
            PieceCodec::Packets(packets) => packets.decode(sent, offset, payload, &mut buffer, space),
            PieceCodec::Blocks(codec) if self.depth == 1 => {
                decode_blocks(codec, sent, payload, options, space)
            }
            PieceCodec::Blocks(codec) => {
                let bits = codec.code().encoded_bits(payload.len() * 8).expect(SIZED);
                let encoded = room(&mut buffer, sent.len());
                host::deinterleave(&Interleaver::new(codec.code(), self.depth, bits), sent, encoded)
                    .expect(SIZED);
                decode_blocks(codec, encoded, payload, options, space);
            }
        }
        space.buffer = buffer;
    }
}

fn decode_blocks(
    codec: &HostCodec,
    encoded: &[u8],
    payload: &mut [u8],
    options: DecodeOptions,
    space: &mut Workspace,
) {
    let (data_bits, payload_len) = (codec.code().data_bits(), payload.len());
    let received = Received::new(encoded, payload_len * 8).max_errors(options.max_errors);
    let report = codec.decode(&received, payload, None).expect(SIZED);
    space.tally.add_report(&report, (payload_len * 8).div_ceil(data_bits));
    // An observer slows the codec, so a second pass is cheaper than one on every piece.
    let wanted_counts = options.count_blocks && report.corrected_symbols > 0;
    if wanted_counts || (report.failed_blocks > 0 && space.failed.is_some()) {
        codec
            .decode(&received, payload, Some(&mut BlockWatch { space, data_bits, payload_len }))
            .expect(SIZED);
    }
}

struct BlockWatch<'a> {
    space: &'a mut Workspace,
    data_bits: usize,
    payload_len: usize,
}

impl Observer for BlockWatch<'_> {
    fn block(&mut self, index: usize, corrected: Option<usize>) {
        self.space.tally.block(index, corrected);
        if corrected.is_none() {
            let end = ((index + 1) * self.data_bits).div_ceil(8).min(self.payload_len);
            self.space.note_failed(index * self.data_bits / 8..end);
        }
    }
}

impl Display for Protection {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.depth {
            1 => self.code.fmt(f),
            depth => write!(f, "{} interleaved {depth} deep", self.code),
        }
    }
}
