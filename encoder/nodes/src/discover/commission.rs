//! Loads the boards that have been discovered.

use hoplabel_encoder::{Capacity, Network, NodeId, Progress, Table};

use super::Discovery;
use crate::check::Comparison;
use crate::placement::Placement;
use crate::update::namesake;
use crate::{Difference, Doubt, Error, Host, Key, Line, UpdatePlan, Updated, record};

/// How to [commission](Discovery::commission).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CommissionOptions<'a> {
    /// Roles and their nodes in the table file. With `None`, each node keeps the peers that it has,
    /// and a blank one gets those of the node nearest the host.
    pub peers: Option<Vec<(String, NodeId)>>,
    /// The table file that the nodes were last given. It tells who a peer was whose board is gone.
    pub earlier: Option<&'a Table>,
}

impl Discovery {
    /// What the boards' firmwares leave for the labels of `network`.
    pub fn capacity(&self, network: &Network) -> Capacity {
        let abilities: Vec<_> = self.survey.boards.iter().map(|board| board.abilities).collect();
        record::capacity(network, &abilities)
    }

    /// How the cables differ from those of a table file, with each board taken for the node of its name.
    pub fn differences(&self, table: &Table) -> Vec<Difference> {
        let placement = Placement::by_names(&self.names, table);
        let mut differences =
            Comparison { survey: &self.survey, placement: &placement, table }.run().differences;
        differences.retain(|difference| !difference.kind.is_of_record());
        differences
    }

    /// Gives each board the record of the node with its name, unless it has that already.
    ///
    /// # Errors
    ///
    /// As [`update`](crate::update). Whatever stops it, discovering and commissioning again finishes it.
    pub fn commission(
        &self,
        host: &mut Host<impl Line>,
        table: &Table,
        key: &Key,
        options: &CommissionOptions<'_>,
        progress: &dyn Progress,
    ) -> Result<Updated, Error> {
        if !self.is_complete() {
            let problem = "a board is cabled in, and does not respond".into();
            return Err(Doubt { problem, overruled_by: None }.into());
        }
        let placement = Placement::by_names(&self.names, table);
        let comparison = Comparison { survey: &self.survey, placement: &placement, table };
        let holder = |peer| {
            let mut boards = self.survey.boards.iter();
            placement.node_of(
                boards.position(|board| board.record.is_ok_and(|held| held.identity == peer))?,
            )
        };
        let find =
            |peer| namesake(peer, options.earlier.unwrap_or(table), table).or_else(|| holder(peer));
        let plan = UpdatePlan::of_placed(
            host,
            &comparison,
            comparison.run(),
            options.peers.as_deref(),
            &find,
        )?;
        plan.run(host, key, progress)
    }
}
