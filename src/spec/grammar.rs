//! Splits a spec into its name, arguments and keys, and words the mistakes in one.

use std::fmt::{self, Display};
use std::ops::RangeInclusive;

/// The longest spec that is read, in bytes. It leaves room for `at:` with thousands of positions.
const MAX_SPEC_LEN: usize = 1 << 17;

/// What is wrong with a spec, and what to write instead.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecError(pub String);

pub type SpecResult<T> = Result<T, SpecError>;

impl Display for SpecError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for SpecError {}

/// One row of a table of codes, channels or schemes. Parsing, `list` and help follow from it.
pub struct Entry<T> {
    pub name: &'static str,
    /// The spelling with all its parameters, such as `bch:N,K[,poly=]`.
    pub usage: &'static str,
    pub about: &'static str,
    /// Valid specs, offered as completions and run by the tests.
    pub examples: &'static [&'static str],
    pub build: fn(&Spec) -> SpecResult<T>,
}

impl<T> Entry<T> {
    /// Builds what `text` names. `kind` is the table's word in `fecctl list`, in the singular.
    pub fn parse(table: &[Self], kind: &str, text: &str) -> SpecResult<T> {
        let spec = Spec::parse(text)?;
        let Some(entry) = table.iter().find(|entry| entry.name == spec.name) else {
            return Err(spec.unknown(kind, table.iter().map(|entry| entry.name)));
        };
        (entry.build)(&spec)
    }
}

/// A spec split into its parts. Names and keys are in lower case; values are as typed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Spec {
    pub name: String,
    /// All that follows the name, as typed, for a spec that holds a path or another spec.
    pub rest: String,
    pub args: Vec<String>,
    keys: Vec<(String, String)>,
    /// Keys that were read already, and that messages still offer.
    taken: Vec<&'static str>,
    text: String,
}

impl Spec {
    /// Accepts `name`, `name:arg,key=value` and the papers' `NAME(arg,arg)`.
    pub fn parse(text: &str) -> SpecResult<Self> {
        if text.len() > MAX_SPEC_LEN {
            return Err(SpecError(format!(
                "a spec of {} bytes is past the limit of {MAX_SPEC_LEN}",
                text.len()
            )));
        }
        let text = text.trim();
        let (name, rest) = match text.find([':', '(']).map(|at| text.split_at(at)) {
            None => (text, ""),
            Some((name, rest)) if rest.starts_with(':') => (name, &rest[1..]),
            Some((name, rest)) => match rest[1..].strip_suffix(')') {
                Some(inner) => (name, inner),
                None => return Err(SpecError(format!("{text}: the bracket is not closed"))),
            },
        };
        let mut spec = Self {
            name: name.trim().to_lowercase(),
            rest: rest.trim().to_owned(),
            args: Vec::new(),
            keys: Vec::new(),
            taken: Vec::new(),
            text: text.to_owned(),
        };
        for part in rest.split(',').map(str::trim).filter(|part| !part.is_empty()) {
            match part.split_once('=') {
                Some((key, value)) => {
                    spec.keys.push((key.trim().to_lowercase().replace('_', "-"), value.trim().to_owned()));
                }
                None => spec.args.push(part.to_owned()),
            }
        }
        Ok(spec)
    }

    /// This spec without `keys`, for a parser that does not know them.
    pub fn without(&self, keys: &[&'static str]) -> SpecResult<Self> {
        let mut rest = self.clone();
        rest.keys.retain(|(key, _)| !keys.contains(&key.as_str()));
        rest.taken.extend(keys);
        match keys.iter().find(|&key| self.keys.iter().filter(|(name, _)| name == key).count() > 1) {
            Some(key) => Err(self.error(format_args!("{key}= is given twice"))),
            None => Ok(rest),
        }
    }

    /// The whole spec, as typed.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn has_any(&self, keys: &[&str]) -> bool {
        self.keys.iter().any(|(key, _)| keys.contains(&key.as_str()))
    }

