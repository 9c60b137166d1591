//! Every kernel against the reference, and the decoders against what was sent.

use super::levels::Quantiser;
use super::search::Span;
use super::*;
use crate::fec::conv::Tail;
use crate::fec::tests::Dice;
use crate::fec::{Received, bits};
use crate::host::InstructionSet;

fn code(generators: &[u32], inverted: u32, pattern: &str) -> HostConvCode {
    let pattern: Vec<_> = pattern.chars().map(|digit| digit == '1').collect();
    HostConvCode::new(generators).unwrap().invert(inverted).puncture(&pattern).unwrap()
}

fn ccsds() -> HostConvCode {
    code(&[0o171, 0o133], 0b10, "1")
}

/// Every K, odd and even numbers of generators, and patterns that do and do not end with a step.
fn codes() -> Vec<HostConvCode> {
    vec![
        code(&[3, 2], 0, "1"),
        code(&[7, 5], 0, "1"),
        code(&[0o13, 0o17], 0, "1"),
        code(&[0o23, 0o35], 1, "1101111"),
        code(&[0o65, 0o57, 0o17], 0b101, "1"),
        ccsds(),
        code(&[0o171, 0o133], 0, "110110"),
        code(&[0o171, 0o133], 0, "11010101100110"),
        code(&[0o173, 0o167, 0o135, 0o111, 0o171], 0b11000, "1"),
        code(&[0o247, 0o371], 0, "1"),
        code(&[0o561, 0o753], 0, "1"),
        code(&[0o765, 0o671, 0o513, 0o473], 0, "1"),
        code(&[0o171, 0o133, 0o165, 0o117].repeat(4), 0xf00f, "1"),
    ]
}

fn with_every_tail() -> impl Iterator<Item = HostConvCode> {
    let tails =
        |code: HostConvCode| [Tail::Zeros, Tail::Biting, Tail::None].map(|tail| code.clone().with_tail(tail));
    codes().into_iter().flat_map(tails)
}

fn unpacked(bytes: &[u8], len: usize) -> Vec<bool> {
    (0..len).map(|at| bits::get(bytes, at)).collect()
}

fn random_bits(dice: &mut Dice, len: usize) -> Vec<bool> {
    unpacked(&dice.bytes(len.div_ceil(8)), len)
}

impl Dice {
    /// Symbols of size 32, in nearly Gaussian noise of this deviation.
    pub fn soft_values(&mut self, symbols: impl IntoIterator<Item = bool>, deviation: i32) -> Vec<i8> {
        let mut noise =
            || self.bytes(12).into_iter().map(|byte| 2 * i32::from(byte) - 255).sum::<i32>() * deviation;
        symbols
            .into_iter()
            .map(|one| (if one { 32 } else { -32 } + ((noise() + 256) >> 9)).clamp(-127, 127) as i8)
            .collect()
    }
}

fn received(dice: &mut Dice, symbols: &[bool], deviation: i32) -> Vec<i8> {
    dice.soft_values(symbols.iter().copied(), deviation)
}

/// Noise that flips symbols, and that the code still corrects.
fn mild(code: &HostConvCode) -> i32 {
    if code.rate() > 0.5 || code.constraint() < 4 { 11 } else { 15 }
}

fn decoded(viterbi: &Viterbi, soft: &[i8], ends: Ends) -> Vec<bool> {
    let mut payload = Vec::new();
    let (len, _) = viterbi.decode(soft, ends, &mut payload);
    unpacked(&payload, len)
}

fn wrong(a: &[bool], b: &[bool]) -> usize {
    assert_eq!(a.len(), b.len());
    a.iter().zip(b).filter(|(a, b)| a != b).count()
}

fn holds(stream: &[bool], part: &[bool]) -> Option<usize> {
    stream.windows(part.len()).position(|window| window == part)
}

#[test]
fn the_encoder_gives_what_the_reference_does() {
    let dice = &mut Dice::new(1);
    let sets = InstructionSet::available();
    for (code, set) in with_every_tail().flat_map(|code| sets.iter().map(move |&set| (code.clone(), set))) {
        let encoder = ConvEncoder::on(&code, set);
        for len in (code.least_payload()..40).chain([256, 257, 333, 1024]) {
            let (payload, mut symbols) = (dice.bytes(len.div_ceil(8)), vec![0xff; 3]);
            let count = encoder.encode(&payload, len, &mut symbols);
            let mut expected = reference::encode(&code, &unpacked(&payload, len));
            assert_eq!(
                (count, code.payload_bits(count)),
                (code.encoded_bits(len), Some(len)),
                "{code} {len}"
            );
            expected.resize(count.next_multiple_of(8), false);
            assert_eq!(unpacked(&symbols, 8 * symbols.len()), expected, "{code} {len}");
        }
    }
}

