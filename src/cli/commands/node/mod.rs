//! `fecctl node`: runs the core on a node, or in the simulator.

mod bench;
mod worker;

#[cfg(unix)]
mod emulate;
mod listen;
mod selftest;
mod send;
mod trial;
mod tuning;
mod way;

use anyhow::Result;
use clap::{Args, Subcommand};

use crate::cli::args::globals::Globals;
use crate::cli::driver::Exit;
use crate::cli::transforms::decode::DecodeArgs;
use crate::cli::transforms::encode::EncodeArgs;
use crate::cli::transforms::merge::MergeArgs;
use crate::firmware::protocol::part;
use crate::node::contents::Contents;
use way::Way;
use worker::{NodeCode, NodeWorker};

pub const EXAMPLES: &str = "Examples:
  fecctl node selftest --board msb430 --driver sim
  fecctl node encode --board msb430 --driver sim -x -c dected 95";

#[derive(Args)]
pub struct NodeArgs {
    #[command(subcommand)]
    verb: Verb,
    #[command(flatten)]
    way: Way,
}

#[derive(Subcommand)]
enum Verb {
    /// Compare node and host on random work, for all that the image holds
    Selftest(selftest::SelftestArgs),
    /// Measure cycles, time, energy and memory for each code, in the simulator
    Bench(bench::BenchArgs),
    /// Encode frames on the node
    #[command(
        after_help = "Examples:\n  fecctl node encode --board msb430 --driver sim -x -c bch:63,45 4188a7cdab"
    )]
    Encode(EncodeArgs),
    /// Decode frames on the node
    #[command(
        after_help = "Examples:\n  fecctl node decode --board msb430 --driver sim -x -c dected --json b5b0"
    )]
    Decode(DecodeArgs),
    /// Merge corrupted copies of frames on the node
    #[command(
        after_help = "Examples:\n  fecctl node merge --board msb430 --driver sim testdata/a.hex testdata/b.hex"
    )]
    Merge(Box<MergeArgs>),
    /// Encode frames on the node, and transmit them
    Send(send::SendArgs),
    /// Print every frame that the node's radio hears, damaged ones too
    Listen(listen::ListenArgs),
    /// Run an experiment between two nodes
    Trial(trial::TrialArgs),
    /// Offer two simulated nodes with radios, on ports of their own
    #[cfg(unix)]
    Emulate(emulate::EmulateArgs),
}

impl NodeArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let way = &self.way;
        let worker = |code: NodeCode| Ok(NodeWorker::new(way.connect(&code.contents(), globals)?, code));
        match self.verb {
            Verb::Selftest(args) => args.run(way, globals),
            Verb::Bench(args) => args.run(way, globals),
            Verb::Encode(args) => args.run_on(globals, |code| worker(NodeCode::new(code, &args.coding))),
            Verb::Decode(args) => args.run_on(globals, |code| worker(NodeCode::new(code, &args.coding))),
            Verb::Merge(args) => args.run_on(globals, || way.connect(&Contents::part(part::MERGE), globals)),
            Verb::Send(args) => args.run(way, globals),
            Verb::Listen(args) => args.run(way, globals),
            Verb::Trial(args) => args.run(way, globals),
            #[cfg(unix)]
            Verb::Emulate(args) => args.run(way, globals),
        }
    }
}
