//! `fecctl generate`

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::PossibleValuesParser;
use clap::{Arg, Args, Command, Subcommand, ValueEnum};
use clap_complete::{Generator, Shell};

use crate::chain::{NAMED_CHAINS, stage_table};
use crate::channel::CHANNELS;
use crate::cli::args::globals::Globals;
use crate::cli::driver::Exit;
use crate::cli::help;
use crate::node::board::BOARDS;
use crate::output::Output;
use crate::spec::{CODES, CRC_ALIASES, CRC_CATALOGUE, Entry};

pub const EXAMPLES: &str = "Examples:
  fecctl generate man --dir man1
  fecctl generate completions bash > fecctl.bash";

const EXIT_STATUS: &str = r".SH EXIT STATUS
.TP
0
All data is good.
.TP
1
Some data is damaged beyond repair.
.TP
2
The call or the input is wrong.
";

/// Bash splits a word at `:` and `=`, and specs hold both. This joins them again for clap's function.
const BASH_SPECS: &str = r#"
_fecctl_whole_words() {
    local line=${COMP_LINE:0:COMP_POINT}
    local -a COMP_WORDS
    read -ra COMP_WORDS <<< "$line"
    [[ $line == *' ' ]] && COMP_WORDS+=('')
    local COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
    local word=${COMP_WORDS[COMP_CWORD]}
    _fecctl "$1" "$word" "${COMP_WORDS[COMP_CWORD - 1]}"
    COMPREPLY=("${COMPREPLY[@]#"${word%"$2"}"}")
}
complete -F _fecctl_whole_words -o bashdefault -o default fecctl
"#;

#[derive(Args)]
pub struct GenerateArgs {
    #[command(subcommand)]
    what: What,
}

#[derive(Subcommand)]
enum What {
    /// Print a man page, or write them all
    #[command(
        after_help = "Examples:\n  fecctl generate man encode > fecctl-encode.1\n  fecctl generate man --dir man1"
    )]
    Man {
        /// The subcommand whose page to print [default: fecctl's own]
        #[arg(value_name = "SUBCOMMAND", conflicts_with = "dir")]
        page: Vec<String>,
        /// Write every page into DIR
        #[arg(long, value_name = "DIR")]
        dir: Option<PathBuf>,
    },
    /// Print a shell's completions, or write those of bash, zsh and fish
    #[command(
        after_help = "Examples:\n  fecctl generate completions zsh > _fecctl\n  fecctl generate completions --dir completions"
    )]
    Completions {
        #[arg(ignore_case = true, required_unless_present = "dir")]
        shell: Option<ShellName>,
        /// Write into DIR, under the names that the shells look for
        #[arg(long, value_name = "DIR")]
        dir: Option<PathBuf>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum ShellName {
    Bash,
    Zsh,
    Fish,
}

type NamedFile = (String, Vec<u8>);

impl GenerateArgs {
    /// `root` is the whole command line.
    pub fn run(self, root: Command, globals: &Globals) -> Result<Exit> {
        let (mut files, dir) = match self.what {
            What::Man { page, dir } => {
                let (mut pages, wanted) = (
                    man_pages(root)?,
                    format!("{}.1", [vec![String::from("fecctl")], page].concat().join("-")),
                );
                pages.retain(|(name, _)| dir.is_some() || *name == wanted);
                ensure!(
                    !pages.is_empty(),
                    "there is no page {wanted}; `fecctl --help` shows the subcommands"
                );
                (pages, dir)
            }
            What::Completions { shell, dir } => {
                let shells = if shell.is_some() { shell.as_slice() } else { ShellName::value_variants() };
                (shells.iter().map(|&shell| completions(shell, root.clone())).collect(), dir)
            }
        };
        match dir {
            Some(dir) => save_all(&dir, &files)?,
            None => {
                let mut output = globals.open_output()?;
                output.write_all(&files.swap_remove(0).1)?;
                output.finish()?;
            }
        }
        Ok(Exit::Good)
    }
}

fn save_all(dir: &Path, files: &[NamedFile]) -> Result<()> {
    std::fs::create_dir_all(dir).with_context(|| format!("cannot make the folder {}", dir.display()))?;
    files.iter().try_for_each(|(name, content)| Output::save(&dir.join(name), content))
}

fn man_pages(root: Command) -> Result<Vec<NamedFile>> {
    let mut root = help::with_headings(root).disable_help_subcommand(true);
    root.build();
    let (mut pages, mut waiting) = (Vec::new(), vec![root]);
    while let Some(command) = waiting.pop() {
        waiting.extend(command.get_subcommands().filter(|inner| !inner.is_hide_set()).cloned());
        pages.push(man_page(command)?);
    }
    Ok(pages)
}

/// clap_mangen would run the examples together as prose, so they get a section of their own.
fn man_page(command: Command) -> Result<NamedFile> {
    let after = command.get_after_help().map(ToString::to_string).unwrap_or_default();
    let (notes, examples) = after.split_once("Examples:\n").unwrap_or((&after, ""));
    let notes = Some(notes.trim().to_owned()).filter(|notes| !notes.is_empty());
    let command = command.after_help(None::<&str>);
    let command = notes.into_iter().fold(command, Command::after_help);
    let man = clap_mangen::Man::new(command).source(concat!("fecctl ", env!("CARGO_PKG_VERSION")));
    let mut page = Vec::new();
    man.render(&mut page)?;
    if !examples.is_empty() {
        page.extend(b".SH EXAMPLES\n.nf\n");
        for line in examples.lines() {
            writeln!(
                page,
                "\\&{}",
                line.trim().replace('\\', r"\e").replace('-', r"\-").replace('\'', r"\(aq")
            )?;
        }
        page.extend(b".fi\n");
    }
    page.extend(EXIT_STATUS.as_bytes());
    Ok((man.get_filename(), page))
}

fn completions(name: ShellName, root: Command) -> NamedFile {
    let (shell, ending) = match name {
        ShellName::Bash => (Shell::Bash, BASH_SPECS),
        ShellName::Zsh => (Shell::Zsh, ""),
        ShellName::Fish => (Shell::Fish, ""),
    };
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut with_specs(root), "fecctl", &mut script);
    script.extend(ending.as_bytes());
    (shell.file_name("fecctl"), script)
}

/// Offers specs from the tables for every flag that takes one. Such a command is good only for completions.
fn with_specs(command: Command) -> Command {
    let offer = |arg: Arg| match arg.get_long().and_then(specs_for) {
        Some(specs) => arg.value_parser(PossibleValuesParser::new(specs)),
        None => arg,
    };
    command.mut_args(offer).mut_subcommands(with_specs)
}

fn specs_for(flag: &str) -> Option<Vec<&'static str>> {
    fn examples<T>(table: &[Entry<T>]) -> Vec<&'static str> {
        table.iter().flat_map(|entry| entry.examples).copied().collect()
    }
    Some(match flag {
        "code" => {
            let stages = stage_table().flat_map(|entry| entry.examples).copied();
            examples(CODES).into_iter().chain(stages).chain(examples(NAMED_CHAINS)).collect()
        }
        "crc" | "crc2" => CRC_ALIASES
            .iter()
            .map(|(alias, _)| *alias)
            .chain(CRC_CATALOGUE.iter().map(|(name, _)| name.as_str()))
            .collect(),
        "channel" => examples(CHANNELS),
        "board" => BOARDS.iter().map(|board| &*board.name).collect(),
        _ => return None,
    })
}
