//! `flash` as far as the image: tools, cache, formats and sizes.

use super::simulator::Simulator;
use super::support::Scratch;
use super::{fecctl, fecctl_in, number};

#[test]
fn check_names_what_is_missing_and_how_to_install_it() {
    let found = fecctl("flash --check --json").ok().json();
    assert!(found.len() == 4 && found.iter().all(|tool| tool["path"].is_string()), "{found:?}");
    let empty = Scratch::new();
    let bare = |arguments| fecctl(arguments).env("PATH", empty.path("")).env("RUSTUP_HOME", empty.path(""));
    bare("flash --check").refused("--no-remove --no-install-recommends rustc-web rust-web-src lld mspdebug");
    bare("flash --board msb430 --build-only").refused("rust-web-src");
}

#[test]
fn two_flashes_at_once_build_once_and_a_third_not_at_all() {
    let scratch = Scratch::new();
    // A layout that no earlier run has left in the cache.
    let now = std::time::SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
    scratch.write(
        "own.yaml",
        format!(
            "ram: {{start: 0x1100, size: {}}}\nflash: {{start: 0xc000, size: 16000}}",
            1024 + now % 20_000 * 2
        ),
    );
    let flash = || fecctl_in(&scratch, "flash --board own.yaml --codes dected --driver sim").ok();
    let runs =
        std::thread::scope(|scope| [scope.spawn(flash), scope.spawn(flash)].map(|run| run.join().unwrap()));
    assert_eq!(runs.iter().filter(|run| run.stderr.contains("building")).count(), 1);
    assert!(runs.iter().all(|run| run.text() == "sim: verified\n"));
    assert!(!flash().stderr.contains("building"));
    fecctl_in(&scratch, "node selftest --board own.yaml --codes dected --driver sim").ok();
}

#[test]
fn elf_and_intel_hex_hold_the_same_bytes_and_none_in_information_memory() {
    let scratch = Scratch::new();
    let memory = |name: &str| {
        fecctl_in(&scratch, "flash --board launchpad --build-only -o").arg(name).ok().says("of 512 bytes");
        let mut simulator = Simulator::start(&scratch.path(""));
        // mspdebug 0.22 takes the rest of the line as the name, and later ones only a word.
        std::fs::copy(scratch.path(name), scratch.path("image")).unwrap();
        simulator.run("prog image");
        simulator.bytes("0x200", 0xfe00)
    };
    let (elf, hex) = (memory("an image.elf"), memory("an image.HEX"));
    assert!(
        scratch.read("an image.elf").starts_with(b"\x7fELF")
            && scratch.read("an image.HEX").starts_with(b":10C000")
    );
    assert!(elf == hex && elf[0xc000 - 0x200..].starts_with(b"FECN"));
    assert!(elf[..0xc000 - 0x200].iter().all(|&byte| byte == 0xff));
}

#[test]
fn an_image_that_does_not_fit_is_refused_and_not_written() {
    let scratch = Scratch::new();
    let run = fecctl_in(&scratch, "flash --board launchpad --codes merge --build-only -o x.elf")
        .refused("does not fit");
    assert!(run.stderr.contains("of 512 bytes") && scratch.names().is_empty());
    fecctl("flash --board launchpad --codes bch:63,45 --build-only").ok();
    fecctl("flash --board launchpad --codes care-codes --build-only").refused("does not fit");
    fecctl("flash --board telosb --codes bch:8191,8178 --build-only").refused("does not fit");
}

#[test]
fn the_standard_image_keeps_its_size() {
    let usage = &fecctl("flash --board msb430 --build-only --json").ok().json()[0];
    assert!(number(usage, "ram") <= 2560 && number(usage, "flash") <= 39 << 10, "{usage}");
}

#[test]
fn a_dry_run_prints_commands_and_runs_none() {
    let scratch = Scratch::new();
    let call = scratch
        .fecctl("flash --board msb430 --driver olimex --dry-run --device 2:9 --device")
        .arg("/dev/it's here");
    let run = call.env("FECCTL_CACHE", scratch.path("cache")).ok();
    let lines = run.lines();
    assert!(lines[2].contains("--target msp430-none-elf") && lines[3].contains("link.x"), "{lines:?}");
    assert!(lines[4].ends_with("-n -j -U 2:9 olimex 'prog image.elf' 'verify image.elf'"), "{lines:?}");
    assert!(lines[5].contains(r"-d '/dev/it'\''s here' olimex"), "{lines:?}");
    assert!(scratch.names().is_empty());
    fecctl("flash --board msb430 --driver uif-bsl --dry-run").refused("the probe itself");
}

#[test]
fn a_cache_that_cannot_be_written_is_named() {
    let scratch = Scratch::new();
    let file = scratch.write("file", "");
    fecctl("flash --board launchpad --build-only").env("FECCTL_CACHE", file).refused("set FECCTL_CACHE");
}

#[test]
fn the_library_that_advise_names_builds_with_its_scheme() {
    let advice = fecctl("advise --channel ber:3e-3 --seed 1 --json").ok().json();
    for (scheme, part) in [("fec:rs:255,247", "FECCTL_RS_255_247"), ("sa-fec", "FECCTL_HAS_ADAPTIVE")] {
        let commands =
            advice.iter().find(|row| row["scheme"] == scheme).unwrap()["commands"].as_array().unwrap();
        let scratch = Scratch::new();
        fecctl_in(&scratch, &commands[commands.len() - 1].as_str().unwrap()["fecctl ".len()..]).ok();
        assert!(
            String::from_utf8(scratch.read("lib/fecctl.h")).unwrap().contains(&format!("#define {part} "))
        );
    }
}
