//! Every kernel of every instruction set that this processor has, against the core.

use super::*;
use crate::fec::code::Family;
use crate::fec::tests::{Core, Decoded, Dice, block_codes, damage, flipped, symbols_of_blocks};
use crate::fec::{Code, Interleaver, PacketCode, Received, bits};
use crate::spec::{CRC_CATALOGUE, parse_block_code, parse_crc};

/// Codes at the edges of a kernel, which are too slow for the core's own tests or of no interest to them.
const KERNEL_EDGES: &str = "rep:2,1 rep:3,4 rep:3,700 rep:40,7 rep:255,3 secded:40,33 bch:1023,11 bch:1023,923 \
    bch:1023,423 bch:500,410 bch:8191,8165 rs:255,127 rs:255,192 rs:255,2 rs:64,1 rs:31,29 rs:127,63";
const LARGE_FIELDS: &str = "rs:511,479 rs:544,514,m=10,first-root=0 rs:2047,2046 rs:4095,4079,first-root=4000,root-step=1009 \
    rs:4,2,m=12 rs:150,22,m=10 rs:40,9,m=9,poly=0x221 rs:700,100,m=11 bch:16383,16327 bch:16880,16640,poly=0x8003 bch:32767,32752 \
    bch:40,10,poly=0x8003 bch:9000,6907";

fn codes(specs: &str) -> impl Iterator<Item = Code> {
    specs.split_whitespace().map(|spec| parse_block_code(spec).unwrap())
}

fn on_every_set(code: Code) -> Vec<HostCodec> {
    InstructionSet::available().into_iter().map(|set| HostCodec::on(set, code)).collect()
}

fn encode(codec: &HostCodec, payload: &[u8], payload_bits: usize) -> Vec<u8> {
    let mut encoded = vec![0xa5; codec.code().encoded_bits(payload_bits).unwrap().div_ceil(8) + 9];
    codec.encode(payload, payload_bits, &mut encoded).unwrap();
    assert_eq!(encoded.split_off(encoded.len() - 9), [0xa5; 9]);
    encoded
}

fn decode(codec: &HostCodec, received: &Received) -> Decoded {
    let (mut decoded, mut payload) = (Decoded::default(), vec![0xa5; received.payload_bits.div_ceil(8) + 9]);
    let mut unobserved = payload.clone();
    let report = codec.decode(received, &mut payload, Some(&mut decoded)).unwrap();
    assert!(
        (codec.decode(received, &mut unobserved, None), &unobserved) == (Ok(report), &payload),
        "{:?}",
        codec.code()
    );
    assert_eq!(payload.split_off(payload.len() - 9), [0xa5; 9]);
    Decoded { payload, report, ..decoded }
}

/// Errors and erasures for one block: none, or some up to the capacity or a little past it.
fn amounts(dice: &mut Dice, code: &Code, erases: bool) -> (usize, usize) {
    let erasures =
        if erases { [0, dice.below(code.distance() + 1), code.distance() - 1][dice.below(3)] } else { 0 };
    let most = (code.distance() - 1).saturating_sub(erasures) / 2;
    ([0, dice.below(most + 3), most][dice.below(3)], erasures)
}

/// Whole and shortened blocks, and a frame that takes every kernel for bulk through a round and a part of one.
fn payload_lengths(dice: &mut Dice, code: &Code) -> Vec<usize> {
    let (k, n) = (code.data_bits(), code.block_bits());
    let bulk = if n < 1100 { (200_000 / n).max(700) * k + 8 * dice.below(k) } else { 90 * k };
    let mut lengths = vec![bulk, 0, 1, k, 8 * k, 9 * k + 3];
    lengths.extend((0..if n > 500 { 4 } else { 20 }).map(|_| dice.below(2 * k + 700)));
    lengths
}

/// Damages the first blocks and then only a few, so that a long frame takes the core little time.
fn damaged(
    dice: &mut Dice,
    code: &Code,
    sent: &[u8],
    payload_bits: usize,
    erases: bool,
) -> (Vec<u8>, Vec<u8>) {
    let (mut frame, mut blocks) = (sent.to_vec(), 0);
    let mask = damage(dice, code, (&mut frame, payload_bits), |dice| {
        blocks += 1;
        let spared = blocks > 3 + 20_000 / code.block_bits() / code.distance() && dice.below(40) > 0;
        if spared { (0, 0) } else { amounts(dice, code, erases) }
    });
    (frame, mask)
}

#[test]
fn block_codes_encode_and_decode_as_the_core_does() {
    let dice = &mut Dice::new(21);
    for core in block_codes().into_iter().chain(codes(KERNEL_EDGES)).map(Core::new) {
        let (code, codecs) = (core.code, on_every_set(core.code));
        for payload_bits in payload_lengths(dice, &code) {
            let payload = dice.bytes(payload_bits.div_ceil(8));
            let sent = core.encode(&payload, payload_bits);
            assert!(
                codecs.iter().all(|codec| encode(codec, &payload, payload_bits) == sent),
                "{code:?} {payload_bits}"
            );
            for erases in [false, true] {
                let (frame, mask) = damaged(dice, &code, &sent, payload_bits, erases);
                let max_errors = if dice.below(4) == 0 { code.capacity() / 2 } else { usize::MAX };
                let received = Received::new(&frame, payload_bits)
                    .erased(erases.then_some(&mask))
                    .max_errors(max_errors);
                let expected = core.decode(&received);
                assert!(
                    codecs.iter().all(|codec| decode(codec, &received) == expected),
                    "{code:?} {payload_bits} {erases}"
                );
            }
        }
    }
}

