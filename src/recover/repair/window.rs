//! The frames that are remembered, and how to find those that may be copies of one.

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::ops::Range;
use std::rc::Rc;

use super::known::{Known, KnownFrames, Solved};
use super::settings::Settings;
use super::traffic::NEIGHBOURS;
use crate::chain::FrameCheck;
use crate::frame::Frame;
use crate::recover::Verdict;

/// The most memory that the frames of a window hold, whatever its length in frames. Two windows are kept.
const MAX_WINDOW_BYTES: u64 = 24 << 20;
/// How many frames are followed each way through each index.
const CHAIN_LEN: usize = 10;
const KEYED_CHAIN_LEN: usize = 32;
/// Frame control and sequence number in 802.15.4, and a counter or an address in most other formats.
const HEADER_LEN: usize = 3;

/// The indexes: by the key or else the header; by the end, where the check is; and by the bytes after the header.
pub const BY_HEADER: usize = 1;
pub const BY_ALL: usize = 3;
const BODY: Range<usize> = HEADER_LEN..HEADER_LEN + 5;

pub struct Entry {
    pub frame: Frame,
    pub verdict: Verdict,
    /// None if the frame cannot take part in a repair.
    pub check: Option<Rc<FrameCheck>>,
    /// The frame that it stands for, as far as is known.
    truth: Option<Rc<Known>>,
    /// How that was found, if from this frame alone.
    pub solved_alone: Option<Solved>,
    /// Whether it is likelier than not a copy of a known frame.
    pub resembles: bool,
    /// The odds that it is no copy of its truth, if they are too low to be worth another judgement.
    pub settled: Option<f64>,
    /// Whether the model of the traffic has learnt from it, and the mature model of the damage.
    pub studied: bool,
    pub taught: bool,
    /// Stand for the last searches that it took part in, which need not be repeated: alone, in a pair and in a vote.
    pub tried: [u64; 3],
    /// The memory of all frames before it.
    offset: u64,
    links: [Option<Link>; BY_ALL],
}

impl Entry {
    /// Frames that resemble a known one often share their errors too, and would merge into another by chance.
    pub fn is_unexplained(&self) -> bool {
        self.verdict == Verdict::Bad && self.truth.is_none() && !self.resembles
    }

    pub fn truth(&self) -> Option<&Rc<Known>> {
        self.truth.as_ref()
    }
}

/// A frame's hash in an index, and the frames before and after it that have the same.
#[derive(Clone, Copy)]
struct Link {
    hash: u64,
    next: [Option<u64>; 2],
}

/// Frames are known by their number from 0.
pub struct Window {
    pub known: KnownFrames,
    entries: VecDeque<Entry>,
    first: u64,
    bytes: u64,
    latest: HashMap<u64, u64>,
    settings: Settings,
}

