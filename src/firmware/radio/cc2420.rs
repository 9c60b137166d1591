//! A polled driver for the CC2420, which keeps damaged frames. Names are those of its data sheet, SWRS041.
//!
//! Times are in symbol periods of 16 µs, and a byte lasts two. Every wait has an end, since a damaged length byte
//! or an absent chip can leave a pin as it is for good.

use super::bus::{Bus, Control, Sense};

/// The most that a length byte can state.
pub const MAX_FRAME_LEN: usize = 127;
pub const FCS_LEN: usize = 2;
pub const CHANNELS: core::ops::RangeInclusive<u8> = 11..=26;
/// The output powers that the data sheet gives, in dBm. PA_LEVEL is 31 for the first, and 4 less for each next.
pub const POWERS: [i8; 8] = [0, -1, -3, -5, -7, -10, -15, -25];
/// Stands for an RSSI that could not be measured.
pub const NO_RSSI: i8 = i8::MIN;
pub const SYMBOLS_IN_MS: u16 = 63;

const SNOP: u8 = 0x00;
const SXOSCON: u8 = 0x01;
const SRXON: u8 = 0x03;
const STXON: u8 = 0x04;
const STXONCCA: u8 = 0x05;
const SFLUSHRX: u8 = 0x08;
const SFLUSHTX: u8 = 0x09;
const MDMCTRL0: u8 = 0x11;
const MDMCTRL1: u8 = 0x12;
const RSSI: u8 = 0x13;
const TXCTRL: u8 = 0x15;
const RXCTRL1: u8 = 0x17;
const FSCTRL: u8 = 0x18;
const SECCTRL0: u8 = 0x19;
const IOCFG0: u8 = 0x1c;
const TXFIFO: u8 = 0x3e;
const RXFIFO: u8 = 0x3f;
const READ: u8 = 0x40;

const XOSC16M_STABLE: u8 = 0x40;
const TX_ACTIVE: u8 = 0x08;
const RSSI_VALID: u8 = 0x02;

const AUTOCRC: u16 = 0x0020;
const FREQ: u16 = 0x03ff;
const CRC_OK: u8 = 0x80;
const RSSI_OFFSET: i8 = -45;

/// 0.6 ms.
const REGULATOR_START: u16 = 38;
/// Ten times the typical 1 ms.
const OSCILLATOR_PATIENCE: u16 = 625;
/// From a strobe to the end of the length byte: calibration, preamble, delimiter and length.
const TX_LEAD: u16 = 12 + 10 + 2;
/// The longest frame, and some more.
const FRAME_PATIENCE: u16 = 2 * MAX_FRAME_LEN as u16 + 32;
/// 20 ms.
const CHANNEL_PATIENCE: u16 = 1250;
/// Room for two samples a byte. At 4 MHz the loop takes a little over one.
const MAX_SAMPLES: usize = 256;
/// The last samples take in the silence after the frame, and CARE would measure every byte against that.
const LATE_SAMPLES: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tuning {
    /// One of [`CHANNELS`].
    pub channel: u8,
    /// One of [`POWERS`].
    pub power: i8,
    /// The chip appends the FCS, and on receipt puts its verdict and the correlation in its place. Without this,
    /// a frame is sent and received just as it is, FCS and all.
    pub autocrc: bool,
}

impl Tuning {
    /// The longest frame that can be sent.
    pub const fn max_len(&self) -> usize {
        if self.autocrc { MAX_FRAME_LEN - FCS_LEN } else { MAX_FRAME_LEN }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RadioError {
    /// No such channel or power.
    Tuning,
    /// The frame is empty or too long.
    Length,
    /// The chip is absent or stuck.
    Silent,
    /// The channel did not become clear.
    Busy,
    /// A frame began, but overran the FIFO, did not end, or was too short to be one.
    Lost,
}

/// How a frame came in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Signal {
    /// In dBm, or [`NO_RSSI`].
    pub rssi: i8,
    /// From about 50 for the worst frames to 110 for the best. It takes `autocrc`, as the next does.
    pub correlation: u8,
    pub crc_ok: bool,
}

pub struct Cc2420<B> {
    pub bus: B,
    autocrc: bool,
    frame: [u8; MAX_FRAME_LEN],
    /// What the length byte of the last frame stated.
    stated_len: usize,
    /// The RSSI register, read again and again during that frame.
    samples: [i8; MAX_SAMPLES],
    sampled: usize,
}

fn dbm(register: i8) -> i8 {
    register.saturating_add(RSSI_OFFSET)
}

impl<B: Bus> Cc2420<B> {
    /// Touches no pin yet.
    pub const fn new(bus: B) -> Self {
        let (frame, samples) = ([0; MAX_FRAME_LEN], [0; MAX_SAMPLES]);
        Self { bus, autocrc: false, frame, stated_len: 0, samples, sampled: 0 }
    }

    /// Selects the chip, and gives its status.
    #[inline(never)]
    fn open(&mut self, address: u8) -> u8 {
        self.bus.drive(Control::Csn, false);
        self.bus.transfer(address)
    }

