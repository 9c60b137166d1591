//! `fecctl flash`: builds the core for a board, and uploads it or writes it to a file.

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::{Args, ValueEnum};
use serde::Serialize;

use crate::cli::args::globals::Globals;
use crate::cli::args::target::{self, TargetArgs};
use crate::cli::driver::Exit;
use crate::node::board::Board;
use crate::node::builder::{ARCHIVE, Builder, HEADER, Product};
use crate::node::contents::Contents;
use crate::node::image::{ELF, Image, Usage};
use crate::node::process;
use crate::node::toolchain::{Survey, Tool};
use crate::node::upload::{Uploader, Warnings};
use crate::output::{Output, has_extension};
use crate::report::{Table, json_line, printable, warn};

pub const EXAMPLES: &str = "Examples:
  fecctl flash --board msb430 --driver sim
  fecctl flash --board launchpad --codes 'hamming:7,4 dected' --build-only -o node.hex
  fecctl flash --board telosb --emit lib -o lib";

#[derive(Args)]
pub struct FlashArgs {
    /// Tell which tools are found, and how to install the others
    #[arg(long, conflicts_with_all = ["build_only", "emit", "dry_run"])]
    check: bool,
    /// Build, and upload nothing; -o FILE gets the image, as Intel HEX if it ends in .hex
    #[arg(long)]
    build_only: bool,
    /// What -o gets; implies --build-only
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    emit: Option<Emit>,
    /// Print the commands, and run none of them
    #[arg(long)]
    dry_run: bool,
    /// Allow a bootloader driver, whose mass erase can take the information memory too
    #[arg(long)]
    erase_information: bool,
    #[command(flatten)]
    target: TargetArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Emit {
    /// The firmware, with its symbols
    Elf,
    /// The firmware, as Intel HEX
    #[value(alias = "ihex")]
    Hex,
    /// libfecctl.a and fecctl.h for a C program, in the folder of -o, or beside its FILE.a
    Lib,
}

#[derive(Serialize)]
struct Record<'a> {
    board: &'a str,
    codes: Vec<String>,
    #[serde(flatten)]
    usage: Usage,
    device: Option<&'a str>,
    /// `built`, `verified` or `failed`.
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    warnings: Warnings,
}

impl<'a> Record<'a> {
    fn built(board: &'a Board, contents: &Contents, image: &Image) -> Self {
        let (board, codes, usage) = (&*board.name, contents.names(), image.usage);
        Self { board, codes, usage, device: None, status: "built", reason: None, warnings: Vec::new() }
    }
}

#[derive(Serialize)]
struct Found {
    tool: &'static str,
    path: Option<String>,
    version: Option<String>,
}

fn check(globals: &Globals) -> Result<Exit> {
    let (survey, mspdebug, mut output) = (Survey::take(), Tool::mspdebug(), globals.open_output()?);
    let found = |tool, place: Option<(&Path, &str)>| Found {
        tool,
        path: place.map(|(path, _)| path.display().to_string()),
        version: place
            .and_then(|(_, version)| version.split(" (").next()?.split(" - ").next())
            .map(String::from),
    };
    let (compiler, source) = (survey.compiler.as_ref(), survey.source());
    let tools = [
        found("compiler", compiler.map(|compiler| (&*compiler.rustc, &*compiler.version))),
        found("library source", source.as_deref().zip(compiler.map(|compiler| &*compiler.version))),
        found("linker", survey.linker.as_ref().map(|tool| (&*tool.path, &*tool.version))),
        found("mspdebug", mspdebug.as_ref().map(|tool| (&*tool.path, &*tool.version))),
    ];
    if globals.json {
        tools.iter().try_for_each(|tool| json_line(&mut output, tool))?;
    } else {
        let mut table = Table::new(["tool", "version", "path"]);
        for Found { tool, path, version } in &tools {
            table.row([*tool, version.as_deref().unwrap_or("missing"), path.as_deref().unwrap_or_default()]);
        }
        write!(output, "{table}")?;
    }
    output.finish()?;
    let missing: Vec<&str> = tools.iter().filter(|tool| tool.path.is_none()).map(|tool| tool.tool).collect();
    match survey.remedy(mspdebug.is_none()) {
        Some(remedy) => bail!("missing: {}; run:\n  {remedy}", missing.join(", ")),
        None => Ok(Exit::Good),
    }
}

fn save_library(image: &Image, path: &Path) -> Result<()> {
    let archive =
        if has_extension(path, &["a"]) && !path.is_dir() { path.to_owned() } else { path.join(ARCHIVE) };
    let (folder, header) = (archive.parent().unwrap_or(path), archive.with_file_name(HEADER));
    fs::create_dir_all(folder).with_context(|| format!("cannot make the folder {}", folder.display()))?;
    Output::save(&archive, &image.file(ARCHIVE)?)?;
    Output::save(&header, &image.file(HEADER)?)
}