impl Window {
    pub fn new(settings: Settings) -> Self {
        let (known, entries, latest) = Default::default();
        Self { known, entries, first: 0, bytes: 0, latest, settings }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn end(&self) -> u64 {
        self.first + self.entries.len() as u64
    }

    pub fn get(&self, id: u64) -> Option<&Entry> {
        self.entries.get(id.checked_sub(self.first)? as usize)
    }

    pub fn get_mut(&mut self, id: u64) -> Option<&mut Entry> {
        self.entries.get_mut(id.checked_sub(self.first)? as usize)
    }

    pub fn push(&mut self, frame: Frame, verdict: Verdict, check: Option<Rc<FrameCheck>>) -> u64 {
        let (id, data) = (self.end(), &frame.data);
        let marks = check.as_ref().map_or([None; BY_ALL], |check| {
            let start = data.get(self.settings.key.clone().unwrap_or(0..HEADER_LEN));
            [start, data.get(data.len().saturating_sub(check.width().div_ceil(8))..), data.get(BODY)]
        });
        let links = std::array::from_fn(|index| {
            let hash =
                BuildHasherDefault::<DefaultHasher>::default().hash_one((index, frame.bits(), marks[index]?));
            let earlier = self.latest.insert(hash, id);
            if let Some(link) = earlier.and_then(|earlier| self.get_mut(earlier)?.links[index].as_mut()) {
                link.next[1] = Some(id);
            }
            Some(Link { hash, next: [earlier, None] })
        });
        let offset = self.bytes;
        // A frame that is known is held twice, and the window's length bounds what every frame takes.
        self.bytes += (frame.footprint() - size_of::<Frame>() + frame.data.len()) as u64;
        let (truth, solved_alone, resembles, settled, studied, taught, tried) = Default::default();
        self.entries.push_back(Entry {
            frame,
            verdict,
            check,
            truth,
            solved_alone,
            resembles,
            settled,
            studied,
            taught,
            tried,
            offset,
            links,
        });
        id
    }

    pub fn set_truth(&mut self, id: u64, truth: Option<Rc<Known>>) {
        truth.iter().for_each(|known| self.known.count(known, 1));
        let before = self.get_mut(id).and_then(|entry| std::mem::replace(&mut entry.truth, truth));
        before.iter().for_each(|known| self.known.count(known, -1));
    }

    /// Whether `windows` windows have passed since the frame came.
    fn is_older(&self, id: u64, windows: u64) -> bool {
        self.get(id).is_none_or(|entry| {
            self.end() - id > windows * self.settings.window as u64
                || self.bytes - entry.offset > windows * MAX_WINDOW_BYTES
        })
    }

    /// Whether no further copy of the frame can come.
    pub fn is_closed(&self, id: u64) -> bool {
        self.is_older(id, 1)
            || self.get(id).zip(self.entries.back()).is_some_and(|(old, new)| !self.near_in_time(old, new))
    }

    /// Whether less than an eighth of the frame's window is left.
    pub fn closes_soon(&self, id: u64) -> bool {
        8 * (self.end() - id) > 7 * self.settings.window as u64
    }

    #[inline]
    fn near_in_time(&self, first: &Entry, second: &Entry) -> bool {
        match (self.settings.within, first.frame.origin.time, second.frame.origin.time) {
            (Some(within), Some(first), Some(second)) => first.abs_diff(second) <= within,
            _ => true,
        }
    }

    /// Drops frames that no frame from `head` on can still need.
    pub fn forget(&mut self, head: u64) {
        while self.first < head && self.is_older(self.first, 2) {
            self.set_truth(self.first, None);
            let Some(entry) = self.entries.pop_front() else { return };
            for link in entry.links.into_iter().flatten().filter(|link| link.next[1].is_none()) {
                self.latest.remove(&link.hash);
            }
            self.first += 1;
        }
    }

    /// The other frames under the same check that are near frame `id`, the nearest first, and then those that share
    /// one of its first `indexes`. One of those may come twice.
    pub fn around(&self, id: u64, indexes: usize) -> Vec<(u64, &Entry)> {
        let Some(entry @ Entry { check: Some(check), .. }) = self.get(id) else { return Vec::new() };
        let mut found = Vec::with_capacity(2 * NEIGHBOURS as usize + 4 * CHAIN_LEN);
        let near = (1..=NEIGHBOURS).flat_map(|gap| [id.wrapping_sub(gap), id + gap]);
        found.extend(near.filter_map(|other| Some((other, self.get(other)?))));
        let chain_len = [if self.settings.key.is_some() { KEYED_CHAIN_LEN } else { CHAIN_LEN }, CHAIN_LEN, 2];
        for (index, way) in (0..indexes).flat_map(|index| [(index, 0), (index, 1)]) {
            let next = |entry: &Entry| entry.links[index]?.next[way].and_then(|id| Some((id, self.get(id)?)));
            let chain = std::iter::successors(next(entry), |(_, entry)| next(entry));
            found.extend(chain.filter(|(other, _)| other.abs_diff(id) > NEIGHBOURS).take(chain_len[index]));
        }
        found.retain(|(_, other)| other.check.as_ref().is_some_and(|other| Rc::ptr_eq(other, check)));
        found
    }

    /// Whether the settings let two frames be copies.
    pub fn may_be_copies(&self, (id, entry): (u64, &Entry), (other_id, other): (u64, &Entry)) -> bool {
        let (data, others) = (&entry.frame.data, &other.frame.data);
        let same_key = |key: &Range<usize>| {
            data.get(key.clone()).is_some_and(|bytes| Some(bytes) == others.get(key.clone()))
        };
        entry.frame.bits() == other.frame.bits()
            && id.abs_diff(other_id) <= self.settings.window as u64
            && self.settings.key.as_ref().is_none_or(same_key)
            && self.near_in_time(entry, other)
    }

    /// Whether the settings let any frame of the window be a copy of any other.
    pub fn allows_any_copy(&self) -> bool {
        self.settings.key.is_none() && self.settings.within.is_none() && self.len() <= self.settings.window
    }

    /// Whether the last frame is near frame `id`, or shares an index with it.
    pub fn last_bears_on(&self, id: u64) -> bool {
        let (Some(entry), Some(last)) = (self.get(id), self.entries.back()) else { return false };
        let hash = |entry: &Entry, index: usize| entry.links[index].map(|link| link.hash);
        let shares = |index: usize| hash(entry, index).is_some() && hash(entry, index) == hash(last, index);
        self.end() - id <= NEIGHBOURS + 1 || (0..BY_ALL).any(shares)
    }
}
