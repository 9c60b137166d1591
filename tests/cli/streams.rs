//! Frames in a stream of symbols.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Scratch, fecctl, random_bytes};

const SHORT: &str = "length+crc32+sync:1acffc1d";

fn lines(count: u64, len: usize) -> Vec<String> {
    (0..count).map(|seed| hex::encode(random_bytes(seed, len))).collect()
}

fn sent(chain: &str, format: &str, payloads: &[String]) -> Vec<u8> {
    fecctl(&format!("encode -x -c {chain} --to {format}")).stdin(payloads.join("\n")).ok().stdout
}

#[test]
fn every_format_carries_a_stream() {
    for (chain, len) in [("ax25-g3ruh", 30), ("ax100", 50), ("ccsds-tm:depth=2", 446), ("ccsds-tm-conv", 223)]
    {
        for format in ["s8", "f32", "unpacked", "bytes"] {
            let (payloads, arguments) = (lines(3, len), format!("decode -c {chain} --from {format}"));
            let run = fecctl(&arguments)
                .stdin(sent(chain, format, &payloads))
                .ok()
                .says("3 frames passed, 0 failed");
            let frames: Vec<&str> =
                run.lines().iter().map(|line| line.split(" at=").next().unwrap()).collect();
            assert_eq!(frames, payloads, "{arguments}");
        }
    }
}

#[test]
fn a_frame_has_its_position_and_a_failed_one_its_place() {
    let mut symbols =
        [vec![0; 7], sent(SHORT, "unpacked", &["aa".into(), "bb".into(), "cc".into()])].concat();
    symbols[7 + 80 + 44] ^= 1;
    let decode = |flags: &str| {
        fecctl(&format!("decode --from unpacked -c {SHORT} {flags}")).stdin(&symbols).run().exits(1)
    };
    let run = decode("")
        .says("symbol 87: crc32: the CRC does not match")
        .says("3 sync words: 2 frames passed, 1 failed");
    assert_eq!(run.lines(), ["aa at=7", "- at=87", "cc at=167"]);
    assert_eq!(decode("--json").json()[2]["at"], 167);
    assert!(decode("--keep-bad").lines()[1].starts_with("1acffc1d01b3"));
}

