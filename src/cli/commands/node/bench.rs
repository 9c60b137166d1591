//! `fecctl node bench`: what each code costs, as in sections 5.1 and 5.2 of Barthlome's thesis.

use anyhow::{Context, Result, ensure};
use clap::Args;
use rayon::prelude::*;

use super::way::Way;
use crate::cli::args::globals::Globals;
use crate::cli::args::target;
use crate::cli::driver::Exit;
use crate::cli::fields::{self, Fields, fields};
use crate::node::benchmarks::{SEED, Subject, cost_table};
use crate::node::board::Board;
use crate::node::builder::Product;
use crate::node::contents::Contents;
use crate::node::toolchain;
use crate::report::Progress;

#[derive(Args)]
#[command(
    after_help = "Examples:\n  fecctl node bench --board msb430 --driver sim -c bch:63,36 --payload 34"
)]
pub struct BenchArgs {
    /// A code to measure; may be repeated [default: all that --codes names, or the board's usual image]
    #[arg(short, long, value_name = "CODE", value_parser = Subject::parse)]
    code: Vec<Subject>,
    /// The bytes of each payload; may be a list, such as 3,16,52
    #[arg(long, value_name = "BYTES", default_value = "32", value_delimiter = ',', value_parser = clap::value_parser!(u16).range(1..=1024))]
    payload: Vec<u16>,
    /// Print CSV in place of the table [default for -o *.csv]
    #[arg(long)]
    csv: bool,
    /// Print, as CSV, the board's rows of the table of cycles that `simulate` and `advise` use
    #[arg(long, conflicts_with_all = ["code", "payload"])]
    costs: bool,
}

impl BenchArgs {
    fn subjects(&self, way: &Way, board: &Board) -> Result<Vec<Subject>> {
        if !self.code.is_empty() {
            return Ok(self.code.clone());
        }
        Ok(Subject::all_in(way.target.contents()?.unwrap_or_else(|| Contents::default_for(board))))
    }

    fn measure(&self, subject: Subject, way: &Way, board: &Board, seed: u64) -> Result<Vec<Fields>> {
        let image = target::build(board, &subject.contents(), Product::Firmware, &|_| {})?;
        let (mut node, mut rows) = (way.target.attach(board, Some(&image))?, Vec::new());
        for &payload in &self.payload {
            for (code, operation, errors, work) in subject.works() {
                let cost = work
                    .measure(&mut node, payload.into(), seed)
                    .with_context(|| format!("{code} on {payload} bytes"))?;
                rows.push(fields!(
                    "code": code,
                    "operation": operation,
                    "payload": payload,
                    "errors": errors,
                    "cycles": cost.cycles,
                    "time_ms": board.milliseconds(cost.cycles),
                    "energy_uj": board.microjoules(cost.cycles),
                    "flash": image.usage.flash,
                    "ram": image.usage.ram,
                    "stack": cost.stack,
                ));
            }
        }
        Ok(rows)
    }

    pub(super) fn run(self, way: &Way, globals: &Globals) -> Result<Exit> {
        let board = way.target.board()?;
        ensure!(way.is_simulated(), "only the simulator counts cycles; give --driver sim");
        let format = globals.report_format(self.csv || self.costs)?;
        let mut output = globals.open_output()?;
        if self.costs {
            cost_table(&board, |contents| way.connect(contents, globals))?.write_csv(&mut output)?;
            return output.finish().map(|()| Exit::Good);
        }
        let (subjects, seed) = (self.subjects(way, &board)?, globals.seed.unwrap_or(SEED));
        let progress = Progress::count(Some(subjects.len() as u64), "codes", globals.quiet);
        let measure =
            |&subject: &Subject| self.measure(subject, way, &board, seed).inspect(|_| progress.advance(1));
        let rows = subjects.par_iter().map(measure).collect::<Result<Vec<_>>>()?;
        drop(progress);
        fields::write(&Vec::from_iter(rows.into_iter().flatten()), format, &mut output)?;
        output.finish()?;
        let caveat = match toolchain::mspdebug()?.overcounts_cycles() {
            true => "; this mspdebug counts up to a fifth more cycles than the chip takes, which 0.23 mended",
            false => "",
        };
        globals.summary(format_args!(
            "{} at {} MHz and {} mW; flash and RAM are the bytes of an image with that code alone{caveat}",
            board.name, board.cpu_mhz, board.cpu_mw
        ));
        Ok(Exit::Good)
    }
}
