//! Text, captures, KISS and symbols: whatever is read can be written as hex, and reads back the same.

use std::io::{self, Cursor};

use clap::ValueEnum;

use crate::frame::{Format, Frame, ReadOptions, Reader, Shape, Writer, looks_like_frames};
use crate::recover::Header;

/// Enough to reach every state of a reader, and few enough that a dump's `*` lines stay quick.
const MAX_FRAMES: usize = 200;

fn read(input: &[u8], options: ReadOptions) -> Vec<Frame> {
    let (mut reader, mut frames, mut frame) =
        (Reader::new(Cursor::new(input.to_vec()), options), Vec::new(), Frame::default());
    while frames.len() < MAX_FRAMES && reader.read(&mut frame, &mut io::sink()).is_ok_and(|more| more) {
        frames.push(frame.clone());
    }
    frames
}

fn written(frames: &[Frame], format: Format) -> io::Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new(), format);
    frames.iter().try_for_each(|frame| writer.write(frame))?;
    writer.finish()
}

fn check_round_trip(frames: &[Frame]) {
    let again = read(&written(frames, Format::Hex).expect("hex holds any frame"), ReadOptions::default());
    // Hex erases whole digits.
    let digits = |frame: &Frame| -> Vec<Option<u8>> {
        let digit = |index: usize| {
            let shift = 4 - 4 * (index % 2);
            let is_erased = frame.erased.get(index / 2).is_some_and(|mask| mask >> shift & 15 != 0);
            (!is_erased).then(|| frame.data[index / 2] >> shift & 15)
        };
        (0..2 * frame.data.len()).map(digit).collect()
    };
    let bits = |frame: &Frame| (digits(frame), frame.soft.clone(), frame.bits(), frame.lost);
    assert!(frames.iter().map(bits).eq(again.iter().map(bits)), "{frames:?} came back as {again:?}");
}

pub fn text(input: &[u8]) {
    let [choice, text @ ..] = input else { return };
    let format = if *choice == u8::MAX { Format::Bits } else { Format::Hex };
    let shape = Shape::value_variants().get(usize::from(*choice).wrapping_sub(1)).copied();
    let column = (*choice == 128).then(|| String::from("2"));
    let (symbol_bits, prefer_bits) = ((129..=144).contains(choice).then(|| choice - 128), *choice == 145);
    looks_like_frames(text);
    check_round_trip(&read(
        text,
        ReadOptions { format, shape, column, symbol_bits, prefer_bits, ..ReadOptions::default() },
    ));
}

pub fn captures(input: &[u8]) {
    let [choice, capture @ ..] = input else { return };
    let frames = read(capture, ReadOptions { format: Format::Pcap, ..ReadOptions::default() });
    for frame in &frames {
        Header::of(frame, usize::from(choice / 2 % 2));
    }
    check_round_trip(&frames);
    if let Ok(rewritten) = written(&frames, if choice % 2 == 0 { Format::Pcapng } else { Format::Pcap }) {
        read(&rewritten, ReadOptions::default());
    }
}

pub fn kiss(input: &[u8]) {
    let options = ReadOptions { format: Format::Kiss, ..ReadOptions::default() };
    let frames = read(input, options.clone());
    check_round_trip(&frames);
    let again = read(&written(&frames, Format::Kiss).expect("KISS holds what it held"), options);
    let whole = frames.iter().filter(|frame| !frame.lost);
    assert!(
        whole.map(|frame| &frame.data).eq(again.iter().map(|frame| &frame.data)),
        "{frames:?} came back as {again:?}"
    );
}

pub fn symbols(input: &[u8]) {
    let [choice, len, symbols @ ..] = input else { return };
    let format = [Format::S8, Format::F32, Format::Unpacked, Format::Bytes][usize::from(choice % 4)];
    let (stream, frame_len) = (*len == 0, (*len > 1).then(|| usize::from(len - 1)));
    let frames = read(symbols, ReadOptions { format, frame_len, stream, ..ReadOptions::default() });
    assert!(frames.iter().all(|frame| !frame.soft.contains(&i8::MIN)), "a value cannot be inverted");
    if !stream {
        check_round_trip(&frames);
        drop(written(&frames, format));
    }
}
