//! Compiles the core and the firmware for a board, with rustc and LLD alone, so that no network is needed.
//!
//! `core` is compiled once for each compiler. An image is then one crate, and two links: the first measures the
//! stack, and the second gives the request buffer what RAM is left.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::board::Board;
use super::cache::{Cache, write_failure};
use super::contents::{Contents, too_wide};
use super::generate::{self, Kernels, SOURCES};
use super::held::HeldCode;
use super::image::{ELF, Image};
use super::process::{Process, shown};
use super::toolchain::{self, Survey, Toolchain};
use super::{NodeError, NodeResult};
use crate::firmware::framing::CRC_LEN;
use crate::firmware::protocol::HEADER_LEN;

const TARGET: &str = "msp430-none-elf";
const LIBRARY_FOLDER: &str = "lib/rustlib/msp430-none-elf/lib";
pub const ARCHIVE: &str = "libfecctl.a";
pub const HEADER: &str = "fecctl.h";
const TOOL_TIMEOUT: Duration = Duration::from_secs(1800);

/// The payload that the buffer is made for: 127 bytes and the widest CRC. One whole block fits too.
const FULL_PAYLOAD: usize = 127 + 8;
/// An image whose buffer cannot take this much does not fit.
const LEAST_PAYLOAD: usize = 8;
/// Corrected positions are fetched in as many requests as they need, so one at a time will do.
const POSITIONS_ROOM: usize = 2;

/// More than all the kernels take, so an image that is over by more is not tried without them.
const KERNELS_FLASH: u32 = 10 << 10;
/// With less RAM than this, the stack of the kernels for whole frames would come out of the payload.
const KERNELS_RAM: u32 = 1024;

/// Every crate needs one of this name. Ours is empty, since `runtime.s` has the routines that LLVM calls.
const BUILTINS: &str = "#![no_std]\n#![feature(compiler_builtins)]\n#![compiler_builtins]\n";

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Product {
    Firmware,
    Library,
}

/// One build, which may or may not have been done.
pub struct Builder<'a> {
    board: &'a Board,
    contents: &'a Contents,
    product: Product,
    kernels: Kernels,
    toolchain: Toolchain,
    cache: Cache,
    config: String,
    sysroot: PathBuf,
    pub folder: PathBuf,
}

/// The bytes of a request and its reply together, for the largest that has such a payload.
fn buffer_len(contents: &Contents, payload_len: usize, with_erasures: bool) -> u32 {
    let copies = 1 + usize::from(with_erasures);
    let room =
        |code: HeldCode, len: usize| len + copies * code.encoded_len(len).unwrap_or(0) + POSITIONS_ROOM;
    let blocks = contents.frame_codes().map(|code| {
        room(
            code.into(),
            if with_erasures { payload_len.max(code.data_bits().div_ceil(8)) } else { payload_len },
        )
    });
    let codes = blocks.chain(contents.convs.iter().map(|code| room(code.into(), payload_len)));
    // Two CRCs, two copies and their masks, the result and as much to work in. The other parts need no more.
    let parts = (contents.parts != 0).then_some(38 + (2 * copies + 2) * payload_len);
    let specs = contents.specs().map(|spec| spec.len());
    let body = codes.chain(parts).chain(specs).max().unwrap_or(0);
    (HEADER_LEN + body + CRC_LEN).next_multiple_of(2) as u32
}

fn write(path: PathBuf, text: &str) -> NodeResult<()> {
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    folder.and_then(|()| fs::write(&path, text)).map_err(|error| write_failure(&path, error))
}

fn run(mut command: Command) -> NodeResult<()> {
    const SHOWN_LINES: usize = 60;
    let program = Path::new(command.get_program()).display().to_string();
    let mut process = Process::start(&mut command).map_err(|error| {
        NodeError::Build(format!("cannot run {program}: {error}; try `fecctl flash --check`"))
    })?;
    match process.finish(TOOL_TIMEOUT) {
        Ok((true, _)) => Ok(()),
        Ok((false, output)) => Err(NodeError::Build(format!(
            "{program} failed:\n{}\nset FECCTL_RUSTC or FECCTL_LINKER to try another",
            output[..output.len().min(SHOWN_LINES)].join("\n")
        ))),
        Err(_) => Err(NodeError::Build(format!("{program} did not end within {} s", TOOL_TIMEOUT.as_secs()))),
    }
}

