//! What becomes of a frame.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Method {
    /// Another copy passes its CRC.
    Copy,
    /// Two copies, of which one is right wherever they differ.
    Merge,
    Vote,
    /// The vote, with some of its least certain bits flipped.
    Solve,
    /// The vote, with one bit flipped that is wrong in every copy.
    OneBit,
    Guess,
    /// The sum of one or more copies' soft values, with some of its least certain bits flipped.
    Soft,
}

impl Method {
    pub fn name(self) -> &'static str {
        ["copy", "merge", "vote", "solve", "one-bit", "guess", "soft"][self as usize]
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Repair {
    Clean,
    /// There is no CRC to check the frame by.
    Unchecked,
    Lost,
    /// `copies` counts the different copies that were combined.
    Repaired {
        sent: Vec<u8>,
        method: Method,
        risk: f64,
        copies: usize,
    },
    Failed(&'static str),
}
