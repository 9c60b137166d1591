use super::*;
use crate::chain::Heard;

const TELEMETRY: &str = "ccsds + whiten:ccsds + sync:1acffc1d,len=255";
const TELEMETRY_BITS: usize = 8 * 259;

fn payloads(dice: &mut Dice, count: usize, len: usize) -> Vec<Frame> {
    (0..count).map(|_| Frame::from_bytes(dice.bytes(len))).collect()
}

fn sent(chain: &Chain, payloads: &[Frame]) -> Bits {
    let (mut transmitter, mut symbols) = (chain.transmitter().unwrap(), Bits::default());
    payloads.iter().for_each(|payload| symbols.append(&transmitter.push(payload).unwrap()));
    symbols.append(&transmitter.finish());
    symbols
}

fn noise(dice: &mut Dice, len: usize) -> Bits {
    Bits::new(dice.bits(len), len)
}

fn heard(chain: &Chain, symbols: &Bits, piece: usize) -> Vec<Heard> {
    let (mut listener, mut heard) = (chain.listener(&Limits::default()).unwrap(), Vec::new());
    for at in (0..symbols.len()).step_by(piece) {
        listener.push(symbols.slice(at..symbols.len().min(at + piece)), &mut heard);
    }
    listener.finish(&mut heard);
    heard
}

fn passed(chain: &Chain, symbols: &Bits, piece: usize) -> Vec<Frame> {
    heard(chain, symbols, piece).into_iter().map(|heard| heard.frame).filter(|frame| !frame.lost).collect()
}

fn flip(symbols: &mut Bits, places: impl IntoIterator<Item = usize>) {
    places.into_iter().for_each(|at| crate::fec::bits::flip(&mut symbols.data, at));
}

#[test]
fn bursts_are_found_in_any_polarity_and_pairing_and_in_pieces_of_any_size() {
    let framings = [
        "crc32 + sync:1acffc1d,len=24",
        "length + crc32 + whiten:pn9 + sync:d391d391",
        "length + crc32 + hamming:8,4 + sync:2dd4 + pad:before=16,value=aa",
        "wmbus-a + 3of6 + sync:543d",
        "ax100",
        "crc32 + reflect + hdlc",
    ];
    let dice = &mut Dice::new(1);
    for framing in framings {
        for line in [
            "none",
            "nrzi + scramble:g3ruh",
            "manchester",
            "diff-manchester",
            "3of6",
            "reflect",
            "hamming:7,4",
        ] {
            let (chain, payloads) = (chain(&format!("{framing} + {line}")), payloads(dice, 6, 20));
            let mut symbols = Bits::default();
            for (index, burst) in payloads.chunks(3).enumerate() {
                // The first frame of a burst lets the descrambler fall in step.
                let mut burst = sent(&chain, &[&[Frame::from_bytes([0; 20])], burst].concat());
                if index == 1 {
                    burst.invert();
                }
                symbols.append(&noise(dice, 301));
                symbols.append(&burst);
            }
            let soft = Bits::from_soft(softened(dice, &symbols));
            for (symbols, piece) in [(&symbols, usize::MAX / 2), (&soft, 1 + dice.below(300))] {
                let mut frames = passed(&chain, symbols, piece);
                frames.retain(|frame| frame.data != [0; 20]);
                assert_eq!(frames, payloads, "{chain}, in pieces of {piece}");
            }
        }
    }
}

#[test]
fn without_a_check_no_other_grouping_adds_or_hides_a_frame() {
    let dice = &mut Dice::new(12);
    let mut payloads = payloads(dice, 30, 20);
    payloads.extend([0, 0x55, 0x7e, 0xff].map(|byte| Frame::from_bytes([byte; 20])));
    for framing in ["hdlc", "length + sync:d391", "length + sync:d391d391"] {
        for line in ["hamming:7,4", "rs:7,3", "golay:24,12", "rep:3,1", "manchester", "3of6", "reflect"] {
            let chain = chain(&format!("{framing} + {line}"));
            // Nothing tells the grouping of bare HDLC under `reflect`.
            let mut symbols = Bits::new([], if line == "reflect" && framing == "hdlc" { 0 } else { 5 });
            symbols.append(&sent(&chain, &payloads));
            for piece in [usize::MAX / 2, 200 + dice.below(300)] {
                let frames: Vec<Frame> =
                    heard(&chain, &symbols, piece).into_iter().map(|heard| heard.frame).collect();
                assert!(frames == payloads, "{chain}, in pieces of {piece}: {} frames", frames.len());
            }
        }
    }
}

