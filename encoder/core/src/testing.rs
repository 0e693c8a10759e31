//! What the schemes' tests share: networks in awkward forms, and checks that rest on definitions.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hoplabel_decoder::{Address, Error, Label, Route};

use crate::encode::{Draft, Prepared};
pub use crate::generate::Shape;
use crate::graph::Graph;
use crate::network::{Builder, End, Plug};
use crate::rng::Rng;
use crate::scheme::{self, Job, Parts, Unfit};
use crate::{EncodeError, Network, NodeId, Refusal, Scheme, Silent, Table};

/// One of the families of `hoplabel generate`.
pub fn shape(kind: &str, size: &str, seed: u64) -> Shape {
    crate::generate::shape(kind, size, seed).unwrap()
}

/// The shape as a graph without ports, numbered alike.
pub fn graph(shape: &Shape) -> Graph {
    Graph::from_edges(
        shape.nodes,
        shape.edges.iter().map(|&(a, b)| (NodeId::new(a), NodeId::new(b))),
    )
}

/// Two shapes side by side, with no edge between them.
pub fn beside(first: &Shape, second: &Shape) -> Shape {
    let moved = second.edges.iter().map(|&(a, b)| (a + first.nodes, b + first.nodes));
    Shape::new(first.nodes + second.nodes, first.edges.iter().copied().chain(moved).collect())
}

/// The shape with one edge missing, one added, or the ends of two swapped.
pub fn near_miss(shape: &Shape, rng: &mut Rng) -> Shape {
    let mut edges = shape.edges.clone();
    let (first, second) = (rng.below(edges.len()), rng.below(edges.len()));
    match rng.below(3) {
        0 => _ = edges.swap_remove(first),
        1 => edges.push((rng.below(shape.nodes), rng.below(shape.nodes))),
        _ => (edges[first].1, edges[second].1) = (edges[second].1, edges[first].1),
    }
    Shape::new(shape.nodes, edges)
}

/// How a shape becomes a network.
#[derive(Clone, Copy, Debug)]
pub struct Dress {
    pub seed: u64,
    /// Otherwise the shape's node `i` is `NodeId` `i`.
    pub shuffled_names: bool,
    /// Otherwise ports are the shape's, or count from 0.
    pub arbitrary_ports: bool,
    /// Costs are drawn from 1 to this.
    pub max_cost: u32,
}

impl Dress {
    pub const PLAIN: Self =
        Self { seed: 0, shuffled_names: false, arbitrary_ports: false, max_cost: 1 };

    /// Shuffled names and arbitrary ports, in hops.
    pub fn wild(seed: u64) -> Self {
        Self { seed, shuffled_names: true, arbitrary_ports: true, max_cost: 1 }
    }

    pub fn network(self, shape: &Shape) -> Network {
        let mut rng = Rng::new(self.seed);
        let mut names: Vec<usize> = (0..shape.nodes).collect();
        if self.shuffled_names {
            rng.shuffle(&mut names);
        }
        let mut builder = Builder::default();
        let nodes: Vec<_> =
            names.iter().map(|n| builder.node(&format!("{n:08}")).unwrap()).collect();
        // An odd step visits every `u16` once, so a node's ports differ.
        let mut draw = || [rng.below(3), rng.below(100), rng.below(1 << 16)][rng.below(3)] as u16;
        let mut ports: Vec<_> = nodes.iter().map(|_| (draw(), draw() | 1)).collect();
        for (edge, &(a, b)) in shape.edges.iter().enumerate() {
            let given = shape.ports.get(edge).filter(|_| !self.arbitrary_ports);
            let [a, b] = [(a, 0), (b, 1)].map(|(node, end)| {
                let (port, step) = &mut ports[node];
                *port = port.wrapping_add(*step);
                let port = self.arbitrary_ports.then_some(*port).or(given.map(|ports| ports[end]));
                Plug { port, ..Plug::any_port(nodes[node]) }
            });
            builder.cable(a, b, 1 + rng.below(self.max_cost as usize) as u32).unwrap();
        }
        builder.build().unwrap()
    }
}

/// The network's labels, without the self-check, so that a test sees wrong ones for itself.
pub fn encode(network: Network, scheme: Scheme) -> Result<Table, EncodeError> {
    encode_with(network, scheme, |graph, job| scheme::encode(scheme, graph, job))
}