#[test]
fn a_live_pipe_gets_each_frame_as_soon_as_it_is_whole() {
    for (chain, len) in [("ax25-g3ruh", 20), ("ccsds-tm-conv", 223)] {
        let (payloads, mut child) = (lines(1, len), fecctl(&format!("decode --from s8 -c {chain}")).spawn());
        let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
        input.write_all(&sent(chain, "s8", &payloads)).unwrap();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        assert!(line.starts_with(&payloads[0]), "{chain}: {line}");
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn floats_that_are_no_numbers_are_erasures() {
    let payloads = lines(1, 223);
    let mut symbols = sent("ccsds-tm", "f32", &payloads);
    // Twenty bytes are more than the code corrects as errors.
    for (index, float) in symbols.chunks_mut(4).skip(64).take(160).enumerate() {
        float.copy_from_slice(&[f32::NAN, f32::INFINITY][index % 2].to_le_bytes());
    }
    assert!(fecctl("decode --from f32 -c ccsds-tm").stdin(symbols).ok().text().starts_with(&payloads[0]));
}

#[test]
fn a_chain_that_yields_nothing_says_how_far_frames_got() {
    let symbols = sent("ccsds-tm", "s8", &lines(4, 223));
    let decode = |chain: &str| fecctl(&format!("decode -q --from s8 -c {chain}")).stdin(&symbols).run();
    decode("ccsds+sync:1acffc1d,len=200")
        .exits(1)
        .says("4 sync words, all failed at ccsds; try `fecctl identify`");
    decode("ax100").exits(1).says("no frame starts in 8288 symbols");
    decode("ccsds+sync:1acffc1d").exits(2).says("add len=BYTES");
    decode("sync:1acffc1d,len=255+ccsds").exits(2).says("ccsds needs frames");
}

#[test]
fn soft_values_go_through_a_pipe_to_the_next_command() {
    let payloads = lines(2, 223);
    let cut =
        fecctl("decode --from s8 -c sync:1acffc1d,len=255").stdin(sent("ccsds-tm", "s8", &payloads)).ok();
    assert!(cut.text().contains("soft="));
    let run = fecctl("decode -x -c ccsds-dual+whiten:ccsds").stdin(cut.stdout).ok();
    assert_eq!(run.lines(), [format!("{} at=0", payloads[0]), format!("{} at=2072", payloads[1])]);
}

#[test]
fn a_capture_has_the_link_type_of_the_chain() {
    let scratch = Scratch::new();
    for (chain, link_type) in [("ax25", 3), ("802.15.4+length+reflect+sync:000000e5", 230), ("ax100", 147)] {
        let symbols = sent(chain, "s8", &lines(1, 20));
        scratch.fecctl(&format!("decode --from s8 -c {chain} -o frames.pcap")).stdin(symbols).ok();
        assert_eq!(scratch.read("frames.pcap")[20..24].iter().sum::<u8>(), link_type, "{chain}");
    }
}

#[test]
fn a_stream_is_repaired_by_way_of_decode() {
    let scratch = crate::support::Scratch::with_testdata();
    let send = "fecctl encode -x -c crc32+sync:1acffc1d,len=39 --to hex testdata/frames.hex |
        fecctl inject -x --skip 4 --to s8 --seed 1 --channel awgn:snr=7 -o pass.s8";
    scratch.shell(send).ok();
    for command in ["repair", "inspect"] {
        scratch
            .fecctl(&format!("{command} --from s8 -c crc32+sync:1acffc1d,len=39 pass.s8"))
            .refused("only `decode`");
    }
    scratch
        .shell("fecctl decode --from s8 -c sync:1acffc1d,len=39 pass.s8 | fecctl repair --crc crc32")
        .ok()
        .says(" 0 failed");
    scratch.fecctl("identify pass.s8").refused("--from s8");
    scratch.fecctl("encode -x -c crc32 + invert 00").refused("needs quotes");
}

#[test]
fn a_limit_of_streams_is_named_where_it_is_passed() {
    for (chain, len) in
        [("crc32+hdlc", 66_000), ("crc32+hdlc", 140_000), ("length:bits=24+crc32+sync:1acffc1d", 66_000)]
    {
        let (symbols, decode) = (sent(chain, "bytes", &lines(1, len)), fecctl(&format!("decode -c {chain}")));
        let run = decode.stdin(symbols).run().exits(1).says("a frame in a stream is limited to 65536 bytes");
        assert_eq!(run.lines()[0], "- at=0");
    }
    let punctured = format!("hdlc+conv:171,133,puncture={}10", "11".repeat(64));
    for (chain, limit) in [
        ("sync:1acffc1d,len=65537", "limited to 65536 bytes"),
        (&punctured, "must repeat within 128 sent symbols"),
        ("hdlc+bch:63,45", "at most 32 bits"),
    ] {
        fecctl(&format!("decode --from s8 -c {chain}")).stdin([1; 8]).refused(limit);
    }
}

#[test]
fn qpsk_that_is_turned_by_a_quarter_is_read_with_the_generators_swapped() {
    let payloads = lines(2, 223);
    let symbols = sent("ccsds-tm-conv", "s8", &payloads);
    let turned: Vec<u8> = symbols.chunks(2).flat_map(|pair| [pair[1].wrapping_neg(), pair[0]]).collect();
    fecctl("decode --from s8 -c ccsds-tm+conv:133,171").stdin(turned).ok().says("2 frames passed");
}

#[test]
fn frames_that_fail_behind_a_short_word_are_not_lost_in_silence() {
    let chain = "crc-16/cms+sync:2dd4,len=14";
    let mut stream = Vec::new();
    for (index, payload) in lines(8, 12).into_iter().enumerate() {
        stream.extend(vec![0xaa; 2 + index]);
        stream.extend(sent(chain, "bytes", &[payload]));
        *stream.last_mut().unwrap() ^= u8::from(index % 4 != 0);
    }
    fecctl(&format!("decode -c {chain}")).stdin(stream).run().exits(1).says("frames failed and have no line");
}

#[test]
fn a_line_with_several_frames_is_told_how_to_give_them_all() {
    let (payloads, decode) = (lines(3, 20), "decode -c ax25-g3ruh --from");
    let line: Vec<u8> = sent("ax25-g3ruh", "unpacked", &payloads).iter().map(|bit| b'0' + bit).collect();
    fecctl(&format!("{decode} bits")).stdin(&line[..]).ok().says("holds 3 frames, and gives only one");
    let symbols = fecctl("encode -c none --from bits --to unpacked").stdin(line).ok().stdout;
    fecctl(&format!("{decode} unpacked")).stdin(symbols).ok().says("3 frames passed");
}

#[test]
fn a_wrong_format_is_not_blamed_on_a_cut_alone() {
    fecctl("decode -c ax25-g3ruh --from f32").stdin([1; 6]).run().exits(1).says("or --from is wrong");
    let container = fecctl("encode -c rs:255,223").stdin(random_bytes(1, 3000)).ok().stdout;
    fecctl("decode --raw -c rs:255,223").stdin(container).run().exits(1).says("leave out --raw");
}

#[test]
fn a_frame_without_its_fcs_is_written_as_such() {
    let frame = fecctl("encode -x --crc 802.15.4 --to pcap 02002a").ok().stdout;
    assert_eq!(fecctl("decode -x --crc 802.15.4 --to pcap").stdin(frame).ok().stdout[20], 230);
}
