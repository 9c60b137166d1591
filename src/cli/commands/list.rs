//! `fecctl list`

use std::io::Write;

use anyhow::Result;
use clap::{Args, ValueEnum};
use serde::Serialize;
use serde_json::json;

use crate::chain::{CHAIN_USAGE, Chain, NAMED_CHAINS, SHORTHANDS, stage_table};
use crate::channel::{CHANNELS, ChannelSpec};
use crate::cli::args::globals::Globals;
use crate::cli::driver::Exit;
use crate::cli::fields::{self, Fields, cell};
use crate::fec::code::Family;
use crate::fec::{Code, Crc, CrcParams};
use crate::node::board;
use crate::report::{Cell, json_line};
use crate::sim::SCHEMES;
use crate::spec::{
    AnyCode, CODES, CRC_ALIASES, CRC_CATALOGUE, CRC_USAGE, Entry, Spec, crc_spec, parse_code, parse_crc,
};

/// `list codes bch` shows every code of these lengths.
const BCH_LENGTHS: [usize; 6] = [7, 15, 31, 63, 127, 255];

const OTHER_CODES: &str = "\n`fecctl list stages` has the convolutional and LDPC codes, and `linear`.\n";

pub const EXAMPLES: &str = "Examples:
  fecctl list codes
  fecctl list codes bch
  fecctl list codes rs:255,223
  fecctl list crcs 802.15.4 --json
  fecctl list stages
  fecctl list chains
  fecctl list chains ccsds-tm:depth=5";

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Error-correcting codes, for -c
    #[value(alias = "code")]
    Codes,
    /// CRCs, for --crc
    #[value(alias = "crc")]
    Crcs,
    /// The other stages of a chain, for -c
    #[value(alias = "stage")]
    Stages,
    /// Chains that have a name, for -c
    #[value(alias = "chain")]
    Chains,
    /// Models of errors, for inject and for experiments
    #[value(alias = "channel")]
    Channels,
    /// Ways to deliver a packet, for experiments
    #[value(alias = "scheme")]
    Schemes,
    /// MSP430 boards, for flash and node
    #[value(alias = "board")]
    Boards,
}

#[derive(Args)]
pub struct ListArgs {
    #[arg(ignore_case = true)]
    kind: Kind,
    /// A name or a whole spec, to see that one in detail
    spec: Option<String>,
}

/// The same facts for people and for scripts.
struct Listing {
    text: String,
    rows: Vec<Fields>,
}

impl ListArgs {
    pub fn run(self, globals: &Globals) -> Result<Exit> {
        let listing = match (self.kind, self.spec.as_deref()) {
            (Kind::Codes, None) => {
                let Listing { text, rows } = entries(CODES);
                Listing { text: text + OTHER_CODES, rows }
            }
            // Convolutional and LDPC codes, sums and digests are in the table of stages.
            (Kind::Codes | Kind::Crcs, Some(spec)) if names_one_of(stage_table(), spec) => {
                stages(Some(spec))?
            }
            (Kind::Codes, Some(spec)) => code(spec)?,
            (Kind::Stages, Some(spec)) if names_one_of(CODES.iter(), spec) && !spec.contains([':', '(']) => {
                code(spec)?
            }
            (Kind::Crcs, spec) => crcs(spec)?,
            (Kind::Stages, spec) => stages(spec)?,
            (Kind::Chains, spec) => chains(spec)?,
            (Kind::Channels, None) => entries(CHANNELS),
            (Kind::Channels, Some(spec)) => {
                entry(CHANNELS, spec, |spec| Ok(ChannelSpec::parse(spec).map(drop)?))?
            }
            (Kind::Schemes, None) => entries(SCHEMES),
            (Kind::Schemes, Some(spec)) => {
                entry(SCHEMES, spec, |spec| Ok(Entry::parse(SCHEMES, "scheme", spec).map(drop)?))?
            }
            (Kind::Boards, name) => {
                return write(&board::table(name)?.to_string(), &board::chosen(name)?, globals);
            }
        };
        write(&listing.text, &listing.rows, globals)
    }
}

