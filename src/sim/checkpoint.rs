//! The file in which a long experiment keeps its finished work.

use std::fs::{self, File};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result};

use super::join;
use super::row::Row;
use crate::output::{Output, is_drafted};
use crate::report::{json_line, warn};

/// A run that is killed outright loses at most this much work.
const INTERVAL: Duration = Duration::from_secs(30);

pub struct Checkpoint {
    path: PathBuf,
    /// Whether this run has read or written the file, and so may replace and remove it.
    is_ours: bool,
    saved_at: Instant,
    has_warned: bool,
}

fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

impl Checkpoint {
    pub fn new(path: PathBuf) -> Self {
        Self { path, is_ours: false, saved_at: Instant::now(), has_warned: false }
    }

    /// One that is named after a file; none for a stream or a device.
    pub fn beside(file: &Path, suffix: &str) -> Option<Self> {
        is_drafted(file).then(|| Self::new(with_suffix(file, &format!("{suffix}.partial"))))
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The saved rows; none if there is no file.
    pub fn load(&mut self) -> Result<Option<Vec<Row>>> {
        let name = self.path.display().to_string();
        let file = match File::open(&self.path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            opened => opened.with_context(|| format!("cannot read {name}"))?,
        };
        let mut rows: Vec<Row> = Vec::new();
        join::read_rows(&name, file, |row| {
            let is_next = row.row == rows.len() + 1;
            rows.push(row);
            if is_next {
                Ok(())
            } else {
                Err(String::from("the rows are out of order; remove the file to start over"))
            }
        })?;
        self.is_ours = true;
        Ok(Some(rows))
    }

    /// Another run's file is moved aside and not lost.
    pub fn save(&mut self, rows: &[Row]) -> Result<()> {
        self.saved_at = Instant::now();
        if !self.is_ours && self.path.is_file() {
            let aside = with_suffix(&self.path, ".old");
            fs::rename(&self.path, &aside).with_context(|| format!("cannot move {}", self.path.display()))?;
            warn(format_args!("an earlier run's work is now in {}", aside.display()));
        }
        let mut output = Output::open(Some(&self.path))?;
        rows.iter().try_for_each(|row| json_line(&mut output, &row.record()))?;
        output.finish()?;
        self.is_ours = true;
        Ok(())
    }

    /// Saves if it is time to. A failure is told once, and the run goes on.
    pub fn save_when_due(&mut self, rows: impl FnOnce() -> Vec<Row>) {
        if self.saved_at.elapsed() < INTERVAL {
            return;
        }
        if let Some(error) = self.save(&rows()).err().filter(|_| !self.has_warned) {
            self.has_warned = true;
            warn(format_args!(
                "{error:#}; the run goes on, but cannot be resumed without another --checkpoint"
            ));
        }
    }

    pub fn remove(self) {
        if self.is_ours && self.path.is_file() {
            // A file that stays behind holds nothing wrong.
            let _ = fs::remove_file(&self.path);
        }
    }
}
