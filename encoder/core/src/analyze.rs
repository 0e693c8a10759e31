//! Facts about a network's shape: its centre, its path lengths, its weak points and its schemes.

mod distances;

use crate::graph::Graph;
use crate::graph::components::Components;
use crate::graph::planar::{is_planar, port_order_genus};
use crate::graph::theta::Theta;
use crate::weak_points::weak_points;
use crate::{Network, NodeId, Progress, Scheme, scheme};

/// What [`analyze`] finds. Parallel cables count as one link, and self-loops as none.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// Pairs of different nodes that a cable joins.
    pub links: usize,
    /// Connected components.
    pub components: usize,
    /// The most neighbours that a node has.
    pub max_degree: usize,
    /// Whether the network can be drawn without crossings.
    pub planar: bool,
    /// The genus of the surface on which the largest component lies if each node's ports, in rising
    /// order, go round it clockwise. Other ports may give a lower one.
    pub port_order_genus: usize,
    /// The number of Θ-classes, if every component is a median graph.
    pub theta_classes: Option<usize>,
    /// Whether every component is a median graph that holds no cube.
    pub cube_free: bool,
    /// The cables whose loss would split a component.
    pub bridges: Vec<(NodeId, NodeId)>,
    /// The nodes whose loss would split a component.
    pub cut_nodes: Vec<NodeId>,
    /// The schemes whose families hold the network, whatever size their labels would be.
    pub schemes: Vec<Scheme>,
    /// The nodes of the largest component; of several as large, the one with the first name.
    pub largest_component: Vec<NodeId>,
    /// Its nodes with the least weighted sum of distances to all its nodes.
    pub median_set: Vec<NodeId>,
    /// The sum of weight × weight × distance over its unordered pairs.
    pub wiener_index: u128,
}

/// Why there is no analysis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AnalyzeError {
    /// There is not one weight for each node.
    #[error("there must be one weight for each node")]
    WeightCount,
    /// The Wiener index cannot be given exactly.
    #[error("the Wiener index is too large for 128 bits; use smaller weights, or fewer decimals")]
    Overflow,
}

/// Analyses `network`, with a weight for each node by its index, or 1 for all.
///
/// This takes near-linear time if the largest component is a median graph in hops. Otherwise it
/// takes one search from each node that has a weight, on all cores.
///
/// # Examples
///
/// ```
/// use hoplabel_encoder::analyze::analyze;
/// use hoplabel_encoder::{Silent, generate};
///
/// let chain = generate::network("path", "5", 0)?;
/// let analysis = analyze(&chain, None, &Silent)?;
/// assert_eq!(analysis.median_set, [chain.find("2")?]); // The best place for a gateway.
/// assert_eq!(analysis.bridges.len(), 4);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn analyze(
    network: &Network,
    weights: Option<&[u64]>,
    progress: &dyn Progress,
) -> Result<Analysis, AnalyzeError> {
    if weights.is_some_and(|weights| weights.len() != network.node_count()) {
        return Err(AnalyzeError::WeightCount);
    }
    let graph = Graph::of_network(network);
    let components = Components::of(&graph);
    let (largest, members) = (components.largest(), components.members(components.largest()));
    let weights: Vec<u64> =
        members.iter().map(|&node| weights.map_or(1, |all| all[node])).collect();
    let largest_graph = components.subgraph(&graph, largest);

    let ((planar, port_order_genus, weak), (families, distances)) = rayon::join(
        || (is_planar(&graph), port_order_genus(&largest_graph), weak_points(network, &graph)),
        || {
            let (families, theta) = Families::of(&graph, &components);
            let distances = match theta.filter(|_| !graph.has_costs()) {
                Some(theta) => {
                    theta.wiener_index(&weights).map(|index| (theta.median_set(&weights), index))
                }
                None => distances::by_search(&largest_graph, &weights, progress),
            };
            (families, distances)
        },
    );
    let (medians, wiener_index) = distances.ok_or(AnalyzeError::Overflow)?;
    let applies = |scheme: &Scheme| match scheme {
        Scheme::Separator => true,
        Scheme::Interval => members.len() <= scheme::interval::MAX_NODES,
        Scheme::Table => members.len() <= scheme::table::MAX_NODES,
        _ if graph.has_costs() => false,
        Scheme::Median => families.cube_free,
        Scheme::Product => families.product,
        Scheme::Curved => families.curved,
        Scheme::Voronoi => planar && members.len() <= scheme::voronoi::MAX_NODES,
        _ => false,
    };
    Ok(Analysis {
        links: graph.edge_count(),
        components: components.count(),
        max_degree: graph.max_degree(),
        planar,
        port_order_genus,
        theta_classes: families.theta_classes,
        cube_free: families.cube_free,
        bridges: weak.bridges,
        cut_nodes: weak.cut_nodes,
        schemes: Scheme::ALL.iter().copied().filter(applies).collect(),
        largest_component: members.to_vec(),
        median_set: medians.into_iter().map(|place| members[place]).collect(),
        wiener_index,
    })
}

