use super::*;
use crate::chain::FrameCheck;
use crate::spec::CRC_CATALOGUE;

const DIGITS: &str = "313233343536373839";

#[test]
fn stages_give_the_published_answers() {
    for (spec, payload, sent) in [
        ("whiten:ccsds", "0000000000", "ff480ec09a"),
        ("whiten:ccsds-17", "0000000000", "1c71b91ba9"),
        ("whiten:pn9", "00000000", "ffe11d9a"),
        ("whiten:poly=0x221,refin=true,skip=1", "000000", "00ffe1"),
        ("whiten:ble,channel=37", "00000000", "8dd257a1"),
        ("whiten:ble,channel=0", "00000000", "40b2bcc3"),
        ("whiten:ble,channel=23", "00000000", "af427b4e"),
        // The generators' coefficients in annex G of CCSDS 131.0-B-5, and a row of table 2-1 in 231.1-O-1.
        ("ccsds", "01", "015b7f56101e0deb61a5082a3656ab207120ab56362a08a561eb0d1e10567f5b01"),
        ("ccsds:255,239", "01", "01a5691b9f6898654a6598689f1b69a501"),
        ("ldpc-tc:128,64", "8000000000000000", "80000000000000000e69166bef4c0bc2"),
        ("whiten:key=5aa5", "000000", "5aa55a"),
        ("length + crc-16/cms + whiten:pn9", "030100010203", "f9e21c9aec8730feef"),
        ("manchester", "a1", "9956"),
        ("diff-manchester", "a1", "a556"),
        ("3of6", "0f1e", "5a9372"),
        ("nrzi", "7e", "fe"),
        ("nrzm", "a1", "c1"),
        ("scramble:g3ruh", "80000000", "80084080"),
        ("hdlc + pad:after=7", "ff", "7efbbf00"),
        ("reflect + reverse + invert", "0103", "3f7f"),
        ("length:bits=16,order=le,add=-1,skip=1", "aabbcc", "aa0100bbcc"),
        ("teletext", "0123456789abcdef", "1502495e6473382fd0c78c9ba1b6fdea"),
        ("linear:8ed,1db,3b5,769,ed1,da3,b47,68f,d1d,a3b,477,ffe,parity=first", "030031", "dc8030236031"),
        ("sum:init=0x5a", "010871", "010871d4"),
        ("sum:word=4,width=4 + pad:after=4", "1f22", "1f2240"),
        ("sum:width=16,word=16,carry=true,xorout=0xffff", "0001f203f4f5f6f7", "0001f203f4f5f6f7220d"),
        ("xor:at=0", "0f33", "3c0f33"),
        ("lfsr:gen=0x98,key=0x3e,xorout=0x64", "4577148031", "4577148031a5"),
        ("crc-8/smbus:take=9", "31323334353637383900", "313233343536373839f400"),
        ("crc-8/smbus:first=9,every=1", "31323334353637383900", "313233343536373839f40000"),
        ("pack:3 + rs:7,5 + unpack:3", "0102030405", "01020304050603"),
    ] {
        let (chain, payload) = (chain(spec), hex(payload));
        assert_eq!(encoded(&chain, &payload), hex(sent), "{spec}");
        assert_eq!(decoded(&chain, &hex(sent)), Some(payload), "{spec}");
    }
}

#[test]
fn pocsags_sync_and_idle_words_are_codewords_that_detect_three_errors() {
    let pocsag = chain("pocsag");
    for word in [0x7cd2_15d8u32, 0x7a89_c197] {
        let payload =
            Frame { exact_bits: Some(21), ..Frame::from_bytes(&(word & !0x7ff).to_be_bytes()[..3]) };
        assert_eq!(encoded(&pocsag, &payload).data, word.to_be_bytes());
        let received = |errors: u32| decoded(&pocsag, &Frame::from_bytes((word ^ errors).to_be_bytes()));
        assert_eq!([0, 0x8000_0001, 0x0100_0201].map(received), [Some(payload.clone()), Some(payload), None]);
    }
}

