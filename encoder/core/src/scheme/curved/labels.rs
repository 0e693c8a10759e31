//! Collects each node's fields level by level, and writes them in the decoder's order.

use hoplabel_decoder::layout::bits::WORD_BYTES;
use hoplabel_decoder::layout::curved::*;
use hoplabel_decoder::layout::tree::{LEAST_LOCAL_BYTES, SUMMARY_BITS};

use super::cones::Split;
use super::rays::Survey;
use super::shortcuts::Stretch;
use crate::NodeId;
use crate::bits::{BitWriter, width_of};
use crate::graph::Graph;
use crate::scheme::tree::Codes;
use crate::scheme::{Parts, Unfit};

pub(super) struct Labels<'a> {
    graph: &'a Graph,
    /// Each after its parent.
    pieces: Vec<Piece>,
    drafts: Vec<Draft>,
}

struct Piece {
    parent: Option<usize>,
    widths: Widths,
    /// Where the piece's records start, after the code.
    record_at: u32,
}

/// The widths of a piece's fields.
#[derive(Clone, Copy, Default)]
struct Widths {
    depth: u32,
    cone: u32,
    start: u32,
    length: u32,
    detour: u32,
}

/// One node's fields so far.
#[derive(Clone, Default)]
struct Draft {
    /// The smallest piece that holds the node.
    piece: usize,
    /// Whether it is that piece's median, and not alone in one of its cones.
    is_median: bool,
    port_bits: u32,
    records: BitWriter,
    entries: Vec<Entry>,
    shortcuts: BitWriter,
}

#[derive(Clone, Copy)]
struct Entry {
    inward_port: u16,
    shortcuts: u16,
}

/// Lower bounds on the bytes of the longest address and label, from the size and degree alone.
pub(super) fn least_bytes(graph: &Graph) -> (usize, usize) {
    let (mut levels, mut nodes, degree) = (0, graph.node_count(), graph.max_degree());
    while nodes > 1 {
        (levels, nodes) = (levels + 1, (nodes - 1).div_ceil(degree));
    }
    // A record has a depth, and a cone too in any piece of more than two nodes.
    let record_bits = (2 * levels as u32).saturating_sub(1);
    let entry_bits = SMALL_FIELDS * LEAST_SMALL_BITS + width_of(record_bits.saturating_sub(1));
    let code_bits = least_code_bits(graph);
    in_bytes(code_bits + record_bits, SUMMARY_BITS + code_bits + levels as u32 * entry_bits)
}

fn least_code_bits(graph: &Graph) -> u32 {
    width_of(graph.node_count() as u64 - 1)
}

fn in_bytes(address_bits: u32, local_bits: u32) -> (usize, usize) {
    let [address, local] = [address_bits, local_bits].map(|bits| bits.div_ceil(8) as usize);
    (address, address + local)
}

impl<'a> Labels<'a> {
    pub fn new(graph: &'a Graph) -> Self {
        let draft = |node| {
            let highest = graph.arcs(node).map(|arc| graph.port(arc)).max();
            Draft { port_bits: width_of(highest.unwrap_or(0)), ..Draft::default() }
        };
        Self { graph, pieces: Vec::new(), drafts: graph.nodes().map(draft).collect() }
    }

    /// Adds a level to the nodes of a piece, and gives the piece's number.
    pub fn add(
        &mut self,
        parent: Option<usize>,
        split: &Split,
        survey: &Survey,
    ) -> Result<usize, Unfit> {
        let (piece, widths) = (self.pieces.len(), Widths::fitted(self.graph, split, survey));
        let median = &mut self.drafts[split.median];
        self.pieces.push(Piece { parent, widths, record_at: median.records.len() as u32 });
        median.is_median = true;
        median.enter(piece, 0).push(0u8, widths.depth);
        for (index, cone) in split.cones.iter().enumerate() {
            for &node in split.members(index) {
                let record = self.drafts[node].enter(piece, survey.inward_ports[node]);
                record.push(split.place(node).depth, widths.depth);
                record.push(self.graph.port(cone.spoke), widths.cone);
                survey.stretches[node].iter().for_each(|&stretch| widths.push(stretch, record));
            }
        }
        for shortcut in &survey.shortcuts {
            let Draft { port_bits, entries, shortcuts, .. } = &mut self.drafts[shortcut.node];
            let entry = entries.last_mut().expect("the node is in the piece");
            entry.shortcuts += 1;
            if u32::from(entry.shortcuts) > MAX_SHORTCUTS {
                let reason = "a node has more shortcuts than a label can count";
                return Err(Unfit::shown_by(reason, [shortcut.node]));
            }
            shortcuts.push(shortcut.cone, widths.cone);
            shortcuts.push(shortcut.ray, 1);
            shortcuts.push(shortcut.detour, widths.detour);
            widths.push(shortcut.stretch, shortcuts);
            shortcuts.push(shortcut.port, *port_bits);
            shortcuts.fill_byte();
        }
        Ok(piece)
    }

    /// Lower bounds on the bytes of the address and the label of a node whose levels are all added.
    pub fn least_bytes_of(&self, node: NodeId) -> (usize, usize) {
        let (mut local, code_bits) = (BitWriter::default(), least_code_bits(self.graph));
        self.write_local(node, (0, code_bits), &mut local);
        in_bytes(code_bits + self.drafts[node].records.len() as u32, local.len() as u32)
    }

