//! A group of packets as a row of equal symbols, and sums of them.

use core::ops::Range;

/// A set of symbols: one from each of the first `columns`, along a row or a diagonal, and then those in `rest`.
#[derive(Clone, Default)]
pub struct Terms {
    columns: usize,
    rows: usize,
    /// The first symbol of the next column, and the row to take there.
    column_start: usize,
    row: usize,
    diagonal: bool,
    rest: Range<usize>,
}

impl Terms {
    /// Takes `row` from each of the first `columns`.
    pub fn row(columns: usize, rows: usize, row: usize) -> Self {
        Self { columns, rows, row, ..Self::default() }
    }

    /// Takes `row` from the first column, and one row less from each next.
    pub fn diagonal(columns: usize, rows: usize, row: usize, rest: Range<usize>) -> Self {
        Self { columns, rows, column_start: 0, row, diagonal: true, rest }
    }

    pub fn run(rest: Range<usize>) -> Self {
        Self { rest, ..Self::default() }
    }
}

impl Iterator for Terms {
    type Item = usize;

    #[inline(never)]
    fn next(&mut self) -> Option<usize> {
        while self.columns > 0 {
            let (symbol, imagined) = (self.column_start + self.row, self.row == self.rows);
            (self.columns, self.column_start) = (self.columns - 1, self.column_start + self.rows);
            if self.diagonal {
                self.row = self.row.checked_sub(1).unwrap_or(self.rows);
            }
            if !imagined {
                return Some(symbol);
            }
        }
        self.rest.next()
    }
}

/// Adds one symbol to another. The host brings a faster one.
pub type Xor<'a> = &'a dyn Fn(&mut [u8], &[u8]);

/// A group as a row of equal symbols.
pub struct Symbols<'a> {
    pub bytes: &'a mut [u8],
    pub len: usize,
    pub xor: Xor<'a>,
}

impl Symbols<'_> {
    /// Two different symbols: one to change, one to read.
    pub fn pair(&mut self, target: usize, source: usize) -> (&mut [u8], &[u8]) {
        let (before, after) = self.bytes.split_at_mut(target.max(source) * self.len);
        let (earlier, later) =
            (&mut before[target.min(source) * self.len..][..self.len], &mut after[..self.len]);
        if target < source { (earlier, later) } else { (later, earlier) }
    }

    #[inline(never)]
    pub fn clear(&mut self, target: usize) {
        self.bytes[target * self.len..][..self.len].fill(0);
    }

    pub fn add(&mut self, target: usize, sources: Terms) {
        let xor = self.xor;
        for source in sources.filter(|&source| source != target) {
            let (sum, term) = self.pair(target, source);
            xor(sum, term);
        }
    }

    #[inline(never)]
    pub fn set_to_sum(&mut self, target: usize, sources: Terms) {
        self.clear(target);
        self.add(target, sources);
    }

    /// If exactly one of `members` is lost, restores it, given that they have the same sum as the symbols `equal`.
    pub fn restore_only_gap(&mut self, lost: &mut [bool], members: &Terms, equal: Terms) -> bool {
        let mut gaps = members.clone().filter(|&member| lost[member]);
        let (Some(gap), None) = (gaps.next(), gaps.next()) else { return false };
        self.set_to_sum(gap, members.clone());
        self.add(gap, equal);
        lost[gap] = false;
        true
    }
}
