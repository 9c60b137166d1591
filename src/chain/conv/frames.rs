//! The stage `conv`, on frames that are cut.

use std::sync::Arc;

use super::coder::Coder;
use super::stream::{Receiving, Sending};
use crate::chain::bits::Bits;
use crate::chain::outcome::Fault;
use crate::chain::stage::{Job, Stage, StreamDecoder, StreamEncoder, Traits};
use crate::host::conv::{Ends, HostConvCode, MAX_STREAM_PERIOD};

/// How far past a length field its symbols are read.
const LOOK_AHEAD: usize = 32;

pub(super) struct Conv(Arc<Coder>);

impl Conv {
    pub fn new(code: &HostConvCode) -> Self {
        Self(Arc::new(Coder::new(code)))
    }
}

impl Stage for Conv {
    fn encoded_bits(&self, payload_bits: usize) -> usize {
        self.0.code().encoded_bits(payload_bits)
    }

    fn encode(&self, bits: &mut Bits) -> Result<(), Fault> {
        Fault::check_at_least(bits.len(), self.0.code().least_payload())?;
        *bits = self.0.encode(bits);
        Ok(())
    }

    fn decode(&self, job: &mut Job) -> Result<(), Fault> {
        let (code, bits) = (self.0.code(), job.bits.len());
        let payload_bits = code.payload_bits(bits);
        let below = payload_bits.map(|payload_bits| code.encoded_bits(payload_bits));
        if below != Some(bits) {
            let above = code.encoded_bits(payload_bits.map_or(0, |payload_bits| payload_bits + 1));
            return Err(Fault::Length { bits, nearest: [below.unwrap_or(0), above], exact: true });
        }
        self.0.decode(job, Ends::Whole, usize::MAX)
    }

    fn traits(&self) -> Traits {
        Traits { corrects: true, takes_pins: true, ..Traits::default() }
    }

    fn peek_bits(&self, wanted: usize) -> usize {
        self.0.code().symbols_in(wanted + LOOK_AHEAD)
    }

    fn peek(&self, bits: &mut Bits, wanted: usize) -> bool {
        *bits = self.0.decide(&bits.values(), Ends::Prefix);
        bits.len() >= wanted
    }

    fn stream_encoder(&self) -> Option<Box<dyn StreamEncoder>> {
        self.0.code().can_stream().then(|| Box::new(Sending::new(self.0.clone())) as _)
    }

    fn stream_limit(&self) -> Option<String> {
        Some(format!("in a stream, the puncturing must repeat within {MAX_STREAM_PERIOD} sent symbols"))
    }

    fn stream_decoders(&self) -> Vec<Box<dyn StreamDecoder>> {
        Vec::from_iter(self.0.code().can_stream().then(|| Box::new(Receiving::new(self.0.clone())) as _))
    }
}
