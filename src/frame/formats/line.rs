//! fecctl's own line of text: `[{N}]DIGITS [key=value]...` or `-`, in hex or in bits.

use std::io::Write;

use super::error::Fault;
use crate::frame::contents::{Frame, MAX_FRAME_LEN};
use crate::frame::hex;
use crate::frame::soft;

/// Fewer hex digits than this are all 0 or 1 often enough.
pub const MIN_BINARY_DIGITS: usize = 16;
const SOFT_KEY: &str = "soft=";

/// How many bits one character stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Digit {
    Bit = 1,
    Hex = 4,
}

/// Appends digits, any of them `?`, to a frame.
pub struct Digits<'a> {
    frame: &'a mut Frame,
    digit: Digit,
    bits: usize,
}

impl<'a> Digits<'a> {
    pub fn new(frame: &'a mut Frame, digit: Digit) -> Self {
        Self { bits: 8 * frame.data.len(), frame, digit }
    }

    /// `offset` is where `digits` stands in its line.
    pub fn push(&mut self, digits: &str, offset: usize) -> Result<(), Fault> {
        let (width, frame) = (self.digit as usize, &mut *self.frame);
        if self.digit == Digit::Hex
            && self.bits % 8 == 0
            && hex::append_bytes(digits.as_bytes(), &mut frame.data)
        {
            self.bits += width * digits.len();
            return Ok(());
        }
        for (at, character) in digits.char_indices() {
            if self.bits % 8 == 0 {
                frame.data.push(0);
            }
            let (byte, shift) = (self.bits / 8, 8 - width - self.bits % 8);
            match character.to_digit(1 << width) {
                Some(value) => frame.data[byte] |= (value as u8) << shift,
                None if character == '?' => {
                    frame.erased.resize(byte + 1, 0);
                    frame.erased[byte] |= ((1 << width) - 1) << shift;
                }
                None => return Err(stray(character, offset + at, self.digit)),
            }
            self.bits += width;
        }
        Ok(())
    }

    /// Ends the frame. `count` is the N of `{N}`, and `end` is where the digits stop in their line.
    pub fn finish(self, count: Option<usize>, end: usize) -> Result<(), Fault> {
        let Self { frame, digit, bits } = self;
        if !frame.erased.is_empty() {
            frame.erased.resize(frame.data.len(), 0);
        }
        match count {
            Some(count) if count > bits || bits > count.next_multiple_of(8) => Err(Fault::at(
                0,
                format!("{{{count}}} is followed by {bits} bits; mend the count or the digits"),
            )),
            Some(count) => cut_to(frame, count, end),
            None if digit == Digit::Bit => cut_to(frame, bits, end),
            None if bits % 8 == 0 => Ok(()),
            None if bits >= 4 * MIN_BINARY_DIGITS && spells_bits(&frame.data) => Err(Fault::at(
                end.saturating_sub(1),
                format!("{} hex digits are not whole bytes, and all are 0 or 1; give --from bits", bits / 4),
            )),
            None => Err(Fault::at(
                end.saturating_sub(1),
                format!(
                    "{} hex digits are not whole bytes; add the missing digit, or write {{{bits}}} in \
                     front for a frame of {bits} bits",
                    bits / 4
                ),
            )),
        }
    }
}

fn cut_to(frame: &mut Frame, bits: usize, end: usize) -> Result<(), Fault> {
    let fill = (1 << (bits.next_multiple_of(8) - bits)) - 1;
    if frame.data.last().is_some_and(|last| last & fill != 0) {
        let cause =
            format!("a bit is set after the {bits} that {{{bits}}} announces; the fill must be zeros");
        return Err(Fault::at(end.saturating_sub(1), cause));
    }
    if let Some(last) = frame.erased.last_mut() {
        *last &= !fill;
    }
    if frame.erased.iter().all(|&mask| mask == 0) {
        frame.erased.clear();
    }
    frame.exact_bits = Some(bits);
    Ok(())
}

pub fn stray(character: char, at: usize, digit: Digit) -> Fault {
    let cause = match digit {
        _ if character == char::REPLACEMENT_CHARACTER || character.is_control() => {
            String::from("this is not text; for binary data give --from bytes")
        }
        Digit::Hex => {
            format!("{character:?} is not a hex digit; mend the line, or start it with # if it is no frame")
        }
        Digit::Bit => format!("{character:?} is not a bit; mend the line, or give -x if it is hex"),
    };
    Fault::at(at, cause)
}

/// Whether all the hex digits of `bytes` are 0 or 1.
pub fn spells_bits(bytes: &[u8]) -> bool {
    bytes.iter().all(|byte| byte & 0xee == 0)
}

/// The offset of `part`, a slice of `line`.
pub fn offset_in(line: &str, part: &str) -> usize {
    part.as_ptr().addr() - line.as_ptr().addr()
}

