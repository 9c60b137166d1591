//! Cut frames under a chain. Those that are there already are decoded together, while the next are read.

use anyhow::Result;

use super::crew::Crew;
use super::receiver::{Extras, Receiver};
use crate::chain::ChainDecoded;
use crate::cli::driver::{Row, Sink, Transform};
use crate::frame::Frame;

/// A batch of this many bytes is worth handing to another core, and stays in its cache.
const LEAST_BATCH_LEN: usize = 1 << 17;
/// A batch may grow to this many, until it has the frames that its chain likes to take together.
const MOST_BATCH_LEN: usize = 2 << 20;
/// Reading waits while the batches that are not yet written hold more.
const MOST_UNWRITTEN_LEN: usize = 16 << 20;

#[derive(Default)]
struct Batch {
    /// The first `held` are the batch. The others are kept for their memory.
    frames: Vec<Frame>,
    held: usize,
    held_len: usize,
    /// The input that the batch is from, and the number of its first frame.
    name: String,
    first: u64,
    results: Vec<ChainDecoded>,
}

pub struct Chained<'a, 'c> {
    receiver: &'a mut Receiver<'c>,
    filling: Batch,
    crew: Crew<Batch>,
    unwritten_len: usize,
    /// Batches that are written, kept for their memory.
    spare: Vec<Batch>,
    is_alone: bool,
}

impl<'a, 'c> Chained<'a, 'c> {
    pub fn new(receiver: &'a mut Receiver<'c>, threads: usize) -> Self {
        let (chain, limits) = (receiver.chain.clone(), receiver.limits);
        let crew = Crew::new(threads, move |batch: &mut Batch| {
            batch.results = chain.decode_in_turn(&mut batch.frames[..batch.held], &limits);
        });
        let is_alone = threads == 1;
        Self { receiver, filling: Batch::default(), crew, unwritten_len: 0, spare: Vec::new(), is_alone }
    }

    fn is_full(&self) -> bool {
        let Batch { held, held_len, .. } = self.filling;
        let is_worth_it = self.is_alone || held_len >= LEAST_BATCH_LEN;
        held_len >= MOST_BATCH_LEN || is_worth_it && held % self.receiver.chain.frames_together() == 0
    }

    /// Starts the full batch, and writes those that are done.
    fn hand_over(&mut self, out: &mut Sink) -> Result<()> {
        self.unwritten_len += self.filling.held_len;
        self.crew.give(std::mem::take(&mut self.filling));
        while let Some(batch) =
            if self.unwritten_len > MOST_UNWRITTEN_LEN { self.crew.take() } else { self.crew.take_if_done() }
        {
            self.write_given(batch, out)?;
        }
        self.filling = self.spare.pop().unwrap_or_default();
        Ok(())
    }

    fn write_given(&mut self, mut batch: Batch, out: &mut Sink) -> Result<()> {
        self.unwritten_len -= batch.held_len;
        batch.write(self.receiver, out)?;
        self.spare.push(batch);
        Ok(())
    }
}

impl Batch {
    /// Leaves it empty.
    fn write(&mut self, receiver: &mut Receiver, out: &mut Sink) -> Result<()> {
        // Frames that are kept count again as they are reused, so the memory of a few batches is all that stays.
        self.frames.truncate(self.held);
        (self.held, self.held_len) = (0, 0);
        for ((frame, decoded), number) in self.frames.iter_mut().zip(self.results.drain(..)).zip(self.first..)
        {
            let name = &self.name;
            receiver.write(
                frame,
                format_args!("{name}: frame {number}"),
                &decoded,
                Extras::default(),
                out,
            )?;
        }
        Ok(())
    }
}

impl Transform for Chained<'_, '_> {
    fn step(&mut self, row: &mut Row, out: &mut Sink) -> Result<()> {
        if self.filling.held > 0 && self.filling.name != row.name() {
            self.pause(out)?;
        }
        self.receiver.look_at(row.frame());
        let batch = &mut self.filling;
        if batch.held == 0 {
            row.name().clone_into(&mut batch.name);
            batch.first = row.number();
        }
        if batch.held == batch.frames.len() {
            batch.frames.push(Frame::default());
        }
        std::mem::swap(&mut batch.frames[batch.held], row.frame());
        batch.held_len += batch.frames[batch.held].footprint();
        batch.held += 1;
        if self.is_full() { self.hand_over(out) } else { Ok(()) }
    }

    fn pause(&mut self, out: &mut Sink) -> Result<()> {
        while let Some(batch) = self.crew.take() {
            self.write_given(batch, out)?;
        }
        let (batch, Receiver { chain, limits, .. }) = (&mut self.filling, &*self.receiver);
        if batch.held == 0 {
            return Ok(());
        }
        batch.results = chain.decode_batch(&mut batch.frames[..batch.held], limits);
        batch.write(self.receiver, out)
    }
}
