//! `encode` on frames, and to a stream.

mod chained;
mod sender;
mod single;

use anyhow::Result;
use clap::Args;

use crate::chain::{BlockFrames, Chain};
use crate::cli::args::code::CodeArgs;
use crate::cli::args::formats::WriteArgs;
use crate::cli::args::globals::Globals;
use crate::cli::driver::{Driver, Exit, Job, Product};
use crate::cli::worker::{CodeWorker, HostWorker};
use crate::fec::Code;

use crate::host::FastCrc;
use crate::report::counted;
use crate::spec::AnyCode;
use chained::{ChainEncoding, StreamEncoding};
use sender::Sender;
use single::{BlockEncoding, PacketEncoding};

#[derive(Args)]
pub struct EncodeArgs {
    #[command(flatten)]
    pub coding: CodeArgs,
    #[command(flatten)]
    pub write: WriteArgs,
}

impl EncodeArgs {
    /// Encodes frames under any chain. A bare file is taken as one frame.
    pub fn run_on_host(&self, globals: &Globals) -> Result<Exit> {
        self.run(false, globals, |code| Ok(HostWorker::new(code)))
    }

    /// Encodes frames under one code, with the worker that `connect` gives for it.
    pub fn run_on<W: CodeWorker>(
        &self,
        globals: &Globals,
        connect: impl FnOnce(AnyCode) -> Result<W>,
    ) -> Result<Exit> {
        self.coding.check_for_node(&self.write)?;
        self.run(true, globals, connect)
    }

    fn run<W: CodeWorker>(
        &self,
        is_node: bool,
        globals: &Globals,
        connect: impl FnOnce(AnyCode) -> Result<W>,
    ) -> Result<Exit> {
        let (chain, mut sender) = (self.coding.chain()?, Sender::default());
        let job = Job::in_turn(&self.coding.read.or_bytes(), &self.coding.inputs)?;
        // Under a chain, the name of the output counts for bytes too.
        let to = self.write.to.or_else(|| WriteArgs::named(globals).filter(|_| self.coding.plain().is_err()));
        let driver = job.open(Product::Frames(&WriteArgs { to, ..self.write.clone() }), globals)?;
        let (plain, conv) = self.coding.for_worker(is_node);
        let name = plain
            .as_ref()
            .ok()
            .filter(|_| conv.is_none())
            .map_or_else(|| chain.to_string(), |(_, code)| code.to_string());
        let ending = match (chain.around_packets(), plain) {
            (Some(parts), _) => driver.run(&mut PacketEncoding::new(
                &mut sender,
                connect(AnyCode::Packet(parts.code))?,
                &parts,
            ))?,
            (None, Ok((crc, AnyCode::Block(code)))) => {
                let (crc, depth) = (crc.map(FastCrc::new), self.coding.depth().unwrap_or(1));
                driver.run(&mut BlockEncoding {
                    sender: &mut sender,
                    worker: connect(AnyCode::Block(code))?,
                    crc: crc.as_ref(),
                    frames: BlockFrames::new(code, crc.as_ref(), depth, usize::MAX).with_conv(conv),
                    changes_nothing: code == Code::NONE && conv.is_none() && crc.is_none() && depth == 1,
                })?
            }
            _ if writes_stream(&chain, &driver) => {
                driver.run(&mut StreamEncoding::new(chain.transmitter()?))?
            }
            _ => driver.run(&mut ChainEncoding { chain: &chain, sender: &mut sender })?,
        };
        let added = match sender.written.saturating_sub(ending.frames) {
            0 => String::new(),
            added => format!(", and {added} added"),
        };
        globals.summary(format_args!("{} encoded with {name}{added}", counted(ending.frames, "frame")));
        Ok(ending.exit)
    }
}

/// A chain with a later stage that needs frames sends them one after the other, for `--frame-len` to cut.
fn writes_stream(chain: &Chain, driver: &Driver) -> bool {
    driver.format().is_bare() && chain.transmitter().is_ok()
}
