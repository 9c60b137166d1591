//! Frames in source code: arrays of C and its kin, Python's bytes, and JSON.

use serde_json::Value;

use super::found::Found;
use super::list::Lists;
use super::quality::read_quality;
use super::time::split_stamp;
use super::words::has_label;
use crate::fec::bits;
use crate::frame::contents::Frame;
use crate::frame::formats::error::Fault;
use crate::frame::formats::line::{offset_in, split_count};
use crate::frame::formats::options::Shape;
use crate::frame::formats::source::MAX_LINE_LEN;
use crate::frame::hex;

pub fn is_comment(line: &str) -> bool {
    ["//", "/*", "*"].iter().any(|mark| line.trim_start().starts_with(mark))
}

/// A declaration or a comment, as they stand around arrays.
pub fn is_code(line: &str) -> bool {
    is_comment(line) || line.trim_end().ends_with([';', '='])
}

/// Reads arrays over any number of lines. Each innermost pair of brackets is a frame.
#[derive(Default)]
pub struct Arrays {
    depth: usize,
    in_comment: bool,
    /// What stands since the last bracket, without comments.
    items: String,
    innermost: bool,
}

impl Arrays {
    pub fn is_open(&self) -> bool {
        self.depth > 0
    }

    /// The line from its first array on. In a log, only an array that is labelled as a frame counts.
    pub fn start(line: &str, in_log: bool) -> Option<&str> {
        let (at, _) = line.match_indices(['{', '[']).take(8).find(|&(at, _)| {
            let before = line[..at].trim_end().trim_end_matches(['&', '(']);
            let labelled = before.ends_with([':', '=']) && has_label(before);
            let assigned = before.ends_with('=')
                || ["bytes", "bytearray", "vec!"].iter().any(|call| before.ends_with(call));
            labelled || (!in_log && (assigned || before.is_empty()))
        })?;
        let code =
            ["//", "/*", "#"].iter().fold(&line[at..], |code, mark| code.split(mark).next().unwrap_or(code));
        let after = code.rsplit_once(['}', ']']).map_or("", |(_, after)| after);
        let numbers = code.contains("0x")
            || code.bytes().all(|byte| byte.is_ascii_hexdigit() || b"{}[](),; \tX?".contains(&byte));
        (numbers && after.bytes().all(|byte| b"),; \t".contains(&byte))).then(|| &line[at..])
    }

    pub fn feed(&mut self, mut text: &str, lists: &mut Lists, found: &mut Found) -> Result<(), Fault> {
        while !text.is_empty() {
            if self.in_comment {
                let Some((_, rest)) = text.split_once("*/") else { break };
                (self.in_comment, text) = (false, rest);
                continue;
            }
            let (items, rest) =
                text.split_at(text.find(['{', '[', '}', ']', '/', '#']).unwrap_or(text.len()));
            self.items.push_str(items);
            match rest.as_bytes() {
                [] | [b'#', ..] | [b'/', b'/', ..] => break,
                [b'/', b'*', ..] => self.in_comment = true,
                [b'/', ..] => self.items.push('/'),
                [bracket, ..] => self.bracket(b"{[".contains(bracket), lists, found)?,
            }
            text = &rest[1..];
        }
        self.items.push(' ');
        if self.items.len() > MAX_LINE_LEN { Err(Fault::too_long()) } else { Ok(()) }
    }

    fn bracket(&mut self, opens: bool, lists: &mut Lists, found: &mut Found) -> Result<(), Fault> {
        let items = std::mem::take(&mut self.items);
        if !opens && self.innermost {
            let mut frame = Frame::default();
            // The items may come from several lines, so a column would mislead.
            lists.parse(&items, &items, true, &mut frame).map_err(|fault| Fault::new(fault.cause))?;
            found.push(frame)?;
        } else if self.is_open() && !items.bytes().all(|byte| b", \t".contains(&byte)) {
            return Err(Fault::new("this array holds both numbers and arrays; keep only the frames' bytes"));
        }
        self.depth = if opens { self.depth + 1 } else { self.depth.saturating_sub(1) };
        self.innermost = opens;
        Ok(())
    }
}

