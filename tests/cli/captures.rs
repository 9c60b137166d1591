//! Captures in and out, with Wireshark's tools as the other party.

use std::io::{BufRead, BufReader, Write};

use crate::support::{Scratch, fecctl, project_path, random_bytes};

pub const ACK: &str = "02002ae03b";

pub fn sample() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("in.pcap", std::fs::read(project_path("testdata/capture.pcap")).unwrap());
    scratch
}

/// A big-endian pcap file in microseconds.
pub fn pcap(link_type: u32, packets: &[&str]) -> Vec<u8> {
    let mut bytes = [0xa1b2_c3d4, 0x0002_0004, 0, 0, 65535, link_type].map(u32::to_be_bytes).concat();
    for packet in packets.iter().map(|packet| hex::decode(packet).unwrap()) {
        bytes.extend([7, 250, packet.len() as u32, packet.len() as u32].map(u32::to_be_bytes).concat());
        bytes.extend(packet);
    }
    bytes
}

#[test]
fn every_kind_of_file_gives_the_same_frames() {
    let scratch = sample();
    let expected = scratch.fecctl("encode -x -c none in.pcap").ok();
    assert_eq!(expected.lines()[1], "020028f218 rssi=-61 lqi=156");
    for convert in [
        "editcap -F pcapng in.pcap -",
        "editcap -F nsecpcap in.pcap -",
        "editcap -F modpcap in.pcap -",
        "editcap -F nokiapcap in.pcap other; cat other",
        "gzip < in.pcap",
        "editcap in.pcap - | gzip",
    ] {
        assert_eq!(
            scratch.shell(&format!("{convert} | fecctl encode -x -c none")).ok().text(),
            expected.text()
        );
    }
}

#[test]
fn each_link_type_gives_its_frame_and_its_verdict() {
    for (link_type, header, frame, verdict) in [
        (195, "", ACK, "good"),
        (215, "00000000a705", ACK, "good"),
        (230, "", "02002a", "unchecked"),
        (283, "00000c000000010001000000", ACK, "good"),
        (283, "00000c000000010002000000", "3132333435363738392639f4cb", "good"),
        (283, "00000400", "02002a", "unchecked"),
        (3, "", ACK, "unchecked"),
        (202, "00", ACK, "unchecked"),
        (127, "000009000200000010", "3132333435363738392639f4cb", "good"),
        (127, "000009000200000000", ACK, "unchecked"),
        (192, "00000800c3000000", ACK, "good"),
        (283, "00000c000000040001000000", ACK, "good"),
        (147, "", ACK, "good"),
        (105, "", ACK, "unchecked"),
    ] {
        let record =
            &fecctl("inspect --json").stdin(pcap(link_type, &[&format!("{header}{frame}")])).ok().json()[0];
        assert_eq!(
            (&record["data"], &record["verdict"], &record["time"]),
            (&frame.into(), &verdict.into(), &7.00025.into())
        );
    }
}

#[test]
fn a_bluetooth_connection_is_checked_once_its_request_is_seen() {
    let sealed = |init: &str, body: &str| {
        fecctl(&format!("encode -x -c none --crc ble:init={init},skip=4 {body}"))
            .ok()
            .text()
            .trim()
            .to_owned()
    };
    let request =
        sealed("0x555555", &format!("d6be898e0522{}11223344563412{}", "ab".repeat(12), "00".repeat(15)));
    let data = sealed("0x123456", "112233440100");
    for (link_type, header) in [(251, ""), (256, "00b00000000000000300")] {
        let packets = [&data, &request, &data].map(|packet| format!("{header}{packet}"));
        let records = fecctl("inspect --json")
            .stdin(pcap(link_type, &packets.each_ref().map(String::as_str)))
            .ok()
            .json();
        assert_eq!(
            records.iter().map(|record| &record["verdict"]).collect::<Vec<_>>(),
            ["unchecked", "good", "good"]
        );
        assert_eq!(records[2]["rssi"].as_f64(), (link_type == 256).then_some(-80.0));
    }
}

