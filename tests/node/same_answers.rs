//! The node gives what the host gives, byte for byte.

use serde_json::Value;

use super::support::{project_path, random_bytes};
use super::{SIM, fecctl, number};

/// Beyond the group `all`: wide and odd symbols, the dual basis, a wide BCH code, and other block shapes.
const CORNERS: &str = "none rep:4,13 hamming:15,11 secded:39,32 golay:23,12 bch:15,5 bch:127,64 rs:7,3 rs:31,20 \
    rs:13,9,m=4,poly=0x19,first-root=0,root-step=2 qr:26,16 ccsds-dual:255,239 rs:95,65";

#[test]
fn the_self_test_passes_on_every_board_within_the_stack_bound() {
    for (board, codes) in
        [("msb430", "all"), ("telosb", "standard"), ("telosb", CORNERS), ("launchpad", "small")]
    {
        let run = fecctl(&format!("node selftest --board {board} --driver sim --seed 1 --json --codes"))
            .arg(codes)
            .ok();
        assert!(
            run.json().len() >= 6 && run.json().iter().all(|row| row["failed"] == 0 && row["cases"] == 15)
        );
        let reached: u64 = run.stderr.rsplit(' ').nth(1).unwrap().parse().unwrap();
        let image = fecctl(&format!("flash --board {board} --build-only --json --codes")).arg(codes).ok();
        let bound = number(&image.json()[0], "stack");
        assert!(reached <= bound && 2 * reached > bound, "{board}: reached {reached}, bound {bound}");
    }
}

/// Runs a call on both, compares text and JSON, and returns the text.
fn on_both(arguments: &str, input: &str) -> String {
    let node = format!("node {SIM} --codes all {arguments}");
    let (host, ours) = (fecctl(arguments).stdin(input).run(), fecctl(&node).stdin(input).run());
    assert_eq!((ours.code, ours.text()), (host.code, host.text()), "{arguments}: {}", ours.stderr);
    assert!(host.code != Some(2) && !host.text().is_empty(), "{arguments}: {}", host.stderr);
    let json = |arguments: &str| fecctl(&format!("{arguments} --json")).stdin(input).run().json();
    let mut records: Vec<Value> = json(&node);
    let counted = records.iter_mut().filter_map(|record| record.as_object_mut()?.remove("cycles")).count();
    assert!(counted > 0 && records == json(arguments), "{arguments}");
    host.text().to_owned()
}

#[test]
fn frames_of_up_to_127_bytes_are_encoded_and_decoded_alike() {
    let frame = |len: usize| format!("{} rssi=-{len}\n", hex::encode(random_bytes(len as u64, len)));
    let frames: String = [1, 2, 7, 34, 64, 126, 127, 20, 21, 22].map(frame).concat();
    for (code, noise) in [
        ("rep:3,8", "--ber 0.02"),
        ("hamming:7,4 --interleave 4", "--burst 4"),
        ("dected --crc 802.15.4", "--ber 0.03"),
        ("bch:63,36 --crc crc32", "--ber 0.04"),
        ("rs:14,7,m=4", "--ber 0.02"),
        ("rs:48,32", "--ber 0.015"),
        ("evenodd:5", "--loss 0.2"),
        ("rs-erasure:14,10 --crc 802.15.4", "--loss 0.2"),
    ] {
        let sent = on_both(&format!("encode -x -c {code}"), &frames);
        let mut hit = fecctl(&format!("inject -x --seed 1 {noise}")).stdin(sent).ok().text().to_owned();
        if noise.contains("ber") {
            hit += &format!("??{}\n-\n", &hit.lines().nth(6).unwrap()[2..]);
        }
        on_both(&format!("decode -x -c {code}"), &hit);
    }
}

#[test]
fn copies_are_merged_alike() {
    let [a, b] = ["a", "b"].map(|name| project_path(&format!("testdata/{name}.hex")).display().to_string());
    for flags in ["", "--method ipm", "--method brute --unit nibble", "--max-weight 2"] {
        on_both(&format!("merge {flags} {a} {b}"), "");
    }
    on_both(&format!("merge {a} {b} {a}"), "");
}

#[test]
fn the_launchpad_takes_the_payload_that_the_first_release_took() {
    let payload = "5a".repeat(57);
    let coded = fecctl(&format!("encode -x -c dected {payload}")).ok();
    let run = fecctl("node --board launchpad --driver sim decode -x -c dected").stdin(coded.text()).ok();
    assert_eq!(run.text().trim(), payload);
}

#[test]
fn what_a_node_cannot_do_is_refused_with_the_reason() {
    let launchpad = "node --board launchpad --driver sim";
    fecctl(&format!("{launchpad} encode -x -c dected"))
        .stdin("00".repeat(127))
        .refused("too long for the node");
    fecctl(&format!("{launchpad} --codes small encode -x -c bch:63,45 00")).refused("has no bch:63,45");
    fecctl(&format!("node {SIM} merge --crc crc-64/xz"))
        .arg("00".repeat(12))
        .arg("01".repeat(12))
        .refused("32 bits");
    fecctl("node bench --board msb430 --port x").refused("--driver sim");
}
