//! The table file. Numbers outside the postcard part are little-endian.
//!
//! ```text
//! "HOPLABEL" | version: u16 | contents bytes: u64 | contents, in postcard | labels | XXH3-64: u64
//! ```
//!
//! The labels lie outside the contents so that they are read and written without a copy.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::OnceLock;

use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use super::Table;
use crate::limits::{MAX_CABLES, MAX_NODES};
use crate::network::{Cable, CostScale, End, Notes, Position, Texts};
use crate::{Network, NodeId};

const MAGIC: &[u8; 8] = b"HOPLABEL";
const VERSION: u16 = 1;

/// Why a table file cannot be used.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TableError {
    /// The file cannot be read.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// It is some other kind of file.
    #[error("this is not a table file")]
    NotATable,
    /// A later release wrote it.
    #[error("the table file is of format version {0}, which needs a newer hoplabel")]
    Version(u16),
    /// It is cut off or altered.
    #[error("the table file is damaged: {0}; restore it, or encode the topology again")]
    Damaged(&'static str),
}

#[derive(Serialize, Deserialize)]
struct Contents<'a> {
    fingerprint: [u8; 16],
    links: u32,
    components: u32,
    cost_exponent: Option<i8>,
    cost_field: &'a str,
    #[serde(borrow)]
    names: StoredTexts<'a>,
    #[serde(borrow)]
    display_labels: StoredTexts<'a>,
    #[serde(borrow)]
    port_names: StoredTexts<'a>,
    positions: Cow<'a, [Option<Position>]>,
    cables: Vec<StoredCable>,
    label_lengths: Vec<u32>,
}

#[derive(Serialize, Deserialize)]
struct StoredTexts<'a> {
    joined: &'a str,
    lengths: Vec<u32>,
}

/// Nodes are stored as differences, which are short.
#[derive(Serialize, Deserialize)]
struct StoredCable {
    /// From the first node of the cable before, or from 0.
    first_step: u32,
    /// From this cable's first node.
    second_step: u32,
    ports: [u16; 2],
    cost: u32,
}

impl Table {
    /// Writes the table file, whole or not at all.
    #[cfg(feature = "save")]
    pub fn save(&self, path: impl AsRef<Path>) -> io::Result<()> {
        crate::write_whole(path.as_ref(), |file| self.write_to(file))
    }

    /// Reads a table file.
    pub fn open(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self::read_from(std::fs::File::open(path)?)
    }

    /// Writes the bytes of a table file.
    ///
    /// # Examples
    ///
    /// ```
    /// # use hoplabel_encoder::{EncodeOptions, encode, generate};
    /// # let network = generate::network("ring", "6", 0)?;
    /// # let table = encode(network, &EncodeOptions::default(), &hoplabel_encoder::Silent)?.table;
    /// use hoplabel_encoder::Table;
    ///
    /// let mut file = Vec::new();
    /// table.write_to(&mut file)?;
    /// let copy = Table::read_from(file.as_slice())?;
    /// assert_eq!(copy.fingerprint(), table.fingerprint());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn write_to(&self, mut writer: impl Write) -> io::Result<()> {
        let contents = postcard::to_stdvec(&self.contents()).map_err(io::Error::other)?;
        let length = (contents.len() as u64).to_le_bytes();
        let mut checksum = Xxh3::new();
        for piece in
            [&MAGIC[..], &VERSION.to_le_bytes(), &length, &contents, &self.labels[self.starts[0]..]]
        {
            checksum.update(piece);
            writer.write_all(piece)?;
        }
        writer.write_all(&checksum.digest().to_le_bytes())
    }

    /// Reads the bytes of a table file, to their end. [`write_to`](Self::write_to) has an example.
    pub fn read_from(mut reader: impl Read) -> Result<Self, TableError> {
        const CUT_OFF: TableError = TableError::Damaged("it is cut off");
        // The first bytes come alone, so that a huge file of another kind is refused at once.
        let mut bytes = Vec::new();
        reader.by_ref().take(MAGIC.len() as u64).read_to_end(&mut bytes)?;
        if bytes.is_empty() || !MAGIC.starts_with(&bytes) {
            return Err(TableError::NotATable);
        }
        reader.read_to_end(&mut bytes)?;

        let (checked, checksum) = bytes.split_last_chunk().ok_or(CUT_OFF)?;
        let rest = checked.get(MAGIC.len()..).ok_or(CUT_OFF)?;
        if xxh3_64(checked) != u64::from_le_bytes(*checksum) {
            return Err(TableError::Damaged("it is cut off or altered, as its checksum shows"));
        }
        let (&version, rest) = rest.split_first_chunk().ok_or(CUT_OFF)?;
        if u16::from_le_bytes(version) != VERSION {
            return Err(TableError::Version(u16::from_le_bytes(version)));
        }
        let (&length, rest) = rest.split_first_chunk().ok_or(CUT_OFF)?;
        let length = usize::try_from(u64::from_le_bytes(length)).map_err(|_| CUT_OFF)?;
        let (contents, labels) = rest.split_at_checked(length).ok_or(CUT_OFF)?;
        let mut contents: Contents<'_> = postcard::from_bytes(contents)
            .map_err(|_| TableError::Damaged("its contents cannot be parsed"))?;

        let mut starts = vec![checked.len() - labels.len()];
        for length in std::mem::take(&mut contents.label_lengths) {
            starts.push(starts[starts.len() - 1].saturating_add(length as usize));
        }
        let counts = (contents.links as usize, contents.components as usize);
        let fingerprint = u128::from_le_bytes(contents.fingerprint);
        let network =
            contents.into_network().ok_or(TableError::Damaged("its network is invalid"))?;
        bytes.truncate(checked.len());
        Self::new(network, bytes, starts, counts, fingerprint).map_err(TableError::Damaged)
    }

    fn contents(&self) -> Contents<'_> {
        let (network, notes) = (&self.network, &self.network.notes);
        let mut previous = 0;
        let cables = network.cables.iter().map(|&Cable { ends: [a, b], cost }| StoredCable {
            first_step: a.node.0 - std::mem::replace(&mut previous, a.node.0),
            second_step: b.node.0 - a.node.0,
            ports: [a.port, b.port],
            cost,
        });
        Contents {
            fingerprint: self.fingerprint.to_le_bytes(),
            links: self.link_count as u32,
            components: self.component_count as u32,
            cost_exponent: network.cost_scale.map(CostScale::exponent),
            cost_field: &notes.cost_field,
            names: StoredTexts::of(&network.names),
            display_labels: StoredTexts::of(&notes.display_labels),
            port_names: StoredTexts::of(&notes.port_names),
            positions: Cow::Borrowed(&notes.positions),
            cables: cables.collect(),
            label_lengths: self.starts.windows(2).map(|at| (at[1] - at[0]) as u32).collect(),
        }
    }
}

