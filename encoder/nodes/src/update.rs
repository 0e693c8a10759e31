//! Moves a running network to a new label set.
//!
//! 1. Find every board, work out which node of the new table file it is, and check that it can take
//!    its record. Nothing has changed so far.
//! 2. Have the nodes erase their spare slots, all at one time.
//! 3. Put each record in its node's spare slot. From then on, a node routes by both records.
//! 4. Switch the nodes over.
//!
//! The host keeps no state. A second run finds out from the nodes what is left to do.

mod delivery;
mod doubts;
mod options;
mod peers;
mod phases;

use hoplabel_encoder::{NodeId, Progress, Table};
use hoplabel_router::wire::Identity;

use self::delivery::Delivery;
pub(crate) use self::delivery::silence;
use self::doubts::refuse_doubt;
pub use self::options::UpdateOptions;
use self::peers::choose_peers;
pub(crate) use self::peers::namesake;
use crate::check::Comparison;
use crate::placement::Placement;
use crate::record::table_id;
use crate::survey::{Board, Survey};
use crate::{Checked, Difference, Error, Host, Key, Line, Provisioning, UpdateOption, health};

/// What an [`update`] did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Updated {
    /// How many nodes were given a new record.
    pub switched: usize,
    /// How many had theirs already.
    pub unchanged: usize,
    /// How many nodes the new table file puts in other components, where no cable leads.
    pub out_of_reach: usize,
    /// How the network still differs from the new table file.
    pub differences: Vec<Difference>,
    /// The nodes that had [no room](Provisioning::unprotected) for the ways around dead neighbours.
    pub unprotected: Vec<NodeId>,
}

/// Sends every node its record from the `new` table file, blank nodes included, and switches them
/// over.
///
/// ```
/// # use hoplabel_encoder::{EncodeOptions, Silent, encode, generate};
/// # let ring = |size| encode(generate::network("ring", size, 0).unwrap(), &EncodeOptions::default(), &Silent);
/// use hoplabel_nodes::{Emulator, EmulatorOptions, Host, Key, Provisioning, update};
///
/// # let (old, new, key) = (ring("5")?.table, ring("6")?.table, Key([7; 32]));
/// // Five nodes hold the old labels, and a blank sixth has been cabled into their ring.
/// let mut options = EmulatorOptions::default();
/// options.wiring = Some(new.network().clone());
/// let mut emulator = Emulator::native(&Provisioning::new(&old).with_key(key.clone()), options)?;
///
/// let mut host = Host::new(emulator.line(emulator.find("0")?), std::time::Duration::from_secs(5));
/// let updated = update(&mut host, &old, &new, &key, &Default::default(), &Silent)?;
/// assert_eq!(updated.switched, 6);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Whatever stops it, each node holds its old record or its new one, and it can be run again.
pub fn update(
    host: &mut Host<impl Line>,
    old: &Table,
    new: &Table,
    key: &Key,
    options: &UpdateOptions,
    progress: &dyn Progress,
) -> Result<Updated, Error> {
    // Programs match on the variants that this function has always given for a doubt.
    let plan = UpdatePlan::new(host, old, new, options, progress).map_err(|error| match error {
        Error::Doubt(doubt) if doubt.overruled_by == Some(UpdateOption::Peers) => {
            Error::Request(doubt.to_string())
        }
        Error::Doubt(doubt) => Error::Network(doubt.to_string()),
        other => other,
    })?;
    plan.run(host, key, progress)
}

/// An [`update`] that has been checked against the running network, and has changed nothing yet.
pub struct UpdatePlan {
    deliveries: Vec<Delivery>,
    outcome: Updated,
}

impl UpdatePlan {
    /// Finds every board, and makes its record from the `new` table file.
    ///
    /// # Errors
    ///
    /// [`Error::Doubt`] if the network is not as expected, and [`Error::Unfit`] if a node cannot
    /// take its record.
    pub fn new(
        host: &mut Host<impl Line>,
        old: &Table,
        new: &Table,
        options: &UpdateOptions,
        progress: &dyn Progress,
    ) -> Result<Self, Error> {
        if table_id(old) == table_id(new) && old.fingerprint() != new.fingerprint() {
            return Err(Error::Request(
                "the two table files share their 32-bit id, so nodes could not tell their packets \
                 apart; change anything in the new one, such as a name"
                    .into(),
            ));
        }
        let survey = Survey::take(host, &[new, old], progress)?;
        let placement = Placement::new(&survey, new, Some(old), options.attached);
        let comparison = Comparison { survey: &survey, placement: &placement, table: new };
        let checked = comparison.run();
        refuse_doubt(&comparison, &checked.differences, old, options)?;
        let find = |peer| namesake(peer, old, new);
        Self::of_placed(host, &comparison, checked, options.peers.as_deref(), &find)
    }

    /// The plan for boards whose nodes are settled. `find` gives the node that a peer has become.
    pub(crate) fn of_placed(
        host: &mut Host<impl Line>,
        comparison: &Comparison<'_>,
        checked: Checked,
        peers: Option<&[(String, NodeId)]>,
        find: &dyn Fn(Identity) -> Option<NodeId>,
    ) -> Result<Self, Error> {
        let Comparison { survey, placement, table: new } = *comparison;
        let (boards, nodes): (Vec<&Board>, Vec<NodeId>) = (survey.boards.iter().enumerate())
            .filter_map(|(index, board)| Some((board, placement.node_of(index)?)))
            .unzip();
        let peers = choose_peers(host, &boards, peers, find)?;
        let reports = health::read(host, &boards)?;
        let provisioning = Provisioning::new(new);
        let mut deliveries = Vec::new();
        for (index, (&board, &node)) in boards.iter().zip(&nodes).enumerate() {
            let health = reports[index].as_ref().map(|report| &report.node);
            deliveries.extend(Delivery::plan(&provisioning, board, node, &peers[index], health)?);
        }

        let mut differences = checked.differences;
        differences.retain(|it| !it.kind.is_of_record() || new.network().node(&it.node).is_none());
        let (switched, out_of_reach) = (deliveries.len(), checked.out_of_reach);
        let unchanged = boards.len() - switched;
        let unprotected = provisioning.unprotected();
        Ok(Self {
            deliveries,
            outcome: Updated { switched, unchanged, out_of_reach, differences, unprotected },
        })
    }

    /// Sends the records, and switches the nodes over.
    ///
    /// # Errors
    ///
    /// As [`update`].
    pub fn run(
        self,
        host: &mut Host<impl Line>,
        key: &Key,
        progress: &dyn Progress,
    ) -> Result<Updated, Error> {
        phases::erase(host, &self.deliveries, key, progress)
            .and_then(|()| phases::send_records(host, &self.deliveries, key, progress))
            .map_err(|error| with_advice(error, "no node has been switched by this run"))?;
        phases::switch(host, &self.deliveries, key, progress)
            .map_err(|error| with_advice(error, "run the update again to finish it"))?;
        Ok(self.outcome)
    }
}

fn with_advice(error: Error, advice: &str) -> Error {
    match error {
        Error::Network(problem) => Error::Network(format!("{problem}; {advice}")),
        other => other,
    }
}
