//! Follows the survivors back from the last step, and packs the bits that they spell.

use crate::host::isa::Portable;
use crate::host::isa::viterbi::{Kernel, Loops, Metrics, Walks};

/// A walk is one long chain of dependent instructions, so this many stretches are walked side by side.
const WALKS: usize = 4;

/// Below this many rounds in a stretch, joining the walks would cost what they save.
const LEAST_STRETCH: usize = 16;

pub struct Traceback<'a> {
    pub memory: usize,
    /// As the forward pass left them, for whole rounds.
    pub moves: &'a [u8],
    /// The position at the end of the last round.
    pub end: u8,
    /// Takes the position at the end of each round.
    pub positions: &'a mut [u8],
    /// How many rounds give their bits.
    pub settled: usize,
    pub bits: &'a mut Vec<u8>,
}

impl Kernel for Traceback<'_> {
    #[inline(always)]
    fn run<I: Metrics>(self, isa: I) {
        self.trace(isa);
    }

    fn run_portable(self) {
        self.trace(Portable);
    }
}

impl Traceback<'_> {
    #[inline(always)]
    fn trace(self, isa: impl Loops) {
        match self.memory {
            6 => {
                let walks = isa.walk_back(self.moves, self.positions);
                self.join::<6>(walks);
            }
            7 => self.join::<7>(None),
            _ => self.join::<8>(None),
        }
    }

    /// Each stretch is first walked from a guess. The true path then overwrites it until the two meet, which is soon.
    #[inline(always)]
    fn join<const MEMORY: usize>(self, walks: Option<Walks>) {
        let (moves, positions, round_len) = (self.moves, self.positions, (MEMORY << MEMORY) / 8);
        let Walks { count, stretch, starts } = match walks {
            Some(walks) => walks,
            None => walk_back::<MEMORY>(moves, positions),
        };
        let (mut round, mut position) = (positions.len(), usize::from(self.end));
        while round > 0 {
            round -= 1;
            if round < count * stretch && usize::from(positions[round]) == position {
                (round, position) = (round - round % stretch, starts[round / stretch].into());
            } else {
                positions[round] = position as u8;
                position = round_back::<MEMORY>(&moves[round * round_len..][..round_len], position);
            }
        }
        pack::<MEMORY>(&positions[..self.settled], self.bits);
    }
}

#[inline(always)]
fn walk_back<const MEMORY: usize>(moves: &[u8], positions: &mut [u8]) -> Walks {
    let stretch = Some(positions.len() / WALKS).filter(|&rounds| rounds >= LEAST_STRETCH).unwrap_or(0);
    let (mut guesses, round_len) = ([0; WALKS], (MEMORY << MEMORY) / 8);
    if stretch > 0 {
        let mut stretches = moves.chunks_exact(stretch * round_len).zip(positions.chunks_exact_mut(stretch));
        let mut next = || {
            let (moves, positions) = stretches.next().expect("there is a stretch for each walk");
            moves.chunks_exact(round_len).zip(positions)
        };
        for ((a, b), (c, d)) in next().zip(next()).zip(next().zip(next())).rev() {
            for ((moves, noted), position) in [a, b, c, d].into_iter().zip(&mut guesses) {
                *noted = *position as u8;
                *position = round_back::<MEMORY>(moves, *position);
            }
        }
    }
    Walks { count: WALKS, stretch, starts: std::array::from_fn(|walk| guesses[walk % WALKS] as u8) }
}

/// The position before a round, from the one after it.
#[inline(always)]
fn round_back<const MEMORY: usize>(moves: &[u8], mut position: usize) -> usize {
    let width = (1 << MEMORY) / 8;
    for step in (0..MEMORY).rev() {
        let word = &moves[step * width + (position / 64 * 8) % width..][..8];
        let word = u64::from_le_bytes(word.try_into().expect("the range has this length"));
        position ^= (word.wrapping_shr(position as u32) as usize & 1) << (MEMORY - 1 - step);
    }
    position
}

/// Appends the bits of rounds to `bits`, `MEMORY` bytes for every eight, with zeros to fill the last eight.
#[inline(always)]
fn pack<const MEMORY: usize>(positions: &[u8], bits: &mut Vec<u8>) {
    let start = bits.len();
    bits.resize(start + positions.len().div_ceil(8) * MEMORY, 0);
    let close_up = |eight: [u8; 8], bytes: &mut [u8]| {
        // Neighbours close up in three steps: bytes, then pairs of them, then fours.
        let mut word = u64::from_be_bytes(eight);
        for (half, low) in [(1, 0x00ff_00ff_00ff_00ff), (2, 0x0000_ffff_0000_ffff), (4, 0xffff_ffff)] {
            word = word & low | (word & !low) >> (half * (8 - MEMORY));
        }
        bytes.copy_from_slice(&word.to_be_bytes()[8 - MEMORY..]);
    };
    let (whole, mut targets) = (positions.chunks_exact(8), bits[start..].chunks_exact_mut(MEMORY));
    if !whole.remainder().is_empty() {
        let rest = std::array::from_fn(|at| whole.remainder().get(at).copied().unwrap_or(0));
        close_up(rest, targets.next_back().expect("there is room for the rest"));
    }
    for (eight, bytes) in whole.zip(targets) {
        close_up(eight.try_into().expect("the chunk has this length"), bytes);
    }
}
