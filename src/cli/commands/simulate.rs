//! `fecctl simulate`: runs a link experiment.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use clap::builder::{PossibleValue, PossibleValuesParser};

use crate::cli::args::globals::Globals;

use crate::cli::driver::Exit;
use crate::cli::results::{ResultArgs, Results};
use crate::output::{is_closed_pipe, signals};
use crate::report::{Progress, counted, warn};
use crate::sim::examples::{self, EXAMPLES as EXPERIMENTS};
use crate::sim::{Checkpoint, Experiment, MAX_PACKETS, Row, Run, Shard};
use crate::spec::yaml::Yaml;

pub const EXAMPLES: &str = "Examples:
  fecctl simulate --example changing-link
  fecctl simulate --example merge-crc32 --packets 20000 --plot per.svg
  fecctl simulate --example merge-crc32 --print > experiment.yaml
  fecctl simulate experiment.yaml --packets 20000 --json -o results.json";

#[derive(Args)]
pub struct SimulateArgs {
    /// The experiment, in YAML [default: standard input]
    #[arg(value_name = "FILE", conflicts_with = "example")]
    file: Option<PathBuf>,
    /// Run a built-in experiment
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = example_names())]
    example: Option<String>,
    /// Print the built-in experiment's YAML, to edit, instead of running it
    #[arg(long, requires = "example")]
    print: bool,
    /// Send N packets for each row, whatever the experiment says
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=MAX_PACKETS))]
    packets: Option<u64>,
    /// Run part I of N, and print JSON for `report` to join [default: this task of a Slurm job array]
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// Go on from where an interrupted run of the same call stopped
    #[arg(long)]
    resume: bool,
    /// Keep unfinished work here [default: the name of -o, or else of the experiment, and .partial]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    #[command(flatten)]
    results: ResultArgs,
}

fn example_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        EXPERIMENTS.iter().map(|(name, yaml)| PossibleValue::new(name).help(examples::about(yaml))),
    )
}

impl SimulateArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let wanted = self.example.as_deref().unwrap_or_default();
        let yaml = match EXPERIMENTS.iter().find(|(name, _)| name.eq_ignore_ascii_case(wanted)) {
            Some((_, text)) if self.print => return print(text, globals),
            Some((name, text)) => Yaml::parse(name, text)?,
            None if self.file.is_none() && io::stdin().is_terminal() => {
                bail!(
                    "give an experiment's file, or --example NAME; `fecctl simulate --help` lists the examples"
                )
            }
            None => Yaml::read(self.file.as_deref().unwrap_or(Path::new("-")))?,
        };
        let experiment = Experiment::read(&yaml, self.packets)?;
        let shard = self.shard(globals)?;
        let mut checkpoint = self.checkpoint(shard, globals);
        let stop = signals::defer();
        let run = self.start(&experiment, shard, &mut checkpoint, globals)?;
        let inputs = self.file.as_slice();
        ensure!(
            inputs.is_empty() || !globals.guard(inputs).output_is_input(),
            "the results would replace the experiment; give another -o FILE"
        );
        globals.guard(inputs).check_side_file("--checkpoint", checkpoint.path())?;
        let results = self.results.open(&run.rows(), shard != Shard::WHOLE, inputs, globals)?;
        finish(&run, stop, checkpoint, results, globals)?;
        Ok(Exit::Good)
    }

    fn shard(&self, globals: &Globals) -> Result<Shard> {
        let shard = match self.shard {
            Some(shard) => shard,
            None => Shard::of_slurm_array(|name| std::env::var(name).ok())?
                .inspect(|shard| globals.summary(format_args!("shard {shard}, from the Slurm job array")))
                .unwrap_or(Shard::WHOLE),
        };
        let is_shown = self.results.csv || self.results.plot.is_some();
        ensure!(
            shard == Shard::WHOLE || !is_shown,
            "a shard prints JSON; give --csv and --plot to `fecctl report`"
        );
        Ok(shard)
    }

    fn checkpoint(&self, shard: Shard, globals: &Globals) -> Checkpoint {
        let part = if shard == Shard::WHOLE {
            String::new()
        } else {
            format!(".{}-of-{}", shard.number, shard.count)
        };
        let name = self.example.as_deref().unwrap_or("experiment");
        let given = self.checkpoint.clone().map(Checkpoint::new);
        given
            .or_else(|| Checkpoint::beside(globals.output.as_deref()?, ""))
            .or_else(|| Checkpoint::beside(self.file.as_deref()?, &part))
            .unwrap_or_else(|| Checkpoint::new(format!("{name}{part}.partial").into()))
    }

    fn start<'e>(
        &self,
        experiment: &'e Experiment,
        shard: Shard,
        checkpoint: &mut Checkpoint,
        globals: &Globals,
    ) -> Result<Run<'e>> {
        let saved = if self.resume { checkpoint.load()? } else { None };
        let name = checkpoint.path().display();
        if saved.is_none() && self.resume {
            globals.summary(format_args!(
                "there is no {name} to resume from, so the run starts at its beginning"
            ));
        } else if saved.is_none() && checkpoint.path().is_file() {
            globals.summary(format_args!("starting over, though --resume would go on from {name}"));
        }
        let saved_seed = saved.as_ref().and_then(|rows| rows.first()).map(|row| row.seed);
        let seed = match globals.seed.or(experiment.seed).or(saved_seed) {
            Some(seed) => seed,
            None if shard == Shard::WHOLE => globals.seed_or_fresh()?,
            None => bail!("shards must share a seed; write `seed: 1` in the experiment, or give --seed"),
        };
        let mut run = Run::new(experiment, seed, shard);
        let resumed = saved.map(|rows| run.resume(rows)).transpose();
        resumed.map_err(|error| {
            anyhow!("cannot resume from {name}: {error}; leave out --resume to start over")
        })?;
        Ok(run)
    }
}

