//! The headers that Bluetooth LE sniffers put before a packet: the common one, and Nordic's.

use super::ble::Connections;
use super::packet::Order::Little;
use crate::frame::bluetooth;
use crate::frame::contents::Frame;
use crate::frame::origin::{Auxiliary, Trailer};

const ADDRESS_LEN: u8 = 4;
/// On the coded PHY a coding indicator follows the access address.
const CODED_PHY: u16 = 2;
const AUXILIARY: [Auxiliary; 4] =
    [Auxiliary::Advertising, Auxiliary::Chain, Auxiliary::Periodic, Auxiliary::ScanResponse];

pub const HEADER_LEN: usize = 10;
const FLAGS_AT: usize = 8;
const DEWHITENED: u16 = 0x0001;
const SIGNAL_VALID: u16 = 0x0002;
const DECRYPTED: u16 = 0x0008;
const PDU_TYPE: u16 = 0x0380;
const AUXILIARY_PDU: u16 = 0x0080;
const CRC_CHECKED: u16 = 0x0400;
const CRC_PASSED: u16 = 0x0800;

const NORDIC_HEADER_LEN: usize = 17;
const NORDIC_LEGACY: [u8; 2] = [0xbe, 0xef];
const NORDIC_ADVERTISING: u8 = 2;
const NORDIC_DATA: u8 = 6;
const NORDIC_CRC_PASSED: u8 = 0x01;
const NORDIC_ENCRYPTED: u8 = 0x04;

/// What a sniffer means when it does not say that a packet is de-whitened.
#[derive(Clone, Copy, Default)]
enum Whitening {
    #[default]
    AsSpecified,
    /// It gives the channel's index in place of the RF channel.
    ByIndex,
    /// It has only left the flag clear.
    Undone,
}

impl Whitening {
    fn channel_index(self, stated: u8) -> Option<u8> {
        match (self, stated) {
            (Self::Undone, _) => None,
            (Self::ByIndex, _) | (_, 39..) => Some(stated),
            (_, 0) => Some(37),
            (_, 12) => Some(38),
            (_, ..12) => Some(stated - 1),
            _ => Some(stated - 2),
        }
    }
}

/// What the earlier Bluetooth packets of a capture have shown.
#[derive(Default)]
pub struct Bluetooth {
    connections: Connections,
    whitening: Whitening,
}

/// What a header says of its packet.
#[derive(Clone, Copy, Default)]
struct Flags {
    coded: bool,
    /// The CRC was computed over other bytes.
    decrypted: bool,
    auxiliary: Option<Auxiliary>,
}

impl Bluetooth {
    /// Each of these takes a frame that is out of its header already.
    pub fn bare(&mut self, frame: &Frame) -> Trailer {
        self.trailer(frame, Flags { coded: self.seems_coded(&frame.data), ..Flags::default() })
    }

    /// With no header to name the PHY, only the length byte and the CRC show a coding indicator, which is 0 or 1.
    fn seems_coded(&self, packet: &[u8]) -> bool {
        let at = usize::from(ADDRESS_LEN);
        let fits = |pdu: usize| packet.get(pdu + 1).is_some_and(|&len| pdu + pdu_len(len) == packet.len());
        fits(at + 1) && packet[at] <= 1 && (!fits(at) || self.connections.passes(packet, at + 1))
    }

    pub fn under_common_header(&mut self, frame: &mut Frame) -> Trailer {
        let flags = Little.u16(&frame.origin.wrapping, FLAGS_AT).unwrap_or_default();
        let coded = flags >> 14 == CODED_PHY;
        if flags & SIGNAL_VALID != 0 {
            frame.push_value("rssi", frame.origin.wrapping[1] as i8);
        }
        if flags & CRC_CHECKED != 0 {
            frame.origin.crc_ok = Some(flags & CRC_PASSED != 0);
        }
        if flags & DEWHITENED == 0 {
            self.dewhiten(frame, usize::from(ADDRESS_LEN) + usize::from(coded));
        }
        let auxiliary =
            (flags & PDU_TYPE == AUXILIARY_PDU).then_some(AUXILIARY[usize::from(flags >> 12 & 3)]);
        self.trailer(frame, Flags { coded, decrypted: flags & DECRYPTED != 0, auxiliary })
    }

