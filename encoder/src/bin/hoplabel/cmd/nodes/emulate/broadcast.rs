//! A broadcast, as `emulate` prints it.

use std::collections::BTreeMap;
use std::fmt;

use hoplabel::nodes::Spread;
use hoplabel::{Network, NodeId};

use crate::output::{Tsv, counted};

#[derive(serde::Serialize)]
pub struct Broadcast<'a> {
    from: &'a str,
    /// A stopped node has 0, and is not missed.
    received: BTreeMap<&'a str, u32>,
    frames: usize,
    #[serde(skip)]
    missed: Vec<&'a str>,
}

impl<'a> Broadcast<'a> {
    pub fn new(network: &'a Network, from: NodeId, spread: Spread) -> Self {
        let counts = network.nodes().map(|node| network.name(node)).zip(&spread.received);
        Self {
            from: network.name(from),
            received: counts.clone().map(|(name, count)| (name, count.unwrap_or(0))).collect(),
            frames: spread.frames,
            missed: counts.filter(|(_, count)| **count == Some(0)).map(|(name, _)| name).collect(),
        }
    }

    pub fn is_whole(&self) -> bool {
        self.missed.is_empty() && self.received.values().all(|&count| count <= 1)
    }
}

impl fmt::Display for Broadcast<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = counted(self.received.values().filter(|&&count| count > 0).count(), "node");
        write!(f, "{} to all: {nodes} in {}", Tsv(self.from), counted(self.frames, "frame"))?;
        let missed: Vec<_> = self.missed.iter().map(|name| Tsv(name).to_string()).collect();
        if missed.is_empty() { Ok(()) } else { write!(f, "; missed {}", missed.join(", ")) }
    }
}
