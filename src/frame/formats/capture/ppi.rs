//! The Per-Packet Information header, which names the link type of what follows it.

use super::packet::Order::Little;
use crate::frame::contents::Frame;

const FIXED_LEN: usize = 8;
/// Without this flag, a field starts right where the one before it ends.
const ALIGNED: u8 = 0x01;

/// The field that all 802.11 frames have, and the places of its flags and signal.
const WIFI_FIELD: u16 = 2;
const FLAGS_AT: usize = 8;
const SIGNAL_AT: usize = 18;
const HAS_FCS: u8 = 0x01;
const BAD_FCS: u8 = 0x04;
const NO_SIGNAL: i8 = i8::MIN;

pub struct Ppi {
    pub len: usize,
    pub link_type: u32,
    /// An 802.11 frame ends in its FCS.
    pub has_fcs: bool,
}

/// The 802.11 field's value, and where it starts.
fn wifi_field(header: &[u8]) -> Option<(usize, &[u8])> {
    let unit = if header.get(1)? & ALIGNED != 0 { 4 } else { 1 };
    let mut at = FIXED_LEN;
    for (kind, value) in Little.fields_filled_to(unit, header.get(FIXED_LEN..)?) {
        if kind == WIFI_FIELD && value.len() > SIGNAL_AT {
            return Some((at + 4, value));
        }
        at += 4 + value.len().next_multiple_of(unit);
    }
    None
}

pub fn read(packet: &[u8], frame: &mut Frame) -> Option<Ppi> {
    let header = packet.get(..Little.u16(packet, 2)?.into()).filter(|header| header.first() == Some(&0))?;
    let link_type = Little.u32(header, 4)?;
    let (flags, signal) =
        wifi_field(header).map_or((0, NO_SIGNAL), |(_, field)| (field[FLAGS_AT], field[SIGNAL_AT] as i8));
    if signal != NO_SIGNAL {
        frame.push_value("rssi", signal);
    }
    if flags & BAD_FCS != 0 {
        frame.origin.crc_ok = Some(false);
    }
    Some(Ppi { len: header.len(), link_type, has_fcs: flags & HAS_FCS != 0 })
}

pub fn clear_verdict(header: &mut [u8]) {
    if let Some((at, _)) = wifi_field(header) {
        header[at + FLAGS_AT] &= !BAD_FCS;
    }
}