#[test]
fn one_block_is_corrected_in_place_as_in_a_frame() {
    let dice = &mut Dice::new(22);
    for codec in block_codes().into_iter().chain(codes("rs:544,514,m=10")).map(HostCodec::new) {
        let code = *codec.code();
        for _ in 0..20 {
            let data_bits = [code.data_bits(), 1 + dice.below(code.data_bits())][dice.below(2)];
            let sent = encode(&codec, &dice.bits(data_bits), data_bits);
            let (mut block, mask) = damaged(dice, &code, &sent, data_bits, true);
            let decoded = decode(&codec, &Received::new(&block, data_bits).erased(Some(&mask)));
            let restored = (decoded.report.failed_blocks == 0).then_some(decoded.report.corrected_symbols);
            let expected = flipped(&block, &decoded.flipped);
            assert_eq!(
                (codec.correct_block(&mut block, data_bits, Some(&mask)), block),
                (restored, expected),
                "{code:?}"
            );
        }
        assert_eq!(codec.correct_block(&mut [], 1, None), None);
    }
}

/// Whether a whole block is zero at its code's first and last root, by arithmetic that shares nothing with the kernels.
fn has_its_roots(code: &Code, block: &[u8]) -> bool {
    let (poly, first, step) = match code.family {
        Family::Bch(bch) => (u32::from(bch.poly), 1, 1),
        Family::ReedSolomon(params) => {
            (params.poly.into(), params.first_root.into(), params.root_step.into())
        }
        _ => unreachable!("only these have a field"),
    };
    let times_x = |a: u32| (a << 1).min(a << 1 ^ poly);
    let product = |a: u32, b: u32| (0..16).rfold(0, |sum, bit| times_x(sum) ^ (a * (b >> bit & 1)));
    let symbols = &symbols_of_blocks(code, code.data_bits())[0];
    [first, first + code.distance() - 2].into_iter().all(|exponent| {
        let root = (0..exponent * step % ((1 << poly.ilog2()) - 1)).fold(1, |power, _| times_x(power));
        let value = |symbol: &std::ops::Range<usize>| {
            symbol.clone().fold(0, |all, at| all << 1 | u32::from(bits::get(block, at)))
        };
        symbols.iter().fold(0, |sum, symbol| product(sum, root) ^ value(symbol)) == 0
    })
}

#[test]
fn larger_fields_correct_up_to_capacity_and_give_only_codewords() {
    let dice = &mut Dice::new(23);
    for code in codes(LARGE_FIELDS) {
        let (codecs, k) = (on_every_set(code), code.data_bits());
        assert!(code.is_host_only() && codecs[0].core().is_err());
        assert!(has_its_roots(&code, &encode(&codecs[0], &dice.bits(k), k)), "{code:?}");
        for payload_bits in [1, k, 2 * k + 1 + dice.below(k), 100_000 / code.block_bits() * k + 5] {
            let payload = dice.bits(payload_bits);
            let sent = encode(&codecs[0], &payload, payload_bits);
            assert!(codecs.iter().all(|codec| encode(codec, &payload, payload_bits) == sent), "{code:?}");
            for extra in [0, 1] {
                let mut frame = sent.clone();
                let mask = damage(dice, &code, (&mut frame, payload_bits), |dice| {
                    let erasures = amounts(dice, &code, true).1.min(code.distance() - 1);
                    let most = (code.distance() - 1 - erasures) / 2;
                    ([dice.below(most + 1), most][dice.below(2)] + extra, erasures)
                });
                let received = Received::new(&frame, payload_bits).erased(Some(&mask));
                let decoded = decode(&codecs[0], &received);
                assert!(decode(&codecs[codecs.len() - 1], &received) == decoded, "{code:?}");
                let mended = flipped(&frame, &decoded.flipped);
                assert!(
                    extra > 0 || (mended == sent && decoded.payload == payload),
                    "{code:?} {payload_bits}"
                );
                let again = decode(&codecs[0], &Received::new(&mended, payload_bits));
                assert!(
                    again.blocks.iter().all(|&(index, _)| decoded.blocks.contains(&(index, None))),
                    "{code:?}"
                );
            }
        }
    }
}

