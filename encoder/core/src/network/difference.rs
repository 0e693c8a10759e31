//! Tells whether a topology is still the one that a table was made from.

use super::{Cable, CostScale, Network};

impl Network {
    /// The first difference in nodes, cables or costs between this network, "the table", and
    /// `topology`, in words. Display labels, port names and positions do not count.
    pub fn difference(&self, topology: &Self) -> Option<String> {
        let sides = [(self, topology, "the table"), (topology, self, "the topology")];
        for (has, lacks, side) in sides {
            if let Some(name) = has.names.iter().find(|name| lacks.node(name).is_none()) {
                return Some(format!("only {side} has node {name:?}"));
            }
        }
        // The names are equal, and so the node ids are.
        for (has, lacks, side) in sides {
            let is_missing = |cable: &&Cable| {
                lacks.cables.binary_search_by_key(&cable.ends, |other| other.ends).is_err()
            };
            if let Some(cable) = has.cables.iter().find(is_missing) {
                return Some(format!("only {side} has the cable {}", has.describe(cable)));
            }
        }
        let same_scale = self.scale() == topology.scale();
        let mut pairs = self.cables.iter().zip(&topology.cables);
        let (ours, theirs) = pairs.find(|(ours, theirs)| match same_scale {
            true => ours.cost != theirs.cost,
            false => self.cost_text(ours) != topology.cost_text(theirs),
        })?;
        Some(format!(
            "the cable {} costs {} in the table, and {} in the topology",
            self.describe(ours),
            self.cost_text(ours),
            topology.cost_text(theirs)
        ))
    }

    fn scale(&self) -> CostScale {
        self.cost_scale.unwrap_or(CostScale::ONE)
    }

    fn cost_text(&self, cable: &Cable) -> String {
        self.scale().unscale(cable.cost.into())
    }

    fn describe(&self, cable: &Cable) -> String {
        let [a, b] = cable.ends.map(|end| format!("{:?} port {}", self.name(end.node), end.port));
        format!("from {a} to {b}")
    }
}
