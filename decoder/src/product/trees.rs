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
use crate::bits::{Bits, low_bits};
use crate::cursor::Cursor;
use crate::step::{ADDRESS_START, Source, Step};
use crate::tree;
use crate::tree::layout::{CODE_LENGTH_BITS, WIDTH_BITS};

#[cfg_attr(not(feature = "compact"), inline(never))]
pub(super) fn step(
    source: Source<'_>,
    to: Bits<'_>,
    is_triangles: bool,
    port_bits: u32,
) -> Result<Step, Error> {
    // Checking the lengths again lets the compiler drop that check from every load.
    let (bits, to) = (Bits::new(source.bits.bytes())?, Bits::new(to.bytes())?);
    let mut walk = Walk {
        local: Cursor::new(bits, source.local_start()).skip(KIND_BITS + WIDTH_BITS),
        own: Cursor::new(bits, ADDRESS_START),
        other: Cursor::new(to, ADDRESS_START),
        port_bits,
        distance: 0,
        ballot: Ballot::new(is_triangles),
    };
    for _ in 0..walk.local.take(TREE_COUNT_BITS) {
        walk.through_tree()?;
    }
    walk.local.require()?;
    walk.other.require()?;
    match (walk.distance >> u32::from(is_triangles), walk.ballot.winner) {
        (0, _) => Ok(Step::HERE),
        (_, NO_PORT) => Err(Error::Malformed),
        (distance, port_code) => Ok(Step { distance, port_code }),
    }
}

/// A pass over the local part and both addresses, one tree at a time.
struct Walk<'a> {
    local: Cursor<'a>,
    own: Cursor<'a>,
    other: Cursor<'a>,
    port_bits: u32,
    distance: u32,
    ballot: Ballot,
}

impl Walk<'_> {
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn through_tree(&mut self) -> Result<(), Error> {
        let sizes = self.local.take(WIDTH_BITS + CODE_LENGTH_BITS + WIDTH_BITS);
        let depth_bits = low_bits(sizes, WIDTH_BITS);
        let code_bits = low_bits(sizes >> WIDTH_BITS, CODE_LENGTH_BITS);
        let light_edges = sizes >> (WIDTH_BITS + CODE_LENGTH_BITS);
        let length_bits = u32::BITS - code_bits.leading_zeros();
        let mask_bits = self.local.take(length_bits);
        // A node on the root's heavy path shares no other.
        let path = match mask_bits {
            0 => 0,
            _ => tree::common(&self.own, &self.other, &self.local, mask_bits).steps,
        };
        self.local = self.local.skip(mask_bits);

        let exit_at = |path: u32| code_bits.wrapping_add(path.wrapping_mul(depth_bits));
        let wanted = self.measure(exit_at(path), exit_at(light_edges), depth_bits);
        let label_bits = exit_at(light_edges + 1);
        let aside = self.other.skip(mask_bits);
        (self.own, self.other) = (self.own.skip(label_bits), self.other.skip(label_bits));

        // The check in `read` also ends the loop on bytes that have no end mark.
        while let direction @ (UP | ONWARD | ASIDE) = self.local.read(DIRECTION_BITS)? {
            let (port, mut is_wanted) = (self.local.take(self.port_bits), direction == wanted);
            if direction == ASIDE {
                let length = self.local.take(length_bits);
                is_wanted =
                    is_wanted && tree::common(&self.local, &aside, &self.local, length).is_all;
                self.local = self.local.skip(length);
            }
            if is_wanted {
                self.ballot.vote(port);
            }
        }
        Ok(())
    }

    /// Adds the distance in this tree, and gives the direction of its first edge. The nodes leave
    /// their last shared heavy path at the depths at `shared_at`, and have those at `last_at`.
    #[cfg_attr(feature = "compact", inline(never))]
    #[cfg_attr(not(feature = "compact"), inline(always))]
    fn measure(&mut self, shared_at: u32, last_at: u32, depth_bits: u32) -> u32 {
        let parting = self.other.peek_at(shared_at, depth_bits);
        let shared = self.own.peek_at(shared_at, depth_bits).min(parting);
        let own_depth = self.own.peek_at(last_at, depth_bits);
        let depth = self.other.peek_at(last_at, depth_bits);
        let length = own_depth.wrapping_sub(shared).wrapping_add(depth.wrapping_sub(shared));
        self.distance = self.distance.wrapping_add(length);
        if shared < own_depth {
            UP
        } else if shared < parting {
            ONWARD
        } else if shared < depth {
            ASIDE
        } else {
            END
        }
    }
}

/// Wider than any port's field.
const NO_PORT: u32 = u32::MAX;

/// Finds the first port that has the votes of all trees that its link crosses.
struct Ballot {
    needs_two: bool,
    /// Among triangles a tree votes for at most two ports, so a port's first vote is among the last
    /// five when its second comes.
    recent: [u32; 5],
    winner: u32,
}

impl Ballot {
    fn new(needs_two: bool) -> Self {
        Self { needs_two, recent: [NO_PORT; 5], winner: NO_PORT }
    }

    #[inline(always)]
    fn vote(&mut self, port: u32) {
        if self.winner == NO_PORT && (!self.needs_two || self.recent.contains(&port)) {
            self.winner = port;
        }
        let [a, b, c, d, _] = self.recent;
        self.recent = [port, a, b, c, d];
    }
}
