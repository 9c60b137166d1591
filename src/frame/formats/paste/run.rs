//! Where a run of bytes ends within a log's line.

use super::list::check_separators;
use super::time::is_stamp;
use super::words::{is_byte, is_decimal, is_hex, words};
use crate::frame::formats::error::Fault;
use crate::frame::formats::line::offset_in;

/// After a label, anything shorter is more likely a count or a channel.
const MIN_LABELLED_LEN: usize = 3;

/// Whether `text` starts with bytes that lack their leading zeros, as Arduino prints them. Unless that is `known` of
/// the log, a lone decimal digit at either end may be a count, and digits alone may be decimal.
fn starts_unpadded(text: &str, known: bool) -> bool {
    let bytes: Vec<&str> = words(text).take_while(|word| word.len() <= 2 && is_hex(word)).collect();
    let [first, inner @ .., _] = &bytes[..] else { return false };
    let counts_the_rest = first.parse() == Ok(bytes.len() - 1);
    let has_lone_letter = bytes.iter().any(|byte| byte.len() == 1 && !is_decimal(byte));
    let plainly = (has_lone_letter || inner.iter().any(|byte| byte.len() == 1))
        && !bytes.iter().all(|byte| is_decimal(byte));
    (known || (plainly && !counts_the_rest))
        && !bytes.iter().any(|byte| byte.len() == 2 && byte.starts_with('0'))
}

/// Whether `word` of `text` is a number with its unit after it, as in `34 bytes`.
fn is_quantity(text: &str, word: &str) -> bool {
    const UNITS: [&str; 7] = ["byte", "bytes", "octets", "bits", "dbm", "ms", "us"];
    let after = text[offset_in(text, word) + word.len()..].trim_start();
    let (unit, rest) =
        after.split_at(after.find(|letter: char| !letter.is_alphabetic()).unwrap_or(after.len()));
    // In one letter case, `db` is a byte.
    let is_unit = unit == "dB" || UNITS.iter().any(|known| unit.eq_ignore_ascii_case(known));
    is_decimal(word) && is_unit && !rest.starts_with([':', '='])
}

fn damaged(line: &str, word: &str) -> Fault {
    Fault::at(offset_in(line, word), "this frame's hex is damaged; mend it, or give --shape log to skip it")
}

/// The bytes at the start of `text`: one word of hex, or bytes with a separator.
pub fn run_at<'a>(line: &str, text: &'a str, unpadded: bool) -> Result<Option<&'a str>, Fault> {
    let field = text.split(['|', '"', '(', ')', '\t', ';']).next().unwrap_or(text);
    let unpadded = starts_unpadded(field, unpadded);
    let is_next_byte = |word: &&str| is_byte(word) || (unpadded && word.len() == 1 && is_hex(word));
    if !words(text).next().as_ref().is_some_and(is_next_byte) {
        return word_at(line, text);
    }
    let bytes = words(field).take_while(|word| is_next_byte(word) && !is_quantity(field, word));
    let Some(last) = bytes.skip(MIN_LABELLED_LEN - 1).last() else { return Ok(None) };
    let (run, after) = field.split_at(offset_in(field, last) + last.len());
    check_separators(line, run)?;
    let mut later = words(after);
    let stray = match later.next().filter(|word| !is_quantity(after, word)) {
        Some(mark) if !mark.contains(char::is_alphanumeric) => {
            later.next().filter(|word| is_next_byte(word) && !is_quantity(after, word))
        }
        next => next.filter(|word| {
            word.split(['-', ':']).all(|part| !part.is_empty() && is_hex(part))
                || (word.len() <= 2
                    && word.starts_with(char::is_alphanumeric)
                    && !word.eq_ignore_ascii_case("ok"))
        }),
    };
    stray.map_or(Ok(Some(run)), |word| Err(damaged(line, word)))
}

/// A frame in one word at the start of `text`.
fn word_at<'a>(line: &str, text: &'a str) -> Result<Option<&'a str>, Fault> {
    let Some(first) = words(text).next() else { return Ok(None) };
    let digits = first.strip_prefix("0x").unwrap_or(first);
    let joined =
        [':', '-'].iter().any(|&mark| first.split(mark).all(is_byte) && first.len() > 3 * MIN_LABELLED_LEN);
    let hex_digits = digits.bytes().filter(u8::is_ascii_hexdigit).count();
    let whole = hex_digits == digits.len() && hex_digits % 2 == 0;
    let goes_on = words(text).nth(1).is_some_and(|next| is_hex(next) && !is_decimal(next))
        || words(text).skip(1).take_while(|word| is_byte(word)).nth(MIN_LABELLED_LEN - 1).is_some();
    match hex_digits / 2 {
        _ if joined => Ok(Some(first)),
        MIN_LABELLED_LEN.. if whole && !goes_on => Ok(Some(first)),
        4.. if hex_digits + 1 >= digits.len() && !is_decimal(digits) && !is_stamp(digits) => {
            Err(damaged(line, first))
        }
        _ => Ok(None),
    }
}

/// TI's `time | count | bytes | RSSI`: the one field that is a row of bytes.
pub fn field_between_bars(text: &str) -> Option<&str> {
    let is_bytes = |field: &&str| {
        let mut places = field.split_ascii_whitespace();
        let bytes = places.clone().filter(|place| is_byte(place)).count();
        let unbroken = field.len() >= 2 * MIN_LABELLED_LEN && is_hex(field) && !is_decimal(field);
        // A row with one damaged byte is still the frame, and is then refused as such.
        unbroken || (bytes >= 2 && places.all(|place| place.len() == 2 || is_byte(place)))
    };
    let mut fields = text.split('|').map(str::trim).filter(is_bytes);
    fields.next().filter(|_| fields.next().is_none())
}
