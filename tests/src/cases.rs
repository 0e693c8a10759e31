//! Questions for the test firmware, with answers from graph search.

use hoplabel::{NodeId, Table};

use crate::oracle::{Oracle, Paths};

/// Which code answers a case.
#[derive(Clone, Copy, Debug)]
pub enum Router {
    /// The decoder.
    Decoder = 0,
    /// A list of routes, searched from its start.
    LinearTable = 1,
    /// Coordinates on a full grid.
    Xy = 2,
}

/// One query and its right answers.
#[derive(Clone, Debug)]
pub struct Case {
    /// Which code is asked.
    pub router: Router,
    /// What the source stores.
    pub label: Vec<u8>,
    /// What the packet carries.
    pub address: Vec<u8>,
    /// The distance, if there is a path.
    pub distance: Option<u64>,
    /// Each port that starts a shortest path.
    pub ports: Vec<u16>,
    /// The source and the destination.
    pub pair: (NodeId, NodeId),
}

impl Case {
    fn new(table: &Table, from: NodeId, to: NodeId, paths: &Paths<'_>) -> Self {
        Self {
            router: Router::Decoder,
            label: table.label_bytes(from).to_vec(),
            address: table.address(to).as_bytes().to_vec(),
            distance: paths.distance(from),
            ports: paths.ports(from).collect(),
            pair: (from, to),
        }
    }

    pub(crate) fn write(&self, file: &mut Vec<u8>) {
        let lengths =
            [self.label.len(), self.address.len(), 2 * self.ports.len()].map(|n| n as u64);
        let numbers = [self.router as u64, self.distance.map_or(0, |distance| distance + 1)];
        file.extend(numbers.into_iter().chain(lengths).flat_map(u64::to_le_bytes));
        file.extend(self.label.iter().chain(&self.address));
        file.extend(self.ports.iter().flat_map(|port| port.to_le_bytes()));
    }
}

/// Every ordered pair.
pub fn all_pairs(table: &Table) -> Vec<Case> {
    let (oracle, nodes) = (Oracle::new(table.network()), table.network().nodes());
    let toward = |to| {
        let paths = oracle.paths_to(to);
        nodes.clone().map(move |from| Case::new(table, from, to, &paths))
    };
    nodes.clone().flat_map(toward).collect()
}

/// Two seeded samples of `side` × `side` pairs. The first is uniform, for means. The second is for
/// worst cases: it has the longest label and address, and pairs at every scale of distance.
pub fn samples(table: &Table, side: usize) -> [Vec<Case>; 2] {
    let oracle = Oracle::new(table.network());
    let nodes: Vec<_> = table.network().nodes().collect();
    let longest = |length: &dyn Fn(NodeId) -> usize| {
        nodes.iter().copied().max_by_key(|&node| length(node)).expect("a network has a node")
    };
    let longest_label = longest(&|node| table.label_bytes(node).len());
    let longest_address = longest(&|node| table.address(node).as_bytes().len());

    let mut rng = fastrand::Rng::with_seed(9);
    let mut below = |bound: usize| rng.u32(..bound as u32) as usize;
    let (mut uniform, mut hard) = (Vec::new(), Vec::new());
    let (mut hops, mut nearest_first) = (Vec::new(), Vec::new());
    for round in 0..side {
        let to = if round == 0 { longest_address } else { nodes[below(nodes.len())] };
        let paths = oracle.paths_to(to);
        oracle.breadth_first(to.index(), &mut hops, &mut nearest_first);
        hard.push(Case::new(table, longest_label, to, &paths));
        for _ in 0..side {
            uniform.push(Case::new(table, nodes[below(nodes.len())], to, &paths));
            let scale = nearest_first.len() >> below(nearest_first.len().ilog2() as usize + 1);
            hard.push(Case::new(table, nodes[nearest_first[below(scale)] as usize], to, &paths));
        }
    }
    [uniform, hard]
}
