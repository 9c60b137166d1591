//! A received frame set against one that may have been sent, byte by byte.

use std::cell::OnceCell;
use std::f64::consts::LN_2;

use super::chance::Chance;
use crate::frame::Frame;

/// A bit was dropped or added, on a link that sends the high or the low bit of a byte first.
pub const SLIPS: usize = 4;
/// Stands for the number of differing bits in a byte that is mostly erased.
pub const ERASED: u8 = 9;

/// So many bytes are taken at once, as vectors. Their costs add up to less than 256.
const LANES: usize = 16;
/// Slips are weighed unless they are so many bits less likely than plain noise.
const SLIP_MARGIN: usize = 56;

/// A bad frame, and what it would be without a slip or a filled tail.
pub struct Reading<'f> {
    pub frame: &'f Frame,
    /// From this byte on, all bits have one value.
    pub tail: usize,
    /// The bits of the byte before that continue the run.
    tail_bits: u8,
    bytes: OnceCell<Vec<Byte>>,
}

/// One byte of a bad frame. The words have a byte for each slip.
#[derive(Clone, Copy)]
struct Byte {
    received: u8,
    /// The bits that are neither erased nor fill.
    known: u8,
    /// As it was sent, if it came after a slip, and the bits of that which are known.
    unslipped: u32,
    kept: u32,
}

pub struct Difference<'d> {
    pub reading: &'d Reading<'d>,
    /// The other frame, which is longer if this one is cut.
    pub sent: &'d [u8],
    /// How many bits of each byte differ.
    pub weights: Vec<u8>,
    first_slip: OnceCell<usize>,
}

const ONES: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        table[byte] = byte.count_ones() as u8;
        byte += 1;
    }
    table
};

pub fn ones(byte: u8) -> u8 {
    ONES[usize::from(byte)]
}

/// For each slip, the bits after the first that differs, which is where a slip within the byte is taken to be.
const AFTER_FIRST: [u32; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < 256 {
        let lower = (0x7f_u32 >> (byte as u8).leading_zeros()) as u8;
        let higher = (0xfe_u32 << (byte as u8).trailing_zeros()) as u8;
        table[byte] = u32::from_le_bytes([lower, lower, higher, higher]);
        byte += 1;
    }
    table
};

#[inline(always)]
fn unslipped(before: u8, byte: u8, after: u8) -> [u8; SLIPS] {
    [before << 7 | byte >> 1, byte << 1 | after >> 7, before >> 7 | byte << 1, byte >> 1 | after << 7]
}

/// Outside an event, no noise and no change gives a byte with so many wrong bits a chance above 2^-(this / 2).
#[inline(always)]
fn least_cost(weight: u8) -> u8 {
    7 * u8::from(weight > 0) + 5 * u8::from(weight > 1) + 3 * u8::from(weight > 2)
}

fn padded<const N: usize>(bytes: &[u8]) -> [u8; N] {
    bytes.first_chunk().copied().unwrap_or_else(|| {
        let mut padded = [0; N];
        padded[..bytes.len()].copy_from_slice(bytes);
        padded
    })
}

/// The sum of [`least_cost`] over `len` bytes, each read with the slip that suits it best, or with none. `around` has
/// a byte more on either side than `sent`.
#[inline(never)]
fn least_costs(around: &[u8; LANES + 2], sent: &[u8; LANES], len: u8) -> usize {
    let mut costs = [0; LANES];
    for (lane, cost) in costs.iter_mut().enumerate() {
        let weight = |byte: u8| (byte ^ sent[lane]).count_ones() as u8;
        let [a, b, c, d] = unslipped(around[lane], around[lane + 1], around[lane + 2]);
        let least = weight(around[lane + 1]).min(weight(a)).min(weight(b)).min(weight(c)).min(weight(d));
        *cost = least_cost(least) * u8::from((lane as u8) < len);
    }
    costs.into_iter().fold(0, u8::wrapping_add).into()
}

