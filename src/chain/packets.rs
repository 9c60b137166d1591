//! A group of frames under a packet code.
//!
//! The redundancy covers the frames with their CRCs, and each redundant frame has a CRC of its own. A restored
//! frame must pass its CRC but is not verified by it: a CRC is linear, so a sum of the wrong frames passes too.
//! A last, short group has fewer data frames and all its redundant ones.

use std::fmt::{self, Display};

use super::bits::differences;
use super::outcome::{Decoded, Fault};
use super::seal::{check_whole_bytes, seal, unsealed_bits};
use crate::fec::PacketCode;
use crate::frame::{Frame, Status};
use crate::host::FastCrc;

/// The most bytes in a group, with every frame counted as long as its longest.
pub const MAX_GROUP_LEN: usize = 32 << 20;

#[derive(Debug)]
pub struct GroupTooLong;

impl Display for GroupTooLong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "a group of frames this long, metadata included, is past the limit of {} MiB; use shorter frames or groups",
            MAX_GROUP_LEN >> 20
        )
    }
}

impl std::error::Error for GroupTooLong {}

pub struct PacketGroup<'a> {
    code: PacketCode,
    crc: Option<&'a FastCrc>,
    frames: Vec<Frame>,
    slots: Vec<u8>,
}

/// One data frame of a decoded group.
pub struct Member {
    pub received: Frame,
    pub outcome: Decoded,
    /// If the outcome is good, the frame without its CRC.
    pub payload: Vec<u8>,
    /// The bits that were changed in a frame that did arrive.
    pub positions: Vec<usize>,
}

/// What the frames that arrived say about a group's slots.
#[derive(Clone, Copy)]
struct Slots {
    len: usize,
    padded: bool,
}

