//! A histogram's counts as bars, as CSV and as plots.

use std::io::{self, Write};

use crate::histogram::{Frequencies, Histogram};
use crate::report::{Axis, Bars, Cell, Colour, Plot, Point, Series, Style, Table, counted, significant};

/// Values are grouped until they fit in this many rows of a terminal, or bars of a plot.
const MAX_ROWS: u64 = 20;
const MAX_BARS: u64 = 200;

/// One of the histograms.
struct View<'a> {
    /// Its name in CSV.
    name: &'static str,
    title: &'static str,
    value: String,
    counted: &'static str,
    counts: &'a Frequencies,
    /// How many values each key stands for.
    step: u64,
    /// What has no value, such as the frames that failed.
    others: Vec<(&'static str, u64)>,
}

fn views(histogram: &Histogram) -> Vec<View<'_>> {
    let view = |name, title, value: &str, counted, counts| View {
        name,
        title,
        value: value.to_owned(),
        counted,
        counts,
        step: 1,
        others: Vec::new(),
    };
    let (units, mut views) = (format!("{}s", histogram.unit), Vec::new());
    let frames = vec![("failed", histogram.failed), ("lost", histogram.lost)];
    if histogram.blocks > 0 || histogram.occurred.is_none() {
        views.push(View {
            others: frames,
            ..view("per_frame", "Errors corrected per frame", &units, "frames", &histogram.per_frame)
        });
        let others = vec![("failed", histogram.failed_blocks)];
        views.push(View {
            others,
            ..view("per_block", "Errors corrected per block", &units, "blocks", &histogram.per_block)
        });
    }
    let occurred = [
        ("occurred", "Errors that occurred per frame"),
        ("positions", "Where errors occurred"),
        ("bursts", "Burst lengths"),
    ];
    let reencoded = [
        ("reencoded", "Errors per good frame, by re-encoding"),
        ("reencoded_positions", "Where errors were, by re-encoding"),
        ("reencoded_bursts", "Burst lengths, by re-encoding"),
    ];
    for (errors, [frames, places, bursts]) in
        [(&histogram.occurred, occurred), (&histogram.reencoded, reencoded)]
    {
        let Some(errors) = errors else { continue };
        views.push(view(frames.0, frames.1, "bits", "frames", &errors.per_frame));
        let positions = view(places.0, places.1, "bit position", "errors", &errors.positions);
        views.push(View { step: errors.position_step, ..positions });
        views.push(view(bursts.0, bursts.1, "bits", "bursts", &errors.bursts));
    }
    views.iter_mut().for_each(|view| view.others.retain(|&(_, count)| count > 0));
    views.retain(|view| !view.counts.is_empty() || !view.others.is_empty());
    views
}

impl View<'_> {
    /// The counts in at most `most` groups without gaps, each with its first value, and the groups' width.
    /// Widths are powers of two, so that positions group by whole bytes.
    fn grouped(&self, most: u64) -> (Vec<(u64, u64)>, u64) {
        let (Some(&first), Some(&last)) = (self.counts.keys().next(), self.counts.keys().next_back()) else {
            return (Vec::new(), 1);
        };
        let mut width = self.step;
        while last / width - first / width >= most {
            width *= 2;
        }
        let sum = |start: u64| self.counts.range(start..start + width).map(|(_, count)| count).sum();
        ((first / width..=last / width).map(|group| (group * width, sum(group * width))).collect(), width)
    }
}

fn headline(histogram: &Histogram) -> String {
    let mut line = format!(
        "{}: {} failed, {} lost",
        counted(histogram.frames, "frame"),
        histogram.failed,
        histogram.lost
    );
    if let Some(wrong) = histogram.wrong {
        line += &format!(", {wrong} decoded wrongly");
    }
    for (errors, among) in [(&histogram.occurred, ""), (&histogram.reencoded, " of the good frames")] {
        let Some(errors) = errors else { continue };
        let rate = significant(errors.errors as f64 / errors.bits.max(1) as f64, 3);
        line += &format!(
            "\n{} of {}{among} were wrong (rate {rate})",
            errors.errors,
            counted(errors.bits, "bit")
        );
    }
    line
}

pub fn write_bars(out: &mut impl Write, histogram: &Histogram, colour: Colour) -> io::Result<()> {
    writeln!(out, "{}", headline(histogram))?;
    for view in views(histogram) {
        let (groups, width) = view.grouped(MAX_ROWS);
        let label = |start: u64| {
            if width == 1 { start.to_string() } else { format!("{start}-{}", start + width - 1) }
        };
        let others = view.others.iter().map(|&(label, count)| (label.to_owned(), count));
        let rows: Vec<(String, u64)> =
            groups.into_iter().map(|(start, count)| (label(start), count)).chain(others).collect();
        write!(
            out,
            "\n{}",
            Bars { title: view.title, headings: [&view.value, view.counted], rows: &rows, colour }
        )?;
    }
    Ok(())
}

pub fn table(histogram: &Histogram) -> Table {
    let mut table = Table::new(["histogram", "value", "count"]);
    for view in views(histogram) {
        let counts = view.counts.iter().map(|(&value, &count)| (Cell::from(value), count));
        for (value, count) in counts.chain(view.others.iter().map(|&(label, count)| (label.into(), count))) {
            table.row([view.name.into(), value, count.into()]);
        }
    }
    table
}

pub fn plots(histogram: &Histogram) -> Vec<Plot> {
    let plot = |view: View| {
        let (groups, width) = view.grouped(MAX_BARS);
        let middle = (width - 1) as f64 / 2.0;
        let points =
            groups.into_iter().map(|(start, count)| Point::at(start as f64 + middle, count as f64)).collect();
        let others: Vec<String> =
            view.others.iter().map(|(label, count)| format!("{count} {label}")).collect();
        Plot {
            title: if others.is_empty() {
                view.title.to_owned()
            } else {
                format!("{} (not shown: {})", view.title, others.join(", "))
            },
            x: Axis::linear(if width == 1 {
                view.value
            } else {
                format!("{}, in groups of {width}", view.value)
            }),
            y: Axis::auto(view.counted),
            style: Style::Bars { width: width as f64 },
            series: vec![Series { name: String::new(), points }],
        }
    };
    views(histogram).into_iter().map(plot).collect()
}
