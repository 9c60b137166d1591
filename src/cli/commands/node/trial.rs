//! `fecctl node trial`: runs an experiment between two nodes.

use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;

use super::tuning::TuningArgs;
use super::way::Way;
use crate::cli::args::globals::Globals;

use crate::cli::driver::Exit;
use crate::cli::results::{ResultArgs, Results};
use crate::frame::{Format, Frame, Writer};
use crate::node::client::Node;
use crate::node::contents::Contents;
use crate::output::{Output, signals};
use crate::report::{Progress, counted, warn};
use crate::sim::trial::{Pair, Trial, TrialChannel, Witness};
use crate::sim::{Checkpoint, Experiment, MAX_PACKETS, RanOn, Row};
use crate::spec::yaml::Yaml;

#[derive(Args)]
#[command(after_help = "Examples:
  fecctl simulate --example changing-link --print > experiment.yaml
  fecctl node trial experiment.yaml --board telosb --driver sim --packets 500

With two boards, the sender first:
  fecctl node trial experiment.yaml --board telosb --port /dev/ttyUSB0 --port /dev/ttyUSB1 --packets 500")]
pub struct TrialArgs {
    /// The experiment, in YAML, as for `simulate`
    #[arg(value_name = "FILE")]
    file: PathBuf,
    /// Send N packets for each row, whatever the experiment says
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_PACKETS))]
    packets: Option<u64>,
    /// With --port, add the errors of the experiment's channel and ack_loss to those of the air
    #[arg(long)]
    inject: bool,
    /// With --driver sim, run the MSP430 image in mspdebug, and not its source on the host; this is slow
    #[arg(long, conflicts_with = "port")]
    real_image: bool,
    /// Write each transmission's errors to FILE, as masks that `trace:FILE` replays
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    #[command(flatten)]
    tuning: TuningArgs,
    #[command(flatten)]
    results: ResultArgs,
}

struct Onlooker {
    progress: Progress,
    log: Option<Writer<Output>>,
    /// Where the rows are kept if they cannot replace the file of `-o`.
    checkpoint: Option<Checkpoint>,
}

impl Witness for Onlooker {
    type Error = anyhow::Error;

    fn packet(&mut self, masks: &[Frame]) -> Result<()> {
        self.progress.advance(1);
        Ok(self.log.as_mut().map_or(Ok(()), |log| masks.iter().try_for_each(|mask| log.write(mask)))?)
    }

    fn batch(&mut self, rows: &[Row]) {
        self.checkpoint.iter_mut().for_each(|checkpoint| checkpoint.save_when_due(|| begun(rows)));
    }
}

fn begun(rows: &[Row]) -> Vec<Row> {
    rows.iter().filter(|row| row.counts.totals.packets > 0).cloned().collect()
}

fn describe(ran_on: RanOn) -> &'static str {
    match ran_on {
        RanOn::Nodes => "the two nodes of --port",
        RanOn::Host => "the firmware's driver and link on the host, with modelled radios",
        RanOn::Mspdebug => "the MSP430 image in mspdebug's simulator, with modelled radios",
    }
}

impl TrialArgs {
    fn ran_on(&self, way: &Way) -> Result<RanOn> {
        Ok(match &way.port[..] {
            [] if way.is_simulated() && self.real_image => RanOn::Mspdebug,
            [] if way.is_simulated() => RanOn::Host,
            [sender, receiver] => {
                ensure!(sender != receiver, "--port {sender} is given twice; a trial takes two nodes");
                RanOn::Nodes
            }
            _ => bail!(
                "a trial takes two nodes: give the sender's --port and then the receiver's, or --driver sim"
            ),
        })
    }

    fn connect(
        &self,
        way: &Way,
        needs: &Contents,
        damage: &TrialChannel,
        globals: &Globals,
    ) -> Result<[Node; 2]> {
        let [sender, receiver] = &way.port[..] else {
            return way.simulate_pair(needs, self.real_image, Box::new(damage.clone()), globals);
        };
        Ok([
            way.open_port(sender, needs).context("the sender")?,
            way.open_port(receiver, needs).context("the receiver")?,
        ])
    }

