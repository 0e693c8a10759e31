//! What a label's worst query costs, worked out from the label's own fields.
//!
//! The unit is one Cortex-M4 instruction of `Label::route`, at `opt-level = 3`. Each price is a
//! count from an emulated core, rounded up, and the tests hold the sums against that core.

use hoplabel_decoder::Scheme;
use hoplabel_decoder::layout::tree::{CODE_LENGTH_BITS, SUMMARY_BITS, WIDTH_BITS};
use hoplabel_decoder::layout::{bits::WINDOW_BITS, curved, median, product};
use rayon::prelude::*;

use crate::bits::{BitReader, width_of};
use crate::limits::CONSTANT_TIME_INSTRUCTIONS;

/// Fewer are not worth handing to another thread.
const LABELS_PER_TASK: usize = 4096;

/// Comparing the components of two addresses.
const COMPONENT: u32 = 25;
/// Looking a port up in the label's list.
const PORT_LIST: u32 = 30;
/// Comparing the second word of two codes, which only the deepest networks have.
const LONG_CODE: u32 = 70;

/// The estimate for the worst query of any of these labels.
pub(crate) fn worst<'a>(labels: impl IndexedParallelIterator<Item = Outline<'a>>) -> u32 {
    labels.with_min_len(LABELS_PER_TASK).map(Outline::instructions).max().unwrap_or(0)
}

/// Whether labels whose [`worst`] query takes these `instructions` keep the bound.
pub(crate) fn is_constant_time(scheme: Scheme, instructions: u32) -> bool {
    scheme.is_constant_time() && instructions <= CONSTANT_TIME_INSTRUCTIONS
}

/// The parts of one label that decide what its queries cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outline<'a> {
    pub scheme: Scheme,
    pub address_bytes: usize,
    pub has_component: bool,
    pub has_port_list: bool,
    /// The scheme's local part.
    pub local: &'a [u8],
}

impl Outline<'_> {
    /// An upper estimate for the worst query. It is only a rough one for `separator` and `voronoi`,
    /// whose queries depend on the destination's address too.
    fn instructions(self) -> u32 {
        let (local, address_bytes) = (BitReader::new(self.local), self.address_bytes as u32);
        let step = match self.scheme {
            Scheme::Median => of_median(local),
            Scheme::Product => of_product(local),
            Scheme::Curved => of_curved(local),
            Scheme::Table => of_table(local),
            Scheme::Interval => INTERVAL,
            Scheme::Voronoi => 600 + 12 * address_bytes,
            _ => 600 + 200 * address_bytes,
        };
        let around = price(self.has_component, COMPONENT) + price(self.has_port_list, PORT_LIST);
        step.saturating_add(around)
    }
}

/// Both binary searches at their greatest depth.
const INTERVAL: u32 = 295;

fn price(is_paid: bool, instructions: u32) -> u32 {
    if is_paid { instructions } else { 0 }
}

fn of_table(mut local: BitReader<'_>) -> u32 {
    let [port_bits, distance_bits] = local.take_all([u8::BITS; 2]);
    80 + price(port_bits + distance_bits > WINDOW_BITS, 110)
}

/// A query reads one level's row, and nothing in it loops.
fn of_median(mut local: BitReader<'_>) -> u32 {
    const WITHOUT_CONES: u32 = 180;
    const WITH_CONES: u32 = 335;
    const BRANCHED_BOUNDARY: u32 = 180;
    const RECORD_PAST_ONE_LOAD: u32 = 270;

    let [code_bits, row_bytes, _, _, tree_mask_bits] = local.take_all(median::SUMMARY);
    let rows = local.bytes().get((SUMMARY_BITS + code_bits).div_ceil(u8::BITS) as usize..);
    let of_row = |row| {
        let [residual_bits, port_bits, depth_bits, cones, _] =
            BitReader::new(row).take_all(median::SHAPE);
        let head_bits = residual_bits + 2 * (1 + port_bits + depth_bits);
        match cones {
            0 => WITHOUT_CONES,
            _ => {
                WITH_CONES
                    + price(tree_mask_bits != 0, BRANCHED_BOUNDARY)
                    + price(head_bits > WINDOW_BITS, RECORD_PAST_ONE_LOAD)
            }
        }
    };
    let rows = rows.unwrap_or_default().chunks(row_bytes.max(u32::BITS / 8) as usize);
    rows.map(of_row).fold(WITHOUT_CONES, u32::max) + price(code_bits >= u32::BITS, LONG_CODE)
}

