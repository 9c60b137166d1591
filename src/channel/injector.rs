//! Sends frames, with their erasures and soft values, through a channel.

use super::running::Channel;
use super::spec::ChannelSpec;
use crate::frame::{Frame, soft};
use crate::spec::SpecResult;

/// The metadata key under which a frame carries one RSSI value for each of its bytes.
pub const BYTE_RSSI_KEY: &str = "byte-rssi";

/// What `inject` is asked for besides the channel.
#[derive(Clone, Copy)]
pub struct Manner {
    /// The bytes that are spared.
    pub skip: u64,
    /// Frames get soft values even if they came without.
    pub soft: bool,
    /// Each frame is the next piece of a stream.
    pub stream: bool,
}

pub struct Injector<'a> {
    spec: &'a ChannelSpec,
    channel: Channel,
    pub manner: Manner,
    /// The bits that were flipped in the last frame.
    pub mask: Frame,
    sizes: Vec<i8>,
}

impl<'a> Injector<'a> {
    pub fn new(spec: &'a ChannelSpec, mut channel: Channel, manner: Manner) -> Self {
        if manner.stream {
            channel.begin_file(None);
        }
        Self { spec, channel, manner, mask: Frame::default(), sizes: Vec::new() }
    }

    /// Damages a frame, or the next piece of a stream.
    pub fn transmit(&mut self, frame: &mut Frame) -> SpecResult<()> {
        let Self { spec, channel, manner, mask, sizes } = self;
        if frame.lost {
            mask.set_lost();
            return Ok(());
        }
        if manner.stream && frame.data.is_empty() {
            frame.exact_bits = Some(frame.soft.len());
            frame.decide();
        }
        let spared = manner.skip.min(frame.data.len() as u64) as usize;
        let bits = frame.bits().saturating_sub(spared * 8);
        spec.check_length(bits as u64)?;
        mask.set_data(&frame.data, frame.exact_bits);
        mask.data.fill(0);
        sizes.clear();
        if manner.soft || !frame.soft.is_empty() {
            frame.append_symbols(sizes);
            sizes.iter_mut().for_each(|size| *size = size.abs());
        }
        let (flips, open_sizes) = (&mut mask.data[spared..], sizes.get_mut(spared * 8..).unwrap_or_default());
        if manner.stream {
            channel.corrupt_bits(flips, bits as u64, open_sizes);
        } else {
            let heard = if open_sizes.is_empty() {
                channel.transmit(flips, bits)
            } else {
                channel.new_packet();
                channel.retransmit_soft(flips, bits, open_sizes)
            };
            if heard.is_none() {
                frame.set_lost();
                mask.set_lost();
                return Ok(());
            }
            add_rssi(frame, channel, spared);
        }
        // An erased bit has no value to flip.
        mask.data.iter_mut().zip(&frame.erased).for_each(|(flips, erased)| *flips &= !erased);
        frame.data.iter_mut().zip(&mask.data).for_each(|(byte, flips)| *byte ^= flips);
        soft::apply_signs(&frame.data, sizes);
        std::mem::swap(&mut frame.soft, sizes);
        Ok(())
    }
}

/// Adds the RSSI of each byte, where the channel gives any. Spared bytes get the quietest value.
fn add_rssi(frame: &mut Frame, channel: &mut Channel, spared: usize) {
    let mut samples = Vec::new();
    if channel.sample_rssi(&mut samples) {
        let quietest = samples.iter().copied().min().unwrap_or_default();
        let values: Vec<String> =
            std::iter::repeat_n(quietest, spared).chain(samples).map(|dbm| dbm.to_string()).collect();
        frame.push_value(BYTE_RSSI_KEY, values.join(","));
    }
}
