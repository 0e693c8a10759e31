//! Families of networks, for trying the schemes out. A kind, a size and a seed always give the same one.

mod hard;
mod lattice;
mod random;
mod shape;
mod tiling;

use crate::Network;
use crate::limits::{MAX_CABLES, MAX_NODES};
use crate::network::{BuildError, Builder, Plug};
use crate::rng::Rng;
#[doc(hidden)]
pub use shape::Shape;

/// A kind of network that can be generated.
#[derive(Clone, Copy, Debug)]
pub struct Family {
    /// The name to ask for.
    pub kind: &'static str,
    /// A size, to show its form.
    pub example: &'static str,
    /// What the family is, and what the size means.
    pub description: &'static str,
    /// Whether the seed picks one of many.
    pub is_random: bool,
    /// Whether the ports mean something, so that a cable list should give them.
    pub has_ports: bool,
    make: Maker,
}

/// Makes a shape from the size's numbers, or gives `None` if they do not suit the family.
type Maker = fn(&[usize], &mut Rng) -> Option<Shape>;

const fn family(
    kind: &'static str,
    example: &'static str,
    description: &'static str,
    make: Maker,
) -> Family {
    Family { kind, example, description, is_random: false, has_ports: false, make }
}

impl Family {
    const fn random(self) -> Self {
        Self { is_random: true, ..self }
    }

    const fn with_ports(self) -> Self {
        Self { has_ports: true, ..self }
    }
}

/// All that can be generated.
pub const FAMILIES: &[Family] = &[
    family("grid", "100x100", "nodes in columns and rows", lattice::grid),
    family("mesh", "8x8x8", "a grid of any dimension", lattice::mesh),
    family(
        "torus",
        "16x16",
        "a mesh that wraps in every dimension, each of 3 or more",
        lattice::torus,
    ),
    family(
        "cylinder",
        "16x8",
        "a mesh that wraps in its first dimension, of 3 or more",
        lattice::cylinder,
    ),
    family("ring", "12", "a ring of 3 or more nodes", lattice::ring),
    family("path", "12", "a chain of nodes", lattice::path),
    family("star", "12", "a hub and this many leaves", lattice::star),
    family("hypercube", "10", "a hypercube of this dimension", lattice::hypercube),
    family("hex", "20x20", "a honeycomb of this many hexagons", lattice::hexagons),
    family("triangles", "20x20", "a grid with one diagonal in each square", lattice::triangles),
    family(
        "tiling",
        "7x3x1000",
        "PxQxN: a round patch of N nodes of P-gons, Q at each node",
        tiling::patch,
    ),
    family(
        "surface",
        "2x1000",
        "GxN: about N tiles, 9 or more a handle, on a surface of genus G; ports go clockwise",
        hard::handles,
    )
    .with_ports(),
    family("wheel", "12", "a ring of this many nodes, each also cabled to a hub", hard::wheel),
    family(
        "nested",
        "32x8",
        "SxR: R rings of S nodes, 8 or more, with a spoke outward from every eighth",
        hard::nested_rings,
    ),
    family("yards", "50x50", "a grid with sides of 5 or more and four large holes", hard::yards),
    family("tree", "1000", "a tree in which each node joins a random earlier one", random::tree)
        .random(),
    family("tree-product", "30x30", "the product of random trees", random::tree_product).random(),
    family("polyomino", "1000", "a random shape of square tiles without holes", random::polyomino)
        .random(),
    family(
        "median",
        "1000",
        "a cube-free median graph, by random convex expansions",
        random::median,
    )
    .random(),
    family("holes", "100x100", "a grid with a tenth of its nodes removed", random::holes).random(),
    family("planar", "1000", "the Delaunay triangulation of random points", random::delaunay)
        .random(),
    family(
        "regular",
        "1000",
        "a ring and random chords, with 3 cables at nearly every node",
        random::regular,
    )
    .random(),
];

/// Why no network was generated.
#[derive(Clone, Debug, thiserror::Error)]
#[non_exhaustive]
pub enum GenerateError {
    /// No family has this name.
    #[error("there is no kind {0:?}; the kinds are {kinds}", kinds = kinds())]
    UnknownKind(String),
    /// The size has the wrong form, or is too small or too large.
    #[error(
        "{size:?} is no size for {}, which is {}; give one like {}, for 2 to {MAX_NODES} nodes and \
         at most {MAX_CABLES} cables",
        .family.kind, .family.description, .family.example
    )]
    #[non_exhaustive]
    BadSize {
        /// The family that was asked for.
        family: Family,
        /// The size that was given.
        size: String,
    },
    /// The network is past a limit.
    #[error(transparent)]
    Build(#[from] BuildError),
}