    /// A mistake in this spec, prefixed with its text.
    pub fn error(&self, message: impl Display) -> SpecError {
        let shown: String = self.text.chars().take(80).collect();
        SpecError(format!("{shown}: {message}"))
    }

    /// The error for a name that is none of `names`.
    pub fn unknown<'a>(&self, kind: &str, names: impl IntoIterator<Item = &'a str>) -> SpecError {
        let hint =
            nearest(&self.name, names).map(|name| format!(" did you mean {name}?")).unwrap_or_default();
        self.error(format_args!(
            "no such {kind};{hint} `fecctl list {}s` shows them all",
            kind.to_lowercase()
        ))
    }

    /// Refuses more than `max_args` arguments, a key outside `keys`, and a key given twice.
    pub fn allow(&self, max_args: usize, keys: &[&str]) -> SpecResult<()> {
        let taken = self.taken.iter().filter(|key| !keys.contains(key));
        let offered: Vec<&str> = keys.iter().chain(taken).copied().collect();
        let known =
            if offered.is_empty() { String::from("no keys") } else { format!("{}=", offered.join("=, ")) };
        if let Some(extra) = self.args.get(max_args) {
            let name = &self.name;
            return Err(self.error(format_args!(
                "'{extra}' is one too many; {name} takes {max_args} values and {known}"
            )));
        }
        for (index, (key, _)) in self.keys.iter().enumerate() {
            if !keys.contains(&key.as_str()) {
                let hint = nearest(key, offered.iter().copied()).map(|key| format!(" did you mean {key}?"));
                let (hint, name) = (hint.unwrap_or_default(), &self.name);
                return Err(self.error(format_args!("unknown key '{key}';{hint} {name} takes {known}")));
            }
            if self.keys[..index].iter().any(|(earlier, _)| earlier == key) {
                return Err(self.error(format_args!("{key}= is given twice")));
            }
        }
        Ok(())
    }

    /// The argument at `index`, called `what` in messages.
    pub fn arg<T: Value>(&self, index: usize, what: &str) -> SpecResult<Option<T>> {
        self.args.get(index).map(|text| self.read(text, what)).transpose()
    }

    pub fn required_arg<T: Value>(&self, index: usize, what: &str) -> SpecResult<T> {
        self.arg(index, what)?.ok_or_else(|| self.error(format_args!("{what} is missing")))
    }

    pub fn key<T: Value>(&self, key: &str) -> SpecResult<Option<T>> {
        self.keys.iter().find(|(name, _)| name == key).map(|(_, text)| self.read(text, key)).transpose()
    }

    pub fn required_key<T: Value>(&self, key: &str) -> SpecResult<T> {
        self.key(key)?.ok_or_else(|| self.error(format_args!("{key}= is missing")))
    }

    /// The number under `key`, or `default` if the key is not there.
    pub fn key_within(&self, key: &str, range: RangeInclusive<usize>, default: usize) -> SpecResult<usize> {
        let value = self.key(key)?.unwrap_or(default);
        match range.contains(&value) {
            true => Ok(value),
            false => Err(self.error(format_args!("{key}= is from {} to {}", range.start(), range.end()))),
        }
    }

    /// Whether the value of `key` is `other` and not `usual`, which it is by default.
    pub fn key_is(&self, key: &str, usual: &str, other: &str) -> SpecResult<bool> {
        match self.key::<String>(key)? {
            Some(word) if word.eq_ignore_ascii_case(other) => Ok(true),
            Some(word) if !word.eq_ignore_ascii_case(usual) => {
                Err(self.error(format_args!("{key}= is {usual} or {other}")))
            }
            _ => Ok(false),
        }
    }

    /// The value of a key that is false unless it is given.
    pub fn flag(&self, key: &str) -> SpecResult<bool> {
        Ok(self.key(key)?.unwrap_or(false))
    }

    fn read<T: Value>(&self, text: &str, what: &str) -> SpecResult<T> {
        T::read(text)
            .ok_or_else(|| self.error(format_args!("{what} must be {}, not '{text}'", T::expected())))
    }
}

