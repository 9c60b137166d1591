//! CRCs of any width and convention, in the terms of Ross Williams's parameter model.

use super::error::Error;
use super::word::{BRANCHES_ARE_CHEAP, CrcWord, add_if, bit_len, ones, reflect};

const WORD_BITS: u32 = CrcWord::BITS;
/// The bytes taken in one step. Each needs a table, for which a node has no room.
const STEP: usize = if usize::BITS == 16 { 1 } else { 2 };

/// What defines a CRC, and how a frame carries it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CrcParams {
    /// The bits of the CRC. It is stored as a number in the fewest whole bytes, at the frame's end.
    pub width: u8,
    /// The generator without its leading term, not reflected.
    pub poly: CrcWord,
    /// The register's start value, not reflected.
    pub init: CrcWord,
    /// Each byte is taken least significant bit first.
    pub refin: bool,
    /// The register is reflected at the end.
    pub refout: bool,
    /// Added to the result.
    pub xorout: CrcWord,
    /// It is stored low byte first.
    pub little_endian: bool,
    /// Leading bytes of the frame that it does not cover.
    pub skip: usize,
}

impl CrcParams {
    /// The frame check sequence of IEEE 802.15.4, also called CRC-16/KERMIT.
    pub const IEEE_802_15_4: Self = Self {
        width: 16,
        poly: 0x1021,
        init: 0,
        refin: true,
        refout: true,
        xorout: 0,
        little_endian: true,
        skip: 0,
    };
    /// O'Rourke and Brennan's second CRC, for the retransmission: the same but for its generator, 0x1a801.
    pub const IPM2: Self = Self { poly: 0xa801, ..Self::IEEE_802_15_4 };
    /// The CRC-32 of Ethernet and zlib.
    pub const CRC32: Self =
        Self { width: 32, poly: 0x04c1_1db7, init: 0xffff_ffff, xorout: 0xffff_ffff, ..Self::IEEE_802_15_4 };
}

/// A CRC with its tables.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Crc {
    params: CrcParams,
    /// The generator and the start value as the register holds them: reflected at its low end, or plain at its top.
    poly: CrcWord,
    init: CrcWord,
    /// What each value of a byte's low nibble, and then of its high nibble, feeds back: for a step's last byte first.
    feedback: [CrcWord; 32 * STEP],
}

impl Crc {
    /// Checks the parameters and computes the tables.
    pub const fn new(params: CrcParams) -> Result<Self, Error> {
        let CrcParams { width, poly, init, xorout, .. } = params;
        if width == 0
            || width as u32 > WORD_BITS
            || poly & 1 == 0
            || (poly | init | xorout) >> (width - 1) > 1
        {
            return Err(Error::NoSuchCrc);
        }
        let (mut poly, mut init) = (poly << (WORD_BITS - width as u32), init << (WORD_BITS - width as u32));
        if params.refin {
            (poly, init) = (reflect(poly), reflect(init));
        }
        let mut crc = Self { params, poly, init, feedback: [0; 32 * STEP] };
        let mut index = 0;
        while index < 32 * STEP {
            let byte = (if index % 32 < 16 { index % 16 } else { (index % 16) << 4 }) as CrcWord;
            let (mut register, mut bit) = (if params.refin { byte } else { byte << (WORD_BITS - 8) }, 0u8);
            while bit < 8 + index as u8 / 32 * 8 {
                register = crc.times_x(register);
                bit += 1;
            }
            crc.feedback[index] = register;
            index += 1;
        }
        Ok(crc)
    }

    /// The parameters that it was made from.
    pub const fn params(&self) -> &CrcParams {
        &self.params
    }

