//! One level of the labels of a connected piece, and through it all the levels below.

use hoplabel_decoder::layout::voronoi::WIDTH_BITS;
use rayon::prelude::*;

use super::atlas::Atlas;
use super::division::{Region, divide};
use super::packing::{LevelWidths, Packer, width_holding};
use super::piece::Piece;
use super::search_tree::{Way, ways_to};
use super::tuning::Tuning;
use crate::bits::{BitWriter, width_of};
use crate::{Progress, Silent};

/// One node's bits, from some level down.
#[derive(Clone, Default)]
pub(super) struct Label {
    pub address: BitWriter,
    pub local: BitWriter,
}

/// One node's level, while the regions are added to it.
#[derive(Clone, Default)]
struct Draft {
    address: BitWriter,
    own_region: u32,
    diagrams: BitWriter,
    /// Where each region starts in `diagrams`.
    starts: Vec<usize>,
    below: BitWriter,
}

impl Piece {
    /// Each node's label. Every level of the recursion at least halves the piece.
    pub fn labels(&self, tuning: Tuning, progress: &dyn Progress) -> Vec<Label> {
        let nodes = self.graph.node_count();
        if nodes <= tuning.table_nodes {
            return self.tables();
        }
        let regions = with_targets(divide(&self.graph, tuning.region_nodes(nodes)), nodes);
        progress.begin("drawing Voronoi diagrams", regions.len() as u64);
        let index_bits = width_of(regions.len() as u64 - 1);
        let widths = self.level_widths();
        let mut drafts = vec![Draft::default(); nodes];
        for (index, (region, targets)) in (0..).zip(&regions) {
            for &target in targets {
                let draft = &mut drafts[region.graph.nodes[target as usize] as usize];
                draft.own_region = index;
                draft.address.push(index, index_bits);
            }
            self.add_diagrams(region, targets, tuning, &widths, &mut drafts);
            self.add_inner_pieces(region, targets, tuning, &mut drafts);
            progress.advance(1);
        }
        let drafts = drafts.into_par_iter().zip(widths);
        drafts.map(|(draft, widths)| draft.finish(index_bits, widths)).collect()
    }

    fn level_widths(&self) -> Vec<LevelWidths> {
        let ways = ways_to(&self.graph, 0);
        let radius = ways.iter().map(|way| way.distance).max().unwrap_or(0);
        let widths = |(node, way): (u32, Way)| LevelWidths {
            port_bits: self.port_bits(node),
            distance_bits: width_of(way.distance + radius),
        };
        (0..).zip(ways).map(widths).collect()
    }

    fn tables(&self) -> Vec<Label> {
        let columns: Vec<_> = self.graph.nodes().map(|node| ways_to(&self.graph, node)).collect();
        let index_bits = width_of(columns.len() as u64 - 1);
        let table = |node: u32| {
            let rows = columns.iter().map(|column| column[node as usize]);
            let distance_bits = width_of(rows.clone().map(|way| way.distance).max().unwrap_or(0));
            let widths = LevelWidths { port_bits: self.port_bits(node), distance_bits };
            let mut label = Label::default();
            label.address.push(node, index_bits);
            push_head(&mut label.local, index_bits, widths, 0);
            for way in rows {
                label.local.push(way.distance, distance_bits);
                label.local.push(self.port(way), widths.port_bits);
            }
            label
        };
        self.graph.nodes().map(table).collect()
    }

    fn add_diagrams(
        &self,
        region: &Region,
        targets: &[u32],
        tuning: Tuning,
        widths: &[LevelWidths],
        drafts: &mut [Draft],
    ) {
        drafts.iter_mut().for_each(|draft| draft.starts.push(draft.diagrams.len()));
        for (number, hole) in (1..).zip(&region.holes) {
            let atlas = Atlas::new(&self.graph, region, hole, targets, tuning.leaf_sites);
            let packer = Packer::new(self, region, &atlas, targets, tuning.listed_branches);
            for &target in targets {
                let node = region.graph.nodes[target as usize];
                packer.push_entries(target, &mut drafts[node as usize].address);
            }
            let more_holes = number < region.holes.len();
            drafts.par_iter_mut().enumerate().for_each(|(source, draft)| {
                packer.push_diagram(source, widths[source], more_holes, &mut draft.diagrams);
            });
        }
    }

    /// Labels the components that are left of a region without its sites, numbered from 1.
    fn add_inner_pieces(
        &self,
        region: &Region,
        targets: &[u32],
        tuning: Tuning,
        drafts: &mut [Draft],
    ) {
        let own = &region.graph.embedding;
        let mut is_site = vec![false; own.node_count()];
        region.sites().for_each(|site| is_site[own.tail(site) as usize] = true);
        let is_inner = |node: u32| !is_site[node as usize];
        let inner = own.components(own.nodes().filter(|&node| is_inner(node)), |dart| {
            is_inner(own.tail(dart)) && is_inner(own.head(dart))
        });
        let piece_bits = width_of(inner.len() as u64);
        let mut add = |node: u32, number: u32, label: &Label| {
            let draft = &mut drafts[node as usize];
            draft.address.push(number, piece_bits);
            draft.address.append(&label.address);
            draft.below.push(piece_bits, WIDTH_BITS);
            draft.below.push(number, piece_bits);
            draft.below.append(&label.local);
        };
        for &site in targets.iter().filter(|&&target| !is_inner(target)) {
            add(region.graph.nodes[site as usize], 0, &Label::default());
        }
        for (number, part) in (1..).zip(inner) {
            let part = part.lifted(&region.graph);
            let ports = part.darts.iter().map(|&dart| self.ports[dart as usize]).collect();
            let labels = Self { graph: part.embedding, ports }.labels(tuning, &Silent);
            part.nodes.iter().zip(&labels).for_each(|(&node, label)| add(node, number, label));
        }
    }
}

/// Pairs each region with its targets: the nodes whose addresses name it. A site is a target of
/// its largest region, and a region without targets is dropped.
fn with_targets(mut regions: Vec<Region>, nodes: usize) -> Vec<(Region, Vec<u32>)> {
    regions.sort_by_key(|region| std::cmp::Reverse(region.graph.nodes.len()));
    let mut is_free = vec![true; nodes];
    let claim = |region: Region| {
        let members = (0..).zip(&region.graph.nodes);
        let claimed = members.filter(|&(_, &node)| std::mem::take(&mut is_free[node as usize]));
        let targets: Vec<u32> = claimed.map(|(target, _)| target).collect();
        (!targets.is_empty()).then_some((region, targets))
    };
    regions.into_iter().filter_map(claim).collect()
}

impl Draft {
    fn finish(self, index_bits: u32, widths: LevelWidths) -> Label {
        let diagrams_at = |offset_bits: u32| {
            (4 * WIDTH_BITS + index_bits) as usize + (1 + self.starts.len()) * offset_bits as usize
        };
        let offset_bits = width_holding(|bits| diagrams_at(bits) + self.diagrams.len());
        let mut local = BitWriter::default();
        push_head(&mut local, index_bits, widths, offset_bits);
        local.push(self.own_region, index_bits);
        for start in [self.diagrams.len()].iter().chain(&self.starts) {
            local.push((diagrams_at(offset_bits) + start) as u64, offset_bits);
        }
        local.append(&self.diagrams);
        local.append(&self.below);
        Label { address: self.address, local }
    }
}

fn push_head(local: &mut BitWriter, index_bits: u32, widths: LevelWidths, offset_bits: u32) {
    for width in [index_bits, widths.port_bits, widths.distance_bits, offset_bits] {
        local.push(width, WIDTH_BITS);
    }
}