/// The text of a spec with more keys.
pub fn with_keys(spec: &str, keys: &str) -> String {
    match spec.strip_suffix(')') {
        Some(open) => format!("{open},{keys})"),
        None => format!("{spec}{}{keys}", if spec.contains(':') { ',' } else { ':' }),
    }
}

/// A type that an argument or a key's value can have.
pub trait Value: Sized {
    fn expected() -> String;
    fn read(text: &str) -> Option<Self>;
}

macro_rules! whole_numbers {
    ($($number:ty),*) => {$(
        impl Value for $number {
            fn expected() -> String {
                format!("a whole number from 0 to {}", Self::MAX)
            }

            fn read(text: &str) -> Option<Self> {
                match text.strip_prefix("0x").or_else(|| text.strip_prefix("0X")) {
                    Some(digits) => Self::from_str_radix(digits, 16).ok(),
                    None => text.parse().ok(),
                }
            }
        }
    )*};
}
whole_numbers!(u8, u16, u32, u64, u128, usize);

impl Value for i32 {
    fn expected() -> String {
        String::from("a whole number")
    }

    fn read(text: &str) -> Option<Self> {
        let size = Self::try_from(u32::read(text.strip_prefix('-').unwrap_or(text))?).ok()?;
        Some(if text.starts_with('-') { -size } else { size })
    }
}

impl Value for f64 {
    fn expected() -> String {
        String::from("a number")
    }

    fn read(text: &str) -> Option<Self> {
        text.parse().ok().filter(|value: &Self| value.is_finite())
    }
}

impl Value for bool {
    fn expected() -> String {
        String::from("true or false")
    }

    fn read(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" | "1" => Some(true),
            "false" | "no" | "off" | "0" => Some(false),
            _ => None,
        }
    }
}

impl Value for String {
    fn expected() -> String {
        String::from("a word")
    }

    fn read(text: &str) -> Option<Self> {
        Some(text.to_owned())
    }
}

/// The choice most like `word`, if any is close enough to be a slip of the hand.
pub fn nearest<'a>(word: &str, choices: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let word: String = word.chars().take(64).collect();
    let scored = choices.into_iter().map(|choice| (strsim::jaro_winkler(&word, choice), choice));
    scored.filter(|(score, _)| *score > 0.7).max_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, choice)| choice)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_papers_spelling_equals_ours() {
        let (theirs, ours) = (Spec::parse(" BCH(63, 45) ").unwrap(), Spec::parse("bch:63,45").unwrap());
        assert_eq!((theirs.name, theirs.args), (ours.name, ours.args));
    }

    #[test]
    fn keys_take_any_case_and_hex() {
        let spec = Spec::parse("RS:255,223,First_Root=0X70").unwrap();
        assert_eq!(spec.key::<u8>("first-root"), Ok(Some(112)));
    }

    #[test]
    fn keys_are_added_to_any_spelling() {
        let keyed = ["dected", "rs:15,11", "RS(15,11)"].map(|spec| with_keys(spec, "depth=2"));
        assert_eq!(keyed, ["dected:depth=2", "rs:15,11,depth=2", "RS(15,11,depth=2)"]);
    }

    #[test]
    fn a_misspelt_or_doubled_key_is_named() {
        let refusal = |text| Spec::parse(text).unwrap().allow(2, &["m", "poly"]).unwrap_err().0;
        assert!(refusal("rs:15,11,ploy=1").contains("did you mean poly?"));
        assert!(refusal("rs:15,11,m=4,m=4").contains("twice"));
        assert!(refusal("rs:15,11,4").contains("one too many"));
    }
}
