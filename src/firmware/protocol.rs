//! The messages between host and node. Both transports carry the same ones.
//!
//! A message is a header and a body. The header is an operation (in a reply, a status), a tag that the reply
//! repeats, and seven 16-bit words, low byte first.

use crate::fec::{CrcParams, CrcWord, Error, Method, Unit};

/// Raised with any change to a message, the framing or the mailbox, but not for a new part with requests of its
/// own. Host and node must have the same.
pub const VERSION: u16 = 1;

pub const HEADER_LEN: usize = 16;

pub type Words = [u16; 7];

/// The most copies in one merge.
pub const MAX_COPIES: usize = 8;
/// The most symbols in a group of packets.
pub const MAX_SYMBOLS: usize = 255;
/// The most RSSI values in one request.
pub const MAX_RSSI: usize = 127;

/// The operations, each as `words; body -> words; body`.
pub mod op {
    /// `code -> VERSION, room for a body, parts; the code's spec`, which is empty past the last code.
    pub const DESCRIBE: u8 = 1;
    /// `code, payload bits; payload -> encoded bits; frame`
    pub const ENCODE: u8 = 2;
    /// `code, payload bits, most errors, erased?, trace?, positions to skip; frame, mask? -> the report's counts;
    /// payload, and if traced as many corrected positions as fit`
    pub const DECODE: u8 = 3;
    /// `family, data packets, redundant packets; group -> ; group`
    pub const PROTECT: u8 = 4;
    /// `family, data packets, redundant packets; a byte for each lost symbol, group -> whole?; the same`
    pub const RESTORE: u8 = 5;
    /// `; CRC, bytes -> checksum, low word first`
    pub const CHECKSUM: u8 = 6;
    /// `copies, length, method, unit, limit, parity?, second CRC?; CRCs, then quality, erased?, bytes and mask? of
    /// each copy -> outcome, weight, risk, tried, matches; frame`
    pub const MERGE: u8 = 7;
    /// `policy; for each transmission its errors, or NO_ACK -> ; the rung of each`
    pub const ADAPT: u8 = 8;
    /// `; RSSI -> corruption level`
    pub const CARE_LEVEL: u8 = 9;
    /// `length, erasures?, time-out?; packet, damaged packet, RSSI -> restored?; packet, parity packet`
    pub const CARE_ROUND: u8 = 10;
    /// `length of the first; both packets -> ; frame, both packets unpacked again`
    pub const PIS: u8 = 11;
    /// This and those above it are the radio's, in `radio/messages.rs`.
    pub const FIRST_OF_RADIO: u8 = 0x20;
}

/// What an image holds beside its block codes, as a set of bits.
pub mod part {
    pub const PACKETS: u16 = 1;
    pub const MERGE: u16 = 2;
    pub const ADAPTIVE: u16 = 4;
    pub const CARE: u16 = 8;
    pub const PIS: u16 = 16;
    pub const RADIO: u16 = 32;
    /// Three parts for the link alone. With their own requests too, they would not fit a TelosB.
    pub const TRIAL: u16 = 64;

    /// The parts whose schemes an image's link can run.
    pub const fn for_link(parts: u16) -> u16 {
        if parts & TRIAL == 0 { parts } else { parts | MERGE | ADAPTIVE | CARE }
    }
}

/// The states of the mailbox in RAM, which is a state word, a length word and a message.
pub mod mailbox {
    pub const REQUEST: u16 = 1;
    pub const REPLY: u16 = 2;
    /// The firmware failed a check of its own, and is about to reset.
    pub const FAULT: u16 = 3;
    /// Opens the flash. `VERSION` follows, and then the addresses of the mailbox, the idle point, the mark, the
    /// end of static RAM and the top of the stack.
    pub const MAGIC: u32 = u32::from_le_bytes(*b"FECN");
}

/// A transmission that was not acknowledged, in [`op::ADAPT`].
pub const NO_ACK: u8 = 0xff;
/// The method's own weight limit, in [`op::MERGE`].
pub const DEFAULT_LIMIT: u16 = 0xffff;

/// Methods and units are sent as their places here.
pub const METHODS: [Method; 4] = [Method::Solve, Method::Ipm, Method::Spm, Method::Brute];
pub const UNITS: [Unit; 3] = [Unit::Bit, Unit::Nibble, Unit::Byte];

/// Why a request was not carried out. A status of zero is success.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    /// It failed the UART's CRC, or overran the buffer.
    Damaged = 1,
    /// Its words and its body do not agree.
    Malformed,
    /// The image was built without what it needs.
    Missing,
    /// It and its reply do not fit the buffer together.
    TooLong,
    /// The core refuses these settings.
    Settings,
    /// The radio chip does not answer.
    NoRadio,
    /// The radio has not been started since the node was reset.
    Restarted,
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        if matches!(error, Error::Buffer { .. } | Error::TooLong) { Self::TooLong } else { Self::Settings }
    }
}

/// Reads a header's words to where they stay, since a copy of them would lie on a node's stack under all its work.
pub fn read_words(header: &[u8; HEADER_LEN], words: &mut Words) {
    for (index, word) in words.iter_mut().enumerate() {
        *word = u16::from_le_bytes([header[2 * index + 2], header[2 * index + 3]]);
    }
}

pub fn write_words(words: &Words, header: &mut [u8; HEADER_LEN]) {
    for (index, word) in words.iter().enumerate() {
        [header[2 * index + 2], header[2 * index + 3]] = word.to_le_bytes();
    }
}

/// A CRC as it is sent, and as C programs give it: `poly`, `init` and `xorout` in 32 bits, `skip` in 16, the width,
/// and a byte of flags.
pub type WireCrc = [u8; 16];

pub const REFIN: u8 = 1;
pub const REFOUT: u8 = 2;
pub const LITTLE_ENDIAN: u8 = 4;

pub fn read_crc(wire: &WireCrc) -> CrcParams {
    #[inline(never)]
    fn long(bytes: &[u8]) -> CrcWord {
        bytes.iter().rfold(0, |long, &byte| long << 8 | CrcWord::from(byte))
    }
    let [.., skip_low, skip_high, width, flags] = *wire;
    CrcParams {
        width,
        poly: long(&wire[..4]),
        init: long(&wire[4..8]),
        xorout: long(&wire[8..12]),
        refin: flags & REFIN != 0,
        refout: flags & REFOUT != 0,
        little_endian: flags & LITTLE_ENDIAN != 0,
        skip: u16::from_le_bytes([skip_low, skip_high]).into(),
    }
}
