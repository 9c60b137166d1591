//! ARQ under any chain, with hard or soft decisions. It also counts the bits that the decoder gets wrong.

use super::fec_spec::FecSpec;
use super::plan::{BATCH_PACKETS, LinkProtocol, Plan, Scheme};
use super::retry::{Accepted, Attempts, retrying};

use crate::chain::{Chain, FrameCheck, Limits};
use crate::fec::conv::ConvCode;
use crate::fec::differing_bits;
use crate::firmware::radio::link::NodeScheme;
use crate::frame::{Frame, MAX_FRAME_LEN};
use crate::sim::hop::Hop;
use crate::sim::setup::Setup;
use crate::spec::{SpecError, SpecResult};

/// About the bits of payload in a batch. A long packet under an iterative decoder takes milliseconds.
const BATCH_BITS: usize = 1 << 17;
const MIN_BATCH_PACKETS: usize = 16;

pub fn of_spec(spec: FecSpec) -> SpecResult<Scheme> {
    if spec.chain.around_packets().is_some() {
        let cause =
            "a packet code stands alone, under a CRC, with hard decisions and on a channel without ebn0=";
        return Err(SpecError(String::from(cause)));
    }
    Scheme::of(Chained {
        chain: spec.chain.interleaved(spec.depth)?,
        conv: spec.chain.as_node_conv().and_then(|(crc, code)| crc.is_none().then_some(code)),
        soft: spec.soft == Some(true),
        payload: 0,
        sample: Frame::default(),
    })
}

struct Chained {
    /// Once prepared, it starts with the experiment's CRC.
    chain: Chain,
    /// The chain, if it is one convolutional code that a node can hold.
    conv: Option<ConvCode>,
    soft: bool,
    payload: usize,
    sample: Frame,
}

impl Plan for Chained {
    fn prepare(&mut self, setup: &Setup) -> Result<(), String> {
        let phases = setup.network.links.iter().flat_map(|link| &*link.channel.0);
        if self.soft && !phases.clone().any(|(channel, _)| channel.is_noisy()) {
            return Err(String::from("soft decisions need a channel with awgn or rayleigh"));
        }
        if setup.has_crc {
            self.chain = self.chain.after_check(Some(&FrameCheck::from_crc(setup.crc.crc().clone())));
        }
        if self.chain.encoded_bits(8 * setup.payload) > 8 * MAX_FRAME_LEN {
            return Err(format!("its frames pass the limit of {MAX_FRAME_LEN} bytes; lower the payload"));
        }
        self.payload = setup.payload;
        let payload: Vec<u8> = (1..=setup.payload).map(|at| (at * 157) as u8).collect();
        self.sample.set_data(&payload, Some(8 * payload.len()));
        self.chain.encode(&mut self.sample).map_err(|fault| format!("{fault}; change the payload"))?;
        let mut back = self.sample.clone();
        self.chain.decode(&mut back, &Limits::default());
        if back.data == payload {
            Ok(())
        } else {
            Err(String::from("it does not give a payload of this length back; change the payload"))
        }
    }

    fn on_node(&self, setup: &Setup) -> Result<NodeScheme, &'static str> {
        match self.conv {
            _ if self.soft || !setup.has_crc || setup.needs_rate() => Err(
                "nodes have hard decisions, a CRC and no Eb/N0; leave out decisions=soft, `crc: none` and ebn0=",
            ),
            Some(code) => Ok(NodeScheme::Conv(code)),
            None => Err(
                "a node cannot hold this chain, only one block code, or one conv with K up to 5; run it in `simulate`",
            ),
        }
    }

    /// A soft value takes a byte.
    fn held_bytes(&self, _: usize) -> usize {
        self.sample.bits()
    }

    fn batch_len(&self) -> u64 {
        (BATCH_BITS / (8 * self.payload)).clamp(MIN_BATCH_PACKETS, BATCH_PACKETS) as u64
    }

    fn sample(&self) -> &[u8] {
        &self.sample.data
    }

    fn start<'s>(&self, setup: &'s Setup) -> Box<dyn LinkProtocol + 's> {
        retrying(ChainedLink {
            chain: self.chain.clone(),
            soft: self.soft,
            rate: Some((8 * self.payload) as f64 / (8 * setup.header + self.sample.bits()) as f64),
            payload: Vec::new(),
            sent: Frame::default(),
            received: Frame::default(),
        })
    }
}

struct ChainedLink {
    chain: Chain,
    soft: bool,
    /// Until the channel has been told it.
    rate: Option<f64>,
    payload: Vec<u8>,
    sent: Frame,
    received: Frame,
}

impl Attempts for ChainedLink {
    fn begin(&mut self, hop: &mut Hop, payload: &[u8]) {
        self.rate.take().inspect(|&rate| hop.set_rate(rate));
        payload.clone_into(&mut self.payload);
        self.sent.set_data(payload, Some(8 * payload.len()));
        if self.chain.encode(&mut self.sent).is_err() {
            self.sent.set_lost();
        }
    }

    fn attempt(&mut self, hop: &mut Hop, number: u32) -> Option<Accepted<'_>> {
        if self.sent.lost || !hop.send_frame(&self.sent, self.soft, &mut self.received) {
            return None;
        }
        let limits = Limits { keeps_guess: number == 0, ..Limits::default() };
        let outcome = self.chain.decode(&mut self.received, &limits).outcome;
        let (bits, decoded) = (8 * self.payload.len(), &self.received);
        let fits = decoded.bits() == bits;
        if number == 0 {
            // Without even a guess, half of the bits would be wrong.
            let wrong = if fits { differing_bits(&decoded.data, &self.payload) } else { bits / 2 };
            hop.totals.bit_errors.count(bits as u64, wrong as u64);
        }
        (outcome.status.is_good() && fits)
            .then_some(Accepted { packet: &decoded.data, corrected_bits: outcome.report.corrected_bits })
    }
}
