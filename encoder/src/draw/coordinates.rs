//! Places nodes where the topology file has them.

use hoplabel_encoder::Network;
use hoplabel_encoder::graph::Graph;
use hoplabel_encoder::graph::traversal::breadth_first;

use super::block::{Block, rescale};
use super::geometry::Point;

/// Rounds in which a node without coordinates moves toward the middle of its neighbours.
const ROUNDS: usize = 30;

/// The nodes that have coordinates, and all that are connected to them; or `None` if the file gives
/// too few different places to show the network.
pub(super) fn place(network: &Network, graph: &Graph) -> Option<Block> {
    let given = |node| Some((node, network.position(node)?));
    let given = network.nodes().filter_map(given);
    let (mut nodes, mut known): (Vec<_>, Vec<_>) =
        given.map(|(node, at)| (node, Point::new(at.x.into(), -f64::from(at.y)))).unzip();
    let mut places: Vec<_> = known.iter().map(|at| (at.x.to_bits(), at.y.to_bits())).collect();
    places.sort_unstable();
    places.dedup();
    let linked = graph.nodes().filter(|&node| graph.degree(node) > 0).count();
    if places.len() < 2 || 2 * places.len() < linked {
        return None;
    }
    rescale(&mut known);

    let mut points = vec![None; graph.node_count()];
    nodes.iter().zip(&known).for_each(|(&node, &point)| points[node] = Some(point));
    let neighbours = |node| graph.neighbours(node);
    breadth_first(&mut nodes, neighbours, |node, &neighbour| {
        points[neighbour].is_none().then(|| {
            points[neighbour] = points[node];
            neighbour
        })
    });
    for _ in 0..ROUNDS {
        for (&node, aside) in nodes[known.len()..].iter().zip(Point::directions()) {
            let sum: Point = graph.neighbours(node).iter().filter_map(|&next| points[next]).sum();
            // The step aside keeps a leaf off its neighbour, and a junction off a straight cable.
            points[node] = Some((sum + aside) * (1.0 / graph.degree(node) as f64));
        }
    }
    Some(Block { points: nodes.iter().filter_map(|&node| points[node]).collect(), nodes })
}