impl FlashArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        if self.check {
            return check(globals);
        }
        let board = self.target.board()?;
        let is_library = self.emit == Some(Emit::Lib);
        let usual = || if is_library { Contents::library_for(&board) } else { Contents::default_for(&board) };
        let contents = self.target.contents()?.unwrap_or_else(usual);
        let product = if is_library { Product::Library } else { Product::Firmware };
        let uploads = !self.build_only && self.emit.is_none();
        if self.dry_run {
            self.print_commands(
                &Builder::new(&board, &contents, product)?,
                uploads.then_some(&board),
                globals,
            )
        } else if uploads {
            self.upload(&board, &contents, globals)
        } else {
            self.save(&board, &contents, product, globals)
        }
        .map(|()| Exit::Good)
    }

    fn print_commands(&self, builder: &Builder, upload_to: Option<&Board>, globals: &Globals) -> Result<()> {
        let mut commands: Vec<String> = builder.commands().iter().map(process::shown).collect();
        if let Some(board) = upload_to {
            let probes = self.target.probes()?;
            probes[0].check_harmless(self.erase_information)?;
            for probe in &probes {
                commands.push(Uploader::shown(probe, board, &builder.folder)?);
            }
        }
        // Never to -o, which may name an image.
        let mut output = Output::open(None)?;
        for command in commands {
            match globals.json {
                true => json_line(&mut output, &serde_json::json!({ "command": command }))?,
                false => writeln!(output, "{}", printable(&command))?,
            }
        }
        output.finish()
    }

    fn save(&self, board: &Board, contents: &Contents, product: Product, globals: &Globals) -> Result<()> {
        let path = globals.output.as_deref();
        let to_stdout = path == Some(Path::new("-"));
        ensure!(path.is_some() || self.emit.is_none(), "give -o, to say where it is to go");
        ensure!(!(to_stdout && (globals.json || product == Product::Library)), "give -o a path, not -");
        let image = target::build(board, contents, product, &|step| globals.summary(step))?;
        let by_name = |path| if has_extension(path, &["hex", "ihex"]) { Emit::Hex } else { Emit::Elf };
        match path.map(|path| (path, self.emit.unwrap_or_else(|| by_name(path)))) {
            Some((path, Emit::Lib)) => save_library(&image, path)?,
            Some((path, Emit::Hex)) => Output::save(path, image.intel_hex().as_bytes())?,
            Some((path, Emit::Elf)) => {
                let mut output = Output::open(Some(path))?.for_binary()?;
                output.write_all(&image.file(ELF)?)?;
                output.finish()?;
            }
            None => {}
        }
        globals.summary(format_args!("{}: {}", board.name, image.usage));
        let mut output = Output::open(None)?;
        if globals.json {
            json_line(&mut output, &Record::built(board, contents, &image))?;
        }
        output.finish()
    }

    /// One node after another, so that a failure of one does not stop the rest.
    fn upload(&self, board: &Board, contents: &Contents, globals: &Globals) -> Result<()> {
        let hint = if self.target.names_probe() { "" } else { "; --build-only needs none" };
        let probes = self.target.probes().map_err(|error| anyhow!("{error}{hint}"))?;
        ensure!(globals.output.is_none() || globals.json, "-o gets the image only with --build-only");
        let (uploader, mut output) =
            (Uploader::new(&probes[0], board, self.erase_information)?, globals.open_output()?);
        let image = target::build(board, contents, Product::Firmware, &|step| globals.summary(step))?;
        globals.summary(format_args!("{}: {}", board.name, image.usage));
        let mut failed = 0;
        for probe in &probes {
            let progress =
                |step: &str| globals.summary(format_args!("{}: {step}", printable(&probe.to_string())));
            let (status, reason, warnings) = match uploader.upload(probe, board, &image, &progress) {
                Ok(warnings) => ("verified", None, warnings),
                Err(error) => ("failed", Some(error.to_string()), Vec::new()),
            };
            failed += usize::from(reason.is_some());
            reason.iter().chain(&warnings).for_each(|text| warn(format_args!("{probe}: {text}")));
            if globals.json {
                let (device, built) = (probe.device.as_deref(), Record::built(board, contents, &image));
                json_line(&mut output, &Record { device, status, reason, warnings, ..built })?;
            } else {
                writeln!(output, "{}: {status}", printable(&probe.to_string()))?;
            }
            output.flush()?;
        }
        output.finish()?;
        ensure!(failed == 0, "{failed} of {} uploads failed", probes.len());
        Ok(())
    }
}
