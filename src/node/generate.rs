//! Writes what differs between images: the tables of the chosen codes, the board's set-up, and the C header.

use std::fmt::Write;

use super::board::{Board, Clock, TRIM_HZ, Uart, VECTORS};
use super::contents::Contents;
use super::twin::table_of;
use crate::fec::code::Family;
use crate::fec::conv::ConvCode;
use crate::fec::{Code, fill_general};
use crate::firmware::protocol::part;

/// Each path and its text. The build script lists them, so a new file of the core needs no mention here.
pub static SOURCES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/node_sources.rs"));

/// These open the names of the codecs and of their tables in an image.
pub const CODEC: &str = "BLOCK_CODEC_";
pub const TABLE: &str = "CODE_TABLE_";

/// The codes that get the core's kernels for whole frames, which trade flash for cycles.
#[derive(Clone, Copy)]
pub enum Kernels {
    All,
    ReedSolomon,
    None,
    /// Nor do the codes on nibbles get a decoder of their own.
    General,
}

impl Kernels {
    fn serve(self, code: &Code) -> bool {
        matches!((self, code.family), (Self::All, _) | (Self::ReedSolomon, Family::ReedSolomon(_)))
    }

    /// What to try where the image does not fit.
    pub fn fewer(self) -> Option<Self> {
        match self {
            Self::All => Some(Self::ReedSolomon),
            Self::ReedSolomon => Some(Self::None),
            Self::None => Some(Self::General),
            Self::General => None,
        }
    }
}

/// An expression that makes the code again, in the node's compiler.
fn constructor(code: &Code) -> String {
    let (n, k) = (code.block_bits() / code.symbol_bits(), code.data_bits() / code.symbol_bits());
    match code.family {
        Family::None => String::from("Ok(Code::NONE)"),
        Family::Repetition => format!("Code::repetition({}, {k})", code.distance()),
        Family::Matrix(_) if *code == Code::DECTED => String::from("Ok(Code::DECTED)"),
        Family::Matrix(_) if code.capacity() == 3 => format!("Code::golay({n}, {k})"),
        Family::Matrix(_) if code.distance() == 3 => format!("Code::hamming({n}, {k})"),
        Family::Matrix(_) => format!("Code::secded({n}, {k})"),
        Family::Bch(bch) => format!("Code::bch({n}, {k}, Some({}))", bch.poly),
        Family::ReedSolomon(params) => format!("Code::reed_solomon({n}, {k}, crate::fec::{params:?})"),
    }
}

fn conv_constructor(code: &ConvCode) -> String {
    let generators = &code.generators[..code.rate.into()];
    let pattern: Vec<bool> = (0..code.period).map(|at| code.sent >> at & 1 != 0).collect();
    format!(
        "match ConvCode::new(&{generators:?}) {{ Ok(code) => code.invert({}).tail(Tail::{:?}).puncture(&{pattern:?}), error => error }}",
        code.inverted, code.tail
    )
}

/// The distinct tables of an image. Codes over one field share its table.
#[derive(Default)]
struct Tables(Vec<Vec<u16>>);

impl Tables {
    fn name(&mut self, words: &[u16]) -> String {
        let index = self.0.iter().position(|table| table == words).unwrap_or_else(|| {
            self.0.push(words.to_vec());
            self.0.len() - 1
        });
        format!("{TABLE}{index}")
    }
}

/// An expression that makes the code's codec over tables of the image.
fn codec(code: &Code, kernels: Kernels, tables: &mut Tables) -> String {
    let known = format!("known({})", constructor(code));
    if matches!(kernels, Kernels::General) && code.symbol_bits() == 4 {
        let mut table = vec![0; code.general_table_len()];
        fill_general(code, &mut table, &mut vec![0; code.scratch_len()]);
        return format!("Codec::with_general_table({known}, &{})", tables.name(&table));
    }
    let by_blocks = if kernels.serve(code) { "" } else { ".by_blocks()" };
    let table = table_of(*code);
    let (field, own) = table.split_at(code.field_len());
    format!("Codec::with_parts({known}, &{}, &{}){by_blocks}", tables.name(field), tables.name(own))
}