#[test]
fn an_erased_symbol_counts_against_no_grouping() {
    let (chain, payloads) = (chain("crc-8/smbus + hdlc + rep:3,1"), payloads(&mut Dice::new(15), 1, 3));
    let symbols = sent(&chain, &payloads);
    for at in 0..symbols.len() {
        let mut values = symbols.values().into_owned();
        values[at] = 0;
        assert_eq!(passed(&chain, &Bits::from_soft(values), 1000), payloads, "symbol {at}");
    }
}

#[test]
fn a_block_code_over_the_stream_counts_its_corrections_and_fails_what_it_cannot_correct() {
    let chain = chain("length + sync:d391d391 + golay:24,12");
    let payloads = payloads(&mut Dice::new(13), 1, 8);
    let mut symbols = sent(&chain, &payloads);
    flip(&mut symbols, 100..103);
    let [corrected] = &heard(&chain, &symbols, 50)[..] else { panic!("one frame was sent") };
    assert_eq!((&corrected.frame, corrected.decoded.stages[2].corrected_bits), (&payloads[0], 3));
    flip(&mut symbols, [103]);
    let [failed] = &heard(&chain, &symbols, 50)[..] else { panic!("one frame was sent") };
    assert_eq!((failed.frame.lost, failed.decoded.failed_at), (true, Some(2)));
}

#[test]
fn the_fill_after_a_convolutional_code_costs_no_frame() {
    let dice = &mut Dice::new(14);
    for last in ["none", "nrzi", "rs:7,3"] {
        let chain = chain(&format!("crc32 + hdlc + conv:ccsds,puncture=3/4 + {last}"));
        for len in 1..24 {
            let (payloads, mut transmitter) = (payloads(dice, 1, len), chain.transmitter().unwrap());
            let mut symbols = transmitter.push(&payloads[0]).unwrap();
            symbols.append(&transmitter.finish());
            symbols.append(&transmitter.fill(symbols.len().next_multiple_of(8) - symbols.len()));
            assert_eq!(passed(&chain, &symbols, 1000), payloads, "{chain}");
        }
    }
}

#[test]
fn a_dropout_makes_no_frame() {
    let dice = &mut Dice::new(16);
    for (spec, len) in [
        ("802.15.4 + sync:1acffc1d,len=14", 12),
        ("802.15.4 + sync:1acffc1d,len=14 + conv:171,133", 12),
        ("sync:1acffc1d,len=14 + conv:171,133", 14),
        (TELEMETRY, 223),
        ("ccsds-tm-conv", 223),
    ] {
        let (chain, payloads) = (chain(spec), payloads(dice, 3, len));
        let mut values = sent(&chain, &payloads).values().into_owned();
        let (frame, rate) = (values.len() / 3, if spec.contains("conv") { 2 } else { 1 });
        values[frame + 32 * rate..2 * frame].fill(0);
        for piece in [usize::MAX / 2, 61] {
            let frames = passed(&chain, &Bits::from_soft(&values[..]), piece);
            assert!(
                frames[0].data == payloads[0].data
                    && frames.iter().all(|frame| payloads.iter().any(|sent| sent.data == frame.data)),
                "{spec}"
            );
        }
    }
}

