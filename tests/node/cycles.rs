//! Cycle counts, which the simulator gives exactly and so the same on every machine.

use std::fs;

use super::support::{project_path, random_bytes};
use super::{SIM, fecctl, number};

#[test]
fn bench_has_a_row_for_each_count_of_errors() {
    let rows = fecctl(&format!("node bench {SIM} -c bch:63,36 --payload 34 --json")).ok().json();
    let errors: Vec<_> = rows.iter().map(|row| row["errors"].as_u64()).collect();
    assert_eq!(errors, [None, Some(0), Some(1), Some(2), Some(3), Some(4), Some(5)]);
    assert!(rows[1..].is_sorted_by_key(|row| number(row, "cycles")));
    let worst = &rows[6];
    assert!(number(worst, "cycles") <= 150_000, "{worst}");
    assert!(
        number(&rows[1], "stack") < number(worst, "stack") && number(worst, "stack") < number(worst, "ram")
    );
    let joules = number(worst, "cycles") as f64 / 11e6 * 7.3e-3;
    assert!((worst["energy_uj"].as_f64().unwrap() / 1e6 / joules - 1.0).abs() < 1e-9);
}

#[test]
fn a_merge_at_weight_10_stays_within_its_budget() {
    let rows = fecctl(&format!("node bench {SIM} --codes merge --payload 40 --json")).ok().json();
    assert!(
        rows[0]["code"] == "solve" && rows[0]["errors"] == 10 && number(&rows[0], "cycles") <= 25_000,
        "{rows:?}"
    );
}

#[test]
fn reed_solomon_keeps_its_lead_over_karns_codec() {
    // His cycles for one block: to encode, to decode clean, and with t errors. These images hold many codes, and so
    // are somewhat slower than those of `bench`.
    for (code, image, blocks, payload, karn) in [
        ("rs:15,11", "standard", 8, 44, [4134, 5168, 9927]),
        ("rs:48,32", "all", 1, 32, [48_408, 58_662, 179_211]),
    ] {
        let call = |verb: &str| format!("node {SIM} --codes {image} {verb} -x -c {code} --json");
        let sent = fecctl(&call("encode")).arg(hex::encode(random_bytes(1, payload))).ok().json().remove(0);
        let frame = sent["data"].as_str().unwrap();
        let (symbol_bits, n, t) = if blocks == 1 { (8, 48, 8) } else { (4, 15, 2) };
        let places: Vec<_> =
            (0..blocks * t).map(|at| (symbol_bits * (at / t * n + at % t * 5)).to_string()).collect();
        let hit = fecctl(&format!("inject -x --at {} {frame}", places.join(","))).ok();
        let decoded = fecctl(&call("decode")).stdin(format!("{frame}\n{}", hit.text())).ok().json();
        for ((record, theirs), lead) in [&sent, &decoded[0], &decoded[1]].into_iter().zip(karn).zip([6, 7, 4])
        {
            assert!(lead * number(record, "cycles") <= blocks * theirs, "{code}: {record}");
        }
    }
}

#[test]
fn the_lead_holds_for_errors_of_any_value_in_any_place() {
    for (code, blocks, payload, [encode, clean, errors]) in [
        ("rs:15,11", 8, 44, [4134, 5168, 9927]),
        ("rs:48,32", 1, 32, [48_408, 58_662, 179_211]),
        ("rs:95,65", 1, 65, [194_989, 222_097, 505_559]),
    ] {
        let ours = costs(code, payload);
        for (ours, (lead, karn)) in ours.into_iter().zip([(5, errors), (7, encode), (7, clean)]) {
            assert!(lead * ours <= blocks * karn, "{code}: {ours} against {}", blocks * karn);
        }
    }
}

/// The most cycles of any row, and those to encode and to decode clean.
fn costs(code: &str, payload: usize) -> [u64; 3] {
    let rows = fecctl(&format!("node bench {SIM} -c {code} --payload {payload} --json")).ok().json();
    let cycles: Vec<u64> = rows.iter().map(|row| number(row, "cycles")).collect();
    [*cycles.iter().max().unwrap(), cycles[0], cycles[1]]
}

#[test]
fn the_shortest_blocks_cost_no_more_than_bch() {
    for code in ["hamming:7,4", "dected", "rep:3,8"] {
        let [_, encode, decode] = costs(code, 64);
        assert!(encode.max(decode) <= 15_000, "{code}: {encode} and {decode}");
    }
}

#[test]
fn errors_on_nibbles_cost_in_step_with_their_square() {
    let [three, four, five] = [3, 4, 5].map(|t| {
        let k = 15 - 2 * t;
        costs(&format!("rs:15,{k}"), 4 * k)[0] / (t * t) as u64
    });
    assert!(100 * four.max(five) <= 125 * three, "{three}, {four} and {five}");
}

/// Whether mspdebug is older than 0.23, whose simulator charges a small constant as a read of memory.
fn overcounts() -> bool {
    let tools = fecctl("flash --check --json").ok().json();
    let minor =
        tools[3]["version"].as_str().and_then(|version| version.rsplit('.').next()?.parse::<u32>().ok());
    minor.is_some_and(|minor| minor < 23)
}

/// The table has the chip's own cycles. Another compiler gives somewhat other counts.
#[test]
fn the_table_that_advise_uses_is_current() {
    let ratios = if overcounts() { 0.95..=1.3 } else { 0.9..=1.1 };
    let mut measured = String::from("board,operation,spec,bytes,cycles\n");
    for board in ["msb430", "telosb", "launchpad"] {
        let run = fecctl(&format!("node bench --costs --driver sim --board {board}")).ok();
        measured += run.text().split_once('\n').unwrap().1;
    }
    let path = project_path("src/model/cycles.csv");
    if std::env::var_os("UPDATE_CYCLES").is_some() {
        assert!(!overcounts(), "set FECCTL_MSPDEBUG to mspdebug 0.23 or later");
        fs::write(&path, &measured).unwrap();
    }
    let (kept, step) = (fs::read_to_string(path).unwrap(), "run this test with UPDATE_CYCLES=1");
    assert_eq!(kept.lines().count(), measured.lines().count(), "{step}");
    for (kept, measured) in kept.lines().zip(measured.lines()).skip(1) {
        let [(what, old), (same, new)] = [kept, measured].map(|row| row.rsplit_once(',').unwrap());
        let ratio = new.parse::<f64>().unwrap() / old.parse::<f64>().unwrap();
        assert!(what == same && ratios.contains(&ratio), "{kept} is now {measured}; {step}");
    }
}
