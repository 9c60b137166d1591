//! Bit fields in byte strings, most significant bit first.
//!
//! The writers append: they keep what stands before their position and clear the rest of their last byte.

/// `LEADING[n]` has its first `n` bits set. A node has no barrel shifter, so masks come from tables.
pub const LEADING: [u8; 9] = [0x00, 0x80, 0xc0, 0xe0, 0xf0, 0xf8, 0xfc, 0xfe, 0xff];

/// `BIT[n]` has bit `n` set.
pub const BIT: [u8; 8] = [0x80, 0x40, 0x20, 0x10, 0x08, 0x04, 0x02, 0x01];

#[inline]
pub fn get(bytes: &[u8], at: usize) -> bool {
    bytes[at / 8] & BIT[at % 8] != 0
}

#[inline]
pub fn flip(bytes: &mut [u8], at: usize) {
    bytes[at / 8] ^= BIT[at % 8];
}

/// Flips the bits set in `pattern`, whose top bit stands for the one at `at`.
#[inline]
pub fn flip_from(bytes: &mut [u8], at: usize, pattern: u8) {
    // A node shifts by a constant much faster.
    let [first, second] = match at % 8 {
        0 => [pattern, 0],
        4 => (u16::from(pattern) << 4).to_be_bytes(),
        skip if pattern == BIT[0] => [BIT[skip], 0],
        skip => (u16::from(pattern) << (8 - skip)).to_be_bytes(),
    };
    bytes[at / 8] ^= first;
    if second != 0 {
        bytes[at / 8 + 1] ^= second;
    }
}

pub const ONES_OF_NIBBLE: [u8; 16] = [0, 1, 1, 2, 1, 2, 2, 3, 1, 2, 2, 3, 2, 3, 3, 4];

/// How many bits of a byte are set.
#[inline]
pub fn ones(byte: u8) -> usize {
    usize::from(ONES_OF_NIBBLE[usize::from(byte >> 4)] + ONES_OF_NIBBLE[usize::from(byte & 15)])
}

/// The `len` bits from `at`, at most 8, at the top of a byte.
#[cfg_attr(target_pointer_width = "16", inline(never))]
#[cfg_attr(not(target_pointer_width = "16"), inline)]
pub fn leading(bytes: &[u8], at: usize, len: usize) -> u8 {
    let (index, skip) = (at / 8, at % 8);
    let next = if skip + len > 8 { bytes[index + 1] } else { 0 };
    (u16::from_be_bytes([bytes[index], next]) << skip).to_be_bytes()[0] & LEADING[len]
}

/// The `len` bits from `at`, 1 to 8, as a number.
#[inline]
pub fn read(bytes: &[u8], at: usize, len: usize) -> u8 {
    leading(bytes, at, len) >> (8 - len)
}

/// A word with its first `len` bits set, up to 16.
pub const fn leading_of_word(len: usize) -> u16 {
    if len > 8 { u16::from_be_bytes([0xff, LEADING[len - 8]]) } else { u16::from_be_bytes([LEADING[len], 0]) }
}

/// The 16 bits from `at`, with zeros for those past the end.
#[inline(never)]
pub fn word(bytes: &[u8], at: usize) -> u16 {
    let (mut word, third) = match bytes[at / 8..] {
        [first, second, third, ..] => (u16::from_be_bytes([first, second]), third),
        [first, second] => (u16::from_be_bytes([first, second]), 0),
        [first] => (u16::from(first) << 8, 0),
        [] => (0, 0),
    };
    let mut third = u16::from(third);
    // A node shifts by constants much faster.
    if at & 4 != 0 {
        (word, third) = (word << 4, third << 4);
    }
    if at & 2 != 0 {
        (word, third) = (word << 2, third << 2);
    }
    if at & 1 != 0 {
        (word, third) = (word << 1, third << 1);
    }
    word | third >> 8
}

/// The `len` bits from `at`, 1 to 16, as a number.
#[inline(never)]
pub fn number(bytes: &[u8], at: usize, len: usize) -> u16 {
    if len <= 8 { read(bytes, at, len).into() } else { word(bytes, at) >> (16 - len) }
}

/// Fills `target` with the bytes that start `shift` bits into `previous`, which `source` follows.
fn copy_shifted(mut previous: u8, source: &[u8], target: &mut [u8], shift: usize) {
    let mut source = source.iter();
    for byte in target {
        let next = source.next().copied().unwrap_or(0);
        (*byte, previous) = ((u16::from_be_bytes([previous, next]) << shift).to_be_bytes()[0], next);
    }
}

/// Appends `len` bits of `source`, from bit `from`, at bit `at` of `target`.
pub fn append(source: &[u8], from: usize, target: &mut [u8], at: usize, len: usize) {
    let (skip, end) = (at % 8, at + len);
    if len == 0 {
        return;
    }
    let (source, target) = (&source[from / 8..], &mut target[at / 8..=(end - 1) / 8]);
    let before = target[0];
    let shift = from.wrapping_sub(at) % 8;
    if shift == 0 {
        match target {
            [only] => *only = source[0],
            _ => target.copy_from_slice(&source[..target.len()]),
        }
    } else {
        let (previous, source) = if from % 8 > skip { (source[0], &source[1..]) } else { (0, source) };
        // A node shifts by a constant much faster, and codes on nibbles need no other.
        if shift == 4 {
            copy_shifted(previous, source, target, 4)
        } else {
            copy_shifted(previous, source, target, shift)
        }
    }
    target[0] ^= (target[0] ^ before) & LEADING[skip];
    target[target.len() - 1] &= LEADING[(end - 1) % 8 + 1];
}

/// How many of the `len` bits from `at` are set.
pub fn count(bytes: &[u8], at: usize, len: usize) -> usize {
    let (mut count, mut done) = (0, 0);
    while done < len {
        let width = (len - done).min(8);
        count += ones(leading(bytes, at + done, width));
        done += width;
    }
    count
}

/// Adds `source` to `target` over GF(2).
#[cfg_attr(target_pointer_width = "16", inline(never))]
#[cfg_attr(not(target_pointer_width = "16"), inline)]
pub fn xor(target: &mut [u8], source: &[u8]) {
    for (sum, term) in target.iter_mut().zip(source) {
        *sum ^= term;
    }
}