#[test]
fn a_cut_frame_of_erased_symbols_fails_and_one_with_a_few_passes() {
    for spec in ["802.15.4", "802.15.4 + conv:171,133", "crc-8/smbus + manchester"] {
        let (chain, payload) = (chain(spec), Frame { exact_bits: Some(64), ..Frame::from_bytes([0; 8]) });
        let (mut values, mut frame) =
            (Bits::of_frame(&encoded(&chain, &payload)).values().into_owned(), Frame::default());
        values[5] = 0;
        frame.set_soft(&values);
        assert_eq!(decoded(&chain, &frame).map(|frame| frame.data), Some(payload.data), "{spec}");
        frame.set_soft(&vec![0; values.len()]);
        assert_eq!(decoded(&chain, &frame), None, "{spec}");
    }
}

#[test]
fn a_change_of_polarity_near_a_frames_start_gives_no_inverted_payload() {
    let (chain, payloads) = (chain(TELEMETRY), payloads(&mut Dice::new(17), 3, 223));
    for from in [24, 28, 40, 75, 32 + 128] {
        let mut symbols = sent(&chain, &payloads);
        flip(&mut symbols, TELEMETRY_BITS + from..3 * TELEMETRY_BITS);
        assert!(passed(&chain, &symbols, 1000) == [payloads[0].clone(), payloads[2].clone()], "from {from}");
    }
}

#[test]
fn symbols_that_are_lost_at_a_frames_end_do_not_hide_the_next() {
    let (chain, payloads) = (chain(&format!("crc32 + {TELEMETRY}")), payloads(&mut Dice::new(18), 4, 219));
    for (lost, piece) in [(1, usize::MAX / 2), (3, 1), (8, 97)] {
        let mut symbols = sent(&chain, &payloads);
        let rest = symbols.split_off(2 * TELEMETRY_BITS - 20);
        symbols.extend(&rest, lost..rest.len());
        assert!(passed(&chain, &symbols, piece) == payloads, "{lost} lost");
    }
}

#[test]
fn a_frame_is_given_with_its_last_symbol_and_tells_its_first() {
    for spec in ["length + crc32 + sync:1acffc1d + manchester", "crc32 + hdlc", TELEMETRY] {
        let (chain, dice) = (chain(spec), &mut Dice::new(2));
        let (mut listener, mut heard) = (chain.listener(&Limits::default()).unwrap(), Vec::new());
        listener.push(Bits::new([], 101), &mut heard);
        listener.push(sent(&chain, &payloads(dice, 1, 223)), &mut heard);
        assert_eq!(
            heard.iter().map(|heard| (heard.at, heard.frame.lost)).collect::<Vec<_>>(),
            [(101, false)],
            "{spec}"
        );
    }
}

#[test]
fn the_checks_decide_how_wrong_a_sync_word_may_be() {
    for (spec, len, most) in
        [("sync:1acffc1d,len=9", 9, 0), ("crc-16/cms + sync:1acffc1d,len=9", 7, 3), (TELEMETRY, 223, 6)]
    {
        for errors in [most, most + 1] {
            let (chain, payloads) = (chain(spec), payloads(&mut Dice::new(3), 1, len));
            let mut symbols = sent(&chain, &payloads);
            flip(&mut symbols, 0..errors);
            assert_eq!(
                passed(&chain, &symbols, 99).len(),
                usize::from(errors == most),
                "{spec}, {errors} wrong"
            );
        }
    }
}

#[test]
fn a_frame_is_found_where_it_is_due_before_or_after_one_that_passed() {
    let (chain, payloads) = (chain(TELEMETRY), payloads(&mut Dice::new(4), 5, 223));
    let mut symbols = sent(&chain, &payloads);
    flip(
        &mut symbols,
        [0, 2, 4].into_iter().flat_map(|frame| frame * TELEMETRY_BITS..frame * TELEMETRY_BITS + 11),
    );
    flip(&mut symbols, 3 * TELEMETRY_BITS + 100..3 * TELEMETRY_BITS + 400);
    let frames: Vec<Frame> = heard(&chain, &symbols, 500).into_iter().map(|heard| heard.frame).collect();
    let lost = Frame { lost: true, ..Frame::default() };
    assert_eq!(frames, [&payloads[..3], &[lost], &payloads[4..]].concat());
}

