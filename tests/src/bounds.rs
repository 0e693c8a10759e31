//! Networks on which the `separator` scheme is held to the bounds of its paper.

use hoplabel::{Cuts, EncodeOptions, Scheme, Silent, Table, generate};

/// A kind of `hoplabel generate` in two sizes, the second with 16 times the nodes.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    /// The kind.
    pub kind: &'static str,
    /// The two sizes.
    pub sizes: [&'static str; 2],
    /// Each cable has a seeded cost from 1 to this.
    pub max_cost: u32,
    genus: u32,
}

const fn plane(kind: &'static str, sizes: [&'static str; 2], max_cost: u32) -> Family {
    Family { kind, sizes, max_cost, genus: 0 }
}

const fn surface(genus: u32, sizes: [&'static str; 2]) -> Family {
    Family { kind: "surface", sizes, max_cost: 1, genus }
}

/// Plain ones, ones with long faces, hubs or costs, and surfaces.
pub const FAMILIES: [Family; 12] = [
    plane("planar", ["1000", "16000"], 1),
    plane("nested", ["64x16", "256x64"], 1),
    plane("cylinder", ["8x128", "32x512"], 1),
    plane("cylinder", ["4x256", "4x4096"], 1),
    plane("yards", ["35x35", "140x140"], 1),
    plane("wheel", ["1000", "16000"], 1),
    plane("planar", ["1000", "16000"], 1000),
    plane("planar", ["1000", "16000"], 1_000_000),
    plane("nested", ["64x16", "256x64"], 1_000_000),
    surface(1, ["1x1000", "1x16000"]),
    surface(2, ["2x1000", "2x16000"]),
    surface(8, ["8x1000", "8x16000"]),
];

impl Family {
    /// The labels of both sizes.
    pub fn tables(&self, cuts: Cuts) -> [Table; 2] {
        let mut options = EncodeOptions::default();
        (options.scheme, options.cuts) = (Some(Scheme::Separator), cuts);
        self.sizes.map(|size| {
            let network = generate::network(self.kind, size, 0).expect("the family has this size");
            let network = crate::with_costs(&network, self.max_cost);
            hoplabel::encode(network, &options, &Silent).expect("the paper covers it").table
        })
    }

    /// The bits of the largest label, divided by √(n g) · log₂(g + 1) · log₂(W + 1), where the plane
    /// counts as genus 1.
    pub fn bits_per_bound(&self, table: &Table) -> f64 {
        let (nodes, genus) = (table.network().node_count() as f64, f64::from(self.genus.max(1)));
        let bound =
            (nodes * genus).sqrt() * (genus + 1.0).log2() * f64::from(self.max_cost + 1).log2();
        8.0 * table.max_label_bytes() as f64 / bound
    }
}
