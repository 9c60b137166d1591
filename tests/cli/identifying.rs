//! `fecctl identify`

use serde_json::json;

use crate::support::{fecctl, random_bytes};

/// Encoded random payloads, of which every third then has a wrong bit.
fn received(flags: &str, lengths: &[usize]) -> String {
    let payloads: String = (0..30)
        .map(|index| hex::encode(random_bytes(index as u64, lengths[index % lengths.len()])) + "\n")
        .collect();
    let sent = fecctl(&format!("encode -x {flags}")).stdin(payloads).ok();
    let frames = sent.lines().into_iter().enumerate().map(|(index, line)| {
        let mut frame = hex::decode(line).unwrap();
        frame[4 + index / 3] ^= u8::from(index % 3 == 0);
        hex::encode(frame) + "\n"
    });
    frames.collect()
}

#[test]
fn crcs_are_found_by_name_and_by_algebra() {
    for (spec, lengths) in [
        ("802.15.4", &[20][..]),
        ("crc32:order=be,skip=3", &[14, 15, 20, 31]),
        ("crc-12/dect", &[14, 20]),
        ("ble:init=0x123456,skip=4", &[14, 15, 20, 31]),
        ("crc-16/dnp:init=0x1234,xorout=0x55aa", &[14, 15, 20, 31]),
        ("custom:width=16,poly=0x2f15,init=0x77", &[20]),
        ("custom:width=16,poly=0x2f15,skip=3", &[20]),
        ("custom:width=24,poly=0x1b0c35,refin=true,refout=true,order=be,skip=1", &[16, 21]),
    ] {
        let frames = received(&format!("-c none --crc {spec}"), lengths);
        let best = fecctl("identify --json").stdin(&frames).ok().json().remove(0);
        assert_eq!(
            (&best["kind"], &best["matches"], &best["sure"]),
            (&json!("crc"), &json!(20), &json!(true)),
            "{spec}"
        );
        let check = format!("inspect --summary --json --crc {}", best["spec"].as_str().unwrap());
        assert_eq!(fecctl(&check).stdin(&frames).run().json()[0]["good"], 20, "{spec}");
    }
}

#[test]
fn block_codes_are_found_with_their_conventions() {
    for (spec, lengths) in [
        ("rs:48,32,poly=0x12b,first-root=5,root-step=7", &[70][..]),
        ("ccsds-dual", &[14, 20, 31]),
        ("qr:26,16", &[16]),
        ("rs:15,11", &[22]),
        ("bch:127,106,poly=0x83", &[40]),
        ("hamming:15,11", &[14, 20]),
        ("golay:24,12", &[14, 20]),
        ("rep:5,8", &[14]),
    ] {
        let best =
            fecctl("identify --json").stdin(received(&format!("-c {spec}"), lengths)).ok().json().remove(0);
        assert_eq!(
            best,
            json!({"kind": "code", "spec": spec, "matches": 30, "frames": 30, "sure": true, "note": null})
        );
    }
}

#[test]
fn noise_fits_nothing_and_one_frame_is_too_few() {
    assert_eq!(
        fecctl("identify")
            .stdin(received("-c none", &[20, 24]))
            .run()
            .exits(1)
            .says("no CRC or block code")
            .text(),
        ""
    );
    assert!(fecctl("identify 3132333435363738392639f4cb").ok().says("too few").text().contains("crc32"));
    fecctl("identify").refused("no frame");
}

#[test]
fn frames_that_differ_only_in_counters_fit_nothing_for_sure() {
    for counters in 0..2 {
        let line =
            |seq| format!("4188{seq:02x}cdabffff010068656c6c6f{}\n", format!("{seq:04x}").repeat(counters));
        let found = fecctl("identify --json").stdin((0..200).map(line).collect::<String>()).run().json();
        assert!(found.iter().all(|candidate| candidate["sure"] == false), "{found:?}");
    }
}

/// Different payloads of these lengths in turn, as hex lines.
fn payloads(count: usize, lengths: &[usize]) -> String {
    let line = |index: usize| hex::encode(random_bytes(index as u64, lengths[index % lengths.len()])) + "\n";
    (0..count).map(line).collect()
}