#[test]
fn a_false_sync_word_some_bytes_early_does_not_shift_the_frame() {
    let (chain, dice) = (chain(TELEMETRY), &mut Dice::new(5));
    let payloads = payloads(dice, 1, 223);
    let mut symbols = Bits::from_bytes(&[0x1a, 0xcf, 0xfc, 0x02, 0x77, 0x19]);
    symbols.append(&sent(&chain, &payloads));
    assert_eq!(passed(&chain, &symbols, 64), payloads);
}

#[test]
fn neither_noise_nor_an_idle_line_gives_frames() {
    let dice = &mut Dice::new(6);
    for spec in [TELEMETRY, "ccsds + sync:1acffc1d,len=255", "length + crc-16/xmodem + sync:352e352e"] {
        let (chain, payloads) = (chain(spec), payloads(dice, 1, 223));
        for idle in [0x00, 0xff, 0x55] {
            let mut symbols = sent(&chain, &payloads);
            symbols.append(&Bits::from_bytes(&[&[0x1a, 0xcf, 0xc0, 0x00], &[idle; 2000][..]].concat()));
            symbols.append(&noise(dice, 100_000));
            assert_eq!(passed(&chain, &symbols, 4096), payloads, "{spec}, idle at {idle:#x}");
        }
    }
}

#[test]
fn a_false_length_does_not_hold_back_the_frames_behind_it() {
    let (chain, payloads) = (chain("length + crc-16/cms + sync:352e352e"), payloads(&mut Dice::new(7), 2, 5));
    let (mut listener, mut heard) = (chain.listener(&Limits::default()).unwrap(), Vec::new());
    listener.push(Bits::from_bytes(&[0x35, 0x2e, 0x35, 0x2d, 0xff]), &mut heard);
    listener.push(sent(&chain, &payloads), &mut heard);
    assert_eq!(heard.into_iter().map(|heard| heard.frame).collect::<Vec<_>>(), payloads);
}

#[test]
fn hdlc_takes_shared_flags_and_drops_an_aborted_frame() {
    let (chain, payloads) = (chain("crc-16/ibm-sdlc + reflect + hdlc"), payloads(&mut Dice::new(8), 3, 30));
    let [first, aborted, last] = [0, 1, 2].map(|index| sent(&chain, &payloads[index..=index]));
    let mut symbols = first.slice(0..first.len() - 8);
    symbols.append(&last);
    symbols.extend(&aborted, 8..100);
    symbols.push_number(0x7f, 8);
    symbols.extend(&aborted, 100..aborted.len());
    assert_eq!(passed(&chain, &symbols, 7), [payloads[0].clone(), payloads[2].clone()]);
}

const HDLC: &str = "crc-16/ibm-sdlc + reflect + hdlc";

fn flags(count: usize) -> Bits {
    Bits::from_bytes(&vec![0x7e; count])
}

/// Frames of 40 bytes, of which the first `same` are the same in all.
fn addressed(dice: &mut Dice, count: usize, same: usize) -> Vec<Frame> {
    let address = dice.bytes(same);
    (0..count).map(|_| Frame::from_bytes([address.clone(), dice.bytes(40 - same)].concat())).collect()
}

fn losses(chain: &Chain, symbols: &Bits, piece: usize) -> Vec<bool> {
    heard(chain, symbols, piece).iter().map(|heard| heard.frame.lost).collect()
}

#[test]
fn an_hdlc_frame_that_breaks_off_fails_if_it_starts_as_the_others_do() {
    let (chain, payloads) = (chain(HDLC), addressed(&mut Dice::new(19), 3, 14));
    let mut symbols = sent(&chain, &payloads);
    let middle = symbols.len() / 2;
    assert_eq!(losses(&chain, &symbols.slice(0..middle), 50), [false, true]);
    symbols.data[middle / 8..][..2].fill(0xff);
    assert_eq!(losses(&chain, &symbols, 50), [false, true, false]);
}

