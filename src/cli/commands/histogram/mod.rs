//! `fecctl histogram`

mod args;

mod file;

mod view;

use std::io::Write;
use std::path::PathBuf;

use anyhow::{Context, Result};

pub use args::HistogramArgs;

use crate::cli::args::formats::WriteArgs;
use crate::cli::args::globals::{Globals, ReportFormat};
use crate::cli::driver::{Exit, Job, Outputs, Product, Row, SideFile, Sink, Transform};
use crate::histogram::{Counter, Histogram};
use crate::report::{Colour, PlotFormat, json_line};

pub const EXAMPLES: &str = "Examples:
  fecctl encode -x -c bch:63,45 testdata/frames.hex > sent.hex
  fecctl inject -x --burst 3 sent.hex | fecctl histogram -x -c bch:63,45
  fecctl inject -x --bits 3 sent.hex | fecctl histogram -x -c bch:63,45 --reference sent.hex --plot errors.svg
  fecctl encode -c rs:255,223 testdata/photo.jpg | fecctl inject --ber 1e-3 | fecctl histogram --csv
  fecctl encode -x -c 'ccsds + whiten:ccsds' testdata/frames.hex | fecctl inject -x --burst 9 | fecctl histogram -x -c 'ccsds + whiten:ccsds'";

impl HistogramArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let plot_format = self.plot.as_deref().map(PlotFormat::of).transpose()?;
        let (shown, side_file) = (globals.report_format(self.csv)?, SideFile::of("--plot", &self.plot));
        let settings = self.settings();
        let mut report = Report { histogram: Histogram::new(&settings), shown, plot_format };
        if self.coding.read.wants_frames()
            || settings.is_stream
            || self.coding.chains_bytes(&WriteArgs::default())
        {
            let mut job = Job::in_turn(&self.coding.read.or_bytes(), &self.coding.inputs)?;
            job.options.stream = settings.is_stream;
            let driver =
                job.beside(self.reference.as_slice()).side_file(side_file).open(Product::Report, globals)?;
            let chain = (!self.only_compares()).then(|| self.coding.given()).transpose();
            let chain = chain.context("errors are counted by a code, or against --reference CLEAN")?;
            let counter = Counter::new(chain.as_ref(), &settings, &mut report.histogram)?;
            return Ok(driver.run(&mut Counting { counter, report })?.exit);
        }
        let standard_input = self.coding.inputs.is_empty().then(|| PathBuf::from("-"));
        let inputs: Vec<PathBuf> =
            self.coding.inputs.iter().chain(&standard_input).chain(&self.reference).cloned().collect();
        globals.guard(&inputs).check_one_standard_input()?;
        let Outputs { mut main, mut side, closer } = Outputs::open(&inputs, true, side_file, globals)?;
        file::count(&self, &mut report.histogram, globals)?;
        let (damaged, colour) = (report.conclude(side.as_mut())?, Colour::on_terminal(main.is_terminal()));
        report.write(&mut main, colour)?;
        closer.close(main, side, Exit::damaged_if(damaged))
    }
}

struct Report {
    histogram: Histogram,
    shown: ReportFormat,
    plot_format: Option<PlotFormat>,
}

impl Report {
    /// Draws the plot, and gives whether any frame failed, was lost or came out wrong.
    fn conclude(&mut self, plot: Option<&mut impl Write>) -> Result<bool> {
        let histogram = &mut self.histogram;
        histogram.conclude();
        if let Some((format, file)) = self.plot_format.zip(plot) {
            file.write_all(&format.render(&view::plots(histogram))?)?;
        }
        Ok(histogram.shows_damage())
    }

    fn write(&self, out: &mut impl Write, colour: Colour) -> Result<()> {
        match self.shown {
            ReportFormat::Json => json_line(out, &self.histogram)?,
            ReportFormat::Csv => view::table(&self.histogram).write_csv(out)?,
            ReportFormat::Text => view::write_bars(out, &self.histogram, colour)?,
        }
        Ok(())
    }
}

struct Counting<'a> {
    counter: Counter<'a>,
    report: Report,
}

impl Transform for Counting<'_> {
    fn step(&mut self, row: &mut Row, _: &mut Sink) -> Result<()> {
        self.counter.add(&mut row.frames, &mut self.report.histogram)
    }

    fn finish(&mut self, _: &Row, out: &mut Sink) -> Result<()> {
        self.counter.finish(&mut self.report.histogram)?;
        let (damaged, colour) = (self.report.conclude(out.side_file())?, out.colour());
        out.damaged_if(damaged);
        self.report.write(out, colour)
    }
}
