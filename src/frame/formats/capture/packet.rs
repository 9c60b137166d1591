//! What the readers of pcap and pcapng have in common.

/// One packet of a capture, with its link header.
pub struct Packet<'a> {
    pub bytes: &'a [u8],
    /// Its length on the air. Some writers state less than they captured.
    pub original_len: u32,
    /// The file says that the packet ends in an FCS of 32 bits.
    pub has_fcs32: bool,
}

/// The length of a record, and its packet if it holds one.
pub type Record<'a> = (usize, Option<Packet<'a>>);

/// Why the buffered bytes gave no record.
pub enum Stop {
    Incomplete,
    Damaged(&'static str),
    PastLimit(String),
}

impl Stop {
    pub fn check_len(len: usize, limit: usize) -> Result<(), Self> {
        if len <= limit {
            return Ok(());
        }
        Err(Self::PastLimit(format!("a record of {len} bytes is past the limit of {limit}")))
    }
}

/// The byte order of the machine that wrote a capture. Each method is none past the end of `bytes`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Order {
    Little,
    Big,
}

impl Order {
    /// The order in which `bytes` has `magic` at `at`.
    pub fn of(magic: u32, bytes: &[u8], at: usize) -> Option<Self> {
        [Self::Little, Self::Big].into_iter().find(|order| order.u32(bytes, at) == Some(magic))
    }

    pub fn u16(self, bytes: &[u8], at: usize) -> Option<u16> {
        self.lowest_first(bytes, at).map(u16::from_le_bytes)
    }

    pub fn u32(self, bytes: &[u8], at: usize) -> Option<u32> {
        self.lowest_first(bytes, at).map(u32::from_le_bytes)
    }

    pub fn i64(self, bytes: &[u8], at: usize) -> Option<i64> {
        self.lowest_first(bytes, at).map(i64::from_le_bytes)
    }

    fn lowest_first<const N: usize>(self, bytes: &[u8], at: usize) -> Option<[u8; N]> {
        let mut field = *bytes.get(at..)?.first_chunk::<N>()?;
        if self == Self::Big {
            field.reverse();
        }
        Some(field)
    }

    /// Fields of a type, a length and a value that is filled to four bytes, as far as they are whole.
    pub fn fields(self, bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
        self.fields_filled_to(4, bytes)
    }

    pub fn fields_filled_to(self, unit: usize, mut bytes: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
        std::iter::from_fn(move || {
            let (kind, len) = (self.u16(bytes, 0)?, usize::from(self.u16(bytes, 2)?));
            let value = bytes.get(4..4 + len)?;
            bytes = bytes.get(4 + len.next_multiple_of(unit)..).unwrap_or_default();
            Some((kind, value))
        })
    }
}
