//! One suite of properties over all block codes.

use super::*;
use crate::fec::{Error, Interleaver, fill_general};

fn payload_lengths(dice: &mut Dice, code: &Code) -> Vec<usize> {
    let (k, rounds) = (code.data_bits(), if code.block_bits() > 500 { 8 } else { 60 });
    [0, 1, k - 1, k, k + 1, 9 * k].into_iter().chain((0..rounds).map(|_| dice.below(3 * k + 20))).collect()
}

#[test]
fn every_mix_of_errors_and_erasures_within_capacity_is_corrected() {
    let dice = &mut Dice::new(1);
    for core in block_codes().into_iter().map(Core::new) {
        let code = core.code;
        for payload_bits in payload_lengths(dice, &code) {
            let payload = dice.bits(payload_bits);
            let sent = core.encode(&payload, payload_bits);
            let (mut frame, with_erasures) = (sent.clone(), dice.below(2));
            let mask = damage(dice, &code, (&mut frame, payload_bits), |dice| {
                let erasures = with_erasures * dice.below(code.distance());
                let most = (code.distance() - 1 - erasures) / 2;
                (most.min(dice.below(2 * most + 1)), erasures)
            });
            let decoded = core.decode(&Received::new(&frame, payload_bits).erased(Some(&mask)));
            assert_eq!(
                (&decoded.payload, decoded.report.failed_blocks),
                (&payload, 0),
                "{code:?} {payload_bits}"
            );
            assert_eq!(flipped(&frame, &decoded.flipped), sent, "{code:?} {payload_bits}");
            assert_eq!(decoded.report.corrected_bits, decoded.flipped.len());
        }
    }
}

#[test]
fn past_capacity_a_block_becomes_a_codeword_or_stays_as_received() {
    let dice = &mut Dice::new(3);
    let (mut failures, mut miscorrections) = (0, 0);
    for core in block_codes().into_iter().map(Core::new) {
        let code = core.code;
        for _ in 0..if code.block_bits() > 500 { 20 } else { 300 } {
            let payload_bits = code.data_bits().min(1 + dice.below(2 * code.data_bits()));
            let payload = dice.bits(payload_bits);
            let mut frame = core.encode(&payload, payload_bits);
            let mask = damage(dice, &code, (&mut frame, payload_bits), |dice| {
                let erasures = dice.below(2) * dice.below(code.distance() + 1);
                ((code.distance() + 1 - erasures) / 2 + dice.below(3), erasures)
            });
            let decoded = core.decode(&Received::new(&frame, payload_bits).erased(Some(&mask)));
            if decoded.report.failed_blocks > 0 {
                let mut as_received = vec![0; payload.len()];
                bits::append(&frame, 0, &mut as_received, 0, payload_bits);
                assert_eq!((decoded.payload, decoded.flipped), (as_received, vec![]), "{code:?}");
                failures += 1;
            } else {
                assert_eq!(
                    flipped(&frame, &decoded.flipped),
                    core.encode(&decoded.payload, payload_bits),
                    "{code:?}"
                );
                miscorrections += usize::from(decoded.payload != payload);
            }
        }
    }
    assert!(failures > 1000 && miscorrections > 1000, "both ends must be exercised");
}

/// A mask, even an empty one, takes a frame past the kernels for whole frames.
#[test]
fn whole_frames_decode_as_their_blocks_do() {
    let dice = &mut Dice::new(4);
    let kernels = "none rep:3,8 rep:4,24 hamming:7,4 hamming:8,4 secded:13,8 dected rs:15,14 rs:15,11 rs:15,10 rs:15,7 \
        rs:14,7,m=4 rs:3,1,m=4 rs:12,4,m=4,poly=0x19,first-root=5,root-step=7";
    for core in kernels.split_whitespace().map(Core::of) {
        for payload_bits in (0..400).step_by(4) {
            let mut frame = core.encode(&dice.bits(payload_bits), payload_bits);
            let clean = damage(dice, &core.code, (&mut frame, payload_bits), |dice| {
                (dice.below(core.code.capacity() + 3), 0)
            });
            let received = Received::new(&frame, payload_bits).max_errors(1 + dice.below(6));
            assert_eq!(
                core.decode(&received),
                core.decode(&received.erased(Some(&clean))),
                "{:?}",
                core.code
            );
        }
    }
}

#[test]
fn the_kernels_on_nibbles_agree_with_the_general_decoder() {
    let dice = &mut Dice::new(6);
    for core in block_codes().into_iter().filter(|code| code.symbol_bits() == 4).map(Core::new) {
        let code = core.code;
        let (mut table, scratch) = (vec![0; code.general_table_len()], &mut vec![0xa5a5; code.scratch_len()]);
        fill_general(&code, &mut table, scratch);
        let general = Codec::with_general_table(code, &table);
        for _ in 0..500 {
            let payload_bits = dice.below(3 * code.data_bits());
            let payload = dice.bits(payload_bits);
            let sent = core.encode(&payload, payload_bits);
            let mut frame = vec![0xa5; sent.len()];
            general.encode(&payload, payload_bits, &mut frame, scratch).unwrap();
            assert_eq!(frame, sent, "{code:?}");
            let mask = damage(dice, &code, (&mut frame, payload_bits), |dice| {
                (dice.below(code.capacity() + 3), dice.below(2) * dice.below(code.distance() + 1))
            });
            let received = Received::new(&frame, payload_bits).erased(Some(&mask));
            let (mut told, mut payload) = (Decoded::default(), payload);
            let report = general.decode(&received, &mut payload, scratch, &mut told).unwrap();
            assert_eq!(core.decode(&received), Decoded { payload, report, ..told }, "{code:?}");
        }
    }
}

