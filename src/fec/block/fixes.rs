//! The corrections found for a block.

/// The corrections for one block: each a bit offset in the block, and the bits to flip from there on.
///
/// An erased symbol is listed even where it needs no flip.
pub struct Fixes<'s> {
    words: &'s mut [u16],
    /// The words in use, two for each fix.
    used: usize,
}

impl<'s> Fixes<'s> {
    pub fn new(words: &'s mut [u16]) -> Self {
        Self { words, used: 0 }
    }

    pub fn len(&self) -> usize {
        self.used / 2
    }

    pub fn clear(&mut self) {
        self.used = 0;
    }

    /// `pattern` holds the bits to flip at its top.
    pub fn push(&mut self, offset: usize, pattern: u8) {
        self.words[self.used..][..2].copy_from_slice(&[offset as u16, pattern.into()]);
        self.used += 2;
    }

    /// Adds `pattern` to the fix at `offset`, or makes one.
    pub fn combine(&mut self, offset: usize, pattern: u8) {
        if let Some(fix) = self.iter_mut().find(|fix| usize::from(fix[0]) == offset) {
            fix[1] ^= u16::from(pattern);
            return;
        }
        self.push(offset, pattern);
    }

    /// Each fix as its offset and its pattern.
    pub fn iter_mut(&mut self) -> impl Iterator<Item = &mut [u16]> {
        self.words[..self.used].chunks_exact_mut(2)
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, u8)> {
        let mut words = self.words[..self.used].iter();
        core::iter::from_fn(move || Some((usize::from(*words.next()?), *words.next()? as u8)))
    }
}
