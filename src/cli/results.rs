//! How `simulate` and `report` show an experiment's rows.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use clap::builder::PossibleValuesParser;

use crate::cli::args::globals::{Globals, ReportFormat};
use crate::output::Output;
use crate::report::{PlotFormat, json_line, warn};
use crate::sim::{Row, gain, plots, tables};

#[derive(Args)]
pub struct ResultArgs {
    /// Print CSV in place of the table [default for -o *.csv]
    #[arg(long, conflicts_with = "json")]
    pub csv: bool,
    /// Show each link of each row; with --csv, show those alone
    #[arg(long)]
    links: bool,
    /// Give each gain in dB over this scheme [default: arq or coop-arq, else the first]
    #[arg(long, value_name = "SCHEME")]
    baseline: Option<String>,
    /// Also draw the results into FILE, which ends in .svg or .png
    #[arg(long, value_name = "FILE")]
    pub plot: Option<PathBuf>,
    /// The swept variable to plot over [default: the one with the most values]
    #[arg(long, value_name = "VARIABLE", requires = "plot")]
    x: Option<String>,
    /// The figure to plot; repeat it for more panels [default: per]
    #[arg(long, value_name = "KEY", requires = "plot", value_parser = PossibleValuesParser::new(plots::metric_keys()))]
    y: Vec<String>,
}

/// The open outputs, so that a slip in their names shows before the work.
pub struct Results<'a> {
    args: &'a ResultArgs,
    output: Output,
    plot: Option<(PlotFormat, Output)>,
    format: ReportFormat,
}

impl ResultArgs {
    /// `rows` may still be empty of counts. `only_json` is for a shard, which is of use only to `report`.
    pub fn open(
        &self,
        rows: &[Row],
        only_json: bool,
        inputs: &[PathBuf],
        globals: &Globals,
    ) -> Result<Results<'_>> {
        self.baseline.as_deref().map(|baseline| gain::check_baseline(rows, baseline)).transpose()?;
        let open_plot = |path: &Path| -> Result<_> {
            let format = PlotFormat::of(path)?;
            globals.guard(inputs).check_side_file("--plot", path)?;
            PlotFormat::Svg.render(&plots::panels(
                &gain::records(rows, None),
                self.x.as_deref(),
                &self.y,
            )?)?;
            Ok((format, Output::open(Some(path))?))
        };
        Ok(Results {
            args: self,
            plot: self.plot.as_deref().map(open_plot).transpose()?,
            output: globals.open_output()?,
            format: if only_json { ReportFormat::Json } else { globals.report_format(self.csv)? },
        })
    }
}

impl Results<'_> {
    pub fn without_plot(self) -> Self {
        Self { plot: None, ..self }
    }

    pub fn write(mut self, rows: &[Row]) -> Result<()> {
        let records = gain::records(rows, self.args.baseline.as_deref());
        let out = &mut self.output;
        if self.format == ReportFormat::Json {
            records.iter().try_for_each(|record| json_line(out, record))?;
        } else if self.format == ReportFormat::Csv {
            let table = if self.args.links { tables::links } else { tables::summary };
            table(&records, true).write_csv(out)?;
        } else {
            write!(out, "{}", tables::summary(&records, false))?;
            if self.args.links || rows.iter().any(|row| row.counts.links.len() > 1) {
                write!(out, "\n{}", tables::links(&records, false))?;
            }
        }
        // The figures are safe before the plot is tried.
        self.output.finish()?;
        let Some((format, mut file)) = self.plot else { return Ok(()) };
        let panels = plots::panels(&records, self.args.x.as_deref(), &self.args.y)?;
        for panel in panels.iter().filter(|panel| panel.series.iter().all(|series| series.points.is_empty()))
        {
            warn(format_args!("the plot \"{}\" is empty, since no scheme has that figure", panel.title));
        }
        file.write_all(&format.render(&panels)?)?;
        file.finish()
    }
}