    /// The bytes that it takes at the end of a frame.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub const fn stored_len(&self) -> usize {
        (self.params.width as usize).div_ceil(8)
    }

    /// Whether the generator has an even number of terms, so that every odd number of errors is detected.
    pub(crate) const fn detects_odd_errors(&self) -> bool {
        ones(self.params.poly) % 2 == 1
    }

    /// The degree of the greatest common divisor of two generators, each narrower than a word: the bits of checking that
    /// one CRC repeats of the other.
    pub(crate) fn shared_bits(&self, other: &Self) -> usize {
        let [mut high, mut low] = [self, other].map(|crc| 1 << crc.params.width | crc.params.poly);
        while high != low {
            (high, low) = (high ^ low, high.min(low));
            while high & 1 == 0 {
                high >>= 1;
            }
        }
        bit_len(low) - 1
    }

    const fn times_x(&self, register: CrcWord) -> CrcWord {
        if self.params.refin {
            add_if(register & 1 != 0, register >> 1, self.poly)
        } else {
            add_if(register > CrcWord::MAX / 2, register.wrapping_add(register), self.poly)
        }
    }

    /// For a power below 8.
    fn times_power_of_x(&self, register: CrcWord, power: u32) -> CrcWord {
        if self.params.refin {
            register >> power ^ self.feedback((register << (8 - power)) as u8, 0)
        } else {
            register << power ^ self.feedback((register >> (WORD_BITS - 8) >> (8 - power)) as u8, 0)
        }
    }

    pub(crate) const fn start(&self) -> CrcWord {
        self.init
    }

    #[inline(always)]
    fn feedback(&self, input: u8, bytes_after: usize) -> CrcWord {
        let table = &self.feedback[32 * bytes_after..][..32];
        table[usize::from(input & 15)] ^ table[16 + usize::from(input >> 4)]
    }

    #[inline(always)]
    fn take<'b, const LEN: usize>(
        &self,
        register: CrcWord,
        steps: impl Iterator<Item = &'b [u8]>,
    ) -> CrcWord {
        let add = |rest: CrcWord, leaving: &[u8], step: &[u8]| {
            (0..LEN).fold(rest, |sum, at| sum ^ self.feedback(leaving[at] ^ step[at], LEN - 1 - at))
        };
        // Each direction has its own loop, so that a node tests it only once.
        if self.params.refin {
            steps.fold(register, |register, step| add(register >> (8 * LEN), &register.to_le_bytes(), step))
        } else {
            steps.fold(register, |register, step| add(register << (8 * LEN), &register.to_be_bytes(), step))
        }
    }

    /// The register after more bytes.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[cfg_attr(not(target_pointer_width = "16"), inline)]
    pub(crate) fn update(&self, register: CrcWord, bytes: &[u8]) -> CrcWord {
        let steps = bytes.chunks_exact(STEP);
        let rest = steps.remainder().chunks_exact(1);
        self.take::<1>(self.take::<STEP>(register, steps), rest)
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    #[allow(clippy::modulo_one, reason = "a node's step is one byte")]
    fn after_zeros(&self, register: CrcWord, count: usize) -> CrcWord {
        let zeros = |count: usize| (0..count).map(|_| &[0; STEP][..]);
        self.take::<1>(self.take::<STEP>(register, zeros(count / STEP)), zeros(count % STEP))
    }

    pub(crate) fn step(&self, register: CrcWord, byte: u8) -> CrcWord {
        self.update(register, &[byte])
    }

    /// The register as a CRC value, before `xorout`.
    pub(crate) fn value(&self, register: CrcWord) -> CrcWord {
        let register = if self.params.refin == self.params.refout { register } else { reflect(register) };
        if self.params.refout { register } else { register >> (WORD_BITS - u32::from(self.params.width)) }
    }

    /// The CRC of a frame's body, which is all that stands before the CRC.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub fn checksum(&self, body: &[u8]) -> CrcWord {
        let covered = body.get(self.params.skip..).unwrap_or_default();
        self.value(self.update(self.init, covered)) ^ self.params.xorout
    }

    /// Splits a frame into its body and its stored CRC; none if it is too short to have both.
    pub(crate) fn split<'f>(&self, frame: &'f [u8]) -> Option<(&'f [u8], CrcWord)> {
        let (body, field) = frame.split_at(self.body_len(frame.len())?);
        let push = |value: CrcWord, &byte: &u8| value << 8 | CrcWord::from(byte);
        Some((
            body,
            if self.params.little_endian { field.iter().rfold(0, push) } else { field.iter().fold(0, push) },
        ))
    }

    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub(crate) fn body_len(&self, frame_len: usize) -> Option<usize> {
        frame_len.checked_sub(self.stored_len()).filter(|&len| len >= self.params.skip)
    }

    pub(crate) fn store(&self, mut value: CrcWord, field: &mut [u8]) {
        for byte in field.iter_mut() {
            (*byte, value) = (value as u8, value >> 8);
        }
        if !self.params.little_endian {
            field.reverse();
        }
    }

    /// Writes the CRC of the bytes before them into the frame's last [`Crc::stored_len`] bytes.
    pub fn seal(&self, frame: &mut [u8]) -> Result<(), Error> {
        let (body, field) = frame.split_at_mut(self.body_len(frame.len()).ok_or(Error::ImpossibleLength)?);
        self.store(self.checksum(body), field);
        Ok(())
    }

    /// The sum of the CRC that a frame carries and the one it should; none if the frame is too short.
    pub(crate) fn syndrome(&self, frame: &[u8]) -> Option<CrcWord> {
        self.split(frame).map(|(body, stored)| self.checksum(body) ^ stored)
    }

    /// Whether the frame ends in its right CRC.
    #[cfg_attr(target_pointer_width = "16", inline(never))]
    pub fn verify(&self, frame: &[u8]) -> bool {
        self.syndrome(frame) == Some(0)
    }

    /// What flipping bits does to the syndrome of a frame of `frame_len` bytes.
    pub(crate) fn effects(&self, frame_len: usize) -> Effects<'_> {
        let body_len = frame_len.saturating_sub(self.stored_len());
        Effects { crc: self, body_len, end: body_len, last_bit: self.poly }
    }
}

/// A walk from a frame's end to its start. A CRC is linear, so an error's syndrome does not depend on the data.
pub(crate) struct Effects<'c> {
    crc: &'c Crc,
    body_len: usize,
    end: usize,
    /// The register that the last-taken bit of the byte before `end` leaves behind.
    last_bit: CrcWord,
}

impl Effects<'_> {
    /// The syndrome of flipping `pattern` in the byte at `index`. `index` must not rise from call to call.
    pub fn of(&mut self, index: usize, mut pattern: u8) -> CrcWord {
        let (crc, params) = (self.crc, &self.crc.params);
        if let Some(place) = index.checked_sub(self.body_len) {
            let place = if params.little_endian { place } else { crc.stored_len() - 1 - place };
            return CrcWord::from(pattern) << (8 * place);
        }
        if index < params.skip {
            return 0;
        }
        self.last_bit = crc.after_zeros(self.last_bit, self.end.saturating_sub(index + 1));
        self.end = self.end.min(index + 1);
        let (mut sum, mut term) = (0, self.last_bit);
        while pattern != 0 {
            if !BRANCHES_ARE_CHEAP {
                let clear = if params.refin { pattern.leading_zeros() } else { pattern.trailing_zeros() };
                pattern = if params.refin { pattern << clear } else { pattern >> clear };
                term = crc.times_power_of_x(term, clear);
            }
            let (taken_last, rest) =
                if params.refin { (pattern & 0x80, pattern << 1) } else { (pattern & 1, pattern >> 1) };
            sum = add_if(taken_last != 0, sum, term);
            (term, pattern) = (crc.times_x(term), rest);
        }
        crc.value(sum)
    }
}
