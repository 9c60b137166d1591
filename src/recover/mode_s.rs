//! Mode S, where most downlink formats add an address or an interrogator's code to the parity.
//!
//! Such a frame is good if its address is one that an intact squitter has shown. Otherwise damage cannot be told
//! from an aircraft that is new.

use std::collections::HashSet;

use crate::host::FastCrc;

/// Among many more addresses, a damaged frame would too often hit one by chance.
const MAX_ADDRESSES: usize = 4096;
const SHORT_LEN: usize = 7;
const LONG_LEN: usize = 14;
/// A Mode A or C reply, which receivers log among the others, has no parity.
const MODE_AC_LEN: usize = 2;
const ALL_CALL_REPLY: u8 = 11;
const SQUITTERS: [u8; 2] = [17, 18];
/// It may have the plain parity too, and need not hold an address.
const MILITARY_SQUITTER: u8 = 19;
/// An interrogator's code takes the low 7 bits of an all-call reply's parity.
const INTERROGATOR_CODES: u64 = 1 << 7;

#[derive(Default)]
pub struct ModeS {
    addresses: HashSet<u64>,
    /// By how many the intact squitters outnumber other frames that pass the plain CRC.
    squitter_lead: i64,
}

impl ModeS {
    pub fn uses(crc: &FastCrc) -> bool {
        let params = crc.crc().params();
        (params.width, params.poly, params.init, params.xorout, params.skip) == (24, 0xff_f409, 0, 0, 0)
            && !(params.refin || params.refout || params.little_endian)
    }

    /// Whether the frame is intact; none if that cannot be told.
    pub fn is_intact(&mut self, crc: &FastCrc, frame: &[u8]) -> Option<bool> {
        let (Some(overlay), &[first, a, b, c, ..]) = (crc.syndrome(frame), frame) else {
            return (frame.len() != MODE_AC_LEN).then_some(crc.verify(frame));
        };
        let (format, address) = (first >> 3, u64::from(u32::from_be_bytes([0, a, b, c])));
        let fits = frame.len() == len_of(format);
        if overlay == 0 {
            if !fits || format != MILITARY_SQUITTER {
                self.note_intact(fits && (format == ALL_CALL_REPLY || SQUITTERS.contains(&format)), address);
            }
            return Some(true);
        }
        let knows = |address| self.addresses.contains(&address);
        match format {
            // The frames are not Mode S, and have only its CRC.
            _ if !fits || self.squitter_lead < 0 => Some(false),
            ALL_CALL_REPLY if overlay < INTERROGATOR_CODES => knows(address).then_some(true),
            0 | 4 | 5 | 16 | 20 | 21 | 24.. if knows(overlay) => Some(true),
            // The damage may be in a squitter's format field.
            0 | 4 | 5 | 16 | 20 | 21 | 24.. => {
                (knows(address) || is_squitter_but_for_format(crc, frame)).then_some(false)
            }
            _ => Some(false),
        }
    }

    fn note_intact(&mut self, shows_address: bool, address: u64) {
        if shows_address {
            if self.addresses.len() == MAX_ADDRESSES {
                self.addresses.clear();
            }
            self.addresses.insert(address);
            self.squitter_lead += 1;
        } else if address != 0 {
            self.squitter_lead -= 1;
        }
    }
}

fn len_of(format: u8) -> usize {
    if format < 16 { SHORT_LEN } else { LONG_LEN }
}

fn is_squitter_but_for_format(crc: &FastCrc, frame: &[u8]) -> bool {
    let mut trial = frame.to_vec();
    SQUITTERS.into_iter().chain([ALL_CALL_REPLY]).filter(|&format| len_of(format) == frame.len()).any(
        |format| {
            trial[0] = format << 3 | frame[0] & 7;
            crc.verify(&trial)
        },
    )
}
