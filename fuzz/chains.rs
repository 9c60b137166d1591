//! Chains and streams. Whatever parses must take any frame without a fault, and find its own frames again.

use std::sync::LazyLock;

use crate::chain::{Bits, Chain, Limits, NAMED_CHAINS, stage_table};
use crate::frame::Frame;
use crate::host::ldpc::LdpcCode;
use crate::spec::with_keys;

const CODES: [&str; 8] =
    ["crc32", "crc-8/smbus", "802.15.4", "rs:15,11", "ccsds:depth=2", "bch:31,21", "golay:24,12", "rep:3,1"];
const EXTENTS: [&str; 4] = ["skip=1", "skip=3bits", "take=2", "leave=1"];

/// Large codes take milliseconds to build, which would be most of a run.
static STAGES: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let examples = stage_table()
        .flat_map(|entry| entry.examples)
        .chain(NAMED_CHAINS.iter().flat_map(|entry| entry.examples));
    examples.copied().filter(|spec| !spec.contains("ar4ja")).chain(CODES).collect()
});

/// A stage for each pair of bytes.
fn spelled(choices: &[u8]) -> String {
    let stage = |pair: &[u8]| match (
        STAGES[usize::from(pair[0]) % STAGES.len()],
        EXTENTS.get(usize::from(pair[1] % 32)),
    ) {
        (spec, None) => spec.to_owned(),
        (spec, Some(extent)) => with_keys(spec, extent),
    };
    choices.chunks_exact(2).map(stage).collect::<Vec<_>>().join(" + ")
}

fn soft(bytes: &[u8]) -> Vec<i8> {
    bytes.iter().map(|&byte| (byte as i8).max(-127)).collect()
}

/// The input is a spec, or choices of stages, and after a line's end a frame.
pub fn chains(input: &[u8]) {
    let [choice, rest @ ..] = input else { return };
    let (head, body) = rest.split_at(rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len()));
    let spec = if choice % 2 == 0 {
        String::from_utf8_lossy(head).into_owned()
    } else {
        spelled(&head[..head.len().min(8)])
    };
    // These name files, and the fuzzer is not to open any.
    if ["ldpc:", "ldpc(", "ldpc ", ".y"].iter().any(|file| spec.to_lowercase().contains(file)) {
        return;
    }
    let Ok(chain) = Chain::parse(&spec) else { return };
    assert!(Chain::parse(&chain.to_string()).is_ok(), "{spec} is shown as {chain}");
    let (body, limits) =
        (&body[..body.len().min(600)], Limits { traces: choice & 2 != 0, ..Limits::default() });
    let mut weighed = Frame::default();
    weighed.set_soft(&soft(body));
    for mut frame in [Frame::from_bytes(body), weighed] {
        drop(chain.undo(&mut frame.clone()));
        chain.decode(&mut frame, &limits);
    }
    let mut frame = Frame { exact_bits: Some(8 * body.len()), ..Frame::from_bytes(body) };
    if chain.encoded_bits(frame.bits()) < 1 << 15 && chain.encode(&mut frame).is_ok() {
        let decoded = chain.decode(&mut frame, &limits).outcome;
        // Without a length, the CC1101's symbols do not tell a last byte 0b from the terminator.
        let may_lose_a_byte = chain.to_string().contains("cc1101-fec");
        assert!(
            !decoded.verified || may_lose_a_byte || frame.data.starts_with(body),
            "{chain} verifies other data than it was given"
        );
    }
}

static LINKS: LazyLock<Vec<Chain>> = LazyLock::new(|| {
    let specs = [
        "ax25-g3ruh",
        "ax100",
        "ccsds-tm:len=48",
        "ccsds-tm-conv:len=48",
        "ccsds:depth=2 + whiten:ccsds + sync:1acffc1d,len=80 + nrzm + conv:171,133,puncture=1101",
        "length + crc-16/cms + whiten:pn9 + sync:d391d391",
        "length:add=2 + crc-16/cms + whiten:pn9 + cc1101-fec + sync:d391d391",
        "length:bits=16 + crc32 + sync:2dd4 + manchester",
        "wmbus-a + 3of6 + sync:543d",
        "crc32 + ldpc-tc:256,128 + sync:034776c7272895b0,len=52",
        "hdlc + hamming:7,4",
        "length + sync:2dd4 + conv:7,5 + rep:3,1",
        "crc-8/smbus + hdlc + reflect",
    ];
    specs.map(|spec| Chain::parse(spec).expect("the chain exists")).into()
});

/// Random symbols would hold no frame, so the input is a list of things to do to a real stream.
pub fn streams(input: &[u8]) {
    let &[choice, piece, ref edits @ ..] = input else { return };
    let chain = &LINKS[usize::from(choice) % LINKS.len()];
    let (mut transmitter, mut symbols) = (chain.transmitter().expect("it is framed"), Vec::new());
    for payload in 0..3 {
        symbols
            .extend(&*transmitter.push(&Frame::from_bytes([payload * 0x7e; 16])).expect("it fits").values());
    }
    symbols.extend(&*transmitter.finish().values());
    for edit in edits.chunks_exact(5).take(12) {
        let at = usize::from(u16::from_le_bytes([edit[1], edit[2]])) % (symbols.len() + 1);
        let span = at..symbols.len().min(at + (usize::from(edit[3]) << (edit[0] / 64)));
        match edit[0] % 6 {
            0 => symbols[span].fill(soft(&edit[4..])[0]),
            1 => symbols[span]
                .iter_mut()
                .step_by(1 + usize::from(edit[4]))
                .for_each(|value| *value = -*value / 2),
            2 => drop(symbols.drain(span)),
            3 => drop(symbols.splice(at..at, symbols[span].to_vec())),
            4 => symbols[at..].iter_mut().for_each(|value| *value = -*value),
            _ => drop(symbols.splice(at..at, soft(&edits[..edits.len().min(span.len())]))),
        }
    }
    let (mut listener, mut heard) = (chain.listener(&Limits::default()).expect("it is framed"), Vec::new());
    for piece in symbols.chunks(1 + 16 * usize::from(piece)) {
        listener.push(Bits::from_soft(piece), &mut heard);
        if choice >= 128 {
            listener.pause(&mut heard);
        }
    }
    listener.finish(&mut heard);
    assert!(
        heard.iter().all(|frame| frame.at <= symbols.len() as u64),
        "a frame starts past the stream's end"
    );
}

/// A matrix that is accepted has an encoder, and decodes its own words.
pub fn alist(input: &[u8]) {
    let [choice, text @ ..] = input else { return };
    let Ok(code) = LdpcCode::from_alist(&String::from_utf8_lossy(text), usize::from(choice / 64)) else {
        return;
    };
    let data: Vec<u8> =
        (0..1 + usize::from(*choice) % code.data_bits()).map(|at| text[at % text.len()] & 1).collect();
    let mut block = Vec::new();
    code.encode(&data, &mut block);
    let values: Vec<i8> = block.iter().map(|&bit| 60 * bit as i8 - 30).collect();
    code.decode(&[&values], |_, block| {
        assert!(
            block.data.iter().map(|&value| u8::from(value > 0)).eq(data.iter().copied()),
            "a clean word is changed"
        );
    });
}
