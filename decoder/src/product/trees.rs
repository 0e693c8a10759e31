//! Parts of a product of trees: an address is a tree label for each factor.
//!
//! ```text
//! address:     for each tree:  code | for each heavy path:  exit depth
//! local part:  first byte | trees: 8
//!              for each tree:  depth bits: 5 | code bits: 6 | light edges: 5 | mask bits | mask
//!                              for each link that crosses it:  direction: 2 | port |
//!                                                              if aside:  codeword bits | codeword
//!                              end: 2
//! ```
//!
//! The way to the destination starts with one edge in each tree in which the two differ. Any link
//! that crosses only such edges starts a shortest path.

use super::layout::*;
use crate::Error;
use crate::bits::Bits;
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::{CODE_LENGTH_BITS, WIDTH_BITS};

#[inline(never)]
pub(super) fn step(
    source: Source<'_>,
    to: Bits<'_>,
    is_triangles: bool,
    port_bits: u32,
) -> Result<Step, Error> {
    // Checking the lengths again lets the compiler drop that check from every load.
    let (bits, to) = (Bits::new(source.bits.bytes())?, Bits::new(to.bytes())?);
    let mut local = Cursor::new(bits, source.local_start()).skip(KIND_BITS + WIDTH_BITS);
    let (mut own, mut other) = (Cursor::new(bits, ADDRESS_START), Cursor::new(to, ADDRESS_START));
    let (mut distance, mut ballot) = (0u32, Ballot::new(is_triangles));
    for _ in 0..local.take(TREE_COUNT_BITS) {
        let [depth_bits, code_bits, light_edges] =
            local.take_all([WIDTH_BITS, CODE_LENGTH_BITS, WIDTH_BITS]);
        let length_bits = u32::BITS - code_bits.leading_zeros();
        let mask_bits = local.take(length_bits);
        // A node on the root's heavy path shares no other.
        let path =
            if mask_bits == 0 { 0 } else { tree::common(own, other, local, mask_bits).steps };
        local = local.skip(mask_bits);

        let exit =
            |label: Cursor<'_>, path| label.skip(code_bits).row(path, depth_bits).peek(depth_bits);
        let (own_depth, depth) = (exit(own, light_edges), exit(other, light_edges));
        let parting = exit(other, path);
        let shared = exit(own, path).min(parting);
        distance = distance
            .wrapping_add(own_depth.wrapping_sub(shared))
            .wrapping_add(depth.wrapping_sub(shared));
        let wanted = if shared < own_depth {
            UP
        } else if shared < parting {
            ONWARD
        } else if shared < depth {
            ASIDE
        } else {
            END
        };

        // The check in `read` also ends the loop on bytes that have no end mark.
        while let direction @ (UP | ONWARD | ASIDE) = local.read(DIRECTION_BITS)? {
            let (port, mut is_wanted) = (local.take(port_bits), direction == wanted);
            if direction == ASIDE {
                let length = local.take(length_bits);
                is_wanted =
                    is_wanted && tree::common(local, other.skip(mask_bits), local, length).is_all;
                local = local.skip(length);
            }
            if is_wanted {
                ballot.vote(port);
            }
        }
        let label_bits = code_bits + (light_edges + 1) * depth_bits;
        (own, other) = (own.skip(label_bits), other.skip(label_bits));
    }
    local.require()?;
    other.require()?;
    match (distance >> u32::from(is_triangles), ballot.winner) {
        (0, _) => Ok(Step::HERE),
        (distance, Some(port_code)) => Ok(Step { distance, port_code }),
        (_, None) => Err(Error::Malformed),
    }
}

/// Finds the first port that has the votes of all trees that its link crosses.
struct Ballot {
    needs_two: bool,
    /// Among triangles a tree votes for at most two ports, so a port's first vote is among the last
    /// five when its second comes.
    recent: [u32; 5],
    winner: Option<u32>,
}

impl Ballot {
    fn new(needs_two: bool) -> Self {
        Self { needs_two, recent: [u32::MAX; 5], winner: None }
    }

    fn vote(&mut self, port: u32) {
        if !self.needs_two || self.recent.contains(&port) {
            self.winner.get_or_insert(port);
        }
        let [a, b, c, d, _] = self.recent;
        self.recent = [port, a, b, c, d];
    }
}
