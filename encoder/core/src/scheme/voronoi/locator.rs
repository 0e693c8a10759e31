//! The top of the centroid decomposition of a diagram's dual tree.

use super::diagram::{Diagram, Leg, Tripod};

/// A search tree that leads from any target to the site of its cell.
pub(super) enum Locator {
    /// Few enough sites to try them all.
    Leaf(Vec<u32>),
    /// A tripod cuts the region in three. Sector `i` lies to the left of leg `i`.
    Fork(Tripod, Box<[Locator; 3]>),
}

impl Locator {
    /// Leaves have at most `leaf_sites` sites, which must be two or more. Sites whose cells hold
    /// no target are left out of them. Each fork at least halves the sites that are left.
    pub fn new(diagram: Diagram, targets: &[u32], sites: usize, leaf_sites: usize) -> Self {
        let mut wanted = vec![false; sites];
        for &target in targets {
            wanted[diagram.cells[target as usize] as usize] = true;
        }
        let wanted = (0..sites as u32).filter(|&site| wanted[site as usize]);
        Self::decompose(wanted.collect(), &diagram.tripods, leaf_sites)
    }

    fn decompose(sites: Vec<u32>, tripods: &[Tripod], leaf_sites: usize) -> Self {
        if sites.len() <= leaf_sites {
            return Self::Leaf(sites);
        }
        let centroid = *(tripods.iter())
            .min_by_key(|tripod| {
                let sizes = sectors(tripod, &sites).map(|[low, high]| low.len() + high.len());
                (sizes.into_iter().max(), sizes.into_iter().sum::<usize>())
            })
            .expect("three sites with cells have a tripod between them");
        let mut branches = [const { Vec::new() }; 3];
        for tripod in tripods {
            if let Some(sector) = sector_of(tripod, &centroid) {
                branches[sector].push(*tripod);
            }
        }
        let sites = sectors(&centroid, &sites);
        let children = std::array::from_fn(|sector| {
            Self::decompose(sites[sector].concat(), &branches[sector], leaf_sites)
        });
        Self::Fork(centroid, Box::new(children))
    }

    /// The sites that a query tries at this node.
    pub fn sites(&self) -> impl Iterator<Item = u32> {
        let (listed, legs): (&[u32], &[Leg]) = match self {
            Self::Leaf(sites) => (sites, &[]),
            Self::Fork(tripod, _) => (&[], tripod),
        };
        listed.iter().copied().chain(legs.iter().map(|leg| leg.site))
    }

    /// Calls `visit` on this node and all below it, in preorder.
    pub fn visit(&self, visit: &mut impl FnMut(&Self)) {
        visit(self);
        if let Self::Fork(_, sectors) = self {
            sectors.iter().for_each(|sector| sector.visit(visit));
        }
    }
}

/// The sorted `sites` that lie strictly inside each sector. The first wraps round the ring, and so
/// comes in two runs.
fn sectors<'a>(tripod: &Tripod, sites: &'a [u32]) -> [[&'a [u32]; 2]; 3] {
    let [a, b, c] = tripod.map(|leg| sites.partition_point(|&site| site < leg.site));
    let [past_a, past_b, past_c] =
        tripod.map(|leg| sites.partition_point(|&site| site <= leg.site));
    [[&sites[..a], &sites[past_c..]], [&sites[past_a..b], &[]], [&sites[past_b..c], &[]]]
}

/// The sector of `centroid` in which another tripod lies; `None` for the centroid itself.
fn sector_of(tripod: &Tripod, centroid: &Tripod) -> Option<usize> {
    let is_new = |leg: &&Leg| centroid.iter().all(|other| other.site != leg.site);
    let site = tripod.iter().find(is_new)?.site;
    Some(centroid.partition_point(|leg| leg.site < site) % 3)
}
