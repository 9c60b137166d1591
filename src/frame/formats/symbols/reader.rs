//! Reads `bytes`, `unpacked`, `s8` and `f32`: as frames of one length, or as an endless stream.

use std::io::Write;

use super::level::Level;
use crate::frame::contents::{Frame, MAX_FRAME_LEN};
use crate::frame::formats::error::{ReadError, ReadResult};
use crate::frame::formats::options::Format;
use crate::frame::formats::source::Source;
use crate::frame::soft::{self, SURE};

/// The most symbols in one piece of a stream, which is enough to share among cores.
const MAX_PIECE_LEN: usize = 1 << 19;

pub struct SymbolReader {
    format: Format,
    frame_len: Option<usize>,
    level: Level,
    /// How many bytes were taken.
    position: u64,
}

impl SymbolReader {
    pub fn new(format: Format, frame_len: Option<usize>) -> Self {
        Self { format, frame_len, level: Level::default(), position: 0 }
    }

    /// The last frame may be short.
    pub fn read(&mut self, source: &mut Source, frame: &mut Frame, out: &mut dyn Write) -> ReadResult<bool> {
        let (most, unit) = match self.format {
            Format::Bytes => (MAX_FRAME_LEN, "bytes"),
            _ => (8 * MAX_FRAME_LEN, "symbols"),
        };
        let wanted = self.frame_len.unwrap_or(most + 1);
        if !self.wait_for(wanted, source, out)? {
            return Ok(false);
        }
        let count = wanted.min(source.buffered().len() / self.width());
        if count > most {
            return Err(ReadError::Invalid(format!(
                "as one frame it is past the limit of {most} {unit}; cut it up with --frame-len N"
            )));
        }
        let bytes = source.take(count * self.width());
        match self.format {
            Format::Bytes => frame.data.extend_from_slice(bytes),
            Format::F32 => self.level.scale_frame(bytes, &mut frame.soft),
            _ => self.convert(bytes, &mut frame.soft)?,
        }
        if self.format != Format::Bytes {
            frame.exact_bits = Some(count);
            frame.decide();
        }
        if !self.format.is_soft() {
            frame.soft.clear();
        }
        Ok(true)
    }

    /// Takes the symbols that have come, and waits only if none has.
    pub fn read_piece(
        &mut self,
        source: &mut Source,
        frame: &mut Frame,
        out: &mut dyn Write,
    ) -> ReadResult<bool> {
        let is_packed = self.format == Format::Bytes;
        source.read_len = if is_packed { MAX_PIECE_LEN / 8 } else { MAX_PIECE_LEN };
        if !self.wait_for(1, source, out)? {
            return Ok(false);
        }
        let bytes = source.take(source.buffered().len() / self.width() * self.width());
        if is_packed {
            frame.data.extend_from_slice(bytes);
        } else {
            self.convert(bytes, &mut frame.soft)?;
        }
        Ok(true)
    }

    /// How many bytes are read at a time.
    fn width(&self) -> usize {
        if self.format == Format::F32 { size_of::<f32>() } else { 1 }
    }

    /// False if there is not even one left.
    fn wait_for(&self, count: usize, source: &mut Source, out: &mut dyn Write) -> ReadResult<bool> {
        source.need(count * self.width(), out)?;
        let left = source.buffered().len();
        source.cut |= (1..self.width()).contains(&left);
        Ok(left >= self.width())
    }

    fn convert(&mut self, bytes: &[u8], symbols: &mut Vec<i8>) -> ReadResult<()> {
        match self.format {
            Format::F32 => self.level.scale_stream(bytes, symbols),
            Format::S8 => soft::append_bytes(bytes, symbols),
            _ => {
                self.check_unpacked(bytes)?;
                symbols.extend(bytes.iter().map(|&byte| if byte == 0 { -SURE } else { SURE }));
            }
        }
        self.position += bytes.len() as u64;
        Ok(())
    }

    fn check_unpacked(&self, bytes: &[u8]) -> ReadResult<()> {
        // The search for the stray byte is slower than the test for one.
        if bytes.iter().fold(0, |all, byte| all | byte) <= 1 {
            return Ok(());
        }
        let at = bytes.iter().take_while(|&&byte| byte <= 1).count();
        let advice = match bytes[at] {
            b'0' | b'1' => "give --from bits for text",
            _ => "give --from s8 for soft values, or --from bytes for packed bits",
        };
        let (place, stray) = (self.position + at as u64, bytes[at]);
        Err(ReadError::Invalid(format!("the byte at offset {place} is {stray:#04x}, not 0 or 1; {advice}")))
    }
}