fn of_product(mut local: BitReader<'_>) -> u32 {
    let [kind, number] = local.take_all([product::KIND_BITS, WIDTH_BITS]);
    match kind as u8 {
        product::AXES => of_axes(local, number),
        kind => of_trees(local, number, kind == product::TRIANGLES),
    }
}

/// A query visits each axis.
fn of_axes(mut local: BitReader<'_>, axes: u32) -> u32 {
    const START: u32 = 90;
    const PATH: u32 = 31;
    const RING: u32 = 66;

    let of_axis = |_| match local.take_all(product::AXIS) {
        [_, 0, ..] => PATH,
        _ => RING,
    };
    START + (0..axes).map(of_axis).sum::<u32>()
}

/// A query visits each tree, and in it each of the node's links that cross it.
fn of_trees(mut local: BitReader<'_>, port_bits: u32, is_triangles: bool) -> u32 {
    const START: u32 = 140;
    const TREE: u32 = 185;
    const LIGHT_EDGES: u32 = 75;
    const LINK: u32 = 46;
    const ASIDE: u32 = 55;
    const COUNTING_VOTES: u32 = 60;

    let mut instructions = START + price(is_triangles, COUNTING_VOTES);
    for _ in 0..local.take(product::TREE_COUNT_BITS) {
        let [_, code_bits, _] = local.take_all([WIDTH_BITS, CODE_LENGTH_BITS, WIDTH_BITS]);
        let mask_bits = local.take(width_of(code_bits));
        local.skip(mask_bits);
        instructions += TREE + price(mask_bits != 0, LIGHT_EDGES);
        instructions += price(mask_bits >= WINDOW_BITS, LONG_CODE);
        while let direction @ 1.. = local.take(product::DIRECTION_BITS) {
            local.skip(port_bits);
            instructions = instructions.saturating_add(LINK);
            if direction == product::ASIDE {
                let codeword_bits = local.take(width_of(code_bits));
                local.skip(codeword_bits);
                instructions = instructions.saturating_add(ASIDE);
            }
        }
    }
    instructions
}

/// A query reads one level's entry, and each of that level's shortcuts.
fn of_curved(mut local: BitReader<'_>) -> u32 {
    const START: u32 = 460;
    const SHORTCUT: u32 = 55;
    const FIELDS_PAST_ONE_LOAD: u32 = 200;

    let [code_bits, small_bits, port_bits, record_at_bits, shortcuts_at_bits] =
        local.take_all(curved::SUMMARY);
    let small_bits = small_bits + curved::LEAST_SMALL_BITS;
    let entry_bits = curved::SMALL_FIELDS * small_bits + record_at_bits + shortcuts_at_bits;
    local.skip(code_bits);
    // The entries end where the first one's shortcuts start.
    let (mut entries_end, mut worst) = (None, START);
    while entries_end.is_none_or(|end| local.position() + entry_bits + port_bits <= end) {
        let [_, cone, start, length, detour, shortcuts] = local.take_all([small_bits; 6]);
        local.skip(record_at_bits);
        let shortcuts_byte = local.take(shortcuts_at_bits.min(u32::BITS));
        local.skip(port_bits);
        entries_end.get_or_insert(u8::BITS * shortcuts_byte.min(local.bytes().len() as u32));
        let is_wide_target = cone + 2 * (start + length) > WINDOW_BITS;
        let is_wide_shortcut = 1 + cone + detour + start + length > u32::BITS;
        let of_shortcut = SHORTCUT + price(is_wide_shortcut, FIELDS_PAST_ONE_LOAD);
        let of_fields = price(is_wide_target, FIELDS_PAST_ONE_LOAD);
        worst = worst.max(START + of_fields + shortcuts * of_shortcut);
    }
    worst + price(code_bits >= u32::BITS, LONG_CODE)
}