/// Splits off a leading `{N}`.
pub fn split_count(text: &str) -> (Option<usize>, &str) {
    let counted = text.strip_prefix('{').and_then(|rest| rest.split_once('}')).and_then(|(count, rest)| {
        let plain = count.bytes().all(|byte| byte.is_ascii_digit());
        Some((count.parse().ok().filter(|_| plain)?, rest.trim_start()))
    });
    counted.map_or((None, text), |(count, rest)| (Some(count), rest))
}

/// Moves the line's `key=value` words to the frame, drops its comment, and returns what is left.
pub fn split_metadata<'a>(line: &'a str, frame: &mut Frame) -> Result<&'a str, Fault> {
    let mut words = line.split_ascii_whitespace().take_while(|word| !word.starts_with('#')).peekable();
    let mut end = 0;
    while let Some(word) = words.next_if(|word| !word.contains('=')) {
        end = offset_in(line, word) + word.len();
    }
    for word in words {
        if end == 0 || !is_pair(word.as_bytes()) || word.contains(char::is_control) {
            let cause = "a frame comes first, and only key=value words may follow it; start a remark with #";
            return Err(Fault::at(offset_in(line, word), cause));
        }
        if !frame.metadata.is_empty() {
            frame.metadata.push(' ');
        }
        frame.metadata.push_str(word);
    }
    Ok(line[..end].trim_start())
}

fn is_pair(word: &[u8]) -> bool {
    word.first().is_some_and(|first| !b"=#".contains(first)) && word.contains(&b'=')
}

/// Reads a line of whole bytes and ASCII metadata just as fecctl writes it, which nearly all are.
/// Any other line leaves the frame empty.
#[inline]
pub fn parse_usual(line: &[u8], frame: &mut Frame) -> bool {
    if line.is_empty() || line.len() > 2 * MAX_FRAME_LEN {
        return false;
    }
    if hex::append_bytes(line, &mut frame.data) || parse_erased(line, frame) {
        return true;
    }
    let Some(gap @ 1..) = memchr::memchr(b' ', line) else { return false };
    let Ok(metadata) = std::str::from_utf8(&line[gap + 1..]) else { return false };
    let usual = metadata.bytes().all(|byte| (b' '..=b'~').contains(&byte))
        && metadata.as_bytes().split(|&byte| byte == b' ').all(is_pair)
        && hex::append_bytes(&line[..gap], &mut frame.data);
    if usual {
        frame.metadata.push_str(metadata);
    }
    usual
}

/// Reads a line of nothing but whole bytes, some of whose digits are erased.
fn parse_erased(line: &[u8], frame: &mut Frame) -> bool {
    if memchr::memchr(b'?', line).is_none() {
        return false;
    }
    let digits: Vec<u8> = line.iter().map(|&digit| if digit == b'?' { b'0' } else { digit }).collect();
    let read = hex::append_bytes(&digits, &mut frame.data);
    if read {
        let mask = |digit: u8, nibble: u8| if digit == b'?' { nibble } else { 0 };
        frame.erased.extend(line.chunks_exact(2).map(|pair| mask(pair[0], 0xf0) | mask(pair[1], 0x0f)));
    }
    read
}

/// Reads any line in this spelling. Bits may stand in groups.
pub fn parse(line: &str, digit: Digit, frame: &mut Frame) -> Result<(), Fault> {
    let body = split_metadata(line, frame)?;
    if body == "-" {
        frame.lost = true;
        return Ok(());
    }
    let (count, text) = split_count(body);
    let mut digits = Digits::new(frame, digit);
    for group in text.split(|gap| digit == Digit::Bit && " \t_,".contains(gap)) {
        let group = group.strip_prefix("0b").filter(|_| digit == Digit::Bit).unwrap_or(group);
        digits.push(group, offset_in(line, group))?;
    }
    digits.finish(count, offset_in(line, body) + body.len())
}