fn names_one_of<'a, T: 'a>(mut table: impl Iterator<Item = &'a Entry<T>>, spec: &str) -> bool {
    Spec::parse(spec).is_ok_and(|spec| table.any(|entry| entry.name == spec.name))
}

fn write(text: &str, rows: &[impl Serialize], globals: &Globals) -> Result<Exit> {
    let mut output = globals.open_output()?;
    match globals.json {
        true => rows.iter().try_for_each(|row| json_line(&mut output, row))?,
        false => output.write_all(text.as_bytes())?,
    }
    output.finish()?;
    Ok(Exit::Good)
}

/// The first `columns` values of each row; a single row stands upright and shows all that it has.
fn tabulated(rows: &[Fields], columns: usize) -> String {
    if let [Fields(values)] = rows {
        let width = values.iter().map(|(key, _)| key.len()).max().unwrap_or(0);
        let given = values.iter().filter(|(_, value)| cell(value) != Cell::Missing);
        return given.map(|(key, value)| format!("{key:width$}  {}\n", cell(value))).collect();
    }
    fields::table(rows, columns).to_string()
}

fn entry_row<T>(entry: &Entry<T>) -> Fields {
    Fields(vec![
        ("name", json!(entry.name)),
        ("usage", json!(entry.usage)),
        ("about", json!(entry.about)),
        ("examples", json!(entry.examples)),
    ])
}

fn entry_text<T>(entry: &Entry<T>) -> String {
    format!("{}\n    {}\n", entry.usage, entry.about)
}

fn entries<T>(table: &[Entry<T>]) -> Listing {
    Listing { text: table.iter().map(entry_text).collect(), rows: table.iter().map(entry_row).collect() }
}

/// The row of `table` that `spec` names. Anything but a bare name must pass `check`.
fn entry<T>(table: &[Entry<T>], spec: &str, check: impl Fn(&str) -> Result<()>) -> Result<Listing> {
    let parts = Spec::parse(spec)?;
    let found = table.iter().find(|entry| entry.name == parts.name);
    if found.is_none() || !parts.rest.is_empty() {
        check(spec)?;
    }
    let rows: Vec<Fields> = found.map(entry_row).into_iter().collect();
    Ok(if rows.is_empty() { entries(table) } else { Listing { text: tabulated(&rows, 0), rows } })
}

fn stages(spec: Option<&str>) -> Result<Listing> {
    let rows = stage_table().map(entry_row).chain(SHORTHANDS.iter().map(entry_row));
    let Some(spec) = spec else {
        let lines = stage_table().map(entry_text).chain(SHORTHANDS.iter().map(entry_text));
        return Ok(Listing {
            text: format!("{}\n{CHAIN_USAGE}", lines.collect::<String>()),
            rows: rows.collect(),
        });
    };
    let parts = Spec::parse(spec)?;
    let rows: Vec<Fields> = rows.filter(|Fields(values)| values[0].1 == parts.name).collect();
    if rows.is_empty() {
        return chains(Some(spec));
    }
    if !parts.rest.is_empty() {
        Chain::parse(spec)?;
    }
    Ok(Listing { text: tabulated(&rows, 0), rows })
}

/// Each named chain in its stages, or any one chain so.
fn chains(spec: Option<&str>) -> Result<Listing> {
    let (mut text, mut rows) = (String::new(), Vec::new());
    let name = spec.map(Spec::parse).transpose()?.map(|spec| spec.name);
    let named = NAMED_CHAINS.iter().filter(|entry| name.as_ref().is_none_or(|name| entry.name == name));
    let mut entries: Vec<_> = named.map(Some).collect();
    entries.resize(entries.len().max(1), None);
    for entry in entries {
        let chain = Chain::parse(spec.or(entry.map(|entry| entry.name)).unwrap_or_default())?;
        let stages: Vec<&str> = chain.stage_names().collect();
        text += &entry.map_or_else(String::new, |entry| entry_text(entry) + "    = ");
        text += &(stages.join(" + ") + "\n");
        let Fields(mut row) = entry.map_or(Fields(Vec::new()), entry_row);
        row.extend([("spec", json!(stages.join(" + "))), ("stages", json!(stages))]);
        rows.push(Fields(row));
    }
    if spec.is_none() {
        text += "\nA name can stand within a longer chain. `fecctl list stages` explains the stages.\n";
    }
    Ok(Listing { text, rows })
}

