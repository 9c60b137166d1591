use super::*;
use crate::firmware::radio::bus::Bus;
use crate::firmware::radio::cc2420::{Cc2420, NO_RSSI, RadioError, Tuning};

const TUNING: Tuning = Tuning { channel: 26, power: 0, autocrc: false };

/// A chip alone, on an SPI that takes this long for a byte.
struct Bench(Chip, Nanos);

impl Bus for Bench {
    fn connect(&mut self) {}

    fn drive(&mut self, pin: Control, high: bool) {
        self.0.drive(pin, high);
    }

    fn is_high(&mut self, pin: Sense) -> bool {
        self.0.is_high(pin)
    }

    fn transfer(&mut self, byte: u8) -> u8 {
        self.0.pass(self.1);
        self.0.transfer(byte)
    }

    fn pause(&mut self, symbols: u16) {
        self.0.pass(Nanos::from(symbols) * SYMBOL);
    }

    fn ticks(&mut self) -> u16 {
        0
    }
}

fn started(tuning: Tuning, transfer: Nanos) -> Cc2420<Bench> {
    let mut radio = Cc2420::new(Bench(Chip::new(), transfer));
    radio.start(tuning).unwrap();
    radio.bus.pause(20);
    radio
}

/// Steps apart by `;`: a pin's name and level, a pause in µs, or the bytes of one access in hex.
fn play(chip: &mut Chip, script: &str) {
    for step in script.split(';').map(str::trim) {
        match step.split_once(' ') {
            Some(("vreg", level)) => chip.drive(Control::Vreg, level == "1"),
            Some(("resetn", level)) => chip.drive(Control::Resetn, level == "1"),
            Some(("wait", micros)) => chip.pass(1000 * micros.parse::<Nanos>().unwrap()),
            Some(("unselected", _)) => _ = chip.transfer(0),
            _ => {
                chip.drive(Control::Csn, false);
                hex::decode(step).unwrap().into_iter().for_each(|byte| _ = chip.transfer(byte));
                chip.drive(Control::Csn, true);
            }
        }
    }
}

/// A frame that begins after `delay` symbols, with this length byte.
fn send_to(chip: &mut Chip, delay: Nanos, stated_len: u8, frame: &[u8], level: impl Fn(usize) -> i8) {
    let bytes = [&[stated_len], frame].concat();
    let levels = (0..bytes.len()).map(level).collect();
    chip.approach(Wave { start: chip.now + delay * SYMBOL, megahertz: 2480, bytes, levels });
}

#[test]
fn each_slip_in_starting_is_noted() {
    const UP: &str = "vreg 1; wait 600; resetn 1";
    const STABLE: &str = "vreg 1; wait 600; resetn 1; 01; wait 1000";
    for (before, slip, rule) in [
        ("vreg 1; wait 599", "00", "0.6 ms"),
        ("vreg 1; wait 600", "00", "RESETn low"),
        ("resetn 1; vreg 1; wait 600", "00", "not reset"),
        (UP, "unselected 0", "CSn high"),
        (UP, "01; wait 999; 03", "XOSC16M_STABLE"),
        (UP, "3e01", "XOSC16M_STABLE"),
        (UP, "1102", "middle of a write"),
        (UP, "15a0df", "reserved"),
        (UP, "1f0000", "not modelled"),
        (UP, "e880", "RAM"),
        (STABLE, "03", "CORR_THR"),
        (STABLE, "120500; 03", "RXBPF_LOCUR"),
        (STABLE, "120500; 172a56; 03", "ADR_DECODE"),
        (STABLE, "120500; 172a56; 1102e2; 03", "RXFIFO_PROTECTION"),
        (STABLE, "184166; 03", "no channel"),
    ] {
        let chip = &mut Chip::new();
        play(chip, before);
        assert_eq!(chip.broken(), None, "{before}");
        play(chip, slip);
        assert!(chip.broken().is_some_and(|broken| broken.contains(rule)), "{slip}: {:?}", chip.broken());
    }
}

