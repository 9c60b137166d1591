//! A block or packet code, and how it is spelled.

use std::fmt::{self, Display, Write};

use super::sizes::Sizes;
use crate::fec::code::Family;
use crate::fec::{Code, PacketCode, RsParams, field, packet};

const CCSDS_PRESETS: [RsParams; 2] = [RsParams::CCSDS, RsParams::CCSDS_DUAL];

/// What `-c` names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AnyCode {
    Block(Code),
    Packet(PacketCode),
}

impl AnyCode {
    /// What it counts its errors in.
    pub fn unit(&self) -> &'static str {
        match self {
            Self::Block(code) if code.symbol_bits() == 1 => "bit",
            Self::Block(_) => "symbol",
            Self::Packet(_) => "packet",
        }
    }

    /// Its spec in a container's header. That spelling is frozen: there `ccsds` has the first root 112 at any size.
    pub fn stored_spec(&self) -> String {
        let Self::Block(code @ Code { family: Family::ReedSolomon(params), .. }) = self else {
            return self.to_string();
        };
        let mut spec = String::new();
        write_reed_solomon(&mut spec, symbols_of(code), *params, |preset| preset).expect("a string has room");
        spec
    }

    /// The code that this one's spec named in the first release, where that was another.
    pub fn former_meaning(&self) -> Option<Self> {
        let Self::Block(code @ Code { family: Family::ReedSolomon(params), .. }) = self else { return None };
        let (n, k) = symbols_of(code);
        let was_meant = |preset: &RsParams| preset != params && ccsds_params(n - k, *preset) == *params;
        Code::reed_solomon(n, k, CCSDS_PRESETS.into_iter().find(was_meant)?).ok().map(Self::Block)
    }
}

/// A preset for this many parity symbols. CCSDS 131.0-B centres its roots, so that with 16 they start at 120.
pub fn ccsds_params(parity: usize, preset: RsParams) -> RsParams {
    if parity == 16 && CCSDS_PRESETS.contains(&preset) { preset.first_root(120) } else { preset }
}

pub fn default_symbol_bits(n: usize) -> u8 {
    if matches!(n, 7 | 15 | 31 | 63 | 127 | 511 | 1023 | 2047 | 4095) { n.count_ones() as u8 } else { 8 }
}

fn symbols_of(code: &Code) -> Sizes {
    (code.block_bits() / code.symbol_bits(), code.data_bits() / code.symbol_bits())
}

/// `meaning` gives what a preset stands for at these sizes.
fn write_reed_solomon(
    f: &mut impl Write,
    (n, k): Sizes,
    params: RsParams,
    meaning: impl Fn(RsParams) -> RsParams,
) -> fmt::Result {
    let presets = [("ccsds", RsParams::CCSDS), ("ccsds-dual", RsParams::CCSDS_DUAL), ("qr", RsParams::QR)];
    match presets.iter().find(|(_, preset)| meaning(*preset) == params) {
        Some(("qr", _)) if (n, k) == (204, 188) => return f.write_str("dvb"),
        Some((name, _)) if *name != "qr" && (n, k) == (255, 223) => return f.write_str(name),
        Some((name, _)) => return write!(f, "{name}:{n},{k}"),
        None => write!(f, "rs:{n},{k}")?,
    }
    let RsParams { symbol_bits, poly, first_root, root_step, dual_basis } = params;
    let keys = [
        (symbol_bits != default_symbol_bits(n), format!(",m={symbol_bits}")),
        (poly != field::default_poly(symbol_bits), format!(",poly={poly:#x}")),
        (first_root != 1, format!(",first-root={first_root}")),
        (root_step != 1, format!(",root-step={root_step}")),
        (dual_basis, String::from(",basis=dual")),
    ];
    keys.iter().filter(|(differs, _)| *differs).try_for_each(|(_, key)| f.write_str(key))
}

/// The shortest spec that parses back to this code.
impl Display for AnyCode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let code = match self {
            Self::Block(code) => code,
            Self::Packet(code) => {
                let (n, k) = (code.packets(), code.data_packets());
                return match code.family {
                    packet::Family::Parity => write!(f, "parity:{k}"),
                    packet::Family::EvenOdd { .. } => write!(f, "evenodd:{k}"),
                    packet::Family::ReedSolomon => write!(f, "rs-erasure:{n},{k}"),
                };
            }
        };
        let (n, k) = symbols_of(code);
        match code.family {
            Family::None => f.write_str("none"),
            Family::Repetition => write!(f, "rep:{},{k}", code.distance()),
            Family::Matrix(_) if *code == Code::DECTED => f.write_str("dected"),
            Family::Matrix(_) if code.capacity() == 3 => write!(f, "golay:{n},{k}"),
            Family::Matrix(_) if k == 4 => write!(f, "hamming:{n},{k}"),
            Family::Matrix(_) => write!(f, "secded:{n},{k}"),
            Family::Bch(_) if Code::bch_within(field::MAX_HOST_DEGREE, n, k, None) == Ok(*code) => {
                write!(f, "bch:{n},{k}")
            }
            Family::Bch(bch) => write!(f, "bch:{n},{k},poly={:#x}", bch.poly),
            Family::ReedSolomon(params) => {
                write_reed_solomon(f, (n, k), params, |preset| ccsds_params(n - k, preset))
            }
        }
    }
}