#[test]
fn a_stuck_line_behind_a_sync_word_is_no_whitened_frame() {
    let (chain, payloads) = (chain(TELEMETRY), [Frame::from_bytes([0; 223])]);
    let mut symbols = sent(&chain, &payloads);
    symbols.append(&symbols.slice(0..32 + 64));
    symbols.push_zeros(TELEMETRY_BITS);
    assert_eq!(passed(&chain, &symbols, 1000), payloads);
}

#[test]
fn a_dropout_is_restored_as_far_as_the_parity_reaches_and_no_further() {
    let (chain, dice) = (chain("rs:48,32"), &mut Dice::new(20));
    for missing in [120, 128, 129, 131, 135] {
        for payload in payloads(dice, 12, 32) {
            let sent = Bits::of_frame(&encoded(&chain, &payload));
            let weaker = |value: &i8| value.signum() * (40 + dice.below(9) as i8);
            let (mut values, mut frame): (Vec<i8>, _) =
                (sent.values().iter().map(weaker).collect(), Frame::default());
            values[80..80 + missing].fill(0);
            frame.set_soft(&values);
            let result = decoded(&chain, &frame).map(|frame| frame.data);
            assert_eq!(result, (missing <= 128).then_some(payload.data), "{missing} bits");
        }
    }
}

#[test]
fn noise_between_hdlc_bursts_is_no_failed_frame() {
    let (chain, dice) = (chain(HDLC), &mut Dice::new(9));
    for (same, before, after) in [(14, 12, 2), (14, 0, 0), (14, 8, 30), (0, 12, 0), (0, 30, 8), (0, 8, 8)] {
        let mut symbols = Bits::default();
        for payload in addressed(dice, 150, same) {
            let gap = 50 + dice.below(600);
            let parts = [flags(before), sent(&chain, &[payload]), flags(after), noise(dice, gap)];
            parts.iter().for_each(|part| symbols.append(part));
        }
        assert_eq!(
            losses(&chain, &symbols, 333),
            [false; 150],
            "{same} bytes alike, {before} and {after} flags"
        );
    }
}

#[test]
fn a_damaged_hdlc_frame_fails_at_any_place_in_a_burst() {
    let (chain, framing, dice) = (chain(HDLC), super::chain("reflect + hdlc"), &mut Dice::new(10));
    let shapes = [(14, 0, 0, 500), (14, 20, 20, 500), (0, 0, 2, 500), (0, 20, 20, 500), (0, 0, 0, 0)];
    for (same, between, after, noise_bits) in shapes {
        for damaged in [0b0001, 0b0010, 0b0110, 0b1000, 0b1110] {
            let expected: Vec<bool> = (0..4).map(|index| damaged >> index & 1 == 1).collect();
            let mut symbols = flags(8);
            for (index, payload) in addressed(dice, 4, same).into_iter().enumerate() {
                symbols.append(&flags(if index > 0 { between } else { 0 }));
                symbols.append(&sent(if expected[index] { &framing } else { &chain }, &[payload]));
            }
            symbols.append(&flags(after));
            symbols.append(&noise(dice, noise_bits));
            assert_eq!(
                losses(&chain, &symbols, 77),
                expected,
                "{same} bytes alike, {between} and {after} flags"
            );
        }
    }
}

#[test]
fn neither_a_wrong_symbol_among_flags_nor_silence_is_a_failed_frame() {
    let (line, chain) = (chain("nrzi + scramble:g3ruh"), chain("ax25-g3ruh"));
    let frame = sent(&super::chain(HDLC), &payloads(&mut Dice::new(11), 1, 30));
    let mut bits = Bits::default();
    [&flags(20), &frame, &flags(20), &Bits::new([], 4000), &flags(8), &frame]
        .into_iter()
        .for_each(|part| bits.append(part));
    let clean = Bits::of_frame(&encoded(&line, &Frame::from_bytes(bits.data())));
    for wrong in (80..88).flat_map(|at| [at, at + 160 + frame.len()]) {
        let mut symbols = clean.clone();
        flip(&mut symbols, [wrong]);
        assert_eq!(losses(&chain, &symbols, 999), [false; 2], "symbol {wrong}");
    }
}
