//! Takes a frame out of the header that its link type puts before it, and puts it back.

use std::io;

use super::ble_sniffers::{self, Bluetooth};
use super::packet::Packet;
use super::zep::Zep;
use super::{ppi, tap, wifi};
use crate::frame::contents::Frame;
use crate::frame::formats::kiss;
use crate::frame::origin::{Protocol, Trailer};

const AX25: u32 = Protocol::Ax25 as u32;
const AX25_KISS: u32 = 202;
const IEEE_802_15_4: u32 = 195;
const IEEE_802_15_4_PHY: u32 = 215;
const IEEE_802_15_4_NO_FCS: u32 = Protocol::Ieee802154 as u32;
const IEEE_802_15_4_TAP: u32 = 283;
const BLE: u32 = 251;
const BLE_RADIO: u32 = 256;
const BLE_NORDIC: u32 = 272;
const WIFI: u32 = 105;
const RADIOTAP: u32 = 127;
/// A header for any link type, which it names.
const PPI: u32 = 192;
/// Set aside for private use, so they say nothing about their frames.
const PRIVATE: std::ops::RangeInclusive<u32> = 147..=162;

/// The preamble and the start-of-frame delimiter. The frame's length follows.
const PHY_SYNC: [u8; 5] = [0, 0, 0, 0, 0xa7];

/// Fills `frame` from a packet. The frame's origin already has its link type.
pub fn unwrap(packet: &Packet, bluetooth: &mut Bluetooth, frame: &mut Frame) {
    let (mut bytes, link_type) = (packet.bytes, frame.origin.link_type.unwrap_or_default());
    frame.origin.missing = (packet.original_len as usize).saturating_sub(bytes.len());
    let unchecked_ble = Trailer::Ble { init: None, skip: 0, auxiliary: None };
    let known = match link_type {
        AX25_KISS => bytes.first().filter(|&&kind| kiss::is_data(kind)).map(|&kind| {
            kiss::note_port(kind, frame);
            (1, Trailer::Stripped)
        }),
        IEEE_802_15_4_PHY => Some((PHY_SYNC.len() + 1, Trailer::Fcs16)),
        IEEE_802_15_4_TAP => tap::read(bytes, frame),
        BLE => Some((0, unchecked_ble)),
        BLE_RADIO => Some((ble_sniffers::HEADER_LEN, unchecked_ble)),
        BLE_NORDIC => ble_sniffers::nordic_header_len(bytes).map(|len| (len, unchecked_ble)),
        RADIOTAP => wifi::read_radiotap(bytes, frame),
        PPI => read_ppi(bytes, frame),
        _ if PRIVATE.contains(&link_type) => Some((0, Trailer::Unstated)),
        _ => bare_trailer(link_type, packet.has_fcs32)
            .map(|trailer| (0, trailer))
            .or_else(|| read_zep(link_type, &mut bytes, frame)),
    };
    let (start, trailer) = known.filter(|&(start, _)| start <= bytes.len()).unwrap_or((0, Trailer::Foreign));
    frame.origin.wrapping.extend_from_slice(&bytes[..start]);
    frame.data.extend_from_slice(&bytes[start..]);
    frame.lost = frame.data.is_empty();
    if link_type == RADIOTAP {
        wifi::remove_padding(frame);
    }
    frame.origin.trailer = match (trailer, link_type) {
        (Trailer::Foreign, _) => trailer,
        (_, BLE) => bluetooth.bare(frame),
        (_, BLE_RADIO) => bluetooth.under_common_header(frame),
        (_, BLE_NORDIC) => bluetooth.under_nordic_header(frame),
        _ if frame.origin.missing == 0 => trailer,
        (Trailer::Stripped, _) => trailer,
        (Trailer::Wifi { .. }, _) => Trailer::Wifi { fcs: false },
        _ => Trailer::Absent,
    };
    if let (Trailer::Cc24xx, [.., rssi, _]) = (frame.origin.trailer, &frame.data[..]) {
        frame.push_value("rssi", *rssi as i8);
    }
}

/// For the link types that have no header.
fn bare_trailer(link_type: u32, has_fcs32: bool) -> Option<Trailer> {
    match link_type {
        AX25 => Some(Trailer::Stripped),
        IEEE_802_15_4 => Some(Trailer::Fcs16),
        IEEE_802_15_4_NO_FCS => Some(Trailer::Absent),
        WIFI if has_fcs32 => Some(Trailer::Wifi { fcs: true }),
        _ => None,
    }
}

fn read_ppi(packet: &[u8], frame: &mut Frame) -> Option<(usize, Trailer)> {
    let header = ppi::read(packet, frame)?;
    let trailer = match header.link_type {
        WIFI => Trailer::Wifi { fcs: header.has_fcs },
        inner => bare_trailer(inner, false)?,
    };
    Some((header.len, trailer))
}

/// Also cuts from `packet` what follows the frame.
fn read_zep(link_type: u32, packet: &mut &[u8], frame: &mut Frame) -> Option<(usize, Trailer)> {
    let zep = Zep::find(link_type, packet)?;
    *packet = &packet[..packet.len().min(zep.frame.end)];
    frame.origin.missing = zep.frame.end - packet.len();
    if zep.lqi != 0 || !zep.has_fcs {
        frame.push_value("lqi", zep.lqi);
    }
    Some((zep.frame.start, if zep.has_fcs { Trailer::Fcs16 } else { Trailer::Cc24xx }))
}

/// The link type of a frame in a written capture, unless the user names another.
pub fn link_type_of(frame: &Frame) -> u32 {
    frame.origin.link_type.unwrap_or(IEEE_802_15_4)
}

/// Appends the frame as a packet of `link_type`, under the header it came with if it has one.
pub fn wrap(frame: &Frame, link_type: u32, packet: &mut Vec<u8>) -> io::Result<()> {
    let origin = &frame.origin;
    if origin.link_type == Some(link_type) {
        packet.extend_from_slice(&origin.wrapping);
    } else {
        new_header(frame, link_type, packet);
    }
    let zep = Zep::find(link_type, packet);
    match link_type {
        BLE_RADIO if origin.repaired => ble_sniffers::clear_verdict(packet),
        BLE_NORDIC if origin.repaired => ble_sniffers::pass_nordic_verdict(packet),
        PPI if origin.repaired => ppi::clear_verdict(packet),
        RADIOTAP if origin.repaired => wifi::clear_verdict(packet),
        _ => {}
    }
    let len = frame.data.len() + origin.missing;
    let fits = match (link_type, packet.last_mut()) {
        (IEEE_802_15_4_PHY, Some(stated)) => {
            *stated = len as u8;
            len < 0x80
        }
        _ => true,
    };
    packet.extend_from_slice(&frame.data);
    if fits && zep.is_none_or(|zep| zep.refresh(packet, origin.missing)) {
        return Ok(());
    }
    Err(io::Error::other(format!(
        "a frame of {len} bytes does not fit the header of this capture's link type; give --link-type 195"
    )))
}

fn new_header(frame: &Frame, link_type: u32, packet: &mut Vec<u8>) {
    match link_type {
        AX25_KISS => packet.push(kiss::kind_of(frame)),
        IEEE_802_15_4_PHY => packet.extend(PHY_SYNC.into_iter().chain([0])),
        IEEE_802_15_4_TAP => tap::append_header(frame, packet),
        BLE_RADIO => ble_sniffers::append_header(frame, packet),
        RADIOTAP => wifi::append_header(frame, packet),
        _ => {}
    }
}