/// Reads `b'...'`, alone, in a call or a list, or after a name or a label. False if the line has none.
pub fn python_bytes(line: &str, in_log: bool, found: &mut Found) -> Result<bool, Fault> {
    let Some(quote) = line.find(['\'', '"']) else { return Ok(false) };
    let introduces = |text: &str| {
        let text =
            text.trim_end_matches("bytearray(").trim_end_matches("bytes(").trim_end_matches(['[', ' ']);
        let bare = split_stamp(text).1.is_empty() || text.ends_with('=');
        has_label(text) || (bare && !in_log)
    };
    if line[..quote].strip_suffix("bytes.fromhex(").is_some_and(introduces) {
        let mut frame = Frame::default();
        Lists::new(Some(Shape::Hex)).parse(
            line,
            line[quote..].trim_end().trim_end_matches(')'),
            false,
            &mut frame,
        )?;
        return found.push(frame).map(|()| true);
    }
    if !line[..quote].strip_suffix('b').is_some_and(introduces) {
        return Ok(false);
    }
    let mut rest = &line[quote..];
    loop {
        let mut frame = Frame::default();
        rest = read_literal(line, rest, &mut frame.data)?.trim_start_matches([')', ']', ',', ' ']);
        let next = rest
            .trim_start_matches("bytearray(")
            .strip_prefix('b')
            .filter(|next| next.starts_with(['\'', '"']));
        if next.is_none() {
            read_quality(rest, &mut frame);
        }
        found.push(frame)?;
        let Some(next) = next else { return Ok(true) };
        rest = next;
    }
}

/// `text` starts with the opening quote. Returns what follows the closing one.
fn read_literal<'a>(line: &str, text: &'a str, data: &mut Vec<u8>) -> Result<&'a str, Fault> {
    let (bytes, mut at) = (text.as_bytes(), 1);
    loop {
        let fault = |cause| Fault::at(offset_in(line, text) + at, cause);
        at += match bytes[at..] {
            [] | [b'\\'] => return Err(fault("the bytes have no closing quote; the line may be cut short")),
            [quote, ..] if quote == bytes[0] => return Ok(&text[at + 1..]),
            [b'\\', ..] => {
                let len = read_escape(&bytes[at + 1..], data);
                1 + len.ok_or_else(|| fault("this is no escape of Python's bytes; write a byte as \\x41"))?
            }
            [0x80..=0xff, ..] => return Err(fault("Python's bytes hold only ASCII; write a byte as \\x41")),
            [byte, ..] => {
                data.push(byte);
                1
            }
        };
    }
}

/// Returns the length of the escape after its backslash.
fn read_escape(escape: &[u8], data: &mut Vec<u8>) -> Option<usize> {
    if let [b'x', digits @ ..] = escape {
        return hex::append_bytes(digits.get(..2)?, data).then_some(3);
    }
    let octal = &escape[..escape.iter().take(3).take_while(|digit| (b'0'..b'8').contains(digit)).count()];
    data.push(match octal {
        [] => {
            b"\\'\"\x07\x08\x0c\n\r\t\x0b"
                [b"\\'\"abfnrtv".iter().position(|name| Some(name) == escape.first())?]
        }
        _ => u8::try_from(octal.iter().fold(0, |sum, digit| 8 * sum + u32::from(digit - b'0'))).ok()?,
    });
    Some(octal.len().max(1))
}

/// Reads an object with `data`, as fecctl writes it, or with `codes`, as rtl_433 does.
pub fn json_object(line: &str, found: &mut Found) -> Result<bool, Fault> {
    /// Parsed JSON takes many times the memory of its text.
    const MAX_JSON_LEN: usize = 3 << 20;
    if !line.trim_start().starts_with("{\"") || line.len() > MAX_JSON_LEN {
        return Ok(false);
    }
    let Ok(Value::Object(object)) = serde_json::from_str(line) else { return Ok(false) };
    let values = match (object.get("codes"), object.get("data")) {
        (Some(Value::Array(codes)), _) => &codes[..],
        (_, Some(data)) => std::slice::from_ref(data),
        _ => return Ok(false),
    };
    for value in values {
        let text = match (value, object.get("bits")) {
            (Value::Null, _) => String::from("-"),
            (Value::String(text), Some(bits)) if split_count(text).0.is_none() => format!("{{{bits}}}{text}"),
            (Value::String(text), _) => text.clone(),
            _ => return Err(Fault::new("this object's data is not a string of hex digits")),
        };
        let mut frame = Frame::default();
        Lists::new(None).parse(&text, &text, false, &mut frame).map_err(|fault| Fault::new(fault.cause))?;
        if let Some(mask) = object.get("erased").and_then(Value::as_str) {
            erase(&mut frame, mask)?;
        }
        read_quality(line, &mut frame);
        found.push(frame)?;
    }
    Ok(true)
}

/// Erases the bits that are set in the hex of `mask`.
fn erase(frame: &mut Frame, mask: &str) -> Result<(), Fault> {
    let mut erased = Vec::new();
    if !hex::append_bytes(mask.as_bytes(), &mut erased) || erased.len() != frame.data.len() {
        return Err(Fault::new("this object's erased is not a mask in hex, as long as its data"));
    }
    frame.erased.resize(erased.len(), 0);
    for bit in (0..frame.bits()).filter(|&bit| bits::get(&erased, bit)) {
        frame.erased[bit / 8] |= 0x80 >> (bit % 8);
        frame.data[bit / 8] &= !frame.erased[bit / 8];
    }
    if frame.erased.iter().all(|&byte| byte == 0) {
        frame.erased.clear();
    }
    Ok(())
}
