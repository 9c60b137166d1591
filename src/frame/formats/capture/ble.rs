//! Bluetooth LE link-layer packets: access address, PDU, CRC.

use std::collections::HashMap;

use super::packet::Order::Little;
use crate::frame::origin::{Auxiliary, Trailer};

/// How many access addresses are remembered at a time.
const MAX_CONNECTIONS: usize = 1 << 16;
const ADVERTISING_ADDRESS: u32 = 0x8e89_bed6;
const ADVERTISING_INIT: u32 = 0x55_5555;
const CONNECT_REQUEST: u8 = 5;
const EXTENDED_ADVERTISING: u8 = 7;
/// A 2-byte header, two device addresses, 22 bytes that describe the connection, and the CRC.
const CONNECT_REQUEST_LEN: usize = 39;
/// The optional fields of an extended header that stand before the one that announces periodic advertising.
const FIELDS_BEFORE_SYNC: [usize; 5] = [6, 6, 1, 2, 3];
const CRC_POLY: u32 = 0x100_065b;

#[derive(Clone, Copy)]
enum Start {
    Known {
        init: u32,
        periodic: bool,
    },
    /// One packet that the sniffer found good, which ended in `crc`, had this start value.
    Seen {
        init: u32,
        crc: [u8; 3],
    },
}

/// The CRC start values that the capture has shown, by access address.
#[derive(Default)]
pub struct Connections(HashMap<u32, Start>);

impl Connections {
    /// What a packet whose PDU starts at `skip` ends in. `vouched` is that the sniffer found its CRC good.
    pub fn trailer(&mut self, packet: &[u8], skip: u8, vouched: bool) -> Trailer {
        let (address, pdu) = (Little.u32(packet, 0), packet.get(skip.into()..).unwrap_or_default());
        let start = match address {
            Some(ADVERTISING_ADDRESS) => {
                // A wrong start value would make a whole good connection look bad.
                let intact = |_: &(u32, Start)| start_value(pdu) == Some(ADVERTISING_INIT);
                if let Some((address, start)) = announced(pdu).filter(intact) {
                    self.remember(address, start);
                }
                Some(Start::Known { init: ADVERTISING_INIT, periodic: false })
            }
            Some(address) if vouched => self.learn(address, pdu),
            _ => address.and_then(|address| self.0.get(&address).copied()),
        };
        match start {
            Some(Start::Known { init, periodic }) => {
                Trailer::Ble { init: Some(init), skip, auxiliary: periodic.then_some(Auxiliary::Periodic) }
            }
            _ => Trailer::Ble { init: None, skip, auxiliary: None },
        }
    }

    /// Whether a packet passes with its PDU at `skip`, under the start value that its access address has so far.
    pub fn passes(&self, packet: &[u8], skip: usize) -> bool {
        let init = Little.u32(packet, 0).and_then(|address| match self.0.get(&address) {
            _ if address == ADVERTISING_ADDRESS => Some(ADVERTISING_INIT),
            Some(&Start::Known { init, .. }) => Some(init),
            _ => None,
        });
        init.is_some() && packet.get(skip..).and_then(start_value) == init
    }

    /// Two packets must agree, since some sniffers put anything in the CRC's place.
    fn learn(&mut self, address: u32, pdu: &[u8]) -> Option<Start> {
        let earlier = self.0.get(&address).copied();
        if matches!(earlier, Some(Start::Known { .. })) {
            return earlier;
        }
        let (init, crc) = (start_value(pdu)?, *pdu.last_chunk()?);
        let agrees =
            matches!(earlier, Some(Start::Seen { init: same, crc: other }) if same == init && other != crc);
        let start = if agrees { Start::Known { init, periodic: false } } else { Start::Seen { init, crc } };
        self.remember(address, start);
        Some(start)
    }

    fn remember(&mut self, address: u32, start: Start) {
        if self.0.len() == MAX_CONNECTIONS {
            self.0.clear();
        }
        self.0.insert(address, start);
    }
}

/// The access address and start value that a connect request or an extended advertisement gives.
fn announced(pdu: &[u8]) -> Option<(u32, Start)> {
    let (at, periodic) = match *pdu {
        [kind, ..] if kind & 15 == CONNECT_REQUEST && pdu.len() == CONNECT_REQUEST_LEN => (14, false),
        [kind, _, len, present, ..]
            if kind & 15 == EXTENDED_ADVERTISING && len & 63 > 0 && present & 0x20 != 0 =>
        {
            let before = (0..).zip(FIELDS_BEFORE_SYNC).filter(|(index, _)| present >> index & 1 == 1);
            (4 + before.map(|(_, len)| len).sum::<usize>() + 9, true)
        }
        _ => return None,
    };
    Some((Little.u32(pdu, at)?, Start::Known { init: Little.u32(pdu, at + 3)? >> 8, periodic }))
}

/// The one start value under which the PDU passes the CRC that it ends in. A PDU that passes leaves the register
/// empty, so this runs the register backwards from there.
fn start_value(pdu: &[u8]) -> Option<u32> {
    let bits = pdu.iter().rev().flat_map(|byte| (0..8).rev().map(move |bit| u32::from(byte >> bit & 1)));
    let undo = |register: u32, bit: u32| (register ^ ((register & 1) * CRC_POLY)) >> 1 ^ bit << 23;
    (pdu.len() >= 5).then(|| bits.fold(0, undo))
}
