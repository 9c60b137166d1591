//! `fecctl advise`: the cheapest scheme that meets a target, and how to use it.

use std::io::Write;
use std::path::PathBuf;
use std::sync::atomic::AtomicBool;

use anyhow::{Context, Result, bail};
use clap::{ArgGroup, Args, value_parser};
use serde::Serialize;

use crate::chain::{Chain, FrameCheck};
use crate::channel::ChannelSpec;
use crate::cli::args::formats::ReadArgs;
use crate::cli::args::globals::{Globals, ReportFormat};
use crate::cli::args::values::{chain_to_undo, probability};
use crate::cli::driver::{Exit, Job};
use crate::cli::fields::{self, fields};

use crate::model::cpu::Cpu;
use crate::model::radio::Radio;

use crate::report::{Cell, Progress, Table, json_line, printable, warn};
use crate::sim::advice::{Advice, Fitness, Question};
use crate::sim::{
    CapturedLink, Figures, MAX_HEADER, MAX_PACKETS, MAX_PAYLOAD, MAX_TRANSMISSIONS, Run, Shard,
};
use crate::spec::parse_crc;

pub const EXAMPLES: &str = "Examples:
  fecctl advise --channel ber:3e-3 --payload 32 --board telosb --target 0.99
  fecctl advise --channel wifi --payload 60 --max-transmissions 8
  fecctl inject -x --ber 2e-3 testdata/frames.hex | fecctl advise --capture -";

#[derive(Args)]
#[command(group = ArgGroup::new("errors").required(true))]
pub struct AdviseArgs {
    /// The link's errors; trace:FILE replays those that `repair --log` found
    #[arg(long, value_name = "SPEC", group = "errors")]
    channel: Vec<String>,
    /// Take the bit error rate from the share of these frames that fail their CRC
    #[arg(long, value_name = "FILE", group = "errors")]
    capture: Option<PathBuf>,
    /// The stages that the capture's frames were sent through; a frame that needs correcting counts as failed
    #[arg(short = 'c', long, value_name = "CHAIN", requires = "capture", conflicts_with = "channel", value_parser = chain_to_undo)]
    code: Option<Chain>,
    /// The bytes of a packet, before its CRC
    #[arg(long, value_name = "BYTES", default_value_t = 32, value_parser = value_parser!(u32).range(1..=MAX_PAYLOAD as i64))]
    payload: u32,
    /// The share of packets that must arrive
    #[arg(long, value_name = "RATE", default_value_t = 0.99, value_parser = target)]
    target: f64,
    /// The processor: msb430, telosb or launchpad
    #[arg(long, value_name = "BOARD", default_value = "telosb")]
    board: String,
    /// tmote-sky, msb430, wavelan or a YAML file [default: the board's]
    #[arg(long, value_name = "RADIO")]
    radio: Option<String>,
    /// The packets' CRC, and the capture's [default: 802.15.4, or what a capture's link type says]
    #[arg(long, value_name = "CRC")]
    crc: Option<String>,
    /// How often a packet may be sent
    #[arg(long, value_name = "N", default_value_t = 4, value_parser = value_parser!(u32).range(1..=i64::from(MAX_TRANSMISSIONS)))]
    max_transmissions: u32,
    /// Bytes before the payload that no code protects
    #[arg(long, value_name = "BYTES", default_value_t = 0, value_parser = value_parser!(u32).range(0..=MAX_HEADER as i64))]
    header: u32,
    /// The share of ACKs that are lost
    #[arg(long, value_name = "P", default_value_t = 0.0, value_parser = probability)]
    ack_loss: f64,
    /// Try each scheme on at most N packets [default: from 20000 to 2000000, by the target]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..=MAX_PACKETS))]
    packets: Option<u64>,
    /// Print CSV in place of the table and the commands [default for -o *.csv]
    #[arg(long, conflicts_with = "json")]
    csv: bool,
}

fn target(text: &str) -> Result<f64, String> {
    let rate = text
        .strip_suffix('%')
        .map_or_else(|| text.parse(), |percent| percent.parse().map(|p: f64| p / 100.0));
    let rate = rate.ok().filter(|rate| (0.0..1.0).contains(rate));
    rate.ok_or_else(|| String::from("it must be from 0 to less than 1, such as 0.99 or 99%"))
}

#[derive(Serialize)]
struct Record<'a> {
    rank: usize,
    scheme: &'a str,
    fitness: Fitness,
    #[serde(flatten)]
    figures: Figures,
    commands: Vec<String>,
}