/// The number of set bits in each byte.
#[inline(always)]
fn ones_by_byte(word: u64) -> u64 {
    let pairs = word - (word >> 1 & 0x5555_5555_5555_5555);
    let nibbles = (pairs & 0x3333_3333_3333_3333) + (pairs >> 2 & 0x3333_3333_3333_3333);
    (nibbles + (nibbles >> 4)) & 0x0f0f_0f0f_0f0f_0f0f
}

impl<'f> Reading<'f> {
    pub fn of(frame: &'f Frame) -> Self {
        let data = &frame.data;
        let fill = !(0xff << (8 * data.len() - frame.bits()));
        let run = |value: u8| {
            let filled = |index: usize| data[index] | if index + 1 == data.len() { fill & value } else { 0 };
            let tail = (0..data.len()).rposition(|index| filled(index) != value).map_or(0, |index| index + 1);
            let edge = if tail == 0 { 0xff } else { filled(tail - 1) ^ value };
            let (low, high) = (!(0xff << edge.trailing_zeros()), !(0xff >> edge.leading_zeros()));
            (tail, if ones(low) >= ones(high) { low } else { high })
        };
        let shorter = |&(tail, bits): &(usize, u8)| 8 * tail - usize::from(ones(bits));
        let (tail, tail_bits) = std::cmp::min_by_key(run(0), run(0xff), shorter);
        Self { frame, tail, tail_bits, bytes: OnceCell::new() }
    }

    fn is_erased(&self, index: usize) -> bool {
        self.frame.erased.get(index).is_some_and(|&mask| ones(mask) >= 4)
    }

    fn known(&self, index: usize) -> u8 {
        let fill = (8 * index + 8).saturating_sub(self.frame.bits());
        0xff << fill & !self.frame.erased.get(index).unwrap_or(&0)
    }

    fn bytes(&self) -> &[Byte] {
        let data = &self.frame.data;
        let at = |index: usize| data.get(index).copied().unwrap_or(0);
        let byte = |index: usize| {
            let known = self.known(index);
            // An added bit pushes the last one out of the frame.
            let kept =
                if index + 1 == data.len() { [known, known << 1, known, known >> 1] } else { [known; SLIPS] };
            let unslipped =
                u32::from_le_bytes(unslipped(at(index.wrapping_sub(1)), at(index), at(index + 1)));
            Byte { received: data[index], known, unslipped, kept: u32::from_le_bytes(kept) }
        };
        self.bytes.get_or_init(|| (0..data.len()).map(byte).collect())
    }

    /// The chance of the received frame among all of its length.
    pub fn chance_of_any(&self) -> Chance {
        Chance::from_log(self.log_chance_of_any(self.frame.data.len()))
    }

    /// The logarithm of that for its first bytes.
    pub fn log_chance_of_any(&self, len: usize) -> f64 {
        let erased = (0..len.min(self.frame.erased.len())).filter(|&index| self.is_erased(index)).count();
        -8.0 * LN_2 * (len - erased) as f64
    }

    pub fn chance_of_any_at(&self, index: usize) -> f64 {
        if self.is_erased(index) { 1.0 } else { 1.0 / 256.0 }
    }

    /// In the byte before the tail: the bits of the run, and how many of the others differ from `sent`.
    pub fn before_tail(&self, sent: &[u8]) -> (u8, u8) {
        self.tail.checked_sub(1).map_or((0, 0), |index| {
            let differing = (self.frame.data[index] ^ sent[index]) & self.known(index);
            (ones(self.tail_bits), ones(differing & !self.tail_bits))
        })
    }

