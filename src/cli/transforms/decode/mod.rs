//! `decode` on frames, and on a stream.

mod blocks;
mod chained;
mod crew;
mod packets;
mod receiver;
mod stream;

use anyhow::Result;
use clap::Args;

use crate::chain::{BlockFrames, Chain, Limits};
use crate::cli::args::code::CodeArgs;
use crate::cli::args::formats::WriteArgs;
use crate::cli::args::globals::Globals;
use crate::cli::args::limits::LimitArgs;
use crate::cli::driver::{Exit, Job, Product};
use crate::cli::worker::{CodeWorker, HostWorker};
use crate::frame::Format;
use crate::host::FastCrc;
use crate::spec::AnyCode;
use blocks::Blocks;
use chained::Chained;
use packets::Packets;
use receiver::Receiver;
use stream::Streamed;

#[derive(Args)]
pub struct DecodeArgs {
    #[command(flatten)]
    pub coding: CodeArgs,
    #[command(flatten)]
    pub write: WriteArgs,
    /// Write a failed frame as it was received, in place of -
    #[arg(long)]
    keep_bad: bool,
    #[command(flatten)]
    pub limits: LimitArgs,
}

impl DecodeArgs {
    /// Decodes frames under any chain, or the stream that its frames are found in.
    pub fn run_on_host(&self, globals: &Globals) -> Result<Exit> {
        let (chain, read) = (self.coding.chain()?, self.coding.read.or_bytes());
        if self.coding.reads_stream(&chain) {
            return self.listen(&chain, globals);
        }
        let is_plain = self.coding.plain().is_ok() && !read.from.is_some_and(Format::is_soft);
        if is_plain || chain.around_packets().is_some() {
            return self.run_single(&chain, true, globals, |code| Ok(HostWorker::new(code)));
        }
        let driver = Job::in_turn(&read, &self.coding.inputs)?.open(Product::Frames(&self.write), globals)?;
        let mut receiver = self.receiver(&chain, globals);
        let ending = driver.run(&mut Chained::new(&mut receiver, globals.thread_count()))?;
        receiver.summarise(&ending.outcomes, globals);
        Ok(ending.exit)
    }

    /// Decodes frames under one code, with the worker that `connect` gives for it. A bare file is one frame.
    pub fn run_on<W: CodeWorker>(
        &self,
        globals: &Globals,
        connect: impl FnOnce(AnyCode) -> Result<W>,
    ) -> Result<Exit> {
        self.coding.check_for_node(&self.write)?;
        self.run_single(&self.coding.chain()?, false, globals, connect)
    }

    fn run_single<W: CodeWorker>(
        &self,
        chain: &Chain,
        takes_soft: bool,
        globals: &Globals,
        connect: impl FnOnce(AnyCode) -> Result<W>,
    ) -> Result<Exit> {
        let job = Job::in_turn(&self.coding.read.or_bytes(), &self.coding.inputs)?;
        let driver = job.open(Product::Frames(&self.write), globals)?;
        let mut receiver = self.receiver(chain, globals);
        // Only the host takes soft values.
        let (plain, conv) = self.coding.for_worker(!takes_soft);
        let ending = match (chain.around_packets(), plain) {
            (Some(parts), _) => {
                let worker = connect(AnyCode::Packet(parts.code))?;
                driver.run(&mut Packets::new(&mut receiver, worker, &parts))?
            }
            (None, Ok((crc, AnyCode::Block(code)))) => {
                let (crc, depth) = (crc.map(FastCrc::new), self.coding.depth().unwrap_or(1));
                let frames =
                    BlockFrames::new(code, crc.as_ref(), depth, self.limits.max_errors()).with_conv(conv);
                driver.run(&mut Blocks::new(
                    &mut receiver,
                    connect(AnyCode::Block(code))?,
                    frames,
                    takes_soft,
                ))?
            }
            (None, plain) => return plain.map(|_| Exit::Good),
        };
        receiver.summarise(&ending.outcomes, globals);
        Ok(ending.exit)
    }

    fn listen(&self, chain: &Chain, globals: &Globals) -> Result<Exit> {
        let mut receiver = self.receiver(chain, globals);
        let listener = chain.listener(&receiver.limits)?;
        let mut job = Job::in_turn(&self.coding.read.or_bytes(), &self.coding.inputs)?;
        job.options.stream = true;
        let to = self.write.to.or_else(|| WriteArgs::named(globals)).or(Some(Format::Hex));
        let mut streamed = Streamed::new(&mut receiver, listener, job.options.format);
        let write = WriteArgs { to, ..self.write.clone() };
        let ending = job.open(Product::Frames(&write), globals)?.run(&mut streamed)?;
        streamed.summarise(&ending.outcomes, globals);
        Ok(ending.exit)
    }

    fn receiver<'a>(&self, chain: &'a Chain, globals: &Globals) -> Receiver<'a> {
        let limits = Limits { keeps_bad: self.keep_bad, traces: globals.json, ..self.limits.limits() };
        let mut receiver = Receiver::new(chain, limits, self.coding.plain().is_ok());
        receiver.shows_stages |= self.coding.code.as_ref().is_some_and(|code| code.stage_names().len() > 1);
        receiver
    }
}
