//! Whether the chip at the other end is the board's, as far as that can be told.

use std::ops::Range;

use super::board::{Board, Clock, Region};
use super::{NodeError, NodeResult};

/// A chip's memory, through a probe or a bootloader. Addresses and lengths are even.
pub trait Memory {
    fn read(&mut self, range: Range<u32>) -> NodeResult<Vec<u8>>;
    fn write(&mut self, address: u32, bytes: &[u8]) -> NodeResult<()>;
}

/// The family's ID stands here in ROM, high byte first.
pub const ID_ADDRESS: u32 = 0x0ff0;
/// The ID of the MSP430F1611 and the MSP430F1612, which differ only in their fuses and their memory.
const TWINS_ID: u16 = 0xf16c;
const IDS: [(&str, u16); 3] = [("F1611", TWINS_ID), ("F1612", TWINS_ID), ("G2553", 0x2553)];
/// RAM in an MSP430F1611, and flash in an MSP430F1612.
const DISPUTED: Range<u32> = 0x2500..0x2540;

/// What is known of a chip that may be the board's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Identity {
    /// It is the board's part, or the board names none.
    Accepted,
    /// An MSP430F1611 or an MSP430F1612.
    Twin,
    Unknown,
}

/// The board's part, without `MSP430`.
fn part_of(board: &Board) -> Option<String> {
    Some(board.part.as_ref()?.to_uppercase().trim_start_matches("MSP430").to_owned())
}

fn id_of(board: &Board) -> Option<u16> {
    let part = part_of(board)?;
    IDS.iter().find(|(name, _)| *name == part).map(|&(_, id)| id)
}

/// Whether a name that mspdebug gave the chip can be `part`. It writes `x` for a digit that it cannot tell.
fn names_part(found: &str, part: &str) -> bool {
    let fits = |(ours, theirs): (char, char)| theirs == 'x' || ours.eq_ignore_ascii_case(&theirs);
    let mut names = found.split(['/', ' ']).map(|name| name.trim_start_matches("MSP430"));
    names.any(|name| name.len() == part.len() && part.chars().zip(name.chars()).all(fits))
}

/// A chip that is not the board's. It becomes an error once it is known what has been done to it.
#[derive(Debug, PartialEq, Eq)]
pub struct WrongChip(String);

impl WrongChip {
    fn new(board: &Board, found: &str) -> Self {
        let part = board.part.as_deref().unwrap_or_default();
        Self(format!("the chip {found}, but {} has an {part}", board.name))
    }

    pub fn refusal(self, was_erased: bool) -> NodeError {
        let state = if was_erased { "it was erased before that could be told" } else { "nothing was erased" };
        NodeError::Link(format!("{}; {state}; check --board and --device", self.0))
    }
}

/// A driver that cannot read fuses gives both twins the name of the first.
pub fn by_name(board: &Board, found: &str) -> Result<Identity, WrongChip> {
    match part_of(board) {
        Some(_) if id_of(board) == Some(TWINS_ID) && names_part(found, "F1611") => Ok(Identity::Twin),
        Some(part) if !names_part(found, &part) => Err(WrongChip::new(board, &format!("is an {found}"))),
        _ => Ok(Identity::Accepted),
    }
}

/// `rom` is what stands at [`ID_ADDRESS`]. A simulator has nothing there.
pub fn by_id(board: &Board, rom: &[u8]) -> Result<Identity, WrongChip> {
    match (id_of(board), rom.first_chunk().map(|&id| u16::from_be_bytes(id))) {
        _ if board.part.is_none() => Ok(Identity::Accepted),
        (None, _) | (_, None | Some(0 | 0xffff)) => Ok(Identity::Unknown),
        (Some(ours), Some(id)) if id != ours => Err(WrongChip::new(board, &format!("has the ID {id:#06x}"))),
        (Some(TWINS_ID), _) => Ok(Identity::Twin),
        _ => Ok(Identity::Accepted),
    }
}

/// Tells the twins apart once the chip is erased. An image for the one would verify on the other, and not run.
pub fn other_twin(board: &Board, memory: &mut dyn Memory) -> NodeResult<Option<WrongChip>> {
    let is_in = |region: Region| (region.start..region.end()).contains(&DISPUTED.start);
    let found = if is_in(board.flash) && memory.read(DISPUTED)?.iter().any(|&byte| byte != 0xff) {
        "has no erased flash at 0x2500, and so seems to be an MSP430F1611"
    } else if is_in(board.ram) && !is_ram(memory, DISPUTED.start)? {
        "has no RAM at 0x2500, and so seems to be an MSP430F1612"
    } else {
        return Ok(None);
    };
    Ok(Some(WrongChip::new(board, found)))
}

/// Flash cannot set a bit again. A write that tries may be refused, or do nothing.
fn is_ram(memory: &mut dyn Memory, address: u32) -> NodeResult<bool> {
    memory.write(address, &[0; 2])?;
    Ok(memory.write(address, &[0xff; 2]).is_ok() && memory.read(address..address + 2)? == [0xff; 2])
}

/// Whether the firmware will find the calibration that it sets its clock from erased.
pub fn lacks_calibration(board: &Board, memory: &mut dyn Memory) -> NodeResult<bool> {
    let address = if board.clock_hz == 1_000_000 { 0x10fe } else { 0x10fc };
    Ok(board.clock == Clock::Calibrated && memory.read(address..address + 2)?[1] == 0xff)
}

#[cfg(test)]
mod tests {
    use super::super::board::BOARDS;
    use super::*;

    #[test]
    fn a_name_is_trusted_only_as_far_as_a_driver_can_know_it() {
        let [msb430, telosb, launchpad] = &BOARDS;
        assert_eq!(by_name(msb430, "MSP430F1612"), Ok(Identity::Accepted));
        assert_eq!(by_name(msb430, "MSP430F1611"), Ok(Identity::Twin));
        assert_eq!(by_name(telosb, "MSP430F1611 (id = 0x0012)"), Ok(Identity::Twin));
        assert!(["MSP430G2xx3", "MSP430G2553/G2403"].iter().all(|name| by_name(launchpad, name).is_ok()));
        for (board, name) in [(telosb, "MSP430F1612"), (launchpad, "MSP430G2xx2"), (telosb, "MSP430F161")] {
            assert!(by_name(board, name).is_err(), "{name}");
        }
    }

    #[test]
    fn an_id_is_compared_where_the_part_has_a_known_one() {
        let other = Board { part: Some("MSP430F149".into()), ..BOARDS[0].clone() };
        assert_eq!(by_id(&BOARDS[2], &[0x25, 0x53]), Ok(Identity::Accepted));
        assert_eq!(by_id(&BOARDS[0], &[0xf1, 0x6c]), Ok(Identity::Twin));
        assert_eq!(by_id(&BOARDS[0], &[0xff, 0xff]), Ok(Identity::Unknown));
        assert_eq!(by_id(&other, &[0xf1, 0x49]), Ok(Identity::Unknown));
        assert!(by_id(&BOARDS[0], &[0xf1, 0x49]).is_err());
    }
}
