//! Tries the schemes in turn, and builds no more of each than it takes to know the winner.

use super::assemble::Draft;
use super::rank::{Grade, Rank};
use super::{EncodeError, EncodeOptions, Figures, Prefer, Prepared, Refusal};
use crate::limits::CONSTANT_TIME_INSTRUCTIONS;
use crate::scheme::{self, Ceiling, Job, Unfit};
use crate::{Network, Progress, Scheme};

/// The quickest to build come first, because their rank lets the others give up early.
const FAST_ORDER: [Scheme; 6] = {
    use Scheme::*;
    [Product, Median, Curved, Interval, Separator, Table]
};
const SMALL_ORDER: [Scheme; 6] = {
    use Scheme::*;
    [Product, Median, Curved, Separator, Interval, Table]
};

/// Up to this many nodes a `table` is so cheap that it is built even to learn its exact size.
const CHEAP_TABLE_NODES: usize = 2048;
/// Up to this many nodes, an explanation is worth the schemes that search from every node.
const EXPLAINED_NODES: usize = 16_384;

/// What became of one scheme.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Candidate {
    /// The scheme.
    pub scheme: Scheme,
    /// What its labels take, if they were built.
    pub figures: Option<Figures>,
    /// Why it was not used, or `None` for the scheme that was.
    pub refusal: Option<Refusal>,
}

pub(super) struct Contest<'a> {
    network: &'a Network,
    prepared: &'a Prepared,
    options: &'a EncodeOptions,
    progress: &'a dyn Progress,
    /// A lower bound on the `table` scheme's largest label.
    pub routing_table_bytes: usize,
    leader: Option<(Draft, Rank)>,
    losers: Vec<Loser>,
}

struct Loser {
    scheme: Scheme,
    figures: Option<Figures>,
    why: Unfit,
}

impl<'a> Contest<'a> {
    pub fn new(
        network: &'a Network,
        prepared: &'a Prepared,
        options: &'a EncodeOptions,
        progress: &'a dyn Progress,
    ) -> Self {
        let largest = prepared.components.subgraph(&prepared.graph, prepared.components.largest());
        let routing_table_bytes = scheme::table::estimate(&largest).largest;
        let (leader, losers) = (None, Vec::new());
        Self { network, prepared, options, progress, routing_table_bytes, leader, losers }
    }

    /// The winner's labels, and what became of each scheme.
    pub fn run(mut self) -> Result<(Draft, Vec<Candidate>), EncodeError> {
        let order = match (&self.options.scheme, self.options.prefer) {
            (Some(scheme), _) => std::slice::from_ref(scheme),
            (None, Prefer::Fast) => &FAST_ORDER,
            (None, Prefer::Small) => &SMALL_ORDER,
        };
        for &scheme in order {
            if self.can_win(scheme) {
                self.enter(scheme);
            }
        }
        let Some((winner, _)) = self.leader.take() else { return Err(self.failure()) };
        if self.options.explain {
            let others = Scheme::ALL.iter().filter(|&&scheme| scheme != winner.scheme);
            others.for_each(|&scheme| self.explain(scheme));
        }
        let lost = self.losers.iter().map(|loser| Candidate {
            scheme: loser.scheme,
            figures: loser.figures,
            refusal: Some(self.refusal(loser)),
        });
        let won = Candidate { scheme: winner.scheme, figures: Some(winner.figures), refusal: None };
        let candidates = [won].into_iter().chain(lost).collect();
        Ok((winner, candidates))
    }

    fn can_win(&self, scheme: Scheme) -> bool {
        let Some((_, leader)) = &self.leader else { return true };
        match scheme {
            // A search from every node is too dear for a chance to undercut first-grade labels.
            Scheme::Interval if leader.grade == Grade::First => false,
            _ => self.best_grade(scheme) <= leader.grade,
        }
    }

    fn best_grade(&self, scheme: Scheme) -> Grade {
        let is_over_budget = self.routing_table_bytes > self.options.label_budget();
        match (scheme, self.options.prefer) {
            (Scheme::Table, Prefer::Fast) if is_over_budget => Grade::Third,
            _ => Grade::best_of(scheme, self.options),
        }
    }

    fn enter(&mut self, scheme: Scheme) {
        let draft = match self.build_to_win(scheme) {
            Ok(draft) => draft,
            Err(why) => return self.losers.push(Loser { scheme, figures: None, why }),
        };
        let rank = Rank::of(scheme, draft.figures, self.options);
        let (lost, why) = match self.objection(draft.figures) {
            Some(objection) => (Some(draft), objection),
            None if self.leader.as_ref().is_some_and(|(_, leader)| *leader <= rank) => {
                (Some(draft), Unfit::Larger)
            }
            None => (self.leader.replace((draft, rank)).map(|(beaten, _)| beaten), Unfit::Larger),
        };
        let loser = |lost: Draft| Loser { scheme: lost.scheme, figures: Some(lost.figures), why };
        self.losers.extend(lost.map(loser));
    }

