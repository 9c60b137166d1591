//! The command line: the subcommands, and the exit status.

mod args;

mod commands;
mod driver;
mod fields;
mod help;
mod results;
mod transforms;
mod worker;

use std::process::ExitCode;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use args::globals::Globals;
use commands::{
    advise, ambiguity, care, decode, encode, flash, generate, histogram, identify, inject, inspect, list,
    model, node, pis, repair, report, simulate,
};
use driver::Exit;
use transforms::decode::DecodeArgs;
use transforms::encode::EncodeArgs;
use transforms::merge::MergeArgs;

use crate::output::is_closed_pipe;
use crate::report::warn;

/// Encode, corrupt, decode, merge and repair radio frames
#[derive(Parser)]
#[command(name = "fecctl", version, arg_required_else_help = true, max_term_width = 100)]
#[command(after_help = "Examples:
  fecctl encode -c rs:255,223 testdata/photo.jpg | fecctl inject --ber 1e-3 | fecctl decode > same.jpg
  fecctl merge testdata/a.hex testdata/b.hex")]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    globals: Globals,
}

#[derive(Subcommand)]
enum Command {
    /// Protect a file or frames with a code, or a chain of stages
    #[command(after_help = encode::EXAMPLES)]
    Encode(EncodeArgs),
    /// Correct the errors, and give back the file, or the frames of a list or a stream
    #[command(after_help = decode::EXAMPLES)]
    Decode(DecodeArgs),
    /// Flip bits and lose frames, as a bad link would
    #[command(after_help = inject::EXAMPLES)]
    Inject(inject::InjectArgs),
    /// Count the errors in each frame and block
    #[command(after_help = histogram::EXAMPLES)]
    Histogram(histogram::HistogramArgs),
    /// Check each frame of a capture, and say why frames are bad
    #[command(after_help = inspect::EXAMPLES)]
    Inspect(inspect::InspectArgs),
    /// Find the check, the code or the chain behind frames or a stream
    #[command(after_help = identify::EXAMPLES)]
    Identify(identify::IdentifyArgs),
    /// Find the copies of each bad frame in a capture, and combine them
    #[command(after_help = repair::EXAMPLES)]
    Repair(repair::RepairArgs),
    /// Recover frames from copies that each fail their CRC
    #[command(after_help = transforms::merge::EXAMPLES)]
    Merge(Box<MergeArgs>),
    /// Show where two copies of a frame differ
    #[command(after_help = ambiguity::EXAMPLES)]
    Ambiguity(ambiguity::AmbiguityArgs),
    /// Find the scheme that meets a delivery rate with the least energy
    #[command(after_help = advise::EXAMPLES)]
    Advise(advise::AdviseArgs),
    /// Run a link experiment with the real codecs
    #[command(after_help = simulate::EXAMPLES)]
    Simulate(simulate::SimulateArgs),
    /// Join an experiment's shards, and tabulate or plot its results
    #[command(after_help = report::EXAMPLES)]
    Report(report::ReportArgs),
    /// Work out failure rates, overhead and energy from closed forms
    #[command(after_help = model::EXAMPLES)]
    Model(model::ModelArgs),
    /// Retransmit only the parity that a damaged frame's RSSI calls for
    #[command(after_help = care::EXAMPLES)]
    Care(care::CareArgs),
    /// Interleave an important packet with a bulk one, so that they share each burst
    #[command(after_help = pis::EXAMPLES)]
    Pis(pis::PisArgs),
    /// Build the codec core for an MSP430 node, and upload it
    #[command(after_help = flash::EXAMPLES)]
    Flash(flash::FlashArgs),
    /// Run codes, a radio or a trial on nodes, or in the simulator
    #[command(after_help = node::EXAMPLES)]
    Node(node::NodeArgs),
    /// Show the codes, CRCs, stages, chains, channels, schemes or boards
    #[command(after_help = list::EXAMPLES)]
    List(list::ListArgs),
    /// Make man pages or shell completions
    #[command(after_help = generate::EXAMPLES)]
    Generate(generate::GenerateArgs),
}

impl Command {
    fn run(self, globals: &Globals) -> Result<Exit> {
        match self {
            Self::Encode(args) => encode::run(&args, globals),
            Self::Decode(args) => decode::run(&args, globals),
            Self::Inject(args) => args.run(globals),
            Self::Histogram(args) => args.run(globals),
            Self::Inspect(args) => args.run(globals),
            Self::Identify(args) => args.run(globals),
            Self::Repair(args) => args.run(globals),
            Self::Merge(args) => args.run(globals),
            Self::Ambiguity(args) => args.run(globals),
            Self::Advise(args) => args.run(globals),
            Self::Simulate(args) => args.run(globals),
            Self::Report(args) => args.run(globals),
            Self::Model(args) => args.run(globals),
            Self::Care(args) => args.run(globals),
            Self::Pis(args) => args.run(globals),
            Self::Flash(args) => args.run(globals),
            Self::Node(args) => args.run(globals),
            Self::List(args) => args.run(globals),
            Self::Generate(args) => args.run(Cli::command(), globals),
        }
    }
}

/// Runs the `fecctl` binary on the process's arguments.
pub fn run() -> ExitCode {
    let Cli { command, globals } = parse();
    let status = match globals.apply().and_then(|()| command.run(&globals)) {
        Ok(Exit::Good) => ExitCode::SUCCESS,
        Ok(Exit::Damaged) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            warn(format_args!("{error:#}"));
            ExitCode::from(2)
        }
    };
    crate::output::signals::die_if_deferred();
    status
}

fn parse() -> Cli {
    let version =
        format!("{} (kernels: {})", env!("CARGO_PKG_VERSION"), crate::host::InstructionSet::chosen().name());
    let matches = help::for_terminal(Cli::command()).long_version(version).get_matches();
    Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}