    pub fn finish(self) -> Parts {
        // A median has the code of its piece, and any other node that of its cone.
        let mut codes = Codes::default();
        self.pieces.iter().for_each(|piece| _ = codes.add(piece.parent.map(|up| up as u32)));
        let place = |draft: &Draft| match draft.is_median {
            true => draft.piece as u32,
            false => codes.add(Some(draft.piece as u32)),
        };
        let places: Vec<_> = self.drafts.iter().map(place).collect();
        codes.finish();
        Parts::write(self.drafts.len(), |node, address, local| {
            let code = codes.get(places[node]);
            address.push(code.bits, codes.bits());
            address.append(&self.drafts[node].records);
            self.write_local(node, (code.mask, codes.bits()), local);
        })
    }

    /// The pieces that hold `node`, smallest first.
    fn pieces_of(&self, node: NodeId) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.drafts[node].piece), |&piece| self.pieces[piece].parent)
    }

    fn write_local(&self, node: NodeId, (mask, code_bits): (u64, u32), local: &mut BitWriter) {
        let Draft { port_bits, entries, shortcuts, .. } = &self.drafts[node];
        let mut pieces: Vec<_> = self.pieces_of(node).map(|piece| &self.pieces[piece]).collect();
        pieces.reverse();
        let levels = pieces.iter().zip(entries);
        let small_fields = |(piece, entry): (&&Piece, &Entry)| {
            let Widths { depth, cone, start, length, detour } = piece.widths;
            [depth, cone, start, length, detour, entry.shortcuts.into()]
        };
        let small_bits =
            levels.clone().flat_map(small_fields).map(width_of).fold(LEAST_SMALL_BITS, u32::max);
        let record_at_bits = width_of(pieces.last().map_or(0, |piece| piece.record_at));
        // The shortcuts follow the entries, whose size depends on the width of their place in turn.
        let entries_end = |shortcuts_at_bits: u32| {
            let entry_bits = SMALL_FIELDS * small_bits + record_at_bits + shortcuts_at_bits;
            let bits = SUMMARY_BITS + code_bits + entries.len() as u32 * (entry_bits + port_bits);
            bits.div_ceil(u8::BITS)
        };
        let mut shortcuts_at_bits = 0;
        while width_of(entries_end(shortcuts_at_bits) + shortcuts.len() as u32 / u8::BITS)
            > shortcuts_at_bits
        {
            shortcuts_at_bits += 1;
        }

        let summary = [
            code_bits,
            small_bits - LEAST_SMALL_BITS,
            *port_bits,
            record_at_bits,
            shortcuts_at_bits,
        ];
        local.push_all(summary, SUMMARY);
        local.push(mask, code_bits);
        let (mut shortcuts_at, mut last_bytes) =
            (entries_end(shortcuts_at_bits), WORD_BYTES as u32);
        for (piece, entry) in levels {
            small_fields((piece, entry))
                .into_iter()
                .for_each(|field| local.push(field, small_bits));
            local.push(piece.record_at, record_at_bits);
            local.push(shortcuts_at, shortcuts_at_bits);
            local.push(entry.inward_port, *port_bits);
            let each = (piece.widths.shortcut_bits() + port_bits).div_ceil(u8::BITS);
            shortcuts_at += u32::from(entry.shortcuts) * each;
            last_bytes = if entry.shortcuts > 0 { each } else { last_bytes };
        }
        local.fill_byte();
        local.append(shortcuts);
        // The decoder loads a whole word at each shortcut.
        local.push(0u8, u32::BITS.saturating_sub(u8::BITS * last_bytes));
        local.push(0u8, (u8::BITS * LEAST_LOCAL_BYTES).saturating_sub(local.len() as u32));
    }
}

impl Draft {
    /// Starts the node's level in `piece`, and gives the writer for its record.
    fn enter(&mut self, piece: usize, inward_port: u16) -> &mut BitWriter {
        self.piece = piece;
        self.entries.push(Entry { inward_port, shortcuts: 0 });
        &mut self.records
    }
}

impl Widths {
    fn fitted(graph: &Graph, split: &Split, survey: &Survey) -> Self {
        let mut widths = Self::default();
        let fit = |width: &mut u32, value: u32| *width = width_of(value).max(*width);
        let mut fit_stretch = |stretch: &Stretch| {
            fit(&mut widths.start, stretch.start);
            fit(&mut widths.length, stretch.end - stretch.start);
        };
        for (index, cone) in split.cones.iter().enumerate() {
            fit(&mut widths.cone, graph.port(cone.spoke).into());
            for &node in split.members(index) {
                fit(&mut widths.depth, split.place(node).depth);
                survey.stretches[node].iter().for_each(&mut fit_stretch);
            }
        }
        for shortcut in &survey.shortcuts {
            fit_stretch(&shortcut.stretch);
            fit(&mut widths.detour, shortcut.detour);
        }
        widths
    }

    fn push(&self, stretch: Stretch, bits: &mut BitWriter) {
        bits.push(stretch.start, self.start);
        bits.push(stretch.end - stretch.start, self.length);
    }

    /// The bits of a shortcut, without its port.
    fn shortcut_bits(&self) -> u32 {
        1 + self.cone + self.start + self.length + self.detour
    }
}
