//! A graph drawn in the plane or on a surface, held as the order of the links round each node.

use std::ops::Range;

use super::groups::Groups;
use super::left_right::Sides;
use super::palm_tree::{NONE, PalmTree};
use crate::graph::{ArcId, Graph};

/// A link in one direction. The darts that leave a node have consecutive numbers, in their order
/// round it.
pub(crate) type Dart = u32;

/// A drawing without crossings of a simple graph on nodes `0..node_count()`.
pub(crate) struct Embedding {
    heads: Groups,
    twins: Vec<Dart>,
}

/// A connected part of an embedding, numbered afresh and drawn as it was.
pub(crate) struct Subgraph {
    pub(crate) embedding: Embedding,
    /// The number that each node has in the whole.
    pub(crate) nodes: Vec<u32>,
    /// The number that each dart has in the whole.
    pub(crate) darts: Vec<Dart>,
}

pub(super) fn links_of(graph: &Graph) -> Vec<[u32; 2]> {
    graph.edges().map(|(a, b)| [a.0, b.0]).collect()
}

/// Whether there are more links than Euler's formula allows a simple planar graph.
fn too_dense(node_count: usize, links: &[[u32; 2]]) -> bool {
    node_count >= 3 && links.len() > 3 * node_count - 6
}

/// Whether a simple graph can be drawn without a crossing. Linear time.
pub(super) fn can_be_drawn(node_count: usize, links: &[[u32; 2]]) -> bool {
    !too_dense(node_count, links) && Sides::choose(&PalmTree::new(node_count, links)).is_some()
}

impl Embedding {
    /// Draws a graph, connected or not, or gives `None` if it is not planar. Linear time.
    pub(crate) fn of(graph: &Graph) -> Option<Self> {
        let (node_count, links) = (graph.node_count(), &links_of(graph));
        if too_dense(node_count, links) {
            return None;
        }
        let tree = PalmTree::new(node_count, links);
        let ends = Sides::choose(&tree)?.into_rotations();
        let mut darts = vec![0; ends.values().len()];
        for (dart, &end) in (0..).zip(ends.values()) {
            darts[end as usize] = dart;
        }
        let twins = ends.values().iter().map(|&end| darts[end as usize ^ 1]);
        Some(Self {
            twins: twins.collect(),
            heads: ends.map(|end| match end % 2 {
                0 => tree.target(end / 2),
                _ => tree.source(end / 2),
            }),
        })
    }

    /// The drawing in which each node's links go round it in the order of their ports. It lies on a
    /// surface with [`genus`](Self::genus) handles.
    pub(super) fn by_ports(graph: &Graph) -> Self {
        let mut arcs: Vec<ArcId> = Vec::with_capacity(graph.arc_count());
        let mut rotations = Groups::empty();
        for node in graph.nodes() {
            let first = arcs.len();
            arcs.extend(graph.arcs(node));
            arcs[first..].sort_unstable_by_key(|&arc| graph.port(arc));
            arcs[first..].iter().for_each(|&arc| rotations.extend(&[graph.head(arc).0]));
            rotations.close_group();
        }
        let mut darts = vec![0; arcs.len()];
        (0..).zip(&arcs).for_each(|(dart, &arc)| darts[arc] = dart);
        let reverse = graph.reverse_arcs();
        Self { heads: rotations, twins: arcs.iter().map(|&arc| darts[reverse[arc]]).collect() }
    }

    /// How many handles the surface under a connected drawing has, by Euler's formula.
    pub(super) fn genus(&self) -> usize {
        let faces = self.faces().len().max(1);
        (2 + self.dart_count() / 2 - self.node_count() - faces) / 2
    }

    pub(crate) fn node_count(&self) -> usize {
        self.heads.len()
    }

    pub(crate) fn dart_count(&self) -> usize {
        self.twins.len()
    }

    pub(crate) fn nodes(&self) -> Range<u32> {
        0..self.node_count() as u32
    }

    pub(crate) fn darts(&self) -> Range<Dart> {
        0..self.dart_count() as Dart
    }

    pub(crate) fn darts_from(&self, node: u32) -> Range<Dart> {
        self.heads.range(node)
    }

    /// The heads of `darts_from(node)`.
    pub(crate) fn neighbours(&self, node: u32) -> &[u32] {
        self.heads.of(node)
    }

    pub(crate) fn head(&self, dart: Dart) -> u32 {
        self.heads.values()[dart as usize]
    }

    pub(crate) fn tail(&self, dart: Dart) -> u32 {
        self.head(self.twin(dart))
    }

    /// The same link in the other direction.
    pub(crate) fn twin(&self, dart: Dart) -> Dart {
        self.twins[dart as usize]
    }

    /// The next dart that leaves the same node.
    pub(crate) fn next_at_tail(&self, dart: Dart) -> Dart {
        let darts = self.darts_from(self.tail(dart));
        if dart + 1 == darts.end { darts.start } else { dart + 1 }
    }

    /// The next dart on the walk round this dart's face.
    pub(crate) fn next_on_face(&self, dart: Dart) -> Dart {
        self.next_at_tail(self.twin(dart))
    }

    /// The walk round each face. Each component with a link has an outer face of its own.
    pub(crate) fn faces(&self) -> Groups {
        let mut faces = Groups::empty();
        let mut walked = vec![false; self.dart_count()];
        for mut dart in self.darts() {
            if walked[dart as usize] {
                continue;
            }
            while !std::mem::replace(&mut walked[dart as usize], true) {
                faces.extend(&[dart]);
                dart = self.next_on_face(dart);
            }
            faces.close_group();
        }
        faces
    }

    /// The components that hold one of `seeds`, once only the darts that `keep` accepts are left.
    /// `keep` must say the same of a dart and its twin. Linear time.
    pub(crate) fn components(
        &self,
        seeds: impl Iterator<Item = u32>,
        keep: impl Fn(Dart) -> bool,
    ) -> Vec<Subgraph> {
        let mut new_nodes = vec![NONE; self.node_count()];
        let mut new_darts = vec![NONE; self.dart_count()];
        let mut components = Vec::new();
        for seed in seeds {
            if new_nodes[seed as usize] != NONE {
                continue;
            }
            new_nodes[seed as usize] = 0;
            let (mut nodes, mut darts, mut heads) = (vec![seed], Vec::new(), Groups::empty());
            while let Some(&node) = nodes.get(heads.len()) {
                for dart in self.darts_from(node).filter(|&dart| keep(dart)) {
                    let head = &mut new_nodes[self.head(dart) as usize];
                    if *head == NONE {
                        *head = nodes.len() as u32;
                        nodes.push(self.head(dart));
                    }
                    heads.extend(&[*head]);
                    new_darts[dart as usize] = darts.len() as Dart;
                    darts.push(dart);
                }
                heads.close_group();
            }
            let twins = darts.iter().map(|&dart| new_darts[self.twin(dart) as usize]);
            let twins = twins.collect();
            components.push(Subgraph { embedding: Self { heads, twins }, nodes, darts });
        }
        components
    }
}

impl Subgraph {
    /// Makes a subgraph of `parent` refer to the whole that `parent` is a part of.
    pub(crate) fn lifted(mut self, parent: &Subgraph) -> Self {
        for node in &mut self.nodes {
            *node = parent.nodes[*node as usize];
        }
        for dart in &mut self.darts {
            *dart = parent.darts[*dart as usize];
        }
        self
    }
}