#[test]
fn a_stream_is_encoded_alike_in_any_pieces() {
    let dice = &mut Dice::new(2);
    for code in codes().into_iter().map(|code| code.with_tail(Tail::None)) {
        let (encoder, mut register) = (ConvEncoder::new(&code), Register::default());
        let (mut input, mut output, mut symbols) = (Vec::new(), Vec::new(), Vec::new());
        for _ in 0..40 {
            let (piece, len) = (dice.bytes(4), dice.below(30));
            let count = encoder.advance(&mut register, &piece, len, &mut symbols);
            input.extend(unpacked(&piece, len));
            output.extend(unpacked(&symbols, count));
        }
        assert_eq!(output, reference::encode(&code, &input), "{code}");
    }
}

#[test]
fn every_kernel_finds_the_path_that_the_reference_does() {
    let dice = &mut Dice::new(3);
    for code in codes() {
        let decoders: Vec<_> =
            InstructionSet::available().into_iter().map(|set| Viterbi::on(&code, set)).collect();
        for len in [0, 1, 5, 6, 7, 8, 47, 200, 1001] {
            let sent = reference::encode(&code, &random_bits(dice, len));
            let soft = received(dice, &sent, 30);
            for ends in [Ends::Whole, Ends::Prefix, Ends::Open] {
                let frame = decoders[0].lay_out(&soft, ends, decoders[0].quantiser);
                let expected = reference::search(&code, decoders[0].trellis.memory, frame.span());
                for viterbi in &decoders {
                    assert_eq!(viterbi.lay_out(&soft, ends, viterbi.quantiser).levels, frame.levels);
                    let path = viterbi.search(frame.span());
                    let found = (unpacked(&path.bits, expected.0.len()), path.cost);
                    assert!(found == expected, "{code} {len} {ends:?} {}", viterbi.set.name());
                }
            }
        }
    }
}

#[test]
fn the_kernels_agree_where_metrics_saturate() {
    let dice = &mut Dice::new(4);
    for code in codes() {
        let levels: Vec<_> =
            dice.bytes(500 * code.generators().len()).into_iter().map(|byte| byte as i8 / 2).collect();
        let soft = &levels[..code.encoded_bits(90)];
        let results = InstructionSet::available().into_iter().map(|set| {
            let viterbi = Viterbi::on(&code, set);
            let path = viterbi.search(Span::open(&levels));
            (path, SoftViterbi::of(viterbi).decode(soft, Ends::Whole, &Settled::default(), USUAL_CLIP))
        });
        let results: Vec<_> = results.collect();
        assert!(results.iter().all(|result| *result == results[0]), "{code}");
    }
}

#[test]
fn frames_come_back_under_every_tail() {
    let dice = &mut Dice::new(5);
    for code in with_every_tail() {
        let viterbi = Viterbi::new(&code);
        for len in [24, 41, 300] {
            for payload in [vec![false; len], vec![true; len], random_bits(dice, len)] {
                let deviation = if code.tail() == Tail::None { 0 } else { mild(&code) };
                let soft = received(dice, &reference::encode(&code, &payload), deviation);
                assert_eq!(decoded(&viterbi, &soft, Ends::Whole), payload, "{code} {len}");
            }
        }
    }
}

#[test]
fn the_core_gives_the_same_symbols_and_payloads() {
    let dice = &mut Dice::new(12);
    for code in with_every_tail().filter(|code| code.constraint() <= 5) {
        let (core, viterbi) = (code.in_core().unwrap(), Viterbi::new(&code));
        assert_eq!(core.to_string(), code.to_string());
        for len in [24, 61, 400] {
            let (payload, mut ours) = (dice.bits(len), Vec::new());
            let count = ConvEncoder::new(&code).encode(&payload, len, &mut ours);
            let mut frame = vec![0; ours.len()];
            assert_eq!((core.encode(&payload, len, &mut frame), &frame), (Ok(count), &ours), "{code}");
            // One error in the first half, which every one of these codes corrects.
            bits::flip(&mut frame, count / 4 + dice.below(count / 4));
            let (mut theirs, mut scratch) = (vec![0; payload.len()], vec![0; core.scratch_len()]);
            core.decode(&Received::new(&frame, len), &mut theirs, &mut scratch, &mut ()).unwrap();
            viterbi.decode(&received(dice, &unpacked(&frame, count), 0), Ends::Whole, &mut ours);
            assert_eq!((&theirs, &ours), (&payload, &payload), "{code} {len}");
        }
    }
}

