//! `fecctl repair`

use serde_json::json;

use crate::captures::{ACK, sample};
use crate::inspecting::{set_tail, sniffed};
use crate::support::fecctl;

#[test]
fn one_frame_comes_out_for_each_that_goes_in() {
    let run = sample().fecctl("repair in.pcap").run().exits(1).says("6 clean, 6 corrected, 1 failed");
    let lines = run.lines();
    assert_eq!((lines.len(), lines[12]), (13, "- rssi=-89 lqi=44"));
    assert!(lines[7].contains(" method=vote risk="));
    assert_eq!(
        fecctl("inspect --summary").stdin(&run.stdout).run().lines()[0],
        "13 frames: 12 good, 0 bad, 0 unchecked, 1 lost"
    );
    assert_eq!(
        fecctl("repair").stdin(format!("-\n41\n{{4}}40\n{ACK}")).run().exits(1).lines(),
        ["-", "-", "-", ACK]
    );
}

#[test]
fn the_json_keys_stay_as_they_are() {
    let mut guessed = fecctl("repair --json --guess 1 02002be03b").ok().json().remove(0);
    // Noise is within one bit of a frame that passes 40 times in 65,536.
    assert!((40.0 / 65536.0..0.01).contains(&guessed["risk"].take().as_f64().unwrap()));
    assert_eq!(
        guessed,
        json!({"frame": 1, "status": "corrected", "data": ACK, "verified": true, "method": "guess",
               "risk": null, "copies": 1, "corrected_bits": 1, "positions": [23]})
    );
    let failed = fecctl("repair --json 02002be03b").run().exits(1).json().remove(0);
    assert!(failed["data"].is_null() && failed["reason"].as_str().unwrap().contains("--guess"));
}

#[test]
fn the_logged_errors_replay_as_a_trace() {
    let scratch = sample();
    let repaired = scratch.fecctl("repair --guess 1 --log errors.hex in.pcap").ok().stdout;
    let replayed = scratch.fecctl("inject -x --channel trace:errors.hex").stdin(repaired).ok();
    let data =
        |text: &str| text.lines().map(|line| line.split(' ').next().unwrap().to_owned()).collect::<Vec<_>>();
    assert_eq!(data(replayed.text()), data(scratch.fecctl("encode -x -c none in.pcap").ok().text()));
}

#[test]
fn a_trailer_that_is_no_crc_is_named_and_not_repaired() {
    let frames = sniffed(|frame| set_tail(frame, [0xd0 + frame[2], 0xe0]));
    assert_eq!(
        fecctl("repair --guess 1").stdin(&frames).run().exits(1).says("--crc cc24xx").lines(),
        ["-"; 40]
    );
    assert_eq!(fecctl("repair --guess 1 --crc none").stdin(&frames).ok().says("unchecked").text(), frames);
}

#[test]
fn wrong_calls_are_refused_and_the_input_is_kept() {
    let scratch = sample();
    let before = scratch.read("in.pcap");
    for (flags, words) in [
        ("--key 2", "A..B"),
        ("--key 3..3", "A..B"),
        ("--guess 9", "0..=3"),
        ("--max-risk 1", "from 0 to 0.5"),
        ("--log in.pcap", "--log"),
    ] {
        scratch.fecctl(&format!("repair in.pcap {flags}")).refused(words);
    }
    scratch.fecctl("repair in.pcap -o in.pcap").run().exits(1).says("left as it was");
    scratch.fecctl("inspect in.pcap -o in.pcap").refused("replace the input");
    assert_eq!(scratch.read("in.pcap"), before);
}

#[test]
fn a_chain_is_undone_down_to_its_check() {
    let chain = "crc32 + whiten:pn9 + manchester";
    let sent = fecctl("encode -x 313233343536373839 -c").arg(chain).ok().stdout;
    // One wrong symbol of a Manchester pair is an erasure.
    let copies = ["5", "70"].map(|at| fecctl("inject -x --at").arg(at).stdin(&sent).ok().text().to_owned());
    let run = fecctl("repair -c").arg(chain).stdin(copies.concat()).ok();
    assert!(run.lines().iter().all(|line| line.starts_with("3132333435363738392639f4cb method=")));
    assert_eq!(fecctl("repair -c crc32+sync:1acffc1d,len=8 00000000").run().exits(1).lines(), ["-"]);
}

#[test]
fn frames_need_not_be_whole_bytes() {
    let sent =
        fecctl("encode -x -c crc-16/ibm-3740+invert+invert {73}31323334353637383980").ok().text().to_owned();
    let copies = ["5", "70"].map(|at| fecctl("inject -x --at").arg(at).stdin(&sent).ok().text().to_owned());
    let run = fecctl("repair --crc crc-16/ibm-3740").stdin(copies.concat()).ok().says("by merge 2");
    assert!(run.lines().iter().all(|line| line.starts_with(sent.trim())));
}
