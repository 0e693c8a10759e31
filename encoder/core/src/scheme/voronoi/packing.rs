//! Writes one hole's diagrams into labels, and its entries into addresses.

use hoplabel_decoder::layout::voronoi::{COUNT_BITS, FORK, SHORT_WIDTH_BITS, WIDTH_BITS};

use super::atlas::Atlas;
use super::division::Region;
use super::locator::Locator;
use super::piece::Piece;
use crate::bits::{BitWriter, width_of};
use crate::graph::planar::Dart;

/// The widths that one source uses throughout a level.
#[derive(Clone, Copy)]
pub(super) struct LevelWidths {
    pub port_bits: u32,
    pub distance_bits: u32,
}

/// The least width that holds a length which itself depends on that width.
pub(super) fn width_holding(length: impl Fn(u32) -> usize) -> u32 {
    let mut width = 0;
    while width < width_of(length(width) as u64) {
        width = width_of(length(width) as u64);
    }
    width
}

/// What all labels and addresses share about a hole.
pub(super) struct Packer<'a> {
    piece: &'a Piece,
    region: &'a Region,
    atlas: &'a Atlas,
    /// For each site, the rank of every preorder number: how many splits that some label uses are
    /// at or below it. Ranks compare with splits as the numbers do, in fewer bits.
    ranks: Vec<Vec<u32>>,
    /// Whether sites list their branches. Otherwise the entries hold exit ports.
    lists_branches: bool,
    site_bits: u32,
    reach_bits: u32,
    rank_bits: u32,
    exit_bits: u32,
}

impl<'a> Packer<'a> {
    pub fn new(
        piece: &'a Piece,
        region: &'a Region,
        atlas: &'a Atlas,
        targets: &[u32],
        listed_branches: usize,
    ) -> Self {
        let trees = &atlas.trees;
        let lists_branches = trees.iter().all(|tree| tree.branches.len() <= listed_branches);
        let ranks = ranks(atlas, lists_branches);
        let reaches =
            trees.iter().flat_map(|tree| targets.iter().map(|&t| tree.ways[t as usize].distance));
        let mut packer = Self {
            piece,
            region,
            atlas,
            lists_branches,
            site_bits: width_of(trees.len() as u64 - 1),
            reach_bits: width_of(reaches.max().unwrap_or(0)),
            rank_bits: width_of(*ranks.iter().filter_map(|ranks| ranks.last()).max().unwrap_or(&0)),
            exit_bits: 0,
            ranks,
        };
        if !lists_branches {
            let exits = trees.iter().flat_map(|tree| &tree.branches);
            packer.exit_bits = width_of(exits.map(|&dart| packer.port(dart)).max().unwrap_or(0));
        }
        packer
    }

    /// The port code of a dart of the region.
    fn port(&self, dart: Dart) -> u16 {
        self.piece.ports[self.region.graph.darts[dart as usize] as usize]
    }

    /// Appends the entries of a node of the region.
    pub fn push_entries(&self, target: u32, address: &mut BitWriter) {
        for (tree, ranks) in self.atlas.trees.iter().zip(&self.ranks) {
            address.push(tree.ways[target as usize].distance, self.reach_bits);
            address.push(ranks[tree.preorder[target as usize] as usize], self.rank_bits);
            if !self.lists_branches {
                address
                    .push(tree.branch_to(target).map_or(0, |dart| self.port(dart)), self.exit_bits);
            }
        }
    }

    /// Appends the diagram of a node of the piece.
    pub fn push_diagram(
        &self,
        source: usize,
        level: LevelWidths,
        more_holes: bool,
        out: &mut BitWriter,
    ) {
        let view = self.atlas.views[source];
        let locator = &self.atlas.locators[view.locator];
        let mut tree = TreeWriter {
            hole: self,
            source,
            weight_bits: 0,
            port_bits: level.port_bits,
            skip_bits: 0,
        };
        locator.visit(&mut |node| {
            for site in node.sites() {
                tree.weight_bits = tree.weight_bits.max(width_of(tree.weight(site)));
            }
        });
        let mut own_site = BitWriter::default();
        if view.base == 0 {
            self.push_own_site(source, level.port_bits, &mut own_site);
        }
        let length = |skip_bits| own_site.len() + TreeWriter { skip_bits, ..tree }.length(locator);
        let skip_bits = width_holding(length);

        for width in [self.site_bits, tree.weight_bits, self.reach_bits, self.rank_bits] {
            out.push(width, SHORT_WIDTH_BITS);
        }
        out.push(skip_bits, WIDTH_BITS);
        out.push(more_holes, 1);
        out.push(self.exit_bits, WIDTH_BITS);
        out.push(self.atlas.trees.len() as u64 - 1, self.site_bits);
        out.push(view.base, level.distance_bits);
        if more_holes {
            out.push(length(skip_bits) as u64, skip_bits);
        }
        out.append(&own_site);
        TreeWriter { skip_bits, ..tree }.push(locator, out);
    }