#[test]
fn a_frame_of_many_windows_is_decoded_as_one() {
    let (dice, code) = (&mut Dice::new(6), ccsds());
    let sent = reference::encode(&code, &random_bits(dice, 52_001));
    let (soft, viterbi) = (received(dice, &sent, 28), Viterbi::new(&code));
    let frame = viterbi.lay_out(&soft, Ends::Whole, viterbi.quantiser);
    let (expected, _) = reference::search(&code, 6, frame.span());
    assert!(decoded(&viterbi, &soft, Ends::Whole) == expected[..52_001]);
    let values = SoftViterbi::new(&code).decode(&soft, Ends::Whole, &Settled::default(), USUAL_CLIP);
    assert_eq!(values.len(), 52_001);
    assert!(values.iter().zip(expected).all(|(&value, bit)| value == 0 || (value > 0) == bit));
}

#[test]
fn levels_follow_the_local_scale_and_keep_every_sign() {
    let levels = |soft: &[i8]| Quantiser::for_generators(2).apply(InstructionSet::chosen(), soft);
    for size in [1, 3, 32, 127] {
        assert_eq!(levels(&[size, -size, 0, size]), [12, -12, 0, 12]);
    }
    assert_eq!(levels(&[[100; 512], [-2; 512]].concat()), [[12; 512], [-12; 512]].concat());
    let spiked = levels(&[&[-128, 1][..], &[40; 200]].concat());
    assert_eq!((spiked[0], spiked[1], spiked[2]), (-18, 1, 12));
    assert_eq!(levels(&[0; 300]), [0; 300]);
}

#[test]
fn a_tally_counts_wrong_signs_and_erasures() {
    let dice = &mut Dice::new(13);
    for len in [0, 1, 63, 64, 65, 128, 1000] {
        let (sent, soft) = (dice.bits(len), dice.bytes(len));
        let soft: Vec<_> = soft.into_iter().map(|byte| if byte % 7 == 0 { 0 } else { byte as i8 }).collect();
        let erased = |values: &[i8]| values.iter().filter(|&&value| value == 0).count();
        let cluster =
            (0..len).map(|at| erased(&soft[at..len.min(at + 16)]) as u32).filter(|&count| count > 2).max();
        let contradicted =
            (0..len).filter(|&at| soft[at] != 0 && (soft[at] > 0) != bits::get(&sent, at)).count();
        let expected = Tally { contradicted, erased: erased(&soft), cluster: cluster.unwrap_or(0) };
        InstructionSet::available()
            .into_iter()
            .for_each(|set| assert_eq!(Tally::on(set, &soft, &sent), expected));
    }
}

#[test]
fn misfit_tells_a_code_from_another() {
    let dice = &mut Dice::new(7);
    let sent = reference::encode(&ccsds(), &random_bits(dice, 2000));
    let soft = received(dice, &sent, 24);
    assert!(Viterbi::new(&ccsds()).misfit(&soft).unwrap() < 0.6);
    assert!(Viterbi::new(&ccsds().invert(0)).misfit(&soft).unwrap() > 0.85);
    assert_eq!(Viterbi::new(&ccsds()).misfit(&soft[..40]), None);
}

#[test]
fn soft_values_are_small_where_bits_are_wrong_and_pins_mend_their_neighbours() {
    let (dice, code) = (&mut Dice::new(8), ccsds());
    let payload = random_bits(dice, 20_000);
    let (soft, decoder) = (received(dice, &reference::encode(&code, &payload), 28), SoftViterbi::new(&code));
    let errors = |pins: &Settled| -> Vec<i8> {
        let values = decoder.decode(&soft, Ends::Whole, pins, USUAL_CLIP);
        values
            .into_iter()
            .zip(&payload)
            .filter(|&(value, &bit)| (value > 0) != bit)
            .map(|(value, _)| value)
            .collect()
    };
    let values = decoder.decode(&soft, Ends::Whole, &Settled::default(), USUAL_CLIP);
    let mean_size = |values: &[i8]| {
        values.iter().map(|value| value.unsigned_abs() as usize).sum::<usize>() / values.len()
    };
    let alone = errors(&Settled::default());
    assert!(alone.len() > 200 && 3 * mean_size(&alone) < mean_size(&values));
    for differential in [false, true] {
        let known = |at: usize| payload[at] ^ (differential && at > 0 && payload[at - 1]);
        let pin = |at: usize| if at / 8 % 2 == 0 { 2 * i8::from(known(at)) - 1 } else { 0 };
        let pinned = errors(&Settled { values: (0..payload.len()).map(pin).collect(), differential });
        assert!(4 * pinned.len() < alone.len(), "{differential}: {} of {}", pinned.len(), alone.len());
    }
}