/// The families that all components belong to.
struct Families {
    theta_classes: Option<usize>,
    cube_free: bool,
    product: bool,
    curved: bool,
}

impl Families {
    /// Also gives the classes of the largest component, if it is a median graph.
    fn of(graph: &Graph, components: &Components) -> (Self, Option<Theta>) {
        let mut all = Self { theta_classes: Some(0), cube_free: true, product: true, curved: true };
        let (largest, mut of_largest) = (components.largest(), None);
        for component in 0..components.count() {
            let graph = components.subgraph(graph, component);
            let theta = Theta::of(&graph).ok();
            all.theta_classes =
                all.theta_classes.zip(theta.as_ref()).map(|(sum, theta)| sum + theta.class_count());
            all.cube_free &= theta.as_ref().is_some_and(Theta::is_cube_free);
            all.product = all.product && (theta.is_some() || scheme::product::applies(&graph));
            all.curved = all.curved && scheme::curved::applies(&graph);
            if component == largest {
                of_largest = theta;
            }
        }
        (all, of_largest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Silent;
    use crate::rng::Rng;
    use crate::testing::{self, Dress};

    #[test]
    fn the_centre_and_the_index_match_their_definitions() {
        let shapes = [("median", "60"), ("mesh", "3x4x3"), ("planar", "50"), ("regular", "40")];
        for seed in 0..48 {
            let ((kind, size), mut rng) = (shapes[seed as usize % 4], Rng::new(seed));
            let shape =
                testing::beside(&testing::shape(kind, size, seed), &testing::shape("ring", "5", 0));
            let network = Dress { max_cost: [1, 1, 50][seed as usize % 3], ..Dress::wild(seed) }
                .network(&shape);
            let weights: Vec<u64> =
                network.nodes().map(|_| rng.pick(&[0, 1, 7, 1 << 40])).collect();
            let found = analyze(&network, Some(&weights), &Silent).unwrap();

            assert_eq!(found.largest_component.len(), shape.nodes - 5);
            let total = |&node: &NodeId| -> u128 {
                let distances = testing::distances(&network, node).into_iter().zip(&weights);
                distances.map(|(d, &weight)| u128::from(d.unwrap_or(0)) * u128::from(weight)).sum()
            };
            let members = found.largest_component.iter();
            let least = members.clone().map(total).min().unwrap();
            let medians: Vec<_> =
                members.clone().copied().filter(|node| total(node) == least).collect();
            let twice: u128 = members.map(|node| total(node) * u128::from(weights[*node])).sum();
            assert_eq!((found.median_set, found.wiener_index), (medians, twice / 2));
        }
    }

    #[test]
    fn an_index_past_128_bits_is_refused() {
        for size in ["6", "7"] {
            let network = Dress::PLAIN.network(&testing::shape("ring", size, 0));
            let weights = vec![u64::MAX; network.node_count()];
            assert_eq!(
                analyze(&network, Some(&weights), &Silent).unwrap_err(),
                AnalyzeError::Overflow
            );
        }
    }

    #[test]
    fn a_scheme_is_listed_exactly_if_it_encodes() {
        let shapes = [
            ("grid", "4x5"),
            ("hypercube", "4"),
            ("torus", "5x6"),
            ("hex", "3x3"),
            ("tiling", "7x3x60"),
            ("holes", "12x12"),
            ("regular", "30"),
        ];
        for (kind, size) in shapes {
            let network = Dress::PLAIN.network(&testing::shape(kind, size, 0));
            let encodes = |&scheme: &Scheme| testing::encode(network.clone(), scheme).is_ok();
            let expected: Vec<_> = Scheme::ALL.iter().copied().filter(encodes).collect();
            assert_eq!(analyze(&network, None, &Silent).unwrap().schemes, expected, "{kind}");
        }
    }
}