/// Like [`encode`], with a variant of the scheme's encoder.
pub(crate) fn encode_with(
    network: Network,
    scheme: Scheme,
    encoder: impl Fn(&Graph, &Job<'_>) -> Result<Parts, Unfit>,
) -> Result<Table, EncodeError> {
    let prepared = Prepared::new(&network)?;
    match Draft::new(&prepared, scheme, &Job::new(&Silent), encoder) {
        Ok(draft) => draft.into_table(network, &prepared),
        Err(unfit) => Err(EncodeError::Refused(vec![Refusal::new(scheme, unfit, &network)])),
    }
}

/// Distances from `source`, by a search that shares no code with the encoder's.
pub fn distances(network: &Network, source: NodeId) -> Vec<Option<u64>> {
    let mut distances = vec![None; network.node_count()];
    let mut heap = BinaryHeap::from([Reverse((0, source))]);
    while let Some(Reverse((distance, node))) = heap.pop() {
        if distances[node].is_none() {
            distances[node] = Some(distance);
            let open = network.ports(node).filter(|port| distances[port.peer.node].is_none());
            heap.extend(
                open.map(|port| Reverse((distance + u64::from(port.cost), port.peer.node))),
            );
        }
    }
    distances
}

/// Asserts the distance and the port for all pairs.
pub fn assert_exact(table: &Table) {
    assert_exact_toward(table, table.network().nodes());
}

/// Asserts the distance and the port from every node to each of `destinations`.
pub fn assert_exact_toward(table: &Table, destinations: impl IntoIterator<Item = NodeId>) {
    let network = table.network();
    for to in destinations {
        let distances = distances(network, to);
        for from in network.nodes() {
            let route = table.route(from, to).unwrap_or_else(|e| panic!("{from:?} to {to:?}: {e}"));
            assert_eq!(route.distance().map(u64::from), distances[from], "{from:?} to {to:?}");
            if let Route::Via { port, .. } = route {
                let through = (network.port(End { node: from, port }))
                    .and_then(|port| Some(distances[port.peer.node]? + u64::from(port.cost)));
                assert_eq!(through, distances[from], "port {port} from {from:?} to {to:?}");
            }
        }
    }
}

/// Asserts, on some pairs, that padding changes no answer, that cut-off bytes give no wrong answer,
/// and that damaged bytes give some answer without a panic.
pub fn assert_robust(table: &Table, seed: u64) {
    let ask = |label: &[u8], to: &[u8]| -> Result<Route, Error> {
        Label::new(label)?.route(Address::new(to))
    };
    let mut rng = Rng::new(seed);
    for _ in 0..24 {
        let [from, to] = [(); 2].map(|()| NodeId::new(rng.below(table.network().node_count())));
        let (label, address) = (table.label_bytes(from), table.address(to).as_bytes());
        let answer = Ok(ask(label, address).unwrap());
        for fills in [[0, 0], [0, 0xFF], [0xFF, 0], [0xFF, 0xFF]] {
            let padded = |bytes: &[u8], fill| [bytes, &[fill; 40]].concat();
            assert_eq!(
                ask(&padded(label, fills[0]), &padded(address, fills[1])),
                answer,
                "padding"
            );
        }
        let cuts = |bytes: &[u8]| (0..bytes.len()).rev().step_by(1 + bytes.len() / 200);
        let cut_labels = cuts(label).map(|length| ask(&label[..length], address));
        for cut in cut_labels.chain(cuts(address).map(|length| ask(label, &address[..length]))) {
            assert!(
                cut.is_err() || cut == answer,
                "cut off, {from:?} to {to:?}: {cut:?}, not {answer:?}"
            );
        }
        for _ in 0..100 {
            let mut damaged = [label.to_vec(), address.to_vec()];
            for _ in 0..=rng.below(4) {
                let bytes = &mut damaged[rng.below(2)];
                let (at, random) = (rng.below(bytes.len()), rng.next_u64() as u8);
                bytes[at] = rng.pick(&[0, 0xFF, random, bytes[at] ^ (1 << (random % 8))]);
            }
            _ = ask(&damaged[0], &damaged[1]);
        }
    }
}
