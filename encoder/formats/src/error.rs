//! Why a file was refused.

use std::borrow::Cow;
use std::fmt;

use crate::remedy::{Remedy, Setting};

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal: the file, the line where there is one, the cause, and the options that settle it.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub struct Error {
    file: Option<Box<str>>,
    line: Option<u32>,
    cause: Box<str>,
    remedies: Vec<Remedy>,
}

impl Error {
    pub(crate) fn new(cause: impl fmt::Display) -> Self {
        Self { file: None, line: None, cause: cause.to_string().into(), remedies: Vec::new() }
    }

    pub(crate) fn at(line: u32, cause: impl fmt::Display) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    pub(crate) fn in_file(self, file: &str) -> Self {
        Self { file: self.file.or_else(|| Some(file.into())), ..self }
    }

    /// Adds a remedy: see [`Remedy::occasion`].
    pub(crate) fn or_set(
        self,
        occasion: impl Into<Cow<'static, str>>,
        settings: impl IntoIterator<Item = Setting>,
    ) -> Self {
        self.with_remedies([Remedy::new(occasion, settings)])
    }

    pub(crate) fn with_remedies(mut self, remedies: impl IntoIterator<Item = Remedy>) -> Self {
        self.remedies.extend(remedies);
        self
    }

    /// Ways to read the file as it is, of which the user must choose one. They are not displayed.
    pub fn remedies(&self) -> &[Remedy] {
        &self.remedies
    }

    /// The line at fault, from 1. In a workbook it is the row.
    pub fn line(&self) -> Option<u32> {
        self.line
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{file}, line {line}: ")?,
            (Some(file), None) => write!(f, "{file}: ")?,
            (None, Some(line)) => write!(f, "line {line}: ")?,
            (None, None) => {}
        }
        f.write_str(&self.cause)
    }
}

/// Text from a file as a message shows it: in quotes, cut short, and harmless to a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN_CHARS: usize = 60;
    let mut shown: String = text.chars().take(SHOWN_CHARS).collect();
    if shown.len() < text.len() {
        shown.push('…');
    }
    format!("\"{}\"", printable(&shown))
}

/// `text` with its control characters escaped.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for c in text.chars() {
        if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown
}

/// The first few of `items`, quoted, with commas between them.
pub(crate) fn quoted_list(items: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN_ITEMS: usize = 12;
    let mut items = items.into_iter();
    let mut shown: Vec<_> =
        items.by_ref().take(SHOWN_ITEMS).map(|item| quoted(item.as_ref())).collect();
    shown.extend(items.next().map(|_| "…".to_owned()));
    shown.join(", ")
}