fn print(text: &str, globals: &Globals) -> Result<Exit> {
    let mut output = globals.open_output()?;
    output.write_all(text.as_bytes())?;
    output.finish().map(|()| Exit::Good)
}

fn packets(rows: &[Row]) -> u64 {
    rows.iter().fold(0, |sum, row| sum.saturating_add(row.counts.totals.packets))
}

/// Runs to the end or to an interrupt. Whatever stops the results from being written, the work is kept.
fn finish(
    run: &Run,
    stop: &AtomicBool,
    checkpoint: Checkpoint,
    results: Results,
    globals: &Globals,
) -> Result<()> {
    let (started, packets_before, checkpoint) =
        (Instant::now(), packets(&run.rows()), Mutex::new(checkpoint));
    let progress = Progress::count(run.packets_left(), "packets", globals.quiet);
    run.work(stop, |packets| {
        progress.advance(packets);
        if let Ok(mut checkpoint) = checkpoint.try_lock() {
            checkpoint.save_when_due(|| run.rows());
        }
    });
    drop(progress);
    let (seconds, mut rows) = (started.elapsed().as_secs_f64(), run.rows());
    let mut checkpoint = checkpoint.into_inner().unwrap_or_else(std::sync::PoisonError::into_inner);
    if rows.iter().all(|row| row.finished) {
        match results.write(&rows) {
            Ok(()) => checkpoint.remove(),
            Err(error) if is_closed_pipe(&error) => return Err(error),
            Err(error) => return keep(&mut checkpoint, &rows).and(Err(error)),
        }
        let sent = counted(packets(&rows) - packets_before, "packet");
        globals.summary(format_args!("{sent} in {}, in {seconds:.1} s", counted(rows.len() as u64, "row")));
        return Ok(());
    }
    keep(&mut checkpoint, &rows)?;
    rows.retain(|row| row.finished);
    // A file of -o is replaced only by complete results, but standard output may show what there is.
    if globals.output.is_some() || rows.is_empty() { Ok(()) } else { results.without_plot().write(&rows) }
}

fn keep(checkpoint: &mut Checkpoint, rows: &[Row]) -> Result<()> {
    checkpoint.save(rows).context("the finished work could not be kept")?;
    let (sent, name) = (counted(packets(rows), "packet"), checkpoint.path().display());
    warn(format_args!("{sent} are kept in {name}; add --resume to the same call to go on"));
    Ok(())
}