#[test]
fn zep_is_unwrapped_and_wrapped_again_with_right_checksums() {
    let scratch = Scratch::new();
    let zep = hex::decode(format!("455802010b000101c8{}0502002be03b", "00".repeat(22))).unwrap();
    scratch.write("zep", zep);
    for addresses in ["-4 192.0.2.1,192.0.2.2", "-6 2001:db8::1,2001:db8::2"] {
        let script = format!(
            "od -Ax -tx1 -v zep | text2pcap -q {addresses} -u 17754,17754 - - | fecctl repair --guess 1 --to pcap |
             tshark -r - -o udp.check_checksum:TRUE -T fields -e udp.checksum.status -e wpan.seq_no -e wpan.fcs_ok"
        );
        assert_eq!(scratch.shell(&script).ok().text().replace("True", "1"), "1\t42\t1\n");
    }
}

#[test]
fn wireshark_accepts_a_repaired_capture() {
    let scratch = sample();
    scratch.fecctl("repair in.pcap -o out.pcapng").run().exits(1);
    let fields = |file: &str, fields: &str| {
        scratch.shell(&format!("tshark -r {file} -T fields {fields}")).ok().text().replace("True", "1")
    };
    let kept = "-e frame.time_epoch -e frame.encap_type -e wpan-tap.rss";
    assert_eq!(fields("out.pcapng", kept), fields("in.pcap", kept));
    let verdicts = fields("out.pcapng", "-e wpan.fcs_ok -e frame.comment");
    assert_eq!(verdicts.lines().filter(|line| line.starts_with('1')).count(), 12);
    assert_eq!(verdicts.lines().filter(|line| line.contains("repaired by fecctl: method=")).count(), 6);
}

#[test]
fn text_becomes_a_capture_of_any_link_type() {
    for link_type in [195, 215, 283] {
        let script = format!(
            "fecctl encode -x -c none --to pcap --link-type {link_type} {ACK} | tshark -r - -T fields -e wpan.seq_no -e wpan.fcs_ok"
        );
        assert_eq!(Scratch::new().shell(&script).ok().text().replace("True", "1"), "42\t1\n");
    }
    let capture = fecctl("encode -x -c none --to pcapng").stdin("-\n0102\n").run().stdout;
    assert_eq!(fecctl("encode -x -c none").stdin(capture).run().lines(), ["-", "0102"]);
}

#[test]
fn several_interfaces_need_pcapng() {
    let scratch = sample();
    scratch.write("other.pcap", pcap(230, &["02002a"]));
    scratch.shell("mergecap -w both.pcapng in.pcap other.pcap && fecctl encode -x -c none both.pcapng -o out.pcapng").ok();
    let inspect = |file: &str| scratch.fecctl(&format!("inspect --json {file}")).run().json();
    assert_eq!((inspect("out.pcapng").len(), inspect("out.pcapng")), (14, inspect("both.pcapng")));
    scratch.fecctl("encode -x -c none both.pcapng -o out.pcap").refused("--to pcapng");
}

#[test]
fn a_cut_capture_gives_the_frames_before_the_cut() {
    let scratch = sample();
    for convert in ["cat in.pcap", "editcap in.pcap -", "gzip < in.pcap"] {
        let bytes = scratch.shell(convert).ok().stdout;
        let run = fecctl("encode -x -c none")
            .stdin(&bytes[..bytes.len() - 20])
            .run()
            .exits(1)
            .says("cut short after frame");
        assert!((11..13).contains(&run.lines().len()), "{convert}");
    }
    fecctl("inspect").stdin(&scratch.read("in.pcap")[..10]).refused("header is cut short");
    fecctl("inspect").stdin([pcap(195, &[]), vec![0x7f; 16]].concat()).refused("past the limit");
}

#[test]
fn no_damage_to_a_capture_makes_a_panic() {
    let bytes = sample().shell("editcap -r in.pcap - 1-2").ok().stdout;
    for at in (0..bytes.len()).step_by(3) {
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x8f;
        assert!(matches!(fecctl("repair --to pcapng").stdin(damaged).run().code, Some(0..=2)), "byte {at}");
    }
}