    fn open_log(&self, experiment: &Experiment, globals: &Globals) -> Result<Option<Writer<Output>>> {
        let inputs: Vec<PathBuf> = [self.file.clone()].into_iter().chain(experiment.traces()).collect();
        let guard = globals.guard(&inputs);
        guard.check_report()?;
        let Some(path) = &self.log else { return Ok(None) };
        guard.check_side_file("--log", path)?;
        ensure!(self.results.plot.as_ref() != Some(path), "--log and --plot name one file; give two");
        Ok(Some(Writer::new(Output::open(Some(path))?.outliving_its_reader(), Format::Hex)))
    }

    pub(super) fn run(self, way: &Way, globals: &Globals) -> Result<Exit> {
        let (ran_on, yaml) = (self.ran_on(way)?, Yaml::read(&self.file)?);
        let injects = self.inject && ran_on == RanOn::Nodes;
        let is_left_to_air = ran_on == RanOn::Nodes && !injects;
        let experiment = Experiment::read_with(&yaml, self.packets, !is_left_to_air)?;
        let seed = globals.seed.or(experiment.seed).map_or_else(|| globals.seed_or_fresh(), Ok)?;
        let mut trial = Trial::new(&experiment, seed, ran_on)?;
        let log = self.open_log(&experiment, globals)?;
        let results = self.results.open(trial.rows(), false, std::slice::from_ref(&self.file), globals)?;
        let damage = TrialChannel::default();
        let nodes = self.connect(way, &trial.needs()?, &damage, globals)?;
        let mut pair = Pair::new(nodes, self.tuning.tuning(true), damage, injects)?;
        if is_left_to_air && trial.has_damage() {
            globals.summary("the air is the channel, and the experiment's is not used; --inject adds it");
        }

        let mut onlooker = Onlooker {
            progress: Progress::count(trial.packets(), "packets", globals.quiet),
            log,
            checkpoint: globals.output.as_deref().and_then(|path| Checkpoint::beside(path, "")),
        };
        let ended = trial.run(&mut pair, signals::defer(), &mut onlooker);
        let written = onlooker.finish(trial.rows(), results);
        ended.and(written)?;
        let rows = begun(trial.rows());
        globals.summary(format_args!(
            "{} in {}, on {}",
            counted(rows.iter().map(|row| row.counts.totals.packets).sum(), "packet"),
            counted(rows.len() as u64, "row"),
            describe(ran_on)
        ));
        Ok(Exit::Good)
    }
}

impl Onlooker {
    /// Writes what there is, however the trial has ended.
    fn finish(self, rows: &[Row], results: Results) -> Result<()> {
        let Self { progress, log, checkpoint } = self;
        let (is_complete, rows) = (rows.iter().all(|row| row.finished), begun(rows));
        drop(progress);
        if rows.is_empty() {
            return Ok(());
        }
        let logged = log.map_or(Ok(()), |log| log.finish()?.finish());
        let keep = |mut checkpoint: Checkpoint| {
            checkpoint.save(&rows).context("the rows so far could not be kept")?;
            warn(format_args!(
                "the rows so far are kept in {}, which `report` shows",
                checkpoint.path().display()
            ));
            Ok(())
        };
        let written = match checkpoint {
            // As with `simulate`, only complete results replace a file.
            Some(checkpoint) if !is_complete => keep(checkpoint),
            Some(checkpoint) => match results.write(&rows) {
                Ok(()) => {
                    checkpoint.remove();
                    Ok(())
                }
                Err(error) => keep(checkpoint).and(Err(error)),
            },
            None if is_complete => results.write(&rows),
            None => results.without_plot().write(&rows),
        };
        written.and(logged)
    }
}
