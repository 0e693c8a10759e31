//! What the user should know about a file that was read.

use std::borrow::Cow;
use std::collections::BTreeMap;

use crate::error::{Error, Result};
use crate::options::Options;
use crate::remedy::{Remedy, Setting};

/// Something that was merged, dropped or guessed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Warning {
    /// What happened, for people to read.
    pub text: String,
    /// Other ways to read the file, if this one is wrong.
    pub remedies: Vec<Remedy>,
}

impl Warning {
    /// Adds a remedy: see [`Remedy::occasion`].
    pub(crate) fn or_set(
        &mut self,
        occasion: impl Into<Cow<'static, str>>,
        settings: impl IntoIterator<Item = Setting>,
    ) -> &mut Self {
        self.remedies.push(Remedy::new(occasion, settings));
        self
    }
}

pub(crate) fn texts(warnings: &[Warning]) -> Vec<String> {
    warnings.iter().map(|warning| warning.text.clone()).collect()
}

/// Something that was merged or dropped on the way to a clean network.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Tidied {
    ReversedCable,
    RepeatedCable,
    RepeatedNode,
    Alias,
    Spelling,
    SelfLoop,
    IncompleteLink,
    OutsideLink,
    Group,
    CompassPoint,
    Title,
    RepeatedHeader,
    CommentedCable,
    FreePort,
    Planned,
    Retired,
    NoData,
    Struck,
    Total,
    Section,
    Ditto,
}

impl Tidied {
    /// The verb, the noun that takes the plural, and the rest of the phrase.
    fn words(self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::ReversedCable => ("merged", "link", " listed in both directions"),
            Self::RepeatedCable => ("merged", "repeated or parallel link", ""),
            Self::RepeatedNode => ("merged", "repeated node record", ""),
            Self::Alias => ("resolved", "link end", " given by an address alias"),
            Self::Spelling => ("merged", "name", " written in two Unicode forms"),
            Self::SelfLoop => ("dropped", "self-loop", ""),
            Self::IncompleteLink => ("dropped", "link", " without two ends"),
            Self::OutsideLink => ("dropped", "link", " to nothing in the lab"),
            Self::Group => ("dropped", "group", " of nodes, keeping the members"),
            Self::CompassPoint => ("dropped", "compass point", " (a port n is written NODE:n:c)"),
            Self::Title => ("skipped", "line", " above the header"),
            Self::RepeatedHeader => ("skipped", "repeat", " of the header"),
            Self::CommentedCable => ("skipped", "commented-out cable", ""),
            Self::FreePort => ("skipped", "port", " without a cable"),
            Self::Planned => ("skipped", "cable", " whose status is planned"),
            Self::Retired => ("skipped", "cable", " whose status is out of service"),
            Self::NoData => ("skipped", "power or console cable", ""),
            Self::Struck => ("skipped", "struck-through row", ""),
            Self::Total => ("skipped", "total", ""),
            Self::Section => ("skipped", "section heading", ""),
            Self::Ditto => ("filled", "cell", " from the row above"),
        }
    }

    /// Whether the file could mean otherwise, so that reading it literally would not do this.
    fn is_guess(self) -> bool {
        self >= Self::FreePort
    }
}

const SHOWN_LINES: usize = 8;
/// The occasion of the remedy that turns every guess off.
pub(crate) const AS_WRITTEN: &str = "to take the file as it is written";

/// Collects warnings. All that was merged or dropped is counted in one of them.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    tidied: BTreeMap<Tidied, usize>,
    /// For what was left out, the first lines on which it stood.
    lines: BTreeMap<Tidied, Vec<u32>>,
    others: Vec<Warning>,
    refuses_doubts: bool,
    is_literal: bool,
}

impl Warnings {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            refuses_doubts: options.refuse_doubts,
            is_literal: options.literal,
            ..Self::default()
        }
    }

    /// Counts a row that is left out, and notes its line.
    pub(crate) fn skip(&mut self, what: Tidied, line: u32) {
        self.count(what, 1);
        let lines = self.lines.entry(what).or_default();
        if lines.len() < SHOWN_LINES {
            lines.push(line);
        }
    }

    /// Raises something that is probably not meant: as a refusal or a warning, as the options say.
    pub(crate) fn doubt(&mut self, doubt: Error) -> Result<()> {
        let mut settings = doubt.remedies().iter().flat_map(|remedy| &remedy.settings);
        if self.is_literal && settings.any(|&setting| setting == Setting::Literal) {
            return Ok(());
        }
        if self.refuses_doubts && !self.is_literal {
            return Err(doubt);
        }
        self.push(doubt.to_string()).remedies = doubt.remedies().to_vec();
        Ok(())
    }

    /// Refuses what no caller should read on from, unless the file is to be taken as it is written.
    pub(crate) fn refuse_unless_literal(&self, refusal: Error) -> Result<()> {
        if self.is_literal { Ok(()) } else { Err(refusal) }
    }

    /// Reports a guess that changed the network.
    pub(crate) fn guessed(&mut self, text: impl Into<String>) {
        self.push(text).or_set(AS_WRITTEN, [Setting::Literal]);
    }

    /// A phrase for each kind of row that was [left out](Self::skip), with its lines.
    pub(crate) fn skipped_rows(&self) -> Vec<String> {
        let phrase = |(what, lines): (&Tidied, &Vec<u32>)| {
            let (count, (_, noun, rest)) = (self.tidied[what], what.words());
            let mut shown: Vec<_> = lines.iter().map(u32::to_string).collect();
            shown.extend((count > lines.len()).then(|| "…".to_owned()));
            let plural = if count == 1 { "" } else { "s" };
            format!("{}{rest} (line{plural} {})", counted(count, noun), shown.join(", "))
        };
        self.lines.iter().map(phrase).collect()
    }

    pub(crate) fn count(&mut self, what: Tidied, count: usize) {
        if count > 0 {
            *self.tidied.entry(what).or_default() += count;
        }
    }

    pub(crate) fn push(&mut self, text: impl Into<String>) -> &mut Warning {
        self.others.push_mut(Warning { text: text.into(), remedies: Vec::new() })
    }

    pub(crate) fn finish(mut self) -> Vec<Warning> {
        let phrase = |(what, &count): (&Tidied, &usize)| {
            let (verb, noun, rest) = what.words();
            format!("{verb} {}{rest}", counted(count, noun))
        };
        if !self.tidied.is_empty() {
            let text = self.tidied.iter().map(phrase).collect::<Vec<_>>().join("; ");
            let has_guesses = self.tidied.keys().any(|what| what.is_guess());
            let remedies = has_guesses.then(|| Remedy::new(AS_WRITTEN, [Setting::Literal]));
            self.others.insert(0, Warning { text, remedies: remedies.into_iter().collect() });
        }
        self.others
    }
}

/// "1 link", "2 links".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