/// One code with all its parameters or, for the bare name of a family, several of its members.
fn code(text: &str) -> Result<Listing> {
    let spec = Spec::parse(text)?;
    let Some(family) = CODES.iter().find(|entry| entry.name == spec.name && spec.rest.is_empty()) else {
        let rows = vec![code_row(parse_code(text)?)];
        return Ok(Listing { text: tabulated(&rows, 0), rows });
    };
    let mut members =
        family.examples.iter().map(|example| parse_code(example)).collect::<Result<Vec<_>, _>>()?;
    if family.name == "bch" {
        let sizes = BCH_LENGTHS.into_iter().flat_map(|n| (1..n).rev().map(move |k| (n, k)));
        members = sizes.filter_map(|(n, k)| Code::bch(n, k, None).ok()).map(AnyCode::Block).collect();
    }
    let rows: Vec<Fields> = members.into_iter().map(code_row).collect();
    Ok(Listing {
        text: format!("{}\n{}", entries(std::slice::from_ref(family)).text, tabulated(&rows, 8)),
        rows,
    })
}

fn code_row(any: AnyCode) -> Fields {
    let (n, k, distance, corrects) = match any {
        AnyCode::Block(code) => {
            let symbols = |bits: usize| bits / code.symbol_bits();
            (symbols(code.block_bits()), symbols(code.data_bits()), code.distance(), code.capacity())
        }
        AnyCode::Packet(code) => (code.packets(), code.data_packets(), code.redundant_packets() + 1, 0),
    };
    let mut row = vec![
        ("spec", json!(any.to_string())),
        ("unit", json!(any.unit())),
        ("n", json!(n)),
        ("k", json!(k)),
        ("rate", json!(k as f64 / n as f64)),
        ("distance", json!(distance)),
        ("errors", json!(corrects)),
        ("erasures", json!(distance - 1)),
    ];
    let AnyCode::Block(code) = any else { return Fields(row) };
    row.push(("symbol_bits", json!(code.symbol_bits())));
    match code.family {
        Family::Bch(bch) => row.push(("poly", json!(format!("{:#x}", bch.poly)))),
        Family::ReedSolomon(params) => row.extend([
            ("poly", json!(format!("{:#x}", params.poly))),
            ("first_root", json!(params.first_root)),
            ("root_step", json!(params.root_step)),
            ("basis", json!(if params.dual_basis { "dual" } else { "conventional" })),
        ]),
        _ => {}
    }
    Fields(row)
}

fn crcs(spec: Option<&str>) -> Result<Listing> {
    if let Some(spec) = spec {
        let params = *parse_crc(spec)?.params();
        let rows = vec![crc_row(&crc_spec(&params), params)?];
        return Ok(Listing { text: tabulated(&rows, 0), rows });
    }
    let mut rows = Vec::new();
    for (alias, _) in CRC_ALIASES {
        rows.push(crc_row(alias, *parse_crc(alias)?.params())?);
    }
    for (name, params) in CRC_CATALOGUE.iter() {
        rows.push(crc_row(name, *params)?);
    }
    Ok(Listing { text: format!("{CRC_USAGE}\n\n{}", tabulated(&rows, 7)), rows })
}

fn crc_row(spec: &str, params: CrcParams) -> Result<Fields> {
    let hex = |value: u64| json!(format!("0x{value:00$x}", usize::from(params.width).div_ceil(4)));
    Ok(Fields(vec![
        ("spec", json!(spec)),
        ("width", json!(params.width)),
        ("poly", hex(params.poly)),
        ("init", hex(params.init)),
        ("refin", json!(params.refin)),
        ("refout", json!(params.refout)),
        ("xorout", hex(params.xorout)),
        ("order", json!(if params.little_endian { "le" } else { "be" })),
        ("skip", json!(params.skip)),
        ("check", hex(Crc::new(CrcParams { skip: 0, ..params })?.checksum(b"123456789"))),
    ]))
}
