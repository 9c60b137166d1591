//! Bare codewords: the bytes that the whole file would give as one frame, made piece by piece.

use std::io::{self, Read, Write};

use super::bytes::room;
use super::error::Error;
use super::findings::Findings;
use super::mark::starts_container;
use super::pipeline;
use super::protection::{DecodeOptions, Protection};
use super::streams::{ByteCounts, Source, Streams};
use super::workspace::Workspace;
use crate::host::FastCrc;

#[derive(Default)]
struct RawPiece {
    input: Vec<u8>,
    input_len: usize,
    /// Where its payload stands in the file.
    offset: u64,
    output: Vec<u8>,
    output_len: usize,
    space: Workspace,
}

impl RawPiece {
    /// Reads `len` bytes, or up to the end if less than `min_tail` would be left: a shorter last piece
    /// would be interleaved less deeply than the end of a frame is.
    fn read(
        &mut self,
        source: &mut Source,
        len: usize,
        min_tail: usize,
        offset: &mut u64,
        step: usize,
    ) -> Result<bool, Error> {
        self.input_len = source.fill(room(&mut self.input, len + min_tail))?;
        if self.input_len == len + min_tail {
            source.unread(self.input[len..self.input_len].to_vec());
            self.input_len = len;
        }
        self.offset = std::mem::replace(offset, *offset + step as u64);
        Ok(self.input_len > 0)
    }
}

/// Encodes the input, followed by its `crc` if there is one.
pub fn encode_raw(
    protection: &Protection,
    crc: Option<&FastCrc>,
    streams: Streams,
) -> Result<ByteCounts, Error> {
    let (whole, unit) = (protection.raw_piece(), protection.unit());
    let mut sealed;
    let mut source = Source::new(match crc {
        Some(crc) => {
            sealed = Sealed { input: streams.input, sum: RunningCrc::new(crc), field: None };
            &mut sealed
        }
        None => streams.input,
    });
    let (mut offset, mut encoded) = (0, 0);
    pipeline::run(
        pipeline::workers(streams.threads, whole.encoded),
        |piece: &mut RawPiece| {
            piece.read(&mut source, whole.payload, unit.payload, &mut offset, whole.payload)
        },
        |piece| {
            piece.output_len = protection.encoded_len(piece.input_len);
            let sent = room(&mut piece.output, piece.output_len);
            protection.encode(&piece.input[..piece.input_len], piece.offset, sent, &mut piece.space.buffer);
        },
        |piece| {
            encoded += piece.output_len as u64;
            Ok(streams.output.write_all(&piece.output[..piece.output_len])?)
        },
    )?;
    Ok(ByteCounts { data: source.consumed - crc.map_or(0, |crc| crc.crc().stored_len() as u64), encoded })
}

/// Decodes the input, and checks and removes its `crc` if there is one.
pub fn decode_raw(
    protection: &Protection,
    crc: Option<&FastCrc>,
    options: DecodeOptions,
    streams: Streams,
) -> Result<Findings, Error> {
    let (whole, unit) = (protection.raw_piece(), protection.unit());
    let (mut source, mut offset) = (Source::new(streams.input), 0);
    let mut unsealed = crc.map(|crc| Unsealed { sum: RunningCrc::new(crc), held: Vec::new() });
    let mut findings = Findings::default();
    pipeline::run(
        pipeline::workers(streams.threads, whole.encoded),
        |piece: &mut RawPiece| {
            piece.read(&mut source, whole.encoded, unit.encoded, &mut offset, whole.payload)
        },
        |piece| {
            piece.output_len = protection.payload_len_within(piece.input_len);
            piece.space.failed.get_or_insert_default();
            let sent = &piece.input[..protection.encoded_len(piece.output_len)];
            protection.decode(
                sent,
                piece.offset,
                room(&mut piece.output, piece.output_len),
                options,
                &mut piece.space,
            );
        },
        |piece| {
            note_piece(&mut findings, piece, protection);
            let payload = &piece.output[..piece.output_len];
            Ok(match &mut unsealed {
                Some(unsealed) => unsealed.write(payload, streams.output),
                None => streams.output.write_all(payload),
            }?)
        },
    )?;
    if let Some(unsealed) = unsealed {
        unsealed.conclude(&mut findings);
    }
    Ok(findings)
}

fn note_piece(findings: &mut Findings, piece: &RawPiece, protection: &Protection) {
    findings.like_container |= piece.offset == 0 && starts_container(&piece.input[..piece.input_len]);
    findings.len += piece.output_len as u64;
    findings.tally.add(&piece.space.tally);
    for bytes in piece.space.failed.iter().flatten() {
        findings.add_damage(piece.offset + bytes.start as u64..piece.offset + bytes.end as u64);
    }
    // No payload encodes to this length, so the last blocks were not read as they were written.
    if protection.encoded_len(piece.output_len) != piece.input_len {
        findings.cut = true;
        findings.add_damage(findings.len.saturating_sub(2 * protection.unit().payload as u64)..findings.len);
    }
}

/// The CRC of a stream.
struct RunningCrc<'a> {
    crc: &'a FastCrc,
    register: u64,
    to_skip: usize,
}

impl<'a> RunningCrc<'a> {
    fn new(crc: &'a FastCrc) -> Self {
        Self { crc, register: crc.start(), to_skip: crc.crc().params().skip }
    }

    fn update(&mut self, bytes: &[u8]) {
        let skipped = self.to_skip.min(bytes.len());
        self.to_skip -= skipped;
        self.register = self.crc.update(self.register, &bytes[skipped..]);
    }

    /// The CRC as it is stored.
    fn field(&self) -> Vec<u8> {
        let mut field = vec![0; self.crc.crc().stored_len()];
        self.crc.crc().store(self.crc.finish(self.register), &mut field);
        field
    }
}

/// An input followed by its CRC.
struct Sealed<'a> {
    input: &'a mut (dyn Read + Send),
    sum: RunningCrc<'a>,
    field: Option<io::Cursor<Vec<u8>>>,
}

impl Read for Sealed<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.field.is_none() {
            let len = self.input.read(buffer)?;
            self.sum.update(&buffer[..len]);
            if len > 0 || buffer.is_empty() {
                return Ok(len);
            }
        }
        self.field.get_or_insert_with(|| io::Cursor::new(self.sum.field())).read(buffer)
    }
}

/// Holds back the last bytes written, which at the end are the CRC.
struct Unsealed<'a> {
    sum: RunningCrc<'a>,
    held: Vec<u8>,
}

impl Unsealed<'_> {
    fn write(&mut self, payload: &[u8], output: &mut dyn Write) -> io::Result<()> {
        self.held.extend_from_slice(payload);
        let len = self.held.len().saturating_sub(self.sum.crc.crc().stored_len());
        self.sum.update(&self.held[..len]);
        output.write_all(&self.held[..len])?;
        self.held.drain(..len);
        Ok(())
    }

    /// Where the CRC fails, any block may have been corrected wrongly.
    fn conclude(self, findings: &mut Findings) {
        findings.len -= self.held.len() as u64;
        findings.checked = true;
        // Damage to the CRC's own bytes lies past the data, and is counted to the last of it.
        for range in std::mem::take(&mut findings.damaged) {
            findings.add_damage(range.start.min(findings.len.saturating_sub(1))..range.end.min(findings.len));
        }
        if self.held != self.sum.field() {
            findings.cut |= findings.len == 0;
            findings.add_damage(0..findings.len);
        }
    }
}
