//! A channel at work on bits.

use super::model::{Process, Window};

struct Running {
    process: Box<dyn Process>,
    /// Flips of a symbol that began in the last chunk and ends in the next.
    overhang: Vec<u64>,
}

/// A running channel, with the state that it keeps from frame to frame.
pub struct Channel {
    models: Vec<Running>,
    /// Bits of the present frame or file that have passed.
    position: u64,
    before: Vec<u8>,
}

impl Channel {
    pub(super) fn of(processes: impl Iterator<Item = Box<dyn Process>>) -> Self {
        let models = processes.map(|process| Running { process, overhang: Vec::new() }).collect();
        Self { models, position: 0, before: Vec::new() }
    }

    /// Sends the first `bits` bits of `data` as a new packet.
    /// Gives the number of bits flipped, or none if the frame is lost.
    pub fn transmit(&mut self, data: &mut [u8], bits: usize) -> Option<u64> {
        self.new_packet();
        self.retransmit(data, bits)
    }

    /// Says how many data bits each channel bit carries.
    pub fn set_rate(&mut self, rate: f64) {
        self.models.iter_mut().for_each(|model| model.process.set_rate(rate));
    }

    /// Draws what lasts for a packet and its retransmissions: the fade.
    pub fn new_packet(&mut self) {
        self.models.iter_mut().for_each(|model| model.process.new_packet());
    }

    /// As [`Channel::transmit`], under the present packet's fade.
    pub fn retransmit(&mut self, data: &mut [u8], bits: usize) -> Option<u64> {
        self.retransmit_soft(data, bits, &mut [])
    }

    /// The same, and noise lowers `sizes`, which has the size of each bit's soft value.
    pub fn retransmit_soft(&mut self, data: &mut [u8], bits: usize, sizes: &mut [i8]) -> Option<u64> {
        let bits = bits.min(data.len() * 8);
        let lost = self.models.iter_mut().fold(false, |lost, model| model.process.loses_frame() | lost);
        self.begin(bits as u64);
        // A lost frame takes its time on the air too, so the other models move on.
        let flipped = self.corrupt_bits(&mut data[..bits.div_ceil(8)], bits as u64, sizes);
        (!lost).then_some(flipped)
    }

    /// Starts a file, whose length in bytes must be given where [`needs_length`](super::ChannelSpec::needs_length).
    pub fn begin_file(&mut self, bytes: Option<u64>) {
        self.new_packet();
        self.begin(bytes.unwrap_or(u64::MAX).saturating_mul(8));
    }

    /// Corrupts the file's next chunk, and gives the number of bits flipped.
    pub fn corrupt(&mut self, chunk: &mut [u8]) -> u64 {
        self.corrupt_bits(chunk, chunk.len() as u64 * 8, &mut [])
    }

    /// Fills `rssi` with the value in dBm that a receiver would sample during each byte of the last
    /// frame. False, with `rssi` left empty, if no model in the channel gives any.
    pub fn sample_rssi(&mut self, rssi: &mut Vec<i8>) -> bool {
        rssi.clear();
        let bytes = self.position.div_ceil(8) as usize;
        self.models.iter_mut().for_each(|model| model.process.sample_rssi(bytes, rssi));
        !rssi.is_empty()
    }

    /// The present signal-to-noise ratio, as a ratio, of the weakest model that has one.
    pub fn snr(&self) -> Option<f64> {
        self.models.iter().filter_map(|model| model.process.snr()).reduce(f64::min)
    }

    fn begin(&mut self, bits: u64) {
        self.position = 0;
        for model in &mut self.models {
            model.overhang.clear();
            model.process.begin(bits);
        }
    }

    /// Corrupts the next `bits` bits of a stream, which is begun as a file is. `sizes` may be empty.
    pub fn corrupt_bits(&mut self, data: &mut [u8], bits: u64, sizes: &mut [i8]) -> u64 {
        let (start, end) = (self.position, self.position + bits);
        self.position = end;
        let mut apply = |model: &mut Running, data: &mut [u8]| {
            let mut window = Window::new(data, sizes, start, end, &mut model.overhang);
            model.process.corrupt(&mut window);
            window.flipped()
        };
        if let [model] = &mut self.models[..] {
            return apply(model, data);
        }
        // One model can undo another's flip, so only a comparison gives the count.
        self.before.clear();
        self.before.extend_from_slice(data);
        if self.models.iter_mut().map(|model| apply(model, data)).sum::<u64>() == 0 {
            return 0;
        }
        data.iter().zip(&self.before).map(|(now, was)| u64::from((now ^ was).count_ones())).sum()
    }
}
