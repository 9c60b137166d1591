//! What `node bench` measures: a code by itself, or a board's rows of `src/model/cycles.csv`.

use super::bench::{Cost, METHODS, Work};
use super::board::Board;
use super::client::Node;
use super::contents::Contents;
use super::held::HeldCode;
use super::{NodeError, NodeResult};
use crate::chain::conv::parse_node_code;
use crate::fec::CrcParams;
use crate::fec::conv::ConvCode;
use crate::firmware::protocol::part;
use crate::report::{Cell, Table};
use crate::spec::{AnyCode, SpecResult, parse_code};

/// A benchmark gives the same figures on every run.
pub const SEED: u64 = 1;

const PACKET_CODES: [&str; 3] = ["parity:4", "evenodd:5", "rs-erasure:14,10"];
const BLOCK_CODES: &str = "thesis hamming:8,4 secded:72,64 golay:23,12 golay:24,12 rs:15,13 rs:15,11 rs:15,10 rs:15,9 \
    rs:15,7 rs:14,7,m=4 rs:255,251 rs:255,247 rs:255,239";
const PAYLOADS: [usize; 2] = [16, 64];
const TABLE_MERGE_WEIGHT: usize = 8;

/// The bits in which the copies of a measured merge differ: the default limit under a CRC-16.
const MERGE_WEIGHT: usize = 10;
/// The most wrong bits in a measured convolutional frame. They hardly change the decoder's work.
const CONV_ERRORS: usize = 2;

/// What is measured in one image, which holds nothing else.
#[derive(Clone, Copy)]
pub enum Subject {
    Code(AnyCode),
    Conv(ConvCode),
    Merge,
}

impl Subject {
    pub fn parse(text: &str) -> SpecResult<Self> {
        parse_node_code(text)?.map_or_else(|| parse_code(text).map(Self::Code), |code| Ok(Self::Conv(code)))
    }

    /// Each code and part of an image that can be measured.
    pub fn all_in(contents: Contents) -> Vec<Self> {
        let has = |part| contents.parts & part != 0;
        let packets = PACKET_CODES.into_iter().filter(|_| has(part::PACKETS)).flat_map(parse_code);
        let codes = contents.codes.iter().copied().map(AnyCode::Block).chain(packets).map(Self::Code);
        let convs = contents.convs.iter().copied().map(Self::Conv);
        codes.chain(convs).chain(has(part::MERGE).then_some(Self::Merge)).collect()
    }

    pub fn contents(self) -> Contents {
        match self {
            Self::Code(code) => Contents::only(code),
            Self::Conv(code) => Contents::holding(HeldCode::Conv(code)),
            Self::Merge => Contents::part(part::MERGE),
        }
    }

    /// The name, the operation and the errors of each row, and its work.
    pub fn works(self) -> Vec<(String, &'static str, Option<usize>, Work)> {
        let rows = |name: String, encode, most, decode: &dyn Fn(usize) -> Work| {
            let decodes = (0..=most).map(|errors| (name.clone(), "decode", Some(errors), decode(errors)));
            [(name.clone(), "encode", None, encode)].into_iter().chain(decodes).collect()
        };
        match self {
            Self::Code(code) => {
                let most = match code {
                    AnyCode::Block(code) => code.capacity(),
                    AnyCode::Packet(code) => code.redundant_packets().min(code.data_packets()),
                };
                rows(code.to_string(), Work::Encode(code), most, &|errors| Work::Decode(code, errors))
            }
            Self::Conv(code) => rows(code.to_string(), Work::EncodeConv(code), CONV_ERRORS, &|errors| {
                Work::DecodeConv(code, errors)
            }),
            Self::Merge => {
                let row = |(name, method): (&str, _)| {
                    (name.to_owned(), "merge", Some(MERGE_WEIGHT), Work::Merge(method, MERGE_WEIGHT))
                };
                METHODS.map(row).into()
            }
        }
    }
}

/// The operation, the spec and the work of each row that `contents` allow.
fn works(contents: &Contents) -> Vec<(&'static str, String, Work)> {
    let has = |bit: u16| contents.parts & bit != 0;
    let mut works = Vec::new();
    for &block in &contents.codes {
        let code = AnyCode::Block(block);
        let each = [
            ("encode", Work::Encode(code)),
            ("decode-clean", Work::Decode(code, 0)),
            ("decode-errors", Work::Decode(code, block.capacity())),
        ];
        works.extend(each.map(|(operation, work)| (operation, code.to_string(), work)));
    }
    for spec in PACKET_CODES.into_iter().filter(|_| has(part::PACKETS)) {
        let Ok(code @ AnyCode::Packet(packets)) = parse_code(spec) else { continue };
        let each = [
            ("encode", Work::Encode(code)),
            ("decode-errors", Work::Decode(code, packets.redundant_packets())),
        ];
        works.extend(each.map(|(operation, work)| (operation, spec.to_owned(), work)));
    }
    if has(part::MERGE) {
        let crcs = [("802.15.4", CrcParams::IEEE_802_15_4), ("crc32", CrcParams::CRC32)];
        works.extend(crcs.map(|(name, params)| ("crc", name.to_owned(), Work::Checksum(params))));
        works.extend(
            METHODS.map(|(name, method)| ("merge", name.to_owned(), Work::Merge(method, TABLE_MERGE_WEIGHT))),
        );
    }
    works.extend(has(part::CARE).then(|| ("care-level", String::new(), Work::CareLevel)));
    works
}

/// A small board gets the codes of its usual image, at the lengths that its buffer takes.
pub fn cost_table(
    board: &Board,
    connect: impl Fn(&Contents) -> anyhow::Result<Node>,
) -> anyhow::Result<Table> {
    let images = match Contents::suits_all(board) {
        true => vec![Contents::parse(&[BLOCK_CODES])?, Contents::parse(&["packets merge care"])?],
        false => vec![Contents::default_for(board)],
    };
    let mut table = Table::new(["board", "operation", "spec", "bytes", "cycles"]);
    for contents in images {
        let mut node = connect(&contents)?;
        let listed = if contents.parts == 0 { contents } else { Contents::part(contents.parts) };
        for (operation, spec, work) in works(&listed) {
            for longest in PAYLOADS {
                let (len, cost) = measure_longest(work, &mut node, longest)?;
                table.row([
                    Cell::from(&*board.name),
                    operation.into(),
                    spec.clone().into(),
                    len.into(),
                    cost.cycles.into(),
                ]);
            }
        }
    }
    Ok(table)
}

fn measure_longest(work: Work, node: &mut Node, len: usize) -> NodeResult<(usize, Cost)> {
    match work.measure(node, len, SEED) {
        Err(NodeError::Refused(_)) if len > 4 => measure_longest(work, node, len - 4),
        measured => measured.map(|cost| (len, cost)),
    }
}
