//! The baseline: each node stores the distance and the port to every node.
//!
//! It fits any network. Labels take O(n log n) bits, a query O(1) time, and encoding one search
//! from each node.

use hoplabel_decoder::layout::table::{INDEX_BITS, WIDTH_BITS};

use super::{Job, Parts, Unfit};
use crate::NodeId;
use crate::bits::width_of;
use crate::graph::Graph;
use crate::graph::search::Search;
use crate::limits::MAX_LABEL_BYTES;

pub(crate) const MAX_NODES: usize = 1 << INDEX_BITS;

pub(super) fn encode(graph: &Graph, job: &Job<'_>) -> Result<Parts, Unfit> {
    let nodes = graph.node_count();
    let Estimate { largest, total } = estimate(graph);
    let address_bytes = INDEX_BITS as usize / 8;
    job.beatable(address_bytes, address_bytes + largest)?;
    if total > MAX_LABEL_BYTES {
        return Err(Unfit::because(format!(
            "its labels would take {} MiB or more, and the limit is {} MiB",
            total >> 20,
            MAX_LABEL_BYTES >> 20
        )));
    }
    if nodes > MAX_NODES {
        return Err(Unfit::because(format!("it takes components of up to {MAX_NODES} nodes")));
    }

    job.progress.begin("searching from each node", nodes as u64);
    let scratch = || (Search::new(graph), vec![0u16; nodes]);
    Ok(Parts::write_with(nodes, scratch, |(search, ports), source, address, local| {
        search.run(source);
        first_ports(graph, search, ports);
        let (port_bits, distance_bits) = (port_bits(graph, source), width_of(search.farthest().1));
        address.push(source.0, INDEX_BITS);
        local.push(port_bits, WIDTH_BITS);
        local.push(distance_bits, WIDTH_BITS);
        local.push(nodes as u64 - 1, INDEX_BITS);
        for node in graph.nodes() {
            local.push(ports[node], port_bits);
            local.push(search.distance(node).expect("the graph is connected"), distance_bits);
        }
        job.progress.advance(1);
    }))
}

/// Lower bounds on the bytes of rows, from a few searches.
pub(crate) struct Estimate {
    pub largest: usize,
    pub total: u64,
}

pub(crate) fn estimate(graph: &Graph) -> Estimate {
    // No node's farthest node is nearer than these three far-apart ones are.
    let mut reach = vec![0; graph.node_count()];
    let (mut search, mut landmark) = (Search::new(graph), NodeId(0));
    for _ in 0..3 {
        let (farthest, radius) = search.run(landmark).farthest();
        for (node, distance) in search.reached() {
            reach[node] = distance.max(radius - distance).max(reach[node]);
        }
        landmark = farthest;
    }
    let bytes = graph.nodes().map(|node| {
        let row_bits = port_bits(graph, node) + width_of(reach[node]);
        (row_bits as usize * graph.node_count()).div_ceil(8)
    });
    Estimate { largest: bytes.clone().max().unwrap_or(0), total: bytes.map(|b| b as u64).sum() }
}

fn port_bits(graph: &Graph, node: NodeId) -> u32 {
    width_of(graph.arcs(node).map(|arc| graph.port(arc)).max().unwrap_or(0))
}

/// For each node, the port at the search's source that starts a shortest path to it.
fn first_ports(graph: &Graph, search: &Search<'_>, ports: &mut [u16]) {
    ports[search.order()[0]] = 0;
    for (node, distance) in search.reached() {
        for arc in graph.arcs(node) {
            let head = graph.head(arc);
            if search.distance(head) == Some(distance + u64::from(graph.cost(arc))) {
                ports[head] = if distance == 0 { graph.port(arc) } else { ports[node] };
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use crate::testing::{self, Dress};
    use crate::{EncodeError, Scheme};

    #[test]
    fn any_network_matches_graph_search() {
        for seed in 0..60 {
            let shape = testing::shape(
                ["holes", "regular", "planar"][seed % 3],
                ["9x7", "30", "40"][seed % 3],
                seed as u64,
            );
            let dress =
                Dress { max_cost: [1, 3, 1 << 26][seed / 3 % 3], ..Dress::wild(seed as u64) };
            let table = testing::encode(dress.network(&shape), Scheme::Table).unwrap();
            testing::assert_exact(&table);
            testing::assert_robust(&table, seed as u64);
        }
    }

    #[test]
    fn a_table_past_the_limit_is_refused_before_it_is_built() {
        let network = Dress::PLAIN.network(&testing::shape("path", "100000", 0));
        let error = testing::encode(network, Scheme::Table).unwrap_err();
        assert!(matches!(&error, EncodeError::Refused(_)), "{error}");
        assert!(error.to_string().contains("the limit is 4096 MiB"), "{error}");
    }
}