/// Expects that the best spec is sure, and that it decodes `received` to the payloads.
fn expect_found(chain: &str, flags: &str, received: &[u8], payloads: &str) {
    let best = fecctl(&format!("identify --json {flags}")).stdin(received).ok().json().remove(0);
    let spec = best["spec"].as_str().unwrap();
    let decoded = fecctl(&format!("decode {flags} --to hex -c")).arg(spec).stdin(received).run();
    let frames = decoded.lines().into_iter().filter_map(|line| line.split(' ').next()?.rsplit('}').next());
    let frames: Vec<&str> = frames.filter(|&frame| frame != "-").collect();
    assert_eq!(frames, payloads.lines().collect::<Vec<_>>(), "{chain} was taken for {spec}");
    assert_eq!((&best["sure"], &best["matches"]), (&json!(true), &json!(frames.len())), "{chain}");
}

#[test]
fn the_chains_of_cut_frames_are_found() {
    for (chain, lengths) in [
        ("crc-8/nrsc-5:init=0 + sum:init=0x5a", &[7][..]),
        ("lfsr:gen=0x98,key=0x3e,xorout=0x64", &[5]),
        ("crc-16/dnp:first=8,every=12", &[30, 41, 19]),
        ("crc-8/smbus + pad:before=3,after=2,value=5", &[9]),
        ("length + crc-16/cms + whiten:pn9 + pad:before=48,value=a", &[9, 14, 11]),
        ("crc-16/xmodem + manchester + pad:before=13,value=e", &[8]),
        ("ccsds:depth=3 + whiten:ccsds", &[90]),
    ] {
        let sent = payloads(12, lengths);
        let frames = fecctl("encode --from hex --to bits -c").arg(chain).stdin(&sent).ok();
        expect_found(chain, "--from bits", &frames.stdout, &sent);
    }
}

/// Each frame alone, after noise and a preamble, with one symbol in `period` wrong.
fn recording(chain: &str, payloads: &str, period: usize) -> Vec<u8> {
    let mut symbols = Vec::new();
    for (index, payload) in payloads.lines().enumerate() {
        symbols.extend(random_bytes(index as u64, 301 + 7 * index));
        symbols.extend([40, 216].repeat(16));
        let burst = fecctl("encode -x --to unpacked -c").arg(chain).arg(payload).ok().stdout;
        let soft = |(at, &bit): (usize, &u8)| match (at % period == period - 1, bit == 1) {
            (false, true) => 40,
            (false, false) => 216,
            (true, true) => 246,
            (true, false) => 10,
        };
        symbols.extend(burst.iter().enumerate().map(soft));
    }
    symbols.extend(random_bytes(99, 300));
    symbols
}

#[test]
fn the_chains_of_streams_are_found() {
    for (chain, lengths, period) in [
        ("length + crc-16/ibm-3740 + whiten:pn9 + sync:c5a3196e", &[21, 34, 27][..], usize::MAX),
        ("ax100", &[30, 52], 150),
        ("length + crc-16/cms + cc1101-fec + sync:d391d391", &[21, 30], 70),
        ("ccsds + whiten:ccsds + sync:1acffc1d,len=92 + conv:561,753,invert=01", &[60], 23),
    ] {
        let sent = payloads(6, lengths);
        expect_found(chain, "--from s8", &recording(chain, &sent, period), &sent);
    }
}

#[test]
fn a_stream_of_ax25_is_called_by_its_name() {
    let sent = fecctl("encode -x --to s8 -c ax25-g3ruh").stdin(payloads(4, &[40, 61])).ok();
    let run = fecctl("identify --from s8").stdin(sent.stdout).ok();
    assert!(run.says("next: fecctl decode --from s8 -c ax25-g3ruh").text().contains("4 of 4"));
}

#[test]
fn a_convolutional_code_is_found_without_frames() {
    let sent = fecctl("encode -x --to s8 -c conv:25,33,37").stdin(payloads(1, &[120])).ok();
    let best = fecctl("identify --from s8 --json").stdin(sent.stdout).ok().json().remove(0);
    assert_eq!((&best["spec"], &best["sure"]), (&json!("conv:25,33,37,tail=none"), &json!(true)));
}

