//! The MAC header of IEEE 802.15.4, in its versions of 2003, 2006 and 2015, and the addresses of other links.

use serde::Serialize;

use crate::frame::{Auxiliary, Frame, Hex, Trailer, ax25};

const TYPES: [&str; 8] =
    ["beacon", "data", "ack", "command", "reserved", "multipurpose", "fragment", "extended"];
const MULTIPURPOSE: usize = 5;
const BLE_ADVERTISING_ADDRESS: [u8; 4] = 0x8e89_bed6_u32.to_le_bytes();
const BLE_ADVERTISING_TYPES: [&str; 8] =
    ["adv-ind", "adv-direct", "adv-nonconn", "scan-req", "scan-rsp", "connect-req", "adv-scan", "adv-ext"];
const WIFI_TYPES: [&str; 4] = ["management", "control", "data", "extension"];
const BLE_DATA_TYPES: [&str; 4] = ["reserved", "data", "data", "control"];

/// Addresses and PAN identifiers are written as Wireshark shows them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Header {
    #[serde(rename = "type")]
    pub kind: Option<&'static str>,
    pub seq: Option<u8>,
    pub dst_pan: Option<String>,
    pub dst: Option<String>,
    pub src_pan: Option<String>,
    pub src: Option<String>,
}

/// The frame control field of 802.15.4.
#[derive(Clone, Copy)]
pub struct Control(u16);

impl Control {
    pub fn of(bytes: &[u8]) -> Option<Self> {
        Some(Self(u16::from_le_bytes(*bytes.first_chunk()?)))
    }

    fn field(self, at: u8, bits: u8) -> usize {
        usize::from(self.0 >> at) & ((1 << bits) - 1)
    }

    /// The acknowledgement of 2003 and 2006, which is just this field and a sequence number.
    pub fn is_plain_ack(self) -> bool {
        self.0 & !0x1010 == 2
    }

    /// Whether it has a type, a version and address modes that the standard defines.
    pub fn is_valid(self) -> bool {
        self.layout().is_some()
    }

    /// A multipurpose frame may do with one byte.
    fn len(self) -> usize {
        if self.field(0, 4) == MULTIPURPOSE { 1 } else { 2 }
    }

    /// The lengths of sequence number, destination PAN and address, and source PAN and address.
    fn layout(self) -> Option<[usize; 5]> {
        let address_len = |mode| [Some(0), None, Some(2), Some(8)][mode];
        if self.field(0, 3) == MULTIPURPOSE {
            let (dst, src) = (address_len(self.field(4, 2))?, address_len(self.field(6, 2))?);
            let long = |at| self.field(at, 1) * (self.len() - 1);
            return Some([1 - long(10), 2 * long(8), dst, 0, src]);
        }
        let (dst, src) = (address_len(self.field(10, 2))?, address_len(self.field(14, 2))?);
        let (compressed, version) = (self.field(6, 1) == 1, self.field(12, 2));
        let (dst_pan, src_pan) = match (version, dst, src) {
            _ if self.field(0, 3) > 3 => return None,
            (0 | 1, ..) => (dst > 0, src > 0 && !compressed),
            // Table 7-2 of the 2015 standard.
            (2, 0, 0) => (compressed, false),
            (2, 0, _) => (false, !compressed),
            (2, _, 0) | (2, 8, 8) => (!compressed, false),
            (2, ..) => (true, !compressed),
            _ => return None,
        };
        let seq = usize::from(version < 2 || self.field(8, 1) == 0);
        Some([seq, 2 * usize::from(dst_pan), dst, 2 * usize::from(src_pan), src])
    }
}

fn address(bytes: &[u8]) -> Option<String> {
    match *bytes {
        [] => None,
        [low, high] => Some(format!("0x{high:02x}{low:02x}")),
        _ => Some(bytes.iter().rev().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(":")),
    }
}