    /// No damage makes this frame of `sent`, or of any sibling of it, with a greater chance. It takes far less time
    /// than the chance itself.
    pub fn ceiling(&self, sent: &[u8]) -> Chance {
        /// Each byte that is partly erased may cost nothing, and so may the one that a slip is in.
        const DEAREST: usize = 15;
        /// For a noise that hits only some frames.
        const HITS: f64 = 4.0;
        // The first byte and the last before the tail lack a neighbour.
        let (data, inner) = (&self.frame.data[..self.tail], self.tail.saturating_sub(2));
        let cost_from = |start: usize| {
            let len = LANES.min(inner - start);
            let (around, sent) = (padded(&data[start..]), padded(&sent[start + 1..]));
            least_costs(&around, &sent, len as u8)
        };
        let cost: usize = (0..inner).step_by(LANES).map(cost_from).sum();
        let free = 1 + self.frame.erased.iter().filter(|&&mask| mask != 0).count();
        let cost = cost.saturating_sub(free * DEAREST);
        Chance::from_log(HITS.ln() - LN_2 * cost as f64 / 2.0)
    }

    /// Whether this frame has more in common with one of its length than chance gives. An event leaves one end as it
    /// was, and noise or an early slip leaves the whole alike.
    pub fn is_like(&self, sent: &[u8]) -> bool {
        const END_LEN: usize = 4;
        /// The ceiling of unrelated frames falls by over six bits with each byte.
        const BITS_PER_BYTE: f64 = 5.0;
        let ends = (0..self.tail.min(END_LEN)).chain(self.tail.saturating_sub(END_LEN)..self.tail);
        ends.filter(|&index| (self.frame.data[index] ^ sent[index]) & self.known(index) == 0).count() >= 2
            || self.ceiling(sent) > Chance::from_log(-LN_2 * BITS_PER_BYTE * self.tail as f64)
    }

    /// `sent` is at least as long as this frame.
    pub fn against<'d>(&'d self, sent: &'d [u8]) -> Difference<'d> {
        let data = &self.frame.data;
        let mut weights: Vec<u8> = data.iter().zip(sent).map(|(a, b)| (a ^ b).count_ones() as u8).collect();
        let first_masked = if self.frame.erased.is_empty() { data.len() - 1 } else { 0 };
        for index in first_masked..data.len() {
            let weight = ones((data[index] ^ sent[index]) & self.known(index));
            weights[index] = if self.is_erased(index) { ERASED } else { weight };
        }
        Difference { reading: self, sent, weights, first_slip: OnceCell::new() }
    }
}

impl Difference<'_> {
    /// How many bits of a byte differ if each slip came before it, and if it came within it.
    #[inline(always)]
    pub fn slipped(&self, index: usize) -> [[u8; SLIPS]; 2] {
        if self.weights[index] == ERASED {
            return [[ERASED; SLIPS]; 2];
        }
        let (byte, sent) = (self.reading.bytes()[index], self.sent[index]);
        let after = (byte.unslipped ^ u32::from_le_bytes([sent; SLIPS])) & byte.kept;
        let within = after & AFTER_FIRST[usize::from((byte.received ^ sent) & byte.known)];
        let weights = ones_by_byte(u64::from(within) << 32 | u64::from(after));
        [weights as u32, (weights >> 32) as u32].map(u32::to_le_bytes)
    }

    /// A slip before this byte would leave so much unexplained that it is nothing beside plain noise.
    pub fn first_slip(&self) -> usize {
        *self.first_slip.get_or_init(|| {
            let (len, wrong) =
                (self.weights.len(), self.weights.iter().map(|&weight| u32::from(weight)).sum::<u32>());
            let mut allowed =
                2 * (SLIP_MARGIN + wrong as usize * (8 * len).next_power_of_two().ilog2() as usize);
            if allowed > len * usize::from(least_cost(8)) {
                return 0;
            }
            let is_too_dear = |&index: &usize| {
                let least = self.slipped(index)[0].into_iter().min().filter(|&weight| weight != ERASED);
                allowed = allowed.saturating_sub(least.map_or(0, least_cost).into());
                allowed == 0
            };
            (0..len).rev().find(is_too_dear).unwrap_or(0)
        })
    }
}