#[test]
fn results_appear_while_the_pipe_is_still_open() {
    let line = format!("{ACK}\n").into_bytes();
    for (call, input) in [("inspect --json", &line), ("repair", &line), ("repair", &pcap(195, &[ACK]))] {
        let mut child = fecctl(call).spawn();
        child.stdin.as_mut().unwrap().write_all(input).unwrap();
        let mut result = String::new();
        BufReader::new(child.stdout.as_mut().unwrap()).read_line(&mut result).unwrap();
        assert!(result.contains(ACK) && child.wait().unwrap().success(), "{call}");
    }
}

/// A little-endian pcapng block.
fn block(kind: u32, body: &str) -> Vec<u8> {
    let body = hex::decode(body.replace(' ', "")).unwrap();
    let len = (body.len() as u32 + 12).to_le_bytes();
    [&kind.to_le_bytes(), &len, &body[..], &len].concat()
}

#[test]
fn a_pcapng_that_tshark_reads_whole_is_read_whole() {
    let scratch = Scratch::new();
    let blocks = [
        block(0x0a0d_0d0a, "4d3c2b1a 0100 0200 ffffffffffffffff"),
        // A reserved field that is set, a name in Latin-1, ticks of 2^-32 s, and 10 s to add.
        block(1, "c300 0100 00000000 0200 0100 e9000000 0900 0100 a0000000 0e00 0800 0a00000000000000"),
        block(0x7777, "01020304"),
        // A comment in Latin-1, and then an original length below the captured one.
        block(6, &format!("00000000 07000000 00000080 05000000 05000000 {ACK}000000 0100 0400 3235b043")),
        block(6, &format!("00000000 08000000 00000040 05000000 03000000 {ACK}000000")),
    ];
    scratch.write("in.pcapng", blocks.concat());
    assert_eq!(scratch.fecctl("inspect --summary --json in.pcapng").ok().json()[0]["good"], 2);
    scratch.fecctl("repair in.pcapng -o out.pcapng").ok();
    let shown = |name, field| scratch.shell(&format!("tshark -r {name} -T fields -e {field}")).ok();
    assert_eq!(shown("out.pcapng", "frame.time_epoch").lines(), ["17.500000000", "18.250000000"]);
    assert_eq!(shown("out.pcapng", "frame.comment").lines(), ["25°C", ""]);
    assert_eq!(shown("in.pcapng", "wpan.seq_no").lines(), ["42", "42"]);
}

fn sealed(crc: &str, body: &str) -> String {
    fecctl(&format!("encode -x -c none --crc {crc} {body}")).ok().text().trim().to_owned()
}

fn values(capture: Vec<u8>, key: &str) -> Vec<String> {
    let records = fecctl("inspect --json").stdin(capture).run().json();
    records.iter().map(|record| record[key].as_str().unwrap_or_default().to_owned()).collect()
}

#[test]
fn bluetooth_sniffers_are_taken_at_their_flags() {
    let advertisement = sealed("ble:skip=4", "d6be898e4006010203040506");
    let header =
        |channel: u8, flags: u16| format!("{channel:02x}c40000d6be898e{}", hex::encode(flags.to_le_bytes()));
    // The sequence of channel 37, which is RF channel 0.
    let sequence = hex::decode("000000008dd257a13da766b0753111").unwrap();
    let bytes = hex::decode(&advertisement).unwrap();
    let whitened = hex::encode(bytes.iter().zip(sequence).map(|(a, b)| a ^ b).collect::<Vec<u8>>());
    for (channel, packet) in [(0, &whitened), (37, &whitened), (0, &advertisement)] {
        assert_eq!(values(pcap(256, &[&(header(channel, 2) + packet)]), "data"), [&advertisement[..]]);
    }
    let nordic = format!("001900030000020a01253c000000000000{advertisement}");
    assert_eq!(values(pcap(272, &[&nordic]), "verdict"), ["good"]);
    // Two packets that the sniffer found good give the start value, which then checks those that it did not.
    let data = ["0100", "0500", "0900", "0d00"]
        .map(|pdu| sealed("ble:init=0xabcdef,skip=4", &format!("11223344{pdu}")));
    let packets = [(0x0001, 0), (0x0401, 0), (0x0c01, 1), (0x0c01, 2), (0x0001, 3)]
        .map(|(flags, index)| header(5, flags) + &data[index]);
    let capture = pcap(256, &packets.each_ref().map(String::as_str));
    assert_eq!(values(capture, "verdict"), ["unchecked", "bad", "good", "good", "good"]);
}

