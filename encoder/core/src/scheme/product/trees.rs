//! Makes the trees of a colouring, and writes each node's place in them.

use hoplabel_decoder::layout::product::*;
use hoplabel_decoder::layout::tree::{CODE_LENGTH_BITS, WIDTH_BITS};

use super::colouring::Colouring;
use crate::NodeId;
use crate::bits::{BitWriter, width_of};
use crate::graph::Graph;
use crate::graph::search::Search;
use crate::graph::union_find::UnionFind;
use crate::scheme::tree::{Arms, Forest, TreeNode};
use crate::scheme::{Job, Parts, Unfit};

pub(super) fn label(graph: &Graph, colouring: &Colouring, job: &Job<'_>) -> Result<Parts, Unfit> {
    let (nodes, count) = (graph.node_count(), colouring.colours);
    job.progress.begin("contracting into trees", count.into());
    let (mut factors, mut address_bits) = (Vec::new(), 0);
    for colour in 0..count {
        let factor = Factor::contract(nodes, colouring, colour);
        address_bits += factor.label_bits() as usize;
        job.beatable(address_bits.div_ceil(8), address_bits.div_ceil(8))?;
        job.progress.advance(1);
        factors.push(factor);
    }
    Ok(Parts::write(nodes, |node, address, local| {
        let port_bits = port_bits(graph, node);
        local.push(if colouring.is_triangles { TRIANGLES } else { TREES }, KIND_BITS);
        local.push(port_bits, WIDTH_BITS);
        local.push(count, TREE_COUNT_BITS);
        for factor in &factors {
            factor.write_address(node, address);
            factor.write_local(graph, node, port_bits, local);
        }
    }))
}

/// One rooted tree.
struct Factor {
    tree: Forest,
    /// For each node of the graph.
    places: Vec<TreeNode>,
    depth_bits: u32,
    /// The most above any node.
    light_edges: u32,
}

impl Factor {
    fn contract(nodes: usize, colouring: &Colouring, colour: u8) -> Self {
        let crosses = |edge: &&(_, _, u8)| (edge.2 == colour) != colouring.is_triangles;
        let mut sets = UnionFind::new(nodes);
        for (a, b, _) in colouring.edges.iter().filter(|edge| !crosses(edge)) {
            sets.unite(a.index(), b.index());
        }
        let (sets, count) = sets.into_numbers();
        let edges = colouring.edges.iter().filter(crosses);
        let tree =
            Graph::from_edges(count, edges.map(|&(a, b, _)| (NodeId(sets[a]), NodeId(sets[b]))));
        assert_eq!(tree.edge_count() + 1, count, "cuts that do not cross make a tree");

        // A root at the rim spares a light edge, and one at the centre halves the depths.
        let mut search = Search::new(&tree);
        let rim = search.run(NodeId(0)).farthest().0;
        let (far_rim, diameter) = search.run(rim).farthest();
        let mut best = Self::rooted(&tree, &search);
        if best.light_edges > 0 {
            let centre =
                (0..diameter / 2).try_fold(far_rim, |node, _| parent(&tree, &search, node));
            let rival = Self::rooted(&tree, search.run(centre.expect("the rim is farther")));
            best = std::cmp::min_by_key(best, rival, Self::label_bits);
        }
        best.places = sets.iter().map(|&set| best.places[set as usize]).collect();
        best
    }

    /// The tree under the search's source, with places for the tree's own nodes.
    fn rooted(graph: &Graph, search: &Search<'_>) -> Self {
        let (mut tree, mut places) = (Forest::default(), vec![TreeNode(0); graph.node_count()]);
        for &node in search.order() {
            places[node] = tree.add(parent(graph, search, node).map(|parent| places[parent]));
        }
        tree.finish(Arms::One);
        let light_edges = tree.nodes().iter().fold(0, |most, node| node.light_edges.max(most));
        Self { tree, places, depth_bits: width_of(search.farthest().1), light_edges }
    }

    fn label_bits(&self) -> u32 {
        self.tree.code_bits() + (1 + self.light_edges) * self.depth_bits
    }

    fn write_address(&self, node: NodeId, address: &mut BitWriter) {
        let place = self.places[node];
        address.push(self.tree.code(place).bits, self.tree.code_bits());
        for path in 0..=self.light_edges {
            address.push(self.tree.exit(place, path).0, self.depth_bits);
        }
    }

    fn write_local(&self, graph: &Graph, node: NodeId, port_bits: u32, local: &mut BitWriter) {
        let (tree, place) = (&self.tree, self.places[node]);
        local.push(self.depth_bits, WIDTH_BITS);
        local.push(tree.code_bits(), CODE_LENGTH_BITS);
        local.push(self.light_edges, WIDTH_BITS);
        let (mask, length_bits) = (tree.code(place).mask, width_of(tree.code_bits()));
        local.push(width_of(mask), length_bits);
        local.push(mask, width_of(mask));
        for arc in graph.arcs(node) {
            let direction = match (self.places[graph.head(arc)], &tree.nodes()[place]) {
                (next, _) if next == place => continue,
                (next, own) if own.parent == Some(next) => UP,
                (next, own) if own.heavy == Some(next) => ONWARD,
                _ => ASIDE,
            };
            local.push(direction, DIRECTION_BITS);
            local.push(graph.port(arc), port_bits);
            if direction == ASIDE {
                let child = tree.code(self.places[graph.head(arc)]);
                let length = width_of(child.mask) - width_of(mask);
                local.push(length, length_bits);
                local.push(child.bits >> width_of(mask) & ((1 << length) - 1), length);
            }
        }
        local.push(END, DIRECTION_BITS);
    }
}

/// The neighbour that is nearer to the search's source.
fn parent(tree: &Graph, search: &Search<'_>, node: NodeId) -> Option<NodeId> {
    let is_nearer = |&other: &NodeId| search.distance(other) < search.distance(node);
    tree.neighbours(node).iter().copied().find(is_nearer)
}

/// The width of the node's port codes.
fn port_bits(graph: &Graph, node: NodeId) -> u32 {
    width_of(graph.arcs(node).fold(0, |highest, arc| graph.port(arc).max(highest)))
}
