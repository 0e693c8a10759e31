//! What names a board, a set of labels, and a node of that set.

use serde::{Deserialize, Serialize};

/// A board's unique serial number, which does not depend on its record.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Serial(pub [u8; 12]);

/// The id of a label set, from its table file's fingerprint. It distinguishes label sets that share
/// their 16-bit tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct TableId(pub [u8; 4]);

/// Identifies one node of one label set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Identity {
    /// The id of the label set.
    pub table: TableId,
    /// The node index: the node's number in the table file, from 0.
    pub node: u32,
}
