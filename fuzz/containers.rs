//! Containers. Random bytes would never pass the checks, so the input is a list of things to do to a real one.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;
use std::sync::LazyLock;

use crate::container::{self, DecodeOptions, Protection, Streams};
use crate::fec::{Code, RsParams};
use crate::host::HostCodec;
use crate::spec::parse_code;

const SPECS: [&str; 8] =
    ["none", "hamming:7,4", "rep:3,8", "bch:63,45", "rs:255,223", "rs:15,11", "evenodd:3", "rs-erasure:5,2"];
const RECORD_LEN: usize = 89;

/// A mark that passes its checks and says whatever `record` does, laid out as docs/container.md has it.
fn forged_mark(record: &[u8]) -> Vec<u8> {
    let mut record = record.to_vec();
    record.resize(RECORD_LEN, 0);
    record.extend(crc32fast::hash(&record).to_le_bytes());
    static CODEC: LazyLock<HostCodec> =
        LazyLock::new(|| HostCodec::new(Code::reed_solomon(125, 93, RsParams::new(8)).expect("it exists")));
    let mut word = [0; 125];
    CODEC.encode(&record, 8 * record.len(), &mut word).expect("there is room");
    [&b"FEC\xb7\x9d\xe3\xae\xd9"[..], &crc32fast::hash(&[0, 0]).to_le_bytes(), &word].concat()
}

/// Carries out the edits, six bytes each, and tells whether one of them forged a mark.
fn edit(file: &mut Vec<u8>, edits: &[u8]) -> bool {
    let mut forged = false;
    for edit in edits.chunks_exact(6).take(8) {
        let at = (u32::from_le_bytes([edit[1], edit[2], edit[3], 0]) as usize) % (file.len() + 1);
        let span = at..file.len().min(at + (usize::from(edit[4]) << (edit[5] % 12)));
        match edit[0] % 7 {
            0 => file[span].fill(edit[5]),
            1 => file[span].iter_mut().step_by(1 + usize::from(edit[5])).for_each(|byte| *byte ^= edit[0]),
            2 => drop(file.drain(span)),
            3 => drop(file.splice(at..at, file[span].to_vec())),
            4 => file.truncate(at),
            5 => file[span.start..].rotate_left(span.len()),
            _ => {
                let (Some(own), Some(fields)) = (file.get(12..12 + RECORD_LEN), edits.last_chunk::<16>())
                else {
                    continue;
                };
                let mark = forged_mark(&[&own[..RECORD_LEN - 16], fields].concat());
                file.splice(at..file.len().min(at + mark.len()), mark);
                forged = true;
            }
        }
    }
    forged
}

fn decode(mut file: &[u8]) -> Option<(container::Findings, Vec<u8>)> {
    let mut output = Vec::new();
    let streams = Streams { input: &mut file, output: &mut output, threads: 1 };
    container::decode(None, None, DecodeOptions::default(), streams)
        .ok()
        .map(|(_, findings)| (findings, output))
}

struct Sample {
    data: Vec<u8>,
    file: Vec<u8>,
}

thread_local! {
    /// Only the decoder is under test, so each container is encoded once.
    static SAMPLES: RefCell<HashMap<(u8, u8), Rc<Sample>>> = RefCell::default();
}

impl Sample {
    fn of(&(choice, size): &(u8, u8)) -> Rc<Self> {
        let code = parse_code(SPECS[usize::from(choice % 8)]).expect("the code exists");
        let protection = Protection::new(code, 1 + usize::from(choice / 8 % 4)).expect("it is shallow");
        // One sample has several segments, under no code. A short period makes the data repeat itself.
        let len = if (choice, size) == (0, 15) { 280_000 } else { 23 * usize::from(size).pow(2) };
        let data: Vec<u8> =
            (0..len).map(|at| (at % (1 + 50 * usize::from(choice / 32))) as u8 ^ choice).collect();
        let mut file = Vec::new();
        container::encode(protection, Streams { input: &mut &data[..], output: &mut file, threads: 1 })
            .expect("memory has room");
        Rc::new(Self { data, file })
    }
}

pub fn container(input: &[u8]) {
    let &[choice, size, ref rest @ ..] = input else { return };
    if choice >= 224 {
        let (record, body) = rest.split_at(rest.len().min(RECORD_LEN));
        decode(&[&forged_mark(record), body].concat());
        return;
    }
    let sample = SAMPLES.with_borrow_mut(|samples| {
        samples.entry((choice % 64, size / 16)).or_insert_with_key(Sample::of).clone()
    });
    let (data, mut file) = (&sample.data[..], sample.file.clone());
    let forged = edit(&mut file, rest);
    let Some((findings, output)) = decode(&file) else { return };
    // The marks alone speak for a file of no bytes.
    assert!(
        !findings.is_good() || output == data || forged && output.is_empty(),
        "wrong data passed as good"
    );
    let is_named = |at: usize| findings.damaged.iter().any(|range| range.contains(&(at as u64)));
    let mut wrong = (0..output.len()).filter(|&at| data.get(at) != Some(&output[at]));
    assert!(forged || wrong.all(is_named), "a wrong byte is not named");
}
