//! An output that is written directly, or as a draft that replaces its file only once it is complete.

use std::fs::File;
use std::io::{self, BufWriter, IoSlice, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use super::draft::Draft;
use super::path::{duplicate, follow_links, has_other_names, is_dash};
use crate::report::warn;

/// Smaller writes are gathered; larger ones go straight to the system.
const BUFFER_LEN: usize = 1 << 16;

/// A buffered sink. Dropped without [`Output::finish`], it leaves the earlier file as it was.
pub struct Output {
    writer: BufWriter<NamedFile>,
    draft: Option<Draft>,
    terminal: bool,
}

impl Output {
    /// Opens `path`; none, or `-`, is standard output.
    pub fn open(path: Option<&Path>) -> Result<Self> {
        let (opened, name) = match path.filter(|path| !is_dash(path)) {
            None => (duplicate(&io::stdout()).map(|file| (file, None)), String::from("standard output")),
            Some(path) => (open_path(path), path.display().to_string()),
        };
        let (file, draft) = opened.with_context(|| format!("cannot write {name}"))?;
        let terminal = file.is_terminal();
        let sink = NamedFile { file, name, is_draft: draft.is_some(), if_closed: IfClosed::Stop };
        Ok(Self { writer: BufWriter::with_capacity(BUFFER_LEN, sink), draft, terminal })
    }

    /// Writes a whole file, such as a plot, with the same care as `-o`.
    pub fn save(path: &Path, bytes: &[u8]) -> Result<()> {
        let mut output = Self::open(Some(path))?;
        output.write_all(bytes)?;
        output.finish()
    }

    /// For a second output: if its reader goes away, the first is still written whole.
    pub fn outliving_its_reader(mut self) -> Self {
        self.writer.get_mut().if_closed = IfClosed::Discard;
        self
    }

    /// Makes a closed pipe an error, since more than this output is then lost: `loss` says what.
    pub fn fail_if_closed(&mut self, loss: String) {
        self.writer.get_mut().if_closed = IfClosed::Fail(loss);
    }

    pub fn is_terminal(&self) -> bool {
        self.terminal
    }

    /// Refuses to go on where binary data would land on a terminal.
    pub fn for_binary(self) -> Result<Self> {
        ensure!(!self.terminal, "binary data is not written to a terminal; redirect it or give -o FILE");
        Ok(self)
    }

    /// Flushes, and puts the file in its place.
    pub fn finish(mut self) -> Result<()> {
        self.writer.flush()?;
        let Some(draft) = self.draft else { return Ok(()) };
        let NamedFile { file, name, .. } = self.writer.get_ref();
        let had_other_names = draft.earlier().is_some_and(has_other_names);
        draft.publish(file).with_context(|| format!("cannot write {name}, which is left as it was"))?;
        if had_other_names {
            warn(format_args!("{name} was a hard link; its other names keep the earlier content"));
        }
        Ok(())
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes)
    }

    /// Meant for many parts that are large together, which go to the system in one call and uncopied.
    fn write_vectored(&mut self, parts: &[IoSlice]) -> io::Result<usize> {
        self.writer.flush()?;
        self.writer.get_mut().write_vectored(parts)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// A file whose errors name it.
struct NamedFile {
    file: File,
    name: String,
    is_draft: bool,
    if_closed: IfClosed,
}

/// What happens when the reader of a pipe goes away.
enum IfClosed {
    /// The run ends quietly.
    Stop,
    Discard,
    Fail(String),
}

impl Write for NamedFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_vectored(&[IoSlice::new(bytes)])
    }

    fn write_vectored(&mut self, parts: &[IoSlice]) -> io::Result<usize> {
        use io::ErrorKind::{BrokenPipe, FileTooLarge, QuotaExceeded, StorageFull};
        self.file.write_vectored(parts).or_else(|error| match (error.kind(), &self.if_closed) {
            (BrokenPipe, IfClosed::Discard) => io::sink().write_vectored(parts),
            (BrokenPipe, IfClosed::Fail(loss)) => {
                Err(io::Error::other(format!("{} was closed early, so {loss}", self.name)))
            }
            (kind, _) => {
                let kept = if self.is_draft { ", which is left as it was" } else { "" };
                let full = matches!(kind, StorageFull | QuotaExceeded | FileTooLarge);
                let next = if full { "; make room or write elsewhere" } else { "" };
                Err(io::Error::new(kind, format!("cannot write {}{kept}: {error}{next}", self.name)))
            }
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn open_path(path: &Path) -> io::Result<(File, Option<Draft>)> {
    let Some(target) = follow_links(path)? else {
        return Ok((File::options().append(true).open(path)?, None));
    };
    // Opening it, without cutting it, refuses a folder and a write-protected file as a shell would.
    let earlier = match File::options().write(true).open(&target) {
        Ok(file) => match file.metadata()? {
            found if found.is_file() => Some(found),
            _ => return Ok((file, None)),
        },
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let (file, draft) = Draft::create(target, earlier)?;
    Ok((file, Some(draft)))
}

/// Whether the error is that nobody reads the output any more.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let mut causes = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    causes.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}
