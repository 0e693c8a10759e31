//! Devices at different sites, or in different racks, may share a name. They must not become one node.

use hashbrown::HashMap;

use crate::error::{Error, Result, quoted};
use crate::headings::{Heading, PLACE_WORDS};
use crate::remedy::Setting;
use crate::text::{squash, words};
use crate::vocabulary::placeholder;
use crate::warnings::Warnings;

/// Where a link says that the device at one of its ends stands.
#[derive(Clone, Copy)]
pub(crate) struct Sighting<'a> {
    pub device: &'a str,
    /// One of the [`PLACE_WORDS`].
    pub kind: &'static str,
    pub place: &'a str,
    pub line: u32,
}

#[derive(Default)]
pub(crate) struct Places {
    /// For each kind of place and each device, where it stands and the line that first said so.
    seen: HashMap<(&'static str, String), (String, u32)>,
    /// Once is enough, if it is only a warning.
    has_warned: bool,
}

impl Places {
    /// Raises a device that was in another place before.
    pub(crate) fn check(&mut self, sighting: Sighting<'_>, warnings: &mut Warnings) -> Result<()> {
        let Sighting { device, kind, place, line } = sighting;
        if self.has_warned || !is_given(device) || !is_given(place) {
            return Ok(());
        }
        let first = || (place.to_owned(), line);
        let (known, first_line) = self.seen.entry((kind, device.to_owned())).or_insert_with(first);
        if known == place || squash(known) == squash(place) {
            return Ok(());
        }
        let [device, place, known] = [device, place, known].map(quoted);
        let cause = format!(
            "{device} is at the {kind} {place} here and at {known} on line {first_line}; give each \
             device a name of its own"
        );
        let doubt = Error::at(line, cause).or_set("if it is one device", [Setting::Literal]);
        self.has_warned = true;
        if kind == "site" { warnings.refuse_unless_literal(doubt) } else { warnings.doubt(doubt) }
    }
}

fn is_given(text: &str) -> bool {
    // A rack may well be called `X`.
    let is_letter = text.len() == 1 && text.starts_with(char::is_alphabetic);
    is_letter || (!text.is_empty() && placeholder(text).is_none())
}

/// The kind of place that `word` names.
pub(crate) fn kind(word: &str) -> Option<&'static str> {
    PLACE_WORDS.split_ascii_whitespace().find(|kind| kind.eq_ignore_ascii_case(word))
}

/// The kind of place and the end that an attribute such as `from_rack` or `site_b` is about.
pub(crate) fn of_an_end(key: &str) -> Option<(&'static str, usize)> {
    let [first, second] = &words(key).collect::<Vec<_>>()[..] else { return None };
    let reading = |place, side| Some((kind(place)?, Heading::parse(side)?.end()?));
    reading(first, second).or_else(|| reading(second, first))
}
