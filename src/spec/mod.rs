//! The one spelling of codes, CRCs, channels and schemes: `name:arg,arg,key=value`.

mod codes;
mod crcs;
mod grammar;
mod merging;
#[cfg(test)]
mod tests;
mod text_file;
pub mod yaml;

pub use codes::{AnyCode, CODES, ccsds_params, parse_block_code, parse_code};
pub use crcs::{CRC_ALIASES, CRC_CATALOGUE, CRC_USAGE, crc_names, crc_of, crc_spec, parse_crc};
pub use grammar::{Entry, Spec, SpecError, SpecResult, Value, nearest, with_keys};
pub use text_file::read_text;
