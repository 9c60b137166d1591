//! Past a code's capacity, a CRC-32 under it must keep every wrong frame from passing as good.
//!
//! `FECCTL_TRIALS` sets the trials for each code; `--nocapture` shows the counts.

use std::convert::Infallible;

use super::{BlockFrames, Fault, PacketGroup, seal};
use crate::fec::code::Family;
use crate::fec::tests::Dice;
use crate::fec::{Code, Crc, CrcParams, PacketCode, bits};
use crate::frame::Frame;
use crate::host::{FastCrc, HostCodec, HostPacketCodec};
use crate::spec::{AnyCode, CODES, parse_code};

const PAYLOAD_LEN: usize = 32;

#[derive(Default)]
struct Counts {
    /// Frames that the code let through, and only the CRC stopped.
    stopped_by_crc: usize,
    wrong: usize,
}

fn sealed(payload: &[u8], crc: &FastCrc) -> Frame {
    let mut frame = Frame::from_bytes(payload);
    seal(&mut frame, Some(crc)).unwrap();
    frame
}

/// Makes one to three more errors than the code corrects, in the first block.
fn overwhelm(dice: &mut Dice, code: &Code, frame: &mut [u8]) {
    let (m, block_bits) =
        (code.symbol_bits(), code.shortened_bits(code.data_bits().min(8 * PAYLOAD_LEN + 32)));
    // Repetition is overwhelmed only by errors in copies of one bit.
    let stride = if code.family == Family::Repetition { code.data_bits() } else { m };
    let count = code.capacity() + 1 + dice.below(3);
    for place in dice.distinct(count, block_bits / stride) {
        let pattern = 1 + dice.below((1 << m) - 1);
        (0..m).filter(|bit| pattern >> bit & 1 != 0).for_each(|bit| bits::flip(frame, place * stride + bit));
    }
}

fn block_trials(code: Code, crc: &FastCrc, trials: usize) -> Counts {
    let (engine, dice, mut counts) = (HostCodec::new(code), &mut Dice::new(31), Counts::default());
    let mut coder = BlockFrames::new(code, Some(crc), 1, usize::MAX);
    for _ in 0..trials {
        let payload = dice.bytes(PAYLOAD_LEN);
        let mut frame = sealed(&payload, crc);
        coder
            .encode(&mut frame, |payload, bits, encoded| engine.encode(payload, bits, encoded).map(drop))
            .unwrap();
        overwhelm(dice, &code, &mut frame.data);
        let outcome =
            coder.decode(&frame, |received, payload| engine.decode(received, payload, None)).unwrap();
        counts.stopped_by_crc += usize::from(outcome.fault == Some(Fault::CrcMismatch));
        counts.wrong += usize::from(outcome.status.is_good() && coder.payload().0 != payload);
    }
    counts
}

/// One packet more than the code restores is lost or corrupted.
fn packet_trials(code: PacketCode, crc: &FastCrc, trials: usize) -> Counts {
    let (engine, dice, mut counts) = (HostPacketCodec::new(code), &mut Dice::new(33), Counts::default());
    let mut group = PacketGroup::new(code, Some(crc));
    for _ in 0..trials {
        let payloads: Vec<Vec<u8>> = (0..code.data_packets()).map(|_| dice.bytes(PAYLOAD_LEN)).collect();
        let mut frames: Vec<Frame> = payloads.iter().map(|payload| sealed(payload, crc)).collect();
        frames.iter().for_each(|frame| group.push(frame).unwrap());
        frames.extend(group.encode(|slots| engine.encode(slots).map_err(|_| Fault::GroupMismatch)).unwrap());
        for hit in dice.distinct(code.redundant_packets() + 1, code.packets()) {
            match dice.below(2) {
                0 => frames[hit].set_lost(),
                _ => bits::flip(&mut frames[hit].data, dice.below(8 * PAYLOAD_LEN)),
            }
        }
        frames.iter().for_each(|frame| group.push(frame).unwrap());
        let Ok(members) = group.decode(|slots, lost| {
            lost.map_or(Ok(()), |lost| engine.restore(slots, lost).map(drop))
                .and(engine.encode(slots))
                .unwrap();
            Ok::<(), Infallible>(())
        });
        for (member, payload) in members.iter().zip(&payloads) {
            counts.stopped_by_crc += usize::from(member.outcome.fault == Some(Fault::CrcMismatch));
            counts.wrong += usize::from(member.outcome.status.is_good() && member.payload != *payload);
        }
    }
    counts
}

#[test]
fn no_wrong_frame_passes_as_good() {
    let trials = std::env::var("FECCTL_TRIALS").map_or(2000, |trials| trials.parse().unwrap());
    let (crc, mut stopped_by_crc) = (FastCrc::new(Crc::new(CrcParams::CRC32).unwrap()), 0);
    for spec in CODES.iter().flat_map(|entry| entry.examples) {
        let counts = match parse_code(spec).unwrap() {
            AnyCode::Block(code) => block_trials(code, &crc, trials),
            AnyCode::Packet(code) => packet_trials(code, &crc, trials),
        };
        println!(
            "{spec}: {trials} trials, {} stopped by the CRC alone, {} wrong",
            counts.stopped_by_crc, counts.wrong
        );
        assert_eq!(counts.wrong, 0, "{spec}");
        stopped_by_crc += counts.stopped_by_crc;
    }
    assert!(stopped_by_crc > trials, "the trials must reach the CRC");
}
