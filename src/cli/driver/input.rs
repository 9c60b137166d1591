//! The frames of one or more inputs, one after the other.

use std::collections::VecDeque;
use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, bail, ensure};

use crate::frame::{Format, Frame, ReadError, ReadOptions, Reader};
use crate::output::{duplicate, has_extension, is_dash};
use crate::report::{Progress, counted, warn};

/// On a pipe that never runs dry, results are still written this often.
const MAX_DELAY: Duration = Duration::from_millis(100);
/// A writer that is only between two writes has not paused.
const GRACE: Duration = Duration::from_millis(1);
const SILENCE: Duration = Duration::from_millis(200);

/// Told when the input is about to keep the reader waiting, so that a live pipe is never held back.
pub trait Waiting {
    /// Told once more, with `is_idle`, when the wait has lasted for [`SILENCE`].
    fn before_wait(&mut self, is_idle: bool) -> io::Result<()>;
}

impl Waiting for () {
    fn before_wait(&mut self, _: bool) -> io::Result<()> {
        Ok(())
    }
}

pub fn name_of(path: &Path) -> String {
    if is_dash(path) { String::from("standard input") } else { path.display().to_string() }
}

enum Input {
    Path(PathBuf),
    Literal(String),
}

impl Input {
    /// Runs before any output is made, so that a mistyped last argument costs nothing.
    fn find(path: &Path, options: &ReadOptions) -> Result<Self> {
        let missing = match fs::metadata(path) {
            _ if is_dash(path) => return Ok(Self::Path(path.to_owned())),
            Ok(found) if found.is_dir() => bail!("{} is a folder; name the files in it", path.display()),
            Ok(_) => return Ok(Self::Path(path.to_owned())),
            Err(error) => error,
        };
        let text = path.to_string_lossy().into_owned();
        ensure!(text != "+", "a chain with spaces needs quotes, as in -c 'crc32 + rs:255,223'");
        let shown: String = text.chars().take(200).collect();
        if !matches!(options.format, Format::Hex | Format::Bits) {
            bail!("cannot read {shown}: {missing}");
        }
        let mut trial = Reader::new(io::Cursor::new(text.clone()), options.clone());
        let digits = text.chars().filter(char::is_ascii_hexdigit).count();
        match trial.read(&mut Frame::default(), &mut io::sink()) {
            Ok(true) => Ok(Self::Literal(text)),
            Err(ReadError::Line { column, cause, .. }) if 4 * digits >= 3 * text.len() => {
                let place = column.map(|column| format!("column {column}: ")).unwrap_or_default();
                bail!("{shown} is neither a file nor a frame: {place}{cause}")
            }
            _ => bail!("cannot read {shown}: {missing}"),
        }
    }

    /// The bytes that there are to read, if that is known.
    fn len(&self) -> Option<u64> {
        match self {
            Self::Path(path) if is_dash(path) => file_len(&duplicate(&io::stdin()).ok()?.metadata().ok()?),
            Self::Path(path) => file_len(&fs::metadata(path).ok()?),
            Self::Literal(_) => Some(0),
        }
    }
}

/// Files under /proc claim a length of 0.
pub fn file_len(found: &fs::Metadata) -> Option<u64> {
    Some(found.len()).filter(|&len| found.is_file() && len > 0)
}

/// A file whose reading moves a progress bar.
struct Watched {
    file: Rc<File>,
    progress: Rc<Progress>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&*self.file).read(buffer).inspect(|&len| self.progress.advance(len as u64))
    }
}

/// An input that can keep its reader waiting: a pipe, a terminal or a device.
struct Live {
    file: Rc<File>,
    paused_at: Instant,
}

impl Live {
    #[cfg(unix)]
    fn is_ready_within(&self, wait: Duration) -> bool {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        poll(&mut [PollFd::new(&*self.file, PollFlags::IN)], Timespec::try_from(wait).ok().as_ref()) == Ok(1)
    }

    #[cfg(not(unix))]
    fn is_ready_within(&self, _: Duration) -> bool {
        false
    }
}

/// A [`Reader`] flushes this before each read.
struct BeforeRead<'a> {
    live: Option<&'a mut Live>,
    waiting: &'a mut dyn Waiting,
}

impl Write for BeforeRead<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        let Some(live) = &mut self.live else { return Ok(()) };
        if live.paused_at.elapsed() > MAX_DELAY || !live.is_ready_within(GRACE) {
            self.waiting.before_wait(false)?;
            if !live.is_ready_within(SILENCE) {
                self.waiting.before_wait(true)?;
            }
            live.paused_at = Instant::now();
        }
        Ok(())
    }
}