impl<'a> Builder<'a> {
    pub fn new(board: &'a Board, contents: &'a Contents, product: Product) -> NodeResult<Self> {
        let kernels = if board.ram.size < KERNELS_RAM { Kernels::None } else { Kernels::All };
        Self::with_kernels(board, contents, product, kernels)
    }

    fn with_kernels(
        board: &'a Board,
        contents: &'a Contents,
        product: Product,
        kernels: Kernels,
    ) -> NodeResult<Self> {
        if let Some(code) = contents.codes.iter().find(|code| code.is_host_only()) {
            return Err(NodeError::Refused(too_wide(code.into()).0));
        }
        contents.check_radio(board)?;
        let table_bytes: usize = contents.codes.iter().map(|code| 2 * code.table_len()).max().unwrap_or(0);
        if table_bytes > board.flash.size as usize {
            return Err(NodeError::TooLarge(format!(
                "a table of {table_bytes} bytes does not fit the {} bytes of flash on {}; choose a shorter code",
                board.flash.size, board.name
            )));
        }
        let config = generate::config(contents, board, product == Product::Firmware, kernels);
        let (toolchain, cache) = (Survey::take().toolchain()?, Cache::find()?);
        let (sysroot, folder) = (PathBuf::new(), PathBuf::new());
        let mut builder =
            Self { board, contents, product, kernels, toolchain, cache, config, sysroot, folder };
        let lines = |commands: &[Command]| commands.iter().map(shown).collect::<Vec<_>>();
        let Toolchain { compiler, linker } = &builder.toolchain;
        builder.sysroot = builder.cache.entry("core", (&compiler.version, lines(&builder.core_commands())));
        let memory = generate::memory(board, buffer_len(contents, FULL_PAYLOAD, true));
        let ingredients =
            (SOURCES, &builder.config, memory, board.flash.size, &linker.version, env!("CARGO_PKG_VERSION"));
        builder.folder =
            builder.cache.entry("image", (ingredients, lines(&[builder.compile(), builder.link()])));
        Ok(builder)
    }

    fn core_manifest(&self) -> String {
        fs::read_to_string(self.toolchain.compiler.core_source().join("Cargo.toml")).unwrap_or_default()
    }

    /// A panic is to be a bare call, with no message and no formatting. Rust 1.92 changed how that is asked for.
    fn rustc(&self, wrapper: Option<PathBuf>, name: &str, kind: &str) -> Command {
        let rustc = &self.toolchain.compiler.rustc;
        let mut command = Command::new(wrapper.as_ref().unwrap_or(rustc));
        command.args(wrapper.map(|_| rustc)).env("RUSTC_BOOTSTRAP", "1");
        command.args(["--crate-name", name, "--crate-type", kind, "--target", TARGET, "-Copt-level=s"]);
        if self.core_manifest().contains("-Cpanic=immediate-abort") {
            command.args(["-Zunstable-options", "-Cpanic=immediate-abort"]);
        } else if name == "core" {
            command.args(["--cfg", "feature=\"panic_immediate_abort\""]);
        }
        command
    }

    fn core_commands(&self) -> [Command; 2] {
        let edition = if self.core_manifest().contains("edition = \"2021\"") { "2021" } else { "2024" };
        let (mut core, mut builtins) =
            (self.rustc(None, "core", "rlib"), self.rustc(None, "compiler_builtins", "rlib"));
        core.arg(self.toolchain.compiler.core_source().join("src/lib.rs")).arg("-Clinker-plugin-lto");
        builtins.args(["builtins.rs", "--sysroot", "."]);
        for command in [&mut core, &mut builtins] {
            command.args(["--edition", edition, "--cap-lints=allow", "--out-dir", LIBRARY_FOLDER]);
        }
        [core, builtins]
    }

    fn compile(&self) -> Command {
        let mut command = self.rustc(toolchain::named_by("FECCTL_RUSTC_WRAPPER"), "fecctl", "staticlib");
        command.args([
            "--edition=2024",
            "-Clto=fat",
            "-Ccodegen-units=1",
            "src/firmware/msp430/root.rs",
            "-o",
            ARCHIVE,
        ]);
        // LLVM's loop strength reduction makes this target's loops longer and slower.
        command.args(["-Cllvm-args=-disable-lsr", "--sysroot"]).arg(&self.sysroot);
        // It has no conditional move, so each value that LLVM would select costs it a branch of its own.
        command.args([
            "-Cllvm-args=-phi-node-folding-threshold=0",
            "-Cllvm-args=-two-entry-phi-node-folding-threshold=0",
            "-Cllvm-args=-speculate-one-expensive-inst=false",
        ]);
        if self.product == Product::Library {
            command.args(["--cfg", "library"]);
        }
        command.args(self.contents.part_names().map(|name| format!("--cfg=part=\"{name}\"")));
        command
    }