    pub fn under_nordic_header(&mut self, frame: &mut Frame) -> Trailer {
        let [.., id, _, flags, channel, rssi] = frame.origin.wrapping[..FLAGS_AT + 3] else {
            return Trailer::Foreign;
        };
        frame.push_value("rssi", -i16::from(rssi));
        frame.origin.crc_ok = Some(flags & NORDIC_CRC_PASSED != 0);
        let advertising = id == NORDIC_ADVERTISING && !frame.origin.wrapping.starts_with(&NORDIC_LEGACY);
        let flags = Flags {
            coded: u16::from(flags >> 4 & 7) == CODED_PHY,
            decrypted: !advertising && flags & NORDIC_ENCRYPTED != 0,
            auxiliary: (advertising && channel < 37).then_some(AUXILIARY[usize::from(flags >> 1 & 3)]),
        };
        self.trailer(frame, flags)
    }

    fn trailer(&mut self, frame: &Frame, flags: Flags) -> Trailer {
        let checkable = !flags.decrypted && frame.origin.missing == 0;
        let vouched = checkable && frame.origin.crc_ok == Some(true);
        match self.connections.trailer(&frame.data, ADDRESS_LEN + u8::from(flags.coded), vouched) {
            Trailer::Ble { init, skip, auxiliary } => Trailer::Ble {
                init: init.filter(|_| checkable),
                skip,
                auxiliary: flags.auxiliary.or(auxiliary),
            },
            other => other,
        }
    }

    /// The reading that makes the PDU's length byte right is taken; for a damaged packet, the last that did.
    fn dewhiten(&mut self, frame: &mut Frame, pdu_start: usize) {
        let (header, missing) = (&mut frame.origin.wrapping, frame.origin.missing);
        let Some(pdu) = frame.data.get_mut(pdu_start..).filter(|pdu| pdu.len() >= 2) else { return };
        let sequence =
            |way: Whitening| way.channel_index(header[0]).into_iter().flat_map(bluetooth::whitening);
        let fits =
            |way: &Whitening| pdu_len(pdu[1] ^ sequence(*way).nth(1).unwrap_or(0)) == pdu.len() + missing;
        let ways = [self.whitening, Whitening::Undone, Whitening::AsSpecified, Whitening::ByIndex];
        self.whitening = ways.into_iter().find(fits).unwrap_or(self.whitening);
        pdu.iter_mut().zip(sequence(self.whitening)).for_each(|(byte, mask)| *byte ^= mask);
        header[FLAGS_AT] |= DEWHITENED as u8;
    }
}

/// The bytes of a PDU with this length byte, with its header and its CRC.
fn pdu_len(stated: u8) -> usize {
    2 + usize::from(stated) + 3
}

/// The length of Nordic's header, unless the packet is one of the sniffer's own messages.
pub fn nordic_header_len(packet: &[u8]) -> Option<usize> {
    let id = *packet.get(if packet.starts_with(&NORDIC_LEGACY) { 2 } else { 6 })?;
    matches!(id, NORDIC_ADVERTISING | NORDIC_DATA).then_some(NORDIC_HEADER_LEN)
}

/// Wireshark believes the sniffer's verdict where there is one.
pub fn clear_verdict(header: &mut [u8]) {
    if let Some(flags) = header.get_mut(FLAGS_AT + 1) {
        *flags &= !((CRC_CHECKED | CRC_PASSED) >> 8) as u8;
    }
}

/// Nordic's header always has a verdict.
pub fn pass_nordic_verdict(header: &mut [u8]) {
    if let Some(flags) = header.get_mut(FLAGS_AT) {
        *flags |= NORDIC_CRC_PASSED;
    }
}

pub fn append_header(frame: &Frame, packet: &mut Vec<u8>) {
    let rssi = frame.value("rssi").and_then(|text| text.parse::<f32>().ok());
    packet.extend([0, rssi.unwrap_or_default() as i8 as u8, 0, 0, 0, 0, 0, 0]);
    packet.extend((DEWHITENED | rssi.map_or(0, |_| SIGNAL_VALID)).to_le_bytes());
}