#[test]
fn periodic_advertising_is_checked_once_it_is_announced() {
    let announcement =
        sealed("ble:skip=4", &format!("d6be898e071615280001{}112233445634120000", "00".repeat(9)));
    let periodic = sealed("ble:init=0x123456,skip=4", "11223344070100");
    let capture = pcap(251, &[&periodic, &announcement, &periodic]);
    assert_eq!(values(capture.clone(), "verdict"), ["unchecked", "good", "good"]);
    assert_eq!(values(capture.clone(), "type")[2], "aux-sync");
    let fields = "-Y frame.number==2 -T fields -e btle.extended_advertising_header.sync_info.access_address -e btle.extended_advertising_header.sync_info.crc_init";
    assert_eq!(
        Scratch::new().shell(&format!("tshark -r - {fields}")).stdin(capture).ok().lines(),
        ["0x44332211\t0x123456"]
    );
}

#[test]
fn a_radiotap_header_of_any_layout_gives_the_frame_that_was_on_the_air() {
    let frame = sealed("crc32", &format!("8801{}aaaa0300", "11".repeat(24)));
    // Two words of presence, so that the time needs fill; flags with padding; a channel; a signal.
    let header = format!("00001f002b00008000000000{}30006c09a000c4", "00".repeat(12));
    let capture = pcap(127, &[&format!("{header}{}0000{}", &frame[..52], &frame[52..])]);
    let record = &fecctl("inspect --json").stdin(&capture).ok().json()[0];
    assert_eq!((&record["data"], &record["rssi"]), (&frame.into(), &(-60.0).into()));
    let check =
        "tshark -o wlan.check_checksum:TRUE -r - -T fields -e wlan.fcs.status -e radiotap.dbm_antsignal";
    for script in [check.to_owned(), format!("fecctl repair --to pcap | {check}")] {
        assert_eq!(Scratch::new().shell(&script).stdin(&capture).ok().lines(), ["1\t-60"]);
    }
}

#[test]
fn ppi_fields_are_filled_to_four_bytes_only_where_the_header_says_so() {
    let good = sealed("crc32", &format!("0801{}aaaa0300", "11".repeat(22)));
    let damaged = good.replacen("aaaa", "aaab", 1);
    // A vendor's field of 5 bytes, and then that of 802.11 with a bad FCS and a signal.
    let (odd, wifi) = ("50c305000102030405", "020014000000000000000000050002006c09a0000000c480");
    let packed = format!("0000300069000000{odd}{wifi}50c30300010203");
    let capture = |header: &str| pcap(192, &[&format!("{header}{damaged}")]);
    for header in [&packed, &format!("00012c0069000000{odd}000000{wifi}")] {
        let record = &fecctl("inspect --json").stdin(capture(header)).run().json()[0];
        assert_eq!((&record["verdict"], &record["rssi"]), (&"bad".into(), &(-60.0).into()));
    }
    let script = "fecctl repair --guess 1 --to pcap | tshark -o wlan.check_checksum:TRUE -r - -T fields \
        -e wlan.fcs.status -e ppi.80211-common.flags -e ppi.80211-common.dbm.antsignal";
    assert_eq!(Scratch::new().shell(script).stdin(capture(&packed)).ok().lines(), ["1\t0x0001\t-60"]);
}

