//! Results for people and for scripts: tables, bars, CSV, JSON Lines, progress and plots.

mod axis;
mod bars;
mod plot;
mod progress;
mod table;
mod text;
mod warning;

use std::io::{self, Write};

pub use axis::Axis;
pub use bars::Bars;
pub use plot::{Plot, PlotFormat, Point, Series, Style};
pub use progress::Progress;
pub use table::{Cell, Table};
pub use text::{Colour, counted, printable, significant};
pub use warning::warn;

/// Writes one line of JSON Lines.
pub fn json_line(out: &mut (impl Write + ?Sized), value: &impl serde::Serialize) -> io::Result<()> {
    serde_json::to_writer(&mut *out, value)?;
    out.write_all(b"\n")
}
