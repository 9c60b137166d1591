//! `ambiguity` and `merge`.

use std::fs;

use serde_json::json;

use crate::support::{Call, Scratch, fecctl, project_path};

/// `123456789` with the CRC of 802.15.4.
const FRAME: &str = "3132333435363738398921";

fn flipped(frame: &str, bits: &[usize]) -> String {
    let mut bytes = hex::decode(frame).unwrap();
    bits.iter().for_each(|bit| bytes[bit / 8] ^= 0x80 >> (bit % 8));
    hex::encode(bytes)
}

fn merge(flags: &str, errors: &[&[usize]]) -> Call {
    errors.iter().fold(fecctl(&format!("merge {flags}")), |call, bits| call.arg(flipped(FRAME, bits)))
}

#[test]
fn every_method_recovers_the_sample_frames() {
    let truth = fs::read_to_string(project_path("testdata/frames.hex")).unwrap();
    for method in ["solve", "ipm", "spm", "brute"] {
        let call = fecctl(&format!("merge --method {method}")).arg(project_path("testdata/a.hex"));
        let run = call.arg(project_path("testdata/b.hex")).ok();
        let frames: Vec<&str> = run.lines().iter().map(|line| line.split(' ').next().unwrap()).collect();
        assert_eq!(frames, truth.lines().take(6).collect::<Vec<_>>());
    }
}

#[test]
fn the_json_keys_are_frozen() {
    let merged = json!({"frame": 1, "status": "corrected", "data": FRAME, "weight": 3, "tried": 3, "matches": 1, "risk": 1.0 / 8192.0});
    assert_eq!(merge("--json", &[&[1, 80], &[9]]).ok().json(), [merged]);
    let compared = json!({"frame": 1, "status": "clean", "data": "8003", "vector": "8003", "weight": 3, "positions": [0, 14, 15], "candidates": 6});
    assert_eq!(fecctl("ambiguity --json f00f 700c").ok().json(), [compared]);
}

#[test]
fn it_refuses_instead_of_guessing() {
    let long: Vec<usize> = (8..24).collect();
    assert_eq!(merge("", &[&[1, 5], &[1, 9]]).run().exits(1).says("wrong in all of them").lines(), ["-"]);
    merge("", &[&long, &[40]]).run().exits(1).says("17 places, past the limit of 10");
    assert_eq!(merge("--unit byte", &[&long, &[40]]).ok().lines(), [FRAME]);
    assert_eq!(merge("", &[&[1, 5], &[1, 9], &[30]]).ok().lines(), [FRAME]);
}

#[test]
fn ipm_starts_from_the_better_copy() {
    let tried = |a: &str, b: &str| {
        let [a, b] = [(&[3][..], a), (&[20, 30, 40, 50][..], b)]
            .map(|(bits, value)| format!("{} {value}", flipped(FRAME, bits)));
        fecctl("merge --method ipm --json").arg(a).arg(b).ok().json()[0]["tried"].as_u64().unwrap()
    };
    assert!(tried("rssi=-70.5", "rssi=-71") < tried("rssi=-71", "rssi=-70.5"));
    assert!(tried("lqi=200", "LQI=90") < tried("lqi=90", "lqi=200"));
}

#[test]
fn the_second_copy_may_carry_another_crc() {
    let scratch = Scratch::new();
    let second = fecctl("encode -x --crc ipm2 313233343536373839").ok().lines()[0].to_owned();
    scratch.write("a", format!("{}\n-\n", flipped(FRAME, &[0, 3, 9, 12, 17, 22, 25])));
    scratch.write("b", format!("{}\n{second}\n", flipped(&second, &[33, 38, 41, 47, 50, 55, 60])));
    assert_eq!(scratch.fecctl("merge --crc2 ipm2 a b").ok().lines(), [FRAME, FRAME]);
}