    fn close(&mut self) {
        self.bus.drive(Control::Csn, true);
    }

    /// [`Bus::transfer`] where a call's few cycles do not matter, and its bytes of flash do.
    #[inline(never)]
    fn exchange(&mut self, byte: u8) -> u8 {
        self.bus.transfer(byte)
    }

    #[inline(never)]
    fn strobe(&mut self, command: u8) -> u8 {
        let status = self.open(command);
        self.close();
        status
    }

    /// Writes a register, or with [`READ`] in its address reads it.
    #[inline(never)]
    fn access(&mut self, address: u8, value: u16) -> u16 {
        let [high, low] = value.to_be_bytes();
        self.open(address);
        let read = [self.exchange(high), self.exchange(low)];
        self.close();
        u16::from_be_bytes(read)
    }

    #[inline(always)]
    fn wait(&mut self, patience: u16, mut is_over: impl FnMut(&mut Self) -> bool) -> bool {
        const STEP: u16 = 4;
        (0..=patience / STEP).any(|_| {
            is_over(self) || {
                self.bus.pause(STEP);
                false
            }
        })
    }

    /// Powers the chip up from any state, and starts to receive.
    pub fn start(&mut self, tuning: Tuning) -> Result<(), RadioError> {
        let step = POWERS.iter().position(|&power| power == tuning.power).ok_or(RadioError::Tuning)?;
        if !CHANNELS.contains(&tuning.channel) {
            return Err(RadioError::Tuning);
        }
        self.bus.connect();
        self.bus.drive(Control::Vreg, true);
        self.bus.pause(REGULATOR_START);
        self.bus.drive(Control::Resetn, true);
        self.bus.pause(1);
        self.strobe(SXOSCON);
        let is_stable = self.wait(OSCILLATOR_PATIENCE, |radio| radio.strobe(SNOP) & XOSC16M_STABLE != 0);
        let frequency = 357 + 5 * u16::from(tuning.channel - *CHANNELS.start());
        self.autocrc = tuning.autocrc;
        // No address recognition, so that frames with a damaged address are kept too.
        self.access(MDMCTRL0, 0x02c2 | if tuning.autocrc { AUTOCRC } else { 0 });
        // CORR_THR, which early chips reset to 0, and RXBPF_LOCUR, which all reset to a value that is not recommended.
        self.access(MDMCTRL1, 0x0500);
        self.access(RXCTRL1, 0x2a56);
        self.access(TXCTRL, 0xa0ff - 4 * step as u16);
        self.access(FSCTRL, 0x4000 | frequency);
        // The receive FIFO's protection is for decryption only.
        self.access(SECCTRL0, 0x01c4);
        // With the highest threshold, FIFOP stands for a whole frame.
        self.access(IOCFG0, MAX_FRAME_LEN as u16);
        // An open data line can pass for any status, but not for a register's value.
        if !is_stable || self.access(READ | FSCTRL, 0) & FREQ != frequency {
            self.stop();
            return Err(RadioError::Silent);
        }
        self.strobe(SRXON);
        Ok(())
    }

    /// Turns the chip off.
    pub fn stop(&mut self) {
        self.bus.drive(Control::Resetn, false);
        self.bus.drive(Control::Vreg, false);
    }

    /// Sends a frame, and returns when it has left. With `when_clear` it waits up to 20 ms for a clear channel.
    pub fn send(&mut self, frame: &[u8], when_clear: bool) -> Result<(), RadioError> {
        let stated_len = frame.len() + self.fcs_len();
        if frame.is_empty() || stated_len > MAX_FRAME_LEN {
            return Err(RadioError::Length);
        }
        self.strobe(SFLUSHTX);
        self.open(TXFIFO);
        self.exchange(stated_len as u8);
        frame.iter().for_each(|&byte| _ = self.exchange(byte));
        self.close();
        if when_clear {
            if !self.wait(CHANNEL_PATIENCE, Self::starts_if_clear) {
                return Err(RadioError::Busy);
            }
        } else {
            let was_receiving = self.bus.is_high(Sense::Sfd);
            self.strobe(STXON);
            // The next frame would be joined to the start of the one that this cuts off.
            if was_receiving || self.bus.is_high(Sense::Fifo) && !self.bus.is_high(Sense::Fifop) {
                self.flush();
            }
        }
        self.bus.pause(TX_LEAD + stated_len as u16);
        let has_left = self.wait(FRAME_PATIENCE, |radio| radio.strobe(SNOP) & TX_ACTIVE == 0);
        if has_left { Ok(()) } else { Err(RadioError::Silent) }
    }

    /// Waits for a clear channel, and sends all the same if none comes: interference is what a trial is about.
    #[inline(never)]
    pub fn send_in_turn(&mut self, frame: &[u8]) -> Result<(), RadioError> {
        match self.send(frame, true) {
            Err(RadioError::Busy) => self.send(frame, false),
            sent => sent,
        }
    }

