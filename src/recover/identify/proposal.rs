//! A chain as far as it is known, from the payload outwards.

use std::cmp::Ordering;

use super::evidence::Support;
use crate::spec::with_keys;

/// So many independent frames must pass; one fewer will do behind a sync word or flags, or with this much evidence.
pub const WITNESSES: usize = 3;
const OVERWHELMING: f64 = 64.0;
/// A chain that cost no more than this to find is an ordinary one, and no shadow of a simpler one in another view.
const ORDINARY_COST: f64 = 26.0;

#[derive(Clone, Default)]
pub struct Proposal {
    /// In the sender's order.
    pub stages: Vec<String>,
    /// How many of them were found within the payload of the next.
    pub inner: usize,
    /// A `length` stage that would fit before them, but is not needed.
    pub length: Option<String>,
    /// What is still to be spelled: the bits around the frame, its inversion, and its length if nothing tells that.
    pub before: usize,
    pub after: usize,
    pub inverted: bool,
    pub frame_bits: Option<usize>,

    /// The rows that pass, and all that were tried.
    pub matches: usize,
    pub rows: usize,
    /// About how many of the others would pass but for bit errors.
    pub damaged: usize,
    pub support: Support,
    /// The bits that it took to choose it.
    pub cost: f64,
    /// It is not sure unless one row in so many passes.
    pub least_share: usize,
    pub is_framed: bool,
    /// No bits of the rows are dropped before its frames, or follow them.
    pub fills_rows: bool,
    /// A check or a code confirms its frames.
    pub is_checked: bool,
    pub note: Option<&'static str>,
}

impl Proposal {
    /// For stages that every one of so many rows passes.
    pub fn unchecked(rows: usize) -> Self {
        Self { matches: rows, rows, least_share: 2, ..Self::default() }
    }

    /// A stream has so many stretches that one of them passes some check.
    pub fn is_worth_showing(&self) -> bool {
        let is_lone = self.is_framed && self.support.witnesses < 2;
        self.support.is_worth_showing() && (!is_lone || self.support.evidence >= OVERWHELMING)
    }

    pub fn is_sure(&self) -> bool {
        let may_be_fewer = self.is_framed || self.support.evidence >= OVERWHELMING;
        self.support.is_beyond_chance()
            && (!self.is_checked || self.support.witnesses + usize::from(may_be_fewer) >= WITNESSES)
            && self.least_share * self.matches >= self.rows
    }

    /// Whether a wider search of the same rows would be in vain.
    pub fn is_settled(&self) -> bool {
        self.is_sure() && self.is_checked && 2 * (self.matches + self.damaged) > self.rows
    }

    /// Whether a search of other views would be too.
    pub fn is_final(&self) -> bool {
        self.is_settled() && self.is_no_shadow()
    }

    /// Whether it stands for itself, and not for another chain that it happens to follow from.
    pub fn is_no_shadow(&self) -> bool {
        self.is_sure()
            && (self.cost <= ORDINARY_COST || self.support.explained > OVERWHELMING * self.matches as f64)
    }

    /// The better one first: the sure ones by how much they explain, then the others by their evidence.
    pub fn compare(&self, other: &Self) -> Ordering {
        let merit = |of: &Self| if of.is_sure() { of.support.explained } else { of.support.evidence };
        other.is_sure().cmp(&self.is_sure()).then(merit(other).total_cmp(&merit(self)))
    }

    /// After `cost` more bits were spent on choosing it.
    pub fn costing(self, cost: f64) -> Self {
        Self { support: self.support.less(cost), cost: self.cost + cost, ..self }
    }

    /// With the inversion and the bits around it spelled.
    pub fn padded(mut self) -> Self {
        self.stages.extend(std::mem::take(&mut self.inverted).then(|| String::from("invert")));
        let (before, after) = (std::mem::take(&mut self.before), std::mem::take(&mut self.after));
        let keys = [(before > 0, format!("before={before}")), (after > 0, format!("after={after}"))];
        self.stages.extend((before + after > 0).then(|| spelled("pad", keys)));
        self
    }

    /// With further stages, the first of which takes up an inversion if it can.
    pub fn under(mut self, stages: &[impl AsRef<str>]) -> Self {
        let mut stages: Vec<String> = stages.iter().map(|stage| stage.as_ref().to_owned()).collect();
        if let Some(first) = stages.first_mut().filter(|first| self.inverted && *first == "nrzm") {
            (*first, self.inverted) = (String::from("nrzi"), false);
        }
        let mut wrapped = self.padded();
        wrapped.stages.extend(stages);
        wrapped
    }

    /// A lone check keeps the spec that `--crc` takes.
    pub fn spec(&self) -> String {
        let length = self.length.iter().filter(|_| self.stages.len() > 1);
        length.chain(&self.stages).map(String::as_str).collect::<Vec<_>>().join(" + ")
    }
}

/// A stage's name, and those of the keys that are marked.
pub fn spelled(name: &str, keys: impl IntoIterator<Item = (bool, String)>) -> String {
    let keys = keys.into_iter().filter(|&(is_needed, _)| is_needed);
    keys.fold(String::from(name), |spec, (_, key)| with_keys(&spec, &key))
}

/// A length as specs write it.
pub fn span(bits: usize) -> String {
    if bits % 8 == 0 { (bits / 8).to_string() } else { format!("{bits}bits") }
}