/// Calls `each` with every set of `weight` positions below `end`.
fn for_each_pattern(weight: usize, end: usize, chosen: &mut Vec<usize>, each: &mut dyn FnMut(&[usize])) {
    if weight == 0 {
        return each(chosen);
    }
    for position in 0..end {
        chosen.insert(0, position);
        for_each_pattern(weight - 1, position, chosen, each);
        chosen.remove(0);
    }
}

/// How many patterns of `weight` errors are corrected, and how many are reported as failed.
fn outcomes(spec: &str, weight: usize) -> (usize, usize) {
    let core = Core::of(spec);
    let (k, mut corrected, mut detected) = (core.code.data_bits(), 0, 0);
    let payload = Dice::new(5).bits(k);
    let sent = core.encode(&payload, k);
    for_each_pattern(weight, core.code.block_bits(), &mut Vec::new(), &mut |positions| {
        let decoded = core.decode(&Received::new(&flipped(&sent, positions), k));
        corrected += usize::from(decoded.payload == payload && decoded.flipped == positions);
        detected += decoded.report.failed_blocks;
    });
    (corrected, detected)
}

fn choose(n: usize, k: usize) -> usize {
    (0..k).fold(1, |product, index| product * (n - index) / (index + 1))
}

#[test]
fn small_codes_correct_every_pattern_within_capacity() {
    let small = "rep:3,8 rep:5,1 hamming:7,4 hamming:8,4 hamming:15,11 secded:22,16 secded:39,32 secded:72,64 dected \
        golay:23,12 golay:24,12 bch:15,5 bch:31,21 bch:63,57 bch:63,51 bch:63,45 rs:7,3 rs:15,11";
    for spec in small.split_whitespace() {
        let code = Core::of(spec).code;
        for weight in 0..=code.capacity() {
            assert_eq!(outcomes(spec, weight), (choose(code.block_bits(), weight), 0), "{spec} {weight}");
        }
    }
}

#[test]
fn extended_codes_detect_one_error_more() {
    for spec in ["hamming:8,4", "secded:22,16", "secded:39,32", "secded:72,64", "golay:24,12"] {
        let code = Core::of(spec).code;
        assert_eq!(
            outcomes(spec, code.capacity() + 1),
            (0, choose(code.block_bits(), code.capacity() + 1)),
            "{spec}"
        );
    }
    assert_eq!(outcomes("dected", 3), (0, 320));
}

#[test]
fn max_errors_fails_a_block_that_needs_more() {
    for spec in ["rep:5,1", "golay:24,12", "bch:63,45", "rs:48,32"] {
        let core = Core::of(spec);
        let (k, m) = (core.code.data_bits(), core.code.symbol_bits());
        let frame = flipped(&core.encode(&vec![0; k.div_ceil(8)], k), &[0, m]);
        let failed = |limit| core.decode(&Received::new(&frame, k).max_errors(limit)).report.failed_blocks;
        assert_eq!((failed(1), failed(2)), (1, 0), "{spec}");
    }
}

#[test]
fn a_frames_length_gives_its_payloads() {
    for code in block_codes() {
        for len in 0..700 {
            assert_eq!(code.payload_len(code.encoded_len(len).unwrap()), Ok(len));
            assert_eq!(code.payload_bits(code.encoded_bits(len).unwrap()), Ok(len));
        }
        assert_eq!(code.encoded_len(usize::MAX), Err(Error::TooLong));
    }
    assert_eq!(Core::of("rs:255,223").code.payload_len(255 + 32), Err(Error::ImpossibleLength));
}

#[test]
fn short_buffers_are_errors() {
    let code = Code::DECTED;
    let (table, scratch) = (&mut vec![0; code.table_len()], &mut vec![0; code.scratch_len()]);
    assert!(Codec::new(code, &mut [], scratch).is_err());
    let codec = Codec::new(code, table, scratch).unwrap();
    assert_eq!(codec.encode(&[1], 8, &mut [0], scratch), Err(Error::Buffer { needed: 2, given: 1 }));
    assert!(codec.decode(&Received::new(&[0], 8), &mut [0], scratch, &mut ()).is_err());
    assert!(codec.decode(&Received::new(&[0, 0], 8).erased(Some(&[0])), &mut [0], scratch, &mut ()).is_err());
}

#[test]
fn interleaving_spreads_a_burst_of_depth_times_t_symbols() {
    let dice = &mut Dice::new(7);
    for core in ["hamming:7,4", "bch:63,45", "rs:15,11", "rs:48,32"].map(Core::of) {
        for _ in 0..200 {
            let (code, depth) = (core.code, 1 + dice.below(9));
            let payload_bits =
                (depth * code.data_bits() + dice.below(20 * code.data_bits())).next_multiple_of(8);
            let (payload, encoded_bits) = (dice.bits(payload_bits), code.encoded_bits(payload_bits).unwrap());
            let (mut encoded, interleaver) =
                (core.encode(&payload, payload_bits), Interleaver::new(&code, depth, encoded_bits));
            let mut sent = vec![0xa5; encoded.len()];
            interleaver.interleave(&encoded, &mut sent).unwrap();
            assert!(
                (0..encoded_bits)
                    .all(|at| bits::get(&encoded, at) == bits::get(&sent, interleaver.sent_position(at)))
            );
            let (m, burst) = (code.symbol_bits(), depth * code.capacity());
            let start = dice.below(encoded_bits / m - burst + 1) * m;
            let hit = flipped(&sent, &(start..start + burst * m).collect::<Vec<_>>());
            interleaver.deinterleave(&hit, &mut encoded).unwrap();
            assert_eq!(
                core.decode(&Received::new(&encoded, payload_bits)).payload,
                payload,
                "{code:?} {depth}"
            );
        }
    }
}
