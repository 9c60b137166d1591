//! What scripts rely on: every flag with its values, every JSON key with its type, and every spec with its meaning.
//!
//! A line that leaves tests/fixtures/promises/ breaks someone's script. `ADD_PROMISES=1` adds new lines, and
//! never removes one.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{Scratch, fecctl, project_path};

fn hold(name: &str, found: BTreeSet<String>) {
    let path = project_path("tests/fixtures/promises").join(name);
    let mut promised: BTreeSet<String> =
        fs::read_to_string(&path).unwrap().lines().map(String::from).collect();
    if std::env::var_os("ADD_PROMISES").is_some() {
        promised.extend(found.iter().cloned());
        fs::write(&path, promised.iter().flat_map(|line| [line, "\n"]).collect::<String>()).unwrap();
    }
    let (broken, new): (Vec<_>, Vec<_>) =
        (promised.difference(&found).collect(), found.difference(&promised).collect());
    assert!(broken.is_empty(), "promised and gone: {broken:#?}");
    assert!(new.is_empty(), "not promised yet; run with ADD_PROMISES=1: {new:#?}");
}

/// The flags in a long help, each also with every value that it lists.
fn flags(help: &str) -> Vec<String> {
    let starts_flag = |line: &str| line.starts_with("  -") || line.starts_with("      --");
    let mut entries: Vec<Vec<&str>> = Vec::new();
    for line in help.lines().take_while(|line| !line.starts_with("Example")) {
        match entries.last_mut() {
            _ if starts_flag(line) => entries.push(vec![line.trim()]),
            Some(entry) => entry.push(line.trim()),
            None => {}
        }
    }
    let spellings = |entry: &Vec<&str>| {
        let usage = entry[0].split("  ").next().unwrap();
        let value = if usage.contains('<') { " VALUE" } else { "" };
        let names: Vec<&str> = usage.split([' ', ',']).filter(|word| word.starts_with('-')).collect();
        let text = entry.join(" ");
        let listed =
            text.split_once("[possible values: ").map_or("", |(_, rest)| rest.split(']').next().unwrap());
        let described = entry.iter().filter_map(|line| line.strip_prefix("- ")?.split(':').next());
        let values = listed.split(", ").filter(|value| !value.is_empty()).chain(described);
        let plain = names.iter().map(|name| format!("{name}{value}"));
        plain.chain(values.map(|value| format!("{} {value}", names[names.len() - 1]))).collect::<Vec<_>>()
    };
    entries.iter().flat_map(spellings).collect()
}

#[test]
fn no_flag_is_taken_away() {
    let (mut waiting, mut found) = (vec![String::new()], BTreeSet::new());
    let common = flags(fecctl("--help").ok().text());
    while let Some(subcommand) = waiting.pop() {
        let help = fecctl(&format!("{subcommand} --help")).ok();
        waiting.extend(help.subcommands().map(|name| format!("{subcommand} {name}")));
        let own =
            flags(help.text()).into_iter().filter(|flag| subcommand.is_empty() || !common.contains(flag));
        found.extend(
            own.map(|flag| format!("fecctl{subcommand} {flag}")).chain([format!("fecctl{subcommand}")]),
        );
    }
    hold("flags.txt", found);
}

/// Adds the path and the type of every value. Keys that are numbers are data, and count as one.
fn add_keys(path: String, value: &Value, found: &mut BTreeSet<String>) {
    match value {
        Value::Null => _ = found.insert(path),
        Value::Bool(_) => _ = found.insert(format!("{path}: boolean")),
        Value::Number(_) => _ = found.insert(format!("{path}: number")),
        Value::String(_) => _ = found.insert(format!("{path}: text")),
        Value::Array(items) => items.iter().for_each(|item| add_keys(format!("{path}[]"), item, found)),
        Value::Object(map) => {
            for (key, item) in map {
                add_keys(
                    format!("{path}.{}", if key.parse::<u64>().is_ok() { "N" } else { key }),
                    item,
                    found,
                );
            }
        }
    }
}

const EVERY_YAML_KEY: &str = "
seed: 1
stop: {errors: 20, max_packets: 2000}
payload: 20
crc: crc32
header: 1
max_transmissions: 3
ack_loss: 0.01
channel: [{channel: 'awgn:snr={snr}', packets: 100}, {channel: none, packets: 100}]
source_relay: ber:1e-4
relay_destination: ber:1e-3
topology: [{from: a, to: b, channel: 'ber:1e-3'}, {from: b, to: c}]
sources: [a]
board: msb430
radio: {base: tmote-sky, send_uj: 1, send_byte_uj: 1, receive_uj: 1, receive_byte_uj: 1, ack_uj: 1, bit_rate: 9600,
        backoff_ms: 1, max_frame: 200, coding_byte_uj: 1}
sweep: {snr: {from: 4, to: 6, step: 1}}
schemes: [arq, coop-merge, sa-fec]
";

const CURVE: &str = "
seed: 1
stop: {errors: 20, max_bits: 20000}
crc: none
max_transmissions: 1
channel: awgn:ebn0=2
schemes: ['fec:golay:24,12,decisions=soft,payload=3']
";

