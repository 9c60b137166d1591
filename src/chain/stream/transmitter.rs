//! Sends frames as one stream.

use crate::chain::bits::Bits;
use crate::chain::outcome::ChainFault;
use crate::chain::sequence::Chain;
use crate::chain::stage::{Role, StreamEncoder};
use crate::chain::stages::hdlc::FLAG;
use crate::frame::Frame;
use crate::spec::{SpecError, SpecResult};

pub struct Transmitter {
    chain: Chain,
    /// The stages that work on each frame.
    framing: usize,
    encoders: Vec<Box<dyn StreamEncoder>>,
    /// What goes before the first frame.
    lead_in: Bits,
    /// How the stream would go on after its end; empty where zeros will do.
    filler: Bits,
}

impl Chain {
    /// The stage that frames are found by, and the first that runs over the whole stream.
    pub(super) fn stream_parts(&self) -> SpecResult<(usize, usize)> {
        let count = self.stages.len();
        let Some(framer) = self.framer(count) else {
            return Err(SpecError(format!("{self} has no sync or hdlc by which to find frames in a stream")));
        };
        if self.around_packets().is_some() {
            return Err(SpecError(String::from(
                "a stream does not tell which packets of a group are lost; find the frames first, and give the packet \
                 code to a second command",
            )));
        }
        let first = (framer + 1..count).find(|&index| !self.traits[index].surrounds_frames).unwrap_or(count);
        match (first..count).find(|&index| self.stage(index).stream_encoder().is_none()) {
            None => Ok((framer, first)),
            Some(index) => {
                let limit = self.stage(index).stream_limit().map(|limit| format!(" ({limit})"));
                Err(SpecError(format!(
                    "{} needs frames{}, and stands after {}, where stages run over the whole stream; the order is \
                     the sender's, so put it earlier, or cut the frames with --frame-len",
                    self.stages[index].name,
                    limit.unwrap_or_default(),
                    self.stages[framer].name
                )))
            }
        }
    }

    pub fn transmitter(&self) -> SpecResult<Transmitter> {
        let (framer, framing) = self.stream_parts()?;
        let encoders = (framing..self.stages.len()).filter_map(|index| self.stage(index).stream_encoder());
        // Flags let a receiver's descrambler fall in step before the first frame.
        let run_in: usize = self.traits[framing..].iter().map(|traits| traits.run_in).sum();
        let flags = if matches!(self.stage(framer).role(), Role::Flags(_)) { run_in.div_ceil(8) } else { 0 };
        let lead_in = Bits::from_bytes(&vec![FLAG; flags]);
        Ok(Transmitter {
            chain: self.clone(),
            framing,
            encoders: encoders.collect(),
            lead_in,
            filler: Bits::default(),
        })
    }
}

impl Transmitter {
    /// The symbols of one more frame.
    pub fn push(&mut self, frame: &Frame) -> Result<Bits, ChainFault> {
        let mut bits = self.chain.payload_of(frame)?;
        self.chain.encode_bits(0..self.framing, &mut bits, false, &[])?;
        bits.prepend(&std::mem::take(&mut self.lead_in));
        self.encoders.iter_mut().for_each(|encoder| encoder.push(&mut bits));
        Ok(bits)
    }

    /// The symbols that end the stream.
    pub fn finish(&mut self) -> Bits {
        self.encoders.iter_mut().fold(Bits::default(), |mut bits, encoder| {
            encoder.push(&mut bits);
            bits.append(&encoder.finish(&mut self.filler));
            if !self.filler.is_empty() {
                encoder.push(&mut self.filler);
            }
            bits
        })
    }

    /// So many symbols to follow those of [`Transmitter::finish`], which fill a byte and harm no frame.
    pub fn fill(&self, symbols: usize) -> Bits {
        Bits::new(self.filler.data(), symbols)
    }
}
