//! Merges the records that list one cable more than once.

use std::collections::BTreeMap;

use hoplabel_encoder::NodeId;
use hoplabel_encoder::graph::group_by_key;
use hoplabel_encoder::network::Builder;

use super::record::{Port, Record};
use crate::decimal::Decimal;
use crate::error::{Error, Result};
use crate::options::TwoCosts;
use crate::remedy::{Remedy, Setting};
use crate::warnings::{Tidied, Warnings};

/// Leaves one record for each cable, with its cost if `costs` has one for each record.
///
/// `are_named` says that each record without ports has a name of its own, and so is a cable.
pub(super) fn merge(
    records: &mut Vec<Record>,
    costs: &mut Vec<Decimal>,
    builder: &Builder,
    two_costs: Option<TwoCosts>,
    are_named: bool,
    warnings: &mut Warnings,
) -> Result<()> {
    let keeps_parallel = are_named && !lists_both_directions(records);
    let later_nodes = records.iter().map(|record| record.ends()[1].0.index());
    let (starts, mut order) = group_by_key(builder.node_count(), later_nodes.zip(0u32..));
    let kept = vec![true; records.len()];
    let mut merger = Merger { records, costs, kept, builder, two_costs, keeps_parallel, warnings };
    for range in starts.windows(2) {
        let at_node = &mut order[range[0] as usize..range[1] as usize];
        at_node.sort_unstable_by_key(|&at| (merger.pair(at), merger.ports(at), at));
        let mut rest = &*at_node;
        while let Some(pair) = rest.chunk_by(|&a, &b| merger.pair(a) == merger.pair(b)).next() {
            rest = &rest[pair.len()..];
            if pair.len() > 1 {
                merger.merge_pair(pair)?;
            }
        }
    }
    let kept = merger.kept;
    retain(records, &kept);
    retain(costs, &kept);
    Ok(())
}

/// Whether each link stands as often from one end as from the other, as in a directed graph.
fn lists_both_directions(records: &[Record]) -> bool {
    let [mut forward, mut backward] = [[0, 1], [1, 0]].map(|order| {
        records.iter().map(|record| order.map(|end| record.nodes[end])).collect::<Vec<_>>()
    });
    forward.sort_unstable();
    backward.sort_unstable();
    forward == backward
}

fn retain<T>(items: &mut Vec<T>, kept: &[bool]) {
    let mut kept = kept.iter();
    items.retain(|_| kept.next() == Some(&true));
}

impl Record {
    fn is_reversed(&self) -> bool {
        (self.nodes[1], self.ports[1]) < (self.nodes[0], self.ports[0])
    }

    /// The same for both directions.
    fn ends(&self) -> [(NodeId, Option<Port>); 2] {
        let first = usize::from(self.is_reversed());
        [first, 1 - first].map(|end| (self.nodes[end], self.ports[end]))
    }
}

/// Records are named by their index.
struct Merger<'a> {
    records: &'a mut [Record],
    costs: &'a mut [Decimal],
    kept: Vec<bool>,
    builder: &'a Builder,
    two_costs: Option<TwoCosts>,
    keeps_parallel: bool,
    warnings: &'a mut Warnings,
}

