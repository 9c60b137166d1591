//! Chains on frames that are cut already.

use serde_json::json;

use crate::support::{Call, Scratch, fecctl, random_bytes};

const CC1101: &str = "length + crc-16/cms + whiten:pn9 + sync:d391";

fn under(chain: &str, arguments: &str) -> Call {
    fecctl(arguments).arg("-c").arg(chain)
}

fn lines(count: u64, len: usize) -> String {
    (0..count).map(|seed| hex::encode(random_bytes(seed, len)) + "\n").collect()
}

fn sent(chain: &str, payloads: &str) -> Vec<u8> {
    under(chain, "encode -x").stdin(payloads).ok().stdout
}

#[test]
fn decode_gives_the_payload_and_tells_of_each_stage() {
    assert_eq!(under(CC1101, "encode -x 030100010203").ok().lines(), ["d391f9e21c9aec8730feef"]);
    let run =
        under(CC1101, "decode -x --json 5555d391f9e21c9aec8730feef00 d391f9e21c9aec8730feee").run().exits(1);
    let rows = run.says("crc-16/cms: the CRC does not match").json();
    assert_eq!((&rows[0]["data"], &rows[0]["verified"]), (&json!("030100010203"), &json!(true)));
    let statuses: Vec<_> =
        rows[1]["stages"].as_array().unwrap().iter().map(|stage| &stage["status"]).collect();
    assert_eq!(json!(statuses), json!([null, "failed", "clean", "clean"]));
}

#[test]
fn a_crc_as_first_stage_is_the_flag() {
    let payloads = lines(3, 20);
    let flagged = fecctl("encode -x -c bch:63,45 --crc crc32 --interleave 3").stdin(&payloads).ok().stdout;
    assert_eq!(sent("crc32 + bch:63,45,interleave=3", &payloads), flagged);
    assert_eq!(under("bch:63,45,interleave=3", "decode -x --crc crc32").stdin(flagged).ok().text(), payloads);
}

#[test]
fn a_crc_alone_covers_any_number_of_bits() {
    for crc in ["crc32", "crc-16/ibm-3740:skip=1"] {
        let alone = sent(crc, "{21}298058");
        assert_eq!(alone, sent(&format!("{crc} + invert + invert"), "{21}298058"));
        assert_eq!(under(crc, "decode -x").stdin(alone).ok().lines(), ["{21}298058"]);
    }
}

#[test]
fn a_file_lists_the_stages_in_any_of_the_ways_that_people_write() {
    let scratch = Scratch::new();
    for text in [
        "- length\n- crc-16/cms\n- whiten:pn9\n- sync:d391\n",
        "\u{feff}# link\r\nStages:\r\n  - length\r\n  - CRC-16/CMS\r\n  - whiten: pn9\r\n  - sync: d391\r\n",
        "[length:bits=8,add=0, crc-16/cms, whiten:pn9, sync:d391]",
        "- length: {bits: 8}\n- crc-16/cms + whiten:pn9\n- sync: d391\n  bits: 16\n",
    ] {
        scratch.write("link.yaml", text);
        assert_eq!(
            scratch.fecctl("encode -x -c link.yaml 030100010203").ok().lines(),
            ["d391f9e21c9aec8730feef"]
        );
    }
    scratch.write("link.yaml", "- length\n- whitten:pn9\n");
    scratch.fecctl("encode -x -c link.yaml 00").refused("did you mean whiten?").says("2");
}

#[test]
fn a_wrong_chain_names_the_stage_and_what_would_fit() {
    for (chain, words) in [
        ("crc32 + + ccsds", "a stage is missing"),
        ("ccsds:dept=2", "did you mean depth?"),
        ("ccsds + sync:1acffc1d,len=255", "len=34 would fit"),
        ("pocsag", "21 would fit"),
        ("length:bits=1", "length:bits=1: 2 bytes are past the limit of 1 byte"),
        ("rep:255 + rep:255 + rep:255", "past the limit"),
        (&["invert"; 33].join("+"), "limited to 32 stages"),
    ] {
        under(chain, "encode -x 0102").refused(words);
    }
    under("crc32 + invert", "decode -x 0102030405 0102030406")
        .run()
        .exits(1)
        .says("2 frames, all failed at crc32");
}

#[test]
fn a_container_and_a_node_say_that_they_hold_no_chain() {
    under("ccsds + whiten:ccsds", "encode").stdin("data").refused("a container holds one code");
    under("ccsds + whiten:ccsds", "decode").stdin("data").refused("a container holds one code");
    under("ccsds + whiten:ccsds", "node encode --board telosb --driver sim -x 00")
        .refused("a node holds one block code");
    let raw = under("ccsds + whiten:ccsds", "encode --raw").stdin("data").ok().stdout;
    assert_eq!(under("ccsds + whiten:ccsds", "decode --raw").stdin(raw).ok().text(), "data");
}