/// Moves `soft=HEX` from the metadata to the frame's soft values. A word too short for that, such as
/// `soft=1`, is metadata like any other.
pub fn take_soft(frame: &mut Frame) -> Result<(), Fault> {
    let Some(word) = frame.metadata.split(' ').find(|word| word.starts_with(SOFT_KEY)) else { return Ok(()) };
    let (digits, bits, mut bytes) = (&word[SOFT_KEY.len()..], frame.bits(), Vec::new());
    if frame.lost || bits == 0 || digits.len() < 2 * bits.min(8) {
        return Ok(());
    }
    if !hex::append_bytes(digits.as_bytes(), &mut bytes) || bytes.len() != bits {
        return Err(Fault::new(format!(
            "soft= must have two hex digits for each of the frame's {bits} bits; mend it, or take it out"
        )));
    }
    let start = offset_in(&frame.metadata, word);
    let end = frame.metadata.len().min(start + word.len() + usize::from(start == 0));
    frame.metadata.replace_range(start.saturating_sub(1)..end, "");
    let (written, unknown) = (std::mem::take(&mut frame.data), std::mem::take(&mut frame.erased));
    soft::append_bytes(&bytes, &mut frame.soft);
    frame.decide();
    let known = |at: usize| !(unknown.get(at).unwrap_or(&0) | frame.erased.get(at).unwrap_or(&0));
    match (0..written.len()).find(|&at| (written[at] ^ frame.data[at]) & known(at) != 0) {
        Some(at) => Err(Fault::new(format!(
            "byte {at} of the frame is not what its soft= says; after editing a frame, take that out"
        ))),
        None => Ok(()),
    }
}

/// Appends the frame's line, with its end.
pub fn format(frame: &Frame, digit: Digit, line: &mut Vec<u8>) {
    let bits = frame.bits();
    if frame.lost {
        line.push(b'-');
    } else {
        // A frame of no bits needs its count too: an empty line would not keep its place.
        if bits == 0 || (digit == Digit::Hex && frame.exact_bits.is_some()) {
            let _ = write!(line, "{{{bits}}}");
        }
        let start = line.len();
        match digit {
            Digit::Hex => hex::append_digits(&frame.data, line),
            Digit::Bit => line.extend((0..bits).map(|bit| b'0' + (frame.data[bit / 8] >> (7 - bit % 8) & 1))),
        }
        if let Some(erased) = frame.erasures() {
            mark_erased(erased, digit as usize, &mut line[start..]);
        }
    }
    if !frame.metadata.is_empty() {
        line.push(b' ');
        line.extend_from_slice(frame.metadata.as_bytes());
    }
    if !frame.soft.is_empty() {
        line.push(b' ');
        line.extend_from_slice(SOFT_KEY.as_bytes());
        hex::append_digits(&soft::to_bytes(&frame.soft), line);
    }
    line.push(b'\n');
}

/// A hex digit is written as erased if any of its bits is.
fn mark_erased(erased: &[u8], width: usize, digits: &mut [u8]) {
    for (index, digit) in digits.iter_mut().enumerate() {
        let bit = index * width;
        if erased.get(bit / 8).is_some_and(|mask| mask << (bit % 8) >> (8 - width) != 0) {
            *digit = b'?';
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(line: &str, digit: Digit) -> Result<Frame, Fault> {
        let mut frame = Frame::default();
        parse(line, digit, &mut frame).map(|()| frame)
    }

    fn written(frame: &Frame, digit: Digit) -> String {
        let mut line = Vec::new();
        format(frame, digit, &mut line);
        String::from_utf8(line).unwrap()
    }

    #[test]
    fn what_is_read_is_written_again() {
        for line in ["4188a7cdab", "4188 rssi=-71 lqi=3", "41??a?cd", "{21}298058", "-", "- rssi=-90", "{0}"]
        {
            assert_eq!(written(&read(line, Digit::Hex).unwrap(), Digit::Hex), format!("{line}\n"));
        }
        for line in ["001010011", "0?1 a=b", "-", "{0}"] {
            assert_eq!(written(&read(line, Digit::Bit).unwrap(), Digit::Bit), format!("{line}\n"));
        }
    }

    #[test]
    fn erasures_and_counts_land_on_their_bits() {
        let frame = read("{14}?1a? # a remark", Digit::Hex).unwrap();
        assert_eq!((&frame.data[..], &frame.erased[..]), (&[0x01, 0xa0][..], &[0xf0, 0x0c][..]));
        assert_eq!(written(&frame, Digit::Bit), "????00011010??\n");
        assert_eq!(written(&read("0b001 010_011", Digit::Bit).unwrap(), Digit::Hex), "{9}2980\n");
    }

    #[test]
    fn a_fault_is_placed() {
        for (line, at) in
            [("41g8", 2), ("41887", 4), ("{9}41", 0), ("{4}4100", 0), ("{7}41", 4), ("41 a=1 b", 7)]
        {
            assert_eq!(read(line, Digit::Hex).unwrap_err().at, Some(at), "{line}");
        }
    }

    #[test]
    fn the_usual_path_agrees_with_the_general_one_or_declines() {
        for line in
            ["4188", "41AB rssi=-71 x=", "41 a=1  b=2", "41 a=1 #b=2", "41 88", "41 =1", " a=1", "418"]
        {
            let mut frame = Frame::default();
            let expected = parse_usual(line.as_bytes(), &mut frame).then(|| read(line, Digit::Hex).unwrap());
            assert_eq!(frame, expected.unwrap_or_default(), "{line}");
        }
    }
}