impl Merger<'_> {
    fn record(&self, at: u32) -> &Record {
        &self.records[at as usize]
    }

    fn pair(&self, at: u32) -> [NodeId; 2] {
        self.record(at).ends().map(|(node, _)| node)
    }

    fn ports(&self, at: u32) -> [Option<Port>; 2] {
        self.record(at).ends().map(|(_, port)| port)
    }

    fn cost(&self, at: u32) -> Option<Decimal> {
        self.costs.get(at as usize).copied()
    }

    /// Takes all records between two nodes, sorted by their ports.
    fn merge_pair(&mut self, pair: &[u32]) -> Result<()> {
        let named =
            pair.iter().take_while(|&&at| self.keeps_parallel && self.ports(at) == [None; 2]);
        let pair @ [_, ..] = &pair[named.count()..] else { return Ok(()) };
        let copies: Vec<_> = pair.chunk_by(|&a, &b| self.ports(a) == self.ports(b)).collect();
        let cables = copies.into_iter().map(|copies| self.merge_copies(copies));
        let cables = cables.collect::<Result<Vec<_>>>()?;
        let (portless, ported) = cables.split_at(usize::from(self.ports(cables[0]) == [None; 2]));
        self.merge_halves(ported)?;

        // One without ports adds nothing to those with ports, unless it is cheaper than all.
        let mut ported = ported.iter().filter(|&&at| self.kept[at as usize]);
        if let &[portless] = portless
            && ported.any(|&at| self.cost(at) <= self.cost(portless))
        {
            self.discard(portless, Tidied::RepeatedCable);
        }
        Ok(())
    }

    /// Makes one of records with the same nodes and ports. Without ports, those of one direction
    /// are parallel cables, and the cheapest counts.
    fn merge_copies(&mut self, copies: &[u32]) -> Result<u32> {
        let are_parallel = self.ports(copies[0]) == [None; 2];
        let mut by_direction = [None; 2];
        for &at in copies {
            let kept = &mut by_direction[usize::from(self.record(at).is_reversed())];
            match *kept {
                None => *kept = Some(at),
                Some(dearer) if are_parallel && self.cost(at) < self.cost(dearer) => {
                    *kept = Some(at);
                    self.discard(dearer, Tidied::RepeatedCable);
                }
                Some(_) if are_parallel => self.discard(at, Tidied::RepeatedCable),
                Some(first) => self.absorb(first, at, Tidied::RepeatedCable)?,
            }
        }
        if let [Some(forward), Some(backward)] = by_direction {
            self.absorb(forward, backward, Tidied::ReversedCable)?;
        }
        Ok(by_direction.into_iter().flatten().next().unwrap_or(copies[0]))
    }

    /// A list of neighbours has each cable twice, each time with the port at one end only.
    fn merge_halves(&mut self, cables: &[u32]) -> Result<()> {
        let is_whole = |&at: &u32| !self.ports(at).contains(&None);
        let (wholes, halves): (Vec<u32>, Vec<u32>) = cables.iter().copied().partition(is_whole);
        if halves.is_empty() {
            return Ok(());
        }
        let ends = wholes.iter().flat_map(|&at| self.record(at).ends().map(|end| (end, at)));
        let by_end: BTreeMap<_, _> = ends.collect();
        let mut unmatched = [Vec::new(), Vec::new()];
        for half in halves {
            let ends = self.record(half).ends();
            let side = usize::from(ends[0].1.is_none());
            match by_end.get(&ends[side]) {
                Some(&whole) => self.absorb(whole, half, Tidied::RepeatedCable)?,
                None => unmatched[side].push(half),
            }
        }
        match unmatched.each_ref().map(Vec::as_slice) {
            [[], _] | [_, []] => Ok(()),
            [&[near], &[far]] => {
                let port = self.ports(far)[1];
                self.records[near as usize].ports.iter_mut().for_each(|own| *own = own.or(port));
                self.absorb(near, far, Tidied::ReversedCable)
            }
            [&[near, ..], &[far, ..]] => {
                let cause = format!(
                    "{} gives the port at one end only, and line {} at the other; there are several \
                     such links, so give both ports of each",
                    self.record(near).title(self.builder),
                    self.record(far).line,
                );
                Err(Error::at(self.record(near).line, cause)
                    .or_set("to number the ports anew", [Setting::IgnorePorts]))
            }
        }
    }

    /// Drops `copy`, which lists the same cable as `kept` and so must have the same cost.
    fn absorb(&mut self, kept: u32, copy: u32, reason: Tidied) -> Result<()> {
        self.discard(copy, reason);
        let Some((a, b)) = self.cost(kept).zip(self.cost(copy)) else { return Ok(()) };
        self.costs[kept as usize] = match self.two_costs {
            _ if a == b => a,
            Some(TwoCosts::Lower) => a.min(b),
            Some(TwoCosts::Higher) => a.max(b),
            None => {
                let [(first, earlier), (second, later)] =
                    if kept < copy { [(kept, a), (copy, b)] } else { [(copy, b), (kept, a)] };
                let cause = format!(
                    "{} costs {later} here and {earlier} on line {}, but a cable has one cost for \
                     both directions",
                    self.record(second).title(self.builder),
                    self.record(first).line,
                );
                let choices =
                    Remedy::either([TwoCosts::Lower, TwoCosts::Higher].map(Setting::TwoCosts));
                return Err(Error::at(self.record(second).line, cause).with_remedies(choices));
            }
        };
        Ok(())
    }

    fn discard(&mut self, at: u32, reason: Tidied) {
        self.kept[at as usize] = false;
        self.warnings.count(reason, 1);
    }
}