#[test]
fn filler_repeats_and_slow_readings_are_sure_of_nothing() {
    let kinds: [fn(u8) -> Vec<u8>; 3] = [
        |count| [&[0, 255, 255, 0, 0, 4][..], &[0; 5], &[count]].concat(),
        |count| [random_bytes(count.into(), 2), vec![0x55; 10]].concat(),
        |count| random_bytes(count.into(), 12).iter().map(|byte| 0x40 | byte & 3).collect(),
    ];
    for kind in kinds {
        let frames: String = (0..40).map(|count| hex::encode(kind(count)) + "\n").collect();
        let found = fecctl("identify --json").stdin(&frames).run().json();
        assert!(found.iter().all(|candidate| candidate["sure"] == false), "{found:?} for {frames}");
    }
}

#[test]
fn a_stream_of_noise_or_of_one_value_shows_nothing() {
    for symbols in [random_bytes(1, 5000), vec![0; 5000], vec![1; 5000], vec![7]] {
        fecctl("identify --from s8").stdin(symbols).run().exits(1).says("no frames or code");
    }
}

#[test]
fn lines_of_bits_are_read_as_bits() {
    let bits = fecctl("encode -x --to bits -c crc-16/cms").stdin(payloads(5, &[9])).ok();
    fecctl("identify").stdin(bits.stdout).ok().says("inspect --from bits --crc crc-16/cms");
}

#[test]
fn a_crc_is_not_narrowed_to_pass_frames_with_a_damaged_header() {
    let payload =
        |seed: u64| format!("86a240404040{}\n", hex::encode(random_bytes(seed, 10 + seed as usize % 5)));
    let sent = fecctl("encode -x --crc crc-16/ibm-sdlc").stdin((0..16).map(payload).collect::<String>()).ok();
    let hit = |(index, line): (usize, &str)| {
        if index < 5 { format!("{index}{}\n", &line[1..]) } else { format!("{line}\n") }
    };
    let received: String = sent.lines().into_iter().enumerate().map(hit).collect();
    let best = fecctl("identify --json").stdin(received).ok().json().remove(0);
    assert_eq!(
        (&best["spec"], &best["matches"], &best["sure"]),
        (&json!("crc-16/ibm-sdlc"), &json!(11), &json!(true))
    );
}

#[test]
fn a_crc_is_found_in_an_unbroken_stream_of_mostly_bad_frames() {
    for (chain, period) in [("crc-16/cms + sync:aaaa2dd4,len=14", 2), ("802.15.4 + sync:1acffc1d,len=14", 7)]
    {
        let mut stream = fecctl("encode -x --to bytes -c").arg(chain).stdin(payloads(49, &[12])).ok().stdout;
        for (index, frame) in stream.chunks_mut(18).enumerate().filter(|(index, _)| index % period != 1) {
            frame[4 + index % 12] ^= 1 + index as u8;
        }
        let best = fecctl("identify --json --from bytes").stdin(stream).ok().json().remove(0);
        assert_eq!((&best["spec"], &best["sure"]), (&json!(chain), &json!(true)));
    }
}

#[test]
fn a_constant_byte_before_a_sum_is_no_part_of_it() {
    let readings: String = (0..60)
        .map(|index| format!("5c21{index:02x}c{}3{}000000\n", index * 7 % 10, index * index % 5))
        .collect();
    let frames = fecctl("encode -x -c sum").stdin(readings).ok().stdout;
    assert_eq!(fecctl("identify --json").stdin(frames).ok().json()[0]["spec"], "sum");
}

#[test]
fn the_pattern_of_constant_payloads_is_no_check() {
    let sent: String = (1..=40).map(|byte| format!("{byte:02x}").repeat(24) + "\n").collect();
    let frames = fecctl("encode -x --crc 802.15.4").stdin(&sent).ok();
    expect_found("802.15.4", "-x", &frames.stdout, &sent);
    let symbols = fecctl("encode -x --to s8 -c ax100").stdin(&sent).ok();
    expect_found("ax100", "--from s8", &symbols.stdout, &sent);
}
