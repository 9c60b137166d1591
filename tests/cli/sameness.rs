//! A flag or a spec means the same in every subcommand that takes it.

use crate::support::{Scratch, fecctl};

#[test]
fn crc_takes_any_check_and_is_a_first_stage() {
    let (check, outer) = ("--crc sum:init=1", "-c whiten:key=ff");
    assert_eq!(fecctl(&format!("encode -x {check} 0102")).ok().lines(), ["010204"]);
    assert_eq!(fecctl(&format!("encode -x {check} {outer} 0102")).ok().lines(), ["fefdfb"]);
    for command in ["decode -x", "histogram -x", "inspect", "merge fefdfb"] {
        fecctl(&format!("{command} {check} {outer} fefdfb")).ok();
        fecctl(&format!("{} {check} {outer} fefd00", command.replace("fb", "00"))).run().exits(1);
    }
    fecctl(&format!("encode {check}")).stdin("file").refused("a container holds one code");
}

#[test]
fn a_chain_beside_a_check_is_read_once() {
    let script = "frame=$(fecctl encode -x --crc crc32 -c ldpc:testdata/hamming.alist 0102)
        fecctl inspect --crc crc32 -c ldpc:<(cat testdata/hamming.alist) $frame";
    Scratch::with_testdata().shell(script).ok().says("1 good");
}

#[test]
fn a_packet_code_is_a_wrong_call_where_frames_stand_alone() {
    for command in ["inspect 0102", "repair 0102", "merge 0102 0102", "advise --capture 0102"] {
        fecctl(&format!("{command} -c crc32+parity:2")).refused("groups of frames");
    }
}

#[test]
fn histogram_takes_the_flags_of_decode() {
    let chain = "-c crc32+rs:255,223+whiten:pn9";
    let mut sent = fecctl(&format!("encode --raw {chain}")).stdin("a short file").ok().stdout;
    sent[3] ^= 1;
    assert_eq!(
        fecctl(&format!("histogram --raw {chain} --json")).stdin(sent).ok().json()[0]["per_frame"]["1"],
        1
    );

    let noisy = "fecctl encode -x --crc crc32 -c rs:48,32 testdata/frames.hex |
        fecctl inject -x --soft --channel awgn:snr=3 --seed 1";
    let noisy = Scratch::with_testdata().shell(noisy).ok().stdout;
    let failed = ["0", "1e-3"].map(|risk| {
        let call = fecctl(&format!("histogram -x --crc crc32 -c rs:48,32 --max-risk {risk} --json"));
        call.stdin(&noisy).run().json()[0]["failed"].as_u64().unwrap() as usize
    });
    let decoded = fecctl("decode -x --crc crc32 -c rs:48,32 --max-risk 0").stdin(&noisy).run();
    assert_eq!(decoded.lines().iter().filter(|line| **line == "-").count(), failed[0]);
    assert!(failed[1] < failed[0], "{failed:?}");
}

#[test]
fn json_marks_the_erased_bits_that_a_line_marks() {
    assert_eq!(fecctl("decode -x -c manchester aaaaffaa").ok().lines(), ["ff?f"]);
    assert_eq!(fecctl("decode -x -c manchester aaaaffaa --json").ok().json()[0]["erased"], "00f0");
    let record = fecctl("decode -x -c manchester aaaaffaa --json").ok().stdout;
    assert_eq!(fecctl("encode -x -c none").stdin(record).ok().lines(), ["ff?f"]);
    fecctl("encode -x -c none").stdin(r#"{"data":"ff0f","erased":"f0"}"#).refused("as long as its data");
    assert!(fecctl("decode -x -c manchester aaaa --json").ok().json()[0].get("erased").is_none());
}

#[test]
fn list_finds_a_name_under_the_kind_that_it_is_known_by() {
    for (asked, name) in [("codes conv", "conv"), ("codes ldpc-tc:128,64", "ldpc-tc"), ("crcs sum", "sum")] {
        assert_eq!(fecctl(&format!("list {asked} --json")).ok().json()[0]["name"], name);
    }
    assert_eq!(fecctl("list stages rs").ok().stdout, fecctl("list codes rs").ok().stdout);
}

#[test]
fn no_format_loses_a_frames_length_in_silence() {
    for format in ["bytes", "kiss", "pcapng"] {
        fecctl(&format!("encode -q -x -c pad:before=3 --to {format} 01")).ok().says("11 bits");
    }
    assert_eq!(fecctl("encode -q -x -c pad:before=3 --to unpacked 01").ok().stderr, "");
    for format in ["bytes", "unpacked", "s8"] {
        fecctl(&format!("encode -x -c parity:2 --to {format} 01 0203")).refused("differ in length");
    }
}