impl Contents<'_> {
    /// The network, if it keeps the promises of one: a checksum proves nothing about the writer.
    fn into_network(self) -> Option<Network> {
        let names = self.names.into_texts()?;
        let (nodes, mut previous, mut valid) = (names.len(), 0u32, true);
        let cables: Vec<_> = (self.cables.into_iter())
            .map(|StoredCable { first_step, second_step, ports, cost }| {
                previous = previous.saturating_add(first_step);
                let [a, b] =
                    [(previous, ports[0]), (previous.saturating_add(second_step), ports[1])]
                        .map(|(node, port)| End { node: NodeId(node), port });
                valid &= a < b && b.node.index() < nodes && cost > 0;
                Cable { ends: [a, b], cost }
            })
            .collect();
        let notes = Notes {
            cost_field: self.cost_field.to_owned(),
            display_labels: self.display_labels.into_texts()?,
            port_names: self.port_names.into_texts()?,
            positions: self.positions.into_owned(),
            by_display_label: OnceLock::new(),
        };
        valid &= (1..=MAX_NODES).contains(&nodes)
            && cables.len() <= MAX_CABLES
            && names.iter().is_sorted_by(|a, b| a < b)
            && cables.is_sorted_by(|a, b| a.ends[0] < b.ends[0])
            && [0, nodes].contains(&notes.display_labels.len())
            && [0, nodes].contains(&notes.positions.len())
            && [0, 2 * cables.len()].contains(&notes.port_names.len())
            && notes.positions.iter().flatten().all(|at| at.x.is_finite() && at.y.is_finite());
        let cost_scale = self.cost_exponent.map(CostScale::power_of_ten);
        valid.then(|| Network { names, cables, cost_scale, notes, ports: OnceLock::new() })
    }
}

impl<'a> StoredTexts<'a> {
    fn of(texts: &'a Texts) -> Self {
        Self {
            joined: texts.joined(),
            lengths: texts.iter().map(|text| text.len() as u32).collect(),
        }
    }

    fn into_texts(self) -> Option<Texts> {
        Texts::from_lengths(self.joined.to_owned(), self.lengths)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scheme;
    use crate::testing::{self, Dress};

    fn sample() -> (Table, Vec<u8>) {
        let dress = Dress { max_cost: 9, ..Dress::wild(1) };
        let table =
            testing::encode(dress.network(&testing::shape("grid", "3x3", 0)), Scheme::Table);
        let (table, mut bytes) = (table.unwrap(), Vec::new());
        table.write_to(&mut bytes).unwrap();
        (table, bytes)
    }

    #[test]
    fn a_table_comes_back_whole() {
        let (table, bytes) = sample();
        let read = Table::read_from(&bytes[..]).unwrap();
        assert_eq!(read.network.cables, table.network.cables);
        assert_eq!(read.network.names, table.network.names);
        assert!(
            table.network.nodes().all(|node| read.label_bytes(node) == table.label_bytes(node))
        );
        let mut again = Vec::new();
        read.write_to(&mut again).unwrap();
        assert_eq!(again, bytes);
    }

    #[test]
    fn every_cut_and_every_flipped_bit_is_refused() {
        let (_, bytes) = sample();
        for length in 0..bytes.len() {
            assert!(Table::read_from(&bytes[..length]).is_err(), "cut at {length}");
        }
        for bit in 0..8 * bytes.len() {
            let mut altered = bytes.clone();
            altered[bit / 8] ^= 1 << (bit % 8);
            assert!(Table::read_from(&altered[..]).is_err(), "bit {bit}");
        }
    }

    #[test]
    fn a_later_version_is_named_as_such() {
        let (_, mut bytes) = sample();
        bytes[MAGIC.len()] = 2;
        let (checked, checksum) = bytes.split_last_chunk_mut().unwrap();
        *checksum = xxh3_64(checked).to_le_bytes();
        assert!(matches!(Table::read_from(&bytes[..]), Err(TableError::Version(2))));
    }
}
