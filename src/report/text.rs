//! Words, numbers and colour for a terminal.

use std::borrow::Cow;
use std::fmt::{self, Display};

/// `text` with whatever could steer a terminal or break an XML file written as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| {
        c.is_control()
            || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(steers) {
        return Cow::Borrowed(text);
    }
    let mut shown = String::new();
    for character in text.chars() {
        if steers(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    Cow::Owned(shown)
}

/// Users' text, made safe and cut to `limit` characters.
pub(super) fn caption(text: &str, limit: usize) -> String {
    let text = printable(text);
    if text.chars().count() <= limit {
        text.into_owned()
    } else {
        text.chars().take(limit - 1).chain(['…']).collect()
    }
}

/// `1 frame`, `2 frames`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `value` to `digits` significant digits, with an exponent only if it is very large or small.
pub fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 || !value.is_finite() {
        return (value + 0.0).to_string();
    }
    let precision = digits.saturating_sub(1);
    let scientific = format!("{value:.precision$e}");
    let exponent = scientific.split_once('e').and_then(|(_, exponent)| exponent.parse::<i32>().ok());
    match exponent {
        Some(exponent @ -3..=8) => format!("{value:.0$}", (precision as i32 - exponent).max(0) as usize),
        _ => scientific,
    }
}

/// Whether to colour, and the few colours in use.
#[derive(Clone, Copy, Debug, Default)]
pub struct Colour(bool);

impl Colour {
    /// Colour on a terminal, unless `NO_COLOR` or `TERM=dumb` forbids it.
    pub fn on_terminal(terminal: bool) -> Self {
        let forbidden = std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
            || std::env::var_os("TERM").is_some_and(|value| value == "dumb");
        Self(terminal && !forbidden)
    }

    pub fn bold(self, text: impl Display) -> impl Display {
        self.paint("1", text)
    }

    pub fn dim(self, text: impl Display) -> impl Display {
        self.paint("2", text)
    }

    pub fn red(self, text: impl Display) -> impl Display {
        self.paint("1;31", text)
    }

    pub fn cyan(self, text: impl Display) -> impl Display {
        self.paint("36", text)
    }

    fn paint<T: Display>(self, code: &'static str, text: T) -> Painted<T> {
        Painted { code: self.0.then_some(code), text }
    }
}

struct Painted<T> {
    code: Option<&'static str>,
    text: T,
}

impl<T: Display> Display for Painted<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.code {
            Some(code) => write!(f, "\x1b[{code}m{}\x1b[0m", self.text),
            None => write!(f, "{}", self.text),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_cannot_reach_the_terminal() {
        assert_eq!(printable("a\x1b[2Jb\né"), "a\\u{1b}[2Jb\\né");
    }

    #[test]
    fn numbers_keep_their_significant_digits() {
        let shown =
            [0.0, 0.10949, 0.99996, 1234.56, -0.001_234, 0.000_012_34].map(|value| significant(value, 3));
        assert_eq!(shown, ["0", "0.109", "1.00", "1235", "-0.00123", "1.23e-5"]);
    }
}