#[test]
fn a_packet_code_stands_within_a_chain() {
    let (chain, payloads) = ("length + crc32 + parity:3 + rs:255,251 + whiten:pn9", lines(3, 12));
    let mut packets: Vec<String> =
        String::from_utf8(sent(chain, &payloads)).unwrap().lines().map(String::from).collect();
    packets[1].replace_range(..16, "0123456789abcdef");
    assert_eq!(under(chain, "decode -x").stdin(packets.join("\n")).ok().text(), payloads);
}

#[test]
fn a_packet_rebuilt_from_parity_is_not_verified() {
    let packets =
        String::from_utf8(sent("802.15.4 + parity:2", "11111111\n22222222\n44444444\n88888888\n")).unwrap();
    let packets: Vec<&str> = packets.lines().collect();
    let rows = under("802.15.4 + parity:2", "decode -x --json")
        .stdin(["-", packets[1], packets[5]].join("\n"))
        .ok()
        .json();
    assert_eq!([&rows[0]["verified"], &rows[1]["verified"]], [false, true]);
}

#[test]
fn a_wrong_convention_is_named_even_under_quiet() {
    let counting: String =
        (0..4).map(|line| hex::encode((line..line + 223).collect::<Vec<u8>>()) + "\n").collect();
    for (sender, payloads, receiver, words) in [
        (
            "golay:24,12,shorten=false",
            "{12}d78\n{12}002\n".into(),
            "golay:24,12",
            "golay:24,12,shorten=false",
        ),
        ("teletext", lines(1, 8), "hamming:8,4", "-c 'teletext'"),
        ("ccsds-dual:unsent=cffc1d", lines(3, 220), "ccsds-dual", "ccsds-dual:unsent=cffc1d"),
        ("rs:255,239,unsent-at=end", lines(3, 32), "rs:255,239", "unsent-at=end"),
        ("ccsds + whiten:ccsds", counting, "ccsds", "look randomized"),
        ("ccsds + invert:skip=254", lines(8, 223), "ccsds", "byte 254 is wrong in 8 of 8 frames"),
        ("pack:3 + rs:7,5 + unpack:3", "0102030405\n".into(), "rs:7,5", "--symbol-bits 3"),
        ("bch:63,45 + pad:after=6,value=f", lines(3, 5), "bch:63,45", "fill bits of 3 frames are not zero"),
        ("none", "ff".repeat(525), "bch:4200,4096", "blank=ff"),
    ] {
        let frames = String::from_utf8(sent(sender, &payloads)).unwrap().replace("{24}", "");
        under(receiver, "decode -x -q").stdin(frames).run().says(words);
    }
    assert_eq!(
        under("bch:4200,4096,blank=ff", "decode -x").stdin("ff".repeat(525)).ok().lines(),
        ["ff".repeat(512)]
    );
}

#[test]
fn a_noisy_link_under_the_right_convention_gets_no_warning() {
    for (code, rate) in [("hamming:7,4", 0.01), ("golay:24,12", 0.02), ("bch:63,45", 0.005), ("ccsds", 0.004)]
    {
        let noisy =
            fecctl(&format!("inject -x --seed 1 --ber {rate}")).stdin(sent(code, &lines(40, 99))).ok().stdout;
        let run = under(code, "decode -x -q").stdin(noisy).run();
        assert!(!run.stderr.contains("convention") && !run.stderr.contains("try"), "{code}: {}", run.stderr);
    }
}

#[test]
fn histogram_sees_the_errors_by_encoding_again() {
    let chain = "ccsds:depth=2 + whiten:ccsds";
    let noisy = fecctl("inject -x --at 5,6,100").stdin(sent(chain, &lines(4, 40))).ok().stdout;
    let counts = &under(chain, "histogram -x --json").stdin(noisy).ok().json()[0];
    assert_eq!(counts["per_block"], json!({"0": 4, "2": 4}));
    assert_eq!(counts["reencoded"]["positions"], json!({"5": 4, "6": 4, "100": 4}));
}

#[test]
fn list_shows_stages_and_spells_out_named_chains() {
    assert!(fecctl("list stages --json").ok().json().iter().any(|row| row["name"] == "diff-manchester"));
    let row = &fecctl("list chains ax25-g3ruh --json").ok().json()[0];
    assert_eq!(row["spec"], "crc-16/ibm-sdlc + reflect + hdlc + nrzi + scramble:g3ruh");
}

#[test]
fn a_stage_that_frames_cannot_stop_short() {
    for chain in ["sum+sync:2dd4,len=24,take=2", "hdlc:leave=1"] {
        fecctl(&format!("encode -x -c {chain} 010203")).refused("runs to the frame's end");
    }
}

#[test]
fn a_frame_is_not_filled_in_silence_behind_skipped_bytes() {
    under("sync:2dd4,len=3,skip=1", "encode -x 0102").refused("len=1 would fit");
    assert_eq!(under("sync:2dd4,len=3,skip=1", "encode -x 01020304").ok().lines(), ["012dd4020304"]);
}