#[test]
fn lost_short_and_unequal_copies_fail_alone() {
    let (scratch, bad) = (Scratch::new(), flipped(FRAME, &[1]));
    scratch.write("a", format!("-\n-\n{bad}\n3132\n31\n"));
    scratch.write("b", format!("-\n{FRAME}\n3132\n{FRAME}\n31\n"));
    let run = scratch
        .fecctl("merge a b")
        .run()
        .exits(1)
        .says("frame 3: the copies differ in length: 11 bytes in a, 2 bytes in b");
    assert_eq!(run.says("frame 5: it is too short").lines(), ["-", FRAME, "-", FRAME, "-"]);
    assert_eq!(scratch.fecctl("ambiguity a b").run().exits(1).lines(), ["-", "-", "-", "-", "00 weight=0"]);
}

#[test]
fn show_draws_the_copies_over_each_other() {
    let expected = [
        "frame 1: 3 bytes, weight 2, 2 candidates",
        "     byte 0  A  f0 0f ??",
        "             B  70 0e 12",
        "             ^  8. .1 ..",
        "       bits     0, 15",
    ];
    assert_eq!(fecctl("ambiguity --show f00f?? 700e12").ok().lines(), expected);
}

#[test]
fn mistakes_name_their_cure() {
    let scratch = Scratch::new();
    scratch.write("two", "0000\n0000\n");
    scratch.fecctl("merge two 0000").refused("write - for each lost one");
    scratch.fecctl("merge two").refused("fecctl repair");
    scratch.fecctl("merge --crc2 ipm2 two two two").refused("exactly two");
    scratch.fecctl("merge --crc2 crc32 two two").refused("as many bytes");
    scratch.fecctl("merge --method brute --max-weight 200 two two").refused("lower --max-weight");
}

#[test]
fn a_chain_is_undone_down_to_its_check() {
    let whitened = fecctl("encode -x -c 802.15.4+whiten:pn9 313233343536373839").ok().lines()[0].to_owned();
    let [a, b] = [&[1, 80][..], &[9]].map(|bits| flipped(&whitened, bits));
    for flags in ["-c 802.15.4+whiten:pn9", "--crc 802.15.4 -c whiten:pn9"] {
        assert_eq!(fecctl(&format!("merge {flags} {a} {b}")).ok().lines(), [FRAME]);
    }
    fecctl(&format!("merge -c whiten:pn9 {a} {b}")).refused("no check");
}

#[test]
fn frames_need_not_be_whole_bytes_nor_checks_be_crcs() {
    for (check, payload) in [("crc-16/ibm-3740", "{41}313233343580"), ("sum:width=16", "{40}3132333435")] {
        let sent = fecctl(&format!("encode -x --to bits -c {check}+invert+invert {payload}")).ok().lines()[0]
            .to_owned();
        let flip = |at: usize| {
            format!("{}{}{}", &sent[..at], if &sent[at..=at] == "0" { 1 } else { 0 }, &sent[at + 1..])
        };
        let merge = |flags: &str| {
            fecctl(&format!("merge --from bits --to bits --crc {check} {flags} {} {}", flip(3), flip(38)))
        };
        assert_eq!(merge("").ok().lines(), [&sent]);
        merge("--max-weight 1").run().exits(1).says("2 places, past the limit of 1");
    }
    fecctl("merge --crc sum --method ipm 0000 0000").refused("a CRC that ends the frame");
}

#[test]
fn a_silent_receiver_does_not_beat_the_copies() {
    let (zeros, sent) = ("00".repeat(11), "3132333435363738398921");
    let merged = fecctl(&format!("merge 7132333435363738398921 3132333435363738398823 {zeros}")).ok();
    assert_eq!(merged.lines(), [sent]);
    assert_eq!(fecctl(&format!("merge 0000000400000000000000 {zeros}")).ok().lines(), [&zeros]);
    let parity = fecctl(&format!("care parity {sent}")).ok();
    assert_ne!(fecctl(&format!("care combine {zeros} {}", parity.text().trim())).run().lines(), [&zeros]);
    fecctl(&format!("care combine 7132333435363738398921 e7{}", "00".repeat(14)))
        .run()
        .exits(1)
        .says("only zeros");
}