    fn push_own_site(&self, source: usize, port_bits: u32, out: &mut BitWriter) {
        let site = self.atlas.approaches.iter().position(|ways| ways[source].distance == 0);
        let site = site.expect("a base of 0 is the distance to a site");
        let tree = &self.atlas.trees[site];
        let branches = if self.lists_branches { &tree.branches[..] } else { &[] };
        out.push(site as u64, self.site_bits);
        out.push(branches.len() as u64, COUNT_BITS);
        for &dart in branches {
            out.push(self.ranks[site][tree.splits[dart as usize] as usize], self.rank_bits);
            out.push(self.port(dart), port_bits);
        }
    }
}

fn ranks(atlas: &Atlas, lists_branches: bool) -> Vec<Vec<u32>> {
    let mut ranks: Vec<_> =
        atlas.trees.iter().map(|tree| vec![0; tree.preorder.len() + 1]).collect();
    for locator in &atlas.locators {
        locator.visit(&mut |node| {
            if let Locator::Fork(tripod, _) = node {
                tripod.iter().for_each(|leg| ranks[leg.site as usize][leg.split as usize] = 1);
            }
        });
    }
    for (ranks, tree) in ranks.iter_mut().zip(&atlas.trees) {
        if lists_branches {
            // The first branch needs no split, since it is what is left when no other fits.
            let later = tree.branches.iter().skip(1);
            later.for_each(|&dart| ranks[tree.splits[dart as usize] as usize] = 1);
        }
        for number in 1..ranks.len() {
            ranks[number] += ranks[number - 1];
        }
    }
    ranks
}

/// Writes a locator with one source's weights and ports.
#[derive(Clone, Copy)]
struct TreeWriter<'a> {
    hole: &'a Packer<'a>,
    source: usize,
    weight_bits: u32,
    port_bits: u32,
    skip_bits: u32,
}

impl TreeWriter<'_> {
    fn weight(&self, site: u32) -> u32 {
        let atlas = self.hole.atlas;
        atlas.approaches[site as usize][self.source].distance - atlas.views[self.source].base
    }

    fn length(&self, node: &Locator) -> usize {
        let way_bits = self.hole.site_bits + self.weight_bits + self.port_bits;
        COUNT_BITS as usize
            + match node {
                Locator::Leaf(sites) => sites.len() * way_bits as usize,
                Locator::Fork(_, sectors) => {
                    let head = 3 * (way_bits + self.hole.rank_bits) + 2 * self.skip_bits;
                    head as usize + sectors.iter().map(|sector| self.length(sector)).sum::<usize>()
                }
            }
    }

    fn push(&self, node: &Locator, out: &mut BitWriter) {
        match node {
            Locator::Leaf(sites) => {
                out.push(sites.len() as u64, COUNT_BITS);
                sites.iter().for_each(|&site| self.push_way(site, out));
            }
            Locator::Fork(tripod, sectors) => {
                out.push(FORK, COUNT_BITS);
                for leg in tripod {
                    self.push_way(leg.site, out);
                    out.push(
                        self.hole.ranks[leg.site as usize][leg.split as usize],
                        self.hole.rank_bits,
                    );
                }
                let (first, second) = (self.length(&sectors[0]), self.length(&sectors[1]));
                out.push(first as u64, self.skip_bits);
                out.push((first + second) as u64, self.skip_bits);
                sectors.iter().for_each(|sector| self.push(sector, out));
            }
        }
    }

    fn push_way(&self, site: u32, out: &mut BitWriter) {
        let way = self.hole.atlas.approaches[site as usize][self.source];
        out.push(site, self.hole.site_bits);
        out.push(self.weight(site), self.weight_bits);
        out.push(self.hole.piece.port(way), self.port_bits);
    }
}
