//! JSON values as slices of the file, so that numbers stay exact, lines are known, and no tree is built.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use crate::error::{Error, Result};
use crate::limits;
use crate::text::Lines;

/// Makes strict JSON of what people and Python write, byte for byte in place: comments and trailing
/// commas become spaces, and `NaN` and `Infinity` empty strings. Also holds the nesting limit.
pub(super) fn make_strict(text: &str) -> Result<Cow<'_, str>> {
    let bytes = text.as_bytes();
    let mut strict = Cow::Borrowed(text);
    let mut blank = |start: usize, length: usize, with: &str| {
        let spaces = text[start + with.len()..start + length].bytes();
        let spaces = spaces.map(|byte| if byte == b'\n' { '\n' } else { ' ' });
        let filler: String = with.chars().chain(spaces).collect();
        strict.to_mut().replace_range(start..start + length, &filler);
        length
    };
    let (mut at, mut depth, mut comma) = (0, 0, None);
    while let [byte, ..] = bytes[at..] {
        let rest = &bytes[at..];
        let until = |end: &[u8]| memchr::memmem::find(&rest[2..], end).map(|at| at + 2 + end.len());
        let length = match rest {
            [b'"', ..] => string_length(rest),
            [b'/', b'/', ..] => blank(at, until(b"\n").unwrap_or(rest.len()), ""),
            [b'/', b'*', ..] => blank(at, until(b"*/").unwrap_or(rest.len()), ""),
            [b'N' | b'I' | b'-', ..] => {
                let mut words = ["NaN", "Infinity", "-Infinity"].into_iter();
                let word = words.find(|word| rest.starts_with(word.as_bytes()));
                word.map_or(1, |word| blank(at, word.len(), "\"\""))
            }
            [b'[' | b'{', ..] => {
                depth += 1;
                limits::check_nesting(depth, || Lines::new(text).at(at))?;
                1
            }
            [b']' | b'}', ..] => {
                depth = depth.saturating_sub(1);
                comma.map_or(1, |comma| blank(comma, 1, ""))
            }
            _ => 1,
        };
        if !byte.is_ascii_whitespace() && byte != b'/' {
            comma = (byte == b',').then_some(at);
        }
        at += length;
    }
    Ok(strict)
}

fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while let Some(&byte) = bytes.get(at) {
        at += 1 + usize::from(byte == b'\\');
        if byte == b'"' {
            break;
        }
    }
    at.min(bytes.len())
}

/// A value that is known to be valid JSON.
#[derive(Debug, Clone, Copy)]
pub(super) struct Value<'a>(pub &'a str);

impl<'a> Value<'a> {
    pub(super) fn parse(text: &'a str) -> Result<Self> {
        serde_json::from_str(text).map(Self::of).map_err(|error| {
            let cause = error.to_string();
            let cause = cause.split(" at line").next().unwrap_or_default();
            let cause = format!("this is not valid JSON: {cause}, in column {}", error.column());
            Error::at(error.line() as u32, cause)
        })
    }

    fn of(raw: &'a RawValue) -> Self {
        Self(raw.get())
    }

    pub(super) fn is_object(self) -> bool {
        self.0.starts_with('{')
    }

    pub(super) fn is_array(self) -> bool {
        self.0.starts_with('[')
    }

    pub(super) fn is_empty_array(self) -> bool {
        self.0.strip_prefix('[').is_some_and(|rest| rest.trim_start() == "]")
    }

    /// The value if it is a number that could be a position in a list.
    pub(super) fn index(self) -> Option<usize> {
        self.0.parse().ok()
    }

    /// A string's text, nothing for `null`, and any other value as it is written.
    pub(super) fn text(self) -> Cow<'a, str> {
        match self.0.strip_prefix('"').and_then(|text| text.strip_suffix('"')) {
            // Half of a surrogate pair is no text, and keeps its escape.
            Some(text) if text.contains('\\') => {
                serde_json::from_str(self.0).map_or(text.into(), Cow::Owned)
            }
            Some(text) => text.into(),
            None if self.0 == "null" => "".into(),
            None => self.0.into(),
        }
    }

    /// Visits the members of an object; any other value has none.
    pub(super) fn members(self, visit: impl FnMut(&str, Self) -> Result<()>) -> Result<()> {
        if self.is_object() { self.walk(visit) } else { Ok(()) }
    }

    /// Visits the elements of an array; any other value has none.
    pub(super) fn elements(self, mut visit: impl FnMut(Self) -> Result<()>) -> Result<()> {
        if self.is_array() { self.walk(|_, element| visit(element)) } else { Ok(()) }
    }

    fn walk(self, visit: impl FnMut(&str, Self) -> Result<()>) -> Result<()> {
        let mut walker = Walker { visit, outcome: Ok(()) };
        let walked = serde_json::Deserializer::from_str(self.0).deserialize_any(&mut walker);
        walker.outcome.and(walked.map_err(Error::new))
    }
}

/// Hands each child to `visit`, and keeps its error, which serde cannot carry.
struct Walker<F> {
    visit: F,
    outcome: Result<()>,
}

impl<'a, F: FnMut(&str, Value<'a>) -> Result<()>> Walker<F> {
    fn child<E: de::Error>(&mut self, key: &str, value: &'a RawValue) -> Result<(), E> {
        self.outcome = (self.visit)(key, Value::of(value));
        self.outcome.as_ref().map_err(E::custom).copied()
    }
}

impl<'a, F: FnMut(&str, Value<'a>) -> Result<()>> Visitor<'a> for &mut Walker<F> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object or an array")
    }

    fn visit_seq<A: SeqAccess<'a>>(self, mut elements: A) -> Result<(), A::Error> {
        while let Some(element) = elements.next_element()? {
            self.child("", element)?;
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'a>>(self, mut members: A) -> Result<(), A::Error> {
        while let Some((key, value)) = members.next_entry()? {
            self.child(&Value::of(key).text(), value)?;
        }
        Ok(())
    }
}