/// The module `config` of the node's crate. The C library does not set its board up.
pub fn config(contents: &Contents, board: &Board, sets_up: bool, kernels: Kernels) -> String {
    let mut text = String::from(
        "use crate::fec::{Code, Codec, Error, conv::{ConvCode, Tail}};\n\
         const fn known<T: Copy>(code: Result<T, Error>) -> T { match code { Ok(code) => code, Err(_) => panic!() } }\n",
    );
    let (mut tables, mut rows) = (Tables::default(), String::new());
    for (index, (code, spec)) in contents.codes.iter().zip(contents.specs()).enumerate() {
        let _ = writeln!(text, "static {CODEC}{index}: Codec = {};", codec(code, kernels, &mut tables));
        let _ = writeln!(rows, "({spec:?}, &{CODEC}{index}),");
    }
    for (index, table) in tables.0.iter().enumerate() {
        let _ = writeln!(text, "static {TABLE}{index}: [u16; {}] = {table:?};", table.len());
    }
    let _ = writeln!(text, "pub static CODECS: [(&str, &Codec); {}] = [\n{rows}];", contents.codes.len());
    let mut rows = String::new();
    for (index, code) in contents.convs.iter().enumerate() {
        let _ = writeln!(text, "static {TABLE}CONV_{index}: ConvCode = known({});", conv_constructor(code));
        let _ = writeln!(rows, "(\"{code}\", &{TABLE}CONV_{index}),");
    }
    let _ = writeln!(text, "pub static CONVS: [(&str, &ConvCode); {}] = [\n{rows}];", contents.convs.len());
    let scratch_len = contents.scratch_len();
    let _ = writeln!(
        text,
        "pub const SCRATCH_LEN: usize = {scratch_len};\npub const PARTS: u16 = {};",
        contents.parts
    );
    if contents.parts & part::RADIO != 0 {
        let _ = writeln!(text, "pub const CLOCK_HZ: u32 = {};", board.clock_hz);
    }
    if sets_up { text + &set_up(board) } else { text }
}

fn set_up(board: &Board) -> String {
    let clock = match board.clock {
        Clock::Reset => String::from("Reset"),
        Clock::Crystal => format!("Crystal {{ cycles: {} }}", (board.clock_hz + TRIM_HZ / 2) / TRIM_HZ),
        Clock::Calibrated => format!("Calibrated {{ megahertz: {} }}", board.clock_hz / 1_000_000),
    };
    let uart = match board.uart {
        Uart::None => "None",
        Uart::Usart0 => "Some(crate::uart::USART0)",
        Uart::Usart1 => "Some(crate::uart::USART1)",
        Uart::UsciA0 => "Some(crate::uart::USCI_A0)",
    };
    format!(
        "pub const CLOCK: crate::clock::Clock = crate::clock::Clock::{clock};\n\
         pub const UART: Option<crate::uart::Uart> = {uart};\n\
         pub const DIVISOR: u16 = {};\n",
        board.divisor().min(0xffff)
    )
}

/// The board's part of the linker script. Its sizes are not given to the linker, so that an image that is too
/// large can still be measured.
pub fn memory(board: &Board, buffer_len: u32) -> String {
    format!(
        "MEMORY {{\n    ram : ORIGIN = {:#x}, LENGTH = 0x10000\n    flash : ORIGIN = {:#x}, LENGTH = 0x100000\n    \
         vectors : ORIGIN = {VECTORS:#x}, LENGTH = 32\n}}\n\
         fecctl_stack_top = {:#x};\nfecctl_buffer_len = {buffer_len};\n",
        board.ram.start,
        board.flash.start,
        board.ram.end()
    )
}

fn macro_name(name: &str) -> String {
    name.to_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_")
}

pub fn header(contents: &Contents, board: &Board) -> String {
    let codes = contents
        .specs()
        .enumerate()
        .map(|(index, spec)| format!("#define FECCTL_{} {index}", macro_name(&spec)));
    let parts = contents.part_names().map(|name| format!("#define FECCTL_HAS_{} 1", macro_name(name)));
    let count = format!("#define FECCTL_CODE_COUNT {}", contents.specs().count());
    let clock =
        (contents.parts & part::RADIO != 0).then(|| format!("#define FECCTL_CLOCK_HZ {}UL", board.clock_hz));
    let lines: Vec<String> = codes.chain([count]).chain(parts).chain(clock).collect();
    include_str!("../firmware/msp430/fecctl.h").replace("/* CONTENTS */", &lines.join("\n"))
}