impl AdviseArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let format = globals.report_format(self.csv)?;
        self.capture.iter().try_for_each(|path| globals.guard(std::slice::from_ref(path)).check_report())?;
        let question = self.question(globals)?;
        let len = question.header + question.payload + question.crc.stored_len();
        if let Some(most) = question.radio.max_frame.filter(|&most| len as f64 > most) {
            bail!(
                "a packet of {len} bytes is past the radio's limit of {most}; lower --payload, or give --radio"
            );
        }
        let (experiment, mut output) = (question.experiment()?, globals.open_output()?);
        let run = Run::new(&experiment, globals.seed_or_fresh()?, Shard::WHOLE);
        let progress = Progress::count(None, "packets", globals.quiet);
        run.work(&AtomicBool::new(false), |packets| progress.advance(packets));
        drop(progress);
        let ranking = question.rank(&run.rows());
        let best = ranking.first().filter(|best| best.fitness == Fitness::Meets);
        if format == ReportFormat::Json {
            for (rank, Advice { scheme, fitness, figures }) in (1..).zip(&ranking) {
                let commands = question.commands(scheme);
                json_line(
                    &mut output,
                    &Record { rank, scheme, fitness: *fitness, figures: *figures, commands },
                )?;
            }
        } else if format == ReportFormat::Csv {
            csv_table(&ranking).write_csv(&mut output)?;
        } else {
            write!(output, "{}", table(&ranking))?;
            if let Some(Advice { scheme, .. }) = best {
                writeln!(output, "\nUse {scheme}:")?;
                question
                    .commands(scheme)
                    .iter()
                    .try_for_each(|line| writeln!(output, "  {}", printable(line)))?;
            }
        }
        output.finish()?;
        if best.is_none() {
            let is_close = ranking.iter().any(|advice| advice.fitness == Fitness::Unsure);
            let cure = if is_close {
                "raise --packets to be sure"
            } else {
                "raise --max-transmissions or lower --payload"
            };
            warn(format_args!("no scheme is shown to deliver {} of the packets; {cure}", self.target));
        }
        Ok(Exit::damaged_if(best.is_none()))
    }

    fn question(&self, globals: &Globals) -> Result<Question> {
        let cpu = Cpu::named(&self.board)?;
        Ok(Question {
            payload: self.payload as usize,
            crc: parse_crc(self.crc.as_deref().unwrap_or("802.15.4"))?,
            header: self.header as usize,
            max_transmissions: self.max_transmissions,
            ack_loss: self.ack_loss,
            radio: Radio::load(self.radio.as_deref().unwrap_or(cpu.radio))?,
            cpu,
            target: self.target,
            packets: self.packets,
            channel: match &self.capture {
                Some(capture) => self.measure(capture, globals)?,
                None => ChannelSpec::parse_all(&self.channel)?,
            },
        })
    }

    /// Independent bit errors and lost frames, at the capture's rates.
    fn measure(&self, capture: &PathBuf, globals: &Globals) -> Result<ChannelSpec> {
        let check = self.crc.as_deref().map(parse_crc).transpose()?.map(FrameCheck::from_crc);
        let mut link = CapturedLink::new(check, self.code.as_ref())?;
        let job = Job::in_turn(&ReadArgs::default(), std::slice::from_ref(capture))?;
        let name = job.survey(globals, |frame| link.add(frame))?;
        let channel = link.channel().with_context(|| {
    format!("{name}: no frame passes a CRC, so no error rate follows; `fecctl identify` finds the CRC for --crc")
})?;
        let [good, bad] = link.verdicts.totals();
        globals.summary(format_args!(
            "{name}: {bad} of {} frames fail their CRC, as on the channel {channel}",
            good + bad
        ));
        ChannelSpec::parse(&channel).context("cannot use the capture's error rate")
    }
}

fn table(ranking: &[Advice]) -> Table {
    let mut table = Table::new(["scheme", "target", "delivery", "wrong", "µJ/byte", "sent", "bytes"]);
    for Advice { scheme, fitness, figures } in ranking {
        let fitness = match fitness {
            Fitness::Meets => "met",
            Fitness::Unsure => "unsure",
            Fitness::Misses => "missed",
            Fitness::TooLong => "frame too long",
        };
        // Rounded down, so that only a run without a failure shows as 100%.
        let delivery = figures
            .per
            .map(|per| Cell::number(format_args!("{:.3}%", ((1.0 - per) * 1e5 + 1e-9).floor() / 1e3)));
        let costs = [figures.energy_per_byte_uj, figures.transmissions, figures.bytes_on_air].map(Cell::from);
        table.row(
            [scheme.as_str().into(), fitness.into(), delivery.into(), figures.wrong.into()]
                .into_iter()
                .chain(costs),
        );
    }
    table
}

/// The table's columns under their JSON keys.
fn csv_table(ranking: &[Advice]) -> Table {
    let row = |Advice { scheme, fitness, figures }: &Advice| {
        fields!(
            "scheme": scheme,
            "fitness": fitness,
            "per": figures.per,
            "wrong": figures.wrong,
            "energy_per_byte_uj": figures.energy_per_byte_uj,
            "transmissions": figures.transmissions,
            "bytes_on_air": figures.bytes_on_air,
        )
    };
    fields::table(&ranking.iter().map(row).collect::<Vec<_>>(), usize::MAX)
}
