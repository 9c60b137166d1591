//! KISS, the framing between a TNC and its host (Chepponis and Karn, "The KISS TNC").

use std::io::Write;
use std::time::Duration;

use super::error::{ReadError, ReadResult};
use super::source::Source;
use crate::frame::contents::{Frame, MAX_FRAME_LEN};
use crate::frame::origin::{Protocol, Trailer};

const END: u8 = 0xc0;
const ESCAPE: u8 = 0xdb;
const ESCAPED_END: u8 = 0xdc;
const ESCAPED_ESCAPE: u8 = 0xdd;
/// A record's first byte has the port in its upper half, and the command in its lower.
const DATA: u8 = 0;
/// gr-satellites gives the time of the next frame under this command, in milliseconds since 1970.
const TIME: u8 = 9;
/// The first bytes that set KISS apart from text.
pub const STARTS: [[u8; 2]; 4] = [[END, END], [END, DATA], [END, 0x10 | DATA], [END, TIME]];

#[derive(Default)]
pub struct KissReader {
    /// What has come since the last `END`, without its escapes.
    record: Vec<u8>,
    escaped: bool,
    /// An escape in this record was neither of the two.
    garbled: bool,
    /// An `END` has come. What stands before the first is the rest of a record whose start was missed.
    in_step: bool,
    time: Option<Duration>,
    pub cut: bool,
}

impl KissReader {
    pub fn read(&mut self, source: &mut Source, frame: &mut Frame, out: &mut dyn Write) -> ReadResult<bool> {
        loop {
            let end = memchr::memchr(END, source.buffered());
            self.unescape(source.take(end.unwrap_or(source.buffered().len())))?;
            if end.is_some() {
                source.take(1);
                if self.close_record(frame) {
                    return Ok(true);
                }
            } else if !source.fill(out)? {
                self.cut = !self.record.is_empty();
                return if self.cut && !self.in_step { Err(not_kiss()) } else { Ok(false) };
            }
        }
    }

    fn unescape(&mut self, bytes: &[u8]) -> ReadResult<()> {
        for &byte in bytes {
            match (std::mem::take(&mut self.escaped), byte) {
                (false, ESCAPE) => self.escaped = true,
                (false, _) => self.record.push(byte),
                (true, ESCAPED_END) => self.record.push(END),
                (true, ESCAPED_ESCAPE) => self.record.push(ESCAPE),
                (true, _) => self.garbled = true,
            }
        }
        if self.record.len() > 1 + MAX_FRAME_LEN {
            return Err(ReadError::Invalid(format!(
                "a KISS frame is past the limit of {MAX_FRAME_LEN} bytes; if this is not KISS, give another --from"
            )));
        }
        Ok(())
    }

    /// Whether the record was a frame. One that is empty or garbled keeps its place as lost.
    fn close_record(&mut self, frame: &mut Frame) -> bool {
        let garbled = std::mem::take(&mut self.garbled) | std::mem::take(&mut self.escaped);
        let is_frame = match self.record[..] {
            _ if !self.in_step => false,
            [kind, ref data @ ..] if is_data(kind) => {
                frame.set_data(data, None);
                if garbled || data.is_empty() {
                    frame.set_lost();
                }
                note_port(kind, frame);
                (frame.origin.time, frame.origin.trailer) = (self.time.take(), Trailer::Stripped);
                frame.origin.link_type = Some(Protocol::Ax25 as u32);
                true
            }
            [TIME, ref time @ ..] => {
                self.time = time.try_into().ok().map(u64::from_be_bytes).map(Duration::from_millis);
                false
            }
            _ => false,
        };
        self.record.clear();
        self.in_step = true;
        is_frame
    }
}

fn not_kiss() -> ReadError {
    ReadError::Invalid(String::from(
        "this is not KISS, whose frames stand between bytes c0; give -x for text",
    ))
}

/// Whether a record with this first byte is a frame, and not a command to the TNC.
pub fn is_data(kind: u8) -> bool {
    kind & 15 == DATA
}

pub fn note_port(kind: u8, frame: &mut Frame) {
    if kind >> 4 != 0 {
        frame.push_value("port", kind >> 4);
    }
}

/// The first byte of data for the frame's `port=`, or for port 0.
pub fn kind_of(frame: &Frame) -> u8 {
    let port = frame.value("port").and_then(|port| port.parse::<u8>().ok()).filter(|&port| port < 16);
    port.unwrap_or(0) << 4 | DATA
}

pub fn append(frame: &Frame, bytes: &mut Vec<u8>) {
    bytes.push(END);
    for &byte in [kind_of(frame)].iter().chain(&frame.data) {
        match byte {
            END => bytes.extend([ESCAPE, ESCAPED_END]),
            ESCAPE => bytes.extend([ESCAPE, ESCAPED_ESCAPE]),
            _ => bytes.push(byte),
        }
    }
    bytes.push(END);
}