#[test]
fn each_slip_in_sending_and_receiving_is_noted() {
    for (slip, rule) in [
        ("04", "empty TXFIFO"),
        ("3e0301; 04", "more or fewer"),
        ("3e8001; 04", "out of range"),
        (&format!("3e{}", "00".repeat(129)), "overflowed"),
        ("3e0155; 04; 3e01", "during a transmission"),
        ("3e0155; 04; 09", "broke into"),
        ("3e0155; 03; wait 319; 05", "STXONCCA"),
        ("03; 530000", "RSSI_VALID"),
        ("7f0000", "past its end"),
        ("7f00; 00", "not flushed"),
        ("08", "must follow a read"),
        ("7f00; 08; 00", "twice"),
        ("0a", "not modelled"),
    ] {
        let chip = &mut started(TUNING, 0).bus.0;
        play(chip, "7f00; 08; 08; 3e0155; 05; wait 1000; 530000; 09");
        assert_eq!(chip.broken(), None);
        play(chip, slip);
        assert!(chip.broken().is_some_and(|broken| broken.contains(rule)), "{slip}: {:?}", chip.broken());
    }
}

#[test]
fn a_frame_leaves_with_the_fcs_channel_and_power_asked_for() {
    let mut radio = started(Tuning { channel: 11, power: -15, autocrc: true }, 8000);
    assert_eq!(radio.send(b"123456789", true), Ok(()));
    let wave = radio.bus.0.take_sent().unwrap();
    assert_eq!((&*wave.bytes, wave.megahertz, wave.levels[0]), (&b"\x0b123456789\x89\x21"[..], 2405, -15));
    assert!(radio.bus.0.now >= wave.delimiter_end() + 12 * BYTE);
    assert_eq!([0, 126].map(|len| radio.send(&vec![0; len], true)), [Err(RadioError::Length); 2]);
    assert_eq!(radio.bus.0.broken(), None);
}

#[test]
fn a_damaged_frame_is_kept_with_its_fcs_or_with_the_verdict() {
    for (autocrc, frame, len, crc_ok) in [
        (false, b"123456789\x89\x20", 11, false),
        (true, b"123456789\x89\x20", 9, false),
        (true, b"123456789\x89\x21", 9, true),
    ] {
        let mut radio = started(Tuning { autocrc, ..TUNING }, 8000);
        send_to(&mut radio.bus.0, 0, 11, frame, |_| -61);
        assert!(!radio.hears() && radio.bus.0.skip_to_frame());
        let signal = radio.receive(false).unwrap();
        assert_eq!((radio.frame(), signal.rssi, signal.crc_ok), (&frame[..len], -61, crc_ok));
        assert_eq!((signal.correlation > 0, radio.hears(), radio.bus.0.broken()), (autocrc, false, None));
    }
}

#[test]
fn the_rssi_of_each_byte_lines_up_at_any_speed_of_the_spi() {
    for (transfer, len) in [(6000, 100), (8000, 127), (10_600, 60), (14_000, 127)] {
        let mut radio = started(TUNING, transfer);
        // The first level is the length byte's.
        send_to(&mut radio.bus.0, 0, len, &vec![7; len.into()], |at| {
            if (41..51).contains(&at) { -60 } else { -70 }
        });
        radio.bus.0.skip_to_frame();
        radio.bus.pause(1);
        radio.receive(true).unwrap();
        let rssi = radio.byte_rssi(&mut [0; 127]).to_vec();
        let raised: Vec<usize> = (0..rssi.len()).filter(|&at| rssi[at] >= -65).collect();
        assert!(
            raised[0].abs_diff(40) <= 1 && raised[raised.len() - 1].abs_diff(49) <= 1,
            "{transfer}: {raised:?}"
        );
        assert_eq!((rssi.len(), rssi.iter().min()), (len.into(), Some(&-70)), "{transfer}");
    }
}

