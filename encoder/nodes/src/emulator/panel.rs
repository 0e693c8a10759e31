//! The patch panel: which port of an emulated network is cabled to which.

use std::cell::RefCell;
use std::collections::BTreeMap;

use hoplabel_encoder::network::End;
use hoplabel_encoder::{Network, NodeId};

use super::broadcast::Tally;
use super::noise::Noise;
use crate::Error;
use crate::error::shown;

pub(super) struct Panel {
    names: Vec<String>,
    by_name: BTreeMap<String, NodeId>,
    /// Each end of each cable, with its other end.
    cables: BTreeMap<End, End>,
    at_start: BTreeMap<End, End>,
    background_noise: Noise,
    /// The pairs of nodes that have noise of their own, the lower id first.
    local_noise: BTreeMap<(NodeId, NodeId), Noise>,
    /// Set while broadcasts are counted.
    pub tally: RefCell<Option<Tally>>,
}

impl Panel {
    /// The nodes of both networks, with the cables of `wiring` if there is one.
    pub fn new(
        planned: &Network,
        wiring: Option<&Network>,
        max_nodes: usize,
        how: &str,
    ) -> Result<Self, Error> {
        let wiring = wiring.unwrap_or(planned);
        let added = wiring
            .nodes()
            .map(|node| wiring.name(node))
            .filter(|name| planned.node(name).is_none());
        let count = planned.node_count() + added.clone().count();
        if count > max_nodes {
            return Err(Error::Request(format!(
                "the network has {count} nodes, and at most {max_nodes} are emulated {how}"
            )));
        }
        let names: Vec<String> =
            planned.nodes().map(|node| planned.name(node)).chain(added).map(Into::into).collect();
        let by_name: BTreeMap<_, _> = names.iter().cloned().zip(NodeId::all(count)).collect();
        let cables: BTreeMap<_, _> = (wiring.cables().iter())
            .map(|cable| cable.ends.map(|end| End { node: by_name[wiring.name(end.node)], ..end }))
            .flat_map(|[a, b]| [(a, b), (b, a)])
            .collect();
        Ok(Self {
            names,
            by_name,
            at_start: cables.clone(),
            cables,
            background_noise: Noise::default(),
            local_noise: BTreeMap::new(),
            tally: RefCell::default(),
        })
    }

    /// Notes bytes that enter the cable at `from`.
    pub fn note_crossing(&self, from: End, bytes: &[u8]) {
        self.tally.borrow_mut().iter_mut().for_each(|tally| tally.add(from, bytes));
    }

    pub fn nodes(&self) -> impl Iterator<Item = NodeId> + use<> {
        NodeId::all(self.names.len())
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node]
    }

    pub fn find(&self, name: &str) -> Option<NodeId> {
        self.by_name.get(name).copied()
    }

    pub fn other_end(&self, end: End) -> Option<End> {
        self.cables.get(&end).copied()
    }

    /// Each cable at the node, its own end first.
    pub fn cables_of(&self, node: NodeId) -> impl Iterator<Item = (End, End)> + Clone {
        ends_at(&self.cables, node)
    }

    pub fn cut(&mut self, a: NodeId, b: NodeId, planned: &Network) -> Result<usize, Error> {
        let between =
            || self.cables_of(a).filter(|(near, far)| far.node == b && (a != b || near < far));
        let cost = |end: End| {
            (end.node.index() < planned.node_count())
                .then(|| planned.port(end))
                .flatten()
                .map_or(u32::MAX, |port| port.cost)
        };
        let (near, _) =
            between().min_by_key(|&(near, _)| cost(near)).ok_or_else(|| self.no_cable(a, b))?;
        let left = between().count() - 1;
        self.unplug(near);
        Ok(left)
    }

    pub fn swap(&mut self, first: End, second: End) {
        let moved = |end| match end {
            _ if end == first => second,
            _ if end == second => first,
            _ => end,
        };
        let pulled = [first, second].map(|near| Some((near, self.unplug(near)?)));
        for (near, far) in pulled.into_iter().flatten() {
            self.plug(moved(near), moved(far));
        }
    }

    pub fn restore(&mut self, a: NodeId, b: NodeId) -> Result<(), Error> {
        let between: Vec<_> = ends_at(&self.at_start, a).filter(|(_, far)| far.node == b).collect();
        if between.is_empty() {
            return Err(self.no_cable(a, b));
        }
        between.into_iter().for_each(|(near, far)| self.plug(near, far));
        Ok(())
    }

    pub fn restore_all(&mut self) {
        self.cables.clone_from(&self.at_start);
    }

    pub fn set_background_noise(&mut self, noise: Noise) {
        self.background_noise = noise;
    }

    pub fn set_noise(&mut self, a: NodeId, b: NodeId, noise: Noise) -> Result<(), Error> {
        if !self.cables_of(a).chain(ends_at(&self.at_start, a)).any(|(_, far)| far.node == b) {
            return Err(self.no_cable(a, b));
        }
        self.local_noise.insert((a.min(b), a.max(b)), noise);
        Ok(())
    }

    /// The noise on the cables between two nodes.
    pub fn noise(&self, a: NodeId, b: NodeId) -> Noise {
        *self.local_noise.get(&(a.min(b), a.max(b))).unwrap_or(&self.background_noise)
    }

    pub fn is_noisy(&self) -> bool {
        self.local_noise.values().chain([&self.background_noise]).any(|noise| noise.is_audible())
    }

    /// Takes out the cable at `end`, and gives where its other end was.
    fn unplug(&mut self, end: End) -> Option<End> {
        self.cables.remove(&end).inspect(|far| _ = self.cables.remove(far))
    }

    fn plug(&mut self, a: End, b: End) {
        self.unplug(a);
        self.unplug(b);
        self.cables.extend([(a, b), (b, a)]);
    }

    fn no_cable(&self, a: NodeId, b: NodeId) -> Error {
        Error::Request(format!(
            "no cable joins {} and {}",
            shown(self.name(a)),
            shown(self.name(b))
        ))
    }
}

fn ends_at(cables: &BTreeMap<End, End>, node: NodeId) -> impl Iterator<Item = (End, End)> + Clone {
    cables
        .range(End { node, port: 0 }..=End { node, port: u16::MAX })
        .map(|(&near, &far)| (near, far))
}