fn listen(stream: &mut ConvStream, soft: &[i8], piece: usize) -> Vec<bool> {
    let (mut heard, mut out) = (Vec::new(), Vec::new());
    for (piece, last) in soft.chunks(piece).map(|piece| (piece, false)).chain([(&[][..], true)]) {
        let len = stream.push(piece, last, &mut out);
        heard.extend(unpacked(&out, len));
    }
    heard
}

#[test]
fn a_stream_finds_each_burst_at_any_phase_polarity_and_scale() {
    let dice = &mut Dice::new(9);
    for code in codes().into_iter().filter(|code| code.constraint() > 2 && code.generators().len() < 16) {
        let (mut soft, mut bursts) = (Vec::new(), Vec::new());
        for burst in 0..6 {
            let (inverted, gap) = (burst % 2 == 1, [0, 1, 1500][burst % 3] + dice.below(9));
            soft.extend(dice.bytes(gap).into_iter().map(|byte| byte as i8));
            let payload = random_bits(dice, 4 * code.depth() + 1000);
            let symbols = received(dice, &reference::encode(&code, &payload), mild(&code) - 2);
            let at = soft.len() + code.puncturing().sent_before(60) as usize;
            soft.extend(symbols.into_iter().map(|value| value / if inverted { -1 } else { 3 }));
            let kept = payload[60..payload.len() - 60].iter();
            bursts.push((at, kept.map(|&bit| bit ^ (inverted && code.is_transparent())).collect::<Vec<_>>()));
        }
        for piece in [97, usize::MAX] {
            let mut stream = ConvStream::new(&code);
            let heard = listen(&mut stream, &soft, piece);
            for (at, payload) in &bursts {
                let found =
                    holds(&heard, payload).unwrap_or_else(|| panic!("{code}: {at} in pieces of {piece}"));
                assert_eq!(stream.symbol_of(found as u64), *at as u64, "{code}");
            }
        }
    }
}

#[test]
fn a_long_weak_stream_keeps_its_alignment_and_holds_little_back() {
    let (dice, code) = (&mut Dice::new(10), ccsds().with_tail(Tail::None));
    let payload = random_bits(dice, 60_000);
    let soft = received(dice, &reference::encode(&code, &payload), 27);
    let whole = wrong(&decoded(&Viterbi::new(&code), &soft, Ends::Whole), &payload);
    for piece in [1000, usize::MAX] {
        let in_stream = wrong(&listen(&mut ConvStream::new(&code), &soft, piece), &payload);
        assert!(whole > 100 && in_stream < whole * 5 / 4, "{in_stream} against {whole}");
    }
    assert!(ConvStream::new(&code).push(&soft[..10_000], false, &mut Vec::new()) >= 5000 - 3 * code.depth());
}

#[test]
fn one_reading_of_a_slip_keeps_the_bits_in_step() {
    let dice = &mut Dice::new(11);
    for code in [ccsds(), code(&[0o171, 0o133], 0, "110110"), code(&[0o13, 0o17], 0, "1")] {
        for lost in [false, true] {
            let payload = random_bits(dice, 4000);
            let mut soft = received(dice, &reference::encode(&code, &payload), 8);
            soft.splice(3001..3002, vec![soft[3001]; if lost { 0 } else { 2 }]);
            let mut stream = ConvStream::new(&code);
            listen(&mut stream, &soft, 500);
            let errors = stream.stretches(500..3500).into_iter().map(|stretch| {
                let bits = decoded(&Viterbi::new(&code), &stretch.soft, Ends::Open);
                wrong(&bits[stretch.lead..][..3000], &payload[500..3500])
            });
            assert!(errors.min().unwrap() < 60, "{code} {lost}");
        }
    }
}