    fn starts_if_clear(&mut self) -> bool {
        if self.strobe(SNOP) & RSSI_VALID == 0 {
            return false;
        }
        self.strobe(STXONCCA);
        self.strobe(SNOP) & TX_ACTIVE != 0
    }

    fn fcs_len(&self) -> usize {
        if self.autocrc { FCS_LEN } else { 0 }
    }

    /// The data sheet asks for a read first, and for two strobes so that SFD is sure to fall.
    #[inline(never)]
    fn flush(&mut self) {
        self.open(READ | RXFIFO);
        self.exchange(0);
        self.close();
        self.strobe(SFLUSHRX);
        self.strobe(SFLUSHRX);
    }

    /// Whether a frame has begun or is waiting.
    #[inline(always)]
    pub fn hears(&mut self) -> bool {
        self.bus.is_high(Sense::Sfd) || self.bus.is_high(Sense::Fifo) || self.bus.is_high(Sense::Fifop)
    }

    /// The same, for a millisecond or a little more. It looks in each symbol period.
    #[cfg(target_arch = "msp430")]
    pub fn hears_within_ms(&mut self) -> bool {
        (0..SYMBOLS_IN_MS).any(|_| {
            self.bus.pause(1);
            self.hears()
        })
    }

    /// A read of its own for each sample would outlast a byte, so the chip stays selected throughout.
    #[inline(never)]
    fn sample(&mut self, most: usize) -> usize {
        let Self { bus, samples, .. } = self;
        let mut count = 0;
        bus.drive(Control::Csn, false);
        while count < most.min(MAX_SAMPLES) && bus.is_high(Sense::Sfd) {
            bus.transfer(READ | RSSI);
            bus.transfer(0);
            samples[count] = bus.transfer(0) as i8;
            count += 1;
        }
        bus.drive(Control::Csn, true);
        count
    }

    /// Takes the frame that the radio [`hears`](Self::hears), whatever its CRC, and waits for its end if need be.
    ///
    /// With `by_byte` it samples the RSSI until then, which is of use only if it is called as the frame begins.
    #[inline(never)]
    pub fn receive(&mut self, by_byte: bool) -> Result<Signal, RadioError> {
        let most = if by_byte { MAX_SAMPLES } else { usize::from(!self.autocrc) };
        // With a whole frame waiting, what is on the air is another one.
        let sampled = if most == 0 || self.bus.is_high(Sense::Fifop) { 0 } else { self.sample(most) };
        self.sampled =
            if by_byte && sampled < MAX_SAMPLES { sampled.saturating_sub(LATE_SAMPLES) } else { 0 };
        self.stated_len = 0;
        if self.wait(FRAME_PATIENCE, |radio| radio.bus.is_high(Sense::Fifop)) && self.bus.is_high(Sense::Fifo)
        {
            self.read_frame();
        }
        if self.stated_len <= self.fcs_len() {
            self.flush();
            return Err(RadioError::Lost);
        }
        Ok(match self.frame[..self.stated_len] {
            [.., rssi, status] if self.autocrc => {
                Signal { rssi: dbm(rssi as i8), correlation: status & !CRC_OK, crc_ok: status & CRC_OK != 0 }
            }
            _ => {
                let rssi = if sampled > 0 { dbm(self.samples[0]) } else { NO_RSSI };
                Signal { rssi, correlation: 0, crc_ok: false }
            }
        })
    }

    fn read_frame(&mut self) {
        self.open(READ | RXFIFO);
        // The top bit is reserved, and the chip does not count it.
        self.stated_len = usize::from(self.exchange(0)) & MAX_FRAME_LEN;
        let Self { bus, frame, stated_len, .. } = self;
        frame[..*stated_len].iter_mut().for_each(|byte| *byte = bus.transfer(0));
        self.close();
    }

    /// The frame that was last received. With `autocrc` it has no FCS.
    pub fn frame(&self) -> &[u8] {
        &self.frame[..self.stated_len.saturating_sub(self.fcs_len())]
    }

    /// The RSSI in dBm during each byte of that frame; empty if it was not sampled.
    #[inline(never)]
    pub fn byte_rssi<'r>(&self, rssi: &'r mut [i8]) -> &'r [i8] {
        let len = if self.sampled == 0 { 0 } else { self.frame().len().min(rssi.len()) };
        // The samples were spread evenly over the frame. Each is the mean of the four bytes before it, so a byte's
        // own is the one taken two and a half bytes after its start. `ahead` counts in 1 / `stated_len` samples.
        let taken = self.sampled + LATE_SAMPLES;
        let (mut index, mut ahead) = (0, 2 * taken + taken / 2);
        for value in &mut rssi[..len] {
            while ahead >= self.stated_len {
                (index, ahead) = (index + 1, ahead - self.stated_len);
            }
            *value = dbm(self.samples[index.min(self.sampled - 1)]);
            ahead += taken;
        }
        &rssi[..len]
    }
}
