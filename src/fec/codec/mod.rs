//! Encodes and decodes a frame, block by block.

mod routines;
mod tables;

use super::bits;
use super::block::{Block, Decoding, Encoding, Erasures, Fixes, Observer, Received, Report, Tally};
use super::code::Code;
use super::error::Error;
use routines::Routines;
use tables::Tables;
pub(crate) use tables::fill_general;

/// A [`Code`] with its tables, ready to encode and decode.
#[derive(Clone, Copy)]
pub struct Codec<'t> {
    tables: Tables<'t>,
    routines: Routines,
    scratch_len: usize,
}

impl<'t> Codec<'t> {
    /// Computes the code's tables into `table`, of [`Code::table_len`] words. `scratch` has [`Code::scratch_len`].
    pub fn new(code: Code, table: &'t mut [u16], scratch: &mut [u16]) -> Result<Self, Error> {
        if code.is_host_only() {
            return Err(Error::NoSuchCode);
        }
        Error::check_room(code.table_len(), table.len())?;
        Error::check_room(code.scratch_len(), scratch.len())?;
        let table = &mut table[..code.table_len()];
        tables::fill(&code, table, scratch);
        Ok(Self::with_tables(code, table))
    }

    /// Uses a table that [`Codec::new`] filled for this code, perhaps at build time so that it stands in flash.
    pub(crate) const fn with_tables(code: Code, table: &'t [u16]) -> Self {
        let (field, own) = table.split_at(code.field_len());
        Self::with_parts(code, field, own)
    }

    /// Takes the table in two parts, divided at [`Code::field_len`], so that codes can share the first.
    pub(crate) const fn with_parts(code: Code, field: &'t [u16], own: &'t [u16]) -> Self {
        Self::over(Tables::view(code, field, own))
    }

    /// Leaves a Reed-Solomon code on nibbles to the general decoder, for an image that has no flash for two.
    #[cfg(any(test, target_arch = "msp430"))]
    pub(crate) const fn with_general_table(code: Code, table: &'t [u16]) -> Self {
        Self::over(Tables::view_general(code, table))
    }

    const fn over(tables: Tables<'t>) -> Self {
        Self { tables, routines: Routines::of(&tables), scratch_len: tables.code.scratch_len() }
    }

    /// Leaves out the kernels for whole frames, for an image that is shorter of flash than of cycles.
    #[cfg(target_arch = "msp430")]
    pub(crate) const fn by_blocks(self) -> Self {
        Self { routines: self.routines.by_blocks(), ..self }
    }

    /// The code that it was made for.
    pub const fn code(&self) -> &Code {
        &self.tables.code
    }

    /// Moves on to the next block, and tells whether there is one.
    fn advance(&self, block: &mut Block, payload_bits: usize) -> bool {
        if block.data_bits > 0 {
            block.payload_at += block.data_bits;
            block.encoded_at = block.encoded_at.wrapping_add(self.tables.code.block_bits());
        }
        block.data_bits = self.tables.code.data_bits().min(payload_bits - block.payload_at);
        block.data_bits > 0
    }

    /// Encodes the first `payload_bits` of `payload`, and returns the bits written to `encoded`.
    /// The last byte is filled with zeros.
    pub fn encode(
        &self,
        payload: &[u8],
        payload_bits: usize,
        encoded: &mut [u8],
        scratch: &mut [u16],
    ) -> Result<usize, Error> {
        let encoded_bits = self.tables.code.encoded_bits(payload_bits)?;
        Error::check_room(payload_bits.div_ceil(8), payload.len())?;
        Error::check_room(encoded_bits.div_ceil(8), encoded.len())?;
        Error::check_room(self.scratch_len, scratch.len())?;
        let job = &mut Encoding { payload, payload_bits, encoded, block: Block::default(), scratch };
        if let Some(in_one_pass) = self.routines.frames_of(payload_bits) {
            (in_one_pass.encode)(&self.tables, job);
            return Ok(encoded_bits);
        }
        while self.advance(&mut job.block, payload_bits) {
            bits::append(
                payload,
                job.block.payload_at,
                job.encoded,
                job.block.encoded_at,
                job.block.data_bits,
            );
            (self.routines.write_parity)(&self.tables, job);
        }
        Ok(encoded_bits)
    }

    /// Writes the corrected payload, its last byte filled with zeros.
    ///
    /// A block is changed only into a codeword; one that fails is passed on as received. Past its capacity a code
    /// may choose the wrong codeword, which only a [`Crc`](super::Crc) under it can tell.
    pub fn decode(
        &self,
        received: &Received,
        payload: &mut [u8],
        scratch: &mut [u16],
        observer: &mut dyn Observer,
    ) -> Result<Report, Error> {
        received.check(&self.tables.code, payload.len())?;
        Error::check_room(self.scratch_len, scratch.len())?;
        let (fixes, work) = scratch.split_at_mut(self.tables.code.fixes_len().min(self.scratch_len));
        let tally = Tally {
            payload,
            observer: observer.listens().then_some(observer),
            report: Report::default(),
            restored: 0,
        };
        let job = &mut Decoding {
            received,
            block: Block::default(),
            erasures: None,
            fixes: Fixes::new(fixes),
            work,
            tally,
        };
        if let Some(in_one_pass) =
            self.routines.frames_of(received.payload_bits).filter(|_| received.erased.is_none())
        {
            (in_one_pass.decode)(&self.tables, job);
            return Ok(job.tally.report);
        }
        let mut index = 0;
        while self.advance(&mut job.block, received.payload_bits) {
            bits::append(
                received.data,
                job.block.encoded_at,
                job.tally.payload,
                job.block.payload_at,
                job.block.data_bits,
            );
            if let Some(mask) = received.erased {
                job.erasures = Erasures::within(mask, &self.tables.code, &job.block);
            }
            let errors = (self.routines.correct)(&self.tables, job);
            if errors != Some(0) || job.erasures.is_some() {
                job.settle(index, errors);
            }
            index += 1;
        }
        Ok(job.tally.report)
    }
}
