//! The sizes that the encoder is free to choose.

use hoplabel_decoder::layout::voronoi::{FORK, MAX_REGION_NODES};

/// What trades label size against address size and query time. Labels state all that they need, so
/// the decoder knows none of this.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tuning {
    /// The paper's r is the piece's node count over this. At least 2.
    pub shrink: usize,
    /// The paper's B: the most sites that a query tries one by one. From 2 to under [`FORK`].
    /// Below 6, labels grow and queries get no faster.
    pub leaf_sites: usize,
    /// A piece of up to this many nodes gets a table. At least 6, since fewer may have no cut.
    pub table_nodes: usize,
    /// A site with more children than this has its ports put in the addresses.
    pub listed_branches: usize,
}

impl Tuning {
    pub const MEASURED: Self =
        Self { shrink: 64, leaf_sites: 6, table_nodes: 128, listed_branches: FORK as usize };

    pub fn region_nodes(self, piece_nodes: usize) -> usize {
        piece_nodes.div_ceil(self.shrink).max(self.table_nodes).min(MAX_REGION_NODES)
    }
}
