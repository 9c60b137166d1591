//! Counts errors frame by frame. A single code has a shorter way than a chain.

use anyhow::{Result, ensure};

use super::chained::ChainCounter;
use super::counts::{CountSettings, Histogram};
use crate::chain::{self, BlockFrames, Chain, FrameCheck, MAX_GROUP_LEN, PacketGroup, differences};
use crate::fec::PacketCode;
use crate::frame::Frame;
use crate::host::{FastCrc, HostCodec, HostPacketCodec};
use crate::spec::AnyCode;

pub enum Counter<'a> {
    /// There is no code, only the reference.
    Comparing,
    Blocks(Box<BlockCounter<'a>>),
    Packets(Box<PacketCounter<'a>>),
    Chained(Box<ChainCounter>),
}

impl<'a> Counter<'a> {
    pub fn new(
        chain: Option<&'a Chain>,
        settings: &CountSettings,
        histogram: &mut Histogram,
    ) -> Result<Self> {
        let Some(chain) = chain else { return Ok(Self::Comparing) };
        let (woven, crc) = (chain.interleaved(settings.depth)?, chain.check().and_then(FrameCheck::as_crc));
        let code = match chain.as_plain() {
            Some((_, code @ AnyCode::Packet(_))) => code,
            Some((_, code)) if !settings.reencodes && !settings.is_soft => code,
            _ => {
                let counter = ChainCounter::new(woven, settings)?;
                counter.prepare(histogram);
                return Ok(Self::Chained(Box::new(counter)));
            }
        };
        histogram.unit = code.unit();
        Ok(match code {
            AnyCode::Block(code) => {
                let for_soft = ChainCounter::new(woven, settings)?;
                let max_errors = settings.limits.max_errors.unwrap_or(usize::MAX);
                let [received, sent] =
                    [(); 2].map(|()| BlockFrames::new(code, crc, settings.depth, max_errors));
                Self::Blocks(Box::new(BlockCounter {
                    codec: HostCodec::new(code),
                    crc,
                    received,
                    sent,
                    for_soft,
                }))
            }
            AnyCode::Packet(code) => {
                let crc_len = crc.map_or(0, |crc| crc.crc().stored_len());
                let (codec, received) = (HostPacketCodec::new(code), PacketGroup::new(code, crc));
                Self::Packets(Box::new(PacketCounter { codec, code, crc_len, received, sent: Vec::new() }))
            }
        })
    }

    /// Takes a received frame, and its reference if there is one.
    pub fn add(&mut self, frames: &mut [Frame], histogram: &mut Histogram) -> Result<()> {
        match self {
            Self::Comparing => {
                histogram.frames += 1;
                histogram.lost += u64::from(frames[0].lost);
                compare(frames, histogram);
                Ok(())
            }
            Self::Blocks(blocks) if frames[0].soft.is_empty() => blocks.add(frames, histogram),
            Self::Blocks(blocks) => {
                blocks.for_soft.prepare(histogram);
                add_chained(&mut blocks.for_soft, frames, histogram)
            }
            Self::Packets(packets) => packets.add(frames, histogram),
            Self::Chained(chained) => add_chained(chained, frames, histogram),
        }
    }

    pub fn finish(&mut self, histogram: &mut Histogram) -> Result<()> {
        match self {
            Self::Comparing => histogram.without_code(),
            Self::Packets(packets) if packets.received.len() > 0 => packets.end_group(histogram)?,
            Self::Chained(chained) => chained.finish(histogram),
            _ => {}
        }
        Ok(())
    }
}

pub struct BlockCounter<'a> {
    codec: HostCodec,
    crc: Option<&'a FastCrc>,
    received: BlockFrames<'a>,
    sent: BlockFrames<'a>,
    /// Any hex line may bring soft values.
    for_soft: ChainCounter,
}

impl BlockCounter<'_> {
    fn add(&mut self, frames: &mut [Frame], histogram: &mut Histogram) -> Result<()> {
        let codec = &self.codec;
        let decoded = self
            .received
            .decode(&frames[0], |received, payload| codec.decode(received, payload, Some(histogram)))?;
        histogram.add_frame(&decoded);
        histogram.blocks += self.received.blocks() as u64;
        let [received, sent] = frames else { return Ok(()) };
        // The reference may also be the frame as it was before it was encoded.
        if !sent.lost && sent.bits() < received.bits() {
            let mut plain = sent.clone();
            if chain::seal(&mut plain, self.crc).is_ok()
                && self.sent.encoded_bits(&plain).div_ceil(8) == received.data.len()
            {
                self.sent.encode(&mut plain, |payload, bits, encoded| {
                    codec.encode(payload, bits, encoded).map(drop)
                })?;
                *sent = plain;
            }
        }
        compare(frames, histogram);
        if decoded.status.is_good() && !frames[1].lost {
            let clean =
                self.sent.decode(&frames[1], |received, payload| codec.decode(received, payload, None))?;
            ensure!(clean.status.is_good(), "the reference itself does not decode; give what was sent");
            histogram.add_wrong(self.received.payload() != self.sent.payload());
        }
        Ok(())
    }
}

pub struct PacketCounter<'a> {
    codec: HostPacketCodec,
    code: PacketCode,
    crc_len: usize,
    received: PacketGroup<'a>,
    /// The references of the present group, without their CRCs; none for a lost one.
    sent: Vec<Option<Vec<u8>>>,
}

impl PacketCounter<'_> {
    fn add(&mut self, frames: &[Frame], histogram: &mut Histogram) -> Result<()> {
        self.received.push(&frames[0])?;
        compare(frames, histogram);
        if let Some(sent) = frames.get(1) {
            // One byte more than any frame of a group can have is enough to differ from it.
            let len =
                sent.data.len().saturating_sub(self.crc_len).min(MAX_GROUP_LEN / self.code.packets() + 1);
            self.sent.push((!sent.lost).then(|| sent.data[..len].to_vec()));
        }
        if self.received.len() == self.code.packets() { self.end_group(histogram) } else { Ok(()) }
    }

    fn end_group(&mut self, histogram: &mut Histogram) -> Result<()> {
        let members = self.received.decode(|slots, lost| match lost {
            Some(lost) => self.codec.restore(slots, lost).map(drop),
            None => self.codec.encode(slots),
        })?;
        histogram.add_group(members.iter().map(|member| &member.outcome));
        for (member, sent) in members.iter().zip(self.sent.drain(..)) {
            if let Some(sent) = sent.filter(|_| member.outcome.status.is_good()) {
                histogram.add_wrong(member.payload != sent);
            }
        }
        Ok(())
    }
}

fn add_chained(counter: &mut ChainCounter, frames: &mut [Frame], histogram: &mut Histogram) -> Result<()> {
    counter.add(frames, histogram)?;
    compare(frames, histogram);
    Ok(())
}

/// Counts the errors in the present frame, as far as it and its reference both reach.
fn compare(frames: &[Frame], histogram: &mut Histogram) {
    let ([received, sent], Some(occurred)) = (frames, &mut histogram.occurred) else { return };
    if !received.lost && !sent.lost {
        let bits = received.bits().min(sent.bits());
        differences(&received.data, &sent.data)
            .take_while(|&bit| bit < bits)
            .for_each(|bit| occurred.add_error(bit as u64));
        occurred.end_frame(bits as u64);
    }
}
