//! Writes one node's address and local part, in the layout that the decoder's module draws.

use hoplabel_decoder::layout::address::TAG_BYTES;
use hoplabel_decoder::layout::interval::{
    ADDRESS_HEAD, ENTRIES_AT, INDEX_BITS, LOCAL_HEAD, SPARE_BITS, loadable,
};

use super::block::{Formula, Run};
use super::paths::{Exits, Paths};
use super::plan::Plan;
use crate::NodeId;
use crate::bits::{BitWriter, width_of};

/// The short header and the tag, which every label has around the scheme's parts.
const FRAMING_BYTES: usize = 2 + TAG_BYTES;

/// One thread's memory for writing labels.
pub(super) struct Writer<'a> {
    plan: &'a Plan,
    paths: Paths<'a>,
}

impl<'a> Writer<'a> {
    pub fn new(plan: &'a Plan) -> Self {
        Self { plan, paths: Paths::new(&plan.graph) }
    }

    /// Searches from `node`, and writes its two parts. Gives the least bytes of its whole label.
    pub fn write(&mut self, node: NodeId, address: &mut BitWriter, local: &mut BitWriter) -> usize {
        let index = self.plan.indexes[node];
        self.write_address(index.index(), address);
        self.write_local(index, local);
        FRAMING_BYTES + address.len().div_ceil(8) + local.len().div_ceil(8)
    }

    fn write_address(&self, index: usize, address: &mut BitWriter) {
        let number = self.plan.blocks.partition_point(|block| block.indexes.end <= index);
        let block = &self.plan.blocks[number];
        let place = index - block.indexes.start;
        address.push_all([place as u32, number as u32, block.field_bits], ADDRESS_HEAD);
        block.fields(place).for_each(|field| address.push(field, block.field_bits));
    }

    fn write_local(&mut self, source: NodeId, local: &mut BitWriter) {
        self.paths.run(source);
        let distance_bits = width_of(self.paths.farthest()).max(1);
        let (ports, formulas) = (self.port_lists(source), self.formula_lists(distance_bits));
        let port_bits = widest(&ports, |code| code);
        let term_bits = widest(&formulas, |formula| formula.term);
        let formula_bits = loadable(term_bits + distance_bits);
        let pack = |Formula { term, constant }| {
            (constant << term_bits | term) & u32::MAX >> (u32::BITS - formula_bits)
        };

        let (mut lists, mut starts) = (BitWriter::default(), Vec::with_capacity(ports.len()));
        for (ports, formulas) in ports.iter().zip(&formulas) {
            starts.push(lists.len() as u32 / u8::BITS);
            write_list(ports, |code| code, port_bits, &mut lists);
            write_list(formulas, pack, formula_bits, &mut lists);
        }

        // An entry counts the bytes of the entries too, so its width depends on itself.
        let last_block = starts.len() as u32 - 1;
        let lists_at = |bits: u32| (ENTRIES_AT + (last_block + 1) * bits).div_ceil(u8::BITS);
        let mut entry_bits = 1;
        while width_of(lists_at(entry_bits) + starts[last_block as usize]) > entry_bits {
            entry_bits += 1;
        }
        local.push_all([last_block, entry_bits, port_bits, formula_bits, term_bits], LOCAL_HEAD);
        starts.iter().for_each(|start| local.push(lists_at(entry_bits) + start, entry_bits));
        local.fill_byte();
        local.append(&lists);
        local.push(0u8, SPARE_BITS);
    }

    /// For each block, the runs of port codes.
    fn port_lists(&self, source: NodeId) -> Vec<Vec<Run<u32>>> {
        let Plan { graph, blocks, .. } = self.plan;
        let codes: Vec<_> = graph.arcs(source).map(|arc| u32::from(graph.port(arc))).collect();
        let with_code = |Run { start, value }: Run<Exits>| {
            // A node on its own has no port at all.
            Run { start, value: codes.get(value.lowest_rank()).copied().unwrap_or(0) }
        };
        let runs = blocks.iter().map(|block| block.port_runs(&self.paths.exits));
        runs.map(|runs| runs.into_iter().map(with_code).collect()).collect()
    }

    /// For each block, the runs of formulas.
    fn formula_lists(&self, distance_bits: u32) -> Vec<Vec<Run<Formula>>> {
        // A formula must fit in a word, so the very widest distances leave room for fewer terms.
        let term_bits = u32::BITS - distance_bits;
        let blocks = self.plan.blocks.iter();
        blocks.map(|block| block.distance_runs(&self.paths.distances, term_bits)).collect()
    }
}

/// The bits that the largest `number` of any run's value takes.
fn widest<T: Copy>(lists: &[Vec<Run<T>>], number: impl Fn(T) -> u32) -> u32 {
    width_of(lists.iter().flatten().map(|run| number(run.value)).max().unwrap_or(0))
}

fn write_list<T: Copy>(runs: &[Run<T>], pack: impl Fn(T) -> u32, bits: u32, list: &mut BitWriter) {
    list.push(runs.len() as u32 - 1, INDEX_BITS);
    runs[1..].iter().for_each(|run| list.push(run.start, INDEX_BITS));
    runs.iter().for_each(|run| list.push(pack(run.value), bits));
    list.fill_byte();
}