const TRIAL: &str = "
seed: 1
packets: 5
channel: ber:1e-3
schemes: [arq]
";

const CHAIN: &str = "
stages:
  - crc32
  - whiten: pn9
  - pad: {before: 8}
";

#[test]
fn no_json_key_is_taken_away() {
    let scratch = Scratch::new();
    scratch.write("all.yaml", EVERY_YAML_KEY);
    scratch.write("curve.yaml", CURVE);
    scratch.write("trial.yaml", TRIAL);
    scratch.write("chain.yaml", CHAIN);
    let prepare = "cp \"$TESTDATA\"/* . && fecctl encode -c dected photo.jpg | fecctl inject --ber 0.02 --seed 1 > hit.fec
        fecctl encode -x -c dected frames.hex > sent.hex && fecctl inject -x --ber 0.02 --seed 1 sent.hex > hit.hex
        fecctl care parity frames.hex > parity.hex && fecctl pis pack 01f4 4188a7cdabffff00 > packed.hex
        fecctl encode -x -c crc32+golay:24,12+whiten:pn9 frames.hex | fecctl inject -x --ber 0.03 --seed 1 > chained.hex
        fecctl encode -x -c ax25-g3ruh --to s8 frames.hex > stream.s8
        fecctl inject -x --soft --channel awgn:snr=3 --seed 1 sent.hex > soft.hex
        fecctl simulate all.yaml -o all.json";
    scratch.shell(prepare).env("TESTDATA", project_path("testdata")).ok();
    let mut found = BTreeSet::new();
    for call in [
        "encode -c dected photo.jpg",
        "encode -x -c dected {5}90",
        "decode hit.fec",
        "decode -x -c dected hit.hex",
        "inject --at 1 photo.jpg",
        "inject -x --at 1 a.hex",
        "ambiguity a.hex b.hex",
        "merge a.hex b.hex",
        "histogram -x -c dected --reference sent.hex hit.hex",
        "inspect capture.pcap",
        "inspect --summary capture.pcap",
        "repair capture.pcap",
        "identify sent.hex",
        "care level --rssi=-70,-60 4188",
        "care parity frames.hex",
        "care combine frames.hex parity.hex",
        "pis pack 01f4 4188",
        "pis unpack packed.hex",
        "simulate all.yaml",
        "report all.json",
        "advise --channel ber:1e-3 --packets 200 --seed 1",
        "model failure -c dected --channel ber:0.01",
        "model pis -t 1 --channel onoff:on=4,off=8",
        "model care",
        "model efficiency --ratio 9",
        "list codes",
        "list codes ccsds",
        "list stages",
        "list chains",
        "decode -x -c crc32+golay:24,12+whiten:pn9 chained.hex",
        "decode --from s8 -c ax25-g3ruh stream.s8",
        "histogram -x -c crc32+golay:24,12+whiten:pn9 chained.hex",
        "identify --from s8 stream.s8",
        "simulate curve.yaml",
        "encode -x -c chain.yaml 01",
        "decode -x -c manchester aaffaa55",
        "decode -x -c dected soft.hex",
        "inject -x --soft --channel awgn:snr=3 --seed 1 4188",
        "inspect --summary 02002a3be0 02002bb269 02002cc6d6",
        "node trial trial.yaml --board telosb --driver sim",
        "list crcs crc32",
        "list channels",
        "list schemes",
        "list boards",
    ] {
        let run = scratch.fecctl(&format!("{call} --json")).run();
        assert!(matches!(run.code, Some(0 | 1)) && !run.stdout.is_empty(), "{call}: {}", run.stderr);
        run.json().iter().for_each(|record| add_keys(format!("{call} | "), record, &mut found));
    }
    hold("json.txt", found);
}

#[test]
fn no_json_key_of_the_radio_is_taken_away() {
    let scratch = Scratch::new();
    // The sender repeats its frame, since the listener may not be ready for the first.
    let script = r#"fecctl node emulate --board telosb --json > emulate & trap "kill $!" EXIT
        for _ in $(seq 600); do [ "$(wc -l < emulate)" = 2 ] && break; sleep 0.1; done
        ports=($(cut -d '"' -f 4 emulate))
        fecctl node listen --board telosb --port ${ports[1]} --autocrc --count 1 --duration 60 --json > listen &
        while kill -0 $!; do
            fecctl node send --board telosb --port ${ports[0]} --autocrc --json 4188a7 > send || exit
        done"#;
    scratch.write("emulate", "");
    scratch.shell(script).ok();
    let mut found = BTreeSet::new();
    for command in ["emulate", "listen", "send"] {
        for record in serde_json::Deserializer::from_slice(&scratch.read(command)).into_iter() {
            add_keys(format!("node {command} | "), &record.unwrap(), &mut found);
        }
    }
    hold("radio.txt", found);
}