    /// The scheme's labels, unless it finds on the way that they are too large or would lose.
    fn build_to_win(&self, scheme: Scheme) -> Result<Draft, Unfit> {
        let options = self.options;
        if let Some(reason) = options.bars(scheme) {
            return Err(Unfit::because(reason));
        }
        // `interval` gives up on a forecast, which may err, so only where `separator` can take over.
        let has_fallback = options.scheme.is_none() && options.bars(Scheme::Separator).is_none();
        let label_limit = match scheme {
            Scheme::Interval => has_fallback
                .then(|| options.label_budget().min(options.label_limit().unwrap_or(usize::MAX))),
            _ => options.label_limit(),
        };
        // A scheme that may reach a better grade wins at any price.
        let to_beat = self.leader.as_ref().map(|&(_, rank)| rank);
        let to_beat = to_beat.filter(|rank| rank.grade == self.best_grade(scheme));
        let ceiling = to_beat.map(|Rank { grade, price }| {
            Draft::ceiling(price, grade.address_weight(options), self.prepared)
        });
        self.build(scheme, ceiling, label_limit)
    }

    fn build(
        &self,
        scheme: Scheme,
        ceiling: Option<Ceiling>,
        label_limit: Option<usize>,
    ) -> Result<Draft, Unfit> {
        let bytes = self.routing_table_bytes;
        if scheme == Scheme::Table
            && self.network.node_count() > CHEAP_TABLE_NODES
            && label_limit.is_some_and(|limit| bytes > limit)
        {
            return Err(Unfit::OverLimit { bytes });
        }
        let job = Job { ceiling, label_limit, cuts: self.options.cuts, ..Job::new(self.progress) };
        Draft::new(self.prepared, scheme, &job, |graph, job| scheme::encode(scheme, graph, job))
    }

    /// Why labels with these figures are not allowed, if they are not.
    fn objection(&self, figures: Figures) -> Option<Unfit> {
        let Figures { address_bytes, label_bytes, instructions, constant_time } = figures;
        let capacity = self.options.capacity.as_ref();
        let label_room = capacity.map(|capacity| capacity.label_room(address_bytes));
        let address_room = capacity.map(|capacity| capacity.address_bytes);
        let reason = if self.options.max_label_bytes.is_some_and(|limit| label_bytes > limit) {
            format!("its largest label takes {label_bytes} bytes")
        } else if let Some(room) = label_room.filter(|&room| label_bytes > room) {
            format!("its largest label takes {label_bytes} bytes, and the firmware holds {room}")
        } else if let Some(room) = address_room.filter(|&room| address_bytes > room) {
            format!(
                "its longest address takes {address_bytes} bytes, and the firmware's frames have \
                 room for {room}"
            )
        } else if self.options.constant_time && !constant_time {
            format!(
                "its worst query takes about {instructions} instructions, and constant time means \
                 at most {CONSTANT_TIME_INSTRUCTIONS}"
            )
        } else {
            return None;
        };
        Some(Unfit::because(reason))
    }

    /// Builds a scheme that has not won, if that was skipped or cut short, to learn its figures.
    fn explain(&mut self, scheme: Scheme) {
        let place = self.losers.iter().position(|loser| loser.scheme == scheme);
        let earlier = place.map(|place| self.losers.remove(place));
        let is_large = self.network.node_count() > EXPLAINED_NODES;
        let is_settled = |loser: &Loser| match loser.why {
            _ if loser.figures.is_some() => true,
            Unfit::Refused { .. } => self.options.bars(scheme).is_none(),
            Unfit::OverLimit { .. } => is_large,
            Unfit::Larger => false,
        };
        if let Some(loser) = earlier.filter(is_settled) {
            return self.losers.push(loser);
        }
        let label_limit = is_large.then(|| self.options.label_budget());
        let built = match scheme {
            Scheme::Voronoi if is_large => Err(Unfit::because(format!(
                "it is built only when asked for, above {EXPLAINED_NODES} nodes"
            ))),
            _ => self.build(scheme, None, label_limit),
        };
        self.losers.push(match built.map(|draft| draft.figures) {
            Ok(figures) => {
                let barred = self.options.bars(scheme).map(Unfit::because);
                let why = barred.or(self.objection(figures)).unwrap_or(Unfit::Larger);
                Loser { scheme, figures: Some(figures), why }
            }
            Err(why) => Loser { scheme, figures: None, why },
        });
    }

    fn refusal(&self, loser: &Loser) -> Refusal {
        let budget = self.options.label_budget();
        let why = match (&loser.why, loser.figures) {
            (Unfit::Larger, _) if self.options.scheme.is_some() => {
                Unfit::because("another scheme was asked for")
            }
            (Unfit::Larger, _) if loser.scheme == Scheme::Voronoi => {
                Unfit::because("it is used only when asked for")
            }
            (Unfit::Larger, Some(figures)) if self.options.prefer == Prefer::Fast => {
                Unfit::because(if !figures.constant_time {
                    "its queries do not take constant time".to_owned()
                } else if figures.label_bytes > budget {
                    format!("its largest label is over {budget} bytes")
                } else {
                    "it costs a node more".to_owned()
                })
            }
            (Unfit::Larger, _) => Unfit::because("it costs a node more"),
            (why, _) => why.clone(),
        };
        Refusal::new(loser.scheme, why, self.network)
    }

    fn failure(&self) -> EncodeError {
        let refusals = self.losers.iter().map(|loser| self.refusal(loser)).collect();
        let built = self.losers.iter().filter_map(|loser| Some((loser.figures?, loser.scheme)));
        let smallest = built.map(|(figures, scheme)| (figures.label_bytes, scheme));
        match self.options.max_label_bytes.zip(smallest.min_by_key(|&(bytes, _)| bytes)) {
            Some((limit, (smallest, scheme))) if smallest > limit => {
                EncodeError::OverLimit { limit, smallest, scheme, refusals }
            }
            _ => EncodeError::Refused(refusals),
        }
    }
}