    /// The library is linked too, whole, only to be measured.
    fn link(&self) -> Command {
        let mut command = Command::new(&self.toolchain.linker.path);
        command.args([
            "-m",
            "msp430elf",
            "-T",
            "memory.x",
            "-T",
            "src/firmware/msp430/link.x",
            "--no-check-sections",
            "--nmagic",
        ]);
        command.args(match self.product {
            Product::Firmware => ["--entry=fecctl_reset", "--gc-sections"],
            Product::Library => ["--entry=0", "--whole-archive"],
        });
        command.args([ARCHIVE, "-o", ELF]);
        command
    }

    /// The commands of a build from nothing, each in its folder.
    pub fn commands(&self) -> Vec<Command> {
        let within = |folder: &Path, mut command: Command| {
            command.current_dir(folder);
            command
        };
        let core = self.core_commands().map(|command| within(&self.sysroot, command));
        core.into_iter()
            .chain([self.compile(), self.link()].map(|command| within(&self.folder, command)))
            .collect()
    }

    /// A trial is linked even if it runs past the end of memory, so that its size can be told.
    fn link_with(&self, draft: &Path, buffer_len: u32, is_trial: bool) -> NodeResult<Image> {
        write(draft.join("memory.x"), &generate::memory(self.board, buffer_len))?;
        let mut link = self.link();
        link.current_dir(draft).args(is_trial.then_some("--noinhibit-exec"));
        run(link)?;
        Image::read(draft, self.board)
    }

    fn make_core(&self, draft: &Path) -> NodeResult<()> {
        write(draft.join("builtins.rs"), BUILTINS)?;
        self.core_commands().into_iter().try_for_each(|mut command| {
            command.current_dir(draft);
            run(command)
        })
    }

    fn make_image(&self, draft: &Path) -> NodeResult<()> {
        SOURCES.iter().try_for_each(|(path, text)| write(draft.join(path), text))?;
        write(draft.join("config.rs"), &self.config)?;
        let mut compile = self.compile();
        compile.current_dir(draft);
        run(compile)?;
        let (least, full) = match self.product {
            Product::Firmware => (
                buffer_len(self.contents, LEAST_PAYLOAD, false),
                buffer_len(self.contents, FULL_PAYLOAD, true),
            ),
            Product::Library => {
                write(draft.join(HEADER), &generate::header(self.contents, self.board)).map(|()| (0, 0))?
            }
        };
        let usage = self.link_with(draft, least, true)?.usage;
        if usage.fits() {
            self.link_with(draft, full.min(least + ((usage.ram_size - usage.ram) & !1)), false)?;
        }
        Ok(())
    }

    /// Builds what the cache lacks, telling `progress` of each slow step. Refuses what does not fit the board.
    pub fn build(&self, progress: &dyn Fn(&str)) -> NodeResult<Image> {
        self.cache.ensure(&self.folder, ELF, |draft| {
            self.cache.ensure(&self.sysroot, &format!("{LIBRARY_FOLDER}/libcore.rlib"), |draft| {
                progress("compiling Rust's core library for the MSP430; this is done once");
                self.make_core(draft)
            })?;
            progress(&format!("building for {}: {}", self.board.name, self.contents));
            self.make_image(draft)
        })?;
        let image = Image::read(&self.folder, self.board)?;
        if !image.usage.fits() {
            if let Some(fewer) =
                self.kernels.fewer().filter(|_| image.usage.flash <= image.usage.flash_size + KERNELS_FLASH)
            {
                return Self::with_kernels(self.board, self.contents, self.product, fewer)?.build(progress);
            }
            let (name, usage) = (&self.board.name, image.usage);
            return Err(NodeError::TooLarge(format!(
                "the image does not fit {name}: {usage}; choose fewer or shorter codes, or a larger board"
            )));
        }
        Ok(image)
    }
}