#[test]
fn a_kiss_byte_in_a_capture_gives_the_port_and_tells_commands_from_frames() {
    let frame = "82a0a4a64040e09c6086829898e303f0";
    let capture = pcap(202, &["0132", &format!("30{frame}")]);
    assert_eq!(
        fecctl("encode -x -c none").stdin(&capture).ok().lines(),
        ["0132", &format!("{frame} port=3")]
    );
    assert_eq!(values(capture, "type"), ["", "ax25"]);
    let script = "fecctl encode -x -c none --to pcap --link-type 202 | tshark -r - -V | grep -o 'Port 3'";
    assert_eq!(Scratch::new().shell(script).stdin(format!("{frame} port=3")).ok().lines(), ["Port 3"]);
}

#[test]
fn a_bare_bluetooth_packet_may_have_a_coding_indicator() {
    // In the last two, the length byte fits with an indicator and without.
    let packets = [(5, "010703020000"), (5, "000706000000000000"), (4, "0006050203040506")]
        .map(|(skip, rest)| sealed(&format!("ble:skip={skip}"), &format!("d6be898e{rest}")));
    let capture = pcap(251, &packets.each_ref().map(String::as_str));
    assert_eq!(values(capture.clone(), "verdict"), ["good"; 3]);
    assert_eq!(values(capture, "type"), ["adv-ext", "adv-ext", "adv-ind"]);
}

#[test]
fn wireshark_computes_the_same_bluetooth_crc() {
    let good = sealed("ble:skip=4", "d6be898e4006010203040506");
    let capture = pcap(251, &[&good, &good.replacen("0102", "0103", 1)]);
    let script = "tshark -r - -Y btle.crc.incorrect -T fields -e frame.number";
    assert_eq!(Scratch::new().shell(script).stdin(capture).ok().lines(), ["2"]);
}

/// The first three are examples in Junzi Sun's "The 1090 Megahertz Riddle".
#[test]
fn mode_s_replies_are_checked_against_the_addresses_of_squitters_of_any_kind() {
    let (reply, all_call, squitter) =
        ("a0001838ca380031440000f24177", "5d484fdea248f5", "8d4840d6202cc371c32ce0576098");
    let [military, first, second] =
        ["98abcdef00000000000001", "5d3c6dd0", "5d484fde"].map(|body| sealed("mode-s", body));
    let frames =
        [&military, reply, squitter, &first, &second, reply, all_call].map(|frame| format!("*{frame};\n"));
    assert_eq!(
        values(frames.concat().into_bytes(), "verdict"),
        ["good", "unchecked", "good", "good", "good", "good", "good"]
    );
}

#[test]
fn a_cc24xx_radio_is_recognised_however_many_frames_it_found_bad() {
    let trailer = |copies: u8, tail: &dyn Fn(u8, u8) -> [u8; 2]| {
        let frames = (0..40).flat_map(|seq| (0..copies).map(move |copy| (seq, copy))).map(|(seq, copy)| {
            let mut body = random_bytes(seq.into(), 20);
            body[usize::from(copy)] ^= 1;
            hex::encode([&[0x61, 0x88, seq, 0xcd, 0xab, 0, 0, 1, 0], &body[..], &tail(seq, copy)].concat())
                + "\n"
        });
        fecctl("inspect --summary --json").stdin(frames.collect::<String>()).run().json()[0]["trailer"]
            .clone()
    };
    let status =
        |seq: u8, is_good: bool, correlation: u8| [0xd0 + seq % 9, u8::from(is_good) << 7 | correlation];
    assert_eq!(trailer(3, &|seq, copy| status(seq, copy == 2, 3 * seq)), "cc24xx");
    for one_in in [2, 10] {
        assert_eq!(trailer(1, &|seq, _| status(seq, seq % one_in == 0, 60 + seq)), "cc24xx");
    }
    assert_eq!(trailer(1, &|seq, _| [b' ', b'A' + seq]), "unknown");
    assert_eq!(
        trailer(3, &|seq, copy| random_bytes((3 * seq + copy + 99).into(), 2).try_into().unwrap()),
        "unknown"
    );
}
