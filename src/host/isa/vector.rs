//! What every instruction set can do with a vector of bytes.

use std::array::from_fn;
use std::ops::{Deref, DerefMut};

use super::signs::Signs;

/// The bytes of a vector on every instruction set but AVX-512.
pub const LANES: usize = 32;
pub type Bytes = [u8; LANES];

/// An instruction set. Holding a value is the proof that this processor has it.
pub trait Isa: Copy + Send + Sync + 'static {
    type Vector: Copy;
    /// A linear map from the bits of a byte to those of another, such as the product with an element of a field.
    type Map: Copy + Send + Sync;

    const LANES: usize = LANES;

    /// Runs `kernel`, which must be inlined, compiled for this instruction set.
    #[inline(always)]
    fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        kernel()
    }

    fn load_at(self, bytes: &[u8], at: usize) -> Self::Vector;
    fn store_at(self, bytes: &mut [u8], at: usize, vector: Self::Vector);
    fn xor(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    fn or(self, a: Self::Vector, b: Self::Vector) -> Self::Vector;
    /// A bit for each byte that is not zero, the first lowest.
    fn nonzeros(self, vector: Self::Vector) -> u64;
    /// The map with these images of a byte's bits, the lowest first.
    fn map(images: [u8; 8]) -> Self::Map;
    /// Maps every byte.
    fn apply(self, vector: Self::Vector, map: &Self::Map) -> Self::Vector;

    #[inline(always)]
    fn signs(self, values: &[i8; Signs::VALUES]) -> Signs {
        Signs::of(values)
    }

    #[inline(always)]
    fn zero(self) -> Self::Vector {
        self.load_at(&[0; 64], 0)
    }
}

/// A map's values for the 16 low nibbles, and then for the 16 high ones.
pub fn nibble_tables(images: [u8; 8]) -> Bytes {
    let mut tables = [0; LANES];
    for (table, images) in tables.chunks_exact_mut(16).zip(images.chunks_exact(4)) {
        for nibble in 1..16usize {
            table[nibble] = table[nibble & (nibble - 1)] ^ images[nibble.trailing_zeros() as usize];
        }
    }
    tables
}

/// A map's value for every byte.
pub fn byte_table(images: [u8; 8]) -> [u8; 256] {
    let tables = nibble_tables(images);
    from_fn(|byte| tables[byte & 15] ^ tables[16 + (byte >> 4)])
}

/// Bytes that start on a cache line, so that no vector among them straddles two.
#[derive(Default)]
pub struct Aligned {
    bytes: Vec<u8>,
    start: usize,
}

impl Aligned {
    const LINE: usize = 64;

    pub fn zeros(len: usize) -> Self {
        let mut bytes = vec![0u8; len + Self::LINE];
        let start = bytes.as_ptr().addr().wrapping_neg() % Self::LINE;
        bytes.truncate(start + len);
        Self { bytes, start }
    }
}

impl Deref for Aligned {
    type Target = [u8];

    #[inline(always)]
    fn deref(&self) -> &[u8] {
        &self.bytes[self.start..]
    }
}

impl DerefMut for Aligned {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[self.start..]
    }
}
