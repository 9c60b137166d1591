//! Named values in a fixed order: a line of JSON, or a row of a table.

use std::io::Write;

use anyhow::Result;
use serde::{Serialize, Serializer};
use serde_json::Value;

use super::args::globals::ReportFormat;
use crate::report::{Cell, Table, json_line};

pub struct Fields(pub Vec<(&'static str, Value)>);

macro_rules! fields {
    ($($key:literal: $value:expr),* $(,)?) => {
        $crate::cli::fields::Fields(vec![$(($key, serde_json::json!($value))),*])
    };
}
pub(super) use fields;

impl Serialize for Fields {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

pub fn cell(value: &Value) -> Cell {
    match value {
        Value::Null => Cell::Missing,
        Value::String(text) => text.as_str().into(),
        Value::Number(number) if number.is_f64() => number.as_f64().into(),
        Value::Number(number) => Cell::number(number),
        Value::Array(items) if items.is_empty() => Cell::Missing,
        Value::Array(items) => items.iter().filter_map(Value::as_str).collect::<Vec<_>>().join(" ").into(),
        other => other.to_string().into(),
    }
}

/// The first `columns` values of each row, under the first row's keys.
pub fn table(rows: &[Fields], columns: usize) -> Table {
    let mut table =
        Table::new(rows.iter().take(1).flat_map(|row| row.0.iter().take(columns).map(|(key, _)| *key)));
    rows.iter().for_each(|row| table.row(row.0.iter().map(|(_, value)| cell(value))));
    table
}

/// Writes all of each row, as JSON Lines, CSV or a table.
pub fn write(rows: &[Fields], format: ReportFormat, out: &mut impl Write) -> Result<()> {
    match format {
        ReportFormat::Json => rows.iter().try_for_each(|row| json_line(out, row))?,
        ReportFormat::Csv => table(rows, usize::MAX).write_csv(out)?,
        ReportFormat::Text => write!(out, "{}", table(rows, usize::MAX))?,
    }
    Ok(())
}
