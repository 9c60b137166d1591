//! The formats, and what the user can say about an input.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Binary data
    Bytes,
    /// A frame a line, in hex
    #[default]
    Hex,
    /// A frame a line, in 0 and 1
    Bits,
    /// A capture; either kind is read
    Pcap,
    /// A capture that can hold comments and several link types
    Pcapng,
    /// Frames as a TNC sends them
    Kiss,
    /// A byte for each symbol, 0 or 1
    Unpacked,
    /// A signed byte for each symbol: positive is 1, and 0 is erased
    S8,
    /// A little-endian float for each symbol, at any scale
    F32,
}

impl Format {
    /// Whether it is a run of symbols, which carries exact bits and nothing between frames.
    pub fn is_symbols(self) -> bool {
        self == Self::Unpacked || self.is_soft()
    }

    /// Whether it has nothing between frames.
    pub fn is_bare(self) -> bool {
        self == Self::Bytes || self.is_symbols()
    }

    /// Whether it holds a frame that is not whole bytes as it is.
    pub fn counts_bits(self) -> bool {
        matches!(self, Self::Hex | Self::Bits) || self.is_symbols()
    }

    /// Whether every bit comes with a confidence.
    pub fn is_soft(self) -> bool {
        matches!(self, Self::S8 | Self::F32)
    }
}

/// What the user says of text that could be read in two ways.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Shape {
    /// Every digit in a line is hex data
    Hex,
    /// Bytes are decimal numbers
    Decimal,
    /// Every row starts with an offset, and its bytes are in order
    Dump,
    /// A log: lines that are not plainly a frame are skipped
    Log,
}

#[derive(Clone, Debug, Default)]
pub struct ReadOptions {
    /// Hex also stands for pasted text, and for a capture or KISS, which are known by their start.
    pub format: Format,
    /// Cuts bytes or symbols into frames of so many; without it they are one frame.
    pub frame_len: Option<usize>,
    /// Bytes or symbols are one endless stream. Each read gives the piece that has come: bytes in the frame's
    /// `data` alone, and symbols in its `soft` alone.
    pub stream: bool,
    pub shape: Option<Shape>,
    /// The name of a table's column of frames, or its number from 1.
    pub column: Option<String>,
    /// Text is lists of numbers, each of this many bits: from 1 to 16.
    pub symbol_bits: Option<u8>,
    /// Text whose first lines hold only 0 and 1 is read as bits, not as hex. This waits for those lines.
    pub prefer_bits: bool,
}

impl ReadOptions {
    /// Whether nothing in the input says where a frame ends.
    pub fn is_uncut(&self) -> bool {
        self.frame_len.is_none() && self.format.is_bare()
    }
}
