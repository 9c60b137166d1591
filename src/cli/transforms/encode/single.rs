//! Frames under one code, whose arithmetic a worker does.

use anyhow::{Result, ensure};

use super::sender::{Sender, check_not_erased, count_bits_for};
use crate::chain::{self, BlockFrames, Fault, PacketChain, PacketGroup};

use crate::cli::driver::{Row, Sink, Transform};
use crate::cli::worker::CodeWorker;
use crate::frame::{Frame, MAX_FRAME_LEN};
use crate::host::FastCrc;

fn send(frame: &Frame, worker: &mut impl CodeWorker, sender: &mut Sender, out: &mut Sink) -> Result<()> {
    worker.send(frame)?;
    sender.write(frame, worker.take_cycles(), out)
}

pub struct BlockEncoding<'a, W> {
    pub sender: &'a mut Sender,
    pub worker: W,
    pub crc: Option<&'a FastCrc>,
    pub frames: BlockFrames<'a>,
    /// `-c none` converts between formats, so it lets erasures and soft values through.
    pub changes_nothing: bool,
}

impl<W: CodeWorker> Transform for BlockEncoding<'_, W> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let frame = row.frame();
        if !(frame.lost || self.changes_nothing && (frame.erasures().is_some() || !frame.soft.is_empty())) {
            check_not_erased(frame)?;
            count_bits_for(out.format(), frame);
            chain::seal(frame, self.crc)?;
            let bits = self.frames.encoded_bits(frame);
            ensure!(
                bits.div_ceil(8) <= MAX_FRAME_LEN,
                "it would encode to {} bytes, past the limit of {MAX_FRAME_LEN} for a frame; use shorter frames",
                bits.div_ceil(8)
            );
            self.sender.warn_of_fill(out.format(), frame.exact_bits.is_none() && bits % 8 != 0);
            self.frames.encode(frame, |payload, bits, encoded| self.worker.encode(payload, bits, encoded))?;
        }
        send(frame, &mut self.worker, self.sender, out)
    }
}

pub struct PacketEncoding<'a, W> {
    sender: &'a mut Sender,
    worker: W,
    parts: &'a PacketChain,
    group: PacketGroup<'a>,
    /// The length of the first frame.
    record_len: Option<usize>,
}

impl<W: CodeWorker> Transform for PacketEncoding<'_, W> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        let frame = row.frame();
        check_not_erased(frame)?;
        self.parts.before.encode(frame)?;
        ensure!(frame.bits() % 8 == 0, Fault::PartialByte { bits: frame.bits() });
        if !frame.lost {
            chain::seal(frame, self.parts.crc.as_ref())?;
        }
        self.group.push(frame)?;
        self.write(frame, out)?;
        if self.group.len() == self.parts.code.data_packets() { self.end_group(out) } else { Ok(()) }
    }

    fn finish(&mut self, row: &Row, out: &mut Sink) -> Result<()> {
        if self.group.len() > 0 { self.end_group(out).map_err(|error| row.blame(error)) } else { Ok(()) }
    }
}

impl<'a, W: CodeWorker> PacketEncoding<'a, W> {
    pub fn new(sender: &'a mut Sender, worker: W, parts: &'a PacketChain) -> Self {
        Self { sender, worker, parts, group: parts.group(), record_len: None }
    }

    fn end_group(&mut self, out: &mut Sink) -> Result<()> {
        let mut redundant = self.group.encode(|slots| self.worker.encode_group(slots))?;
        redundant.iter_mut().try_for_each(|frame| self.write(frame, out))
    }

    /// Bytes and symbols can be cut into packets again only if all have one length.
    fn write(&mut self, frame: &mut Frame, out: &mut Sink) -> Result<()> {
        count_bits_for(out.format(), frame);
        self.parts.after.encode(frame)?;
        let len = if out.format().is_symbols() { frame.bits() } else { frame.data.len() };
        let is_bare = out.format().is_bare() && !frame.lost;
        ensure!(
            !is_bare || *self.record_len.get_or_insert(len) == len,
            "this group's packets differ in length, which this format cannot show; give --to hex, or leave out \
             --frame-len for a container"
        );
        send(frame, &mut self.worker, self.sender, out)
    }
}