impl Header {
    /// As much of the header as is there. An 802.15.4 header starts after `skip` bytes.
    pub fn of(frame: &Frame, skip: usize) -> Self {
        let header = match frame.origin.trailer {
            Trailer::Foreign => None,
            Trailer::Stripped => Self::ax25(&frame.data),
            Trailer::ModeS => Self::mode_s(&frame.data),
            Trailer::Wifi { .. } => Self::wifi(&frame.data),
            Trailer::Ble { skip, auxiliary, .. } => Self::ble(&frame.data, skip.into(), auxiliary),
            _ => frame.data.get(skip..).and_then(Self::ieee_802_15_4),
        };
        header.unwrap_or_default()
    }

    fn ieee_802_15_4(bytes: &[u8]) -> Option<Self> {
        let control = Control::of(bytes)?;
        let mut end = control.len();
        let [seq, dst_pan, dst, src_pan, src] = control.layout().unwrap_or_default().map(|len| {
            end += len;
            bytes.get(end - len..end).unwrap_or_default()
        });
        let [dst_pan, dst, src_pan, src] = [dst_pan, dst, src_pan, src].map(address);
        Some(Self {
            kind: Some(TYPES[control.field(0, 3)]),
            seq: seq.first().copied(),
            dst_pan,
            dst,
            src_pan,
            src,
        })
    }

    fn ax25(bytes: &[u8]) -> Option<Self> {
        let [dst, src] = ax25::addresses(bytes)?.map(Some);
        Some(Self { kind: Some("ax25"), dst, src, ..Self::default() })
    }

    /// Only some formats give the aircraft's address in the clear.
    fn mode_s(bytes: &[u8]) -> Option<Self> {
        let (kind, src) = match bytes.first().filter(|_| bytes.len() > 2)? >> 3 {
            11 => ("all-call", bytes.get(1..4)),
            17 | 18 => ("squitter", bytes.get(1..4)),
            19 => ("squitter", None),
            0 | 16 => ("air-air", None),
            4 | 5 => ("surveillance", None),
            20 | 21 => ("comm-b", None),
            24.. => ("comm-d", None),
            _ => return None,
        };
        Some(Self { kind: Some(kind), src: src.map(|address| Hex(address).to_string()), ..Self::default() })
    }

    /// The receiver, and the transmitter where the frame is long enough to name one.
    fn wifi(bytes: &[u8]) -> Option<Self> {
        let address_at =
            |at: usize| address(&bytes.get(at..at + 6)?.iter().rev().copied().collect::<Vec<u8>>());
        let kind = Some(WIFI_TYPES[usize::from(bytes.first()? >> 2 & 3)]);
        Some(Self { kind, dst: address_at(4), src: address_at(10), ..Self::default() })
    }

    /// The access address stands for the destination; an advertising packet names its sender too.
    fn ble(bytes: &[u8], pdu_start: usize, auxiliary: Option<Auxiliary>) -> Option<Self> {
        let (access, first) = (*bytes.first_chunk()?, usize::from(*bytes.get(pdu_start)?));
        let dst = Some(format!("{:#010x}", u32::from_le_bytes(access)));
        if let Some(auxiliary) = auxiliary.filter(|_| first & 15 == 7) {
            let kind = Some(match auxiliary {
                Auxiliary::Advertising => "aux-adv",
                Auxiliary::Chain => "aux-chain",
                Auxiliary::Periodic => "aux-sync",
                Auxiliary::ScanResponse => "aux-scan-rsp",
            });
            return Some(Self { kind, dst, ..Self::default() });
        }
        if access != BLE_ADVERTISING_ADDRESS {
            return Some(Self {
                kind: Some(BLE_DATA_TYPES[first & 3]),
                seq: Some((first >> 3 & 1) as u8),
                dst,
                ..Self::default()
            });
        }
        let src = bytes.get(pdu_start + 2..pdu_start + 8).filter(|_| first & 15 < 7).and_then(address);
        Some(Self { kind: BLE_ADVERTISING_TYPES.get(first & 15).copied(), dst, src, ..Self::default() })
    }
}