/// The name and the keys of each spec that `list` shows.
fn listed(kind: &str) -> Vec<(String, Vec<String>)> {
    let entry = |row: &Value| {
        let parts = row["usage"].as_str().unwrap().split([':', ',', '[', ']', ' ']);
        let keys = parts.filter_map(|part| Some(format!("{}=", part.split_once('=')?.0)));
        (row["name"].as_str().unwrap().to_owned(), keys.collect())
    };
    fecctl(&format!("list {kind} --json")).ok().json().iter().map(entry).collect()
}

#[test]
fn no_spec_is_taken_away() {
    let mut found = BTreeSet::new();
    for kind in ["codes", "stages", "chains", "channels", "schemes"] {
        for (name, keys) in listed(kind) {
            found.extend(keys.iter().map(|key| format!("{kind} {name} {key}")));
            found.insert(format!("{kind} {name}"));
        }
    }
    let crcs = fecctl("list crcs --json").ok().json();
    found.extend(crcs.iter().map(|crc| format!("crcs {}", crc["spec"].as_str().unwrap())));
    hold("specs.txt", found);
}

/// Every stage and named chain, with each of its keys and words, and the keys that stages share.
const CHAINS: &str = "
    sum  sum:width=16,word=16,init=7,carry=true,negate=true,xorout=0x5a,refin=true,order=le
    xor  xor:width=16,word=8,init=7,xorout=0x5a,refin=true,order=le
    lfsr:gen=0x98,key=0x3e  lfsr:gen=0x8810,key=0x5412,width=16,xorout=1,reverse=true,refin=true,roll=left,order=le
    crc32:skip=2,take=12bits  crc32:leave=3  crc32:at=1  crc32:first=10,every=16  crc-5/usb:packed=true
    length  length:bits=16,add=-2,order=le,flags=5  pad:before=12,after=3bits,value=a5  reflect  reverse  invert
    unpack:3  unpack:12  unpack:3+pack:3  invert:skip=1,take=2  reflect:leave=1
    whiten:ccsds  whiten:ccsds-17  whiten:pn9  whiten:ble,channel=37  whiten:key=5aa5
    whiten:poly=0x221,seed=0x1a5,refin=true  scramble:g3ruh  scramble:poly=0x840001
    nrzi  nrzm  manchester  diff-manchester  3of6  sync:1acffc1d  sync:543d0,bits=18,len=210  hdlc  hdlc:min=17
    linear:d,b,7  linear:e,7,b,d,invert=0111,layout=dpdpdpdp  linear:f,5,k=5,parity=first
    conv:171,133  conv:ccsds  conv:133,171,165,invert=010,tail=biting  conv:23,35,puncture=1101,tail=none
    conv:ccsds,puncture=2/3  conv:ccsds,puncture=3/4  conv:ccsds,puncture=5/6  conv:ccsds,puncture=7/8,tail=zeros
    cc1101-fec  cc1101-fec:len=210  ldpc:testdata/hamming.alist  ldpc:testdata/hamming.alist,punctured=1
    ldpc-tc:128,64  ldpc-tc:256,128  ldpc-tc:512,256  ldpc-ar4ja:1280,1024  ldpc-ar4ja:1536,1024  ldpc-ar4ja:2048,1024
    rs:48,32,depth=3  rs:48,32,depth=3,deal=data,parity=first  rs:48,32,unsent=cffc1d,unsent-at=end
    rs:48,32,interleave=3  rs:48,32,blank=ff  golay:24,12,shorten=false  bch:31,21,extend=true
    ccsds:255,239  ccsds-dual:255,239  rs:544,514,m=10  rs:4095,4063  bch:16880,16640
    ax25  ax25-g3ruh  ax100  ax100-length  pocsag  teletext  rs41  wmbus-a  pocsag:skip=21
    ccsds-tm:len=242  ccsds-tm:depth=2,len=242,basis=conventional,e=8
    ccsds-tm-conv:len=242  ccsds-tm-conv:depth=2,len=242,basis=conventional,e=8";

/// What a device sends does not change, so neither may what a spec encodes to. This holds each by a CRC of its frame.
#[test]
fn no_spec_changes_its_meaning() {
    let specs: Vec<&str> = CHAINS.split_whitespace().collect();
    for (name, keys) in ["stages", "chains"].into_iter().flat_map(listed) {
        let stages = specs.iter().flat_map(|spec| spec.split('+'));
        let own: String = stages.filter(|stage| stage.split(':').next() == Some(&name)).collect();
        assert!(!own.is_empty() && keys.iter().all(|key| own.contains(key)), "add {name} {keys:?} to CHAINS");
    }
    let payload: Vec<u8> = (0..210_usize).map(|at| (at * at / 3 + 157 * at) as u8).collect();
    let encoded = |spec: &&str| {
        let frame = fecctl::Chain::parse(spec).and_then(|chain| chain.encode(&payload));
        let frame = frame.unwrap_or_else(|error| panic!("{spec}: {error}"));
        // A frame that ends in its own CRC-32 would give the same one for any payload.
        let digest = crc::Crc::<u32>::new(&crc::CRC_32_AIXM).checksum(&frame);
        format!("{spec} gives {} bytes, {digest:08x}", frame.len())
    };
    hold("chains.txt", specs.iter().map(encoded).collect());
}
