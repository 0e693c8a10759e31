//! Millions of short strings in two allocations.

/// A list of strings. Together they hold less than 4 GiB.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Texts {
    joined: String,
    ends: Vec<u32>,
}

impl Texts {
    /// Cuts `joined` into strings of these lengths, if they add up and split no character.
    pub fn from_lengths(joined: String, mut lengths: Vec<u32>) -> Option<Self> {
        let mut end = 0u32;
        for length in &mut lengths {
            end = end.checked_add(*length).filter(|&end| joined.is_char_boundary(end as usize))?;
            *length = end;
        }
        (end as usize == joined.len()).then_some(Self { joined, ends: lengths })
    }

    pub fn push(&mut self, text: &str) {
        self.joined.push_str(text);
        self.ends.push(self.joined.len().try_into().expect("the builder limits all text"));
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&str> {
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.joined[start as usize..end as usize])
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).filter_map(|index| self.get(index))
    }

    /// All strings, with nothing between them.
    pub fn joined(&self) -> &str {
        &self.joined
    }
}

impl<S: AsRef<str>> FromIterator<S> for Texts {
    fn from_iter<I: IntoIterator<Item = S>>(items: I) -> Self {
        let mut texts = Self::default();
        items.into_iter().for_each(|text| texts.push(text.as_ref()));
        texts
    }
}