fn kinds() -> String {
    FAMILIES.iter().map(|family| family.kind).collect::<Vec<_>>().join(", ")
}

/// A connected network of one of the [`FAMILIES`], with ports from 0. The nodes of a lattice are
/// named by their coordinates, as in `3_14`, and all others by number.
///
/// # Examples
///
/// ```
/// let grid = hoplabel_encoder::generate::network("grid", "4x3", 0)?;
/// assert_eq!((grid.node_count(), grid.cables().len()), (12, 17));
/// assert_eq!(grid.ports(grid.find("3_2")?).len(), 2); // A corner.
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn network(kind: &str, size: &str, seed: u64) -> Result<Network, GenerateError> {
    let shape = shape(kind, size, seed)?;
    let mut builder = Builder::default();
    let nodes = (0..shape.nodes).map(|node| builder.node(&shape.name(node)));
    let nodes = nodes.collect::<Result<Vec<_>, _>>()?;
    for (edge, &(a, b)) in shape.edges.iter().enumerate() {
        let (a, b) = match shape.ports.get(edge) {
            Some(&[at_a, at_b]) => (Plug::at(nodes[a], at_a), Plug::at(nodes[b], at_b)),
            None => (Plug::any_port(nodes[a]), Plug::any_port(nodes[b])),
        };
        builder.cable(a, b, 1)?;
    }
    Ok(builder.build()?)
}

pub(crate) fn shape(kind: &str, size: &str, seed: u64) -> Result<Shape, GenerateError> {
    let family = FAMILIES.iter().find(|family| family.kind == kind);
    let &family = family.ok_or_else(|| GenerateError::UnknownKind(kind.to_owned()))?;
    let number = |text: &str| text.trim().parse().ok().filter(|n| (1..=MAX_NODES).contains(n));
    let numbers: Option<Vec<usize>> = size.split(['x', 'X', '×']).map(number).collect();
    numbers
        .and_then(|numbers| (family.make)(&numbers, &mut Rng::new(seed)))
        .filter(|shape| shape.nodes >= 2)
        .ok_or_else(|| GenerateError::BadSize { family, size: size.to_owned() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::components::Components;
    use crate::testing;

    #[test]
    fn every_family_is_simple_and_connected() {
        for family in FAMILIES {
            let shape = testing::shape(family.kind, family.example, 5);
            let graph = testing::graph(&shape);
            assert_eq!(graph.edge_count(), shape.edges.len(), "{}", family.kind);
            assert_eq!(Components::of(&graph).count(), 1, "{}", family.kind);
        }
    }

    #[test]
    fn lattices_have_the_counts_of_their_definitions() {
        let cases = [
            ("grid", "4x3", 12, 17),
            ("torus", "3x4x5", 60, 180),
            ("cylinder", "5x2", 10, 15),
            ("hypercube", "4", 16, 32),
            ("hex", "1x1", 6, 6),
            ("hex", "2x2", 16, 19),
            ("triangles", "3x3", 9, 16),
            ("star", "7", 8, 7),
            ("wheel", "7", 8, 14),
            ("nested", "16x3", 48, 52),
            ("yards", "5x5", 21, 24),
            ("surface", "2x50", 50, 100),
        ];
        for (kind, size, nodes, edges) in cases {
            let shape = testing::shape(kind, size, 0);
            assert_eq!((shape.nodes, shape.edges.len()), (nodes, edges), "{kind} {size}");
        }
    }

    #[test]
    fn sizes_out_of_range_are_refused_before_memory_is_taken() {
        let cases = [
            ("grid", "100000x100000"),
            ("grid", "5"),
            ("grid", "1x1"),
            ("hypercube", "24"),
            ("hypercube", "16000000"),
            ("ring", "2"),
            ("tiling", "5x3x100"),
            ("tree", "-1"),
            ("surface", "3x26"),
        ];
        for (kind, size) in cases {
            assert!(
                matches!(shape(kind, size, 0), Err(GenerateError::BadSize { .. })),
                "{kind} {size}"
            );
        }
    }
}