pub struct FrameInput {
    options: ReadOptions,
    waiting: VecDeque<Input>,
    reader: Option<Reader>,
    live: Option<Live>,
    progress: Rc<Progress>,
    name: String,
    frames: u64,
    cut: bool,
    quiet: bool,
}

impl FrameInput {
    /// Finds each of `paths`, of which there is at least one, and opens none yet.
    pub fn find(paths: &[PathBuf], options: &ReadOptions, quiet: bool, shows_progress: bool) -> Result<Self> {
        let waiting: VecDeque<Input> =
            paths.iter().map(|path| Input::find(path, options)).collect::<Result<_>>()?;
        // A bar would stand between the lines of a live feed.
        let len: Option<u64> = waiting.iter().map(Input::len).sum();
        let progress = Rc::new(Progress::bytes(len, quiet || !shows_progress || len.is_none()));
        let (options, name) = (options.clone(), name_of(&paths[0]));
        Ok(Self { options, waiting, reader: None, live: None, progress, name, frames: 0, cut: false, quiet })
    }

    /// Refills `frame`; false at the end.
    #[inline]
    pub fn read(&mut self, frame: &mut Frame, waiting: &mut dyn Waiting) -> Result<bool> {
        loop {
            if let Some(reader) = &mut self.reader {
                match reader.read(frame, &mut BeforeRead { live: self.live.as_mut(), waiting }) {
                    Ok(true) => {
                        self.frames += 1;
                        return Ok(true);
                    }
                    Ok(false) => self.close(),
                    Err(ReadError::Output(error)) => return Err(error.into()),
                    Err(error) => return Err(self.blame(error)),
                }
            }
            let Some(next) = self.waiting.pop_front() else { return Ok(false) };
            if next.len().is_none() {
                // Opening a named pipe waits for its writer.
                waiting.before_wait(false)?;
            }
            self.open(next)?;
        }
    }

    /// Symbols cannot be told by their content, so a file that is named for them may only lack its flag.
    fn blame(&self, error: ReadError) -> anyhow::Error {
        let named = ["s8", "f32"].into_iter().find(|format| has_extension(Path::new(&self.name), &[format]));
        match named.filter(|_| self.options.format == Format::Hex) {
            Some(format) => {
                anyhow!("{}: it is no text; give --from {format} if it holds symbols ({error})", self.name)
            }
            None => anyhow!(error).context(self.name.clone()),
        }
    }

    fn open(&mut self, input: Input) -> Result<()> {
        let options = self.options.clone();
        (self.name, self.reader, self.live) = match input {
            Input::Literal(text) => {
                (String::from("the argument"), Some(Reader::new(io::Cursor::new(text), options)), None)
            }
            Input::Path(path) => {
                let file = if is_dash(&path) { duplicate(&io::stdin()) } else { File::open(&path) };
                let file = Rc::new(file.with_context(|| format!("cannot read {}", name_of(&path)))?);
                let is_stored = file.metadata().is_ok_and(|found| found.is_file());
                let live = (!is_stored).then(|| Live { file: file.clone(), paused_at: Instant::now() });
                (
                    name_of(&path),
                    Some(Reader::new(Watched { file, progress: self.progress.clone() }, options)),
                    live,
                )
            }
        };
        Ok(())
    }

    fn close(&mut self) {
        let Some(reader) = self.reader.take() else { return };
        let (name, frames, skipped) = (&self.name, self.frames, reader.skipped());
        if let Some(damage) = reader.damage() {
            self.cut = true;
            match self.options.stream {
                true => warn(format_args!(
                    "{name}: {damage}, or --from is wrong; the symbols up to there were read"
                )),
                false => warn(format_args!(
                    "{name}: {damage} after frame {frames}; the frames up to there were read"
                )),
            }
        }
        reader.doubt().inspect(|doubt| warn(format_args!("{name}: {doubt}")));
        if skipped.lines > 0 && !self.quiet {
            let (lines, first) = (counted(skipped.lines, "line"), skipped.first);
            warn(format_args!("{name}: skipped {lines} without a frame, first line {first}"));
        }
    }

    /// How many frames were read, which is the number of the last one.
    pub fn frames(&self) -> u64 {
        self.frames
    }

    /// The input being read, for messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn reads_bits(&self) -> bool {
        self.reader.as_ref().is_some_and(Reader::reads_bits)
    }

    /// Whether a capture was cut short. The user has been told; the verdict is "damaged".
    pub fn was_cut(&self) -> bool {
        self.cut
    }
}