#[test]
fn a_crc_over_bits_agrees_with_the_one_over_bytes() {
    for (name, _) in CRC_CATALOGUE.iter() {
        let (whole, shifted) = (chain(name), chain(&format!("pad:before=3 + {name}:skip=3bits")));
        let (expected, frame) = (encoded(&whole, &hex(DIGITS)), encoded(&shifted, &hex(DIGITS)));
        assert_eq!(Bits::of_frame(&frame).split_off(3).data(), expected.data, "{name}");
    }
    // Without a start value, leading zeros change nothing.
    let [short, long] =
        ["123", "0123"].map(|digits| Bits::of_frame(&encoded(&chain("crc-16/xmodem"), &hex(digits))));
    assert_eq!(short.number(12, 16), long.number(16, 16));
}

#[test]
fn effects_are_what_flipping_each_bit_does() {
    for (spec, bits) in
        [("crc32:skip=1", 96), ("crc-5/usb:packed=true", 21), ("lfsr:gen=0x98,key=0x3e,at=0", 48)]
    {
        let (check, data) = (FrameCheck::parse(spec).unwrap(), Dice::new(5).bits(bits));
        let syndrome = |data: &[u8]| check.syndrome(data, bits).unwrap();
        let flipped =
            (0..bits).map(|bit| syndrome(&crate::fec::tests::flipped(&data, &[bit])) ^ syndrome(&data));
        assert_eq!(check.effects(bits), Some(flipped.collect()), "{spec}");
    }
    assert_eq!(FrameCheck::parse("sum").unwrap().effects(32), None);
}

/// Each layout, built by hand from the plain code.
#[test]
fn layouts_put_the_plain_codes_words_where_they_say() {
    let data = Dice::new(7).bytes(41);
    let of = |spec: &str, data: &[u8]| encoded(&chain(spec), &Frame::from_bytes(data)).data;
    let parity = |spec: &str, data: &[u8]| of(spec, data)[data.len()..].to_vec();
    let every = |step: usize, from: usize, bytes: &[u8]| {
        bytes[from..].iter().step_by(step).copied().collect::<Vec<_>>()
    };
    let dealt = of("ccsds:depth=3", &data);
    (0..3).for_each(|turn| assert_eq!(every(3, turn, &dealt), of("ccsds", &every(3, turn, &data))));
    assert_eq!(of("ccsds:parity=first", &data), [parity("ccsds", &data), data.clone()].concat());
    let filled = [&data[..], &[0; 198]].concat();
    assert_eq!(parity("rs:255,239,unsent-at=end", &data), parity("rs:255,239", &filled));
    assert_eq!(
        parity("ccsds:unsent=cffc1d", &data),
        parity("ccsds", &[&[0xcf, 0xfc, 0x1d], &data[..]].concat())
    );
    let (header, body) = data[..40].split_at(8);
    let lowest_first = |turn| {
        let reversed: Vec<u8> = every(2, turn, body).into_iter().rev().collect();
        parity("qr:255,231", &reversed).into_iter().rev().collect::<Vec<u8>>()
    };
    assert_eq!(of("rs41", &data[..40]), [header, &lowest_first(0), &lowest_first(1), body].concat());
}

#[test]
fn a_correction_in_what_was_not_sent_fails_the_block() {
    let sent = encoded(&chain("ccsds:unsent=01"), &hex(DIGITS));
    assert_eq!(decoded(&chain("ccsds:unsent=02"), &sent), None);
}

#[test]
fn an_impossible_symbol_is_erased() {
    assert_eq!(decoded(&chain("manchester"), &hex("9b56")).unwrap().erased, [0x10]);
    assert_eq!(decoded(&chain("3of6"), &hex("5bf372")).unwrap().erased, [0x0f, 0]);
}
