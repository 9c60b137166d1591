//! Groups of frames under a packet code, whose arithmetic a worker does.

use anyhow::Result;

use super::receiver::{Extras, Receiver};
use crate::chain::{ChainDecoded, Member, PacketChain, PacketGroup};

use crate::cli::driver::{Row, Sink, Transform};
use crate::cli::worker::CodeWorker;

pub struct Packets<'a, 'c, W> {
    receiver: &'a mut Receiver<'c>,
    worker: W,
    parts: &'a PacketChain,
    group: PacketGroup<'a>,
    /// What the stages after the code made of each frame of the group.
    arrivals: Vec<ChainDecoded>,
}

impl<W: CodeWorker> Transform for Packets<'_, '_, W> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        self.arrivals.push(self.parts.arrive(row.frame(), &self.receiver.limits));
        self.group.push(row.frame())?;
        if self.group.len() == self.parts.code.packets() { self.end_group(row, out) } else { Ok(()) }
    }

    fn finish(&mut self, row: &Row, out: &mut Sink) -> Result<()> {
        self.end_group(row, out).map_err(|error| row.blame(error))
    }
}

impl<'a, 'c, W: CodeWorker> Packets<'a, 'c, W> {
    pub fn new(receiver: &'a mut Receiver<'c>, worker: W, parts: &'a PacketChain) -> Self {
        Self { receiver, worker, parts, group: parts.group(), arrivals: Vec::new() }
    }

    fn end_group(&mut self, row: &Row, out: &mut Sink) -> Result<()> {
        let first = row.number() + 1 - self.group.len() as u64;
        let members: Vec<Member> = self.worker.decode_group(&mut self.group)?;
        for ((member, arrival), number) in members.into_iter().zip(self.arrivals.drain(..)).zip(first..) {
            let (mut frame, decoded) = self.parts.deliver(member, arrival, &self.receiver.limits);
            let (name, extras) = (row.name(), Extras { at: None, cycles: self.worker.take_cycles() });
            self.receiver.write(&mut frame, format_args!("{name}: frame {number}"), &decoded, extras, out)?;
        }
        Ok(())
    }
}