#[test]
fn the_driver_recovers_from_an_overflow_and_from_damaged_lengths() {
    let mut radio = started(TUNING, 8000);
    let mut next = |frames: &[(Nanos, u8)], wait| {
        frames.iter().for_each(|&(delay, len)| send_to(&mut radio.bus.0, delay, len, &[9; 70], |_| -70));
        radio.bus.pause(wait);
        radio.receive(false).map(|signal| (radio.frame().len(), signal.rssi))
    };
    assert_eq!(next(&[(0, 70), (200, 70)], 500), Err(RadioError::Lost));
    assert_eq!(next(&[(0, 0)], 200), Err(RadioError::Lost));
    assert_eq!(next(&[(0, 127)], 12), Ok((127, -70)));
    assert_eq!(next(&[(0, 0x80 | 5)], 12), Ok((5, -70)));
    assert_eq!(next(&[(0, 20), (200, 70)], 500), Ok((20, NO_RSSI)));
    assert_eq!(next(&[], 0), Ok((70, NO_RSSI)));
    assert_eq!(radio.bus.0.broken(), None);
}

#[test]
fn a_busy_channel_is_waited_for_but_not_for_ever() {
    let mut radio = started(TUNING, 8000);
    (0..8).for_each(|index| send_to(&mut radio.bus.0, 260 * index, 1, &[0; 127], |_| -50));
    radio.bus.pause(12);
    assert_eq!(radio.send(&[1], true), Err(RadioError::Busy));
    assert_eq!((radio.send(&[1], true), radio.bus.0.broken()), (Ok(()), None));
}

#[test]
fn a_channel_is_clear_only_below_the_threshold_less_its_hysteresis() {
    for (level, sent) in [(-79, Err(RadioError::Busy)), (-80, Ok(()))] {
        let mut radio = started(TUNING, 8000);
        send_to(&mut radio.bus.0, 0, 1, &[0; 1000], |_| level);
        radio.bus.pause(24);
        assert_eq!(radio.send(&[1], true), sent, "{level} dBm");
    }
}

#[test]
fn a_frame_that_is_cut_off_by_sending_does_not_spoil_the_next() {
    let mut radio = started(TUNING, 8000);
    send_to(&mut radio.bus.0, 0, 100, &[1; 100], |_| -70);
    radio.bus.pause(40);
    radio.send(&[2], false).unwrap();
    send_to(&mut radio.bus.0, 200, 3, &[3; 3], |_| -70);
    radio.bus.0.skip_to_frame();
    assert!(radio.receive(false).is_ok() && radio.frame() == [3; 3] && radio.bus.0.broken().is_none());
}

/// No chip, but lines that are stuck.
struct Stuck {
    byte: u8,
    high: Option<Sense>,
    symbols: u32,
}

impl Bus for Stuck {
    fn connect(&mut self) {}

    fn drive(&mut self, _: Control, _: bool) {}

    fn is_high(&mut self, pin: Sense) -> bool {
        self.high == Some(pin)
    }

    fn transfer(&mut self, _: u8) -> u8 {
        self.byte
    }

    fn pause(&mut self, symbols: u16) {
        self.symbols += u32::from(symbols);
        assert!(self.symbols < 6250, "it has waited for 100 ms");
    }

    fn ticks(&mut self) -> u16 {
        0
    }
}

#[test]
fn every_wait_ends() {
    for (byte, sent) in [(0, RadioError::Busy), (0xff, RadioError::Silent)] {
        for high in [None, Some(Sense::Sfd), Some(Sense::Fifo), Some(Sense::Fifop)] {
            let mut radio = Cc2420::new(Stuck { byte, high, symbols: 0 });
            assert_eq!(radio.start(TUNING), Err(RadioError::Silent));
            assert_eq!((radio.send(&[1], true), radio.receive(true)), (Err(sent), Err(RadioError::Lost)));
        }
    }
}