impl<'a> PacketGroup<'a> {
    pub fn new(code: PacketCode, crc: Option<&'a FastCrc>) -> Self {
        Self { code, crc, frames: Vec::new(), slots: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.frames.len()
    }

    /// Adds a frame, unless the group would then pass [`MAX_GROUP_LEN`].
    pub fn push(&mut self, frame: &Frame) -> Result<(), GroupTooLong> {
        let about = self.frames.iter().chain([frame]).map(|frame| frame.footprint() - frame.data.capacity());
        if frame.data.len() * self.code.packets() > MAX_GROUP_LEN || about.sum::<usize>() > MAX_GROUP_LEN {
            return Err(GroupTooLong);
        }
        self.frames.push(frame.clone());
        Ok(())
    }

    fn crc_len(&self) -> usize {
        self.crc.map_or(0, |crc| crc.crc().stored_len())
    }

    /// Gives the redundant frames for the sealed frames pushed so far, and starts a new group.
    /// A lost frame counts as an empty one, and so comes back as lost.
    pub fn encode<E: From<Fault>>(
        &mut self,
        encode: impl FnOnce(&mut [u8]) -> Result<(), E>,
    ) -> Result<Vec<Frame>, E> {
        let frames = std::mem::take(&mut self.frames);
        let len = self.code.slot_len(frames.iter().map(|frame| frame.data.len()));
        self.slots.clear();
        self.slots.resize(len * self.code.packets(), 0);
        for (slot, frame) in self.slots.chunks_mut(len).zip(&frames) {
            fill(slot, &frame.data);
        }
        encode(&mut self.slots)?;
        let exact_bits = frames.iter().any(|frame| frame.exact_bits.is_some()).then_some(len * 8);
        let redundant = self.slots.chunks(len).skip(self.code.data_packets()).map(|slot| {
            let mut frame = Frame { exact_bits, ..Frame::from_bytes(slot) };
            seal(&mut frame, self.crc).map(|()| frame)
        });
        Ok(redundant.collect::<Result<_, _>>()?)
    }

    /// Gives the data frames among those pushed so far, and starts a new group.
    ///
    /// `work` restores the symbols flagged as lost or, given no flags, encodes.
    pub fn decode<E>(
        &mut self,
        mut work: impl FnMut(&mut [u8], Option<&mut [bool]>) -> Result<(), E>,
    ) -> Result<Vec<Member>, E> {
        let mut members: Vec<Member> =
            std::mem::take(&mut self.frames).into_iter().map(|frame| member(frame, self.crc)).collect();
        let Some(count @ 1..) = members.len().checked_sub(self.code.redundant_packets()) else {
            members.iter_mut().for_each(|member| member.outcome = Decoded::failed(Fault::GroupTooShort));
            return Ok(members);
        };
        let mut redundant = members.split_off(count);
        let Some(slots) = self.size_slots(&mut members, &mut redundant) else { return Ok(members) };
        let mut lost = self.fill_slots(slots, &members, &redundant);
        let data_symbols = self.code.data_packets() * self.code.symbols_per_packet();
        if lost[..data_symbols].contains(&true) {
            work(&mut self.slots, Some(&mut lost))?;
        }
        let places = self.slots.chunks(slots.len).zip(lost.chunks(self.code.symbols_per_packet()));
        for (member, (slot, lost)) in members.iter_mut().zip(places) {
            if !member.outcome.status.is_good() && !lost.contains(&true) {
                member.restore(slot, slots.padded, self.crc);
            }
        }
        if !lost[..data_symbols].contains(&true) {
            work(&mut self.slots, None)?;
            let expected = self.slots.chunks(slots.len).skip(self.code.data_packets());
            if redundant
                .iter()
                .zip(expected)
                .any(|(member, slot)| member.outcome.status.is_good() && member.payload != slot)
            {
                members.iter_mut().for_each(|member| member.outcome = Decoded::failed(Fault::GroupMismatch));
            }
        }
        Ok(members)
    }

    /// Takes the slots' length from the redundant frames, and fails the frames that do not fit it.
    fn size_slots(&self, data: &mut [Member], redundant: &mut [Member]) -> Option<Slots> {
        let lengths =
            || redundant.iter().filter(|member| member.is_usable()).map(|member| member.received.data.len());
        let most_common =
            lengths().max_by_key(|&len| (lengths().filter(|&other| other == len).count(), len))?;
        let len = most_common.saturating_sub(self.crc_len());
        if len == 0 || len % self.code.symbols_per_packet() != 0 {
            data.iter_mut().for_each(|member| member.outcome = Decoded::failed(Fault::GroupMismatch));
            return None;
        }
        let padded = !data.iter().any(|member| member.is_usable() && member.received.data.len() == len);
        let refuse_unless = |member: &mut Member, fits: &dyn Fn(usize) -> bool| {
            if member.is_usable() && !fits(member.received.data.len()) {
                member.outcome = Decoded::failed(Fault::OutOfGroup);
            }
        };
        data.iter_mut()
            .for_each(|member| refuse_unless(member, &|own| if padded { own < len } else { own == len }));
        redundant.iter_mut().for_each(|member| refuse_unless(member, &|own| own == most_common));
        Some(Slots { len, padded })
    }

    /// Lays the group out, and flags each symbol that is lost.
    fn fill_slots(&mut self, slots: Slots, data: &[Member], redundant: &[Member]) -> Vec<bool> {
        let symbols = self.code.symbols_per_packet();
        let mut lost = vec![false; self.code.packets() * symbols];
        self.slots.clear();
        self.slots.resize(slots.len * self.code.packets(), 0);
        // What is left of a partly erased frame is unchecked, so it is used only where it is needed.
        let damaged = data.iter().chain(redundant).filter(|member| !member.outcome.status.is_good()).count();
        let use_parts = damaged > self.code.redundant_packets();
        for (index, member) in (0..).zip(data).chain((self.code.data_packets()..).zip(redundant)) {
            let (frame, flags) = (&member.received, &mut lost[index * symbols..][..symbols]);
            if !(member.outcome.status.is_good() || use_parts && member.is_usable()) {
                flags.fill(true);
                continue;
            }
            fill(
                &mut self.slots[index * slots.len..][..slots.len],
                &frame.data[..frame.data.len().min(slots.len)],
            );
            for (flag, mask) in flags.iter_mut().zip(frame.erased.chunks(slots.len / symbols)) {
                *flag = mask.iter().any(|&byte| byte != 0);
            }
        }
        lost
    }
}

fn fill(slot: &mut [u8], data: &[u8]) {
    slot[..data.len()].copy_from_slice(data);
    PacketCode::pad(slot, data.len());
}

/// A frame, judged by itself.
fn member(received: Frame, crc: Option<&FastCrc>) -> Member {
    let checked = check_whole_bytes(received.bits())
        .and(received.erasures().map_or(Ok(()), |_| Err(Fault::Erased)))
        .and_then(|()| unsealed_bits(&received.data, received.bits(), crc));
    let (outcome, payload) = match checked {
        _ if received.lost => (Decoded::of(Status::Lost), Vec::new()),
        Ok(bits) => (
            Decoded { verified: crc.is_some(), ..Decoded::of(Status::Clean) },
            received.data[..bits / 8].to_vec(),
        ),
        Err(fault) => (Decoded::failed(fault), Vec::new()),
    };
    Member { received, outcome, payload, positions: Vec::new() }
}

impl Member {
    /// Whether its length, and whatever is not erased, can be relied on.
    fn is_usable(&self) -> bool {
        self.outcome.status.is_good() || self.outcome.fault == Some(Fault::Erased)
    }

    fn restore(&mut self, slot: &[u8], padded: bool, crc: Option<&FastCrc>) {
        let len = if padded { PacketCode::unpadded_len(slot) } else { Some(slot.len()) };
        let checked = match len {
            Some(0) => return,
            Some(len) => unsealed_bits(&slot[..len], len * 8, crc).map(|bits| (&slot[..len], bits)),
            None => Err(Fault::GroupMismatch),
        };
        match checked {
            Ok((sealed, bits)) => {
                self.payload = sealed[..bits / 8].to_vec();
                self.positions = differences(&self.received.data, sealed).collect();
                self.outcome = Decoded::of(Status::Corrected);
                self.outcome.report.corrected_bits = self.positions.len();
                self.outcome.report.count_block(Some(1));
            }
            Err(fault) => self.outcome = Decoded::failed(fault),
        }
    }
}
