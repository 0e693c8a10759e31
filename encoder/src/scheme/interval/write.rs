//! Writes one node's address and local part, in the layout that the decoder's module draws.

use hoplabel_decoder::layout::address::TAG_BYTES;
use hoplabel_decoder::layout::interval::{ADDRESS_HEAD, DIRECTORY_AT, INDEX_BITS, LOCAL_HEAD};

use super::block::{Formula, Run};
use super::paths::Paths;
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
        let records = self.records(source);
        let widths = Widths::of(&records, &self.paths.distances);
        let (mut body, mut starts) = (BitWriter::default(), Vec::with_capacity(records.len()));
        for record in &records {
            starts.push(body.len() as u32 / u8::BITS);
            record.write(widths, &mut body);
        }

        // An entry counts the directory's own bytes, so its width depends on itself.
        let last_block = records.len() as u32 - 1;
        let body_start = |bits: u32| (DIRECTORY_AT + (last_block + 1) * bits).div_ceil(u8::BITS);
        let mut entry_bits = 0;
        while width_of(body_start(entry_bits) + starts[last_block as usize]) > entry_bits {
            entry_bits += 1;
        }
        let head = [last_block, entry_bits, widths.port, widths.term, widths.distance];
        local.push_all(head, LOCAL_HEAD);
        starts.iter().for_each(|start| local.push(body_start(entry_bits) + start, entry_bits));
        local.fill_byte();
        local.append(&body);
    }

    fn records(&mut self, source: NodeId) -> Vec<Record> {
        let Plan { graph, blocks, .. } = self.plan;
        self.paths.run(source);
        let codes: Vec<_> = graph.arcs(source).map(|arc| graph.port(arc)).collect();
        let records = blocks.iter().map(|block| {
            let ports =
                block.port_runs(&self.paths.exits).into_iter().map(|Run { start, value }| {
                    // A node on its own has no port at all.
                    Run { start, value: codes.get(value.lowest_rank()).copied().unwrap_or(0) }
                });
            Record { ports: ports.collect(), distances: block.distance_runs(&self.paths.distances) }
        });
        records.collect()
    }
}

/// The runs of one block.
struct Record {
    ports: Vec<Run<u16>>,
    distances: Vec<Run<Formula>>,
}

impl Record {
    fn write(&self, widths: Widths, body: &mut BitWriter) {
        let Self { ports, distances } = self;
        body.push_all([ports.len() as u32 - 1, distances.len() as u32 - 1], [INDEX_BITS; 2]);
        ports[1..].iter().for_each(|run| body.push(run.start, INDEX_BITS));
        distances[1..].iter().for_each(|run| body.push(run.start, INDEX_BITS));
        ports.iter().for_each(|run| body.push(run.value, widths.port));
        let mask = !u32::MAX.unbounded_shl(widths.distance);
        for Run { value: Formula { term, constant }, .. } in distances {
            body.push_all([*term, constant & mask], [widths.term, widths.distance]);
        }
        body.fill_byte();
    }
}

/// The bits that one source needs for each kind of value.
#[derive(Clone, Copy)]
struct Widths {
    port: u32,
    term: u32,
    distance: u32,
}

impl Widths {
    fn of(records: &[Record], distances: &[u32]) -> Self {
        let ports = records.iter().flat_map(|record| &record.ports).map(|run| run.value);
        let terms = records.iter().flat_map(|record| &record.distances).map(|run| run.value.term);
        Self {
            port: width_of(ports.max().unwrap_or(0)),
            term: width_of(terms.max().unwrap_or(0)),
            distance: width_of(distances.iter().copied().max().unwrap_or(0)),
        }
    }
}
