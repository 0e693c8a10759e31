//! What the user should know about a file that was read.

use std::borrow::Cow;
use std::collections::BTreeMap;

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
        }
    }
}

/// Collects warnings. All that was merged or dropped is counted in one of them.
#[derive(Debug, Default)]
pub(crate) struct Warnings {
    tidied: BTreeMap<Tidied, usize>,
    others: Vec<Warning>,
}

impl Warnings {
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
            self.others.insert(0, Warning { text, remedies: Vec::new() });
        }
        self.others
    }
}

/// "1 link", "2 links".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