/// Plain Rust divides each block alone. The lengths end in a full round, a part of one, and blocks too few for one.
#[test]
fn wide_symbols_are_divided_abreast_as_they_are_alone() {
    let dice = &mut Dice::new(24);
    for code in codes(LARGE_FIELDS).filter(|code| code.symbol_bits() > 8 && code.distance() < 200) {
        let (codecs, k) = (on_every_set(code), code.data_bits());
        for payload_bits in [64 * k, 19 * k + 1 + dice.below(k), 66 * k + 1] {
            let payload = dice.bits(payload_bits);
            let sent = encode(&codecs[0], &payload, payload_bits);
            let mut frame = sent.clone();
            let errors = |dice: &mut Dice| (usize::from(dice.below(9) == 0), 0);
            damage(dice, &code, (&mut frame, payload_bits), errors);
            let received = Received::new(&frame, payload_bits);
            let expected = decode(&codecs[0], &received);
            for codec in &codecs[1..] {
                assert!(encode(codec, &payload, payload_bits) == sent, "{code:?} {payload_bits}");
                assert!(decode(codec, &received) == expected, "{code:?} {payload_bits}");
            }
        }
    }
}

/// Few errors take the closed forms, whose special cases a small field meets often.
#[test]
fn every_low_degree_polynomial_that_splits_has_its_roots_found() {
    for poly in [0x13, 0x25] {
        let (logs, mut roots) = (field::Logs::new(poly, 1), Vec::new());
        let low_degree = correct::LowDegree::new(&logs);
        let mut chosen: Vec<Vec<u16>> = vec![Vec::new()];
        while let Some(places) = chosen.pop() {
            let mut polynomial = [1, 0, 0, 0, 0];
            places.iter().for_each(|&place| logs.include_root(&mut polynomial, place));
            let found = low_degree.roots(&logs, &polynomial[1..=places.len()]).unwrap();
            roots.splice(.., found[..places.len()].iter().map(|&root| logs.log(root)));
            roots.sort_unstable();
            assert_eq!(roots, places);
            let later =
                places.last().map_or(0, |last| last + 1)..if places.len() < 4 { logs.order } else { 0 };
            chosen.extend(later.map(|place| [&places[..], &[place]].concat()));
        }
    }
}

#[test]
fn packet_codes_encode_and_restore_as_the_core_does() {
    let dice = &mut Dice::new(25);
    let cauchy = [(14, 10), (3, 2), (7, 5), (6, 3), (40, 29)].map(|(n, k)| PacketCode::reed_solomon(n, k));
    for code in cauchy.into_iter().chain([PacketCode::parity(4), PacketCode::evenodd(6)]).map(Result::unwrap)
    {
        for (set, symbol_len) in InstructionSet::available()
            .into_iter()
            .flat_map(|set| [0, 1, 63, 64, 127, 200].map(|len| (set, len)))
        {
            let (codec, rows) = (HostPacketCodec::on(set, code), code.symbols_per_packet());
            let mut theirs = dice.bytes(code.packets() * rows * symbol_len);
            let mut ours = theirs.clone();
            assert_eq!((codec.encode(&mut ours), &ours), (code.encode(&mut theirs), &theirs));
            for losses in 0..code.redundant_packets() + 2 {
                let gone = dice.distinct(losses, code.packets());
                let lost: Vec<bool> =
                    (0..code.packets() * rows).map(|symbol| gone.contains(&(symbol / rows))).collect();
                let mut theirs = (dice.bytes(ours.len()), lost);
                let mut ours = theirs.clone();
                assert_eq!(
                    codec.restore(&mut ours.0, &mut ours.1),
                    code.restore(&mut theirs.0, &mut theirs.1)
                );
                assert_eq!(ours, theirs, "{code:?}");
            }
        }
    }
}

#[test]
fn interleaving_is_the_cores() {
    let dice = &mut Dice::new(27);
    for code in block_codes().into_iter().filter(|code| code.block_bits() < 2100) {
        for depth in [1, 2, 5, 8, 13, 70] {
            let encoded_bits = code.encoded_bits(dice.below(3 * depth * code.data_bits())).unwrap();
            let (interleaver, frame) =
                (Interleaver::new(&code, depth, encoded_bits), dice.bytes(encoded_bits.div_ceil(8)));
            let (mut ours, mut theirs) = (vec![0xa5; frame.len()], vec![0x5a; frame.len()]);
            assert_eq!(
                (interleave(&interleaver, &frame, &mut ours), &ours),
                (interleaver.interleave(&frame, &mut theirs), &theirs)
            );
            assert_eq!(
                (deinterleave(&interleaver, &frame, &mut ours), &ours),
                (interleaver.deinterleave(&frame, &mut theirs), &theirs)
            );
        }
    }
}

#[test]
fn crcs_are_the_cores() {
    let dice = &mut Dice::new(29);
    for spec in CRC_CATALOGUE.iter().map(|(name, _)| name.as_str()).chain(["crc32:skip=3"]) {
        let crc = FastCrc::new(parse_crc(spec).unwrap());
        for len in [0, 2, 7, 8, 9, 16, 43] {
            let mut theirs = dice.bytes(len);
            let mut ours = theirs.clone();
            assert_eq!(crc.syndrome(&ours), crc.crc().syndrome(&theirs));
            assert_eq!((crc.seal(&mut ours), &ours), (crc.crc().seal(&mut theirs), &theirs), "{spec}");
        }
    }
}
